"""Preferences with a block of columns for each round, and how they become a row for each round."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from envyless.formats import limits
from envyless.formats.catalog import Catalog, knows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.questions import asked_choice, grid_item
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid, Texts
from envyless.formats.rounds.names import Label, Rounds, is_surely_a_round, label_in
from envyless.formats.rules.roster import places_in_cell
from envyless.formats.vocabulary import (
    Role,
    asks_for_order,
    hints_at_choice,
    names_somebody_else,
    phrase,
    role_of,
    speaks_against_wish,
)

_NUMBERED = re.compile(r"(.*?)[ _.#-]*([0-9]{1,3})")
_PIECE = re.compile(r"[^\W_]+|[\W_]")


class Block(NamedTuple):
    """The columns of one round, each under the header that it has once the blocks are stacked."""

    label: str
    columns: dict[str, int]


def labelled_blocks(
    frame: Frame, free: list[int], known: Catalog | None, rounds: Rounds | None
) -> list[Block]:
    """The columns of preferences whose headers name a round, if there are two rounds or more."""
    by_label: dict[str, list[tuple[Label, int]]] = defaultdict(list)
    for column in free:
        header = frame.headers[column]
        label = label_in(header) if rounds is None else rounds.label_in(header)
        if label is None or knows(known, header):
            continue
        if _holds_wishes(frame, column, label, known, rounds is not None):
            found = None if rounds is None else rounds.find(label.text)
            by_label[phrase(label.text) if found is None else f"#{found}"].append((label, column))
    filled = [own for own in by_label.values() if any(frame.contents[c].filled for _, c in own)]
    if len(filled) < 2:
        return []
    rated = any(frame.contents[c].graded > at.MOST for own in filled for _, c in own)
    rated = rated and not any(_asks_for_choice(label.rest) for label, _ in filled[0])
    question = (grid_item(filled[0][0][0].rest) or ("", ""))[0]
    blocks = []
    for own in by_label.values():
        rests = {column: label.rest for label, column in own}
        columns = _by_place(frame, rests, question) if rated else _by_position(rests)
        blocks.append(Block(own[0][0].text, columns))
    return blocks


def _asks_for_choice(rest: str) -> bool:
    return bool(asked_choice(rest)) or (hints_at_choice(rest) and not grid_item(rest))


def _holds_wishes(
    frame: Frame, column: int, label: Label, known: Catalog | None, given: bool
) -> bool:
    """Whether a column about a round has choices or ratings, and not a remark or an absence."""
    content, rest = frame.contents[column], label.rest
    if knows(known, rest):
        return True
    if grid_item(rest) and not asked_choice(rest):
        item = (grid_item(frame.headers[column]) or ("", ""))[1]
        return label.text not in item or (given and not knows(known, item))  # as "[Monday yoga]"
    if role_of(rest) not in (None, Role.PLACE, Role.RANK) or speaks_against_wish(rest):
        return False
    if names_somebody_else(rest) or not (given or rest or is_surely_a_round(label.text)):
        return False
    if not rest and re.fullmatch("r [0-9]+", phrase(label.text)):  # "R2" may be a second rank
        return False
    if asked_choice(rest):
        return True
    if content.graded > at.MOST and not frame.names_places(column, known):
        return given and known is None and bool(rest)
    if known is not None and content.filled:
        names = (name for cell in content.sample for name in places_in_cell(cell, known))
        return any(knows(known, name) for name in names) or asks_for_order(rest)
    is_asked = hints_at_choice(rest) or asks_for_order(rest) or role_of(rest) == Role.PLACE
    return not rest or rest.isdecimal() or is_asked


def _by_place(frame: Frame, rests: dict[int, str], question: str) -> dict[str, int]:
    """The columns of ratings under their places, all as items of the same `question`."""
    columns: dict[str, int] = {}
    for column, rest in rests.items():
        item = grid_item(rest)
        header = rest if item is None else f"{question} [{item[1]}]".strip()
        if columns.setdefault(header, column) != column:
            raise frame.error("this place heads two columns of one round. Remove one.", column)
    return columns


def _by_position(rests: dict[int, str]) -> dict[str, int]:
    """The columns of choices as "choice 1", "choice 2", ... One alone may hold a whole list."""
    if len(rests) == 1:
        [(column, rest)] = rests.items()
        return {"ranking" if asks_for_order(rest) else "choice 1": column}
    positions = {column: _position(rest) for column, rest in rests.items()}
    order = list(rests)
    if all(positions.values()):
        order.sort(key=lambda column: positions[column] or (0, ""))
    return {f"choice {k}": column for k, column in enumerate(order, 1)}


def _position(header: str) -> tuple[int, str] | None:
    """Which choice a header counts off, and what its series has in common."""
    numbered = _NUMBERED.fullmatch(header[:300])
    return asked_choice(header) or (numbered and (int(numbered[2]), phrase(numbered[1])))


def repeated_series(frame: Frame, free: list[int], known: Catalog | None) -> list[Block]:
    """Blocks that each count their choices from 1, as "Aleph_1", "Aleph_2", "Beth_1", "Beth_2".

    Each is labelled by what sets its headers apart, or by its number if they are all alike.
    """
    series: list[list[int]] = []
    last: tuple[int, str] | None = None
    for column in free:
        header, content = frame.headers[column], frame.contents[column]
        position = _position(header)
        goes_on = last is not None and position == (last[0] + 1, last[1])
        if position is None or not (goes_on or position[0] == 1) or knows(known, header):
            continue
        if speaks_against_wish(header) or names_somebody_else(header):
            continue
        is_named = frame.names_places(column, known) or not content.filled
        if not is_named and (known is not None or content.graded > at.MOST):
            continue
        if not goes_on:
            series.append([])
        series[-1].append(column)
        last = position
    series = [columns for columns in series if len(columns) > 1]
    if len(series) < 2 or not all(frame.overlap(own[0], own) or known for own in series):
        return []
    labels = _differences([frame.headers[columns[0]] for columns in series])
    return [
        Block(label, {f"choice {k}": column for k, column in enumerate(columns, 1)})
        for label, columns in zip(labels, series, strict=True)
    ]


def _differences(headers: list[str]) -> list[str]:
    """Each header without the words that all begin and end with; or else 1, 2, 3, ..."""
    pieces = [_PIECE.findall(re.sub(r"(?<=[^\W\d])1$", " 1", header)) for header in headers]
    start = _shared(pieces)
    end = _shared([own[start:][::-1] for own in pieces])
    labels = ["".join(own[start : len(own) - end]).strip(" _:.,-()[]") for own in pieces]
    if all(labels) and len(set(labels)) == len(labels):
        return labels
    return [str(k + 1) for k in range(len(headers))]


def _shared(lists: list[list[str]]) -> int:
    """How many items all lists begin with."""
    alike = [len(set(items)) == 1 for items in zip(*lists, strict=False)]
    return [*alike, False].index(False)


@dataclass(frozen=True, eq=False)
class StackedGrid(Grid):
    """Each row of a file once for every block. The last column has the block's label.

    Errors still point at the cell in the file: `numbers_by_label` has the `column_numbers` of the
    rows with each label's code.
    """

    numbers_by_label: tuple[tuple[int, tuple[int, ...]], ...] = ()

    def rows_named(self, rows: Sequence[int] | NDArray[Any]) -> str:
        rows = np.asarray(rows, np.int64)
        return super().rows_named(rows[np.unique(self.row_numbers[rows], return_index=True)[1]])

    def error(
        self,
        problem: str,
        row: int | None = None,
        column: int | None = None,
        readings: Iterable[Reading] = (),
        kind: type[ReadError] = ReadError,
    ) -> ReadError:
        numbers = self.column_numbers
        if row is not None:
            numbers = np.array(dict(self.numbers_by_label).get(self.codes[row, -1], numbers))
        return Grid.error(
            replace(self, column_numbers=numbers), problem, row, column, readings, kind
        )


class StackedFrame(Frame):
    """Options name its columns by their letters, since the file has other headers."""

    def _token(self, column: int) -> str:
        return "$" + self.label(column).split()[-1]


def stacked(frame: Frame, blocks: list[Block]) -> tuple[Frame, list[int], list[int]]:
    """The table with a row for each block, and the block's label in a last column.

    Also returns the column that each of its own comes from, and which of them hold the blocks.
    """
    body = frame.body
    source: dict[str, int] = {}  # the first column with each header stands for all
    for block in blocks:
        source |= {header: c for header, c in block.columns.items() if header not in source}
    in_blocks = {column for block in blocks for column in block.columns.values()}
    others = [column for column in frame.columns if column not in in_blocks]
    before = [column for column in others if column < min(in_blocks)]
    kept = [*before, *source.values(), *others[len(before) :]]
    inside = list(range(len(before), len(before) + len(source)))
    limits.within(body.height * len(blocks) * len(kept), limits.CELLS, "cells", body.file)
    code_of = {text: code for code, text in enumerate(body.texts.all)}
    headers = [frame.headers[column] for column in kept] + ["round"]
    headers[inside[0] : inside[-1] + 1] = source
    numbers = np.append(body.column_numbers[kept], body.column_numbers.max() + 1)
    codes = np.zeros((body.height, len(blocks), len(headers)), np.int32)
    numbers_by_label = []
    for k, block in enumerate(blocks):
        label, own = code_of.setdefault(block.label, len(code_of)), numbers.copy()
        codes[:, k, :-1], codes[:, k, -1] = body.codes[:, kept], label
        for position, header in zip(inside, source, strict=True):
            column = block.columns.get(header)
            codes[:, k, position] = 0 if column is None else body.codes[:, column]
            own[position] = body.column_numbers[source[header] if column is None else column]
        numbers_by_label.append((label, tuple(own.tolist())))
    head = np.array([[code_of.setdefault(text, len(code_of)) for text in headers]], np.int32)
    texts = Texts(list(code_of))
    members: dict[str, Any] = {member.name: getattr(body, member.name) for member in fields(Grid)}
    members |= {
        "texts": texts,
        "codes": codes.reshape(-1, len(headers)),
        "row_numbers": body.row_numbers.repeat(len(blocks)),
        "column_numbers": numbers,
        "lengths": None,
    }
    return (
        StackedFrame(
            replace(frame.head, texts=texts, codes=head, column_numbers=numbers, lengths=None),
            StackedGrid(**members, numbers_by_label=tuple(numbers_by_label)),
        ),
        kept,
        inside,
    )
