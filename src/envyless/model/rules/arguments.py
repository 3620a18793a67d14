"""Capacities and the other rules: from the user's arguments to arrays, checked."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, no_rows, rows_of_pairs, values_held
from envyless.model.current import measure_holds
from envyless.model.errors import InputError, quote
from envyless.model.market import Market
from envyless.model.names import Names
from envyless.model.rules.base import Limits, Rule
from envyless.model.rules.bundles import (
    EvenShares,
    MoverLimit,
    NoWorseBundle,
    PersonQuota,
    RoundQuota,
)
from envyless.model.rules.holds import MoveLimit, NoWorse
from envyless.model.rules.open_quota import OpenQuota
from envyless.model.rules.quota import (
    NO_LIMIT,
    GroupCap,
    Quota,
    QuotaInEach,
    QuotaRule,
    Separation,
    even_sizes,
    in_all,
)
from envyless.model.rules.team import Team
from envyless.model.runs import Runs

MOST_SEATS = 10**12


class IndexPairs(NamedTuple):
    """Pairs by position. `Instance` takes them as `forbidden`, to spare readers the names."""

    agent: NDArray[Any]
    house: NDArray[Any]


def whole_number(number: Any, where: str) -> int:
    """`number` as an int; an error unless it is a whole number of seats or people."""
    real = isinstance(number, numbers.Real) and not isinstance(number, bool)
    if not (real and 0 <= number <= MOST_SEATS and number == int(number)):
        raise InputError(
            f"{where}: {quote(number)} is not allowed. Use a whole number from 0 to {MOST_SEATS:,}."
        )
    return int(number)


def per_name(given: Any, names: Names, default: int, what: str) -> Ints:
    """One whole number per house or agent, from nothing, one number, a sequence or a mapping."""
    noun = names.noun
    if given is None or isinstance(given, str) or not isinstance(given, Iterable):
        return np.full(len(names), default if given is None else whole_number(given, what))
    if hasattr(given, "items"):
        amounts = np.full(len(names), default)
        for name, number in given.items():
            amounts[names.find(name, what)] = whole_number(number, f"{what}, {noun} {quote(name)}")
        return amounts
    given = given if isinstance(given, np.ndarray) and given.ndim == 1 else list(given)
    if len(given) != len(names):
        raise InputError(
            f"{what}: there are {len(names)} {_plural(names)} but {len(given)} numbers. "
            f"Give one per {noun}."
        )
    integers = isinstance(given, np.ndarray) and given.dtype.kind in "iu"
    if not (integers and ((given >= 0) & (given <= MOST_SEATS)).all()):
        for name, number in zip(names.all, given, strict=True):
            whole_number(number, f"{what}, {noun} {quote(name)}")
    return np.array(given, np.int64)


def forbidden_rows(pairs: Any, agents: Names, houses: Names) -> Rows:
    if isinstance(pairs, IndexPairs):
        return rows_of_pairs(len(agents), *pairs)
    found = []
    for pair in () if pairs is None else items_of(pairs, "forbidden", "(person, place) pairs"):
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError(
                f"forbidden: {pair!r} is not a pair. Give (person, place) pairs. "
                "A round can follow only if there are rounds."
            )
        found.append((agents.find(pair[0], "forbidden"), houses.find(pair[1], "forbidden")))
    return rows_of_pairs(len(agents), *np.array(found).T) if found else no_rows(len(agents))


def switch(given: Any, what: str) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise InputError(f"{what}: {given!r} is not allowed. Use True or False.")
    return bool(given)


def pinned_houses(pinned: Any, agents: Names, houses: Names) -> Indices:
    house_of = np.full(len(agents), NOWHERE, np.int32)
    for agent, house in mapping_of(pinned, "pinned", "{person: place}").items():
        house_of[agents.find(agent, "pinned")] = houses.find(house, "pinned")
    return house_of


def current_houses(current: Any, agents: Names, houses: Names) -> Indices:
    house_of = np.full(len(agents), NOWHERE, np.int32)
    for agent, house in mapping_of(current, "current", "{person: place or None}").items():
        found = NOWHERE if house is None else houses.find(house, "current")
        house_of[agents.find(agent, "current")] = found
    return house_of


def group_caps(groups: Any, market: Market) -> tuple[GroupCap, ...]:
    found = []
    for name, entry in mapping_of(groups, "groups", "{name: (places, cap)}").items():
        where = f"groups, {quote(name)}"
        if not isinstance(entry, tuple | list) or len(entry) != 2:
            raise InputError(f"{where}: {entry!r} is not allowed. Give (places, cap).")
        members = market.runs.of(_positions(entry[0], market.houses, where))
        found.append(GroupCap(name, in_all(None, members, 0, whole_number(entry[1], where))))
    return tuple(found)


def quota_rules(quotas: Any, market: Market) -> tuple[Rule, ...]:
    agents, houses, runs = market.agents, market.houses, market.runs
    found: list[Rule] = []
    # Many quotas have the same list of people, which then is looked up and stored only once.
    known: dict[int, tuple[Any, Indices]] = {}
    by_content: dict[bytes, Indices] = {}
    in_each: dict[int, Indices] = {}

    def counted(given: Any, where: str) -> Indices | None:
        if given is None:
            return None
        if id(given) not in known:
            positions = _positions(given, agents, where)
            known[id(given)] = given, by_content.setdefault(positions.tobytes(), positions)
        return known[id(given)][1]

    for name, quota in mapping_of(quotas, "quotas", "{name: Quota}").items():
        where = f"quotas, {quote(name)}"
        if isinstance(quota, QuotaInEach):
            each = quota.where
            if id(each) not in in_each:
                in_each[id(each)] = np.array([houses.find(h, where) for h in each.houses], np.int32)
            limits = Limits(counted(quota.agents, where), in_each[id(each)], each.least, each.most)
            found += _over_runs(QuotaRule(name, limits, quota.who, each.labels), runs)
            continue
        if not isinstance(quota, Quota):
            raise InputError(
                f"{where}: {quota!r} is not allowed. Give Quota(agents, houses, least, most)."
            )
        least = whole_number(quota.least, f"{where}, least")
        most = NO_LIMIT if quota.most is None else whole_number(quota.most, f"{where}, most")
        if least > most:
            raise InputError(f"{where}: least is {least}, but most is only {most}. Change one.")
        who = counted(quota.agents, where)
        inside = _positions(houses.all if quota.houses is None else quota.houses, houses, where)
        limits = in_all(who, runs.of(inside), least, most)
        if quota.count == "people":
            found.append(_scoped(name, limits, quota.per, market, where))
        else:
            found.append(_open_quota(name, limits, quota, market, where))
    return tuple(found)


def _over_runs(in_each: QuotaRule, runs: Runs) -> list[QuotaRule]:
    """With rounds, the quota of each house is a rule of its own, over all runs of that house."""
    if not runs.has_rounds:
        return [in_each]
    return [
        QuotaRule(part.name, part.limits._replace(houses=runs.of(part.limits.houses)), in_each.who)
        for part in in_each.parts()
    ]


def _scoped(name: Any, limits: Limits, per: Any, market: Market, where: str) -> Rule:
    if per is None:
        return QuotaRule(name, limits)
    if per == PersonQuota.per:
        if market.several is None:
            raise InputError(
                f'{where}: per="person" is for several places each. '
                "Give wanted or rounds, or leave per out."
            )
        return PersonQuota(name, limits)
    if per == RoundQuota.per:
        if not market.runs.has_rounds:
            raise InputError(f'{where}: per="round" needs rounds. Give them, or leave per out.')
        return RoundQuota(name, limits, market.runs)
    raise InputError(f'{where}: per={per!r} is not known. Use "person", "round" or None.')


def _open_quota(name: Any, limits: Limits, quota: Quota, market: Market, where: str) -> OpenQuota:
    if quota.count != OpenQuota.counts:
        raise InputError(f'{where}: count={quota.count!r} is not known. Use "people" or "open".')
    if quota.per == PersonQuota.per:
        raise InputError(
            f'{where}: count="open" does not go with per="person". '
            "To limit each person's places, leave count out."
        )
    is_per_round = isinstance(_scoped(name, limits, quota.per, market, where), RoundQuota)
    return OpenQuota(name, limits, market.runs if is_per_round else None)


def teams(together: Any, market: Market) -> tuple[Team, ...]:
    """Teams that share a member are one team."""
    team_of: dict[int, set[int]] = {}
    for members in _sets(together, market.agents, "together"):
        overlapping = [team_of.get(agent, {agent}) for agent in members.tolist()]
        merged = max(overlapping, key=len)
        for team in overlapping:
            if team is not merged or len(team) == 1:
                team_of |= dict.fromkeys(team, merged)
                merged |= team
    distinct = sorted(map(sorted, {id(team): team for team in team_of.values()}.values()))
    return tuple(Team(np.array(team, np.int32)) for team in distinct)


def separations(apart: Any, market: Market) -> tuple[Separation, ...]:
    agents, runs = market.agents, market.runs
    if not (sets := _sets(apart, agents, "apart")):
        return ()
    every, none = np.arange(len(runs), dtype=np.int32), np.zeros(len(runs), np.int64)
    one = none + 1
    return tuple(Separation(None, Limits(members, every, none, one)) for members in sets)


def even_rules(even: Any, market: Market) -> tuple[Rule, ...]:
    if not switch(even, "even"):
        return ()
    if market.several is not None:
        rounds = market.runs.by_round or [np.arange(len(market.runs), dtype=np.int32)]
        with_seats = tuple(runs[market.capacity[runs] > 0] for runs in rounds)
        return (EvenShares(with_seats, market.capacity),)
    return (even_sizes(len(market.agents), market.capacity),)


def no_worse_rules(allow_worse: Any, market: Market) -> tuple[Rule, ...]:
    if switch(allow_worse, "allow_worse"):
        _require_current(market, "allow_worse")
        return ()
    if market.several is not None and market.is_change:
        values, loads = measure_holds(market)
        loads *= market.protects_unlisted_holds
        holders = (values + loads).nonzero()[0].astype(np.int32)
        held = values[holders], loads[holders]
        has_lapsed = market.several.held != market.several.current
        return (NoWorseBundle(holders, *held, market.runs.load, market.held_pairs, has_lapsed),)
    if market.held is None:
        return ()
    holders = (market.held != NOWHERE).nonzero()[0].astype(np.int32)
    values = values_held(market.stated, market.held)[holders]
    houses = np.where(market.protects_unlisted_holds, market.held[holders], np.int32(NOWHERE))
    return (NoWorse(holders, values, houses, _some_holds_lapse(market)),)


def move_limits(max_moves: Any, market: Market) -> tuple[Rule, ...]:
    if max_moves is None:
        return ()
    most, held, several = whole_number(max_moves, "max_moves"), market.held, market.several
    _require_current(market, "max_moves")
    if several is not None:
        return (
            MoverLimit(several.held or (), several.runs, most, several.held != several.current),
        )
    assert held is not None
    holders = (held != NOWHERE).nonzero()[0].astype(np.int32)
    return (MoveLimit(holders, held[holders], most, _some_holds_lapse(market)),)


def _require_current(market: Market, keyword: str) -> None:
    """An error about the `keyword` unless the market has a current allocation."""
    if not market.is_change:
        raise InputError(
            f"{keyword} is about changing an allocation. "
            "Give that allocation as current, or leave the option out."
        )


def _some_holds_lapse(market: Market) -> bool:
    return bool(np.any(market.held != market.current))


def _sets(given: Any, agents: Names, what: str) -> list[Indices]:
    """Sets of agents. One of fewer than two restricts nothing."""
    sets = () if given is None else items_of(given, what, "sets of people")
    found = (_positions(members, agents, what) for members in sets)
    return [members for members in found if len(members) > 1]


def _positions(given: Any, names: Names, where: str) -> Indices:
    found = {names.find(name, where) for name in items_of(given, where, _plural(names))}
    return np.array(sorted(found), np.int32)


def _plural(names: Names) -> str:
    return "people" if names.noun == "person" else "places"


def items_of(given: Any, where: str, what: str) -> Iterable[Any]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{where}: {given!r} is not allowed. Give a list of {what}.")
    return given


def mapping_of(given: Any, where: str, form: str) -> Mapping[Any, Any]:
    if given is not None and not isinstance(given, Mapping):
        raise InputError(f"{where} cannot be {type(given).__name__}. Give {form}.")
    return given or {}
