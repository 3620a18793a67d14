"""With several places each: the seats that each agent gives up, and those that it gets."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from envyless.model.allocation import Allocation
from envyless.model.market import Market
from envyless.model.runs import ANY_ROUND, Seat


class Place(NamedTuple):
    """A house by name, with the names of its rounds if they are known."""

    house: Any
    rounds: tuple[Any, ...] = ()

    def __str__(self) -> str:
        if not self.rounds:
            return str(self.house)
        return f"{self.house} ({', '.join(map(str, self.rounds))})"


class Places(tuple[Place, ...]):
    def __str__(self) -> str:
        return ", ".join(map(str, self))


class SeatChanges(NamedTuple):
    agent: int
    left: list[Seat]
    """The seats that it could have kept."""
    cancelled: list[Seat]
    barred: list[Seat]
    gained: list[int]
    """Runs."""

    @property
    def lost(self) -> list[Seat]:
        return [*self.left, *self.cancelled, *self.barred]


def seat_changes(market: Market, allocation: Allocation) -> Iterator[SeatChanges]:
    """For every agent in order, whether or not anything changes."""
    several, runs = market.several, market.runs
    assert several is not None
    held, before = set(several.held or ()), defaultdict(list)
    for seat in several.current or ():
        before[seat.agent].append(seat)
    for agent, bundle in enumerate(allocation.bundles):
        found = SeatChanges(agent, [], [], [], list(bundle))
        for seat in before[agent]:
            own = runs.at(seat.house, seat.round)
            if kept := set(own.tolist()).intersection(bundle):
                found.gained[:] = [run for run in found.gained if run not in kept]
            elif seat in held:
                found.left.append(seat)
            elif market.capacity[own].any():
                found.barred.append(seat)
            else:
                found.cancelled.append(seat)
        yield found


def places_of_runs(market: Market, runs: Iterable[int]) -> Places:
    houses = market.runs.house
    return Places(Place(market.houses[houses[r]], tuple(market.runs.rounds_of(r))) for r in runs)


def places_of_seats(market: Market, seats: Iterable[Seat]) -> Places:
    places: list[Place] = []
    for seat in seats:
        if seat.round == ANY_ROUND:
            places.append(Place(market.houses[seat.house]))
        elif runs := market.runs.at(seat.house, seat.round).tolist():
            places += places_of_runs(market, runs)
        else:
            places.append(Place(market.houses[seat.house], (market.runs.rounds[seat.round],)))
    return Places(places)
