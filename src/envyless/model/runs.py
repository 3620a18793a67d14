"""Runs: a house at one time. With one place each, or without rounds, every house is one run."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Indices, Ints, Rows, starts
from envyless.model.names import Names

ANY_ROUND = -1
"""The round of a seat that was given by its house alone."""


@dataclass(frozen=True)
class Run:
    """A house at one time: in one round, or in several for something long.

    `seats` and `minimum` default to the house's. ``values={agent: value}`` replaces what those
    agents would get from the house, for this run alone.
    """

    house: Any
    rounds: Any
    seats: int | None = None
    minimum: int | None = None
    values: Mapping[Any, Any] | None = None


@dataclass(frozen=True, eq=False)
class Runs:
    """The runs of a market, in order of their first round and then of house."""

    houses: int
    house: Indices
    """The house of each run."""
    rounds: Names
    """Empty if there are no rounds."""
    during: Flags
    """``during[run, round]``. Two runs of a house share no round."""

    @classmethod
    def of_houses(cls, houses: int) -> Runs:
        """Each house as one run, without rounds."""
        each = np.arange(houses, dtype=np.int32)
        return cls(houses, each, Names(0, "round"), np.zeros((houses, 0), bool))

    def __len__(self) -> int:
        return len(self.house)

    @property
    def has_rounds(self) -> bool:
        return len(self.rounds) > 0

    @cached_property
    def load(self) -> Ints:
        """How many rounds each run takes; 1 if there are no rounds."""
        load: Ints = np.maximum(self.during.sum(axis=1), 1)
        return load

    @cached_property
    def by_house(self) -> list[Indices]:
        """The runs of each house, in order. A house may have none."""
        order = np.argsort(self.house, kind="stable").astype(np.int32)
        ends = np.bincount(self.house, minlength=self.houses).cumsum()
        return np.split(order, ends)[:-1]

    @cached_property
    def by_round(self) -> list[Indices]:
        """The runs of each round, in order. A long run is in each of its rounds."""
        return [column.nonzero()[0].astype(np.int32) for column in self.during.T]

    def of(self, houses: Indices) -> Indices:
        """All runs of some houses, in order."""
        if not self.has_rounds:
            return houses
        return np.isin(self.house, houses).nonzero()[0].astype(np.int32)

    def at(self, house: int, round_: int) -> Indices:
        """The run of a house in a round, if it has one. For ANY_ROUND, all its runs."""
        runs = self.by_house[house]
        if round_ == ANY_ROUND:
            return runs
        found: Indices = runs[self.during[runs, round_]]
        return found

    def per_house(self, amounts: Ints) -> Ints:
        """For each house, the sum of `amounts`, which has a number for each run."""
        sums = np.zeros(self.houses, np.int64)
        np.add.at(sums, self.house, amounts)
        return sums

    def rounds_of(self, run: int) -> list[Any]:
        """The names of a run's rounds."""
        return [self.rounds[k] for k in self.during[run].nonzero()[0]]

    def spread(self, rows: Rows) -> Rows:
        """Rows over houses as rows over runs: each entry once for every run of its house."""
        if not self.has_rounds:
            return rows
        per_house = np.bincount(self.house, minlength=self.houses)
        copies = per_house[rows.house]
        first_copy = starts(copies)
        within = np.arange(first_copy[-1]) - first_copy[:-1].repeat(copies)
        order = np.argsort(self.house, kind="stable").astype(np.int32)
        run = order[starts(per_house)[rows.house].repeat(copies) + within]
        return Rows(first_copy[rows.start], run, rows.value.repeat(copies))


class Seat(NamedTuple):
    """A seat that is pinned or held: in the run of `house` in `round`, or in any run of it."""

    agent: int
    house: int
    round: int = ANY_ROUND


@dataclass(frozen=True, eq=False)
class Several:
    """What only a market with several places each has."""

    runs: Runs
    wanted: Ints
    """Each agent's largest load."""
    house_values: Rows
    """The stated values over houses, before any run replaced some."""
    house_capacity: Ints
    """The seats of each house, which are those of a run that does not give its own."""
    pins: tuple[Seat, ...] = ()
    """Unlike with one place each, a pinned seat counts in every metric."""
    current: tuple[Seat, ...] | None = None
    """The seats before the change, as given; None if this is no change."""
    held: tuple[Seat, ...] | None = None
    """`current` without the holds that lapse: no run with seats is left that the agent may have."""
