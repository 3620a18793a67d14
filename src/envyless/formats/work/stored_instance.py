"""The instance as a member of saved work, and back.

It is instance JSON, except for the quotas in each of many houses. Instance JSON repeats those for
every house, each time with all their agents, which a large school's work cannot afford.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from envyless.formats.instance_json import draft_of, instance_object
from envyless.formats.work.envelope import expect, texts, typed
from envyless.model.errors import silenced
from envyless.model.instance import market_of
from envyless.model.market import Market
from envyless.model.rules.base import Rule
from envyless.model.rules.kinds import kind_of
from envyless.model.rules.quota import NO_LIMIT, InEach, QuotaInEach, QuotaRule
from envyless.model.rules.stored import named

_MEMBER = "quotas_in_each"


def instance_member(market: Market) -> dict[str, Any]:
    others = tuple(rule for rule in market.rules if not _is_in_each(rule))
    members = instance_object(replace(market, rules=others))
    if len(others) < len(market.rules):
        members[_MEMBER] = _in_each_object(market)
    return members


def _is_in_each(rule: Rule) -> bool:
    return isinstance(rule, QuotaRule) and bool(rule.labels)


def _in_each_object(market: Market) -> dict[str, Any]:
    """Each distinct set of houses and limits once, and the quotas that refer to them by number."""
    numbers: dict[tuple[object, ...], int] = {}
    wheres: list[dict[str, Any]] = []
    quotas = []
    all_quotas = (rule for rule in market.rules if kind_of(rule).keyword == "quotas")
    for position, rule in enumerate(all_quotas):
        if not isinstance(rule, QuotaRule) or not rule.labels:
            continue
        agents, houses, least, most = rule.limits
        key = houses.tobytes(), least.tobytes(), most.tobytes(), rule.labels
        if key not in numbers:
            numbers[key] = len(wheres)
            wheres.append(
                {
                    "houses": houses.tolist(),
                    "least": least.tolist(),
                    "most": [None if limit == NO_LIMIT else limit for limit in most.tolist()],
                    "labels": list(rule.labels),
                }
            )
        quotas.append(
            {
                "position": position,
                "name": str(rule.name),
                "who": rule.who,
                "agents": None if agents is None else agents.tolist(),
                "where": numbers[key],
            }
        )
    return {"where": wheres, "quotas": quotas}


def market_in(member: dict[str, Any]) -> Market:
    """The inverse of `instance_member`."""
    members = dict(member)
    in_each = typed(members.pop(_MEMBER, {"where": [], "quotas": []}), dict)
    with silenced():
        draft = draft_of(members, "its instance")
        wheres = [
            _where(typed(one, dict), draft.houses) for one in typed(in_each.get("where"), list)
        ]
        quotas = list(draft.quotas.items())
        for stored in (typed(one, dict) for one in typed(in_each.get("quotas"), list)):
            agents = stored.get("agents")
            quota = QuotaInEach(
                typed(stored.get("who"), str),
                None if agents is None else named(agents, draft.agents, _MEMBER),
                named([stored.get("where")], wheres, _MEMBER)[0],
            )
            name, position = typed(stored.get("name"), str), typed(stored.get("position"), int)
            expect(0 <= position <= len(quotas))
            quotas.insert(position, (name, quota))
        draft.quotas = dict(quotas)
        expect(len(draft.quotas) == len(quotas))
        return market_of(draft.instance())


def _where(stored: dict[str, Any], houses: list[Any]) -> InEach:
    inside, labels = named(stored.get("houses"), houses, _MEMBER), texts(stored.get("labels"))
    least = typed(stored.get("least"), list)
    most = [NO_LIMIT if limit is None else limit for limit in typed(stored.get("most"), list)]
    expect(0 < len(set(inside)) == len(inside) == len(labels) == len(least) == len(most))
    expect(all(type(limit) is int and 0 <= limit <= NO_LIMIT for limit in least + most))
    return InEach(inside, np.array(least, np.int64), np.array(most, np.int64), tuple(labels))
