"""Rankings as values: truncated Borda, or the user's own scale."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import starts
from envyless.model.errors import InputError, listing, quote, warn
from envyless.model.frames import DataFrame, rows_of
from envyless.model.names import Names
from envyless.model.table import Table, is_value, number_array

_TIES = (list, tuple, set, frozenset)


def tier_values(tier: NDArray[Any], scores: Sequence[Any] | None) -> NDArray[Any]:
    """The value of each entry, given its tier on its agent's list (0 is the first choice)."""
    tiers = int(tier.max()) + 1 if len(tier) else 0
    if scores is None:
        return tiers - tier.astype(np.int64)
    scale = list(scores) if isinstance(scores, Iterable) else [None]
    if not all(map(is_value, scale)) or any(a < b for a, b in pairwise(scale)):
        raise InputError(
            f"scores: {scores!r} is not a scale. Give numbers of 0 or more, from the first "
            "choice down and never rising, such as 100, 60, 30."
        )
    if len(scale) < tiers:
        raise InputError(
            f"scores: the longest list has {tiers} choices, but the scale covers {len(scale)}. "
            "Give one score per choice; 0 makes a choice count as not listed."
        )
    values: NDArray[Any] = number_array(scale)[tier]
    return values


def rankings_table(
    rankings: Any, scores: Sequence[Any] | None, houses: Names | None, more: Iterable[Hashable]
) -> Table:
    """Ranked lists as a table: over `houses` if given, else over those listed and `more`."""
    if isinstance(rankings, Mapping):
        agents, lists = Names(rankings, "person"), list(rankings.values())
    elif isinstance(rankings, DataFrame):
        agents, lists = Names(rankings.index, "person"), rows_of(rankings)
        _refuse_ranks(rankings, lists, houses)
    elif isinstance(rankings, list | tuple | np.ndarray):
        agents, lists = Names(len(rankings), "person"), list(rankings)
    else:
        raise InputError("rankings must be {person: [first choice, second choice, ...]}.")
    tiers, repeaters = [], []
    for agent, ranking in zip(agents.all, lists, strict=True):
        tier_of, repeated = _tiers(agent, ranking)
        tiers.append(tier_of)
        if repeated:
            repeaters.append(agent)
    if repeaters:
        warn(f"{listing(repeaters)} listed a place more than once. It counts where it came first.")
    if houses is None:
        houses = Names(dict.fromkeys([*(name for row in tiers for name in row), *more]), "place")
    house = [
        houses.find(name, where)
        for agent, row in zip(agents.all, tiers, strict=True)
        for where in [f"rankings, person {quote(agent)}"]
        for name in row
    ]
    tier = np.array([tier for row in tiers for tier in row.values()], np.int64)
    start = starts(np.array([len(row) for row in tiers], np.int64))
    return Table(agents, houses, start, np.array(house, np.int32), tier_values(tier, scores))


def _refuse_ranks(frame: DataFrame, rows: list[list[Any]], houses: Names | None) -> None:
    """An error for a frame of numbers under words, which may be ranks under the houses' names."""
    cells = [cell for row in rows for cell in row if cell is not None]
    has_names = any(isinstance(column, str) for column in frame.columns)
    if houses is None and has_names and cells and all(map(is_value, cells)):
        raise InputError(
            "rankings: the cells of the DataFrame are numbers. If they are ranks, with a column "
            'for each place, use envyless.read(frame, cells="ranks"). If they are the places, name '
            "all of those with houses=."
        )


def _tiers(agent: Hashable, ranking: Any) -> tuple[dict[Hashable, int], bool]:
    """One agent's tier for each house, and whether the list repeated a house."""
    where = f"rankings, person {quote(agent)}"
    if not isinstance(ranking, list | tuple | range | np.ndarray):
        raise InputError(f"{where}: expected a list, best first, not {type(ranking).__name__}.")
    tier_of: dict[Hashable, int] = {}
    tier = seen = 0
    for item in ranking:
        known = len(tier_of)
        for name in item if isinstance(item, _TIES) else [item]:
            if not isinstance(name, Hashable):
                raise InputError(f"{where}: {name!r} is not a name. Ties nest one level only.")
            if name is not None:
                seen += 1
                tier_of.setdefault(name, tier)
        tier += len(tier_of) > known
    return tier_of, seen > len(tier_of)
