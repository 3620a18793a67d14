"""Exhaustive search, written from the definitions. It takes only the goals' names from envyless."""

import hashlib
import math
from dataclasses import dataclass, field, fields
from fractions import Fraction
from functools import cached_property
from itertools import chain, product
from operator import ge
from typing import NamedTuple

import numpy as np

import envyless as el
from envyless.model import goals

FAIRNESS, EFFICIENCY = list(goals.FAIRNESS), list(goals.EFFICIENCY)
CELLS = list(product(FAIRNESS, EFFICIENCY))


PRIORITY_CELLS = list(
    product(goals.LEAST_ENVY, ("utilitarian", "served", "rank-maximal", "leximin"))
)


def classes_of(priority, agents, seed):
    """The classes as lists of agents, with those who are left out as a last one."""
    if priority == "lottery":
        ticket = {i: hashlib.sha256(f"{seed}:{i}".encode()).hexdigest() for i in agents}
        return [[i] for i in sorted(agents, key=ticket.get)]
    listed = priority or []
    return [*listed, [i for i in agents if not any(i in members for members in listed)]]


class Standing(NamedTuple):
    """What the agents of one class have."""

    size: int
    utilitarian: Fraction
    served: int
    profile: tuple
    reaching: tuple
    """How many have at least each of the instance's positive values, the lowest first."""

    def stages(self, efficiency):
        return {
            "utilitarian": (self.utilitarian,),
            "served": (self.served, self.utilitarian, self.size),
            "rank-maximal": (*self.profile, self.size),
            "leximin": (*self.reaching, self.size),
        }[efficiency]


class Score(NamedTuple):
    size: int
    utilitarian: Fraction
    served: int
    minimum: Fraction
    envious: int
    total_envy: Fraction
    max_envy: Fraction
    values: tuple
    """Each agent's, in order."""
    profile: tuple
    moves: int
    classes: tuple = ()
    """With a priority or opinions: the `Standing` of each class, first class first."""
    opinions: Fraction = 0

    def envy(self, fairness):
        return getattr(self, "envious" if fairness == "envy-free" else fairness.replace("-", "_"))

    def efficiency(self, efficiency):
        if self.classes:
            each = (standing.stages(efficiency) for standing in self.classes)
            return (*chain.from_iterable(zip(*each, strict=True)), self.opinions)
        if efficiency == "egalitarian":
            return (self.served, self.minimum)
        if efficiency == "served":
            return (self.served, self.utilitarian, self.size)
        if efficiency == "rank-maximal":
            return (*self.profile, self.size)
        if efficiency == "leximin":
            return (*sorted(self.values), self.size)
        if efficiency == "pareto":
            return ()
        return (getattr(self, efficiency),)

    def has_share(self, best, efficiency, share):
        """Whether it meets `min_welfare`, where `best` is an optimum without it."""
        if efficiency == "served" and (self.served < best.served or self.size < best.size):
            return False
        return self.utilitarian >= share * best.utilitarian


@dataclass
class Case:
    """A small instance as plain data. An allocation is a tuple of house numbers or None."""

    values: list
    capacities: list
    forbidden: list = field(default_factory=list)
    only_listed: bool = False
    pinned: dict = field(default_factory=dict)
    groups: dict = field(default_factory=dict)
    minimums: dict = field(default_factory=dict)
    together: list = field(default_factory=list)
    apart: list = field(default_factory=list)
    quotas: dict = field(default_factory=dict)
    even: bool = False
    current: dict | None = None
    max_moves: int | None = None
    allow_worse: bool = False
    priority: list | str | None = None
    opinions: dict = field(default_factory=dict)
    seed: int = 0
    """It draws the order of ``priority="lottery"``, so give it to `solve` too."""

    def instance(self):
        matrix = np.array(self.values).reshape(len(self.values), len(self.capacities))
        rules = [rule.name for rule in fields(self)[2:-1]]
        return el.Instance(matrix, self.capacities, **{rule: getattr(self, rule) for rule in rules})

    def value(self, agent, house):
        if house is None or (agent, house) in self.forbidden:
            return 0
        stated = self.values[agent][house]
        return stated if isinstance(stated, int) else Fraction(str(stated))

    def obeys(self, allocation):
        held = [allocation.count(house) for house in range(len(self.capacities))]
        placed = [(agent, house) for agent, house in enumerate(allocation) if house is not None]
        return (
            all(taken <= seats for taken, seats in zip(held, self.capacities, strict=True))
            and not any(pair in self.forbidden for pair in placed)
            and not (self.only_listed and not all(self._is_listed_or_held(*p) for p in placed))
            and all(allocation[agent] == house for agent, house in self.pinned.items())
            and all(sum(held[h] for h in houses) <= cap for houses, cap in self.groups.values())
            and all(held[h] == 0 or held[h] >= least for h, least in self.minimums.items())
            and all(len({allocation[i] for i in team}) <= 1 for team in self.together)
            and all(self._apart(allocation, people) for people in self.apart)
            and all(self._within(placed, quota) for quota in self.quotas.values())
            and (not self.even or self._even(held))
            and (self.allow_worse or self._nobody_worse(allocation))
            and (self.max_moves is None or self.moves(allocation) <= self.max_moves)
        )

    def _apart(self, allocation, people):
        houses = [allocation[i] for i in people if allocation[i] is not None]
        return len(houses) == len(set(houses))

    def _within(self, placed, quota):
        houses = [
            house
            for agent, house in placed
            if quota.agents is None or agent in quota.agents
            if quota.houses is None or house in quota.houses
        ]
        inside = len(set(houses) if quota.count == "open" else houses)
        return quota.least <= inside and (quota.most is None or inside <= quota.most)

    def _even(self, held):
        seats = sum(self.capacities)
        shares = (Fraction(min(len(self.values), seats) * c, seats or 1) for c in self.capacities)
        return all(abs(taken - share) < 1 for taken, share in zip(held, shares, strict=True))

    def _is_listed_or_held(self, agent, house):
        return self.value(agent, house) > 0 or self.holds.get(agent) == house

    def _nobody_worse(self, allocation):
        return all(
            self._is_listed_or_held(i, allocation[i])
            and self.value(i, allocation[i]) >= self.value(i, house)
            for i, house in self.holds.items()
        )

    @property
    def holds(self):
        """Those of `current` that do not lapse."""
        return {
            agent: house
            for agent, house in (self.current or {}).items()
            if house is not None and self.capacities[house] and (agent, house) not in self.forbidden
        }

    @property
    def refuses_pareto(self):
        rules = self.groups, self.together, self.apart, self.quotas, self.even
        return any(rules) or self.current is not None or max(self.minimums.values(), default=0) > 1

    def moves(self, allocation):
        return sum(allocation[agent] != house for agent, house in self.holds.items())

    def choice(self, agent, house):
        """Which of its stated tiers an agent has, from 1; 0 for none."""
        stated = self.values[agent]
        own = 0 if house is None else stated[house]
        return len({value for value in stated if value >= own}) if own else 0

    def score(self, allocation):
        agents = [agent for agent in range(len(allocation)) if agent not in self.pinned]
        own = {i: self.value(i, allocation[i]) for i in agents}
        envy = [sum(max(self.value(i, allocation[j]) - own[i], 0) for j in agents) for i in agents]
        served = [value for value in own.values() if value > 0]
        choices = [self.choice(i, allocation[i]) for i in agents]
        return Score(
            size=sum(allocation[agent] is not None for agent in agents),
            utilitarian=sum(served),
            served=len(served),
            minimum=min(served, default=0),
            envious=sum(amount > 0 for amount in envy),
            total_envy=sum(envy),
            max_envy=max(envy, default=0),
            values=tuple(own.values()),
            profile=tuple(choices.count(rank + 1) for rank in range(len(self.capacities))),
            moves=self.moves(allocation),
            classes=tuple(self._standing(allocation, members) for members in self._classes),
            opinions=sum(
                Fraction(str(self.opinions.get(allocation[i], {}).get(i, 0)))
                for i in (agents if self.opinions else ())
            ),
        )

    @cached_property
    def _classes(self):
        if self.priority is None and not self.opinions:
            return []
        classes = classes_of(self.priority, range(len(self.values)), self.seed)
        return [[i for i in members if i not in self.pinned] for members in classes] or [[]]

    @cached_property
    def _levels(self):
        pairs = product(range(len(self.values)), range(len(self.capacities)))
        return sorted({self.value(*pair) for pair in pairs} - {0})

    def _standing(self, allocation, members):
        values = [self.value(i, allocation[i]) for i in members]
        choices = [self.choice(i, allocation[i]) for i in members]
        return Standing(
            size=sum(allocation[i] is not None for i in members),
            utilitarian=sum(values),
            served=sum(value > 0 for value in values),
            profile=tuple(choices.count(rank + 1) for rank in range(len(self.capacities))),
            reaching=tuple(sum(value >= level for value in values) for level in self._levels),
        )

    @cached_property
    def scores(self):
        """Every allocation that obeys the rules, with its score."""
        options = [None, *range(len(self.capacities))]
        everything = product(options, repeat=len(self.values))
        return {a: self.score(a) for a in everything if self.obeys(a)}

    @cached_property
    def _undominated(self):
        front = []
        for values in sorted({score.values for score in self.scores.values()}, reverse=True):
            if not any(all(map(ge, better, values, strict=True)) for better in front):
                front.append(values)
        return set(front)

    def accepted(self, efficiency, min_size=None, min_welfare=None):
        """The scores of the allocations that are efficient enough."""
        scores = set(self.scores.values())
        if efficiency == "pareto":
            return [score for score in scores if score.values in self._undominated]
        floor = max((score.efficiency(efficiency) for score in scores), default=(math.inf,))
        if min_size is not None:
            floor = (min_size,)
        if min_welfare is not None:
            best = max(scores, key=lambda score: score.efficiency(efficiency), default=None)
            return [s for s in scores if s.has_share(best, efficiency, Fraction(str(min_welfare)))]
        return [score for score in scores if score.efficiency(efficiency) >= floor]

    def optimum(self, fairness, efficiency, **floors):
        """The score of one optimal allocation, or None if the request cannot be met."""
        scores = self.accepted(efficiency, **floors)
        if fairness == "envy-free":
            scores = [s for s in (scores if floors else self.scores.values()) if s.envious == 0]
            return max(
                scores,
                key=lambda s: (s.efficiency(efficiency), s.utilitarian, -s.moves),
                default=None,
            )
        return min(
            scores,
            key=lambda s: (s.envy(fairness), -s.utilitarian, s.moves, s.total_envy, s.envious),
            default=None,
        )
