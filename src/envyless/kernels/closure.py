"""The envy-free closure: close over-demanded houses until every agent can have its top choice."""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.matching import (
    CLOSED,
    Graph,
    Heights,
    Matching,
    Trail,
    augment,
    empty_matching,
    workspace,
)
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows


class Closure(NamedTuple):
    house_of: Indices
    """Every agent that values an open house has one of its best open houses."""
    closed_at: Indices
    """0 for an open house. Houses closed together share a number; later ones have higher ones."""


def closure(rows: Rows, capacity: Ints) -> Closure:
    """The closure of sorted rows. The matching is kept from round to round."""
    agents = len(rows.start) - 1
    matching = empty_matching(agents, rows.house, capacity)
    tier = Graph(rows.start[:-1].copy(), rows.start[:-1].copy(), rows.house)
    trail, heights = workspace(tier, len(capacity))
    _close(rows, tier, matching, trail, heights)
    return Closure(matching.house_of, np.maximum(-trail.seen[:-1], 0))


@step
def _next_tier(rows: Rows, tier: Graph, trail: Trail, agent: int) -> bool:
    """Move an agent on to its best tier with an open house. Is there one?"""
    begin, stop = tier.end[agent], rows.start[agent + 1]
    while begin < stop and trail.seen[rows.house[begin]] < 0:
        begin += 1
    end = begin
    while end < stop and rows.value[end] == rows.value[begin]:
        end += 1
    tier.begin[agent], tier.end[agent] = begin, end
    return bool(begin < stop)


@kernel
def _close(rows: Rows, tier: Graph, matching: Matching, trail: Trail, heights: Heights) -> None:
    """Invariant: no closed house is occupied in any envy-free allocation."""
    unseated = len(trail.free)
    for agent in range(unseated):
        trail.free[agent] = agent
    while unseated:
        free = 0
        for index in range(unseated):
            if _next_tier(rows, tier, trail, trail.free[index]):
                trail.free[free] = trail.free[index]
                free += 1
        closed_before = trail.tally[CLOSED]
        unseated = augment(tier, matching, trail, heights, free)
        for index in range(closed_before, trail.tally[CLOSED]):
            house = trail.closed[index]
            for slot in range(matching.first[house], matching.first[house + 1]):
                matching.house_of[matching.occupant[slot]] = NOWHERE
                trail.free[unseated] = matching.occupant[slot]
                unseated += 1
