"""The hard cells: ``python -m benchmarks.hard [PART ...] [--data FOLDER] [--no-peer]``."""

import argparse
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

import envyless as el
from benchmarks.table import Table, machine, timed
from benchmarks.textbook import textbook
from envyless.solver import load_kernels
from envyless.study.markets import ranked

LIMIT = 30
MEASURES = ("envious", "total-envy", "max-envy")
REPORT = (math.inf, 0)


def solved(instance, *cell, **options):
    """The result, its envy measure, it in words, and whether it kept to the time limit."""
    seconds, result = timed(partial(el.solve, instance, *cell, time_limit=LIMIT, **options))
    envy = getattr(result.metrics, result.fairness.replace("-", "_"))
    proof = "proved" if result.status == "optimal" else f"bound {result.bound:g}"
    return result, envy, (f"{envy:g} ({proof})", f"{seconds:.1f}"), seconds <= 1.1 * LIMIT + 1


def wpi_market(data):
    ratings, seats = (
        np.loadtxt(data / f"wpi/2019-2020_{name}.csv", delimiter=",", skiprows=1)[:, 1:]
        for name in ("student_preference", "project_capacity")
    )
    return ratings, seats.ravel().astype(int)


def markets(data):
    """name, values, seats, and for each measure the most envy and the least bound to accept."""
    yield "ranked(100, 120, 5)", ranked(100, 120, 5), 1, [(26, 26), (68, 68), (3, 3)]
    yield "ranked(300, 360, 5)", ranked(300, 360, 5), 1, [(81, 81), (235, 235), (3, 3)]
    yield "ranked(1000, 1200, 5)", ranked(1000, 1200, 5), 1, [(235, 235), (658, 658), (3, 3)]
    if data:
        yield "WPI 2019-20", *wpi_market(data), [(77, 70), (2961.5, 2961.5), (46, 0)]
    yield (
        "ranked(3000, 180, 5), 17 seats",
        ranked(3000, 180, 5),
        17,
        [REPORT, (42232, 42106), (85, 15)],
    )
    large = el.Instance(values := ranked(10_000, 12_000, 5))
    envious = el.solve(large, "envious").metrics.envious
    total = el.solve(large, "total-envy").metrics.total_envy
    yield "ranked(10000, 12000, 5)", values, 1, [(0.55 * envious, 0), (0.3 * total, 0), REPORT]


def size(data, with_peer):
    columns = "Measure", "At max welfare", "envyless", "Seconds", "Textbook model, HiGHS"
    table = Table(f"Most agents placed, {LIMIT} s", "Market", *columns)
    runs = [
        (name, values, seats, fairness, target)
        for name, values, seats, targets in markets(data)
        for fairness, target in zip(MEASURES, targets, strict=True)
    ]
    with ThreadPoolExecutor(2) as pool:  # HiGHS uses one core, so two can run at once
        peer = list(pool.map(lambda run: with_peer and textbook(*run[1:4], LIMIT), runs))
    for (name, values, seats, fairness, (most, least)), theirs in zip(runs, peer, strict=True):
        instance = el.Instance(values, seats)
        result, envy, words, in_time = solved(instance, fairness, "size")
        met = in_time and envy <= most and result.bound >= least
        table.row(
            name, fairness, f"{solved(instance, fairness)[1]:g}", *words, theirs or "-", met=met
        )


def glasgow(data):
    table = Table("Glasgow project bids, to be proved in 5 s", "Year", "Solves", "Slowest")
    for path in sorted(data.glob("glasgow/*.soi")):
        cells = product(MEASURES, ("size", "egalitarian"))
        jobs = [partial(el.solve, el.read(path), *cell) for cell in cells]
        houses, groups = (
            path.with_name(f"{path.stem}-{kind}.csv") for kind in ("houses", "groups")
        )
        if groups.exists():
            jobs.append(partial(el.solve, el.read(path, houses, groups=groups, only_listed=True)))
        seconds, results = zip(*map(timed, jobs), strict=True)
        met = max(seconds) < 5 and all(result.status == "optimal" for result in results)
        table.row(path.stem[-1], len(jobs), f"{max(seconds):.2f} s", met=met)


def rules():
    columns = "Request", "Welfare", "Best possible?", "Envy", "Seconds"
    table = Table(f"Rules and min_welfare, 1,000 agents, {LIMIT} s", "Market", *columns)
    groups = {group: (range(3 * group, 3 * group + 3), 11) for group in range(100)}
    seats = np.random.default_rng(0).integers(10, 26, 60)
    instances = {
        "300 houses of 5 seats, 100 groups capped at 11": el.Instance(
            ranked(1000, 300, 5), 5, groups=groups
        ),
        "60 houses of 10 to 25 seats, at least half full": el.Instance(
            ranked(1000, 60, 5), seats, minimums=seats // 2
        ),
        "60 houses of 25 seats, minimum 10": el.Instance(
            ranked(1000, 60, 5), 25, minimums=np.full(60, 10)
        ),
    }
    runs = [(name, instance, {}) for name, instance in instances.items()]
    runs.append(
        ("ranked(1000, 1200, 5)", el.Instance(ranked(1000, 1200, 5)), {"min_welfare": 0.95})
    )
    for (name, instance, options), fairness in product(runs, MEASURES[:2]):
        result, _, words, in_time = solved(instance, fairness, **options)
        valid = el.evaluate(instance, result.assignment) == result.metrics
        request = ", ".join([fairness, *(f"{key}={value}" for key, value in options.items())])
        efficient = {True: "yes", False: "no", None: "unproved"}[result.efficient]
        table.row(
            name, request, result.metrics.utilitarian, efficient, *words, met=valid and in_time
        )


def borda():
    table = Table("The paper's Borda markets, 50 agents, 3 s", "Houses", "Solves", "Proved")
    for houses in (80, 100):
        proved = [
            el.solve(market, fairness, "size", time_limit=3).status == "optimal"
            for density, seed in product((0.1, 0.3, 0.5, 0.7, 0.9), range(2))
            for market in [el.generate("borda", 50, houses, density=density, seed=seed)]
            for fairness in MEASURES[:2]
        ]
        table.row(houses, len(proved), sum(proved), met=2 * sum(proved) >= len(proved))


def run_parts(description, parts_for):
    """Run the parts that the command line names. Returns whether a target was missed."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "parts", nargs="*", help=f"{', '.join(parts_for(None, False))} (default: all)"
    )
    parser.add_argument("--data", type=Path, help="the folder with glasgow/ and wpi/")
    parser.add_argument("--no-peer", action="store_true", help="leave out the models on HiGHS")
    arguments = parser.parse_args()
    parts = parts_for(arguments.data, not arguments.no_peer)
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(machine())
    load_kernels()
    # These two solves import the general solvers.
    el.solve(el.Instance(ranked(40, 4, 3), 12, together=[(0, 1), (2, 3)], minimums=[9] * 4))
    el.solve(el.Instance([[3, 2, 1, 0]] * 3), "total-envy", "size")
    for name in arguments.parts or parts:
        parts[name]()
    return Table.missed > 0


def main():
    def parts(data, with_peer):
        return {
            "glasgow": partial(glasgow, data)
            if data
            else partial(print, "\nGlasgow needs --data."),
            "size": partial(size, data, with_peer),
            "rules": rules,
            "borda": borda,
        }

    sys.exit(run_parts(__doc__, parts))


if __name__ == "__main__":
    main()
