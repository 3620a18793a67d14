"""The changes to a current allocation, as a coordinator reads them."""

from collections import Counter
from collections.abc import Sequence

from envyless.formats.writers.tables import carried_cells, with_carried
from envyless.model.changes import Change, Direction, Kind
from envyless.model.errors import listing
from envyless.model.provenance import CarriedColumn
from envyless.report.view import NO_PLACE, Table
from envyless.report.words import people

_KINDS = {
    Kind.MOVED: "moves",
    Kind.CANCELLED: "place cancelled",
    Kind.BARRED: "place no longer allowed",
    Kind.PLACED: "gets a place",
    Kind.NEW: "new",
    Kind.GONE: "gone",
}
_DIRECTIONS = {Direction.UP: "up", Direction.DOWN: "down", Direction.LEVEL: "level", None: ""}


class ChangesView:
    def __init__(self, changes: list[Change], is_several: bool = False) -> None:
        self.changes, self._is_several = changes, is_several

    def summary(self, directions: bool = True) -> str:
        """How many of each kind, in sentences that name nobody."""
        number = Counter(change.kind for change in self.changes)
        sentences = [self._moves(directions)]
        if number[Kind.CANCELLED]:
            lost = people(number[Kind.CANCELLED], "had a place", "had places")
            houses = [change.before for change in self.changes if change.kind is Kind.CANCELLED]
            if self._is_several:
                houses = [str(place) for places in houses for place in places]
            verb = "was" if number[Kind.CANCELLED] == 1 else "were"
            sentences.append(f"{lost} that {verb} cancelled: {listing(dict.fromkeys(houses))}.")
        barred, placed = "their place", ("who had no place gets one", "who had no place get one")
        if self._is_several:
            barred, placed = "one of their places", ("gets more places", "get more places")
        for kind, one, many in (
            (Kind.BARRED, f"may no longer have {barred}", ""),
            (Kind.PLACED, *placed),
            (Kind.NEW, "is new", "are new"),
            (Kind.GONE, "has gone", "have gone"),
        ):
            if number[kind]:
                sentences.append(f"{people(number[kind], one, many)}.")
        return " ".join(sentences) if self.changes else "Nothing changes: nobody moves."

    def table(self, most: int | None = None, carried: Sequence[CarriedColumn] = ()) -> Table:
        rows = [
            (
                str(change.person),
                _KINDS[change.kind],
                "" if change.kind is Kind.NEW else _place(change.before),
                "" if change.kind is Kind.GONE else _place(change.after),
                _DIRECTIONS[change.direction],
                *carried_cells(carried, change.agent),
            )
            for change in self.changes[:most]
        ]
        headers = ("From", "To", "On their list")
        if self._is_several:
            headers = ("Gives up", "Gets", "In value")
        columns = with_carried(("Person", "Change", *headers), carried)
        return Table(columns, rows, len(columns), len(self.changes) - len(rows))

    def _moves(self, directions: bool) -> str:
        ways = Counter(c.direction for c in self.changes if c.kind is Kind.MOVED)
        if not ways:
            lapsed = any(c.kind in (Kind.CANCELLED, Kind.BARRED) for c in self.changes)
            return "Nobody moves who could stay." if lapsed else "Nobody moves."
        moving = people(ways.total(), "moves", "move")
        if not directions or None in ways:
            return f"{moving}."
        phrases = {
            Direction.UP: "up their list",
            Direction.DOWN: "down their list",
            Direction.LEVEL: "to a place that they like as much",
        }
        if self._is_several:
            amounts = {Direction.UP: "more", Direction.DOWN: "less", Direction.LEVEL: "as much"}
            phrases = {way: f"to places worth {amount} to them" for way, amount in amounts.items()}
        parts = [(ways[way], phrase) for way, phrase in phrases.items() if ways[way]]
        if len(parts) == 1:
            return f"{moving} {parts[0][1]}."
        return f"{moving}: {', '.join(f'{number:,} {phrase}' for number, phrase in parts)}."


def _place(house: object) -> str:
    return NO_PLACE if house is None else str(house)
