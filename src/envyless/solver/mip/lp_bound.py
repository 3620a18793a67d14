"""A proved lower bound from the linear relaxation, and the variables that it fixes."""

import numpy as np
lazy from scipy.optimize import linprog
lazy from scipy.sparse import vstack

from envyless.kernels.jit import Floats
from envyless.model.arrays import Ints
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.duals import DualBound
from envyless.solver.mip.first_order import FirstOrder
from envyless.solver.mip.reduction import activities, reduced

# The simplex method cannot be interrupted, so it gets only what takes a second or two.
_NETWORK_TERMS, _OTHER_TERMS, _SIMPLEX_PIVOTS = 3 * 10**5, 6 * 10**4, 20_000
_NUDGE = 0.02  # the weight of a tie-break, which weakens the bound by up to twice this
_LARGEST_COST = 1000.0


class LpBound(DualBound):
    """Minimises ``objective @ x`` over the real points of a model, by one of two methods."""

    def __init__(self, linear: LinearModel, objective: Ints) -> None:
        self._small = small = reduced(linear, objective)
        super().__init__(linear if small is None else small.tightened, objective)
        self.point: Floats = np.zeros(len(objective))
        """The current estimate of the optimum."""
        self.steps, self.converged = 0, small is None or not len(small.variables)
        self.at_vertex = False
        self._iteration: FirstOrder | None = None
        self.offer(np.empty(0, np.int64), np.empty(0))

    def by_simplex(
        self, deadline: Deadline, nearly_a_network: bool, tie_break: Floats | None = None
    ) -> None:
        """Solve it with HiGHS, if that is quick.

        An objective that only counts agents has so many ties that the simplex method stalls. So a
        trace of `tie_break` is added: costs whose total is between -1 and 1 in every solution.
        """
        small, most = self._small, _NETWORK_TERMS if nearly_a_network else _OTHER_TERMS
        if small is None or self.converged or small.matrix.nnz > most or not deadline.remaining:
            return
        cost = self.objective[small.variables]
        if tie_break is not None:
            cost = cost + _NUDGE * tie_break[small.variables]
        scale = max(abs(cost).max(), 1.0) / _LARGEST_COST
        size = np.maximum(abs(small.matrix).max(axis=1).toarray().ravel(), 1.0)
        matrix = (small.matrix / size[:, None]).tocsr()
        least, most_possible = activities(small.matrix, small.low, small.high)
        equal = small.floor == small.ceiling
        above, below = ~equal & (small.floor > least), ~equal & (small.ceiling < most_possible)
        found = linprog(
            cost / scale,
            A_ub=vstack((matrix[below], -matrix[above])),
            b_ub=np.concatenate(((small.ceiling / size)[below], -(small.floor / size)[above])),
            A_eq=matrix[equal],
            b_eq=(small.floor / size)[equal],
            bounds=np.column_stack((small.low, small.high)),
            method="highs-ds",
            options={"maxiter": _SIMPLEX_PIVOTS, "time_limit": deadline.remaining},
        )
        if found.status != 0:
            return
        multipliers = np.zeros(len(size))
        at_ceiling, at_floor = np.split(found.ineqlin.marginals, [np.count_nonzero(below)])
        multipliers[equal] = found.eqlin.marginals
        multipliers[below] += at_ceiling
        multipliers[above] -= at_floor
        self.offer(small.rows, multipliers * scale / size)
        self.point, self.converged, self.at_vertex = small.expanded(found.x), True, True

    def advance(self) -> None:
        """A batch of first-order steps, after which `bound` may be higher."""
        if self._small is None or self.converged:
            return
        small = self._small
        self._iteration = self._iteration or FirstOrder(small, self.objective[small.variables])
        self.steps += self._iteration.advance()
        self.offer(small.rows, self._iteration.multipliers)
        self.point = small.expanded(self._iteration.point)
        gap = abs((self.objective * self.point).sum() - self.bound)
        self.converged = bool(self._iteration.feasible and gap <= 1e-3 + 1e-5 * abs(self.bound))
