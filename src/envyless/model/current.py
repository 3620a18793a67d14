"""The allocation that a change starts from: which holds lapse, and what the others are worth."""

from dataclasses import replace

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.market import Market
from envyless.model.runs import Seat


def with_held_seats(market: Market, current: tuple[Seat, ...]) -> Market:
    """A market with several places each as a change of `current`, as yet without rules for it."""
    assert market.several is not None
    barring = _select_rules_that_end_holds(market)
    held = tuple(seat for seat in current if len(barring.open_runs(seat)))
    return replace(market, several=replace(market.several, current=current, held=held))


def with_current(market: Market, current: Indices) -> Market:
    """The market as a change of the allocation `current`, as yet without rules for the change."""
    lapses = _select_rules_that_end_holds(market).barred(current)
    lapses |= np.append(market.capacity, 0)[current] == 0
    return replace(market, current=current, held=np.where(lapses, np.int32(NOWHERE), current))


def _select_rules_that_end_holds(market: Market) -> Market:
    only_listed = market.only_listed and not market.protects_unlisted_holds
    return replace(market, only_listed=only_listed)


def measure_holds(market: Market) -> tuple[Ints, Ints]:
    """With several places each, return the value and the load of each agent's holds.

    A seat that is held in whichever round counts as the least that it can be worth, and as its
    shortest run. Of holds that exceed `wanted`, the most valuable subset that fits counts.
    """
    assert market.several is not None
    # Per agent: for each load within `wanted`, the best (value, shortest load) of a subset.
    subsets = [{0: (0, 0)} for _ in market.agents.all]
    for seat in market.several.held or ():
        runs, best = market.open_runs(seat), subsets[seat.agent]
        loads = market.runs.load[runs]
        values = market.values_of(seat.agent)[runs] * loads
        seat_load = int(loads[values == values.min()].max())
        for load, (value, shortest) in list(best.items()):
            if load + seat_load <= market.several.wanted[seat.agent]:
                extended = value + int(values.min()), shortest + int(loads.min())
                best[load + seat_load] = max(best.get(load + seat_load, extended), extended)
    table = np.array([max(best.values()) for best in subsets], np.int64).reshape(-1, 2)
    return table[:, 0], table[:, 1]
