"""One linear programme for a stage in several small classes, as a lottery has them.

Each class weighs more than all later ones of its block can make up for. So the weighted sum is
largest exactly where the classes are at their best in turn.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from envyless.solver.mip.reduction import reduced
from envyless.solver.several.budget import Budget
from envyless.solver.several.incumbent import Incumbent
from envyless.solver.several.placement import Placement
from envyless.solver.several.relaxation import Relaxation
from envyless.solver.several.stages import Stage

_MOST_OUTCOMES = 2**22  # of one block, which the floating point of the relaxation must tell apart


def first_block(stages: Sequence[Stage], spread: Callable[[Stage], int]) -> dict[Stage, int]:
    """Weights for as many of the first stages as fit. No total varies by more than its `spread`."""
    sizes, outcomes = list[int](), 1
    for stage in stages:
        size = max(spread(stage), 0) + 1
        outcomes *= size
        if sizes and outcomes > _MOST_OUTCOMES:
            break
        sizes.append(size)
    return {stages[k]: math.prod(sizes[k + 1 :]) for k in range(len(sizes))}


def maximise_block(
    placement: Placement, incumbent: Incumbent, weights: dict[Stage, int], budget: Budget
) -> bool:
    """Offer the relaxation's optimum, and say whether the incumbent is now proved the best.

    If it is, the placement is narrowed to the allocations that are as good.
    """
    sums = [(*placement.sum_of(stage), weight) for stage, weight in weights.items()]
    objective = placement.linear.objective(
        np.concatenate([variables for variables, _, _ in sums]),
        np.concatenate([-weight * coefficients for _, coefficients, weight in sums]),
    )
    small = reduced(placement.linear, objective)
    if small is None:
        return False
    relaxation = Relaxation(placement, small, objective)
    relaxation.solve(incumbent.most_efficient.taken, True, budget)
    if relaxation.point is not None and not relaxation.is_fractional.any():
        incumbent.offer(placement.taken(relaxation.point))
    best = incumbent.most_efficient
    reached = sum(weight * best.of(stage) for stage, weight in weights.items())
    if reached != math.floor(-relaxation.bound):
        return False
    placement.linear = relaxation.narrowed(-reached)
    return True
