"""Which rules a move or an exchange would break while everybody else stays."""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from envyless.analysis.open_limits import Breach, OpenLimits, SeatChange
from envyless.model.arrays import NOWHERE, Indices, Ints, occupancy_of
from envyless.model.market import Market, over_own
from envyless.model.rules.base import Rule
from envyless.model.rules.constraints import Constraints, Kept, Limited
from envyless.model.rules.quota import QuotaRule


class Constraint(Enum):
    """What a rule demands, whatever it is called."""

    MINIMUM = auto()
    """A house is empty or holds at least so many."""
    LIMIT = auto()
    """The number of some agents in some houses is within bounds."""
    OPEN = auto()
    """The number of houses that hold any of some agents is within bounds."""
    TIE = auto()
    """Some agents share one house."""
    GUARANTEE = auto()
    """An agent gets at least a certain value."""
    KEEP = auto()
    """At most so many agents leave the houses that they hold."""
    PIN = auto()
    """With several places each: an agent has a certain seat."""


class Obstacle(NamedTuple):
    constraint: Constraint
    rule: Rule | None
    """None for the minimum of a house, and for a pin."""
    limit: int | None = None
    """The bound that would be passed; for a tie, the number of its agents."""
    entering: bool = False
    """Whether it is about a house that is entered, rather than one that is left."""
    houses: tuple[int, ...] = ()
    """The houses that a limit or a minimum is about; for `Constraint.OPEN`, those now open."""
    agents: frozenset[int] | None = None
    """The agents that a limit or a tie is about. None stands for all."""


def obstacle_of(breach: Breach) -> Obstacle:
    rule, bound, is_too_many, open_runs, agents = breach
    return Obstacle(Constraint.OPEN, rule, bound, is_too_many, open_runs, agents)


class _Move(NamedTuple):
    agent: int
    origin: int
    target: int


class _TightLimit(NamedTuple):
    """A limit that is met exactly, with its houses as a set."""

    obstacle: Obstacle
    houses: frozenset[int]

    def change(self, move: _Move) -> int:
        """What a move adds to the number that is limited."""
        agents = self.obstacle.agents
        if agents is not None and move.agent not in agents:
            return 0
        return (move.target in self.houses) - (move.origin in self.houses)


class _MoveBudget(NamedTuple):
    obstacle: Obstacle
    held: dict[int, int]
    left: int
    """How many more agents may leave the house that they hold."""


class Obstacles:
    """The constraints of a valid allocation, by the house or agent that they bind."""

    def __init__(self, market: Market, house_of: Indices) -> None:
        occupancy, constraints = market.occupancy(house_of), Constraints(market)
        self._market = market
        self._house_of, self._occupancy = house_of.tolist(), occupancy.tolist()
        self._minimum = market.minimum.tolist()
        self._tight: dict[tuple[int, bool], list[_TightLimit]] = defaultdict(list)
        """By house, and by whether the limit bars entering it or leaving it."""
        self._sets: dict[int, frozenset[int]] = {}  # by the id of an array that many limits share
        for limited in constraints.limited:
            self._add_limits(limited, house_of, occupancy)
        self._open = OpenLimits(constraints.opened, market.allocation(house_of))
        self._ties: dict[int, list[Obstacle]] = defaultdict(list)
        for rule, agents in constraints.tied:
            members = frozenset(agents.tolist())
            for agent in members:
                tie = Obstacle(Constraint.TIE, rule, len(members), agents=members)
                self._ties[agent].append(tie)
        self._budgets = [_move_budget(kept, house_of) for kept in constraints.kept]
        self._guarantees = [
            (rule, dict(zip(agents.tolist(), values.tolist(), strict=True)))
            for rule, agents, values in constraints.guaranteed
        ]
        self._confined_to = {
            agent: house
            for _, agents, houses in constraints.confined
            for agent, house in zip(agents.tolist(), houses.tolist(), strict=True)
        }

    def against(self, agent: int, house: int) -> Iterator[Obstacle]:
        """What bars a move to a house that has a free seat and is not forbidden to the agent."""
        return self.against_moves({agent: house})

    def against_moves(self, targets: dict[int, int]) -> Iterator[Obstacle]:
        """What bars one move, or two of which the second leaves the house that the first enters.

        Such moves change no count by more than 1. Seats and barred pairs are not looked at.
        """
        moves = [_Move(agent, self._house_of[agent], house) for agent, house in targets.items()]
        yield from self._limits_against(moves)
        entered = [SeatChange(move.agent, move.target, 1) for move in moves]
        vacated = [SeatChange(move.agent, move.origin, -1) for move in moves]
        yield from map(obstacle_of, self._open.against(entered + vacated))
        yield from self._minimums_against(moves)
        for move in moves:
            yield from self._ties.get(move.agent, ())
        for obstacle, held, left in self._budgets:
            leaving = sum(move.origin == held.get(move.agent) for move in moves)
            returning = sum(move.target == held.get(move.agent) for move in moves)
            if leaving - returning > left:
                yield obstacle
        for rule, least in self._guarantees:
            for agent, _, target in moves:
                if agent not in least:
                    continue
                must_be_listed = target != self._confined_to.get(agent, target)
                lower_bound = max(least[agent], must_be_listed)
                if target == NOWHERE or self._value(agent, target) < lower_bound:
                    yield Obstacle(Constraint.GUARANTEE, rule)

    def _limits_against(self, moves: list[_Move]) -> Iterator[Obstacle]:
        for move in moves:
            for house, entering in ((move.target, True), (move.origin, False)):
                passing = 1 if entering else -1
                for tight in self._tight.get((house, entering), ()):
                    if sum(map(tight.change, moves)) == passing:
                        yield tight.obstacle

    def _minimums_against(self, moves: list[_Move]) -> Iterator[Obstacle]:
        gain: dict[int, int] = defaultdict(int)
        for move in moves:
            gain[move.target] += 1
            gain[move.origin] -= 1
        for house, more in gain.items():
            if house != NOWHERE and 0 < self._occupancy[house] + more < self._minimum[house]:
                yield Obstacle(Constraint.MINIMUM, None, self._minimum[house], more > 0, (house,))

    def _value(self, agent: int, house: int) -> int:
        rows, span = self._market.stated, self._market.stated.span(agent)
        return int(rows.value[span][rows.house[span] == house].sum())

    def _add_limits(self, limited: Limited, house_of: Indices, occupancy: Ints) -> None:
        rule, limits = limited
        agents = None
        if limits.agents is not None:
            if id(limits.agents) not in self._sets:
                self._sets[id(limits.agents)] = frozenset(limits.agents.tolist())
            agents = self._sets[id(limits.agents)]
            occupancy = occupancy_of(house_of[limits.agents], len(occupancy))
        counts = occupancy[limits.houses]
        if not limits.per_house:
            counts = counts.sum(keepdims=True)
        at_most, at_least = counts == limits.most, (counts == limits.least) & (counts > 0)
        for entering, is_tight in ((True, at_most), (False, at_least)):
            for k in is_tight.nonzero()[0].tolist():
                houses = (limits.houses[k : k + 1] if limits.per_house else limits.houses).tolist()
                bound = int(counts[k])
                part = rule.part(k) if isinstance(rule, QuotaRule) else rule
                obstacle = Obstacle(Constraint.LIMIT, part, bound, entering, tuple(houses), agents)
                tight = _TightLimit(obstacle, frozenset(houses))
                for house in houses:
                    self._tight[house, entering].append(tight)


def _move_budget(kept: Kept, house_of: Indices) -> _MoveBudget:
    rule, agents, houses, least = kept
    staying = int(np.count_nonzero(house_of[agents] == houses))
    held = dict(zip(agents.tolist(), houses.tolist(), strict=True))
    return _MoveBudget(Obstacle(Constraint.KEEP, rule, len(agents) - least), held, staying - least)


def takeable_seats(market: Market, house_of: Indices) -> list[int]:
    """The houses with a free seat that an agent prefers to its own, and could take by the rules."""
    rows, free = market.values, market.occupancy(house_of) < market.capacity
    wanted = (over_own(rows, house_of) > 0) & free[rows.house]
    found = set[int]()
    if not market.has_rules:
        found.update(np.unique(rows.house[wanted]).tolist())
    elif wanted.any():
        obstacles = Obstacles(market, house_of)
        agents, houses = rows.owners()[wanted].tolist(), rows.house[wanted].tolist()
        for agent, house in zip(agents, houses, strict=True):
            if house not in found and not any(obstacles.against(agent, house)):
                found.add(house)
    return sorted(found)
