"""Who goes first, and what the houses think of the agents. Neither rules an allocation out."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Ints, Rows
from envyless.model.names import Names

LOTTERY = "lottery"


@dataclass(frozen=True, eq=False)
class Priority:
    """Classes of agents, numbered from 0 for the first. No class is empty."""

    stated: Ints | None
    """Each agent's class, or None if a lottery gives everybody a class of their own."""

    @property
    def is_lottery(self) -> bool:
        return self.stated is None

    def class_of(self, agents: Names, seed: int | None) -> Ints:
        """Each agent's class. Only a lottery needs the seed."""
        if self.stated is not None:
            return self.stated
        assert seed is not None, "the classes of a lottery depend on the seed"
        return np.argsort(lottery_order(agents, seed))


class Opinions(NamedTuple):
    """The positive scores that houses give to agents, in whole multiples of `unit`."""

    by_house: Rows
    """A row for each agent, in the order of the houses."""
    by_run: Rows
    """A row for each agent, with each score once for every run of its house."""
    unit: Fraction


def lottery_order(agents: Names, seed: int) -> Ints:
    """The agents' positions, sorted by the SHA-256 digest of the text "SEED:NAME".

    Nothing else has a say, so the order of two agents does not even depend on who else takes part.
    """

    def ticket(agent: int) -> bytes:
        return hashlib.sha256(f"{seed}:{agents[agent]}".encode(errors="backslashreplace")).digest()

    return np.array(sorted(agents.canonical.tolist(), key=ticket), np.int64)
