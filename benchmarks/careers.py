"""A made-up careers day whose timetable is still to be made: ``python -m benchmarks.careers``."""

import sys
from functools import partial

import envyless as el
from benchmarks.table import Table, machine, timed
from benchmarks.timetables import careers_day
from envyless.solver import load_kernels

LIMIT = 20
SEATS, SEEDS = (12, 15, 20), range(3)


def main():
    print(machine())
    load_kernels()
    el.solve(careers_day(pupils=20, firms=8, rounds=2, rooms=3))  # this imports the solvers
    title = f"150 pupils, 30 firms, 5 rounds and 15 rooms: the welfare is to be proved in {LIMIT} s"
    table = Table(title, "Seats", "Seed", "Welfare", "Proved", "Envious", "Bound", "Seconds")
    for seats in SEATS:
        for seed in SEEDS:
            instance = careers_day(seed, seats=seats)
            seconds, result = timed(partial(el.solve, instance, time_limit=LIMIT))
            is_proved = result.efficient is True
            table.row(
                *(seats, seed, f"{result.metrics.utilitarian:,}", "yes" if is_proved else "no"),
                *(result.metrics.envious, result.bound, f"{seconds:.1f}"),
                met=is_proved,
            )
    sys.exit(Table.missed > 0)


if __name__ == "__main__":
    main()
