"""A relaxation in which the small quotas do not count fillers, and the way back from it.

A filler is an agent in a house that is not on its row. The exact model needs a variable for each
house and each kind of filler that the quotas tell apart, which soon outnumber the listed pairs.
Few fillers are ever needed, and they can nearly always be arranged afterwards. So the model first
pools them, and gets the exact kinds only if that fails.
"""

from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.rules.base import Limits
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.problem import Problem, categories
from envyless.solver.core.room import Room, Unit, units

_ENTRIES_PER_LINK = 4  # the variables for fillers are kept this much fewer than the listed pairs
_MOST_TRIES = 200  # partners for an exchange; if any will do, one of the first few usually does


def counts_fillers(limits: Limits, pooled_below: int) -> bool:
    """Whether a quota still counts fillers. A lower limit always does, or it would get stricter."""
    return limits.agents is None or len(limits.agents) >= pooled_below or bool(limits.least.any())


def filler_categories(problem: Problem, pooled_below: int) -> Ints:
    """`Problem.category`, by the quotas that count fillers alone."""
    counting = [q.limits for q in problem.quotas if counts_fillers(q.limits, pooled_below)]
    return categories(problem.agents, counting + [q.limits for q in problem.open_quotas])


def pooled(presolved: Presolved) -> list[Presolved]:
    """The relaxation, as a list of one. The list is empty if the exact model is small enough."""
    problem = presolved.problem
    if presolved.is_tiny or not presolved.target.needs_zero_value_arcs(problem):
        return []
    upper = (quota.limits for quota in problem.quotas if not quota.needs_anybody)
    sizes = {len(limits.agents) for limits in upper if limits.agents is not None}
    for size in sorted(sizes, reverse=True):
        category = filler_categories(problem, size)
        kinds = int(category.max()) + len({category[team].tobytes() for team in problem.teams})
        if kinds * problem.houses * _ENTRIES_PER_LINK > len(presolved.rows.house):
            return [presolved._replace(pooled_below=size + 1)]
    return []


def reseated(problem: Problem, house_of: Indices, fillers: Ints) -> Indices:
    """The allocation with these fillers arranged so that all upper limits hold.

    A filler who does not fit gives its seats to an unplaced unit, or exchanges them with another
    filler. If neither works the seats stay empty, which may break a minimum.
    """
    wanted, house_of = house_of.tolist(), house_of.copy()
    waiting = units(problem, (house_of == NOWHERE).nonzero()[0].tolist())
    house_of[fillers] = NOWHERE
    room = Room(problem, problem.quotas, house_of, problem.occupancy(house_of))

    def seat(unit: Unit, house: int) -> bool:
        if house in problem.barred_from(unit) or not room.admit(unit, house):
            return False
        house_of[unit] = house
        return True

    def unseat(unit: Unit) -> None:
        room.release(unit, int(house_of[unit[0]]))
        house_of[unit] = NOWHERE

    def exchange(unit: Unit, other: Unit) -> bool:
        """Seat `other` where `unit` should have gone, and `unit` where `other` was, if anywhere."""
        house, before = wanted[unit[0]], int(house_of[other[0]])
        if before == NOWHERE:
            return seat(other, house)
        unseat(other)
        if seat(other, house):
            if seat(unit, before):
                return True
            unseat(other)
        seat(other, before)
        return False

    all_fillers = units(problem, fillers.tolist())
    refused = [unit for unit in all_fillers if not seat(unit, wanted[unit[0]])]
    for unit in refused:
        partners = [other for other in all_fillers + waiting if len(other) == len(unit)]
        seated = [other for other in partners if house_of[other[0]] != NOWHERE]
        unplaced = [other for other in waiting if len(other) == len(unit)]
        for other in seated[:_MOST_TRIES] + unplaced[:_MOST_TRIES]:
            if exchange(unit, other):
                break
    return house_of
