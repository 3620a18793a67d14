"""The time that a search has, and whether the clock has had a say in its result.

Every step is bounded by a count of work. So a search that the clock never cuts is repeatable.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from envyless.kernels.waiting import clock
from envyless.model.arrays import Ints
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.exact import ExactSolver, exact_solver


@dataclass
class _Shared:
    deadline: Deadline
    was_cut: bool = False
    running: tuple[ExactSolver, Budget] | None = None


@dataclass(frozen=True)
class Budget:
    """A part of a solve's time."""

    _shared: _Shared
    _ends: float = math.inf
    _is_overtime: bool = False

    @classmethod
    def until(cls, deadline: Deadline) -> Budget:
        return cls(_Shared(deadline))

    @property
    def seconds(self) -> float:
        own = max(self._ends - clock(), 0.0)
        return own if self._is_overtime else min(own, self._shared.deadline.remaining)

    @property
    def was_cut(self) -> bool:
        """Whether any part of the solve has stopped or hurried because of the clock."""
        return self._shared.was_cut

    def note_cut(self) -> None:
        self._shared.was_cut = True

    def is_spent(self) -> bool:
        """Whether the time is up. Ask only if there is more to do, since a yes counts as a cut."""
        if self.seconds:
            return False
        self.note_cut()
        return True

    def share(self, part: float) -> Budget:
        return replace(self, _ends=clock() + self.seconds * part)

    def overtime(self, seconds: float) -> Budget:
        """A budget from now on, even if the time is up or the solve was told to stop."""
        return Budget(self._shared, clock() + seconds, _is_overtime=True)

    def minimise(
        self,
        linear: LinearModel,
        objective: Ints,
        ceiling: int | None,
        work: float,
        found: Callable[[Ints], None],
        bounded: Callable[[int], None] = lambda _: None,
        is_thorough: bool = False,
    ) -> bool:
        """`ExactSolver.minimise` for this much work. Another thread must call `watch`.

        A thorough run has cuts and probing, which slow down easy proofs and shorten hard ones.
        """
        if self.is_spent():
            return False
        # CP-SAT stops some time before its own limit, which would look like the end of its work.
        late = self._shared.deadline.renewed(1.2 * self.seconds + 2)
        solver = exact_solver(late, probing=is_thorough, cuts=is_thorough, work=work)
        self._shared.running = solver, self
        is_complete = solver.minimise(linear, objective, ceiling, found, bounded)
        self._shared.running = None
        self.is_spent()
        return is_complete

    def watch(self) -> None:
        """Interrupt the exact solver if its time is up."""
        if running := self._shared.running:
            solver, budget = running
            if budget.is_spent():
                solver.interrupt()
