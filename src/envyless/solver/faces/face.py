"""Objectives in strict order, exactly: each is maximised on the optimal face of the one before.

A face is what complementary slackness leaves: tight edges only, priced houses full, and agents
with a positive utility placed. Its allocations are exactly the optimal ones.

The flow kernel is imported only where it is needed, which spares most runs its loading.
"""

from typing import Protocol

from envyless.model.arrays import Flags, Indices, Ints, Rows
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import EfficiencyTarget, Weights
from envyless.solver.faces.assignments import AllAssignments
lazy from envyless.solver.faces.flows import all_flows
lazy from envyless.solver.faces.network import Network


class Face(Protocol):
    """The allocations that are optimal for the objectives so far.

    The first objective raises `NoAllocation` if the rules allow none.
    """

    @property
    def house_of(self) -> Indices:
        """One of these allocations, once there has been an objective."""

    @property
    def entry(self) -> Ints:
        """The entries of the problem's rows that these allocations may use."""

    @property
    def rows(self) -> Rows:
        """The problem's rows, cut down to `entry`."""

    @property
    def undecided(self) -> Flags:
        """Per entry: False if every allocation of the face uses it, or none does."""

    def maximise(self, gain: Ints) -> Face:
        """The subface with the largest sum of `gain`, which is per `entry` and not negative."""

    def best_for(self, weights: Weights) -> Face:
        """The subface that gains most by these weights."""

    def fewest_in_order(self, key: Ints) -> Face:
        """The subface with the fewest agents on the entries of each key, the lowest key first.

        `key` is per `entry`, and negative for those that do not count. There must have been an
        objective before.
        """


def all_allocations(
    problem: Problem, target: EfficiencyTarget, seats: Ints, quota: Ints | None = None
) -> Face:
    """The allocations with `quota` to `seats` agents in each house that `target` has a use for.

    Without a quota, the required seats are taken. Rules that a flow cannot carry are ignored.
    """
    if problem.has_rules or target.needs_zero_value_arcs(problem):
        return all_flows(Network(problem, problem.rows, target), seats, quota)
    return AllAssignments(problem, seats, target.least_value)


def most_efficient(
    problem: Problem, target: EfficiencyTarget, seats: Ints, quota: Ints | None = None
) -> Face:
    """The allocations of `all_allocations` that gain most, stage by stage."""
    face = all_allocations(problem, target, seats, quota)
    for weights, _ in target.stages:
        if not target.any_seat_counts(problem):  # otherwise the caller fills the seats
            face = face.best_for(weights)
    return face
