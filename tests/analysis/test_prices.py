from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis.allocations import as_allocation
from envyless.analysis.prices import price_faults
from tests.analysis.helpers import as_positions, feasible_cases
from tests.profiles import scale_examples


@scale_examples(70)
@given(feasible_cases(), st.randoms(use_true_random=True))
def test_prices_certify_exactly_the_largest_welfare(drawn, rng):
    case, instance = drawn
    if case.refuses_pareto:
        prices = {house: Fraction(rng.choice([0, 0, 1, 3]), 2) for house in instance.houses}
    else:
        prices = as_allocation(instance, el.solve(instance)).prices
    best = case.accepted("utilitarian")
    richest = sorted(case.scores, key=lambda a: -case.scores[a].utilitarian)
    for allocation in richest[:15]:
        accepted = not any(price_faults(instance._market, as_positions(allocation), prices))
        if accepted or not case.refuses_pareto:
            assert accepted == (case.scores[allocation] in best)


@pytest.mark.parametrize(
    ("prices", "faults"),
    [
        ([1, 0, 0], []),
        ([Fraction(4, 3), 0, 0], []),
        ([1, -1, 0], ["The price of 1 is negative."]),
        ([1, 0, 1], ["2 has a price, but is not full."]),
        ([Fraction(999, 1000), 0, 0], ["At these prices 0 would rather have 0."]),
        ([10**30, 0, 0], ["The price of 0 is more than its value to 1.", "At these prices 1"]),
    ],
)
def test_each_condition(prices, faults):
    market = el.Instance([[2, 1, 0], [3, 0, 1]])._market
    priced = dict(enumerate(map(Fraction, prices)))
    found = list(price_faults(market, as_positions([1, 0]), priced))
    assert [text[: len(start)] for text, start in zip(found, faults, strict=True)] == faults
