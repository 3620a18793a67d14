"""Which tight edges are in some optimal assignment, by strongly connected components (Tarjan).

Take the graph on the houses and one more node, `outside`. An agent's tight edge is an arc from
where it is to where it could go. A house with a spare seat has an arc to `outside`, and so has one
whose occupant may leave; `outside` has an arc to every house that need not stay full. Optimal
assignments differ by cycles of this graph, so an arc between two components is never used. O(E).
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.routine import unsigned
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows

_DONE = 2**31 - 1


class Leeway(NamedTuple):
    usable: Flags
    """Per entry: whether some optimal assignment uses it."""
    moves: Flags
    """Per agent: whether its house differs between them."""
    must_place: Flags
    must_fill: Flags
    """Per agent and per house: whether all of them place it, or fill it."""


class _Arcs(NamedTuple):
    """Linked lists: node v's arcs are ``last[v]``, ``before[last[v]]``, ... and end with 0."""

    last: Indices
    before: Indices
    head: Indices


class _Tarjan(NamedTuple):
    order: Indices
    """0 until a node is reached; _DONE once it has its component."""
    low: Indices
    """The least `order` that a node is known to reach. In the end, its component."""
    parent: Indices
    stack: Indices


def leeway(
    tight: Rows, house_of: Indices, spare: Ints, must_place: Flags, must_fill: Flags
) -> Leeway:
    """Given one optimal assignment and what its duals demand, all that is really open."""
    found = Leeway(
        np.empty(len(tight.house), bool), np.empty_like(must_place), must_place, must_fill
    )
    last, *tarjan = np.zeros((5, len(spare) + 1), np.int32)
    before, head = np.empty((2, len(tight.house) + len(house_of) + 2 * len(spare) + 2), np.int32)
    _leeway(tight, house_of, spare, _Arcs(last, before, head), _Tarjan(*tarjan), found)
    return found


@step
def _link(arcs: _Arcs, count: int, tail: int, head: int) -> int:
    """Add an arc unless it is a loop, without a branch. Returns the number of arcs."""
    last, new = arcs.last[unsigned(tail)], unsigned(count + 1)
    arcs.before[new], arcs.head[new] = last, head
    arcs.last[unsigned(tail)] = last if tail == head else count + 1
    return count + (tail != head)


@step
def _components(arcs: _Arcs, state: _Tarjan) -> None:
    order, low = state.order, state.low
    reached = height = 0
    for node in range(len(order)):  # a node without arcs is a component, and needs no visit
        order[node], low[node] = 0 if arcs.last[node] else _DONE, -1 - node
    for root in range(len(order)):
        node, state.parent[root] = -1 if order[root] else root, -1
        while node >= 0:
            if not order[node]:
                reached += 1
                order[node], low[node], state.stack[height] = reached, reached, node
                height += 1
            arc, component = arcs.last[node], low[node]
            while arc and order[unsigned(arcs.head[unsigned(arc)])]:
                component = min(component, order[unsigned(arcs.head[unsigned(arc)])])
                arc = arcs.before[unsigned(arc)]
            low[node] = component
            if arc:
                arcs.last[node], head = arcs.before[arc], arcs.head[arc]
                state.parent[head], node = node, head
                continue
            while component == order[node]:
                height -= 1
                order[state.stack[height]], low[state.stack[height]] = _DONE, component
            node = state.parent[node]
            if node >= 0:
                low[node] = min(low[node], component)


@kernel
def _leeway(
    tight: Rows, house_of: Indices, spare: Ints, arcs: _Arcs, state: _Tarjan, found: Leeway
) -> None:
    outside, count = len(spare), 0
    for agent in range(len(house_of)):
        here = outside if house_of[agent] == NOWHERE else house_of[agent]
        for entry in range(tight.start[agent], tight.start[agent + 1]):
            count = _link(arcs, count, here, tight.house[entry])
        count = _link(arcs, count, here, here if found.must_place[agent] else outside)
    for house in range(outside):
        count = _link(arcs, count, house, outside if spare[house] else house)
        count = _link(arcs, count, house if found.must_fill[house] else outside, house)
    _components(arcs, state)
    component = state.low
    for house in range(outside):
        found.must_fill[house] |= component[house] != component[outside]
    for agent in range(len(house_of)):
        here = component[house_of[agent]]  # NOWHERE is -1, which is where `outside` stands
        found.must_place[agent] |= here != component[outside]
        options = 0 if found.must_place[agent] else 1
        for entry in range(unsigned(tight.start[agent]), unsigned(tight.start[agent + 1])):
            found.usable[entry] = component[unsigned(tight.house[entry])] == here
            options += found.usable[entry]
        found.moves[agent] = options > 1
