"""The rules that only several places each have, or that mean something else there."""

from abc import abstractmethod
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, ClassVar

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import Indices, Ints, Rows
from envyless.model.errors import count, quote
from envyless.model.rules.base import BundleModel, ExactModel, Limits, Naming, Renumbering, Rule
from envyless.model.rules.holds import MoveLimit, NoWorse, describe_move_limit
from envyless.model.rules.quota import NO_LIMIT, EvenSizes, QuotaRule, amount_in_words
from envyless.model.runs import Runs, Seat


class BundleRule(Rule):
    """A rule of a market with several places each. The solvers for one place never meet it."""

    @abstractmethod
    def constrain_bundles(self, model: BundleModel) -> None: ...

    def constrain(self, model: ExactModel) -> None:
        raise AssertionError(_ONE_PLACE)

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        raise AssertionError(_ONE_PLACE)

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        raise AssertionError(_ONE_PLACE)

    def sort_key(self) -> tuple[Any, ...]:
        raise AssertionError(_ONE_PLACE)


_NAMED = 6  # as many holders as a sentence lists by name
_ONE_PLACE = "A rule about bundles has reached a method for one place each."


@dataclass(frozen=True, eq=False)
class ScopedQuota(BundleRule):
    """A quota that holds for each person, or for each round, by itself."""

    name: Hashable
    limits: Limits
    per: ClassVar[str]
    counts_as = QuotaRule
    labels, number_of_parts = (), 1

    def parts(self) -> Iterator[ScopedQuota]:
        """Unlike a `QuotaRule` that holds in each house, it is always one quota."""
        yield self

    def _wants(self, names: Naming) -> str:
        """Such as: at most 1 place among "Tennis" and "Judo"."""
        least, most = int(self.limits.least[0]), int(self.limits.most[0])
        noun = "seat" if (least if most == NO_LIMIT else most) == 1 else "seats"
        if names.is_everywhere(self.limits.houses):
            return f"{amount_in_words(least, most)} {noun}"
        return f"{amount_in_words(least, most)} {noun} in {names.places(self.limits.houses)}"

    def _is_broken_by(self, number: int) -> bool:
        return not self.limits.least[0] <= number <= self.limits.most[0]


class PersonQuota(ScopedQuota):
    per = "person"

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        agents, runs = self.limits.agents, self.limits.houses
        agent, run = allocation.within(agents, runs)
        counts = np.bincount(agent, minlength=allocation.agents).tolist()
        for i in range(allocation.agents) if agents is None else agents.tolist():
            if self._is_broken_by(counts[i]):
                found = f"is {verb} {names.places(run[agent == i])}" if counts[i] else "has none"
                yield f"{self.describe(names)[:-1]}, but {quote(names.agents[i])} {found}."

    def describe(self, names: Naming) -> str:
        agents = self.limits.agents
        who = "each person" if agents is None else f"each of {names.people(agents)}"
        return f"The quota {quote(self.name)} gives {who} {self._wants(names)}."

    def constrain_bundles(self, model: BundleModel) -> None:
        model.limit_each(self.limits)


@dataclass(frozen=True, eq=False)
class RoundQuota(ScopedQuota):
    runs: Runs
    per = "round"

    def _in_each_round(self) -> Iterator[Limits]:
        for runs in self.runs.by_round:
            yield self.limits._replace(houses=np.intersect1d(self.limits.houses, runs))

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        for name, limits in zip(self.runs.rounds.all, self._in_each_round(), strict=True):
            inside, _ = allocation.within(limits.agents, limits.houses)
            if self._is_broken_by(len(inside)):
                found = f"{len(inside)}: {names.people(inside)}" if len(inside) else "nobody"
                yield f"{self.describe(names)[:-1]}, but round {quote(name)} has {found}."

    def describe(self, names: Naming) -> str:
        agents = self.limits.agents
        who = "" if agents is None else f" by {names.people(agents)}"
        return f"The quota {quote(self.name)} wants {self._wants(names)} taken{who} in each round."

    def constrain_bundles(self, model: BundleModel) -> None:
        for limits in self._in_each_round():
            model.limit(limits)


@dataclass(frozen=True, eq=False)
class EvenShares(BundleRule):
    """Each round has a share such that every run holds that share of its seats, rounded."""

    rounds: tuple[Indices, ...]
    """For each round, its runs that have seats. Without rounds, all such runs as one."""
    capacity: Ints
    counts_as = EvenSizes

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        held, seats = allocation.occupancy.tolist(), self.capacity.tolist()
        for runs in filter(len, self.rounds):
            # A run that holds h of s seats allows the shares between (h - 1) / s and (h + 1) / s.
            above, full = max((Fraction(held[r] - 1, seats[r]), r) for r in runs.tolist())
            below, empty = min((Fraction(held[r] + 1, seats[r]), r) for r in runs.tolist())
            if above >= below:
                yield (
                    f"The sizes are not even: {names.run(full)} holds {held[full]} of "
                    f"{seats[full]}, but {names.run(empty)} only {held[empty]} of {seats[empty]}."
                )

    def describe(self, names: Naming) -> str:
        who = "In each round, every place" if names.runs.has_rounds else "Every place"
        return f"{who} fills the same share of its seats, rounded down or up."

    def constrain_bundles(self, model: BundleModel) -> None:
        for runs in self.rounds:
            model.fill_evenly(runs)


@dataclass(frozen=True, eq=False)
class NoWorseBundle(BundleRule):
    """Agent ``holders[k]`` ends with a bundle whose value is at least ``values[k]``.

    Its load in runs that it lists or holds is at least ``held_loads[k]``, so it gives up a seat
    only for one that it listed.
    """

    holders: Indices
    values: Ints
    held_loads: Ints
    load: Ints
    """Per run."""
    held_pairs: Rows
    has_lapsed_holds: bool = False
    """Whether somebody has lost a seat because it is cancelled or forbidden to them."""
    counts_as = NoWorse

    def select_holders(self, indices: list[int]) -> NoWorseBundle:
        """Return the rule for ``holders[indices]`` alone."""
        holders, values = self.holders[indices], self.values[indices]
        return replace(self, holders=holders, values=values, held_loads=self.held_loads[indices])

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        value, load = allocation.entries_in(values), self.load[allocation.rows.house]
        is_retained = (value > 0) | (allocation.entries_in(self.held_pairs) > 0)
        has_less_value = allocation.per_agent(value * load)[self.holders] < self.values
        has_less_load = allocation.per_agent(is_retained * load)[self.holders] < self.held_loads
        for k in (has_less_value | has_less_load).nonzero()[0].tolist():
            has = "has no place"
            if bundle := allocation.bundles[self.holders[k]]:
                has = "loses a place without getting one from their list for it"
                if has_less_value[k]:
                    has = f"is {verb} {names.places(np.array(bundle))}, which is worth less to them"
            person = quote(names.agents[self.holders[k]])
            yield f"{person} may not end up worse off than before, but {has}."

    def describe(self, names: Naming) -> str:
        if 0 < len(self.holders) <= _NAMED and not self.has_lapsed_holds:
            return f"The change leaves {names.people(self.holders)} no worse off."
        return self.describe_unnamed(names)

    def describe_unnamed(self, names: Naming) -> str:
        sentence = (
            "Everybody ends with places that are together worth as much to them as those that "
            "they have and can keep"
        )
        if self.held_loads.any():
            sentence += ", and gives up a place only for one from their list"
        return f"{sentence}."

    def constrain_bundles(self, model: BundleModel) -> None:
        has_value = self.values > 0
        model.guarantee(self.holders[has_value], self.values[has_value])
        if self.held_loads.any():
            model.retain(self.holders, self.held_loads)


@dataclass(frozen=True, eq=False)
class MoverLimit(BundleRule):
    """At most `most` agents lose any of the `held` seats."""

    held: tuple[Seat, ...]
    runs: Runs
    most: int
    others_lapsed: bool
    counts_as = MoveLimit

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        movers = sorted({seat.agent for seat in self.held if not allocation.has(seat, self.runs)})
        if len(movers) > self.most:
            moving = count(len(movers), "does", "do")
            yield f"{self.describe(names)[:-1]}, but {moving}: {names.people(np.array(movers))}."

    def describe(self, names: Naming) -> str:
        return describe_move_limit(self.most, self.others_lapsed)

    def constrain_bundles(self, model: BundleModel) -> None:
        model.limit_movers(self.most)
