"""Each criterion of efficiency, maximised on a face.

Rank-maximal (Irving, Kavitha, Mehlhorn, Michail and Paluch, 2006) and leximin allocations count the
agents in one class after another: a rank, or a value. Several classes share one assignment, with
weights that keep their order strict. So they take at most one assignment for each rank or value.
With many values, leximin takes one sweep instead.
"""

from collections.abc import Iterable
from typing import assert_never

import numpy as np

from envyless.model.arrays import Ints, distinct, values_held
from envyless.model.goals import Criterion
from envyless.model.scaling import SUM_LIMIT
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import PLACED, SERVED, WELFARE, Weights, opinions, stays
from envyless.solver.core.tiers import ranks
from envyless.solver.faces.face import Face

_CLASSES = 60  # more never fit into one set of weights, since each at least doubles them
# In a large problem, weights wider than this make one assignment slower than two narrow ones.
_MANY_ENTRIES, _QUICK_SPAN = 20_000, 2**20
_FEW_KEYS = 30  # up to which an assignment for every few keys is quicker than one sweep
_SAMPLE = 5000  # entries, among which the keys are counted


def maximised(problem: Problem, face: Face, criteria: Iterable[Criterion]) -> Face:
    for criterion in criteria:
        match criterion:
            case Criterion.WELFARE:
                face = face.best_for(WELFARE)
            case Criterion.PLACED:
                face = face.best_for(PLACED)
            case Criterion.SERVED:
                face = face.best_for(SERVED)
            case Criterion.STAYS:
                face = face if problem.held is None else face.best_for(stays(problem))
            case Criterion.OPINIONS:
                face = face.best_for(opinions(problem))
            case Criterion.LOWEST:
                face = _highest_minimum(face)
            case Criterion.RANKS:
                face = _rank_maximal(problem, face)
            case Criterion.LEVELS:
                face = _leximin(problem, face.best_for(SERVED))
            case _:
                assert_never(criterion)
    return face


def _rank_maximal(problem: Problem, face: Face) -> Face:
    rank_of = ranks(problem)
    face, done = face.maximise((rank_of[face.entry] == 0).astype(np.int64)), 1
    while True:
        rank = rank_of[face.entry]
        classes, weight = _next_classes(problem, rank[face.undecided & (rank >= done)])
        if not len(classes):
            return face
        at = np.minimum(classes.searchsorted(rank), len(classes) - 1)
        face, done = face.maximise(weight[at] * (classes[at] == rank)), int(classes[-1]) + 1


def _leximin(problem: Problem, face: Face) -> Face:
    """Invariant: all allocations of the face have as many agents at each value below `done`."""
    if (swept := by_sweep(face, np.where(face.rows.value > 0, face.rows.value, -1))) is not None:
        return swept
    done = 1
    while True:
        value = face.rows.value
        classes, weight = _next_classes(problem, value[face.undecided & (value >= done)])
        if not len(classes):
            return face
        loss = np.append(weight, 0)[classes.searchsorted(value)]
        face, done = face.maximise((weight[0] - loss + 1) * (value >= done)), int(classes[-1]) + 1


def by_sweep(face: Face, key: Ints) -> Face | None:
    """`Face.fewest_in_order`, or None if the keys are so few that assignments are quicker."""
    sample = key[face.undecided][:_SAMPLE]  # of agents in the lottery's order
    return face.fewest_in_order(key) if len(distinct(sample)) > _FEW_KEYS else None


def _next_classes(problem: Problem, of_entries: Ints) -> tuple[Ints, Ints]:
    """The lowest classes among these, and weights by which each outweighs all later ones."""
    if of_entries.max(initial=0) < len(of_entries):  # counting is quicker than sorting
        counts = np.bincount(of_entries)
        classes, sizes = counts.nonzero()[0], counts[counts > 0]
    else:
        classes, sizes = np.unique(of_entries, return_counts=True)
    limit, spans = SUM_LIMIT // (problem.agents + 1), [1]
    if len(of_entries) > _MANY_ENTRIES:
        limit = min(limit, _QUICK_SPAN)
    for size in sizes[1:_CLASSES].tolist():
        if (span := spans[-1] * (min(size, problem.agents) + 1)) >= limit:
            break
        spans.append(span)
    return classes[: len(spans)], spans[-1] // np.array(spans)


def _highest_minimum(face: Face) -> Face:
    """Rule out, by bisection, the positive values that nobody has to take."""

    def reaching(of: Face, level: int) -> int:
        return int(np.count_nonzero(values_held(of.rows, of.house_of) >= level))

    levels, served = distinct(face.rows.value[face.rows.value > 0]), reaching(face, 1)
    while len(levels) > 1:
        level = int(levels[len(levels) // 2])
        higher = face.best_for(Weights(level))
        if reaching(higher, level) == served:
            face, levels = higher, levels[levels >= level]
        else:
            levels = levels[levels < level]
    return face
