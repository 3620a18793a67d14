"""Where a table starts, and which of its rows are comments."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.text import shown
from envyless.formats.vocabulary import (
    PERSON_ROLES,
    Role,
    choice_position,
    is_survey_field,
    label_role,
    phrase,
    role_of,
)

_LOOKED_AT = 40
_MOST_JUDGED = 1000
_HEADING_ROLES = (*PERSON_ROLES, Role.TIME, Role.CAPACITY)


def title_rows(grid: Grid) -> int:
    """How many rows stand above the table."""
    if _header_is_second(grid):
        return 1
    comments = _comments(grid.take(slice(_LOOKED_AT)))
    filled = np.where(comments, 1, np.count_nonzero(grid.codes[:_LOOKED_AT], axis=1)).tolist()
    named = [r for r in range(len(filled) // 2 + 1) if filled[r] > 1 and names_columns(grid, r)]
    fullest = max(named, key=filled.__getitem__, default=None)
    if fullest is not None and max(filled[:fullest], default=0) < filled[fullest]:
        return fullest
    for row, cells in enumerate(filled[:-1]):
        apart = grid.row_numbers[row + 1] > grid.row_numbers[row] + 1
        lone = cells == 1 < max(filled) and (max(filled) > 2 or grid.codes[row, -1] == 0)
        caption = comments[row] or (grid.cell(row, 0).endswith(":") and row < 9)
        above = lone or (cells * 2 <= max(filled) and apart and row < 3)
        if not caption and not (above and not _is_data(grid, row)):
            return row
    return 0


def _is_data(grid: Grid, row: int) -> bool:
    """Whether a nearly empty row belongs to a table without words, or starts as the others do."""
    cells = grid.codes[row : row + _LOOKED_AT]
    marked = len(cells) > 2 and cells[0, 0] and (cells[:, 0] == cells[0, 0]).all()
    return bool(marked or np.isfinite(grid.texts.numbers[cells[cells > 0]]).all())


def _comments(grid: Grid) -> NDArray[np.bool_]:
    """Which rows are comment lines. A header such as "# Name, Choice 1" is none, nor is "#1"."""
    found = np.isin(grid.codes[:, 0], grid.texts.remarks)
    if not found.any() or is_own_table(grid.row(0)):
        return np.zeros_like(found)
    others = grid.codes[~found][:_LOOKED_AT]
    widest = np.count_nonzero(others, axis=1).max(initial=0)
    last_on_top = int(found.argmin()) - 1
    for row in found.nonzero()[0][:_MOST_JUDGED]:
        cells = grid.codes[row, 1:][grid.codes[row, 1:] > 0]
        header = row == last_on_top and len(cells) + 1 >= widest > 1 and names_columns(grid, row)
        spaced = grid.cell(row, 0).lstrip("#/%")[:1] in ("", " ")
        found[row] = not header and (spaced or not np.isin(cells, others).any())
    return found if len(others) else np.zeros_like(found)


def is_own_table(headers: list[str]) -> bool:
    """Whether envyless wrote this table, so that every name in it is meant as it stands."""
    return headers[0] == "person \\ score" or headers == ["person", "place", "score", "capacity"]


def _header_is_second(grid: Grid) -> bool:
    """Whether a row of codes or captions stands above the header, as Qualtrics writes it."""
    if grid.height < 3:
        return False
    if grid.cell(2, 0).startswith('{"ImportId"'):
        return True
    if not grid.codes[1].all() or np.isfinite(grid.texts.numbers[grid.codes[1]]).any():
        return False
    first, second = (grid.row(row)[:_LOOKED_AT] for row in (0, 1))
    # Qualtrics heads its own columns twice, as "StartDate" and then "Start Date".
    respelt = [a != b and phrase(a) == phrase(b) for a, b in zip(first, second, strict=True)]
    if sum(respelt) > 1 and any(map(is_survey_field, second)):
        return True
    above, roles = ({label_role(text) for text in row} - {None} for row in (first, second))
    labels = len(roles) >= max(len(above), 2) and above.intersection(_HEADING_ROLES) <= roles
    return labels and not any(map(choice_position, first)) and names_columns(grid, 1)


def names_columns(grid: Grid, row: int) -> bool:
    """Whether a row has a word such as "Name" that does not keep coming back below it."""
    if row and role_of(grid.cell(row, 0)) == Role.CAPACITY:
        return False
    rest = grid.codes[row + 1 : row + _LOOKED_AT]
    return any(
        label_role(text) in _HEADING_ROLES
        and np.count_nonzero(rest[:, column] == grid.codes[row, column]) * 3 <= len(rest)
        for column, text in enumerate(grid.row(row)[:_LOOKED_AT])
    )


def below(grid: Grid, top: int, notes: list[str]) -> Grid:
    """The grid from row `top` on, without comment lines and the columns that only they used."""
    rest = grid.take(slice(top, None))
    if top:
        title = shown(next(filter(None, grid.row(0))), 40)
        notes.append(f"Skipped {grid.rows_named(range(top))} of {grid.title} as a title ({title}).")
        rest = replace(rest, margins=(int(rest.row_numbers[0]) - 1, grid.margins[1]))
    comments = _comments(rest)
    comments[0] = False  # it was chosen as the start of the table
    if comments.any():
        where = rest.rows_named(comments.nonzero()[0])
        notes.append(f"Skipped {where} of {grid.title} as comments.")
        rest = rest.take(~comments)
    elif not top:
        return grid
    used = rest.codes.any(axis=0)
    return replace(rest, codes=rest.codes[:, used], column_numbers=rest.column_numbers[used])


def split(grid: Grid, headed: bool) -> Frame:
    return Frame(grid.take(slice(int(headed))), grid.take(slice(int(headed), None)))
