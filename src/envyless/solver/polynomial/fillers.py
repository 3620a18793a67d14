"""Seating unplaced agents in given seats, without regard to what they value."""

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.model.market import over_own
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    PLACED,
    most,
)
from envyless.solver.faces.face import most_efficient

_SWAP_PARTNERS = 64  # few enough for an instant flow, and nearly always enough


def placed(house_of: Indices) -> int:
    return int(np.count_nonzero(house_of != NOWHERE))


def unenvied_seats(problem: Problem, house_of: Indices, seats: Ints) -> Ints:
    """`seats` without those in the houses that some agent prefers to its own."""
    seats = seats.copy()
    seats[problem.rows.house[over_own(problem.rows, house_of) > 0]] = 0
    return seats


def seat_leftovers(house_of: Indices, room: Ints, order: Ints, limit: int) -> Indices:
    """Up to `limit` unplaced agents in the `room` of the houses, which are filled in `order`."""
    seats = room[order].cumsum()
    leftover = (house_of == NOWHERE).nonzero()[0][: min(limit, room.sum())]
    house_of = house_of.copy()
    house_of[leftover] = order[seats.searchsorted(np.arange(len(leftover)), "right")]
    return house_of


def as_many_as_fit(problem: Problem, house_of: Indices, room: Ints) -> Indices:
    """The most unplaced agents in `room`, with nobody in a forbidden house."""
    filled = seat_leftovers(house_of, room, room.nonzero()[0], problem.agents)
    if not len(problem.forbidden.house):
        return filled
    barred = values_held(problem.forbidden, filled) > 0
    if not barred.any():
        return filled
    # A flow among a few of them usually seats as many; only if not is it run among all.
    size, leftover = placed(filled), house_of == NOWHERE
    few = barred | (filled == NOWHERE)
    few[leftover.nonzero()[0][:: max(int(leftover.sum()) // _SWAP_PARTNERS, 1)]] = True
    for again in (few, leftover):
        filled[again] = NOWHERE
        left = room - problem.occupancy(filled[leftover])
        filled[again] = most_efficient(problem.among(again), most(PLACED), left).house_of
        if placed(filled) == size:
            break
    return filled


def unhindered(problem: Problem, house_of: Indices, seats: Ints) -> Indices | None:
    """`house_of` with `seats` filled as if nothing were forbidden, if that can be done.

    An allocation that is best when fillers may go anywhere is then best as it is, and the
    network of hubs, which is far slower, is not needed.
    """
    filled = as_many_as_fit(problem, house_of, seats - problem.occupancy(house_of))
    return filled if placed(filled) == min(problem.agents, seats.sum()) else None
