"""Steps of the primal-dual hybrid gradient method for a linear programme, with Halpern's pull."""

from typing import NamedTuple

from envyless.kernels.jit import Floats, kernel
from envyless.model.arrays import Indices


class Side(NamedTuple):
    """The variables, or the multipliers of the constraints, with their rows of the matrix."""

    start: Indices
    other: Indices
    coefficient: Floats
    low: Floats
    high: Floats
    """The variables' bounds, or the constraints'."""
    current: Floats
    anchor: Floats
    """Where the last restart was. Every step is pulled towards it, less and less."""
    latest: Floats
    """The result of the last plain step, which is what converges to an optimum."""


@kernel
def iterate(
    x: Side, y: Side, cost: Floats, mirrored: Floats, balance: float, first: int, last: int
) -> float:
    """The steps `first` to `last` since the restart. Returns the squared length of the last."""
    primal_step, dual_step, moved = 0.99 / balance, 0.99 * balance, 0.0
    for number in range(first, last + 1):
        pull, moved = 1 / (number + 1), 0.0
        for j in range(len(cost)):
            slope = cost[j]
            for k in range(x.start[j], x.start[j + 1]):
                slope -= x.coefficient[k] * y.current[x.other[k]]
            new = x.latest[j] = min(max(x.current[j] - primal_step * slope, x.low[j]), x.high[j])
            moved += balance * (new - x.current[j]) * (new - x.current[j])
            mirrored[j] = 2 * new - x.current[j]
            x.current[j] = mirrored[j] + pull * (x.anchor[j] - mirrored[j])
        for i in range(len(y.current)):
            excess = -y.current[i] * (1 / dual_step)
            for k in range(y.start[i], y.start[i + 1]):
                excess += y.coefficient[k] * mirrored[y.other[k]]
            new = y.latest[i] = dual_step * (min(max(excess, y.low[i]), y.high[i]) - excess)
            moved += primal_step * (new - y.current[i]) * (new - y.current[i])
            y.current[i] = (1 - pull) * (2 * new - y.current[i]) + pull * y.anchor[i]
    return moved
