"""The rules of a market as the constraints that they state, each with its rule.

A rule states its constraints once, in `Rule.constrain`. The exact model turns them into rows, and
the analyses read them here, so a new kind of rule is explained without further code.
"""

from typing import NamedTuple

from envyless.model.arrays import Indices, Ints
from envyless.model.market import Market
from envyless.model.rules.base import Limits, Rule
from envyless.model.runs import Seat


class Limited(NamedTuple):
    rule: Rule
    limits: Limits


class Tied(NamedTuple):
    """The agents share one house, or have none."""

    rule: Rule
    agents: Indices


class Guaranteed(NamedTuple):
    """Agent ``agents[k]`` is placed in a house that is worth at least ``values[k]`` to it."""

    rule: Rule
    agents: Indices
    values: Ints


class Confined(NamedTuple):
    """Agent ``agents[k]`` is in no house of value 0 other than ``houses[k]``."""

    rule: Rule
    agents: Indices
    houses: Indices


class Retained(NamedTuple):
    """Agent ``agents[k]`` has a load of at least ``loads[k]`` in runs that it lists or holds."""

    rule: Rule
    agents: Indices
    loads: Ints


class Kept(NamedTuple):
    """At least `least` of the pairs ``(agents[k], houses[k])`` are assigned."""

    rule: Rule
    agents: Indices
    houses: Indices
    least: int


class Evened(NamedTuple):
    """A share exists such that each of these runs holds it of its seats, rounded down or up.

    In linear terms, for all runs a and b among them, with `held` agents and `seats`:
    ``seats[b] * (held[a] - 1) < seats[a] * (held[b] + 1)``.
    """

    rule: Rule
    runs: Indices


class Claimed(NamedTuple):
    """A pinned or held seat. The agent has it if it is in one of these runs of one house."""

    agent: int
    runs: Indices


class Constraints:
    """A `BundleModel` that only records, in the order of the market's rules.

    With several places each, "houses" are runs, a team shares its whole bundle, and a guarantee is
    about the bundle's value alone. Only such a market has the lists from `limited_each` on.
    """

    def __init__(self, market: Market) -> None:
        self.limited: list[Limited] = []
        self.opened: list[Limited] = []
        """From `least` to `most` of the houses of each, in all, hold any of its agents."""
        self.tied: list[Tied] = []
        self.guaranteed: list[Guaranteed] = []
        self.confined: list[Confined] = []
        self.kept: list[Kept] = []
        self.limited_each: list[Limited] = []
        self.retained: list[Retained] = []
        self.evened: list[Evened] = []
        self.pinned: list[Claimed] = []
        self.held: list[Claimed] = []
        self.most_movers: int | None = None
        """How many agents may lose any of their `held` seats."""
        if market.several is not None:
            self.pinned = _claimed(market, market.several.pins)
            self.held = _claimed(market, market.several.held or ())
        for rule in market.rules:
            self._rule = rule
            rule.constrain_bundles(self)

    def limit_each(self, limits: Limits) -> None:
        self.limited_each.append(Limited(self._rule, limits))

    def fill_evenly(self, runs: Indices) -> None:
        self.evened.append(Evened(self._rule, runs))

    def limit_movers(self, most: int) -> None:
        self.most_movers = most

    def limit(self, limits: Limits) -> None:
        self.limited.append(Limited(self._rule, limits))

    def limit_open(self, limits: Limits) -> None:
        self.opened.append(Limited(self._rule, limits))

    def tie(self, agents: Indices) -> None:
        self.tied.append(Tied(self._rule, agents))

    def guarantee(self, agents: Indices, values: Ints) -> None:
        self.guaranteed.append(Guaranteed(self._rule, agents, values))

    def confine(self, agents: Indices, houses: Indices) -> None:
        self.confined.append(Confined(self._rule, agents, houses))

    def retain(self, agents: Indices, loads: Ints) -> None:
        self.retained.append(Retained(self._rule, agents, loads))

    def keep(self, agents: Indices, houses: Indices, least: int) -> None:
        self.kept.append(Kept(self._rule, agents, houses, least))


def _claimed(market: Market, seats: tuple[Seat, ...]) -> list[Claimed]:
    return [Claimed(seat.agent, market.runs.at(seat.house, seat.round)) for seat in seats]
