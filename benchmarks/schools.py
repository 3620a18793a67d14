"""A school's rules together: ``python -m benchmarks.schools [PART ...] [--no-peer]``."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import envyless as el
from benchmarks.hard import run_parts
from benchmarks.table import Table, timed
from benchmarks.textbook import on_listed_pairs
from benchmarks.weeks import instance_of, nine_classes, project_week, write_school

LIMIT = 20
SEEDS = range(3)
GOALS = ("utilitarian", "served")
OVERRUN = 2  # seconds beyond a time limit


def efficiency_of(metrics, goal):
    if goal == "served":
        return metrics.served, metrics.utilitarian
    return (metrics.utilitarian,)


def in_words(metrics, goal):
    return " / ".join(f"{amount:,}" for amount in efficiency_of(metrics, goal))


def textbook_metrics(week, goal):
    """The seconds that the textbook model takes, and the metrics of its allocation."""
    seconds, assignment = timed(partial(on_listed_pairs, week, goal, LIMIT))
    return seconds, el.evaluate(instance_of(week), assignment)


def small():
    table = Table("project_week(300), to be proved in 2 s", "Goal", "Proved", "Slowest")
    for goal in GOALS:
        weeks = (instance_of(project_week(300, seed)) for seed in SEEDS)
        runs = [timed(partial(el.solve, week, "envious", goal, time_limit=LIMIT)) for week in weeks]
        proved = sum(result.status == "optimal" for _, result in runs)
        slowest = max(seconds for seconds, _ in runs)
        met = proved == len(runs) and slowest <= 2
        table.row(goal, f"{proved} of {len(runs)}", f"{slowest:.1f} s", met=met)


def large(with_peer):
    ours = "Efficiency", "Proved", "Envious", "Seconds"
    theirs = "Textbook: efficiency", "Envious", "Seconds"
    title = f"project_week, {LIMIT} s; for served, people on their list / welfare"
    table = Table(title, "People", "Goal", "Seed", *ours, *theirs)
    for n, goal, seed in product((1000, 3000), GOALS, SEEDS):
        week = project_week(n, seed)
        solve = partial(el.solve, instance_of(week), "envious", goal, time_limit=LIMIT)
        seconds, result = timed(solve)
        own, met, peer = result.metrics, seconds <= LIMIT + OVERRUN, ("-", "-", "-")
        if with_peer:
            peer_seconds, other = textbook_metrics(week, goal)
            met &= efficiency_of(own, goal) >= efficiency_of(other, goal)
            met &= own.envious < other.envious
            peer = in_words(other, goal), f"{other.envious:,}", f"{peer_seconds:.1f}"
        proved = "efficiency" if result.efficient else "no"
        if result.status == "optimal":
            proved = "all"
        figures = in_words(own, goal), proved, f"{own.envious:,}", f"{seconds:.1f}"
        table.row(f"{n:,}", goal, seed, *figures, *peer, met=met)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    table = Table("Memory of those runs, the textbook model's included", "Peak", "Target")
    table.row(f"{peak:.2f} GB", "1.5 GB", met=peak <= 1.5)


def cut():
    limits = 0.3, 1, 3
    title = "1,500 people, cut short: the lowest share of the textbook model's welfare"
    table = Table(title, "Rules", "Goal", *(f"{limit} s" for limit in limits))
    markets = ("A quota for each of 9 classes", nine_classes, 0.98), ("All", project_week, 0.95)
    for (name, make, least), goal in product(markets, GOALS):
        shares = dict.fromkeys(limits, 1.0)
        for week in (make(1500, seed) for seed in SEEDS):
            best, instance = textbook_metrics(week, goal)[1].utilitarian, instance_of(week)
            for limit in limits:
                welfare = el.solve(instance, "envious", goal, time_limit=limit).metrics.utilitarian
                shares[limit] = min(shares[limit], welfare / best)
        met = min(shares.values()) >= least
        table.row(name, goal, *(f"{share:.1%}" for share in shares.values()), met=met)


def command(n, limit):
    """The seconds and the peak megabytes of `envyless solve`, from the files to a workbook."""
    with tempfile.TemporaryDirectory() as folder:
        paths = write_school(Path(folder), n, [("each Gender", 14)])
        arguments = [sys.executable, "-m", "envyless", "solve", paths.pop("choices")]
        arguments += [part for name, path in paths.items() for part in (f"--{name}", path)]
        arguments += ["--time-limit", str(limit), "-o", Path(folder, "result.xlsx")]
        began = time.perf_counter()
        process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, arguments)
        return time.perf_counter() - began, usage.ru_maxrss / 2**10


def scaling():
    columns = "2,500 people, 2 s", "25,000 people, 20 s", "Ratio", "Target"
    table = Table("Two quotas in each place, from the files to the workbook", "What", *columns)
    figures = zip(command(2500, 2), command(25_000, 20), strict=True)
    for what, (few, many), most in zip(("Seconds", "Peak MB"), figures, (15, 12), strict=True):
        ratio = many / few
        table.row(what, f"{few:.1f}", f"{many:.1f}", f"{ratio:.1f}", most, met=ratio <= most)


def time_limits():
    columns = "Limit", "`solve`", "`compare`", "Goals reached"
    table = Table("3,000 people: seconds taken", "Rules", *columns)
    with tempfile.TemporaryDirectory() as folder:
        paths = write_school(Path(folder), 3000, [("each Family", 1), ("each Class", 2)])
        instances = {
            "project_week": instance_of(project_week(3000)),
            "9 classes": instance_of(nine_classes(3000)),
            "`each Family` and `each Class`": el.read(paths.pop("choices"), **paths),
        }
    for (name, instance), limit in product(instances.items(), (3, 10)):
        solving = timed(partial(el.solve, instance, "envious", "served", time_limit=limit))[0]
        comparing, comparison = timed(partial(el.compare, instance, time_limit=limit))
        figures = f"{solving:.1f}", f"{comparing:.1f}", len(comparison.results)
        table.row(name, limit, *figures, met=max(solving, comparing) <= limit + OVERRUN)


def main():
    def parts(data, with_peer):
        return {
            "scaling": scaling,  # first, since a new process starts from its parent's peak memory
            "small": small,
            "large": partial(large, with_peer),
            "cut": cut,
            "limits": time_limits,
        }

    sys.exit(run_parts(__doc__, parts))


if __name__ == "__main__":
    main()
