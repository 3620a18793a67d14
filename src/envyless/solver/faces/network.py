"""A problem as a flow network: each agent sends one unit, through a house or not, to the ground."""

import numpy as np

from envyless.kernels.flow import GROUND, Flow, new_flow
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows
from envyless.solver.core.hubs import NO_HUBS, hubs_of
from envyless.solver.core.problem import Problem, categories
from envyless.solver.core.target import (
    EfficiencyTarget,
    Weights,
)
from envyless.solver.faces.carried import BARRED, NONE, Carried


class Network:
    """The arcs, in blocks. Agent i is node i + 1. Rules that it cannot carry are left out.

    `entries` lead from agents to the houses on their rows, `doors` to hubs and `links` on from
    there; `outside` leads to the ground. Quotas are nodes before or after the houses. A house or
    a quota passes its minimum on by its arc in `floors`, and the rest by one in `seats` or `caps`.
    """

    def __init__(self, problem: Problem, rows: Rows, target: EfficiencyTarget) -> None:
        self.problem, self.rows = problem, rows
        self.carried = carried = Carried(problem)
        self.hubs = hubs = NO_HUBS
        if target.needs_zero_value_arcs(problem):
            self.hubs = hubs = hubs_of(problem, categories(problem.agents, carried.before_houses))
        n, m, owner = problem.agents, problem.houses, rows.owners()
        point, quota = 1 + n, 1 + n + m + hubs.size
        self.supply = np.zeros(quota + len(carried.most), np.int64)
        self.supply[1:point] = 1
        self._blocks: list[tuple[Ints, ...]] = []

        def into(tail: Ints, head: Ints, through: Ints, limit: Ints | Flags | int) -> slice:
            head = np.where(through < 0, point + head, quota + through)
            return self._add(tail, head, limit * (through != BARRED))

        good_enough = rows.value >= carried.guaranteed[owner]
        is_confined = carried.confined_to != NOWHERE
        good_enough &= (
            ~is_confined[owner] | (rows.value > 0) | (rows.house == carried.confined_to[owner])
        )
        through = carried.before_house(owner, rows.house)
        self.entries = into(1 + owner, rows.house.astype(np.int64), through, good_enough)
        may_fill = (carried.guaranteed <= 0) & ~is_confined
        self.doors = self._add(1 + hubs.agent, point + hubs.door, may_fill[hubs.agent])
        self.outside = self._add(1 + np.arange(n), GROUND, carried.guaranteed < 0)
        through, counted = np.full(len(hubs.tail), NONE), hubs.member >= 0
        through[counted] = carried.before_house(hubs.member[counted], hubs.head[counted])
        self.links = into(point + hubs.tail, hubs.head, through, n)

        after_house = np.where(carried.after_house == NONE, GROUND, quota + carried.after_house)
        after_quota = np.where(carried.house == NONE, GROUND, point + carried.house)
        self.with_minimum, with_least = problem.minimum.nonzero()[0], carried.least.nonzero()[0]
        self.minimums = self._add(point + self.with_minimum, after_house[self.with_minimum], 0)
        leasts = self._add(quota + with_least, after_quota[with_least], carried.least[with_least])
        self.floors = slice(self.minimums.start, leasts.stop)
        self.seats = self._add(point + np.arange(m), after_house, 0)
        caps = carried.most - carried.least
        self.caps = self._add(quota + np.arange(len(caps)), after_quota, caps)
        self.tail, self.head, self.limit = map(np.concatenate, zip(*self._blocks, strict=True))

    def gains(self, weights: Weights) -> Ints:
        """What a unit of flow gains on each arc."""
        gain = self.on_entries(weights.of(self.rows))
        gain[self.doors] = weights.of_fillers(self.hubs.agent)
        return gain

    def _add(self, tail: Ints, head: Ints | int, limit: Ints | Flags | int) -> slice:
        first = sum(len(block[0]) for block in self._blocks)
        self._blocks.append(tuple(np.broadcast_arrays(tail, head, limit)))
        return slice(first, first + len(tail))

    def on_entries(self, amounts: Ints) -> Ints:
        """An amount for every arc: these for the entries, 0 for the rest."""
        every = np.zeros(len(self.tail), np.int64)
        every[self.entries] = amounts
        return every

    def limits(self, seats: Ints, quota: Ints) -> Ints:
        """Each arc's capacity when houses have these seats, `quota` of them for the minimum."""
        limit: Ints = self.limit.copy()
        limit[self.seats], limit[self.minimums] = seats - quota, quota[self.with_minimum]
        return limit

    def losses(self, gain: Ints) -> Ints:
        """Costs, none negative, that are least where the agents' arcs gain most."""
        chosen = slice(self.outside.stop)
        best = np.zeros(len(self.supply), np.int64)
        np.maximum.at(best, self.tail[chosen], gain[chosen])
        losses: Ints = best[self.tail] - gain
        return losses

    def new_flow(self, least: Ints | None = None) -> tuple[Flow, Indices]:
        """An empty flow, or one on top of `least` on each arc."""
        supply = self.supply.copy()
        if least is not None:
            np.add.at(supply, self.head, least)
            np.subtract.at(supply, self.tail, least)
        return new_flow(supply, self.tail, self.head)

    def allocation(self, carried: Ints) -> Indices:
        """Who is where, given each arc's flow."""
        house_of = np.full(self.problem.agents, NOWHERE, np.int32)
        listed = carried[self.entries].nonzero()[0]
        house_of[self.tail[listed] - 1] = self.rows.house[listed]
        entered = carried[self.doors].nonzero()[0]
        ends = self.hubs.lead(self.hubs.door[entered], carried[self.links], self.problem.houses)
        house_of[self.hubs.agent[entered]] = ends
        return house_of
