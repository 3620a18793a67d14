"""An assignment that the user gives, by name, as an allocation."""

from typing import Any

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE, Indices
from envyless.model.by_name import allocation_of_seats
from envyless.model.errors import InputError, quote
from envyless.model.market import Market
from envyless.model.result import Result
from envyless.model.rules.seat_arguments import FORMS, seats_by_name
from envyless.model.runs import Seat


def allocation_of(market: Market, assignment: Any) -> Allocation:
    """An assignment by name as an `Allocation`. Names are checked; rules are not."""
    if market.several is None:
        return market.allocation(positions(market, assignment))
    return allocation_of_seats(market, seats_of(market, assignment))


def seats_of(market: Market, assignment: Any) -> list[Seat]:
    """The seats of an assignment with several places each. Who is left out is at its pins."""
    assert market.several is not None
    if isinstance(assignment, Result):
        assignment = assignment.timetable or assignment.assignment
    if not hasattr(assignment, "items"):
        listed = isinstance(assignment, list | tuple | np.ndarray)
        if not listed or len(assignment) != len(market.agents):
            raise InputError(f"assignment: give {FORMS}, or a list of places per person.")
        assignment = dict(zip(market.agents.all, assignment, strict=True))
    given = dict(assignment.items())
    pins = [seat for seat in market.several.pins if market.agents[seat.agent] not in given]
    return [*seats_by_name(given, market.names, "assignment"), *pins]


def positions(market: Market, assignment: Any) -> Indices:
    """An assignment by name as `house_of`. Names are checked; rules are not."""
    if isinstance(assignment, Result):
        assignment = assignment.assignment
    if not hasattr(assignment, "items"):
        listed = isinstance(assignment, list | tuple | np.ndarray)
        if not listed or len(assignment) != len(market.agents):
            raise InputError("assignment: give {person: place or None}, or one place per person.")
        assignment = dict(zip(market.agents.all, assignment, strict=True))
    house_of = market.pinned.copy()
    for agent, house in assignment.items():
        where = f"assignment, person {quote(agent)}"
        found = NOWHERE if house is None else market.houses.find(house, where)
        house_of[market.agents.find(agent, "assignment")] = found
    return house_of
