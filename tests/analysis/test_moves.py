from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis import budget, run_frontier
from envyless.model.errors import OutOfTimeError
from envyless.model.request import Request
from envyless.solver import Monitor
from tests.analysis.helpers import allowed, feasible_cases
from tests.oracle import CELLS
from tests.profiles import scale_examples
from tests.solver.checks import check_consistent
from tests.strategies import add_holds

# Twelve pairs, each of which gains by a swap.
SWAPS = el.Instance(
    {i: {i: 1, i ^ 1: 2 + i // 2} for i in range(24)}, current={i: i for i in range(24)}
)


def change_of(drawn, goal, rng):
    case = replace(drawn[0])
    add_holds(rng, case, rng.choice([None, None, None, 2]))
    goal = allowed(case, goal)
    assume(case.optimum(*goal))
    return case, goal


def check_points(case, goal, frontier):
    for limit in frontier.impossible:
        assert replace(case, max_moves=limit).optimum(*goal) is None
    for point in frontier.points:
        limited = replace(case, max_moves=point.max_moves)
        score, best = check_consistent(limited, point.result), limited.optimum(*goal)
        assert point[:2] == (float(score.utilitarian), float(score.envy(goal[0])))
        if point.proved:
            assert score.efficiency(goal[1]) == best.efficiency(goal[1])
            assert score.envy(goal[0]) == best.envy(goal[0])
    if frontier.complete:
        limits = [*frontier.impossible, *(point.max_moves for point in frontier.points)]
        assert limits == list(range(case.optimum(*goal).moves + 1))
        assert all(point.proved for point in frontier.points)
    assert "Moves" in str(frontier)


@scale_examples(30)
@given(feasible_cases(agents=4), st.sampled_from(CELLS), st.randoms(use_true_random=True))
def test_each_limit_agrees_with_exhaustive_search(drawn, goal, rng):
    case, goal = change_of(drawn, goal, rng)
    frontier = el.frontier(case.instance(), goal[0], efficiency=goal[1])
    assert frontier.complete
    check_points(case, goal, frontier)


@scale_examples(20)
@given(feasible_cases(agents=4), st.sampled_from(CELLS), st.randoms(use_true_random=True))
def test_what_is_claimed_is_true_when_solves_are_cut(drawn, goal, rng):
    case, goal = change_of(drawn, goal, rng)
    solve = budget.Budget.solve

    def sometimes_cut(self, request, seconds, *rest):
        return solve(self, request, rng.choice([0, 0, seconds]), *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget.Budget, "solve", sometimes_cut)
        try:
            frontier = run_frontier(case.instance(), Request(*goal))
        except OutOfTimeError:
            return
    check_points(case, goal, frontier)


def test_many_limits():
    points = el.frontier(SWAPS, time_limit=None).points
    gains = [2 * pair for pair in range(12, 0, -1)]
    assert [point.welfare for point in points] == [24 + sum(gains[: k // 2]) for k in range(25)]


def test_stopping_keeps_the_limits_so_far():
    def report(progress):
        if progress.stage == "Moves: at most 2":
            monitor.stop.set()

    monitor = Monitor(report)
    frontier = run_frontier(SWAPS, Request(), monitor)
    assert [point.max_moves for point in frontier.points] == [0, 1, 2, 24]
    assert not frontier.complete


def test_too_few_moves_are_shown_as_impossible():
    crowded = el.Instance([[2, 1]] * 3, [1, 2], current={0: 0, 1: 0, 2: 0}, allow_worse=True)
    frontier = el.frontier(crowded)
    assert (frontier.impossible, [point.max_moves for point in frontier.points]) == ((0, 1), [2])
    assert "0 to 1 impossible" in " ".join(str(frontier).split())
    assert "<img" in frontier._repr_html_()


def test_an_efficiency_needs_a_current_allocation():
    with pytest.raises(el.InputError, match="without a current allocation"):
        el.frontier(el.Instance([[1]]), efficiency="served")
