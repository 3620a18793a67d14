"""The wait for kernels that are not compiled yet: it is shown, and counts against no time limit."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

type Listener = Callable[[int, int], None]
"""Gets how many kernels are compiled, and out of how many. The two are equal at the end."""


class _Clock:
    """Like `time.monotonic`, but it stands still while any thread is inside `stopped`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._stops = 0
        self._stopped_at = self._seconds_lost = 0.0

    def __call__(self) -> float:
        with self._lock:
            now = self._stopped_at if self._stops else time.monotonic()
            return now - self._seconds_lost

    @contextmanager
    def stopped(self) -> Iterator[None]:
        with self._lock:
            if not self._stops:
                self._stopped_at = time.monotonic()
            self._stops += 1
        try:
            yield
        finally:
            with self._lock:
                self._stops -= 1
                if not self._stops:
                    self._seconds_lost += time.monotonic() - self._stopped_at


clock = _Clock()
"""The time in seconds, for every time limit."""

_listeners: list[Listener] = []


@contextmanager
def on_compiling(listener: Listener) -> Iterator[None]:
    """Call `listener` whenever a solve waits for the compiler, from the thread that waits."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def report_compiling(done: int, total: int) -> None:
    for listener in list(_listeners):
        listener(done, total)
