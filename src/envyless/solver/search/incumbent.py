"""The best allocation found and the best bound proved, for one objective."""

import copy
import math
import threading
from collections.abc import Sequence

from envyless.model.arrays import Indices, Ints, common_divisor
from envyless.model.goals import Measure
from envyless.solver.core.answer import MostGain, Objective
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.target import Weights, stays

_NOTHING = 2**62


class Incumbent:
    """Minimises a *cost* in a presolved problem: the envy measure, or minus the gain.

    Every offer is measured afresh, so no method is trusted about its own allocations. Nor is it
    about its bounds: once an allocation contradicts one, all claims are dropped for good.
    """

    def __init__(
        self, presolved: Presolved, objective: Objective, bound: int, later: Sequence[Weights] = ()
    ) -> None:
        """`later`: the stages of efficiency that are still to come. They break ties first."""
        self.later = later
        self.presolved, self.objective, self.bound = presolved, objective, bound
        self.for_envy = isinstance(objective, Measure)
        self.house_of: Indices | None = None
        self.cost = _NOTHING
        self.ties: tuple[int, ...] = (0, 0)
        """The gains in the `later` stages, the welfare, and the holders who stay."""
        self.refuted, self._first_bound = False, bound
        self.repeatable = True
        """Whether the best allocation is the same in every run that is not cut short."""
        in_values = presolved.target.weights.by_value
        if isinstance(objective, Measure):
            in_values = objective.in_values
        self.in_values = in_values
        self.step = 1
        """Every cost is a multiple of this."""
        if in_values:
            self.step = common_divisor(presolved.problem.rows.value)
        self._lock = threading.Lock()

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost and not self.refuted

    @property
    def finished(self) -> bool:
        """Whether there is no more to prove, or nothing that a proof would be worth."""
        return self.proved or self.refuted

    @property
    def ceiling(self) -> int | None:
        """The highest cost that would be an improvement."""
        return None if self.house_of is None else self.cost - self.step

    def offer(self, house_of: Indices | None) -> None:
        problem, target = self.presolved.problem, self.presolved.target
        if house_of is None or not (problem.obeys(house_of) and target.met(problem, house_of)):
            return
        totals = problem.totals(house_of)
        if isinstance(self.objective, Measure):
            cost = totals.envy(self.objective)
        elif self.objective is MostGain.NO_ENVY and totals.envious:
            return
        else:
            cost = -target.gain(problem, house_of)
        ties = (
            *(weights.total(problem, house_of) for weights in self.later),
            totals.utilitarian,
            0 if problem.held is None else stays(problem).total(problem, house_of),
        )
        with self._lock:
            if (-cost, ties) > (-self.cost, self.ties):
                self.house_of, self.cost, self.ties = house_of, cost, ties
            if cost < self.bound:
                self.drop_claims()

    def borrow(self, starts: Sequence[Indices]) -> bool:
        """Offer the allocations of other solves. Returns whether one of them is now the best."""
        before = self.house_of
        for house_of in starts:
            self.offer(house_of)
        return self.house_of is not before

    def raise_lower_bound(self, bound: float) -> None:
        """No allocation costs less than this; infinity if there is none."""
        with self._lock:
            if bound > self.bound and not self.refuted:
                whole = math.ceil(min(bound, _NOTHING))
                self.bound = min(whole + -whole % self.step, _NOTHING)
                if self.bound > self.cost:
                    self.drop_claims()

    def drop_claims(self) -> None:
        self.refuted, self.bound = True, min(self._first_bound, self.cost)

    def fork(self) -> Incumbent:
        """A copy for a job whose course must not depend on when others find something."""
        with self._lock:
            return copy.copy(self)

    def join(self, other: Incumbent) -> None:
        other = other.fork()
        self.offer(other.house_of)
        self.raise_lower_bound(other.bound)
        if other.refuted:
            self.drop_claims()

    def adopt(self, other: Incumbent) -> None:
        """Take another's allocation of the same cost, even if this one's is as good."""
        self.house_of, self.ties = other.house_of, other.ties

    def forget(self) -> None:
        self.house_of, self.cost, self.ties = None, _NOTHING, (0, 0)

    def occupancy(self) -> Ints:
        """The seats that the best allocation takes; before there is one, those required."""
        problem = self.presolved.problem
        return problem.required if self.house_of is None else problem.occupancy(self.house_of)

    def report(self, deadline: Deadline, forks: list[Incumbent]) -> None:
        """Tell the monitor the best cost and bound among these."""
        show = deadline.amount if self.in_values else int
        cost, bound = min(fork.cost for fork in forks), max(fork.bound for fork in forks)
        best = None if cost == _NOTHING else show(abs(cost))
        deadline.report("envy" if self.for_envy else "efficiency", best, show(abs(bound)))
