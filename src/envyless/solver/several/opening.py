"""Limits on open runs, for the methods that do not decide which runs open as they go."""

from dataclasses import replace

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.problem import OpenLimit, Problem, occupancy_limits, stacked


class OpenSections:
    """For each limit on open runs: the seats that its parties fill, and what may still open."""

    def __init__(self, problem: Problem, taken: Flags) -> None:
        self._problem, limits = problem, problem.opened
        self._counts = np.array([limit.parties for limit in limits])
        self._weight = np.array([limit.weight for limit in limits])
        self._filled = (self._counts * problem.size) @ taken
        self.sections = problem.sections_for(self._filled)
        """For each limit and run, how many sections are open."""
        most = np.array([limit.most for limit in limits])
        self._slack = most - (self._weight * self.sections).sum(axis=1)

    def would_open(self, party: int, runs: Ints) -> Ints:
        """For each limit and each of some runs, the sections that open if a party joins it."""
        problem = self._problem
        after = self._filled[:, runs] + problem.size[party] * self._counts[:, party, None]
        more: Ints = -(-after // problem.section[runs]) - self.sections[:, runs]
        return np.where(self._weight[:, runs] > 0, more, 0)

    def admit(self, party: int, run: int) -> bool:
        """Count a party in, unless that opens more than a limit allows."""
        if not self.open(run, self.would_open(party, np.array([run]))[:, 0]):
            return False
        self._filled[:, run] += self._problem.size[party] * self._counts[:, party]
        return True

    def open(self, run: int, sections: Ints) -> bool:
        """Open a number of sections for each limit, unless that is more than one allows."""
        used = sections * self._weight[:, run]
        if ((used > 0) & (used > self._slack)).any():
            return False
        self.sections[:, run] += sections
        self._slack -= used
        return True


def with_runs_chosen(problem: Problem, start: Flags) -> Problem:
    """A problem without limits on open runs, in which only runs that keep them can be used.

    They are those of `start`, and as many more as the limits allow, the most wanted first.
    """
    state = OpenSections(problem, start)
    demand = (problem.party_value * (problem.allowed & ~start)).sum(axis=0)
    usable = np.flatnonzero(problem.allowed.any(axis=0))
    by_demand = usable[np.argsort(-demand[usable], kind="stable")]
    for run in by_demand.tolist():
        state.open(run, (state.sections[:, run] == 0).astype(np.int64))
    allowed, seats, limits = problem.allowed.copy(), problem.seats.copy(), [problem.limits]
    for limit, sections in zip(problem.opened, state.sections, strict=True):
        inside = limit.weight > 0
        allowed[np.ix_(limit.parties, inside & (sections == 0))] = False
        if limit.parties.all():
            seats[inside] = np.minimum(seats, sections * problem.section)[inside]
        if limit.least:
            runs = by_demand[(inside & (sections > 0))[by_demand]]
            is_empty = start[limit.parties].sum(axis=0) == 0
            needed = runs[np.argsort(is_empty[runs], kind="stable")][: limit.least]
            counted = replace(problem, allowed=problem.allowed & limit.parties[:, None])
            each, ones = needed[:, None] == np.arange(problem.runs), np.ones_like(needed)
            limits.append(occupancy_limits(counted, each, ones, UNBOUNDED * ones))
    return replace(problem, allowed=allowed, seats=seats, limits=stacked(limits), opened=())


def summed_over_rounds(limits: list[OpenLimit]) -> OpenLimit:
    """The sum of one quota's limits for each round. Pooling keeps it, while it loses those."""
    weight, most = np.sum([each.weight for each in limits], axis=0), sum(e.most for e in limits)
    return OpenLimit(limits[0].parties, weight, 0, most)
