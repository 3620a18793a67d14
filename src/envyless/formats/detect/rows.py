"""Rows that are no person: totals, remarks, further headers, and facts about the places."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from envyless.formats.cell_words import is_total, is_yes
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate, leaders
from envyless.formats.detect.numbers import is_sum
from envyless.formats.detect.plan import Plan
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.joining import is_filler
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role, choice_position, label_role, phrase

_FACTS = (Role.CAPACITY, Role.MINIMUM, Role.GROUP, Role.OTHER)
_COMMENTS = re.compile("comments|kommentare|commentaires|comentarios|commenti|opmerkingen")


def _edge(body: Grid) -> list[int]:
    rows = range(body.height)
    return sorted({*rows[: at.EDGE_ROWS], *rows[-at.EDGE_ROWS :]})


def _label(body: Grid, row: int) -> str:
    return next(filter(None, body.texts.of(body.codes[row, : at.EDGE_ROWS])), "")


def without_extras(frame: Frame, notes: list[str]) -> Frame:
    """Without a survey tool's extra header, the header of a second export, or a closing remark."""
    body = frame.body
    if not body.height:
        return frame
    extra = np.zeros(body.height, bool)
    if frame.headed and frame.head.texts is body.texts:
        extra |= (body.codes == frame.head.codes).all(axis=1)
    extra[0] |= body.cell(0, 0).startswith("{") and is_filler(body.cell(0, 0))
    extra[closing_remark(body) :] = True
    if extra.any():
        notes.append(f"Skipped {body.rows_named(extra.nonzero()[0])}: a header or a remark.")
    return frame.take(~extra) if extra.any() else frame


def closing_remark(body: Grid) -> int:
    """Where the table ends: at a lone sentence or the heading "Comments" below an empty row."""
    end = body.height
    for row in (np.diff(body.row_numbers) > 1).nonzero()[0][-at.EDGE_ROWS :] + 1:
        if not body.codes[row, 1:].any() and _COMMENTS.fullmatch(phrase(body.cell(row, 0))):
            return int(row)
    names = body.take(slice(at.HEADER_CELLS)).column(0)
    for row in range(body.height - 1, max(0, body.height - 1 - at.EDGE_ROWS), -1):
        if body.codes[row, 1:].any():
            break
        apart = body.row_numbers[row] > body.row_numbers[row - 1] + 1
        longest = max(len(name.split()) for name in names[:row])
        if apart and len(body.cell(row, 0).split()) > longest:
            end = row
    return end


def without_totals(frame: Frame, notes: list[str]) -> Frame:
    """Without the rows that are called a total or a subtotal, and whose cells agree."""
    body = frame.body
    rows = range(body.height) if body.height <= at.ROWS_READ_SINGLY else _edge(body)
    called = [row for row in rows if is_total(_label(body, row))]
    if not called:
        return frame
    others = body.take(~np.isin(np.arange(body.height), called))
    totals = [
        row
        for above, row in pairwise([-1, *called])
        if _is_total(body, row, others)
        or (
            row > above + 1
            and len(called) > 1
            and _is_total(body, row, body.take(slice(above + 1, row)))
        )
    ]
    for row in totals:
        notes.append(f"Skipped {body.rows_named([row])} ({shown(_label(body, row))}), a total.")
    return frame.take(~np.isin(np.arange(body.height), totals))


@np.errstate(over="ignore", invalid="ignore")
def _is_total(body: Grid, row: int, others: Grid) -> bool:
    """A person may be called Suma, and "Anzahl" may head the seats."""
    cells = body.codes[row]
    columns = cells.nonzero()[0][1:]
    values = body.texts.numbers[cells[columns]]
    counted = columns[np.isfinite(values)]
    parts = _amounts(others, counted)
    figures = values[np.isfinite(values)]
    total = Candidate(True).clue(SIGN, "it is called so")
    total.clue(PROOF, "it adds up", len(figures) and np.allclose(figures, parts.sum(axis=0)))
    other = Candidate(False).clue(STRONG, "it has no figure", not len(columns))
    answers = np.isin(cells[columns][np.isnan(values)], others.codes[: at.ROWS_SEARCHED])
    other.clue(STRONG, "its words are answers", answers.any())
    other.clue(STRONG, "others have more", (figures < parts.max(axis=0, initial=0)).any())
    seats = label_role(_label(body, row)) == Role.CAPACITY
    other.clue(STRONG, "it may give the seats", seats and len(figures))
    return leaders([total, other]) == [total]


def _amounts(grid: Grid, columns: NDArray[np.intp]) -> NDArray[np.float64]:
    """What each cell adds to the total of its column: its number, or 1 for a yes."""
    cells = grid.codes[:, columns]
    amounts = grid.texts.numbers[cells]
    words = np.unique(cells[: at.ROWS_SAMPLED][np.isnan(amounts[: at.ROWS_SAMPLED])])
    yes = words[[is_yes(text) for text in grid.texts.of(words)]]
    return np.where(np.isin(cells, yes), 1.0, np.nan_to_num(amounts))


def facts_about_places(frame: Frame) -> dict[int, Role]:
    """The rows at the top or the bottom that describe the places, such as "capacity" or "type"."""
    body = frame.body
    pairs = frame.having(Role.PLACE) and frame.having(Role.SCORE, Role.RANK)
    if pairs and body.width < at.EDGE_ROWS:  # a row may start with a place of any name
        return {}
    found = {}
    for row in _edge(body):
        role = label_role(_label(body, row))
        titles = role == Role.PLACE and np.isnan(body.texts.numbers[body.codes[row]]).all()
        if role is not None and (role in _FACTS or (titles and body.transposed)):
            found[row] = role
    return found


def checked_rows(
    frame: Frame, person: list[int], plan: Plan, whole: Grid, notes: list[str]
) -> Frame:
    """Ask about a row that is named like a person but is unlike one. `whole` has all rows."""
    body = frame.body
    for row, reason in _odd_rows(body, plan):
        name = " ".join(filter(None, (body.cell(row, column) for column in person)))
        if person and not name:
            notes.append(f"Skipped {body.rows_named([row])}: it has no name, and {reason}.")
            return frame.take(np.arange(body.height) != row)
        answers = [
            without_rows(whole, body.row_numbers[[row]], "no: leave it out"),
            without_rows(whole, body.row_numbers[:0], "yes"),
        ]
        which = f"{body.rows_named([row])} ({shown(name)})" if name else body.rows_named([row])
        raise body.question(f"is {which} a person? It is odd that {reason}.", answers, row)
    return frame


def _odd_rows(body: Grid, plan: Plan) -> Iterator[tuple[int, str]]:
    if body.height < at.PATTERN_ROWS or plan.layout == "pairs" or not plan.columns:
        return
    columns = np.array(plan.columns)
    for row in (body.height - 1, 0):
        others = body.take(slice(1, None) if row == 0 else slice(-1))
        cells = body.codes[row, columns]
        values = body.texts.numbers[cells]
        sample = others.codes[: at.ROWS_SAMPLED, columns]
        worded = np.isnan(body.texts.numbers[sample]).all() and sample.any()
        # Nearly every row fails this quick test, which spares the sums of a long table.
        largest = plan.layout == "matrix" and not (body.texts.numbers[sample] > values).any()
        if np.isfinite(values).sum() == np.count_nonzero(cells) > 1 and values[cells > 0].any():
            if worded:
                yield row, "it has numbers where all others have words"
            elif largest and is_sum(values, _amounts(others, columns)):
                yield row, "it is the sum of the others"
    if plan.layout == "choices":
        yield from _header_like(body, columns)


def _header_like(body: Grid, columns: NDArray[np.intp]) -> Iterator[tuple[int, str]]:
    """Rows whose places are named like headers, as where two exports were pasted together."""
    first = body.codes[:, columns[0]]
    times = np.bincount(first)
    for code in ((times > 0) & (times < at.PATTERN_ROWS)).nonzero()[0][: at.ROWS_SAMPLED]:
        if choice_position(body.texts[code]):
            row = int((first == code).argmax())
            cells = body.codes[row, columns]
            elsewhere = np.isin(body.codes[:, columns], cells[cells > 0]).any(axis=1).sum()
            if elsewhere == times[code] < body.height * at.MOST:
                yield row, f"it names a place {shown(body.texts[code])}"


def without_rows(whole: Grid, numbers: NDArray[np.int64], label: str) -> Reading:
    """The answer that reads every row of `whole` but those with these `numbers`."""
    kept = ~np.isin(whole.row_numbers, numbers)
    ends = np.diff(kept, prepend=False, append=False).nonzero()[0].reshape(-1, 2)
    spans = [(whole.row_numbers[start], whole.row_numbers[stop - 1]) for start, stop in ends]
    text = ",".join(f"{first}:{last}" if first < last else str(first) for first, last in spans)
    return Reading(label, {"rows": text or "0"})
