"""How a valid allocation stands against the best that the solver finds for a goal."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from envyless.analysis.budget import Budget
from envyless.analysis.dominance import pareto_improvement
from envyless.formats.allocations import ClaimedAllocation
from envyless.model.errors import OutOfTimeError
from envyless.model.goals import Criterion
from envyless.model.request import Request
from envyless.model.result import Result, scorecard_of
from envyless.model.scorecard import Scorecard
from envyless.model.verdict import envy_of


class Optimality:
    """An allocation is called beaten only on evidence, and optimal only on a proof.

    Attributes:
        optimum: The best that the solver found for the goal, if it found any in time.
        improvement: Under Pareto optimality, an allocation that is worse for nobody and better
            for somebody, if there is one.
        is_efficient_enough: Whether it is as efficient as the goal demands, as far as is known.
        is_ahead: Whether it is better than what the solver found.
        optimal: Whether no allocation is better; None if the time did not suffice to tell.
    """

    def __init__(self, score: Scorecard, goal: Request, budget: Budget) -> None:
        self.score, self.goal = score, goal
        efficiency, forbids_envy = goal.efficiency_goal, goal.fairness_goal.forbids_envy
        self._own = score.efficiency(efficiency)
        peak, self._floor_is_known = None, True
        if goal.min_welfare is not None:
            unlowered = Request(efficiency=goal.efficiency)
            peak = _solved(budget, unlowered, budget.remaining / 3, "The largest sum of values")
            self._floor_is_known = peak is not None and bool(peak.efficient)
        self._best = best = _solved(budget, goal, budget.remaining, "The optimum")
        found = [self._efficiency(result) for result in (peak, best) if result is not None]
        self._highest = max([self._own, *found])
        self.improvement = None
        if not efficiency.stages:
            self.improvement = pareto_improvement(score.market, score.allocation.house_of)
        self.is_efficient_enough = self.improvement is None and self._meets_demand(self._own)

        may_be_inefficient = forbids_envy and not goal.has_floor
        if forbids_envy and score.totals.envious > 0:
            lead = -1
        elif self.is_efficient_enough or may_be_inefficient:
            lead = 0 if best is None else self._lead(best)
        else:
            lead = -1
        self.is_ahead = lead > 0
        self.optimum = best
        if best is not None and self.is_ahead and best.status == "optimal":
            self.optimum = replace(best, status="feasible", bound=0, efficient=None)
        self.optimal: bool | None = None
        if lead < 0:
            self.optimal = False
        elif self.optimum is not None and self.optimum.status == "optimal" and self._floor_is_known:
            self.optimal = True

    def _efficiency(self, result: Result) -> tuple[int, ...]:
        return scorecard_of(result).efficiency(self.goal.efficiency_goal)

    def _meets_demand(self, efficiency: tuple[int, ...]) -> bool:
        """Whether an efficiency reaches the goal's floor, or else the highest that is known."""
        goal = self.goal
        if goal.min_size is not None:
            return efficiency >= (goal.min_size,)
        if goal.min_welfare is None:
            return efficiency >= self._highest
        if self.score.market.several is not None:  # the welfare is the last stage
            is_rich_enough = efficiency[-1] >= goal.welfare_floor(self._highest[-1])
            return efficiency[:-1] >= self._highest[:-1] and is_rich_enough
        return all(
            reached >= (goal.welfare_floor(most) if stage is Criterion.WELFARE else most)
            for stage, reached, most in zip(
                goal.efficiency_goal.stages, efficiency, self._highest, strict=True
            )
        )

    def _lead(self, best: Result) -> int:
        """1 if the allocation is better than `best`, -1 if it is worse, and else 0."""
        goal, theirs = self.goal, self._efficiency(best)
        own_totals, their_totals = self.score.totals, scorecard_of(best).totals
        if goal.fairness_goal.forbids_envy and not goal.efficiency_goal.stages:
            # The closure gives everybody their best value, so it dominates whatever has less.
            return _compare(own_totals.utilitarian, their_totals.utilitarian)
        if goal.fairness_goal.forbids_envy:
            return _compare(self._own, theirs)
        if not self._meets_demand(theirs):
            return 1
        lead = _compare(their_totals.envy(goal.measure), own_totals.envy(goal.measure))
        may_miss_floor = not self._floor_is_known and theirs < self._own
        return max(lead, 0) if may_miss_floor else lead

    def overstated(self, given: ClaimedAllocation) -> Iterator[str]:
        """A sentence for each claim of the file that what was found disproves."""
        if given.status == "optimal" and self.optimal is False:
            yield "It states that it is optimal, but there is a better allocation."
        if given.efficient and self._is_exceeded():
            yield "It states that no allocation is more efficient, but there is one."
        best = self._best
        if best is None or given.bound is None or self._efficiency(best) < self._own:
            return
        if given.bound > (least := envy_of(best)):
            yield f"It states that envy cannot go below {given.bound}, but {least} is possible."

    def _is_exceeded(self) -> bool:
        """Whether some allocation is known to be more efficient."""
        if self.improvement is not None or self._own < self._highest:
            return True
        best = self._best
        if best is None or not self.goal.efficiency_goal.stages:
            return False
        return self._efficiency(best) == self._own and best.efficient is False


def _solved(budget: Budget, goal: Request, seconds: float, step: str) -> Result | None:
    try:
        return budget.solve(goal, seconds, step)
    except OutOfTimeError:
        return None


def _compare(one: Any, other: Any) -> int:
    """1 if `one` is larger, -1 if it is smaller, and else 0."""
    if one == other:
        return 0
    return 1 if one > other else -1
