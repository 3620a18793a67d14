"""Which rules some agents would break by taking other bundles, while everybody else stays."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from envyless.analysis.obstacles import Constraint, Obstacle, obstacle_of
from envyless.analysis.open_limits import OpenLimits, SeatChange
from envyless.model.allocation import Allocation
from envyless.model.market import Market
from envyless.model.rules.base import Limits, Rule
from envyless.model.rules.constraints import Claimed, Constraints, Limited
from envyless.model.rules.holds import MoveLimit

type NewBundles = Mapping[int, frozenset[int]]


class _Limit(NamedTuple):
    rule: Rule
    limits: Limits
    agents: frozenset[int] | None
    position: dict[int, int]
    """For each run that is counted, which of the bounds applies to it."""
    counts: list[int] | None
    """What each bound applies to now. None if it holds for each agent by itself."""


class BundleObstacles:
    """The constraints of a valid allocation with several places each, by the agent they bind."""

    def __init__(self, market: Market, allocation: Allocation) -> None:
        self._market, self._constraints = market, Constraints(market)
        constraints = self._constraints
        self._bundles = list(map(frozenset, allocation.bundles))
        self._occupancy = allocation.occupancy
        self._limits = [_limit(limited, allocation) for limited in constraints.limited]
        self._limits += [_limit(limited, None) for limited in constraints.limited_each]
        self._limits_of: dict[int | None, list[int]] = defaultdict(list)
        for k, limit in enumerate(self._limits):
            for agent in [None] if limit.agents is None else limit.agents:
                self._limits_of[agent].append(k)
        self._open = OpenLimits(constraints.opened, allocation)
        self._team_of = {i: tied for tied in constraints.tied for i in tied.agents.tolist()}
        self._promised = {
            agent: (rule, value)
            for rule, agents, values in constraints.guaranteed
            for agent, value in zip(agents.tolist(), values.tolist(), strict=True)
        }
        self._held_loads = {
            agent: (rule, load)
            for rule, agents, loads in constraints.retained
            for agent, load in zip(agents.tolist(), loads.tolist(), strict=True)
        }
        self._pins, self._holds = _by_agent(constraints.pinned), _by_agent(constraints.held)
        self._movers = sum(self._has_moved(i, self._bundles[i]) for i in list(self._holds))

    def lost_pins(self, agent: int, bundle: frozenset[int]) -> list[int]:
        """The agent's runs that are pinned, and for which `bundle` has no other."""
        lost = (runs for runs in self._pins.get(agent, ()) if runs.isdisjoint(bundle))
        return sorted(run for runs in lost for run in runs & self._bundles[agent])

    def against(self, new: NewBundles) -> Iterator[Obstacle]:
        """What bars a change. Seats, barred pairs and what makes a bundle are not looked at."""
        for agent, bundle in new.items():
            if lost := self.lost_pins(agent, bundle):
                yield Obstacle(Constraint.PIN, None, houses=tuple(lost), agents=frozenset([agent]))
        for k in sorted({k for agent in (None, *new) for k in self._limits_of.get(agent, ())}):
            yield from self._limit_against(self._limits[k], new)
        yield from map(obstacle_of, self._open.against(self._changes(new)))
        yield from self._sizes_against(self._gains(new))
        for agent, bundle in new.items():
            yield from self._bonds_against(agent, bundle, new)
        most = self._constraints.most_movers
        moved = (self._has_moved(i, new[i]) - self._has_moved(i, self._bundles[i]) for i in new)
        if most is not None and self._movers + sum(moved) > most:
            yield Obstacle(Constraint.KEEP, self._market.rules_of(MoveLimit)[0], most)

    def _changes(self, new: NewBundles) -> Iterator[SeatChange]:
        for agent, bundle in new.items():
            yield from (SeatChange(agent, run, 1) for run in bundle - self._bundles[agent])
            yield from (SeatChange(agent, run, -1) for run in self._bundles[agent] - bundle)

    def _gains(self, new: NewBundles) -> dict[int, int]:
        """For each run whose number of agents changes, by how many."""
        gains = Counter[int]()
        for agent, bundle in new.items():
            gains.update(bundle)
            gains.subtract(self._bundles[agent])
        return {run: gain for run, gain in gains.items() if gain}

    def _limit_against(self, limit: _Limit, new: NewBundles) -> Iterator[Obstacle]:
        new = {i: bundle for i, bundle in new.items() if limit.agents is None or i in limit.agents}
        counts: list[tuple[int, int, frozenset[int] | None]] = []
        if limit.counts is None:
            counts = [(0, len(limit.position.keys() & new[i]), frozenset([i])) for i in new]
        else:
            more = Counter[int]()
            for run, gain in self._gains(new).items():
                if run in limit.position:
                    more[limit.position[run]] += gain
            counts = [(k, limit.counts[k] + gain, limit.agents) for k, gain in more.items()]
        for k, number, agents in counts:
            least, most = int(limit.limits.least[k]), int(limit.limits.most[k])
            if not least <= number <= most:
                runs = tuple(run for run, position in limit.position.items() if position == k)
                bound = most if number > most else least
                yield Obstacle(Constraint.LIMIT, limit.rule, bound, number > most, runs, agents)

    def _sizes_against(self, gains: dict[int, int]) -> Iterator[Obstacle]:
        minimum, seats = self._market.minimum, self._market.capacity
        for run, gain in gains.items():
            if 0 < self._occupancy[run] + gain < minimum[run]:
                yield Obstacle(Constraint.MINIMUM, None, int(minimum[run]), gain > 0, (run,))
        for rule, runs in self._constraints.evened:
            held = self._occupancy[runs] + [gains.get(run, 0) for run in runs.tolist()]
            for k in np.isin(runs, list(gains)).nonzero()[0].tolist():
                ours, theirs = int(seats[runs[k]]), seats[runs]
                too_full = (theirs * (held[k] - 1) >= ours * (held + 1)).any()
                if too_full or (ours * (held - 1) >= theirs * (held[k] + 1)).any():
                    now, run = int(self._occupancy[runs[k]]), int(runs[k])
                    yield Obstacle(Constraint.LIMIT, rule, now, bool(too_full), (run,))

    def _bonds_against(
        self, agent: int, bundle: frozenset[int], new: NewBundles
    ) -> Iterator[Obstacle]:
        """The agent's team, and the value and the load that it is promised."""
        if agent in self._team_of:
            rule, members = self._team_of[agent]
            team = frozenset(members.tolist())
            if any(new.get(member, self._bundles[member]) != bundle for member in team):
                yield Obstacle(Constraint.TIE, rule, len(team), agents=team)
        if agent in self._promised:
            rule, least = self._promised[agent]
            values = self._market.values_of(agent) * self._market.runs.load
            if values[list(bundle)].sum() < least:
                yield Obstacle(Constraint.GUARANTEE, rule)
                return
        if agent in self._held_loads:
            rule, least = self._held_loads[agent]
            rows = self._market.listed_or_held
            retained = bundle.intersection(rows.house[rows.span(agent)].tolist())
            if self._market.runs.load[list(retained)].sum() < least:
                yield Obstacle(Constraint.GUARANTEE, rule)

    def _has_moved(self, agent: int, bundle: frozenset[int]) -> bool:
        return any(runs.isdisjoint(bundle) for runs in self._holds.get(agent, ()))


def _limit(limited: Limited, allocation: Allocation | None) -> _Limit:
    """Without an allocation, the limit holds for each agent by itself."""
    rule, limits = limited
    agents = None if limits.agents is None else frozenset(limits.agents.tolist())
    runs = limits.houses.tolist()
    position = (
        {run: k for k, run in enumerate(runs)} if limits.per_house else dict.fromkeys(runs, 0)
    )
    if allocation is None:
        return _Limit(rule, limits, agents, position, None)
    held = allocation.occupancy
    if limits.agents is not None:
        held = np.bincount(allocation.runs_of(limits.agents), minlength=allocation.runs)
    counts = held[runs] if limits.per_house else held[runs].sum(keepdims=True)
    return _Limit(rule, limits, agents, position, counts.tolist())


def _by_agent(claims: list[Claimed]) -> dict[int, list[frozenset[int]]]:
    seats = defaultdict(list)
    for agent, runs in claims:
        seats[agent].append(frozenset(runs.tolist()))
    return dict(seats)
