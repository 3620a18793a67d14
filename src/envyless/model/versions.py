"""The versions on which a repeated draw depends."""

from functools import cache
from typing import NamedTuple
lazy from importlib import metadata

from envyless.model.market import Market
from envyless.model.request import Request


class Versions(NamedTuple):
    envyless: str | None
    """None for a result of a release that did not record it."""
    solvers: str | None = None
    """The versions of the general solvers, or None if the goal never needs them."""


UNRECORDED = Versions(None)
_not_loaded: set[str] = set()


def record_not_loaded(solver: str) -> None:
    """Note that a solver was needed and could not be loaded. Its stand-in may draw otherwise."""
    _not_loaded.add(solver)


def installed_versions(market: Market, request: Request) -> Versions:
    """What a solve of this request would run on here."""
    solvers = None
    is_general = market.has_rules or market.several is not None
    if is_general or request.has_floor or request.efficiency_goal.wastes_seats:
        solvers = ", ".join(map(_solver_version, ("ortools", "scipy")))
    return Versions(_version_of("envyless"), solvers)


def _solver_version(name: str) -> str:
    if name in _not_loaded or _version_of(name) == "unknown":
        return f"{name} not loaded"
    return f"{name} {_version_of(name)}"


@cache
def _version_of(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "unknown"
