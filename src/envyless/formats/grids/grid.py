"""A sheet or a text file as a rectangle of cells that remember where they came from."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count, islice
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from envyless.formats import limits
from envyless.formats.errors import AmbiguousError, ReadError, Reading
from envyless.formats.grids.archives import unzipped
from envyless.formats.grids.decoding import decode
from envyless.formats.grids.delimited import REMARK, split
from envyless.formats.grids.workbook import Sheet, is_workbook, sheets_of
from envyless.formats.numerals import numbers
from envyless.formats.sources import Upload
from envyless.formats.text import clean, keys, letters, printable, shown, unguard
from envyless.model.arrays import Indices, Ints
from envyless.model.errors import listing

_RULERS = frozenset({"---", "===", "___", "```"})
_UNTIDY = ("\0 ", " \0", "  ", "\0'", *"\t\n\r\v\f\x1c\x1d\x1e\x1f", *_RULERS)
_BATCH = 128


class Texts:
    """The distinct cells of a grid, so that each is parsed once. Number 0 is the empty cell."""

    def __init__(self, texts: list[str]) -> None:
        self.all = texts

    def __getitem__(self, code: Any) -> str:
        text: str = self.all[code]
        return text

    def of(self, codes: NDArray[Any]) -> list[str]:
        return list(map(self.all.__getitem__, codes.tolist()))

    @cached_property
    def numbers(self) -> NDArray[np.float64]:
        """Each text as a number, or NaN."""
        return numbers(self.all)

    @cached_property
    def remarks(self) -> list[int]:
        """The codes of the texts that start as a comment line does."""
        joined = "\0".join(self.all)
        if not any(start in joined for start in ("\0#", "\0//", "\0% ")):
            return []
        return [code for code, text in enumerate(self.all) if REMARK.match(text)]

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(keys(self.all))


@dataclass(frozen=True, eq=False)
class Grid:
    """Cleaned cells, without the empty rows and columns. ``texts[codes[r, c]]`` is one cell."""

    file: str
    sheet: str | None
    texts: Texts
    codes: Indices
    row_numbers: Ints
    column_numbers: Ints
    lengths: Ints | None = None
    """In a text file, how many cells each row was written with."""
    separator: str | None = None
    hidden: bool = False
    transposed: bool = False
    margins: tuple[int, int] = (0, 0)
    """How many rows and columns lie before the table. Empty ones after them are part of it."""
    hidden_rows: tuple[int, ...] = ()
    """The numbers of a sheet's rows that are hidden or filtered out."""
    hidden_columns: tuple[int, ...] = ()

    @property
    def height(self) -> int:
        return int(self.codes.shape[0])

    @property
    def width(self) -> int:
        return int(self.codes.shape[1])

    @property
    def title(self) -> str:
        """The file and the sheet, for a note."""
        sheet = "" if self.sheet is None else f", sheet {shown(self.sheet)}"
        return printable(self.file) + sheet

    @property
    def line(self) -> str:
        """What the user calls a row of this grid."""
        return "column" if self.transposed else "row"

    def cell(self, row: int, column: int) -> str:
        return self.texts[self.codes[row, column]]

    def row(self, row: int) -> list[str]:
        return self.texts.of(self.codes[row])

    def column(self, column: int) -> list[str]:
        return self.texts.of(self.codes[:, column])

    def take(self, rows: slice | NDArray[Any]) -> Self:
        """A copy of the grid with only some rows."""
        lengths = None if self.lengths is None else self.lengths[rows]
        return replace(
            self, codes=self.codes[rows], row_numbers=self.row_numbers[rows], lengths=lengths
        )

    def rows_in(self, spans: Iterable[tuple[int, int]]) -> NDArray[np.bool_]:
        """Which rows have a number within one of the `spans`, whose ends count."""
        inside = np.zeros(self.height, bool)
        for first, last in spans:
            inside[slice(*self.row_numbers.searchsorted([first, last + 1]))] = True
        return inside

    def flipped(self) -> Self:
        """Rows as columns. Errors still point at the cell in the file."""
        return replace(
            self,
            codes=self.codes.T,
            row_numbers=self.column_numbers,
            column_numbers=self.row_numbers,
            lengths=None,
            transposed=not self.transposed,
            margins=self.margins[::-1],
            hidden_rows=self.hidden_columns,
            hidden_columns=self.hidden_rows,
        )

    def rows_named(self, rows: Sequence[int] | NDArray[Any]) -> str:
        """Rows as the user sees them: "row 2", "rows 2 and 7" or, if flipped, "column B"."""
        numbers = self.row_numbers[np.asarray(rows, np.int64)].tolist()
        names = listing(map(letters, numbers) if self.transposed else numbers).replace('"', "")
        return f"{self.line}s {names}" if len(numbers) > 1 else f"{self.line} {names}"

    def error(
        self,
        problem: str,
        row: int | None = None,
        column: int | None = None,
        readings: Iterable[Reading] = (),
        kind: type[ReadError] = ReadError,
    ) -> ReadError:
        """An error at a row and a column of this grid."""
        down = None if row is None else int(self.row_numbers[row])
        across = None if column is None else int(self.column_numbers[column])
        if self.transposed:
            down, across = across, down
        return kind(problem, self.file, self.sheet, down, across, readings)

    def question(
        self,
        question: str,
        readings: Iterable[Reading],
        row: int | None = None,
        column: int | None = None,
    ) -> ReadError:
        return self.error(question, row, column, readings, AmbiguousError)


def grids_of(
    file: Upload,
    encoding: str | None = None,
    separator: str | None = None,
    leading_zeros: bool = True,
) -> list[Grid]:
    """The sheets of a workbook that hold anything, or the one grid of a text file.

    With `leading_zeros`, the number 7 in a cell of the format 00000 is "00007", as it is shown.
    """
    file = unzipped(file)
    if not is_workbook(file):
        return [text_grid(file.name, decode(file, encoding), separator)]
    every = (_sheet_grid(sheet, file.name, leading_zeros) for sheet in sheets_of(file))
    grids = [grid for grid in every if grid.height]
    if not grids:
        raise ReadError("every sheet is empty. Check that this is the right file.", file.name)
    return grids


def _sheet_grid(sheet: Sheet, file: str, leading_zeros: bool) -> Grid:
    if leading_zeros:
        for row, column, text in sheet.padded:
            sheet.rows[row - 1][column - 1] = text
    grid = _grid(sheet.rows, file, sheet.name)
    if not grid.height:
        return grid
    margins = int(grid.row_numbers[0]) - 1, int(grid.column_numbers[0]) - 1
    rows = grid.row_numbers[grid.rows_in(sheet.hidden_rows)]
    columns = grid.column_numbers[grid.flipped().rows_in(sheet.hidden_columns)]
    return replace(
        grid,
        hidden=sheet.hidden,
        lengths=None,
        margins=margins,
        hidden_rows=tuple(rows.tolist()),
        hidden_columns=tuple(columns.tolist()),
    )


def text_grid(file: str, text: str, separator: str | None = None) -> Grid:
    if text.lstrip()[:14].lower().startswith(("<!doctype", "<html", "<?xml", "<table", "{\\rtf")):
        raise ReadError(
            "this is a web page or a document, not a table. Open it in a spreadsheet and save it "
            "as .xlsx or CSV.",
            file,
        )
    rows, separator = split(text, file, separator)
    grid = replace(_grid(rows, file, None), separator=separator)
    if not grid.height:
        raise ReadError("the file is empty. Save or export it again.", file)
    return grid


def _grid(rows: Iterable[list[str]], file: str, sheet: str | None) -> Grid:
    code_of: defaultdict[str, int] = defaultdict(count(1).__next__, {"": 0})
    flat, sizes = array("i"), array("i")
    stream = iter(rows)
    while batch := list(islice(stream, _BATCH)):
        flat.extend(map(code_of.__getitem__, chain.from_iterable(batch)))
        sizes.extend(map(len, batch))
        limits.within(len(flat) + len(sizes), limits.CELLS, "cells", file)
    texts, recode = _tidied(list(code_of), guarded=sheet is None)
    lengths = np.array(sizes, np.int64)
    written = lengths.nonzero()[0]
    width = int(lengths.max(initial=0))
    limits.within(width, limits.COLUMNS, "columns", file)
    limits.within(len(written) * width, limits.CELLS, "cells, counting the empty ones", file)
    codes = np.zeros((len(written), width), np.int32)
    codes[np.arange(width) < lengths[written, None]] = recode[np.asarray(flat)]
    down, across = np.flatnonzero(codes.any(axis=1)), np.flatnonzero(codes.any(axis=0))
    kept = written[down]
    codes = codes[down][:, across]
    grid = Grid(file, sheet, Texts(texts), codes, kept + 1, across + 1, lengths[kept])
    return replace(grid, margins=(int(written[0]) if len(written) else 0, 0))


def _tidied(cells: list[str], guarded: bool) -> tuple[list[str], Indices]:
    """The distinct cells once cleaned, and which of them each of `cells` became."""
    joined = "\0".join([*cells, ""])
    if joined.isascii() and not any(sign in joined for sign in _UNTIDY):
        return cells, np.arange(len(cells), dtype=np.int32)
    tidy = map(clean, map(unguard, cells) if guarded else cells)
    unruled = ("" if text[:3] in _RULERS and not text.strip(text[0]) else text for text in tidy)
    merged: defaultdict[str, int] = defaultdict(count().__next__)
    recode = np.fromiter(map(merged.__getitem__, unruled), np.int32, len(cells))
    return list(merged), recode


def numbered(texts: list[str]) -> Ints:
    """For each text, the number of its `key` in order of appearance; -1 for the empty one."""
    number_of: defaultdict[str, int] = defaultdict(count().__next__, {"": -1})
    return np.fromiter(map(number_of.__getitem__, keys(texts)), np.int64, len(texts))


def first_seen(codes: NDArray[Any]) -> tuple[Ints, Ints]:
    """The distinct codes in order of appearance, and for each entry its place among them."""
    first = np.full(int(codes.max(initial=0)) + 1, len(codes), np.int64)
    np.minimum.at(first, codes, np.arange(len(codes)))
    distinct = (first < len(codes)).nonzero()[0]
    distinct = distinct[first[distinct].argsort()]
    place = np.empty(len(first), np.int64)
    place[distinct] = np.arange(len(distinct))
    return distinct, place[codes]
