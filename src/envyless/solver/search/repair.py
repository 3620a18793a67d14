"""First allocations under rules, made from one that breaks some. Any of them may break one too."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, values_held
from envyless.model.goals import Measure
from envyless.model.rules.holds import MoveLimit
from envyless.solver.core.answer import NoAllocation
from envyless.solver.core.problem import Problem
from envyless.solver.core.room import Move, Room, granted, units
from envyless.solver.core.target import EfficiencyTarget
from envyless.solver.faces.face import most_efficient
from envyless.solver.faces.flows import all_flows
from envyless.solver.faces.network import Network
from envyless.solver.polynomial.envy_free import open_houses
from envyless.solver.polynomial.leftovers import fill
from envyless.solver.search.greedy import greedy_start

_CLOSURES = 50  # attempts at an envy-free start; each is a whole closure


def repaired(
    problem: Problem, target: EfficiencyTarget, seats: Ints, relaxed: Indices, envy_free: bool
) -> Iterator[Indices]:
    if envy_free:
        yield from _unenvied(problem)
    nobody = np.full(problem.agents, NOWHERE, np.int32)
    yield nobody
    if problem.open_quotas:
        seats = seats * _worth_opening(problem, relaxed)
        relaxed = np.where(np.append(seats, 0)[relaxed] > 0, relaxed, nobody)
    # Houses under their minimum close, and caps are shared out.
    caps = [rule for rule in problem.quotas if rule.limits.agents is None]
    opened = granted(problem, caps, problem.required, problem.occupancy(relaxed))
    opened = granted(problem, caps, opened, seats * ((opened > 0) | (problem.minimum == 0)))
    with suppress(NoAllocation):
        quota = np.where(opened, problem.minimum, 0)
        relaxed = most_efficient(problem, target, opened, quota).house_of
        yield relaxed
    if problem.obeys(relaxed):
        return
    in_team = np.isin(np.arange(problem.agents), np.concatenate([nobody[:0], *problem.teams]))
    yield (greedy := greedy_start(problem, [weights for weights, _ in target.stages]))
    if problem.teams:  # with the teams fixed, a flow may place the others better
        is_open = (problem.occupancy(greedy) > 0) | (problem.required > 0)
        within = seats * (is_open | (problem.minimum == 0))
        with suppress(NoAllocation):
            yield _completed(problem, target, within, is_open, greedy, in_team)
    if problem.held is None:
        return
    yield (kept := _as_held(replace(problem, capacity=seats), problem.held))
    limited = any(isinstance(rule, MoveLimit) for rule in problem.rules)
    fixed = in_team | (limited & (problem.held != NOWHERE))
    is_open = (problem.occupancy(kept[fixed]) > 0) | (problem.required > 0)
    with suppress(NoAllocation):
        yield _completed(problem, target, seats, is_open, kept, fixed)


def _worth_opening(problem: Problem, relaxed: Indices) -> Flags:
    """Houses that can all be open: first those that give most in `relaxed`, then the most liked."""
    rows, houses = problem.rows, problem.houses
    given = np.bincount(relaxed + 1, values_held(rows, relaxed), houses + 1)[1:]
    liked = np.bincount(rows.house, rows.value, houses)
    quotas = [quota.limits for quota in problem.open_quotas if quota.limits.agents is None]
    left, counting = [int(limits.most[0]) for limits in quotas], defaultdict(list)
    for number, limits in enumerate(quotas):
        for house in limits.houses.tolist():
            counting[house].append(number)
    is_open = np.zeros(houses, bool)
    for house in np.lexsort((-liked, -given, problem.required == 0)).tolist():
        if all(left[number] for number in counting[house]):
            is_open[house] = True
            for number in counting[house]:
                left[number] -= 1
    return is_open


def with_leftovers_seated(problem: Problem, house_of: Indices) -> Indices:
    """The allocation after each unplaced unit has taken the first seats that the rules allow."""
    house_of = house_of.copy()
    if problem.only_listed:
        return house_of
    room = Room(problem, problem.quotas, house_of, problem.occupancy(house_of))
    hopeless = set()
    for unit in units(problem, (house_of == NOWHERE).nonzero()[0].tolist()):
        if (kind := problem.kind_of(unit)) in hopeless:
            continue
        houses = (house for house, seats in enumerate(room.seats) if seats >= len(unit))
        for house in houses:
            if room.rearrange([Move(unit, NOWHERE, house)]):
                house_of[unit] = house
                break
        else:
            hopeless.add(kind)
    return house_of


def _as_held(problem: Problem, wanted: Indices) -> Indices:
    """Teams first: each unit in the house `wanted` for it, or else in its best with room."""
    rows, house_of = problem.rows, np.full(problem.agents, NOWHERE, np.int32)
    room = Room(problem, problem.quotas, house_of, problem.occupancy(house_of))
    for anywhere in (False, True):
        for unit in units(problem, (house_of == NOWHERE).nonzero()[0].tolist()):
            worth: dict[int, list[int]] = {}
            for span in map(rows.span, unit):
                for house, value in zip(rows.house[span], rows.value[span], strict=True):
                    worth.setdefault(int(house), []).append(int(value))
            houses = [house for house, values in worth.items() if len(values) == len(unit)]
            if not anywhere:
                houses = [house for house in houses if house in wanted[unit]]
            for house in sorted(houses, key=lambda house: -sum(worth[house])):
                if room.admit(unit, house):
                    house_of[unit] = house
                    break
    return house_of


def _completed(
    problem: Problem,
    target: EfficiencyTarget,
    seats: Ints,
    is_open: Flags,
    start: Indices,
    fixed: Flags,
) -> Indices:
    """The best flow in which the `fixed` agents are where `start` has them.

    The houses that `is_open` marks get their minimum.
    """
    network, rows = Network(problem, problem.rows, target), problem.rows
    face = all_flows(network, seats, np.where(is_open, problem.minimum, 0))
    face.least[network.entries] = (rows.house == start.repeat(rows.lengths)) & fixed[rows.owners()]
    face.least[network.outside] = fixed & (start == NOWHERE)
    for weights, _ in target.stages:
        face = face.best_for(weights)
    return face.house_of


def _unenvied(problem: Problem) -> Iterator[Indices]:
    """An envy-free allocation within the rules: the closure, again without the seats at fault."""
    capacity = problem.capacity
    caps = [rule for rule in problem.quotas if rule.limits.agents is None]
    for _ in range(_CLOSURES):
        house_of = open_houses(replace(problem, capacity=capacity))[0]
        occupancy = problem.occupancy(house_of)
        allowed = granted(problem, caps, np.minimum(problem.required, occupancy), occupancy)
        if (allowed == occupancy).all():
            yield fill(problem, house_of, Measure.COUNT, None)
            return
        capacity = np.where(allowed < occupancy, allowed, capacity)
