"""Maximum matching with capacities.

Agents are placed one at a time by breadth-first search while that is cheap, and all together by
push-relabel when it is not. A search that fails proves a Hall violation: the houses it reached are
full, and their occupants and its root can use no others. No augmenting path can ever cross those
houses, so they are *closed*. The envy-free closure and the assignment's price rises start there.
Push-relabel is Goldberg and Tarjan's (1988). A maximum matching takes O(n E) at worst.
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows

SEARCHES, CLOSED, WORK = range(3)
_CUT_OFF = 2**30
_VISIT = 8  # what reaching an agent costs, in edges


class Graph(NamedTuple):
    """Agent i may use ``house[begin[i]:end[i]]``."""

    begin: Ints
    end: Ints
    house: Indices


class Matching(NamedTuple):
    """House h owns ``occupant[first[h]:first[h + 1]]``, whose last ``spare[h]`` slots are empty."""

    house_of: Indices
    first: Indices
    spare: Indices
    occupant: Indices


class Trail(NamedTuple):
    """The searches' memory. They are numbered from 1, so that nothing needs clearing."""

    free: Indices
    """The agents to be placed."""
    seen: Indices
    """Per house: the last search that reached it; negated once the house is closed."""
    closed: Indices
    """The closed houses in order, followed by the queue of the current search."""
    via: Indices
    """Per house: the slot of the agent from whom the search reached it."""
    tally: Ints
    """SEARCHES so far, houses CLOSED, and WORK done in edges looked at."""


class Heights(NamedTuple):
    """Push-relabel's memory."""

    height: Indices
    """Per house: at most the number of moves that would free a seat."""
    next_height: Indices
    """Per house: the height that its newcomers allow, once they have replaced all occupants."""
    next_slot: Indices
    start: Indices
    lister: Indices
    """The graph from the other side: house h is used by ``lister[start[h]:start[h + 1]]``."""


def empty_matching(agents: int, house: Indices, capacity: Ints) -> Matching:
    """Nobody placed. The slots are limited by demand, so a huge capacity costs no memory."""
    if capacity.sum() > len(house) + agents:
        capacity = np.minimum(capacity, np.bincount(house, minlength=len(capacity)) + 1)
    first = np.zeros(len(capacity) + 1, np.int32)
    capacity.cumsum(out=first[1:])
    house_of = np.full(agents, NOWHERE, np.int32)
    return Matching(house_of, first, capacity.astype(np.int32), np.empty(first[-1], np.int32))


def workspace(graph: Graph, houses: int) -> tuple[Trail, Heights]:
    seen, closed, via, height, next_height, next_slot, start = np.zeros((7, houses + 1), np.int32)
    trail = Trail(np.empty(len(graph.begin), np.int32), seen, closed, via, np.zeros(3, np.int64))
    return trail, Heights(height, next_height, next_slot, start, np.empty_like(graph.house))


def maximum_matching(graph: Graph, capacity: Ints, start: Indices | None = None) -> Indices:
    """A largest matching, which leaves no fewer agents in any house than the matching `start`."""
    matching = empty_matching(len(graph.begin), graph.house, capacity)
    start = matching.house_of if start is None else start
    _extend(graph, matching, *workspace(graph, len(capacity)), start)
    return matching.house_of


def greedy_matching(rows: Rows, capacity: Ints) -> Indices:
    """A start: each agent takes the free house that the fewest later agents can use. O(E)."""
    house_of, wanted = np.empty(len(rows.start) - 1, np.int32), np.zeros(len(capacity), np.int32)
    _greedy(rows, capacity.copy(), wanted, house_of)
    return house_of


@kernel
def _greedy(rows: Rows, spare: Ints, wanted: Indices, house_of: Indices) -> None:
    for house in rows.house:
        wanted[house] += 1
    for agent in range(len(house_of)):
        best, fewest = NOWHERE, _CUT_OFF
        for entry in range(rows.start[agent], rows.start[agent + 1]):
            house = rows.house[entry]
            wanted[house] -= 1
            if wanted[house] < fewest and spare[house]:
                best, fewest = house, wanted[house]
        house_of[agent] = best
        if best != NOWHERE:
            spare[best] -= 1


@step
def seat(matching: Matching, agent: int, house: int) -> None:
    """Put an agent in a spare slot."""
    matching.occupant[matching.first[house + 1] - matching.spare[house]] = agent
    matching.spare[house] -= 1
    matching.house_of[agent] = house


@step
def shift(matching: Matching, via: Indices, root: int, slot: int, house: int) -> None:
    """Augment: the occupant of `slot` moves to `house`, and so on back to `root` (slot -1)."""
    agent = root if slot < 0 else matching.occupant[slot]
    left = matching.house_of[agent]
    seat(matching, agent, house)
    while slot >= 0:
        agent = root if via[left] < 0 else matching.occupant[via[left]]
        matching.occupant[slot], slot = agent, via[left]
        matching.house_of[agent], left = left, matching.house_of[agent]


@step
def _search(graph: Graph, matching: Matching, trail: Trail, root: int) -> int:
    """Place `root` along a shortest path and return the work done, or close and return 0."""
    trail.tally[SEARCHES] += 1
    search, queued = trail.tally[SEARCHES], trail.tally[CLOSED]
    agent, slot, end, scanned, work = root, -1, 0, queued, 0
    while True:
        work += _VISIT + graph.end[agent] - graph.begin[agent]
        for edge in range(graph.begin[agent], graph.end[agent]):
            house = graph.house[edge]
            if 0 <= trail.seen[house] < search:
                if matching.spare[house]:
                    shift(matching, trail.via, root, slot, house)
                    return int(work)
                trail.seen[house], trail.via[house], trail.closed[queued] = search, slot, house
                queued += 1
        slot += 1
        while slot == end and scanned < queued:
            house = trail.closed[scanned]
            slot, end, scanned = matching.first[house], matching.first[house + 1], scanned + 1
        if slot == end:
            break
        agent = matching.occupant[slot]
    for index in range(trail.tally[CLOSED], queued):
        trail.seen[trail.closed[index]] = -search
    trail.tally[CLOSED] = queued
    return 0


@step
def _transpose(graph: Graph, heights: Heights) -> None:
    start = heights.start
    for house in range(len(start)):
        start[house] = 0
    for agent in range(len(graph.begin)):
        for edge in range(graph.begin[agent], graph.end[agent]):
            start[graph.house[edge]] += 1
    for house in range(1, len(start)):
        start[house] += start[house - 1]
    for agent in range(len(graph.begin)):
        for edge in range(graph.begin[agent], graph.end[agent]):
            start[graph.house[edge]] -= 1
            heights.lister[start[graph.house[edge]]] = agent


@step
def _measure(matching: Matching, heights: Heights, queue: Indices) -> None:
    """Make the heights exact, by a search back from the spare seats."""
    queued = 0
    for house in range(len(matching.spare)):
        heights.height[house] = 0 if matching.spare[house] else _CUT_OFF
        heights.next_height[house], heights.next_slot[house] = _CUT_OFF, matching.first[house]
        queue[queued] = house
        queued += matching.spare[house] > 0
    scanned = 0
    while scanned < queued:
        house, scanned = queue[scanned], scanned + 1
        for index in range(heights.start[house], heights.start[house + 1]):
            held = matching.house_of[heights.lister[index]]
            if held != NOWHERE and heights.height[held] == _CUT_OFF:
                heights.height[held], queue[queued] = heights.height[house] + 1, held
                queued += 1


@step
def _push(graph: Graph, matching: Matching, heights: Heights, agent: int) -> int:
    """Seat an agent in its lowest house. Returns who is unseated: itself if all are cut off."""
    house, lowest, second = -1, _CUT_OFF, _CUT_OFF
    for edge in range(graph.begin[agent], graph.end[agent]):
        height = heights.height[graph.house[edge]]
        if height < lowest:
            house, lowest, second = graph.house[edge], height, lowest
        else:
            second = min(second, height)
    if house < 0:
        return agent
    if matching.spare[house]:
        seat(matching, agent, house)
        if matching.first[house + 1] - matching.first[house] == 1:
            heights.height[house] = min(second + 1, _CUT_OFF)
        return NOWHERE
    slot = heights.next_slot[house]
    evicted, matching.occupant[slot] = matching.occupant[slot], agent
    matching.house_of[evicted], matching.house_of[agent] = NOWHERE, house
    heights.next_height[house] = min(heights.next_height[house], second + 1)
    heights.next_slot[house] += 1
    if slot + 1 == matching.first[house + 1]:
        heights.height[house] = heights.next_height[house]
        heights.next_height[house], heights.next_slot[house] = _CUT_OFF, matching.first[house]
    return int(evicted)


@step
def _push_relabel(
    graph: Graph, matching: Matching, trail: Trail, heights: Heights, stuck: int, free: int
) -> int:
    """Make the matching maximum. Of ``trail.free[stuck:free]``, those left out stay; their end."""
    _transpose(graph, heights)
    pushes, interval, left = 0, len(graph.begin) // 2 + 1, -1
    while stuck < free:
        if pushes <= 0:
            _measure(matching, heights, trail.via)
            # Measuring restarts each house's round of evictions. If nobody was placed since the
            # last time, a large house may never have finished one, so it is given longer.
            interval *= 1 + (free - stuck == left)
            pushes, left = interval, free - stuck
            trail.tally[WORK] += _VISIT * len(graph.begin)
        waiting = stuck
        pushes -= free - stuck
        for index in range(stuck, free):
            agent = trail.free[index]
            unseated = _push(graph, matching, heights, agent)
            if unseated != NOWHERE:
                trail.free[waiting] = unseated
                if unseated == agent:
                    trail.free[waiting], trail.free[stuck] = trail.free[stuck], agent
                    stuck += 1
                waiting += 1
        free = waiting
    return stuck


@step
def augment(graph: Graph, matching: Matching, trail: Trail, heights: Heights, free: int) -> int:
    """Place as many as possible, given the unplaced agents ``trail.free[:free]``.

    Returns how many are unplaced then. They are at the front of `trail.free`, and every house
    that they can reach is closed.
    """
    stuck = index = 0
    allowance = credit = float(_VISIT * len(graph.begin) // 8)
    while index < free:
        root, index = trail.free[index], index + 1
        work = _search(graph, matching, trail, root)
        if not work:
            trail.free[stuck] = root
            stuck += 1
            continue
        trail.tally[WORK] += work
        credit = min(allowance, credit - work + 32 * allowance / (free - index + 1))
        if credit < 0:  # at this rate, the searches would cost more than a pass of push-relabel
            free = _push_relabel(graph, matching, trail, heights, index, free)
    return stuck


@kernel
def _extend(
    graph: Graph, matching: Matching, trail: Trail, heights: Heights, start: Indices
) -> None:
    free = 0
    for agent in range(len(start)):
        if start[agent] == NOWHERE:
            trail.free[free] = agent
            free += 1
        else:
            seat(matching, agent, start[agent])
    augment(graph, matching, trail, heights, free)
