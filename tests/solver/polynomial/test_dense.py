"""Large dense markets, which stay matrices and are solved on each agent's best few houses."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.solver.polynomial import dense as method
from envyless.study.markets import dense
from tests.oracle import FAIRNESS
from tests.profiles import scale_examples
from tests.solver.checks import check_optimal, instance_of
from tests.strategies import cases, keep_small_matrices_dense


def scores(top, n=300, m=300):
    return np.random.default_rng(top).integers(0, top, (n, m))


def two_tastes():
    """Half of the agents agree on half of the houses, so the first prices are far from right."""
    values = scores(1000)
    values[:150, :150] += np.arange(150) * 20
    return values


# name: (values, seats, whether the best few are enough)
MARKETS = {
    "tied": lambda: (dense(300, 300), 1, True),
    "untied": lambda: (scores(10**6), 1, True),
    "beyond 32 bits": lambda: (scores(10**11), 1, True),
    "decimals": lambda: (scores(1000) / 100, 1, True),
    "many agents": lambda: (dense(900, 200), 4, True),
    "many houses": lambda: (dense(200, 500), 1, True),
    "houses without seats": lambda: (dense(300, 400), np.arange(400) % 3, True),
    "two tastes": lambda: (two_tastes(), 1, True),
    "products": lambda: (np.outer(np.arange(1, 301), np.arange(1, 301)), 1, False),
    "all the same": lambda: (np.ones((300, 300), bool), 1, False),
}


@pytest.fixture
def answers(monkeypatch):
    """For each try of the dense method, whether it gave the answer."""
    found, on_matrix = [], method.on_matrix

    def recorded(*arguments):
        answer = on_matrix(*arguments)
        found.append(answer is not None)
        return answer

    monkeypatch.setattr(method, "on_matrix", recorded)
    return found


@scale_examples(250)
@given(data=st.data(), few=st.integers(1, 2), large=st.booleans(), pins=st.booleans())
def test_against_the_exhaustive_search(data, few, large, pins):
    case = replace(data.draw(cases(rules=pins, large=large)), groups={}, minimums={})
    with pytest.MonkeyPatch.context() as monkeypatch:
        keep_small_matrices_dense(monkeypatch, few)
        instance = instance_of(case)
        for fairness in FAIRNESS:
            check_optimal(case, instance, fairness, "utilitarian")
        check_optimal(case, instance, "envious", "leximin")


@pytest.mark.parametrize("fairness", ["envious", "total-envy", "max-envy"])
@pytest.mark.parametrize("name", MARKETS)
def test_the_best_few_give_what_all_entries_give(name, fairness, answers, monkeypatch):
    values, capacity, are_enough = MARKETS[name]()
    result = el.solve(el.Instance(values, capacity), fairness)
    assert answers == [are_enough]
    price = np.array(list(result.prices.values()))
    bound = np.maximum((values - price).max(axis=1), 0).sum() + (price * capacity).sum()
    assert bound == pytest.approx(result.metrics.utilitarian, abs=1e-6, rel=0)

    monkeypatch.setattr("envyless.model.values._FEWEST_CELLS", 10**9)
    by_rows = el.Instance(values, capacity)
    assert el.evaluate(by_rows, result.assignment) == result.metrics
    expected = el.solve(by_rows, fairness).metrics
    assert len(answers) == 1
    for figure in ("size", "utilitarian", "envious", "total_envy", fairness.replace("-", "_")):
        assert getattr(result.metrics, figure) == getattr(expected, figure)


def test_neither_the_form_nor_the_order_of_the_input_matters():
    values = dense(300, 300)
    values[::7, ::5] = 0
    named = {f"p{i}": {f"h{h}": int(v) for h, v in enumerate(row)} for i, row in enumerate(values)}
    backwards = {agent: dict(reversed(row.items())) for agent, row in reversed(named.items())}
    assert el.solve(el.Instance(named)).assignment == el.solve(el.Instance(backwards)).assignment
    expected = el.solve(el.Instance(values)).assignment
    forms = np.asfortranarray, sp.csr_array, np.uint8, np.float32, np.ndarray.tolist
    for form in (*forms, lambda matrix: matrix / 4, lambda matrix: matrix * 10**6):
        assert el.solve(el.Instance(form(values))).assignment == expected


def test_forbidden_pairs_and_pins_hold():
    values = dense(300, 300)
    forbidden = list(el.solve(el.Instance(values)).assignment.items())
    house = (forbidden[0][1] + 1) % 300
    for pinned in ({}, {0: house}):
        found = el.solve(el.Instance(values, forbidden=forbidden, pinned=pinned)).assignment
        assert not set(found.items()) & set(forbidden)
        assert pinned.items() <= found.items()


@pytest.mark.parametrize("bad", [-1, np.nan, np.inf])
def test_a_bad_value_is_refused_with_its_place(bad):
    values = dense(600, 600).astype(type(bad))
    values[587, 23] = bad
    with pytest.raises(el.InputError, match=r"587.*23"):
        el.Instance(values)


@pytest.mark.parametrize("kind", [np.int16, np.int64, np.float64])
def test_an_instance_does_not_change_with_the_array_that_it_was_made_from(kind):
    values = dense(300, 300).astype(kind)
    instance, expected = el.Instance(values), el.solve(el.Instance(values)).metrics
    values[:] = 1
    assert el.solve(instance).metrics == expected
