"""The goals that waste no seat: beside the default, and beside the package matchingproblems.

Version 1.2 of that package pins an old NumPy, so it runs in an environment of its own.
"""

import re
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import envyless as el
from benchmarks.shapes import untied
from benchmarks.table import Table, timed
from envyless.model.metrics import profile
from envyless.model.result import solution_of
from envyless.study.markets import ranked

SLOWER = {"served": 2, "rank-maximal": 5, "leximin": 5, "pareto": 2}
FLAGS = {"rank-maximal": "-gre 1", "leximin": "-maxsize 1 -gen 2"}
THEIRS = """
import sys, time
from matchingproblems import solver
began = time.perf_counter()
run = solver.Solver(sys.argv[1:])
run.solve(msg=False, timeLimit=None, threads=None, write=False)
print("seconds:", time.perf_counter() - began, run.get_results())
"""


def solve(values, efficiency):
    return el.solve(el.Instance(values), efficiency=efficiency)


def beside_the_default():
    table = Table(
        "ranked(10**5, 10**5, 10)", "Efficiency", "Seconds", "Times the default", "Target"
    )
    values = ranked(10**5, 10**5, 10)
    for efficiency, target in SLOWER.items():
        runs = [timed(partial(solve, values, e))[0] for e in ("utilitarian", efficiency) * 5]
        default, seconds = min(runs[::2]), min(runs[1::2])
        ratio = seconds / default
        table.row(efficiency, f"{seconds:.2f}", f"{ratio:.1f}", target, met=ratio <= target)
    seconds = timed(partial(solve, untied(1000, 1200, 5), "leximin"))[0]
    table.row("leximin, untied(1000, 1200, 5)", f"{seconds:.2f}", "-", "10 s", met=seconds <= 10)


def as_their_file(values):
    rows = values.toarray()
    lines = [" ".join(map(str, rows.shape))]
    for agent, row in enumerate(rows, 1):
        best_first = (-row).argsort()[: (row > 0).sum()] + 1
        lines.append(f"{agent}: {' '.join(map(str, best_first))}")
    return "\n".join([*lines, *(f"{house + 1}: 0: 1:" for house in range(rows.shape[1])), ""])


def beside_matchingproblems(python):
    columns = "Profile", "envyless", "matchingproblems", "Faster by", "Target"
    table = Table("ranked(1000, 1200, 5), seconds", "Efficiency", *columns)
    values = ranked(1000, 1200, 5)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "market.txt")).write_text(as_their_file(values))
        for efficiency, flags in FLAGS.items():
            command = [python, "-c", THEIRS, "-f", path, "-na", "2", *flags.split()]
            said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
            theirs = float(re.search(r"seconds: (\S+)", said)[1])
            counts = [int(n) for n in re.search(r"profile: <(.*?)>", said)[1].split()]
            seconds, result = timed(partial(solve, values, efficiency), 5)
            ours = profile(solution_of(result).market, solution_of(result).house_of)
            same, ratio = ours + [0] * (len(counts) - len(ours)) == counts, theirs / seconds
            figures = f"{seconds:.3f}", f"{theirs:.1f}", f"{ratio:.0f}x", "100x"
            shown = ours if same else f"{ours}, but theirs is {counts}"
            table.row(efficiency, shown, *figures, met=same and ratio >= 100)


def measure(python):
    beside_the_default()
    if python:
        beside_matchingproblems(python)
    else:
        print("\nThe comparison with matchingproblems needs --matchingproblems.")
