"""The usual lottery, random serial dictatorship, as a baseline that obeys the rules.

Holders keep their houses. The others choose in a random order, class by class, each the best house
that the upper limits leave, with ties broken at random; a team chooses as one, in the class of its
earliest member, by its members' values summed. Opinions play no part.
Those whose whole list is gone then get a random seat that is left, first those that must be filled.
While houses are under their minimum, the emptiest are closed, and while a lower limit is not met,
the last in the order who may go there are sent there. Each time, everybody else chooses again in
the same order. A draw that still breaks a rule is dropped.
"""

import random
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import fields
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

from envyless.analysis.alternatives import indifferent
from envyless.analysis.open_limits import OpenLimits, SeatChange
from envyless.analysis.snake_draft import drafts
from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.market import Market
from envyless.model.metrics import Metrics
from envyless.model.rules.constraints import Constraints
from envyless.model.rules.quota import QuotaRule
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
lazy from envyless.solver.core.prepare import prepare, restore
lazy from envyless.solver.core.room import Room, units

_WORK = 2 * 10**6  # preferences looked at over all draws, which is about a second
_WORK_PER_SEAT = 20  # seating one agent takes as long as looking at this many preferences
_FEWEST_DRAWS, _MOST_DRAWS = 3, 200


class Lottery(NamedTuple):
    metrics: Metrics
    """Means over the draws, so even the counts are fractional."""
    draws: int
    first_choices: float
    lowest_choice: float
    moves: float
    complete: float = 0
    listed_places: float = 0
    """The last two are for several places each, where the baseline is the draft."""


def lottery(
    market: Market, seed: int, should_stop: Callable[[], bool] = lambda: False
) -> Lottery | None:
    """The mean outcome, or None if no draw obeys the rules."""
    metrics, others = [], []
    baseline = draws if market.several is None else drafts
    for allocation in baseline(market, seed, _MOST_DRAWS, should_stop):
        score = Scorecard(market, allocation)
        metrics.append(score.metrics)
        others.append([score.first_choices, score.lowest_choice, score.moves])
        if market.several is not None:
            others[-1] += [score.complete, score.listed_places]
    if not metrics:
        return None
    means: dict[str, Any] = {
        field.name: fmean(getattr(draw, field.name) for draw in metrics)
        for field in fields(Metrics)
    }
    return Lottery(Metrics(**means), len(metrics), *map(fmean, zip(*others, strict=True)))


def draws(
    market: Market, seed: int, attempts: int, should_stop: Callable[[], bool] | None = None
) -> Iterator[Indices]:
    """The valid allocations among this many draws. They depend on names, not on their order.

    With `should_stop`, it ends early if that says so, or if the draws have taken long.
    """
    queue = _Queue(market, seed)
    for attempt in range(attempts):
        house_of = restore(market, queue.problem, queue.draw(random.Random(f"{seed}/{attempt}")))
        if not any(violations(market, house_of)):
            yield house_of
        took_long = queue.work > _WORK and attempt + 1 >= _FEWEST_DRAWS
        if should_stop is not None and (should_stop() or took_long):
            return


def draws_in_order(market: Market, seed: int, turns: Iterable[Ints]) -> Iterator[Indices]:
    """A draw for each array of the agents' turns, the lowest first. It may break a rule."""
    queue, rng = _Queue(market, seed), random.Random(f"{seed}/ties")
    for turn in turns:
        yield restore(market, queue.problem, queue.draw_in_order(queue.by_turn(turn), rng))


class _Party(NamedTuple):
    """An agent or a team, with the houses that it lists and may have, the best first."""

    agents: list[int]
    houses: list[int]
    values: list[int]
    barred: Collection[int]


class _Queue:
    """The market as plain lists, in an order that comes from the names and the seed."""

    def __init__(self, market: Market, seed: int) -> None:
        self.problem = problem = prepare(indifferent(market), seed)
        rows = problem.rows.where(problem.rows.value > 0)
        houses, values, barred = (a.tolist() for a in (*rows[1:], problem.forbidden.house))
        spans = zip(
            pairwise(rows.start.tolist()), pairwise(problem.forbidden.start.tolist()), strict=True
        )
        alone = [
            _Party([agent], houses[a:b], values[a:b], set(barred[c:d]) if c < d else ())
            for agent, ((a, b), (c, d)) in enumerate(spans)
        ]
        self._parties = [
            self._joined([alone[agent] for agent in unit])
            for unit in units(problem, range(problem.agents))
        ]
        self._nobody = np.full(problem.agents, NOWHERE, np.int32)
        self._quotas = [quota for quota in problem.quotas if isinstance(quota, QuotaRule)]
        self._empty = Room(problem, self._quotas, self._nobody, np.zeros_like(problem.capacity))
        opened = Constraints(market).opened
        self._limits_open = bool(opened)
        self._open_by_pins = OpenLimits(opened, market.allocation(market.pinned))
        self._stated_class = None if market.priority is None else market.priority.stated
        self.work = 0

    def _joined(self, members: list[_Party]) -> _Party:
        if len(members) == 1:
            return members[0]
        barred, total = set[int]().union(*(member.barred for member in members)), Counter[int]()
        for member in members:
            total.update(dict(zip(member.houses, member.values, strict=True)))
        if self.problem.only_listed:
            barred |= total.keys() - set.intersection(*(set(member.houses) for member in members))
        houses = [house for house, _ in total.most_common() if house not in barred]
        agents = [member.agents[0] for member in members]
        return _Party(agents, houses, [total[house] for house in houses], barred)

    def draw(self, rng: random.Random) -> Indices:
        """One draw. Where the priority is itself a lottery, each draw has another order."""
        order = rng.sample(self._parties, len(self._parties))
        if self._stated_class is not None:
            own = self._stated_class[self.problem.agent_at].tolist()
            order.sort(key=lambda party: min(own[agent] for agent in party.agents))
        return self.draw_in_order(order, rng)

    def by_turn(self, turn: Ints) -> list[_Party]:
        """The parties in order of their members' earliest turn, which is by input position."""
        own = turn[self.problem.agent_at].tolist()
        return sorted(self._parties, key=lambda party: min(own[agent] for agent in party.agents))

    def draw_in_order(self, order: list[_Party], rng: random.Random) -> Indices:
        problem = self.problem
        self._room, self._fixed = self._empty.copy(), self._nobody.copy()
        self._open = self._open_by_pins.copy()
        if problem.held is not None:
            for party in order:
                held = (h for h in problem.held[party.agents].tolist() if h != NOWHERE)
                self._fix_in_first(party, held)
        spare = rng.sample(range(problem.houses), problem.houses)
        while True:
            is_open = problem.occupancy(self._fixed) > 0
            least = np.where(is_open, problem.minimum, problem.required)
            house_of = self._choose(order, spare, least, rng)
            occupancy = problem.occupancy(house_of)
            short = ((occupancy > 0) & (occupancy < problem.minimum) & (least == 0)).nonzero()[0]
            if len(short):
                emptiest = sorted(short.tolist(), key=lambda h: occupancy[h] / problem.minimum[h])
                for house in emptiest[: 1 + len(emptiest) // 4]:
                    self._room.seats[house] = 0
                continue
            lacking = list(self._shortfalls(house_of, occupancy, least))
            if not sum(self._draft(order, house_of, *shortfall) for shortfall in lacking):
                return house_of

    def _shortfalls(
        self, house_of: Indices, occupancy: Ints, least: Ints
    ) -> Iterator[tuple[set[int] | None, list[int], int]]:
        """For each lower limit that is not met: who counts, where, and how many are missing."""
        for house in (occupancy < least).nonzero()[0].tolist():
            yield None, [house], int(least[house] - occupancy[house])
        for quota in (quota for quota in self._quotas if quota.needs_anybody):
            agents, houses = quota.limits.agents, quota.limits.houses.tolist()
            missing = quota.limits.least - quota.counts(house_of, occupancy)
            for k in (missing > 0).nonzero()[0].tolist():
                where = houses[k : k + 1] if quota.limits.per_house else houses
                yield None if agents is None else set(agents.tolist()), where, int(missing[k])

    def _draft(
        self,
        order: list[_Party],
        house_of: Indices,
        who: set[int] | None,
        where: list[int],
        missing: int,
    ) -> bool:
        """Send the last in the order who are not there yet. Returns whether anybody could go."""
        sent, inside = 0, set(where)
        for party in reversed(order):
            first = party.agents[0]
            counted = len(party.agents if who is None else who.intersection(party.agents))
            if counted and self._fixed[first] == NOWHERE and house_of[first] not in inside:
                houses = [*filter(inside.__contains__, party.houses), *where]
                if self._fix_in_first(party, houses):
                    sent += counted
                if sent >= missing:
                    break
        return sent > 0

    def _fix_in_first(self, party: _Party, houses: Iterable[int]) -> bool:
        """Give a party the first house that it may have, for good. Returns whether there is one."""
        for house in houses:
            if self._allowed(party, house) and self._admit(party, house, self._room, self._open):
                self._fixed[party.agents] = house
                return True
        return False

    def _admit(self, party: _Party, house: int, room: Room, opened: OpenLimits) -> bool:
        """Count a party in, if the seats and all upper limits allow it."""
        if not self._limits_open:
            return room.admit(party.agents, house)
        problem = self.problem
        run, agents = int(problem.house_at[house]), problem.agent_at[party.agents].tolist()
        entering = [SeatChange(agent, run, 1) for agent in agents]
        if any(opened.against(entering)) or not room.admit(party.agents, house):
            return False
        opened.record(entering)
        return True

    def _allowed(self, party: _Party, house: int) -> bool:
        if not self.problem.only_listed:
            return house not in party.barred
        rows = self.problem.rows  # they have an entry for a held house too
        return all(house in rows.house[rows.span(agent)] for agent in party.agents)

    def _choose(
        self, order: list[_Party], spare: list[int], least: Ints, rng: random.Random
    ) -> Indices:
        problem, room, chosen = self.problem, self._room.copy(), self._fixed.tolist()
        self.work += len(problem.rows.house) + _WORK_PER_SEAT * (problem.agents + problem.houses)

        limited, opened = bool(self._quotas) or self._limits_open, self._open.copy()

        def seat(party: _Party, houses: Iterable[int]) -> None:
            """Put the party in the first of these houses that can take it, if any can."""
            agents = party.agents
            for house in houses:
                if limited and not self._admit(party, house, room, opened):
                    continue
                if not limited:  # the usual case, which is much quicker without `admit`
                    if room.seats[house] < len(agents):
                        continue
                    room.seats[house] -= len(agents)
                for agent in agents:
                    chosen[agent] = house
                return

        for party in order:
            if chosen[party.agents[0]] == NOWHERE:
                seat(party, _best_first(party, room.seats, rng))
        if problem.only_listed:
            return np.array(chosen, np.int32)
        passes = [[0] * problem.houses]  # in each, how many seats of each house stay free
        if least.any():  # the seats that must be filled go first
            passes.insert(0, (problem.capacity - least).tolist())
        for free in passes:
            left = [house for house in spare if room.seats[house] > free[house]]
            for party in (party for party in order if chosen[party.agents[0]] == NOWHERE):
                while left and (
                    room.seats[left[-1]] <= free[left[-1]] or not room.for_anybody(left[-1])
                ):
                    left.pop()
                seat(party, (house for house in reversed(left) if house not in party.barred))
        return np.array(chosen, np.int32)


def _best_first(party: _Party, seats: list[int], rng: random.Random) -> Iterator[int]:
    """The party's houses that have a free seat, with ties in a random order."""
    tier, top = list[int](), 0
    for house, value in zip(party.houses, party.values, strict=True):
        while tier and value < top:
            yield tier.pop(rng.randrange(len(tier)))
        if seats[house] > 0:
            tier.append(house)
            top = value
    while tier:
        yield tier.pop(rng.randrange(len(tier)))
