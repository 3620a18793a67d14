import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.study.markets import dense, random_graph, ranked

sides, seeds = st.integers(1, 12), st.integers(0, 2**32)


def test_the_markets_of_the_benchmarks_do_not_change():
    assert ranked(3, 5, 2, seed=1).toarray().tolist() == [
        [2, 0, 0, 0, 1],
        [0, 1, 0, 0, 2],
        [1, 2, 0, 0, 0],
    ]
    assert dense(2, 4, seed=1).tolist() == [[41, 69, 49, 68], [53, 49, 45, 74]]


@given(sides, sides, st.floats(0, 1), seeds)
def test_the_valuations_differ_only_in_what_a_listed_house_is_worth(n, m, density, seed):
    binary, borda, uniform = (
        random_graph(n, m, density, valuation, seed).toarray()
        for valuation in ("binary", "borda", "uniform")
    )
    assert binary.shape == (n, m)
    assert np.array_equal(binary, borda > 0)
    assert np.array_equal(binary, uniform > 0)
    longest = binary.sum(axis=1).max()
    for values in borda:
        listed = sorted(values[values > 0], reverse=True)
        assert listed == list(range(longest, longest - len(listed), -1))


@pytest.mark.parametrize("density", [0, 0.3, 1])
def test_every_house_is_listed_with_the_same_chance(density):
    listed = random_graph(4000, 5, density, "binary").toarray()
    assert listed.mean(axis=0) == pytest.approx([density] * 5, abs=0.03)


def test_every_house_is_as_likely_to_be_a_first_choice():
    first = random_graph(4000, 4, 1, "borda").toarray() == 4
    assert first.mean(axis=0) == pytest.approx([0.25] * 4, abs=0.03)


def test_uniform_values_are_1_to_100():
    assert set(random_graph(50, 50, 1, "uniform").data) == set(range(1, 101))


def test_a_sparse_market_needs_no_room_for_unlisted_pairs():
    assert random_graph(2000, 5_000_000, 1e-6, "borda").nnz == pytest.approx(10_000, rel=0.05)


@given(sides, sides, st.integers(0, 5), seeds)
def test_everybody_ranks_k_houses(n, k, spare, seed):
    values = np.sort(ranked(n, k + spare, k, seed).toarray())
    assert values.tolist() == [[0] * spare + list(range(1, k + 1))] * n


def test_a_list_cannot_be_longer_than_the_houses():
    with pytest.raises(el.InputError, match="nobody can rank 4 of 3 houses"):
        ranked(2, 3, 4)
