"""What all views are made of. Views hold plain text; whoever shows it escapes it."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from envyless.model.errors import count
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.report.words import people

NO_PLACE = "(no place)"


class Table(NamedTuple):
    """Text in rows. The first `texts` columns hold words, and the others numbers."""

    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    texts: int = 1
    left_out: int = 0
    """How many more rows the whole table has."""
    carried: int = 0
    """How many of the last columns are copied from the input, and so hold words too."""

    def holds_words(self, column: int) -> bool:
        return not self.texts <= column < len(self.columns) - self.carried


class Bar(NamedTuple):
    """A number of people, or of places. `listed` is False for what nobody asked for."""

    label: str
    people: int
    listed: bool


def today() -> str:
    return datetime.date.today().isoformat()


class Opening(NamedTuple):
    """What was read, and how."""

    headline: str
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def opening_of(instance: Instance) -> Opening:
    provenance = provenance_of(instance)
    return Opening(headline(instance), provenance.notes, provenance.warnings)


def headline(instance: Instance) -> str:
    """The size of an instance: "12 people, 7 places, 14 seats"."""
    market = market_of(instance)
    seats, places = sum(market.capacity.tolist()), count(len(instance.houses), "place")
    if market.runs.has_rounds:
        places += f", {count(len(market.runs.rounds), 'round')}"
    return f"{people(len(instance.agents))}, {places}, {count(seats, 'seat')}"
