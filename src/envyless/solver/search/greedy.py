"""A first allocation under any upper limits, teams and minimums, in nearly linear time.

Each house gets a price at which its demand is about its seats, by the subgradient method on the
Lagrangian relaxation. Units then take houses in the order of what they lose by them at those
prices. Last, the houses under their minimum are filled or closed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import Floats
from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.solver.core.problem import Problem
from envyless.solver.core.room import Room, Unit, units
from envyless.solver.core.target import WELFARE, Weights, blend

_PRICE_STEPS = 80
_COOLING = 0.92  # of the step, from one to the next


class _Pairs(NamedTuple):
    """Each unit, by its first member, with each house that is on all its members' rows."""

    leader: Ints
    house: Ints
    size: Ints
    gain: Floats

    def best(self, net: Floats) -> Floats:
        """For each pair, the highest `net` among the pairs of its unit, and at least 0."""
        first = np.diff(self.leader, prepend=-1).nonzero()[0]
        highest: Floats = np.maximum(np.maximum.reduceat(net, first), 0)
        return highest.repeat(np.diff(first, append=len(net)))


def greedy_start(problem: Problem, stages: Sequence[Weights]) -> Indices:
    """An allocation that gains much in these stages. It may break a lower limit or a hold."""
    seating, pairs = _Seating(problem), _pairs(problem, stages)
    if len(pairs.house):
        net = pairs.gain - pairs.size * _prices(problem, pairs)[pairs.house]
        best = pairs.best(net)
        # Among equal losses, the units that would lose most by their next house come first.
        urgency = (best - pairs.best(np.where(net < best, net, 0))) / pairs.size
        order = np.lexsort((-urgency, (best - net) / pairs.size))
        seating.take_listed(pairs.leader[order].tolist(), pairs.house[order].tolist())
    seating.settle_minimums()
    return seating.house_of


def in_turn(problem: Problem, start: Indices, settled: int) -> Indices:
    """The first `settled` agents keep their listed houses; the rest take their best with room.

    Under a priority that is the order of the classes. It may break a lower limit or a hold.
    """
    seating, pairs = _Seating(problem), _pairs(problem, [WELFARE])
    kept = np.unique(problem.leader[values_held(problem.rows, start) > 0])
    kept = kept[kept < settled]
    seating.take_listed(kept.tolist(), start[kept].tolist())
    order = np.lexsort((-pairs.gain, pairs.leader))
    seating.take_listed(pairs.leader[order].tolist(), pairs.house[order].tolist())
    seating.settle_minimums()
    return seating.house_of


def _pairs(problem: Problem, stages: Sequence[Weights]) -> _Pairs:
    rows = problem.rows
    gain = sum(factor * weights.of(rows) for weights, factor in blend(problem, stages))
    keys = problem.leader[rows.owners()] * problem.houses + rows.house
    keys, which, members = np.unique(keys, return_inverse=True, return_counts=True)
    leader, house = np.divmod(keys, problem.houses)
    whole = members == np.bincount(problem.leader)[leader]
    total = np.bincount(which, gain, len(keys)).astype(np.float64)
    return _Pairs(leader[whole], house[whole], members[whole], total[whole])


def _prices(problem: Problem, pairs: _Pairs) -> Floats:
    """Per seat of each house. A unit that is torn between houses counts a share in each."""
    price, seats = np.zeros(problem.houses), np.maximum(problem.capacity, 1)
    step = (pairs.gain / pairs.size).max() / 4
    for _ in range(_PRICE_STEPS):
        net = pairs.gain - pairs.size * price[pairs.house]
        chosen = (net >= pairs.best(net)).nonzero()[0]
        share = pairs.size[chosen] / np.bincount(pairs.leader[chosen])[pairs.leader[chosen]]
        demand = np.bincount(pairs.house[chosen], share, problem.houses)
        price = np.maximum(price + step * np.minimum(demand / seats - 1, 1), 0)
        step *= _COOLING
    return price


class _Seating:
    """An allocation that grows within all upper limits."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.house_of = np.full(problem.agents, NOWHERE, np.int32)
        self.room = Room(problem, problem.quotas, self.house_of, np.zeros_like(problem.capacity))
        self.waiting = {unit[0]: unit for unit in units(problem, range(problem.agents))}
        self.lists: dict[int, list[int]] = {leader: [] for leader in self.waiting}

    def take_listed(self, leaders: list[int], houses: list[int]) -> None:
        """Seat each unit by the first of these pairs that has room for it."""
        for leader, house in zip(leaders, houses, strict=True):
            self.lists[leader].append(house)
            if leader in self.waiting and self.room.seats[house]:
                self._seat(self.waiting[leader], house)

    def settle_minimums(self) -> None:
        """Fill the short houses with unplaced units, the fullest first, and close the emptiest."""
        problem = self.problem
        occupancy = problem.occupancy(self.house_of)
        least = np.where(occupancy > 0, problem.minimum, problem.required)
        short = (occupancy < least).nonzero()[0].tolist()
        missing = least - occupancy
        short.sort(key=lambda house: (not problem.required[house], missing[house]))
        while short:
            if self._fill(short[0]):
                short.pop(0)
            elif problem.required[short[-1]]:
                return
            else:
                self._close(short.pop())

    def _fill(self, house: int) -> bool:
        """Bring unplaced units into a house. Returns whether it then has its minimum."""
        problem = self.problem
        spare_at_minimum = problem.capacity[house] - problem.minimum[house]
        for unit in [] if problem.only_listed else list(self.waiting.values()):
            if self.room.seats[house] <= spare_at_minimum:
                break
            if house not in problem.barred_from(unit):
                self._seat(unit, house)
        return bool(self.room.seats[house] <= spare_at_minimum)

    def _close(self, house: int) -> None:
        """Empty a house for good. Its occupants go on down their lists."""
        leaving = units(self.problem, (self.house_of == house).nonzero()[0].tolist())
        for unit in leaving:
            self.room.release(unit, house)
            self.house_of[unit], self.waiting[unit[0]] = NOWHERE, unit
        self.room.seats[house] = 0
        for unit in leaving:
            for other in self.lists[unit[0]]:
                is_in_use = self.room.seats[other] < self.problem.capacity[other]
                if (is_in_use or not self.problem.minimum[other]) and self._seat(unit, other):
                    break

    def _seat(self, unit: Unit, house: int) -> bool:
        if not self.room.admit(unit, house):
            return False
        for agent in unit:
            self.house_of[agent] = house
        del self.waiting[unit[0]]
        return True
