"""Which rules a flow network carries, and where.

Before a house come the nodes of the quotas on some of its agents, and after it those of the quotas
on several houses. An arc passes at most one of each, so of two that overlap the later is left out.
A quota with a limit for each house is left out only in the houses where it overlaps.
"""

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.rules.base import Limits
from envyless.solver.core.problem import Problem

NONE, BARRED = -1, -2
"""In place of a quota's number: none applies, or one allows nobody."""


class Carried:
    """The quotas are numbered in the order of `house`, `least` and `most`."""

    def __init__(self, problem: Problem) -> None:
        self._category = problem.category
        self.after_house = np.full(problem.houses, NONE)
        self.guaranteed = np.full(problem.agents, -1)
        """Per agent: the least value at which it must be placed, or -1 if it need not be."""
        self.confined_to = np.full(problem.agents, NOWHERE)
        """Per agent: the only house of value 0 that it may have, or NOWHERE for no such limit."""
        self._blocks = [np.empty((3, 0), np.int64)]
        self._quotas = 0
        self.before_houses: list[Limits] = []
        """The quotas on some of the agents that are carried, in one house at least."""
        # The table of the quotas before the houses has a column only for houses that have one.
        some = [q.limits.houses for q in problem.quotas if q.limits.agents is not None]
        used = np.unique(np.concatenate([np.empty(0, np.int32), *some]))
        self._column = np.full(problem.houses, len(used))
        self._column[used] = np.arange(len(used))
        shape = int(self._category.max(initial=0)) + 1, len(used) + 1
        self._before, self._barred = np.full(shape, NONE, np.int32), np.zeros(shape, bool)
        self.left_out = tuple(rule for rule in problem.rules if not rule.carry(self))
        self.house, self.least, self.most = np.concatenate(self._blocks, axis=1)
        """`house` is the one that a quota comes before, or NONE if it comes after its houses."""

    def before_house(self, agent: Ints, house: Indices | Ints) -> Ints:
        """The quota that each agent passes on its way into its one of these houses."""
        cell = self._category[agent], self._column[house]
        return np.where(self._barred[cell], BARRED, self._before[cell].astype(np.int64))

    def limit(self, limits: Limits) -> bool:
        agents, houses, least, most = limits
        if agents is None:
            if (self.after_house[houses] != NONE).any():
                return False
            self.after_house[houses] = self._add(np.array([NONE]), least, most)
            return True
        if not limits.per_house:
            return False
        categories, some = np.unique(self._category[agents])[:, None], most > 0
        self._barred[categories, self._column[houses[~some]]] = True
        overlaps = some & (self._before[categories, self._column[houses]] != NONE).any(axis=0)
        new = some & ~overlaps
        numbers = self._add(houses[new], least[new], most[new])
        self._before[categories, self._column[houses[new]]] = numbers
        if not overlaps.all():
            self.before_houses.append(limits)
        return not overlaps.any()

    def guarantee(self, agents: Indices, values: Ints) -> bool:
        self.guaranteed[agents] = values
        return True

    def confine(self, agents: Indices, houses: Indices) -> bool:
        self.confined_to[agents] = houses
        return True

    def _add(self, house: Indices | Ints, least: Ints, most: Ints) -> Ints:
        self._blocks.append(np.array([house, least, most], np.int64))
        self._quotas += len(house)
        return np.arange(self._quotas - len(house), self._quotas)
