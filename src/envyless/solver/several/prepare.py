"""From a market with several places each to a `Problem`, and from its allocation back."""

from hashlib import blake2b
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from envyless.kernels.lottery import fingerprint, shuffle, stream
from envyless.model.allocation import Allocation
from envyless.model.arrays import Flags, Ints, Rows
from envyless.model.market import Market
from envyless.model.rules.base import Limits
from envyless.model.rules.constraints import Claimed, Constraints
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.opening import summed_over_rounds
from envyless.solver.several.problem import Evened, OpenLimit, PairLimits, Problem


class Order(NamedTuple):
    """The input position of each of a problem's agents and runs, and each agent's party."""

    agent_at: Ints
    run_at: Ints
    party: Ints

    def allocation(self, taken: Flags) -> Allocation:
        agent, run = taken[self.party].nonzero()
        agents, runs = len(self.agent_at), len(self.run_at)
        return Allocation.of_pairs(agents, runs, self.agent_at[agent], self.run_at[run])


def prepare(market: Market, seed: int) -> tuple[Problem, Order]:
    """The problem depends on the names, values, rules and seed, but not on the input's order."""
    assert market.several is not None
    rules = Constraints(market)
    order = _lottery(market, rules, seed)
    agent_at, run_at, party = order
    first = np.unique(party, return_index=True)[1]
    _, house = np.unique(
        _rank(market.houses.canonical)[market.runs.house[run_at]], return_inverse=True
    )
    load = market.runs.load[run_at]
    during = market.runs.during[run_at][:, market.runs.rounds.canonical]
    seats = np.minimum(market.capacity[run_at], len(party))
    minimum = np.minimum(market.minimum[run_at], seats + 1)

    stated = _dense(market.stated, order)
    value = _dense(market.values, order) * load
    is_open = _dense(market.forbidden, order) == 0
    if market.only_listed:
        is_open &= _dense(market.listed_or_held, order) > 0
    wanted = np.minimum(market.several.wanted[agent_at], during.shape[1] or len(run_at))
    room = np.minimum.reduceat(wanted, first)
    allowed = np.logical_and.reduceat(is_open, first, axis=0)
    allowed &= (load <= room[:, None]) & (np.bincount(party)[:, None] <= seats) & (minimum <= seats)
    pin, is_pinned_house = _claims(rules.pinned, order, house)
    allowed &= np.logical_and.reduceat(pin | ~is_pinned_house, first, axis=0)
    room = np.minimum(room, (allowed @ during).sum(axis=1) if during.size else allowed.sum(axis=1))

    held, is_held_house = _claims(rules.held, order, house)
    holds = is_held_house[:, np.unique(house, return_index=True)[1]].sum(axis=1)
    movers = len(party) if rules.most_movers is None else rules.most_movers
    evened = [np.sort(_rank(run_at)[rule.runs]) for rule in rules.evened if len(rule.runs) > 1]
    class_of = market.class_of(seed)
    opinion = np.broadcast_to(np.int64(0), value.shape)
    if market.opinions is not None:
        opinion = _dense(market.opinions.by_run, order)
    problem = Problem(
        party=party,
        wanted=wanted,
        value=value,
        tier=_dense(market.tiers, order).astype(np.int32),
        held=held,
        holds=holds,
        class_of=class_of[agent_at],
        opinion=opinion,
        room=room,
        allowed=allowed,
        pinned=np.logical_or.reduceat(pin, first, axis=0) & allowed,
        house=house,
        load=load,
        during=during,
        seats=seats,
        section=seats,
        minimum=minimum,
        pool=_pools(house, load, stated),
        limits=_limits(market, rules, order, value, allowed),
        evened=tuple(
            Evened(runs, market.capacity[run_at[runs]]) for runs in sorted(evened, key=list)
        ),
        opened=_open_limits(rules, order, allowed),
        least_stays=max(int(np.count_nonzero(holds)) - movers, 0),
    )
    return problem, order


def _rank(order: Ints) -> Ints:
    """Where each position stands in `order`."""
    return np.argsort(order)


def _lottery(market: Market, rules: Constraints, seed: int) -> Order:
    """An order that nobody can foresee from the seed without knowing all names and values."""
    runs = market.runs
    during = runs.during[:, runs.rounds.canonical]
    run_at = np.lexsort((*during.T, _rank(market.houses.canonical)[runs.house]))
    ranks = (_rank(order).astype(np.int32) for order in (market.agents.canonical, run_at))
    values = fingerprint(market.given, *ranks)
    text = f"{seed:x} {values} {market.agents.canonical_text} {market.houses.canonical_text}"
    random = stream(int.from_bytes(blake2b(text.encode(), digest_size=8).digest()))
    agent_at = market.agents.canonical.copy()
    shuffle(agent_at, random)
    shuffle(run_at, random)

    turn = _rank(agent_at)
    canonical = _rank(market.agents.canonical)
    for team in rules.tied:  # one member's turn, so that a team is no likelier to be early
        turn[team.agents] = turn[team.agents[canonical[team.agents].argmin()]]
    agent_at = agent_at[np.argsort(turn[agent_at], kind="stable")]
    return Order(agent_at, run_at, np.unique(turn[agent_at], return_inverse=True)[1])


def _dense(rows: Rows, order: Order) -> Ints:
    table = np.zeros((len(order.agent_at), len(order.run_at)), np.int64)
    table[_rank(order.agent_at)[rows.owners()], _rank(order.run_at)[rows.house]] = rows.value
    return table


def _claims(claims: list[Claimed], order: Order, house: Ints) -> tuple[Flags, Flags]:
    """For each agent and run: whether it meets all claims to its house, and if there are any."""
    agent_number, run_number = _rank(order.agent_at), _rank(order.run_at)
    made, met = (np.zeros((len(agent_number), len(house)), np.int16) for _ in range(2))
    for agent, runs in claims:
        made[agent_number[agent], house == house[run_number[runs[0]]]] += 1
        met[agent_number[agent], run_number[runs]] += 1
    return (made > 0) & (met == made), made > 0


def _pools(house: Ints, load: Ints, stated: Ints) -> Ints:
    numbers: dict[tuple[int, int, bytes], int] = {}
    keys = zip(
        house.tolist(), load.tolist(), (column.tobytes() for column in stated.T), strict=True
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)


def _open_limits(rules: Constraints, order: Order, allowed: Flags) -> tuple[OpenLimit, ...]:
    """The limits on open runs that can bind, in an order that depends on their terms alone."""
    by_rule: dict[int, list[OpenLimit]] = {}
    for rule, limits in rules.opened:
        parties = np.ones(len(allowed), bool)
        if limits.agents is not None:
            counted = order.party[_rank(order.agent_at)[limits.agents]]
            parties = np.isin(np.arange(len(allowed)), counted)
        inside = np.isin(order.run_at, limits.houses) & allowed[parties].any(axis=0)
        least, most = int(limits.least[0]), int(min(limits.most[0], inside.sum()))
        limit = OpenLimit(parties, inside.astype(np.int64), least, most)
        by_rule.setdefault(id(rule), []).append(limit)
    found = [limit for limits in by_rule.values() for limit in limits]
    found += [summed_over_rounds(limits) for limits in by_rule.values() if len(limits) > 1]
    binding = (limit for limit in found if limit.least or limit.most < limit.weight.sum())
    return tuple(sorted(binding, key=lambda limit: [np.asarray(part).tolist() for part in limit]))


class _LimitList:
    """Collects limits that are stated by input position."""

    def __init__(self, order: Order, allowed: Flags) -> None:
        self.agent_number, self.run_number = _rank(order.agent_at), _rank(order.run_at)
        self.party, self.allowed = order.party, allowed
        self.terms = [np.empty((3, 0), np.int64)]
        self.ends = [np.empty((2, 0), np.int64)]
        self.count = 0

    def numbered(self, limits: Limits) -> tuple[Ints, Ints]:
        """The numbers of a limit's agents, as a column, and of its runs."""
        agents = self.agent_number if limits.agents is None else self.agent_number[limits.agents]
        return agents[:, None], self.run_number[limits.houses]

    def add(
        self,
        row: ArrayLike,
        agent: Ints,
        run: Ints,
        amount: ArrayLike,
        least: Ints,
        most: ArrayLike,
    ) -> None:
        """A limit for each of `least`. The first four arguments are broadcast to their terms."""
        pair = self.party[agent] * self.allowed.shape[1] + run
        terms = np.array(np.broadcast_arrays(np.add(row, self.count), pair, amount)).reshape(3, -1)
        self.terms.append(terms[:, self.allowed.ravel()[terms[1]] & (terms[2] > 0)])
        self.ends.append(np.array(np.broadcast_arrays(least, most)))
        self.count += len(least)

    def in_order(self) -> PairLimits:
        """The limits that can bind, in an order that depends on their terms alone."""
        row, pair, amount = np.concatenate(self.terms, axis=1)
        least, most = np.concatenate(self.ends, axis=1)
        matrix = csr_array((amount, (row, pair)), shape=(self.count, self.allowed.size))
        mixed = np.arange(1, self.allowed.size + 1) * 0x2545F4914F6CDD1D  # it may wrap around
        order = np.lexsort((matrix @ (mixed ^ mixed >> 29), least, most))
        order = order[((least > 0) | (most < matrix.sum(axis=1)))[order]]
        return PairLimits(matrix[order], least[order], most[order])


def _limits(
    market: Market, rules: Constraints, order: Order, value: Ints, allowed: Flags
) -> PairLimits:
    found = _LimitList(order, allowed)
    for _, limits in rules.limited:
        agents, runs = found.numbered(limits)
        row = np.arange(len(runs)) if limits.per_house else 0
        found.add(row, agents, runs, 1, limits.least, limits.most)
    for _, limits in rules.limited_each:
        agents, runs = found.numbered(limits)
        row = np.arange(len(agents))[:, None]
        found.add(row, agents, runs, 1, limits.least.repeat(len(agents)), limits.most)
    for _, holders, values in rules.guaranteed:
        agents, runs = found.agent_number[holders], np.arange(value.shape[1])
        row = np.arange(len(agents))[:, None]
        found.add(row, agents[:, None], runs, value[agents], values, UNBOUNDED)
    for _, holders, loads in rules.retained:
        agents, runs = found.agent_number[holders], np.arange(value.shape[1])
        load = (_dense(market.listed_or_held, order)[agents] > 0) * market.runs.load[order.run_at]
        found.add(np.arange(len(agents))[:, None], agents[:, None], runs, load, loads, UNBOUNDED)
    for agent, pinned in rules.pinned:
        agents, runs = found.agent_number[[agent]], found.run_number[pinned]
        found.add(0, agents, runs, 1, np.ones(1, np.int64), UNBOUNDED)
    return found.in_order()
