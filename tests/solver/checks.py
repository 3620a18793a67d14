"""Comparing a result with the exhaustive search."""

import math

import pytest
from hypothesis import assume

import envyless as el
from envyless.solver import Monitor
from envyless.solver.core.deadline import Deadline


def unlimited():
    return Deadline(Monitor(), float, 0, math.inf)


def instance_of(case):
    """Random pins often contradict the other rules; then no allocation can obey them all."""
    try:
        return case.instance()
    except el.InputError:
        assert not case.scores
        assume(False)


def check_consistent(case, result):
    """The allocation obeys the rules, and the metrics are its own. Returns its score."""
    allocation = tuple(result.assignment.values())
    assert case.obeys(allocation)
    score = case.score(allocation)
    assert tuple(vars(result.metrics).values()) == tuple(
        x if isinstance(x, int) and isinstance(y, int) else float(x)
        for x, y in zip(score, vars(result.metrics).values(), strict=False)
    )
    return score


def check_optimal(case, instance, fairness, efficiency, seed=0, **floors):
    if efficiency == "pareto" and case.refuses_pareto:
        with pytest.raises(el.InputError, match="Pareto"):
            el.solve(instance, fairness, efficiency)
        return
    best = case.optimum(fairness, efficiency, **floors)
    if best is None:
        with pytest.raises(el.InfeasibleError):
            el.solve(instance, fairness, efficiency, seed=seed, **floors)
        return
    result = el.solve(instance, fairness, efficiency, seed=seed, **floors)
    score = check_consistent(case, result)
    assert result.status == "optimal"
    assert score.envy(fairness) == best.envy(fairness)
    assert result.bound in (score.envy(fairness), float(score.envy(fairness)))
    assert (score.utilitarian, score.moves) == (best.utilitarian, best.moves)
    if result.method.startswith(("assignment", "bottleneck")):  # the polynomial cells
        assert (score.total_envy, score.envious) == (best.total_envy, best.envious)
    if fairness == "envy-free" or not floors:
        assert score.efficiency(efficiency) == best.efficiency(efficiency)
    assert score in case.accepted(efficiency, **floors) or (fairness == "envy-free" and not floors)
    assert result.efficient is (score in case.accepted(efficiency))
    check_nobody_left_over(case, result, score)


def check_nobody_left_over(case, result, score):
    allocation = tuple(result.assignment.values())
    for agent in (agent for agent, house in enumerate(allocation) if house is None):
        for house in range(len(case.capacities)):
            more = case.scores.get((*allocation[:agent], house, *allocation[agent + 1 :]))
            assert more is None or more.envy(result.fairness) > score.envy(result.fairness)
