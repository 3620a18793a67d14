"""Making an integer programme smaller, and its coefficients too, without changing its solutions.

General solvers compare in floating point, and are quick and sound only on moderate numbers.
"""

from typing import Any, NamedTuple

import numpy as np

from envyless.model.arrays import Ints
from envyless.solver.mip.builder import UNBOUNDED, LinearModel

_ROUNDS = 12  # of tightening; a few settle nearly all that can be settled
_WORTH_A_ROUND = 0.02  # the share of the terms that the last round must have removed
_MODERATE = 2**16  # coefficients up to this are left whole
_NEARLY = 2**10  # a remainder this many times smaller than its divisor is negligible beside it


class Reduced(NamedTuple):
    """Variables within bounds, and ``floor <= matrix @ x <= ceiling``, as in `LinearModel`."""

    matrix: Any
    low: Ints
    high: Ints
    floor: Ints
    ceiling: Ints
    variables: Ints
    rows: Ints
    """Which of the whole model's these are."""
    fixed: Ints
    """The values of the whole model's other variables, and 0 for these."""
    tightened: LinearModel
    """The whole model, with the bounds that were found for its variables."""

    def expanded(self, solution: Any) -> Any:
        """A solution as one of the whole model."""
        whole = self.fixed.astype(solution.dtype)
        whole[self.variables] = solution[: len(self.variables)]
        return whole


def reduced(linear: LinearModel, objective: Ints) -> Reduced | None:
    """Without the variables that are settled and the constraints that always hold.

    A variable in no constraint takes its best value. None if there is plainly no solution.
    """
    matrix, fixed = linear.matrix(), np.zeros(len(linear.low), np.int64)
    low, high, floor, ceiling = linear.low.copy(), linear.high.copy(), linear.floor, linear.ceiling
    tightened = linear.copy()
    variables, rows = np.arange(len(low)), np.arange(len(floor))
    for _ in range(_ROUNDS):
        before = matrix.nnz
        _tighten(matrix, low, high, floor, ceiling)
        least, most = activities(matrix, low, high)
        if (low > high).any() or (np.maximum(least, floor) > np.minimum(most, ceiling)).any():
            return None
        tightened.low[variables], tightened.high[variables] = low, high
        binds = (least < floor) | (most > ceiling)
        matrix, rows, floor, ceiling = matrix[binds], rows[binds], floor[binds], ceiling[binds]
        free = (low < high) & (np.bincount(matrix.indices, minlength=len(low)) > 0)
        fixed[variables] = np.where(objective[variables] < 0, high, low) * ~free
        shift = matrix @ fixed[variables]
        floor = np.where(floor == -UNBOUNDED, floor, floor - shift)
        ceiling = np.where(ceiling == UNBOUNDED, ceiling, ceiling - shift)
        matrix, variables, low, high = matrix[:, free], variables[free], low[free], high[free]
        if matrix.nnz >= (1 - _WORTH_A_ROUND) * before:
            break
    return Reduced(matrix, low, high, floor, ceiling, variables, rows, fixed, tightened)


def activities(matrix: Any, low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """The least and the most that each constraint's sum can be."""
    middle, spread = matrix @ (high + low), abs(matrix) @ (high - low)
    return (middle - spread) // 2, (middle + spread) // 2


def _tighten(matrix: Any, low: Ints, high: Ints, floor: Ints, ceiling: Ints) -> None:
    """No variable can move further from its end than a constraint has slack for."""
    least, most = activities(matrix, low, high)
    row, size = np.arange(len(floor)).repeat(np.diff(matrix.indptr)), abs(matrix.data)
    width, start, end = (high - low)[matrix.indices], low.copy(), high.copy()
    for slack, sign in ((ceiling - least, 1), (most - floor, -1)):
        term = (slack[row] < size * width).nonzero()[0]
        reach, variable = slack[row[term]] // size[term], matrix.indices[term]
        up = sign * matrix.data[term] > 0
        np.minimum.at(high, variable[up], start[variable[up]] + reach[up])
        np.maximum.at(low, variable[~up], end[variable[~up]] - reach[~up])


def split(coefficients: Ints) -> tuple[int, Ints, Ints] | None:
    """Large coefficients as ``unit * quotients + remainders``, if the remainders can be tiny.

    Nearly equal values, and rounded fractions, have such a unit. Beside it a solver cannot see
    the remainders. Euclid's algorithm finds it, if it stops at a negligible remainder.
    """
    unit = int(abs(coefficients).max(initial=0))
    while unit > _MODERATE:
        quotients = (coefficients + unit // 2) // unit
        remainders = coefficients - unit * quotients
        if (largest := int(abs(remainders).max())) * _NEARLY <= unit:
            return unit, quotients, remainders
        unit = largest
    return None
