"""Every statement of an explanation, against the definitions."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis import explain_allocation
from envyless.report.explanation_view import ExplanationView
from tests.analysis.helpers import allowed, as_positions, context, feasible_cases, figures
from tests.oracle import CELLS, Case
from tests.profiles import scale_examples

RULES = {
    "group": ["groups"],
    "minimum": ["minimums"],
    "quota": ["quotas"],
    "apart": ["apart"],
    "even": ["even"],
    "team": ["together"],
    "current": ["allow_worse"],
    "moves": ["max_moves"],
}


def moved(allocation, moves):
    return tuple(moves.get(agent, house) for agent, house in enumerate(allocation))


def inside(allocation, houses):
    return tuple(agent for agent, house in enumerate(allocation) if house in houses)


def exchanges(case, allocation, agent, house):
    """{moves: loss} for every legal way in which one occupant makes room."""
    return {
        (other, target): case.value(other, house) - case.value(other, target)
        for other in inside(allocation, [house])
        for target in [None, *range(len(case.capacities))]
        if case.obeys(moved(allocation, {agent: house, other: target}))
    }


def check_closed(case, reason):
    pins = list(case.pinned.values())
    assert reason.house in reason.houses
    assert reason.limit == sum(case.capacities[h] - pins.count(h) for h in reason.houses)
    assert reason.limit < len(reason.agents)
    free = [agent for agent in range(len(case.values)) if agent not in case.pinned]
    for allocation in (a for a, score in case.scores.items() if not score.envious):
        assert not any(allocation[agent] in reason.houses for agent in free)
        for agent in reason.agents:  # whatever they like as much is ruled out too
            wish = max(case.value(agent, house) for house in reason.houses)
            assert case.value(agent, allocation[agent]) < wish


def check_rule(case, allocation, agent, reason):
    """No move or exchange is legal, and this kind of rule alone bars one of them."""
    house, kept = reason.house, {field: getattr(case, field) for field in RULES[reason.kind]}
    alone = replace(
        Case(case.values, case.capacities, current=case.current, allow_worse=True), **kept
    )
    if allocation.count(house) < case.capacities[house]:
        assert not alone.obeys(moved(allocation, {agent: house}))
    else:
        assert not exchanges(case, allocation, agent, house)
        free = Case(case.values, case.capacities)
        assert exchanges(alone, allocation, agent, house) != exchanges(
            free, allocation, agent, house
        )


def check_reason(case, allocation, agent, reason):
    house, own = reason.house, allocation[agent]
    after = moved(allocation, reason.moves or {agent: house})
    full = allocation.count(house) == case.capacities[house]
    assert (reason.kind == "pinned") == (agent in case.pinned)
    assert case.obeys(after) == (reason.moves is not None) or reason.kind == "closed"
    if reason.kind == "forbidden":
        assert (agent, house) in case.forbidden
    elif reason.kind == "no-seats":
        assert full
        assert set(case.pinned) >= set(reason.agents) == set(inside(allocation, [house]))
    elif reason.kind == "closed":
        check_closed(case, reason)
    elif reason.kind == "group":
        houses, cap = case.groups[reason.group]
        assert full or (house in houses, own in houses) == (True, False)
        assert reason.agents == inside(allocation, houses)
        assert len(reason.agents) == reason.limit == cap
    elif reason.kind == "minimum":
        [short] = reason.houses
        assert reason.limit == case.minimums[short]
        assert full or 0 < after.count(short) < reason.limit
    elif reason.kind == "quota":
        quota = case.quotas[reason.group]
        counted = [i for i in inside(allocation, reason.houses) if i in (quota.agents or [i])]
        assert list(reason.agents) == counted
        assert len(counted) == reason.limit in (quota.least, quota.most)
    elif reason.kind == "taken":
        ways = exchanges(case, allocation, agent, house)
        mine, theirs = reason.moves.items()
        assert (full, mine) == (True, (agent, house))
        assert reason.loss == float(ways[theirs]) == float(min(ways.values()))
    elif reason.kind == "free":
        assert (full, reason.moves) == (False, {agent: house})
    if reason.kind in RULES:
        check_rule(case, allocation, agent, reason)
    if reason.moves:
        assert figures(reason.after) == figures(case.score(after))


def check_explanation(case, allocation, found):
    agent, own = found.agent, allocation[found.agent]
    row = case.values[agent]
    held = 0 if own is None else row[own]
    tiers = sorted(set(row) - {0}, reverse=True)
    assert (found.house, found.value, found.pinned) == (own, held, agent in case.pinned)
    assert found.choice == (tiers.index(held) + 1 if held else None)
    others = [] if found.pinned else set(range(len(allocation))) - set(case.pinned)
    gaps = {j: case.value(agent, allocation[j]) - case.value(agent, own) for j in others}
    assert found.envied == {j: float(gap) for j, gap in gaps.items() if gap > 0}
    assert found.envy == float(sum(gap for gap in gaps.values() if gap > 0))
    better = sorted((h for h, value in enumerate(row) if value > held), key=lambda h: -row[h])
    assert [r[:3] for r in found.reasons] == [(h, row[h], tiers.index(row[h]) + 1) for h in better]
    for reason in found.reasons:
        check_reason(case, allocation, agent, reason)
    assert len(ExplanationView(found).reasons) == len(better)


@scale_examples(120)
@given(feasible_cases(), st.randoms(use_true_random=True))
def test_any_valid_allocation(drawn, rng):
    case, instance = drawn
    by_size = sorted(case.scores, key=lambda allocation: allocation.count(None))
    for allocation in [*rng.choices(by_size, k=2), *rng.choices(by_size[:20], k=3)]:
        for agent in range(len(allocation)):
            found = explain_allocation(context(instance, as_positions(allocation)), agent)
            check_explanation(case, allocation, found)


@scale_examples(50)
@given(feasible_cases(), st.sampled_from(CELLS))
def test_results_of_every_goal(drawn, goal):
    case, instance = drawn
    goal = allowed(case, goal)
    result = el.solve(instance, *goal) if case.optimum(*goal) else el.solve(instance)
    for agent in instance.agents:
        check_explanation(case, tuple(result.assignment.values()), el.explain(result, agent))


def test_bad_arguments():
    instance = el.Instance({"Ana": {"Attic": 1}})
    with pytest.raises(el.InputError, match='Did you mean "Ana"'):
        el.explain(el.solve(instance), "Anna")
    with pytest.raises(el.InputError, match="Expected a Result"):
        el.explain(instance, "Ana")
