"""`frontier`: the Pareto front of welfare against one envy measure.

The least envy at a welfare floor, with the most welfare for that envy, is a point of the front.
Floors are first spread over the widest gaps, so that a run that is cut short has the whole shape.
If proofs come in time, they are then put just above known points, where each solve either adds a
point or closes a gap.
"""

import math
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, pairwise
from typing import NamedTuple

from envyless.analysis.budget import Budget
from envyless.analysis.moves import MoveSurvey
from envyless.model.arrays import common_divisor
from envyless.model.defaults import build_request
from envyless.model.display import Displayed
from envyless.model.errors import InfeasibleError, InputError, OutOfTimeError
from envyless.model.goals import ENVY_FREE, FAIRNESS, UTILITARIAN
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.offered import require_offered
from envyless.model.request import Request
from envyless.model.result import Result, is_final, scorecard_of
from envyless.model.scaling import as_fraction
from envyless.model.verdict import envy_of
from envyless.solver import Monitor

_OUTLINE = 10  # points that are spread out first; each may take this part of the time limit


class Point(NamedTuple):
    """One allocation on the front."""

    welfare: float
    envy: float
    proved: bool
    """Whether no allocation is better in one of the two and as good in the other; for a change,
    whether it is optimal within its limit on moves."""
    min_welfare: float
    """The share of the largest welfare that asks `solve` for this point."""
    result: Result

    @property
    def max_moves(self) -> int | None:
        """In the frontier of a change, the limit on moves that asks `solve` for this point."""
        return market_of(self.result.instance).max_moves


@dataclass(frozen=True, eq=False, repr=False)
class Frontier(Displayed):
    """What `frontier` returns. It prints as a table, and shows as a plot in a notebook."""

    instance: Instance
    fairness: str
    points: tuple[Point, ...]
    """From the least envy to the most welfare; for a change, from the fewest moves up."""
    complete: bool
    """Whether every point is proved and none is missing."""
    impossible: tuple[int, ...] = ()
    """For a change, the limits on moves that no allocation keeps."""

    def __repr__(self) -> str:
        state = "complete" if self.complete else "cut short"
        return f"<Frontier of {self.fairness}, {state}: {len(self.points):,} on the front>"


def frontier(
    instance: Instance,
    fairness: str | None = None,
    *,
    efficiency: str | None = None,
    time_limit: float | None = 60,
    seed: int | None = None,
) -> Frontier:
    """Every best trade between welfare and envy, from no envy to the largest welfare.

    With several places each, every point has timetables as full as can be, so some envy may remain.

    For an instance with `current`, it shows what 0, 1, 2, ... moves buy instead: a point for each
    limit on moves, with the result of `solve` under that limit.

    Args:
        instance: The problem.
        fairness: The envy measure: "envious", "total-envy" or "max-envy".
        efficiency: With `current`: as for `solve`.
        time_limit: Seconds for all points together, or None. Polynomial steps always finish.
        seed: Draws the lottery that settles ties.

    The defaults are as for `solve`.

    >>> from envyless import Instance
    >>> [(p.welfare, p.envy) for p in frontier(Instance([[3, 1, 0], [3, 0, 1]])).points]
    [(2, 0), (4, 1)]
    >>> change = Instance([[1, 2], [2, 1]], current={0: 0, 1: 1})
    >>> [(p.max_moves, p.welfare) for p in frontier(change).points]
    [(0, 2), (1, 2), (2, 4)]
    """
    goal = {"fairness": fairness, "efficiency": efficiency}
    return run_frontier(instance, build_request(instance, **goal, time_limit=time_limit, seed=seed))


def run_frontier(instance: Instance, request: Request, monitor: Monitor | None = None) -> Frontier:
    """`frontier`, for the goal of `request`. Once stopped, it returns the points so far."""
    market = market_of(instance)
    if market.is_change:
        return _of_change(instance, request, Budget(instance, request, monitor))
    if market.has_priority_or_opinions:
        given = "the opinions" if market.priority is None else "the priority"
        raise InputError(
            f"The frontier gives up values for less envy, but {given} must be settled before the "
            f"envy. Use compare to see the goals that there are, or leave {given} out."
        )
    if request.efficiency_goal is not UTILITARIAN:
        raise InputError(
            "efficiency: without a current allocation, the frontier trades the sum of values "
            "against envy. Leave efficiency out, or use compare to see the other goals."
        )
    if market.several is not None:
        require_offered(market, request)
    if request.fairness_goal.forbids_envy:
        raise InputError(
            'fairness: "envy-free" is one end of every frontier, not a measure of envy. '
            'Use "envious", "total-envy" or "max-envy".'
        )
    budget = Budget(instance, request, monitor)
    seconds = budget.limit / _OUTLINE
    survey = _Survey(market, budget, request.fairness, seconds)
    while budget.remaining:
        if (floor := survey.next_floor()) is not None:
            survey.ask(floor, seconds)
        elif survey.complete() or budget.remaining <= 2 * seconds:
            break
        else:  # time is left, and some floors needed more of it
            seconds *= 3
            survey.start_again(seconds)
    return Frontier(instance, request.fairness, survey.points(), survey.complete())


def _of_change(instance: Instance, request: Request, budget: Budget) -> Frontier:
    survey = MoveSurvey(instance, request, budget)
    points = tuple(
        Point(result.metrics.utilitarian, envy_of(result), result.status == "optimal", 1.0, result)
        for result in survey.results.values()
    )
    impossible = tuple(range(survey.impossible))
    return Frontier(instance, request.fairness, points, survey.complete, impossible)


class _Found(NamedTuple):
    welfare: int
    envy: int
    result: Result


class _Survey:
    """The allocations found and the bounds proved so far, in scaled integers."""

    def __init__(self, market: Market, budget: Budget, fairness: str, seconds: float) -> None:
        self.market, self.budget, self.fairness = market, budget, fairness
        self.measure = FAIRNESS[fairness].measure
        self.front: list[_Found] = []
        self.asked: set[int] = set()
        self.bounds: list[tuple[float, float]] = [(0, 0)]
        """(w, e): with a welfare of w or more, the envy is e or more."""
        self.best, self.best_is_proved = 0, False
        self.quick = True
        """Whether every solve so far was proved in time."""
        self.step = common_divisor(self.market.values.value)
        """Every welfare is a multiple of this."""
        self._find_ends(seconds)

    def _find_ends(self, seconds: float) -> None:
        top = self._solve(Request(self.fairness), 2 * seconds)
        self.best, self.best_is_proved = max(self.best, top.welfare), bool(top.result.efficient)
        self._learn(top, top.welfare)
        if self.best_is_proved:
            self.bounds.append((self.best + 1, math.inf))
        if self.market.several is not None:  # it has no goal "envy-free"
            self.ask(0, seconds)
            return
        try:
            bottom = self._solve(Request(ENVY_FREE.name), seconds)
        except InfeasibleError:  # the rules may force envy
            self.ask(0, seconds)
        else:
            if bottom.result.status == "optimal":
                self.bounds.append((bottom.welfare + 1, 1))

    def start_again(self, seconds: float) -> None:
        self.asked.clear()
        if not self.best_is_proved:
            with suppress(OutOfTimeError):
                self._find_ends(seconds)

    def ask(self, floor: int, seconds: float) -> None:
        share = Fraction(min(floor, self.best), self.best or 1)
        try:
            self._learn(self._solve(Request(self.fairness, min_welfare=share), seconds), floor)
        except OutOfTimeError:
            self.asked.add(floor)
            self.quick = False

    def next_floor(self) -> int | None:
        """A floor in the widest gap that is open, or else that of a point that is not proved."""
        first, last = self.front[0], self.front[-1]
        gaps = [
            (a, b)
            for a, b in pairwise(self.front)
            if not self._closed(a, b) and a.welfare + self.step not in self.asked
        ]
        if not gaps:
            floors = [0] if self._least(0) < first.envy else []
            floors += [point.welfare for point in self.front if not self._proved(point)]
            return next((floor for floor in floors if floor not in self.asked), None)

        def width(gap: tuple[_Found, _Found]) -> float:
            rise, run = gap[1].welfare - gap[0].welfare, gap[1].envy - gap[0].envy
            return rise / (last.welfare - first.welfare) + run / (last.envy - first.envy)

        a, b = max(gaps, key=width)
        tried = [floor for floor in self.asked if a.welfare < floor <= b.welfare]
        if self.quick and (len(self.front) >= _OUTLINE or len(tried) > 1):
            return a.welfare + self.step
        steps = (min(tried, default=b.welfare) - a.welfare) // self.step
        return a.welfare + max(steps // 2, 1) * self.step

    def complete(self) -> bool:
        ends = self.best_is_proved and self._least(0) >= self.front[0].envy
        closed = all(self._closed(a, b) for a, b in pairwise(self.front))
        return ends and closed and all(map(self._proved, self.front))

    def points(self) -> tuple[Point, ...]:
        best = self.front[-1].welfare
        return tuple(
            Point(
                point.result.metrics.utilitarian,
                self.market.amount(point.envy) if self.measure.in_values else point.envy,
                self._proved(point),
                _share(point.welfare, best, self.step),
                point.result,
            )
            for point in self.front
        )

    def _solve(self, goal: Request, seconds: float) -> _Found:
        solve = self.budget.solve if self.front else self.budget.solve_first
        result = solve(goal, seconds, f"Point {len(self.front) + 1}")
        totals = scorecard_of(result).totals
        latest = _Found(totals.utilitarian, totals.envy(self.measure), result)
        candidates = sorted(
            [*self.front, latest], key=lambda p: (p.envy, -p.welfare, not is_final(p.result))
        )
        self.front = []
        for point in candidates:
            if not self.front or point.welfare > self.front[-1].welfare:
                self.front.append(point)
        return latest

    def _learn(self, found: _Found, floor: int) -> None:
        """Note what a solve at `floor` proves."""
        self.asked.add(floor)
        self.quick &= found.result.status == "optimal"
        result, bound = found.result, found.envy
        if result.bound < envy_of(result):
            unit = self.market.unit if self.measure.in_values else 1
            bound = min(int(as_fraction(result.bound) / unit), found.envy - 1)
        # While the largest welfare is unknown, so is the floor that a share stood for.
        self.bounds.append((floor if self.best_is_proved else found.welfare, bound))
        if is_final(result):
            self.bounds.append((found.welfare + 1, found.envy + 1))

    def _least(self, welfare: int) -> float:
        """The envy that any allocation with this much welfare is proved to have."""
        return max(envy for floor, envy in self.bounds if floor <= welfare)

    def _proved(self, point: _Found) -> bool:
        no_richer = self._least(point.welfare + self.step) > point.envy
        return no_richer and self._least(point.welfare) >= point.envy

    def _closed(self, a: _Found, b: _Found) -> bool:
        return self._least(a.welfare + self.step) >= b.envy


def _share(welfare: int, best: int, step: int) -> float:
    """The shortest decimal share of `best` that `welfare` reaches and a step less does not."""
    if not best:
        return 1.0
    shares = (Fraction(welfare * 10**digits // best, 10**digits) for digits in count())
    return float(next(share for share in shares if share * best > welfare - step))
