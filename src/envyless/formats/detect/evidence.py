"""Candidates, the clues for and against them, and the rule by which one is taken.

Every open point about a table is settled in the same way. Each candidate collects clues, whose
weights add up. The best is taken if it is clearly ahead. Otherwise the user is asked.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from envyless.formats.errors import ReadError, Reading

HINT = 1
"""Too weak to decide anything alone. It orders the answers to a question."""
SIGN = 2
"""Enough, if nothing speaks for another candidate."""
STRONG = 4
"""Seldom true by chance."""
PROOF = 10
"""The file says so in words, or the other candidates make no sense. It outweighs two STRONG."""
CLEAR_LEAD = SIGN


class Clue(NamedTuple):
    """`reason` is a clause for the notes. A negative `weight` speaks against the candidate."""

    weight: int
    reason: str


@dataclass(eq=False)
class Candidate[T]:
    """One way to settle a point. `answers` are what a question offers for it."""

    value: T
    answers: list[Reading] = field(default_factory=list)
    clues: list[Clue] = field(default_factory=list)

    def clue(self, weight: int, reason: str, holds: object = True) -> Self:
        """Add a clue, if it `holds`."""
        if holds:
            self.clues.append(Clue(weight, reason))
        return self

    @property
    def score(self) -> int:
        return sum(clue.weight for clue in self.clues)

    @property
    def why(self) -> str:
        """The strongest reason for it, or "" if it won only because the others are worse."""
        reasons = (clue for clue in self.clues if clue.weight > 0)
        return max(reasons, key=lambda clue: clue.weight, default=Clue(0, "")).reason


def leaders[T](candidates: Sequence[Candidate[T]]) -> list[Candidate[T]]:
    """The best candidate, and those that it is not clearly ahead of. Ties keep their order."""
    ranked = sorted(candidates, key=lambda candidate: -candidate.score)
    return [rival for rival in ranked if ranked[0].score - rival.score < CLEAR_LEAD]


def decide[T](
    candidates: Sequence[Candidate[T]], ask: Callable[[list[Reading]], ReadError]
) -> Candidate[T]:
    """The candidate that is clearly ahead. If none is, the question that `ask` makes is raised."""
    best, *rivals = close = leaders(candidates)
    if rivals:
        raise ask([answer for candidate in close for answer in candidate.answers])
    return best


def because(sentence: str, why: str) -> str:
    """A note, with its reason if there is one."""
    return f"{sentence}, because {why}." if why else f"{sentence}."
