"""The highest efficiency where there are no rules."""

from bisect import bisect

import numpy as np

from envyless.kernels.matching import Graph, maximum_matching
from envyless.kernels.rows import highest_bids
from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.model.goals import Criterion, Efficiency
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    EfficiencyTarget,
    at_level,
    attained,
    before_placing,
    most,
)
from envyless.solver.faces.assignments import AllAssignments
from envyless.solver.faces.criteria import maximised
from envyless.solver.faces.face import Face, all_allocations
from envyless.solver.polynomial.fillers import as_many_as_fit, placed, unhindered


def highest(problem: Problem, efficiency: Efficiency) -> EfficiencyTarget:
    if Criterion.LOWEST in efficiency.stages:
        return egalitarian_level(problem)
    if efficiency.stages == (Criterion.PLACED,):
        return most(PLACED).with_floor(largest_size(problem))
    face: Face = AllAssignments(problem, problem.capacity)
    house_of = maximised(problem, face, before_placing(efficiency.stages)).house_of
    if Criterion.PLACED in efficiency.stages and not problem.only_listed:
        filled = unhindered(problem, house_of, problem.capacity)
        if filled is None:
            face = all_allocations(problem, most(PLACED), problem.capacity)
            filled = maximised(problem, face, efficiency.stages).house_of
        house_of = filled
    return attained(problem, efficiency.stages, house_of)


def matched(problem: Problem, level: int, start: Indices | None = None) -> Indices:
    """A largest matching on the values of at least `level`, grown from what `start` has of it."""
    rows = problem.rows
    begin, end = rows.start[:-1], rows.start[1:]
    if level > 1:
        end = begin + rows.reduce(np.add, rows.value >= level)
    if start is not None:
        start = np.where(values_held(rows, start) >= level, start, np.int32(NOWHERE))
    return maximum_matching(Graph(begin, end, rows.house), problem.capacity, start)


def largest_size(problem: Problem) -> int:
    """The most agents that can be placed."""
    if problem.only_listed:
        return placed(matched(problem, 1))
    nobody = np.full(problem.agents, NOWHERE, np.int32)
    return placed(as_many_as_fit(problem, nobody, problem.capacity))


def egalitarian_level(problem: Problem) -> EfficiencyTarget:
    """The most agents served and their highest minimum, by bisection with warm matchings.

    This is the paper's "Finding an allocation of max egalitarian welfare": O(log E) matchings.
    """
    rows = problem.rows
    served = min(int(np.count_nonzero(rows.lengths)), _seats_wanted(problem, 1))
    if not served:
        return at_level(1, 0)
    # Counting alone often gives both answers, and one matching confirms them.
    ceiling = _ceiling(problem, served)
    best = matched(problem, ceiling)
    if placed(best) < served:
        best = matched(problem, 1, best) if ceiling > 1 else best
        ceiling = ceiling - 1 if placed(best) == served else _ceiling(problem, placed(best))
    level, values = _lowest(problem, best), rows.value
    trial = ceiling  # and if not, counting is seldom far off
    while level < ceiling:
        candidate = matched(problem, trial, best)
        if placed(candidate) == placed(best):
            best, level = candidate, _lowest(problem, candidate)
        else:
            ceiling = trial - 1
        if level < ceiling:
            values = values[(values > level) & (values <= ceiling)]
            ceiling = int(values.max(initial=level))
            trial = _nth_highest(values, (len(values) + 1) // 2) if len(values) else level
    return at_level(level, placed(best))


def _lowest(problem: Problem, house_of: Indices) -> int:
    return int(values_held(problem.rows, house_of)[house_of != NOWHERE].min())


def _nth_highest(values: Ints, nth: int) -> int:
    return int(np.partition(values, len(values) - nth)[len(values) - nth])


def _seats_wanted(problem: Problem, level: int) -> int:
    """The seats that could be filled at values of at least `level`, house by house."""
    house = problem.rows.house
    if level != 1:
        house = house[problem.rows.value >= level]
    return int(np.minimum(problem.capacity, np.bincount(house, minlength=problem.houses)).sum())


def _ceiling(problem: Problem, served: int) -> int:
    """The highest level that enough agents have a value for, and enough seats are wanted at."""
    rows = problem.rows
    top = _nth_highest(rows.value[rows.start[:-1][rows.lengths > 0]], served)
    if problem.capacity.max() == 1:
        return min(top, _nth_highest(highest_bids(rows, problem.houses), served))
    return bisect(
        range(1, top + 1), False, key=lambda level: _seats_wanted(problem, level) < served
    )
