"""Rules at full size: ``python -m benchmarks.rules [PART ...] [--data FOLDER] [--no-peer]``."""

import csv
import math
import resource
import sys
from functools import partial

import numpy as np

import envyless as el
from benchmarks.hard import LIMIT, run_parts, solved, wpi_market
from benchmarks.table import Table, timed
from benchmarks.textbook import most_welfare
from envyless.kernels.waiting import clock
from envyless.model.goals import UTILITARIAN
from envyless.model.instance import market_of
from envyless.solver import Monitor
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.prepare import prepare
from envyless.solver.search.efficiency import best_efficiency
from envyless.study.markets import ranked


def quotas_by(labels, most):
    """For each label and each house, at most `most[house]` of the agents with that label."""
    return {
        (label, house): el.Quota((labels == label).nonzero()[0], [house], most=int(most[house]))
        for label in np.unique(labels)
        for house in range(len(most))
    }


def wpi_rules(data):
    """name, the keywords of `Instance`, and the largest welfare."""
    seats = wpi_market(data)[1]
    with (data / "wpi/2019-2020_student_info.csv").open() as file:
        _, gender, major = np.array(list(csv.reader(file))[1:]).T
    genders, majors = quotas_by(gender, seats * 3 // 5), quotas_by(major, np.full(len(seats), 4))
    yield "Each gender at most 60% of the seats", {"quotas": genders}, 1079.5
    yield "At most 4 of one major", {"quotas": majors}, 1078.5
    yield "Both", {"quotas": genders | majors}, 1074
    yield "Even sizes", {"even": True}, 1046
    yield "200 teams of two", {"together": np.arange(400).reshape(-1, 2)}, 1008


def largest_welfare(instance, seconds):
    """The efficiency stage alone: its welfare, and whether that is proved."""
    market, now = market_of(instance), clock()
    deadline = Deadline(Monitor(), market.amount, now, now + seconds)
    best = best_efficiency(prepare(market, 0), UTILITARIAN, deadline)
    return market.amount(best.target.floor), best.proved


def wpi(data, with_peer):
    columns = "Welfare", "Proved in", "HiGHS, welfare alone", "Envious", "Seconds"
    table = Table(f"WPI 2019-20 under rules, {LIMIT} s", "Rule", *columns)
    for name, rules, expected in wpi_rules(data):
        instance = el.Instance(*wpi_market(data), **rules)
        seconds, (welfare, proved) = timed(partial(largest_welfare, instance, 10))
        peer = f"{timed(partial(most_welfare, instance))[0]:.1f} s" if with_peer else "-"
        result, envy, words, in_time = solved(instance)
        met = proved and welfare == expected and in_time and envy <= 1.1 * result.bound
        table.row(name, welfare, f"{seconds:.1f} s" if proved else "no", peer, *words, met=met)


def teams():
    columns = "Welfare", "Bound", "Gap", "Envious", "Seconds", "Peak memory"
    table = Table(f"3,000 people, 500 teams, 180 places of 17, {LIMIT} s", "Quotas", *columns)
    values, half = ranked(3000, 180, 5), np.arange(0, 3000, 2)
    together = np.random.default_rng(0).permutation(3000)[:1000].reshape(-1, 2)
    runs = []
    for name, least in (("At most 10 of one half", 0), ("5 to 10 of one half", 5)):
        quotas = {house: el.Quota(half, [house], least, 10) for house in range(180)}
        instance = el.Instance(values, 17, together=together, quotas=quotas)
        found = solved(instance)
        runs.append(
            (name, instance, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20, found)
        )
    for name, instance, peak, (result, _, words, in_time) in runs:  # HiGHS takes more memory
        bound = most_welfare(instance, relaxed=True)
        welfare = el.evaluate(instance, result.assignment).utilitarian
        gap = 1 - welfare / bound
        figures = welfare, math.floor(bound), f"{gap:.2%}", *words, f"{peak:.1f} GB"
        table.row(name, *figures, met=in_time and gap <= 0.02 and peak <= 2)


def late_changes(seed):
    """A published result, then 20 withdrawals, 15 arrivals and one cancelled place."""
    values, rng = ranked(3015, 180, 5, seed), np.random.default_rng(seed)
    before = el.solve(el.Instance(values[:3000], 17), efficiency="served").assignment
    staying = np.sort(rng.permutation(3000)[20:])
    seats = np.full(180, 17)
    seats[rng.integers(180)] = 0
    current = {agent: before[old] for agent, old in enumerate(staying)}
    return values[np.r_[staying, 3000:3015]], seats, current


def changes():
    table = Table(
        "Late changes, `served`, to be proved in 10 s",
        "Seed",
        "Rule",
        "Moves",
        "Envious",
        "Seconds",
    )
    for seed in range(3):
        values, seats, current = late_changes(seed)
        for most in (10, None):
            instance = el.Instance(values, seats, current=current, max_moves=most, allow_worse=True)
            result, _, words, _ = solved(instance, "envious", "served")
            moves = sum(result.assignment[i] != h for i, h in current.items() if seats[h])
            rule = "any number of moves" if most is None else f"at most {most} moves"
            met = result.status == "optimal" and float(words[1]) <= 10
            table.row(seed, rule, moves, *words, met=met)


def school():
    columns = "Welfare", "Envious", "Seconds", "HiGHS, welfare alone"
    table = Table("ranked(240, 24, 8, skew=1.2), 16 seats, minimum 10", "Seed", *columns)
    for seed in range(3):
        instance = el.Instance(ranked(240, 24, 8, seed, 1.2), 16, minimums=np.full(24, 10))
        result, _, words, _ = solved(instance)
        met = result.status == "optimal" and float(words[1]) <= 5
        seconds, welfare = timed(partial(most_welfare, instance))
        met &= welfare == result.metrics.utilitarian
        table.row(seed, welfare, *words, f"{seconds:.1f} s", met=met)


def time_limits():
    table = Table(
        "30,000 agents, 600 houses of 60 in groups, minimum 30", "Limit", "Seconds", "Welfare"
    )
    groups = {group: (range(3 * group, 3 * group + 3), 160) for group in range(200)}
    instance = el.Instance(ranked(30_000, 600, 5), 60, groups=groups, minimums=np.full(600, 30))
    for limit in (5, 10):
        seconds, result = timed(partial(el.solve, instance, time_limit=limit))
        table.row(
            limit, f"{seconds:.1f}", result.metrics.utilitarian, met=seconds <= 1.1 * limit + 1
        )


def main():
    def parts(data, with_peer):
        return {
            "wpi": partial(wpi, data, with_peer) if data else partial(print, "\nWPI needs --data."),
            "teams": teams,
            "changes": changes,
            "school": school,
            "limits": time_limits,
        }

    sys.exit(run_parts(__doc__, parts))


if __name__ == "__main__":
    main()
