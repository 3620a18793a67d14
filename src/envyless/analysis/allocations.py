"""Anybody's allocation, in whichever form it is handed over."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from envyless.analysis.context import AllocationContext
from envyless.analysis.evaluation import timetabled
from envyless.formats import Source, Upload
from envyless.formats.allocations import ClaimedAllocation, read_allocation
from envyless.model.errors import InputError
from envyless.model.former_holds import select_hold_rules
from envyless.model.instance import Instance, fingerprint_of, market_of
from envyless.model.result import Result, is_repeatable, solution_of, versions_of
from envyless.model.scaling import as_fraction
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from envyless.model.verdict import BY_HAND

type AnyAllocation = Mapping[Any, Any] | Sequence[Any] | Result | Source


def as_allocation(
    instance: Instance, given: AnyAllocation | ClaimedAllocation
) -> ClaimedAllocation:
    """The houses by position, with what is claimed about them. Rules are not checked."""
    market = market_of(instance)
    if isinstance(given, ClaimedAllocation):
        return given
    if isinstance(given, str | os.PathLike | Upload):
        return read_allocation(given, instance)
    if not isinstance(given, Result):
        return ClaimedAllocation(timetabled(market, given))
    request, theirs, prices = solution_of(given).request, market_of(given.instance), None
    if market.several is None and (scaled := solution_of(given).prices) is not None:
        priced = dict(zip(theirs.houses.all, scaled.tolist(), strict=True))
        prices = {house: priced.get(house, 0) * theirs.unit for house in instance.houses}
    return ClaimedAllocation(
        timetabled(market, given),
        fairness=given.fairness,
        efficiency=given.efficiency,
        seed=request.seed,
        min_size=request.min_size,
        min_welfare=None if request.min_welfare is None else as_fraction(request.min_welfare),
        status=given.status,
        bound=given.bound,
        efficient=given.efficient,
        metrics=asdict(given.metrics),
        method=given.method,
        prices=prices,
        fingerprint=fingerprint_of(given.instance),
        versions=versions_of(given),
        repeatable=is_repeatable(given),
    )


def as_valid_allocation(
    instance: Instance, given: AnyAllocation | ClaimedAllocation
) -> ClaimedAllocation:
    """`as_allocation`, with an `InputError` for a broken rule."""
    allocation = as_allocation(instance, given)
    for broken in violations(market_of(instance), allocation.allocation):
        raise InputError(
            f"The allocation breaks a rule. {broken} Give the places and rules that it was made "
            "with, or use check to list every fault."
        )
    return allocation


def context_for(instance: Instance, given: AnyAllocation) -> AllocationContext:
    """Anybody's allocation, to be explained. A broken rule is an `InputError`."""
    allocation = as_allocation(instance, given)
    instance = select_hold_rules(instance, allocation.fingerprint)
    allocation = as_valid_allocation(instance, allocation)
    goal = None if allocation.method == BY_HAND else allocation.goal
    score = Scorecard(market_of(instance), allocation.allocation, allocation.seed)
    return AllocationContext(instance, score, goal)
