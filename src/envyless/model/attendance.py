"""With several places each: how much each agent is to get, and whether the seats suffice."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.model.market import Market
from envyless.model.rules.bundles import PersonQuota
from envyless.model.rules.quota import SAME_TIME


class Shortage(NamedTuple):
    round: int | None
    """None for all rounds together, where a seat counts once for each of its rounds."""
    needed: int
    seats: int


def presence(market: Market) -> Flags:
    """``[agent, round]``: whether the agent is not absent, which it is if all runs are forbidden.

    Where only listed places count, it is present only if it lists or holds a run of the round.
    """
    rows = market.add_held_pairs(market.values) if market.only_listed else market.forbidden
    present = np.zeros((len(market.agents), len(market.runs.rounds)), bool)
    for round_, during in enumerate(market.runs.during.T):
        found = rows.reduce(np.add, during[rows.house])
        present[:, round_] = found > 0 if market.only_listed else found < max(during.sum(), 1)
    return present


def absences(market: Market) -> Flags:
    """``[agent, round]``: whether all runs of the round are forbidden to the agent."""
    return ~presence(replace(market, only_listed=False))


def times(market: Market) -> Flags:
    """``[run, time]``: whether a run is on. A time is a round, or an overlap on the clock."""
    columns = [market.runs.during]
    for quota in market.quotas:
        if isinstance(quota, PersonQuota) and str(quota.name).startswith(SAME_TIME):
            agents, runs, _, most = quota.limits
            if agents is None and most[0] == 1:
                columns.append(np.isin(np.arange(len(market.runs)), runs))
    return np.column_stack(columns)


def loads_due(market: Market) -> Ints:
    """The load of each agent's full timetable: `wanted`, as far as the agent is present.

    Where only listed places count, it is also no more than the agent's listed houses can fill. With
    clock times, it is no more than can be had without an overlap.
    """
    assert market.several is not None
    due, runs, rows = market.several.wanted, market.runs, market.add_held_pairs(market.values)
    if runs.has_rounds:
        due = np.minimum(due, presence(market).sum(axis=1))
    if market.only_listed:
        houses, entry = np.unique(rows.owners() << 32 | runs.house[rows.house], return_inverse=True)
        longest = np.zeros(len(houses), np.int64)
        np.maximum.at(longest, entry, runs.load[rows.house])
        due = np.minimum(due, np.bincount(houses >> 32, longest, len(due)).astype(np.int64))
    if not runs.has_rounds and (during := times(market)).size:
        due = np.minimum(due, _most_without_overlap(market, during))
    return due


def _most_without_overlap(market: Market, during: Flags) -> Ints:
    """How many runs each agent gets by always taking the one that ends first, if it fits."""
    on = [frozenset(row.nonzero()[0].tolist()) for row in during]
    by_end = sorted(range(len(on)), key=lambda run: max(on[run], default=-1))
    most = np.zeros(len(market.agents), np.int64)
    for agent in range(len(most)):
        allowed, busy = market.allowed_runs(agent).tolist(), set[int]()
        for run in by_end:
            if allowed[run] and busy.isdisjoint(on[run]):
                busy |= on[run]
                most[agent] += 1
    return most


def shortages(market: Market) -> list[Shortage]:
    """Each round with fewer seats than agents who need it; then the total, if it lacks more."""
    due, runs = loads_due(market), market.runs
    seats = np.minimum(market.capacity, len(market.agents))
    present = presence(market)
    needed = (present & (due == present.sum(axis=1))[:, None]).sum(axis=0)
    by_round = zip(needed.tolist(), (seats @ runs.during).tolist(), strict=True)
    found = [Shortage(k, *both) for k, both in enumerate(by_round) if both[0] > both[1]]
    in_all = Shortage(None, int(due.sum()), int(seats @ runs.load))
    if in_all.needed - in_all.seats > sum(one.needed - one.seats for one in found):
        found.append(in_all)
    return found
