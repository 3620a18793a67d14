"""`compare`: all goals side by side, beside the lottery and one's own allocation."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from envyless.analysis.allocations import AnyAllocation, as_valid_allocation
from envyless.analysis.alternatives import indifferent
from envyless.analysis.attempts import (
    beaten,
    best_attempt,
    grouped_by_outcome,
    improved,
    losers_last,
)
from envyless.analysis.budget import Budget
from envyless.analysis.lottery import Lottery, lottery
from envyless.analysis.schedule import NOT_REACHED, Schedule
from envyless.model.defaults import build_request
from envyless.model.display import Displayed
from envyless.model.errors import InfeasibleError, count
from envyless.model.instance import Instance, instance_of, market_of
from envyless.model.market import Market
from envyless.model.metrics import Metrics
from envyless.model.offered import GOALS, Goal
from envyless.model.request import Request
from envyless.model.result import Result
from envyless.model.scorecard import Scorecard
from envyless.solver import Monitor

PENDING = "It is still being searched."
"""In an early comparison, the cause in `missing` for the goals that have not had their turn."""
_LOTTERY_SHARE, _LOTTERY_SECONDS = 0.15, 0.5  # of the time limit, and at least
_RICHEST_SHARE = 0.1


class Option(NamedTuple):
    """One outcome, and every goal whose allocation has the same metrics, choices and values."""

    goals: tuple[Goal, ...]
    result: Result
    """The result for the first goal, which is a proved one if any is."""
    price: float
    """The price of fairness: the share of the largest welfare that this gives up."""


class ComparisonDetails(NamedTuple):
    """What the views need of a comparison besides its public fields: see `details_of`."""

    drawn: Lottery | None
    own: Scorecard | None
    best_welfare: float
    beaten_by: tuple[int, ...] = ()
    """For each of the last options, the position of one that beats it on every figure."""

    def price(self, metrics: Metrics) -> float:
        """The share of the largest welfare that an allocation gives up."""
        if not self.best_welfare:
            return 0.0
        return max(1 - metrics.utilitarian / self.best_welfare, 0)


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Displayed):
    """What `compare` returns. It prints as a table, and shows as one in a notebook."""

    instance: Instance
    options: tuple[Option, ...]
    """The default first. Those that another beats on every figure come last."""
    results: dict[Goal, Result]
    missing: dict[Goal, str]
    """Why a goal has no result."""
    lottery: Metrics | None
    """Random serial dictatorship, as means; None if no draw obeyed the rules."""
    own: Metrics | None
    _details: ComparisonDetails = field(kw_only=True)

    def __repr__(self) -> str:
        outcomes = count(len(self.options), "outcome")
        return f"<Comparison: {outcomes} of {count(len(self.results), 'goal')}>"


def details_of(comparison: Comparison) -> ComparisonDetails:
    return comparison._details


def compare(
    instance: Instance,
    allocation: AnyAllocation | None = None,
    *,
    time_limit: float | None = 60,
    seed: int | None = None,
) -> Comparison:
    """Solve for all pairs of fairness and efficiency, and merge equal outcomes.

    Args:
        instance: The problem.
        allocation: One's own allocation, to show beside them: ``{agent: house}``, a `Result`, or
            the path of a file.
        time_limit: Seconds for all goals together, or None. Polynomial steps always finish.
        seed: Draws the lotteries. The default is as for `solve`.

    >>> from envyless import Instance
    >>> for option in compare(Instance([[3, 1, 0], [3, 0, 1]])).options:
    ...     print(option.goals[0], option.result.metrics.envious, option.price)
    ('envious', 'utilitarian') 1 0.0
    ('envious', 'egalitarian') 0 0.5
    """
    request = build_request(instance, time_limit=time_limit, seed=seed)
    return run_compare(instance, request, allocation)


def run_compare(
    instance: Instance,
    request: Request,
    allocation: AnyAllocation | None = None,
    monitor: Monitor | None = None,
    early: Callable[[Comparison], None] | None = None,
) -> Comparison:
    """`compare`, with the time limit and seed of `request`. Once stopped, it skips what is left.

    `early` gets the comparison so far before each hard search, so first with the polynomial goals.
    """
    market = market_of(instance)
    own = None
    if allocation is not None:
        own = Scorecard(market, as_valid_allocation(instance, allocation).allocation, request.seed)
    budget = Budget(instance, request, monitor)
    return compare_within(instance, budget, baseline(market, request.seed, budget), own, early)


def baseline(market: Market, seed: int, budget: Budget) -> Lottery | None:
    """The usual lottery, drawn in a small part of the time."""
    name = "lottery" if market.several is None else "draft"
    budget.report(f"Drawing the usual {name}, to compare with")
    seconds = max(_LOTTERY_SHARE * budget.limit, _LOTTERY_SECONDS)
    return lottery(market, seed, lambda: budget.stopped or budget.elapsed > seconds)


def compare_within(
    instance: Instance,
    budget: Budget,
    drawn: Lottery | None,
    own: Scorecard | None,
    early: Callable[[Comparison], None] | None,
) -> Comparison:
    """`run_compare` in the time of a budget, beside a lottery that is already drawn."""
    schedule = Schedule(market_of(instance), budget)
    richest = _welfare_without_priority(market_of(instance), budget)

    def before_search() -> None:
        if early is not None:
            so_far = _comparison(instance, schedule, drawn, own, richest)
            missing = {
                g: PENDING if why == NOT_REACHED else why for g, why in so_far.missing.items()
            }
            early(replace(so_far, missing=missing))

    schedule.run(before_search)
    return _comparison(instance, schedule, drawn, own, richest)


def _welfare_without_priority(market: Market, budget: Budget) -> float:
    """The largest welfare found, which no goal need reach under a priority. 0 if there is none."""
    if market.priority is None:
        return 0
    seconds, variant = budget.remaining * _RICHEST_SHARE, instance_of(indifferent(market))
    with suppress(InfeasibleError):  # the goals report it
        return budget.solve(Request(), seconds, "Without the priority", variant).metrics.utilitarian
    return 0


def _comparison(
    instance: Instance,
    schedule: Schedule,
    drawn: Lottery | None,
    own: Scorecard | None,
    richest: float,
) -> Comparison:
    """`richest` is a welfare that is known to be possible."""
    attempts = schedule.attempts
    pool = [result for made in attempts.values() for result in made]
    results = {g: improved(best_attempt(attempts[g]), pool) for g in GOALS if g in attempts}
    welfares = [richest, *(result.metrics.utilitarian for result in pool)]
    details = ComparisonDetails(drawn, own, max([*welfares, own.metrics.utilitarian if own else 0]))
    options = []
    for goals in grouped_by_outcome(results):
        goals.sort(key=lambda goal: results[goal].status != "optimal")
        first = results[goals[0]]
        options.append(Option(tuple(goals), first, details.price(first.metrics)))
    losers = beaten([option.result for option in options])
    losers.pop(0, None)  # the default is always shown
    order, beaten_by = losers_last(len(options), losers)
    return Comparison(
        instance,
        tuple(options[k] for k in order),
        results,
        dict(schedule.missing),
        drawn.metrics if drawn else None,
        own.metrics if own else None,
        _details=details._replace(beaten_by=beaten_by),
    )
