"""What each agent may be told: its house, and why not each better one.

A letter holds houses, counts and the conditions of quotas. It never holds another agent, a value,
or the name of a group or a quota, which may be a person's.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.analysis.context import AllocationContext, knows_classes
from envyless.analysis.obstacles import Constraint, Obstacle, Obstacles
from envyless.model.arrays import NOWHERE, Ints
from envyless.model.bundle_changes import SeatChanges
from envyless.model.display import Displayed
from envyless.model.errors import count
from envyless.model.market import over_own
from envyless.model.rules.bundles import PersonQuota
from envyless.model.rules.quota import EvenSizes, QuotaRule
from envyless.model.rules.selection import Condition


class Why(Enum):
    """Why an agent is not in a house. Of several rules, a letter gives the earliest here."""

    NO_SEATS = auto()
    NOT_ELIGIBLE = auto()
    """The house is closed to everybody who meets the `conditions`, as the agent does."""
    FULL = auto()
    """Its `number` seats are taken."""
    LIMIT = auto()
    """The house has a limit of `number` agents, which is reached."""
    SHARED_LIMIT = auto()
    """Several houses together have a limit of `number` agents, which is reached."""
    QUOTA = auto()
    """A limit of `number` on those who meet the `conditions`, as the agent does, is reached."""
    OWN_LIMIT = auto()
    """Of some houses, each agent may have `number`. The agent has them: the runs `others`."""
    NOT_OPENED = auto()
    """The run is empty, and as many runs are open as a quota on open places allows."""
    TOO_FEW_THERE = auto()
    """With the agent, the house would be under its minimum of `number`."""
    TOO_FEW_LEFT = auto()
    """Without the agent, its own house, `others`, would be under its minimum of `number`."""
    NEEDED = auto()
    """Without the agent where it is, a quota would fall short."""
    EVEN = auto()
    MOVES = auto()
    """As many holders have moved as may."""
    TEAM = auto()
    PRIVATE = auto()
    """A ban, a separation or another limit on chosen agents. All look alike, and say nothing."""
    ENVY = auto()
    """No rule is in the way, but others want the seat too, and the goal lets it stay free."""
    FREE = auto()
    ABSENT = auto()
    """From here on, with several places each. The agent may have no run in one of its rounds."""
    SAME_TIME = auto()
    """The agent has the runs `others` at that time."""
    HAS_ALREADY = auto()
    """The agent has another run of the house."""
    INSTEAD = auto()
    """To stay within `wanted`, the agent would give up the runs `others`."""
    PINNED = auto()
    """The agent would give up the runs `others`, to which it is pinned."""
    TOO_LONG = auto()
    """Its load alone is more than `wanted`."""


class Missed(NamedTuple):
    """A run that the agent likes better than its own, or than the worst of its own."""

    run: int
    choice: int
    why: Why
    number: int = 0
    conditions: tuple[Condition, ...] = ()
    others: tuple[int, ...] = ()
    by_priority: bool = False
    """For a full run: whether each of its seats was won by an agent of an earlier class."""


class Given(NamedTuple):
    """A run that the agent has."""

    run: int
    choice: int
    """1 for a first choice, and 0 for a house that it did not list."""
    is_pinned: bool = False


class Outcome(NamedTuple):
    """All that one agent is told. A house of NOWHERE is none."""

    given: list[Given]
    """In the order of time; without rounds, the best first."""
    before: int
    """With one place each, its house in the current allocation."""
    by_organisers: bool
    """Whether it was placed by hand, or pinned to all it can have. That is then the only reason."""
    silent: bool
    """Whether it listed no house."""
    in_team: bool
    missed: list[Missed]
    """The best house first."""
    missing: int = 0
    """With several places each: the load that it lacks."""
    changes: SeatChanges | None = None
    """With several places each, if it had any seat in the current allocation."""


@dataclass(frozen=True, eq=False, repr=False)
class Letters(Displayed):
    """A letter for each agent, as `explain` returns without one. Print them, or `write` them."""

    _context: AllocationContext

    def __repr__(self) -> str:
        return f"<Letters: {count(len(self._context.instance.agents), 'agent')}>"


def context_of_letters(letters: Letters) -> AllocationContext:
    return letters._context


class Disclosure(NamedTuple):
    """The reasons that letters may give although they come from columns about people."""

    quota_conditions: Mapping[Hashable, tuple[Condition, ...]]
    """The conditions of each quota that a letter may explain, by the quota's name."""
    has_priority: bool
    """Whether a letter may say that a place went to people of an earlier priority class."""


class Outcomes(ABC):
    """For every agent of one valid allocation, in time near the number of preferences."""

    def __init__(self, context: AllocationContext, disclosure: Disclosure) -> None:
        self._context, self._disclosure = context, disclosure
        self._market = market = context.score.market
        self._seats: list[int] = market.capacity.tolist()
        self._free: list[int] = (market.capacity - context.score.allocation.occupancy).tolist()
        self._in_team = {agent for team in market.together for agent in team.members.tolist()}

    @abstractmethod
    def of(self, agent: int) -> Outcome: ...

    @abstractmethod
    def has_changed(self, agent: int) -> bool:
        """Whether the agent's seats differ from those of the current allocation."""

    @abstractmethod
    def _is_wanted_by_others(self, run: int) -> bool:
        """Whether more agents than one would rather have a run than what they have."""

    def _closed(self, agent: int, missed: Missed) -> Missed | None:
        """The reason, if the run has no seats or an open quota of 0 keeps the agent out."""
        if not self._seats[missed.run]:
            return missed._replace(why=Why.NO_SEATS)
        if conditions := self._closed_to.get(agent, {}).get(missed.run):
            return missed._replace(why=Why.NOT_ELIGIBLE, conditions=conditions)
        return None

    def _full(self, agent: int, missed: Missed) -> Missed | None:
        if self._free[missed.run]:
            return None
        seats, by_priority = self._seats[missed.run], self._went_to_earlier(agent, missed.run)
        return missed._replace(why=Why.FULL, number=seats, by_priority=by_priority)

    def _went_to_earlier(self, agent: int, run: int) -> bool:
        """Whether all in a run are of earlier classes, and none was put there by the organisers."""
        score = self._context.score
        is_disclosed = self._disclosure.has_priority and knows_classes(score)
        if not is_disclosed or run in self._arranged_runs:
            return False
        return bool(self._last_class[run] < score.class_of[agent])

    @cached_property
    def _last_class(self) -> Ints:
        """For each run that has anybody, the latest class among its agents."""
        score, last = self._context.score, np.zeros(len(self._seats), np.int64)
        agents, runs = score.allocation.pairs
        np.maximum.at(last, runs, score.class_of[agents])
        return last

    @cached_property
    def _arranged_runs(self) -> set[int]:
        """The runs in which somebody is pinned, was placed by hand, or has kept a seat."""
        market, bundles = self._market, self._context.score.allocation.bundles
        runs = {run for agent in self._context.placed_by_hand for run in bundles[agent]}
        if market.several is None:
            runs.update(market.pinned.tolist())
            if market.current is not None:
                stays = market.current == self._context.score.allocation.house_of
                runs.update(market.current[stays].tolist())
            return runs
        for seat in (*market.several.pins, *(market.several.current or ())):
            claimed = market.runs.at(seat.house, seat.round).tolist()
            runs.update(run for run in bundles[seat.agent] if run in claimed)
        return runs

    def _free_seat(self, agent: int, free: Missed, obstacles: Iterable[Obstacle]) -> Missed:
        """Why not a run with a free seat. A confidential rule is given only if no other is."""
        rules = [self._told(agent, free, obstacle) for obstacle in obstacles]
        forbidden = self._market.forbidden
        if free.run in forbidden.house[forbidden.span(agent)]:
            rules.append(free._replace(why=Why.PRIVATE))
        if rules:
            return min(rules, key=lambda missed: missed.why.value)
        if self._may_stay_free and self._is_wanted_by_others(free.run):
            return free._replace(why=Why.ENVY)
        return free

    def _told(self, agent: int, missed: Missed, obstacle: Obstacle) -> Missed:
        """What a letter may say of an obstacle."""
        rule, limit = obstacle.rule, obstacle.limit or 0
        if obstacle.constraint is Constraint.MINIMUM:
            why = Why.TOO_FEW_THERE if obstacle.entering else Why.TOO_FEW_LEFT
            return missed._replace(why=why, number=limit, others=obstacle.houses)
        if obstacle.constraint is Constraint.TIE:
            return missed._replace(why=Why.TEAM)
        if obstacle.constraint is Constraint.KEEP:
            return missed._replace(why=Why.MOVES)
        if rule is not None and rule.family is EvenSizes:
            return missed._replace(why=Why.EVEN)
        if not obstacle.entering:
            return missed._replace(why=Why.NEEDED)
        if obstacle.constraint is Constraint.OPEN:
            is_for_all = obstacle.agents is None
            return missed._replace(why=Why.NOT_OPENED if is_for_all else Why.PRIVATE)
        conditions = None
        if rule is not None and rule.family is QuotaRule:
            conditions = self._disclosure.quota_conditions.get(getattr(rule, "name", None))
        if isinstance(rule, PersonQuota):
            if not limit or (rule.limits.agents is not None and conditions is None):
                return missed._replace(why=Why.PRIVATE)
            bundle = self._context.score.allocation.bundles[agent]
            own = tuple(run for run in bundle if run in obstacle.houses)
            return missed._replace(why=Why.OWN_LIMIT, number=limit, others=own)
        if obstacle.agents is None and limit:
            houses = set(self._market.runs.house[list(obstacle.houses)].tolist())
            why = Why.LIMIT if len(houses) == 1 else Why.SHARED_LIMIT
            return missed._replace(why=why, number=limit)
        if conditions is not None:
            return missed._replace(why=Why.QUOTA, number=limit, conditions=conditions)
        return missed._replace(why=Why.PRIVATE)

    @cached_property
    def _may_stay_free(self) -> bool:
        goal = self._context.goal
        if goal is None:
            return False
        wastes_seats = goal.has_floor or goal.efficiency_goal.wastes_seats
        return goal.fairness_goal.forbids_envy or wastes_seats

    @cached_property
    def _closed_to(self) -> dict[int, dict[int, tuple[Condition, ...]]]:
        """By agent and run, the conditions of an open quota of 0, be the run full or not."""
        closed: dict[int, dict[int, tuple[Condition, ...]]] = {}
        of_nobody = (
            q.part(k) if q.labels else q
            for q in self._market.quotas
            for k in (q.limits.most == 0).nonzero()[0]
        )
        for quota in of_nobody:
            agents, runs, _, _ = quota.limits
            if agents is not None and quota.name in self._disclosure.quota_conditions:
                inside = dict.fromkeys(runs.tolist(), self._disclosure.quota_conditions[quota.name])
                for agent in agents.tolist():
                    closed.setdefault(agent, {}).update(inside)
        return closed


class HouseOutcomes(Outcomes):
    """With one place each."""

    def __init__(self, context: AllocationContext, disclosure: Disclosure) -> None:
        super().__init__(context, disclosure)
        market, self._house_of = self._market, context.score.allocation.house_of
        self._obstacles = Obstacles(market, self._house_of)
        self._better = market.stated.where(over_own(market.stated, self._house_of) > 0)

    def of(self, agent: int) -> Outcome:
        market, span = self._market, self._market.stated.span(agent)
        by_organisers = market.pinned[agent] != NOWHERE or agent in self._context.placed_by_hand
        given = Given(int(self._house_of[agent]), int(self._context.score.choice[agent]))
        return Outcome(
            given=[] if given.run == NOWHERE else [given],
            before=NOWHERE if market.current is None else int(market.current[agent]),
            by_organisers=by_organisers,
            silent=not len(market.stated.house[span]),
            in_team=agent in self._in_team,
            missed=[] if by_organisers else list(self._missed(agent)),
        )

    def has_changed(self, agent: int) -> bool:
        assert self._market.current is not None
        return bool(self._house_of[agent] != self._market.current[agent])

    def _missed(self, agent: int) -> Iterator[Missed]:
        span = self._better.span(agent)
        houses, values = self._better.house[span].tolist(), self._better.value[span].tolist()
        choice = {value: k for k, value in enumerate(sorted(set(values), reverse=True), 1)}
        for k, house in sorted(zip(map(choice.__getitem__, values), houses, strict=True)):
            missed = Missed(house, k, Why.FREE)
            yield (
                self._closed(agent, missed)
                or self._full(agent, missed)
                or self._free_seat(agent, missed, self._obstacles.against(agent, house))
            )

    def _is_wanted_by_others(self, run: int) -> bool:
        return bool(self._wanting[run] > 1)

    @cached_property
    def _wanting(self) -> Ints:
        """For each house, how many agents would envy whoever had it."""
        rows = self._market.values
        wanted = rows.house[over_own(rows, self._house_of) > 0]
        return np.bincount(wanted, minlength=len(self._seats))
