"""A market's values, as sparse rows or as a matrix, with either made from the other on demand."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import NOWHERE, Flags, Indices, Rows, among, starts
from envyless.model.blocks import in_blocks

type Matrix = NDArray[np.signedinteger[Any]]
"""A row for each agent and a column for each house, in the narrowest of `_WIDTHS` that fits."""

_WIDTHS = np.int16, np.int32, np.int64
_FEWEST_COLUMNS, _FEWEST_CELLS = 64, 1 << 16


class Values:
    """Whole values, none negative. Rows hold the positive ones only."""

    def __init__(self, given: Rows | Matrix, columns: int) -> None:
        self._given = given
        if isinstance(given, Rows):
            self.shape, self.count = (len(given.start) - 1, columns), len(given.house)
        else:
            self.shape, self.count = (len(given), columns), int(np.count_nonzero(given))

    @property
    def is_dense(self) -> bool:
        """Whether the matrix is the better form. That depends on the values, not on their form."""
        return is_large(self.shape) and 2 * self.count > self.shape[0] * self.shape[1]

    @cached_property
    def rows(self) -> Rows:
        if isinstance(self._given, Rows):
            return self._given
        rows = nonzero_rows(self._given)
        return rows._replace(value=rows.value.astype(np.int64, copy=False))

    @cached_property
    def matrix(self) -> Matrix:
        if not isinstance(rows := self._given, Rows):
            return rows
        matrix = np.zeros(self.shape, _width_for(int(rows.value.max(initial=0))))
        matrix[rows.owners(), rows.house] = rows.value
        return matrix

    @cached_property
    def has_none(self) -> Flags:
        """Per agent: whether it has no positive value."""
        given = self._given
        most = given.lengths if isinstance(given, Rows) else given.max(axis=1, initial=0)
        has_none: Flags = most == 0
        return has_none


def counted_values(given: Values, forbidden: Rows, pinned: Indices) -> Values:
    """The values without those of forbidden pairs and of pinned agents."""
    has_pins = pinned.max(initial=NOWHERE) != NOWHERE
    if not (has_pins or len(forbidden.house)):
        return given
    rows = given.rows
    if len(forbidden.house):
        rows = rows.where(~among(rows, forbidden))
    if has_pins:
        rows = rows.where((pinned == NOWHERE).repeat(rows.lengths))
    return Values(rows, given.shape[1])


def is_large(shape: tuple[int, ...]) -> bool:
    """Whether a matrix of this shape has rows so many and long that keeping it whole pays."""
    return shape[1] >= _FEWEST_COLUMNS and shape[0] * shape[1] >= _FEWEST_CELLS


def narrowed(whole: NDArray[Any], largest: int) -> Matrix:
    """A copy of a matrix of whole numbers from 0 to `largest`."""
    matrix: Matrix = np.empty(whole.shape, _width_for(largest))

    def copy(first: int, stop: int) -> None:
        matrix[first:stop] = whole[first:stop]

    in_blocks(copy, len(whole), whole.size)
    return matrix


def nonzero_rows(matrix: NDArray[Any]) -> Rows:
    """The entries of a matrix that are not 0, in the matrix's own type."""
    stated = matrix != 0
    house = np.arange(matrix.shape[1], dtype=np.int32)[None].repeat(len(matrix), axis=0)[stated]
    return Rows(starts(stated.sum(axis=1)), house, matrix[stated])


def _width_for(largest: int) -> type[np.signedinteger[Any]]:
    return next(width for width in _WIDTHS if largest <= np.iinfo(width).max)
