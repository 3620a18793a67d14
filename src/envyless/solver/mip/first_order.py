"""A first-order method for linear programmes that are too large for the simplex method.

It is PDHG with restarts, reflection and Halpern's pull, and a step is two sparse products.
OR-Tools' PDLP is of the same family, but holds the interpreter lock, which would freeze the search,
the progress line and Ctrl-C.
"""

from typing import Any

import numpy as np

from envyless.kernels.halpern import Side, iterate
from envyless.kernels.jit import Floats
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.mip.reduction import Reduced

# When to restart, as in PDLP (Applegate and others, 2021): the error has fallen to this share, or
# to that one and rises again, or the run since the last restart is this share of all steps.
_SUFFICIENT, _NECESSARY, _OVERDUE = 0.2, 0.8, 0.36
_BATCH_TERMS = 2e7  # between looks at the bound and the clock


class FirstOrder:
    """Minimises ``objective @ x``."""

    def __init__(self, linear: Reduced, objective: Floats) -> None:
        matrix = linear.matrix.astype(np.float64)
        size = abs(matrix)
        # Each constraint is divided by its largest coefficient. Then Pock and Chambolle's scaling
        # makes the norm at most 1, so that a step of just under 1 converges.
        row = 1 / np.maximum(size.max(axis=1).toarray().ravel(), 1.0)
        self.row = row / _root(row * size.sum(axis=1))
        self.column = 1 / _root(size.T @ row)
        self.scaled = (matrix * self.column * self.row[:, None]).tocsr()
        floor = np.where(linear.floor == -UNBOUNDED, -np.inf, linear.floor * self.row)
        ceiling = np.where(linear.ceiling == UNBOUNDED, np.inf, linear.ceiling * self.row)
        self.x = _side(self.scaled.T.tocsr(), linear.low / self.column, linear.high / self.column)
        self.y = _side(self.scaled, floor, ceiling)
        self.cost = objective * self.column
        self.balance = max(_norm(self.cost), 1e-9) / max(_norm(self.x.high), 1e-9)
        self.batch = int(np.clip(_BATCH_TERMS // (1 + matrix.nnz), 4, 100))
        self.steps = self.since_restart = 0
        self.first_error = self.last_error = np.inf

    @property
    def point(self) -> Floats:
        """The current estimate of the optimum."""
        point: Floats = self.x.latest * self.column
        return point

    @property
    def multipliers(self) -> Floats:
        multipliers: Floats = self.y.latest * self.row
        return multipliers

    @property
    def feasible(self) -> bool:
        """Whether `point` keeps the constraints, nearly."""
        activity = self.scaled @ self.x.latest
        return bool(
            abs(activity - np.clip(activity, self.y.low, self.y.high)).max(initial=0) < 1e-3
        )

    def advance(self) -> int:
        """A batch of steps. Returns how many."""
        steps = self.since_restart + 1, self.since_restart + self.batch
        moved = iterate(self.x, self.y, self.cost, np.empty_like(self.cost), self.balance, *steps)
        self.steps, self.since_restart = self.steps + self.batch, steps[1]
        self._restart_if_due(moved**0.5)
        return self.batch

    def _restart_if_due(self, error: float) -> None:
        stalled = self.last_error < error <= _NECESSARY * self.first_error
        self.last_error = error
        if (
            error <= _SUFFICIENT * self.first_error
            or stalled
            or self.since_restart >= _OVERDUE * self.steps
        ):
            primal, dual = (_norm(side.latest - side.anchor) for side in (self.x, self.y))
            if min(primal, dual) > 1e-12:
                self.balance = (self.balance * dual / primal) ** 0.5
            for side in (self.x, self.y):
                side.current[:] = side.anchor[:] = side.latest
            self.since_restart, self.first_error = 0, error


def _side(matrix: Any, low: Floats, high: Floats) -> Side:
    rows = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
    return Side(*rows, low, high, *np.zeros((3, len(low))))


def _root(weights: Floats) -> Floats:
    return np.sqrt(np.where(weights > 0, weights, 1.0))


def _norm(vector: Floats) -> float:
    return float(np.sqrt(np.square(vector).sum()))  # not BLAS, whose threads would take the cores
