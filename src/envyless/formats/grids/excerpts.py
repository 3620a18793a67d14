"""The first rows of a table as text, for a message that asks its owner to describe it."""

from collections.abc import Mapping

import numpy as np

from envyless.formats.errors import ReadError, flags
from envyless.formats.grids.grid import Grid
from envyless.formats.shell import shell_line
from envyless.formats.text import letters, printable

_ROWS = 4
_COLUMNS = 10
_LONGEST_CELL = 16
_HOW_TO_DESCRIBE = (
    "To describe the table yourself, use --header ROW (0 for none), --rows ROWS, --person COLUMNS,",
    "and --layout matrix|choices|pairs with --columns COLUMNS (B+C is one place in two columns).",
    "If each person has a column, add --transpose.",
)


def excerpt(grid: Grid, error: ReadError, read_as: Mapping[str, object]) -> list[str]:
    """Lines with the first cells and the cell of `error`, and the options that describe a table.

    `read_as` has the options that stand for what had been settled before the error. No line starts
    with an option or with the user's text, so none can be taken for the answer to a question.
    """
    rows = _first_and_one(grid.row_numbers, _ROWS, error.row)
    columns = _first_and_one(grid.column_numbers, _COLUMNS, error.column)
    table = [["", *(letters(int(grid.column_numbers[column])) for column in columns)]]
    for row in rows:
        cells = (_shortened(grid.cell(row, column)) for column in columns)
        table.append([str(grid.row_numbers[row]), *cells])
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["The table starts like this:"]
    lines += [
        "  " + " | ".join(map(str.ljust, line, widths, strict=True)).rstrip() for line in table
    ]
    if len(columns) < grid.width:
        lines.append(f"It goes on to column {letters(int(grid.column_numbers[-1]))}.")
    if read_as:
        lines.append(printable(f"It was read as if with {shell_line(flags(read_as))}"))
    return [*lines, *_HOW_TO_DESCRIBE]


def _first_and_one(numbers: np.ndarray, most: int, wanted: int | None) -> list[int]:
    """The first `most` positions in `numbers`, and the position of the `wanted` number."""
    return sorted({*range(min(most, len(numbers))), *np.flatnonzero(numbers == wanted).tolist()})


def _shortened(cell: str) -> str:
    text = printable(cell[: _LONGEST_CELL + 1])
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 3]}..."
