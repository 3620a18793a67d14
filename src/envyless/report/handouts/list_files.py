"""The lists as a page to print, and as a workbook to edit."""

import io
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter

from envyless.formats.text import printable
from envyless.formats.writers.tables import write_text
from envyless.report import pages
from envyless.report.handouts.lists import ListPage, Lists

_ROWS_IN_LARGE_PRINT = 20
_ROWS_IN_ONE_TABLE = 28  # what a sheet of paper holds below a heading with a few details
_ROWS_IN_TWO_TABLES = 72
_MOST_COLUMNS_UPRIGHT = 5
_SHEET_NAME_LENGTH = 31
_NOT_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\\U00010000-\U0010ffff]")  # Excel counts those twice
_WIDEST = 45


class Layout(NamedTuple):
    """How a page is printed."""

    tables: list[Sequence[Sequence[str]]]
    widths: list[int]
    is_dense: bool
    is_landscape: bool


def layout_of(page: ListPage) -> Layout:
    is_dense = page.has_timetables or len(page.rows) > _ROWS_IN_LARGE_PRINT
    return Layout(_side_by_side(page), _widths(page), is_dense, _is_landscape(page))


def _is_landscape(page: ListPage) -> bool:
    return page.has_timetables and len(page.columns) > _MOST_COLUMNS_UPRIGHT


def lists_html(lists: Lists) -> bytes:
    return pages.render("lists.html", lists=lists, layout_of=layout_of).encode()


def lists_workbook(lists: Lists) -> bytes:
    """A sheet for each page."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        styles = {
            "heading": book.add_format({"bold": True, "font_size": 16}),
            "header": book.add_format({"bold": True, "border": 1, "bg_color": "#EEEEEE"}),
            "cell": book.add_format({"border": 1, "text_wrap": True, "valign": "top"}),
        }
        taken = {"history"}  # Excel keeps this name for itself
        for page in lists:
            _fill(book.add_worksheet(_sheet_name(page.heading, taken)), lists, page, styles)
    return buffer.getvalue()


def _side_by_side(page: ListPage) -> list[Sequence[Sequence[str]]]:
    """The rows of a page in one table, or in two narrow ones if that saves a second sheet."""
    if len(page.columns) > 2 or not _ROWS_IN_ONE_TABLE < len(page.rows) <= _ROWS_IN_TWO_TABLES:
        return [page.rows]
    half = math.ceil(len(page.rows) / 2)
    return [page.rows[:half], page.rows[half:]]


def _widths(page: ListPage) -> list[int]:
    """Each column's share in percent, by its usual cells, so that one long name squeezes none."""
    needs = []
    for column, header in enumerate(page.columns):
        lengths = sorted(len(row[column]) for row in page.rows)
        usual = lengths[len(lengths) * 4 // 5]
        needs.append(2 + min(max(usual, len(header)), _WIDEST))
    if page.has_timetables:  # a place and its room can go on two lines, but a name should not
        needs[0] = max(needs)
    return [round(100 * need / sum(needs)) for need in needs]


def _fill(sheet: Any, lists: Lists, page: ListPage, styles: dict[str, Any]) -> None:
    say = lists.language.say
    lines = [say("{column}: {value}", column=header, value=cell) for header, cell in page.details]
    write_text(sheet, 0, 0, page.heading, styles["heading"])
    for row, line in enumerate([lists.title, lists.date, *lines], 1):
        write_text(sheet, row, 0, line)
    top = len(lines) + 4
    for column, header in enumerate([*page.columns, page.tick] if page.tick else page.columns):
        cells = [row[column] if column < len(row) else "" for row in page.rows]
        write_text(sheet, top, column, header, styles["header"])
        for row, cell in enumerate(cells, top + 1):
            write_text(sheet, row, column, cell, styles["cell"])
        sheet.set_column(column, column, min(_WIDEST, 3 + max(map(len, [header, *cells]))))
    sheet.repeat_rows(top)
    sheet.fit_to_pages(1, 0)
    if _is_landscape(page):
        sheet.set_landscape()


def _sheet_name(heading: str, taken: set[str]) -> str:
    """A name that Excel accepts and that is not `taken`, to which it is added."""
    whole = " ".join(_NOT_IN_SHEET_NAME.sub(" ", printable(heading)).split())
    name, number = whole[:_SHEET_NAME_LENGTH].strip("' "), 1
    while not name or name.lower() in taken:
        number += 1
        suffix = f" ({number})"
        name = (whole[: _SHEET_NAME_LENGTH - len(suffix)] + suffix).strip("' ")
    taken.add(name.lower())
    return name
