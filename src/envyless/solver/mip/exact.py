"""The exact solver behind every model: CP-SAT, or HiGHS where OR-Tools cannot be loaded.

They are about equally quick on these models. CP-SAT comes first because it works in integers, can
be interrupted, and hands over each solution as it finds it.
"""

import math
from collections.abc import Callable
from typing import Protocol

from envyless.model.arrays import Ints
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.cpsat import CpSat
from envyless.solver.mip.highs import Highs
from envyless.solver.mip.ortools_import import load_cp_model


class ExactSolver(Protocol):
    """One run at a time. A run that finishes is the same every time."""

    interrupted: bool
    """Whether `interrupt` ended the last run."""

    def minimise(
        self,
        linear: LinearModel,
        objective: Ints,
        ceiling: int | None,
        found: Callable[[Ints], None],
        bounded: Callable[[int], None] = ...,
    ) -> bool:
        """Search the solutions whose objective is at most `ceiling`. Was the search complete?

        `found` gets better solutions, and `bounded` lower bounds on those solutions.
        """

    def interrupt(self) -> None:
        """From any thread: end the present run, if the solver can."""


def exact_solver(
    deadline: Deadline,
    has_sums: bool = True,
    probing: bool = False,
    cuts: bool = False,
    work: float = math.inf,
) -> ExactSolver:
    """A solver that stops at the deadline. The other arguments are settings: see `CpSat`."""
    if _has_ortools():
        return CpSat(deadline, has_sums, probing, cuts, work)
    return Highs(deadline, work)


def _has_ortools() -> bool:
    return load_cp_model() is not None
