"""Every cell against the exhaustive search."""

import random
from contextlib import contextmanager, nullcontext, suppress
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model.verdict import efficiency_gap_of
from tests.oracle import CELLS, FAIRNESS
from tests.profiles import scale_examples
from tests.solver.checks import check_consistent, check_optimal, instance_of
from tests.strategies import cases

MANY = scale_examples(120)
FEW = scale_examples(30)
seeds = st.integers(0, 1000)
with_and_without_rules = pytest.mark.parametrize(
    "rules", [False, True, "holds", "all"], ids=["plain", "groups", "holds", "all rules"]
)


@contextmanager
def as_if_large():
    """Instances this small normally go straight to the exact solver."""
    with (
        patch.multiple("envyless.solver.core.presolve", TINY=-1, _FIRST_DEPTH=1),
        patch("envyless.solver.search.thresholds._LARGE_HOUSE", 1),
        patch("envyless.solver.polynomial.separable._WORTH_A_PART", -1),
    ):
        yield


@with_and_without_rules
@MANY
@given(data=st.data(), seed=seeds)
def test_every_cell(rules, data, seed):
    case = data.draw(cases(rules))
    instance = instance_of(case)
    for fairness, efficiency in CELLS:
        check_optimal(case, instance, fairness, efficiency, seed)


@with_and_without_rules
@FEW
@given(data=st.data(), size=st.integers(0, 5), share=st.sampled_from([0, 0.5, 0.7, 0.8, 0.95, 1]))
def test_min_size_and_min_welfare(rules, data, size, share):
    case = data.draw(cases(rules))
    instance = instance_of(case)
    for fairness in FAIRNESS:
        check_optimal(case, instance, fairness, "size", min_size=size)
        check_optimal(case, instance, fairness, "utilitarian", min_welfare=share)
        check_optimal(case, instance, fairness, "served", min_welfare=share)


@with_and_without_rules
@FEW
@given(data=st.data())
def test_search_and_relaxation_lead_to_the_same_optima(rules, data):
    case = data.draw(cases(rules, houses=5))
    instance = instance_of(case)
    with as_if_large():
        for fairness, efficiency in CELLS:
            check_optimal(case, instance, fairness, efficiency)
        for fairness in FAIRNESS:
            check_optimal(case, instance, fairness, "utilitarian", min_welfare=0.8)


@with_and_without_rules
@FEW
@given(data=st.data())
def test_without_time_the_answer_is_valid_and_the_bound_true(rules, data):
    case = data.draw(cases(rules))
    instance = instance_of(case)
    if not case.scores:
        return
    for fairness, efficiency in CELLS:
        if fairness == "envy-free" or (efficiency == "pareto" and case.refuses_pareto):
            continue
        result = solved_without_time(instance, fairness, efficiency)
        if result is None:
            assert rules == "all"
            continue
        score, best = check_consistent(case, result), case.optimum(fairness, efficiency)
        assert Fraction(str(result.bound)) <= best.envy(fairness)
        if (gap := efficiency_gap_of(result)) and gap.figure != "first_choices":
            assert gap.reached == getattr(result.metrics, gap.figure) < gap.bound
            assert float(getattr(best, gap.figure)) <= gap.bound
        assert result.efficient is (score in case.accepted(efficiency)) or result.efficient is None
        if result.status == "optimal":
            assert result.efficient
            assert score.envy(fairness) == best.envy(fairness)
        if not rules:  # never worse than an allocation of the most welfare that is as efficient
            rivals = set(case.accepted("utilitarian")) & set(case.accepted(efficiency))
            assert result.efficient
            assert all(score.envy(fairness) <= rival.envy(fairness) for rival in rivals)


@MANY
@given(data=st.data(), large=st.booleans(), seats=st.sampled_from([0, 8]))
def test_the_shortcuts_for_large_markets_lead_to_the_same_optima(data, large, seats):
    case = data.draw(cases(houses=5, large=large))
    with (
        patch("envyless.solver.faces.assignments._WORTH_A_GUESS", 0),
        patch("envyless.solver.faces.assignments._NEARLY_ALL", 0.4),
        patch("envyless.kernels.assignment._SMALL", 0),
        patch("envyless.kernels.filling._FEW_SEATS", seats),
        patch("envyless.solver.faces.criteria._CLASSES", 2),
        patch("envyless.solver.polynomial.separable._WORTH_A_PART", -1),
    ):
        for fairness, efficiency in CELLS:
            if efficiency not in ("size", "egalitarian"):
                check_optimal(case, case.instance(), fairness, efficiency)


@with_and_without_rules
@MANY
@given(data=st.data(), large=st.booleans(), fairness=st.sampled_from(FAIRNESS))
def test_leximin_by_the_sweep_for_many_values(rules, data, large, fairness):
    case = data.draw(cases(rules, houses=5, large=large))
    with patch("envyless.solver.faces.criteria._FEW_KEYS", -1):
        check_optimal(case, instance_of(case), fairness, "leximin")


@pytest.mark.parametrize("path", [nullcontext, as_if_large], ids=["exact", "search"])
@scale_examples(15)
@given(data=st.data(), seed=seeds, large=st.booleans())
def test_without_ortools_highs_finds_the_same_optima_or_claims_no_proof(path, data, seed, large):
    case = data.draw(cases("all", large=large))
    instance, cells = instance_of(case), [cell for cell in CELLS if cell[1] != "pareto"]
    with path(), patch("envyless.solver.mip.exact._has_ortools", lambda: False):
        for cell in random.Random(seed).sample(cells, 6):
            if not large:
                check_optimal(case, instance, *cell, seed)
                continue
            with suppress(el.InfeasibleError):
                result = el.solve(instance, *cell, seed=seed, time_limit=0.2)
                score, best = check_consistent(case, result), case.optimum(*cell)
                if result.status == "optimal":
                    assert score.efficiency(cell[1]) == best.efficiency(cell[1])
                    assert score.envy(cell[0]) == best.envy(cell[0])


def solved_without_time(instance, fairness, efficiency):
    """None if no allocation was found, which must not be taken for a proof that there is none."""
    try:
        return el.solve(instance, fairness, efficiency, time_limit=0)
    except el.InfeasibleError as error:
        if "found in time" not in str(error):
            raise
        return None


@pytest.mark.parametrize("path", [nullcontext, as_if_large], ids=["exact", "search"])
@with_and_without_rules
@FEW
@given(data=st.data(), seed=seeds)
def test_large_and_nearly_equal_values(rules, path, data, seed):
    case = data.draw(cases(rules, large=True))
    instance = instance_of(case)
    with path():
        for fairness, efficiency in random.Random(seed).sample(CELLS, len(CELLS) // 2):
            check_optimal(case, instance, fairness, efficiency, seed)
        for fairness in FAIRNESS[1:]:
            check_optimal(case, instance, fairness, "utilitarian", seed, min_welfare=0.8)
