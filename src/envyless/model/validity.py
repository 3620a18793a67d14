"""Whether rules agree with each other, and whether an allocation obeys them.

Every answer of the solver passes through `violations`.
"""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from envyless.model import bundle_validity
from envyless.model.allocation import Seating
from envyless.model.arrays import NOWHERE, Indices, Ints, values_held
from envyless.model.errors import count, listing, quote
from envyless.model.market import Market


def violations(market: Market, seating: Seating) -> Iterator[str]:
    """One sentence for each rule that the allocation breaks."""
    allocation, names = market.allocation(seating), market.names
    occupancy = allocation.occupancy
    if market.several is None:
        yield from _missed_pins(market, allocation.house_of)
        yield from _excesses(market, allocation.house_of, occupancy, "placed in")
    else:
        yield from bundle_validity.missed_pins(market, allocation)
        yield from bundle_validity.excesses(market, allocation, "placed in")
    for rule in market.rules:
        values = market.stated if market.several is None else market.values
        yield from rule.violations(names, allocation, values, "placed in")
    for h in ((occupancy > 0) & (occupancy < market.minimum)).nonzero()[0]:
        yield (
            f"{market.names.place(h)} must be empty or hold at least {market.minimum[h]}, "
            f"but holds only {names.people(np.array(allocation.occupants[h]))}."
        )


def _missed_pins(market: Market, house_of: Indices) -> Iterator[str]:
    agents, houses = market.agents, market.houses
    for i in ((market.pinned != NOWHERE) & (market.pinned != house_of)).nonzero()[0]:
        actual = "has no place" if house_of[i] == NOWHERE else f"is in {quote(houses[house_of[i]])}"
        yield f"{quote(agents[i])} is pinned to {quote(houses[market.pinned[i]])} but {actual}."


def contradictions(market: Market) -> Iterator[str]:
    """One message, with its way out, for each conflict that shows without solving."""
    houses, pinned = market.houses, market.pinned
    for h in (market.minimum > market.capacity).nonzero()[0]:
        yield (
            f"{market.names.place(h)} has a minimum of {market.minimum[h]} but only "
            f"{count(market.capacity[h], 'seat')}. Lower the minimum or raise the capacity."
        )
    if market.several is not None:
        yield from bundle_validity.contradictions(market)
    if not market.has_pins:
        return
    pins = market.occupancy(pinned)
    seats = market.allocation(pinned)
    caps = (g.violations(market.names, seats, market.stated, "pinned to") for g in market.groups)
    for excess in chain(_excesses(market, pinned, pins, "pinned to"), *caps):
        yield f"{excess} Remove a pin or relax that rule."
    needed = np.where(pins > 0, np.maximum(pins, market.minimum), 0)
    for group in market.groups:
        if needed[group.houses].sum() > group.cap:
            people = market.names.people(np.isin(pinned, group.houses))
            opened = listing(houses[h] for h in group.houses if pins[h])
            yield (
                f"Pinning {people} opens {opened}, where "
                f"the minimums need {needed[group.houses].sum()} people, but the group "
                f"{quote(group.name)} is capped at {group.cap}. Remove a pin, lower a minimum or "
                "raise the cap."
            )


def _excesses(market: Market, house_of: Indices, occupancy: Ints, verb: str) -> Iterator[str]:
    """Too many in a house, and agents in houses that they may not have."""
    agents, houses = market.agents, market.houses
    for h in (occupancy > market.capacity).nonzero()[0]:
        yield (
            f"{market.names.place(h)} has {count(market.capacity[h], 'seat')}, but has "
            f"{market.names.people(house_of == h)} {verb} it."
        )
    if market.only_listed or len(market.forbidden.house):
        forbidden = values_held(market.forbidden, house_of) > 0
        for i in market.barred(house_of).nonzero()[0]:
            why = "is forbidden" if forbidden[i] else "they did not list; only listed places count"
            yield f"{quote(agents[i])} is {verb} {quote(houses[house_of[i]])}, which {why}."
