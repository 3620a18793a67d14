"""Timing, and tables in Markdown that are printed as their rows come in."""

import gc
import platform
import time
from importlib.metadata import version
from os import cpu_count


def timed(job, repeats=1):
    """The shortest of several runs in seconds, and what the last returned."""
    times = []
    for _ in range(repeats):
        gc.collect()
        began = time.perf_counter()
        returned = job()
        times.append(time.perf_counter() - began)
    return min(times), returned


def machine():
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "scipy", "ortools"))
    return (
        f"{cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {packages}"
    )


class Table:
    """Rows end in whether their target was met. `missed` counts the failures of all tables."""

    missed = 0

    def __init__(self, title, *columns):
        print(f"\n## {title}\n")
        self._line(*columns, "Met")
        self._line(*["---"] * (len(columns) + 1))

    def row(self, *cells, met):
        Table.missed += not met
        self._line(*cells, "yes" if met else "NO")

    @staticmethod
    def _line(*cells):
        print("|", " | ".join(map(str, cells)), "|", flush=True)
