"""Prices close to the optimal ones, from auctions with ever smaller increments (Bertsekas, 1988).

They are a guess for the assignment, which is exact whatever they are. Each auction starts a little
below the prices of the one before. Houses that it leaves with a price and a spare seat show that
those were still too high, and it is then held again from lower ones. In practice an agent bids some
ten times for each increment, however long the shortest paths would be.
"""

import numpy as np

from envyless.kernels.bidding import Duals, bid_in_rounds, new_auction, with_outside
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, occupancy_of

_FACTOR = 4  # from one increment to the next, and from one cut to the next
_FIRST_CUT = 8  # increments


def increments(rows: Rows) -> list[int]:
    """The increment of each auction, down to 1."""
    found, largest_value = [1], rows.value.take(rows.start[:-1], mode="clip").max()
    while found[-1] * _FACTOR**2 < largest_value:
        found.append(found[-1] * _FACTOR)
    return found[::-1]


def scaled_prices(rows: Rows, capacity: Ints) -> tuple[Ints, Indices]:
    """The prices and the assignment of the last auction."""
    price = np.zeros(len(capacity), np.int64)
    for increment in increments(rows):
        cut, is_too_high = _FIRST_CUT * increment, True
        while is_too_high:
            lowered = np.maximum(price - cut, 0)
            price, house_of, unfinished = _auction(rows, capacity, lowered, increment)
            unsold = (capacity - occupancy_of(house_of, len(capacity)))[price > 0].sum()
            cut, is_too_high = cut * _FACTOR, bool(unsold > unfinished and lowered.any())
    return price, house_of


def _auction(rows: Rows, capacity: Ints, price: Ints, increment: int) -> tuple[Ints, Indices, int]:
    """The final prices, the assignment, and how many agents were still bidding."""
    matching = with_outside(rows, capacity)
    house_of = matching.house_of
    duals = Duals(np.zeros(len(house_of), np.int64), np.append(price, 0))
    auction, waiting = new_auction(matching), np.empty_like(house_of)
    unfinished = bid_in_rounds(rows, duals, matching, auction, waiting, house_of, increment)
    house_of[house_of == len(capacity)] = NOWHERE
    return duals.price[:-1], house_of, unfinished
