"""The weights of the next assignment on a face, in two passes over its entries."""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import kernel
from envyless.kernels.rows import arranged
from envyless.model.arrays import Indices, Ints, Rows


class Survey(NamedTuple):
    """Per agent surveyed: its largest gain, and its gain in its present house."""

    best: Ints
    own: Ints


def survey(gains: Rows, agents: Ints, house_of: Indices) -> Survey:
    found = Survey(*np.zeros((2, len(agents)), np.int64))
    _survey(gains, agents, house_of, found)
    return found


def weighted(gains: Rows, agents: Ints, of_agent: Ints, of_house: Ints) -> Rows:
    """The rows of `agents`, sorted by gain plus a bonus `of_agent` and one `of_house`."""
    size = len(gains.house)
    start = np.empty(len(agents) + 1, np.int64)
    out = Rows(start, np.empty(size, np.int32), np.empty(size, np.int64))
    in_order = _weigh(gains, agents, of_agent, of_house, out)
    out = Rows(start, out.house[: start[-1]], out.value[: start[-1]])
    if in_order:
        return out
    return arranged(out, np.arange(len(agents)), np.arange(len(of_house), dtype=np.int32))


@kernel
def _survey(gains: Rows, agents: Ints, house_of: Indices, found: Survey) -> None:
    for index in range(len(agents)):
        agent, best, own = agents[index], 0, 0
        here, row = house_of[agent], slice(gains.start[agent], gains.start[agent + 1])
        house, gain = gains.house[row], gains.value[row]
        for k in range(len(gain)):
            best, own = max(best, gain[k]), own + gain[k] * (house[k] == here)
        found.best[index], found.own[index] = best, own


@kernel
def _weigh(gains: Rows, agents: Ints, of_agent: Ints, of_house: Ints, out: Rows) -> bool:
    """Returns whether the rows are sorted already."""
    size = rises = out.start[0] = 0
    for index in range(len(agents)):
        agent, before = agents[index], 2**62
        for entry in range(gains.start[agent], gains.start[agent + 1]):
            weight = gains.value[entry] + of_agent[agent] + of_house[gains.house[entry]]
            out.house[size], out.value[size] = gains.house[entry], weight
            size, rises, before = size + 1, rises + (weight > before), weight
        out.start[index + 1] = size
    return not rises
