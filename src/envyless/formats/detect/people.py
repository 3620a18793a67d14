"""Which columns name a person, and which tell apart two people with one name."""

from collections.abc import Collection

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import (
    HINT,
    SIGN,
    STRONG,
    Candidate,
    decide,
    leaders,
)
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.people import named_columns
from envyless.formats.options import Options
from envyless.formats.vocabulary import (
    Owner,
    Role,
    choice_position,
    is_about_party,
    owner_of,
    phrase,
)


def person_columns(frame: Frame, known: Catalog | None, options: Options) -> list[int]:
    """The columns that together name a person. There may be none."""
    if options.person is not None:
        return [] if options.person.lower() == "none" else frame.find(options.person, "person")
    taken = set(frame.find(options.columns, "columns") if options.columns else [])
    taken |= {column for column in frame.columns if knows(known, frame.headers[column])}
    # Any two columns that tell people apart give the same market, so a close call is no question.
    person = leaders(_candidates(frame, taken))[0].value
    labelled = frame.roles[0] or (frame.headed and not frame.headers[0])
    if taken or labelled or person != [0] or frame.body.width == 1:
        return person
    if any(content.numbers < 1 for content in frame.contents[:2]):
        return person
    return _numbers_or_nobody(frame, options.layout)


def _candidates(frame: Frame, taken: Collection[int]) -> list[Candidate[list[int]]]:
    free = [c for c in frame.columns if c not in taken and _tells_apart(frame, c)]
    found: list[Candidate[list[int]]] = [Candidate([])]
    if named := named_columns(frame, free):
        found.append(Candidate(named).clue(STRONG, "the header says so"))
        found[-1].clue(STRONG, "it holds words", not frame.contents[named[0]].graded)
    unknown = [column for column in free if _may_name_people(frame, column)]
    anonymous = any(column not in free for column in frame.having(Role.NAME))
    if not unknown or anonymous or _holds_answers(frame, unknown[0]):
        return found
    first = unknown[0]
    found.append(Candidate([first]).clue(SIGN, "it comes first"))
    worded = first == 0 and frame.contents[0].numbers < 1 and frame.roles[0] != Role.PLACE
    found[-1].clue(STRONG, "the table starts with these words", worded)
    if len(unknown) > 2 and frame.counts_rows(first) and _own_names(frame, unknown[1]):
        found.append(Candidate(unknown[1:2]).clue(SIGN + HINT, "it follows the row numbers"))
    return found


def _may_name_people(frame: Frame, column: int) -> bool:
    """Whether a header leaves that open. A team or a household may be what gets a place."""
    header, body = frame.headers[column], frame.body
    # A narrow table with one name in every row may be the pairs of one person.
    if frame.contents[column].distinct == 1 and min(body.height, body.width) > at.BLOCK_COLUMNS:
        return False
    party = is_about_party(header) and phrase(header) != "class"
    return party or frame.roles[column] in (None, Role.GROUP, Role.PLACE, Role.CAPACITY)


def _tells_apart(frame: Frame, column: int) -> bool:
    sample = [text.casefold() for text in frame.contents[column].sample]
    return not frame.body.height or (
        bool(frame.body.codes[:, column].any()) and sample != ["anonymous"]
    )


def _holds_answers(frame: Frame, column: int) -> bool:
    """Whether the first column holds answers, so that the people have no names."""
    header, content = frame.headers[column], frame.contents[column]
    if choice_position(header) or header.endswith("]"):
        return True
    if content.numbers == 1:
        values = frame.body.texts.numbers[frame.body.codes[:, column]]
        unnamed = frame.body.width > at.BLOCK_COLUMNS or (values % 1 > 0).any()
        repeats = content.distinct < content.filled * at.NEARLY_ALL
        gaps = content.filled < frame.body.height * at.MOST
        return bool(gaps or (unnamed and not frame.headed and repeats))
    cells = frame.body.codes[: at.ROWS_SAMPLED]
    shared = np.isin(cells[:, column], cells[:, column + 1 :])
    return bool(len(shared) and shared.mean() > at.MOST and content.distinct < content.filled)


def _own_names(frame: Frame, column: int) -> bool:
    """Whether a column has a different word in each row, and none that comes again to its right."""
    content = frame.contents[column]
    unique = not content.graded and content.distinct == frame.body.height >= at.PATTERN_ROWS
    return unique and not frame.overlap(column, list(frame.columns[column:]))


def _numbers_or_nobody(frame: Frame, layout: str | None) -> list[int]:
    """Whether the first column of a table of numbers holds identifiers or values."""
    body = frame.body
    values = body.texts.numbers[body.codes]
    first, steps = values[:, 0], np.diff(values[:, 0])
    long = len(values) > at.PATTERN_ROWS
    names = Candidate([0], [Reading("they name people", {"person": frame.spec([0])})])
    nobody = Candidate[list[int]](
        [], [Reading("they are values; the people have no names", {"person": "none"})]
    )
    from_one = first[0] <= 1 and layout and body.height + frame.headed > 2
    names.clue(STRONG, "they count the rows", (steps == 1).all() and (long or from_one))
    large = first.min() / at.ID_FACTOR > np.nanmax(values[:, 1:], initial=1)
    names.clue(STRONG, "they are far larger than the others", large)
    names.clue(STRONG, "this layout starts with names", layout in ("pairs", "choices"))
    pairs = body.width == 3 and not frame.headed and not layout  # person, place, value
    names.clue(STRONG, "they are sorted, as in pairs", pairs and long and (steps >= 0).all())
    nobody.clue(SIGN, "a bare matrix has no names", layout == "matrix" and not frame.headed)
    nobody.clue(STRONG + SIGN, "some rows have none", np.isnan(first).mean() > at.SLIPS)
    question = "do the numbers in this column name people, or are they values like the others?"
    return decide([names, nobody], lambda answers: body.question(question, answers, column=0)).value


def identifiers(frame: Frame, used: Collection[int]) -> list[int]:
    """The ids and e-mail addresses that decide who is who."""
    columns = frame.having(Role.ID, Role.EMAIL, Role.NAME)
    return [c for c in columns if c not in used and frame.contents[c].filled and _is_own(frame, c)]


def _is_own(frame: Frame, column: int) -> bool:
    """Whether a column belongs to the person, and not to the answer or to somebody else."""
    owner, content = owner_of(frame.headers[column]), frame.contents[column]
    if owner is not None:
        return owner == Owner.PERSON
    if frame.roles[column] != Role.ID:
        return frame.roles[column] == Role.EMAIL
    if not frame.headers[column]:
        return False
    if content.distinct < content.filled:
        return True
    # Under a bare "ID", a form gives each answer a code, or a number that rises from row to row.
    values = frame.body.texts.numbers[frame.body.codes[:, column]]
    form, rising = bool(frame.having(Role.TIME)), (np.diff(values) > 0).all()
    return not ((form and content.numbers < 1) or (rising and (form or values[0] <= 1)))
