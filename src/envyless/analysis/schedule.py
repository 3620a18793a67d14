"""Solving every goal of a comparison within one time limit, the polynomial ones first."""

from collections.abc import Callable
from dataclasses import replace

from envyless.analysis.budget import Budget
from envyless.model.errors import InfeasibleError, OutOfTimeError
from envyless.model.goals import EFFICIENCY, FAIRNESS
from envyless.model.market import Market
from envyless.model.offered import GOALS, Goal, refusal
from envyless.model.request import Request
from envyless.model.result import Result, is_final, solution_of, with_solution

NOT_REACHED = "The comparison was stopped before it got there."
OUT_OF_TIME = "The time limit ended before the comparison got there."
_FEW_ENTRIES = 500
_SECONDS_PER_ENTRY = 1e-4  # under rules, about what a search needs before it finds anything good
_DEFAULT_FAIRNESS_WEIGHT = 3  # in sharing out the time: these are the goals that most people pick


class Schedule:
    """Each hard goal gets a part of the time left; what the last ones spare goes round again.

    Under rules, the goals that most people pick get enough time to be of use. A large market may
    then not reach its last goals.
    """

    def __init__(self, market: Market, budget: Budget) -> None:
        self._market, self._budget = market, budget
        self._blocked = (market.minimum > 1).any() or any(r.blocks_upgrades for r in market.rules)
        is_several = market.several is not None
        self._blocked |= is_several
        self.attempts: dict[Goal, list[Result]] = {}
        self.missing = {goal: refusal(market, Request(*goal)) or NOT_REACHED for goal in GOALS}
        self._open = [goal for goal, cause in self.missing.items() if cause == NOT_REACHED]
        self._open.sort(key=lambda goal: (self._is_hard(goal), -_weight(goal), _in_values(goal)))
        self._steps = {
            goal: f"Goal {k} of {len(self._open)}" for k, goal in enumerate(self._open, 1)
        }
        self._closure: Result | None = None
        self._shortest = _SECONDS_PER_ENTRY * len(market.values.house) if self._blocked else 0.0
        self._is_slow = (market.has_rules or is_several) and len(market.values.house) > _FEW_ENTRIES
        """Whether even the goals' first allocations take noticeable time."""

    def run(self, before_search: Callable[[], None]) -> None:
        """`before_search` is called before each solve that may take long, once a goal is solved."""
        budget, tried = self._budget, dict[Goal, float]()
        while turn := list(self._open):
            before = dict(tried)
            for goal in turn:
                if goal not in self._open or (budget.stopped and self.attempts):
                    continue
                if self.attempts and self._is_hard(goal) and self._is_slow and budget.is_overdue:
                    if self.missing.get(goal) == NOT_REACHED:
                        self.missing[goal] = OUT_OF_TIME
                    continue
                later = (other for other in turn[turn.index(goal) :] if other in self._open)
                seconds = budget.remaining * _weight(goal) / sum(map(_weight, later))
                if _weight(goal) > 1:
                    seconds = max(seconds, min(self._shortest, budget.remaining / 2))
                if seconds > 2 * tried.get(goal, -1.0):
                    if self.attempts and self._is_hard(goal):
                        before_search()
                    tried[goal] = seconds
                    self._attempt(goal, seconds)
            if tried == before:
                return

    def _is_hard(self, goal: Goal) -> bool:
        if FAIRNESS[goal[0]].forbids_envy:
            return self._market.has_rules
        return bool(self._blocked) or EFFICIENCY[goal[1]].wastes_seats

    def _attempt(self, goal: Goal, seconds: float) -> None:
        try:
            result = self._solve(goal, seconds)
        except InfeasibleError as error:
            if not self.attempts:  # the first goal asks for nothing but the rules
                raise
            failed = [goal]
            if not isinstance(error, OutOfTimeError):  # then its fairness cannot be met at all
                failed = [other for other in self._open if other[0] == goal[0]]
                self._open = [other for other in self._open if other not in failed]
            self.missing |= {other: str(error) for other in failed if other in self.missing}
            return
        self.attempts.setdefault(goal, []).append(result)
        self.missing.pop(goal, None)
        if is_final(result):
            self._open.remove(goal)

    def _solve(self, goal: Goal, seconds: float) -> Result:
        budget, step = self._budget, self._steps[goal]
        fairness, efficiency = FAIRNESS[goal[0]], EFFICIENCY[goal[1]]
        if fairness.forbids_envy and not (efficiency.wastes_seats or self._market.has_rules):
            # The closure gives everybody their best value, which settles all of these at once.
            self._closure = self._closure or budget.solve(Request(*goal), seconds, step)
            request = replace(solution_of(self._closure).request, efficiency=efficiency.name)
            return with_solution(self._closure, request=request)
        solve = budget.solve if self.attempts else budget.solve_first
        return solve(Request(*goal), seconds, step)


def _in_values(goal: Goal) -> bool:
    return FAIRNESS[goal[0]].measure.in_values


def _weight(goal: Goal) -> int:
    return _DEFAULT_FAIRNESS_WEIGHT if goal[0] == GOALS[0][0] else 1
