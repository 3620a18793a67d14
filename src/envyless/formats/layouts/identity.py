"""Who is who, where a table has ids or e-mail addresses beside the names."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from envyless.formats.cell_words import is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import first_seen, numbered
from envyless.formats.layouts.people import NOBODY, People
from envyless.formats.text import shown, whole_ids
from envyless.formats.vocabulary import Role, owner_of
from envyless.model.arrays import Ints
from envyless.model.errors import listing, warn

_CODE = re.compile(r"[A-Za-z]{0,4}[0-9]{3,}[A-Za-z]?")


def told_apart(people: People, ids: list[int], notes: list[str]) -> tuple[People, list[int]]:
    """The people once namesakes are apart, and the columns that this took.

    Rows with one name are one person if they share an id, and several if they share none. A row
    without any id goes with the nearest row above that has its name.
    """
    frame, names, name_of = people.frame, people.names, people.of_row
    labels = _identifying(people, ids)
    for column, label in labels.items():
        _ask_about_spellings(people, column, label)
    shared = {name for label in labels.values() for name in _with_several(name_of, label).tolist()}
    if not shared:
        return people, []
    rows_of = defaultdict(list)
    for row in np.isin(name_of, list(shared)).nonzero()[0].tolist():
        rows_of[int(name_of[row])].append(row)
    every, person_of, split = list(names), name_of.copy(), []
    for name, rows in rows_of.items():
        groups = _linked(rows, list(labels.values()))
        if len(groups) == 1:
            continue
        for group in groups:
            cells = (
                frame.body.cell(r, c) for c, label in labels.items() for r in group if label[r] >= 0
            )
            person_of[group] = len(every)
            every.append(f"{names[name]} ({whole_ids([next(cells)])[0]})")
            split.append(every[-1])
    if not split:
        return people, []
    by = frame.describe(list(labels))
    notes.append(f"People with one name are told apart by {by}: {listing(split)}.")
    named = person_of != NOBODY
    order, person_of[named] = first_seen(person_of[named])
    return replace(people, names=[every[i] for i in order.tolist()], of_row=person_of), list(labels)


def ask_about_codes(people: People, columns: list[int]) -> None:
    """Ask if a column under an unknown header looks like ids, and gives one name two of them."""
    frame = people.frame
    if len(people.names) == frame.body.height:
        return
    for column in columns:
        sample = frame.contents[column].sample
        if len(set(map(len, sample))) != 1 or not all(map(_CODE.fullmatch, sample)):
            continue
        label = _labels(frame, column)
        several = _with_several(people.of_row, label)
        few = 0 < len(several) <= len(people.names) * at.MOST
        if few and not len(_with_several(label, people.of_row)):
            named = [frame.spec([c]) for c in people.columns]
            answers = [
                Reading("yes", {"person": ",".join([*named, frame.spec([column])])}),
                Reading("no: one name is one person", {"person": ",".join(named)}),
            ]
            raise frame.body.question(
                f"the rows of {listing(people.names[name] for name in several)} differ in "
                f"{frame.describe([column])}. Are they different people?",
                answers,
                column=column,
            )


def warn_of_namesakes(people: People, ids: list[int]) -> None:
    """For names that --person chose, and that therefore decide who is who."""
    for column, label in _identifying(people, ids).items():
        if len(several := _with_several(people.of_row, label)):
            warn(
                f"The rows of {listing(people.names[name] for name in several)} differ in "
                f"{people.frame.describe([column])}, but count as one person each.",
                "If they are different people, add that column to --person.",
            )
            return


def _identifying(people: People, ids: list[int]) -> dict[int, Ints]:
    labels = {column: _labels(people.frame, column) for column in ids}
    return {c: own for c, own in labels.items() if _identifies(people.frame, c, own, people.of_row)}


def _labels(frame: Frame, column: int) -> Ints:
    """A number for each row's id, whatever its spelling; NOBODY for a cell that is none."""
    codes, spelling_of = first_seen(frame.body.codes[:, column])
    texts = frame.body.texts.of(codes)
    if frame.roles[column] == Role.EMAIL:
        texts = [text if "@" in text else "" for text in texts]
    else:
        texts = ["" if text == "0" or is_blank(text) else text for text in texts]
    return numbered(texts)[spelling_of]


def _distinct_pairs(first: Ints, second: Ints) -> Ints:
    both = (first >= 0) & (second >= 0)
    pairs = np.sort(first[both] << 32 | second[both])
    return np.asarray(pairs[np.diff(pairs, prepend=-1) != 0])


def _with_several(first: Ints, second: Ints) -> Ints:
    """The values of `first` that stand beside more than one value of `second`."""
    return (np.bincount(_distinct_pairs(first, second) >> 32) > 1).nonzero()[0]


def _identifies(frame: Frame, column: int, label: Ints, name_of: Ints) -> bool:
    """Whether ids and names go together. A class's number, or a row's own, does not."""
    pairs = _distinct_pairs(label, name_of)
    ids, names = (np.count_nonzero(np.bincount(side)) for side in (pairs >> 32, pairs & 0xFFFFFFFF))
    if frame.roles[column] == Role.EMAIL or owner_of(frame.headers[column]):
        return bool(ids >= len(pairs) * at.MOST)
    own_each = ids == np.count_nonzero(label >= 0)
    few_namesakes = not own_each or names >= len(pairs) * at.RECURRING
    return bool(ids >= len(pairs) * at.NEARLY_ALL and few_namesakes)


def _linked(rows: list[int], labels: list[Ints]) -> list[list[int]]:
    """Rows in groups that share some id: the connected components, by union-find."""
    parent = {row: row for row in rows}

    def root(row: int) -> int:
        while parent[row] != row:
            parent[row] = parent[parent[row]]
            row = parent[row]
        return row

    first_with: dict[tuple[int, int], int] = {}
    above = next(row for row in rows if any(label[row] >= 0 for label in labels))
    for row in rows:
        own = [(n, int(label[row])) for n, label in enumerate(labels) if label[row] >= 0]
        for other in [first_with.setdefault(id_, row) for id_ in own] or [above]:
            parent[root(row)] = root(other)
        above = row if own else above
    groups = defaultdict(list)
    for row in rows:
        groups[root(row)].append(row)
    return list(groups.values())


def _ask_about_spellings(people: People, column: int, label: Ints) -> None:
    """One id with two names is one person who wrote it twice, or two who share an address."""
    frame, person, names, name_of = people.frame, people.columns, people.names, people.of_row
    if len(shared := _with_several(label, name_of)):
        rows = ((label == shared[0]) & (name_of != NOBODY)).nonzero()[0]
        spellings = listing(names[name] for name in dict.fromkeys(name_of[rows].tolist()))
        both = [*person, column] if len(_with_several(name_of, label)) else person
        raise frame.body.question(
            f"{spellings} have the same {frame.describe([column])}, "
            f"{shown(frame.body.cell(rows[0], column))}. Are they one person?",
            [
                Reading(
                    f"yes: name people by {frame.describe([column])}",
                    {"person": frame.spec([column])},
                ),
                Reading(
                    "no: they are different people",
                    {"person": ",".join(frame.spec([c]) for c in both)},
                ),
            ],
            int(rows[(name_of[rows] != name_of[rows[0]]).argmax()]),
            column,
        )
