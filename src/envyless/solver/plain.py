"""Maximise efficiency, then minimise envy, where seats are the only limit on occupancy."""

from envyless.model.goals import Measure
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.solver.core.answer import Answer, BestEfficiency
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import PLACED, WELFARE, EfficiencyTarget
from envyless.solver.infeasible import check_floor, out_of_reach
from envyless.solver.polynomial.envy_free import best_envy_free
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.polynomial.levels import highest
from envyless.solver.polynomial.separable import without_waste
from envyless.solver.search.starts import every_seat_taken


def envy_free(market: Market, problem: Problem, request: Request, deadline: Deadline) -> Answer:
    answer = best_envy_free(problem, request.efficiency_goal)
    if request.has_floor:
        target = asked(market, request, highest(problem, request.efficiency_goal), proved=True)
        filled = fill(problem, answer.house_of, request.measure, answer.spare)
        check_floor(market, problem, request, target, filled, proved=True)
    return answer


def least_envy(market: Market, problem: Problem, request: Request, deadline: Deadline) -> Answer:
    efficiency = request.efficiency_goal
    best = highest(problem, efficiency)
    target = asked(market, request, best, proved=True)
    lowered = target is not best
    if not (lowered or efficiency.wastes_seats):
        return without_waste(problem, efficiency, request.measure)
    answer = best_envy_free(problem, efficiency)
    if finally_meets(problem, target, answer, request.measure):
        return answer
    if (separable := every_seat_taken(problem, target, request.measure)) is not None:
        return separable
    with deadline.paused():
        from envyless.solver.search.least_envy import least_envy_at

    answer = least_envy_at(
        problem, request.measure, BestEfficiency(target, maximal=not lowered), deadline
    )
    return answer._replace(efficient=finally_meets(problem, best, answer, request.measure))


def asked(
    market: Market, request: Request, best: EfficiencyTarget, proved: bool
) -> EfficiencyTarget:
    """The efficiency that the request asks for, when `best` is the highest found.

    It is `best` itself unless a floor lowers it.
    """
    if request.min_size is None:
        welfare = best.floor_of(WELFARE)
        return best if welfare is None else best.lowered(WELFARE, request.welfare_floor(welfare))
    if request.min_size > best.floor:
        raise out_of_reach(market, request, request.min_size, best.floor, proved)
    return best.lowered(PLACED, request.min_size)


def finally_meets(
    problem: Problem, target: EfficiencyTarget, answer: Answer, measure: Measure
) -> bool:
    """Whether an answer meets a target once leftover agents have taken leftover seats."""
    return target.met(problem, fill(problem, answer.house_of, measure, answer.spare))
