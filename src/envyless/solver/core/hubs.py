"""Placements at value 0, as paths through a few hubs instead of one edge per pair.

The houses that are forbidden to somebody are the leaves of a segment tree, and one more leaf leads
to all other houses. What an agent may take is the runs of leaves between its forbidden ones, and
each run hangs under O(log m) nodes. So the size follows the number of forbidden pairs.

Agents whom a quota or a team tells apart from the others enter a hub of their own kind instead,
which leads straight to the houses. So the rules can count who arrives where.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Indices, Ints
from envyless.solver.core.problem import Problem


class Hubs(NamedTuple):
    """Points 0..m-1 are the houses and the next `size` are hubs."""

    size: int
    agent: Ints
    door: Ints
    """``agent[k]`` may enter at the point ``door[k]``."""
    tail: Ints
    head: Ints
    """The links from a hub to a point, in order of hub."""
    member: Ints
    """Per link: an agent of the one kind that uses it, or -1 in the tree."""

    def lead(self, point: Ints, link_flow: Ints, houses: int) -> Ints:
        """The houses where agents entering at `point` end, given how many use each link."""
        point = point.copy()
        exits = self.head.repeat(link_flow)
        next_exit = self.tail.repeat(link_flow).searchsorted(np.arange(houses + self.size))
        while len(moving := (point >= houses).nonzero()[0]):
            moving = moving[np.argsort(point[moving], kind="stable")]
            hub = point[moving]
            point[moving] = exits[next_exit[hub] + np.arange(len(hub)) - hub.searchsorted(hub)]
            next_exit += np.bincount(hub, minlength=len(next_exit))
        return point


NO_HUBS = Hubs(0, *np.empty((5, 0), np.int64))


def hubs_of(problem: Problem, category: Ints, teams: Sequence[Indices] = ()) -> Hubs:
    """The hubs that tell apart these teams, and the agents of each `category` but 0.

    A kind of team has a hub for each member, and its teams enter them all in the same order.
    """
    tree, alone = _tree(problem), category > 0
    for team in teams:
        alone[team] = False
    hub_of: dict[object, int] = {}
    doors, links = [], []
    for unit in [*map(np.ndarray.tolist, teams), *alone.nonzero()[0][:, None].tolist()]:
        barred = problem.barred_from(unit)
        kind = tuple(category[unit].tolist()), barred
        for place, agent in enumerate(unit):
            if (kind, place) not in hub_of:
                hub = hub_of[kind, place] = problem.houses + tree.size + len(hub_of)
                allowed = problem.capacity >= len(unit)
                allowed[list(barred)] = False
                links.append(np.broadcast_arrays(hub, allowed.nonzero()[0], agent))
            doors.append((agent, hub_of[kind, place]))
    if not doors:
        return tree
    agent, door = np.array(doors).T
    plain = ~np.isin(tree.agent, agent)
    entering = np.concatenate((tree.agent[plain], agent)), np.concatenate((tree.door[plain], door))
    tail, head, member = np.concatenate([(tree.tail, tree.head, tree.member), *links], axis=1)
    return Hubs(tree.size + len(hub_of), *entering, tail, head, member)


def _tree(problem: Problem) -> Hubs:
    houses, forbidden = problem.houses, problem.forbidden
    special: Indices = np.unique(forbidden.house)
    leaves = len(special) + 1
    # Tree node k has the children 2k and 2k + 1. The first leaf, node `leaves`, is the common hub.
    point: Ints = np.concatenate((houses - 1 + np.arange(leaves + 1), special))
    common = np.setdiff1d(problem.capacity.nonzero()[0], special)
    children = np.arange(2, 2 * leaves)
    tail = np.concatenate((point[children // 2], np.full(len(common), point[leaves])))
    head = np.concatenate((point[children], common))

    barred = leaves + 1 + special.searchsorted(forbidden.house)
    agent = np.arange(problem.agents).repeat(forbidden.lengths + 1)
    low = np.insert(barred + 1, forbidden.start[:-1], leaves)
    high = np.insert(barred, forbidden.start[1:], 2 * leaves)
    whole = high - low == leaves
    low[whole], high[whole] = 1, 2
    agents, doors = [agent[:0]], [low[:0]]
    while (left := low < high).any():
        agent, low, high = agent[left], low[left], high[left]
        agents += [agent[low & 1 == 1], agent[high & 1 == 1]]
        doors += [low[low & 1 == 1], high[high & 1 == 1] - 1]
        low, high = (low + 1) // 2, high // 2
    entering = np.concatenate(agents), point[np.concatenate(doors)]
    return Hubs(leaves, *entering, tail, head, np.full(len(tail), -1))
