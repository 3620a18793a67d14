"""Classes, opinions and limits on open runs, with several places each."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless import solver
from envyless.model.instance import market_of
from envyless.model.result import scorecard_of
from envyless.model.validity import violations
from envyless.solver.several import class_blocks, efficiency
from envyless.study.markets import ranked
from tests.oracle_several import EFFICIENCIES, MEASURES, Case, Quota, Run
from tests.profiles import scale_examples
from tests.solver.several.test_exhaustive import check, without_local_search
from tests.strategies_several import PRIORITIES, cases

FAIRNESS, GOALS = st.sampled_from(list(MEASURES)), st.sampled_from(EFFICIENCIES)


@pytest.mark.parametrize("always", [*zip(PRIORITIES), PRIORITIES], ids="+".join)
@scale_examples(20)
@given(FAIRNESS, GOALS, st.booleans(), st.data())
def test_the_optimum_is_found_and_proved(always, fairness, goal, is_exact_alone, data):
    with pytest.MonkeyPatch.context() as patch:
        if is_exact_alone:
            without_local_search(patch)
        check(data.draw(cases(always=always)), fairness, goal, None)


@scale_examples(20)
@given(FAIRNESS, GOALS, st.data())
def test_the_solver_makes_the_timetable(fairness, goal, data):
    """Houses that can run in every round are pooled, with a number of open runs each."""
    row, seats = st.lists(st.integers(0, 3), min_size=3, max_size=3), st.integers(1, 3)
    runs = [Run(house, (t,), data.draw(seats)) for house in range(3) for t in range(2)]
    rooms = Quota(None, None, 0, data.draw(st.integers(1, 2)), "round", "open")
    once = Quota(data.draw(st.sampled_from((None, (0, 1)))), (0,), 0, 1, None, "open")
    case = Case(data.draw(st.lists(row, min_size=3, max_size=3)), runs, [2, 2, 2], rounds=2)
    priority = data.draw(st.sampled_from((None, "lottery")))
    check(replace(case, quotas=[rooms, once], priority=priority), fairness, goal, None)


def test_a_timetable_is_found_for_the_pooled_optimum_without_the_exact_search(monkeypatch):
    monkeypatch.setattr(efficiency.Face, "match", lambda *_: pytest.fail("It was not found."))
    rooms = {"Rooms": el.Quota(most=4, per="round", count="open")}
    result = el.solve(el.Instance(ranked(16, 8, 3), 6, rounds=3, quotas=rooms), time_limit=None)
    assert result.status == "optimal"


@pytest.mark.parametrize("goal", ["utilitarian", "served"])
def test_classes_that_share_a_relaxation_get_what_they_get_in_turn(monkeypatch, goal):
    instance = el.Instance(ranked(12, 6, 3), 4, wanted=2, priority="lottery")

    def values():
        result = el.solve(instance, efficiency=goal, seed=0)
        return scorecard_of(result).outcome.value.tolist(), result.status

    shared = values()
    monkeypatch.setattr(class_blocks, "_MOST_OUTCOMES", 0)
    assert values() == shared


@scale_examples(20)
@given(cases(rules=(), always=("open",)), st.integers(0, 9))
def test_the_draft_opens_no_more_than_it_may(case, seed):
    case = replace(case, quotas=[quota._replace(least=0) for quota in case.quotas])
    market = market_of(case.instance())
    assert not list(violations(market, solver.draft(market, seed)))


@pytest.mark.parametrize("seed", range(3))
def test_in_each_turn_of_the_draft_the_first_class_picks_first(seed):
    instance = el.Instance([[4, 3, 2, 1]] * 2, wanted=2, priority=[[1]])
    assert solver.draft(market_of(instance), seed).bundles == [(1, 3), (0, 2)]
