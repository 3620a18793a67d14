"""What even sizes come to once it is known how many agents each round holds.

As a rule of its own, "some share exists" has a weak linear relaxation and cannot be pooled. But if
everybody's timetable is full, the share is all but known, and so is each run's occupancy.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np

from envyless.model.arrays import Flags
from envyless.solver.several.problem import (
    Evened,
    PairLimits,
    Problem,
    common_share,
    occupancy_limits,
    stacked,
)


def with_full_timetables(problem: Problem) -> Problem:
    """The problem with more limits, which hold whenever every party has all its room filled."""
    is_present = problem.allowed @ problem.during
    is_always_there = is_present & (problem.room == is_present.sum(axis=1))[:, None]
    least, most, evened = np.zeros_like(problem.seats), problem.seats.copy(), []
    for runs, seats, _ in problem.evened:
        fewest, all_ = 0, int(problem.size @ problem.room)
        if not problem.during.size:
            fewest = all_
        for round_, during in enumerate(problem.during.T):
            if np.array_equal(runs, (during & (problem.seats > 0)).nonzero()[0]):
                fewest = int(problem.size @ is_always_there[:, round_])
                all_ = int(problem.size @ is_present[:, round_])
        low, high = _occupancy_range(seats.tolist(), fewest, all_)
        least[runs], most[runs] = np.maximum(least[runs], low), np.minimum(most[runs], high)
        evened.append(Evened(runs, seats, fewest))
    runs = np.eye(problem.runs, dtype=bool)[least > 0]
    pools = (np.unique(problem.pool[least > 0])[:, None] == problem.pool).reshape(-1, problem.runs)
    sets: Flags = np.concatenate((runs, pools))  # the pools' sums are for the pooled problem
    limits = stacked([problem.limits, occupancy_limits(problem, sets, sets @ least, sets @ most)])
    return replace(problem, seats=most, section=most, limits=limits, evened=tuple(evened))


def _occupancy_range(seats: list[int], fewest: int, most: int) -> tuple[list[int], list[int]]:
    """The least and the most in each run, if all hold one share and the total is in a range.

    A run with k of its s seats taken allows the shares between (k - 1) / s and (k + 1) / s.
    """
    sizes = Counter(seats)

    def largest_total(own: int, held: int) -> int:
        return sum(runs * -(-(held + 1) * size // own) for size, runs in sizes.items()) - 1

    def smallest_total(own: int, held: int) -> int:
        return sum(runs * ((held - 1) * size // own) for size, runs in sizes.items()) + 1

    low, high = {}, {}
    for own in sizes:
        possible = range(min(own, most) + 1)
        low[own] = bisect_left(possible, fewest, key=partial(largest_total, own))
        high[own] = bisect_right(possible, most, key=partial(smallest_total, own)) - 1
    return [low[own] for own in seats], [high[own] for own in seats]


def with_shares_fixed(problem: Problem, start: Flags) -> PairLimits:
    """The limits, and more that keep the sizes even at the shares that `start` fills."""
    occupancy, parts = problem.occupancy(start), [problem.limits]
    for runs, seats, fewest in problem.evened:
        total, share = int(occupancy[runs].sum()), common_share(occupancy[runs], seats)
        if share is None or total < fewest:
            share = Fraction(max(total, fewest), sum(seats.tolist()))
        ends = [(math.floor(share * own), math.ceil(share * own)) for own in seats.tolist()]
        each = runs[:, None] == np.arange(problem.runs)
        parts.append(occupancy_limits(problem, each, *np.array(ends, np.int64).T))
    return stacked(parts)
