"""The two ends of the trade-off, to set one result against. They get no long search."""

from contextlib import suppress
from dataclasses import replace

from envyless import solver
from envyless.analysis.alternatives import indifferent
from envyless.model.errors import InfeasibleError
from envyless.model.goals import ENVIOUS, ENVY_FREE
from envyless.model.instance import instance_of, market_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result, solution_of

_SECONDS_FOR_A_PROOF = 2


def ends(result: Result) -> list[Result]:
    """The allocations with the largest welfare and with no envy, as far as they are found."""
    goal = solution_of(result).request.fairness_goal
    measure = ENVIOUS.name if goal.forbids_envy else goal.name
    market = market_of(result.instance)
    if market.has_priority_or_opinions:
        return _richest_without_priority(market, Request(measure, seed=result.seed))
    if market.several is not None:
        return _richest_bundles(result)
    found = []
    for fairness in (measure, ENVY_FREE.name):
        with suppress(InfeasibleError):
            request = Request(fairness, time_limit=0, seed=result.seed)
            found.append(solver.run(result.instance, request))
    return found


def _richest_without_priority(market: Market, goal: Request) -> list[Result]:
    """A priority or opinions leave no goal without envy. The other end counts if it is proved."""
    try:
        request = replace(goal, time_limit=_SECONDS_FOR_A_PROOF)
        richest = solver.run(instance_of(indifferent(market)), request)
    except InfeasibleError:
        return []
    return [richest] if richest.efficient else []


def _richest_bundles(result: Result) -> list[Result]:
    """Several places each have no end without envy. The other one counts only if it is proved."""
    request = Request(result.fairness, time_limit=_SECONDS_FOR_A_PROOF, seed=result.seed)
    goal, richest = solution_of(result).request, result
    if goal.efficiency != request.efficiency or goal.has_floor:
        try:
            richest = solver.run(result.instance, request)
        except InfeasibleError:
            return []
    return [richest] if richest.efficient else []
