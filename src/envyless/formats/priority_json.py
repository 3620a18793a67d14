"""The members "priority" and "opinions" of instance JSON."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from envyless.formats.draft import Draft
from envyless.formats.exact_json import from_number, to_number
from envyless.model.market import Market
from envyless.model.priority import LOTTERY
from envyless.model.rules.stored import lists, named, require
from envyless.model.scaling import as_fraction
from envyless.model.table import is_value

MEMBERS = ("priority", "opinions", "opinion_unit")


def priority_members(market: Market) -> dict[str, Any]:
    """The members of instance JSON that the market's priority and opinions need."""
    members: dict[str, Any] = {}
    if market.priority is not None:
        members["priority"] = LOTTERY
        if (class_of := market.priority.stated) is not None:
            ends = np.bincount(class_of).cumsum()[:-1]
            classes = np.split(np.argsort(class_of, kind="stable"), ends)
            members["priority"] = [agents.tolist() for agents in classes]
    if market.opinions is not None:
        rows = market.opinions.by_house
        members["opinions"] = np.c_[rows.owners(), rows.house, rows.value].tolist()
        members["opinion_unit"] = to_number(market.opinions.unit)
    return members


def read_priority_members(draft: Draft, members: Mapping[str, Any], file: str) -> None:
    """The inverse of `priority_members`."""
    draft.priority = members.get("priority")
    if draft.priority not in (None, LOTTERY):
        classes = lists(draft.priority, "priority")
        draft.priority = [named(agents, draft.agents, "priority") for agents in classes]
    if members.get("opinions") is None:
        return
    entries = lists(members["opinions"], "opinions")
    are_whole = all(len(entry) == 3 and is_value(entry[2]) for entry in entries)
    require(are_whole, "opinions", "[agent, house, score] entries")
    unit = from_number(members.get("opinion_unit", 1), "opinion_unit", file)
    require(0 < unit < 10**308, "opinion_unit", "a number above 0")
    agents = named([entry[0] for entry in entries], draft.agents, "opinions")
    houses = named([entry[1] for entry in entries], draft.houses, "opinions")
    draft.opinions = {}
    for agent, house, (_, _, score) in zip(agents, houses, entries, strict=True):
        scores = draft.opinions.setdefault(house, {})
        require(agent not in scores, "opinions", "one score for an agent and a house at most")
        scores[agent] = as_fraction(score) * unit
