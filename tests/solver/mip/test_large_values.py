"""Made-up markets whose coefficients once led CP-SAT to false proofs, or to none."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.solver.mip.reduction import split

CASES = Path(__file__).parent / "cases"


@pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")
@pytest.mark.parametrize(
    ("name", "goal", "metric", "right"),
    [
        ("shares.csv", ("max-envy", "size"), "max_envy", pytest.approx(3 / 58)),
        ("large-integers.json", ("max-envy", "size"), "max_envy", 7000000003),
        ("tie-break.json", ("max-envy", "size"), "utilitarian", 2.049532755685),
        ("nearly-equal.json", ("total-envy", "utilitarian"), "total_envy", 35000000071),
    ],
)
@pytest.mark.slow
def test_the_right_value_is_proved(name, goal, metric, right):
    instance = el.read(CASES / name)
    for seed in range(10):
        result = el.solve(instance, *goal, seed=seed, time_limit=None)
        assert (getattr(result.metrics, metric), result.status) == (right, "optimal")


@given(
    unit=st.integers(10**7, 10**15),
    parts=st.lists(st.tuples(st.integers(-9, 9), st.integers(-5, 5)), max_size=8),
)
def test_nearly_equal_coefficients_split_exactly_into_small_ones(unit, parts):
    coefficients = np.array([unit, *(unit * whole + rest for whole, rest in parts)])
    found, quotients, remainders = split(coefficients)
    assert (found * quotients + remainders == coefficients).all()
    assert max(abs(quotients).max(), abs(remainders).max()) < 1000
