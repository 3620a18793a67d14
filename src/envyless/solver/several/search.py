"""One solve: first without the rounds if that is a smaller problem, and then with them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags
from envyless.model.goals import Criterion, EfficiencyGap
from envyless.model.request import Request
from envyless.solver.several.annealing import Aim, anneal
from envyless.solver.several.budget import Budget
from envyless.solver.several.draft import draft, holds_of
from envyless.solver.several.efficiency import Face
from envyless.solver.several.evenness import with_full_timetables
from envyless.solver.several.incumbent import Incumbent, Objective, Scored
from envyless.solver.several.least_envy import LeastEnvy, even_out
from envyless.solver.several.pooling import exact_timetable, pooled, timetable, within_pools
from envyless.solver.several.problem import Problem
from envyless.solver.several.scheduling import can_be_scheduled, scheduled
from envyless.solver.several.stages import LOAD, WELFARE, Stage
from envyless.solver.several.starts import offer_repair, offer_start, weights
from envyless.solver.several.work import annealing_work

_SCHEDULES = 8  # choices of the open runs that are tried for one pooled allocation


class Verdict(NamedTuple):
    """What is proved about the incumbent."""

    is_efficiency_proved: bool
    gap: EfficiencyGap | None
    most_welfare: int
    """The welfare of the most efficient allocation found."""
    envy_bound: int
    is_settled: bool


class Search:
    """`run` does the work in a thread of its own. Other threads may look at it at any time."""

    def __init__(self, problem: Problem, request: Request, criteria: tuple[Criterion, ...]) -> None:
        self.problem, self.incumbent = problem, Incumbent(problem, request, criteria)
        self._pooled: Incumbent | None = None
        self._timetabled: Scored | None = None
        """The pooled allocation for which a timetable was last sought."""
        self._faces: list[Face] = []
        """The faces whose bounds hold for all allocations."""
        self.least_envy: LeastEnvy | None = None
        self._envy_bound = 0
        self._is_settled = False

    def run(self, budget: Budget) -> None:
        """Raises `NoAllocation` if the rules allow none."""
        if self.problem.evened and self._are_timetables_full():
            self.problem = with_full_timetables(self.problem)
        rough = self._maximise_pooled(budget)
        if rough is None:
            self._solve_with_rounds(None, budget)
        else:
            self._solve_from_pooled(rough, budget)
        if not self.incumbent.is_empty:
            even_out(self.incumbent, budget)

    def _are_timetables_full(self) -> bool:
        """Whether it is known that every efficient allocation fills everybody's room."""
        incumbent, problem = self.incumbent, self.problem
        if incumbent.is_empty or incumbent.criteria[0] is not Criterion.PLACED:
            return False
        return bool(incumbent.most_efficient.of(LOAD) == problem.size @ problem.room)

    def _maximise_pooled(self, budget: Budget) -> Face | None:
        """The face of the pooled problem. None if there is no such problem, or no time."""
        problem = None if budget.is_spent() else pooled(self.problem)
        if problem is None:
            return None
        self._pooled = Incumbent(problem, self.incumbent.request, self.incumbent.criteria)
        offer_start(self._pooled, budget)
        face = Face(problem, self._pooled)
        self._faces.append(face)
        face.find_any(budget.share(0.3))
        if self._pooled.is_empty:
            return None
        # If not even the first pooled allocation has a timetable, the pooling may be of no use.
        is_promising = self._finds_timetable(self._pooled.best, budget.share(0.2), [], False)
        face.maximise(budget.share(0.8 if is_promising else 0.4))
        return face

    def _solve_with_rounds(self, relaxed: Scored | None, budget: Budget) -> None:
        face = Face(self.problem, self.incumbent, relaxed)
        self._faces.append(face)
        face.find_any(budget)
        if not self.incumbent.is_empty:
            face.maximise(budget.share(0.8))
            self._is_settled = self._minimise_envy(face, budget.share(0.97)).is_settled

    def _solve_from_pooled(self, rough: Face, budget: Budget) -> None:
        """Stay with the pools for as long as their optima have timetables."""
        optimum = rough.incumbent.most_efficient
        is_easy = self._finds_timetable(optimum, budget, [])
        face = Face(self.problem, self.incumbent)
        if rough.is_proved and rough.placement is not None:
            pools = rough.placement.taken(rough.placement.linear.high)
            face = Face(within_pools(self.problem, pools), self.incumbent)
            if not is_easy:
                face.match(rough, budget.share(0.5))
        if not self._is_as_good(optimum, []):
            self._solve_with_rounds(optimum if rough.is_proved else None, budget)
            return

        # A pool is worth its best run to an agent, which overstates the envy of one with a ban.
        is_exact = bool(self.problem.values_pools_alike.all())
        is_last = is_easy and is_exact and not self.problem.holds.any()
        least_envy = self._minimise_envy(rough, budget.share(0.92 if is_last else 0.3))
        is_reached = self._finds_timetable(rough.incumbent.best, budget, self.incumbent.tie_breaks)
        if is_exact and is_reached and (least_envy.is_settled or is_last):
            self._is_settled = least_envy.is_settled
            return
        if rough.is_proved and not face.is_complete:
            face.match(rough, budget.share(0.5))
        self._is_settled = self._minimise_envy(face, budget.share(0.97)).is_settled

    def _minimise_envy(self, face: Face, budget: Budget) -> LeastEnvy:
        self._envy_bound = self._bound_on_envy()
        self.least_envy = LeastEnvy(face, self._envy_bound)
        self.least_envy.minimise(budget)
        return self.least_envy

    def _finds_timetable(
        self, rough: Scored, budget: Budget, objectives: Sequence[Objective], is_exact: bool = True
    ) -> bool:
        """Offer a timetable for a pooled allocation, and say whether it loses nothing."""
        if is_exact and can_be_scheduled(self.problem):
            self._schedule(rough, budget.share(0.7), objectives)
        elif not budget.is_spent():
            budget = budget.share(0.5)
            found = self.incumbent.offer(timetable(self.problem, rough.taken, budget))
            if is_exact and (found is None or found.of(LOAD) < rough.of(LOAD)):
                self._mend(rough, budget)
            if budget.seconds:
                self._timetabled = rough
        return self._is_as_good(rough, objectives)

    def _schedule(self, rough: Scored, budget: Budget, objectives: Sequence[Objective]) -> None:
        """Choose the open runs for a pooled allocation, until one choice loses nothing."""
        incumbent = self.incumbent
        pools = rough.problem
        has_reason = (pools.party_value > 0) | pools.pinned | holds_of(pools)
        has_reason |= np.logical_or.reduceat(pools.opinion > 0, pools.first[:-1], axis=0)
        for attempt in range(_SCHEDULES):
            if self._is_as_good(rough, objectives) or budget.is_spent():
                return
            if self._is_as_good(rough, []):
                chosen = scheduled(self.problem, rough.taken, attempt, budget)
                incumbent.offer(exact_timetable(chosen, rough.taken, budget))
            else:
                chosen = scheduled(self.problem, rough.taken & has_reason, attempt, budget)
                incumbent.offer(_most_efficient(chosen, incumbent, budget.share(0.5)))

    def _mend(self, rough: Scored, budget: Budget) -> None:
        """Look for a whole timetable exactly, and if there is none, for an allocation near it."""
        problem = self.problem
        if not self.incumbent.offer(exact_timetable(problem, rough.taken, budget.share(0.5))):
            start = draft(problem, rough.taken[:, problem.pool])
            offer_repair(self.incumbent, problem, start, 0, budget)

    def _is_as_good(self, rough: Scored, objectives: Sequence[Objective]) -> bool:
        """Whether the incumbent matches a pooled allocation in efficiency and `objectives`."""
        incumbent = self.incumbent
        if incumbent.is_empty:
            return False
        ours = incumbent.best if objectives else incumbent.most_efficient
        is_as_efficient = incumbent.efficiency(ours) >= incumbent.efficiency(rough)
        return is_as_efficient and all(ours.cost(each) <= rough.cost(each) for each in objectives)

    def conclude(self, budget: Budget) -> None:
        """After a cut, use a last moment for what the search did not get to."""
        rough, incumbent = self._pooled, self.incumbent
        if rough is not None and not rough.is_empty and rough.best is not self._timetabled:
            incumbent.offer(timetable(self.problem, rough.best.taken, budget))
        if not incumbent.is_empty and self.least_envy is None and not budget.is_spent():
            best = incumbent.most_efficient
            floors = {stage: best.of(stage) for stage in incumbent.stages if stage != WELFARE}
            aim = Aim(weights(self.problem, [WELFARE]), floors=floors, hot=0.01)
            work = annealing_work(self.problem, 0) / 3
            nothing = np.zeros_like(best.taken)
            incumbent.offer(anneal(self.problem, best.taken, nothing, aim, work, budget))

    def _bound_on_envy(self) -> int:
        least_envy, measure = self.least_envy, self.incumbent.request.measure
        if least_envy is None:
            return self._envy_bound
        is_pooled = least_envy.incumbent is not self.incumbent
        if is_pooled and not self.problem.values_pools_alike.all():
            return self._envy_bound
        return max(self._envy_bound, least_envy.bounds[measure])

    def progress(self) -> tuple[str, Objective, int | None, int | None]:
        """The name of the present step, its objective, and its best cost and bound."""
        if least_envy := self.least_envy:
            objective = least_envy.working_on
            if objective is not least_envy.measure:
                return "welfare", WELFARE, least_envy.incumbent.best.cost(WELFARE), None
            cost = least_envy.incumbent.best.cost(objective)
            return "envy", objective, cost, least_envy.bounds[objective]
        for face in self._faces[-1:]:
            if open_stage := face.open_stage:
                stage, bound = open_stage
                return "efficiency", stage, face.incumbent.most_efficient.cost(stage), -bound
        return "efficiency", WELFARE, None, None

    def outcome(self, budget: Budget) -> tuple[Flags, Verdict]:
        """The best allocation, and what is proved about it."""
        # The bound is read first, since a thread that is late may still be improving the incumbent.
        envy_bound, is_settled = self._bound_on_envy(), self._is_settled and not budget.was_cut
        most_efficient, best = self.incumbent.both
        welfare, gaps = most_efficient.of(WELFARE), []
        for face in self._faces:
            passed, gap = _first_gap(face, most_efficient)
            if gap is not None:
                gaps.append((passed, -gap.bound, gap))
            # A total above its bound would show that the proof is false.
            elif face.is_proved and face.optima == [
                most_efficient.of(f.stage) for f in face.floors
            ]:
                return best.taken, Verdict(True, None, welfare, envy_bound, is_settled)
        gap = max(gaps, key=lambda entry: entry[:2])[2] if gaps else None
        is_of_welfare = gap is not None and Stage(gap.criterion, in_class=gap.in_class) == WELFARE
        is_last = self.incumbent.criteria[-1] is Criterion.WELFARE
        if gap is not None and is_of_welfare and is_last:
            gap = gap._replace(reached=best.of(WELFARE))
        else:  # an allocation that is better in an earlier stage need not reach the later floors
            envy_bound = 0
        return best.taken, Verdict(False, gap, welfare, envy_bound, False)


def _most_efficient(part: Problem, whole: Incumbent, budget: Budget) -> Flags | None:
    """A good allocation in a part of a problem, if one is easy to find. It proves nothing."""
    incumbent = Incumbent(part, whole.request, whole.criteria)
    offer_start(incumbent, budget)
    if incumbent.is_empty:
        return None
    Face(part, incumbent, is_hasty=True).maximise(budget)
    return incumbent.most_efficient.taken


def _first_gap(face: Face, best: Scored) -> tuple[int, EfficiencyGap | None]:
    """How many of a face's bounds an allocation reaches in a row, and how far it is from the next.

    For a capped stage the gap is given in agents who reach its level.
    """
    bounds = [(floor.stage, floor.bound) for floor in face.floors]
    if open_stage := face.open_stage:
        bounds.append(open_stage)
    for passed, (stage, bound) in enumerate(bounds):
        if (reached := best.of(stage)) < bound:
            below = best.of(stage._replace(level=stage.level - 1)) if stage.is_capped else 0
            agents = len(stage.members(best.problem))
            most = min(bound - below, agents) if stage.is_capped else bound
            level = 1 if stage.criterion in (Criterion.WELFARE, Criterion.OPINIONS) else stage.level
            return passed, EfficiencyGap(
                stage.criterion, reached - below, most, level, stage.in_class
            )
    return len(bounds), None
