"""The most efficient envy-free allocation, where there are no rules.

The closure gives every agent its best value over all envy-free allocations, so one run answers
all efficiencies. It extends the paper's "A maximum size envy-free allocation" to
capacities, and takes at most m + 1 maximum matchings.
"""

from dataclasses import replace
from itertools import groupby
from operator import itemgetter

import numpy as np

from envyless.kernels.closure import closure
from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.model.goals import Criterion, Efficiency
from envyless.model.market import Market, over_own
from envyless.solver.core.answer import Answer
from envyless.solver.core.prepare import prepare
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    WELFARE,
    most,
)
from envyless.solver.faces.face import most_efficient
from envyless.solver.polynomial.fillers import placed, unhindered
from envyless.solver.polynomial.levels import largest_size, matched


def open_houses(problem: Problem) -> tuple[Indices, Ints]:
    """Everybody in their best open house, and the seats that an envy-free allocation may use."""
    rows = problem.rows.where(problem.rows.value > 0) if problem.has_rules else problem.rows
    house_of, closed_at = closure(rows, problem.capacity)
    return house_of, np.where(closed_at, 0, problem.capacity)


def best_envy_free(problem: Problem, efficiency: Efficiency) -> Answer:
    house_of, seats = open_houses(problem)
    if Criterion.PLACED in efficiency.stages and most(PLACED).needs_zero_value_arcs(problem):
        house_of = _largest(problem, house_of, seats)
    spare = seats - problem.occupancy(house_of)
    if not efficiency.wastes_seats:  # a closed house is empty, and somebody prefers it to their own
        efficient = bool((seats == problem.capacity).all())
    elif Criterion.PLACED in efficiency.stages:
        efficient = size_of(problem, house_of, spare) == largest_size(problem)
    else:
        efficient = _is_egalitarian(problem, house_of)
    return Answer(house_of, "envy-free closure", efficient, spare=spare)


def size_of(problem: Problem, house_of: Indices, spare: Ints) -> int:
    """The size of a largest envy-free allocation, once leftover agents have the spare seats."""
    more = int(spare.sum()) if most(PLACED).any_seat_counts(problem) else 0
    return min(placed(house_of) + more, problem.agents)


def _largest(problem: Problem, house_of: Indices, seats: Ints) -> Indices:
    """Agents move among their best open houses, to make room for those with forbidden ones."""
    if (filled := unhindered(problem, house_of, seats)) is not None:
        return filled
    tops = replace(problem, rows=problem.rows.where(over_own(problem.rows, house_of) == 0))
    return most_efficient(tops, most(WELFARE, PLACED), seats).house_of


def _is_egalitarian(problem: Problem, house_of: Indices) -> bool:
    if problem.rows.lengths[house_of == NOWHERE].any():
        return False  # a closed house is empty and could serve one more
    served = values_held(problem.rows, house_of)[house_of != NOWHERE]
    return not len(served) or placed(matched(problem, served.min() + 1, house_of)) < len(served)


def over_demanded(market: Market) -> list[tuple[list[int], list[int]]]:
    """The closed sets, as `closed_sets` describes them."""
    problem = prepare(market.without_rules(), seed=0)
    rows, closed_at = problem.rows, closure(problem.rows, problem.capacity).closed_at
    sets: dict[int, tuple[list[int], list[int]]] = {}
    for house in np.argsort(closed_at, kind="stable")[np.count_nonzero(closed_at == 0) :].tolist():
        sets.setdefault(int(closed_at[house]), ([], []))[1].append(int(problem.house_at[house]))
    never = int(closed_at.max(initial=0)) + 1
    when = np.where(closed_at, closed_at, never)[rows.house]
    for agent in range(problem.agents):
        span, gone = rows.span(agent), 0
        entries = zip(rows.value[span].tolist(), when[span].tolist(), strict=True)
        for _, tier in groupby(entries, key=itemgetter(0)):
            last = max(closed for _, closed in tier)
            if gone < last < never:  # it was the agent's best tier until its last house closed
                sets[last][0].append(int(problem.agent_at[agent]))
            gone = max(gone, last)
    return [(sorted(agents), sorted(houses)) for agents, houses in sets.values()]
