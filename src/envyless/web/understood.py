"""An instance, shown so that its owner can see whether it is what the files meant."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from envyless.model.arrays import NOWHERE
from envyless.model.attendance import absences, shortages
from envyless.model.by_name import seat_in_words
from envyless.model.errors import listing, quote
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.notes import as_note
from envyless.report import words
from envyless.report.bundle_notices import shortage_in_words
from envyless.report.rules_view import rules_in_force
from envyless.report.view import Table, headline

_PEOPLE_SHOWN, _WISHES_SHOWN, _PLACES_SHOWN = 8, 5, 200
_RULES_SHOWN = 2_000  # of each kind


class Understood:
    def __init__(self, instance: Instance) -> None:
        self._market = market = market_of(instance)
        self.headline, self.rules = headline(instance), list(self._rules())
        self.notes = [as_note(note) for note in instance.notes if note not in self.rules]
        self.people_count, self.places_count = len(market.agents), len(market.runs)
        self.has_rounds = market.runs.has_rounds

    @property
    def shortage(self) -> str:
        """Sentences on the seats that are missing, if any are."""
        market = self._market
        if market.several is not None:
            return " ".join(shortage_in_words(market, short) for short in shortages(market))
        short = self.people_count - sum(market.capacity.tolist())
        if short <= 0:
            return ""
        return (
            f"There are fewer seats than people, so at least {words.people(short)} will get no "
            "place."
        )

    def _rules(self) -> Iterator[str]:
        """Also each pin and forbidden pair, which a report only counts."""
        market = self._market
        yield from rules_in_force(market, most=_RULES_SHOWN)
        for i in (market.pinned != NOWHERE).nonzero()[0][:_RULES_SHOWN]:
            place = market.houses[market.pinned[i]]
            yield f"{quote(market.agents[i])} is pinned to {quote(place)}."
        for seat in () if market.several is None else market.several.pins[:_RULES_SHOWN]:
            yield f"{quote(market.agents[seat.agent])} is pinned to {seat_in_words(market, seat)}."
        yield from islice(self._bans(), _RULES_SHOWN)

    def _bans(self) -> Iterator[str]:
        """Each absence, each house that is forbidden whenever it runs, and each other run."""
        market, runs, absent = self._market, self._market.runs, absences(self._market)
        for i in market.forbidden.lengths.nonzero()[0].tolist():
            person = quote(market.agents[i])
            for k in absent[i].nonzero()[0]:
                yield f"{person} gets no place in round {quote(runs.rounds[k])}."
            barred = market.forbidden.house[market.forbidden.span(i)].tolist()
            places, every = [], set(barred)
            for run in (run for run in barred if not (runs.during[run] & absent[i]).any()):
                house = runs.house[run]
                is_whole = every.issuperset(runs.by_house[house].tolist())
                places.append(quote(market.houses[house]) if is_whole else market.names.run(run))
            yield from (f"{person} must not get {place}." for place in dict.fromkeys(places))

    @property
    def people(self) -> Table:
        """The first few people, each with the places that they want most."""
        market, rows = self._market, []
        for i, name in enumerate(market.agents.all[:_PEOPLE_SHOWN]):
            wishes = self._wishes(i)
            if len(wishes) > _WISHES_SHOWN:
                wishes[_WISHES_SHOWN:] = [f"and {len(wishes) - _WISHES_SHOWN:,} more"]
            rows.append([str(name), ", ".join(wishes) or "(nothing)"])
            if market.several is not None:
                rows[-1].append(words.number(int(market.several.wanted[i])))
        columns = ["Person", "Wants, best first (value)"]
        if market.several is not None:
            columns.append("Places")
        return Table(columns, rows, texts=2)

    def _wishes(self, agent: int) -> list[str]:
        """A place has its rounds beside it only if its value differs between its runs."""
        market, runs, span = self._market, self._market.runs, self._market.stated.span(agent)
        values, listed = market.stated.value[span], market.stated.house[span]
        alike: dict[tuple[int, int], list[int]] = {}
        for k in (-values).argsort(kind="stable"):
            alike.setdefault((runs.house[listed[k]], values[k]), []).append(listed[k])
        wishes = []
        for (house, value), own in alike.items():
            name = str(market.houses[house])
            if len(own) < len(runs.by_house[house]):
                name += (
                    f" in round {listing(k for run in sorted(own) for k in runs.rounds_of(run))}"
                )
            wishes.append(f"{name}\u00a0({words.number(market.amount(value))})")
        return wishes

    @property
    def places(self) -> Table:
        """With rounds, there is a row for each run."""
        market, rows = self._market, []
        for run in runs_by_place(market)[:_PLACES_SHOWN]:
            place = [str(market.houses[market.runs.house[run]])]
            if self.has_rounds:
                place.append(rounds_cell(market, run))
            rows.append([*place, words.number(int(market.capacity[run]))])
        if self.has_rounds:
            return Table(("Place", "Round", "Seats"), rows, texts=2)
        return Table(("Place", "Seats"), rows)


def runs_by_place(market: Market) -> list[int]:
    """The runs in the order of their places, and then of time."""
    order: list[int] = np.argsort(market.runs.house, kind="stable").tolist()
    return order


def rounds_cell(market: Market, run: int) -> str:
    """The rounds of a run as a file of places has them: "1+2" for a long one."""
    return "+".join(map(str, market.runs.rounds_of(run)))
