"""The most efficient allocation under rules, among all or among the envy-free.

If the flow's optimum keeps every rule, that is the answer. If not, the stages are maximised one
after another: the flow gives each its first bound, and the portfolio does the rest.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import assert_never

import numpy as np

from envyless.model.arrays import Indices, Ints, distinct, values_held
from envyless.model.goals import Criterion, Efficiency, EfficiencyGap
from envyless.solver.core.answer import BestEfficiency, MostGain, NoAllocation
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import presolve
from envyless.solver.core.problem import Problem
from envyless.solver.core.target import (
    NOTHING,
    PLACED,
    SERVED,
    WELFARE,
    EfficiencyTarget,
    Stage,
    Weights,
    at_level,
    attained,
    by_class,
    most,
    weights_of,
)
from envyless.solver.faces.classes import maximised_by_class
from envyless.solver.faces.flows import FlowFace, all_flows
from envyless.solver.faces.network import Network
from envyless.solver.polynomial.envy_free import open_houses
from envyless.solver.search.greedy import in_turn
from envyless.solver.search.incumbent import Incumbent
from envyless.solver.search.narrowing import narrowed
from envyless.solver.search.portfolio import run_portfolio
from envyless.solver.search.repair import repaired, with_leftovers_seated

_OPEN_ENDED = (Criterion.RANKS, Criterion.LEVELS)
"""They have many stages, each of which may take half of the time that is left."""
_MOST_LATER = 3  # stages that are looked ahead to


def best_efficiency(
    problem: Problem,
    efficiency: Efficiency,
    deadline: Deadline,
    envy_free: bool = False,
    least_placed: int = 0,
    starts: Sequence[Indices] = (),
) -> BestEfficiency:
    """The best of the allocations that place enough agents. Its `house_of` is None without one.

    `starts` are the allocations of other solves.
    """
    try:
        return _Stages(problem, problem.stages_of(efficiency), deadline, envy_free, starts).best(
            least_placed
        )
    except NoAllocation:
        return BestEfficiency(most())


def any_allocation(problem: Problem, deadline: Deadline, envy_free: bool) -> bool | None:
    """Whether the rules allow an allocation; None if the time did not suffice to tell."""
    try:
        stages = _Stages(problem, (Criterion.SERVED,), deadline, envy_free)
        found = stages.search(most(NOTHING), deadline).house_of
    except NoAllocation:
        return False
    if found is not None:
        return True
    return False if stages.proved else None


class _Stages:
    def __init__(
        self,
        problem: Problem,
        criteria: tuple[Criterion, ...],
        deadline: Deadline,
        envy_free: bool,
        starts: Sequence[Indices] = (),
    ) -> None:
        self.starts, self.borrowed = starts, False
        self.problem, self.criteria, self.deadline = problem, criteria, deadline
        self.objective = MostGain.NO_ENVY if envy_free else MostGain.ANY_ENVY
        self.seats = open_houses(problem)[1] if envy_free else problem.capacity
        self.proved = self.repeatable = True
        self.house_of: Indices | None = None
        self.gap: EfficiencyGap | None = None
        """For the first stage that is not proved, if it has a name."""
        self.target = most()
        """The stages that are done, which `house_of` meets."""
        first = most(next(weights_of(problem, criteria[0], self._values)))
        if Criterion.PLACED in criteria[1:]:
            first = first.then(PLACED)  # which gives the flows their arcs to unlisted houses
        self.presolved = presolve(problem, first, self.seats)
        self.face = all_flows(Network(problem, self.presolved.rows, first), self.presolved.most)
        """Holds every allocation that meets `target`."""
        everything = all_flows(Network(problem, problem.rows, first), self.seats)
        # Without envy everybody has its best open house, which the largest welfare finds.
        last = (Criterion.WELFARE,) if envy_free else ()
        self.relaxed = maximised_by_class(problem, everything, (*criteria, *last)).house_of

    def best(self, least_placed: int) -> BestEfficiency:
        problem, envy_free = self.problem, self.objective is MostGain.NO_ENVY
        if least_placed:
            self._settle(most(PLACED).with_floor(least_placed))
        is_valid = problem.obeys(self.relaxed) and self.target.met(problem, self.relaxed)
        if is_valid and not (envy_free and problem.totals(self.relaxed).envious):
            return BestEfficiency(self._attained(self.relaxed), self.relaxed)
        for done, criterion in enumerate(self.criteria):
            part = self.deadline.share(_share(self.criteria[done + 1 :]))
            for number, weights, rest in self._steps(criterion, part):
                if self.house_of is not None and not self.deadline.remaining and not self.proved:
                    break
                own_part = part.share(0.5) if criterion in _OPEN_ENDED or rest else part
                was_proved = self.proved
                bound = self._maximise(weights, self._later(done, number, rest), own_part)
                if self.house_of is None:
                    return BestEfficiency(most(), None, self.proved)
                if was_proved and not self.proved and number == 0:
                    named = Criterion.SERVED if criterion is Criterion.LEVELS else criterion
                    self.gap = _gap(problem, named, self.target.stages[-1], bound)
        assert self.house_of is not None
        if self.problem.class_of is not None and not self.proved:
            self._deal_the_rest()
        target = self._attained(self.house_of)
        return BestEfficiency(
            target,
            self.house_of,
            self.proved,
            self.repeatable,
            self.proved,
            self.gap,
            self.borrowed,
        )

    def _deal_the_rest(self) -> None:
        """After a cut, let the classes that were not reached choose in turn, if that is better."""
        assert self.house_of is not None
        for found in self._in_turn(self.target.weights):
            is_better = self._attained(self.house_of).surplus(self.problem, found) > 0
            if is_better and self.problem.obeys(found):
                self.house_of = found

    def _in_turn(self, weights: Weights) -> Iterator[Indices]:
        """Allocations in which the agents choose in turn, from those of this stage on."""
        if weights.factor is None:
            return
        problem, first = self.problem, int(weights.factor.nonzero()[0][0])
        if self.house_of is None:
            yield in_turn(problem, self.relaxed, 0)
            return
        yield in_turn(problem, self.house_of, first)
        if problem.may_close.any():  # the houses that are open now are known to fill
            is_closed = problem.may_close & (problem.occupancy(self.house_of) == 0)
            fewer = replace(problem, capacity=problem.capacity * ~is_closed)
            yield in_turn(fewer, self.house_of, first)

    def _attained(self, house_of: Indices) -> EfficiencyTarget:
        return attained(self.problem, self.criteria, house_of, in_classes=True)

    def _steps(
        self, criterion: Criterion, deadline: Deadline
    ) -> Iterator[tuple[int, Weights, list[Weights]]]:
        """Each stage class by class: its number, one part of it, and the parts that follow."""
        for number, whole in enumerate(self._stages(criterion, deadline)):
            parts = by_class(self.problem, whole)
            for position, weights in enumerate(parts, 1):
                yield number, weights, parts[position:]

    def _later(self, done: int, number: int, rest: list[Weights]) -> list[Weights]:
        """What follows in the stage `number` of the criterion at position `done`, and after it.

        `rest` is that stage for the later classes. If they are many, the welfare stands in.

        The levels to come are not known yet, so the welfare stands in for them. The agents placed
        are left out, since leftover agents can nearly always be seated afterwards.
        """
        if len(rest) >= _MOST_LATER:
            return [rest[0], WELFARE]
        later = rest.copy()
        for position, criterion in enumerate(self.criteria[done:]):
            if criterion is Criterion.RANKS:
                ranks = list(weights_of(self.problem, criterion, self._values))
                later += ranks[number + 1 :] if position == 0 else ranks
            elif criterion in (Criterion.LEVELS, Criterion.LOWEST):
                later.append(WELFARE)
            elif position > 0 and criterion is not Criterion.PLACED:
                later += weights_of(self.problem, criterion, self._values)
        return later[:_MOST_LATER]

    def _stages(self, criterion: Criterion, deadline: Deadline) -> Iterator[Weights]:
        """The weights to maximise, each chosen once the one before is done."""
        match criterion:
            case Criterion.LOWEST:
                self._raise_level(deadline)
            case Criterion.LEVELS:
                yield from self._levels()
            case (
                Criterion.WELFARE
                | Criterion.PLACED
                | Criterion.SERVED
                | Criterion.RANKS
                | Criterion.STAYS
                | Criterion.OPINIONS
            ):
                yield from weights_of(self.problem, criterion, self._values)
            case _:
                assert_never(criterion)

    def _levels(self) -> Iterator[Weights]:
        """The stages of leximin: the agents with at least each value that can make a difference."""
        values, level, earlier = distinct(self.presolved.rows.value), 1, self.target
        yield SERVED
        while len(held := self._values[self._values >= level]):
            assert self.house_of is not None
            # No value is held between the last stage's level and this one, which replaces it.
            lowest = int(held.min())
            for weights in by_class(self.problem, Weights(lowest)):
                earlier = earlier.then(weights, weights.total(self.problem, self.house_of))
                self._settle(earlier)
            if lowest == values[-1]:
                return
            level = int(values[values.searchsorted(lowest, "right")])
            yield Weights(level)

    def _raise_level(self, deadline: Deadline) -> None:
        """The highest minimum among the most that can be served, by bisection over the values."""
        served, values = self.target.floor, distinct(self.problem.rows.value)
        while served and len(values := values[values > np.sort(self._values)[-served]]):
            level, found = int(values[(len(values) - 1) // 2]), None
            with suppress(NoAllocation):
                found = self.search(at_level(level, served), deadline.share(0.5)).house_of
            if found is None:
                values = values[values < level]
            else:
                self.house_of = found

    def _maximise(self, weights: Weights, later: list[Weights], deadline: Deadline) -> int:
        """Search for the most gain in one more stage. Returns an upper bound on it."""
        known = 0 if self.house_of is None else weights.total(self.problem, self.house_of)
        incumbent = self.search(self.target.then(weights, known), deadline, later)
        self.house_of = incumbent.house_of
        if self.house_of is not None:
            self._settle(self.target.then(weights, weights.total(self.problem, self.house_of)))
        return -incumbent.bound

    def _settle(self, target: EfficiencyTarget) -> None:
        self.target, self.face = target, self.face.best_for(*target.stages[-1])

    def search(
        self, target: EfficiencyTarget, deadline: Deadline, later: Sequence[Weights] = ()
    ) -> Incumbent:
        """Among the allocations that meet `target`, one that gains most in its last stage."""
        face: FlowFace = self.face.best_for(*target.stages[-1])
        presolved = narrowed(self.presolved._replace(target=target), face)
        incumbent = Incumbent(presolved, self.objective, -face.gain, later)
        for house_of in (self.house_of, self.relaxed, face.house_of):
            incumbent.offer(house_of)
        if target.weights.counts_unlisted and self.house_of is not None and not incumbent.finished:
            incumbent.offer(with_leftovers_seated(self.problem, self.house_of))
        if not incumbent.finished:
            for house_of in self._in_turn(target.weights):
                incumbent.offer(house_of)
        if not incumbent.finished:
            envy_free = self.objective is MostGain.NO_ENVY
            if incumbent.house_of is None or self.house_of is None:
                ahead = EfficiencyTarget((*target.stages, *map(Stage, later)), target.least_value)
                for house_of in repaired(self.problem, ahead, self.seats, self.relaxed, envy_free):
                    incumbent.offer(house_of)
            self.borrowed |= incumbent.borrow(self.starts)
            run_portfolio(incumbent, deadline)
            if incumbent.house_of is None and self.house_of is None:  # all later steps need one
                run_portfolio(incumbent, self.deadline)
        incumbent = incumbent.fork()
        self.proved &= incumbent.proved
        self.repeatable &= incumbent.repeatable
        return incumbent

    @property
    def _values(self) -> Ints:
        if self.house_of is None:
            return np.zeros(self.problem.agents, np.int64)
        return values_held(self.problem.rows, self.house_of)


def _gap(problem: Problem, criterion: Criterion, stage: Stage, bound: int) -> EfficiencyGap:
    """The gap of a stage. If classes share it, that of the first one that is not proved."""
    reached, factor = stage.floor, stage.weights.factor
    if factor is None or problem.class_of is None:
        return EfficiencyGap(criterion, reached, bound)
    # A class that can gain nothing has the factor of the one before it, which is found first.
    for agent in factor.nonzero()[0].tolist():
        own = int(factor[agent])
        if reached // own < bound // own:
            break
        reached, bound = reached % own, bound % own
    return EfficiencyGap(
        criterion, reached // own, bound // own, in_class=int(problem.class_of[agent])
    )


def _share(following: tuple[Criterion, ...]) -> float:
    """The part of the time left that a criterion gets. Counting those placed is seldom hard."""
    if not following:
        return 1.0
    return 0.9 if following == (Criterion.PLACED,) else 0.7
