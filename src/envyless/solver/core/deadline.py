"""The time limit and the stop signal, and running two jobs side by side under them."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace

from envyless.kernels.waiting import clock
from envyless.solver.core.monitor import Monitor, Progress

_TICK = 0.1
_GRACE = 0.5  # how long a job that was told to stop is waited for


@dataclass
class Deadline:
    monitor: Monitor
    amount: Callable[[int], float]
    """Turns scaled values into the user's units."""
    started: float
    ends: float
    called_off: bool = False

    @property
    def remaining(self) -> float:
        if self.monitor.stop.is_set() or self.called_off:
            return 0.0
        return max(self.ends - clock(), 0.0)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For importing a method, which does not count against the limit."""
        began = clock()
        yield
        self.ends += clock() - began

    def share(self, part: float = 1.0, less: float = 0.0) -> Deadline:
        """A deadline for a part of the remaining time, which can be called off on its own."""
        ends = clock() + self.remaining * part - less
        return replace(self, ends=ends, called_off=False)

    def at_most(self, seconds: float) -> Deadline:
        return replace(self, ends=min(self.ends, clock() + seconds))

    def capped(self, part: float) -> Deadline:
        """A deadline for what remains, but at most a part of the whole time."""
        return self.at_most(part * (self.ends - self.started))

    def renewed(self, seconds: float) -> Deadline:
        """A deadline this far ahead, even if the present one has passed."""
        return replace(self, ends=clock() + seconds)

    def report(self, stage: str, best: float | None, bound: float | None) -> None:
        if self.monitor.report and not self.called_off:
            self.monitor.report(Progress(stage, best, bound, clock() - self.started))

    def side_by_side(self, jobs: Sequence[Callable[[], None]], tick: Callable[[], None]) -> None:
        """Run jobs that watch this deadline. The calling thread is free for `tick` and signals."""
        pool = ThreadPoolExecutor(len(jobs), "envyless")
        running = {pool.submit(job) for job in jobs}
        patience = math.inf
        try:
            while running and time.monotonic() < patience:
                done, running = wait(running, _TICK, FIRST_EXCEPTION)
                for job in done:
                    job.result()
                tick()
                if not self.remaining:
                    patience = min(patience, time.monotonic() + _GRACE)
        except BaseException:
            self.called_off = True
            tick()
            wait(running, _TICK)
            tick()  # again, for a solver that was only starting at the first
            raise
        finally:
            pool.shutdown(wait=False)
