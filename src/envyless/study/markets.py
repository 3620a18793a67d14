"""Random values as arrays, a row per agent. The same arguments give the same array."""

import numpy as np
import scipy.sparse as sp

from envyless.model.arrays import Ints
from envyless.model.errors import InputError, count


def random_graph(n: int, m: int, density: float, valuation: str, seed: int = 0) -> sp.csr_array:
    """The markets of Hosseini, Kumar and Roy: an agent lists each house with chance `density`.

    A listed house is worth 1 ("binary"), a draw from 1..100 ("uniform"), or K, K - 1, ... in
    random order, with K the length of the longest list ("borda"). One seed gives the same lists
    for all three. Time and memory follow the number of listed pairs.

    >>> np.sort(random_graph(2, 3, 1.0, "borda").toarray()).tolist()
    [[1, 2, 3], [1, 2, 3]]
    """
    rng = np.random.default_rng(seed)
    degree = rng.binomial(m, density, n)
    house = np.concatenate([rng.choice(m, listed, replace=False) for listed in degree])
    agent = np.arange(n).repeat(degree)
    if valuation == "binary":
        values = np.ones(len(house), np.int64)
    elif valuation == "borda":
        rank = np.arange(len(house)) - (degree.cumsum() - degree)[agent]
        values = degree.max() - rank
    else:
        values = rng.integers(1, 101, len(house))
    return sp.csr_array((values, (agent, house)), shape=(n, m))


def ranked(n: int, m: int, k: int, seed: int = 0, skew: float = 0.8) -> sp.csr_array:
    """Each agent ranks k houses, valued k..1; the r-th most popular has weight r**-skew."""
    if k > m:
        raise InputError(
            f"choices: nobody can rank {k:,} of {count(m, 'house')}. "
            f"Use at most {m:,}, or more houses."
        )
    rng = np.random.default_rng(seed)
    weight = np.arange(1, m + 1) ** -float(skew)
    cdf = np.cumsum(weight / weight.sum())
    choice = np.full((n, k), -1)
    for j in range(k):
        todo = np.arange(n)
        while len(todo):  # whoever drew a house that is on its list already draws again
            drawn = np.minimum(np.searchsorted(cdf, rng.random(len(todo))), m - 1)
            choice[todo, j] = drawn
            todo = todo[(choice[todo, :j] == drawn[:, None]).any(1)]
    house = rng.permutation(m)[choice].ravel()
    values = np.tile(np.arange(k, 0, -1), n)
    return sp.csr_array((values, (np.arange(n).repeat(k), house)), shape=(n, m))


def dense(n: int, m: int, seed: int = 0, common: float = 0.5) -> Ints:
    """Scores 0..100, of which the share `common` is a quality that all agents agree on."""
    rng = np.random.default_rng(seed)
    scores = common * rng.random(m) + (1 - common) * rng.random((n, m))
    return np.asarray(np.rint(100 * scores), np.int64)
