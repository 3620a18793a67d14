"""The sweep against all circulations of a small network."""

from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from envyless.kernels.sweep import Circulation, least_in_order
from tests.profiles import scale_examples


def circulations(tail, head, least, most):
    every = np.array(list(product(*map(range, least, most + 1, strict=True))))
    nodes = np.arange(5)
    balance = (head[:, None] == nodes) * 1 - (tail[:, None] == nodes)
    return every[~(every @ balance).any(axis=1)]


@scale_examples(400)
@given(st.integers(0, 10**6).map(np.random.default_rng))
def test_the_limits_hold_the_best_circulations_and_no_others(rng):
    tail = rng.integers(0, 5, 11)
    head = (tail + rng.integers(1, 5, 11)) % 5
    most = np.append(np.ones(8, np.int64), rng.integers(0, 4, 3))
    key = rng.choice(rng.choice([[0, 0, 0, 1], [-1, 0, 1, 2], [0, 5, 2**40, 2**62]]), 8)
    every = circulations(tail, head, 0 * most, most)
    carried = rng.choice(every[every.sum(axis=1) >= every.sum(axis=1).max() - 2])
    least = carried * (rng.random(11) < 0.3)

    def counts(flow):
        return [flow[:8][key == one].sum() for one in np.unique(key[key >= 0])]

    every = every[(every >= least).all(axis=1)].tolist()
    fewest = min(counts(np.array(flow)) for flow in every)
    best = [flow for flow in every if counts(np.array(flow)) == fewest]
    found = least_in_order(Circulation(tail, head, least, most, carried), key)
    assert found.carried.tolist() in best
    assert circulations(*found[:4]).tolist() == best
