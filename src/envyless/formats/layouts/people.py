"""Who answered: a name for each row, and what to do about a second answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from envyless.formats import limits
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.rows import without_rows
from envyless.formats.doubts import Assumption, settle
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid, first_seen, numbered
from envyless.formats.layouts.answer_order import sort_by_time
from envyless.formats.options import Options
from envyless.formats.text import shown, whole_ids
from envyless.formats.vocabulary import NAME_PARTS, Owner, Role, owner_of
from envyless.model.arrays import Flags, Ints
from envyless.model.errors import listing

NOBODY = -1
KEEP_LAST = Reading("keep the latest answer", {"keep_last": True})
AS_PAIRS = Reading("there is a row for each person and place", {"layout": "pairs"})
_MOST_OFFERED = 2


@dataclass(frozen=True, eq=False)
class People:
    """Row r of `frame` is the answer of ``names[of_row[r]]``, or of NOBODY."""

    frame: Frame
    columns: list[int]
    names: list[str]
    of_row: Ints
    whole: Grid
    """The table before any row was left out."""

    def no_name(self, rows: Ints) -> ReadError:
        """The error for answers without a name, with the ways to go on."""
        frame = self.frame
        answers = [
            Reading(f"name people by {frame.describe([c])}", {"person": frame.spec([c])})
            for c in frame.having(Role.ID, Role.EMAIL)
            if c not in self.columns and frame.body.codes[:, c].all()
        ]
        label = f"leave out {frame.body.rows_named(rows)}"
        answers.append(self.without(rows, label))
        return missing_name(frame, int(rows[0]), self.columns, answers)

    def without(self, rows: Ints, label: str) -> Reading:
        """The answer that leaves out these rows, and those that are left out already."""
        numbers = self.frame.body.row_numbers
        kept = np.setdiff1d(numbers, numbers[rows])
        return without_rows(self.whole, np.setdiff1d(self.whole.row_numbers, kept), label)

    def with_place_in(self, further: int, pair: list[int]) -> Reading:
        """The answer that adds a `further` column to the place. `pair` has place and value."""
        frame, parts = self.frame, sorted([pair[0], further])
        place = "+".join(frame.spec([column]) for column in parts)
        columns = ",".join([place, *(frame.spec([column]) for column in pair[1:])])
        label = f"{frame.describe(parts)} name the place together"
        return Reading(label, {"layout": "pairs", "columns": columns})

    def as_namesakes(self, rows: Ints, answers: list[int]) -> list[Reading]:
        """The readings in which `rows` are different people with one name."""
        frame, codes = self.frame, self.frame.body.codes
        taken = self.columns + answers
        ids = [column for column in frame.having(Role.EMAIL, Role.ID) if column not in taken]
        differ = [column for column in ids if len(set(codes[rows, column])) > 1]
        if not ids:  # any other column must be full, and must tell all of the rows apart
            others = [c for c in frame.having(None, Role.OTHER, Role.GROUP) if c not in taken]
            full = [column for column in others if codes[:, column].all()]
            differ = [column for column in full if len(set(codes[rows, column])) == len(rows)]
        differ.sort(key=lambda column: frame.roles[column] != Role.EMAIL)
        return [
            Reading(
                f"they are different people, told apart by {frame.describe([column])}",
                {"person": ",".join(frame.spec([c]) for c in [*self.columns, column])},
            )
            for column in differ[:_MOST_OFFERED]
        ]


def named_columns(frame: Frame, free: list[int]) -> list[int]:
    """By their headers: a name, even one in several parts; else a number; else an address."""
    parts = [next((c for c in free if frame.roles[c] == role), None) for role in NAME_PARTS]
    whole = [c for c in free if frame.roles[c] == Role.NAME]
    whole.sort(
        key=lambda c: (frame.contents[c].numbers > 0.5, owner_of(frame.headers[c]) is not None)
    )
    first, _, last = parts
    if whole and (first is None or last is None):
        parts[2 if last is None else 0] = whole[0]
    ids = [c for role in (Role.ID, Role.EMAIL) for c in free if frame.roles[c] == role]
    ids.sort(key=lambda column: _drawbacks(frame, column))
    return [column for column in parts if column is not None] or ids[:1]


def _drawbacks(frame: Frame, column: int) -> tuple[bool, bool, bool]:
    """Orders ids and addresses: somebody else's, those with gaps, and row numbers come last."""
    gaps = not frame.body.codes[:, column].all()
    return owner_of(frame.headers[column]) == Owner.OTHER, gaps, frame.counts_rows(column)


def people_of(frame: Frame, columns: list[int], whole: Grid) -> People:
    """The people that `columns` name: one for each name, however it is spelt."""
    body = frame.body
    if not columns:
        numbers, of_row = np.unique(body.row_numbers, return_inverse=True)  # blocks repeat a row
        limits.within(len(numbers), limits.NAMES, "people", body.file)
        return People(frame, columns, [f"Row {row}" for row in numbers.tolist()], of_row, whole)
    if len(columns) == 1:
        codes, spelling_of = first_seen(body.codes[:, columns[0]])
        spellings = whole_ids(body.texts.of(codes))
    else:
        parts = zip(*(whole_ids(body.column(column)) for column in columns), strict=True)
        spellings = [" ".join(filter(None, name)) for name in parts]
        spelling_of = np.arange(body.height)
    person_of = numbered(spellings)
    is_first = np.diff(np.maximum.accumulate(person_of), prepend=NOBODY) > 0
    names = list(compress(spellings, is_first.tolist()))
    limits.within(len(names), limits.NAMES, "people", body.file)
    return People(frame, columns, names, person_of[spelling_of], whole)


def one_row_each(
    frame: Frame, people: People, answers: list[int], options: Options, notes: list[str]
) -> tuple[Frame, list[str], int]:
    """The rows that count, the name in each, and the number of earlier answers that do not."""
    names, person_of, body = people.names, people.of_row, frame.body
    nameless = person_of == NOBODY
    if nameless.any():
        if len(rows := (nameless & body.codes[:, answers].any(axis=1)).nonzero()[0]):
            raise people.no_name(rows)
        notes.append(f"Skipped {body.rows_named(nameless.nonzero()[0])}: no name and no answer.")
    replaced = ~nameless & ~_is_last(person_of, np.arange(body.height))
    if replaced.any() and not options.keep_last:
        rows = (person_of == person_of[replaced.argmax()]).nonzero()[0]
        paired = replaced.mean() > 1 - at.RECURRING and len(answers) <= 2 and not options.layout
        readings = [KEEP_LAST, *people.as_namesakes(rows, answers)]
        if paired or (len(answers) == 1 and not frame.headed):
            readings.append(AS_PAIRS)
        raise body.error(
            f"{shown(names[person_of[rows[0]]])} answered more than once, in "
            f"{body.rows_named(rows)}. Remove all but one, or say which counts.",
            int(rows[1]),
            people.columns[0],
            readings,
        )
    if replaced.any():
        replaced = ~nameless & ~_answers_that_count(people, answers, options)
        who = listing(names[i] for i in np.unique(person_of[replaced]))
        notes.append(
            f"Kept the latest answer of {who}, "
            f"and skipped {body.rows_named(replaced.nonzero()[0])}."
        )
    kept = ~(replaced | nameless)
    return frame.take(kept), [names[i] for i in person_of[kept].tolist()], int(replaced.sum())


def _is_last(person_of: Ints, rows: Ints) -> Flags:
    """Per row: whether it is its person's last in the sequence `rows`."""
    is_last = np.zeros(len(person_of), bool)
    is_last[rows[::-1][np.unique(person_of[rows[::-1]], return_index=True)[1]]] = True
    return is_last


def _answers_that_count(people: People, answers: list[int], options: Options) -> Flags:
    """Each person's latest row. The user is asked if it is empty and an earlier one is not."""
    body, person_of = people.frame.body, people.of_row
    filled = np.asarray(body.codes[:, answers].any(axis=1))
    rows = (person_of != NOBODY).nonzero()[0]
    rows = rows[sort_by_time(people.frame, rows, person_of[rows], answers, options)]
    last = _is_last(person_of, rows)
    emptied = last & ~filled & np.isin(person_of, person_of[filled])
    if not emptied.any():
        return last
    earlier = Assumption("last-filled-answer", "the last answer that is filled in")
    answer = settle(
        options,
        f"the last answer of {listing(people.names[n] for n in person_of[emptied])} is empty, but "
        "an earlier one is not. Which counts?",
        partial(body.error, row=int(emptied.argmax())),
        [Assumption("last-answer", "the empty answer"), earlier],
    )
    if answer != earlier.word:
        return last
    return _is_last(person_of, rows[filled[rows]]) | (last & ~emptied)


def missing_name(
    frame: Frame, row: int, person: list[int], answers: Iterable[Reading] = ()
) -> ReadError:
    problem = "there is an answer but no name. Fill in the name, or remove the row."
    return frame.body.error(problem, row, person[0], answers)
