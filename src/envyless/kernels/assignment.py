"""Maximum-weight assignment with capacities, with its dual prices (the Hungarian method).

Invariant: prices only rise, and only those of full houses; a placed agent's utility is the most
that it can get at these prices, value minus price, and its own house gives it that. Having no
house is one more house, `outside`, of price and value 0 and with room for all. So once everybody
is placed, the prices prove the assignment optimal.

After the bidding, two steps place agents, and whichever has lately been cheaper per agent is taken.
A *phase* matches along all tight edges at once and then raises the over-demanded houses; it suits
the many ties of rankings. A *shortest path* places one agent; it suits values without ties.
The method is Kuhn's (1955); n shortest paths take O(n E log m) at worst.
"""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from envyless.kernels.bidding import Duals, bid_in_rounds, new_auction, with_outside
from envyless.kernels.filling import fill_seats, fills_quickly
from envyless.kernels.heap import FAR, Labels, clear, lower, new_labels, settle
from envyless.kernels.jit import kernel, step
from envyless.kernels.matching import (
    CLOSED,
    WORK,
    Graph,
    Heights,
    Matching,
    Trail,
    augment,
    shift,
    workspace,
)
from envyless.kernels.routine import signed, unsigned
from envyless.kernels.rows import highest_bids
from envyless.kernels.scaling import increments, scaled_prices
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows, occupancy_of

_FIRST_CUT = 64  # guessed prices that are too high first fall by this part of the highest
_SMALL = 1000  # pairs, up to which guessing prices takes longer than finding them
_SHORT = 16  # entries, up to which looking at a whole row is quicker than a branch
_VISIT = 16  # what reaching an agent costs, in entries
_PATH_COST = 3  # how much slower a shortest path looks at entries than a pass does
_PASSES_PER_AUCTION = 5  # about what each increment of the scaling costs
_OVERRUN = 3  # the scaling can cost that many times as much, as among agents who are alike
_FEWEST_AUCTIONS = 3  # with a narrower range of values, the phases are few in any case
_FILLING_EFFORT = 64  # for each entry, where paths may pass through large houses


class Guess(NamedTuple):
    """Where an assignment starts. A good guess saves time, and a bad one does no other harm."""

    prices: Ints | None = None
    house_of: Indices | None = None
    error: int = 1
    """About how much the prices may be too high."""


class _TooSlow(Exception):
    """The work has gone beyond the effort that was allowed."""


def assign(
    rows: Rows, capacity: Ints, must_fill: Flags | None = None, guess: Guess | None = None
) -> tuple[Indices, Duals]:
    """A heaviest assignment for rows sorted by value, and duals that prove it.

    It fills the houses that it must, which has to be possible. If the paths turn out to be long, it
    starts again from the prices of `scaling`.
    """
    agents, houses = len(rows.start) - 1, len(capacity)
    guess = guess or Guess()
    if guess.prices is None and 2 * len(rows.house) > agents * houses > _SMALL:
        guess = column_reduction(rows, capacity)._replace(house_of=guess.house_of)
    if must_fill is not None and not must_fill.any():
        must_fill = None
    with suppress(_TooSlow):
        return _from_guess(rows, capacity, must_fill, guess, _effort(rows))
    return _from_guess(rows, capacity, must_fill, Guess(*scaled_prices(rows, capacity)), FAR)


def _effort(rows: Rows) -> int:
    """The work, in entries looked at, after which scaling the prices is likely to be quicker."""
    if len(rows.house) <= _SMALL:
        return FAR
    auctions = len(increments(rows))
    if auctions < _FEWEST_AUCTIONS:
        return FAR
    return _PASSES_PER_AUCTION * auctions * (len(rows.house) + _VISIT * len(rows.start))


def _from_guess(
    rows: Rows, capacity: Ints, must_fill: Flags | None, guess: Guess, effort: int
) -> tuple[Indices, Duals]:
    """Place everybody, and then fill the houses that have a price or a duty.

    Where large houses make filling slow, all prices are cut instead, each time twice as much. This
    ends, at the latest when they are all 0.
    """
    houses, cut = len(capacity), guess.error
    price = np.zeros(houses + 1, np.int64) if guess.prices is None else np.append(guess.prices, 0)
    house_of, duals = _assign_from(rows, capacity, price, guess.house_of, effort)
    while must_fill is not None or guess.prices is not None:
        spare = capacity - occupancy_of(house_of, houses)
        duty = np.zeros(houses, bool) if must_fill is None else must_fill
        unfilled = (spare > 0) & (duty | (price[:-1] > 0))
        if not unfilled.any():
            break
        fill = partial(fill_seats, rows, duals, house_of, spare, duty)
        if must_fill is not None or fills_quickly(capacity):
            if not fill(effort if must_fill is None else FAR):
                raise _TooSlow
        elif not (fills_quickly(capacity[unfilled]) and fill(_FILLING_EFFORT * len(rows.house))):
            price, cut = np.maximum(price - cut, 0), 2 * cut
            house_of, duals = _assign_from(rows, capacity, price, None, effort)
    return house_of, Duals(duals.utility, duals.price[:-1])


def reduced_bids(bid: Ints, capacity: Ints, agents: int) -> Ints:
    """Each house's highest bid, less that of the last seat needed, and at least 0."""
    best_first = np.argsort(-bid, kind="stable")
    last = capacity[best_first[:-1]].cumsum().searchsorted(agents)
    price: Ints = np.maximum(bid - bid[best_first[last]], 0)
    return price


def column_reduction(rows: Rows, capacity: Ints) -> Guess:
    """The prices of `reduced_bids`, which on dense input are near the final ones.

    If large houses cannot take everybody, all prices rise until the surplus agents gain nothing,
    which bidding would reach in tiny steps.
    """
    price = reduced_bids(highest_bids(rows, len(capacity)), capacity, len(rows.start) - 1)
    if (surplus := len(rows.start) - 1 - int(capacity.sum())) > 0 and not fills_quickly(capacity):
        utility = rows.reduce(np.maximum, rows.value - price[rows.house])
        price += max(np.partition(utility, surplus - 1)[surplus - 1], 0)
    return Guess(price, error=1 + int(price.max()) // _FIRST_CUT)


def _assign_from(
    rows: Rows, capacity: Ints, price: Ints, start: Indices | None, effort: int
) -> tuple[Indices, Duals]:
    agents, outside = len(rows.start) - 1, len(capacity)
    matching = with_outside(rows, capacity)
    bounds = np.empty(agents + 1, np.int64)
    tight = Graph(bounds[:-1], bounds[1:], np.empty(len(rows.house) + agents + 1, np.int32))
    duals = Duals(np.zeros(agents, np.int64), price)
    trail, heights = workspace(tight, outside + 1)
    start = matching.house_of if start is None else start
    free = bid_in_rounds(rows, duals, matching, new_auction(matching), trail.free, start, 0)
    if not _assign(rows, duals, matching, tight, trail, heights, new_labels(outside), free, effort):
        raise _TooSlow
    return matching.house_of, duals


@step
def _best_utility(rows: Rows, duals: Duals, agent: int) -> None:
    best = 0
    for entry in range(rows.start[agent], rows.start[agent + 1]):
        if rows.value[entry] <= best:
            break
        best = max(best, rows.value[entry] - duals.price[rows.house[entry]])
    duals.utility[agent] = best


@step
def _list_tight(rows: Rows, duals: Duals, tight: Graph) -> int:
    """List each agent's best houses at the current prices. Returns the work done."""
    size = work = tight.begin[0] = 0
    for agent in range(len(duals.utility)):
        utility, begin, end = duals.utility[agent], rows.start[agent], rows.start[agent + 1]
        for entry in range(unsigned(begin), unsigned(end)):
            if end - begin > _SHORT and rows.value[entry] < utility:
                end = signed(entry)
                break
            house = tight.house[unsigned(size)] = rows.house[entry]
            size += rows.value[entry] - duals.price[unsigned(house)] == utility
        tight.house[size] = len(duals.price) - 1
        size += utility == 0
        tight.end[agent] = size
        work += 1 + end - begin
    return work


@step
def _slack(rows: Rows, duals: Duals, trail: Trail, agent: int, least: int) -> int:
    """The lesser of `least` and what the agent would lose by moving to an open house or outside."""
    utility = duals.utility[agent]
    least = min(least, utility)
    for entry in range(rows.start[agent], rows.start[agent + 1]):
        if least == 1 or utility - rows.value[entry] >= least:
            break
        if trail.seen[rows.house[entry]] >= 0:
            least = min(least, utility - rows.value[entry] + duals.price[rows.house[entry]])
    return least


@step
def _raise_closed(rows: Rows, duals: Duals, matching: Matching, trail: Trail, free: int) -> None:
    """Raise the closed houses' prices until one of their takers has an alternative; reopen them."""
    rise = FAR
    for index in range(free):
        rise = _slack(rows, duals, trail, trail.free[index], rise)
    for house in trail.closed[: trail.tally[CLOSED] if rise > 1 else 0]:
        for slot in range(matching.first[house], matching.first[house + 1]):
            rise = _slack(rows, duals, trail, matching.occupant[slot], rise)
    for index in range(free):
        duals.utility[trail.free[index]] -= rise
    for house in trail.closed[: trail.tally[CLOSED]]:
        duals.price[house] += rise
        trail.seen[house] = 0
        for slot in range(matching.first[house], matching.first[house + 1]):
            duals.utility[matching.occupant[slot]] -= rise
    trail.tally[CLOSED] = 0


@step
def _shortest_path(
    rows: Rows, duals: Duals, matching: Matching, labels: Labels, via: Indices, root: int
) -> int:
    """Place `root` along the path that loses least, by Dijkstra's method. Returns the work done."""
    _best_utility(rows, duals, root)
    outside = target = len(duals.price) - 1
    best, agent, distance, slot, end, work = FAR, root, 0, -1, 0, 0
    while True:
        offer = distance + duals.utility[agent]  # the length of the path if `agent` goes outside
        if offer < best:
            best, target, via[outside] = offer, outside, slot
        entry = rows.start[agent]
        while entry < rows.start[agent + 1] and offer - rows.value[entry] < best:
            house = rows.house[entry]
            length = offer - rows.value[entry] + duals.price[house]
            if length < best and length < labels.distance[house]:
                via[house] = slot
                if matching.spare[house]:
                    best, target = length, house
                else:
                    lower(labels, house, length)
            entry += 1
        work += _VISIT + entry - rows.start[agent]
        slot += 1
        while slot == end and distance < best:
            house = settle(labels, best)
            distance = best if house < 0 else labels.distance[house]
            slot, end = matching.first[house], matching.first[house + 1]
        if distance >= best:
            break
        agent = matching.occupant[slot]
    duals.utility[root] -= best
    for house in labels.settled[: labels.tally[1]]:
        rise = best - labels.distance[house]
        duals.price[house] += rise
        for slot in range(matching.first[house], matching.first[house + 1] if rise else 0):
            duals.utility[matching.occupant[slot]] -= rise
    clear(labels)
    shift(matching, via, root, via[target], target)
    return int(work)


@kernel
def _assign(
    rows: Rows,
    duals: Duals,
    matching: Matching,
    tight: Graph,
    trail: Trail,
    heights: Heights,
    labels: Labels,
    free: int,
    effort: int,
) -> bool:
    """Place the agents ``trail.free[:free]``. False if that would take far more than `effort`."""
    patience = 2  # phases' worth of shortest paths, after which a phase is tried again
    agents, spent = free, 0
    while free:
        if spent > effort and spent * (agents / (agents - free + 1)) / _OVERRUN > effort:
            return False
        for index in range(free):
            _best_utility(rows, duals, trail.free[index])
        trail.tally[WORK] = _list_tight(rows, duals, tight)
        before, free = free, augment(tight, matching, trail, heights, free)
        _raise_closed(rows, duals, matching, trail, free)
        rate = trail.tally[WORK] / (before - free + 1)
        credit, allowed, spent = 0.0, patience * trail.tally[WORK], spent + trail.tally[WORK]
        while free and credit >= 0 and allowed > 0 and spent / _OVERRUN <= effort:
            free -= 1
            work = _shortest_path(rows, duals, matching, labels, trail.via, trail.free[free])
            credit, allowed = min(credit + rate - work, trail.tally[WORK]), allowed - work
            spent += _PATH_COST * work
        patience *= 1 + (allowed <= 0)
    for agent in range(len(duals.utility)):
        if matching.house_of[agent] == len(duals.price) - 1:
            matching.house_of[agent] = NOWHERE
    return True
