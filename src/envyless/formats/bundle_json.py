"""The members of instance JSON and result JSON that only several places each have."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from envyless.formats import limits
from envyless.formats.draft import Draft
from envyless.model.errors import InputError, quote
from envyless.model.market import Market
from envyless.model.rules.arguments import whole_number
from envyless.model.rules.stored import json_names, lists, named, names_from_json, require
from envyless.model.runs import ANY_ROUND, Run, Seat
from envyless.model.scaling import as_fraction
from envyless.model.table import is_value

INSTANCE_FORMAT, RESULT_FORMAT = 3, 2
MEMBERS = ("wanted", "rounds", "runs")
_RUN = {"house", "rounds", "seats", "minimum", "values"}
_SEATS = "[agent, house] or [agent, house, round] entries"


def with_bundle_members(members: dict[str, Any], market: Market) -> dict[str, Any]:
    """Instance JSON for several places each, from the members that every instance has."""
    several, runs = market.several, market.runs
    assert several is not None
    members = members | {
        "format": INSTANCE_FORMAT,
        "capacities": several.house_capacity.tolist(),
        "wanted": several.wanted.tolist(),
        "forbidden": _entries(_bans(market)),
        "pinned": _entries(several.pins),
    }
    for rule in (*members["groups"], *members.get("quotas", ())):
        rule["houses"] = np.unique(runs.house[rule["houses"]]).tolist()
    if runs.has_rounds:
        del members["minimums"]
        members |= {"rounds": json_names(runs.rounds.all), "runs": list(_run_objects(market))}
    if several.current is not None:
        mentioned = {*market.newcomers, *(seat.agent for seat in several.current)}
        unplaced = [[i, None] for i in range(len(market.agents)) if i not in mentioned]
        members["current"] = _entries(several.current) + unplaced
        members["gone"] = list(map(json_names, market.gone))
    return members


def _entries(seats: Iterable[Seat]) -> list[list[Any]]:
    return [list(seat[:2] if seat.round == ANY_ROUND else seat) for seat in seats]


def _bans(market: Market) -> Iterator[Seat]:
    """The forbidden pairs: by house if all its runs are forbidden, and else by run."""
    runs, rows = market.runs, market.forbidden
    for agent in rows.lengths.nonzero()[0].tolist():
        barred = rows.house[rows.span(agent)]
        for house in np.unique(runs.house[barred]).tolist():
            own = barred[runs.house[barred] == house]
            if len(own) == len(runs.by_house[house]):
                yield Seat(agent, house)
            else:
                yield from (Seat(agent, house, int(runs.during[run].argmax())) for run in own)


def _run_objects(market: Market) -> Iterator[dict[str, Any]]:
    runs = market.runs
    for run, values in enumerate(_replaced_values(market)):
        yield {
            "house": int(runs.house[run]),
            "rounds": runs.during[run].nonzero()[0].tolist(),
            "seats": int(market.capacity[run]),
            "minimum": int(market.minimum[run]),
            "values": values,
        }


def _replaced_values(market: Market) -> list[list[list[int]]]:
    """For each run, ``[agent, value]`` wherever that differs from the value for its house."""
    assert market.several is not None
    usual, stated = (
        dict(zip((rows.owners() << 32 | rows.house).tolist(), rows.value.tolist(), strict=True))
        for rows in (market.runs.spread(market.several.house_values), market.stated)
    )
    replaced: list[list[list[int]]] = [[] for _ in range(len(market.runs))]
    for pair in sorted({pair for pair, _ in usual.items() ^ stated.items()}):
        replaced[pair & 0xFFFFFFFF].append([pair >> 32, stated.get(pair, 0)])
    return replaced


def has_bundles(members: Mapping[str, Any]) -> bool:
    return any(members.get(name) is not None for name in MEMBERS)


def read_bundle_members(draft: Draft, members: Mapping[str, Any], file: str) -> None:
    """The inverse of `with_bundle_members`: sets the rounds, runs, bans, pins and holds."""
    draft.wanted = members.get("wanted")
    if members.get("rounds") is not None:
        draft.rounds = names_from_json(members["rounds"], "rounds")
    if members.get("runs") is not None:
        require(isinstance(members["runs"], list), "runs", "a list")
        limits.within(len(members["runs"]), limits.NAMES, "runs", file)
        draft.runs = [_run(run, draft) for run in members["runs"]]
    draft.bans = list(_seats(members, "forbidden", draft))
    draft.pinned = _by_agent(_seats(members, "pinned", draft))
    if members.get("current") is None:
        require(not members.get("gone"), "gone", '"current" beside it')
        return
    draft.current = _by_agent(_seats(members, "current", draft))
    gone = lists(members.get("gone", []), "gone")
    require(set(map(len, gone)) <= {2}, "gone", "[name, names of houses] pairs")
    draft.gone = names_from_json(gone, "gone")


def _run(given: Any, draft: Draft) -> Run:
    is_whole = isinstance(given, dict) and {"house", "rounds"} <= given.keys() <= _RUN
    require(is_whole, "runs", "a house and rounds each, and perhaps seats, a minimum and values")
    pairs = lists(given.get("values", []), "runs")
    require(all(len(p) == 2 and is_value(p[1]) for p in pairs), "runs", "[agent, value] pairs")
    agents = named([agent for agent, _ in pairs], draft.agents, "runs")
    values = [as_fraction(value) * draft.unit for _, value in pairs]
    seats, minimum = (
        None if given.get(part) is None else whole_number(given[part], f"runs, {part}")
        for part in ("seats", "minimum")
    )
    [house] = named([given["house"]], draft.houses, "runs")
    rounds = named(given["rounds"], draft.rounds or [], "runs")
    return Run(house, rounds, seats, minimum, dict(zip(agents, values, strict=True)))


def _seats(members: Mapping[str, Any], part: str, draft: Draft) -> Iterator[tuple[Any, ...]]:
    """The entries of a member by name. A house of null stays None."""
    for entry in lists(members.get(part, []), part):
        require(len(entry) in (2, 3), part, _SEATS)
        house = [None] if entry[1] is None else named(entry[1:2], draft.houses, part)
        agent, rounds = named(entry[:1], draft.agents, part), draft.rounds or []
        yield *agent, *house, *named(entry[2:], rounds, part)


def _by_agent(seats: Iterable[tuple[Any, ...]]) -> dict[Any, list[Any]]:
    places: dict[Any, list[Any]] = {}
    for agent, house, *rounds in seats:
        places.setdefault(agent, []).append(dict.fromkeys(rounds, house) if rounds else house)
    return places


def assignment_of_result(members: Mapping[str, Any], market: Market) -> dict[Any, Any]:
    """The timetable of result JSON, or else its assignment, with the names of the market.

    JSON keeps names as text. One that the market lacks is passed on, for the caller to refuse.
    """
    agents, houses, rounds = (
        {str(name): name for name in names.all}
        for names in (market.agents, market.houses, market.runs.rounds)
    )

    def by_name(places: Any) -> Any:
        if isinstance(places, dict):
            return {rounds.get(name, name): house(place) for name, place in places.items()}
        return list(map(house, places if isinstance(places, list) else [places]))

    def house(place: Any) -> Any:
        return None if place is None else houses.get(str(place), str(place))

    given = members.get("assignment", None if "format" in members else members)
    if market.runs.has_rounds and isinstance(members.get("timetable"), dict):
        _require_agreement(members["timetable"], given)
        given = members["timetable"]
    if not isinstance(given, dict):
        raise InputError('it has no "assignment". Give a result that envyless solve wrote.')
    return {agents.get(person, person): by_name(places) for person, places in given.items()}


def _require_agreement(timetable: dict[str, Any], assignment: Any) -> None:
    for person, places in assignment.items() if isinstance(assignment, dict) else ():
        rounds = timetable.get(person)
        is_whole = isinstance(places, list) and isinstance(rounds, dict)
        if not is_whole or set(map(str, places)) != _texts(timetable[person].values()):
            raise InputError(
                f'its "assignment" and its "timetable" differ for {quote(person)}. Correct one.'
            )


def _texts(places: Iterable[Any]) -> set[str]:
    return {str(place) for place in places if place is not None}
