"""An allocation as the user writes it, with names, and the way back from seats to runs."""

from collections.abc import Iterable
from typing import Any

from envyless.model.allocation import Allocation
from envyless.model.errors import InputError, quote
from envyless.model.market import Market
from envyless.model.runs import ANY_ROUND, Seat


class RoundsUnknown(InputError):
    """An assignment names houses alone, and some of them have more runs than one."""


def assignment_by_name(market: Market, allocation: Allocation) -> dict[Any, Any]:
    """``{agent: house or None}``, or with several places each ``{agent: [house, ...]}``."""
    if market.several is None:
        houses = [*market.houses.all, None]  # NOWHERE is -1
        placed = map(houses.__getitem__, allocation.house_of.tolist())
        return dict(zip(market.agents.all, placed, strict=True))
    house = [market.houses[h] for h in market.runs.house]
    bundles = ([house[run] for run in bundle] for bundle in allocation.bundles)
    return dict(zip(market.agents.all, bundles, strict=True))


def timetable_by_name(market: Market, allocation: Allocation) -> dict[Any, dict[Any, Any]]:
    """``{agent: {round: house or None}}``. A long run is in each of its rounds."""
    runs = market.runs
    cells = [dict.fromkeys(runs.rounds_of(r), market.houses[h]) for r, h in enumerate(runs.house)]
    timetable = {}
    for person, bundle in zip(market.agents.all, allocation.bundles, strict=True):
        timetable[person] = dict.fromkeys(runs.rounds.all)
        for run in bundle:
            timetable[person] |= cells[run]
    return timetable


def allocation_of_seats(market: Market, seats: Iterable[Seat]) -> Allocation:
    """The allocation with exactly these seats. Each must stand for one run."""
    bundles: list[list[int]] = [[] for _ in market.agents.all]
    for seat in seats:
        runs = market.runs.at(seat.house, seat.round).tolist()
        where = f"assignment, person {quote(market.agents[seat.agent])}"
        if not runs:
            raise InputError(f"{where}: {no_such_run(market, seat)}. Correct it.")
        if len(runs) > 1:
            raise RoundsUnknown(
                f"{where}: {quote(market.houses[seat.house])} runs more than once. "
                "Give the timetable, as {person: {round: place}}."
            )
        bundles[seat.agent] += runs
    return Allocation.of_bundles(bundles, len(market.runs))


def seat_in_words(market: Market, seat: Seat) -> str:
    """The house of a seat, and its round if that is given."""
    place = quote(market.houses[seat.house])
    if seat.round == ANY_ROUND:
        return place
    return f"{place} in round {quote(market.runs.rounds[seat.round])}"


def no_such_run(market: Market, seat: Seat) -> str:
    place = quote(market.houses[seat.house])
    if seat.round == ANY_ROUND:
        return f"{place} runs in no round"
    return f"{place} does not run in round {quote(market.runs.rounds[seat.round])}"
