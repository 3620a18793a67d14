import random

import pytest
from hypothesis import given

import envyless as el
from envyless.analysis import run_compare
from envyless.analysis.comparison import PENDING, details_of
from envyless.model.errors import OutOfTimeError
from envyless.model.request import Request
from envyless.solver import Monitor
from tests.analysis.helpers import feasible_cases, figures
from tests.oracle import CELLS
from tests.profiles import scale_examples
from tests.solver.checks import check_consistent

SHARED_FAVOURITE = el.Instance([[3, 1, 0], [3, 0, 1]])


def outcome(case, result):
    score = check_consistent(case, result)
    return score._replace(values=tuple(sorted(score.values)))


def shown(score):
    return *score[:4], sum(score.profile[:1]), *(-cost for cost in (*score[4:7], score.moves))


def beats(one, other):
    return one != other and all(a >= b for a, b in zip(one, other, strict=True))


@scale_examples(12)
@given(feasible_cases(agents=4))
def test_every_goal_agrees_with_exhaustive_search(drawn):
    case, instance = drawn
    comparison = el.compare(instance)
    for goal in CELLS:
        best = None if goal[1] == "pareto" and case.refuses_pareto else case.optimum(*goal)
        assert (goal in comparison.missing) == (best is None)
        if best is not None:
            score = check_consistent(case, comparison.results[goal])
            assert score.envy(goal[0]) == best.envy(goal[0])
            assert score.efficiency(goal[1]) == best.efficiency(goal[1])
            assert comparison.results[goal].efficient == (score in case.accepted(goal[1]))
    most = max(score.utilitarian for score in case.scores.values())
    assert sorted(g for option in comparison.options for g in option.goals) == sorted(
        comparison.results
    )
    outcomes = [outcome(case, option.result) for option in comparison.options]
    assert len(set(outcomes)) == len(outcomes)
    assert comparison.options[0].goals[0] == ("envious", "utilitarian")
    table = [shown(check_consistent(case, option.result)) for option in comparison.options]
    losers = [k for k, row in enumerate(table) if k and any(beats(r, row) for r in table)]
    assert losers == list(range(len(table) - len(details_of(comparison).beaten_by), len(table)))
    assert all(
        beats(table[w], table[k])
        for k, w in zip(losers, details_of(comparison).beaten_by, strict=True)
    )
    for goals, result, price in comparison.options:
        assert {outcome(case, comparison.results[g]) for g in goals} == {outcome(case, result)}
        assert price == pytest.approx(1 - result.metrics.utilitarian / most if most else 0)


@scale_examples(15)
@given(feasible_cases(agents=4))
def test_without_time_every_claim_is_still_true(drawn):
    case, instance = drawn
    try:
        comparison = el.compare(instance, time_limit=0)
    except OutOfTimeError:
        return
    assert "Option A" in str(comparison)
    for goal, result in comparison.results.items():
        score, best = check_consistent(case, result), case.optimum(*goal)
        assert (result.fairness, result.efficiency) == goal
        if result.status == "optimal":
            assert score.envy(goal[0]) == best.envy(goal[0])
            assert score.efficiency(goal[1]) == best.efficiency(goal[1])
        assert result.efficient in (None, score in case.accepted(goal[1]))


def test_a_goal_that_is_cut_short_is_never_beaten_by_another_goal():
    rng = random.Random(0)
    lists = [rng.sample(range(12), 2) + rng.sample(range(12, 40), 2) for _ in range(30)]
    results = el.compare(el.Instance.from_rankings(lists), time_limit=0).results
    full = [result.metrics for result in results.values() if result.metrics.size == 30]
    assert results["envious", "size"].metrics.envious == min(m.envious for m in full)
    assert results["max-envy", "size"].metrics.max_envy == min(m.max_envy for m in full)


def test_own_allocation_from_a_mapping_or_a_file(tmp_path):
    (tmp_path / "own.csv").write_text("person,place\n0,1\n1,0\n")
    for own in ({0: 1, 1: 0}, tmp_path / "own.csv"):
        assert figures(el.compare(SHARED_FAVOURITE, own).own) == (2, 4, 2, 1, 1, 2, 2)
    with pytest.raises(el.InputError, match="breaks a rule"):
        el.compare(SHARED_FAVOURITE, {0: 0, 1: 0})


def test_stopping_keeps_the_goals_so_far():
    def report(progress):
        if progress.stage == "Goal 2 of 28":
            monitor.stop.set()

    monitor = Monitor(report)
    comparison = run_compare(SHARED_FAVOURITE, Request(), None, monitor)
    assert list(comparison.results) == [("envious", "utilitarian"), ("envious", "served")]
    assert len(comparison.missing) == 26
    assert "stopped before it got there" in str(comparison)


def test_rules_that_nothing_obeys_are_infeasible():
    with pytest.raises(el.InfeasibleError):
        el.compare(el.Instance([[1]], 2, pinned={0: 0}, minimums={0: 2}))


def test_the_polynomial_goals_are_handed_over_before_any_search():
    early = []
    final = run_compare(SHARED_FAVOURITE, Request(), early=early.append)
    hard = {(f, e) for f, e in CELLS if f != "envy-free" and e in ("size", "egalitarian")}
    assert early[0].missing == dict.fromkeys(hard, PENDING)
    assert early[0].options[0].result is final.options[0].result
    assert [len(so_far.missing) for so_far in [*early, final]] == [6, 5, 4, 3, 2, 1, 0]


def test_pareto_is_missing_under_rules_with_its_reason():
    comparison = el.compare(el.Instance([[2, 1], [2, 1]], 2, apart=[(0, 1)]))
    assert {goal for goal in CELLS if goal[1] == "pareto"} <= comparison.missing.keys()
    assert "allows only seats, forbidden pairs and pins" in " ".join(str(comparison).split())
