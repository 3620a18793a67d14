"""Floors that the local search cannot follow as stages, stated as limits on the pairs instead.

Its kernel knows neither classes nor opinions.
"""

from collections.abc import Mapping

import numpy as np
from scipy.sparse import csr_array

from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Criterion
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.problem import PairLimits, Problem
from envyless.solver.several.stages import Stage, Totals


def is_followed(stage: Stage) -> bool:
    """Whether the kernel can keep this stage's total."""
    return stage.in_class is None and stage.criterion is not Criterion.OPINIONS


def as_limits(problem: Problem, start: Flags, floors: Mapping[Stage, int]) -> list[PairLimits]:
    """Limits that keep the floors which `start` meets.

    A capped stage is not linear, so there each agent keeps its own amount, up to the cap. That is
    stricter than the floor. The exact model has the floor itself.
    """
    least: dict[Stage, Ints] = {}  # for each class, or in a capped stage for each agent
    totals = Totals(problem, start)
    for stage, floor in floors.items():
        if stage.is_capped:
            kind, members = Stage(stage.criterion), stage.members(problem)
            own = least.setdefault(kind, np.zeros(problem.agents, np.int64))
            capped = np.minimum(totals.per_agent(kind)[members], stage.level)
            own[members] = np.maximum(own[members], capped)
        else:
            kind = stage._replace(in_class=None)
            least.setdefault(kind, np.zeros(problem.agents, np.int64))[stage.in_class or 0] = floor
    return [_at_least(problem, kind, amounts) for kind, amounts in least.items()]


def _at_least(problem: Problem, stage: Stage, least: Ints) -> PairLimits:
    agent, run = problem.allowed[problem.party].nonzero()
    if stage.is_capped:
        row = agent
    elif stage.criterion is Criterion.OPINIONS:
        row = np.zeros_like(agent)
    else:
        row = problem.class_of[agent]
    terms = stage.amounts(problem, agent, run), (row, problem.party[agent] * problem.runs + run)
    matrix = csr_array(terms, shape=(len(least), problem.allowed.size))[least > 0]
    matrix.eliminate_zeros()
    return PairLimits(matrix, least[least > 0], np.full(matrix.shape[0], UNBOUNDED))
