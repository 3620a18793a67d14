"""Finding a `Shortlist` within one time limit, with something to show early on."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from envyless.analysis.budget import Budget
from envyless.analysis.comparison import Comparison, baseline, compare_within
from envyless.analysis.lottery import Lottery
from envyless.analysis.shortlist import SERVED, Shortlist, balanced_request, main_goals_in
from envyless.model.errors import OutOfTimeError
from envyless.model.instance import Instance, market_of
from envyless.model.metrics import stages_of
from envyless.model.offered import Goal
from envyless.model.request import Request
from envyless.model.result import Result, is_final, scorecard_of, solution_of
from envyless.solver import Monitor

SERVING = "Looking for the most people on their own list"
BALANCING = "Looking for the balanced option"
_QUICK_SECONDS = 3
_OWN_SHARE = 1 / 3  # of the time left, for each of those two; the other goals share the rest


class ShortlistSearch:
    """Its time limit starts when it is made.

    `publish` gets each shortlist that is worth showing before the last.
    """

    def __init__(
        self,
        instance: Instance,
        request: Request,
        monitor: Monitor,
        publish: Callable[[Shortlist], None],
    ) -> None:
        self._instance, self._seed = instance, request.seed
        self._budget = Budget(instance, request, monitor)
        self._publish = publish
        self._balanced = balanced_request(market_of(instance))
        self._main_goals_shown = 0

    def run(self) -> Shortlist:
        """A quick look at every goal comes first, so that an early stop leaves a full choice."""
        budget = self._budget
        found = self._quick_look()
        self._offer(found)
        served = found.results.get(SERVED)
        if budget.remaining and not (served and is_final(served)):
            with suppress(OutOfTimeError):
                served = budget.solve(Request(*SERVED), budget.remaining * _OWN_SHARE, SERVING)
                found = _merged(found, {SERVED: served})
                self._show(Shortlist(found))
        seconds, balanced = budget.remaining * _OWN_SHARE, None
        if self._balanced and not budget.is_overdue:
            with suppress(OutOfTimeError):
                balanced = budget.solve(self._balanced, seconds, BALANCING)
        cut_short = not all(map(is_final, found.results.values()))
        if budget.remaining and (cut_short or found.missing):
            if cut_short:
                self._show(Shortlist(found, balanced))
            with suppress(OutOfTimeError):
                found = _merged(found, self._compare(budget.remaining).results)
        if self._balanced and balanced and not is_final(balanced) and budget.remaining > seconds:
            with suppress(OutOfTimeError):
                again = budget.solve(self._balanced, budget.remaining, BALANCING)
                balanced = max(again, balanced, key=_merit)
        return Shortlist(found, balanced)

    def _quick_look(self) -> Comparison:
        try:
            return self._compare(min(self._budget.limit / 10, _QUICK_SECONDS))
        except OutOfTimeError:
            if not self._budget.remaining:
                raise
        return self._compare(self._budget.remaining * _OWN_SHARE * 2)

    def _compare(self, seconds: float) -> Comparison:
        drawn = self._lottery
        return compare_within(self._instance, self._budget.part(seconds), drawn, None, self._offer)

    @cached_property
    def _lottery(self) -> Lottery | None:
        return baseline(market_of(self._instance), self._seed, self._budget)

    def _offer(self, so_far: Comparison) -> None:
        """Show a shortlist once there is something to suggest, and again for each main goal."""
        if SERVED in so_far.results and main_goals_in(so_far.results) > self._main_goals_shown:
            self._show(Shortlist(so_far))

    def _show(self, shortlist: Shortlist) -> None:
        self._main_goals_shown = main_goals_in(shortlist.comparison.results)
        self._publish(shortlist)


def _merged(first: Comparison, later: dict[Goal, Result]) -> Comparison:
    """The better result for each goal. `Shortlist` makes its own options of them."""
    results = dict(first.results)
    for goal, result in later.items():
        results[goal] = max(result, results.get(goal, result), key=_merit)
    missing = {goal: cause for goal, cause in first.missing.items() if goal not in results}
    return replace(first, results=results, missing=missing, options=())


def _merit(result: Result) -> tuple[object, ...]:
    """A key that is larger for the better of two results for one goal."""
    request, score = solution_of(result).request, scorecard_of(result)
    stages = stages_of(score.market, request.efficiency_goal)
    efficiency = [score.in_order(s) for s in stages if s is not request.lowered_stage]
    proofs = is_final(result), result.status == "optimal"
    return *proofs, efficiency, -score.totals.envy(request.measure), score.totals.utilitarian
