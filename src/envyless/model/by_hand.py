"""Changes that a coordinator makes to a result after it was solved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from envyless.model.allocation import Step
from envyless.model.instance import Instance, instance_of, market_of, provenance_of
from envyless.model.market import Market
from envyless.model.result import HandChanges, Result, scorecard_of, solution_of, with_solution
from envyless.model.rules.base import Rule
from envyless.model.rules.bundles import NoWorseBundle
from envyless.model.rules.holds import NoWorse
from envyless.model.rules.quota import QuotaRule
from envyless.model.verdict import BY_HAND

PLACED_BY_HAND = "Put by hand: "
UNPLACED_BY_HAND = "Left without a place by hand"
"""The start of the names of the quotas with which an amendment keeps earlier changes by hand."""
_QUOTA_NAMES = PLACED_BY_HAND, UNPLACED_BY_HAND


def changed_by_hand(solved: Result, steps: Sequence[Step]) -> Result:
    """The result after these steps, each the new seats of some agents. Rules are not checked.

    It claims nothing, and remembers what it came from. Steps that undo each other give `solved`.
    An agent who was placed by hand before and moves again is exempt from the rules that kept it.
    """
    allocation = before = scorecard_of(solved).allocation
    for step in steps:
        allocation = allocation.after(step)
    if allocation.same_as(before):
        return solved
    instance = solved.instance
    is_moved = allocation.differs_from(before)
    if released := [agent for agent in provenance_of(instance).placed_by_hand if is_moved[agent]]:
        instance = instance_of(_release_agents(instance, released), provenance_of(instance))
    result = with_solution(
        replace(solved, instance=instance),
        market=market_of(instance),
        allocation=allocation,
        prices=None,
        efficiency_gap=None,
        by_hand=HandChanges(solved, tuple(map(dict, steps))),
    )
    return replace(result, status="feasible", bound=0, efficient=None, method=BY_HAND)


def _release_agents(instance: Instance, agents: list[int]) -> Market:
    """Return the market without the rules that keep `agents` where they were put by hand."""
    market = market_of(instance)
    parts = (_exempt_agents(rule, agents, len(market.agents)) for rule in market.rules)
    rules = tuple(chain.from_iterable(parts))
    if market.several is None:
        return replace(market, rules=rules)
    given = provenance_of(instance).given_pins
    pins = (s for s in market.several.pins if s.agent not in agents or (s.agent, s.house) in given)
    return replace(market, rules=rules, several=replace(market.several, pins=tuple(pins)))


def _exempt_agents(rule: Rule, agents: list[int], agent_count: int) -> Iterator[Rule]:
    """Yield what is left of `rule` if it no longer keeps `agents` in their places."""
    if isinstance(rule, NoWorse | NoWorseBundle):
        yield rule.select_holders(np.flatnonzero(~np.isin(rule.holders, agents)).tolist())
    elif isinstance(rule, QuotaRule) and str(rule.name).startswith(_QUOTA_NAMES):
        kept = np.arange(agent_count) if rule.limits.agents is None else rule.limits.agents
        if len(others := np.setdiff1d(kept, agents).astype(np.int32)):
            least = np.minimum(rule.limits.least, len(others))
            yield replace(rule, limits=rule.limits._replace(agents=others, least=least))
    else:
        yield rule


def as_solved(result: Result) -> Result:
    """The result before any change by hand."""
    changes = solution_of(result).by_hand
    return result if changes is None else changes.solved


def placed_by_hand(result: Result) -> set[int]:
    """The agents who are where the coordinator put them, now or in an earlier allocation."""
    moved = solution_of(result).allocation.differs_from(solution_of(as_solved(result)).allocation)
    return {*moved.nonzero()[0].tolist(), *provenance_of(result.instance).placed_by_hand}
