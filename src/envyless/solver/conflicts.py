"""Finding a small set of rules that cannot all hold, by QuickXplain (Junker, 2004).

Each trial is a solve. A set of k among n rules takes O(k log(n / k)) of them.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import NOWHERE
from envyless.model.errors import count
from envyless.model.market import Market
from envyless.model.rules.base import Rule
from envyless.model.rules.bundles import NoWorseBundle
from envyless.model.rules.conflict import (
    ConflictError,
    ConflictingRule,
    conflicting_ban,
    conflicting_minimum,
    conflicting_pin,
    conflicting_seat,
)
from envyless.model.rules.holds import MoveLimit, NoWorse
from envyless.model.rules.kinds import kind_of
from envyless.model.rules.quota import QuotaRule
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.prepare import prepare
from envyless.solver.search.efficiency import any_allocation

_SECONDS = 20  # for making the set small; after that it is named as it is
_MOST_PARTS = 3000
_SHOWN = 5  # rules of one kind in the message


class _Part(NamedTuple):
    """One thing that the user could drop. `keyword` is its kind, and says what `position` is.

    For "minimums" it is a house, for "pinned" an agent, for "forbidden" an entry of the market's
    forbidden pairs, and for "allow_worse" one of the rule's holders. With several places each,
    a minimum is of a run, and "pinned" counts the pinned seats.
    """

    keyword: str
    position: int = -1
    rule: Rule | None = None


def conflict(market: Market, seed: int, deadline: Deadline, envy_free: bool) -> ConflictError:
    """The error for rules that are proved to allow no allocation, or none without envy."""

    def is_impossible(part: Market, deadline: Deadline) -> bool:
        return any_allocation(prepare(part.without_priority(), seed), deadline, envy_free) is False

    return smallest_conflict(market, deadline, is_impossible, envy_free)


def smallest_conflict(
    market: Market,
    deadline: Deadline,
    is_impossible: Callable[[Market, Deadline], bool],
    envy_free: bool = False,
) -> ConflictError:
    """The error for an impossible market. `is_impossible` tries it with only some of its rules."""
    deadline = deadline.renewed(_SECONDS)

    def impossible(parts: list[_Part]) -> bool:
        return is_impossible(_with_only(market, parts), deadline.share(0.25))

    parts = _smallest(impossible, deadline, [], _parts(market), changed=False)
    sentences = _sentences(market, parts)
    allocation = "allocation without envy" if envy_free else "allocation"
    if len(sentences) > 1:
        rules, ways = "these rules together", ["Drop or relax one of them"]
    else:
        rules, ways = "this rule", ["Drop or relax it"]
    if envy_free:
        ways.append('use the fairness "envious"')
    elif _positions(parts, "allow_worse"):
        ways.append("let people end up worse off, with --allow-worse")
    elif _positions(parts, "max_moves"):
        ways.append("raise --max-moves")
    listed = "".join(f"\n  {sentence}" for sentence in _crowding(market, parts) + sentences)
    message = f"No {allocation} keeps {rules}:{listed}\n{', or '.join(ways)}."
    return ConflictError(message, (_described(market, part) for part in parts))


def _smallest(
    impossible: Callable[[list[_Part]], bool],
    deadline: Deadline,
    kept: list[_Part],
    parts: list[_Part],
    changed: bool,
) -> list[_Part]:
    """The parts that a conflict needs beside `kept`, given that `kept` and `parts` conflict."""
    if not deadline.remaining:
        return parts
    if changed and impossible(kept):
        return []
    if len(parts) <= 1:
        return parts
    first, second = parts[: len(parts) // 2], parts[len(parts) // 2 :]
    second = _smallest(impossible, deadline, kept + first, second, changed=True)
    return _smallest(impossible, deadline, kept + second, first, changed=bool(second)) + second


def _parts(market: Market) -> list[_Part]:
    parts = []
    for rule in _finest(market.rules):
        positions = range(len(rule.holders)) if isinstance(rule, NoWorse | NoWorseBundle) else [-1]
        parts += [_Part(kind_of(rule).keyword, position, rule) for position in positions]
    parts += [_Part("minimums", h) for h in (market.minimum > 1).nonzero()[0].tolist()]
    parts += [_Part("pinned", i) for i in (market.pinned != NOWHERE).nonzero()[0].tolist()]
    if market.several is not None:
        parts += [_Part("pinned", k) for k in range(len(market.several.pins))]
    if market.only_listed:
        parts.append(_Part("only_listed"))
    return parts + [_Part("forbidden", entry) for entry in range(len(market.forbidden.house))]


def _finest(rules: tuple[Rule, ...]) -> Iterator[Rule]:
    """The rules, with a quota in each place taken place by place unless that makes too many."""
    quotas = [rule for rule in rules if isinstance(rule, QuotaRule)]
    are_few = sum(quota.number_of_parts for quota in quotas) <= _MOST_PARTS
    for rule in rules:
        if are_few and isinstance(rule, QuotaRule):
            yield from rule.parts()
        else:
            yield rule


def _positions(parts: list[_Part], keyword: str) -> list[int]:
    return [part.position for part in parts if part.keyword == keyword]


def _with_only(market: Market, parts: list[_Part]) -> Market:
    """The market with these parts of its rules, and no others."""
    rules = [part.rule for part in parts if part.rule and part.keyword != "allow_worse"]
    if holders := _positions(parts, "allow_worse"):
        rules.append(_for_holders(market, holders))
    minimum = market.minimum * np.isin(range(len(market.runs)), _positions(parts, "minimums"))
    if market.several is not None:
        pins = tuple(market.several.pins[k] for k in _positions(parts, "pinned"))
        market = replace(market, several=replace(market.several, pins=pins))
    is_pinned = np.isin(range(len(market.agents)), _positions(parts, "pinned"))
    pinned = np.where(is_pinned, market.pinned, np.int32(NOWHERE))
    forbidden = market.forbidden.at(np.array(sorted(_positions(parts, "forbidden")), np.int64))
    return replace(
        market.with_exclusions(forbidden, pinned),
        rules=tuple(rules),
        only_listed=bool(_positions(parts, "only_listed")),
        minimum=minimum,
    )


def _for_holders(market: Market, positions: list[int]) -> NoWorse | NoWorseBundle:
    """The market's promise that nobody is worse off, for some of its holders alone."""
    (rule,) = market.rules_of(NoWorse)
    return rule.select_holders(positions)


def _described(market: Market, part: _Part) -> ConflictingRule:
    keyword, position, rule = part
    if keyword == "minimums":
        return conflicting_minimum(market, position)
    if keyword == "pinned" and market.several is not None:
        return conflicting_seat(market, market.several.pins[position])
    if keyword == "pinned":
        return conflicting_pin(market, position)
    if keyword == "forbidden":
        agent = int(market.forbidden.start.searchsorted(position, "right")) - 1
        return conflicting_ban(market, agent, int(market.forbidden.house[position]))
    if keyword == "only_listed":
        return ConflictingRule(keyword, "Nobody gets a place that they did not list.")
    if keyword == "allow_worse":
        own = _for_holders(market, [position])
        return ConflictingRule(keyword, own.describe(market.names), market.agents[own.holders[0]])
    assert rule is not None
    return ConflictingRule(keyword, rule.describe(market.names))


def _sentences(market: Market, parts: list[_Part]) -> list[str]:
    """A few of each kind, so that many rules of one kind do not hide the others."""
    kinds = defaultdict[str, list[_Part]](list)
    for part in parts:
        kinds[part.keyword].append(part)
    sentences = []
    for keyword, found in kinds.items():
        if keyword == "allow_worse":
            sentences.append(
                _for_holders(market, _positions(found, keyword)).describe(market.names)
            )
        elif len(found) <= _SHOWN + 1:
            sentences += [_described(market, part).sentence for part in found]
        else:
            sentences += [_described(market, part).sentence for part in found[:_SHOWN]]
            sentences.append(f"And {len(found) - _SHOWN:,} more of that kind.")
    return sentences


def _crowding(market: Market, parts: list[_Part]) -> list[str]:
    """If holders are part of a conflict: the houses that have more of them than seats."""
    if market.held is None or not any(isinstance(p.rule, NoWorse | MoveLimit) for p in parts):
        return []
    holders = market.occupancy(market.held)
    return [
        f"({market.names.place(h)} now has {count(market.capacity[h], 'seat')}, but "
        f"{holders[h]} people hold it.)"
        for h in (holders > market.capacity).nonzero()[0][:_SHOWN]
    ]
