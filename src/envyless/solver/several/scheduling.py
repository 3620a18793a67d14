"""Choosing in which rounds each house runs, so that a pooled allocation can have a timetable.

By Hall's theorem, a party's pools fit into the rounds unless, for some set of rounds, more of them
run only within that set than it has rounds. Simulated annealing moves the open runs about until no
party has such a set. It knows only each pool's seats in all, so its result is a proposal.
"""

import math
import random
from dataclasses import replace

import numpy as np

from envyless.model.arrays import Flags
from envyless.solver.several.budget import Budget
from envyless.solver.several.draft import holds_of
from envyless.solver.several.pooling import by_pool
from envyless.solver.several.problem import Problem

_MOST_ENTRIES = 2**18  # parties times sets of rounds
_MOVES_PER_RUN, _MOST_MOVES = 100, 40_000
_MOVES_BETWEEN_LOOKS = 256  # at the clock
_HOT, _COLD = 0.6, 0.1  # beside 1 for a party that cannot have one of its pools
_TIGHT = 0.01  # the cost of a set of rounds that leaves a party no choice


def can_be_scheduled(problem: Problem) -> bool:
    """Whether there is a choice of open runs to make, and the sets of rounds are few enough."""
    is_limited = any(limit.parties.all() and limit.weight.any() for limit in problem.opened)
    return is_limited and problem.parties << problem.during.shape[1] <= _MOST_ENTRIES


def scheduled(problem: Problem, pools: Flags, attempt: int, budget: Budget) -> Problem:
    """The problem with only some runs left, in which most parties can have their `pools`."""
    schedule, rng = _Schedule(problem, pools), random.Random(attempt)
    moves = min(_MOVES_PER_RUN * problem.runs, _MOST_MOVES)
    cost = least = schedule.cost()
    best = schedule.is_open.copy()
    for move in range(moves):
        if move % _MOVES_BETWEEN_LOOKS == 0 and budget.is_spent():
            break
        toggled = schedule.move(rng)
        temperature = _HOT * (_COLD / _HOT) ** (move / moves)
        ceiling = cost - temperature * math.log(1 - rng.random())
        new_cost = schedule.cost(ceiling)
        if new_cost > ceiling:
            for run in toggled:
                schedule.toggle(run)
            continue
        cost = new_cost
        if cost < least:
            least, best = cost, schedule.is_open.copy()
    is_open = np.array(best)
    binding = (
        limit for limit in problem.opened if limit.least or limit.weight @ is_open > limit.most
    )
    return replace(problem.restricted(is_open), opened=tuple(binding))


def _only_of_their_pool(problem: Problem, pairs: Flags) -> Flags:
    """The pairs among `pairs` whose party has no other of them in the same pool."""
    only: Flags = pairs & (by_pool(problem, np.add, pairs.astype(np.int64)) == 1)[:, problem.pool]
    return only


class _Schedule:
    """Which runs are open. A set of rounds is a bit mask."""

    def __init__(self, problem: Problem, pools: Flags) -> None:
        rounds = problem.during.shape[1]
        self._sets = np.arange(2**rounds)
        self._pool: list[int] = problem.pool.tolist()
        self._seats: list[int] = problem.seats.tolist()
        self._rounds: list[int] = (problem.during @ (1 << np.arange(rounds))).tolist()
        is_usable = problem.allowed.any(axis=0)
        self._usable: list[int] = np.flatnonzero(is_usable).tolist()
        self._runs_of: list[list[int]] = [[] for _ in pools.T]
        for run in self._usable:
            self._runs_of[self._pool[run]].append(run)
        self.is_open = [False] * problem.runs

        limits = [limit for limit in problem.opened if limit.parties.all()]
        self._slack = [limit.most for limit in limits]
        self._most_slack = [limit.most - limit.least for limit in limits]
        self._counted = [(limit.weight * is_usable).nonzero()[0].tolist() for limit in limits]
        self._weights = [
            [(k, int(limit.weight[run])) for k, limit in enumerate(limits) if limit.weight[run]]
            for run in range(problem.runs)
        ]

        loads = pools * by_pool(problem, np.maximum, problem.load)
        is_present = problem.allowed @ problem.during
        is_always_there = is_present & (loads.sum(axis=1) == is_present.sum(axis=1))[:, None]
        demand = problem.size @ pools
        self._lacking: list[int] = [*demand.tolist(), *(problem.size @ is_always_there).tolist()]
        """The seats that each pool, and then each round, needs beyond those that are open."""
        self._gives_to = [
            [pool, *(len(demand) + during.nonzero()[0]).tolist()]
            for pool, during in zip(self._pool, problem.during, strict=True)
        ]
        self._minimum: list[int] = problem.minimum.tolist()
        self._spare: list[int] = demand.tolist()
        """For each pool, its agents beyond the minimums of its open runs."""

        own = problem.allowed & pools[:, problem.pool]
        needed = _only_of_their_pool(problem, own)
        needed |= _only_of_their_pool(problem, own & holds_of(problem))
        self._claims: list[int] = (problem.size @ needed).tolist()
        """For each run, the agents who can have no other of its pool, or who hold a seat in it."""
        self._unmet_claims = sum(self._claims)

        in_set = self._sets[:, None] >> np.arange(rounds) & 1
        self._loads = np.ascontiguousarray(loads.T, np.int16)
        self._excess = (loads.sum(axis=1) - in_set @ is_present.T).astype(np.int16)
        """For each set and party: the load that must lie within the set, less its rounds."""
        self._entered = [0] * len(demand)
        """The rounds of each pool, as `_excess` has them."""
        self._changed: set[int] = set()

    def toggle(self, run: int) -> None:
        sign = -1 if self.is_open[run] else 1
        self.is_open[run] = not self.is_open[run]
        for limit, weight in self._weights[run]:
            self._slack[limit] -= sign * weight
        for taker in self._gives_to[run]:
            self._lacking[taker] -= sign * self._seats[run]
        self._spare[self._pool[run]] -= sign * self._minimum[run]
        self._unmet_claims -= sign * self._claims[run]
        self._changed.add(self._pool[run])

    def move(self, rng: random.Random) -> list[int]:
        """Make a random move within the limits, and return the runs that it toggled.

        A run opens in place of another. Half of the time their two pools trade rounds.
        """
        run = rng.choice(self._usable)
        toggled = [run]
        self.toggle(run)
        if not self.is_open[run]:
            return toggled
        own = [other for other in self._runs_of[self._pool[run]] if self.is_open[other]]
        given_up = rng.choice(own) if rng.random() < 0.5 else run
        if given_up != run:
            self.toggle(given_up)
            toggled.append(given_up)
        closed = self._make_room(run, rng)
        toggled += closed
        if closed and given_up != run:
            for other in self._runs_of[self._pool[closed[0]]]:
                if self._rounds[other] == self._rounds[given_up] and not self.is_open[other]:
                    self.toggle(other)
                    toggled += [other, *self._make_room(other, rng)]
        return toggled

    def _make_room(self, run: int, rng: random.Random) -> list[int]:
        """Close random runs until the limits that count a newly opened one hold again."""
        closed = []
        for limit, _ in sorted(self._weights[run], key=lambda term: len(self._counted[term[0]])):
            while self._slack[limit] < 0:
                closed.append(rng.choice([r for r in self._counted[limit] if self.is_open[r]]))
                self.toggle(closed[-1])
        return closed

    def cost(self, ceiling: float = math.inf) -> float:
        """About how many seats cannot be had. Above `ceiling`, it may be too low."""
        missing = self._unmet_claims + sum(seats for seats in self._lacking if seats > 0)
        missing -= sum(agents for agents in self._spare if agents < 0)
        missing += sum(a - b for a, b in zip(self._slack, self._most_slack, strict=True) if a > b)
        if missing > ceiling:
            return missing
        for pool in self._changed:
            rounds = 0
            for run in self._runs_of[pool]:
                if self.is_open[run]:
                    rounds |= self._rounds[run]
            now, before = self._sets & rounds == rounds, self._entered[pool]
            change = now.astype(np.int16) - (self._sets & before == before)
            self._excess += change[:, None] * self._loads[pool]
            self._entered[pool] = rounds
        self._changed.clear()
        unmet = int(self._excess.max(axis=0).sum())  # never below 0, the excess of the empty set
        return missing + unmet + _TIGHT * int(np.count_nonzero(self._excess[1:] >= 0))
