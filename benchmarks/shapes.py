"""Awkward markets, each as (values, capacities) with about `n` agents."""

import numpy as np
import scipy.sparse as sp

from envyless.study.markets import ranked


def _lists(choice, value, houses):
    n, k = choice.shape
    value = np.broadcast_to(value, (n, k))
    return sp.csr_array((value.ravel(), (np.arange(n).repeat(k), choice.ravel())), (n, houses))


def untied(n, m, k, seed=0):
    """The lists of `ranked`, with values that almost never tie."""
    values = ranked(n, m, k, seed)
    values.data = np.random.default_rng(seed).integers(1, 10**6, values.nnz)
    return values


def untied_dense(n, m, seed=0):
    """The scores of `dense` from 0 to a million, so that they almost never tie."""
    rng = np.random.default_rng(seed)
    return np.rint(5 * 10**5 * (rng.random(m) + rng.random((n, m)))).astype(np.int64)


def same_list(n):
    """Everybody ranks the same ten houses, which have seats for half of them."""
    return _lists(np.tile(np.arange(10), (n, 1)), np.arange(10, 0, -1), 10), n // 20


def equal_values(n):
    values = ranked(n, n, 10)
    values.data[:] = 1
    return values, 1


def chain(n):
    """Two agents want house 0. Its loser wants house 1 next, as does another agent, and so on."""
    first = np.maximum(np.arange(n) - 1, 0)
    return _lists(np.column_stack((first, first + 1)), [2, 1], n), 1


def layers(n, width=4):
    """Each agent likes its own layer and the next equally, so augmenting paths cross all layers."""
    layer = np.arange(n) // width
    choice = np.maximum(layer - 1, 0)[:, None] * width + np.arange(2 * width)
    value = np.where((layer == 0)[:, None] & (np.arange(2 * width) >= width), 0, 1)
    return _lists(choice, value, n + 2 * width), 1


def one_huge_house(n):
    """The most popular house has seats for half of the agents."""
    values = ranked(n, n // 2, 10, skew=1.2)
    capacity = np.ones(n // 2, int)
    capacity[np.bincount(values.indices).argmax()] = n // 2
    return values, capacity


def boundless(n):
    """Every tenth house has a billion seats."""
    return ranked(n, n // 10, 10), np.where(np.arange(n // 10) % 10, 1, 10**9)


SHAPES = {
    "ranked": lambda n: (ranked(n, n, 10), 1),
    "the same list": same_list,
    "all values equal": equal_values,
    "chain": chain,
    "layers": layers,
    "one huge house": one_huge_house,
    "capacity 10**9": boundless,
}
