"""The polynomial answers that a hard problem starts from, and is never worse than."""

from collections.abc import Iterator

from envyless.model.arrays import Indices
from envyless.model.goals import EGALITARIAN, MOST_SERVED, SIZE, UTILITARIAN, Measure
from envyless.solver.core.answer import Answer, NoAllocation
from envyless.solver.core.presolve import usable_seats
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    WELFARE,
    EfficiencyTarget,
    most,
)
from envyless.solver.faces.face import most_efficient
from envyless.solver.polynomial.fillers import unhindered
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.polynomial.levels import highest
from envyless.solver.polynomial.separable import in_order, on_seats, pad_to_size, without_waste


def every_seat_taken(problem: Problem, target: EfficiencyTarget, measure: Measure) -> Answer | None:
    """The optimum, if meeting the target fills all usable seats, which makes envy separable."""
    seats = usable_seats(problem, target, problem.capacity)
    if len(target.stages) > 1 or not target.weights.counts_agents or target.floor < seats.sum():
        return None
    try:
        house_of = on_seats(problem, target, measure, seats, completely=True)
    except NoAllocation:
        return None
    if not problem.obeys(house_of):
        return None
    return Answer(house_of, "assignment with every seat taken")


def other_cells(problem: Problem, target: EfficiencyTarget, measure: Measure) -> Iterator[Indices]:
    """The answers for the other efficiencies, where they are polynomial. They may fall short."""
    if (richest := _at_max_welfare(problem, target, measure)) is not None:
        yield richest
    if problem.has_rules:
        return
    for efficiency in (SIZE, EGALITARIAN):
        best = highest(problem, efficiency)
        if best.weights is not target.weights and (
            other := every_seat_taken(problem, best, measure)
        ):
            yield fill(problem, other.house_of, measure, None)


def _at_max_welfare(problem: Problem, target: EfficiencyTarget, measure: Measure) -> Indices | None:
    """The least envy among the allocations of the most welfare that gain most."""
    if target.weights.by_value:
        goal = UTILITARIAN if len(target.stages) == 1 else MOST_SERVED
        if problem.has_rules:
            return None
        answer = without_waste(problem, goal, measure)
        if target.floor_of(PLACED) is None:
            return answer.house_of
        return fill(problem, answer.house_of, measure, answer.spare)
    if len(target.stages) > 1:
        return None
    if target.needs_zero_value_arcs(problem) and not problem.has_rules:
        filled = unhindered(
            problem, without_waste(problem, UTILITARIAN, measure).house_of, problem.capacity
        )
        if filled is not None:
            return filled
    richest = most(WELFARE) if target.any_seat_counts(problem) else most(WELFARE, target.weights)
    face = most_efficient(problem, richest, problem.capacity)
    house_of = in_order(problem, face, problem.capacity, [measure])
    return pad_to_size(problem, target, house_of, problem.capacity)
