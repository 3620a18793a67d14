"""Faces of the assignment problem: houses with nothing but capacities, and no fillers."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.kernels.assignment import Guess, assign
from envyless.kernels.bidding import Duals
from envyless.kernels.filling import fills_quickly
from envyless.kernels.leeway import Leeway, leeway
from envyless.kernels.levelling import levelling
from envyless.kernels.matching import greedy_matching
from envyless.kernels.rows import is_tight, selected
from envyless.kernels.sweep import Circulation, least_in_order
from envyless.kernels.weights import survey, weighted
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows, occupancy_of, ranges, starts
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import SERVED, WELFARE, Weights

_WORTH_A_GUESS = 2000  # entries, from which guessing prices pays
_NEARLY_ALL = 0.8


class _Optimum(NamedTuple):
    """An assignment on `rows`, which are these entries of the problem's, and its duals."""

    rows: Rows
    entry: Ints | None
    """None for all entries."""
    gain: Ints
    utility: Ints
    price: Ints
    """An entry is tight if its gain is the utility plus the price, or if its agent is `settled`."""
    settled: Flags
    must_place: Flags
    must_fill: Flags


def _only(
    rows: Rows, entry: Ints | None, is_allowed: Flags, must_place: Flags, must_fill: Flags
) -> _Optimum:
    """Gains and duals by which exactly the allowed entries are tight."""
    duals = np.ones(len(must_place), np.int64), np.zeros(len(must_fill), np.int64)
    gain, settled = is_allowed.astype(np.int64), np.zeros_like(must_place)
    return _Optimum(rows, entry, gain, *duals, settled, must_place, must_fill)


@dataclass
class AssignmentFace:
    """The heaviest assignments for some gains. What they leave open is worked out on demand."""

    house_of: Indices
    seats: Ints
    optimum: _Optimum
    prune: bool = True
    """Whether to remove the tight entries that no optimum uses. That is slow if few would go."""

    @cached_property
    def _open(self) -> tuple[Rows, Ints, Leeway]:
        rows, entry, gain, utility, price, settled, must_place, must_fill = self.optimum
        tight = is_tight(rows._replace(value=gain), utility, price, settled)
        rows, entry = selected(rows, entry, tight)
        if not self.prune:
            return rows, entry, Leeway(tight, rows.lengths > 0, must_place, must_fill)
        found = leeway(rows, self.house_of, self.seats - self._occupancy, must_place, must_fill)
        return *selected(rows, entry, found.usable), found

    @cached_property
    def _occupancy(self) -> Ints:
        return occupancy_of(self.house_of, len(self.seats))

    @property
    def rows(self) -> Rows:
        return self._open[0]

    @property
    def entry(self) -> Ints:
        return self._open[1]

    @property
    def undecided(self) -> Flags:
        return self._open[2].moves.repeat(self.rows.lengths)

    def undecided_part(self) -> Part:
        """The face of only the agents who have a choice, and of the houses that they can have."""
        rows, _, (_, moves, must_place, must_fill) = self._open
        agents = moves.nonzero()[0]
        lengths = rows.start[agents + 1] - rows.start[agents]
        entry = ranges(rows.start[agents], lengths)
        is_used = np.zeros(len(self.seats), bool)
        is_used[rows.house[entry]] = True
        houses, rename = is_used.nonzero()[0], np.full(len(self.seats) + 1, NOWHERE, np.int32)
        rename[houses] = np.arange(len(houses))
        rows = Rows(starts(lengths), rename[rows.house[entry]], rows.value[entry])
        house_of = rename[self.house_of[agents]]
        seats = (self.seats - self._occupancy)[houses] + occupancy_of(house_of, len(houses))
        optimum = _only(
            rows, None, np.ones(len(entry), bool), must_place[agents], must_fill[houses]
        )
        return Part(AssignmentFace(house_of, seats, optimum, prune=False), agents, houses, entry)

    def best_for(self, weights: Weights) -> AssignmentFace:
        return self.maximise(weights.of(self.rows))

    def fewest_in_order(self, key: Ints) -> AssignmentFace:
        """As a circulation from a last node to the agents, on to the houses, and back."""
        rows, entry, (_, _, must_place, must_fill) = self._open
        n, m, owner = len(must_place), len(must_fill), rows.owners()
        is_taken = rows.house == self.house_of[owner]
        parts = (
            (owner, n + rows.house, is_taken & ~self.undecided, 1, is_taken),
            (n + m, np.arange(n), must_place, 1, self.house_of != NOWHERE),
            (n + np.arange(m), n + m, must_fill * self.seats, self.seats, self._occupancy),
        )
        columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        flow = least_in_order(Circulation(*(np.concatenate(one) for one in columns)), key)
        ends = len(owner), len(owner) + n  # a fixed edge is empty or full, so flags say it all
        is_due, must_place, must_fill = np.split(flow.least > 0, ends)
        may_take, may_place, may_enter = np.split(flow.most > 0, ends)
        is_taken = flow.carried[: len(owner)] > 0
        has_due = rows.reduce(np.add, is_due) > 0
        is_allowed = may_take & (is_due | (may_place & ~has_due)[owner]) & may_enter[rows.house]
        house_of = np.full(n, NOWHERE, np.int32)
        house_of[owner[is_taken]] = rows.house[is_taken]
        optimum = _only(rows, entry, is_allowed, must_place | has_due, must_fill)
        return AssignmentFace(house_of, self.seats, optimum)

    def maximise(self, gain: Ints) -> AssignmentFace:
        """Whoever must be placed earns a bonus that outweighs all gains, and so is.

        The houses that must be full are filled backwards if they are small, and else by a bonus.
        """
        rows, entry, (_, moves, must_place, must_fill) = self._open
        gains, movers = rows._replace(value=gain), moves.nonzero()[0]
        best, own = survey(gains, movers, self.house_of)
        if not (top := int(best.max(initial=0))):
            return self
        house_of = np.where(moves, np.int32(NOWHERE), self.house_of)
        left, bonus = self.seats - occupancy_of(house_of, len(self.seats)), int(best.sum()) + 1
        backwards = fills_quickly(left) or fills_quickly(left[rows.house[self.undecided]])
        placing, filling = bonus * must_place, (0 if backwards else bonus) * must_fill
        guess = Guess()
        if not backwards and len(movers) > left.sum():
            # With agents to spare, houses nearly always fill unaided.
            guess = Guess(filling.copy(), error=1 + top // 64)
        if _WORTH_A_GUESS < len(gain) < len(movers) * len(left) // 2:  # `assign` guesses if dense
            content = (own == top) | (self.house_of[movers] == NOWHERE)
            if backwards and _mostly(content):
                guess = Guess(top * must_fill, self.house_of[movers])
            elif top > 1 and must_fill.any() and (not backwards or _mostly(must_place[movers])):
                filling += must_fill * levelling(gains, movers, must_place, must_fill)
        weights, utility = weighted(gains, movers, placing, filling), np.zeros_like(placing)
        house_of[movers], (utility[movers], price) = assign(
            weights, left, must_fill if backwards else None, guess
        )
        duals = utility - placing, price - filling
        duties = must_place | (utility > 0), must_fill | (price > 0)
        return AssignmentFace(
            house_of, self.seats, _Optimum(rows, entry, gain, *duals, ~moves, *duties)
        )


def _mostly(flags: Flags) -> bool:
    return bool(flags.mean() > _NEARLY_ALL)


class Part(NamedTuple):
    """A face that is numbered afresh, and which agents, houses and entries of another it has."""

    face: AssignmentFace
    agents: Ints
    houses: Ints
    entry: Ints

    def put_back(self, whole: Indices, house_of: Indices) -> Indices:
        """The allocation `whole`, with the part's own `house_of` for the part's agents."""
        whole = whole.copy()
        whole[self.agents] = np.append(self.houses, NOWHERE)[house_of]
        return whole


class AllAssignments:
    """The face before the first objective: all within `seats`, at `least_value` or more."""

    def __init__(self, problem: Problem, seats: Ints, least_value: int = 1) -> None:
        self.house_of, self.seats = np.full(problem.agents, NOWHERE, np.int32), seats
        self.rows, self._kept = problem.rows, None
        self._has_zeros = problem.opinions is not None
        if least_value > 1 or seats is not problem.capacity:
            is_enough = (self.rows.value >= least_value) | (self.rows.value == 0)
            kept = is_enough & (seats > 0).take(self.rows.house)
            self.rows, self._kept = selected(self.rows, None, kept)

    @property
    def entry(self) -> Ints:
        return np.arange(len(self.rows.house)) if self._kept is None else self._kept

    @property
    def undecided(self) -> Flags:
        return np.ones(len(self.rows.house), bool)

    def maximise(self, gain: Ints) -> AssignmentFace:
        gains, agents = self.rows._replace(value=gain), len(self.house_of)
        no_bonus = np.zeros(agents, np.int64), np.zeros_like(self.seats)
        useful = weighted(selected(gains, None, gain > 0)[0], np.arange(agents), *no_bonus)
        return self._heaviest(gain, useful)

    def fewest_in_order(self, key: Ints) -> AssignmentFace:
        raise AssertionError("A sweep starts from the allocation of an earlier objective.")

    def best_for(self, weights: Weights) -> AssignmentFace:
        gain = weights.of(self.rows)
        if weights not in (WELFARE, SERVED) or self._has_zeros:
            return self.maximise(gain)
        gains = self.rows._replace(value=gain)  # positive, and sorted as the values are
        if weights is WELFARE:
            return self._heaviest(gain, gains)
        face = self._heaviest(gain, gains, greedy_matching(gains, self.seats))
        face.prune = False
        return face

    def _heaviest(self, gain: Ints, useful: Rows, start: Indices | None = None) -> AssignmentFace:
        house_of, duals = assign(useful, self.seats, guess=Guess(house_of=start))
        return face_of(self.rows, self._kept, gain, self.seats, house_of, duals)


def face_of(
    rows: Rows, entry: Ints | None, gain: Ints, seats: Ints, house_of: Indices, duals: Duals
) -> AssignmentFace:
    """The heaviest of all assignments on `rows`, given one of them and its duals."""
    duties = np.zeros(len(house_of), bool), duals.utility > 0, duals.price > 0
    return AssignmentFace(house_of, seats, _Optimum(rows, entry, gain, *duals, *duties))


def max_welfare_face(problem: Problem) -> AssignmentFace:
    return AllAssignments(problem, problem.capacity).best_for(WELFARE)
