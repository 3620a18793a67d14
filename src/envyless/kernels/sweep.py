"""The circulations with the least flow on the edges of one key after another.

Each key is a minimum-cost flow problem with a cost of 1 on its own edges, solved by the
out-of-kilter method (Fulkerson, 1961) from potentials of 0. An edge of the key that carries flow
takes one search for a cycle without an arc of positive reduced cost. If there is one, the flow
goes round it. If not, the potentials of the nodes that were reached move by 1. Afterwards every
edge whose reduced cost is not 0 is fixed, which leaves exactly the optimal circulations.

The search starts from both ends of the edge and always extends the side that has cost less. So it
is local, where a new assignment would pass over all edges for every few keys.
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.routine import unsigned
from envyless.model.arrays import Indices, Ints, starts

_OUT = 0  # the side of a node's arcs out; side 1 is that of its arcs in
_VISIT = 2  # what reaching a node costs, in arcs


class Circulation(NamedTuple):
    """Edge e leads from ``tail[e]`` to ``head[e]``, and carries from `least` to `most`."""

    tail: Ints
    head: Ints
    least: Ints
    most: Ints
    carried: Ints


class _Residual(NamedTuple):
    """Edge e has the arcs 2e, forwards, and 2e + 1. Only arcs that have room are listed.

    Node v has the slots ``first[v]:first[v + 1]``. Its arcs out are in the first ``size[2 * v]``
    of them, and its arcs in are in the last ``size[2 * v + 1]``.
    """

    first: Ints
    size: Indices
    arc: Indices
    other: Indices
    """Per slot: the arc, and the node at its other end."""
    slot: Indices
    """Two per arc: its slot at the node that it leaves, and at the one that it enters."""
    cost: Indices
    potential: Indices


class _Search(NamedTuple):
    """Searches are numbered, so that nothing needs clearing. Side 1 goes against the arcs."""

    seen: Indices
    """Per node: twice the last search that reached it, plus the side."""
    via: Indices
    queue: Indices
    """Side s has the nodes from ``s * len(seen)`` on."""
    moved: Indices
    has_moved: Indices
    """The nodes whose potential has moved for this key, as a list and per node."""


def least_in_order(flow: Circulation, key: Ints) -> Circulation:
    """A best circulation, with limits that hold all the best ones and no others.

    `key` is for the first edges, which carry at most 1. Those with a negative key do not count.
    """
    nodes = 1 + int(max(flow.tail.max(initial=0), flow.head.max(initial=0)))
    result = Circulation(flow.tail, flow.head, *np.array(flow[2:], np.int64))
    arcs = np.minimum(flow.most - flow.least, 2)
    degree = np.bincount(flow.tail, arcs, nodes) + np.bincount(flow.head, arcs, nodes)
    first, edges = starts(degree.astype(np.int64)), len(arcs)
    lengths = 2 * nodes, first[-1], first[-1], 4 * edges, 2 * edges, nodes
    graph = _Residual(first, *(np.zeros(length, np.int32) for length in lengths))
    search = _Search(*(np.zeros(nodes * each, np.int32) for each in (1, 1, 2, 1, 1)))
    order = ((key >= 0) & (arcs[: len(key)] > 0)).nonzero()[0]
    order = order[np.argsort(key[order], kind="stable")]
    _sweep(result, graph, search, order, key[order])
    return result


@step
def _end(flow: Circulation, arc: int, side: int) -> int:
    """The node that an arc leaves (side 0) or enters (side 1)."""
    return int(flow.head[arc >> 1] if (arc ^ side) & 1 else flow.tail[arc >> 1])


@step
def _slot(graph: _Residual, node: int, side: int, index: int) -> int:
    return int(graph.first[node + 1] - 1 - index if side else graph.first[node] + index)


@step
def _list(flow: Circulation, graph: _Residual, edge: int, wanted: bool) -> None:
    """Enter the edge's arcs that have room in the lists, or take them out."""
    for arc in range(2 * edge, 2 * edge + 2):
        if flow.carried[edge] == (flow.least[edge] if arc & 1 else flow.most[edge]):
            continue
        for side in range(2):
            node = _end(flow, arc, side)
            size = graph.size[2 * node + side]
            last = _slot(graph, node, side, size if wanted else size - 1)
            slot = last if wanted else graph.slot[2 * arc + side]
            graph.arc[slot] = arc if wanted else graph.arc[last]
            graph.other[slot] = _end(flow, arc, 1 - side) if wanted else graph.other[last]
            graph.slot[2 * graph.arc[slot] + side] = slot
            graph.size[2 * node + side] += 1 if wanted else -1


@step
def _push(flow: Circulation, graph: _Residual, arc: int) -> None:
    _list(flow, graph, arc >> 1, False)
    flow.carried[arc >> 1] += -1 if arc & 1 else 1
    _list(flow, graph, arc >> 1, True)


@step
def _reduced_cost(flow: Circulation, graph: _Residual, edge: int) -> int:
    rise = graph.potential[flow.tail[edge]] - graph.potential[flow.head[edge]]
    return int(graph.cost[2 * edge] + rise)


@step
def _extend(graph: _Residual, search: _Search, node: int, mark: int, queued: int) -> int:
    """Queue a node's neighbours. Returns the queue's end, or ~arc if an arc joins the sides."""
    side, size = mark & 1, graph.size[2 * node + (mark & 1)]
    first = graph.first[node + 1] - size if side else graph.first[node]
    for slot in range(first, first + size):
        other, arc = graph.other[unsigned(slot)], graph.arc[unsigned(slot)]
        rise = (graph.potential[node] - graph.potential[unsigned(other)]) * (1 - 2 * side)
        if search.seen[unsigned(other)] != mark and graph.cost[unsigned(arc)] + rise <= 0:
            if search.seen[other] == mark ^ 1:
                return int(~arc)
            search.seen[other], search.via[other], search.queue[queued] = mark, arc, other
            queued += 1
    return queued


@step
def _relieve(
    flow: Circulation, graph: _Residual, search: _Search, edge: int, number: int, moved: int
) -> int:
    """Empty an edge, or bring its reduced cost to 0. Returns how many nodes have moved now."""
    queue, nodes = search.queue, len(search.seen)
    for side in range(2):
        root = queue[side * nodes] = _end(flow, 2 * edge, side)
        search.seen[root], search.via[root] = 2 * number + side, -1
    # The side whose turn it is, and the other: the next node in the queue, its end, and the work.
    side, at, end, work = _OUT, 0, 1, 0
    other_at, other_end, other_work = nodes, nodes + 1, 0
    while 0 <= at < end:
        due = work + _VISIT + graph.size[2 * queue[at] + side]
        if due > other_work + _VISIT + graph.size[2 * queue[other_at] + 1 - side]:
            side, at, other_at = 1 - side, other_at, at
            end, other_end, work, other_work = other_end, end, other_work, work
        else:
            at, end, work = at + 1, _extend(graph, search, queue[at], 2 * number + side, end), due
    if end >= 0:
        for node in queue[side * nodes : end]:
            graph.potential[node] += 1 if side else -1
            if not search.has_moved[node]:
                search.moved[moved], search.has_moved[node] = node, 1
                moved += 1
        return moved
    for side in range(2):
        arc = search.via[_end(flow, ~end, side)]
        while arc >= 0:
            _push(flow, graph, arc)
            arc = search.via[_end(flow, arc, side)]
    _push(flow, graph, ~end)
    _push(flow, graph, 2 * edge + 1)
    return moved


@step
def _fix_unless_tight(flow: Circulation, graph: _Residual, edge: int) -> None:
    if _reduced_cost(flow, graph, edge):
        _list(flow, graph, edge, False)
        flow.least[edge] = flow.most[edge] = flow.carried[edge]


@kernel
def _sweep(flow: Circulation, graph: _Residual, search: _Search, order: Ints, key: Ints) -> None:
    for edge in range(len(flow.tail)):
        _list(flow, graph, edge, True)
    stop = searches = 0
    while stop < len(order):
        begin, moved = stop, 0
        while stop < len(order) and key[stop] == key[begin]:
            graph.cost[2 * order[stop]], graph.cost[2 * order[stop] + 1] = 1, -1
            stop += 1
        for edge in order[begin:stop]:
            if flow.carried[edge] > flow.least[edge] and _reduced_cost(flow, graph, edge) > 0:
                searches += 1
                moved = _relieve(flow, graph, search, edge, searches, moved)
        for edge in order[begin:stop]:
            _fix_unless_tight(flow, graph, edge)
        for node in search.moved[:moved]:
            for side in range(2):
                for index in range(graph.size[2 * node + side] - 1, -1, -1):
                    _fix_unless_tight(flow, graph, graph.arc[_slot(graph, node, side, index)] >> 1)
        for node in search.moved[:moved]:
            graph.potential[node] = search.has_moved[node] = 0
        for edge in order[begin:stop]:
            graph.cost[2 * edge] = graph.cost[2 * edge + 1] = 0
