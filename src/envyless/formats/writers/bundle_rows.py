"""Several places each as a table: a row per person, and a column per round or per place."""

from collections.abc import Iterator, Sequence
from typing import Any

from envyless.formats.writers.tables import carried_cells, with_carried
from envyless.model.market import Market
from envyless.model.provenance import CarriedColumn
from envyless.model.scorecard import Scorecard

UNLISTED = "unlisted"


def place_headers(market: Market) -> list[str]:
    """The headers of the columns with places: "round Monday", or without rounds "place 1"."""
    assert market.several is not None
    if not market.runs.has_rounds:
        return [f"place {k}" for k in range(1, int(market.several.wanted.max(initial=1)) + 1)]
    names = list(map(str, market.runs.rounds.all))
    short = [name if name.lower().startswith("round") else f"round {name}" for name in names]
    if len({header.lower() for header in short}) < len(short):
        return [f"round {name}" for name in names]
    return short


def seats_by_column(score: Scorecard) -> Iterator[list[int | None]]:
    """For each agent, the position in the allocation's pairs of what each column shows.

    A long run is in each of its rounds. Without rounds, the best choice comes first.
    """
    runs, rows = score.market.runs, score.allocation.rows
    width, choice = len(place_headers(score.market)), score.seat_choice.tolist()
    rounds = [during.nonzero()[0].tolist() for during in runs.during]
    start, run = rows.start.tolist(), rows.house.tolist()
    for agent in range(score.allocation.agents):
        seats = range(start[agent], start[agent + 1])
        cells: list[int | None] = [None] * width
        if runs.has_rounds:
            for seat in seats:
                for column in rounds[run[seat]]:
                    cells[column] = seat
        else:
            best_first = sorted(seats, key=lambda seat: (not choice[seat], choice[seat]))
            cells[: len(seats)] = best_first[:width]
        yield cells


def place_names(score: Scorecard) -> list[str]:
    """The name of the house of each of the allocation's pairs."""
    houses = list(map(str, score.market.houses.all))
    return [houses[house] for house in score.market.runs.house[score.allocation.rows.house]]


def bundle_rows(score: Scorecard, carried: Sequence[CarriedColumn]) -> Iterator[list[Any]]:
    """A header, then a row per person."""
    market, names, choice = score.market, place_names(score), score.seat_choice.tolist()
    yield with_carried(["person", *place_headers(market), "choices", "value", "envy"], carried)
    value, envy = (column.tolist() for column in score.outcome)
    for i, seats in enumerate(seats_by_column(score)):
        taken = [seat for seat in dict.fromkeys(seats) if seat is not None]
        yield [
            str(market.agents[i]),
            *("" if seat is None else names[seat] for seat in seats),
            ", ".join(str(choice[seat] or UNLISTED) for seat in taken),
            market.amount(value[i]),
            market.amount(envy[i]),
            *carried_cells(carried, i),
        ]
