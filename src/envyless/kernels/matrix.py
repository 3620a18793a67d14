"""Passes over a dense matrix of values, each a block of rows at a time."""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.routine import unsigned
from envyless.model.arrays import Indices, Ints, Rows
from envyless.model.blocks import in_blocks
from envyless.model.values import Matrix

_BUCKETS = 256
_GROUPS_PER_CELL = 4


def best_cells(matrix: Matrix, price: Ints, few: int) -> Ints:
    """Each row's `few` best cells by value less price, and those that tie with them.

    Cells are positions in the flat matrix, in order. No price may exceed the matrix's type.
    """
    narrow, columns = price.astype(matrix.dtype), len(price)
    group = max(columns // (_GROUPS_PER_CELL * few), 1)

    def of_block(first: int, stop: int) -> Ints:
        net = matrix[first:stop] - narrow
        # Selecting from whole rows is slow, so the maxima of groups of columns first give a bound.
        maxima = net[:, : columns - columns % group].reshape(len(net), group, -1).max(axis=1)
        least = np.sort(maxima.astype(np.int64))[:, -few]
        cells = np.flatnonzero(net >= least.astype(net.dtype)[:, None])
        row = cells // columns
        excess = net.take(cells) - least[row]
        key = row * (excess.max() + 1) - excess
        last = np.sort(key)[row.searchsorted(np.arange(len(net))) + few - 1]
        return np.asarray(cells[key <= last[row]] + first * columns)

    return np.concatenate(in_blocks(of_block, len(matrix), matrix.size))


def cells_reaching(matrix: Matrix, price: Ints, utility: Ints) -> Ints:
    """The cells whose value is at least their row's utility plus their column's price."""
    narrow, least = price.astype(matrix.dtype), utility.astype(matrix.dtype)[:, None]

    def of_block(first: int, stop: int) -> Ints:
        reaches = matrix[first:stop] - narrow >= least[first:stop]
        return np.flatnonzero(reaches) + first * len(price)

    return np.concatenate(in_blocks(of_block, len(matrix), matrix.size))


class _Tally(NamedTuple):
    """For one row. A cell's *place* is how many of the row's entries are worth as much or more."""

    first_place: Indices
    """Per bucket of values: the lowest place in it."""
    seats: Ints
    worth: Ints
    """Per place: the seats of the cells there, and what those seats are worth."""
    values: Ints
    seats_by_value: Ints
    """If the values are few: all of them from 0 up, and the row's seats at each. Else empty."""


def matrix_envy_costs(
    matrix: Matrix, largest: int, row_of: Ints, seats: Ints, some: Rows, agents: Ints
) -> tuple[Ints, Ints]:
    """With `seats` occupied: the envy in the house of each entry of `some`, and in no house.

    `some` has sorted rows, and agent i has the row ``row_of[i]`` of the matrix. `seats` is by
    column. Only the envy of `agents` is computed; the rest is 0. No row of the matrix is sorted.
    """
    cost, worst = np.zeros(len(some.house), np.int64), np.zeros(len(row_of), np.int64)

    values = np.arange(largest + 1 if 2 * largest < len(seats) else 0)

    def compute(first: int, stop: int) -> None:
        cells = matrix[row_of[agents[first:stop]]].ravel().astype(np.int64, copy=False)
        at_place, worth = np.empty((2, len(seats) + 1), np.int64)
        first_place = np.empty(min(_BUCKETS, len(seats)), np.int32)
        tally = _Tally(first_place, at_place, worth, values, np.empty_like(values))
        _matrix_envy_costs(cells, seats, some, agents[first:stop], tally, cost, worst)

    in_blocks(compute, len(agents), len(agents) * len(seats))
    return cost, worst


@step
def _count_by_value(row: Ints, seats: Ints, total: Ints) -> Ints:
    for value in range(len(total)):
        total[value] = 0
    for house in range(len(row)):
        total[unsigned(row[house])] += seats[house]
    return total


@step
def _count_by_place(row: Ints, seats: Ints, own: Ints, tally: _Tally) -> None:
    """`own` is the values of the agent's entries, highest first. O(1) for most cells."""
    low, high, shift = (own[-1], own[0] + 1, 0) if len(own) else (0, 0, 0)
    while (high - low) >> shift >= len(tally.first_place):
        shift += 1
    place = 0
    for bucket in range((high - low) >> shift, -1, -1):
        while place < len(own) and own[place] >= min(low + (bucket + 1 << shift) - 1, high):
            place += 1
        tally.first_place[bucket] = place
    for place in range(len(own) + 1):
        tally.seats[place] = tally.worth[place] = 0
    for house in range(len(row)):
        value = row[house]
        place = tally.first_place[unsigned(min(max(value, low), high) - low >> shift)]
        while shift and place < len(own) and own[place] >= value:
            place += 1
        tally.seats[unsigned(place)] += seats[house]
        tally.worth[unsigned(place)] += seats[house] * value


@kernel
def _matrix_envy_costs(
    cells: Ints, seats: Ints, some: Rows, agents: Ints, tally: _Tally, cost: Ints, worst: Ints
) -> None:
    for index in range(len(agents)):
        begin, end = some.start[agents[index]], some.start[agents[index] + 1]
        row = cells[index * len(seats) : (index + 1) * len(seats)]
        weight = seats
        if len(tally.values):
            row, weight = tally.values, _count_by_value(row, seats, tally.seats_by_value)
        _count_by_place(row, weight, some.value[begin:end], tally)
        above = worth = 0
        for place in range(end - begin):
            above, worth = above + tally.seats[place], worth + tally.worth[place]
            cost[begin + place] = worth - above * some.value[begin + place]
        worst[agents[index]] = worth + tally.worth[end - begin]
