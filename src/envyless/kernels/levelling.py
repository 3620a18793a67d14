"""A head start for the prices of houses that are full in any case."""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import Floats, kernel
from envyless.model.arrays import Flags, Ints, Rows, common_divisor

_FITS = 6  # rounds of alternating least squares, after which little changes
_NONE = -(2**62)


class _Fit(NamedTuple):
    """Per house: its term of the fit, and the sum and the count from which the next is made."""

    appeal: Floats
    total: Floats
    listers: Floats


def levelling(gain: Rows, agents: Ints, must_place: Flags, must_fill: Flags) -> Ints:
    """An extra bonus for each house, not negative, that makes the houses about equally attractive.

    A house that is full in any case can have any bonus. With this one, the prices for the rows of
    `agents` start near their final differences, which spares the assignment most of its rises.
    """
    unit = common_divisor(gain.value)  # bonuses in whole units keep ties
    gain = gain if unit == 1 else gain._replace(value=gain.value // unit)
    fit = _Fit(*np.zeros((3, len(must_fill))))
    _fit(gain, agents, must_place, must_fill, fit)
    level = np.rint(fit.appeal).astype(np.int64)
    best = np.full(len(level), _NONE)
    _best_offers(gain, agents, must_place, level, best)
    level += np.where(must_fill & (best > _NONE), best, 0)  # now each is somebody's favourite
    extra: Ints = np.minimum(level.max() - level, 2 * gain.value.max())
    return extra * unit


@kernel
def _fit(gain: Rows, agents: Ints, must_place: Flags, must_fill: Flags, fit: _Fit) -> None:
    """Fit the gains by a term for each agent in `must_place` plus one for each in `must_fill`."""
    for _ in range(_FITS):
        for agent in agents:
            begin, end, usual = gain.start[agent], gain.start[agent + 1], 0.0
            for entry in range(begin, end if must_place[agent] else begin):
                usual += gain.value[entry] - fit.appeal[gain.house[entry]]
            usual /= max(end - begin, 1)
            for entry in range(begin, end):
                fit.total[gain.house[entry]] += gain.value[entry] - usual
                fit.listers[gain.house[entry]] += 1.0
        for house in range(len(must_fill)):
            mean = fit.total[house] / max(fit.listers[house], 1.0)
            fit.appeal[house] = mean if must_fill[house] else 0.0
            fit.total[house] = fit.listers[house] = 0.0


@kernel
def _best_offers(gain: Rows, agents: Ints, must_place: Flags, level: Ints, best: Ints) -> None:
    """For each house, the most by which an agent prefers it to its alternative, at these levels."""
    for agent in agents:
        begin, end = gain.start[agent], gain.start[agent + 1]
        alternative = _NONE if must_place[agent] else 0
        for entry in range(begin, end if must_place[agent] else begin):
            alternative = max(alternative, gain.value[entry] - level[gain.house[entry]])
        for entry in range(begin, end):
            house = gain.house[entry]
            best[house] = max(best[house], gain.value[entry] - level[house] - alternative)
