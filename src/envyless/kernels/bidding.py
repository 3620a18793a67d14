"""Bidding for houses, which gives the assignment its start.

An unplaced agent takes its best house, and offers the price at which its second best is as good. A
full house costs the lowest offer among its occupants, and that occupant is the next to be put out
(Bertsekas and Castanon, 1989). It then bids in the next round. Prices only rise, so an old offer is
never too high, which keeps the assignment's invariant. A bid takes one look at a row, and
O(log seats).

The method is augmenting row reduction (Jonker and Volgenant, 1987), ended when bids stop paying.
With a least `increment` for each offer it is Bertsekas's auction, which places everybody, but only
within that increment of their best house.
"""

from typing import NamedTuple

import numpy as np

from envyless.kernels.jit import Floats, kernel, step
from envyless.kernels.matching import Matching, empty_matching, seat
from envyless.kernels.prefetch import prefetch
from envyless.kernels.routine import unsigned
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows

_BIDS_PER_PATH = 60  # what it costs to place an agent by a shortest path instead,
_BIDS_PER_OCCUPANT = 4  # and how much more for each seat of the average house
_BIDS_PER_CLIMB = 300  # what raising a shared seat's price by a bidder's utility may cost
_PATIENCE = 0.25  # bids in vain, for each shared seat; its price moves only after many bids
_BIDS_PER_AUCTION = 200  # for each agent, after which an auction is left unfinished
_AHEAD = 6  # bidders between the steps of fetching what one needs: its row, then its prices
_FETCHED, _LINE = 128, 8  # the entries of a row that are fetched ahead, and those in a cache line
_LIKELY = 8  # the entries of a row whose prices are fetched ahead
# In place of the holder of a house that has not just one seat. A negative holder means a free seat.
_ROOM, _FULL = -2, 2**31


class Duals(NamedTuple):
    utility: Ints
    price: Ints


class Auction(NamedTuple):
    lots: Ints
    """House h has its price in ``lots[2 * h]`` and its holder next to it, in one cache line."""
    offer: Ints
    """Per slot of a *shared* house, one with several seats. A full one keeps them as a heap."""
    climb: Floats
    """This round's price rises, summed over shared seats, as shares of the bidders' utilities."""


def with_outside(rows: Rows, capacity: Ints) -> Matching:
    """An empty matching with one more house, `outside`, which has room for all."""
    agents = len(rows.start) - 1
    inside = empty_matching(agents, rows.house, capacity)
    return Matching(
        inside.house_of,
        np.concatenate((inside.first, inside.first[-1:] + agents)),
        np.concatenate((inside.spare, np.array([agents], np.int32))),
        np.empty(len(inside.occupant) + agents, np.int32),
    )


def new_auction(matching: Matching) -> Auction:
    lots, offer = 2 * len(matching.spare), len(matching.occupant)
    return Auction(np.empty(lots, np.int64), np.empty(offer, np.int64), np.empty(1))


@step
def _sink(offer: Ints, occupant: Indices, first: int, size: int, at: int) -> None:
    """Move a heap's entry down, past equal offers and by varying ways, so that they take turns."""
    own, agent = offer[first + at], occupant[first + at]
    way = agent
    while 2 * at + 1 < size:
        child, right = 2 * at + 1, min(2 * at + 2, size - 1)
        child = right if offer[first + right] < offer[first + child] + (way & 1) else child
        if offer[first + child] > own:
            break
        offer[first + at], occupant[first + at] = offer[first + child], occupant[first + child]
        at, way = child, way >> 1
    offer[first + at], occupant[first + at] = own, agent


@step
def _share(auction: Auction, matching: Matching, agent: int, house: int, offer: int) -> int:
    """Enter a house that has not just one seat. Returns who is unplaced now."""
    first, end = matching.first[house], matching.first[house + 1]
    if first == end:
        auction.lots[2 * house] = offer
        return agent
    evicted, unordered = NOWHERE, (end - first) // 2
    if matching.spare[house]:
        auction.offer[end - matching.spare[house]] = offer
        seat(matching, agent, house)
        if matching.spare[house]:
            return NOWHERE
    else:
        evicted, unordered = matching.occupant[first], 1
        auction.offer[first], matching.occupant[first] = offer, agent
        matching.house_of[agent] = house
    for at in range(unordered - 1, -1, -1):
        _sink(auction.offer, matching.occupant, first, end - first, at)
    auction.lots[2 * house], auction.lots[2 * house + 1] = auction.offer[first], _FULL
    return evicted


@step
def _bid(
    rows: Rows,
    auction: Auction,
    matching: Matching,
    utility: Ints,
    agent: int,
    turn: int,
    increment: int,
) -> int:
    """Returns who is unplaced now. `utility` is set to what the bidder would have at its offer."""
    lots = auction.lots
    house = other = len(matching.spare) - 1
    best = second = 0
    for entry in range(rows.start[agent], rows.start[agent + 1]):
        value, here = rows.value[unsigned(entry)], rows.house[unsigned(entry)]
        if value <= second:
            break
        worth = value - lots[unsigned(2 * here)]
        other = here if worth > second else other  # selections, as branches would be mispredicted
        other = house if worth > best else other
        house = here if worth > best else house
        best, second = max(best, worth), max(second, min(best, worth))
    if best == second and lots[2 * house + 1] >= 0 and (turn or lots[2 * other + 1] < 0):
        house = other
    price, holder, utility[agent] = lots[2 * house], lots[2 * house + 1], second
    offer = price + max(best - second, increment if best else 0)
    if holder in (_ROOM, _FULL):
        holder = _share(auction, matching, agent, house, offer)
        seats = matching.first[house + 1] - matching.first[house]
        auction.climb[0] += float(lots[2 * house] - price) / float(best + 1) * seats
    else:
        lots[2 * house], lots[2 * house + 1] = offer, agent
    return int(holder)


@step
def _stays(rows: Rows, duals: Duals, matching: Matching, agent: int, house: int) -> bool:
    best, own = 0, -1
    for entry in range(rows.start[agent], rows.start[agent + 1]):
        worth = rows.value[entry] - duals.price[rows.house[entry]]
        best, own = max(best, worth), worth if rows.house[entry] == house else own
    if own == best:
        duals.utility[agent] = best
        seat(matching, agent, house)
    return own == best


@step
def _open(duals: Duals, matching: Matching, auction: Auction) -> int:
    """Set up the lots, with each seated agent offering its house's price.

    Returns the number of shared seats.
    """
    shared = 0
    for house in range(len(matching.spare)):
        first, end, spare = matching.first[house], matching.first[house + 1], matching.spare[house]
        if end == first + 1 and house + 1 < len(matching.spare):
            holder = NOWHERE if spare else matching.occupant[first]
        else:
            holder = _ROOM if spare else _FULL
            shared += end - first
            for slot in range(first, end - spare):
                auction.offer[slot] = duals.price[house]
        auction.lots[2 * house], auction.lots[2 * house + 1] = duals.price[house], holder
    return shared - len(duals.utility)  # without those outside


@step
def _close(duals: Duals, matching: Matching, auction: Auction) -> None:
    """Write the prices and the holders back, and the utilities at prices instead of offers."""
    for house in range(len(matching.spare)):
        duals.price[house], holder = auction.lots[2 * house], auction.lots[2 * house + 1]
        if holder in (_ROOM, _FULL):
            end = matching.first[house + 1] - matching.spare[house]
            for slot in range(matching.first[house], end):
                duals.utility[matching.occupant[slot]] += auction.offer[slot] - duals.price[house]
        elif holder != NOWHERE:
            matching.spare[house] = 1
            seat(matching, holder, house)


@kernel
def bid_in_rounds(
    rows: Rows,
    duals: Duals,
    matching: Matching,
    auction: Auction,
    waiting: Indices,
    start: Indices,
    increment: int,
) -> int:
    """Seat those whose house in `start` is their best, and let the others bid.

    Returns how many are left unplaced, at the front of `waiting`.
    """
    free = turn = 0
    for agent in range(len(waiting)):
        waiting[free] = agent
        free += start[agent] == NOWHERE or not _stays(rows, duals, matching, agent, start[agent])
    # Bids are paid for by agents placed and by prices raised. So bidding ends soon if agents with
    # ties go round, or if prices only creep.
    shared = min(_open(duals, matching, auction), len(waiting))
    path = _BIDS_PER_PATH + _BIDS_PER_OCCUPANT * shared // len(matching.spare)
    credit = patience = _PATIENCE * shared
    if increment:
        credit = patience = _BIDS_PER_AUCTION * len(waiting)
    while free and credit >= 0:
        bidders, free, auction.climb[0] = free, 0, 0
        for index in range(bidders):
            if index + 3 * _AHEAD < bidders:
                prefetch(rows.start, waiting[index + 3 * _AHEAD])
                entry = rows.start[waiting[index + 2 * _AHEAD]]
                end = min(rows.start[waiting[index + 2 * _AHEAD] + 1], entry + _FETCHED)
                for line in range(entry, end + _LINE - 1, _LINE):
                    prefetch(rows.house, line)
                    prefetch(rows.value, line)
                entry = rows.start[waiting[index + _AHEAD]]
                for likely in range(entry, min(entry + _LIKELY, len(rows.house))):
                    prefetch(auction.lots, 2 * rows.house[unsigned(likely)])
            agent = waiting[index]
            waiting[free] = _bid(rows, auction, matching, duals.utility, agent, turn, increment)
            free += waiting[free] != NOWHERE
        earned = (bidders - free) * path + _BIDS_PER_CLIMB * auction.climb[0]
        credit, turn = min(credit + (0 if increment else earned) - bidders, patience), 1 - turn
    _close(duals, matching, auction)
    for index in range(free):
        matching.house_of[waiting[index]] = NOWHERE
    return free
