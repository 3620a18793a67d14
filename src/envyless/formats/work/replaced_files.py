"""What becomes of the answers about a file when a newer one replaces it.

An answer that names columns follows their headers to wherever they are now. The others are kept if
the new file has most of the old one's headers. Whatever is not kept is said.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from envyless.formats.errors import flags
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid, grids_of
from envyless.formats.grids.headers import title_rows
from envyless.formats.option_values import as_columns, as_rows
from envyless.formats.options import READING_OPTIONS, Options, Topic
from envyless.formats.sources import Upload
from envyless.formats.text import key, shown
from envyless.formats.work.record import Inputs
from envyless.model.errors import InputError, listing, silenced

type Header = tuple[str, int]
"""The `key` of a header, and how many columns before it have the same."""

_ROWS_TRIED = 25  # the header is among the first rows
_SHEET_OPTION = {"source": "sheet", "houses": "houses_sheet"}
_ABOUT_PLACES = ("houses_sheet", "capacity_column")
_ABOUT_ANY_FILE = ("encoding", "groups_sheet", "scores", "keep_last")
_TEAMS = "together_column"


class _Table(NamedTuple):
    grid: Grid
    head: list[int]
    """The positions of its header rows. A table without any has its columns' numbers as headers."""

    @property
    def texts(self) -> list[str]:
        if not self.head:
            return list(map(str, self.grid.column_numbers.tolist()))
        rows = [self.grid.row(row) for row in self.head]
        return [" ".join(filter(None, cells)) for cells in zip(*rows, strict=True)]

    @property
    def headers(self) -> list[Header]:
        seen, headers = Counter[str](), []
        for text in map(key, self.texts):
            headers.append((text, seen[text]))
            seen[text] += 1
        return headers

    @property
    def frame(self) -> Frame:
        end = max(self.head, default=-1) + 1
        return Frame(self.grid.take(slice(max(end - 1, 0), end)), self.grid.take(slice(end, None)))


def carried_over(before: Inputs, sheet: str | None, inputs: Inputs) -> tuple[Inputs, list[str]]:
    """The inputs with the earlier answers fitted to any new file, and a sentence for each loss.

    `sheet` is the one of the preferences that was read `before`. An option that was typed together
    with the new file is meant for that file, and stays as it is.
    """
    options, losses = dict(inputs.options), list[str]()
    for role in _SHEET_OPTION:
        old, new = before.files.get(role), inputs.files.get(role)
        answers = {
            name: value
            for name, value in before.options.items()
            if options.get(name) == value and _is_about(name, role, inputs)
        }
        if old is None or new is None or old.data == new.data or not answers:
            continue
        own_sheet = sheet if role == "source" else None
        kept = _fitted(answers, role, old, new, own_sheet, before.options, losses)
        for name in answers.keys() - kept.keys():
            del options[name]
        options |= kept
    return replace(inputs, options=options), losses


def _is_about(option: str, role: str, inputs: Inputs) -> bool:
    if READING_OPTIONS[option].topic is not Topic.TABLES or option in _ABOUT_ANY_FILE:
        return False
    if option in _ABOUT_PLACES and "houses" in inputs.files:
        return role == "houses"
    return role == "source"


def _fitted(
    answers: Mapping[str, str | bool],
    role: str,
    old_file: Upload,
    new_file: Upload,
    sheet: str | None,
    options: Mapping[str, str | bool],
    losses: list[str],
) -> dict[str, str | bool]:
    """The answers about `old_file` that fit `new_file`. The others are added to `losses`."""
    layout = dict(options) if role == "source" else {"encoding": options.get("encoding", "")}
    sheet = str(options.get(_SHEET_OPTION[role], sheet or ""))
    old = _old_table(_grids(old_file, layout), sheet, layout)
    new_grids = _grids(new_file, layout)
    if old is None or not new_grids:
        return dict(answers)  # there are no headers to compare, so the reader judges the answers
    new = _matching_table(old, new_grids)
    kept: dict[str, str | bool] = {}
    if _TEAMS in answers:
        kept[_TEAMS] = _follow_teams(str(answers[_TEAMS]), old, new)
        answers = {name: value for name, value in answers.items() if name != _TEAMS}
    if new is None:
        if dropped := ", ".join(_said(name, value) for name, value in answers.items()):
            losses.append(f"{new_file.name} has other headers, so these are not kept: {dropped}.")
        return kept
    for name, value in answers.items():
        if name in _ABOUT_PLACES and role == "source":
            kept[name] = value  # it is about another sheet
        elif name == _SHEET_OPTION[role]:
            kept[name] = new.grid.sheet or ""
        elif name == "header" and value != "0":
            kept[name] = as_rows(new.grid.row_numbers[new.head].tolist())
        elif name == "rows" and old.grid.row_numbers.tolist() != new.grid.row_numbers.tolist():
            losses.append(f"{_said(name, value)} is not kept, since the rows have changed.")
        elif READING_OPTIONS[name].placeholder in ("COLUMN", "COLUMNS"):
            kept[name] = _same_columns(name, str(value), old, new, losses)
        else:
            kept[name] = value
    return {name: value for name, value in kept.items() if value}


def _grids(file: Upload, options: Mapping[str, Any]) -> list[Grid]:
    """The sheets of a file, each with a row for each person. Empty if it cannot be opened."""
    with suppress(InputError), silenced():
        given = Options.parse(encoding=options.get("encoding"), separator=options.get("separator"))
        grids = [grid for grid in grids_of(file, given.encoding, given.separator) if grid.height]
        return [grid.flipped() for grid in grids] if options.get("transpose") else grids
    return []


def _old_table(grids: list[Grid], sheet: str, options: Mapping[str, Any]) -> _Table | None:
    named = [grid for grid in grids if key(grid.sheet or "") == key(sheet)] or grids
    if not named or named[0].width < 2:
        return None
    grid, head = named[0], []
    if options.get("header") == "0":
        return _Table(grid, [])
    with suppress(InputError):
        if rows := Options.parse(header=options.get("header")).header:
            head = grid.rows_in(rows).nonzero()[0].tolist()
    return _Table(grid, head or [title_rows(grid)])


def _matching_table(old: _Table, grids: list[Grid]) -> _Table | None:
    """The sheet and rows that have the most of the old headers, if those are over half."""
    grids = sorted(grids, key=lambda grid: grid.sheet != old.grid.sheet)
    if not old.head:
        unheaded = (_Table(grid, []) for grid in grids)
        return next((table for table in unheaded if table.headers == old.headers), None)
    wanted = {header for header in old.headers if header[0]}
    offsets = [row - old.head[0] for row in old.head]
    tables = [
        _Table(grid, [top + offset for offset in offsets])
        for grid in grids
        for top in range(min(_ROWS_TRIED, grid.height - offsets[-1]))
    ]
    best = max(tables, key=lambda table: len(wanted.intersection(table.headers)), default=None)
    if best is None or len(wanted.intersection(best.headers)) * 2 <= len(wanted):
        return None
    return best


def _follow_teams(spec: str, old: _Table, new: _Table | None) -> str:
    """Return the team columns `spec` of `old` for `new`.

    A rule is never dropped. If `new` lacks a column, the old headers are returned, so reading fails
    with their names.
    """
    losses: list[str] = []
    moved = "" if new is None else _same_columns(_TEAMS, spec, old, new, losses)
    if moved and not losses:
        return moved
    with suppress(InputError):  # it is "none", or a column of another file
        if old.head:
            return ",".join(old.texts[column] for column in old.frame.find(spec, _TEAMS))
    return spec


def _same_columns(option: str, spec: str, old: _Table, new: _Table, losses: list[str]) -> str:
    """An option's columns of the old table, as those with the same headers in the new one."""
    try:
        parts = list(_parts(spec, old.frame, option))
    except InputError:
        return spec  # it is "none", or a column of another file
    headers, position = old.headers, {header: c for c, header in enumerate(new.headers)}
    [label] = flags({option: True})
    gone = [old.texts[c] for part in parts for c in part if headers[c] not in position]
    found = [
        [position[headers[c]] for c in part]
        for part in parts
        if all(headers[c] in position for c in part)
    ]
    if gone and (option == "person" or not found):
        losses.append(f"{label} is not kept, since {new.grid.file} has no {listing(gone)}.")
        return ""
    if gone:
        losses.append(f"{label} is kept without {listing(gone)}, which {new.grid.file} lacks.")
    added = [new.texts[c] for header, c in position.items() if header not in headers]
    if added and option == "columns":
        losses.append(f"New in {new.grid.file}, and not among {label}: {listing(added)}.")
    if found == parts and old.grid.column_numbers.tolist() == new.grid.column_numbers.tolist():
        return spec
    numbers = [new.grid.column_numbers[part].tolist() for part in found]
    if all(len(part) == 1 for part in numbers):
        return as_columns([part[0] for part in numbers])
    return ",".join("+".join(as_columns([number]) for number in part) for part in numbers)


def _parts(spec: str, frame: Frame, option: str) -> Iterator[list[int]]:
    """The columns of an option, each in a list of its own unless "+" joins it to others."""
    for part in [spec] if frame.column_called(spec) is not None else spec.split(","):
        if "+" in part and frame.column_called(part) is None:
            yield frame.find(part.replace("+", ","), option)
        else:
            yield from ([column] for column in frame.find(part, option))


def _said(option: str, value: str | bool) -> str:
    [label] = flags({option: True})
    return label if value is True else f"{label} ({shown(value)})"
