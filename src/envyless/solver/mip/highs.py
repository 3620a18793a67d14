"""SciPy's HiGHS on a linear model, as an `ExactSolver`.

It works in floating point. So each solution is checked in integers, and its claims of a bound or of
a complete search are passed on only where no tolerance can hide a whole unit.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
lazy from scipy.optimize import Bounds, LinearConstraint, milp

from envyless.model.arrays import Ints, common_divisor
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.builder import UNBOUNDED, LinearModel
from envyless.solver.mip.reduction import reduced

_TRUSTED = 10**4  # coefficients up to this, times HiGHS's tolerance of 1e-6, are far below 1
_NODES_PER_WORK = 100
_MARGIN = 0.1  # taken off a bound before it is rounded up
_OPTIMAL, _INFEASIBLE = 0, 2


class Highs:
    """A run cannot be interrupted. It ends at the time limit, or after the nodes of its `work`."""

    interrupted = False

    def __init__(self, deadline: Deadline, work: float = math.inf) -> None:
        self._deadline, self._work = deadline, work

    def interrupt(self) -> None:
        """SciPy offers no way to."""

    def minimise(
        self,
        linear: LinearModel,
        objective: Ints,
        ceiling: int | None,
        found: Callable[[Ints], None],
        bounded: Callable[[int], None] = lambda _: None,
    ) -> bool:
        if ceiling is not None:
            linear = linear.copy()
            linear.constrain(1, (0, np.arange(len(objective)), objective), ceiling=ceiling)
        if (small := reduced(linear, objective)) is None:
            return True
        if not len(small.variables):
            found(small.fixed)
            return True
        if not self._deadline.remaining:
            return False
        # Rows and costs are divided by their greatest common divisors.
        matrix, costs = small.matrix.copy(), objective[small.variables]
        divisor, lengths = np.zeros(len(small.floor), np.int64), np.diff(matrix.indptr)
        np.gcd.at(divisor, np.arange(len(divisor)).repeat(lengths), matrix.data)
        divisor, unit = np.maximum(divisor, 1), common_divisor(costs)
        matrix.data //= divisor.repeat(lengths)
        low = np.where(small.floor == -UNBOUNDED, -np.inf, -(-small.floor // divisor))
        high = np.where(small.ceiling == UNBOUNDED, np.inf, small.ceiling // divisor)
        if (low > high).any():
            return True
        options: Any = {"mip_rel_gap": 0.0, "time_limit": self._deadline.remaining}
        if self._work < math.inf:
            options["node_limit"] = int(self._work * _NODES_PER_WORK)
        outcome = milp(
            costs // unit,
            constraints=LinearConstraint(matrix, low, high),
            integrality=np.ones_like(costs),
            bounds=Bounds(small.low, small.high),
            options=options,
        )
        is_trusted = max(abs(matrix.data).max(initial=0), abs(costs).max() // unit) <= _TRUSTED
        if outcome.x is None:
            return bool(is_trusted and outcome.status == _INFEASIBLE)
        solution = np.rint(outcome.x).astype(np.int64)
        sums = small.matrix @ solution
        if (sums < small.floor).any() or (sums > small.ceiling).any():
            return False
        found(small.expanded(solution))
        if is_trusted and math.isfinite(outcome.mip_dual_bound):
            offset = int(objective @ small.fixed)
            bounded(offset + unit * math.ceil(outcome.mip_dual_bound - _MARGIN))
        return bool(is_trusted and outcome.status == _OPTIMAL)
