"""A hard problem after the reductions that keep an optimal allocation."""

from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints, Rows
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    EfficiencyTarget,
)

TINY = 64  # with no more entries than this, the exact solver alone is quickest
_FIRST_DEPTH = 5  # entries of each row in the first of the shortened problems
_ROUNDS = 30  # each is a pass over all entries; stopping early only leaves the problem larger


class Presolved(NamedTuple):
    """Where the search and the exact model look."""

    problem: Problem
    target: EfficiencyTarget
    rows: Rows
    """The entries that can matter."""
    usable: Flags
    """Per entry: whether its agent may be placed by it. The others can only cause envy."""
    anchored: Flags
    """Per agent: whether it must have a house on its row."""
    must_place: Flags
    may_fill: Flags
    """Per agent: whether it must have some house, and whether that may be off its row."""
    least: Ints
    most: Ints
    """Per house: the seats that may be taken."""
    harmless: Flags
    """Per house: whether all its seats can be open without anybody envying them."""
    pooled_below: int = 0
    """Upper limits on fewer agents than this do not count fillers: see `pooling`."""

    @property
    def is_tiny(self) -> bool:
        return len(self.rows.house) <= TINY


def usable_seats(problem: Problem, target: EfficiencyTarget, seats: Ints) -> Ints:
    """Per house: how many of its `seats` the target can have a use for."""
    if target.any_seat_counts(problem) or target.needs_zero_value_arcs(problem):
        return seats
    house = problem.rows.house
    if target.least_value > 1:
        house = house[_usable(problem.rows, target)]
    seats = np.minimum(seats, np.bincount(house, minlength=problem.houses))
    return np.where(seats < problem.minimum, 0, seats)


def presolve(problem: Problem, target: EfficiencyTarget, seats: Ints) -> Presolved:
    """Take out unwanted houses, and agents and entries that cannot be involved in envy.

    If a house has a seat for everybody who lists it, whoever prefers it to their own can move in,
    which lowers no value and raises no envy. So it is harmless, and its listers need nothing that
    is no better. That shortens their rows, which may make further houses harmless. Rules, and
    fillers with forbidden houses, can block such a move.
    """
    rows, most = problem.rows, usable_seats(problem, target, seats)
    rows = rows.where(most.take(rows.house) > 0)
    anchored, harmless = np.zeros(problem.agents, bool), np.zeros(problem.houses, bool)
    can_move_up = not (problem.has_rules or target.needs_zero_value_arcs(problem))
    for _ in range(_ROUNDS if can_move_up else 0):
        known, harmless = harmless, np.bincount(rows.house, minlength=problem.houses) <= most
        if (known == harmless).all():
            break
        safe = harmless.take(rows.house).nonzero()[0]
        agent, first = np.unique(rows.owners()[safe], return_index=True)
        anchor, worth = safe[first], np.zeros(problem.agents, np.int64)
        anchored[agent], worth[agent] = True, rows.value[anchor]
        kept = rows.value > worth.repeat(rows.lengths)
        kept[anchor] = True
        rows = rows.where(kept)
    least = np.where(harmless, most, problem.required)
    usable, nobody = _usable(rows, target), np.zeros(problem.agents, bool)
    return Presolved(
        problem, target, rows, usable, anchored, nobody, ~nobody, least, most, harmless
    )


def shortened(presolved: Presolved) -> list[Presolved]:
    """Relaxations for long rows, where enough seats are all it takes: ever deeper cuts of them.

    An agent that gets nothing above the cut is taken to get the best value below it, at no cost
    to anybody. That never overstates envy, and few agents of a good allocation go deep.
    """
    rows, parts, depth = presolved.rows, [], _FIRST_DEPTH
    while presolved.target.any_seat_counts(presolved.problem) and depth < rows.lengths.mean() / 2:
        cut = rows.lengths > depth
        below = np.where(cut, rows.value[np.where(cut, rows.start[:-1] + depth, 0)], 0)
        above = rows.value - below.repeat(rows.lengths)
        parts.append(
            presolved._replace(
                rows=rows._replace(value=above).where(above > 0),
                usable=presolved.usable[above > 0],
                anchored=presolved.anchored & ~cut,
            )
        )
        depth *= 2
    return parts


def _usable(rows: Rows, target: EfficiencyTarget) -> Flags:
    usable: Flags = (rows.value >= target.least_value) | (rows.value == 0)
    return usable
