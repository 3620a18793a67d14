import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis import budget, run_frontier
from envyless.model.errors import OutOfTimeError
from envyless.model.request import Request
from envyless.solver import Monitor
from tests.analysis.helpers import feasible_cases
from tests.oracle import FAIRNESS, Case
from tests.profiles import scale_examples
from tests.solver.checks import check_consistent

measures = st.sampled_from(FAIRNESS[1:])
# Each pair of agents fights over a prize of its own, so every subset of prizes is a trade.
PRIZES = Case(
    [[v * (h == k) for h in range(3)] for k, v in enumerate([1, 2, 4]) for _ in "ab"], [1] * 3
)


def true_front(case, fairness):
    pairs = {(float(s.utilitarian), float(s.envy(fairness))) for s in case.scores.values()}
    return sorted(
        (w, e) for w, e in pairs if not any(x >= w and y <= e for x, y in pairs - {(w, e)})
    )


@scale_examples(40)
@given(feasible_cases(), measures)
def test_points_agree_with_exhaustive_search(drawn, fairness):
    case, instance = drawn
    assume(case.current is None)
    frontier = el.frontier(instance, fairness)
    assert [point[:2] for point in frontier.points] == true_front(case, fairness)
    assert frontier.complete
    for point in frontier.points:
        score = check_consistent(case, point.result)
        assert point[:3] == (float(score.utilitarian), float(score.envy(fairness)), True)


def test_each_share_asks_solve_for_its_point():
    instance = PRIZES.instance()
    points = el.frontier(instance, "total-envy", time_limit=None).points
    assert [point[:2] for point in points] == [(k, k) for k in range(8)]
    for point in points:
        again = el.solve(instance, "total-envy", min_welfare=point.min_welfare).metrics
        assert (again.utilitarian, again.total_envy) == point[:2]


@scale_examples(40)
@given(feasible_cases(), measures, st.randoms())
def test_what_is_marked_proved_is_true_when_solves_are_cut(drawn, fairness, rng):
    case, instance = drawn
    assume(case.current is None)
    solve, monitor, solves = budget.Budget.solve, Monitor(), []

    def sometimes_cut(self, goal, seconds, *step):
        solves.append(goal)
        if len(solves) == 8:
            monitor.stop.set()
        return solve(self, goal, rng.choice([0, 0, seconds]), *step)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(budget.Budget, "solve", sometimes_cut)
        try:
            frontier = run_frontier(instance, Request(fairness), monitor)
        except OutOfTimeError:
            assert len(solves) == 2  # only if there is no allocation to show
            return
    front = true_front(case, fairness)
    assert all(point[:2] in front for point in frontier.points if point.proved)
    assert not frontier.complete or [point[:2] for point in frontier.points] == front


def test_without_time_it_has_the_two_ends():
    frontier = el.frontier(PRIZES.instance(), time_limit=0)
    assert [point[:3] for point in frontier.points] == [(0, 0, True), (7, 3, True)]
    assert not frontier.complete


def test_envy_free_is_no_measure():
    with pytest.raises(el.InputError, match="one end of every frontier"):
        el.frontier(PRIZES.instance(), "envy-free")
