"""The least envy when it is known which seats are taken.

An agent's envy then depends on its own house alone, so each measure is an assignment problem.
Where seats stay empty after all, the same costs overstate envy, and give a start for the search.
This generalises the paper's algorithms for the least envy at maximum utilitarian welfare. It takes
one assignment for each objective, and O(log E) for the bottleneck.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import assert_never

import numpy as np

from envyless.kernels.rows import envy_costs
from envyless.model.arrays import NOWHERE, Indices, Ints, distinct, no_rows, values_held
from envyless.model.goals import TIE_BREAKS, Criterion, Efficiency, Measure, objectives
from envyless.model.market import over_own
from envyless.model.metrics import measured
from envyless.solver.core.answer import Answer
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    WELFARE,
    EfficiencyTarget,
    before_placing,
    most,
)
from envyless.solver.faces.assignments import AssignmentFace, max_welfare_face
from envyless.solver.faces.classes import maximised_by_class
from envyless.solver.faces.criteria import maximised
from envyless.solver.faces.face import Face, all_allocations, most_efficient
from envyless.solver.polynomial.fillers import as_many_as_fit, placed, seat_leftovers, unhindered
from envyless.solver.polynomial.levels import largest_size

type EnvyCosts = Callable[[Face, Ints], tuple[Ints, Ints]]
"""For a face and at least these agents: the envy on each of its entries, and without a house."""

_SUMS = Measure.COUNT, Measure.SUM
_WORTH_A_PART = 20_000  # entries


def without_waste(problem: Problem, efficiency: Efficiency, measure: Measure) -> Answer:
    """For a goal that wastes no seat: every house that anybody prefers to their own is full.

    Pareto optimality has no stages. A Pareto improvement raises no agent's cost and does raise the
    welfare, so the least cost and then the most welfare is Pareto optimal.
    """
    if problem.only_listed and problem.has_rules and not problem.rows.value.all():
        # A holder may stay in a house of value 0, so the number placed is a stage of its own.
        return _on_optimal_face(problem, problem.stages_of(efficiency), measure)
    if problem.has_priority_or_opinions:
        return _by_class(problem, problem.stages_of(efficiency), measure)
    own_stages = before_placing(efficiency.stages)
    answer = _on_optimal_face(problem, own_stages, measure)
    if own_stages == efficiency.stages or problem.only_listed or not len(problem.forbidden.house):
        return answer  # leftover agents can take any spare seat, so every optimum places as many
    assert answer.spare is not None
    filled = as_many_as_fit(problem, answer.house_of, answer.spare)
    everybody = min(problem.agents, problem.capacity.sum())
    if placed(filled) == everybody or placed(filled) == largest_size(problem):
        return answer._replace(house_of=filled, spare=problem.capacity - problem.occupancy(filled))
    return _on_optimal_face(problem, efficiency.stages, measure)


def _by_class(problem: Problem, stages: tuple[Criterion, ...], measure: Measure) -> Answer:
    """With a priority or opinions. Those placed are counted only where that can matter."""
    own_stages = before_placing(stages)
    answer = _on_optimal_face(problem, own_stages, measure)
    if own_stages == stages or problem.only_listed:
        return answer
    assert answer.spare is not None
    filled = as_many_as_fit(problem, answer.house_of, answer.spare)
    if not _places_the_first(problem, filled):
        return _on_optimal_face(problem, stages, measure)
    return answer._replace(house_of=filled, spare=problem.capacity - problem.occupancy(filled))


def _places_the_first(problem: Problem, house_of: Indices) -> bool:
    """Whether no allocation that serves as many in each class places more, class by class."""
    unplaced = house_of == NOWHERE
    if not unplaced.any():
        return True
    if placed(house_of) < problem.capacity.sum():
        return False
    if problem.class_of is None:
        return True
    is_filler = ~unplaced & (values_held(problem.rows, house_of) == 0)
    return bool(problem.class_of[is_filler].max(initial=0) <= problem.class_of[unplaced].min())


def _on_optimal_face(problem: Problem, stages: tuple[Criterion, ...], measure: Measure) -> Answer:
    """The objectives in order. Counting the agents placed takes the slower network of hubs."""
    order = objectives(stages, measure)
    is_welfare = stages == (Criterion.WELFARE,) and problem.class_of is None
    if is_welfare and not problem.has_rules:
        return at_max_welfare(problem, max_welfare_face(problem), measure)
    counted = most(WELFARE, PLACED) if Criterion.PLACED in stages else most(WELFARE)
    face = all_allocations(problem, counted, problem.capacity)
    if problem.has_priority_or_opinions:
        face, order = maximised_by_class(problem, face, stages), order[len(stages) :]
    house_of = in_order(problem, face, problem.capacity, order)
    goal = "at max welfare" if is_welfare else "on the optimal face"
    return _answer(problem, house_of, measure, goal)


def at_max_welfare(
    problem: Problem, face: AssignmentFace, measure: Measure, envy: EnvyCosts | None = None
) -> Answer:
    """The remaining objectives, on the face of the largest welfare of a problem without rules."""
    house_of, prices = face.house_of, face.optimum.price
    if np.count_nonzero(prices):  # without prices, everybody has a first choice
        order = objectives((Criterion.WELFARE,), measure)[1:]
        house_of = in_order(problem, face, problem.capacity, order, envy)
    return _answer(problem, house_of, measure, "at max welfare")._replace(prices=prices)


def _answer(problem: Problem, house_of: Indices, measure: Measure, goal: str) -> Answer:
    method = "bottleneck assignment" if measure is Measure.MAX else "assignment"
    spare = problem.capacity - problem.occupancy(house_of)
    return Answer(house_of, f"{method} {goal}", spare=spare)


def on_seats(
    problem: Problem,
    target: EfficiencyTarget,
    measure: Measure,
    seats: Ints,
    quota: Ints | None = None,
    completely: bool = False,
) -> Indices:
    """Within `seats`: the most gain, the least envy were they all taken, the most welfare.

    `completely` adds the objectives that follow.
    """
    if len(target.stages) == 1 and target.needs_zero_value_arcs(problem) and not problem.has_rules:
        anywhere = replace(problem, forbidden=no_rows(problem.agents))
        listed = on_seats(anywhere, most(PLACED), measure, seats, completely=completely)
        if (filled := unhindered(problem, listed, seats)) is not None:
            return filled
    order = objectives((), measure) if completely else (measure, *TIE_BREAKS)
    house_of = in_order(problem, most_efficient(problem, target, seats, quota), seats, order)
    return pad_to_size(problem, target, house_of, seats)


def in_order(
    problem: Problem,
    face: Face,
    seats: Ints,
    order: Sequence[Criterion | Measure],
    envy: EnvyCosts | None = None,
) -> Indices:
    """An allocation of `face` that is best by each objective in turn, were all `seats` taken.

    `envy` is for a problem whose rows lack some values. After a measure, only the welfare and
    other measures may follow.
    """
    is_large = envy is not None or len(problem.rows.house) > _WORTH_A_PART
    envy = envy or _envy_costs(problem, seats)
    for done, objective in enumerate(order):
        if is_large and objective in _SUMS and isinstance(face, AssignmentFace):
            return _on_undecided_part(problem, face, order[done:], envy)
        face = _best(problem, face, objective, envy)
    return face.house_of


def _best(problem: Problem, face: Face, objective: Criterion | Measure, envy: EnvyCosts) -> Face:
    if isinstance(objective, Measure):
        return _Costs(face, envy, everybody=objective is Measure.MAX).least(objective)
    return maximised(problem, face, [objective])


def _on_undecided_part(
    problem: Problem, whole: AssignmentFace, order: Sequence[Criterion | Measure], envy: EnvyCosts
) -> Indices:
    """Sums over the agents need only those who have a choice, and their costs only once."""
    part = whole.undecided_part()
    cost, worst = envy(whole, part.agents)
    cost, worst = cost[part.entry], worst[part.agents]
    face: Face = part.face
    for objective in order:
        face = _best(problem, face, objective, lambda of, _: (cost[of.entry], worst))
    return part.put_back(whole.house_of, face.house_of)


def _envy_costs(problem: Problem, seats: Ints) -> EnvyCosts:
    return lambda face, agents: envy_costs(problem.rows, seats, face.rows, face.entry, agents)


def pad_to_size(
    problem: Problem, target: EfficiencyTarget, house_of: Indices, seats: Ints
) -> Indices:
    """Where only heads count: enough unplaced agents in `seats`, the least wanted ones first."""
    if not target.any_seat_counts(problem):
        return house_of
    occupancy = problem.occupancy(house_of)
    preferred = problem.rows.house[over_own(problem.rows, house_of) > 0]
    wanted = np.bincount(preferred, minlength=problem.houses)
    missing = max(target.floor - int(occupancy.sum()), 0)
    return seat_leftovers(house_of, seats - occupancy, np.argsort(wanted, kind="stable"), missing)


class _Costs:
    """Each agent's envy on the entries of a face, and without a house, were all `seats` taken."""

    def __init__(self, face: Face, envy: EnvyCosts, everybody: bool) -> None:
        """A sum over the agents needs only those who are undecided, and not `everybody`."""
        counted = face.rows.reduce(np.add, face.undecided) + everybody
        self.face, agents = face, counted.nonzero()[0]
        self.cost, self.worst = envy(face, agents)
        self.unhoused = self.worst.repeat(face.rows.lengths)
        self.relief = face.rows._replace(value=self.unhoused - self.cost)

    def least(self, measure: Measure) -> Face:
        match measure:
            case Measure.SUM:
                return self.face.maximise(self.relief.value)
            case Measure.COUNT:
                return self.fewest_above(0)
            case Measure.MAX:
                return self.fewest_above(self.bottleneck()[0])
        assert_never(measure)

    def fewest_above(self, limit: int) -> Face:
        """The allocations with the fewest agents whose envy is above `limit`."""
        return self.face.maximise(((self.cost <= limit) & (self.unhoused > limit)).astype(np.int64))

    def envy(self, house_of: Indices) -> Ints:
        return self.worst - values_held(self.relief, house_of)

    def largest(self, house_of: Indices) -> int:
        return int(self.envy(house_of).max(initial=0))

    def bottleneck(self) -> tuple[int, Indices]:
        """The least possible largest envy, and an allocation that has it."""
        best = self.face.house_of
        # It is often what one agent cannot escape, so that is tried before bisecting.
        low = int((self.worst - self.relief.reduce(np.maximum, self.relief.value)).max(initial=0))
        high, trial = self.largest(best), low
        limits = np.concatenate((self.cost, self.worst))
        while low < high:
            candidate = self.fewest_above(trial).house_of
            if (largest := self.largest(candidate)) < high:
                best, high = candidate, largest
            if largest > trial:
                low = trial + 1
            limits = distinct(limits[(limits >= low) & (limits < high)])
            if not len(limits):
                break
            low, trial = limits[0], limits[len(limits) // 2]
        return high, best


def envy_bound(problem: Problem, face: Face, taken: Ints, measure: Measure) -> tuple[int, Indices]:
    """The least envy on `face` if only the seats `taken` were, and an allocation that has it."""
    costs = _Costs(face, _envy_costs(problem, taken), everybody=True)
    house_of = costs.least(measure).house_of
    return measured(costs.envy(house_of), measure), house_of
