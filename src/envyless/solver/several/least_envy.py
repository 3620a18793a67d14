"""The objectives after the efficiency: the envy, the welfare, the moves and the total envy."""

from dataclasses import replace
from functools import cached_property
from itertools import count, islice

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Criterion, Measure
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.reduction import reduced
from envyless.solver.several.annealing import Aim, anneal
from envyless.solver.several.budget import Budget
from envyless.solver.several.efficiency import Face
from envyless.solver.several.envy_model import Comparison, EnvyModel
from envyless.solver.several.incumbent import Incumbent, Objective
from envyless.solver.several.pooling import by_pool, within_pools
from envyless.solver.several.sets import Sets, possible_sets
from envyless.solver.several.stages import LOAD, STAYS, WELFARE, Stage, all_stages
from envyless.solver.several.work import annealing_work, fits_exact_solver, proving_work

_MOST_COMPARISONS = 20_000
_SOLVES = 6  # in a first attempt, each with the comparisons that the last one missed
_FEW_PAIRS = 1000  # with more that are undecided, a model without sets proves nothing
_LAST_STEP = 0.3  # the share of a first attempt's work that the last step gives to CP-SAT


class LeastEnvy:
    """Minimises one objective after another on a face, each among the optima of the earlier."""

    def __init__(self, face: Face, envy_bound: int = 0) -> None:
        self.face, self.incumbent = face, face.incumbent
        self.measure = face.incumbent.request.measure
        self.bounds: dict[Objective, int] = {self.measure: envy_bound}
        """Lower bounds on the costs, for allocations that are as good in the earlier objectives."""
        self.working_on: Objective = self.measure
        self.is_settled = False
        """Whether the envy, the welfare and the moves are all proved, and the last step is done."""
        self._floors = {floor.stage: floor.least for floor in face.floors}
        self._most_envy: dict[Measure, int] = {}
        self._comparisons: dict[Comparison, None] = {}
        self._sets: Sets | None = None
        best = self.incumbent.best
        self._has_model = face.is_complete and all(
            best.of(stage) >= least for stage, least in self._floors.items()
        )
        if not self._has_model:  # the efficiency was cut short, so keep what it has reached
            stages = all_stages(face.problem, self.incumbent.criteria, lambda: best)
            self._floors = {stage: best.of(stage) for alike in stages for stage in alike}
            if WELFARE in self._floors:
                most = self.incumbent.most_efficient.of(WELFARE)
                self._floors[WELFARE] = self.incumbent.request.welfare_floor(most)

    def minimise(self, budget: Budget) -> None:
        has_holds = bool(self.face.problem.holds.any())
        steps: list[Objective] = [self.measure]
        if self._is_welfare_open():
            steps.append(WELFARE)
        if has_holds:
            steps.append(STAYS)
        is_proved = True
        for objective in steps:
            part = 0.95 if objective == steps[-1] else 0.8
            is_proved &= self._minimise(objective, budget.share(part), is_proved)
        if self.measure is not Measure.SUM and self._cost(Measure.SUM):
            self.working_on, self.bounds[Measure.SUM] = Measure.SUM, 0
            self._anneal(Measure.SUM, 0, budget)
            if is_proved and self._cost(Measure.SUM):
                self._prove(Measure.SUM, _LAST_STEP * proving_work(0), _SOLVES, budget)
        self.is_settled = is_proved

    def _is_welfare_open(self) -> bool:
        """Whether the allocations of the face can differ in their welfare."""
        if WELFARE in self._floors:
            return self._floors[WELFARE] < self.incumbent.most_efficient.of(WELFARE)
        return {Criterion.WELFARE, Criterion.LEVELS}.isdisjoint(self.incumbent.criteria)

    def _cost(self, objective: Objective) -> int:
        return self.incumbent.best.cost(objective)

    def _minimise(self, objective: Objective, budget: Budget, may_prove: bool) -> bool:
        """Search and prove by turns, with more work each time. Was the optimum proved?"""
        self.working_on = objective
        if objective == STAYS:
            self.bounds[STAYS] = -int(np.count_nonzero(self.face.problem.holds))
        elif objective == WELFARE:
            self.bounds[WELFARE] = -self._most_welfare()
        for attempt in count():
            if self._cost(objective) <= self.bounds[objective] or budget.is_spent():
                break
            self._anneal(objective, attempt, budget)
            if may_prove and self._cost(objective) > self.bounds[objective]:
                self._prove(objective, proving_work(attempt), _SOLVES * (attempt + 1), budget)
        if isinstance(objective, Measure):
            self._most_envy[objective] = self._cost(objective)
        else:
            self._floors[objective] = -self._cost(objective)
        return self._cost(objective) <= self.bounds[objective]

    def _most_welfare(self) -> int:
        bounds = [floor.bound for floor in self.face.floors if floor.stage == WELFARE]
        if bounds and self._has_model:
            return bounds[0]
        return int(self.face.problem.value.sum())

    @cached_property
    def _linear(self) -> LinearModel | None:
        """The face's model with the sums of the later stages, and its bounds tightened."""
        placement = self.face.placement
        if placement is None or not self._has_model:
            return None
        placement.sum_of(STAYS)
        small = reduced(placement.linear, np.zeros_like(placement.linear.low))
        return None if small is None else small.tightened

    def _anneal(self, objective: Objective, attempt: int, budget: Budget) -> None:
        if budget.is_spent():
            return
        problem, start = self.face.problem, self.incumbent.best.taken
        forced = np.zeros_like(start)
        if self._linear is not None and self.face.placement is not None:
            problem = problem.restricted(self.face.placement.taken(self._linear.high))
            forced = self.face.placement.taken(self._linear.low)
        most = self.incumbent.most_efficient.of(WELFARE)
        # A floor that leaves room is better kept by a price, which spends the room where it helps.
        is_loose = objective != WELFARE and self._floors.get(WELFARE, most) < most
        aim = Aim(
            floors=self._floors, priced=WELFARE if is_loose else None, most_envy=self._most_envy
        )
        if isinstance(objective, Stage):
            unit = max(int(problem.value.max()), 1) if objective == WELFARE else 1
            aim = replace(aim, weights={objective: 1 / unit})
        else:
            aim = replace(aim, measure=objective, good_enough=self.bounds[objective])
        work = annealing_work(problem, attempt)
        self.incumbent.offer(anneal(problem, start, forced, aim, work, budget))

    def _envy_model(self, measures: set[Measure], budget: Budget) -> EnvyModel | None:
        """None if there is no time for one, or if it would be of no use."""
        placement, linear = self.face.placement, self._linear
        if placement is None or linear is None or not fits_exact_solver(linear):
            return None
        self._sets = self._sets or possible_sets(placement, linear, budget, with_unlisted=True)
        if self._sets is None:
            return None
        is_undecided = (linear.low < linear.high)[placement.pairs]
        if self._sets.has_options.mean() < 0.5 and is_undecided.sum() > _FEW_PAIRS:
            return None
        return EnvyModel(
            placement,
            linear,
            self._sets,
            measures,
            self._comparisons,
            lambda: not budget.is_spent(),
        )

    def _prove(self, objective: Objective, work: float, solves: int, budget: Budget) -> None:
        """Run CP-SAT, again and again while its solutions have envy that the model misses."""
        measures = set(self._most_envy)
        if isinstance(objective, Measure):
            measures.add(objective)
        for _ in range(solves):
            known, model = len(self._comparisons), self._envy_model(measures, budget)
            if model is None or not self._solve(model, objective, work, budget):
                return
            if self._cost(objective) <= self.bounds[objective]:
                return
            self._compare(model, self.incumbent.best.taken)
            if len(self._comparisons) == known:
                return

    def _solve(self, model: EnvyModel, objective: Objective, work: float, budget: Budget) -> bool:
        """Look for a lower cost than the incumbent's. Was the search complete?"""
        placement, to_beat = model.placement, self._cost(objective)
        linear, sums = model.linear, model.totals
        for measure, most in self._most_envy.items():
            linear.constrain(1, (0, *sums[measure]), ceiling=most)
        for stage in (WELFARE, STAYS):
            if stage in self.bounds and stage != objective:
                linear.constrain(1, (0, *placement.sum_of(stage)), floor=self._floors[stage])
        if isinstance(objective, Measure):
            cost = linear.objective(*sums[objective])
        else:
            cost = -linear.objective(*placement.sum_of(objective))
        costs, last = [to_beat], list[Flags]()

        def found(solution: Ints) -> None:
            costs.append(int(cost @ solution))
            taken = placement.taken(solution)
            self.incumbent.offer(taken)
            last[:] = [taken]

        def bounded(bound: int) -> None:
            self.bounds[objective] = max(self.bounds[objective], min(bound, to_beat))

        is_thorough = model.sums or work > proving_work(0)
        is_complete = budget.minimise(linear, cost, to_beat - 1, work, found, bounded, is_thorough)
        if is_complete:
            bounded(min(costs))
        if last and self._cost(objective) > self.bounds[objective]:
            self._compare(model, last[0])
        return is_complete

    def _compare(self, model: EnvyModel, taken: Flags) -> None:
        """Note the comparisons that the model lacks in an allocation, as far as there is room."""
        new = (each for each in model.missing(taken) if each not in self._comparisons)
        room = _MOST_COMPARISONS - len(self._comparisons)
        self._comparisons.update(dict.fromkeys(islice(new, room)))


def even_out(incumbent: Incumbent, budget: Budget) -> None:
    """Fill the runs of each house more evenly, by moves within pools that make nothing worse."""
    problem, best = incumbent.problem, incumbent.best
    if problem.pool.max() + 1 == problem.runs or budget.is_spent():
        return
    same = within_pools(problem, by_pool(problem, np.logical_or, best.taken))
    floors = {stage: best.of(stage) for stage in (LOAD, STAYS)}
    most_envy = {}
    if not problem.values_pools_alike.all():
        most_envy = {m: best.cost(m) for m in (incumbent.request.measure, Measure.SUM)}
    aim = Aim(evenness=1.0, floors=floors, most_envy=most_envy)
    work = annealing_work(same, 0) / 2
    incumbent.offer(anneal(same, best.taken, np.zeros_like(best.taken), aim, work, budget))
