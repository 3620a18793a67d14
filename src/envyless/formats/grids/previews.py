"""A few rows of a file, to show next to a question or an error."""

from typing import NamedTuple

from envyless.formats.errors import ReadError
from envyless.formats.exact_json import is_json
from envyless.formats.grids.archives import unzipped
from envyless.formats.grids.decoding import decode
from envyless.formats.grids.delimited import UNSPLIT
from envyless.formats.grids.grid import grids_of, text_grid
from envyless.formats.grids.sheets import named_sheet
from envyless.formats.grids.workbook import is_workbook
from envyless.formats.options import Options
from envyless.formats.preflib import is_preflib
from envyless.formats.sources import Source, load
from envyless.formats.text import letters, printable

_LONGEST_CELL = 200


class Preview(NamedTuple):
    """``rows[r][c]`` is the cell that a `ReadError` calls `row_numbers[r]`, `column_numbers[c]`."""

    sheet: str | None
    sheets: list[str]
    """The visible sheets that hold anything. Empty for a text file."""
    row_numbers: list[int]
    column_numbers: list[int]
    rows: list[list[str]]
    total_rows: int

    @property
    def column_letters(self) -> list[str]:
        return list(map(letters, self.column_numbers))


def preview(
    source: Source,
    sheet: str | None = None,
    *,
    row: int | None = None,
    column: int | None = None,
    height: int = 8,
    width: int = 30,
    encoding: str | None = None,
    separator: str | None = None,
) -> Preview:
    """The first cells of a file; or its first row and column, and those around `row`, `column`.

    Empty rows and columns are left out. A file that is no table is shown a line to a row.
    """
    file, options = unzipped(load(source)), Options.parse(encoding=encoding, separator=separator)
    if is_workbook(file):
        grids = grids_of(file)
    else:
        text = decode(file, options.encoding)
        lines = is_json(file, text) or is_preflib(file, text)
        try:
            grids = [text_grid(file.name, text, UNSPLIT if lines else options.separator)]
        except ReadError:
            grids = [text_grid(file.name, text.replace('"', "\u201d"), UNSPLIT)]
    visible = [grid for grid in grids if not grid.hidden] or grids
    grid = named_sheet(grids, sheet, "sheet") if sheet and is_workbook(file) else visible[0]
    down = _window(grid.height, int(grid.row_numbers.searchsorted(row or 0)), height)
    across = _window(grid.width, int(grid.column_numbers.searchsorted(column or 0)), width)
    return Preview(
        sheet=grid.sheet,
        sheets=[grid.sheet for grid in visible if grid.sheet is not None],
        row_numbers=grid.row_numbers[down].tolist(),
        column_numbers=grid.column_numbers[across].tolist(),
        rows=[[printable(grid.cell(r, c)[:_LONGEST_CELL]) for c in across] for r in down],
        total_rows=grid.height,
    )


def _window(size: int, centre: int, most: int) -> list[int]:
    first = max(1, min(centre - most // 2, size - most + 1))
    return [0, *range(first, min(size, first + most - 1))]
