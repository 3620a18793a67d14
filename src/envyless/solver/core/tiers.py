"""Tiers: the runs of equal value on an agent's row."""

import numpy as np

from envyless.kernels.rows import arranged
from envyless.model.arrays import Flags, Ints, Rows, distinct
from envyless.solver.core.problem import Problem


def opens_tier(rows: Rows) -> Flags:
    """For each entry of sorted rows, whether it is the first of its tier."""
    opens = np.ones(len(rows.value), bool)
    opens[1:] = rows.value[1:] != rows.value[:-1]
    opens[rows.start[:-1][rows.lengths > 0]] = True
    return opens


def tier_values(problem: Problem) -> Rows:
    """One entry for each tier that an agent stated, even if it can have no house in it."""
    same = np.arange(problem.houses, dtype=np.int32)
    stated = arranged(problem.stated.rows, problem.agent_at, same)
    return stated.where(opens_tier(stated))


def ranks(problem: Problem) -> Ints:
    """For each entry, which of its agent's stated tiers it is in, from 0; -1 at value 0."""
    rows = problem.rows
    if len(rows.value) == problem.stated.count and rows.value.all():  # nothing was left out
        tier = np.append(opens_tier(rows).cumsum(), 0)
        rank: Ints = tier[:-1] - tier[rows.start[:-1]].repeat(rows.lengths)
        return rank
    tiers, owner = tier_values(problem), rows.owners()
    levels = distinct(-tiers.value)
    keys = tiers.owners() * len(levels) + levels.searchsorted(-tiers.value)
    found = keys.searchsorted(owner * len(levels) + levels.searchsorted(-rows.value))
    return np.where(rows.value > 0, found - tiers.start[owner], -1)
