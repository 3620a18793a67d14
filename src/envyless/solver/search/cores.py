"""Search in the cores of the linear relaxation: the variables whose reduced costs are near 0.

Good allocations differ from the relaxation's optimum almost only there. So the exact solver gets a
small core first, with all other variables fixed, and then ever larger ones. This is the kernel
search of Angelelli, Mansini and Speranza (2010).

No core has fillers in a house where the relaxation has none. They slow the exact solver down, even
in the last core, which has all listed pairs.
"""

import numpy as np

from envyless.model.arrays import Ints
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.exact import exact_solver
from envyless.solver.mip.formulation import Formulation
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.search.incumbent import Incumbent

_TOLERANCE = 1e-6  # of the simplex method
_WIDENINGS = 0.04, 0.2, 1.0  # the shares of the variables that the later cores add to the second
_WORK = 12.0  # for one core, in the exact solver's own units, which are roughly seconds


class CoreSearch:
    """It does the same work in every run, unless the deadline or `interrupt` cuts it."""

    def __init__(self, model: Formulation, relaxation: LpBound, deadline: Deadline) -> None:
        """`relaxation` is solved to a vertex, for the objective `Formulation.steering`."""
        self._model, self._relaxation, self._deadline = model, relaxation, deadline
        self._solver = exact_solver(deadline, cuts=True, work=_WORK)
        linear, take = relaxation.linear, np.unique(model.place.take)
        take = take[linear.low[take] < linear.high[take]]
        point, regret = relaxation.point[take], abs(relaxation.reduced_costs[take])
        is_whole = abs(point - np.rint(point)) < _TOLERANCE
        self._variables = take[np.lexsort((regret, is_whole))]
        """The variables that place an agent, the most promising first. A core is a prefix."""
        self._sizes = _sizes(int((~is_whole).sum()), int((regret < _TOLERANCE).sum()), len(take))
        link = model.place.link
        house = model.place.hubs.head
        has_fillers = np.isin(house, house[relaxation.point[link] > _TOLERANCE])
        self._unused_links = link[~has_fillers & (house < len(model.place.seats))]
        self.gave_up = False
        """Whether a core was too hard, so that the larger ones were not tried."""

    def interrupt(self) -> None:
        self._solver.interrupt()

    def run(self, incumbent: Incumbent, cores: int | None = None) -> None:
        """Solve the next few `cores`, or all that are left."""
        for size in self._sizes[:cores]:
            if self.gave_up or incumbent.finished or not self._deadline.remaining:
                return
            self._sizes.pop(0)
            self.gave_up = not self._solve(incumbent, self._variables[size:])

    def _solve(self, incumbent: Incumbent, outside: Ints) -> bool:
        """Look for a better allocation in one core. Was that finished?"""
        model, linear = self._model, self._relaxation.linear.copy()
        whole = np.rint(self._relaxation.point[outside]).astype(np.int64)
        linear.low[outside] = linear.high[outside] = whole
        linear.high[self._unused_links] = linear.low[self._unused_links]
        ceiling = incumbent.ceiling
        if model.is_blended and incumbent.house_of is not None:
            ceiling = model.steering_of(incumbent.house_of) - 1

        def offer(solution: Ints) -> None:
            incumbent.offer(model.place.allocation(solution))

        return self._solver.minimise(linear, model.steering, ceiling, offer)


def _sizes(fractional: int, costless: int, variables: int) -> list[int]:
    """The first core is the fractional variables, and the second those of reduced cost 0."""
    wider = (min(costless + int(share * variables), variables) for share in _WIDENINGS)
    return sorted({fractional, max(costless, fractional), *wider})
