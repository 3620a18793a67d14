"""The labels of Dijkstra's method, in a binary heap with decrease-key."""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import step
from envyless.kernels.routine import signed
from envyless.model.arrays import Indices, Ints

FAR = 2**62
"""The distance of a node that has not been reached."""


class Labels(NamedTuple):
    """Between searches every distance is FAR and both counts are 0."""

    distance: Ints
    heap: Indices
    position: Indices
    """Where a node is in `heap`."""
    settled: Indices
    """The nodes taken from the heap, in order."""
    tally: Ints
    """How many nodes are in the heap, and how many are settled."""


def new_labels(nodes: int) -> Labels:
    heap, position, settled = np.empty((3, nodes), np.int32)
    return Labels(np.full(nodes, FAR), heap, position, settled, np.zeros(2, np.int64))


@step
def lower(labels: Labels, node: int, distance: int) -> None:
    """Give an unsettled node a shorter distance."""
    at = signed(labels.position[node])
    if labels.distance[node] == FAR:
        at = labels.tally[0]
        labels.tally[0] += 1
    labels.distance[node] = distance
    while at and labels.distance[labels.heap[(at - 1) >> 1]] > distance:
        labels.heap[at] = labels.heap[(at - 1) >> 1]
        labels.position[labels.heap[at]] = at
        at = (at - 1) >> 1
    labels.heap[at], labels.position[node] = node, at


@step
def settle(labels: Labels, below: int) -> int:
    """Take the nearest node from the heap if it is nearer than `below`; otherwise -1."""
    if not labels.tally[0] or labels.distance[labels.heap[0]] >= below:
        return -1
    nearest = labels.settled[labels.tally[1]] = labels.heap[0]
    labels.tally[1] += 1
    labels.tally[0] -= 1
    size, at = labels.tally[0], 0
    node = labels.heap[size]
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if labels.distance[labels.heap[child + 1]] < labels.distance[labels.heap[child]]:
            child += 1  # past the end stands `node` itself, which never moves up
        if labels.distance[labels.heap[child]] >= labels.distance[node]:
            break
        labels.heap[at] = labels.heap[child]
        labels.position[labels.heap[at]] = at
        at = child
    labels.heap[at], labels.position[node] = node, at
    return int(nearest)


@step
def clear(labels: Labels) -> None:
    """Forget a search, in time proportional to what it reached."""
    for index in range(labels.tally[0]):
        labels.distance[labels.heap[index]] = FAR
    for index in range(labels.tally[1]):
        labels.distance[labels.settled[index]] = FAR
    labels.tally[0] = labels.tally[1] = 0
