"""A result as JSON and as a table."""

import dataclasses
import json
from collections.abc import Iterator, Sequence
from typing import Any

from envyless.formats.bundle_json import RESULT_FORMAT
from envyless.formats.exact_json import FORMAT, to_number
from envyless.formats.writers.bundle_rows import bundle_rows
from envyless.formats.writers.tables import carried_cells, table_csv, with_carried
from envyless.model.arrays import NOWHERE
from envyless.model.bundle_changes import Places
from envyless.model.by_hand import placed_by_hand
from envyless.model.changes import Change, Kind, changes
from envyless.model.errors import InputError
from envyless.model.instance import fingerprint_of, market_of, provenance_of
from envyless.model.provenance import CarriedColumn
from envyless.model.result import Result, is_repeatable, scorecard_of, solution_of, versions_of
from envyless.model.scaling import as_fraction
from envyless.model.verdict import efficiency_gap_of

RESULT_HEADER = ("person", "place", "choice", "value", "envy")
BY_HAND_HEADER = "placed by hand"
NO_ANSWER_HEADER = "did not answer"
DEPARTED_HEADER = "gone earlier"
EMPTY_PLACES_HEADER = "empty places"
RULE_OPTIONS_LABEL = "Options that gave rules"
"""The label of a row in the workbook's summary."""


def result_object(result: Result) -> dict[str, Any]:
    """The object that ``--json`` prints."""
    market, request = market_of(result.instance), solution_of(result).request
    agents, houses = _texts(market.agents.all), _texts(market.houses.all)
    share, versions = request.min_welfare, versions_of(result)
    members = {
        "format": FORMAT if market.several is None else RESULT_FORMAT,
        "fairness": result.fairness,
        "efficiency": result.efficiency,
        "seed": result.seed,
        "min_size": request.min_size,
        "min_welfare": None if share is None else to_number(as_fraction(share)),
        "status": result.status,
        "bound": result.bound,
        "efficient": result.efficient,
        "method": result.method,
        "metrics": dataclasses.asdict(result.metrics),
        **_allocation_members(result, agents),
        "fingerprint": fingerprint_of(result.instance),
        "version": versions.envyless,
    }
    for header, marked in _collect_marks(result).items():
        members[header.replace(" ", "_")] = [agents[i] for i in sorted(marked)]
    if non_respondents := provenance_of(result.instance).register.non_respondents:
        members["non_respondents"] = list(non_respondents)
    if versions.solvers is not None:
        members["solvers"] = versions.solvers
    if result.status == "optimal" and not is_repeatable(result):
        members["repeatable"] = False
    if (gap := efficiency_gap_of(result)) is not None:
        members["efficiency_gap"] = {k: v for k, v in gap._asdict().items() if v is not None}
    if (scaled := solution_of(result).prices) is not None:
        prices = scaled.tolist()
        written = {price: to_number(price * market.unit) for price in set(prices)}
        members["prices"] = {h: written[price] for h, price in zip(houses, prices, strict=True)}
    if (changed := changes(market, solution_of(result).allocation)) is not None:
        members["changes"] = {
            kind.value: [_change_object(c) for c in changed if c.kind is kind] for kind in Kind
        }
    return members


def _allocation_members(result: Result, agents: list[str]) -> dict[str, Any]:
    market = market_of(result.instance)
    if market.several is None:
        places = [*map(json_name, market.houses.all), None]  # NOWHERE is -1
        houses = map(places.__getitem__, solution_of(result).house_of.tolist())
        return {
            "assignment": dict(zip(agents, houses, strict=True)),
            "pinned": [agents[i] for i in (market.pinned != NOWHERE).nonzero()[0]],
        }
    members: dict[str, Any] = {
        "beyond_one": result.beyond_one,
        "assignment": dict(zip(agents, map(json_name, result.assignment.values()), strict=True)),
    }
    if result.timetable is not None:
        rounds = _texts(market.runs.rounds.all)
        members["timetable"] = {
            person: dict(zip(rounds, map(json_name, own.values()), strict=True))
            for person, own in zip(agents, result.timetable.values(), strict=True)
        }
    pinned = sorted({seat.agent for seat in market.several.pins})
    return members | {"pinned": [agents[i] for i in pinned]}


def json_name(name: object) -> object:
    """Whole numbers stay numbers and None stays null; any other name becomes text.

    A list, which is never a name, stays a list. So do the `Places` of a change.
    """
    if isinstance(name, Places):
        return [{"place": json_name(house), "rounds": json_name([*when])} for house, when in name]
    if isinstance(name, list):
        return list(map(json_name, name))
    return name if name is None or type(name) is int else str(name)


def _change_object(change: Change) -> dict[str, Any]:
    return {
        "person": str(change.person),
        "from": json_name(change.before),
        "to": json_name(change.after),
        "direction": change.direction and change.direction.value,
    }


def result_csv(result: Result) -> bytes:
    """Of the carried columns it has only those that were asked for."""
    asked = [column for column in provenance_of(result.instance).carried if column.asked]
    return table_csv(allocation_rows(result, asked))


def current_csv(result: Result) -> bytes:
    """The table that stands for a result in its amendment.

    It has the ids and addresses that tell people apart. It ends with those who have gone, since
    the inherited rules may name them. One cell lists the empty places in JSON, so that a new place
    can be told from them.
    """
    provenance, market = provenance_of(result.instance), market_of(result.instance)
    header, *rows = allocation_rows(result, provenance.carried)
    departed = [*provenance.departed, *(str(name) for name, _ in market.gone)]
    rows = [[*row, "", ""] for row in rows]
    rows += [[name, *[""] * (len(header) - 1), "yes", ""] for name in departed]
    taken = set(market.runs.house[solution_of(result).allocation.pairs[1]].tolist())
    if rows:
        rows[0][-1] = json.dumps(
            [str(h) for k, h in enumerate(market.houses.all) if k not in taken]
        )
    return table_csv([[*header, DEPARTED_HEADER, EMPTY_PLACES_HEADER], *rows])


def _collect_marks(result: Result) -> dict[str, frozenset[int]]:
    """Return the agents to mark under each header, for the marks that anybody has."""
    marks = {
        BY_HAND_HEADER: frozenset(placed_by_hand(result)),
        NO_ANSWER_HEADER: frozenset(provenance_of(result.instance).without_answer),
    }
    return {header: agents for header, agents in marks.items() if agents}


def allocation_rows(result: Result, carried: Sequence[CarriedColumn]) -> Iterator[list[Any]]:
    """A header, then a row per person. The columns of marks come before the `carried` ones."""
    agents = range(len(result.instance.agents))
    marks = [
        CarriedColumn(header, ["yes" if agent in marked else "" for agent in agents], asked=False)
        for header, marked in _collect_marks(result).items()
    ]
    carried = [*marks, *carried]
    market, score = market_of(result.instance), scorecard_of(result)
    places, names = [*_texts(market.houses.all), ""], _texts(market.agents.all)  # NOWHERE is -1
    if market.several is not None:
        yield from bundle_rows(score, carried)
        return
    header = [*RESULT_HEADER, "pinned"] if score.pinned else RESULT_HEADER
    yield with_carried(header, carried)
    columns = score.allocation.house_of, score.choice, *score.outcome, score.counted
    people = zip(names, *(column.tolist() for column in columns), strict=True)
    for i, (name, house, choice, value, envy, counted) in enumerate(people):
        row = [name, places[house], choice or ("" if house == NOWHERE else "unlisted")]
        if not counted:
            row += ["", "", "yes"]
        else:
            row += [market.amount(value), market.amount(envy)]
            if score.pinned:
                row.append("")
        yield [*row, *carried_cells(carried, i)]


def _texts(names: Sequence[Any]) -> list[str]:
    texts = list(map(str, names))
    if len(set(texts)) < len(texts):
        raise InputError('Two names are the same as text, as 1 and "1" are. Rename one of them.')
    return texts
