"""Checks of the columns that were taken for preferences."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from envyless.formats.detect import thresholds as at
from envyless.formats.detect.numbers import repeating, values_of
from envyless.formats.detect.questions import asked_choice, grid_item, numbered_series
from envyless.formats.doubts import Assumption
from envyless.formats.errors import Reading
from envyless.formats.review.finished import Doubt, FinishedReading
from envyless.formats.text import shown
from envyless.formats.vocabulary import hints_at_choice, names_a_cost, speaks_against_wish


def several_questions_as_one(reading: FinishedReading) -> Iterator[Doubt]:
    """A matrix of "Week 1", "Week 2", "Paper 1", "Paper 2" whose series have unlike numbers."""
    frame, plan, options = reading.frame, reading.plan, reading.options
    if plan.layout != "matrix" or options.layout or options.columns or reading.known:
        return
    first = numbered_series(frame, plan.columns)[1]
    second = numbered_series(frame, [c for c in plan.columns if c not in first])[1]
    if not first or not second or frame.body.height < at.PATTERN_ROWS:
        return
    one, other = (np.nan_to_num(values_of(frame, series)) for series in (first, second))
    beyond = max((one > other.max()).mean(), (other > one.max()).mean())
    if beyond < at.OUT_OF_RANGE or max(one.max(), other.max()) <= at.TIERS:
        return
    others = []
    for series in (first, second):
        columns = frame.describe(series)
        others.append(reading.with_columns("choices", series, f"{columns} name places by number"))
        others.append(reading.with_columns("matrix", series, f"only {columns} are places"))
    yield Doubt(
        f"the numbers in {frame.describe(first)} are unlike those in {frame.describe(second)}, as "
        "if they answered two questions. Which columns hold the preferences?",
        Assumption("one-question", "all: each column is a place"),
        others,
    )


def choices_that_repeat(reading: FinishedReading) -> Iterator[Doubt]:
    """People give one rating to several places, but seldom choose one place several times."""
    frame, plan, options = reading.frame, reading.plan, reading.options
    if plan.layout != "choices" or options.layout or reading.known:
        return
    if reading.headers_ask_for_choices or frame.body.height < at.PATTERN_ROWS:
        return
    if repeating(frame, plan.columns):
        yield Doubt(
            "most people would have chosen one place several times. Do the cells name places?",
            Assumption("repeated-choices", "yes"),
            [reading.with_columns("matrix", plan.columns, "no: each column is a place")],
        )


def choices_that_share_nothing(reading: FinishedReading) -> Iterator[Doubt]:
    """One person's first choice is another's second. Columns with no cell in common are facts."""
    frame, plan, options = reading.frame, reading.plan, reading.options
    if plan.layout != "choices" or options.layout or options.columns or reading.known:
        return
    filled = [column for column in plan.columns if frame.contents[column].filled]
    if not frame.headed or frame.body.height < at.PATTERN_ROWS or reading.headers_ask_for_choices:
        return
    if 1 < len(filled) <= at.COLUMNS_COMPARED and not any(frame.overlap(c, filled) for c in filled):
        yield Doubt(
            f"{frame.describe(filled)} have no cell in common. Which of them hold choices?",
            Assumption("unlike-choices", "all, best first"),
            [reading.with_columns("choices", [c], f"only {frame.describe([c])}") for c in filled],
        )


def last_choice_without_number(reading: FinishedReading) -> Iterator[Doubt]:
    """After "Choice 1" and "Choice 2", a column of places may as well say what to avoid."""
    frame, plan = reading.frame, reading.plan
    if plan.layout != "choices" or reading.options.columns:
        return
    numbered = [column for column in plan.columns if asked_choice(frame.headers[column])]
    numbered = numbered or numbered_series(frame, plan.columns)[1]
    if not numbered:
        return
    later = plan.columns[plan.columns.index(numbered[-1]) + 1 :]
    odd = [column for column in later if _may_be_no_wish(frame.headers[column])]
    if odd:
        rest = [column for column in plan.columns if column not in odd]
        others = [reading.with_columns("choices", rest, "no: leave them unread")]
        if series := numbered_series(frame, odd)[1]:
            others.append(reading.with_columns("choices", series, f"only {frame.describe(series)}"))
        yield Doubt(
            f"the places in {frame.describe(odd)} would count as later choices. Are they wishes?",
            Assumption("further-choices", "yes"),
            others,
            column=odd[0],
        )


def _may_be_no_wish(header: str) -> bool:
    return bool(header) and (speaks_against_wish(header) or not hints_at_choice(header))


def place_unlike_the_series(reading: FinishedReading) -> Iterator[Doubt]:
    """Beside "P01" to "P20", a column called "Hours" is likely to be no place."""
    frame, plan = reading.frame, reading.plan
    if plan.layout != "matrix" or reading.options.columns or reading.known:
        return
    numbered = [c for c in plan.columns if any(map(str.isdecimal, frame.headers[c]))]
    odd = sorted(set(plan.columns) - set(numbered))
    if not odd or len(odd) > at.STRAY_COLUMNS or len(numbered) < len(odd) * at.SERIES_COLUMNS:
        return
    at_the_ends = all(not numbered[0] < column < numbered[-1] for column in odd)
    if at_the_ends and not any(grid_item(frame.headers[column]) for column in odd):
        yield Doubt(
            f"all places have a number in their name but {frame.describe(odd)}. Is such a column "
            "a place?",
            Assumption("unnumbered-places", "yes"),
            [reading.with_columns("matrix", numbered, "no")],
            column=odd[0],
        )


def hidden_columns(reading: FinishedReading) -> Iterator[Doubt]:
    """A column may be hidden because its place was dropped."""
    frame, plan = reading.frame, reading.plan
    body = frame.body
    hidden = [c for c in plan.columns if body.column_numbers[c] in body.hidden_columns]
    if not hidden:
        return
    visible = [column for column in plan.columns if column not in hidden]
    others = []
    if visible and plan.layout != "pairs":
        others.append(reading.with_columns(plan.layout, visible, "no"))
    yield Doubt(
        f"the sheet hides {frame.describe(hidden)}. Do the answers there count?",
        Assumption("hidden-columns-count", "yes"),
        others,
        column=hidden[0],
    )


def empty_place_apart(reading: FinishedReading) -> Iterator[Doubt]:
    """An empty column may be a place that nobody wants, but not if it is far from the others."""
    frame, plan = reading.frame, reading.plan
    if plan.layout != "matrix" or reading.options.columns or reading.known:
        return
    runs = defaultdict(list)
    for position, column in enumerate(sorted(plan.columns)):
        runs[column - position].append(column)
    apart = [column for run in runs.values() if not reading.cells_in(run) for column in run]
    rest = [column for column in plan.columns if column not in apart]
    if apart and rest:
        yield Doubt(
            f"nothing is in {frame.describe(apart)}, away from the other places. Is such a column "
            "a place?",
            Assumption("empty-places", "yes"),
            [reading.with_columns("matrix", rest, "no")],
            column=apart[0],
        )


def costs_as_scores(reading: FinishedReading) -> Iterator[Doubt]:
    """Under "Cost" or "Distance", lower numbers are likely to be better."""
    frame, plan, options = reading.frame, reading.plan, reading.options
    if options.cells or options.scale or options.words or plan.layout == "choices":
        return
    headers = [frame.headers[column] for column in plan.columns]
    if plan.layout == "pairs":
        headers = headers[1:]
    if headers and all(map(names_a_cost, headers)):
        yield Doubt(
            f"{shown(headers[0], 40)} sounds like a cost. Are lower numbers better?",
            Assumption("higher-is-better", "no: higher is better"),
            [Reading("yes: they are costs", {"cells": "costs"})],
            column=plan.columns[-1],
        )
