"""Allocations of the exhaustive search, in the forms that the analyses take."""

from dataclasses import fields

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from envyless.analysis.context import AllocationContext
from envyless.model.goals import EFFICIENCY
from envyless.model.instance import market_of
from envyless.model.metrics import Metrics
from envyless.model.scorecard import Scorecard
from tests.solver.checks import instance_of
from tests.strategies import cases


@st.composite
def feasible_cases(draw, **sizes):
    """A case that some allocation obeys, mostly with every kind of rule, and its instance."""
    case = draw(
        cases(rules=draw(st.sampled_from(["all", "all", "all", True, "holds", False])), **sizes)
    )
    instance = instance_of(case)
    assume(case.scores)
    return case, instance


def as_positions(allocation):
    return np.array([-1 if house is None else house for house in allocation], np.int32)


def context(instance, house_of, goal=None):
    return AllocationContext(instance, Scorecard(market_of(instance), house_of), goal)


def as_tuple(house_of):
    return tuple(None if house < 0 else house for house in house_of.tolist())


def figures(metrics):
    """`Metrics`, or the same part of a score of the exhaustive search, as floats."""
    return tuple(float(getattr(metrics, field.name)) for field in fields(Metrics))


def allowed(case, goal):
    """The goal, or a neighbour of it where the rules do not allow it."""
    return (goal[0], "served") if goal[1] == "pareto" and case.refuses_pareto else goal


def floors_of(efficiency, size, share):
    """The keyword of `solve` that lowers this efficiency, if it has one."""
    floors = {"min_size": size, "min_welfare": share}
    return {k: v for k, v in floors.items() if k == EFFICIENCY[efficiency].floor}
