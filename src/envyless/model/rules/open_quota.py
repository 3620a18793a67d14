"""A quota on how many places are open: ``Quota(count="open")``."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import Indices, Ints, Rows
from envyless.model.errors import quote
from envyless.model.rules.base import ExactModel, Limits, Naming, Renumbering, Rule
from envyless.model.rules.quota import IMPOSSIBLE, NO_LIMIT, QuotaRule, amount_in_words
from envyless.model.runs import Runs


@dataclass(frozen=True, eq=False)
class OpenQuota(Rule):
    """From `least` to `most` of the runs of `limits` hold any of its agents."""

    name: Hashable
    limits: Limits
    """It has one `least` and one `most`, for all its runs together."""
    in_rounds_of: Runs | None = None
    """The market's runs, if the quota holds for each round by itself."""
    counts_as = QuotaRule
    counts = "open"
    labels, number_of_parts, opens_house = (), 1, False

    @property
    def per(self) -> str | None:
        return None if self.in_rounds_of is None else "round"

    def parts(self) -> Iterator[OpenQuota]:
        """Unlike a `QuotaRule` that holds in each house, it is always one quota."""
        yield self

    def _scopes(self) -> list[Limits]:
        """Its limits, or else those of each round."""
        if self.in_rounds_of is None:
            return [self.limits]
        inside = (np.intersect1d(self.limits.houses, runs) for runs in self.in_rounds_of.by_round)
        return [self.limits._replace(houses=runs) for runs in inside]

    def _allows(self, number: int) -> bool:
        return bool(self.limits.least[0] <= number <= self.limits.most[0])

    def open_houses(self, house_of: Indices) -> Indices:
        """With one place each, those of its houses that hold any of its agents."""
        agents = self.limits.agents
        return np.intersect1d(self.limits.houses, house_of if agents is None else house_of[agents])

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        return self._allows(len(self.open_houses(house_of)))

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        for k, limits in enumerate(self._scopes()):
            opened = np.unique(allocation.within(limits.agents, limits.houses)[1])
            if not self._allows(len(opened)):
                scope = "it" if self.per is None else f"round {quote(names.runs.rounds[k])}"
                found = f"{len(opened)}: {names.places(opened)}" if len(opened) else "none"
                yield f"{self.describe(names)[:-1]}, but {scope} has {found}."

    def describe(self, names: Naming) -> str:
        agents, runs = self.limits.agents, self.limits.houses
        least, most = int(self.limits.least[0]), int(self.limits.most[0])
        noun = "run" if names.runs.has_rounds and self.per is None else "place"
        if (least if most == NO_LIMIT else most) != 1:
            noun += "s"
        words = [f"The quota {quote(self.name)} wants {amount_in_words(least, most)}"]
        words.append(f"open {noun}" if agents is None else f"{noun} with {_any_of(agents, names)}")
        if not names.is_everywhere(runs):
            words.append(f"among {names.places(runs)}")
        if self.per is not None:
            words.append("in each round")
        return f"{' '.join(words)}."

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        agents, houses, least, most = self.limits
        pinned = self.open_houses(new.pinned)
        least, most = np.maximum(least - len(pinned), 0), most - len(pinned)
        houses = np.sort(new.house[np.setdiff1d(houses, pinned)])
        left = None if agents is None else new.agents(agents)
        if left is not None and len(left) == np.count_nonzero(new.agent >= 0):
            left = None
        possible = len(houses) if left is None else min(len(houses), len(left))
        if most[0] < 0 or least[0] > possible:
            yield IMPOSSIBLE
        elif least[0] or most[0] < possible:
            yield OpenQuota(self.name, Limits(left, houses, least, np.minimum(most, possible)))

    def sort_key(self) -> tuple[Any, ...]:
        return QuotaRule(None, self.limits).sort_key()

    def constrain(self, model: ExactModel) -> None:
        for limits in self._scopes():
            model.limit_open(limits)

    @property
    def needs_anybody(self) -> bool:
        return bool(self.limits.least.any())


def _any_of(agents: Indices, names: Naming) -> str:
    return f"any of {names.people(agents)}" if len(agents) > 1 else names.people(agents)
