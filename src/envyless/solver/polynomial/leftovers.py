"""The last step: leftover agents take leftover seats wherever that does no harm."""

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.goals import Measure
from envyless.model.metrics import outcome_of
from envyless.solver.core.problem import Problem
from envyless.solver.core.room import Room, units
from envyless.solver.polynomial.fillers import as_many_as_fit, unenvied_seats


def fill(problem: Problem, house_of: Indices, measure: Measure, spare: Ints | None) -> Indices:
    """Place leftover agents until no further one can be without more envy or a broken rule.

    `spare` is the empty seats that nobody prefers to their own, if no others can be of use.
    """
    if problem.only_listed or house_of.min(initial=0) != NOWHERE:
        return house_of
    if spare is not None:
        return as_many_as_fit(problem, house_of, spare)
    if not problem.has_rules:
        spare = unenvied_seats(problem, house_of, problem.capacity - problem.occupancy(house_of))
        house_of = as_many_as_fit(problem, house_of, spare)
    return _house_by_house(problem, house_of.copy(), measure)


def _house_by_house(problem: Problem, house_of: Indices, measure: Measure) -> Indices:
    """One greedy pass. Filling a house only ever narrows what the others allow."""
    rows = problem.rows
    leftover = units(problem, (house_of == NOWHERE).nonzero()[0].tolist())
    leftover.sort(key=lambda unit: bool(problem.listless[unit].all()))
    waiting = {unit[0]: unit for unit in leftover}
    value, envy = outcome_of(rows, problem.houses, house_of)
    if measure is Measure.MAX:
        headroom = envy.max(initial=0) - envy
    else:  # somebody who is envious already can take any amount more without adding to the count
        headroom = np.where((envy > 0) & (measure is Measure.COUNT), np.iinfo(np.int64).max, 0)
    owner = rows.owners()
    loss = rows.value - value[owner]
    coveted = (loss > 0).nonzero()[0]
    coveted = coveted[np.argsort(rows.house[coveted], kind="stable")]
    first = rows.house[coveted].searchsorted(np.arange(problem.houses + 1))
    occupancy = problem.occupancy(house_of)
    room = Room(problem, problem.quotas, house_of, occupancy)

    least_wanted = np.argsort(np.diff(first), kind="stable")
    for house in least_wanted[(occupancy < problem.capacity)[least_wanted]].tolist():
        if not waiting:
            break
        entries = coveted[first[house] : first[house + 1]]
        free = (headroom[owner[entries]] // loss[entries]).min(initial=room.for_anybody(house))
        takers: list[int] = []
        for unit in waiting.values():
            if len(takers) >= free:
                break
            barred = house in problem.barred_from(unit)
            if not barred and len(takers) + len(unit) <= free and room.admit(unit, house):
                takers += unit
        if occupancy[house] + len(takers) < problem.minimum[house]:
            room.release(takers, house)
            continue
        house_of[takers] = house
        headroom[owner[entries]] -= len(takers) * loss[entries]
        for agent in takers:
            waiting.pop(agent, None)
    return house_of
