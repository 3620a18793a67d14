"""Rules beyond the reach of exhaustive search: against a textbook model on HiGHS."""

import numpy as np
import pytest

import envyless as el
from benchmarks.textbook import most_welfare
from envyless.study.markets import ranked

N, M = 90, 9
RULES = {
    "teams": {"together": np.arange(40).reshape(-1, 2)},
    "teams in even houses": {"together": np.arange(30).reshape(-1, 3), "even": True},
    "teams and minimums": {"together": np.arange(20).reshape(-1, 2), "minimums": np.full(M, 9)},
    "separations": {"apart": np.arange(60).reshape(-1, 6)},
    "crossing quotas": {
        "quotas": {
            (k, h): el.Quota(range(0, N, k), [h], least=1, most=12 // k)
            for k in (2, 3)
            for h in range(M)
        }
    },
    "a quota over several houses": {"quotas": {"few": el.Quota(range(45), range(5), most=12)}},
}


@pytest.mark.parametrize("name", RULES)
def test_the_largest_welfare_is_proved_and_repeats(name):
    instance = el.Instance(ranked(N, M, 3), 11, **RULES[name])
    result = el.solve(instance, time_limit=None)
    assert (result.metrics.utilitarian, result.status) == (most_welfare(instance), "optimal")
    assert el.solve(instance, time_limit=None).assignment == result.assignment


@pytest.mark.parametrize("name", ["teams", "separations", "a quota over several houses"])
def test_upper_limits_get_a_fair_allocation_without_any_time(name):
    instance = el.Instance(ranked(N, M, 3), 11, **RULES[name])
    assert el.solve(instance, time_limit=0).metrics.utilitarian >= 0.85 * most_welfare(instance)


def test_a_project_week_with_minimums_is_proved():
    instance = el.Instance(ranked(240, 24, 8, 0, 1.2), 16, minimums=np.full(24, 10))
    result = el.solve(instance, time_limit=None)
    assert (result.metrics.utilitarian, result.bound, result.status) == (1766, 93, "optimal")


def test_four_indifferent_people_share_two_rooms_evenly():
    result = el.solve(el.Instance([[1, 1]] * 4, 4, even=True))
    assert sorted(result.assignment.values()) == [0, 0, 1, 1]


@pytest.mark.parametrize("efficiency", ["utilitarian", "served", "leximin", "size"])
@pytest.mark.parametrize("allow_worse", [False, True])
def test_unchanged_data_moves_nobody(efficiency, allow_worse):
    values = ranked(40, 12, 3)
    before = el.solve(el.Instance(values, 3), efficiency=efficiency).assignment
    instance = el.Instance(values, 3, current=before, allow_worse=allow_worse)
    assert el.solve(instance, efficiency=efficiency, seed=1).assignment == before
