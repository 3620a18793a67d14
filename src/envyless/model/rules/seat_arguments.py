"""Arguments that name seats when there are several places each: checked, and by position."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from envyless.model.arrays import Rows, rows_of_pairs
from envyless.model.errors import InputError, listing, quote
from envyless.model.names import Names
from envyless.model.rules.arguments import IndexPairs, items_of, mapping_of
from envyless.model.rules.base import Naming
from envyless.model.runs import ANY_ROUND, Seat

FORMS = "{person: [place, ...]} or {person: {round: place}}"
_BANS = "(person, place), (person, place, round) or (person, None, round)"


def forbidden_runs(given: Any, names: Naming) -> Rows:
    """The (agent, run) pairs that are never assigned. `IndexPairs` name houses."""
    agents, runs = names.agents, names.runs
    if isinstance(given, IndexPairs):
        return runs.spread(rows_of_pairs(len(agents), *given))
    pairs = []
    for ban in () if given is None else items_of(given, "forbidden", _BANS):
        if not isinstance(ban, tuple | list | np.ndarray) or len(ban) not in (2, 3):
            raise InputError(f"forbidden: {ban!r} is not allowed. Give {_BANS}.")
        agent = agents.find(ban[0], "forbidden")
        round_ = ANY_ROUND if len(ban) == 2 else find_round(ban[2], runs.rounds, "forbidden")
        if ban[1] is None and round_ != ANY_ROUND:
            barred = runs.by_round[round_]
        else:
            barred = runs.at(names.houses.find(ban[1], "forbidden"), round_)
        pairs += [(agent, run) for run in barred.tolist()]
    return rows_of_pairs(len(agents), *np.array(pairs, np.int64).reshape(-1, 2).T)


def find_round(name: Any, rounds: Names, where: str) -> int:
    if not len(rounds):
        raise InputError(
            f"{where}: {quote(name)} stands for a round, but there are no rounds. "
            "Give rounds, or leave it out."
        )
    if not isinstance(name, Hashable) or name not in rounds.position:
        raise InputError(
            f"{where}: there is no round {quote(name)}. The rounds are {listing(rounds.all, 12)}."
        )
    return rounds.position[name]


def seats_by_name(given: Any, names: Naming, keyword: str) -> tuple[Seat, ...]:
    """The seats of ``{agent: [house, ...]}`` or ``{agent: {round: house}}``, in the order given.

    A long run is one seat, in its first round, in however many of its rounds it is named. A list
    may hold ``{round: house}`` too, for an agent who has seats of both kinds.
    """
    seats: list[Seat] = []
    for person, places in mapping_of(given, keyword, FORMS).items():
        agent = names.agents.find(person, keyword)
        seats += _own_seats(agent, places, names, f"{keyword}, person {quote(person)}")
    return tuple(seats)


def _own_seats(agent: int, places: Any, names: Naming, where: str) -> Iterator[Seat]:
    if isinstance(places, Mapping):
        seats: dict[Seat, None] = {}
        for name, place in places.items():
            round_ = find_round(name, names.runs.rounds, where)
            if place is not None:
                house = names.houses.find(place, where)
                for run in names.runs.at(house, round_):
                    round_ = int(names.runs.during[run].argmax())
                seats[Seat(agent, house, round_)] = None
        yield from seats
        return
    listed, timed = _listed(places, names), dict[Seat, None]()
    for place in listed:
        if isinstance(place, Mapping):
            timed |= dict.fromkeys(_own_seats(agent, place, names, where))
    yield from timed
    houses = [names.houses.find(p, where) for p in listed if not isinstance(p, Mapping)]
    for house in houses:
        if houses.count(house) > 1:
            raise InputError(
                f"{where}: {quote(names.houses[house])} is there twice. Give each place once."
            )
        if all(seat.house != house for seat in timed):
            yield Seat(agent, house)


def _listed(places: Any, names: Naming) -> list[Any]:
    """A list of names, from None, one name or several."""
    is_name = isinstance(places, Hashable) and places in names.houses.position
    if is_name or isinstance(places, str) or not isinstance(places, Iterable):
        places = [places]
    return [place for place in places if place is not None]
