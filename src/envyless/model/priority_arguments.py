"""The arguments `priority` and `opinions` of `Instance`: checked, and as arrays."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

import numpy as np

from envyless.model.arrays import Rows, starts
from envyless.model.errors import InputError, quote
from envyless.model.market import Market
from envyless.model.priority import LOTTERY, Opinions, Priority
from envyless.model.rules.arguments import items_of, mapping_of
from envyless.model.scaling import to_integers
from envyless.model.table import is_value, number_array


def with_priority(market: Market, priority: Any) -> Market:
    """The market with this argument. Agents who are left out form a last class."""
    if priority is None:
        return market.without_priority()
    if isinstance(priority, str) and priority == LOTTERY:
        return replace(market, priority=Priority(None))
    if isinstance(priority, str | Mapping | Set):
        shown = quote(priority) if isinstance(priority, str) else f"a {type(priority).__name__}"
        raise InputError(
            f"priority: {shown} is not allowed. Give a list of classes, first class first, such "
            'as [["Ana", "Bo"], ["Cy"]], or "lottery".'
        )
    class_of: dict[int, int] = {}
    classes = list(items_of(priority, "priority", "classes, each a list of people"))
    for number, members in enumerate(classes, 1):
        where = f"priority, class {number}"
        for name in items_of(members, where, "people, even for a class of one"):
            earlier = class_of.setdefault(market.agents.find(name, where), number)
            if earlier != number:
                raise InputError(
                    f"priority: {quote(name)} is in class {earlier} and in class {number}. "
                    "Give each person one class."
                )
    if not class_of:
        return market.without_priority()
    stated = np.full(len(market.agents), len(classes) + 1)
    stated[list(class_of)] = list(class_of.values())
    return replace(market, priority=Priority(np.unique(stated, return_inverse=True)[1]))


def with_opinions(market: Market, opinions: Any) -> Market:
    """The market with this argument. A score of 0 is the same as none."""
    pairs, scores = [], []
    for house, given in mapping_of(opinions, "opinions", "{place: {person: score}}").items():
        position, where = market.houses.find(house, "opinions"), f"opinions, place {quote(house)}"
        for agent, score in mapping_of(given, where, "{person: score}").items():
            pair = market.agents.find(agent, where), position
            if not is_value(score):
                raise InputError(
                    f"{where}, person {quote(agent)}: {quote(score)} is not allowed. "
                    "Use a finite number, 0 or more, where higher is better."
                )
            if score > 0:
                pairs.append(pair)
                scores.append(score)
    if not pairs:
        return market.without_opinions()
    agent, house = np.array(pairs).T
    terms = len(scores) * max(len(market.agents), len(market.runs.rounds))
    value, unit = to_integers(number_array(scores), terms)
    order, start = np.lexsort((house, agent)), starts(np.bincount(agent, None, len(market.agents)))
    by_house = Rows(start, house[order].astype(np.int32), value[order])
    return replace(market, opinions=Opinions(by_house, market.runs.spread(by_house), unit))
