"""Which columns hold the preferences, where no header says so."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from envyless.formats.catalog import knows
from envyless.formats.cell_words import is_total
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import SIGN, decide
from envyless.formats.detect.numbers import Values, are_rankings, is_sum, strict_rankings, values_of
from envyless.formats.detect.plan import Plan, Table
from envyless.formats.detect.questions import asked_choice, numbered_series
from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.numerals import number
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role, choice_position, is_about_party, label_role
from envyless.model.errors import warn

_TEXT = "it holds text"


def choice_columns(table: Table) -> list[int]:
    """Numbered columns, or else those that name known places or the same places as each other."""
    frame, free, known = table.frame, table.free, table.known
    contents = frame.contents
    series = numbered_series(frame, free)[1]
    if any(contents[column].filled for column in series):
        return series
    filled = [column for column in free if contents[column].filled]
    likely = [column for column in filled if frame.names_places(column, known)] or filled
    likely = [column for column in likely if contents[column].graded < at.MOST] or likely
    if not likely:
        return free
    last = likely[-1] if frame.headed else free[-1]
    span = [column for column in free if likely[0] <= column <= last]
    if not known and not frame.headed and contents[likely[0]].graded < at.MOST:
        while contents[span[-1]].numbers == 1 and contents[span[-1]].filled == frame.body.height:
            span.pop()  # a figure after each list of names
    if known or len(likely) > at.COLUMNS_COMPARED:
        return span
    linked = [column for column in likely if frame.overlap(column, likely)] or likely
    last = max(column for column in span if column <= linked[-1] or not frame.headers[column])
    shared = [column for column in span if linked[0] <= column <= last]
    if shared == span:
        return span
    few = frame.body.height <= at.FEW_ROWS
    core, every = (table.candidate(Plan("choices", columns)) for columns in (shared, span))
    core.clue(SIGN, "the others share no place with them", frame.headed and not few)
    every.clue(SIGN, "a last choice may be rare", frame.headed and not few and last < span[-1])
    every.clue(SIGN, "so few rows may share no place by chance", few and not frame.headed)
    question = "which columns hold the choices?"
    return decide([core, every], lambda a: frame.body.question(question, a)).value.columns


def with_unnumbered_choices(table: Table, columns: list[int]) -> list[int]:
    """`columns` and the choices around them that have no number, such as a "Backup"."""
    frame, free, known = table.frame, table.free, table.known
    longer, start, due = [], 0, 1
    for column in columns:
        position = (asked_choice(frame.headers[column]) or (due, ""))[0]
        if position > due:  # "Which room would you like most?" before "Second choice"
            before = [c for c in free if start <= c < column and c not in columns]
            before = [c for c in before if frame.contents[c].filled]
            same = [c for c in before if frame.overlap(c, columns) or frame.names_places(c, known)]
            if not same and not known:
                same = [c for c in before if c == column - 1]
            longer += same[due - position :]
        longer.append(column)
        start, due = max(start, column + 1), position + 1
    column = start
    while frame.headed and column in free and not choice_position(frame.headers[column]):
        alike = frame.overlap(column, longer) or frame.names_places(column, known)
        if frame.headers[column] and not (alike and frame.contents[column].numbers < 1):
            break
        longer.append(column)
        column += 1
    return longer


def matrix_columns(table: Table) -> list[int]:
    """The columns of places. The user is asked about those that are unlike the others."""
    frame = table.frame
    span = _matrix_span(table)
    span = [column for column in span if not _is_named_total(table, column, span)]
    if table.known:
        return [c for c in span if not _is_text(frame, c) or knows(table.known, frame.headers[c])]
    doubts = list(_without_odd_columns(table, span))
    if not doubts:
        return span
    answers = [answer for answer, _, _ in doubts]
    _, odd, reason = doubts[0]
    if reason != _TEXT:
        answers.append(table.answer(Plan("matrix", span), "all of them"))
    question = f"{frame.describe(odd)} may be no place: {reason}. Which columns are places?"
    raise frame.body.question(question, answers, column=odd[0])


def _matrix_span(table: Table) -> list[int]:
    """From the first column of ratings to the last. A doubtful one is kept, to get an error."""
    frame, free, known = table.frame, table.free, table.known
    core = {*_graded_columns(frame, free), *(c for c in free if knows(known, frame.headers[c]))}
    if table.options.words and AS_WRITTEN not in table.options.assume:
        core.update(column for column in free if _has_only_scores(table, column))
    first, last, unclaimed = min(core), max(core), set(free)
    columns = []
    for column in range(free[0], free[-1] + 1):
        content, header = frame.contents[column], frame.headers[column]
        if column not in unclaimed:  # a place may be called "Time" or "Class"
            keep = first < column < last and content.graded > at.MOST and not known
            keep = keep and frame.roles[column] != Role.ID and not is_about_party(header)
        elif not content.filled:
            keep = knows(known, header) if known else bool(header) and not header.endswith("?")
        else:
            slip = column > last and (content.filled == 1 or content.numbers > 0)
            keep = first <= column <= last or (slip and not header.endswith("?"))
            if column > last and not keep and not known:
                warn(
                    f"{frame.body.title}: {frame.describe([column])} holds text such as "
                    f"{shown(content.sample[0], 30)}, so it was not read as a place."
                )
        if keep:
            columns.append(column)
    return columns


def _has_only_scores(table: Table, column: int) -> bool:
    """Whether a column has words, and --scores gives the worth of every one."""
    words = [key(text) for text in table.frame.contents[column].sample if np.isnan(number(text))]
    return bool(words) and all(word in table.options.words for word in words)


def _graded_columns(frame: Frame, free: list[int]) -> list[int]:
    """The columns of numbers or, in a matrix of words, those with few different words."""
    contents = frame.contents
    filled = [column for column in free if contents[column].filled]
    numeric = [column for column in filled if contents[column].numbers >= at.MOST]
    graded = [column for column in filled if contents[column].graded >= at.MOST]
    core = numeric if len(numeric) > len(graded) * at.MOST else graded
    mostly = len(core) >= len(filled) * at.MOST
    if core and (mostly or len(filled) <= len(numeric) + 2 or len(numeric) > 1):
        return core
    return [column for column in filled if contents[column].distinct <= at.SCALE_WORDS] or free


def _is_named_total(table: Table, column: int, span: list[int]) -> bool:
    header = table.frame.headers[column]
    if len(span) < 2 or not is_total(header) or knows(table.known, header):
        return False
    values = values_of(table.frame, span)
    return not (values > values[:, [span.index(column)]]).any()


def _is_text(frame: Frame, column: int) -> bool:
    """Whether a column has only words, in a table where others have numbers."""
    content = frame.contents[column]
    if content.graded or content.distinct < 2:
        return False
    return any(other.numbers > at.MOST for other in frame.contents[column + 1 :])


def _without_odd_columns(table: Table, span: list[int]) -> Iterator[tuple[Reading, list[int], str]]:
    """The readings without columns that are unlike the others; those columns; and the reason."""
    frame = table.frame
    offered: list[list[int]] = [span, []]
    for odd, reason in _odd_columns(frame, span):
        rest = [column for column in span if column not in odd]
        if rest not in offered and not (table.options.words and reason == _TEXT):
            offered.append(rest)
            yield table.answer(Plan("matrix", rest), f"all but {frame.describe(odd)}"), odd, reason
            if len(odd) > len(rest) and reason != _TEXT:  # the few may be the odd ones
                yield table.answer(Plan("matrix", odd), f"only {frame.describe(odd)}"), odd, reason


def _odd_columns(frame: Frame, span: list[int]) -> Iterator[tuple[list[int], str]]:
    if text := [column for column in span if _is_text(frame, column)]:
        yield text, _TEXT
        runs = [list(run) for is_text, run in groupby(span, text.__contains__) if not is_text]
        for run in (run for run in runs[: at.BLOCK_COLUMNS] if len(run) > 1):
            yield [column for column in span if column not in run], _TEXT
        return
    if len(span) < at.BLOCK_COLUMNS:
        return
    ends = (span[0], span[-1])
    limits = [c for c in ends if label_role(frame.headers[c]) in (Role.CAPACITY, Role.MINIMUM)]
    yield limits, "its header is that of a limit"
    values = values_of(frame, span)
    for end in (-1, 0):
        if is_sum(values[:, end], np.delete(values, end, axis=1).T) and not _ranked(values):
            yield [span[end]], "it is the sum of the others"
    if len(values) >= at.PATTERN_ROWS:
        for odd in _unlike_the_rest(values):
            yield [span[index] for index in odd], "its numbers are unlike the others"


def _ranked(values: Values) -> bool:
    return bool(strict_rankings(values).mean() > at.MOST)


def _unlike_the_rest(values: Values) -> Iterator[list[int]]:
    """Columns beside ranks that are no ranks, and identifiers beside far smaller scores."""
    width = values.shape[1]
    large = values.min(axis=0) > width
    rest = values[:, ~large]
    if 0 < large.sum() < width * at.MOST and (rest > 0).any():
        smallest = values[:, large].min() / at.STRAY_ID_FACTOR
        if large[0] and smallest >= max(at.TIERS, np.nanmax(rest)):
            yield large.nonzero()[0].tolist()
    if _ranked(values):
        return
    odd = large | (values % 1 > 0).any(axis=0)
    narrowest = at.BLOCK_COLUMNS if large.any() else 2
    if odd.any() and (~odd).sum() >= narrowest and are_rankings(values[:, ~odd]):
        yield odd.nonzero()[0].tolist()
        return
    for strays in range(1, min(at.STRAY_COLUMNS, width - at.BLOCK_COLUMNS) + 1):
        for start in range(strays + 1):
            stop = width - strays + start
            if are_rankings(values[:, start:stop]):
                yield [*range(start), *range(stop, width)]
                return
