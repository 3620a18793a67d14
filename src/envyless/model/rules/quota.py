"""Quotas: how many of some agents some houses hold. Four of the user's rules are quotas."""

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import Indices, Ints, Rows, occupancy_of
from envyless.model.errors import count, quote
from envyless.model.rules.base import ExactModel, FlowModel, Limits, Naming, Renumbering, Rule

NO_LIMIT = 2**50
"""The `most` of a quota that has none."""
MUST_OPEN = " must open"
"""Ends the name of the quota that a reader makes for a house that must open."""
SAME_TIME = "At the same time"
"""Starts the name of the quota that a reader makes for houses whose clock times overlap."""


@dataclass(frozen=True)
class Quota:
    """From `least` to `most` of these agents are in these houses, in all.

    None stands for all agents, all houses, or no upper limit. `least` holds always, so
    ``Quota(houses=["Attic"], least=1)`` makes the Attic open. Pinned agents count.

    With several places each it counts seats, over all runs of the houses. ``per="person"`` makes it
    hold for each of the agents by itself, and ``per="round"`` for each round by itself.

    ``count="open"`` counts the houses, or runs, that hold any of the agents, rather than people.
    """

    agents: Iterable[Any] | None = None
    houses: Iterable[Any] | None = None
    least: int = 0
    most: int | None = None
    _: KW_ONLY
    per: str | None = None
    count: str = "people"


class InEach(NamedTuple):
    """The houses of a `QuotaInEach`, with a limit and a part of a name for each."""

    houses: Sequence[Any]
    least: Ints
    most: Ints
    labels: tuple[str, ...]


class QuotaInEach(NamedTuple):
    """A quota for the same agents in each of many houses, as the reader gives it to `Instance`.

    It stands for one `Quota` in each house, which has the name "`who` in LABEL".
    """

    who: str
    agents: Iterable[Any] | None
    where: InEach


class InEachNaming(NamedTuple):
    """The parts of the names "`who` in LABEL"."""

    who: str
    labels: tuple[str, ...]


def in_all(agents: Indices | None, houses: Indices, least: int, most: int) -> Limits:
    return Limits(agents, houses, np.array([least]), np.array([most]))


@dataclass(frozen=True, eq=False)
class QuotaRule(Rule):
    """A quota by position. Its subclasses differ in their words alone."""

    name: Hashable
    limits: Limits
    who: str = ""
    labels: tuple[str, ...] = ()
    """For a `QuotaInEach`: its words for the agents, and for each of the houses."""

    def part(self, k: int) -> QuotaRule:
        """The rule that states limit k: for a `QuotaInEach`, the quota of one house."""
        if not self.labels:
            return self
        agents, houses, least, most = self.limits
        own = Limits(agents, houses[k : k + 1], least[k : k + 1], most[k : k + 1])
        return QuotaRule(name_of_part(self.who, self.labels[k]), own)

    def parts(self) -> Iterator[QuotaRule]:
        return map(self.part, range(self.number_of_parts))

    @property
    def number_of_parts(self) -> int:
        return len(self.labels) or 1

    def in_each_naming(self, names: Naming) -> InEachNaming | None:
        """The words for its agents and houses, if it is a `QuotaInEach` or one part of one.

        Instance JSON stores each part as a quota by itself, whose name ends with its house.
        """
        if self.labels:
            return InEachNaming(self.who, self.labels)
        houses = np.unique(names.runs.house[self.limits.houses])
        if len(houses) != 1:
            return None
        house = re.escape(str(names.houses[houses[0]]))
        # The reader numbers the quotas that would otherwise have the same name.
        found = re.fullmatch(rf"(.+) in ((?:place )?{house}(?: \([0-9]+\))?)", str(self.name))
        return InEachNaming(found[1], (found[2],)) if found else None

    def counts(self, house_of: Indices, occupancy: Ints) -> Ints:
        """What each of its limits applies to."""
        agents = self.limits.agents
        held = occupancy if agents is None else occupancy_of(house_of[agents], len(occupancy))
        return self._summed(held)

    def _summed(self, held: Ints) -> Ints:
        houses = self.limits.houses
        return held[houses] if self.limits.per_house else held[houses].sum(keepdims=True)

    def broken(self, house_of: Indices, occupancy: Ints) -> Ints:
        """Which of its limits do not hold."""
        return self._outside(self.counts(house_of, occupancy))

    def _outside(self, counts: Ints) -> Ints:
        return ((counts < self.limits.least) | (counts > self.limits.most)).nonzero()[0]

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        return not len(self.broken(house_of, occupancy))

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        agents, houses = self.limits.agents, self.limits.houses
        held = allocation.occupancy
        if agents is not None:
            held = np.bincount(allocation.runs_of(agents), minlength=allocation.runs)
        for k in self._outside(self._summed(held)).tolist():
            counted = houses[k : k + 1] if self.limits.per_house else houses
            inside, runs = allocation.within(agents, counted)
            found = "nobody"
            if len(inside):
                found = f"{names.people(np.unique(inside))} {verb} {names.places(np.unique(runs))}"
            yield self.part(k)._breach(names, k, len(inside), found)

    def _breach(self, names: Naming, k: int, number: int, found: str) -> str:
        if number:
            found = f"{number}: {found}"
        return f"{self.describe(names)[:-1]}, but it has {found}."

    @property
    def opens_house(self) -> bool:
        """Whether the user gave it as a house that must open, and not as a quota."""
        agents, houses, least, most = self.limits
        named = str(self.name).endswith(MUST_OPEN) and agents is None and len(houses) == 1
        return named and (least[0], most[0]) == (1, NO_LIMIT)

    def describe(self, names: Naming) -> str:
        agents, houses, least, most = self.limits
        if self.opens_house:
            return f"{names.place(houses[0])} must open."
        number = people_in_words(int(least[0]), int(most[0]))
        if agents is not None:
            who = names.people(agents) if len(agents) else "nobody"
            number = f"{amount_in_words(int(least[0]), int(most[0]))} of {who}"
        if not self.labels:
            where = "placed" if names.is_everywhere(houses) else f"in {names.places(houses)}"
        elif (least == least[0]).all() and (most == most[0]).all():
            where = "in each place"
        else:
            where = f"in {names.places(houses[:1])}, and has limits for the other places too"
        return f"The quota {quote(self.name)} wants {number} {where}{names.counting}."

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        agents, houses, least, most = self.limits
        pins = self.counts(new.pinned, occupancy_of(new.pinned, len(new.house)))
        least, most, houses = np.maximum(least - pins, 0), most - pins, new.house[houses]
        order = np.argsort(houses)
        if self.limits.per_house:
            least, most = least[order], most[order]
        left = Limits(None if agents is None else new.agents(agents), houses[order], least, most)
        yield IMPOSSIBLE if (most < least).any() else QuotaRule(self.name, left)

    def sort_key(self) -> tuple[Any, ...]:
        agents, houses, least, most = self.limits
        who = [] if agents is None else agents.tolist()
        return most.tolist(), houses.tolist(), least.tolist(), who

    def constrain(self, model: ExactModel) -> None:
        model.limit(self.limits)

    def carry(self, network: FlowModel) -> bool:
        return network.limit(self.limits)

    @property
    def needs_anybody(self) -> bool:
        return bool(self.limits.least.any())


def name_of_part(who: str, label: str) -> str:
    return f"{who} in {label}"


IMPOSSIBLE = QuotaRule(None, in_all(None, np.empty(0, np.int32), 1, 1))
"""What is left of a rule that the pins alone break."""


class GroupCap(QuotaRule):
    @property
    def houses(self) -> Indices:
        return self.limits.houses

    @property
    def cap(self) -> int:
        return int(self.limits.most[0])

    def describe(self, names: Naming) -> str:
        most = count(self.cap, "person", "people")
        return f"The group {quote(self.name)} takes at most {most}{names.counting}."

    def _breach(self, names: Naming, k: int, number: int, found: str) -> str:
        return f"The group {quote(self.name)} is capped at {self.cap}, but has {found}."


class Separation(QuotaRule):
    @property
    def members(self) -> Indices:
        assert self.limits.agents is not None
        return self.limits.agents

    def describe(self, names: Naming) -> str:
        return f"No two of {names.people(self.members)} share a place."

    def _breach(self, names: Naming, k: int, number: int, found: str) -> str:
        return f"A separation is broken: it has {found}."


class EvenSizes(QuotaRule):
    def describe(self, names: Naming) -> str:
        return "Each place holds its share of the people, by its seats, rounded down or up."

    def _breach(self, names: Naming, k: int, number: int, found: str) -> str:
        share = amount_in_words(int(self.limits.least[k]), int(self.limits.most[k]))
        return f"{names.place(k)} holds {number}, but even sizes need {share}."


def even_sizes(agents: int, capacity: Ints) -> EvenSizes:
    seats = sum(capacity.tolist())  # in Python's integers, since the products can be huge
    shares = [divmod(min(agents, seats) * own, seats or 1) for own in capacity.tolist()]
    least = np.array([share for share, _ in shares], np.int64)
    most = least + np.array([rest > 0 for _, rest in shares], bool)
    return EvenSizes(None, Limits(None, np.arange(len(capacity), dtype=np.int32), least, most))


def amount_in_words(least: int, most: int) -> str:
    """A range as a phrase.

    >>> amount_in_words(0, 3), amount_in_words(2, 3), amount_in_words(2, NO_LIMIT)
    ('at most 3', '2 to 3', 'at least 2')
    """
    if least == most:
        return f"exactly {least:,}"
    if most == NO_LIMIT:
        return f"at least {least:,}"
    return f"{least:,} to {most:,}" if least else f"at most {most:,}"


def people_in_words(least: int, most: int) -> str:
    shown = least if most == NO_LIMIT else most
    noun = "person" if shown == 1 else "people"
    return f"{amount_in_words(least, most)} {noun}"
