import pytest

import envyless as el
from envyless.analysis import budget as module
from envyless.analysis.budget import Budget
from envyless.model.request import Request
from envyless.model.result import solution_of
from envyless.solver import Monitor, Progress

PAIR = el.Instance([[2, 1], [2, 0]])


def test_a_solve_gets_the_seed_and_no_more_than_what_is_left():
    budget = Budget(PAIR, Request(time_limit=5, seed=7), None)
    assert solution_of(budget.solve(Request("total-envy"), 2, "")).request == Request(
        "total-envy", time_limit=2, seed=7
    )
    assert solution_of(budget.solve(Request(), 100, "")).request.time_limit <= 5


def test_stopping_leaves_no_time():
    monitor = Monitor()
    budget = Budget(PAIR, Request(time_limit=None), monitor)
    assert budget.remaining == float("inf")
    monitor.stop.set()
    assert (budget.stopped, budget.remaining) == (True, 0)


def test_progress_names_the_step_and_shows_envy_only(monkeypatch):
    def run(instance, request, monitor, shared):
        monitor.report(Progress("envy", 9, 4, 0))
        monitor.report(Progress("welfare", 500, None, 0))

    monkeypatch.setattr(module.solver, "run", run)
    seen = []
    Budget(PAIR, Request(), Monitor(seen.append)).solve(Request(), 1, "Step")
    assert [p[:3] for p in seen] == [("Step", None, None), ("Step", 9, 4), ("Step", None, None)]


@pytest.mark.parametrize("analysis", [el.compare, el.frontier])
def test_bad_arguments(analysis):
    with pytest.raises(el.InputError, match="Expected an Instance"):
        analysis([[1]])
    with pytest.raises(el.InputError, match="time_limit"):
        analysis(PAIR, time_limit=-1)
