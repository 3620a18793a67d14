"""Serial dictatorship with ties (Svensson, 1994): each agent in turn gets its best possible tier.

Earlier agents make way by moving within their own tiers, along an augmenting path. The houses that
a failed search has reached are full for good, so all failed searches together take O(E).
"""

from itertools import groupby
from operator import itemgetter

import numpy as np

from envyless.model.arrays import NOWHERE, Ints, Rows


def dictated_values(rows: Rows, capacity: Ints) -> Ints:
    """The value that each agent ends with, when they choose in the order of the sorted `rows`."""
    seats, values = _Seats(capacity), np.zeros(len(rows.lengths), np.int64)
    for agent in range(len(values)):
        span = rows.span(agent)
        house, value = rows.house[span], rows.value[span]
        left = seats.is_open[house] & (value > 0)
        options = zip(value[left].tolist(), house[left].tolist(), strict=True)
        for worth, tier in groupby(options, key=itemgetter(0)):
            if seats.seat(agent, [house for _, house in tier]):
                values[agent] = worth
                break
    return values


class _Seats:
    def __init__(self, capacity: Ints) -> None:
        self.spare: list[int] = capacity.tolist()
        self.is_open = capacity > 0
        """Per house: False once it is known that nobody more can get in."""
        self.movable: list[dict[int, list[int]]] = [{} for _ in self.spare]
        """Per house: its occupants who would take another, each with all the houses of its tier."""

    def seat(self, agent: int, tier: list[int]) -> bool:
        """Give the agent one of these houses, if the agents before it can make room."""
        reached = {house: (agent, NOWHERE) for house in tier if self.is_open[house]}
        """For each house, who would enter it, and from where."""
        free = next((house for house in reached if self.spare[house]), None)
        if free is None and (free := self._search(reached)) is None:
            self.is_open[list(reached)] = False
            return False
        self.spare[free] -= 1
        house = free
        while house != NOWHERE:
            mover, source = reached[house]
            own = tier if source == NOWHERE else self.movable[source].pop(mover)
            if len(own) > 1:
                self.movable[house][mover] = own
            house = source
        return True

    def _search(self, reached: dict[int, tuple[int, int]]) -> int | None:
        """Add houses to `reached`, breadth first, until one has a spare seat."""
        queue = list(reached)
        for source in queue:
            for occupant, tier in self.movable[source].items():
                for house in tier:
                    if house not in reached and self.is_open[house]:
                        reached[house] = occupant, source
                        if self.spare[house]:
                            return house
                        queue.append(house)
        return None
