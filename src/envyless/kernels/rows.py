"""Linear passes over rows: sorting them, their envy costs, and selections of their entries."""

from functools import partial

import numpy as np

from envyless.kernels.jit import kernel, step
from envyless.kernels.prefetch import prefetch
from envyless.kernels.routine import signed, unsigned
from envyless.model.arrays import Flags, Indices, Ints, Rows, no_rows, starts
from envyless.model.blocks import in_blocks

_SHORT = 24  # rows up to this length are sorted by comparing all pairs, which takes no branch
_AHEAD = 8  # rows between asking for memory and using it
_LAST_HOUSE = 2**31 - 1
_DIGIT = 11  # bits per pass of the radix sort, at most


def arranged(rows: Rows, order: Ints, rename: Indices) -> Rows:
    """The rows of the agents in `order`, with house h called ``rename[h]``, best first.

    Equal values are in order of house. Entries whose new house is negative are left out.
    """
    if not len(rows.house):
        return no_rows(len(order))
    if rename.min() < 0:
        rows = rows.where(rename.take(rows.house) >= 0)
    start = starts(rows.lengths.take(order))
    size, longest = start[-1], min(len(rows.house), len(rename))
    out = Rows(start, np.empty(size, np.int32), np.empty(size, np.int64))

    def arrange(first: int, stop: int) -> None:
        room = min(longest, start[stop] - start[first])
        spare = Rows(
            np.empty(1 << _DIGIT, np.int64), np.empty(room, np.int32), np.empty(room, np.int64)
        )
        _arrange(rows, order, rename, first, stop, out, spare)

    in_blocks(arrange, len(order), size)
    return out


def envy_costs(rows: Rows, seats: Ints, some: Rows, entry: Ints, agents: Ints) -> tuple[Ints, Ints]:
    """With `seats` occupied: envy in the house of each `entry` of sorted rows, and in no house.

    `some` are those entries as rows. Only the envy of `agents` is computed; the rest is 0.
    """
    cost, worst = np.zeros(len(entry), np.int64), np.zeros(len(rows.start) - 1, np.int64)

    def compute(first: int, stop: int) -> None:
        _envy_costs(rows, seats, some.start, entry, agents[first:stop], cost, worst)

    in_blocks(compute, len(agents), len(rows.house) * len(agents) // max(len(worst), 1))
    return cost, worst


def selected(rows: Rows, entry: Ints | None, keep: Flags) -> tuple[Rows, Ints]:
    """`rows.where(keep)`, and those of `entry`; by default, where they were in `rows`."""
    size = int(np.count_nonzero(keep))
    out = Rows(
        np.empty_like(rows.start), np.empty(size + 1, np.int32), np.empty(size + 1, np.int64)
    )
    kept = np.empty(size + 1, np.int64)
    _select(rows, keep, out, kept)
    kept = kept[:size] if entry is None else entry.take(kept[:size])
    return Rows(out.start, out.house[:size], out.value[:size]), kept


def is_tight(rows: Rows, utility: Ints, price: Ints, anyway: Flags) -> Flags:
    """The entries whose value is exactly utility plus price, and all of the agents in `anyway`."""
    tight = np.empty(len(rows.house), bool)
    job = partial(_is_tight, rows, utility, price, anyway, tight)
    in_blocks(job, len(utility), len(tight))
    return tight


def highest_bids(rows: Rows, houses: int) -> Ints:
    """The largest value that anybody has for each house."""
    bid = np.zeros(houses, np.int64)
    _highest_bids(rows, bid)
    return bid


@step
def _sort_by_rank(rows: Rows, begin: int, end: int, keys: Ints) -> bool:
    """Each entry goes to where the number of better ones says. False if a value is too large."""
    house, value, size, largest = rows.house[begin:end], rows.value[begin:end], end - begin, 0
    for k in range(size):
        keys[k] = signed(value[k] << 31 | (_LAST_HOUSE - house[k]))
        largest |= value[k]
    if largest >> 32:
        return False
    for k in range(size):
        key, at = keys[k], 0
        for other in range(size):
            at += keys[other] > key
        house[unsigned(at)], value[unsigned(at)] = _LAST_HOUSE - (key & _LAST_HOUSE), key >> 31
    return True


@step
def _insertion_sort(rows: Rows, begin: int, end: int) -> None:
    for entry in range(begin + 1, end):
        house, value, at = rows.house[entry], rows.value[entry], entry
        while at > begin and (
            rows.value[at - 1] < value
            or (rows.value[at - 1] == value and rows.house[at - 1] > house)
        ):
            rows.house[at], rows.value[at] = rows.house[at - 1], rows.value[at - 1]
            at -= 1
        rows.house[at], rows.value[at] = house, value


@step
def _radix_sort(rows: Rows, begin: int, end: int, houses: int, spare: Rows) -> None:
    """Stable counting passes, first by the digits of the house and then by those of the value."""
    house, value, tally = rows.house[begin:end], rows.value[begin:end], spare.start
    top = bottom = value[0]
    for k in range(end - begin):
        top, bottom = max(top, value[k]), min(bottom, value[k])
    bits = 4
    while bits < _DIGIT and 1 << bits < end - begin:
        bits += 1
    mask = (1 << bits) - 1
    for by_value in range(2):
        shift, widest = 0, top - bottom if by_value else houses - 1
        while shift < 63 and widest >> shift:
            for digit in range(mask + 1):
                tally[digit] = 0
            for k in range(end - begin):
                spare.house[k], spare.value[k] = house[k], value[k]
                tally[(top - value[k] if by_value else house[k]) >> shift & mask] += 1
            place = 0
            for digit in range(mask + 1):
                tally[digit], place = place, place + tally[digit]
            for k in range(end - begin):
                digit = (top - spare.value[k] if by_value else spare.house[k]) >> shift & mask
                house[tally[digit]], value[tally[digit]] = spare.house[k], spare.value[k]
                tally[digit] += 1
            shift += bits


@step
def _prefetch_row(rows: Rows, agents: Ints, index: int) -> None:
    """Ask for the row of an agent that comes a little after ``agents[index]``."""
    if index + 2 * _AHEAD < len(agents):
        prefetch(rows.start, agents[index + 2 * _AHEAD])
        begin, end = rows.start[agents[index + _AHEAD]], rows.start[agents[index + _AHEAD] + 1]
        for entry in (begin, end - 1):
            prefetch(rows.house, entry)
            prefetch(rows.value, entry)


@kernel
def _arrange(
    rows: Rows, order: Ints, rename: Indices, first: int, stop: int, out: Rows, spare: Rows
) -> None:
    for agent in range(first, stop):  # copying apart from sorting lets the cache misses overlap
        _prefetch_row(rows, order, agent)
        at, source = out.start[agent], order[agent]
        for entry in range(unsigned(rows.start[source]), unsigned(rows.start[source + 1])):
            out.house[unsigned(at)], out.value[unsigned(at)] = rows.house[entry], rows.value[entry]
            at += 1
    copied = out.house[out.start[first] : out.start[stop]]
    for at in range(len(copied)):
        copied[at] = rename[unsigned(copied[at])]
    for agent in range(first, stop):
        begin, end = out.start[agent], out.start[agent + 1]
        if end - begin > _SHORT:
            _radix_sort(out, begin, end, len(rename), spare)
        elif not _sort_by_rank(out, begin, end, spare.start):
            _insertion_sort(out, begin, end)


@kernel
def _envy_costs(
    rows: Rows, seats: Ints, first: Ints, wanted: Ints, agents: Ints, cost: Ints, worst: Ints
) -> None:
    for index in range(len(agents)):
        agent = agents[index]
        _prefetch_row(rows, agents, index)
        above = worth = 0  # the occupants of the houses so far, and what their seats are worth
        done = rows.start[agent]
        for at in range(first[agent], first[agent + 1] + 1):
            stop = wanted[at] if at < first[agent + 1] else rows.start[agent + 1]
            for entry in range(done, stop):
                taken = seats[unsigned(rows.house[unsigned(entry)])]
                above, worth = above + taken, worth + taken * rows.value[unsigned(entry)]
            if at < first[agent + 1]:
                cost[at], done = worth - above * rows.value[stop], stop
        worst[agent] = worth


@kernel
def _select(rows: Rows, keep: Flags, out: Rows, kept: Ints) -> None:
    size = out.start[0] = 0
    for agent in range(len(rows.start) - 1):
        for entry in range(unsigned(rows.start[agent]), unsigned(rows.start[agent + 1])):
            kept[unsigned(size)] = entry
            size += keep[entry]
        out.start[agent + 1] = size
    for at in range(size):
        out.house[at], out.value[at] = rows.house[kept[at]], rows.value[kept[at]]


@kernel
def _is_tight(
    rows: Rows, utility: Ints, price: Ints, anyway: Flags, tight: Flags, first: int, stop: int
) -> None:
    for agent in range(first, stop):
        own, kept = utility[agent], anyway[agent]
        for entry in range(unsigned(rows.start[agent]), unsigned(rows.start[agent + 1])):
            tight[entry] = kept | (rows.value[entry] == own + price[unsigned(rows.house[entry])])


@kernel
def _highest_bids(rows: Rows, bid: Ints) -> None:
    for entry in range(len(rows.house)):
        bid[rows.house[entry]] = max(bid[rows.house[entry]], rows.value[entry])
