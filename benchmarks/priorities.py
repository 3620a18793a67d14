"""Priorities at full size: ``python -m benchmarks.priorities``."""

import sys
from functools import partial

import numpy as np

import envyless as el
from benchmarks.table import Table, machine, timed
from benchmarks.weeks import instance_of, project_week
from envyless.solver import load_kernels
from envyless.study.markets import ranked

WEEK_LIMIT = 60


def a_class_each():
    table = Table("A class each, five choices", "People", "Goal", "Seconds", "Target")
    for people, efficiency, target in ((10_000, "utilitarian", 2), (1_000, "served", 5)):
        instance = el.Instance(ranked(people, people // 20, 5), 20, priority="lottery")
        seconds, result = timed(
            partial(el.solve, instance, efficiency=efficiency, seed=0), repeats=3
        )
        met = result.status == "optimal" and seconds < target
        table.row(f"{people:,}", efficiency, f"{seconds:.2f}", f"{target} s", met=met)


def three_classes():
    title = f"project_week(1000) in three classes, {WEEK_LIMIT} s, to take at most twice as long"
    table = Table(title, "Without classes", "With classes", "Ratio")
    week, class_of = project_week(1000), np.random.default_rng(1).integers(3, size=1000)
    classes = [np.flatnonzero(class_of == number) for number in range(3)]
    runs = [
        timed(partial(el.solve, instance_of(week, priority), time_limit=WEEK_LIMIT))
        for priority in (None, classes)
    ]
    (plain, without), (staged, result) = runs
    is_as_sure = result.status == "optimal" or without.status != "optimal"
    cells = (f"{seconds:.1f} s, {found.status}" for seconds, found in runs)
    table.row(*cells, f"{staged / plain:.2f}", met=is_as_sure and staged <= 2 * plain)


def main():
    print(machine())
    load_kernels()
    a_class_each()
    three_classes()
    sys.exit(bool(Table.missed))


if __name__ == "__main__":
    main()
