"""What several solves of one market with one seed have in common, such as those of `compare`."""

from typing import NamedTuple

from envyless.model.arrays import Indices
lazy from envyless.solver.core.answer import BestEfficiency
lazy from envyless.solver.core.problem import Problem


class Searched(NamedTuple):
    """The outcome of a search for the best efficiency, and the time that it was given."""

    best: "BestEfficiency"  # noqa: UP037 (unquoted, the class would resolve the lazy import)
    seconds: float


class SharedWork:
    """Each solve that is given this reads it and adds to it."""

    def __init__(self) -> None:
        self.problem: Problem | None = None
        self.searched: dict[str, Searched] = {}
        """By the name of the efficiency."""
        self._found: dict[bytes, Indices] = {}
        self._any_was_cut = False

    def record(self, house_of: Indices, proved: bool) -> None:
        """Keep the allocation of `problem` that a solve has ended with."""
        self._found[house_of.tobytes()] = house_of
        self._any_was_cut |= not proved

    @property
    def starts(self) -> list[Indices]:
        """The allocations that the next solve may start from.

        There are none while every solve is proved, so that each draws what it would draw alone.
        """
        return list(self._found.values()) if self._any_was_cut else []
