"""What takes a process of its own to measure: start-up, compilation, peak memory, reading."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import envyless as el
from benchmarks.table import Table, timed
from envyless.study.markets import ranked

EXAMPLES = Path(__file__).parents[1] / "examples"
SOLVE = "-m", "envyless", "solve", EXAMPLES / "choices.csv", "--houses", EXAMPLES / "rooms.csv"
MILLION = """
import envyless as el
from envyless.study.markets import ranked
el.solve(el.Instance(ranked(10**6, 10**6, 10)), "total-envy")
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
"""


def python(*arguments, **environment):
    command, environment = [sys.executable, *arguments], {**os.environ, **environment}
    return subprocess.run(command, env=environment, capture_output=True, check=True).stdout


def write_choices(path):
    values = ranked(10**5, 10**5, 10)
    best_first = (-values.data.reshape(-1, 10)).argsort(axis=1)
    lists = [
        row[order] for row, order in zip(values.indices.reshape(-1, 10), best_first, strict=True)
    ]
    lines = ["Name," + ",".join(f"Choice {k + 1}" for k in range(10))]
    lines += [f"P{i}," + ",".join(f"Room {house}" for house in row) for i, row in enumerate(lists)]
    path.write_text("\n".join(lines))


def measure():
    table = Table("Whole processes", "What", "Measured", "Target")

    def row(what, measured, target, unit="s"):
        table.row(what, f"{measured:.2f} {unit}", f"{target} {unit}", met=measured < target)

    with tempfile.TemporaryDirectory() as folder:
        compiling = "-m", "envyless.kernels", "polynomial"
        seconds, _ = timed(lambda: python(*compiling, NUMBA_CACHE_DIR=folder))
        row("Compiling the polynomial methods", seconds, 20)
        row("`envyless solve`, the example", timed(lambda: python(*SOLVE), 5)[0], 1.5)
        write_choices(path := Path(folder, "choices.csv"))
        row("Reading a million preferences", timed(lambda: el.read(path))[0], 5)
    if sys.platform == "linux":
        row("Peak memory, ranked(10**6, 10**6, 10)", int(python("-c", MILLION)) / 2**20, 1, "GB")
