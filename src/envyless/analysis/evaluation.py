"""`evaluate`: measuring an allocation that came from anywhere."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from envyless import solver
from envyless.model.allocation import Allocation
from envyless.model.arrays import rows_of_pairs
from envyless.model.by_name import RoundsUnknown
from envyless.model.errors import InfeasibleError, InputError, OutOfTimeError, warn
from envyless.model.evaluate import allocation_of, seats_of
from envyless.model.instance import Instance, instance_of, market_of
from envyless.model.market import Market
from envyless.model.metrics import Metrics, in_user_units, totals
from envyless.model.request import Request
from envyless.model.result import Result, solution_of
from envyless.model.runs import Runs, Seat
from envyless.model.validity import violations

_GIVE_ROUNDS = "Give the timetable, as {person: {round: place}}"


def evaluate(instance: Instance, assignment: Mapping[Any, Any] | Sequence[Any] | Result) -> Metrics:
    """The metrics of any allocation. With one place each, the time is linear in the preferences.

    `assignment` is ``{agent: house or None}``, one house or None per agent in input order, or a
    `Result`. An agent left out is unplaced, or at its pin. A broken rule is an `InputError`.

    With several places each it is ``{agent: {round: house}}``, or ``{agent: [house, ...]}`` in the
    order of the rounds. Where lists leave the rounds open, a timetable for them is searched.

    >>> evaluate(Instance([[2, 1], [2, 0]]), {0: 1, 1: 0}).total_envy
    1
    """
    market = market_of(instance)
    allocation = timetabled(market, assignment)
    for broken in violations(market, allocation):
        raise InputError(f"The allocation breaks a rule. {broken}")
    return in_user_units(market, totals(market, allocation))


def timetabled(market: Market, assignment: Any) -> Allocation:
    """An assignment by name as an `Allocation`, with rounds for the houses that have none."""
    try:
        return allocation_of(market, assignment)
    except RoundsUnknown:
        seats = seats_of(market, assignment)
    in_order = _in_order_of_rounds(market, seats)
    if in_order is not None and not any(violations(market, in_order)):
        return in_order
    try:
        found = solution_of(solver.run(instance_of(_confined(market, seats)), Request())).allocation
    except OutOfTimeError:
        raise InputError(f"assignment: no timetable was found in time. {_GIVE_ROUNDS}.") from None
    except InfeasibleError:
        if in_order is not None:
            return in_order
        raise InputError(
            "assignment: no timetable gives everybody these places and obeys the rules. "
            f"{_GIVE_ROUNDS}, to see which rule is broken."
        ) from None
    if _rounds_matter(market):
        warn(
            "The assignment does not say in which round each place is, and that can change the "
            f"figures. They are those of the best timetable for it. {_GIVE_ROUNDS}."
        )
    return found


def _in_order_of_rounds(market: Market, seats: list[Seat]) -> Allocation | None:
    """The allocation in which each agent's seats follow one another, if there is just one."""
    own: list[list[Seat]] = [[] for _ in market.agents.all]
    for seat in seats:
        own[seat.agent].append(seat)
    ways = [_two_sequences(market.runs, sequence) for sequence in own]
    if any(len(found) != 1 for found in ways):
        return None
    return Allocation.of_bundles([found[0] for found in ways], len(market.runs))


def _two_sequences(runs: Runs, seats: list[Seat]) -> list[tuple[int, ...]]:
    """Up to two ways to give the seats runs, each of which begins after the one before it ends."""
    ways: dict[int, list[tuple[int, ...]]] = {-1: [()]}  # by the last round that is taken
    for seat in seats:
        longer: dict[int, list[tuple[int, ...]]] = {}
        for run in runs.at(seat.house, seat.round).tolist():
            first, last = runs.during[run].nonzero()[0][[0, -1]].tolist()
            earlier = (way for end, found in ways.items() if end < first for way in found)
            longer[last] = [(*way, run) for way in islice(earlier, 2)]
        ways = longer
    return [way for found in ways.values() for way in found][:2]


def _confined(market: Market, seats: list[Seat]) -> Market:
    """The market in which everybody is pinned to these seats, and can have no other."""
    assert market.several is not None
    barred = np.ones((len(market.agents), len(market.runs)), bool)
    for seat in seats:
        barred[seat.agent, market.open_runs(seat)] = False
    pins = tuple(dict.fromkeys([*market.several.pins, *seats]))
    pinned = replace(market, several=replace(market.several, pins=pins))
    return pinned.with_exclusions(rows_of_pairs(len(barred), *barred.nonzero()), market.pinned)


def _rounds_matter(market: Market) -> bool:
    """Whether two runs of some house differ in their load, or in somebody's value."""
    runs, rows = market.runs, market.values
    if any(len(set(runs.load[own].tolist())) > 1 for own in runs.by_house):
        return True
    house = runs.house[rows.house]
    alike, times = np.unique(np.c_[rows.owners(), house, rows.value], axis=0, return_counts=True)
    return bool((times != np.bincount(runs.house, minlength=runs.houses)[alike[:, 1]]).any())
