"""Several places each, as dense arrays in the lottery's order.

A *party* is a team, or an agent who is in none. An allocation is an array `taken` of flags, with a
row for each party and a column for each run.
"""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, vstack

from envyless.kernels.bundles import Bundles, Values, measure_envy
from envyless.model.arrays import Flags, Indices, Ints


class PairLimits(NamedTuple):
    """``least <= matrix @ taken.ravel() <= most``, for a SciPy ``csr_array`` of positive terms."""

    matrix: Any
    least: Ints
    most: Ints


def stacked(parts: list[PairLimits]) -> PairLimits:
    matrices, least, most = zip(*parts, strict=True)
    return PairLimits(vstack(matrices, format="csr"), np.concatenate(least), np.concatenate(most))


class Evened(NamedTuple):
    """Runs that fill the same share of their seats."""

    runs: Ints
    seats: Ints
    fewest: int = 0
    """How many agents they are known to hold together, in the allocations that matter."""


class OpenLimit(NamedTuple):
    """From `least` to `most` sections are open for some parties, each counted `weight` times."""

    parties: Flags
    weight: Ints
    """For each run. With a `least`, it is 0 or 1 and no run has several sections."""
    least: int
    most: int


@dataclass(frozen=True, eq=False)
class Problem:
    party: Ints
    """Each agent's party. The agents are in order of party."""
    wanted: Ints
    value: Ints
    """For each agent and run, the value that counts times the run's load."""
    tier: Indices
    """For each agent and run, the stated tier, or 0."""
    held: Flags
    """For each agent and run, whether that run would keep one of the agent's holds."""
    holds: Ints
    """In how many houses each agent has a hold."""
    class_of: Ints
    """Each agent's class, from 0 for the first."""
    opinion: Ints
    """For each agent and run, the score that its house gives the agent."""

    room: Ints
    """Each party's largest load."""
    allowed: Flags
    pinned: Flags
    """For each party and run, whether the run would meet a pin. The pins are among the `limits`."""

    house: Ints
    load: Ints
    during: Flags
    seats: Ints
    section: Ints
    """A run opens in sections of this many seats. It has several only if it pools other runs."""
    minimum: Ints
    """The fewest agents in an open section."""
    pool: Ints
    """Runs have the same number if they differ in nothing but their rounds, seats and rules."""

    limits: PairLimits
    evened: tuple[Evened, ...]
    opened: tuple[OpenLimit, ...]
    least_stays: int
    """How many holders must keep all that they hold."""

    @property
    def agents(self) -> int:
        return len(self.party)

    @property
    def parties(self) -> int:
        return len(self.room)

    @property
    def runs(self) -> int:
        return len(self.load)

    @cached_property
    def size(self) -> Ints:
        """How many agents each party has."""
        return np.bincount(self.party, minlength=self.parties)

    @cached_property
    def first(self) -> Ints:
        """Each party's first agent, and at the end the number of agents."""
        return np.concatenate(([0], self.size.cumsum()))

    @cached_property
    def classes(self) -> list[Ints]:
        """The agents of each class."""
        order = np.argsort(self.class_of, kind="stable")
        return np.split(order, np.bincount(self.class_of).cumsum()[:-1])

    @cached_property
    def party_value(self) -> Ints:
        """For each party and run, the sum of its members' `value`."""
        return np.add.reduceat(self.value, self.first[:-1], axis=0)

    @cached_property
    def clash(self) -> Flags:
        """For two runs, whether no bundle has both."""
        clash: Flags = self.house[:, None] == self.house
        for runs in self.during.T:
            clash[np.ix_(runs, runs)] = True
        return clash

    @cached_property
    def limits_by_pair(self) -> Any:
        return self.limits.matrix.tocsc()

    @cached_property
    def values_pools_alike(self) -> Flags:
        """Which agents value all runs of each pool alike. A ban on one run can prevent that."""
        _, first = np.unique(self.pool, return_index=True)
        alike: Flags = np.all(self.value == self.value[:, first[self.pool]], axis=1)
        return alike

    @cached_property
    def width(self) -> int:
        """No bundle has more runs."""
        return max(min(int(self.room.max()), self.runs), 1)

    @cached_property
    def _values(self) -> Values:
        by_run = np.ascontiguousarray(self.value.T).ravel()
        least = int(self.wanted.min())
        return Values(self.value.ravel(), by_run, self.load, self.wanted, least, self.first, by_run)

    def restricted(self, allowed: Flags) -> Problem:
        """A copy in which only some of the allowed pairs are left."""
        return replace(self, allowed=self.allowed & allowed)

    def values(self) -> Values:
        """The values as kernels take them, with scratch space for one thread."""
        return self._values._replace(table=np.zeros(self.room.max() + 1, np.int64))

    def bundles(self, taken: Flags) -> Bundles:
        """Rows of flags, each a bundle, as kernels take them."""
        row, run = taken.nonzero()
        count = np.bincount(row, minlength=len(taken))
        slots = np.zeros((len(taken), self.width), np.int64)
        slots[np.arange(self.width) < count[:, None]] = run
        return Bundles(slots.ravel(), count, taken @ self.load, self.width)

    def taken(self, bundles: Bundles) -> Flags:
        """The inverse of `bundles`."""
        is_used = np.arange(bundles.width) < bundles.length[:, None]
        taken = np.zeros((len(bundles.length), self.runs), bool)
        taken[is_used.nonzero()[0], bundles.run[is_used.ravel()]] = True
        return taken

    def occupancy(self, taken: Flags) -> Ints:
        party, run = taken.nonzero()
        return np.bincount(run.repeat(self.size[party]), minlength=self.runs)

    def sections_for(self, occupancy: Ints) -> Ints:
        """How many sections of each run it takes to seat so many."""
        return -(-occupancy // np.maximum(self.section, 1))

    def keeps(self, limit: OpenLimit, taken: Flags) -> bool:
        sections = self.sections_for(self.size[limit.parties] @ taken[limit.parties])
        return bool(limit.least <= limit.weight @ sections <= limit.most)

    def envy(self, taken: Flags) -> tuple[Ints, Ints]:
        """Each agent's own value, and its envy."""
        own, envy, scratch = (np.zeros(self.agents, np.int64) for _ in range(3))
        measure_envy(self.values(), self.bundles(taken), own, envy, scratch)
        return own, envy

    def stays(self, taken: Flags) -> int:
        """How many holders keep all that they hold."""
        holders = self.holds.nonzero()[0]
        kept = (self.held[holders] & taken[self.party[holders]]).sum(axis=1)
        return int(np.count_nonzero(kept == self.holds[holders]))

    def is_valid(self, taken: Flags) -> bool:
        party, run = taken.nonzero()
        in_round, round_ = self.during[run].nonzero()
        for keys in (party << 32 | self.house[run], party[in_round] << 32 | round_):
            if len(np.unique(keys)) < len(keys):
                return False
        occupancy, activity = self.occupancy(taken), self.limits.matrix @ taken.ravel()
        return bool(
            self.allowed[party, run].all()
            and (taken @ self.load <= self.room).all()
            and (occupancy <= self.seats).all()
            and (occupancy >= self.sections_for(occupancy) * self.minimum).all()
            and (activity >= self.limits.least).all()
            and (activity <= self.limits.most).all()
            and all(common_share(occupancy[e.runs], e.seats) is not None for e in self.evened)
            and all(self.keeps(limit, taken) for limit in self.opened)
            and self.stays(taken) >= self.least_stays
        )


def occupancy_limits(problem: Problem, sets: Flags, least: Ints, most: Ints) -> PairLimits:
    """Limits on the agents in some sets of runs, given as rows of flags."""
    row, run = sets.nonzero()
    party, term = problem.allowed[:, run].nonzero()
    terms = problem.size[party], (row[term], party * problem.runs + run[term])
    return PairLimits(csr_array(terms, shape=(len(sets), problem.allowed.size)), least, most)


def common_share(occupancy: Ints, seats: Ints) -> Fraction | None:
    """A share of the seats that rounds down or up to each occupancy, if there is one."""
    pairs = list(zip(occupancy.tolist(), seats.tolist(), strict=True))
    above = max(Fraction(held - 1, own) for held, own in pairs)
    below = min(Fraction(held + 1, own) for held, own in pairs)
    return (above + below) / 2 if above < below else None
