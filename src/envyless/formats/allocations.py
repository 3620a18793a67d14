"""Reading an allocation back: our own result files, or anybody's table of people and places."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from envyless.formats.bundle_json import RESULT_FORMAT, assignment_of_result
from envyless.formats.catalog import Catalog
from envyless.formats.errors import ReadError
from envyless.formats.exact_json import from_number, is_json, load_object
from envyless.formats.grids.decoding import decode
from envyless.formats.grids.grid import grids_of, text_grid
from envyless.formats.grids.sheets import list_sheet
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.rounds.names import Rounds
from envyless.formats.rounds.seat_tables import by_name, read_entries
from envyless.formats.rules.placements import (
    Listing,
    assignment_in,
    json_positions,
    one_place_each,
)
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.sources import Source, load
from envyless.formats.text import shown
from envyless.model.allocation import Allocation
from envyless.model.arrays import Indices
from envyless.model.by_name import RoundsUnknown
from envyless.model.errors import InputError
from envyless.model.evaluate import allocation_of
from envyless.model.instance import Instance, market_of
from envyless.model.market import Market
from envyless.model.request import Request, one_of
from envyless.model.verdict import NO_GOAL
from envyless.model.versions import UNRECORDED, Versions


@dataclass(frozen=True, eq=False)
class ClaimedAllocation:
    """An allocation by position, and what a JSON result claims. A table claims nothing."""

    allocation: Allocation
    fairness: str | None = None
    efficiency: str | None = None
    seed: int | None = None
    min_size: int | None = None
    min_welfare: Fraction | None = None
    status: str | None = None
    bound: float | None = None
    efficient: bool | None = None
    method: str | None = None
    metrics: dict[str, float] | None = None
    prices: dict[Any, Fraction] | None = None
    """``{house: price}`` for every house, in the instance's order and the user's units."""
    fingerprint: str | None = None
    """Of the instance that it was solved for."""
    versions: Versions = UNRECORDED
    repeatable: bool = False
    """Whether solving again with its goal, seed and versions is said to give the same."""

    @property
    def house_of(self) -> Indices:
        """Only with one place each."""
        return self.allocation.house_of

    @property
    def goal(self) -> Request | None:
        """What it says that it was solved for, with its seed."""
        if (self.fairness, self.efficiency) in ((None, None), (NO_GOAL, NO_GOAL)):
            return None
        names = "fairness", "efficiency", "min_size", "min_welfare", "seed"
        stated = {name: getattr(self, name) for name in names}
        return Request(**{name: value for name, value in stated.items() if value is not None})

    def is_for(self, request: Request) -> bool:
        """Whether it says that it was solved for this request, whatever the time limit."""
        return self.goal is not None and self.goal == replace(
            request, time_limit=self.goal.time_limit
        )


def read_allocation(source: Source, instance: Instance) -> ClaimedAllocation:
    """The allocation in a file. Names are checked, rules are not.

    A person whom the file leaves out is unplaced, or at their pin.
    """
    market, file = market_of(instance), load(source)
    agents = Roster(market.agents.all)
    houses = Catalog(market.houses.all, "the list of places")
    members: dict[str, Any] = {}
    found: Listing
    if is_workbook(file):
        found = list_sheet(grids_of(file), "allocation")
    elif is_json(file, text := decode(file)):
        members = load_object(file.name, text, RESULT_FORMAT)
        if market.several is not None:
            return _bundles_from_json(members, instance, houses, file.name)
        found = assignment_in(members, file.name)
    else:
        found = text_grid(file.name, text)
    reading = RuleFile("allocation", file.name, None, [])
    if market.several is not None:
        return ClaimedAllocation(_bundles_from_table(reading, found, market, agents, houses))
    places = one_place_each(reading, found, agents, houses, market.capacity)
    house_of = market.pinned.copy()
    house_of[list(places)] = list(places.values())
    if "assignment" not in members:
        return ClaimedAllocation(market.allocation(house_of))
    try:
        return _with_claims(market.allocation(house_of), members, houses, file.name)
    except ReadError:
        raise
    except InputError as error:
        raise ReadError(str(error), file.name) from None


def _bundles_from_table(
    file: RuleFile, table: Listing, market: Market, people: Roster, houses: Catalog
) -> Allocation:
    rounds = Rounds(market.runs.rounds.all) if market.runs.has_rounds else None
    entries = read_entries(file, table, people, houses, rounds)
    places = {people.names[i]: by_name(own, houses, rounds) for i, own in entries.items()}
    try:
        return allocation_of(market, places)
    except RoundsUnknown:
        raise file.error(
            "it does not say in which round people have each place. Give it a column for each "
            'round, or a column "round".'
        ) from None
    except InputError as error:
        raise file.error(str(error)) from None


def _bundles_from_json(
    members: dict[str, Any], instance: Instance, houses: Catalog, file: str
) -> ClaimedAllocation:
    market = market_of(instance)
    try:
        allocation = allocation_of(market, assignment_of_result(members, market))
        if "assignment" not in members:
            return ClaimedAllocation(allocation)
        return replace(_with_claims(allocation, members, houses, file), prices=None)
    except ReadError:
        raise
    except InputError as error:
        raise ReadError(str(error), file) from None


def _with_claims(
    allocation: Allocation, members: dict[str, Any], houses: Catalog, file: str
) -> ClaimedAllocation:
    prices = _member(members, "prices", dict)
    if prices is not None:
        priced = dict(zip(json_positions(prices, houses, file), prices.values(), strict=True))
        prices = {
            name: from_number(priced.get(h, 0), "prices", file)
            for h, name in enumerate(houses.names)
        }
    metrics = _member(members, "metrics", dict)
    for name, amount in (metrics or {}).items():
        _member(metrics, name, int, float)
        from_number(amount, "metrics", file)
    share = members.get("min_welfare")
    asked: dict[str, Any] = {
        "fairness": members.get("fairness"),
        "efficiency": members.get("efficiency"),
        "seed": members.get("seed"),
        "min_size": members.get("min_size"),
        "min_welfare": None if share is None else from_number(share, "min_welfare", file),
    }
    stated = {name: value for name, value in asked.items() if value is not None}
    if asked["fairness"] == asked["efficiency"] == NO_GOAL:
        del stated["fairness"], stated["efficiency"]
    Request(**stated)
    if members.get("status") is not None:
        one_of("status", members["status"], ("optimal", "feasible"))
    is_proved = members.get("status") == "optimal"
    return ClaimedAllocation(
        allocation,
        **asked,
        status=members.get("status"),
        bound=_member(members, "bound", int, float),
        efficient=_member(members, "efficient", bool),
        method=_member(members, "method", str),
        metrics=metrics,
        prices=prices,
        fingerprint=_member(members, "fingerprint", str),
        versions=Versions(_member(members, "version", str), _member(members, "solvers", str)),
        repeatable=is_proved and _member(members, "repeatable", bool) is not False,
    )


def _member(members: dict[str, Any], name: str, *kinds: type) -> Any:
    found = members.get(name)
    if found is not None and type(found) not in kinds:
        raise InputError(f"{shown(name)} cannot be {shown(found)}. Write the result again.")
    return found
