"""Agents who listed nothing: the last to get a leftover seat, and spread over the houses.

Only agents of value 0 are moved, and only to a seat that another gives up or that nobody envies. So
no value falls, no envy rises, and as many agents are placed as before. Nobody gives way to a later
class, or leaves a house that has an opinion of them.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice

import numpy as np

from envyless.model.arrays import NOWHERE, Flags, Indices, values_held
from envyless.model.rules.holds import NoWorse
from envyless.solver.core.problem import Problem
from envyless.solver.core.room import Move, Room, Unit, units
from envyless.solver.polynomial.fillers import as_many_as_fit, placed, unenvied_seats

_MOST_TRIES = 200  # partners for an exchange; if any will do, one of the first few usually does


def with_listless_last(problem: Problem, house_of: Indices) -> Indices:
    """The allocation after the agents without a list have given way, and have been spread."""
    seated = problem.listless & (house_of != NOWHERE)
    if not seated.any():
        return house_of
    movable = values_held(problem.rows, house_of) == 0
    if problem.opinions is not None:
        movable &= values_held(problem.opinions, house_of) == 0
    if problem.held is not None:
        house_of = _resolve_shared_holds(problem, house_of, movable)
        seated = problem.listless & (house_of != NOWHERE)
        movable &= (problem.held == NOWHERE) | (problem.held != house_of)
    for rule in problem.rules:
        if isinstance(rule, NoWorse):  # they must keep some place, even if they have been moved
            movable[rule.holders] = False
    waiting = ~problem.listless & (house_of == NOWHERE)
    if not waiting.any() and problem.occupancy(house_of[seated]).max() == 1:
        return house_of
    if waiting.any() and not problem.has_rules:
        house_of = _listers_first(problem, house_of, movable)
    exchanges = _Exchanges(problem, house_of, movable)
    exchanges.give_way()
    exchanges.spread()
    return exchanges.house_of


def _resolve_shared_holds(problem: Problem, house_of: Indices, movable: Flags) -> Indices:
    """Return `house_of` after holders without a list have given way to unplaced holders with one.

    Both hold the same house, which has too few seats, so the number of moves does not change.
    """
    held = problem.held
    assert held is not None
    is_evicted = (held != NOWHERE) & (house_of == NOWHERE) & ~problem.listless
    if not is_evicted.any():
        return house_of
    is_staying = movable & problem.listless & (held != NOWHERE) & (held == house_of)
    stayers_by_house = defaultdict(list)
    for unit in units(problem, is_staying.nonzero()[0].tolist()):
        if is_staying[unit].all():
            stayers_by_house[int(held[unit[0]])].append(unit)
    class_of = np.zeros(len(held), np.int64) if problem.class_of is None else problem.class_of
    room = Room(problem, problem.quotas, house_of, problem.occupancy(house_of))
    house_of = house_of.copy()
    for unit in units(problem, is_evicted.nonzero()[0].tolist()):
        house = int(held[unit[0]])
        for other in stayers_by_house[house][:_MOST_TRIES] if (held[unit] == house).all() else ():
            is_match = len(other) == len(unit) and class_of[other].min() >= class_of[unit].max()
            moves = [Move(other, house, NOWHERE), Move(unit, NOWHERE, house)]
            if is_match and room.rearrange(moves):
                house_of[other], house_of[unit] = NOWHERE, house
                stayers_by_house[house].remove(other)
                break
    return house_of


def _listers_first(problem: Problem, house_of: Indices, movable: Flags) -> Indices:
    """Without rules: the same seats dealt again, first to as many agents with a list as fit."""
    seats = problem.occupancy(house_of)
    dealt = np.where(movable, np.int32(NOWHERE), house_of)
    for turn in (movable & ~problem.listless, movable & problem.listless):
        room = seats - problem.occupancy(dealt)
        dealt[turn] = as_many_as_fit(problem.among(turn), dealt[turn], room)
    if problem.class_of is not None:
        before, after = (problem.class_of[found != NOWHERE] for found in (house_of, dealt))
        return dealt if np.array_equal(before, after) else house_of
    return dealt if placed(dealt) == placed(house_of) else house_of


class _Exchanges:
    """Changes of one or two units at a time, each of which keeps every rule."""

    def __init__(self, problem: Problem, house_of: Indices, movable: Flags) -> None:
        self.problem, self.house_of = problem, house_of.copy()
        self.room = Room(problem, problem.quotas, house_of, problem.occupancy(house_of))
        self.listless: dict[int, list[Unit]] = defaultdict(list)
        self.listers: dict[int, list[Unit]] = defaultdict(list)
        """The units that may be moved, by their house or NOWHERE."""
        for unit in units(problem, movable.nonzero()[0].tolist()):
            if movable[unit].all():
                by_house = self.listless if problem.listless[unit].all() else self.listers
                by_house[int(house_of[unit[0]])].append(unit)
        self.listless.pop(NOWHERE, None)

    def give_way(self) -> None:
        """Each unplaced unit with a list takes the seats of as many agents without one."""
        hopeless = set()
        for unit in self.listers.pop(NOWHERE, []):
            kind = self.problem.kind_of(unit), *self._classes(unit)
            if kind not in hopeless and not any(map(self._displace, self._ways_in(unit))):
                hopeless.add(kind)

    def _classes(self, unit: Unit) -> list[int]:
        class_of = self.problem.class_of
        return [0] if class_of is None else class_of[unit].tolist()

    def _ways_in(self, unit: Unit) -> Iterator[list[Move]]:
        """Moves that seat `unit`, directly or in the place of another who moves on.

        The last of them enters a house in which agents without a list have to make room.
        """
        for house in self.listless:
            yield [Move(unit, NOWHERE, house)]
        detours = (
            [Move(unit, NOWHERE, between), Move(other, between, house)]
            for house in self.listless
            for between, others in self.listers.items()
            for other in others
            if between != house and len(other) == len(unit)
        )
        yield from islice(detours, _MOST_TRIES)

    def _displace(self, moves: list[Move]) -> bool:
        """Make these moves, if enough agents without a list can leave the house of the last."""
        house, occupants = moves[-1].target, self.listless[moves[-1].target]
        yielding = occupants
        if self.problem.class_of is not None:
            last = max(self._classes(moves[0].unit))
            yielding = [other for other in occupants if min(self._classes(other)) >= last]
        for first in range(min(len(yielding), _MOST_TRIES)):
            leaving, missing = [], len(moves[-1].unit)
            for other in yielding[first : first + _MOST_TRIES]:
                if missing and len(other) <= missing:
                    leaving.append(other)
                    missing -= len(other)
            departures = [Move(other, house, NOWHERE) for other in leaving]
            if not missing and self._apply(departures + moves):
                self.listless[house] = [other for other in occupants if other not in leaving]
                if not self.listless[house]:
                    del self.listless[house]
                self._record_listers(moves)
                return True
        return False

    def _record_listers(self, moves: list[Move]) -> None:
        for unit, source, target in moves:
            if source != NOWHERE:
                self.listers[source].remove(unit)
            self.listers[target].append(unit)

    def spread(self) -> None:
        """Each unit without a list goes to the house with the fewest such agents that can take it.

        The houses wait in a heap, by that number. An entry whose number has changed is dropped.
        """
        seated = [(unit, house) for house, found in self.listless.items() for unit in found]
        crowd = Counter(house for unit, house in seated for _ in unit)
        unenvied = unenvied_seats(self.problem, self.house_of, self.problem.capacity) > 0
        heap = [(crowd[house], house) for house in {*unenvied.nonzero()[0].tolist(), *self.listers}]
        heapq.heapify(heap)
        for unit, source in seated:
            refused = []
            while heap and heap[0][0] + len(unit) < crowd[source]:
                number, house = heapq.heappop(heap)
                has_free_seat = unenvied[house] and self.room.seats[house] > 0
                if number != crowd[house] or not (has_free_seat or self.listers[house]):
                    continue
                move = Move(unit, source, house)
                if (has_free_seat and self._apply([move])) or self._swap(move):
                    crowd[source] -= len(unit)
                    crowd[house] += len(unit)
                    refused += [(crowd[source], source), (crowd[house], house)]
                    break
                refused.append((number, house))
            for entry in refused:
                heapq.heappush(heap, entry)

    def _swap(self, move: Move) -> bool:
        """Make a move in exchange for a unit of the same size that has a list."""
        for other in self.listers[move.target][:_MOST_TRIES]:
            back = Move(other, move.target, move.source)
            if len(other) == len(move.unit) and self._apply([move, back]):
                self._record_listers([back])
                return True
        return False

    def _apply(self, moves: list[Move]) -> bool:
        if not self.room.rearrange(moves):
            return False
        for move in moves:
            self.house_of[move.unit] = move.target
        return True
