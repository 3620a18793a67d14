"""With several places each: the runs that an agent would rather have, and what taking one means.

`explain` and the letters both go through these.
"""

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.analysis.bundle_obstacles import BundleObstacles
from envyless.analysis.obstacles import Obstacle
from envyless.model.attendance import times
from envyless.model.scorecard import Scorecard

_WAYS_OUT = 3  # the replacements that are tried for each occupant, besides none


class Hindrance(Enum):
    """What comes first between an agent and a run."""

    FORBIDDEN = auto()
    NO_SEATS = auto()
    PINNED = auto()
    """It would take the place of the agent's pinned runs, which are `given_up`."""
    SAME_TIME = auto()
    """What it would take the place of, some of it at the same time, is worth as much or more."""
    LOAD = auto()
    """Within `wanted`, it would take the place of as much or more; or it is too long altogether."""
    FULL = auto()
    RULE = auto()
    """It has a free seat, but there are `obstacles`."""
    NONE = auto()


class MissedRun(NamedTuple):
    run: int
    value: int
    choice: int
    hindrance: Hindrance
    given_up: tuple[int, ...] = ()
    """The agent's runs that would have to go."""
    obstacles: tuple[Obstacle, ...] = ()


class Exchange(NamedTuple):
    """An occupant makes room, and takes the run `instead`, or none."""

    loss: int
    agent: int
    instead: int | None
    bundles: dict[int, frozenset[int]]
    """The new bundles of both."""


class MissedRuns:
    """For every agent of one valid allocation."""

    def __init__(self, score: Scorecard) -> None:
        assert score.market.several is not None
        self._score, self._market, self._runs = score, score.market, score.market.runs
        self._wanted, self._bundles = score.market.several.wanted, score.allocation.bundles
        self._has_room = score.allocation.occupancy < score.market.capacity
        self._house: list[int] = self._runs.house.tolist()
        self._load: list[int] = self._runs.load.tolist()
        self._times = [frozenset(on.nonzero()[0].tolist()) for on in times(score.market)]

    @cached_property
    def obstacles(self) -> BundleObstacles:
        return BundleObstacles(self._market, self._score.allocation)

    def of(self, agent: int, ignore_bans: bool = False) -> Iterator[MissedRun]:
        """The listed runs that are better than the agent's worst, the best first.

        A gap in its timetable is worse than any. A run of a house that it has must beat that one.
        With `ignore_bans`, a forbidden run gets the hindrance that it would have otherwise.
        """
        market, house, span = self._market, self._runs.house, self._market.stated.span(agent)
        runs, values = market.stated.house[span].tolist(), market.stated.value[span].tolist()
        stated = dict(zip(runs, values, strict=True))
        own = {int(house[run]): stated.get(run, 0) for run in self._bundles[agent]}
        worst = min(own.values(), default=0)
        if self._score.missing_load[agent]:
            worst = 0
        choices = market.tiers.value[span].tolist()
        forbidden = set(market.forbidden.house[market.forbidden.span(agent)].tolist())
        worth = {run: stated.get(run, 0) * self._load[run] for run in self._bundles[agent]}
        for choice, its_house, run in sorted(zip(choices, house[runs].tolist(), runs, strict=True)):
            if stated[run] <= own.get(its_house, worst):
                continue
            missed = MissedRun(run, stated[run], choice, Hindrance.NONE)
            if run in forbidden and not ignore_bans:
                yield missed._replace(hindrance=Hindrance.FORBIDDEN)
            else:
                yield self._missed(agent, missed, worth)

    def takeable(self) -> list[int]:
        """A run for each time that an agent would gain by taking it, and could by the rules."""
        missed = (run for agent in range(len(self._bundles)) for run in self.of(agent))
        return [run.run for run in missed if run.hindrance is Hindrance.NONE]

    def at_same_time(self, run: int, others: Iterable[int]) -> tuple[int, ...]:
        """The runs among `others` that share a round with a run, or overlap it on the clock."""
        return tuple(other for other in others if self._times[other] & self._times[run])

    def _missed(self, agent: int, missed: MissedRun, worth: dict[int, int]) -> MissedRun:
        """`worth` has the value of each of the agent's runs, times its load."""
        run = missed.run
        if not self._market.capacity[run]:
            return missed._replace(hindrance=Hindrance.NO_SEATS)
        if self._load[run] > self._wanted[agent]:
            return missed._replace(hindrance=Hindrance.LOAD)
        missed = missed._replace(given_up=self._given_up(agent, run, worth))
        bundle = self.bundle_with(agent, missed)
        if lost := self.obstacles.lost_pins(agent, bundle):
            return missed._replace(hindrance=Hindrance.PINNED, given_up=tuple(lost))
        if missed.value * self._load[run] <= sum(worth[own] for own in missed.given_up):
            is_clash = self.at_same_time(run, missed.given_up)
            return missed._replace(hindrance=Hindrance.SAME_TIME if is_clash else Hindrance.LOAD)
        if not self._has_room[run]:
            return missed._replace(hindrance=Hindrance.FULL)
        if obstacles := tuple(self.obstacles.against({agent: bundle})):
            return missed._replace(hindrance=Hindrance.RULE, obstacles=obstacles)
        return missed

    def _given_up(self, agent: int, run: int, worth: dict[int, int]) -> tuple[int, ...]:
        """The runs at the same time or of the same house; then the least valued, until it fits."""
        house, bundle = self._house, self._bundles[agent]
        clashing = self.at_same_time(run, bundle)
        kept = [own for own in bundle if house[own] != house[run] and own not in clashing]
        pinned = self.obstacles.lost_pins(agent, frozenset([run]))
        kept.sort(key=lambda own: (own in pinned, worth[own]))
        while sum(self._load[own] for own in (*kept, run)) > self._wanted[agent]:
            del kept[0]
        return tuple(own for own in bundle if own not in kept)

    def bundle_with(self, agent: int, missed: MissedRun) -> frozenset[int]:
        """The agent's bundle if it took a missed run."""
        return frozenset(self._bundles[agent]).difference(missed.given_up) | {missed.run}

    def exchanges(self, agent: int, missed: MissedRun) -> list[Exchange]:
        """The simplest ways in which one occupant of a full run makes room, the least loss first.

        The rules are not looked at.
        """
        runs, taken = self._runs, self.bundle_with(agent, missed)
        has_room = self._has_room.copy()
        has_room[list(missed.given_up)] = True
        found = []
        for other in self._score.allocation.occupants[missed.run]:
            kept = [run for run in self._bundles[other] if run != missed.run]
            fits = has_room & self._market.allowed_runs(other)
            fits &= ~np.isin(runs.house, runs.house[kept])
            fits &= ~runs.during[:, runs.during[kept].any(axis=0)].any(axis=1)
            fits &= runs.load <= self._wanted[other] - runs.load[kept].sum()
            worth, candidates = self._market.values_of(other) * runs.load, fits.nonzero()[0]
            best = candidates[np.argsort(-worth[candidates], kind="stable")[:_WAYS_OUT]].tolist()
            for instead in (*([run] for run in best), []):
                loss = int(worth[missed.run] - worth[instead].sum())
                bundles = {agent: taken, other: frozenset([*kept, *instead])}
                found.append(Exchange(loss, other, instead[0] if instead else None, bundles))
        return sorted(found, key=lambda way: (way.loss, way.instead is None))
