"""Minimum-cost flow that repairs itself after a change, from its potentials.

Invariant: every arc with residual capacity has a reduced cost of 0 or more. A change may leave
nodes with too much or too little flow; `rebalance` routes it along shortest paths, after which
the flow is optimal again. Node 0 is the *ground*: its potential is 0 and it takes or gives any
amount. Searches end there and never cross it, so most repairs stay local.
This is the method of successive shortest paths: O(arcs log nodes) for each path.
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.heap import FAR, Labels, clear, lower, new_labels, settle
from envyless.kernels.jit import kernel, step
from envyless.model.arrays import Flags, Indices, Ints, starts

GROUND = 0
PENDING, WORK, ENVY, GAIN = range(4)
_CROWD = 32  # arcs into a node, beyond which scanning them is worth putting off


class Flow(NamedTuple):
    """A residual network. Node v has the arcs ``first[v]:first[v + 1]``, ground arcs first."""

    first: Ints
    inland: Ints
    inward: Ints
    """Per node: its first arc that does not go to the ground, and its first reversed one."""
    head: Indices
    mate: Indices
    """Per arc: the arc in the opposite direction."""
    residual: Ints
    cost: Ints
    envy: Ints
    gain: Ints
    """`envy` and `gain` are per unit of flow. They steer nothing; `tally` has their totals."""
    potential: Ints
    excess: Ints
    pending: Indices
    """The nodes that may be out of balance."""
    is_pending: Flags
    turn: Ints
    """Two per node: where its scans start. They move on, so that searches spread over a hub."""
    came_by: Indices
    put_off: Indices
    labels: Labels
    tally: Ints
    """Nodes PENDING, WORK done in arcs looked at, and the totals of ENVY and GAIN."""


def new_flow(supply: Ints, tail: Ints, head: Ints) -> tuple[Flow, Indices]:
    """A network whose arcs have no capacity or cost yet, and where each given arc is in it."""
    nodes, arcs = len(supply), len(tail)
    tails, heads = np.concatenate((tail, head)), np.concatenate((head, tail))
    order = np.argsort(2 * tails + (heads != GROUND), kind="stable")
    where = np.empty(2 * arcs, np.int32)
    where[order] = np.arange(2 * arcs)
    first = starts(np.bincount(tails, minlength=nodes))
    inland = first[:-1] + np.bincount(tails[heads == GROUND], minlength=nodes)
    outward = np.bincount(tail[head != GROUND], minlength=nodes)
    residual, cost, envy, gain = np.zeros((4, 2 * arcs), np.int64)
    flow = Flow(
        first=first,
        inland=inland,
        inward=inland + outward,
        head=heads[order].astype(np.int32),
        mate=np.roll(where, arcs)[order],
        residual=residual,
        cost=cost,
        envy=envy,
        gain=gain,
        potential=np.zeros(nodes, np.int64),
        excess=supply.copy(),
        pending=np.arange(nodes, dtype=np.int32),
        is_pending=np.ones(nodes, bool),
        turn=(np.arange(nodes) % np.maximum(outward, 1)).repeat(2),
        came_by=np.empty(nodes, np.int32),
        put_off=np.empty(nodes, np.int32),
        labels=new_labels(nodes),
        tally=np.array([nodes, 0, 0, 0]),
    )
    return flow, where[:arcs]


@step
def _push(flow: Flow, arc: int, amount: int) -> None:
    flow.residual[arc] -= amount
    flow.residual[flow.mate[arc]] += amount
    flow.tally[ENVY] += amount * flow.envy[arc]
    flow.tally[GAIN] += amount * flow.gain[arc]


@step
def _credit(flow: Flow, node: int, amount: int) -> None:
    flow.excess[node] += amount
    if not flow.is_pending[node]:
        flow.is_pending[node], flow.pending[flow.tally[PENDING]] = True, node
        flow.tally[PENDING] += 1


@step
def set_arc(flow: Flow, arc: int, capacity: int, cost: int) -> None:
    """Change an arc, and move its flow as little as the invariant allows."""
    mate = flow.mate[arc]
    carried, tail, head = flow.residual[mate], flow.head[mate], flow.head[arc]
    flow.residual[arc], flow.cost[arc], flow.cost[mate] = capacity - carried, cost, -cost
    reduced = cost + flow.potential[tail] - flow.potential[head]
    wanted = capacity if reduced < 0 else 0 if reduced > 0 else min(carried, capacity)
    if wanted != carried:
        _push(flow, arc, wanted - carried)
        _credit(flow, tail, carried - wanted)
        _credit(flow, head, wanted - carried)


@step
def _reach(flow: Flow, node: int, distance: int, sign: int, best: int) -> tuple[int, int]:
    """Label a node. Returns the best distance to an end, and that end if it is new (else -1).

    One look at the node's ground arcs often finishes the search at once.
    """
    if flow.excess[node] * sign < 0:
        return distance, node
    lower(flow.labels, node, distance)
    target = -1
    for arc in range(flow.first[node], flow.inland[node]):
        length = distance + sign * (flow.cost[arc] + flow.potential[node])
        if length < best and flow.residual[arc if sign > 0 else flow.mate[arc]]:
            best, target, flow.came_by[GROUND] = length, GROUND, arc
    return best, target


@step
def _nearest(flow: Flow, root: int, sign: int) -> int:
    """Dijkstra from `root`, along arcs (sign 1) or against them (-1), to where flow can end.

    Returns that node, with the path in `came_by` and made tight by the new potentials. A crowd
    of arcs into a node is put off until nothing else at that distance is left.
    """
    labels = flow.labels
    best, target = _reach(flow, root, 0, sign, FAR)
    level = put_off = 0
    while level < best:
        node = settle(labels, level + 1 if put_off else best)
        if node >= 0:
            level, begin, end, side = (
                labels.distance[node],
                flow.inland[node],
                flow.first[node + 1],
                0,
            )
            if end - flow.inward[node] > _CROWD:
                flow.put_off[put_off], end = node, flow.inward[node]
                put_off += 1
        elif put_off:
            put_off -= 1
            node = flow.put_off[put_off]
            begin, end, side = flow.inward[node], flow.first[node + 1], 1
        else:
            break
        here, arc, left = (
            level + sign * flow.potential[node],
            begin + flow.turn[2 * node + side],
            end - begin,
        )
        while left and level < best:
            left -= 1
            arc = arc + 1 if arc + 1 < end else begin
            if flow.residual[arc if sign > 0 else flow.mate[arc]]:
                head = flow.head[arc]
                distance = here + sign * (flow.cost[arc] - flow.potential[head])
                if distance < best and distance < labels.distance[head]:
                    flow.came_by[head] = arc
                    best, found = _reach(flow, head, distance, sign, best)
                    target = target if found < 0 else found
        flow.turn[2 * node + side] = arc + 1 - begin if arc + 1 < end else 0
        flow.tally[WORK] += 8 + end - begin - left
    if target >= 0:
        for node in labels.settled[: labels.tally[1]]:
            flow.potential[node] -= sign * (best - labels.distance[node])
    clear(labels)
    return int(target)


@step
def _route(flow: Flow, root: int, target: int, sign: int) -> None:
    """Send as much as fits along the path that `_nearest` found."""
    amount = sign * flow.excess[root]
    if target != GROUND:
        amount = min(amount, -sign * flow.excess[target])
    for pushing in range(2):
        node = target
        while node != root:
            arc = flow.came_by[node]
            node = flow.head[flow.mate[arc]]
            arc = arc if sign > 0 else flow.mate[arc]
            if pushing:
                _push(flow, arc, amount)
            else:
                amount = min(amount, flow.residual[arc])
    flow.excess[root] -= sign * amount
    flow.excess[target] += sign * amount


@kernel
def rebalance(flow: Flow) -> bool:
    """Restore conservation at least cost. False if the capacities do not allow it."""
    for sign in range(1, -2, -2):
        for root in flow.pending[: flow.tally[PENDING]]:
            while root != GROUND and sign * flow.excess[root] > 0:
                target = _nearest(flow, root, sign)
                if target < 0:
                    return False
                _route(flow, root, target, sign)
    for node in flow.pending[: flow.tally[PENDING]]:
        flow.is_pending[node] = False
    flow.tally[PENDING] = 0
    return True


@kernel
def set_arcs(flow: Flow, arcs: Indices, capacity: Ints, cost: Ints) -> None:
    for index in range(len(arcs)):
        set_arc(flow, arcs[index], capacity[index], cost[index])
