"""The best allocation so far, by the whole order of objectives."""

import threading
from functools import cached_property

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Criterion, Measure
from envyless.model.metrics import measured
from envyless.model.request import Request
from envyless.solver.several.problem import Problem
from envyless.solver.several.stages import OPINIONS, STAYS, WELFARE, Stage, Totals, known_stages

Objective = Stage | Measure


class Scored(Totals):
    """A valid allocation, with its figures worked out when they are needed."""

    @cached_property
    def envy(self) -> Ints:
        return self.problem.envy(self.taken)[1]

    @cached_property
    def unevenness(self) -> float:
        """With the houses' totals given, this is least if their runs fill the same share."""
        occupancy = self.problem.occupancy(self.taken)
        return sum((occupancy**2 / np.maximum(self.problem.seats, 1)).tolist())

    def cost(self, objective: Objective) -> int:
        """A measure of the envy, or the negative of a stage's total."""
        if isinstance(objective, Measure):
            return measured(self.envy, objective)
        return -self.of(objective)


class Incumbent:
    """`best` and `most_efficient` differ only under `min_welfare`. Any thread may `offer`."""

    def __init__(self, problem: Problem, request: Request, criteria: tuple[Criterion, ...]) -> None:
        self.problem, self.request, self.criteria = problem, request, criteria
        self.stages = known_stages(problem, criteria)
        self.tie_breaks: tuple[Objective, ...] = (request.measure, WELFARE, STAYS, Measure.SUM)
        """What follows the efficiency."""
        self._found: tuple[Scored, Scored] | None = None
        self._lock = threading.Lock()

    @property
    def is_empty(self) -> bool:
        return self._found is None

    @property
    def both(self) -> tuple[Scored, Scored]:
        """`most_efficient` and `best` at one moment."""
        assert self._found is not None
        return self._found

    @property
    def most_efficient(self) -> Scored:
        return self.both[0]

    @property
    def best(self) -> Scored:
        return self.both[1]

    def offer(self, taken: Flags | None) -> Scored | None:
        """Keep an allocation if it is better. Returns it with its scores, or None if invalid."""
        if taken is None or not self.problem.is_valid(taken):
            return None
        new = Scored(self.problem, taken)
        with self._lock:
            most_efficient, best = self._found or (new, new)
            if self._is_better(new, most_efficient, None):
                most_efficient = new
            enough = self.request.welfare_floor(most_efficient.of(WELFARE))
            for other in (most_efficient, new):
                if self._is_better(other, best, enough):
                    best = other
            self._found = most_efficient, best
        return new

    def efficiency(self, scored: Scored, enough_welfare: int | None = None) -> list[int]:
        """Higher is better, lexicographically. Welfare beyond `enough_welfare` does not count."""
        totals = [scored.of(stage) for stage in self.stages]
        if enough_welfare is not None and WELFARE in self.stages:
            totals[self.stages.index(WELFARE)] = min(scored.of(WELFARE), enough_welfare)
        if Criterion.LEVELS in self.criteria:
            # Of two agents with the lowest value, that of the later class is the lesser evil.
            values, classes = scored.per_agent(WELFARE).tolist(), self.problem.class_of.tolist()
            count = len(self.problem.classes)
            totals += sorted(v * count + c for v, c in zip(values, classes, strict=True))
        if Criterion.OPINIONS in self.criteria:
            totals.append(scored.of(OPINIONS))
        return totals

    def _is_better(self, one: Scored, other: Scored, enough_welfare: int | None) -> bool:
        if one is other:
            return False
        ours, theirs = (self.efficiency(scored, enough_welfare) for scored in (one, other))
        if ours != theirs:
            return ours > theirs
        for objective in self.tie_breaks:
            if one.cost(objective) != other.cost(objective):
                return one.cost(objective) < other.cost(objective)
        return one.unevenness < other.unevenness
