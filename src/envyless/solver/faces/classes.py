"""The stages of an efficiency under a priority: each is maximised class by class, on a face.

Consecutive classes share one assignment, with weights that keep their order strict, and a class
that the face leaves no choice takes none. So a stage takes at most one assignment for each class.
"""

from collections.abc import Sequence

import numpy as np

from envyless.model.arrays import Flags, Ints, distinct
from envyless.model.goals import Criterion
from envyless.model.scaling import SUM_LIMIT
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import Weights, strict_factors
from envyless.solver.core.tiers import ranks
from envyless.solver.faces.criteria import by_sweep, maximised
from envyless.solver.faces.dictatorship import dictated_values
from envyless.solver.faces.face import Face

_MOST_KEYS = 60  # more never fit into one set of weights, since each at least doubles them


def maximised_by_class(problem: Problem, face: Face, criteria: Sequence[Criterion]) -> Face:
    """`maximised` for all the stages of a goal, from the face of all allocations."""
    if problem.class_of is None:
        return maximised(problem, face, criteria)
    stages = _ClassStages(problem, problem.class_of)
    for number, criterion in enumerate(criteria):
        is_free = number == 0 and not problem.has_rules
        match criterion:
            case Criterion.WELFARE:
                face = stages.welfare(face, is_free)
            case Criterion.SERVED:
                face = stages.most_with(face, problem.rows.value > 0, is_free)
            case Criterion.RANKS:
                face = stages.rank_maximal(face, is_free)
            case Criterion.LEVELS:
                face = stages.leximin(stages.most_with(face, problem.rows.value > 0, is_free))
            case Criterion.PLACED:  # the sets that a flow can place form a generalised matroid
                face = face.best_for(Weights(level=0, factor=stages.precedence))
            case _:
                face = maximised(problem, face, [criterion])
    return face


class _ClassStages:
    """A face `is_free` if it has all assignments, so that any agent can be left out of one.

    A *key* is a class, or a level and a class. Keys are settled in rising order. Arrays of keys
    and of gains are over the entries of the problem's rows.
    """

    def __init__(self, problem: Problem, class_of: Ints) -> None:
        self.problem, self.size = problem, np.bincount(class_of, minlength=1)
        self.classes = len(self.size)
        self.precedence = self.classes - class_of
        """Per agent: a positive weight that is higher in an earlier class."""
        self.entry_class = class_of.repeat(problem.rows.lengths)

    def welfare(self, face: Face, is_free: bool) -> Face:
        rows = self.problem.rows
        if is_free and self.size.max() == 1:
            due = dictated_values(rows, self.problem.capacity).repeat(rows.lengths)
            return face.maximise(((rows.value == due) & (due > 0))[face.entry].astype(np.int64))
        return self._in_order(face, self.entry_class, rows.value)

    def most_with(self, face: Face, counts: Flags, is_free: bool) -> Face:
        """The most agents on the entries that count, class by class.

        On a free face, the sets of agents who can be form a matroid. Any weights in the order of
        the classes then have the same optima.
        """
        if is_free:
            gain = counts * self.precedence.repeat(self.problem.rows.lengths)
            return face.maximise(gain[face.entry])
        return self._in_order(face, self.entry_class, counts.astype(np.int64))

    def rank_maximal(self, face: Face, is_free: bool) -> Face:
        rank = ranks(self.problem)
        face = self.most_with(face, rank == 0, is_free)
        key = rank * self.classes + self.entry_class
        return self._in_order(face, key, (rank > 0).astype(np.int64))

    def leximin(self, face: Face) -> Face:
        """The fewest agents at each value, class by class, where the numbers served are settled."""
        values, level = np.unique(self.problem.rows.value, return_inverse=True)
        key, is_served = level * self.classes + self.entry_class, self.problem.rows.value > 0
        if (swept := by_sweep(face, np.where(is_served, key, -1)[face.entry])) is not None:
            return swept
        done = int(values.searchsorted(1)) * self.classes
        while done < len(values) * self.classes:
            loss, done = self._next_block(face, key, is_served.astype(np.int64), done)
            if not loss.any():
                break
            face = face.maximise((loss.max() - loss + 1) * is_served[face.entry])
        return face

    def _in_order(self, face: Face, key: Ints, gain: Ints) -> Face:
        """The largest sum of `gain` on the entries of each key."""
        weighted, done = self._next_block(face, key, gain, 0)
        while True:
            face = face.maximise(weighted)  # at least once, so that the face has an allocation
            weighted, done = self._next_block(face, key, gain, done)
            if not weighted.any():
                return face

    def _next_block(self, face: Face, key: Ints, gain: Ints, done: int) -> tuple[Ints, int]:
        """Gains on the face's entries by which each of the next keys outweighs all later ones.

        Also returns the first key that is left out.
        """
        entry = face.entry
        key, gain = key[entry], gain[entry]
        weighted = np.zeros(len(entry), np.int64)
        at = (face.undecided & (key >= done) & (gain > 0)).nonzero()[0]
        if not len(at):
            return weighted, done
        keys = distinct(key[at])[:_MOST_KEYS]
        at = at[key[at] <= keys[-1]]
        which, top = keys.searchsorted(key[at]), np.zeros(len(keys), np.int64)
        np.maximum.at(top, which, gain[at])
        most = top * np.minimum(np.bincount(which), self.size[keys % self.classes])
        factor = np.zeros(len(keys), np.int64)
        factors = strict_factors(most.tolist(), SUM_LIMIT // (self.problem.agents + 1))
        factor[: len(factors)] = factors
        weighted[at] = gain[at] * factor[which]
        return weighted, int(keys[len(factors) - 1]) + 1
