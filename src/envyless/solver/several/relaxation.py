"""The linear relaxation of a stage, solved by HiGHS on as few of the pairs as it takes.

Most pairs are unlisted, and an optimum needs few of those. So the others start outside, and come in
when their reduced cost asks for it (sifting). The bound is `DualBound`'s, over all variables, and
so is a proof whatever HiGHS's tolerances are.
"""

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import vstack

from envyless.kernels.jit import Floats
from envyless.model.arrays import Flags, Ints
from envyless.solver.mip.duals import DualBound
from envyless.solver.mip.reduction import Reduced, activities
from envyless.solver.several.budget import Budget
from envyless.solver.several.placement import Placement

_LARGEST_COST = 1000.0
_NUDGE = 0.02  # the most by which favouring the welfare may weaken the bound
_CLOSE_ENOUGH, _INTEGRAL = 1e-3, 1e-6
_FEW_VARIABLES = 5000  # no sifting for this many
_ENTERING = 4  # pairs of one party that come in at a time, or more if few parties have any


class Relaxation(DualBound):
    """Minimises ``objective @ x`` over the real points of `small`, a reduced `placement`."""

    def __init__(self, placement: Placement, small: Reduced, objective: Ints) -> None:
        super().__init__(small.tightened, objective)
        self.placement, self.small = placement, small
        self.point: Floats | None = None
        """An optimal vertex, once it is found."""
        self.offer(np.empty(0, np.int64), np.empty(0))

    @property
    def is_fractional(self) -> Flags:
        """For each pair, whether the vertex has it at neither 0 nor 1."""
        assert self.point is not None
        point = self.point[self.placement.pairs]
        return abs(point - point.round()) > _INTEGRAL

    def solve(self, start: Flags | None, favours_welfare: bool, budget: Budget) -> None:
        """`start` is a valid allocation. Favouring welfare makes for good later stages."""
        placement, small = self.placement, self.small
        if not len(small.variables):
            self.point = small.fixed.astype(np.float64)
            return
        pairs = small.variables[small.variables < len(placement.pairs)]
        party, run = placement.party[pairs], placement.run[pairs]
        value = placement.problem.party_value[party, run]
        cost = self.objective[small.variables]
        if favours_welfare:
            cost[: len(pairs)] -= _NUDGE * value / max(int(value.sum()), 1)
        is_in = np.ones(len(cost), bool)
        if start is not None and len(cost) > _FEW_VARIABLES:
            is_in[: len(pairs)] = (value > 0) | start[party, run]

        while not budget.is_spent():
            solved = _by_highs(small, cost, is_in, budget)
            if solved is None:
                if is_in.all():
                    return
                is_in[:] = True
                continue
            point, multipliers = solved
            self.offer(small.rows, multipliers)
            self.point = small.expanded(point)
            gain = (small.matrix.T @ multipliers - cost)[: len(pairs)]
            entering = (~is_in[: len(pairs)] & (gain > 1e-9)).nonzero()[0]
            slack = _NUDGE + _CLOSE_ENOUGH if favours_welfare else _CLOSE_ENOUGH
            if not len(entering) or (self.objective * self.point).sum() - self.bound < slack:
                return
            # Parties whose unlisted runs are all alike must not all ask for the same ones.
            scatter = entering * 2654435761 % 2**32
            entering = entering[np.lexsort((scatter, -gain[entering].round(6), party[entering]))]
            place = np.arange(len(entering)) - party[entering].searchsorted(party[entering])
            each = max(_ENTERING, int(is_in.sum()) // 4 // len(np.unique(party[entering])))
            is_in[entering[place < each]] = True


def _by_highs(
    small: Reduced, cost: Floats, is_in: Flags, budget: Budget
) -> tuple[Floats, Floats] | None:
    """An optimal vertex with the other variables at 0, and the multipliers of the constraints."""
    matrix, low, high = small.matrix[:, is_in], small.low[is_in], small.high[is_in]
    least, most = activities(matrix, low, high)
    equal = small.floor == small.ceiling
    above, below = ~equal & (small.floor > least), ~equal & (small.ceiling < most)
    # Each variable ranges up to 1 and each row has 1 as its largest term, whatever the values are.
    width = np.where(high > _LARGEST_COST, high, 1).astype(np.float64)
    matrix = matrix.multiply(width).tocsr()
    size = np.maximum(abs(matrix).max(axis=1).toarray().ravel(), 1.0)
    matrix, floor, ceiling = (
        (matrix / size[:, None]).tocsr(),
        small.floor / size,
        small.ceiling / size,
    )
    scale = max(abs(cost[is_in] * width).max(), 1.0) / _LARGEST_COST
    found = linprog(
        cost[is_in] * width / scale,
        A_ub=vstack((matrix[below], -matrix[above])),
        b_ub=np.concatenate((ceiling[below], -floor[above])),
        A_eq=matrix[equal],
        b_eq=floor[equal],
        bounds=np.column_stack((low / width, high / width)),
        method="highs-ipm",
        options={"time_limit": budget.seconds, "maxiter": 10**5},
    )
    if found.status != 0 or found.x is None:
        budget.is_spent()
        return None
    point, multipliers = np.zeros(len(cost)), np.zeros(len(size))
    point[is_in] = found.x * width
    at_ceiling, at_floor = np.split(found.ineqlin.marginals, [np.count_nonzero(below)])
    multipliers[equal] = found.eqlin.marginals
    multipliers[below] += at_ceiling
    multipliers[above] -= at_floor
    return point, multipliers * scale / size
