"""Which houses with a minimum are open in every efficient allocation, and which in none.

Often there is just one choice. The flow then carries the minimums, and its face is exact.
"""

from dataclasses import replace

import numpy as np

from envyless.model.arrays import Flags, Indices, Ints
from envyless.solver.core.answer import MostGain
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.problem import Problem
from envyless.solver.mip.exact import exact_solver
from envyless.solver.mip.placement import Placement


def with_houses_settled(presolved: Presolved, known: Indices, deadline: Deadline) -> Problem | None:
    """The problem in which such houses are required or have no seats; None if time ran out.

    The exact solver looks for an allocation that meets the target and differs from the `known`
    one in a house not seen to differ yet, until there is none.
    """
    problem = presolved.problem
    is_open, same = problem.occupancy(known) > 0, problem.may_close
    solver, finished = exact_solver(deadline), list[Flags]()

    def probe() -> None:
        model, found = Placement(presolved, MostGain.ANY_ENVY, deadline), list[Ints]()
        while same.any():
            linear, opened = model.linear.copy(), model.opened[same]
            closing = int(np.count_nonzero(is_open[same]))
            linear.constrain(1, (0, opened, np.where(is_open[same], -1, 1)), floor=1 - closing)
            if not solver.minimise(linear, np.zeros_like(linear.low), None, found.append):
                return
            if not found:
                break
            same[(found.pop()[model.opened] > 0) != is_open] = False
        finished.append(same)

    def tick() -> None:
        if not deadline.remaining:
            solver.interrupt()

    deadline.side_by_side([probe], tick)
    if not finished:
        return None
    closed = same & ~is_open
    return replace(
        problem,
        rows=problem.rows.where(~closed[problem.rows.house]),
        capacity=problem.capacity * ~closed,
        required=np.where(same & is_open, problem.minimum, problem.required),
    )
