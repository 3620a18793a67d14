"""Filling the seats that an assignment's duals or its face need full, by shortest paths backwards.

Each path lowers prices from one such seat until an unplaced agent enters, or a house that need not
stay full costs nothing and loses an occupant. Nobody becomes unplaced, and every agent keeps a best
house at the new prices. The price of a house that must be full may fall below 0.
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.bidding import Duals
from envyless.kernels.heap import FAR, Labels, clear, lower, new_labels, settle
from envyless.kernels.jit import kernel, step
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows

_FEW_SEATS = 8
_LINK = 8  # what following a link to an entry costs, in entries of a row


def fills_quickly(capacity: Ints) -> bool:
    """Each path scans the listers of the houses that it passes, which is slow for large houses."""
    return bool(capacity.max(initial=0) <= _FEW_SEATS)


class _Listers(NamedTuple):
    """Linked lists: house h has the entries ``last[h]``, ``before[last[h]]``, ... until -1."""

    last: Indices
    before: Indices
    agent: Indices
    """Per entry."""


class _State(NamedTuple):
    house_of: Indices
    own: Ints
    """Per agent: its value for its house. Less that house's price, this is its utility."""
    spare: Ints
    must_fill: Flags
    via: Indices
    """Per house: the entry by which an occupant would leave it for a house nearer the root."""


def fill_seats(
    rows: Rows, duals: Duals, house_of: Indices, spare: Ints, must_fill: Flags, effort: int
) -> bool:
    """Change an assignment and its duals until every house with a price or a duty is full.

    Returns False, with the work half done, if it would look at more entries than `effort`.
    """
    houses = len(spare)
    before, agent = np.empty((2, len(rows.house)), np.int32)
    listers = _Listers(np.full(houses, -1, np.int32), before, agent)
    own = duals.utility + duals.price[house_of]  # NOWHERE is -1, where the price of no house is
    state = _State(house_of, own, spare, must_fill, np.empty(houses, np.int32))
    is_done = _fill(rows, duals, listers, state, new_labels(houses), effort)
    duals.utility[:] = own - duals.price[house_of]
    return is_done


@step
def _fill_one(
    rows: Rows, price: Ints, listers: _Listers, state: _State, labels: Labels, root: int
) -> int:
    """Fill one seat of `root`. Returns the work done."""
    best, last_entry, work = FAR, -1, 0
    state.via[root] = -1
    lower(labels, root, 0)
    house = settle(labels, FAR)
    while house >= 0:
        here = labels.distance[house]
        if not state.must_fill[house] and here + price[house] < best:
            best, last_entry = here + price[house], state.via[house]
        entry = listers.last[house]
        while entry >= 0 and here < best:
            agent = listers.agent[entry]
            left = state.house_of[agent]
            length = here + state.own[agent] - price[left] - rows.value[entry] + price[house]
            if length < best and left == NOWHERE:
                best, last_entry = length, entry
            elif length < best and length < labels.distance[left]:
                state.via[left] = entry
                lower(labels, left, length)
            entry, work = listers.before[entry], work + _LINK
        house = settle(labels, best)
    for house in labels.settled[: labels.tally[1]]:
        price[house] -= best - labels.distance[house]
    clear(labels)
    while last_entry >= 0:
        agent, house = listers.agent[last_entry], rows.house[last_entry]
        if state.house_of[agent] != NOWHERE:
            state.spare[state.house_of[agent]] += 1
        state.house_of[agent], state.own[agent] = house, rows.value[last_entry]
        state.spare[house] -= 1
        last_entry = state.via[house]
    return work


@kernel
def _fill(
    rows: Rows, duals: Duals, listers: _Listers, state: _State, labels: Labels, effort: int
) -> bool:
    for agent in range(len(state.own)):
        for entry in range(rows.start[agent], rows.start[agent + 1]):
            house = rows.house[entry]
            listers.agent[entry], listers.before[entry] = agent, listers.last[house]
            listers.last[house] = entry
    for house in range(len(state.spare)):
        while state.spare[house] and (state.must_fill[house] or duals.price[house] > 0):
            if effort < 0:
                return False
            effort -= _fill_one(rows, duals.price, listers, state, labels, house)
    return True
