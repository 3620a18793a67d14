"""A hash of a market's names, values, seats and rules, which the order of rows does not change.

Results store it, so what is hashed, and how, must stay as it is. A rule counts by the constraints
that it states, so its name does not matter, nor whether a limit on each of many houses is one rule.
"""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, common_divisor
from envyless.model.market import Market
from envyless.model.names import Names
from envyless.model.priority import LOTTERY
from envyless.model.rules.base import Limits
from envyless.model.rules.constraints import Constraints
from envyless.model.rules.quota import NO_LIMIT
from envyless.model.runs import ANY_ROUND, Seat

_DIGITS = 32


def fingerprint(market: Market) -> str:
    """Hexadecimal digits that are equal for two markets exactly if they state the same problem."""
    order, stated = _CanonicalOrder(market), market.stated
    common = common_divisor(stated.value)
    unit = market.unit * common if len(stated.value) else 1
    parts = [
        market.agents.canonical_text,
        market.houses.canonical_text,
        str(unit),
        order.entries(stated._replace(value=stated.value // common)),
        market.capacity[market.run_order],
        np.maximum(market.minimum, 1)[market.run_order],  # 0 and 1 restrict nothing
        order.entries(market.forbidden),
        str(market.only_listed),
        order.allocation(market.pinned),
        "no change" if market.current is None else order.allocation(market.current),
        *sorted(set(_constraint_digests(market, order, common))),
    ]
    if market.several is not None:
        parts += _bundle_parts(market, order)
    parts += _priority_parts(market, order)
    return _digest(*parts)[:_DIGITS]


class _CanonicalOrder:
    """Positions in the order of the names, in place of those in the input. Houses are runs."""

    def __init__(self, market: Market) -> None:
        self.agent, self.house = _ranks(market.agents), np.argsort(market.run_order)
        self._agents_in_order = market.agents.canonical

    def entries(self, rows: Rows) -> Ints:
        pairs = self.agent[rows.owners()] << 32 | self.house[rows.house]
        order = np.argsort(pairs)
        return np.concatenate([pairs[order], rows.value[order]])

    def allocation(self, house_of: Indices) -> Ints:
        return np.append(self.house, NOWHERE)[house_of[self._agents_in_order]]

    def by_agent(self, agents: Indices, *columns: NDArray[Any]) -> Ints:
        """Some agents in order, followed by each column in the same order."""
        order = np.argsort(self.agent[agents])
        return np.concatenate([self.agent[agents][order], *(column[order] for column in columns)])


def _ranks(names: Names) -> Ints:
    return np.argsort(names.canonical)


def _bundle_parts(market: Market, order: _CanonicalOrder) -> Iterator[str | NDArray[Any]]:
    several, runs = market.several, market.runs
    assert several is not None
    house_rank, round_rank = _ranks(market.houses), np.append(_ranks(runs.rounds), ANY_ROUND)

    def in_order(seats: tuple[Seat, ...]) -> Ints:
        ranked = []
        for agent, house, round_ in seats:
            rank = round_rank[round_]
            if round_ != ANY_ROUND and len(own := runs.at(house, round_)):
                rank = round_rank[:-1][runs.during[own[0]]].min()
            ranked.append((order.agent[agent], house_rank[house], rank))
        return np.array(sorted(ranked), np.int64)

    yield several.wanted[market.agents.canonical]
    yield runs.rounds.canonical_text
    yield house_rank[runs.house[market.run_order]]
    yield runs.during[market.run_order][:, runs.rounds.canonical]
    yield in_order(several.pins)
    yield "no change" if several.current is None else in_order(several.current)


def _priority_parts(market: Market, order: _CanonicalOrder) -> Iterator[str | NDArray[Any]]:
    if market.priority is not None:
        stated = market.priority.stated
        yield "priority"
        yield LOTTERY if stated is None else stated[market.agents.canonical]
    if market.opinions is not None:
        scores = market.opinions.by_run
        common = common_divisor(scores.value)
        yield f"opinions in units of {market.opinions.unit * common}"
        yield order.entries(scores._replace(value=scores.value // common))


def _constraint_digests(market: Market, order: _CanonicalOrder, common: int) -> Iterator[str]:
    constraints = Constraints(market)
    for _, agents in constraints.tied:
        yield _digest("tie", order.by_agent(agents))
    for _, agents, values in constraints.guaranteed:
        yield _digest("guarantee", order.by_agent(agents, values // common))
    for _, agents, houses in constraints.confined:
        yield _digest("confine", order.by_agent(agents, order.house[houses]))
    for _, agents, loads in constraints.retained:
        yield _digest("retain", order.by_agent(agents, loads))
    if market.only_listed and len(market.listed_or_held.house) > len(market.stated.house):
        yield _digest("only_listed allows holds")
    for _, agents, houses, least in constraints.kept:
        yield _digest("keep", order.by_agent(agents, order.house[houses]), str(least))
    for _, limits in constraints.limited_each:
        who, runs = _counted_agents(limits.agents, order), np.sort(order.house[limits.houses])
        yield _digest("limit for each", who, runs, limits.least, limits.most)
    for _, limits in constraints.opened:
        who, runs = _counted_agents(limits.agents, order), np.sort(order.house[limits.houses])
        yield _digest("limit on open places", who, runs, limits.least, limits.most)
    if constraints.evened:
        yield _digest("even in each round")
    if constraints.most_movers is not None:
        yield _digest("movers", str(constraints.most_movers))
    digests: dict[int, str] = {}  # by the id of an array of agents, which many limits may share
    per_house: dict[str, list[Limits]] = defaultdict(list)
    for _, limits in constraints.limited:
        if id(limits.agents) not in digests:
            digests[id(limits.agents)] = _counted_agents(limits.agents, order)
        who = digests[id(limits.agents)]
        if limits.per_house:
            per_house[who].append(limits)
        else:
            yield _digest(
                "limit", who, np.sort(order.house[limits.houses]), limits.least, limits.most
            )
    bounds: dict[tuple[int, ...], str] = {}  # by the ids of the arrays, for the same reason
    for who, found in per_house.items():
        arrays = tuple(id(array) for one in found for array in (one.houses, one.least, one.most))
        if arrays not in bounds:
            bounds[arrays] = _bounds_per_house(found, order)
        yield _digest("limit in each", who, bounds[arrays])


def _counted_agents(agents: Indices | None, order: _CanonicalOrder) -> str:
    if agents is None or len(agents) == len(order.agent):
        return "everybody"
    return _digest(order.by_agent(agents))


def _bounds_per_house(limits: list[Limits], order: _CanonicalOrder) -> str:
    """A digest of the tightest bounds that these limits, on the same agents, give each house."""
    least, most = np.zeros(len(order.house), np.int64), np.full(len(order.house), NO_LIMIT)
    for one in limits:
        houses = order.house[one.houses]
        least[houses] = np.maximum(least[houses], one.least)
        most[houses] = np.minimum(most[houses], one.most)
    return _digest(least, most)


def _digest(*parts: str | NDArray[Any]) -> str:
    hashed = hashlib.sha256()
    for part in parts:
        if isinstance(part, str):
            data = part.encode(errors="backslashreplace")
        else:
            data = part.astype("<i8").tobytes()
        hashed.update(len(data).to_bytes(8, "little"))
        hashed.update(data)
    return hashed.hexdigest()
