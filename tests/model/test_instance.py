from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import envyless as el

MATRIX = [[2, 0, 1], [0, 3, 0]]


@pytest.mark.parametrize(
    "values",
    [
        MATRIX,
        tuple(map(tuple, MATRIX)),
        np.array(MATRIX, np.uint8),
        np.asfortranarray(MATRIX, np.float32),
        sp.csr_array(MATRIX),
        sp.csc_matrix(MATRIX),
        sp.coo_array(([1, 1, 0, 1, 3], ([0, 0, 0, 0, 1], [0, 0, 1, 2, 1]))),
        pd.DataFrame(MATRIX),
        pd.DataFrame(MATRIX, dtype="Int64"),
        {0: {0: 2, 1: 0, 2: 1}, 1: {1: Decimal(3)}},
    ],
    ids=lambda values: type(values).__name__,
)
def test_every_form_of_values_gives_the_same_instance(values):
    instance = el.Instance(values)
    assert (list(instance.agents), list(instance.houses)) == ([0, 1], [0, 1, 2])
    assert [instance.preferences(agent) for agent in (0, 1)] == [{0: 2, 2: 1}, {1: 3}]


def test_names_come_from_a_data_frame():
    frame = pd.DataFrame(MATRIX, index=["Ana", "Bo"], columns=["Attic", "Den", "Loft"])
    assert el.solve(el.Instance(frame)).assignment == {"Ana": "Attic", "Bo": "Den"}


@pytest.mark.parametrize(
    "values", [np.array(MATRIX), sp.csr_array(MATRIX)], ids=["dense", "sparse"]
)
def test_the_instance_does_not_change_with_its_input(values):
    instance = el.Instance(values)
    values *= 2
    assert instance.preferences(1) == {1: 3}


@pytest.mark.parametrize(
    ("given", "seats"),
    [(None, [1, 1, 1]), (2, [2, 2, 2]), ([0, 1, 2.0], [0, 1, 2]), ({1: 5}, [1, 5, 1])],
)
def test_capacities(given, seats):
    assert list(el.Instance(MATRIX, given).capacities.values()) == seats


def test_capacities_may_name_houses_that_nobody_lists():
    assert el.Instance({"Ana": {"Attic": 1}}, {"Attic": 1, "Den": 2}).houses == ("Attic", "Den")
    with pytest.warns(el.EnvylessWarning, match='leaves out "Attic" .* names "Atic"'):
        el.Instance({"Ana": {"Attic": 1}}, {"Atic": 2})


@pytest.mark.parametrize(
    ("values", "rules", "message"),
    [
        ([[1, -2]], {}, "person 0, place 1: -2"),
        ([[0, 1], [float("nan"), 1]], {}, "person 1, place 0: nan"),
        (sp.csr_array([[0, np.inf]]), {}, "person 0, place 1: inf"),
        ({"Ana": {"Den": "3"}}, {}, 'person "Ana", place "Den": "3"'),
        ([[1, None]], {}, "place 1: None"),
        ([[1j]], {}, "1j is not allowed"),
        ([[1, 2], [1]], {}, "row 1: its length is 1"),
        ([1, 2], {}, "row 0: 1 is not a list"),
        (np.zeros((1, 1, 1)), {}, "not allowed"),
        ("bids.csv", {}, "cannot be str"),
        ({"Ana": ["Den"]}, {}, "from_rankings"),
        (pd.DataFrame([[1], [1]], index=["Ana", "Ana"]), {}, '"Ana" appears twice'),
        (MATRIX, {"capacities": [1, 1]}, "3 places but 2 numbers"),
        (MATRIX, {"capacities": -1}, "capacities: -1"),
        (MATRIX, {"capacities": np.array([1, -1, 1])}, "place 1: -1"),
        (MATRIX, {"capacities": {0: 1.5}}, "place 0: 1.5"),
        (MATRIX, {"capacities": {7: 1}}, "no place 7"),
        ({"Ana": {"Attic": 1}}, {"forbidden": [("Ana", "Atic")]}, 'Did you mean "Attic"'),
        (MATRIX, {"forbidden": (0, 1)}, "0 is not a pair"),
        (MATRIX, {"pinned": {5: 0}}, "no person 5"),
        (MATRIX, {"groups": {"G": [0, 1, 2]}}, r"Give \(places, cap\)"),
        (MATRIX, {"only_listed": "no"}, "Use True or False"),
        (MATRIX, {"groups": [1]}, "groups cannot be list"),
    ],
)
def test_bad_input_names_its_place(values, rules, message):
    with pytest.raises(el.InputError, match=message):
        el.Instance(values, **rules)


def test_input_errors_are_value_errors():
    assert issubclass(el.InputError, ValueError)
    assert issubclass(el.InputError, el.EnvylessError)
    assert issubclass(el.InfeasibleError, el.EnvylessError)


@pytest.mark.parametrize("kind", [float, np.float32, Decimal, Fraction])
def test_decimals_are_exact(kind):
    """0.1 + 0.2 ties with 0.3, so envy decides between them."""
    values = [[kind("0.1"), kind("0.3")], [kind("0"), kind("0.2")]]
    result = el.solve(el.Instance(np.array(values)), "envious")
    assert (result.metrics.utilitarian, result.metrics.envious) == (0.3, 1)
    assert {el.solve(el.Instance(np.array(values)), seed=s).assignment[0] for s in range(20)} == {
        0,
        1,
    }


def test_fractions_are_exact():
    instance = el.Instance([[Fraction(1, 3), 0], [0, Fraction(2, 3)]])
    assert el.evaluate(instance, [0, 1]).utilitarian == 1


@pytest.mark.parametrize(
    ("values", "resolution"),
    [([1 / 3, 1e-20], "1e-12"), ([1e300, 1], "1e289"), ([3e-300, 1e-320], "1e-311")],
)
def test_too_many_digits_are_rounded_once_with_a_warning(values, resolution):
    with pytest.warns(el.EnvylessWarning, match=f"multiples of {resolution}"):
        stated = el.Instance([values]).preferences(0)
    assert stated[0] == pytest.approx(values[0], rel=1e-10)
    assert stated[1] > 0


def test_huge_integers_are_exact_or_refused():
    assert el.Instance([[10**30, 3 * 10**30]]).preferences(0) == {1: 3 * 10**30, 0: 10**30}
    with pytest.raises(el.InputError, match="too large"):
        el.Instance([[2**63 + 1, 1]])
