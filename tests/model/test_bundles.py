"""The model of several places each, against the definitions."""

from dataclasses import asdict

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model import bundle_envy
from envyless.model.evaluate import allocation_of
from envyless.model.goals import EFFICIENCY
from envyless.model.instance import market_of
from envyless.model.rules.constraints import Constraints
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from tests.oracle_several import EFFICIENCIES
from tests.several import as_allocation
from tests.strategies_several import any_sets, cases


def drawn_allocation(data, case):
    sets = any_sets(case)
    return data.draw(st.sampled_from(case.allocations) | sets if case.allocations else sets)


@given(cases(), st.data())
def test_validity_is_that_of_the_definitions(case, data):
    market = market_of(case.instance())
    for _ in range(8):
        sets = drawn_allocation(data, case)
        broken = list(violations(market, as_allocation(case, market, sets)))
        assert (not broken) == case.obeys(sets), broken


@given(cases(), st.data())
def test_the_figures_are_those_of_the_definitions(case, data):
    if not case.allocations:
        return
    instance = case.instance()
    market = market_of(instance)
    one, other = (data.draw(st.sampled_from(case.allocations)) for _ in range(2))
    assert asdict(el.evaluate(instance, case.by_name(one))) == case.metrics(one)
    score, rival = (Scorecard(market, allocation_of(market, case.by_name(a))) for a in (one, other))
    assert (score.beyond_one, score.moves) == (case.beyond_one(one), case.moves(one))
    for goal in EFFICIENCIES:
        is_better = score.efficiency(EFFICIENCY[goal]) > rival.efficiency(EFFICIENCY[goal])
        assert is_better == (case.efficiency(one, goal) > case.efficiency(other, goal))


@given(cases(), st.data())
def test_the_constraints_state_the_rules(case, data):
    market = market_of(case.instance())
    for _ in range(8):
        sets = drawn_allocation(data, case)
        allocation = as_allocation(case, market, sets)
        if not list(violations(market.without_rules().without_pins(), allocation)):
            assert meets_constraints(market, allocation) == case.obeys(sets)


def meets_constraints(market, allocation):
    found, held, seats = Constraints(market), allocation.occupancy, market.capacity
    x = np.zeros((len(market.agents), len(market.runs)), int)
    x[allocation.pairs] = 1
    value = [market.values_of(i) * market.runs.load @ x[i] for i in range(len(x))]
    movers = {agent for agent, runs in found.held if not x[agent, runs].any()}

    def within(limits, axis):
        counts = (x if limits.agents is None else x[limits.agents])[:, limits.houses].sum(axis)
        return np.all((limits.least <= counts) & (counts <= limits.most))

    return (
        all(within(limits, 0 if limits.per_house else None) for _, limits in found.limited)
        and all(within(limits, 1) for _, limits in found.limited_each)
        and all((x[agents] == x[agents[0]]).all() for _, agents in found.tied)
        and all((np.take(value, agents) >= least).all() for _, agents, least in found.guaranteed)
        and all(
            seats[b] * (held[a] - 1) < seats[a] * (held[b] + 1)
            for _, runs in found.evened
            for a in runs
            for b in runs
        )
        and all(x[agent, runs].any() for agent, runs in found.pinned)
        and (found.most_movers is None or len(movers) <= found.most_movers)
        and not ((held > 0) & (held < market.minimum)).any()
    )


def test_blocks_of_agents_give_the_same_figures(monkeypatch):
    random = np.random.default_rng(1)
    wanted = random.integers(1, 5, 40)
    market = market_of(el.Instance(random.integers(0, 9, (40, 7)), 40, wanted=wanted))
    allocation = allocation_of(market, [random.permutation(7)[:k].tolist() for k in wanted])
    whole = Scorecard(market, allocation)
    expected = whole.outcome.envy.tolist(), whole.beyond_one
    monkeypatch.setattr(bundle_envy, "_BLOCK", 400)
    split = Scorecard(market, allocation)
    assert (split.outcome.envy.tolist(), split.beyond_one) == expected
    assert whole.beyond_one > 0
