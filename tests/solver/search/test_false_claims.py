"""If the exact solver claims what a known allocation contradicts, the result is only feasible."""

from unittest.mock import patch

import pytest

import envyless as el
from envyless.solver.mip.cpsat import CpSat
from envyless.solver.search import least_envy
from envyless.study.markets import ranked

MARKET = ranked(12, 14, 4, seed=6)
honest = CpSat.minimise


def too_high_a_bound(self, incumbent):
    incumbent.raise_lower_bound(incumbent.cost + 1)


@pytest.mark.parametrize("fairness", ["envious", "total-envy", "max-envy"])
def test_a_bound_above_a_known_cost_is_dropped(fairness):
    least = el.solve(el.Instance(MARKET), fairness, "size").bound
    with patch("envyless.solver.search.prover.Prover.prove", too_high_a_bound):
        result = el.solve(el.Instance(MARKET), fairness, "size", time_limit=None)
    assert (result.status, result.metrics.size) == ("feasible", 12)
    assert result.bound <= least


def test_a_tie_break_that_denies_the_known_allocation_is_no_crash():
    def racing(incumbent, deadline, run=least_envy.run_portfolio):
        run(incumbent, deadline)
        incumbent.repeatable = False

    with (
        patch.object(least_envy, "run_portfolio", racing),
        patch("envyless.solver.search.prover.Prover.most_gain", return_value=True),
    ):
        result = el.solve(el.Instance(MARKET), "max-envy", "size", time_limit=None)
    assert (result.status, result.metrics.size) == ("feasible", 12)


def test_a_better_allocation_found_after_a_false_proof_drops_it():
    calls = []

    def nothing_better_at_first(self, *arguments):
        calls.append(arguments)
        return len(calls) == 1 or honest(self, *arguments)

    instance = el.Instance(MARKET)
    start, least = (el.solve(instance, "envious", "size", time_limit=t) for t in (0, None))
    assert least.metrics.envious < start.metrics.envious
    with (
        patch.object(CpSat, "minimise", nothing_better_at_first),
        patch(
            "envyless.solver.search.tie_breaks._least_envy_on_its_seats",
            lambda problem, *_: renumbered(problem, least),
        ),
    ):
        result = el.solve(instance, "envious", "size", time_limit=None)
    assert (result.status, result.metrics) == ("feasible", least.metrics)
    assert result.bound <= least.metrics.envious


def renumbered(problem, result):
    houses = [result.assignment[agent] for agent in problem.agent_at]
    return problem.house_at.argsort()[houses].astype("int32")
