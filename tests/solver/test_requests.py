"""Options, and the smallest markets."""

import numpy as np
import pytest

import envyless as el
from envyless.solver import closed_sets
from tests.oracle import CELLS

TWO = el.Instance([[2, 1], [2, 0]])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fairness": "envyfree"}, 'Did you mean "envy-free"'),
        ({"fairness": "size"}, "Give it as the efficiency"),
        ({"min_welfare": True}, "not a share"),
        ({"efficiency": 3}, "efficiency: 3 is not known"),
        ({"min_size": 1}, 'goes with efficiency "size"'),
        ({"efficiency": "size", "min_size": -1}, "min_size: -1"),
        ({"efficiency": "size", "min_size": 1.5}, "min_size: 1.5"),
        (
            {"efficiency": "size", "min_welfare": 0.5},
            'goes with efficiency "utilitarian" or "served"',
        ),
        ({"min_welfare": 95}, "0.95 for 95%"),
        ({"min_welfare": float("nan")}, "not a share"),
        ({"time_limit": -1}, "time_limit: -1"),
        ({"seed": "a"}, "seed"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(el.InputError, match=message):
        el.solve(TWO, **options)


def test_values_are_not_an_instance():
    with pytest.raises(el.InputError, match=r"envyless\.Instance"):
        el.solve([[1]])


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("envious", "size"), {"min_size": 3}, "3 people placed, but the most possible .* is 2"),
        (("envy-free", "size"), {"min_size": 2}, "without envy is 1"),
        (("envy-free",), {"min_welfare": 0.5}, "welfare of 2, .* without envy is 1"),
    ],
)
def test_infeasible_requests_say_what_is_possible(arguments, options, message):
    with pytest.raises(el.InfeasibleError, match=message):
        el.solve(TWO, *arguments, **options)


@pytest.mark.parametrize(
    ("values", "capacity", "size"),
    [
        ([], 1, 0),
        ({}, 1, 0),
        ([[], []], 1, 0),
        (np.zeros((0, 3)), 1, 0),
        ([[0, 0]], 1, 1),
        ([[1]], 0, 0),
    ],
)
def test_empty_markets_are_legal(values, capacity, size):
    for cell in CELLS:
        result = el.solve(el.Instance(values, capacity), *cell)
        assert (result.metrics.size, result.status, result.efficient) == (size, "optimal", True)


def test_closed_sets_name_who_over_demands_what():
    instance = el.Instance([[3, 2, 0, 0], [3, 0, 0, 0], [0, 2, 2, 1], [0, 0, 2, 0], [0, 0, 0, 0]])
    assert closed_sets(instance) == [([0, 1], [0]), ([0, 2, 3], [1, 2])]
