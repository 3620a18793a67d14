"""A pandas DataFrame, known by what it can do, so that pandas need not be installed."""

from typing import Any, Protocol, runtime_checkable


@runtime_checkable
class DataFrame(Protocol):
    @property
    def index(self) -> Any: ...

    @property
    def columns(self) -> Any: ...

    def isna(self) -> Any: ...

    def astype(self, dtype: Any, /) -> Any: ...


def rows_of(frame: DataFrame) -> list[list[Any]]:
    """The cells row by row, with None for the missing ones.

    pandas turns whole numbers into floats in a column that has gaps. They are turned back.
    """
    cells = frame.astype(object).to_numpy(copy=True)
    cells[frame.isna().to_numpy(bool)] = None
    return [list(map(_whole_if_it_is, row)) for row in cells.tolist()]


def _whole_if_it_is(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53:
        return int(cell)
    return cell
