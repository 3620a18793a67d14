"""The error for rules that cannot all hold, with those rules as data."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from envyless.model.by_name import seat_in_words
from envyless.model.errors import InfeasibleError, quote
from envyless.model.market import Market
from envyless.model.runs import Seat


class ConflictingRule(NamedTuple):
    """One rule of a conflict."""

    keyword: str
    """Its kind, as in `kinds.KINDS`: "quotas", "together", "pinned" and so on."""
    sentence: str
    person: Any = None
    """The name of the agent, for "pinned", "forbidden" and "allow_worse"."""
    place: Any = None
    """The name of the house, for "pinned", "forbidden" and "minimums"."""


class ConflictError(InfeasibleError):
    """No allocation keeps all of `rules`. The message may count some instead of naming them."""

    def __init__(self, message: str, rules: Iterable[ConflictingRule] = ()) -> None:
        super().__init__(message)
        self.rules = tuple(rules)


def conflicting_pin(market: Market, agent: int) -> ConflictingRule:
    person, place = market.agents[agent], market.houses[market.pinned[agent]]
    return ConflictingRule("pinned", f"{quote(person)} is pinned to {quote(place)}.", person, place)


def conflicting_seat(market: Market, seat: Seat) -> ConflictingRule:
    """A pin of a market with several places each."""
    person, place = market.agents[seat.agent], market.houses[seat.house]
    sentence = f"{quote(person)} is pinned to {seat_in_words(market, seat)}."
    return ConflictingRule("pinned", sentence, person, place)


def conflicting_ban(market: Market, agent: int, run: int) -> ConflictingRule:
    person, place = market.agents[agent], market.houses[market.runs.house[run]]
    sentence = f"{quote(person)} may not have {market.names.run(run)}."
    return ConflictingRule("forbidden", sentence, person, place)


def conflicting_minimum(market: Market, run: int) -> ConflictingRule:
    sentence = f"{market.names.place(run)} is empty or holds at least {market.minimum[run]}."
    return ConflictingRule("minimums", sentence, place=market.houses[market.runs.house[run]])
