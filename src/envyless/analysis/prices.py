"""Checking a certificate of the largest welfare, from the definitions and without the solver.

Give each house a price of 0 or more, and call value minus price an agent's surplus. If no agent
has a negative surplus or could get a higher one elsewhere, and every priced house is full, then
any allocation's welfare is at most the surpluses plus the prices of all seats, and this
allocation's is exactly that.
"""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, values_held
from envyless.model.errors import quote
from envyless.model.market import Market


def price_faults(
    market: Market, house_of: Indices, prices: Mapping[Any, Fraction]
) -> Iterator[str]:
    """One sentence for each way in which the prices fail. Exact, and linear in the input."""
    agents, houses, rows = market.agents, market.houses, market.values
    amounts = [prices[house] / market.unit for house in houses.all]
    finer = math.lcm(*(amount.denominator for amount in amounts))
    whole = [int(amount * finer) for amount in amounts]
    kind = np.int64 if finer == 1 and max(map(abs, whole), default=0) < 2**60 else object
    price = np.array([*whole, 0], kind)  # NOWHERE is -1, and free
    for h in (price[:-1] < 0).nonzero()[0]:
        yield f"The price of {quote(houses[h])} is negative."
    for h in ((price[:-1] > 0) & (market.occupancy(house_of) < market.capacity)).nonzero()[0]:
        yield f"{quote(houses[h])} has a price, but is not full."
    own = market.unpinned(house_of)
    surplus = values_held(rows, own).astype(kind) * finer - price[own]
    for i in ((surplus < 0) & (own != NOWHERE)).nonzero()[0]:
        yield f"The price of {quote(houses[own[i]])} is more than its value to {quote(agents[i])}."
    owner = rows.owners()
    better = (rows.value.astype(kind) * finer - price[rows.house] > surplus[owner]).nonzero()[0]
    for entry in better[np.unique(owner[better], return_index=True)[1]]:
        yield (
            f"At these prices {quote(agents[owner[entry]])} would rather have "
            f"{quote(houses[rows.house[entry]])}."
        )
