"""Large neighbourhood search (Shaw, 1998), for the rules and targets that a flow cannot carry.

Each step frees a few houses between which agents would move, and solves the exact model for them.
The number of houses adapts, so that about half of the steps finish. Most steps allow only the
promising entries, and so can free many more houses.
"""

import random
from collections.abc import Callable, Sequence

import numpy as np

from envyless.model.arrays import NOWHERE, Flags, Indices, Ints
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.exact import exact_solver
from envyless.solver.mip.formulation import Formulation
from envyless.solver.mip.placement import Placement
from envyless.solver.search.incumbent import Incumbent

_FIRST_SEATS = 150  # the seats freed at first, which CP-SAT usually settles at once
_FIRST_CREDIT = 5  # how many more of a relaxation's steps may fail than succeed
_NARROW_STEPS = 0.75  # the share of the steps that allow only the promising entries
_STEP_SECONDS = 0.5
_GROWTH = 1.25  # of the neighbourhood after a step that finished; it shrinks as fast


class NeighbourhoodSearch:
    def __init__(
        self, incumbent: Incumbent, models: Sequence[Callable[[int], Formulation]], seed: int
    ) -> None:
        """Each of `models` gives a model of the allocations up to a cost. The last is exact.

        The others are quicker relaxations. Each is given up once its solutions mostly break a rule.
        """
        self.incumbent, self._models, self._credit = incumbent, list(models), _FIRST_CREDIT
        self._random = random.Random(seed)
        self._seats = dict.fromkeys((False, True), float(_FIRST_SEATS))
        """The seats that a step frees, by whether it allows only the promising entries."""

    def run(self, deadline: Deadline) -> None:
        """Improve the incumbent, if there is one, until it is proved or the time is up."""
        incumbent = self.incumbent
        while deadline.remaining and not incumbent.finished and incumbent.house_of is not None:
            self._step(incumbent.fork(), deadline)

    def _step(self, start: Incumbent, deadline: Deadline) -> None:
        assert start.house_of is not None
        model = self._models[0](start.cost - start.step)
        place, linear = model.place, model.linear.copy()
        is_narrow = self._random.random() < _NARROW_STEPS
        entries = place.promising if is_narrow else linear.high[place.take] > 0
        free = self._houses(place, entries, start.house_of, self._seats[is_narrow])
        place.keep_outside(linear, start.house_of, free, entries)
        found: list[Ints] = []
        ceiling = start.ceiling if model.cost.any() else None
        solver = exact_solver(deadline.at_most(_STEP_SECONDS), cuts=is_narrow)
        finished = solver.minimise(linear, model.cost, ceiling, found.append)
        self._seats[is_narrow] *= _GROWTH if finished and not free.all() else 1 / _GROWTH
        if not found:
            return
        self.incumbent.offer(model.place.allocation(found[-1]))
        self._credit += 1 if self.incumbent.cost < start.cost else -1
        if not self._credit and len(self._models) > 1:
            self._models, self._credit = self._models[1:], _FIRST_CREDIT

    def _houses(self, place: Placement, entries: Flags, house_of: Indices, size: float) -> Flags:
        """Houses that lead to one another: each is on the row of somebody in an earlier one."""
        rows, seats = place.rows.where(entries), place.presolved.most
        free, taken = np.zeros(len(seats), bool), 0
        waiting = (house_of == NOWHERE).nonzero()[0].tolist()
        agents = self._random.sample(waiting, min(len(waiting), 1))
        for house in self._random.sample(range(len(seats)), len(seats)):
            if agents:
                agent = place.like[agents.pop(self._random.randrange(len(agents)))]
                wanted = [h for h in rows.house[rows.span(agent)].tolist() if not free[h]]
                if wanted:  # the square favours the agent's better houses
                    house = wanted[int(len(wanted) * self._random.random() ** 2)]
            if not free[house]:
                free[house], taken = True, taken + int(seats[house])
                agents += (house_of == house).nonzero()[0].tolist()
            if taken >= size and np.count_nonzero(free) > 2:
                break
        return free
