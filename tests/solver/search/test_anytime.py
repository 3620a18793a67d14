"""The hard cells' parts on their own, and runs that are cut short."""

import math
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model import goals
from envyless.model.request import Request
from envyless.solver import Monitor, run
from envyless.solver.core.prepare import prepare
from envyless.solver.core.presolve import presolve
from envyless.solver.core.target import PLACED, WELFARE, at_level, most
from envyless.solver.mip.formulation import Formulation
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.mip.placement import Placement
from envyless.solver.search.annealer import Annealer
from envyless.study.markets import ranked
from tests.oracle import EFFICIENCY, FAIRNESS
from tests.profiles import scale_examples
from tests.solver.checks import instance_of, unlimited
from tests.strategies import cases


def model_of(presolved, objective):
    return Formulation(Placement(presolved, objective, unlimited()), objective)


def region_of(case, efficiency):
    """The reduced problem at the highest efficiency, and the size of one unit of value."""
    market = instance_of(case)._market
    problem = prepare(market, seed=0)
    best = case.accepted(efficiency)[0]
    target = {
        "utilitarian": most(WELFARE).with_floor(int(best.utilitarian / market.unit)),
        "egalitarian": at_level(max(int(best.minimum / market.unit), 1), best.served),
        "size": most(PLACED).with_floor(best.size),
    }[efficiency]
    return presolve(problem, target, problem.capacity), market.unit


@scale_examples(150)
@given(
    case=cases(rules=True),
    efficiency=st.sampled_from(EFFICIENCY[:3]),
    fairness=st.sampled_from(FAIRNESS[1:3]),
)
def test_the_relaxation_never_bounds_above_the_optimum(case, efficiency, fairness):
    if not case.scores:
        return
    presolved, unit = region_of(case, efficiency)
    if not len(presolved.rows.house):
        return
    least = case.optimum(fairness, efficiency).envy(fairness) / (
        unit if fairness == "total-envy" else 1
    )
    model = model_of(presolved, goals.FAIRNESS[fairness].measure)
    relaxation = LpBound(model.linear, model.cost)
    for _ in range(10):
        relaxation.advance()
        assert relaxation.bound <= least
    exact = LpBound(model.linear, model.cost)
    exact.by_simplex(unlimited(), nearly_a_network=False)
    assert relaxation.bound - 1e-3 <= exact.bound <= least


@scale_examples(100)
@given(
    case=cases(),
    efficiency=st.sampled_from(EFFICIENCY[1:3]),
    fairness=st.sampled_from(FAIRNESS[1:3]),
)
def test_the_search_alone_finds_the_optimum_of_small_markets(case, efficiency, fairness):
    presolved, unit = region_of(case, efficiency)
    annealer = Annealer(presolved, goals.FAIRNESS[fairness].measure, presolved.most, seed=0)
    found = [annealer.advance(10**5, 0.2) for _ in range(10)]
    best = next(house_of for house_of in reversed(found) if house_of is not None)
    envy = presolved.problem.totals(best).envy(goals.FAIRNESS[fairness].measure) * (
        unit if fairness == "total-envy" else 1
    )
    assert presolved.target.gain(presolved.problem, best) >= presolved.target.floor
    assert envy == case.optimum(fairness, efficiency).envy(fairness)


def test_the_relaxation_converges_to_a_useful_bound():
    problem = prepare(el.Instance(ranked(100, 120, 5))._market, seed=0)
    model = model_of(
        presolve(problem, most(PLACED).with_floor(100), problem.capacity), goals.Measure.SUM
    )
    relaxation = LpBound(model.linear, model.cost)
    while not relaxation.converged and relaxation.steps < 20_000:
        relaxation.advance()
    assert math.ceil(relaxation.bound) == 68


def test_reductions_leave_only_what_can_cause_envy():
    lists = {"a": [0, 1, 2], "b": [0, 1, 2], "c": [3, 0], "d": [4, 3, 1]}
    problem = prepare(el.Instance.from_rankings(lists, houses=range(6))._market, seed=0)
    presolved = presolve(problem, most(PLACED).with_floor(4), problem.capacity)
    assert set(problem.house_at[presolved.harmless]) == {3, 4, 5}
    assert sorted(presolved.rows.lengths) == [1, 1, 3, 3]
    assert sorted(model_of(presolved, goals.Measure.COUNT).place.many) == [0, 1, 1, 2]


@pytest.mark.parametrize(
    ("fairness", "least"), [("envious", 26), ("total-envy", 68), ("max-envy", 3)]
)
@pytest.mark.slow
def test_a_market_of_a_hundred_is_proved(fairness, least):
    result = el.solve(el.Instance(ranked(100, 120, 5)), fairness, "size", time_limit=None)
    assert (result.status, result.bound) == ("optimal", least)


@pytest.fixture(scope="module")
def large():
    return el.Instance(ranked(2000, 2400, 5))


def test_without_time_the_gap_is_stated(large):
    result = el.solve(large, "total-envy", "size", time_limit=0)
    assert (result.status, result.metrics.size) == ("feasible", 2000)
    assert 0 < result.bound < result.metrics.total_envy
    assert result.metrics.total_envy <= el.solve(large, "total-envy").metrics.total_envy
    assert f"cannot go below {result.bound}" in str(result)


def test_min_welfare_without_time_is_no_worse_than_any_polynomial_cell():
    instance = el.Instance(ranked(300, 200, 5))
    complete = el.solve(instance, "total-envy", "size").metrics
    assert complete.total_envy < el.solve(instance, "total-envy").metrics.total_envy
    result = el.solve(instance, "total-envy", min_welfare=0.9, time_limit=0)
    assert result.metrics.total_envy <= complete.total_envy


def test_a_stop_keeps_the_best_so_far(large):
    reports, monitor = [], Monitor()

    def report(progress):
        reports.append(progress)
        if progress.best < 700:
            monitor.stop.set()

    monitor.report = report
    result = run(large, Request("envious", "size", time_limit=None), monitor)
    assert result.status == "feasible"
    assert result.bound <= result.metrics.envious <= reports[-1].best < 700
    assert np.all(np.diff([progress.best for progress in reports]) <= 0)


def test_an_interrupt_ends_the_threads(large):
    def interrupt(progress):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run(large, Request("envious", "size", time_limit=None), Monitor(interrupt))
    for thread in threading.enumerate():
        if thread.name.startswith("envyless_"):
            thread.join(60)
            assert not thread.is_alive()
