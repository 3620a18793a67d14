"""Which rows of a table of preferences are its header."""

import re
from dataclasses import replace

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_grade
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import (
    PROOF,
    SIGN,
    STRONG,
    Candidate,
    because,
    decide,
    leaders,
)
from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame, content_of
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import below, names_columns, split, title_rows
from envyless.formats.grids.joining import is_filler, joined
from envyless.formats.numerals import number
from envyless.formats.option_values import Spans
from envyless.formats.options import Options
from envyless.formats.text import shown
from envyless.formats.vocabulary import choice_position, label_role, rank_in, role_of

_LIST_MARKS = re.compile(r" ?[;,>|=] ?")


def preference_frame(
    grid: Grid, options: Options, known: Catalog | None, notes: list[str]
) -> Frame:
    """The table of preferences, without its titles and with its header as one row."""
    if options.header:
        return _framed(grid, _given_rows(grid, options.header), notes)
    top = title_rows(grid)
    top += _is_marker(grid, top)
    if options.header is None and _has_header(below(grid, top, []), options, known, notes):
        return _framed(grid, _header_rows(grid, top), notes)
    while top and _is_silent_person(grid, top - 1):
        top -= 1
    return split(below(grid, top, notes), headed=False)


def _given_rows(grid: Grid, header: Spans) -> list[int]:
    rows: list[int] = grid.rows_in(header).nonzero()[0].tolist()
    if not rows:
        raise grid.error(
            f"--header {header[0][0]} names an empty row. Give the header's row number."
        )
    return rows


def _framed(grid: Grid, rows: list[int], notes: list[str]) -> Frame:
    table = below(grid, rows[0], notes)
    if len(rows) == 1:
        return _with_corner(split(table, headed=True), notes)
    notes.append(f"Read {grid.rows_named(rows)} as one header.")
    numbers = grid.row_numbers[rows]
    head = joined(table.take(np.isin(table.row_numbers, numbers)))
    return Frame(head, table.take(table.row_numbers > numbers[-1]))


def _with_corner(frame: Frame, notes: list[str]) -> Frame:
    """R, and people who line up text with spaces, write no header over the names."""
    head, body = frame.head, frame.body
    if head.lengths is None or body.lengths is None or not body.height or head.codes[0, -1]:
        return frame
    one_short = (body.lengths == head.lengths[0] + 1).all() and head.codes[0, :-1].all()
    # In a file with commas, the extra cell may also be the rest of a decimal.
    unmistakable = body.separator != "," or body.width > at.BLOCK_COLUMNS
    if not (one_short and unmistakable) or any(map(label_role, frame.headers)):
        return frame
    if any(content.graded <= at.MOST for content in frame.contents[1:]):
        return frame
    notes.append(
        "The header is one cell short, so it was read as starting above the second column."
    )
    return Frame(replace(head, codes=np.roll(head.codes, 1, axis=1)), body)


def _is_marker(grid: Grid, row: int) -> bool:
    """Whether a row says the same word in every cell, and so names nothing."""
    cells = grid.codes[row]
    alike = grid.width >= at.BLOCK_COLUMNS and row + 1 < grid.height and (cells == cells[0]).all()
    text = grid.cell(row, 0)
    if not alike or not np.isnan(number(text)) or is_grade(text):
        return False
    return cells[0] not in grid.codes[row + 1 : row + at.ROWS_SAMPLED]


def _is_silent_person(grid: Grid, row: int) -> bool:
    """Whether a lone cell above a table without a header is like the names below it."""
    rest = below(grid.take(slice(row + 1, row + at.HEADER_CELLS)), 0, [])
    names = rest.take(np.flatnonzero(rest.codes[:, 1:].any(axis=1))).column(0)
    text = grid.cell(row, 0)
    short = len(text.split()) <= max((len(name.split()) for name in names), default=1)
    return bool(
        _touch(grid, row) and short and text[:1].isalnum() and not grid.codes[row, 1:].any()
    )


def _touch(grid: Grid, row: int) -> bool:
    """Whether no empty row lies between a row and the next."""
    return bool(grid.row_numbers[row + 1] == grid.row_numbers[row] + 1)


def _header_rows(grid: Grid, top: int) -> list[int]:
    """Row `top`, the rows below that go on with it, and the captions above that it needs."""
    first = last = top
    while last - first + 1 < at.HEADER_ROWS and _goes_on(grid, top, last + 1):
        last += 1
    corner = int(grid.codes[top : top + at.ROWS_SAMPLED].any(axis=0).argmax())
    while first and last - first + 1 < at.HEADER_ROWS and _touch(grid, first - 1):
        names = [name for name in joined(grid.take(slice(first, last + 1))).row(0) if name]
        poll = last > top and not grid.codes[top, corner]
        if grid.codes[first - 1, corner] or not (poll or len(set(names)) < len(names)):
            break
        first -= 1
    return list(range(first, last + 1))


def _goes_on(grid: Grid, top: int, row: int) -> bool:
    """Whether a row below the header is more of it, rather than an answer without a name."""
    if row + 1 >= grid.height:
        return False
    above, cells = grid.codes[row - 1], grid.codes[row]
    rest = grid.codes[row + 1 : row + at.ROWS_SEARCHED]
    corner = int((rest.any(axis=0) | (grid.codes[top] > 0)).argmax())
    fillers = np.array([is_filler(text) for text in grid.row(row)])
    items = (cells > 0) & ~fillers & (cells != above)
    if items[corner] or (cells == above).all():
        return False
    captions = above[above > 0]
    spans = (items & (above == 0)).any() or len(set(captions.tolist())) < len(captions)
    worded = np.isnan(grid.texts.numbers[cells[items]])
    recurs = np.isin(cells[items], rest)
    header = Candidate(True)
    header.clue(
        PROOF, "it has a survey tool's words", fillers.sum() > 1 or fillers[corner + 1 :].any()
    )
    header.clue(STRONG, "the captions above it span several columns", spans)
    header.clue(STRONG, "it lacks what all others have", (rest.all(axis=0) & ~items).sum() > 2)
    header.clue(STRONG, "its words never come again", worded.sum() > 1 and not recurs.any())
    answer = Candidate(False).clue(SIGN, "most rows are answers")
    answer.clue(STRONG, "its cells come again below", recurs.any())
    answer.clue(
        STRONG, "it holds ratings", any(map(is_grade, grid.texts.of(cells[items]))) and not spans
    )
    return leaders([answer, header]) == [header]


def _has_header(grid: Grid, options: Options, known: Catalog | None, notes: list[str]) -> bool:
    corner, *cells = grid.row(0)
    if label_role(corner) or names_columns(grid, 0) or (not corner and _names_below(grid)):
        return True
    header = Candidate(True, [Reading("it is the header", {"header": str(grid.row_numbers[0])})])
    answer = Candidate(False, [Reading("it is an answer; there is no header", {"header": "0"})])
    body = grid.take(slice(1, None))
    seen = set(grid.texts.of(np.unique(body.codes[: at.ROWS_SEARCHED, 1:]))) - {""}
    words = {
        column: text
        for column, text in enumerate(cells, 1)
        if text and np.isnan(number(text)) and not is_grade(text)
    }
    fresh = [text for text in cells if text and text not in seen and choice_position(text)]
    ranks = bool(fresh) and any(map(rank_in, seen))
    header.clue(PROOF, "it numbers the choices", fresh and not ranks)
    answer.clue(PROOF, "it holds ranks, as the other rows do", ranks and not words)
    if words:
        first = dict(list(words.items())[: at.HEADER_CELLS])
        _weigh_words(header, answer, body, first, seen, known)
        if AS_WRITTEN not in options.assume and _has_ordinary_numbers(cells, seen):
            answer.clue(PROOF, "most of it is like the rows below")
    elif not fresh:
        _weigh_numbers(header, answer, corner, [text for text in cells if text], seen, known)
    _weigh_first_column(header, answer, grid, options.layout)
    start = shown(next(filter(None, grid.row(0))))
    question = f"is this row, which starts with {start}, a header or somebody's answer?"
    found = decide([header, answer], lambda answers: grid.question(question, answers, row=0))
    verdict = "is the header" if found.value else "is an answer and no header"
    notes.append(because(f"The first {grid.line} {verdict}", found.why))
    return found.value


def _has_ordinary_numbers(cells: list[str], seen: set[str]) -> bool:
    """Whether most of a row is numbers that are `seen` in other rows, and not in rising order."""
    values = [number(text) for text in cells if text in seen and not np.isnan(number(text))]
    return len(values) > len(cells) * at.MOST and bool((np.diff(values) <= 0).any())


def _names_below(grid: Grid) -> bool:
    """Whether an empty corner stands above names, rather than in a column of values with gaps."""
    cells = grid.codes[1 : at.ROWS_SAMPLED, 0]
    if np.isnan(grid.texts.numbers[grid.codes[0][grid.codes[0] > 0]]).any():
        return True
    filled = cells[cells > 0]
    if np.isnan(grid.texts.numbers[filled]).any():
        return True
    return len(set(filled.tolist())) == len(cells)


def _weigh_words(
    header: Candidate[bool],
    answer: Candidate[bool],
    body: Grid,
    words: dict[int, str],
    seen: set[str],
    known: Catalog | None,
) -> None:
    """The clues in a first row with `words`, by column. `seen` are the cells of the other rows."""
    parts = {part for text in words.values() for part in _LIST_MARKS.split(text) if part}
    seen_parts = {part for text in seen for part in _LIST_MARKS.split(text)}
    shared = parts & seen_parts
    if not seen.isdisjoint(words.values()):
        answer.clue(PROOF + STRONG, "its cells come again in other rows")
        return
    graded = not shared and any(content_of(body, column).graded > at.MOST for column in words)
    header.clue(PROOF, "it has words above numbers or ratings", graded)
    if known:
        places = all(any(knows(known, p) for p in some) for some in (parts, seen_parts or parts))
        answer.clue(STRONG, "it names places, as the other rows do", places)
        header.clue(STRONG, "it is unlike the rows that name places", not places)
    elif shared or set(map(_shape, parts)) & set(map(_shape, seen_parts)):
        answer.clue(STRONG, "its cells are like those of other rows")
    else:
        numbered = len(words) > 1 and len(set(map(_shape, words.values()))) == 1
        cells = np.count_nonzero(body.codes[:, 1:])
        settled = body.height >= at.MANY_ROWS and len(seen_parts) <= cells * (1 - at.RECURRING)
        header.clue(STRONG, "its cells are numbered", numbered and seen)
        header.clue(STRONG, "it has a header's words", all(map(role_of, words.values())))
        header.clue(STRONG, "its words never come again, though those of other rows do", settled)


def _shape(text: str) -> str:
    return re.sub("[0-9]+", "0", text)


def _weigh_numbers(
    header: Candidate[bool],
    answer: Candidate[bool],
    corner: str,
    cells: list[str],
    seen: set[str],
    known: Catalog | None,
) -> None:
    """The clues in a first row of numbers, which could name places or positions."""
    values = np.array([number(text) for text in cells])
    if len(values) < 2 or (values % 1 != 0).any() or len(set(cells)) < len(cells):
        answer.clue(PROOF, "its cells could not name places")
        return
    others = {number(text) for text in seen}
    steps, fresh = np.diff(values), sum(value not in others for value in values)
    counting = bool((steps == 1).all())
    if seen and all(np.isnan(number(text)) for text in seen):
        header.clue(PROOF, "it has numbers above words")
    elif not np.isnan(number(corner)):  # pandas heads unnamed columns 0, 1, 2, ...
        from_zero = counting and number(corner) == 0 and values[0] == 1
        answer.clue(STRONG, "it has only numbers, as the other rows do", not from_zero)
    else:
        places = all(knows(known, t) for t in cells) and not all(knows(known, t) for t in seen)
        header.clue(PROOF, "its numbers are those of the places", places)
        header.clue(PROOF, "its numbers count up", counting and fresh >= at.FRESH_NUMBERS)
        unlike = fresh == len(values) and ((steps > 0).all() or values.min() > at.ROOM_NUMBER)
        doubtful = (counting and values[0] <= 1) or (unlike and seen)
        answer.clue(STRONG, "its numbers are like those of other rows", not doubtful)


def _weigh_first_column(
    header: Candidate[bool], answer: Candidate[bool], grid: Grid, layout: str | None
) -> None:
    """What the first column and a given layout say, which matters if the cells leave it open."""
    numeric = np.isfinite(grid.texts.numbers[grid.codes[: at.HEADER_CELLS]])
    again = grid.codes[grid.codes[:, 0] == grid.codes[0, 0]]
    if grid.height > 1 and grid.codes[0, 0] and not numeric[0, 0] and numeric[1:, 0].all():
        header.clue(SIGN, "it starts with a word, and the other rows with a number")
    elif (again != again[0]).any():
        answer.clue(SIGN, "the same person has another row")
    elif layout == "pairs":
        header.clue(SIGN, "it ends in a word", not numeric[0, -1])
        answer.clue(SIGN, "it ends in a number", numeric[0, -1])
    elif layout == "matrix" and not numeric[0, 0]:
        counting = grid.row(0)[1:] == [str(n) for n in range(1, grid.width)]
        header.clue(SIGN, "it numbers the places", counting)
