"""A lower bound from any multipliers of the constraints (Lagrangian duality).

All variables are bounded, so the multipliers need not be feasible or accurate. That makes the bound
a proof, whichever floating-point method they come from.
"""

import numpy as np

from envyless.kernels.jit import Floats
from envyless.model.arrays import Ints
from envyless.solver.mip.builder import UNBOUNDED, LinearModel

_ROUNDING = 1e-10  # far above the relative error of the floating-point sums in a bound
_EXACT_FLOATS = 2**52


class DualBound:
    """The best `bound` so far on ``objective @ x``."""

    def __init__(self, linear: LinearModel, objective: Ints) -> None:
        self.linear, self.objective = linear, objective.astype(np.float64)
        self._columns = linear.matrix().astype(np.float64).T.tocsr()
        self._sizes = abs(self._columns)
        self._best = -np.inf, np.zeros(len(linear.floor)), np.zeros(len(linear.low))
        """The bound, its multipliers and its reduced costs: one value, for other threads."""

    @property
    def bound(self) -> float:
        return self._best[0]

    @property
    def reduced_costs(self) -> Floats:
        """Per variable: by how much the bound rises for each unit that it leaves its limit."""
        return self._best[2]

    def offer(self, rows: Ints, multipliers: Floats) -> None:
        """Multipliers for these constraints: positive at a floor, negative at a ceiling."""
        linear, price = self.linear, np.zeros(len(self.linear.floor))
        price[rows] = multipliers
        limit = np.where(price > 0, linear.floor, linear.ceiling)
        price[abs(limit) == UNBOUNDED] = 0
        reduced, paid = self.objective - self._columns @ price, price * limit
        bound = paid.sum() + (reduced * np.where(reduced > 0, linear.low, linear.high)).sum()
        terms = (abs(self.objective) + self._sizes @ abs(price)) * linear.high
        bound -= _ROUNDING * (abs(paid).sum() + terms.sum())
        if bound > self.bound:
            self._best = bound, price, reduced

    def narrowed(self, ceiling: int) -> LinearModel:
        """The model with tighter limits that still hold all its solutions up to `ceiling`.

        Each unit by which a variable or a constraint leaves its limit adds its multiplier to the
        bound, so it can leave it only as far as the gap allows.
        """
        bound, price, reduced = self._best
        narrow, gap = self.linear.copy(), max(ceiling - bound, 0.0)
        sides = (reduced, narrow.low, narrow.high), (price, narrow.floor, narrow.ceiling)
        if gap == np.inf:
            return narrow
        for rate, low, high in sides:
            leeway = np.floor(gap / np.maximum(abs(rate), 1e-30) * (1 + _ROUNDING))
            up, down = (((sign * rate > 0) & (leeway < _EXACT_FLOATS)) for sign in (1, -1))
            high[up] = np.minimum(high[up], low[up] + leeway[up].astype(np.int64))
            low[down] = np.maximum(low[down], high[down] - leeway[down].astype(np.int64))
        return narrow
