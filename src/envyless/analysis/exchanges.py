"""What it takes to give one agent a seat in a full house, moving one other agent."""

import heapq
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.analysis.obstacles import Obstacle, Obstacles
from envyless.model.arrays import NOWHERE, Indices
from envyless.model.market import Market


class Displaced(NamedTuple):
    """An occupant who makes room, where it goes, and the scaled value that it loses."""

    loss: int
    agent: int
    house: int


class Exchanges:
    """The moves that the rules allow once `agent` leaves its house in a valid allocation."""

    def __init__(self, market: Market, house_of: Indices, agent: int) -> None:
        self.obstacles = Obstacles(market, house_of)
        self.has_room = market.occupancy(house_of) < market.capacity
        self._market, self._agent, self._own = market, agent, int(house_of[agent])
        self._movable = market.unpinned(house_of)

    def occupants(self, house: int) -> list[int]:
        """The agents in a house who are not pinned."""
        found: list[int] = (self._movable == house).nonzero()[0].tolist()
        return found

    def cheapest(self, house: int) -> Displaced | Obstacle:
        """The occupant of a full house who loses least by going to the best seat that is left.

        If no exchange obeys the rules: the rule that is most often in the way.
        """
        in_the_way = Counter[Obstacle]()
        ways = (self._ways_out(other, house) for other in self.occupants(house))
        for way in heapq.merge(*ways, key=self._order):
            moves = {self._agent: house, way.agent: way.house}
            found = list(dict.fromkeys(self.obstacles.against_moves(moves)))
            if not found:
                return way
            in_the_way.update(found)
        return in_the_way.most_common(1)[0][0]

    def _order(self, way: Displaced) -> tuple[int, bool, bool]:
        return way.loss, way.house == NOWHERE, way.house != self._own

    def _ways_out(self, other: int, house: int) -> Iterator[Displaced]:
        """Every seat that an occupant is allowed and that is free, and none; the best first."""
        market, span = self._market, self._market.values.span(other)
        houses, values = market.values.house[span].tolist(), market.values.value[span].tolist()
        value = dict(zip(houses, values, strict=True))
        now = value.get(house, 0)
        listed = (h for h in houses if self.has_room[h] or h == self._own)
        yield from sorted((Displaced(now - value[h], other, h) for h in listed), key=self._order)
        if not market.only_listed or market.is_change:
            allowed = market.allowed_runs(other)
            spare = (h for h in self._spare if allowed[h] and h not in value)
            yield from (Displaced(now, other, h) for h in spare)
        yield Displaced(now, other, NOWHERE)

    @cached_property
    def _spare(self) -> list[int]:
        """The agent's house, then those with a free seat that the fewest agents list."""
        listed = np.bincount(self._market.values.house, minlength=len(self.has_room))
        order = np.argsort(listed, kind="stable")
        others = order[self.has_room[order] & (order != self._own)].tolist()
        return [self._own, *others] if self._own != NOWHERE else list(others)
