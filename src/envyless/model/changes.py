"""What differs between the current allocation and a new one. Every output shows these records."""

from collections.abc import Iterator
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from envyless.model.allocation import Allocation, Seating
from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.model.bundle_changes import (
    Place,
    Places,
    places_of_runs,
    places_of_seats,
    seat_changes,
)
from envyless.model.bundle_envy import bundle_values
from envyless.model.current import measure_holds
from envyless.model.market import Market


class Kind(Enum):
    """In the order of the outputs. The value is the member of the result's JSON."""

    MOVED = "moves"
    """A holder ends in another house, or in none. Only these count towards `max_moves`."""
    CANCELLED = "cancelled"
    """The agent's house has no seats any more."""
    BARRED = "barred"
    """The agent may no longer have its house."""
    PLACED = "placed"
    """The agent had no house, and has one now. With several places each: it has more."""
    NEW = "new"
    GONE = "gone"


class Direction(Enum):
    UP = "up"
    DOWN = "down"
    LEVEL = "level"


class Change(NamedTuple):
    """`person`, `before` and `after` are names; a house of None is none.

    With several places each, `before` and `after` are the `Places` that are given up and gained.
    An agent who loses seats for several causes has a change for each.
    """

    kind: Kind
    agent: int | None
    """The position; None for somebody who has gone."""
    person: Any
    before: Any
    after: Any
    direction: Direction | None = None
    """On the agent's own list; None if it is new or gone, or no longer lists a lapsed house."""


def changes(market: Market, seating: Seating) -> list[Change] | None:
    """By kind, then in input order. None if the market has no current allocation."""
    if not market.is_change:
        return None
    allocation, order = market.allocation(seating), list(Kind)
    if market.several is None:
        found = _of_houses(market, allocation.house_of)
    else:
        found = list(_of_bundles(market, allocation))
    return sorted(found, key=lambda change: order.index(change.kind))


def _of_bundles(market: Market, allocation: Allocation) -> Iterator[Change]:
    assert market.several is not None
    held_value, held_load = measure_holds(market)
    gain = bundle_values(market.values, market.several, allocation) - held_value
    if market.protects_unlisted_holds:  # an unlisted run is worse than a held one
        is_retained = allocation.entries_in(market.listed_or_held) > 0
        load = allocation.per_agent(is_retained * market.runs.load[allocation.rows.house])
        gain = np.where((gain == 0) & (load < held_load), -1, gain)
    new = set(market.newcomers)
    for i, left, cancelled, barred, gained in seat_changes(market, allocation):
        person, after = market.agents[i], places_of_runs(market, gained)
        way = None if cancelled or barred else _DIRECTIONS[int(np.sign(gain[i]))]
        for kind, lost in ((Kind.MOVED, left), (Kind.CANCELLED, cancelled), (Kind.BARRED, barred)):
            if lost:
                yield Change(kind, i, person, places_of_seats(market, lost), after, way)
        if i in new:
            yield Change(Kind.NEW, i, person, Places(), after)
        elif gained and not (left or cancelled or barred):
            yield Change(Kind.PLACED, i, person, Places(), after, way)
    for person, had in market.gone:
        houses = had if isinstance(had, tuple) else (had,)
        before = Places(Place(house) for house in houses if house is not None)
        yield Change(Kind.GONE, None, person, before, Places())


def _of_houses(market: Market, house_of: Indices) -> list[Change]:
    assert market.current is not None
    assert market.held is not None
    current, houses = market.current, [*market.houses.all, None]  # NOWHERE is -1
    then, now = _standing(market, current), _standing(market, house_of)
    new, found = set(market.newcomers), []
    for i in sorted(new.union((current != house_of).nonzero()[0].tolist())):
        if i in new:
            kind = Kind.NEW
        elif current[i] == NOWHERE:
            kind = Kind.PLACED
        elif market.held[i] != NOWHERE:
            kind = Kind.MOVED
        else:
            kind = Kind.BARRED if market.capacity[current[i]] else Kind.CANCELLED
        way = None
        if kind in (Kind.MOVED, Kind.PLACED) or then[i] > 0:
            way = _DIRECTIONS[int(np.sign(now[i] - then[i]))]
        found.append(
            Change(kind, i, market.agents[i], houses[current[i]], houses[house_of[i]], way)
        )
    return found + [Change(Kind.GONE, None, person, house, None) for person, house in market.gone]


_DIRECTIONS = {1: Direction.UP, 0: Direction.LEVEL, -1: Direction.DOWN}


def _standing(market: Market, house_of: Indices) -> Ints:
    """Each agent's stated value. Below 0 come an unlisted house that it must move to, then none."""
    value = values_held(market.stated, house_of)
    if market.protects_unlisted_holds:
        value = np.where((value == 0) & (house_of != market.current), -1, value)
    return np.where(house_of == NOWHERE, -2, value)
