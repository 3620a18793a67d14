"""One time limit and one monitor, shared by many solves."""

import copy
import math
from dataclasses import replace

from envyless import solver
from envyless.kernels.waiting import clock
from envyless.model.errors import OutOfTimeError
from envyless.model.instance import Instance, market_of
from envyless.model.request import Request
from envyless.model.result import Result
from envyless.solver import Monitor, Progress, SharedWork

_GRACE = 0.3  # seconds, which go unnoticed


class Budget:
    """The time that is left for several solves. Only the limit and the seed of `request` count."""

    def __init__(self, instance: Instance, request: Request, monitor: Monitor | None) -> None:
        solver.import_methods(market_of(instance))
        self._instance, self._seed = instance, request.seed
        self._monitor = monitor or Monitor()
        self._started = clock()
        self.limit = math.inf if request.time_limit is None else float(request.time_limit)
        self._shared = SharedWork()

    def part(self, seconds: float) -> Budget:
        """A budget for at most this many of the remaining seconds, which shares this one's work."""
        part = copy.copy(self)
        part.limit = min(self.limit, self.elapsed + seconds)
        return part

    @property
    def elapsed(self) -> float:
        return clock() - self._started

    @property
    def stopped(self) -> bool:
        return self._monitor.stop.is_set()

    @property
    def remaining(self) -> float:
        return 0.0 if self.stopped else max(self.limit - self.elapsed, 0.0)

    @property
    def is_overdue(self) -> bool:
        """Whether the limit has passed so long ago that no further search may begin."""
        return self.elapsed > self.limit + _GRACE

    def report(self, step: str, best: float | None = None, bound: float | None = None) -> None:
        if self._monitor.report:
            self._monitor.report(Progress(step, best, bound, self.elapsed))

    def solve(
        self, goal: Request, seconds: float, step: str, variant: Instance | None = None
    ) -> Result:
        """Solve the instance, or a `variant`, for at most `seconds`.

        Progress has `step` as its stage, and is about envy.
        """

        def relay(progress: Progress) -> None:
            if progress.stage == "envy":
                self.report(step, progress.best, progress.bound)
            else:
                self.report(step)

        self.report(step)
        request = replace(goal, time_limit=min(seconds, self.remaining), seed=self._seed)
        monitor = Monitor(relay, self._monitor.stop)
        if variant is not None:
            return solver.run(variant, request, monitor)
        return solver.run(self._instance, request, monitor, self._shared)

    def solve_first(
        self, goal: Request, seconds: float, step: str, variant: Instance | None = None
    ) -> Result:
        """`solve`, in all the time that is left if it takes that to find any allocation."""
        try:
            return self.solve(goal, seconds, step, variant)
        except OutOfTimeError:
            if not self.remaining:
                raise
        return self.solve(goal, self.remaining, step, variant)
