"""Markets with several places each: made-up project days, and a real convention."""

import csv
from functools import partial

import numpy as np

import envyless as el
from envyless.study.markets import dense, ranked


def school_runs(n, m, rounds, offered=None):
    """Each house runs in `offered` of the rounds, or in all. Each round has a tenth more seats."""
    times = [
        (h, r) for h in range(m) for r in range(rounds) if (h + r) % rounds < (offered or rounds)
    ]
    in_round = np.bincount([r for _, r in times])
    return [el.Run(h, r, int(-(-11 * n // (10 * in_round[r])))) for h, r in times]


def school(n, m, k, rounds, seed=0, offered=None, **rules):
    """A project day on which n pupils have each ranked k of m places."""
    runs = school_runs(n, m, rounds, offered)
    return el.Instance(ranked(n, m, k, seed), rounds=rounds, runs=runs, **rules)


def with_whole_days(n, m, k, seed=0):
    """A school of three rounds in which every fifth place takes the whole day."""
    runs = school_runs(n, m, 3)
    trips = [el.Run(house, (0, 1, 2), runs[0].seats) for house in range(0, m, 5)]
    short = [run for run in runs if run.house % 5]
    return el.Instance(ranked(n, m, k, seed), rounds=3, runs=short + trips)


def careers_day(seed=0, pupils=150, firms=30, rounds=5, rooms=15, seats=15, wishes=6):
    """A made-up day on which any firm can present in any round, but the rooms are too few."""
    limit = el.Quota(most=rooms, per="round", count="open")
    values = ranked(pupils, firms, wishes, seed)
    return el.Instance(values, seats, rounds=rounds, quotas={"Rooms": limit})


def courses():
    return el.Instance(ranked(600, 40, 6, seed=1), 50, wanted=3)


def scored_courses():
    return el.Instance(dense(300, 30, seed=1), 44, wanted=4)


MARKETS = {
    "school(250, 16, 5, 3, seed=1)": partial(school, 250, 16, 5, 3, seed=1),
    "school(250, 24, 6, 3, seed=1, offered=2)": partial(school, 250, 24, 6, 3, seed=1, offered=2),
    "school(600, 40, 6, 3, seed=1)": partial(school, 600, 40, 6, 3, seed=1),
    "ranked(600, 40, 6, seed=1), 50 seats, wanted=3": courses,
    "dense(300, 30, seed=1), 44 seats, wanted=4": scored_courses,
}
"""By their names in expected-several.json."""


def konsti(data):
    """Ropecon 2018: any number of listed games, but no two that overlap in time."""
    with (data / "konsti/places.csv").open() as file:
        games = list(csv.DictReader(file))
    with (data / "konsti/choices.csv").open() as file:
        wishes = list(csv.DictReader(file))
    values = {wish["person"]: {} for wish in wishes}
    for wish in wishes:
        if wish["rank"]:
            own = values[wish["person"]]
            own[wish["place"]] = max(own.get(wish["place"], 0), 4 - int(wish["rank"]))
    at_once = {
        start: [game["place"] for game in games if game["start"] <= start < game["end"]]
        for start in sorted({game["start"] for game in games})
    }
    return el.Instance(
        values,
        {game["place"]: int(game["max"]) for game in games},
        wanted=len(games),
        only_listed=True,
        quotas={
            start: el.Quota(houses=places, most=1, per="person")
            for start, places in at_once.items()
        },
    )
