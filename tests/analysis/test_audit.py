import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis import budget
from envyless.analysis.dominance import pareto_improvement
from envyless.model.errors import OutOfTimeError
from envyless.model.result import solution_of, with_solution
from tests.analysis.helpers import (
    allowed,
    as_positions,
    as_tuple,
    feasible_cases,
    figures,
    floors_of,
)
from tests.oracle import CELLS
from tests.profiles import scale_examples
from tests.solver.checks import instance_of
from tests.strategies import cases

ROOMS = el.Instance(
    {"Ana": {"Attic": 0.3, "Den": 0.2}, "Bo": {"Attic": 0.3}, "Cleo": {"Loft": 0.1}}
)


@pytest.fixture
def tampered(tmp_path):
    """Checks the result for ROOMS after `change` has been at its JSON."""

    def check(change):
        path = tmp_path / "result.json"
        el.write(el.solve(ROOMS), path)
        members = json.loads(path.read_text())
        change(members)
        path.write_text(json.dumps(members))
        return el.check(ROOMS, path)

    return check


@scale_examples(80)
@given(feasible_cases(), st.sampled_from(CELLS), st.randoms(use_true_random=True))
def test_verdicts_agree_with_exhaustive_search(drawn, goal, rng):
    case, instance = drawn
    goal = allowed(case, goal)
    floors = rng.choice([{}, floors_of(goal[1], 2, 0.7)])
    if (best := case.optimum(*goal, **floors)) is None:
        return
    anything = tuple(rng.choice([None, *instance.houses]) for _ in instance.agents)
    allocation = rng.choice([anything, *rng.choices(list(case.scores), k=2)])
    found = el.check(instance, allocation, *goal, **floors)
    assert found.ok == bool(found) == case.obeys(allocation)
    if found.ok:
        score = case.scores[allocation]
        assert figures(found.metrics) == figures(score)
        if goal == ("envy-free", "pareto"):
            efficient = score.values == best.values
        elif goal[0] == "envy-free":
            efficient = score.efficiency(goal[1]) == best.efficiency(goal[1])
        else:
            efficient = score in case.accepted(goal[1], **floors)
        assert found.optimal == (efficient and score.envy(goal[0]) == best.envy(goal[0]))
        assert ("It is optimal" in str(found)) != ("It is not optimal" in str(found))


@scale_examples(40)
@given(feasible_cases(), st.sampled_from(CELLS), st.sampled_from([0, 60]))
def test_the_solvers_own_results_pass(drawn, goal, time_limit):
    try:
        result = el.solve(drawn[1], *allowed(drawn[0], goal), time_limit=time_limit)
    except el.InfeasibleError:
        return
    found = el.check(drawn[1], result)
    assert found.ok
    assert found.optimal or result.status == "feasible"
    assert found.certified == (True if result.prices is not None else None)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json"])
def test_files_that_solve_wrote(tmp_path, suffix):
    el.write(el.solve(ROOMS), tmp_path / f"result{suffix}")
    found = el.check(ROOMS, tmp_path / f"result{suffix}")
    assert (found.ok, found.optimal, found.certified) == (True, True, suffix == ".json" or None)


def test_an_assignment_that_breaks_a_rule(tampered):
    found = tampered(lambda members: members["assignment"].update(Ana="Attic"))
    assert found.violations == ('"Attic" has 1 seat, but has "Ana" and "Bo" placed in it.',)
    assert (found.ok, found.metrics, found.optimal) == (False, None, None)


def test_an_assignment_that_was_changed_within_the_rules(tampered):
    found = tampered(lambda members: members["assignment"].update(Ana="Attic", Bo="Den"))
    assert (found.ok, found.violations, found.certified, found.optimal) == (False, (), False, False)
    assert 'It states that "utilitarian" is 0.6, but it is 0.4.' in found.false_claims
    assert "It states that it is optimal, but there is a better allocation." in found.false_claims


@pytest.mark.parametrize("prices", [{"Attic": 0}, {"Attic": 0.4}, {"Loft": -1}, {"Den": "1/3"}])
def test_tampered_prices(tampered, prices):
    found = tampered(lambda members: members["prices"].update(prices))
    assert (found.ok, found.certified, found.optimal) == (False, False, True)


def test_a_bound_that_is_too_high(tampered):
    [claim] = tampered(lambda members: members.update(bound=2)).false_claims
    assert claim == "It states that envy cannot go below 2, but 1 is possible."


def test_prices_are_judged_without_the_solver(tampered, monkeypatch):
    poor = el.solve(ROOMS, "envy-free")
    monkeypatch.setattr(budget.Budget, "solve", lambda *_: poor)
    assert tampered(lambda members: None).certified is True
    assert tampered(lambda members: members["prices"].update(Attic=0)).certified is False


def test_claims_are_not_judged_by_another_goal():
    found = el.check(ROOMS, el.solve(ROOMS, "envy-free"), "envious")
    assert (found.ok, found.optimal) == (True, False)


@scale_examples(40)
@given(cases(agents=4), st.randoms(use_true_random=True))
def test_pareto_optimality_agrees_with_exhaustive_search(case, rng):
    if case.values and case.capacities and rng.random() < 0.3:
        case.pinned[0] = 0
    market, optima = instance_of(case)._market, case.accepted("pareto")
    richest = sorted(case.scores, key=lambda allocation: -case.scores[allocation].utilitarian)
    for allocation in rng.choices(richest[:30], k=5):
        score, better = (
            case.scores[allocation],
            pareto_improvement(market, as_positions(allocation)),
        )
        assert (better is None) == (score in optima)
        if better is not None:
            gains = [
                b - a
                for a, b in zip(score.values, case.scores[as_tuple(better)].values, strict=True)
            ]
            assert min(gains) >= 0 < max(gains)


@scale_examples(30)
@given(feasible_cases(agents=4), st.sampled_from(CELLS), st.randoms(use_true_random=True))
def test_without_time_no_verdict_is_false(drawn, goal, rng):
    case, instance = drawn
    goal = allowed(case, goal)
    floors = rng.choice([{}, floors_of(goal[1], 1, 0.7)])
    if (best := case.optimum(*goal, **floors)) is not None:
        allocation = next(a for a, score in case.scores.items() if score == best)
        found = el.check(instance, allocation, *goal, **floors, time_limit=0)
        assert found.optimal is not False
        assert "It is not optimal" not in str(found)


@pytest.mark.parametrize(
    ("efficiency", "words"),
    [
        ("rank-maximal", "the number of 1st choices is 1, which is 50% short of the 2"),
        (
            "leximin",
            "the number of people who get no place from their list is 2, where 0 is possible",
        ),
        ("served", "in a place they listed is 1, which is 66.7% short of the 3"),
        ("pareto", '"Cleo" could be better off, and nobody worse off'),
    ],
)
def test_the_distance_in_words(efficiency, words):
    found = el.check(ROOMS, {"Ana": "Attic"}, efficiency=efficiency)
    assert words in " ".join(str(found).split())


def test_a_proof_that_the_allocation_refutes_is_not_repeated(monkeypatch):
    best, poor = el.solve(ROOMS), solution_of(el.solve(ROOMS, "envy-free")).allocation
    wrong = replace(with_solution(best, allocation=poor), bound=0)
    monkeypatch.setattr(budget.Budget, "solve", lambda *_: wrong)
    found = el.check(ROOMS, best)
    assert (found.ok, found.optimal, found.optimum.status) == (True, None, "feasible")
    assert "It is better than the best that was found here" in str(found)


def test_no_allocation_found_in_time(monkeypatch):
    def none_in_time(*_):
        raise OutOfTimeError

    best = el.solve(ROOMS)
    monkeypatch.setattr(budget.Budget, "solve", none_in_time)
    found = el.check(ROOMS, best, min_welfare=0.5)
    assert (found.ok, found.optimal, found.optimum) == (True, None, None)
    assert "the time ran out" in str(found)
