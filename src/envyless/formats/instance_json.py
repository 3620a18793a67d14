"""The instance as JSON, with everything in it."""

from itertools import chain, pairwise
from typing import Any

import numpy as np

from envyless.formats import bundle_json, limits, priority_json
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.exact_json import dump_object, from_number, load_object, to_number
from envyless.formats.text import shown
from envyless.model.arrays import NOWHERE, Rows
from envyless.model.errors import InputError, suggestion
from envyless.model.market import Market
from envyless.model.names import Names
from envyless.model.rules.arguments import IndexPairs, per_name
from envyless.model.rules.kinds import KINDS, OBJECT_KINDS, rules_from_json, rules_to_json
from envyless.model.rules.open_quota import OpenQuota
from envyless.model.rules.stored import (
    Listed,
    json_names,
    lists,
    named,
    names_from_json,
    positions,
    require,
    switch_from_json,
)
from envyless.model.table import number_array

_REQUIRED = ("format", "agents", "houses", "listed", "values")
_OPTIONAL = (
    "unit",
    "capacities",
    "gone",
    *bundle_json.MEMBERS,
    *priority_json.MEMBERS,
    *(kind.keyword for kind in KINDS),
)


def instance_json(market: Market) -> bytes:
    return dump_object(instance_object(market))


def instance_object(market: Market) -> dict[str, Any]:
    """The members of instance JSON, in the earliest format that has all the market's rules."""
    pinned = (market.pinned != NOWHERE).nonzero()[0]
    rules = rules_to_json(market)
    formats = [kind.json_format for kind in OBJECT_KINDS if kind.keyword in rules]
    counts_open = any(isinstance(rule, OpenQuota) for rule in market.rules)
    if counts_open or market.has_priority_or_opinions:
        formats.append(bundle_json.INSTANCE_FORMAT)
    stated = market.stated if market.several is None else market.several.house_values
    members = {
        "format": max(formats),
        "agents": json_names(market.agents.all),
        "houses": json_names(market.houses.all),
        "listed": _split(stated, stated.house.tolist()),
        "values": _split(stated, stated.value.tolist()),
        "unit": to_number(market.unit),
        "capacities": market.capacity.tolist(),
        "minimums": market.minimum.tolist(),
        "only_listed": market.only_listed,
        "forbidden": np.c_[market.forbidden.owners(), market.forbidden.house].tolist(),
        "pinned": np.c_[pinned, market.pinned[pinned]].tolist(),
        **rules,
        **priority_json.priority_members(market),
    }
    if market.several is not None:
        return bundle_json.with_bundle_members(members, market)
    if market.current is not None:
        new, holds = set(market.newcomers), enumerate(market.current.tolist())
        members["current"] = [[i, None if h == NOWHERE else h] for i, h in holds if i not in new]
        members["gone"] = list(map(json_names, market.gone))
    return members


def _split(rows: Rows, entries: list[int]) -> list[list[int]]:
    return [entries[start:end] for start, end in pairwise(rows.start.tolist())]


def read_instance(file: str, text: str) -> Draft:
    return draft_of(load_object(file, text, bundle_json.INSTANCE_FORMAT), file)


def draft_of(members: dict[str, Any], file: str) -> Draft:
    """The inverse of `instance_object`. `file` is what errors call it."""
    if "assignment" in members:
        raise ReadError("this is an allocation. Give the file with the preferences.", file)
    for name in _REQUIRED:
        if name not in members:
            raise ReadError(
                f'it has no "{name}", so it is not an instance as envyless writes it. '
                "Preferences from elsewhere can be given as a table, in CSV.",
                file,
            )
    for name in sorted(members.keys() - {*_REQUIRED, *_OPTIONAL}):
        hint = suggestion(name, _OPTIONAL) or " Remove it."
        raise ReadError(f"{shown(name)} is not part of an instance.{hint}", file)
    try:
        return _draft(members, file)
    except ReadError:
        raise
    except InputError as error:
        raise ReadError(str(error), file) from None


def _draft(members: dict[str, Any], file: str) -> Draft:
    agents, houses = (names_from_json(members[part], part) for part in ("agents", "houses"))
    limits.within(max(len(agents), len(houses)), limits.NAMES, "people or places", file)
    listed, values = lists(members["listed"], "listed"), lists(members["values"], "values")
    lengths = list(map(len, listed))
    require(len(listed) == len(agents), "listed", "one list per agent")
    require(lengths == list(map(len, values)), "values", 'one value for each entry of "listed"')
    limits.within(sum(lengths), limits.PREFERENCES, "preferences", file)
    agent = np.arange(len(agents)).repeat(np.array(lengths, np.int64))
    house = positions(chain.from_iterable(listed), len(houses), "listed")
    require(np.diff(np.sort(agent << 32 | house)).all(), "listed", "no house twice in one list")
    draft = Draft(agents, houses, agent, house, number_array(list(chain.from_iterable(values))))
    draft.unit = from_number(members.get("unit", 1), "unit", file)
    require(0 < draft.unit < 10**308, "unit", "a number above 0")
    places = Names(houses, "place")
    if "capacities" in members:
        draft.capacity = per_name(members["capacities"], places, 1, "capacities")
    draft.minimum = per_name(members.get("minimums"), places, 0, "minimums")
    listed_names = Listed(agents, houses)
    only_listed = members.get("only_listed", False)
    draft.only_listed = switch_from_json(only_listed, "only_listed", listed_names)
    for keyword, argument in rules_from_json(members, listed_names).items():
        setattr(draft, keyword, argument)
    draft.group_houses = {name: inside for name, (inside, _) in draft.groups.items()}
    priority_json.read_priority_members(draft, members, file)
    if bundle_json.has_bundles(members):
        bundle_json.read_bundle_members(draft, members, file)
        return draft
    draft.forbidden.append(_pairs(members, "forbidden", draft))
    pins = _pairs(members, "pinned", draft)
    draft.pinned = {agents[i]: houses[h] for i, h in zip(*pins, strict=True)}
    require(len(draft.pinned) == len(pins.agent), "pinned", "one pair per agent at most")
    _set_current(draft, members)
    return draft


def _set_current(draft: Draft, members: dict[str, Any]) -> None:
    if members.get("current") is None:
        require(not members.get("gone"), "gone", '"current" beside it')
        return
    holds, gone = (lists(members.get(part, []), part) for part in ("current", "gone"))
    require(set(map(len, holds)) <= {2}, "current", "[agent, house or null] pairs")
    holders = named([pair[0] for pair in holds], draft.agents, "current")
    held = iter(named([h for _, h in holds if h is not None], draft.houses, "current"))
    places = [None if house is None else next(held) for _, house in holds]
    draft.current = dict(zip(holders, places, strict=True))
    require(len(draft.current) == len(holds), "current", "one pair per agent at most")
    require(set(map(len, gone)) <= {2}, "gone", "[name, name of a house or null] pairs")
    draft.gone = names_from_json(gone, "gone")


def _pairs(members: dict[str, Any], part: str, draft: Draft) -> IndexPairs:
    pairs = lists(members.get(part, []), part)
    require(set(map(len, pairs)) <= {2}, part, "[agent, house] pairs")
    return IndexPairs(
        positions((pair[0] for pair in pairs), len(draft.agents), part),
        positions((pair[1] for pair in pairs), len(draft.houses), part),
    )
