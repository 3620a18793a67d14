"""What a rule is: one object that tests, words and models one restriction on allocations."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, NamedTuple, Protocol, SupportsIndex

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import Flags, Indices, Ints, Rows
from envyless.model.errors import listing, quote
from envyless.model.names import Names
from envyless.model.runs import Runs


class Naming(NamedTuple):
    """Agents and runs by position, as a sentence names them."""

    agents: Names
    houses: Names
    runs: Runs
    is_several: bool

    @property
    def counting(self) -> str:
        """What follows a limit on people, since with several places each it counts seats."""
        return " (a person counts for each place)" if self.is_several else ""

    def people(self, chosen: Flags | Indices | Ints) -> str:
        names = [self.agents[i] for i in (chosen.nonzero()[0] if chosen.dtype == bool else chosen)]
        if not names:
            return "nobody"
        return _with_noun(names, "person", "people")

    def run(self, run: SupportsIndex) -> str:
        """A run within a sentence: its house, and its rounds if there are any."""
        name, rounds = self.houses[self.runs.house[run]], self.runs.rounds_of(run.__index__())
        if not rounds:
            return quote(name)
        return f"{quote(name)} in {'round' if len(rounds) == 1 else 'rounds'} {listing(rounds)}"

    def place(self, run: SupportsIndex) -> str:
        """A run at the start of a sentence, where a bare number would not read as a name."""
        is_text = isinstance(self.houses[self.runs.house[run]], str)
        return self.run(run) if is_text else f"Place {self.run(run)}"

    def is_everywhere(self, runs: Indices) -> bool:
        """Whether these are all runs, of more houses than one."""
        return len(runs) == len(self.runs) and len(self.houses) > 1

    def places(self, runs: Indices | Ints) -> str:
        """The houses of some runs, each once."""
        names = [self.houses[h] for h in dict.fromkeys(self.runs.house[runs].tolist())]
        if not names:
            return "no place"
        return _with_noun(names, "place", "places")


def _with_noun(names: list[object], one: str, many: str) -> str:
    """Names as a phrase. Bare numbers would not read as names, so they get a noun in front."""
    if isinstance(names[0], str):
        return listing(names)
    return f"{one if len(names) == 1 else many} {listing(names)}"


class Renumbering(NamedTuple):
    """From input positions to the solver's, in which the pinned agents are gone."""

    agent: Indices
    """Per agent: its new number, or -1 if it is pinned."""
    house: Indices
    pinned: Indices
    """Per agent: its pinned house by input position, or NOWHERE."""

    def agents(self, positions: Indices) -> Indices:
        """The new numbers of the agents at `positions` who are not pinned, in order."""
        numbers = self.agent[positions]
        return np.sort(numbers[numbers >= 0])


class Limits(NamedTuple):
    """From `least` to `most` seats in these houses are taken by these agents.

    With several places each, `houses` holds runs.
    """

    agents: Indices | None
    """In order; None for all."""
    houses: Indices
    least: Ints
    most: Ints
    """One number for all the houses together, or one for each house."""

    @property
    def per_house(self) -> bool:
        return len(self.most) == len(self.houses)


class ExactModel(Protocol):
    """The constraints in which a rule is stated, for the integer programme and for `explain`."""

    def limit(self, limits: Limits) -> None: ...

    def limit_open(self, limits: Limits) -> None:
        """From `least` to `most` of the houses, in all, hold any of the agents."""

    def guarantee(self, agents: Indices, values: Ints) -> None:
        """Agent ``agents[k]`` is placed in a house that is worth at least ``values[k]`` to it."""

    def confine(self, agents: Indices, houses: Indices) -> None:
        """Agent ``agents[k]`` is in no house of value 0 other than ``houses[k]``."""

    def tie(self, agents: Indices) -> None:
        """These agents share one house, or have none."""

    def keep(self, agents: Indices, houses: Indices, least: int) -> None:
        """At least `least` of the pairs ``(agents[k], houses[k])`` are assigned."""


class BundleModel(ExactModel, Protocol):
    """The constraints of several places each, where a guarantee is about the bundle's value."""

    def limit_each(self, limits: Limits) -> None:
        """Each of the agents by itself has from `least` to `most` seats in these runs."""

    def fill_evenly(self, runs: Indices) -> None:
        """Some share exists such that each run holds it of its seats, rounded down or up."""

    def retain(self, agents: Indices, loads: Ints) -> None:
        """Agent ``agents[k]`` has at least the load ``loads[k]`` in listed or held runs."""

    def limit_movers(self, most: int) -> None:
        """At most this many agents lose a seat that they hold."""


class FlowModel(Protocol):
    """The flow network, as a rule sees it. Each method says whether it could do as asked."""

    def limit(self, limits: Limits) -> bool: ...

    def guarantee(self, agents: Indices, values: Ints) -> bool: ...

    def confine(self, agents: Indices, houses: Indices) -> bool: ...


class Rule(ABC):
    """`obeyed`, `renumbered` and `carry` serve the solvers for one place each, on their arrays."""

    counts_as: ClassVar[type[Rule] | None] = None
    """Its `family`, if that is not its own class."""

    blocks_upgrades = True
    """Whether it can keep an agent from a free seat that the agent prefers to its own.

    If not, no search is run for its sake, so the flow must `carry` it.
    """

    @property
    def family(self) -> type[Rule]:
        """The class under which `Market.rules_of` and the table of kinds have it."""
        return self.counts_as or type(self)

    @abstractmethod
    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool: ...

    @abstractmethod
    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        """A sentence for each breach. `verb` is "placed in" or "pinned to"."""

    @abstractmethod
    def describe(self, names: Naming) -> str:
        """The rule in a sentence."""

    def describe_unnamed(self, names: Naming) -> str:
        """The rule in a sentence that names nobody, for a kind that an instance has once."""
        return self.describe(names)

    @abstractmethod
    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        """What is left of the rule for the agents who are not pinned."""

    @abstractmethod
    def sort_key(self) -> tuple[Any, ...]:
        """Orders the rules of one kind, whatever their names and their order in the input."""

    @abstractmethod
    def constrain(self, model: ExactModel) -> None:
        """Add the rule to the exact model."""

    def constrain_bundles(self, model: BundleModel) -> None:
        """Add the rule to a model of several places each."""
        self.constrain(model)

    def carry(self, network: FlowModel) -> bool:
        """Add the rule to the flow network, if that can carry it."""
        return False

    @property
    def needs_anybody(self) -> bool:
        """Whether keeping it can take agents in houses that they did not list."""
        return False
