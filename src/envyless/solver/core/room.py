"""What is left of the quotas, for methods that fill seats one at a time."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.rules.base import Limits
from envyless.model.rules.open_quota import OpenQuota
from envyless.model.rules.quota import QuotaRule
from envyless.solver.core.problem import Problem

_EVERYBODY = -1

type Unit = list[int]
"""The agents who move as one: a team, or a single agent."""


class Move(NamedTuple):
    """A unit leaves the house `source` for the house `target`. Either may be NOWHERE."""

    unit: Unit
    source: int
    target: int


class _Openings:
    """The houses that are open for one `OpenQuota`."""

    def __init__(self, quota: OpenQuota, house_of: Indices) -> None:
        agents, houses, least, most = quota.limits
        self.agents = None if agents is None else set(agents.tolist())
        self.least, self.most = int(least[0]), int(most[0])
        held = house_of if agents is None else house_of[agents]
        self.occupants = Counter(held[np.isin(held, houses)].tolist())
        """How many of the quota's agents each open house holds."""

    def count(self, agents: Sequence[int], house: int, sign: int) -> None:
        counted = agents if self.agents is None else self.agents.intersection(agents)
        self.occupants[house] += sign * len(counted)
        if not self.occupants[house]:
            del self.occupants[house]

    def copy(self) -> _Openings:
        twin = copy.copy(self)
        twin.occupants = self.occupants.copy()
        return twin


class Room:
    """How many more each house and each quota can take. Only `rearrange` keeps lower limits."""

    def __init__(
        self, problem: Problem, quotas: Sequence[QuotaRule], house_of: Indices, occupancy: Ints
    ) -> None:
        self.seats: list[int] = (problem.capacity - occupancy).tolist()
        self._problem = problem
        self._category = problem.category.tolist()
        self._openings = [_Openings(quota, house_of) for quota in problem.open_quotas]
        self._counting: dict[int, list[int]] = defaultdict(list)
        """By house: the places in `_openings` of the quotas that count it."""
        for place, quota in enumerate(problem.open_quotas):
            for house in quota.limits.houses.tolist():
                self._counting[house].append(place)
        self._left: list[int] = []
        self._most_left: list[int] = []
        """Per limit of a quota: how many more it can take, and what that is at its `least`."""
        self._quotas: dict[int, list[tuple[int, dict[int, int]]]] = defaultdict(list)
        """By category, or _EVERYBODY: each quota's first place in `_left`, and its `_offsets`."""
        self._known_slots: dict[tuple[int, int], list[int]] = {}
        offsets: dict[tuple[bytes, bool], dict[int, int]] = {}  # most quotas have the same houses
        for rule in quotas:
            agents, houses, least, most = limits = rule.limits
            if (key := (houses.tobytes(), limits.per_house)) not in offsets:
                offsets[key] = _offsets(limits)
            counted = [_EVERYBODY] if agents is None else set(problem.category[agents].tolist())
            for category in counted:
                self._quotas[category].append((len(self._left), offsets[key]))
            self._most_left += (most - least).tolist()
            self._left += (most - rule.counts(house_of, occupancy)).tolist()

    def _slots(self, category: int, house: int) -> list[int]:
        """The places in `_left` of the limits that count an agent of a category in a house."""
        slots = self._known_slots.get((category, house))
        if slots is None:
            quotas = self._quotas[category]
            slots = [first + offset[house] for first, offset in quotas if house in offset]
            self._known_slots[category, house] = slots
        return slots

    def _openings_of(self, house: int) -> list[_Openings]:
        return [self._openings[place] for place in self._counting.get(house, ())]

    def copy(self) -> Room:
        twin = copy.copy(self)
        twin.seats, twin._left = self.seats.copy(), self._left.copy()
        twin._openings = [openings.copy() for openings in self._openings]
        return twin

    def for_anybody(self, house: int) -> int:
        """The seats that are free within the quotas that count everybody."""
        left = (self._left[slot] for slot in self._slots(_EVERYBODY, house))
        return min([self.seats[house], *left])

    def reserve(self, house: int, seats: int) -> None:
        self.seats[house] -= seats
        for slot in self._slots(_EVERYBODY, house):
            self._left[slot] -= seats

    def admit(self, agents: Sequence[int], house: int) -> bool:
        """Count these agents in, if there is room for them all."""
        if self.for_anybody(house) < len(agents):
            return False
        slots = self._count(agents, house, 1)
        opens_too_many = any(len(q.occupants) > q.most for q in self._openings_of(house))
        if opens_too_many or any(self._left[slot] < 0 for slot in slots):
            self._count(agents, house, -1)
            return False
        return True

    def release(self, agents: Sequence[int], house: int) -> None:
        self._count(agents, house, -1)

    def rearrange(self, moves: Sequence[Move]) -> bool:
        """Count these moves, if all seats, minimums, quotas and forbidden pairs hold after them."""
        if any(move.target in self._problem.barred_from(move.unit) for move in moves):
            return False
        changes = [(move.unit, move.source, -1) for move in moves if move.source != NOWHERE]
        changes += [(move.unit, move.target, 1) for move in moves if move.target != NOWHERE]
        slots = []
        for unit, house, sign in changes:
            slots += self._count(unit, house, sign) + self._slots(_EVERYBODY, house)
        quotas_hold = all(0 <= self._left[slot] <= self._most_left[slot] for slot in slots)
        touched = (quota for _, house, _ in changes for quota in self._openings_of(house))
        quotas_hold &= all(q.least <= len(q.occupants) <= q.most for q in touched)
        if quotas_hold and all(self._has_valid_size(house) for _, house, _ in changes):
            return True
        for unit, house, sign in changes:
            self._count(unit, house, -sign)
        return False

    def _has_valid_size(self, house: int) -> bool:
        problem = self._problem
        occupants = problem.capacity[house] - self.seats[house]
        least = problem.minimum[house] if occupants else problem.required[house]
        return bool(least <= occupants <= problem.capacity[house])

    def _count(self, agents: Sequence[int], house: int, sign: int) -> list[int]:
        self.reserve(house, sign * len(agents))
        for openings in self._openings_of(house):
            openings.count(agents, house, sign)
        slots = [slot for agent in agents for slot in self._slots(self._category[agent], house)]
        for slot in slots:
            self._left[slot] -= sign
        return slots


def _offsets(limits: Limits) -> dict[int, int]:
    """For each house of a quota, which of the quota's limits it counts towards."""
    if limits.per_house:
        return {house: k for k, house in enumerate(limits.houses.tolist())}
    return dict.fromkeys(limits.houses.tolist(), 0)


def units(problem: Problem, agents: Iterable[int]) -> list[Unit]:
    """These agents as the sets that move as one: teams, the largest first, then the others."""
    leader, teams = problem.leader.tolist(), problem.team_led_by
    found = (teams.get(agent, [agent]) for agent in agents if leader[agent] == agent)
    return sorted(found, key=len, reverse=True)


def granted(problem: Problem, quotas: Sequence[QuotaRule], seats: Ints, wanted: Ints) -> Ints:
    """Valid `seats` raised towards `wanted` as far as `quotas` allow, the largest wishes first."""
    seats = seats.copy()
    room = Room(problem, quotas, np.full(problem.agents, NOWHERE, np.int32), seats)
    for house in np.argsort(-wanted, kind="stable").tolist():
        more = min(room.for_anybody(house), wanted[house] - seats[house])
        if more > 0 and seats[house] + more >= problem.minimum[house]:
            seats[house] += more
            room.reserve(house, more)
    return seats
