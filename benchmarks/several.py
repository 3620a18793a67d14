"""Several places each: ``python -m benchmarks.several [PART ...] [--data DIR] [--fairpyx PYTHON]``.

PYTHON is that of an environment with fairpyx 0.1. Without it, fairpyx's figures are those recorded
from an earlier run, and the table says so.
"""

import argparse
import json
import math
import subprocess
import sys
import threading
import time
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np

import envyless as el
from benchmarks import timetables
from benchmarks.processes import python
from benchmarks.shapes import untied
from benchmarks.table import Table, machine, timed
from benchmarks.weeks import project_week
from envyless import solver
from envyless.model.goals import FAIRNESS, LEAST_ENVY, Criterion
from envyless.model.instance import market_of
from envyless.model.metrics import attained, in_user_units, totals
from envyless.model.request import Request
from envyless.model.result import solution_of
from envyless.study.markets import dense, ranked

OVERRUN = 2  # seconds beyond a time limit
LARGE = """
import time
import envyless as el
from benchmarks.timetables import school
el.solve(school(250, 16, 5, 3), "total-envy")  # this loads the kernels and the solvers
instance, began = school(3000, 150, 6, 3), time.perf_counter()
result = el.solve(instance, "envious", "served", time_limit=28)
seconds, metrics = time.perf_counter() - began, result.metrics
peak = next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM"))
proved = int(result.efficient is True)
print(proved, metrics.utilitarian, metrics.envious, result.bound, seconds, peak)
"""
FAIRPYX = """
import json, sys, time
import fairpyx
from fairpyx.algorithms import iterated_maximum_matching_adjusted
values, seats, wanted = json.load(sys.stdin)
valuations = {f"a{i}": {f"h{h}": v for h, v in enumerate(row)} for i, row in enumerate(values)}
instance = fairpyx.Instance(valuations, agent_capacities=wanted, item_capacities=seats)
began = time.perf_counter()
bundles = fairpyx.divide(iterated_maximum_matching_adjusted, instance=instance)
houses = [[int(house[1:]) for house in bundles[agent]] for agent in valuations]
print(json.dumps([houses, time.perf_counter() - began]))
"""


def envy_of(result):
    return getattr(result.metrics, FAIRNESS[result.fairness].metric)


def known_optima(data):
    """`served` against expected-several.json, which was computed by other means."""
    if data is None:
        print("\nThe known optima need --data.")
        return
    expected = json.loads((data / "expected-several.json").read_text())
    columns = "Market", "Fairness", "Welfare", "Envy", "Expected", "Status", "Seconds", "Target"
    table = Table("Known optima", *columns)
    for name, build in {**timetables.MARKETS, "konsti": partial(timetables.konsti, data)}.items():
        instance, known = build(), expected[name]
        for fairness in LEAST_ENVY:
            target = 5 if fairness == "envious" and name.startswith("school(250") else 30
            job = partial(el.solve, instance, fairness, "served", time_limit=30)
            seconds, result = timed(job)
            least = known["least"][fairness]
            low, high = least.values() if isinstance(least, dict) else (least, least)
            listed = attained(market_of(instance), solution_of(result).allocation, Criterion.SERVED)
            is_right = (
                [count for count in listed if count] == known["with at least 1, 2, ... listed"]
                and result.metrics.utilitarian == known["utilitarian"]
                and low <= envy_of(result) <= high
            )
            table.row(
                *(name, fairness, result.metrics.utilitarian, envy_of(result)),
                *(
                    low if low == high else f"{low} to {high}",
                    result.status,
                    f"{seconds:.1f}",
                    target,
                ),
                met=is_right and result.status == "optimal" and seconds <= target,
            )


def large():
    columns = "Efficiency proved", "Welfare", "Envious", "Bound", "Seconds", "GB"
    table = Table("school(3000, 150, 6, 3), served, within 30 s and 2 GB", *columns)
    if sys.platform != "linux":
        print("The peak memory is measured only on Linux.")
        return
    proved, welfare, envious, bound, seconds, peak = map(float, python("-c", LARGE).split())
    table.row(
        *("yes" if proved else "no", *map(int, (welfare, envious, bound))),
        *(f"{seconds:.1f}", f"{peak / 2**20:.2f}"),
        met=bool(proved) and seconds <= 30 and peak <= 2 * 2**20,
    )


def by_fairpyx(interpreter, instance, values, seats, wanted):
    """Its metrics by our definitions, and its seconds."""
    market = json.dumps([values.tolist(), seats, wanted])
    command = [interpreter, "-c", FAIRPYX]
    ran = subprocess.run(command, input=market, capture_output=True, text=True, check=True)
    houses, seconds = json.loads(ran.stdout.splitlines()[-1])
    metrics = el.evaluate(instance, dict(enumerate(houses)))
    return (metrics.utilitarian, metrics.envious, metrics.total_envy), f"{seconds:.1f}"


def beside_fairpyx(interpreter):
    """At no less than its welfare, each measure must be lower than its own, within 20 s."""
    table = Table(
        "Beside fairpyx", "Market", "Method", "Welfare", "Envious", "Total envy", "Seconds"
    )
    markets = {
        "dense(300, 30), 44 seats, 4 each": (dense(300, 30, seed=1), 44, 4, (87_375, 78, 773)),
        "ranked(600, 40, 6), 50 seats, 3 each": (
            *(ranked(600, 40, 6, seed=1).toarray(), 50, 3),
            (7515, 123, 571),
        ),
    }
    for name, (values, seats, wanted, recorded) in markets.items():
        instance = el.Instance(values, seats, wanted=wanted)
        market = market_of(instance)
        drafted = in_user_units(market, totals(market, solver.draft(market, seed=0)))
        peers = {
            "the draft": ((drafted.utilitarian, drafted.envious, drafted.total_envy), "-"),
            "fairpyx, as recorded": (recorded, "not run"),
        }
        if interpreter:
            peers["fairpyx, in this run"] = by_fairpyx(interpreter, instance, values, seats, wanted)
        for method, (figures, seconds) in peers.items():
            print(f"| {name} | {method} | {' | '.join(map(str, figures))} | {seconds} | |")
        theirs = np.array([figures for figures, _ in peers.values()][1:])
        welfare, (envious, total) = int(theirs[:, 0].max()), theirs[:, 1:].min(axis=0)
        share = Fraction(welfare, el.solve(instance).metrics.utilitarian)
        for fairness, to_beat in (("envious", envious), ("total-envy", total)):
            job = partial(el.solve, instance, fairness, min_welfare=share, time_limit=19)
            seconds, result = timed(job)
            ours = result.metrics
            table.row(
                *(
                    name,
                    fairness,
                    ours.utilitarian,
                    ours.envious,
                    ours.total_envy,
                    f"{seconds:.1f}",
                ),
                met=ours.utilitarian >= welfare and envy_of(result) < to_beat and seconds <= 20,
            )


def with_teams(**rules):
    week = project_week(300, seed=1)
    sets = {"together": week["together"], "apart": week["apart"]}
    return el.Instance(week["values"], 24, rounds=3, **sets, **rules)


def amended():
    """A solved school in which the first pupil's first place is cancelled."""
    before = el.solve(timetables.school(250, 16, 5, 3, seed=1), "envious", "served")
    cancelled = before.assignment[0][0]
    runs = [el.Run(h, r, 0 if h == cancelled else 19) for h in range(16) for r in range(3)]
    change = {"current": before.timetable, "allow_worse": True}
    return el.Instance(ranked(250, 16, 5, seed=1), rounds=3, runs=runs, **change)


def other_markets():
    """No row has to be proved. Each must keep its time limit, and have a bound or a gap."""
    day = partial(timetables.school, 250, 16, 5, 3, seed=1)
    unequal = partial(el.Instance, ranked(250, 16, 5, seed=1), np.arange(12, 28), rounds=3)
    markets = [
        ("school(250, 16, 5, 3)", day, "rank-maximal"),
        ("The same", day, "leximin"),
        ("The same, 12 absences", partial(day, forbidden=[(i, None, i % 3) for i in range(12)])),
        ("The same, even sizes", partial(day, even=True)),
        ("The same, even sizes, 12 to 27 seats", partial(unequal, even=True)),
        ("The same, a place cancelled afterwards", amended),
        ("school(150, 30, 7, 5)", partial(timetables.school, 150, 30, 7, 5, seed=1)),
        ("school(300, 20, 2, 3): short lists", partial(timetables.school, 300, 20, 2, 3, seed=1)),
        (
            "300 pupils, 25 places, 5 of them all day",
            partial(timetables.with_whole_days, 300, 25, 6),
        ),
        ("300 pupils, teams and separations", with_teams),
        ("The same, with minimums", partial(with_teams, minimums=[15] * 15)),
        ("untied(600, 40, 6), 3 each", partial(el.Instance, untied(600, 40, 6), 50, wanted=3)),
    ]
    columns = "Market", "Efficiency", "Proved", "Welfare", "Envious", "Bound", "Seconds"
    table = Table("Other goals and rules, with a limit of 20 s", *columns)
    for name, build, *goal in markets:
        efficiency = goal[0] if goal else "served"
        seconds, result = timed(partial(el.solve, build(), "envious", efficiency, time_limit=20))
        gap, proved = solution_of(result).efficiency_gap, "all"
        if result.status != "optimal":
            proved = "efficiency" if result.efficient else "neither"
        if gap is not None:
            proved += f": {gap.criterion.name.lower()} {gap.reached} of at most {gap.bound}"
        table.row(
            *(name, efficiency, proved, result.metrics.utilitarian, result.metrics.envious),
            *(result.bound, f"{seconds:.1f}"),
            met=seconds <= 20 + OVERRUN and bool(result.efficient or gap),
        )


def time_limits():
    table = Table("Cut runs", "Market", "Cut by", "After", "Seconds", "Listed places", "Welfare")
    markets = {
        "school(3000, 150, 6, 3)": timetables.school(3000, 150, 6, 3),
        "3000 pupils, 150 places, 30 all day": timetables.with_whole_days(3000, 150, 6),
    }
    cuts = [("the limit", 0), ("the limit", 2), ("the limit", 6), ("a stop", 4)]
    for name, instance in markets.items():
        for cut, after in cuts:
            monitor, limit = solver.Monitor(), after
            if cut == "a stop":
                limit = math.inf
                threading.Timer(after, monitor.stop.set).start()
            request = Request("envious", "served", time_limit=limit)
            seconds, result = timed(partial(solver.run, instance, request, monitor))
            listed = attained(market_of(instance), solution_of(result).allocation, Criterion.SERVED)
            cells = name, cut, after, f"{seconds:.1f}", sum(listed), result.metrics.utilitarian
            table.row(*cells, met=seconds <= after + OVERRUN)
            time.sleep(1)  # a linear programme cannot be interrupted, and may still be running


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help="known, large, fairpyx, other, limits (default: all)"
    )
    parser.add_argument(
        "--data", type=Path, help="the folder with expected-several.json and konsti/"
    )
    parser.add_argument("--fairpyx", metavar="PYTHON", help="a Python that has fairpyx")
    arguments = parser.parse_args()
    parts = {
        "known": partial(known_optima, arguments.data),
        "large": large,
        "fairpyx": partial(beside_fairpyx, arguments.fairpyx),
        "other": other_markets,
        "limits": time_limits,
    }
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    print(machine())
    solver.load_kernels()
    el.solve(timetables.school(60, 8, 4, 3), "total-envy")  # this imports the general solvers
    for name in arguments.parts or parts:
        parts[name]()
    sys.exit(Table.missed > 0)


if __name__ == "__main__":
    main()
