"""The passes over a dense matrix, against their definitions."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from envyless.kernels.matrix import best_cells, matrix_envy_costs
from envyless.model.values import narrowed
from tests.kernels.test_kernels import generators, sorted_rows

tops = st.sampled_from([1, 20, 255, 256, 2**15 - 1, 2**15, 2**31 - 1, 2**31, 2**45])


def random_matrix(rng, top):
    values = rng.integers(0, top + 1, (7, rng.integers(3, 400)))
    values[0, 0] = top
    return values


@given(generators, tops, st.integers(1, 3))
def test_the_best_cells_are_the_best_few_and_those_that_tie(rng, top, few):
    values = random_matrix(rng, top)
    price = rng.integers(0, top + 1, values.shape[1])
    net = values - price
    expected = np.flatnonzero(net >= np.sort(net)[:, [-few]])
    assert best_cells(narrowed(values, top), price, few).tolist() == expected.tolist()


@given(generators, tops, st.sampled_from([0, 0.02, 1]))
def test_envy_costs(rng, top, share):
    values = random_matrix(rng, top)
    seats, row_of = rng.integers(0, 4, values.shape[1]), rng.permutation(7)
    some = sorted_rows(values[row_of] * (rng.random(values.shape) < share))
    cost, worst = matrix_envy_costs(narrowed(values, top), top, row_of, seats, some, np.arange(7))
    gain = np.maximum(values[row_of[some.owners()]] - some.value[:, None], 0)
    assert (cost.tolist(), worst.tolist()) == (
        (gain @ seats).tolist(),
        (values @ seats)[row_of].tolist(),
    )
