"""A search as the user sees it: one live line on a terminal, and Ctrl-C to end it early."""

import shutil
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from envyless.cli.streams import status, tell
from envyless.kernels.waiting import on_compiling
from envyless.report.words import progress_line
from envyless.solver import Monitor, Progress


class _Line:
    """A line of standard error that overwrites itself."""

    def __init__(self) -> None:
        self.length = 0
        self.is_compiling = False

    def show(self, progress: Progress) -> None:
        if not self.is_compiling:
            self._write(f"{progress_line(progress)}  (Ctrl-C keeps the best so far)")

    def show_compiler(self, done: int, total: int) -> None:
        self.is_compiling = done < total
        if self.is_compiling:
            self._write(f"Compiling: {done} of {total} steps are done")
        else:
            self.clear()

    def _write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        status("\r" + text.ljust(self.length))
        self.length = len(text)

    def clear(self) -> None:
        if self.length:
            status("\r" + " " * (self.length + len("^C")) + "\r")


@contextmanager
def watching() -> Iterator[Monitor]:
    """A monitor that the first Ctrl-C stops. A second one ends the program."""
    line = _Line()
    is_live = sys.stderr.isatty()
    monitor = Monitor(line.show if is_live else None)

    def interrupt(*_: object) -> None:
        if monitor.stop.is_set():
            raise KeyboardInterrupt
        monitor.stop.set()

    in_charge = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, interrupt) if in_charge else None
    try:
        with on_compiling(line.show_compiler) if is_live else nullcontext():
            yield monitor
    finally:
        line.clear()
        if in_charge:
            signal.signal(signal.SIGINT, previous)
    if monitor.stop.is_set():
        tell("Stopped early. This is the best found so far.")
