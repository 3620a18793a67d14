"""Every accepted form of values, brought to one sparse table with names."""

import math
import numbers
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import Indices, Ints, Rows, starts
from envyless.model.blocks import in_blocks
from envyless.model.errors import InputError, quote
from envyless.model.names import Names
from envyless.model.scaling import SUM_LIMIT, to_integers
from envyless.model.values import Values, is_large, narrowed, nonzero_rows

_FORMS = "nested lists, a NumPy array, a SciPy sparse array, a DataFrame or {agent: {house: value}}"
_SAMPLE_STEP, _FEW_STATED = 32, 0.25  # a matrix with so few values goes straight to sparse rows


class Table(NamedTuple):
    """Stated values before scaling: agent i has the entries ``start[i]:start[i + 1]``.

    No house occurs twice in a row. A value is ``raw * unit``; zeros may be present.
    `Instance` takes a table as its `values`, which is how the file readers hand theirs over.
    """

    agents: Names
    houses: Names
    start: Ints
    house: Indices
    raw: NDArray[Any]
    unit: Fraction = Fraction(1)

    def sparse(self) -> Table:
        return self

    def scaled(self, fullest: int) -> tuple[Values, Fraction]:
        """The values in whole units, and that unit. No house holds more than `fullest` agents."""
        value, unit = to_integers(self.raw, len(self.raw) * fullest)
        return Values(Rows(self.start, self.house, value), len(self.houses)), unit * self.unit


class DenseTable(NamedTuple):
    """A large matrix of valid numbers, before scaling. It is still the caller's array."""

    agents: Names
    houses: Names
    raw: NDArray[Any]
    largest: Any

    def sparse(self) -> Table:
        return Table(self.agents, self.houses, *nonzero_rows(self.raw))

    def scaled(self, fullest: int) -> tuple[Values, Fraction]:
        """The values in whole units, as `Table.scaled` gives them."""
        raw, houses = self.raw, len(self.houses)
        if raw.dtype.kind != "f" and int(self.largest) * raw.size * fullest <= SUM_LIMIT:
            return Values(narrowed(raw, int(self.largest)), houses), Fraction(1)
        if raw.dtype.kind != "f" or 2 * (stated := np.count_nonzero(raw)) <= raw.size:
            return self.sparse().scaled(fullest)
        whole, unit = to_integers(raw.ravel(), int(stated) * fullest)
        return Values(narrowed(whole.reshape(raw.shape), int(whole.max())), houses), unit


def as_table(values: Any, more_houses: Iterable[Hashable]) -> Table | DenseTable:
    """The checked values; as a `Table`, the positive ones. A mapping also gains `more_houses`."""
    table: Table | DenseTable
    if isinstance(values, Table):
        table = values
    elif isinstance(values, Mapping):
        table = _from_mapping(values, more_houses)
    elif hasattr(values, "tocsr"):
        table = _from_sparse(values)
    elif hasattr(values, "columns") and hasattr(values, "index"):
        agents, houses = Names(values.index, "person"), Names(values.columns, "place")
        table = _from_matrix(values.to_numpy(), agents, houses)
    else:
        matrix = _as_matrix(values)
        agents, houses = Names(matrix.shape[0], "person"), Names(matrix.shape[1], "place")
        table = _from_matrix(matrix, agents, houses)
    return table if isinstance(table, DenseTable) else _positive(table)


def number_array(items: Sequence[Any]) -> NDArray[Any]:
    """Items as an array that changes none of them: numeric if it can be, else of objects."""
    kinds = set(map(type, items))
    plain = all(issubclass(kind, int | float | np.integer | np.bool_) for kind in kinds)
    if plain:
        array = np.array(items)
        if array.dtype.kind != "f" or kinds <= {float} or not (abs(array) >= 2**53).any():
            return array
    return np.fromiter(items, object, len(items))


def _as_matrix(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        raise InputError("values is a masked array. Say what the gaps are worth: values.filled(0).")
    if isinstance(values, np.ndarray) and values.ndim == 2:
        return np.asarray(values)
    if not _is_list(values):
        raise InputError(f"values cannot be {type(values).__name__}. Give {_FORMS}.")
    for index, row in enumerate(values):
        if not _is_list(row):
            raise InputError(f"values, row {index}: {quote(row)} is not a list. Give {_FORMS}.")
        if len(row) != len(values[0]):
            raise InputError(
                f"values, row {index}: its length is {len(row)}, but that of row 0 is "
                f"{len(values[0])}. Give every row one value per place, with 0 for unwanted ones."
            )
    flat = number_array([item for row in values for item in row])
    return flat.reshape(len(values), len(values[0]) if len(values) else 0)


def _is_list(thing: object) -> bool:
    if isinstance(thing, np.ndarray):
        return thing.ndim > 0
    return isinstance(thing, Sequence) and not isinstance(thing, str | bytes)


def _from_matrix(matrix: NDArray[Any], agents: Names, houses: Names) -> Table | DenseTable:
    n, m = matrix.shape
    if matrix.dtype.kind not in "biuf":
        start, house = np.arange(n + 1) * m, np.tile(np.arange(m, dtype=np.int32), n)
        return Table(agents, houses, start, house, matrix.astype(object).ravel())
    if is_large(matrix.shape) and matrix[::_SAMPLE_STEP].astype(bool).mean() > _FEW_STATED:
        extremes = np.array(in_blocks(partial(_extremes, matrix), n, matrix.size))
        if extremes.min() >= 0 and extremes.max() < math.inf:  # else `_positive` says what is wrong
            return DenseTable(agents, houses, matrix, extremes.max())
    return Table(agents, houses, *nonzero_rows(matrix))


def _extremes(matrix: NDArray[Any], first: int, stop: int) -> tuple[Any, Any]:
    return matrix[first:stop].min(), matrix[first:stop].max()


def _from_sparse(values: Any) -> Table:
    if len(values.shape) != 2:
        raise InputError("values must have two dimensions: a row per person, a column per place.")
    rows = values.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    return Table(
        Names(int(rows.shape[0]), "person"),
        Names(int(rows.shape[1]), "place"),
        rows.indptr.astype(np.int64),
        rows.indices.astype(np.int32),
        rows.data.copy(),
    )


def _from_mapping(values: Mapping[Any, Any], more_houses: Iterable[Hashable]) -> Table:
    position: dict[Hashable, int] = {}
    house: list[int] = []
    raw: list[Any] = []
    for agent, row in values.items():
        if not isinstance(row, Mapping):
            raise InputError(
                f"values, person {quote(agent)}: expected {{place: value}}, not "
                f"{type(row).__name__}. For ranked lists use Instance.from_rankings."
            )
        house += [position.setdefault(name, len(position)) for name in row]
        raw += row.values()
    return Table(
        Names(values, "person"),
        Names(dict.fromkeys([*position, *more_houses]), "place"),
        starts(np.array([len(row) for row in values.values()], np.int64)),
        np.array(house, np.int32),
        number_array(raw),
    )


def is_value(item: Any) -> bool:
    """Whether `item` is a finite number that is not negative."""
    if isinstance(item, Decimal):
        return item.is_finite() and item >= 0
    real = isinstance(item, numbers.Real | np.bool_)
    return real and bool(0 <= item < math.inf)


def _positive(table: Table) -> Table:
    raw = table.raw
    if raw.dtype.kind not in "biuf":
        good = np.fromiter(map(is_value, raw), bool, len(raw))
    elif not len(raw) or (raw.min() > 0 and (raw.dtype.kind != "f" or raw.max() < math.inf)):
        return table
    else:
        good = (raw >= 0) & np.isfinite(raw)
    if not good.all():
        entry = int(good.argmin())
        agent = table.agents[table.start.searchsorted(entry, "right") - 1]
        raise InputError(
            f"values, person {quote(agent)}, place {quote(table.houses[table.house[entry]])}: "
            f"{quote(raw[entry])} is not allowed. Use a finite number, 0 (not wanted) or more."
        )
    kept = (raw > 0).nonzero()[0]
    start = kept.searchsorted(table.start)
    return table._replace(start=start, house=table.house[kept], raw=raw[kept])
