"""Several places each against the exhaustive search."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model.result import is_repeatable
from envyless.model.rules.conflict import ConflictError
from envyless.solver.several import (
    efficiency,
    evenness,
    least_envy,
    relaxation,
    search,
    sets,
    starts,
)
from envyless.solver.several.problem import common_share
from tests.oracle_several import EFFICIENCIES, MEASURES, Case, Run
from tests.profiles import scale_examples
from tests.strategies_several import cases

GOALS = st.sampled_from(
    [(goal, None) for goal in EFFICIENCIES * 2]
    + [(goal, share) for goal in ("utilitarian", "served") for share in (0, 0.6, 0.9)]
)


def check(case, fairness, goal, min_welfare):
    instance = case.instance()
    if not case.allocations:
        with pytest.raises(ConflictError) as error:
            el.solve(instance, fairness, goal, min_welfare=min_welfare)
        assert error.value.rules
        return
    result = el.solve(instance, fairness, goal, min_welfare=min_welfare, seed=case.seed)
    allocation = case.allocation_of(result)
    assert allocation in case.optima(fairness, goal, min_welfare)
    assert result.status == "optimal"
    assert is_repeatable(result)
    assert result.bound == case.metrics(allocation)[MEASURES[fairness]]
    assert result.efficient == (allocation in case.efficient(goal))


def without_local_search(patch):
    for module in (efficiency, least_envy, search, starts):
        patch.setattr(module, "anneal", lambda *_: None)


@pytest.mark.parametrize("fairness", MEASURES)
@scale_examples(60)
@given(cases(), GOALS)
def test_the_optimum_is_found_and_proved(fairness, case, goal):
    check(case, fairness, *goal)


@pytest.mark.parametrize("fairness", MEASURES)
@scale_examples(60)
@given(cases(), GOALS, st.sampled_from((0, 1, 3, 200)))
def test_the_exact_model_finds_it_alone_however_few_sets_are_listed(fairness, case, goal, most):
    with pytest.MonkeyPatch.context() as patch:
        without_local_search(patch)
        patch.setattr(sets, "_MOST_SETS", most)
        patch.setattr(sets, "_MOST_UNLISTED", 0 if most > 1 else 600)
        patch.setattr(relaxation, "_FEW_VARIABLES", 0)
        check(case, fairness, *goal)


@scale_examples(60)
@given(cases(), GOALS, st.sampled_from(list(MEASURES)), st.sampled_from((10**6, 10**14)), st.data())
def test_large_values_that_nearly_tie(case, goal, fairness, unit, data):
    value = st.sampled_from((0, 1, unit - 1, unit, unit + 1, 2 * unit + 1, unit * 5 // 7))
    values = [[data.draw(value) for _ in row] for row in case.values]
    check(replace(case, values=values, pinned={}), fairness, *goal)


@scale_examples(60)
@given(GOALS, st.sampled_from(list(MEASURES)), st.data())
def test_houses_that_run_in_every_round(goal, fairness, data):
    """These are pooled, with or without even sizes, minimums and an absence."""
    row = st.lists(st.integers(0, 3), min_size=3, max_size=3)
    seats, minimum = st.integers(1, 4), data.draw(st.sampled_from((0, 0, 2)))
    runs = [Run(house, (t,), data.draw(seats)) for house in range(3) for t in range(2)]
    case = Case(
        data.draw(st.lists(row, min_size=3, max_size=3)),
        [run._replace(minimum=min(minimum, run.seats)) for run in runs],
        data.draw(st.sampled_from(([2, 2, 2], [2, 2, 1]))),
        rounds=2,
        even=data.draw(st.booleans()),
        forbidden=data.draw(st.sampled_from(([], [(0, None, 1)]))),
    )
    check(case, fairness, *goal)


@pytest.mark.parametrize("seats", [[4, 4, 4], [1, 5], [2, 3, 7], [6]])
def test_the_range_of_even_sizes_is_exact_for_a_known_total(seats):
    every = np.array(list(itertools.product(*(range(own + 1) for own in seats))))
    even = every[[common_share(held, np.array(seats)) is not None for held in every]]
    for total in range(sum(seats) + 1):
        found = even[even.sum(axis=1) == total]
        expected = found.min(axis=0).tolist(), found.max(axis=0).tolist()
        assert evenness._occupancy_range(seats, total, total) == expected
