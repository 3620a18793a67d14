"""Rules as members of instance JSON, where agents and houses are positions.

Each ``*_to_json`` takes the rules of one kind. Each ``*_from_json`` takes the member, and returns
the argument of `Instance` that gives those rules again.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from envyless.model.arrays import Ints
from envyless.model.errors import InputError
from envyless.model.rules.open_quota import OpenQuota
from envyless.model.rules.quota import NO_LIMIT, GroupCap, Quota, QuotaRule, Separation
from envyless.model.rules.team import Team

_DEEPEST_NAME = 20  # tuples within tuples
_MOST_QUOTAS, _MOST_LISTED = 200_000, 50_000_000


class Listed(NamedTuple):
    """The names that the positions of a file refer to."""

    agents: Sequence[Any]
    houses: Sequence[Any]


def groups_to_json(groups: Sequence[GroupCap]) -> list[dict[str, Any]]:
    return [
        {"name": json_names([group.name])[0], "houses": group.houses.tolist(), "cap": group.cap}
        for group in groups
    ]


def groups_from_json(given: Any, member: str, listed: Listed) -> dict[Any, tuple[list[Any], int]]:
    require(isinstance(given, list), member, "a list")
    groups = {}
    for group in given:
        is_whole = isinstance(group, dict) and group.keys() == {"name", "houses", "cap"}
        is_whole = is_whole and isinstance(group["houses"], list)
        require(is_whole, member, "a name, houses and a cap each")
        [name] = names_from_json([group["name"]], member)
        groups[name] = named(group["houses"], listed.houses, member), group["cap"]
    require(len(groups) == len(given), member, "a different name for each group")
    return groups


def quotas_to_json(quotas: Sequence[QuotaRule | OpenQuota]) -> list[dict[str, Any]]:
    """Each house's part of a `QuotaInEach` is written as a quota of its own."""
    number = sum(quota.number_of_parts for quota in quotas)
    sizes = (
        len(q.limits.agents) * q.number_of_parts for q in quotas if q.limits.agents is not None
    )
    if any(quota.labels for quota in quotas) and (
        number > _MOST_QUOTAS or sum(sizes) > _MOST_LISTED
    ):
        raise InputError(
            f"This file would list {number:,} quotas, each with all its people, which is too "
            "much. Keep the tables instead, or save the work in a .envyless file."
        )
    objects = []
    for quota in (part for whole in quotas for part in whole.parts()):
        limits = quota.limits
        most = int(limits.most[0])
        objects.append(
            {
                "name": json_names([quota.name])[0],
                "agents": None if limits.agents is None else limits.agents.tolist(),
                "houses": limits.houses.tolist(),
                "least": int(limits.least[0]),
                "most": None if most == NO_LIMIT else most,
            }
        )
        if per := getattr(quota, "per", None):
            objects[-1]["per"] = per
        if isinstance(quota, OpenQuota):
            objects[-1]["count"] = quota.counts
    return objects


def quotas_from_json(given: Any, member: str, listed: Listed) -> dict[Any, Quota]:
    require(isinstance(given, list), member, "a list")
    quotas, parts = {}, {"name", "agents", "houses", "least", "most"}
    for quota in given:
        is_whole = isinstance(quota, dict) and quota.keys() - {"per", "count"} == parts
        require(is_whole, member, "a name, agents, houses, least and most each")
        agents = houses = None
        if quota["agents"] is not None:
            agents = named(quota["agents"], listed.agents, member)
        if quota["houses"] is not None:
            houses = named(quota["houses"], listed.houses, member)
        [name] = names_from_json([quota["name"]], member)
        scope = {part: quota[part] for part in quota.keys() - parts}
        quotas[name] = Quota(agents, houses, quota["least"], quota["most"], **scope)
    require(len(quotas) == len(given), member, "a different name for each quota")
    return quotas


def sets_to_json(rules: Sequence[Team | Separation]) -> list[list[int]]:
    return [rule.members.tolist() for rule in rules]


def sets_from_json(given: Any, member: str, listed: Listed) -> list[list[Any]]:
    return [named(row, listed.agents, member) for row in lists(given, member)]


def switch_from_json(given: Any, member: str, listed: Listed) -> bool:
    require(isinstance(given, bool), member, "true or false")
    return bool(given)


def json_names(names: Iterable[Any]) -> list[Any]:
    """The names, checked to be what JSON can keep. A tuple becomes a list there."""
    checked = list(names)
    for name in checked:
        if isinstance(name, tuple):
            json_names(name)
        elif not isinstance(name, str | int | float | None):
            raise InputError(
                f"The name {name!r} cannot be kept in JSON. Use text, numbers or tuples of them."
            )
    return checked


def names_from_json(given: Any, member: str, depth: int = 0) -> list[Any]:
    """The inverse of `json_names`."""
    is_plain = isinstance(given, list) and dict not in set(map(type, given))
    require(is_plain and depth < _DEEPEST_NAME, member, "a list of names")
    return [
        tuple(names_from_json(name, member, depth + 1)) if isinstance(name, list) else name
        for name in given
    ]


def named(given: Any, names: Sequence[Any], member: str) -> list[Any]:
    """The names at a list of positions."""
    require(isinstance(given, list), member, "lists of positions")
    return [names[position] for position in positions(given, len(names), member)]


def positions(given: Iterable[Any], size: int, member: str) -> Ints:
    """The numbers, checked to be positions in a list of this size."""
    flat = list(given)
    are_integers = set(map(type, flat)) <= {int}
    in_range = are_integers and (not flat or (min(flat) >= 0 and max(flat) < size))
    require(in_range, member, f"positions from 0 to {size - 1}")
    return np.array(flat, np.int64)


def lists(given: Any, member: str) -> list[list[Any]]:
    """The member, checked to be a list of lists."""
    require(isinstance(given, list) and set(map(type, given)) <= {list}, member, "a list of lists")
    return list(given)


def require(holds: object, member: str, what: str) -> None:
    """An `InputError` about a member of the file, unless the condition `holds`."""
    if not holds:
        raise InputError(f'"{member}" must have {what}. Correct it, or write the file again.')
