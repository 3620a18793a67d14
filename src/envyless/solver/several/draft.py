"""The draft: one pick each in turn, with the order reversed after each turn of all."""

from itertools import groupby

import numpy as np

from envyless.model.arrays import Flags
from envyless.solver.several.opening import OpenSections
from envyless.solver.several.problem import Problem


def draft(problem: Problem, kept: Flags | None = None, class_by_class: bool = False) -> Flags:
    """Each party in turn takes the run that it values most among those that it can still have.

    Pins come first, and then the pairs in `kept`. Of equal runs the emptiest is taken, but where
    open runs are limited, an open one comes first. No upper limit is broken, but minimums,
    lower limits and even sizes may be.

    In each turn the earlier classes pick first, and the order is reversed only within a class. With
    `class_by_class`, a class has all its turns before the next has any. A team is in the class of
    its earliest member.
    """
    picks = _Picks(problem)
    for preferred in (problem.pinned, kept):
        if preferred is not None:
            for party in np.flatnonzero(preferred.any(axis=1)).tolist():
                while picks.pick(party, preferred[party]):
                    pass
    class_of = np.minimum.reduceat(problem.class_of, problem.first[:-1]).tolist()
    queues = [sorted(range(problem.parties), key=class_of.__getitem__)]
    if class_by_class:
        queues = [list(parties) for _, parties in groupby(queues[0], class_of.__getitem__)]
    for parties in queues:
        while parties:
            picked = [party for party in parties if picks.pick(party, problem.allowed[party])]
            parties = picked[::-1]
            parties.sort(key=class_of.__getitem__)
    return picks.taken


class _Picks:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.taken = np.zeros_like(problem.allowed)
        self._open = problem.allowed.copy()
        """The pairs that are not yet known to be impossible."""
        self._free, self._room = problem.seats.copy(), problem.room.copy()
        self._slack = problem.limits.most.copy()
        self._sections = OpenSections(problem, self.taken) if problem.opened else None

    def pick(self, party: int, among: Flags) -> bool:
        """Give a party its best run among some. False if it can have none of them."""
        problem, size, limits = self.problem, self.problem.size[party], self.problem.limits_by_pair
        if not self._room[party]:
            return False
        fits = (self._free >= size) & (problem.load <= self._room[party])
        runs = (self._open[party] & among & fits).nonzero()[0]
        value = problem.party_value[party, runs] // problem.load[runs]
        keys = [-self._free[runs] / problem.seats[runs], -value]
        if self._sections is not None:
            keys.insert(1, self._sections.would_open(party, runs).any(axis=0))
        for run in runs[np.lexsort(keys)].tolist():
            pair = party * problem.runs + run
            terms = slice(limits.indptr[pair], limits.indptr[pair + 1])
            rows, amounts = limits.indices[terms], limits.data[terms]
            if len(rows) and (self._slack[rows] < amounts).any():
                self._open[party, run] = False
                continue
            if self._sections is not None and not self._sections.admit(party, run):
                continue
            self.taken[party, run] = True
            self._open[party] &= ~problem.clash[run]
            self._free[run] -= size
            self._room[party] -= problem.load[run]
            self._slack[rows] -= amounts
            return True
        return False


def holds_of(problem: Problem) -> Flags:
    """For each party and run, whether the run would keep a member's hold."""
    return np.logical_or.reduceat(problem.held, problem.first[:-1], axis=0)
