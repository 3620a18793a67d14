"""Good allocations before anything is proved: the draft, and local searches on all stages."""

from collections.abc import Sequence

import numpy as np

from envyless.model.arrays import Flags
from envyless.model.goals import Criterion
from envyless.solver.several.annealing import Aim, anneal
from envyless.solver.several.budget import Budget
from envyless.solver.several.draft import draft, holds_of
from envyless.solver.several.incumbent import Incumbent
from envyless.solver.several.problem import Problem
from envyless.solver.several.stages import WELFARE, Stage
from envyless.solver.several.work import annealing_work

_REPAIR_HEAT = 0.01
_STEERING = 12  # stages that a local search looks at
_LATER_WEIGHT = 0.05  # of a later stage in the local search, beside 1 for the present one
_QUANTILES = 0, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.75
_LEVELLING_PASSES = 3


def offer_start(incumbent: Incumbent, budget: Budget) -> None:
    """Offer a draft that keeps the holds, and if that breaks a rule, a repair of it."""
    problem = incumbent.problem
    start = draft(problem, holds_of(problem))
    if incumbent.offer(start) is None:
        offer_repair(incumbent, problem, start, 0, budget)
    if len(problem.classes) > 1:
        incumbent.offer(draft(problem, holds_of(problem), class_by_class=True))


def offer_repair(
    incumbent: Incumbent, problem: Problem, start: Flags, attempt: int, budget: Budget
) -> None:
    """Search near a draft that may break rules, for a valid allocation that is efficient."""
    aim = Aim(weights(problem, incumbent.stages), may_break_rules=True, hot=_REPAIR_HEAT)
    work = annealing_work(problem, attempt)
    incumbent.offer(anneal(problem, start, np.zeros_like(start), aim, work, budget))


def weights(problem: Problem, stages: Sequence[Stage]) -> dict[Stage, float]:
    """For a local search on the first of some stages, which the others and the welfare steer."""
    top = max(int(problem.value.max(initial=0)), 1)
    weighted: dict[Stage, float] = {}
    for_all = list(dict.fromkeys(stage._replace(in_class=None) for stage in stages))
    for stage in dict.fromkeys((*for_all[:_STEERING], WELFARE)):
        unit = top if stage.criterion in (Criterion.WELFARE, Criterion.LEVELS) else 1
        is_later = bool(weighted) and stage.criterion is not Criterion.PLACED
        weighted[stage] = (_LATER_WEIGHT if is_later else 1.0) / min(unit, stage.level)
    return weighted


def offer_levelled(incumbent: Incumbent, problem: Problem, budget: Budget) -> None:
    """Raise the lowest values all at once, which the stages of leximin do one value at a time."""
    for _ in range(_LEVELLING_PASSES):
        best = incumbent.most_efficient
        levels = np.unique(np.quantile(best.per_agent(WELFARE), _QUANTILES, method="lower")) + 1
        weighted = {
            Stage(Criterion.LEVELS, level): 0.5**rank / int(levels[-1])
            for rank, level in enumerate(levels.tolist())
        }
        floors = {stage: best.of(stage) for stage in incumbent.stages}
        aim, work = Aim(weighted, floors=floors, hot=_REPAIR_HEAT), annealing_work(problem, 0)
        incumbent.offer(anneal(problem, best.taken, np.zeros_like(best.taken), aim, work, budget))
