"""What keeps each agent without a house from getting one, while everybody else stays."""

from collections import defaultdict
from collections.abc import Hashable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints, occupancy_of
from envyless.model.rules.base import Limits, Rule
from envyless.model.rules.constraints import Constraints
from envyless.model.scorecard import Scorecard


class Barrier(Enum):
    """Why a party, which is one agent or a team, cannot enter a house."""

    NOT_LISTED = auto()
    """Only listed houses are given, and a member did not list it."""
    FORBIDDEN = auto()
    TOO_SMALL = auto()
    """It has fewer seats than the party has members."""
    OVER_LIMIT = auto()
    """The party alone is more than a rule allows there."""
    LIMIT_REACHED = auto()
    """With those who are there already, the party is more than a rule allows."""
    NOT_OPENED = auto()
    """With the party it would count as open, and as many houses are open as a rule allows."""
    FULL = auto()
    """It has fewer free seats than the party has members."""
    MINIMUM = auto()
    """It is empty, and the party alone would not reach its minimum."""
    NONE = auto()
    """Nothing: the party could have it."""


class Cause(NamedTuple):
    barrier: Barrier
    houses: tuple[int, ...]
    rule: Rule | None = None
    counted: int = 0
    """For a rule: how many of the party it counts."""
    limit: int = 0
    """For a rule: the most that it allows, in the one of `houses` where that is highest."""


class Exclusion(NamedTuple):
    """Some parties of one size that have no house, for the same causes."""

    parties: list[list[int]]
    causes: tuple[Cause, ...]
    """Every house with seats is in exactly one of them. There are none if no house has seats."""


def exclusions(score: Scorecard) -> list[Exclusion]:
    """Every agent without a house in a valid allocation is in one party of one of these."""
    finder = _CauseFinder(score)
    parties: dict[Hashable, list[list[int]]] = defaultdict(list)
    for party in finder.parties():
        parties[len(party), finder.causes(party)].append(party)
    return [Exclusion(alike, finder.causes(alike[0])) for alike in parties.values()]


class _CauseFinder:
    def __init__(self, score: Scorecard) -> None:
        self._market, self._allocation = score.market, score.allocation
        self._constraints = Constraints(score.market)
        self._free = score.market.capacity - score.allocation.occupancy
        self._known: dict[Hashable, tuple[Cause, ...]] = {}
        self._for_all: list[int] = []
        """The positions of the limits that count everybody."""
        self._limits_of: dict[int, list[int]] = defaultdict(list)
        """By unplaced agent, the positions of the other limits that count it."""
        for k, (_, limits) in enumerate(self._constraints.limited):
            if limits.agents is None:
                self._for_all.append(k)
                continue
            for agent in limits.agents[~score.allocation.placed[limits.agents]].tolist():
                self._limits_of[agent].append(k)

    def parties(self) -> list[list[int]]:
        """The unplaced teams and single agents, in order of their first member."""
        team_of: dict[int, list[int]] = {}
        for _, agents in self._constraints.tied:
            team_of |= dict.fromkeys(agents.tolist(), agents.tolist())
        parties = (team_of.get(agent, [agent]) for agent in self._allocation.unplaced)
        return list({party[0]: party for party in parties}.values())

    def causes(self, party: list[int]) -> tuple[Cause, ...]:
        market = self._market
        counted: dict[int, int] = dict.fromkeys(self._for_all, len(party))
        forbidden: set[int] = set()
        for agent in party:
            forbidden.update(market.forbidden.house[market.forbidden.span(agent)].tolist())
            for k in self._limits_of.get(agent, ()):
                counted[k] = counted.get(k, 0) + 1
        listed = None
        if market.only_listed:
            rows = market.listed_or_held
            lists = (set(rows.house[rows.span(i)].tolist()) for i in party)
            listed = frozenset(set.intersection(*lists))
        opening = tuple(
            k
            for k, (_, limits) in enumerate(self._constraints.opened)
            if limits.agents is None or np.isin(party, limits.agents).any()
        )
        situation = len(party), frozenset(counted.items()), frozenset(forbidden), listed, opening
        if situation not in self._known:
            candidates = self._candidates(len(party), counted, forbidden, listed, opening)
            self._known[situation] = _cover(candidates, market.capacity > 0)
        return self._known[situation]

    def _candidates(
        self,
        size: int,
        counted: dict[int, int],
        forbidden: set[int],
        listed: frozenset[int] | None,
        opening: tuple[int, ...],
    ) -> list[_Candidate]:
        """Each barrier with all the houses that it closes to a party.

        `opening` has the positions of the quotas on open places that count any of its members.
        """
        market, occupancy = self._market, self._allocation.occupancy
        houses = np.arange(len(market.houses))
        found = [
            _Candidate(Barrier.FORBIDDEN, np.isin(houses, list(forbidden))),
            _Candidate(Barrier.TOO_SMALL, market.capacity < size),
            _Candidate(Barrier.FULL, self._free < size),
            _Candidate(Barrier.MINIMUM, occupancy + size < market.minimum),
        ]
        if listed is not None:
            found.append(_Candidate(Barrier.NOT_LISTED, ~np.isin(houses, list(listed))))
        for k, number in counted.items():
            rule, limits = self._constraints.limited[k]
            most, present = self._by_house(limits)
            found += [
                _Candidate(Barrier.OVER_LIMIT, number > most, rule, number, most),
                _Candidate(Barrier.LIMIT_REACHED, present + number > most, rule, number, most),
            ]
        for k in opening:
            rule, limits = self._constraints.opened[k]
            open_houses = np.unique(self._allocation.within(limits.agents, limits.houses)[1])
            if len(open_houses) >= limits.most[0]:
                closed = np.isin(houses, np.setdiff1d(limits.houses, open_houses))
                found.append(_Candidate(Barrier.NOT_OPENED, closed, rule))
        return sorted(found, key=lambda candidate: candidate.barrier.value)

    def _by_house(self, limits: Limits) -> tuple[Ints, Ints]:
        """For each house: the most that the limits allow, and the number that they count now."""
        allocation = self._allocation
        inside = allocation.occupancy
        if limits.agents is not None:
            inside = occupancy_of(allocation.house_of[limits.agents], len(inside))
        most, present = np.full(len(inside), np.iinfo(np.int64).max), np.zeros_like(inside)
        most[limits.houses] = limits.most
        counts = inside[limits.houses]
        present[limits.houses] = counts if limits.per_house else counts.sum()
        return most, present


class _Candidate(NamedTuple):
    barrier: Barrier
    closes: Flags
    rule: Rule | None = None
    counted: int = 0
    most: Ints | None = None

    def cause(self, houses: Flags) -> Cause:
        limit = 0 if self.most is None else int(self.most[houses].max())
        positions = tuple(houses.nonzero()[0].tolist())
        return Cause(self.barrier, positions, self.rule, self.counted, limit)


_LASTING = (Barrier.NOT_LISTED, Barrier.FORBIDDEN, Barrier.TOO_SMALL, Barrier.OVER_LIMIT)


def _cover(candidates: list[_Candidate], houses: Flags) -> tuple[Cause, ...]:
    """A cause for each house, with few causes in all.

    What would hold in any allocation comes first, since a free seat would not help there. Of the
    rest, one barrier that closes all the houses left is enough. Failing that, a house that
    is full is said to be full.
    """
    lasting = [candidate for candidate in candidates if candidate.barrier in _LASTING]
    passing = [candidate for candidate in candidates if candidate.barrier not in _LASTING]
    causes, left = [], houses.copy()

    def take(group: list[_Candidate]) -> None:
        sufficient = [candidate for candidate in group if candidate.closes[left].all()]
        full_first = sorted(group, key=lambda candidate: candidate.barrier is not Barrier.FULL)
        for candidate in sufficient[:1] or full_first:
            closed = candidate.closes & left
            if closed.any():
                causes.append(candidate.cause(closed))
                left[closed] = False

    take(lasting)
    take(passing)
    if left.any():
        causes.append(Cause(Barrier.NONE, tuple(left.nonzero()[0].tolist())))
    return tuple(causes)
