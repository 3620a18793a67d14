"""Checks of who was taken for a person, and of what people were called."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from envyless.formats.detect import thresholds as at
from envyless.formats.detect.numbers import strict_rankings, values_of
from envyless.formats.doubts import Assumption
from envyless.formats.errors import Reading
from envyless.formats.review.finished import Doubt, FinishedReading
from envyless.formats.text import key, keys, shown
from envyless.formats.vocabulary import Role, hints_at_choice, names_somebody_else, phrase
from envyless.model.arrays import Ints
from envyless.model.errors import listing

_NAME = re.compile(r"[^\W\d_]+(?:[ ,.'\u2019-]{1,2}[^\W\d_]+){0,4}\.?")
_TRIAL_MARKS = frozenset({"survey preview", "survey test", "preview", "spam"})


def numbers_across_the_top(reading: FinishedReading) -> Iterator[Doubt]:
    """A table of numbers whose top row is 1, 2, 3, ... may number its places or its people."""
    frame, options = reading.frame, reading.options
    body = frame.body
    if options.header is not None or body.transposed or body.width <= at.BLOCK_COLUMNS:
        return
    top = frame.head if frame.headed else body
    if top.row(0) != [str(number) for number in range(1, body.width + 1)]:
        return
    values = values_of(frame, list(frame.columns))
    if reading.plan.layout != "matrix" or len(values) < 2 or strict_rankings(values).all():
        return
    row = str(top.row_numbers[0])
    turned: dict[str, str | bool] = {"transpose": True, "header": "0", "person": row}
    others = [Reading("people; their choices are below them", turned | {"layout": "choices"})]
    if frame.headed:
        keep = "places"
    else:
        keep = "nothing: they are somebody's answer"
        others.append(Reading("places", {"header": row, "person": "none"}))
    question = f"row {row} counts from 1 to {body.width}. What do its numbers stand for?"
    yield Doubt(question, Assumption("top-row-as-read", keep), others)


def named_like_places(reading: FinishedReading) -> Iterator[Doubt]:
    """A row that starts with a place may list the places, or say something about one."""
    people, options = reading.people, reading.options
    if options.rows is not None or not people.columns:
        return
    names = keys(people.names)
    # People and places are often both numbered from 1, or both lettered from A.
    both = set(filter(_is_word, reading.place_keys.intersection(names)))
    if not both:
        return
    named = [person for person, name in enumerate(names) if name in both]
    rows = np.isin(people.of_row, named).nonzero()[0]
    others = []
    if len(named) <= len(people.names) * at.MOST:
        others = reading.without_rows(_with_their_section(reading, rows))
    elif options.person is not None:
        return
    elif reading.plan.layout == "choices":
        others = [Reading("it holds first choices; the people have no names", {"person": "none"})]
    yield Doubt(
        f"{listing(people.names[n] for n in named)} would be both a person and a place. "
        "Is that right?",
        Assumption("people-named-like-places", "yes"),
        others,
        int(rows[0]),
        people.columns[0],
    )


def _with_their_section(reading: FinishedReading, rows: Ints) -> Ints:
    """`rows`, and all of each section between empty rows that consists mostly of them."""
    section = np.cumsum(np.diff(reading.frame.body.row_numbers, prepend=0) > 1)
    sizes = np.bincount(section)
    theirs = np.bincount(section[rows], minlength=len(sizes)) > sizes * at.MOST
    return np.union1d(rows, theirs[section].nonzero()[0])


def _is_word(name: str) -> bool:
    return len(name) > 1 and any(map(str.isalpha, name))


def unused_names(reading: FinishedReading) -> Iterator[Doubt]:
    """People go by numbers, codes or addresses, although other columns seem to hold names."""
    frame, person = reading.frame, reading.people.columns
    if reading.options.person is not None or any(_holds_names(reading, c) for c in person):
        return
    if any(phrase(frame.headers[c]) == "name" and not frame.contents[c].numbers for c in person):
        return
    worded = [
        column
        for column in reading.unused
        if frame.roles[column] in (None, Role.NAME)
        and not hints_at_choice(frame.headers[column])
        and not names_somebody_else(frame.headers[column])
        and _holds_names(reading, column)
    ]
    neighbours = [[left, right] for left, right in pairwise(worded) if right == left + 1]
    single_words = [
        pair
        for pair in neighbours
        if _share_with_space(reading, pair[0]) < at.MOST
        and _share_with_space(reading, pair[1]) < at.MOST
    ]
    every = [*single_words, *([column] for column in worded)]
    found = [columns for columns in every if _tell_people_apart(reading, columns)]
    if not found:
        return
    others = [
        Reading(f"name them by {frame.describe(columns)}", {"person": frame.spec(columns)})
        for columns in found[: at.NAME_COLUMNS_OFFERED]
    ]
    source = frame.describe(person) or f"their {frame.body.line}s"
    yield Doubt(
        f"people would be called {shown(reading.draft.agents[0], 30)} and so on, but there seem "
        f"to be names in {frame.describe(found[0])}. What should they be called?",
        Assumption("no-names", f"name them by {source}"),
        others,
        column=found[0][0],
    )


def _holds_names(reading: FinishedReading, column: int) -> bool:
    """Whether most cells are a few words without digits, and are neither ratings nor places."""
    content = reading.frame.contents[column]
    if content.graded > at.MOST or reading.share_of_places(content.sample) > at.MOST:
        return False
    names = [text for text in content.sample if len(text) > 1 and _NAME.fullmatch(text[:100])]
    return len(names) > len(content.sample) * at.RECURRING


def _share_with_space(reading: FinishedReading, column: int) -> float:
    sample = reading.frame.contents[column].sample
    return sum(" " in text for text in sample) / len(sample)


def _tell_people_apart(reading: FinishedReading, columns: list[int]) -> bool:
    """Whether nearly every person has cells of their own in these columns, and only one set."""
    cells = reading.frame.body.codes[: at.ROWS_SAMPLED, columns]
    people = len(np.unique(reading.people.of_row[: at.ROWS_SAMPLED]))
    distinct = len(np.unique(cells[cells.all(axis=1)], axis=0))
    return people > 1 and people * at.NEARLY_ALL <= distinct <= people / at.NEARLY_ALL


def hidden_rows(reading: FinishedReading) -> Iterator[Doubt]:
    """A row may be hidden because its person has withdrawn, or by a filter that was left on."""
    body = reading.frame.body
    rows = np.isin(body.row_numbers, body.hidden_rows).nonzero()[0]
    if len(rows):
        yield Doubt(
            f"the sheet hides or filters out {body.rows_named(rows)}. Do such answers count?",
            Assumption("hidden-rows-count", "yes"),
            reading.without_rows(rows),
        )


def trial_answers(reading: FinishedReading) -> Iterator[Doubt]:
    """A survey tool exports its author's own trials too, and marks them in a column of status."""
    frame, body = reading.frame, reading.frame.body
    for column in reading.unused:
        marks = [text for text in frame.contents[column].sample if key(text) in _TRIAL_MARKS]
        if marks and frame.roles[column] == Role.OTHER:
            rows = np.isin(np.array(body.column(column), object), marks).nonzero()[0]
            yield Doubt(
                f"{frame.describe([column])} says {listing(marks)} in {body.rows_named(rows)}. "
                "Do such answers count?",
                Assumption("trials-count", "yes"),
                reading.without_rows(rows),
                int(rows[0]),
                column,
            )
