"""For ``--keep-last``: which of a person's repeated answers is the latest."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from envyless.formats.doubts import FORMAT_1, Assumption, settle
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options
from envyless.formats.timestamps import parse_timestamp
from envyless.formats.vocabulary import Role
from envyless.model.arrays import Flags, Ints

_BY_POSITION = (
    Assumption("newest-at-bottom", "the answer that is further down"),
    Assumption("newest-at-top", "the answer that is further up"),
)
_DATE_ORDERS = (
    Assumption("day-first", "the day, as in 30/9/2025"),
    Assumption("month-first", "the month, as in 9/30/2025"),
)


def sort_by_time(
    frame: Frame, rows: Ints, group: Ints, used_columns: Sequence[int], options: Options
) -> Ints:
    """Return the indices of `rows` sorted by `group`, and within a group from oldest to latest.

    Timestamps outside `used_columns` give the order. Without any, a lower row is later. It is a
    question if they are unreadable, or if their readings disagree on a group with several rows.
    """
    by_position = [np.lexsort((rows, group)), np.lexsort((-rows, group))]
    if FORMAT_1 in options.assume:
        return by_position[0]
    for assumption, order in zip(_BY_POSITION, by_position, strict=True):
        if assumption.word in options.assume:
            return order
    _, group_index, sizes = np.unique(group, return_inverse=True, return_counts=True)
    is_repeated = sizes[group_index] > 1
    orders, columns = [], list(_find_timestamp_columns(frame, rows[is_repeated], used_columns))
    for column in columns:
        readings = _rank_timestamps(frame, column, rows, is_repeated)
        candidates = [np.lexsort((_get_direction(rank) * rows, rank, group)) for rank in readings]
        if len(candidates) == 2 and not np.array_equal(candidates[0], candidates[1]):
            problem = f"which comes first in {frame.describe([column])}, the day or the month?"
            answer = settle(options, problem, partial(frame.error, column=column), _DATE_ORDERS)
            candidates = [candidates[answer == _DATE_ORDERS[1].word]]
        orders += candidates[:1]
    if orders and all(np.array_equal(*pair) for pair in pairwise(orders)):
        return orders[0]
    if not columns:
        return by_position[0]
    problem = (
        f"the times in {frame.describe(columns)} do not tell which of somebody's answers is the "
        "latest. Which counts?"
    )
    settle(options, problem, partial(frame.error, column=columns[0]), _BY_POSITION)
    return by_position[0]  # --assume as-written; the other answers have returned above


def _find_timestamp_columns(frame: Frame, rows: Ints, used: Sequence[int]) -> Iterator[int]:
    """Yield each column that is filled in `rows`, and is a timestamp by its header or a cell."""
    for column in frame.columns:
        cells = set(frame.body.texts.of(frame.body.codes[rows, column]))
        if column in used or not any(cells):
            continue
        has_times = (":" in cell and _is_timestamp(cell) for cell in cells)
        if frame.roles[column] == Role.TIME or any(has_times):
            yield column


def _is_timestamp(cell: str) -> bool:
    return any(parse_timestamp(cell, day_first) for day_first in (True, False))


def _rank_timestamps(frame: Frame, column: int, rows: Ints, is_needed: Flags) -> list[Ints]:
    """Return, for each reading of `column`, the rank in time of each of `rows`; -1 if unreadable.

    A reading must fit every cell that any reading fits, and all the cells that `is_needed` marks.
    """
    codes = frame.body.codes[rows, column]
    cells = frame.body.texts.of(codes)
    readings: list[list[Any]] = [
        [parse_timestamp(cell, day_first) for cell in cells] for day_first in (True, False)
    ]
    if not any(map(any, readings)):  # seconds since an epoch, or a spreadsheet's serial dates
        readings = [[None if np.isnan(n) else n for n in frame.body.texts.numbers[codes]]]
    is_read = np.array([[moment is not None for moment in moments] for moments in readings])
    ranks = []
    for moments, own in zip(readings, is_read, strict=True):
        if own[is_needed | is_read.any(axis=0)].all():
            index_of = {moment: k for k, moment in enumerate(sorted(set(moments) - {None}))}
            ranks.append(np.array([index_of.get(moment, -1) for moment in moments], np.int64))
    return ranks


def _get_direction(ranks: Ints) -> int:
    """Return -1 if the table has its latest rows at the top, and else 1. It settles equal times."""
    return -1 if np.sign(np.diff(ranks[ranks >= 0])).sum() < 0 else 1
