"""Saying why a request cannot be met."""

import numpy as np

from envyless.model.arrays import Flags, Indices
from envyless.model.errors import InfeasibleError, OutOfTimeError, count, listing
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.rules.conflict import (
    ConflictError,
    ConflictingRule,
    conflicting_minimum,
    conflicting_pin,
)
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    SERVED,
    WELFARE,
    EfficiencyTarget,
    Weights,
    most,
)
from envyless.solver.faces.face import most_efficient


def check_required(market: Market, problem: Problem) -> None:
    """An error unless enough agents can join the pinned ones to reach their houses' minimums."""
    plain = problem.without_rules()

    def takers(houses: Flags) -> int:
        seats = np.minimum(problem.required, problem.capacity) * houses
        if most(PLACED).any_seat_counts(plain):
            return min(problem.agents, int(seats.sum()))
        return int(problem.occupancy(most_efficient(plain, most(PLACED), seats).house_of).sum())

    at_fault = problem.required > 0
    if takers(at_fault) == problem.required.sum():
        return
    for house in at_fault.nonzero()[0][:50]:  # leave out the houses that the conflict does not need
        at_fault[house] = False
        at_fault[house] = takers(at_fault) == problem.required[at_fault].sum()
    missing = count(int(problem.required[at_fault].sum()), "more person", "more people")
    raise ConflictError(
        f"{_pins(market, problem, at_fault)}, which takes {missing}, and only "
        f"{takers(at_fault)} can go there. Remove a pin, lower a minimum or allow more people in.",
        _pins_and_minimums(market, problem, at_fault),
    )


def envied_minimums(market: Market, problem: Problem, proved: bool) -> InfeasibleError:
    at_fault = problem.required > 0
    verdict = "that always causes envy" if proved else "no way without envy was found in time"
    message = (
        f"{_pins(market, problem, at_fault)}, and {verdict}. Remove a pin, lower a "
        'minimum, or use the fairness "envious".'
    )
    if not proved:
        return OutOfTimeError(message)
    return ConflictError(message, _pins_and_minimums(market, problem, at_fault))


def check_floor(
    market: Market,
    problem: Problem,
    request: Request,
    target: EfficiencyTarget,
    house_of: Indices,
    proved: bool,
) -> None:
    """An error unless the most efficient envy-free allocation meets the target asked for."""
    for weights, floor in target.stages:
        if (reached := weights.total(problem, house_of)) < floor:
            raise out_of_reach(market, request, floor, reached, proved, True, weights)


def none_in_time(envy_free: bool) -> InfeasibleError:
    allocation = "allocation without envy" if envy_free else "allocation"
    return OutOfTimeError(
        f"No {allocation} that keeps all the rules was found in time, "
        "but there may be one. Raise the time limit, or relax a rule."
    )


def out_of_reach(
    market: Market,
    request: Request,
    asked: int,
    reached: int,
    proved: bool = True,
    envy_free: bool = False,
    weights: Weights = PLACED,
) -> InfeasibleError:
    """The error for a stage with these `weights`, which gains less than a floor asks for."""
    option = request.efficiency_goal.floor
    if weights is WELFARE:
        wish, most = f"a welfare of {market.amount(asked):,}", f"{market.amount(reached):,}"
    else:
        where = "on their own list" if weights is SERVED else "placed"
        wish, most = f"{count(asked, 'person', 'people')} {where}", f"{reached:,}"
    limit = "without envy" if envy_free else "with these people, seats and rules"
    lowering_helps = weights is WELFARE or request.min_size is not None
    ways = [f"Lower {option}" if lowering_helps else f"Leave out {option}"]
    if envy_free:
        ways.append('use the fairness "envious"')
    if not proved:
        ways.append("raise the time limit")
    return (InfeasibleError if proved else OutOfTimeError)(
        f"{option} asks for {wish}, but the most {'possible' if proved else 'found in time'} "
        f"{limit} is {most}. {', or '.join(ways)}."
    )


def _pins_and_minimums(market: Market, problem: Problem, houses: Flags) -> list[ConflictingRule]:
    positions = np.sort(problem.house_at[houses])
    pinned = np.isin(market.pinned, positions).nonzero()[0]
    minimums = [conflicting_minimum(market, house) for house in positions.tolist()]
    return minimums + [conflicting_pin(market, agent) for agent in pinned.tolist()]


def _pins(market: Market, problem: Problem, houses: Flags) -> str:
    positions = np.sort(problem.house_at[houses])
    people = listing(market.agents[i] for i in np.isin(market.pinned, positions).nonzero()[0])
    places = listing(market.houses[h] for h in positions)
    return f"Pinning {people} means that {places} must reach the minimum"
