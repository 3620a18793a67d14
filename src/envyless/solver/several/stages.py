"""The efficiency as a list of stages, each a sum over the agents that is maximised."""

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Criterion
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.problem import Problem


class Stage(NamedTuple):
    """The sum over the agents of an amount that their runs add up to, each counted up to `level`.

    The amount is the load for PLACED, the listed load for SERVED, and the value for WELFARE and
    LEVELS. The sum at level k less that at k - 1 is the number of agents with at least k, so taking
    the levels in turn gives the most agents with at least 1, then with at least 2, and so on.

    For RANKS it is all the load in the tier `level`, and for STAYS the holders who lose nothing.
    For OPINIONS it is the scores of all seats.
    """

    criterion: Criterion
    level: int = UNBOUNDED
    in_class: int | None = None
    """The class whose agents count, or None for all agents."""

    @property
    def is_capped(self) -> bool:
        return self.criterion in (Criterion.PLACED, Criterion.SERVED, Criterion.LEVELS)

    def members(self, problem: Problem) -> Ints:
        """The agents who count."""
        if self.in_class is None:
            return np.arange(problem.agents)
        return problem.classes[self.in_class]

    def is_like(self, other: Stage) -> bool:
        """Whether two stages differ in nothing but their level."""
        return self.criterion is other.criterion and self.in_class == other.in_class

    def amounts(self, problem: Problem, agent: Ints, run: Ints) -> Ints:
        """What each pair adds to its agent's amount."""
        if self.criterion is Criterion.PLACED:
            return problem.load[run]
        if self.criterion is Criterion.SERVED:
            return np.where(problem.value[agent, run] > 0, problem.load[run], 0)
        if self.criterion is Criterion.RANKS:
            return np.where(problem.tier[agent, run] == self.level, problem.load[run], 0)
        if self.criterion is Criterion.STAYS:
            return problem.held[agent, run].astype(np.int64)
        if self.criterion is Criterion.OPINIONS:
            return problem.opinion[agent, run]
        return problem.value[agent, run]


WELFARE, STAYS, LOAD = Stage(Criterion.WELFARE), Stage(Criterion.STAYS), Stage(Criterion.PLACED)
OPINIONS = Stage(Criterion.OPINIONS)


class Floor(NamedTuple):
    """A stage that is done with."""

    stage: Stage
    least: int
    """The total that allocations must have from now on."""
    bound: int
    """No allocation that meets the earlier floors has a higher total."""


class Totals:
    """What one allocation has in each stage."""

    def __init__(self, problem: Problem, taken: Flags) -> None:
        self.problem, self.taken = problem, taken
        self._agent, self._run = taken[problem.party].nonzero()
        self._sums: dict[tuple[Criterion, int], Ints] = {}
        self._by_class: dict[tuple[Criterion, int], list[int]] = {}

    def per_agent(self, stage: Stage) -> Ints:
        """Every agent's amount, whatever its class, and not capped. It must not be changed."""
        key = stage.criterion, UNBOUNDED if stage.is_capped else stage.level
        if key not in self._sums:
            sums = np.zeros(self.problem.agents, np.int64)
            np.add.at(sums, self._agent, stage.amounts(self.problem, self._agent, self._run))
            self._sums[key] = sums
        return self._sums[key]

    def of(self, stage: Stage) -> int:
        if stage.criterion is Criterion.STAYS:
            return self.problem.stays(self.taken)
        if stage.in_class is None:
            return int(self._counted(stage).sum())
        key = stage.criterion, stage.level
        if key not in self._by_class:
            totals = np.zeros(len(self.problem.classes), np.int64)
            np.add.at(totals, self.problem.class_of, self._counted(stage))
            self._by_class[key] = totals.tolist()
        return self._by_class[key][stage.in_class]

    def _counted(self, stage: Stage) -> Ints:
        sums = self.per_agent(stage)
        return np.minimum(sums, stage.level) if stage.is_capped else sums


def known_stages(problem: Problem, criteria: tuple[Criterion, ...]) -> list[Stage]:
    """The stages of some criteria in order, each class by class.

    Those of LEVELS depend on the optimum, so they are left out, and so is OPINIONS after them.
    """
    stages = []
    for criterion in criteria:
        if criterion in (Criterion.PLACED, Criterion.SERVED):
            stages += [Stage(criterion, level + 1) for level in range(problem.room.max())]
        elif criterion is Criterion.RANKS:
            stages += [Stage(criterion, tier + 1) for tier in range(problem.tier.max(initial=0))]
        elif criterion not in (Criterion.LEVELS, Criterion.OPINIONS):
            stages.append(Stage(criterion))
    return [each for stage in stages for each in _by_class(problem, stage, problem.class_of)]


def _by_class(problem: Problem, stage: Stage, classes: Ints) -> list[Stage]:
    """A stage for each of some classes in order, or the stage itself if all are in one class."""
    if len(problem.classes) == 1:
        return [stage]
    return [stage._replace(in_class=number) for number in np.unique(classes).tolist()]


def all_stages(
    problem: Problem, criteria: tuple[Criterion, ...], best: Callable[[], Totals]
) -> Iterator[list[Stage]]:
    """Every stage in order, in lists of those that differ only in their class.

    Before the next list is asked for, `best` must be optimal in the last.

    Leximin is the sums of the values capped at 1, 2, 3 and so on (Ogryczak and Sliwinski, 2006).
    Between two values that the optimum has, the stages follow from those at the ends.
    """
    for _, alike in groupby(known_stages(problem, criteria), lambda s: (s.criterion, s.level)):
        yield list(alike)
    level = 0
    while Criterion.LEVELS in criteria:
        values = best().per_agent(WELFARE)
        if not (values >= level).any():
            break
        lowest, classes = int(values[values >= level].min()), problem.class_of[values >= level]
        if lowest > level:
            yield _by_class(problem, Stage(Criterion.LEVELS, lowest), classes)
        level = lowest + 1
        yield _by_class(problem, Stage(Criterion.LEVELS, level), classes)
    if Criterion.OPINIONS in criteria:
        yield [OPINIONS]


def concave_bound(stage: Stage, floors: list[Floor]) -> int:
    """A bound on a capped stage from the two before it, since fewer agents reach each level."""
    earlier = [floor for floor in floors if floor.stage.is_like(stage)]
    if not (stage.is_capped and earlier):
        return UNBOUNDED
    before, last = [Floor(stage._replace(level=0), 0, 0), *earlier][-2:]
    agents = (last.bound - before.least) // (last.stage.level - before.stage.level)
    return last.bound + agents * (stage.level - last.stage.level)


def is_implied(stage: Stage, least: int, floors: Iterable[Floor]) -> bool:
    """Whether a capped stage has this total anyway, since a lower level must have it."""
    return stage.is_capped and any(
        lower.is_like(stage) and lower.level < stage.level and total >= least
        for lower, total, _ in floors
    )
