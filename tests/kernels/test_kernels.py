"""The kernels against SciPy, at sizes where all their strategies come into play."""

from unittest.mock import patch

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment, linprog

from envyless.kernels.assignment import Guess, assign
from envyless.kernels.flow import new_flow, rebalance, set_arcs
from envyless.kernels.matching import Graph, maximum_matching
from envyless.kernels.rows import arranged
from envyless.kernels.scaling import scaled_prices
from envyless.model.arrays import Rows, values_held
from tests.profiles import scale_examples

generators = st.integers(0, 10**6).map(np.random.default_rng)


def market(rng):
    n, m = rng.integers(1, 200, 2)
    seats = rng.choice([(1, 2), (0, 4), (0, 40)])
    if seats[1] > 4:  # fewer houses, so that large ones still fill
        m = 1 + m // 10
    values = rng.integers(1, rng.choice([2, 6, 100, 10**9]), (n, m))
    values *= rng.random((n, m)) < rng.choice([2 / m, 5 / m, 0.6, 1])
    return values, sorted_rows(values), rng.integers(*seats, m)


def sorted_rows(values):
    matrix, (n, m) = sp.csr_array(values), values.shape
    rows = Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)
    return arranged(rows, np.arange(n), np.arange(m, dtype=np.int32))


def heaviest(values, capacity):
    seats = values.repeat(capacity, axis=1)
    return seats[linear_sum_assignment(seats, maximize=True)].sum()


@given(generators)
def test_rows_are_sorted_by_value_and_then_house(rng):
    values, rows, _ = market(rng)
    for agent, row in enumerate(values):
        span = rows.span(agent)
        expected = sorted((-value, house) for house, value in enumerate(row) if value)
        assert list(zip(-rows.value[span], rows.house[span], strict=True)) == expected


@scale_examples(300)
@given(generators)
def test_maximum_matching(rng):
    values, rows, capacity = market(rng)
    house_of = maximum_matching(Graph(rows.start[:-1], rows.start[1:], rows.house), capacity)
    assert np.count_nonzero(values_held(rows, house_of)) == heaviest(values > 0, capacity)
    assert (np.bincount(house_of[house_of >= 0], minlength=len(capacity)) <= capacity).all()


@scale_examples(300)
@given(generators)
def test_assignment_and_its_duals(rng):
    values, rows, capacity = market(rng)
    house_of, (utility, price) = assign(rows, capacity)
    welfare = heaviest(values, capacity)
    assert values_held(rows, house_of).sum() == welfare == utility.sum() + price @ capacity
    assert (utility[:, None] + price >= values).all()
    assert (np.bincount(house_of[house_of >= 0], minlength=len(capacity)) <= capacity).all()


@pytest.mark.parametrize("seats", [90, 100, 110])
@pytest.mark.parametrize("top", [5, 100, 10**6])
@pytest.mark.parametrize("listed", [0.2, 1])
def test_the_duals_prove_an_assignment_to_large_houses(seats, top, listed):
    rng, (n, m) = np.random.default_rng(top), (3000, 30)
    values = rng.integers(0, top, m) + rng.integers(1, top, (n, m))
    values *= rng.random((n, m)) < listed
    rows = sorted_rows(values)
    house_of, (utility, price) = assign(rows, np.full(m, seats))
    assert np.bincount(house_of[house_of >= 0]).max() <= seats
    assert min(utility.min(), price.min()) >= 0
    assert (utility[:, None] + price >= values).all()
    assert values_held(rows, house_of).sum() == utility.sum() + seats * price.sum()


@scale_examples(200)
@given(generators)
def test_an_assignment_that_is_given_up_is_found_from_scaled_prices(rng):
    values, rows, capacity = market(rng)
    assume(len(rows.house))
    with patch("envyless.kernels.assignment._effort", return_value=-1):
        house_of, (utility, price) = assign(rows, capacity)
    welfare = heaviest(values, capacity)
    assert values_held(rows, house_of).sum() == welfare == utility.sum() + price @ capacity
    assert (utility[:, None] + price >= values)[:, capacity > 0].all()


@pytest.mark.parametrize(("agents", "houses", "seats"), [(400, 400, 1), (1500, 50, 28)])
def test_products_are_assigned_in_order(agents, houses, seats):
    """By the rearrangement inequality. Every shortest path runs through all who are placed."""
    rng = np.random.default_rng(0)
    a, b = rng.integers(1, 1000, agents), rng.integers(1, 1000, houses)
    rows, of_seats = sorted_rows(np.outer(a, b)), np.sort(b).repeat(seats)
    with patch("envyless.kernels.assignment.scaled_prices", wraps=scaled_prices) as scaling:
        house_of, _ = assign(rows, np.full(houses, seats))
    assert values_held(rows, house_of).sum() == np.sort(a)[-len(of_seats) :] @ of_seats
    assert scaling.called


@scale_examples(300)
@given(generators)
def test_any_guess_leads_to_the_heaviest_assignment_that_fills_what_it_must(rng):
    values, rows, capacity = market(rng)
    start = maximum_matching(Graph(rows.start[:-1], rows.start[1:], rows.house), capacity)
    full = np.bincount(start[start >= 0], minlength=len(capacity)) == capacity
    must_fill = full & (rng.random(len(capacity)) < 0.7)
    prices = rng.integers(0, values.max(initial=0) + 2, len(capacity))
    house_of, (utility, price) = assign(rows, capacity, must_fill, Guess(prices, start))
    bonus = values.sum() + 1
    best = heaviest(values + bonus * must_fill * (values > 0), capacity)
    assert values_held(rows, house_of).sum() == best - bonus * capacity[must_fill].sum()
    assert values_held(rows, house_of).sum() == utility.sum() + price @ capacity
    assert (utility[:, None] + price >= values)[(values > 0) & (capacity > 0)].all()
    assert (price[~must_fill & (capacity > 0)] >= 0).all()
    assert (np.bincount(house_of + 1, minlength=len(full) + 1)[1:] == capacity)[must_fill].all()


@scale_examples(40)
@given(generators)
def test_a_repaired_flow_is_as_cheap_as_a_new_one(rng):
    nodes, count = 10, 50
    tail = rng.integers(0, nodes, count)
    head = (tail + rng.integers(1, nodes, count)) % nodes
    supply = rng.integers(-2, 3, nodes)
    flow, arcs = new_flow(supply, tail, head)
    balance = (tail == np.arange(1, nodes)[:, None]) * 1 - (head == np.arange(1, nodes)[:, None])
    capacity, cost = rng.integers(0, 5, count), rng.integers(-5, 10, count)
    for _ in range(5):
        set_arcs(flow, arcs, capacity, cost)
        bounds = [(0, most) for most in capacity]
        expected = linprog(cost, A_eq=balance, b_eq=supply[1:], bounds=bounds)
        assert rebalance(flow) == expected.success
        if expected.success:
            assert cost @ flow.residual[flow.mate[arcs]] == pytest.approx(expected.fun)
        changed = rng.integers(0, count, 4)
        capacity[changed], cost[changed] = rng.integers(0, 5, 4), rng.integers(-5, 10, 4)


def test_a_house_with_most_of_the_agents_lets_its_last_occupants_move_on():
    """Push-relabel must get round to evicting them, however often it measures the heights."""
    stuck, movable = 9000, 50
    lists = [[0]] * stuck + [[0, 1 + k] for k in range(movable)] + [[0]] * movable
    house = np.concatenate(lists).astype(np.int32)
    start = np.cumsum([0, *map(len, lists)])
    capacity = np.array([stuck + movable] + [1] * movable)
    assert (maximum_matching(Graph(start[:-1], start[1:], house), capacity) >= 0).all()
