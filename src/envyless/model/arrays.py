"""Array types, and the sparse rows in which preferences are held."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

type Ints = NDArray[np.int64]
type Indices = NDArray[np.int32]
type Flags = NDArray[np.bool_]

NOWHERE = -1
"""The house of an agent who is not placed."""


class Rows(NamedTuple):
    """One row per agent: its entries are ``start[i]:start[i + 1]`` of `house` and `value`."""

    start: Ints
    house: Indices
    value: Ints

    @property
    def lengths(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    def span(self, agent: int) -> slice:
        """Where one agent's entries are."""
        return slice(int(self.start[agent]), int(self.start[agent + 1]))

    def block(self, first: int, stop: int) -> Rows:
        """The rows of the agents from `first` to before `stop`, which share their entries."""
        if stop - first == len(self.start) - 1:
            return self
        start = self.start[first : stop + 1]
        entries = slice(start[0], start[-1])
        return Rows(start - start[0], self.house[entries], self.value[entries])

    def owners(self) -> Ints:
        """The agent of every entry."""
        return np.arange(len(self.start) - 1).repeat(self.lengths)

    def where(self, keep: Flags) -> Rows:
        """A copy with all agents, but only the entries that `keep` marks."""
        return self.at(keep.nonzero()[0])

    def at(self, entries: Ints) -> Rows:
        """A copy with all agents, but only these entries, which are in order."""
        return Rows(entries.searchsorted(self.start), self.house[entries], self.value[entries])

    def reduce(self, operation: np.ufunc, entries: NDArray[Any]) -> Ints:
        """`operation` folded over each agent's `entries`; 0 for an agent with none."""
        folded = np.zeros(len(self.start) - 1, np.int64)
        filled = self.lengths.nonzero()[0]
        folded[filled] = operation.reduceat(entries, self.start[filled], dtype=np.int64)
        return folded


def common_divisor(numbers: NDArray[Any]) -> int:
    """The greatest common divisor of a flat array, or 1 if it has only zeros."""
    if np.gcd.reduce(numbers[:256]) == 1:  # which nearly always spares a slow pass over all
        return 1
    return int(np.gcd.reduce(numbers)) or 1


def distinct(numbers: Ints) -> Ints:
    """`np.unique`, by sorting. From NumPy 2.3 on it hashes, which can take forty times as long."""
    ordered = np.sort(numbers)
    return np.concatenate((ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]))


def starts(lengths: NDArray[Any]) -> Ints:
    """The `Rows.start` of rows with these lengths."""
    start = np.zeros(len(lengths) + 1, np.int64)
    lengths.cumsum(out=start[1:])
    return start


def ranges(first: Ints, lengths: Ints) -> Ints:
    """For each k in turn, the ``lengths[k]`` numbers from ``first[k]`` up."""
    start = starts(lengths)
    numbers: Ints = np.arange(start[-1]) + (first - start[:-1]).repeat(lengths)
    return numbers


def occupancy_of(house_of: Indices, houses: int) -> Ints:
    """How many agents each house holds."""
    return np.bincount(house_of + 1, minlength=houses + 1)[1:]


def values_held(rows: Rows, house_of: Indices) -> Ints:
    """Each agent's entry for its own house, or 0."""
    return rows.reduce(np.add, rows.value * (rows.house == house_of.repeat(rows.lengths)))


def rows_of_pairs(agents: int, agent: NDArray[Any], house: NDArray[Any]) -> Rows:
    """The distinct (agent, house) pairs as rows in order of house, each with the value 1."""
    keys = distinct(agent.astype(np.int64) << 32 | house)
    start = starts(np.bincount(keys >> 32, minlength=agents))
    return Rows(start, (keys & 0xFFFFFFFF).astype(np.int32), np.ones(len(keys), np.int64))


def no_rows(agents: int) -> Rows:
    """Rows without entries."""
    return Rows(np.zeros(agents + 1, np.int64), np.empty(0, np.int32), np.empty(0, np.int64))


def among(rows: Rows, others: Rows) -> Flags:
    """For each entry of `rows`, whether `others` has the same agent and house."""
    return np.isin(rows.owners() << 32 | rows.house, others.owners() << 32 | others.house)
