"""The goal and the seed of a solve for which the caller gives none."""

import secrets
from typing import Any

from envyless.model.goals import EFFICIENCY
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.request import Request

_FLOORS = ("min_size", "min_welfare")
_SEED_COUNT = 10**9


def build_request(instance: Instance, **given: Any) -> Request:
    """Return the request with the fields in `given`, where None stands for the default.

    An amendment's defaults are those of the saved work. Otherwise a lottery priority gets a fresh
    seed, because its order depends on the seed and the names alone. For `time_limit`, None is
    no limit.
    """
    is_lottery = market_of(instance).has_lottery
    fields = dict(provenance_of(instance).inheritance.request)
    given = {name: v for name, v in given.items() if v is not None or name == "time_limit"}
    efficiency = fields.get("efficiency", Request.efficiency)
    if given.get("efficiency", efficiency) != efficiency or not given.keys().isdisjoint(_FLOORS):
        fields = {name: value for name, value in fields.items() if name not in _FLOORS}
    if any(floor in given and floor != EFFICIENCY[efficiency].floor for floor in _FLOORS):
        fields.pop("efficiency", None)
    if is_lottery:
        fields.setdefault("seed", draw_seed())
    return Request(**(fields | given))


def draw_seed() -> int:
    """Return a random seed that is short enough to announce."""
    return secrets.randbelow(_SEED_COUNT)
