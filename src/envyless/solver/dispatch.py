"""Which method answers which request, and the steps that every solve shares."""

import math
from contextlib import suppress

import numpy as np

from envyless.kernels.waiting import clock
from envyless.model.arrays import Indices, Ints
from envyless.model.goals import EfficiencyGap
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.metrics import attained_in_order, in_user_units, totals
from envyless.model.offered import require_offered
from envyless.model.request import Request
from envyless.model.result import Result, Solution
from envyless.model.validity import violations
from envyless.solver.core.answer import Answer, NoAllocation
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.monitor import Monitor
from envyless.solver.core.prepare import prepare, restore
from envyless.solver.core.problem import Problem
from envyless.solver.core.shared import SharedWork
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.polynomial.listless import with_listless_last

_UNWATCHED = Monitor()


def route(
    instance: Instance, request: Request, monitor: Monitor | None, shared: SharedWork
) -> Result:
    market, started = market_of(instance), clock()
    require_offered(market, request)
    limit = math.inf if request.time_limit is None else float(request.time_limit)
    deadline = Deadline(monitor or _UNWATCHED, market.amount, started, started + limit)
    if market.several is not None:
        with deadline.paused():
            from envyless.solver.several.solve import solve_several

        return solve_several(instance, request, deadline)
    if dense := _on_matrix(market, request, deadline):
        problem, answer = dense
    else:
        problem = shared.problem = shared.problem or prepare(market, request.seed)
        answer = _answer(market, problem, request, deadline, shared)
    filled = fill(problem, answer.house_of, request.measure, answer.spare)
    house_of = restore(market, problem, with_listless_last(problem, filled))
    for broken in violations(market, house_of):
        raise AssertionError(f"{answer.method} broke a rule, which is a bug in envyless: {broken}")
    scaled = totals(market, house_of)
    envy = scaled.envy(request.measure)
    bound, proved = envy if answer.bound is None else answer.bound, answer.proved
    if bound > envy:  # the allocation itself shows that the claim is false
        bound, proved = 0, False
    shared.record(filled, proved)
    prices = _certificate(market, problem, answer.prices)
    gap = _final_gap(market, house_of, answer.gap, request.seed)
    return Result(
        instance,
        in_user_units(market, scaled),
        "optimal" if proved else "feasible",
        market.amount(bound) if request.measure.in_values else bound,
        answer.efficient,
        answer.method,
        _solution=Solution(
            market,
            request,
            market.allocation(house_of),
            prices,
            answer.settled,
            gap,
            answer.borrowed,
        ),
    )


def _on_matrix(
    market: Market, request: Request, deadline: Deadline
) -> tuple[Problem, Answer] | None:
    if not market.counted.is_dense:
        return None
    with deadline.paused():
        from envyless.solver.polynomial.dense import on_matrix

    return on_matrix(market, request)


def _answer(
    market: Market, problem: Problem, request: Request, deadline: Deadline, shared: SharedWork
) -> Answer:
    """The methods are imported on demand, since each brings kernels to be compiled or loaded."""
    efficiency, forbids_envy = request.efficiency_goal, request.fairness_goal.forbids_envy
    wasteful = efficiency.wastes_seats or request.min_welfare not in (None, 1)
    with deadline.paused():
        from envyless.solver.polynomial.separable import without_waste

        if problem.has_rules:
            from envyless.solver import ruled
        else:
            from envyless.solver import plain
    if not (forbids_envy or wasteful or problem.blocks_upgrades):
        with suppress(NoAllocation):  # then the method below says why
            return without_waste(problem, efficiency, request.measure)
    if problem.has_rules:
        under_rules = ruled.envy_free if forbids_envy else ruled.least_envy
        return under_rules(market, problem, request, deadline, shared)
    method = plain.envy_free if forbids_envy else plain.least_envy
    return method(market, problem, request, deadline)


def _final_gap(
    market: Market, house_of: Indices, gap: EfficiencyGap | None, seed: int
) -> EfficiencyGap | None:
    """The gap for the final allocation, which may have gained since the gap was found."""
    if gap is None:
        return None
    amounts = attained_in_order(market, house_of, gap.criterion, market.class_of(seed))
    reached = next(iter(amounts[gap.in_class or 0 :]), 0)
    return gap._replace(reached=reached) if reached < gap.bound else None


def _certificate(market: Market, problem: Problem, prices: Ints | None) -> Ints | None:
    """The prices by input position. A house without a free seat costs more than anybody bids."""
    if prices is None or market.has_rules:
        return None
    by_position = np.empty_like(prices)
    by_position[problem.house_at] = prices
    if problem.agents and np.count_nonzero(problem.capacity) < problem.houses:
        by_position[problem.house_at[problem.capacity == 0]] = market.values.value.max(initial=0)
    return by_position
