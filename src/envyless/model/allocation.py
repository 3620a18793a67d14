"""An allocation: who has which seats."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows, rows_of_pairs, starts
from envyless.model.runs import Runs, Seat

type Step = Mapping[int, int | Sequence[int]]
"""The new seats of some agents: a house or NOWHERE with one place each, else a list of runs."""


class Allocation:
    """A set of (agent, run) pairs, by position. It need not obey the rules.

    With one place each, every house is one run and an agent has at most one pair. That case keeps
    the solver's array, `house_of`, and derives the pairs from it.
    """

    def __init__(self, seats: Indices | Rows, runs: int) -> None:
        """`seats` is each agent's house or NOWHERE, or else each agent's runs in order."""
        self._seats = seats
        self.runs = runs
        self.agents = len(seats.start) - 1 if isinstance(seats, Rows) else len(seats)

    @classmethod
    def of_pairs(cls, agents: int, runs: int, agent: NDArray[Any], run: NDArray[Any]) -> Allocation:
        """Several places each, from the agent and the run of every seat, in any order."""
        return cls(rows_of_pairs(agents, agent, run.astype(np.int64)), runs)

    @classmethod
    def of_bundles(cls, bundles: Sequence[Iterable[int]], runs: int) -> Allocation:
        """Several places each, from each agent's runs."""
        pairs = [(agent, run) for agent, bundle in enumerate(bundles) for run in bundle]
        agent, run = np.array(pairs, np.int64).reshape(-1, 2).T
        return cls.of_pairs(len(bundles), runs, agent, run)

    @property
    def is_several(self) -> bool:
        return isinstance(self._seats, Rows)

    @property
    def house_of(self) -> Indices:
        """Each agent's house, or NOWHERE. Only an allocation with one place each has it."""
        if isinstance(self._seats, Rows):
            raise AssertionError("An allocation with several places each has no house_of.")
        return self._seats

    @cached_property
    def rows(self) -> Rows:
        """Each agent's runs in order, which is the order of time. Every value is 1."""
        if isinstance(self._seats, Rows):
            return self._seats
        runs = self._seats[self.placed]
        return Rows(starts(self.placed), runs, np.ones(len(runs), np.int64))

    @cached_property
    def placed(self) -> Flags:
        """Which agents have a seat."""
        seats = self._seats
        placed: Flags = seats.lengths > 0 if isinstance(seats, Rows) else seats != NOWHERE
        return placed

    @cached_property
    def pairs(self) -> tuple[Ints, Indices]:
        """The agent and the run of each seat that is taken, in order of agent and then of run."""
        if isinstance(self._seats, Rows):
            return self._seats.owners(), self._seats.house
        agents = self.placed.nonzero()[0]
        return agents, self._seats[agents]

    @cached_property
    def bundles(self) -> list[tuple[int, ...]]:
        """The runs of each agent, in order."""
        start, runs = self.rows.start.tolist(), self.rows.house.tolist()
        return [tuple(runs[start[i] : start[i + 1]]) for i in range(self.agents)]

    @cached_property
    def occupancy(self) -> Ints:
        """How many agents each run holds."""
        return np.bincount(self.pairs[1], minlength=self.runs)

    @cached_property
    def occupants(self) -> list[list[int]]:
        """The agents of each run, in order."""
        occupants: list[list[int]] = [[] for _ in range(self.runs)]
        agents, runs = self.pairs
        for agent, run in zip(agents.tolist(), runs.tolist(), strict=True):
            occupants[run].append(agent)
        return occupants

    @cached_property
    def unplaced(self) -> list[int]:
        """The agents without a seat, in order."""
        agents: list[int] = (~self.placed).nonzero()[0].tolist()
        return agents

    def runs_of(self, agents: Indices) -> Indices:
        """The run of every seat that some agents have."""
        if isinstance(self._seats, Rows):
            runs = [run for agent in agents.tolist() for run in self.bundles[agent]]
            return np.array(runs, np.int32)
        houses = self._seats[agents]
        taken: Indices = houses[houses != NOWHERE]
        return taken

    def within(self, agents: Indices | None, runs: Indices) -> tuple[Ints, Indices]:
        """The `pairs` of some agents, or of all, in some runs."""
        agent, run = self.pairs
        inside = np.isin(run, runs)
        if agents is not None:
            inside &= np.isin(agent, agents)
        return agent[inside], run[inside]

    def entries_in(self, rows: Rows) -> Ints:
        """For each of `pairs`, its value in `rows`, or 0 if it is not there."""
        agent, run = self.pairs
        seats, found = agent << 32 | run, np.zeros(len(run), np.int64)
        if len(seats):
            entries = rows.owners() << 32 | rows.house
            nearest = seats.searchsorted(entries).clip(max=len(seats) - 1)
            is_taken = seats[nearest] == entries
            found[nearest[is_taken]] = rows.value[is_taken]
        return found

    def per_agent(self, amounts: NDArray[Any]) -> Ints:
        """For each agent, the sum of `amounts`, which has a number for each of `pairs`."""
        return self.rows.reduce(np.add, amounts)

    def has(self, seat: Seat, runs: Runs) -> bool:
        """Whether a pinned or held seat is taken by its agent."""
        return not set(runs.at(seat.house, seat.round).tolist()).isdisjoint(
            self.bundles[seat.agent]
        )

    def after(self, step: Step) -> Allocation:
        """A copy in which some agents have other seats."""
        if isinstance(self._seats, Rows):
            bundles: list[Any] = [step.get(i, bundle) for i, bundle in enumerate(self.bundles)]
            return Allocation.of_bundles(bundles, self.runs)
        house_of = self._seats.copy()
        house_of[list(step)] = list(step.values())
        return Allocation(house_of, self.runs)

    def differs_from(self, other: Allocation) -> Flags:
        """Which agents have other seats than in `other`."""
        if self.is_several:
            return np.array([a != b for a, b in zip(self.bundles, other.bundles, strict=True)])
        differs: Flags = self.house_of != other.house_of
        return differs

    def same_as(self, other: Allocation) -> bool:
        return self.agents == other.agents and not self.differs_from(other).any()


type Seating = Allocation | Indices
"""An allocation, or just the `house_of` of one with one place each."""
