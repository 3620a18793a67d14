"""Maximising the stages of the efficiency in turn, and narrowing the model to their optima."""

import math
from itertools import count

import numpy as np

from envyless.model.arrays import Ints, starts
from envyless.model.goals import Criterion
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.reduction import reduced
from envyless.solver.several.annealing import Aim, anneal
from envyless.solver.several.budget import Budget
from envyless.solver.several.class_blocks import first_block, maximise_block
from envyless.solver.several.draft import draft, holds_of
from envyless.solver.several.incumbent import Incumbent, Scored
from envyless.solver.several.placement import Placement
from envyless.solver.several.pooling import by_pool
from envyless.solver.several.problem import Problem
from envyless.solver.several.relaxation import Relaxation
from envyless.solver.several.sets import add_options, possible_sets
from envyless.solver.several.stages import (
    OPINIONS,
    WELFARE,
    Floor,
    Stage,
    all_stages,
    concave_bound,
    is_implied,
)
from envyless.solver.several.starts import offer_levelled, offer_repair, weights
from envyless.solver.several.work import annealing_work, fits_exact_solver, proving_work

_MOST_OPTIONS = 50_000


class NoAllocation(Exception):
    """It is proved that no allocation keeps the rules."""


class Face:
    """The allocations of a problem that meet the `floors` found so far."""

    def __init__(
        self,
        problem: Problem,
        incumbent: Incumbent,
        relaxed: Scored | None = None,
        is_hasty: bool = False,
    ) -> None:
        """`problem` may allow fewer pairs than the incumbent's.

        `relaxed` is the proved optimum of a relaxation, if there is one. With `is_hasty`, a stage
        ends once its relaxation is rounded, whatever the gap.
        """
        self._is_hasty = is_hasty
        self.problem, self.incumbent, self._relaxed = problem, incumbent, relaxed
        self.floors: list[Floor] = []
        self._floors_by_kind: dict[tuple[Criterion, int | None], list[Floor]] = {}
        self.optima: list[int] = []
        """The best total found in each stage, which `min_welfare` does not lower."""
        self.is_complete = False
        """Whether every stage has its floor."""
        self.placement: Placement | None = None
        self.open_stage: tuple[Stage, int] | None = None
        """The stage that is being maximised, and its bound."""

    @property
    def is_proved(self) -> bool:
        return self.is_complete and self.optima == [floor.bound for floor in self.floors]

    def find_any(self, budget: Budget) -> None:
        """Fill an empty incumbent, if there is time.

        Raises:
            NoAllocation: There is none.
        """
        for attempt in count():
            if not self.incumbent.is_empty or budget.is_spent():
                return
            linear = self._placement().linear
            if self._prove(linear, np.zeros_like(linear.low), None, attempt, budget):
                if self.incumbent.is_empty:
                    raise NoAllocation
            elif self.incumbent.is_empty:
                start = draft(self.problem, holds_of(self.problem))
                offer_repair(self.incumbent, self.problem, start, attempt + 1, budget)

    def maximise(self, budget: Budget) -> None:
        """Take the stages in turn."""
        incumbent = self.incumbent
        if Criterion.LEVELS in incumbent.criteria:
            offer_levelled(incumbent, self.problem, budget.share(0.3))
        last = OPINIONS
        if {Criterion.LEVELS, Criterion.OPINIONS}.isdisjoint(incumbent.criteria):
            last = next(reversed(incumbent.stages), last)
        for left in all_stages(self.problem, incumbent.criteria, lambda: incumbent.most_efficient):
            while left:
                block, is_proved = self._next_block(left, budget)
                for stage in block:
                    if budget.is_spent():
                        return
                    self._maximise(stage, budget if stage == last else budget.share(0.5), is_proved)
                del left[: len(block)]
        self.is_complete = True

    def _next_block(self, left: list[Stage], budget: Budget) -> tuple[list[Stage], bool]:
        """The classes to take next, and whether the incumbent is proved the best in all of them."""
        if len(left) == 1 or budget.is_spent():
            return left, False
        if self.incumbent.most_efficient.of(left[0]) >= self._known_bound(left[0]):
            return left[:1], False

        def spread(stage: Stage) -> int:
            lower_levels = [floor.least for floor in self._alike(stage) if stage.is_capped]
            return self._own_bound(stage) - max(lower_levels, default=0)

        block = first_block(left, spread)
        if len(block) == 1:
            return left[:1], False
        self._tighten(left[0], budget)
        return list(block), maximise_block(self._placement(), self.incumbent, block, budget)

    def match(self, relaxed: Face, budget: Budget) -> None:
        """Take over the proved floors of a relaxation, and look for an allocation that meets them.

        The face is complete only if the incumbent has one in the end.
        """
        placement, last = self._placement(), None
        for floor, optimum in zip(relaxed.floors, relaxed.optima, strict=True):
            self.open_stage, last = (floor.stage, optimum), None
            if optimum < placement.highest(floor.stage) or floor is relaxed.floors[-1]:
                last = self._relax(floor.stage, budget)
                if last is None or self._bound < optimum or budget.is_spent():
                    return
                placement.linear = last.narrowed(-floor.least)
            placement.require(floor.stage, floor.least)
        self.open_stage = None
        wanted = self.incumbent.efficiency(relaxed.incumbent.most_efficient)

        def is_reached() -> bool:
            incumbent = self.incumbent
            return (
                not incumbent.is_empty and incumbent.efficiency(incumbent.most_efficient) >= wanted
            )

        for attempt in count():
            if is_reached():
                self.floors, self.optima, self.is_complete = relaxed.floors, relaxed.optima, True
                return
            if last is None or budget.is_spent():
                return
            objective, ceiling = placement.cost_of(relaxed.floors[-1].stage), -relaxed.optima[-1]
            if attempt == 0:
                self._round(last, placement.linear, objective, ceiling, budget)
            elif self._prove(placement.linear, objective, ceiling, attempt, budget):
                last = None

    def _placement(self) -> Placement:
        self.placement = self.placement or Placement(self.problem)
        return self.placement

    def _alike(self, stage: Stage) -> list[Floor]:
        """The floors of a stage's criterion and class."""
        return self._floors_by_kind.setdefault((stage.criterion, stage.in_class), [])

    def _own_bound(self, stage: Stage) -> int:
        """A bound on a stage for all allocations that meet the floors."""
        return min(self._placement().highest(stage), concave_bound(stage, self._alike(stage)))

    def _known_bound(self, stage: Stage) -> int:
        bound = self._own_bound(stage)
        if self._relaxed is not None and self._matches_relaxed():
            bound = min(bound, self._relaxed.of(stage))
        return bound

    def _matches_relaxed(self) -> bool:
        assert self._relaxed is not None
        return self.optima == [self._relaxed.of(floor.stage) for floor in self.floors]

    def _maximise(self, stage: Stage, budget: Budget, is_proved: bool) -> None:
        placement = self._placement()
        self.open_stage = stage, self._known_bound(stage)
        if is_proved:
            self._lower_bound_to(self._reached)
        if self._reached == self._bound and is_implied(stage, self._reached, self._alike(stage)):
            self._close(stage, self._reached)
            return
        relaxation = None
        if not is_proved and self._reached < placement.highest(stage):
            self._tighten(stage, budget)
            relaxation = self._relax(stage, budget)
        if relaxation is not None:
            if self._reached < self._bound:
                objective = placement.cost_of(stage)
                self._round(relaxation, relaxation.linear, objective, -self._reached - 1, budget)
            if not self._is_hasty:
                self._close_gap(stage, relaxation, budget)
        reached = self._reached
        least = self.incumbent.request.welfare_floor(reached) if stage == WELFARE else reached
        if relaxation is not None:
            placement.linear = relaxation.narrowed(-least)
        placement.require(stage, least)
        self._close(stage, least)

    def _close(self, stage: Stage, least: int) -> None:
        self.optima.append(self._reached)
        self.floors.append(Floor(stage, least, self._bound))
        self._alike(stage).append(self.floors[-1])
        self.open_stage = None

    @property
    def _reached(self) -> int:
        assert self.open_stage is not None
        if self.incumbent.is_empty:
            return -1
        return self.incumbent.most_efficient.of(self.open_stage[0])

    @property
    def _bound(self) -> int:
        assert self.open_stage is not None
        return self.open_stage[1]

    def _lower_bound_to(self, bound: int) -> None:
        assert self.open_stage is not None
        self.open_stage = self.open_stage[0], min(self._bound, max(bound, self._reached))

    def _tighten(self, stage: Stage, budget: Budget) -> None:
        """Describe the parties by their sets, where the relaxation is weak without that.

        It would mix a part of a long run with whole short ones, or for leximin even out the values.
        """
        placement, problem = self._placement(), self.problem
        is_weak = stage.criterion is Criterion.LEVELS or problem.load.min() < problem.load.max()
        if not is_weak or placement.option_values is not None:
            return
        small = reduced(placement.linear, np.zeros_like(placement.linear.low))
        if small is None:
            return
        placement.linear = small.tightened
        sets = possible_sets(placement, placement.linear, budget, with_unlisted=False)
        if sets is None:
            return
        if len(sets.party) > _MOST_OPTIONS:
            placement.option_values = (np.empty(0, np.int64),) * 3
            return
        option = add_options(placement, placement.linear, sets)
        size = problem.size[sets.party]
        which = np.arange(len(option)).repeat(size)
        agent = problem.first[sets.party[which]] + np.arange(len(which)) - starts(size)[which]
        values = by_pool(problem, np.maximum, problem.value)[agent] * sets.pools[sets.set[which]]
        placement.option_values = agent, option[which], values.sum(axis=1)

    def _relax(self, stage: Stage, budget: Budget) -> Relaxation | None:
        """Solve the relaxation, and offer its optimum if whole. None if nothing is feasible."""
        placement = self._placement()
        objective = placement.cost_of(stage)
        small = reduced(placement.linear, objective)
        if small is None:
            return None
        relaxation = Relaxation(placement, small, objective)
        start = None if self.incumbent.is_empty else self.incumbent.most_efficient.taken
        relaxation.solve(start, stage != WELFARE, budget)
        self._lower_bound_to(math.floor(-relaxation.bound))
        if relaxation.point is not None and not relaxation.is_fractional.any():
            self.incumbent.offer(placement.taken(relaxation.point))
        return relaxation

    def _round(
        self,
        relaxation: Relaxation,
        linear: LinearModel,
        objective: Ints,
        ceiling: int,
        budget: Budget,
    ) -> None:
        """Solve exactly for the parties whose bundles are fractional. The others keep theirs."""
        placement = self._placement()
        if relaxation.point is not None:
            is_whole = ~np.isin(placement.party, placement.party[relaxation.is_fractional])
            near, fixed = linear.copy(), placement.pairs[is_whole]
            near.low[fixed] = near.high[fixed] = relaxation.point[fixed].round()
            self._prove(near, objective, ceiling, 0, budget)

    def _close_gap(self, stage: Stage, relaxation: Relaxation, budget: Budget) -> None:
        """Search and prove by turns, with more work each time, until the bound is reached."""
        objective = self._placement().cost_of(stage)
        for attempt in count():
            # An optimum is most often at the bound, where the model is far smaller.
            for target in (self._bound, None):
                if self._reached >= self._bound or budget.is_spent():
                    return
                if target is None:
                    self._anneal(stage, relaxation, attempt, budget)
                    target = self._reached + 1
                if target > self._bound:
                    return
                narrow = relaxation.narrowed(-target)
                self._prove(narrow, objective, -target, attempt, budget, is_whole_model=True)

    def _anneal(self, stage: Stage, relaxation: Relaxation, attempt: int, budget: Budget) -> None:
        placement, start = self._placement(), self.incumbent.most_efficient.taken
        narrow = relaxation.narrowed(-self._reached)
        problem = self.problem.restricted(placement.taken(narrow.high))
        done = {floor.stage: floor.least for floor in self.floors}
        later = [other for other in self.incumbent.stages if other not in done]
        floors = done if stage == WELFARE else {**done, stage: self._reached}
        aim = Aim(weights(problem, [stage, *later]), floors=floors, may_break_rules=True)
        work = annealing_work(problem, attempt)
        self.incumbent.offer(anneal(problem, start, placement.taken(narrow.low), aim, work, budget))

    def _prove(
        self,
        linear: LinearModel,
        objective: Ints,
        ceiling: int | None,
        attempt: int,
        budget: Budget,
        is_whole_model: bool = False,
    ) -> bool:
        """Run CP-SAT, and say whether it finished. Only the whole model's bounds are bounds."""
        placement, costs = self._placement(), []

        def found(solution: Ints) -> None:
            costs.append(int(objective @ solution))
            self.incumbent.offer(placement.taken(solution))

        def bounded(cost: int) -> None:
            if is_whole_model and ceiling is not None:
                self._lower_bound_to(-min(cost, ceiling + 1))

        if not fits_exact_solver(linear):
            return False
        work = proving_work(attempt)
        is_complete = budget.minimise(linear, objective, ceiling, work, found, bounded, attempt > 0)
        if is_complete and ceiling is not None:
            bounded(min(costs, default=ceiling + 1))
        return is_complete
