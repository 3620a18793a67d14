"""Made-up schools whose rules come together: teams, minimums, separations and quotas."""

import csv

import numpy as np

import envyless as el
from envyless.study.markets import ranked


def project_week(n, seed=0):
    """n // 20 places of 24 seats, each empty or with at least 15, and five choices each.

    `quotas` holds (agents, most), each of which applies in every place: two genders, and twelve
    classes.
    """
    gender = np.random.default_rng(seed).integers(2, size=n)
    genders = [(np.flatnonzero(gender == g).tolist(), 14) for g in range(2)]
    classes = [(list(range(c, n, 12)), 4) for c in range(12)]
    return {
        "values": ranked(n, n // 20, 5, seed=seed),
        "seats": 24,
        "minimum": 15,
        "together": [list(range(3 * t, 3 * t + 2 + (t % 3 == 0))) for t in range(n // 6)],
        "apart": [[i, n - 1 - i] for i in range(n // 30)],
        "quotas": genders + classes,
    }


def instance_of(week, priority=None):
    houses = week["values"].shape[1]
    quotas = {
        (k, house): el.Quota(agents, [house], most=most)
        for k, (agents, most) in enumerate(week["quotas"])
        for house in range(houses)
    }
    return el.Instance(
        week["values"],
        week["seats"],
        minimums=np.full(houses, week["minimum"]),
        together=week["together"],
        apart=week["apart"],
        quotas=quotas,
        priority=priority,
    )


def nine_classes(n, seed=0):
    """In the form of `project_week`: places of 22 seats, each with at most 3 of any class."""
    classes = [(list(range(c, n, 9)), 3) for c in range(9)]
    rules = {"seats": 22, "minimum": 0, "together": [], "apart": [], "quotas": classes}
    return project_week(n, seed) | rules


def write_school(folder, n, rows, seed=0):
    """A school's files, whose quotas are these (who, most) in each place. Returns their paths.

    Each person has a Gender, a Class of 25 and a Family of 3. The places have 24 seats.
    """
    values, rng = ranked(n, n // 20, 5, seed=seed), np.random.default_rng(seed)
    lists = np.take_along_axis(
        values.indices.reshape(n, 5), (-values.data.reshape(n, 5)).argsort(axis=1), axis=1
    )
    gender = rng.choice(["F", "M"], n)
    tables = {
        "choices": [["Name", *(f"Choice {k + 1}" for k in range(5))]],
        "houses": [["Place", "Seats"], *([f"Project {h}", 24] for h in range(n // 20))],
        "people": [["Name", "Gender", "Class", "Family"]],
        "quotas": [["who", "where", "most"], *([who, "each", most] for who, most in rows)],
    }
    for i in range(n):
        tables["choices"].append([f"P{i}", *(f"Project {h}" for h in lists[i])])
        tables["people"].append([f"P{i}", gender[i], f"C{i % (n // 25)}", f"F{i // 3}"])
    paths = {name: folder / f"{name}.csv" for name in tables}
    for name, table in tables.items():
        with paths[name].open("w", newline="") as file:
            csv.writer(file).writerows(table)
    return paths
