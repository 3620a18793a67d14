"""Random numbers that are the same on every machine and with every NumPy."""

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.routine import signed, unsigned
from envyless.model.arrays import Indices, Ints, Rows, common_divisor
from envyless.model.blocks import in_blocks
from envyless.model.values import Values


def stream(seed: int) -> Ints:
    """The state of a generator."""
    return np.array([seed % 2**64], np.uint64).view(np.int64)


@step
def _mix(number: int) -> int:
    """The output function of SplitMix64 (Steele, Lea and Flood, 2014)."""
    z = unsigned(number)
    z = unsigned((z ^ (z >> unsigned(30))) * unsigned(0xBF58476D1CE4E5B9))
    z = unsigned((z ^ (z >> unsigned(27))) * unsigned(0x94D049BB133111EB))
    return int(signed(z ^ (z >> unsigned(31))))


@step
def draw(state: Ints, below: int) -> int:
    """A number in 0..below-1, by SplitMix64."""
    state[0] = signed(unsigned(state[0]) + unsigned(0x9E3779B97F4A7C15))
    return int(signed(unsigned(_mix(state[0])) % unsigned(below)))


def fingerprint(values: Values, agent_rank: Indices, house_rank: Indices) -> int:
    """A hash of the values that ignores their unit, their form and their order. O(E).

    Agents and houses count by their ranks.
    """
    if values.is_dense:
        matrix, key = values.matrix, house_rank.astype(np.int64) + 1
        unit = common_divisor(matrix.ravel())

        def of_block(first: int, stop: int) -> int:
            block = matrix[first:stop] if unit == 1 else matrix[first:stop] // unit
            return _hash_matrix(block.ravel().astype(np.int64), agent_rank[first:stop], key)
    else:
        rows = values.rows
        if (unit := common_divisor(rows.value)) > 1:
            rows = rows._replace(value=rows.value // unit)

        def of_block(first: int, stop: int) -> int:
            return _hash_rows(rows, first, stop, agent_rank, house_rank)

    return int(signed.plain(sum(in_blocks(of_block, len(agent_rank), values.count))))


@kernel
def _hash_rows(rows: Rows, first: int, stop: int, agent_rank: Indices, house_rank: Indices) -> int:
    total = 0
    for agent in range(first, stop):
        own = _mix(agent_rank[agent] + 1) | 1
        for entry in range(unsigned(rows.start[agent]), unsigned(rows.start[agent + 1])):
            total += _mix(own * (house_rank[unsigned(rows.house[entry])] + 1) + rows.value[entry])
    return int(signed(total))


@kernel
def _hash_matrix(cells: Ints, agent_rank: Indices, key: Ints) -> int:
    total = 0
    for agent in range(len(agent_rank)):
        own, row = _mix(agent_rank[agent] + 1) | 1, cells[agent * len(key) : (agent + 1) * len(key)]
        for house in range(len(key)):
            total += _mix(own * key[house] + row[house]) * (row[house] != 0)
    return int(signed(total))


@kernel
def shuffle(items: Ints, state: Ints) -> None:
    """Fisher and Yates's shuffle, in place."""
    for last in range(len(items) - 1, 0, -1):
        other = draw(state, last + 1)
        items[last], items[other] = items[other], items[last]
