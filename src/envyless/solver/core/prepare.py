"""From a market to the `Problem` that the methods solve, and from their allocation back."""

from collections.abc import Iterator
from hashlib import blake2b

import numpy as np

from envyless.kernels.lottery import fingerprint, shuffle, stream
from envyless.kernels.rows import arranged
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, among, no_rows, rows_of_pairs
from envyless.model.market import Market
from envyless.model.rules.base import Limits, Renumbering, Rule
from envyless.model.rules.quota import NO_LIMIT, QuotaRule
from envyless.solver.core.problem import Problem

_NOWHERE = np.array([NOWHERE])


def prepare(market: Market, seed: int, with_rows: bool = True) -> Problem:
    """Unless `with_rows`, the rows are left empty, for a method that reads a dense matrix."""
    agent_at, house_at = market.agents.canonical.copy(), market.houses.canonical.copy()
    if market.has_pins:
        agent_at = agent_at[market.pinned[agent_at] == NOWHERE]
    lottery = _lottery(market, seed)
    shuffle(agent_at, lottery)
    shuffle(house_at, lottery)
    class_of = None
    if market.priority is not None:  # leftover seats, which are dealt in order, then follow it too
        class_of = market.class_of(seed)
        agent_at = agent_at[np.argsort(class_of[agent_at], kind="stable")]
    rename = _inverse(house_at, len(house_at))

    capacity, held = market.capacity[house_at], None
    values = market.values if with_rows else no_rows(len(market.agents))
    minimum = required = pins = np.zeros(len(capacity), np.int64)
    rules: list[Rule] = []
    if market.has_pins:
        pins = market.occupancy(market.pinned)[house_at]
    capacity = np.minimum(capacity - pins, len(agent_at))
    if market.has_rules:
        minimum = np.maximum(market.minimum[house_at] - pins, 0)
        new = Renumbering(_inverse(agent_at, len(market.agents)), rename, market.pinned)
        rules = [
            left for rule in _merged(market.rules) for left in rule.renumbered(new, market.stated)
        ]
        required = _fold_house_limits(rules, capacity, len(agent_at))
        required = np.where((pins > 0) | (required > 0), np.maximum(minimum, required), 0)
        minimum = np.maximum(minimum, required)
        capacity[(minimum > capacity) & (required == 0)] = 0
        minimum[((minimum == 1) | (capacity == 0)) & (required == 0)] = 0
        rules = [left for rule in rules for left in _binding(rule, capacity, len(agent_at))]
        rules.sort(key=lambda rule: (type(rule).__name__, rule.sort_key()))
        if market.held is not None:
            held = np.append(rename, np.int32(NOWHERE))[market.held[agent_at]]
    if market.has_rules or market.opinions is not None:
        values = _with_zero_entries(market)
    rename[house_at[capacity == 0]] = -1
    return Problem(
        rows=arranged(values, agent_at, rename),
        capacity=capacity,
        forbidden=arranged(market.forbidden, agent_at, rename),
        only_listed=market.only_listed,
        rules=tuple(rules),
        minimum=minimum,
        required=required,
        held=held,
        agent_at=agent_at,
        house_at=house_at,
        stated=market.given,
        class_of=None if class_of is None else class_of[agent_at],
        opinions=market.opinions and arranged(market.opinions.by_run, agent_at, rename),
    )


def restore(market: Market, problem: Problem, house_of: Indices) -> Indices:
    """A problem's allocation by input position, with the pinned agents back in."""
    restored = market.pinned.copy()
    restored[problem.agent_at] = np.concatenate((problem.house_at, _NOWHERE))[house_of]
    return restored


def _inverse(order: Ints, size: int) -> Indices:
    """Where each position stands in `order`, or -1."""
    inverse = np.full(size, -1, np.int32)
    inverse[order] = np.arange(len(order))
    return inverse


def _lottery(market: Market, seed: int) -> Ints:
    """A generator that nobody can foresee from the seed without knowing all names and values."""
    ranks = (_inverse(names.canonical, len(names)) for names in (market.agents, market.houses))
    values = fingerprint(market.given, *ranks)
    text = f"{seed:x} {values} {market.agents.canonical_text} {market.houses.canonical_text}"
    return stream(int.from_bytes(blake2b(text.encode(), digest_size=8).digest()))


def _merged(rules: tuple[Rule, ...]) -> list[Rule]:
    """The rules, with the quotas for the same agents in single houses joined into one each."""
    merged: list[Rule] = []
    alike: dict[bytes, list[Limits]] = {}
    keys: dict[int, bytes] = {}  # by the id of an array of agents, which many quotas share
    for rule in rules:
        if isinstance(rule, QuotaRule) and rule.limits.agents is not None and rule.limits.per_house:
            if id(agents := rule.limits.agents) not in keys:
                keys[id(agents)] = agents.tobytes()
            alike.setdefault(keys[id(agents)], []).append(rule.limits)
        else:
            merged.append(rule)
    for parts in alike.values():
        houses, at = np.unique(np.concatenate([p.houses for p in parts]), return_inverse=True)
        least, most = np.zeros(len(houses), np.int64), np.full(len(houses), NO_LIMIT)
        np.maximum.at(least, at, np.concatenate([part.least for part in parts]))
        np.minimum.at(most, at, np.concatenate([part.most for part in parts]))
        merged.append(QuotaRule(None, Limits(parts[0].agents, houses, least, most)))
    return merged


def _counts_everybody(limits: Limits, agents: int) -> bool:
    return limits.agents is None or len(limits.agents) == agents


def _fold_house_limits(rules: list[Rule], capacity: Ints, agents: int) -> Ints:
    """Lower `capacity` to what the quotas allow. Returns what they require of single houses."""
    required = np.zeros_like(capacity)
    for rule in rules:
        if isinstance(rule, QuotaRule) and _counts_everybody(rule.limits, agents):
            _, houses, least, most = rule.limits
            capacity[houses] = np.minimum(capacity[houses], most)
            if rule.limits.per_house:
                required[houses] = np.maximum(required[houses], least)
    return required


def _binding(rule: Rule, capacity: Ints, everybody: int) -> Iterator[Rule]:
    """The part of a rule that says more than the capacities and the required seats."""
    if not isinstance(rule, QuotaRule):
        yield rule
        return
    agents, houses, least, most = rule.limits
    agents = None if _counts_everybody(rule.limits, everybody) else agents
    seats, per_house = capacity[houses], rule.limits.per_house
    if per_house and agents is None:
        return
    if not (per_house or most[0]):  # nobody in all is nobody in each, which a flow can carry
        least, most, per_house = np.zeros_like(seats), np.zeros_like(seats), True
    possible = seats if per_house else seats.sum(keepdims=True)
    possible = np.minimum(possible, everybody if agents is None else len(agents))
    binds = (least > 0) | (most < possible)
    if binds.any():
        most = np.maximum(np.minimum(most, possible), least)
        houses = houses[binds] if per_house else houses
        yield QuotaRule(rule.name, Limits(agents, houses, least[binds], most[binds]))


def _with_zero_entries(market: Market) -> Rows:
    """The values, and a 0 for each unlisted house that matters to an agent or to a teammate.

    A house matters to an agent that lists it, holds it, or has its good opinion. Under
    `only_listed`, only a held house is added.
    """
    values, agents, houses = market.values, list[Ints](), list[Ints | Indices]()
    mattering = [values]
    if market.opinions is not None:
        mattering.append(market.opinions.by_run)
        agents.append(market.opinions.by_run.owners())
        houses.append(market.opinions.by_run.house)
    if market.held is not None:
        agents.append((market.held != NOWHERE).nonzero()[0])
        houses.append(market.held[agents[-1]])
    for team in market.together:
        wanted = [rows.house[rows.span(i)] for rows in mattering for i in team.members.tolist()]
        held = [] if market.held is None else [market.held[team.members]]
        listed = np.setdiff1d(np.concatenate(wanted + held), NOWHERE)
        agents.append(team.members.astype(np.int64).repeat(len(listed)))
        houses.append(np.tile(listed, len(team.members)))
    if market.only_listed:
        more = market.held_pairs
    elif agents:
        more = rows_of_pairs(len(market.agents), np.concatenate(agents), np.concatenate(houses))
    else:
        return values
    more = more.where(~(among(more, values) | among(more, market.forbidden)))
    at = values.start[1:].repeat(more.lengths)
    house, value = np.insert(values.house, at, more.house), np.insert(values.value, at, 0)
    return Rows(values.start + more.start, house, value)
