"""`evaluate`, `explain`, `check`, `compare` and `frontier` with several places each."""

from dataclasses import asdict

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis.bundle_obstacles import BundleObstacles
from envyless.analysis.shortlist import BALANCED, Shortlist, balanced_request
from envyless.analysis.snake_draft import drafts
from envyless.model.instance import market_of
from envyless.model.result import solution_of
from envyless.model.validity import violations
from envyless.report.objects import explanation_object
from envyless.solver import run
from tests.oracle_several import EFFICIENCIES, MEASURES
from tests.profiles import scale_examples
from tests.several import DAY_TIMETABLE, as_allocation, project_day, result_of
from tests.strategies_several import cases

solvable = cases().filter(lambda case: case.allocations)
few = scale_examples(20)


def some_allocation(data, case):
    return data.draw(st.sampled_from(case.allocations))


@scale_examples(50)
@given(solvable, st.data())
def test_obstacles_are_the_rules_that_a_change_breaks(case, data):
    market, before = market_of(case.instance()), some_allocation(data, case)
    obstacles = BundleObstacles(market, as_allocation(case, market, before))
    bare = market.without_rules().without_pins()
    for _ in range(8):
        agents = data.draw(st.lists(st.sampled_from(case.agents), min_size=1, max_size=2))
        runs = st.frozensets(st.sampled_from(range(len(case.runs) or 1)), max_size=2)
        after = tuple(
            data.draw(runs) if i in agents and case.runs else before[i] for i in case.agents
        )
        allocation = as_allocation(case, market, after)
        if not any(violations(bare, allocation)):
            new = {i: frozenset(allocation.bundles[i]) for i in agents}
            assert (not list(obstacles.against(new))) == case.obeys(after)


@scale_examples(40)
@given(solvable, st.data())
def test_explanations_are_true(case, data):
    instance, allocation = case.instance(), some_allocation(data, case)
    result = result_of(instance, case.by_name(allocation))
    for i, own in enumerate(allocation):
        found = el.explain(result, i)
        assert (found.envy, found.value) == (case.envy(allocation)[i], case.bundle_value(i, own))
        assert len(explanation_object(found)["reasons"]) == len(found.reasons)
        assert str(found)
        for reason in found.reasons:
            [run] = (
                r
                for r, one in enumerate(case.runs)
                if (one.house, one.rounds) == (reason.house, reason.rounds)
            )
            assert run not in own
            assert reason.value == case.stated(i, run)
            assert (reason.kind == "forbidden") == case.is_forbidden(i, run)
            if reason.kind == "same-time":
                given_up = [r for r in own if case.runs[r].house in reason.houses]
                assert any(set(case.runs[r].rounds) & set(reason.rounds) for r in given_up)
                assert case.bundle_value(i, given_up) >= case.bundle_value(i, [run])
            if reason.moves is not None:
                after = el.evaluate(instance, case.by_name(allocation) | reason.moves)
                assert after == reason.after


def test_somebody_who_has_something_better_at_that_time_is_told_so():
    found = el.explain(result_of(project_day(), DAY_TIMETABLE), "Di")
    kinds = [(reason.house, reason.rounds, reason.kind) for reason in found.reasons]
    assert kinds == [("Judo", ("pm",), "taken"), ("Trip", ("am", "pm"), "taken")]
    timetable = DAY_TIMETABLE | {"Cy": {"am": "Clay"}, "Di": {"am": "Clay", "pm": "Judo"}}
    found = el.explain(result_of(project_day(), timetable), "Di")
    assert '"Di" has "Clay" and "Judo" at that time,' in str(found)


@few
@given(solvable, st.data(), st.sampled_from(EFFICIENCIES), st.sampled_from(list(MEASURES)))
def test_check_agrees_with_the_exhaustive_search(case, data, efficiency, fairness):
    share = data.draw(st.sampled_from((None, 0.6))) if efficiency in EFFICIENCIES[:2] else None
    efficient = case.efficient(efficiency, share)
    allocation = data.draw(st.sampled_from(efficient) | st.sampled_from(case.allocations))
    least = max(case.merit(other, fairness)[0] for other in efficient)
    is_optimal = allocation in efficient and case.merit(allocation, fairness)[0] == least
    given = case.by_name(allocation)
    found = el.check(case.instance(), given, fairness, efficiency, min_welfare=share)
    assert (found.ok, found.optimal) == (True, is_optimal)
    assert ("It is optimal" in str(found)) == is_optimal


def test_check_repeats_the_draw_from_every_form_of_a_result(tmp_path):
    instance = project_day()
    result = el.solve(instance, seed=3)
    el.write(result, tmp_path / "day.json")
    for form in (result, tmp_path / "day.json", result.timetable, result.assignment):
        found = el.check(instance, form, seed=3)
        assert (found.ok, found.optimal, found.draw) == (True, True, "same")


@few
@given(cases(rules=("forbidden", "pinned", "minimums", "quotas")), st.sampled_from(list(MEASURES)))
def test_the_frontier_is_that_of_the_fullest_timetables(case, fairness):
    if not case.allocations or max(map(max, case.values)) > 9:
        return
    metrics = map(case.metrics, case.efficient("utilitarian", 0))
    pairs = {(one["utilitarian"], one[MEASURES[fairness]]) for one in metrics}
    front = [(w, e) for w, e in pairs if not any(v >= w and f <= e for v, f in pairs - {(w, e)})]
    found = el.frontier(case.instance(), fairness)
    assert found.complete
    assert [(point.welfare, point.envy) for point in found.points] == sorted(front)


@few
@given(solvable, st.data())
def test_lists_of_houses_are_given_a_timetable(case, data):
    allocation = some_allocation(data, case)
    result = result_of(case.instance(), case.by_name(allocation))
    lengths = [
        {run.load for run in case.runs if run.house == h} for h in range(len(case.values[0]))
    ]
    if (
        not any(run.values for run in case.runs)
        and max(map(len, lengths)) < 2
        and not case.forbidden
    ):
        assert asdict(el.evaluate(result.instance, result.assignment)) == case.metrics(allocation)


def test_lists_whose_rounds_matter_get_a_warning_and_impossible_ones_an_error():
    runs = [el.Run(0, 0, values={0: 5}), el.Run(0, 1)]
    instance = el.Instance([[1], [1], [1]], rounds=2, runs=runs)
    with pytest.warns(el.EnvylessWarning, match="in which round"):
        assert el.evaluate(instance, {0: [0], 1: [0]}).utilitarian == 6
    with pytest.raises(el.InputError, match="no timetable gives everybody these places"):
        el.evaluate(instance, {0: [0], 1: [0], 2: [0]})


def test_compare_has_the_twelve_goals_and_the_draft():
    found = el.compare(project_day())
    assert set(found.results) == {(f, e) for f in MEASURES for e in EFFICIENCIES}
    assert all("for one place each" in cause for cause in found.missing.values())
    assert found.lottery.utilitarian <= found.options[0].result.metrics.utilitarian
    text = str(found)
    assert "The usual draft averages" in text
    assert "lottery" not in text.lower()


def test_the_draft_closes_short_runs_and_keeps_holds():
    values = [[3, 2, 1], [3, 2, 1], [1, 2, 3]]
    short = market_of(el.Instance(values, 3, wanted=2, minimums={2: 2}))
    assert {tuple(one.bundles) for one in drafts(short, 0, 5)} == {((0, 1),) * 3}
    held = market_of(el.Instance(values, 2, wanted=2, current={0: [2], 1: [2]}, max_moves=0))
    assert len(list(drafts(held, 0, 5))) == 5


def test_on_free_scores_nearly_all_of_the_welfare_is_suggested_if_it_has_far_less_envy():
    instance = el.Instance([[1000, 999, 501, 500], [999, 998, 501, 500]], wanted=2)
    market = market_of(instance)
    balanced = run(instance, balanced_request(market))
    shortlist = Shortlist(el.compare(instance), balanced)
    assert solution_of(balanced).request.min_welfare == 0.99
    assert shortlist.results[BALANCED].metrics.total_envy == 0
    assert shortlist.entries[shortlist.suggested].result.metrics.total_envy == 0
    assert el.solve(instance).metrics.total_envy > 900
