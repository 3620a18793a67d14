"""Exhaustive search for several places each, written from docs/model.md and not from the source.

Agents, houses and rounds are 0, 1, ... A run is an index into `Case.runs`, and an allocation is a
tuple with a frozenset of runs for each agent.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import envyless as el
from tests.oracle import classes_of

EFFICIENCIES = ("utilitarian", "served", "rank-maximal", "leximin")
MEASURES = {"envious": "envious", "total-envy": "total_envy", "max-envy": "max_envy"}


class Run(NamedTuple):
    house: int
    rounds: tuple
    """Empty if there are no rounds."""
    seats: int
    minimum: int = 0
    values: tuple = ()
    """(agent, value) pairs."""

    @property
    def load(self):
        return max(len(self.rounds), 1)


class Quota(NamedTuple):
    agents: tuple | None
    houses: tuple | None
    least: int = 0
    most: int | None = None
    per: str | None = None
    count: str = "people"


def subsets(items):
    items = list(items)
    sizes = range(len(items) + 1)
    return [frozenset(part) for size in sizes for part in itertools.combinations(items, size)]


@dataclass
class Case:
    values: list
    runs: list
    """Without rounds, run h is house h."""
    wanted: list
    rounds: int = 0
    forbidden: list = field(default_factory=list)
    only_listed: bool = False
    pinned: dict = field(default_factory=dict)
    groups: list = field(default_factory=list)
    """(houses, cap) pairs."""
    together: list = field(default_factory=list)
    apart: list = field(default_factory=list)
    quotas: list = field(default_factory=list)
    even: bool = False
    current: dict | None = None
    max_moves: int | None = None
    allow_worse: bool = False
    priority: list | str | None = None
    opinions: dict = field(default_factory=dict)
    seed: int = 0
    """It draws the order of ``priority="lottery"``, so give it to `solve` too."""

    @property
    def agents(self):
        return range(len(self.values))

    def instance(self):
        """The same case for envyless. Pins that contradict a rule can be an `InputError`."""
        if self.rounds:
            runs = [el.Run(*run[:4], dict(run.values)) for run in self.runs]
            places = {"rounds": self.rounds, "runs": runs}
        else:
            places = {
                "capacities": [run.seats for run in self.runs],
                "minimums": {run.house: run.minimum for run in self.runs},
            }
        return el.Instance(
            self.values,
            **places,
            wanted=self.wanted,
            forbidden=self.forbidden,
            only_listed=self.only_listed,
            pinned=self.pinned,
            groups=dict(enumerate(self.groups)),
            together=self.together,
            apart=self.apart,
            quotas={
                k: el.Quota(*q[:4], per=q.per, count=q.count) for k, q in enumerate(self.quotas)
            },
            even=self.even,
            current=self.current,
            max_moves=self.max_moves,
            allow_worse=self.allow_worse,
            priority=self.priority,
            opinions=self.opinions,
        )

    def by_name(self, allocation):
        """An allocation as envyless takes it: a timetable, or lists if there are no rounds."""
        if not self.rounds:
            return {i: sorted(bundle) for i, bundle in enumerate(allocation)}
        return {
            i: {t: self.runs[r].house for r in bundle for t in self.runs[r].rounds}
            for i, bundle in enumerate(allocation)
        }

    def allocation_of(self, result):
        given = result.timetable if self.rounds else result.assignment
        return tuple(
            frozenset(r for seat in self.seats(given[i]) for r in seat) for i in self.agents
        )

    def seats(self, places):
        """For each seat of ``[house, ...]`` or ``{round: house}``, the runs that would do."""
        every = list(enumerate(self.runs))
        if isinstance(places, dict):
            return {
                frozenset(r for r, run in every if run.house == house and t in run.rounds)
                for t, house in places.items()
                if house is not None
            }
        return {frozenset(r for r, run in every if run.house == house) for house in places}

    def stated(self, i, r):
        run = self.runs[r]
        return dict(run.values).get(i, self.values[i][run.house])

    def is_forbidden(self, i, r):
        run = self.runs[r]
        return any(
            agent == i and house in (run.house, None) and (not when or when[0] in run.rounds)
            for agent, house, *when in self.forbidden
        )

    def may_have(self, i, r):
        return not self.is_forbidden(i, r) and (
            self.is_listed_or_held(i, r) or not self.only_listed
        )

    def is_listed_or_held(self, i, r):
        return self.stated(i, r) > 0 or any(r in seat for seat in self.holds[i])

    def value(self, i, r):
        return 0 if self.is_forbidden(i, r) else self.stated(i, r)

    def load(self, bundle):
        return sum(self.runs[r].load for r in bundle)

    def bundle_value(self, i, bundle):
        return sum(self.value(i, r) * self.runs[r].load for r in bundle)

    def worth(self, i, bundle):
        if (i, bundle) not in self._worths:
            parts = [part for part in subsets(bundle) if self.load(part) <= self.wanted[i]]
            self._worths[i, bundle] = max(self.bundle_value(i, part) for part in parts)
        return self._worths[i, bundle]

    @cached_property
    def _worths(self):
        return {}

    def is_bundle(self, i, runs):
        houses = [self.runs[r].house for r in runs]
        rounds = [t for r in runs for t in self.runs[r].rounds]
        distinct = len(set(houses)) == len(houses) and len(set(rounds)) == len(rounds)
        return distinct and self.load(runs) <= self.wanted[i]

    @cached_property
    def holds(self):
        """For each agent, its seats that do not lapse, each as the runs in which it may stay."""
        holds = []
        for i in self.agents:
            seats = self.seats((self.current or {}).get(i, []))
            left = [
                {r for r in seat if self.runs[r].seats and not self.is_forbidden(i, r)}
                for seat in seats
            ]
            holds.append([seat for seat in left if seat])
        return holds

    def promised(self, i):
        """The value and the load of the most valuable subset of the holds that fits `wanted`.

        Each hold counts with the run in which it is worth least, and with its shortest run's load.
        """
        holds = self.holds[i]
        worst = [min(s, key=lambda r: (self.bundle_value(i, [r]), -self.load([r]))) for s in holds]
        return max(
            (
                self.bundle_value(i, [worst[k] for k in subset]),
                sum(min(self.load([r]) for r in holds[k]) for k in subset),
            )
            for subset in subsets(range(len(holds)))
            if self.load(worst[k] for k in subset) <= self.wanted[i]
        )

    def moves(self, allocation):
        return sum(any(not seat & allocation[i] for seat in self.holds[i]) for i in self.agents)

    def suits(self, i, runs):
        """Whether the rules that are about one agent alone allow it these runs."""
        if not self.is_bundle(i, runs) or not all(self.may_have(i, r) for r in runs):
            return False
        if not all(seat & runs for seat in self.seats(self.pinned.get(i, []))):
            return False
        if self.current is None or self.allow_worse:
            return True
        value, load = self.promised(i)
        retained = (r for r in runs if self.is_listed_or_held(i, r))
        return self.bundle_value(i, runs) >= value and self.load(retained) >= load

    def obeys(self, allocation):
        return all(map(self.suits, self.agents, allocation, strict=True)) and self._fit_together(
            allocation
        )

    def _fit_together(self, allocation):
        held = Counter(r for bundle in allocation for r in bundle)
        if any(not self.runs[r].minimum <= n <= self.runs[r].seats for r, n in held.items()):
            return False
        quotas = [*self.quotas, *(Quota(None, houses, 0, cap) for houses, cap in self.groups)]
        pairs = (pair for members in self.apart for pair in itertools.combinations(members, 2))
        return (
            all(self._meets(quota, allocation) for quota in quotas)
            and all(len({allocation[i] for i in team}) == 1 for team in self.together)
            and not any(allocation[i] & allocation[j] for i, j in pairs)
            and (not self.even or self._is_even(held))
            and (self.max_moves is None or self.moves(allocation) <= self.max_moves)
        )

    def _meets(self, quota, allocation):
        agents = self.agents if quota.agents is None else quota.agents
        seats = [
            (i, self.runs[r])
            for i in agents
            for r in allocation[i]
            if quota.houses is None or self.runs[r].house in quota.houses
        ]
        if quota.count == "open":
            seats = {(None, run) for _, run in seats}
        counts = [len(seats)]
        if quota.per == "person":
            counts = [sum(i == agent for i, _ in seats) for agent in agents]
        if quota.per == "round":
            counts = [sum(t in run.rounds for _, run in seats) for t in range(self.rounds)]
        return all(quota.least <= n and (quota.most is None or n <= quota.most) for n in counts)

    def _is_even(self, held):
        """Rounding changes only at multiples of 1 / seats, so a finer grid has every case."""
        for t in range(max(self.rounds, 1)):
            seats = {r: run.seats for r, run in enumerate(self.runs) if t in (run.rounds or [0])}
            steps = 2 * math.lcm(*filter(None, seats.values()))
            shares = (Fraction(k, steps) for k in range(steps + 1))
            if not any(
                all(math.floor(s * n) <= held[r] <= math.ceil(s * n) for r, n in seats.items())
                for s in shares
            ):
                return False
        return True

    @cached_property
    def bundles(self):
        """For each agent, the bundles that suit it."""
        every = subsets(range(len(self.runs)))
        return [[runs for runs in every if self.suits(i, runs)] for i in self.agents]

    @cached_property
    def allocations(self):
        """Every allocation that obeys the rules."""
        return [a for a in itertools.product(*self.bundles) if self._fit_together(a)]

    def envy(self, allocation):
        return [
            sum(max(self.worth(i, other) - self.worth(i, own), 0) for other in allocation)
            for i, own in enumerate(allocation)
        ]

    def beyond_one(self, allocation):
        return sum(
            any(
                other and all(self.worth(i, other - {r}) > self.worth(i, own) for r in other)
                for other in allocation
            )
            for i, own in enumerate(allocation)
        )

    def welfare(self, allocation):
        return sum(map(self.bundle_value, self.agents, allocation, strict=True))

    def metrics(self, allocation):
        """The fields of `Metrics`."""
        served = [v for v in map(self.bundle_value, self.agents, allocation, strict=True) if v > 0]
        envy = self.envy(allocation)
        return {
            "size": sum(map(bool, allocation)),
            "utilitarian": sum(served),
            "served": len(served),
            "minimum": min(served, default=0),
            "envious": sum(map(bool, envy)),
            "total_envy": sum(envy),
            "max_envy": max(envy, default=0),
        }

    def _reaching(self, loads):
        return tuple(sum(load >= k for load in loads) for k in range(1, max(self.wanted) + 1))

    def efficiency(self, allocation, goal):
        """Steps 1 and 2 of the order of objectives, as a tuple of stages. Larger is better."""
        if self.priority is None and not self.opinions:
            return self._efficiency_of(self.agents, allocation, goal)
        classes = classes_of(self.priority, self.agents, self.seed)
        each = [self._numbers_of(members, allocation, goal) for members in classes]
        seats = [(i, self.runs[r].house) for i in self.agents for r in allocation[i]]
        opinions = sum(Fraction(str(self.opinions.get(h, {}).get(i, 0))) for i, h in seats)
        return *zip(*each, strict=True), opinions

    def _numbers_of(self, members, allocation, goal):
        """One class's number in each stage. For leximin: how many reach each possible value."""
        stages = self._efficiency_of(members, allocation, goal)
        if goal == "leximin":
            stages = stages[0], tuple(sum(v >= level for v in stages[1]) for level in self._levels)
        return [n for stage in stages for n in (stage if isinstance(stage, tuple) else [stage])]

    @cached_property
    def _levels(self):
        every = subsets(range(len(self.runs)))
        return sorted({self.bundle_value(i, runs) for i in self.agents for runs in every})

    def _efficiency_of(self, members, allocation, goal):
        loads = [self.load(allocation[i]) for i in members]
        full = () if self.only_listed else self._reaching(loads)
        values = [self.bundle_value(i, allocation[i]) for i in members]
        if goal == "utilitarian":
            return full, sum(values)
        if goal == "served":
            listed = [self.load(r for r in allocation[i] if self.value(i, r)) for i in members]
            return full, self._reaching(listed), sum(values)
        if goal == "leximin":
            return full, tuple(sorted(values))
        in_tier = [0] * len(self.runs)
        for i in members:
            tiers = sorted({self.stated(i, r) for r in range(len(self.runs))} - {0}, reverse=True)
            for r in allocation[i]:
                if self.stated(i, r):
                    in_tier[tiers.index(self.stated(i, r))] += self.runs[r].load
        return full, tuple(in_tier)

    def efficient(self, goal, min_welfare=None):
        """The allocations that are best in steps 1 and 2. Empty if none obeys the rules."""
        scored = [(self.efficiency(a, goal), a) for a in self.allocations]
        best = max((score for score, _ in scored), default=None)
        if min_welfare is None:
            return [a for score, a in scored if score == best]
        share = Fraction(str(min_welfare))
        return [a for s, a in scored if s[:-1] == best[:-1] and s[-1] >= share * best[-1]]

    def merit(self, allocation, fairness):
        """Steps 3 and 4: the envy, then the welfare, then the moves. Larger is better."""
        envy = self.metrics(allocation)[MEASURES[fairness]]
        return -envy, self.welfare(allocation), -self.moves(allocation)

    def optima(self, fairness, goal, min_welfare=None):
        """The allocations that are best in steps 1 to 4."""
        scored = [(self.merit(a, fairness), a) for a in self.efficient(goal, min_welfare)]
        best = max((merit for merit, _ in scored), default=None)
        return [a for merit, a in scored if merit == best]
