"""Bounds and proofs from the exact model, where it fits in the memory and the time."""

import copy
import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from envyless.model.arrays import Ints
from envyless.model.goals import Measure
from envyless.solver.core.answer import MostGain, Objective
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.target import Stage, Weights
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.exact import exact_solver
from envyless.solver.mip.formulation import Formulation, model_size
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.mip.placement import Placement
from envyless.solver.search.incumbent import Incumbent

# The largest models, in terms: at all, and for each second that is left.
_RELAXED = 10**7, 5 * 10**5
_EXACT = 4 * 10**5, 10**5
_MOST_STEPS = 20_000  # the relaxation gains next to nothing after this many
_TOLERANCE = 1e-6  # of the simplex method
_ROUNDING_SECONDS = 1.0
_WORK_PER_TERM = 0.4  # a term in one step of the relaxation, in arcs looked at by the search


class Prover:
    def __init__(
        self,
        presolved: Presolved,
        objective: Objective,
        deadline: Deadline,
        later: Sequence[Weights] = (),
    ) -> None:
        self._later = later
        self.presolved, self.objective, self.deadline = presolved, objective, deadline
        self._size = model_size(presolved, objective)
        has_sums = presolved.problem.has_rules or presolved.target.weights.by_value
        self._cuts = bool(presolved.problem.teams)
        self._exact = exact_solver(deadline, has_sums, cuts=self._cuts)
        self._built: Formulation | None = None
        self._building = threading.Lock()
        self.relaxation: LpBound | None = None
        self._second: Prover | None = None
        self._ceiling = -math.inf
        """The cost that the exact solver is looking for."""

    def watch(self, incumbent: Incumbent | None) -> None:
        """From another thread: stop the exact solver if its question has been answered."""
        answered = incumbent is not None and (incumbent.finished or incumbent.cost <= self._ceiling)
        if answered or not self.deadline.remaining:
            self._exact.interrupt()
        if self._second:
            self._second.watch(incumbent)

    def relax(self, incumbent: Incumbent | None, work: float = math.inf) -> Ints | None:
        """Iterate the relaxation, up to this much work in all, raising the incumbent's bound.

        Returns its estimate of each house's seats, or None if there is no relaxation.
        """
        if self.objective is Measure.MAX or not self._fits(*_RELAXED):
            return None
        model = self.model
        if self.relaxation is None:
            self.relaxation = self._first_relaxation()
        relaxation = self.relaxation
        steps = min(work / (_WORK_PER_TERM * self._size), _MOST_STEPS)
        while True:
            if incumbent:
                incumbent.raise_lower_bound(relaxation.bound)
            done = relaxation.converged or relaxation.steps >= steps or not self.deadline.remaining
            if done or (incumbent and incumbent.finished):
                break
            relaxation.advance()
        return np.rint(relaxation.point[model.place.seats]).astype(np.int64)

    def _first_relaxation(self) -> LpBound:
        """Under rules the simplex method solves it, if that is quick."""
        model = self.model
        relaxation = LpBound(model.linear, model.cost)
        if self.objective is MostGain.ANY_ENVY:
            tie_break = model.place.tie_break(self.presolved.target.weights)
            relaxation.by_simplex(self.deadline, True, tie_break)
        elif self.presolved.problem.has_rules:
            relaxation.by_simplex(self.deadline, nearly_a_network=False)
        return relaxation

    def round_off(self, incumbent: Incumbent) -> None:
        """Keep the agents whom the relaxation places wholly, and solve for the few others."""
        if self.relaxation and self.relaxation.at_vertex and not incumbent.finished:
            model = self.model
            linear, take = self._narrowed(model, incumbent.ceiling), model.place.take
            whole = (self.relaxation.point[take] + _TOLERANCE).astype(np.int64)
            linear.low[take] = np.clip(whole, linear.low[take], linear.high[take])
            solver = exact_solver(self.deadline.at_most(_ROUNDING_SECONDS))
            solver.minimise(linear, model.cost, incumbent.ceiling, _offers(incumbent, model))

    def prove(self, incumbent: Incumbent) -> None:
        """Run the exact solver until the incumbent is proved, or it can do no more.

        Costs near the bound are refuted fastest, so the ceiling climbs from there: the bound
        rises even if the time is too short for the last step.
        """
        stride = 1
        while not incumbent.finished and self._fits(*_EXACT):
            before = incumbent.cost, incumbent.bound
            gap = (incumbent.cost - incumbent.bound) // incumbent.step
            if self.objective is Measure.MAX:
                self._try_threshold(incumbent, incumbent.bound + (gap - 1) // 2 * incumbent.step)
            elif self.relaxation and incumbent.house_of is not None and gap > 2:
                stride = max(stride, gap // 8)
                self._minimise(incumbent, incumbent.bound + (min(stride, gap) - 1) * incumbent.step)
                stride *= 2
            else:
                self._minimise(incumbent, incumbent.ceiling)
            if (incumbent.cost, incumbent.bound) == before and not self._exact.interrupted:
                return

    def prove_at_once(self, incumbent: Incumbent) -> None:
        """Beside `prove`, in another thread: go for the last step, with other settings."""
        if self.relaxation is None:
            return
        second = copy.copy(self)
        second._exact = exact_solver(self.deadline, probing=not self._cuts, cuts=self._cuts)
        self._second = second
        while not incumbent.finished and self._fits(*_EXACT):
            before = incumbent.cost
            second._minimise(incumbent, incumbent.ceiling)
            if incumbent.cost == before:
                return

    def most_gain(
        self, incumbent: Incumbent, cost: int, floors: list[Stage], weights: Weights
    ) -> bool:
        """Offer the allocation that gains most at this cost and these floors, if it is better.

        Was that finished? With pooled fillers it is only if they could be seated.
        """
        if not self._fits(*_EXACT):
            return False
        model = self.model_for(cost)
        linear, everything = self._narrowed(model, cost), np.arange(len(model.cost))
        linear.constrain(1, (0, everything, model.cost), ceiling=cost)
        for earlier, floor in floors:
            linear.constrain(1, (0, everything, model.gains(earlier)), floor=floor)
        problem, gains, found = self.presolved.problem, model.gains(weights), list[int]()

        def reached() -> int | None:
            if incumbent.house_of is None or incumbent.cost > cost:
                return None
            return weights.total(problem, incumbent.house_of)

        def offer(solution: Ints) -> None:
            found.append(int(gains @ solution))
            incumbent.offer(model.place.allocation(solution))

        def offer_first(solution: Ints) -> None:
            if not found:
                offer(solution)
                self._exact.interrupt()

        before = reached()
        if before is None and not gains.any():
            # Any allocation of this cost will do, and minimising the cost leads to one quickly.
            finished = self._exact.minimise(linear, model.cost, None, offer_first)
            return reached() is not None if found else finished
        ceiling = None if before is None else -before - 1
        if not self._exact.minimise(linear, -gains, ceiling, offer):
            return False
        if found and self.presolved.pooled_below:
            return reached() == found[-1]
        return True

    def model_for(self, cost: int) -> Formulation:
        """A model of at least all allocations that cost no more than this."""
        if self.objective is Measure.MAX:
            return Formulation(self.model.place, self.objective, cost)
        return self.model

    @property
    def has_model(self) -> bool:
        return self._fits(*_RELAXED)

    def _minimise(self, incumbent: Incumbent, ceiling: int | None) -> None:
        model, offer = self.model, _offers(incumbent, self.model)
        self._ceiling = -math.inf if ceiling is None else ceiling
        beyond = math.inf if ceiling is None else ceiling + 1

        def found(solution: Ints) -> None:
            nonlocal beyond
            beyond = int(model.cost @ solution)
            self._ceiling = beyond - incumbent.step
            offer(solution)

        def bounded(bound: float) -> None:
            incumbent.raise_lower_bound(min(bound, beyond))

        linear = self._narrowed(model, ceiling)
        if not model.is_blended or ceiling is None:
            if self._exact.minimise(linear, model.cost, ceiling, found, bounded):
                bounded(math.inf)
            return
        # Any solution within the ceiling answers the question, so it may as well be a good one.
        linear.constrain(1, (0, np.arange(len(model.cost)), model.cost), ceiling=ceiling)
        solutions: list[Ints] = []

        def steered(solution: Ints) -> None:
            solutions.append(solution)
            offer(solution)

        if self._exact.minimise(linear, model.steering, None, steered) and not solutions:
            bounded(math.inf)

    def _try_threshold(self, incumbent: Incumbent, tolerated: int) -> None:
        self._ceiling = tolerated
        model = self.model_for(tolerated)
        offer, found = _offers(incumbent, model), list[Ints]()
        finished = self._exact.minimise(model.linear, model.cost, None, found.append)
        if found:
            offer(found[-1])
        elif finished:
            incumbent.raise_lower_bound(tolerated + 1)

    def _narrowed(self, model: Formulation, ceiling: int | None) -> LinearModel:
        if self.relaxation is None or ceiling is None:
            return model.linear.copy()
        return self.relaxation.narrowed(ceiling)

    def _fits(self, most: int, per_second: int) -> bool:
        return self._size <= most and self._size < per_second * self.deadline.remaining

    @property
    def model(self) -> Formulation:
        with self._building:
            if self._built is None:
                last_is_open = isinstance(self.objective, MostGain)
                place = Placement(self.presolved, self.objective, self.deadline, last_is_open)
                self._built = Formulation(place, self.objective, later=self._later)
            return self._built


def _offers(incumbent: Incumbent, model: Formulation) -> Callable[[Ints], None]:
    return lambda solution: incumbent.offer(model.place.allocation(solution))
