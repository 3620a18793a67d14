"""Teams, minimums and quotas together, as a made-up school has them."""

from unittest.mock import patch

import numpy as np
import pytest

import envyless as el
from benchmarks.textbook import most_welfare, on_listed_pairs
from benchmarks.weeks import instance_of, project_week
from envyless.analysis.budget import Budget
from envyless.analysis.schedule import OUT_OF_TIME
from envyless.model.request import Request
from envyless.model.result import is_repeatable
from envyless.solver import SharedWork, run
from envyless.solver.core.pooling import reseated
from envyless.study.markets import ranked

pytestmark = pytest.mark.slow

WEEK = project_week(300)


@pytest.fixture(scope="module")
def week():
    return instance_of(WEEK)


@pytest.mark.parametrize("goal", ["utilitarian", "served"])
def test_a_project_week_is_proved_and_even_its_first_allocation_is_good(week, goal):
    textbook = el.evaluate(week, on_listed_pairs(WEEK, goal, 60))
    result = el.solve(week, "envious", goal, time_limit=None)
    assert (result.status, result.metrics.utilitarian) == ("optimal", textbook.utilitarian)
    assert result.metrics.envious <= textbook.envious
    assert el.solve(week, "envious", goal, time_limit=None).assignment == result.assignment
    first = el.solve(week, "envious", goal, time_limit=0).metrics
    assert first.utilitarian >= 0.95 * textbook.utilitarian
    assert first.served >= 0.95 * textbook.served


@pytest.mark.parametrize("seed", [0, 3])
def test_minimums_that_only_the_right_fillers_can_reach(seed):
    """Each place needs two of each class, so pooled fillers often cannot be seated."""
    n, m = 36, 7
    classes = np.random.default_rng(seed).integers(3, size=n)
    quotas = {
        (c, h): el.Quota((classes == c).nonzero()[0], [h], most=2)
        for c in range(3)
        for h in range(m)
    }
    rules = {"minimums": [6] * m, "quotas": quotas, "together": [(0, 1), (2, 3, 4)]}
    instance = el.Instance(ranked(n, m, 2, seed), 6, **rules)
    with patch("envyless.solver.mip.placement.reseated", wraps=reseated) as reseating:
        result = el.solve(instance, time_limit=None)
    assert reseating.called
    assert (result.metrics.utilitarian, result.status) == (most_welfare(instance), "optimal")


def test_shared_work_changes_no_draw_while_every_solve_is_proved():
    week, shared = instance_of(project_week(100)), SharedWork()
    run(week, Request("envious", "served", time_limit=None), shared=shared)
    later = run(week, Request("total-envy", "served", time_limit=None), shared=shared)
    assert is_repeatable(later)
    assert later.assignment == el.solve(week, "total-envy", "served", time_limit=None).assignment


def test_after_a_cut_a_solve_starts_from_the_others_and_says_so(week):
    shared = SharedWork()
    served = run(week, Request("envious", "served", time_limit=None), shared=shared)
    run(week, Request(time_limit=0), shared=shared)
    later = run(week, Request("envious", "egalitarian", time_limit=0), shared=shared)
    assert later.metrics.served == served.metrics.served
    assert later._solution.borrowed


def test_a_comparison_lists_the_goals_that_its_time_did_not_reach(week):
    with patch.object(Budget, "is_overdue", True):
        comparison = el.compare(week, time_limit=0)
    assert list(comparison.results) == [("envious", "utilitarian")]
    assert comparison.missing["envious", "served"] == OUT_OF_TIME
