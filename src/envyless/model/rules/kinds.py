"""The table of the kinds of rule. Whatever treats all rules alike loops over it.

A kind has the keyword of `Instance`, its words, and its form in instance JSON. What one rule means
is in its `Rule` class, whose `constrain` also tells `explain` and the letters which moves it
blocks.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from envyless.model.arrays import no_rows
from envyless.model.market import Market
from envyless.model.rules import arguments, stored
from envyless.model.rules.base import Rule
from envyless.model.rules.holds import MoveLimit, NoWorse
from envyless.model.rules.quota import EvenSizes, GroupCap, QuotaRule, Separation
from envyless.model.rules.team import Team


@dataclass(frozen=True, kw_only=True)
class RuleKind(ABC):
    keyword: str
    """Of `Instance`. It is also the member of instance JSON."""
    noun: str
    """All rules of the kind, to follow "without": "the teams"."""
    flag_noun: str = ""
    """The noun for somebody who types commands, if it can name a flag."""

    @abstractmethod
    def in_force(self, market: Market) -> bool:
        """Whether the market has any rule of this kind."""

    @abstractmethod
    def lifted(self, market: Market) -> Market:
        """The market without the rules of this kind."""


@dataclass(frozen=True, kw_only=True)
class ArrayKind(RuleKind):
    """A kind that `Market` holds in an array of its own, because the kernels read it."""

    is_present: Callable[[Market], object]
    remove: Callable[[Market], Market]

    def in_force(self, market: Market) -> bool:
        return bool(self.is_present(market))

    def lifted(self, market: Market) -> Market:
        return self.remove(market)


@dataclass(frozen=True, kw_only=True)
class ObjectKind(RuleKind):
    """A kind whose rules are `Rule` objects in `Market.rules`."""

    rule_type: type[Rule]
    build: Callable[[Any, Market], Iterable[Rule]]
    """The checked rules for the argument of `Instance`, given the market without such rules."""
    to_json: Callable[[Sequence[Any]], Any]
    from_json: Callable[[Any, str, stored.Listed], Any]
    json_format: int = 2
    """The first format of instance JSON that has the member."""
    needs_current: bool = False
    """Whether it is about changing an allocation. Its member is then written whenever one is."""
    reason: str
    """The `kind` of a `Reason` that `explain` gives for such a rule."""
    counted: tuple[str, str] | None = None
    """What follows a number of such rules, for one and for many. None if there is at most one."""

    def in_force(self, market: Market) -> bool:
        return bool(market.rules_of(self.rule_type))

    def lifted(self, market: Market) -> Market:
        return market.without(self.rule_type)


KINDS: tuple[RuleKind, ...] = (
    ArrayKind(
        keyword="only_listed",
        noun="keeping people to their lists",
        flag_noun="--only-listed",
        is_present=lambda market: market.only_listed,
        remove=lambda market: replace(market, only_listed=False),
    ),
    ObjectKind(
        keyword="groups",
        noun="the groups' caps",
        flag_noun="the caps in --groups",
        rule_type=GroupCap,
        build=arguments.group_caps,
        to_json=stored.groups_to_json,
        from_json=stored.groups_from_json,
        json_format=1,
        reason="group",
        counted=("group of places has a limit", "groups of places have a limit"),
    ),
    ArrayKind(
        keyword="minimums",
        noun="the minimums",
        flag_noun="the minimums in --houses",
        is_present=lambda market: market.minimum.any(),
        remove=lambda market: replace(market, minimum=np.zeros_like(market.minimum)),
    ),
    ObjectKind(
        keyword="quotas",
        noun="the quotas",
        rule_type=QuotaRule,
        build=arguments.quota_rules,
        to_json=stored.quotas_to_json,
        from_json=stored.quotas_from_json,
        reason="quota",
        counted=("quota applies", "quotas apply"),
    ),
    ObjectKind(
        keyword="apart",
        noun="the separations",
        rule_type=Separation,
        build=arguments.separations,
        to_json=stored.sets_to_json,
        from_json=stored.sets_from_json,
        reason="apart",
        counted=("set of people is kept apart", "sets of people are kept apart"),
    ),
    ObjectKind(
        keyword="together",
        noun="the teams",
        rule_type=Team,
        build=arguments.teams,
        to_json=stored.sets_to_json,
        from_json=stored.sets_from_json,
        reason="team",
        counted=("team stays together", "teams stay together"),
    ),
    ObjectKind(
        keyword="even",
        noun="even sizes",
        flag_noun="--even",
        rule_type=EvenSizes,
        build=arguments.even_rules,
        to_json=bool,
        from_json=stored.switch_from_json,
        reason="even",
    ),
    ObjectKind(
        keyword="allow_worse",
        noun="the promise that nobody ends up worse off",
        rule_type=NoWorse,
        build=arguments.no_worse_rules,
        to_json=lambda rules: not rules,
        from_json=stored.switch_from_json,
        needs_current=True,
        reason="current",
    ),
    ObjectKind(
        keyword="max_moves",
        noun="the limit on moves",
        flag_noun="--max-moves",
        rule_type=MoveLimit,
        build=arguments.move_limits,
        to_json=lambda rules: rules[0].most if rules else None,
        from_json=lambda given, member, _: arguments.whole_number(given, member),
        needs_current=True,
        reason="moves",
    ),
    ArrayKind(
        keyword="current",
        noun="regard to the current places",
        flag_noun="--current",
        is_present=lambda market: market.is_change,
        remove=lambda market: market.without_current(),
    ),
    ArrayKind(
        keyword="forbidden",
        noun="the forbidden pairs",
        is_present=lambda market: len(market.forbidden.house),
        remove=lambda market: market.with_exclusions(no_rows(len(market.agents)), market.pinned),
    ),
    ArrayKind(
        keyword="pinned",
        noun="the pins",
        is_present=lambda market: market.has_pins or (market.several and market.several.pins),
        remove=lambda market: market.without_pins(),
    ),
)
OBJECT_KINDS = tuple(kind for kind in KINDS if isinstance(kind, ObjectKind))
"""In the order of `Market.rules`."""
_KIND_OF = {kind.rule_type: kind for kind in OBJECT_KINDS}


def kind_of(rule: Rule) -> ObjectKind:
    return _KIND_OF[rule.family]


def with_rules(market: Market, **given: Any) -> Market:
    """The market with the rules of some kinds replaced, each by its argument of `Instance`."""
    rules: list[Rule] = []
    for kind in OBJECT_KINDS:
        if kind.keyword in given:
            rules += kind.build(given[kind.keyword], market)
        else:
            rules += market.rules_of(kind.rule_type)
    return replace(market, rules=tuple(rules))


def rules_to_json(market: Market) -> dict[str, Any]:
    """The members for the `Rule` objects. A later format's member is there only if it is needed."""
    return {
        kind.keyword: kind.to_json(market.rules_of(kind.rule_type))
        for kind in OBJECT_KINDS
        if kind.json_format == 1
        or kind.in_force(market)
        or (kind.needs_current and market.is_change)
    }


def rules_from_json(members: Mapping[str, Any], listed: stored.Listed) -> dict[str, Any]:
    """The arguments of `Instance` for the members that `rules_to_json` writes."""
    found = {}
    for kind in OBJECT_KINDS:
        given = members.get(kind.keyword)
        if given is None:
            continue
        if kind.needs_current and members.get("current") is None:
            stored.require(given is False, kind.keyword, '"current" beside it')
        found[kind.keyword] = kind.from_json(given, kind.keyword, listed)
    return found
