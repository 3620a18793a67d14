"""Tables as CSV or as a workbook. Users' text stays text in both."""

import io
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

lazy import xlsxwriter

from envyless.formats.text import guard, key
from envyless.formats.writers.output import csv_bytes
from envyless.model.errors import InputError
from envyless.model.provenance import CarriedColumn

_SHEET_ROWS = 1_048_576
_CELL_LENGTH = 32_767
_WIDEST = 70


class Sheet(NamedTuple):
    name: str
    rows: Iterable[Sequence[Any]]
    """A header, then rows of text and numbers."""
    wrapped: bool = False
    """Whether it has sentences, which take several lines."""


def with_carried(header: Sequence[str], carried: Iterable[CarriedColumn]) -> list[str]:
    """`header` and those of the `carried` columns, all distinct, as a mail merge needs them."""
    headers = list(header)
    for column in carried:
        name, taken = column.header, set(map(key, headers))
        while key(name) in taken:
            name += " (input)"
        headers.append(name)
    return headers


def carried_cells(carried: Iterable[CarriedColumn], agent: int | None) -> list[str]:
    """One agent's cells; empty ones for a row that is about no agent."""
    return ["" if agent is None else column.cells[agent] for column in carried]


def table_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    return csv_bytes([guard(c) if isinstance(c, str) else c for c in row] for row in rows)


def workbook(sheets: Iterable[Sheet]) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        wrapped = book.add_format({"text_wrap": True, "align": "left", "valign": "top"})
        for sheet in sheets:
            rows = list(sheet.rows)
            if len(rows) > _SHEET_ROWS:
                raise _too_large(f"A sheet holds {_SHEET_ROWS:,} rows")
            _fill(book.add_worksheet(sheet.name), rows, bold, wrapped if sheet.wrapped else None)
    return buffer.getvalue()


def write_text(sheet: Any, row: int, column: int, cell: str, style: Any = None) -> None:
    """Write a cell of a worksheet as a string, so that it becomes no formula, link or number."""
    text = cell.encode(errors="backslashreplace").decode()
    if text.startswith("<r>") and text.endswith("</r>"):  # else taken as rich text
        text += " "
    if len(text) > _CELL_LENGTH:
        raise _too_large(f"A cell of a workbook holds {_CELL_LENGTH:,} characters")
    if text:
        sheet.write_string(row, column, text, style)
    else:
        sheet.write_blank(row, column, None, style)


def _too_large(limit: str) -> InputError:
    return InputError(f"{limit}, too few for this. Write a .csv file.")


def _fill(sheet: Any, rows: list[Sequence[Any]], heading: Any, style: Any) -> None:
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if not isinstance(cell, str):
                sheet.write_number(r, c, cell, style)
            elif cell:
                write_text(sheet, r, c, cell, style if r else heading)
    for c in range(len(rows[0])):
        sheet.set_column(c, c, min(_WIDEST, 3 + max(len(str(row[c])) for row in rows)))
    sheet.freeze_panes(1, 0)
