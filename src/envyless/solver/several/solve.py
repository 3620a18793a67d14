"""The way into the methods for several places each, and from their allocation to a result."""

from envyless.model.allocation import Allocation
from envyless.model.goals import Criterion, Measure
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.metrics import in_user_units, stages_of, totals
from envyless.model.request import Request
from envyless.model.result import Result, Solution
from envyless.model.validity import violations
from envyless.solver.conflicts import smallest_conflict
from envyless.solver.core.deadline import Deadline
from envyless.solver.infeasible import none_in_time
from envyless.solver.several.budget import Budget
from envyless.solver.several.draft import draft, holds_of
from envyless.solver.several.efficiency import Face, NoAllocation
from envyless.solver.several.incumbent import Incumbent
from envyless.solver.several.pooling import pooled
from envyless.solver.several.prepare import prepare
from envyless.solver.several.search import Search, Verdict
from envyless.solver.several.starts import offer_start

METHOD = "linear programmes for the stages, then local search and an exact model of the envy"
_OVERTIME = 0.5  # seconds


def solve_several(instance: Instance, request: Request, deadline: Deadline) -> Result:
    market = market_of(instance)
    try:
        allocation, verdict = _searched(market, request, deadline.share())
    except NoAllocation:
        raise smallest_conflict(market, deadline, _is_impossible) from None
    for broken in violations(market, allocation):
        raise AssertionError(f"A timetable broke a rule, which is a bug in envyless: {broken}")
    scaled = totals(market, allocation)
    envy = scaled.envy(request.measure)
    # A bound above the allocation's own envy would be false, and so proves nothing.
    bound = verdict.envy_bound if verdict.envy_bound <= envy else 0
    is_optimal = verdict.is_efficiency_proved and bound == envy
    efficient = True if verdict.is_efficiency_proved else None
    if scaled.utilitarian < verdict.most_welfare and request.min_welfare is not None:
        efficient = False
    settled = is_optimal and verdict.is_settled
    return Result(
        instance,
        in_user_units(market, scaled),
        "optimal" if is_optimal else "feasible",
        market.amount(bound) if request.measure.in_values else bound,
        efficient,
        METHOD,
        _solution=Solution(market, request, allocation, None, settled, verdict.gap),
    )


def drafted(market: Market, seed: int) -> Allocation:
    """The draft in an order drawn from the seed. It may break minimums and other lower limits."""
    if _has_no_pairs(market):
        return _nothing(market)
    problem, order = prepare(market, seed)
    return order.allocation(draft(problem, holds_of(problem)))


def _has_no_pairs(market: Market) -> bool:
    return not (len(market.agents) and len(market.runs))


def _nothing(market: Market) -> Allocation:
    return Allocation.of_bundles([()] * len(market.agents), len(market.runs))


def _searched(market: Market, request: Request, deadline: Deadline) -> tuple[Allocation, Verdict]:
    if _has_no_pairs(market):
        if any(violations(market, _nothing(market))):
            raise NoAllocation
        return _nothing(market), Verdict(True, None, 0, 0, True)
    problem, order = prepare(market, request.seed)
    search = Search(problem, request, stages_of(market, request.efficiency_goal))
    budget = Budget.until(deadline)

    def tick() -> None:
        budget.watch()
        step, objective, cost, bound = search.progress()
        if isinstance(objective, Measure):
            in_values = objective.in_values
        else:
            in_values = objective.criterion in (Criterion.WELFARE, Criterion.LEVELS)
        show = deadline.amount if in_values else int
        deadline.report(step, *(None if n is None else show(abs(n)) for n in (cost, bound)))

    if budget.seconds > _OVERTIME:
        offer_start(search.incumbent, budget)
    else:  # even a limit of 0 gives an allocation, if one is easy to find
        offer_start(search.incumbent, budget.overtime(_OVERTIME))
    deadline.side_by_side([lambda: search.run(budget)], tick)
    if budget.was_cut:
        search.conclude(budget.overtime(_OVERTIME))
    if search.incumbent.is_empty:
        raise none_in_time(envy_free=False)
    best, verdict = search.outcome(budget)
    return order.allocation(best), verdict


def _is_impossible(market: Market, deadline: Deadline) -> bool:
    """Whether it is proved in time that a market has no allocation."""
    if _has_no_pairs(market):
        return any(violations(market, _nothing(market)))
    problem, budget = prepare(market, seed=0)[0], Budget.until(deadline)

    def look() -> None:
        for each in filter(None, (pooled(problem), problem)):
            incumbent = Incumbent(each, Request(), ())
            offer_start(incumbent, budget)
            Face(each, incumbent).find_any(budget)

    try:
        deadline.side_by_side([look], budget.watch)
    except NoAllocation:
        return True
    return False
