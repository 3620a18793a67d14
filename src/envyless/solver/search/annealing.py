"""Runs of the search: where they start, and how they cool."""

import numpy as np

from envyless.model.arrays import Ints
from envyless.model.goals import Measure
from envyless.model.market import over_own
from envyless.model.rules.quota import QuotaRule
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.room import granted
from envyless.solver.faces.carried import Carried
from envyless.solver.polynomial.envy_free import open_houses
from envyless.solver.search.annealer import Annealer
from envyless.solver.search.incumbent import Incumbent

_SLICE = 3 * 10**6  # work between looks at the deadline
_FEWEST_SLICES = 40  # so that even a short run cools gradually
_UPHILL = 0.03  # the share of worsening moves that a run accepts at its start
_LONGEST_RUN = 600  # seconds
_WORK_PER_SECOND = 5e7  # on the low side, so that a run has cooled before the time is up


def can_anneal(presolved: Presolved) -> bool:
    """Whether the rules that the flow leaves out are only caps, which fewer seats can keep."""
    return len(_caps_left_out(presolved)) == len(Carried(presolved.problem).left_out)


def _caps_left_out(presolved: Presolved) -> list[QuotaRule]:
    quotas = (rule for rule in Carried(presolved.problem).left_out if isinstance(rule, QuotaRule))
    return [rule for rule in quotas if rule.limits.agents is None and not rule.needs_anybody]


def _without_overlaps(presolved: Presolved, occupancy: Ints) -> Presolved:
    """A part of the problem, around a valid occupancy, in which those caps hold by themselves."""
    problem, caps = presolved.problem, _caps_left_out(presolved)
    if not caps:
        return presolved
    most = granted(problem, caps, np.minimum(occupancy, presolved.most), presolved.most)
    most = np.where(most < problem.minimum, 0, most)
    return presolved._replace(least=np.minimum(presolved.least, most), most=most)


def anneal(
    incumbent: Incumbent, deadline: Deadline, seats: Ints | None, work: int, seed: int
) -> None:
    """One run from `seats`, or from the best allocation, that accepts ever fewer bad moves."""
    if incumbent.finished or not deadline.remaining:
        return
    presolved = _without_overlaps(incumbent.presolved, incumbent.occupancy())
    if not incumbent.for_envy:  # the search lowers the lack of gain, counted from the bound
        presolved = presolved._replace(target=presolved.target.with_floor(-incumbent.bound))
    annealer = Annealer(
        presolved, incumbent.objective, incumbent.occupancy() if seats is None else seats, seed
    )
    slices = max(work // _SLICE, _FEWEST_SLICES)
    for done in range(slices):
        if incumbent.finished or not deadline.remaining:
            return
        if incumbent.objective is Measure.MAX:
            annealer.tolerate(incumbent.cost - incumbent.step)
        incumbent.offer(annealer.advance(work // slices, _UPHILL * (1 - done / slices)))


def anneal_again(incumbent: Incumbent, deadline: Deadline, work: int, run: int, seed: int) -> None:
    """A run from the best allocation, twice as long as the one before if the time allows."""
    affordable = int(min(deadline.remaining, _LONGEST_RUN) * _WORK_PER_SECOND) + 1
    anneal(incumbent, deadline, None, min(work << run, affordable), seed)


def first_seats(incumbent: Incumbent) -> Ints | None:
    """For a share of the welfare, the envy-free closure: no short walk down from the top finds
    what little envy a low share needs. Otherwise None, for those of the best allocation."""
    problem = incumbent.presolved.problem
    if not incumbent.presolved.target.weights.by_value or problem.has_rules:
        return None
    return open_houses(problem)[1]


def emptied(incumbent: Incumbent) -> Ints:
    """All seats but those that the best allocation can spare, taken where they are most envied."""
    presolved, rows = incumbent.presolved, incumbent.presolved.rows
    if incumbent.house_of is None or presolved.target.weights.by_value:
        return presolved.most
    loss = np.maximum(over_own(rows, incumbent.house_of), 0)
    order = np.argsort(-np.bincount(rows.house, loss, len(presolved.most)), kind="stable")
    free = (presolved.most - presolved.least)[order]
    needed = presolved.target.floor
    if not incumbent.for_envy:
        needed = max(needed, int(incumbent.occupancy().sum()))
    spare = presolved.most.sum() - needed
    seats = presolved.most.copy()
    seats[order] -= np.clip(spare - (free.cumsum() - free), 0, free)
    return seats
