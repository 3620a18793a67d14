"""A bound on the largest envy from the linear relaxation, for markets with large houses.

A threshold is refuted if even the relaxation cannot meet the efficiency target within it. The exact
solver is quicker where houses have few seats.
"""

from envyless.model.goals import Measure
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.formulation import Formulation
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.mip.placement import Placement
from envyless.solver.search.incumbent import Incumbent

_LARGE_HOUSE = 5  # seats
_STEPS = 1500  # of the first-order method; a threshold that survives them is seldom refuted later


def refute_thresholds(incumbent: Incumbent, deadline: Deadline) -> None:
    """Raise the bound by bisection."""
    presolved, target = incumbent.presolved, incumbent.presolved.target
    if presolved.most.max(initial=0) < _LARGE_HOUSE:
        return
    place = Placement(presolved._replace(target=target.with_floor(0)), Measure.MAX, deadline)
    stands = incumbent.cost
    while deadline.remaining and (gap := min(stands, incumbent.cost) - incumbent.bound) > 0:
        threshold = incumbent.bound + (gap // incumbent.step - 1) // 2 * incumbent.step
        model = Formulation(place, Measure.MAX, threshold)
        relaxation = LpBound(model.linear, -model.gains(target.weights))
        while deadline.remaining and relaxation.steps < _STEPS and not relaxation.converged:
            relaxation.advance()
            if relaxation.bound > -target.floor:
                break
        if relaxation.bound <= -target.floor:
            stands = threshold
        else:
            incumbent.raise_lower_bound(threshold + 1)
            if incumbent.finished:
                return
