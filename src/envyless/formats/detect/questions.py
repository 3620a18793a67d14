"""Columns whose headers or cells show that together they answer one question of a form."""

import re
from collections import defaultdict
from collections.abc import Iterator

from envyless.formats.catalog import knows
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate
from envyless.formats.detect.numbers import against_places, repeating
from envyless.formats.detect.plan import Plan, Table
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.lists import list_mark, listed_in
from envyless.formats.vocabulary import (
    Role,
    asks_for_order,
    choice_position,
    hints_at_choice,
    is_survey_field,
    phrase,
    rank_in,
)

_BRACKETED = re.compile(r"(.*?) ?\[(.+)\]")
_DASHED = re.compile(r"(\S+(?: \S+){2,}?) - (.+)")
_NUMBERED = re.compile(r"(.*?) ?([0-9]{1,6})(?:[.,]0)?")
_LEADING_NUMBER = re.compile(r"^Q?[0-9.]+ ")
_CODE = re.compile(r"((Q|QID)?[0-9]+(?:[#.][0-9]+)?) ?(?:_[0-9]+)+(?:_RANK)?")


def grid_item(header: str) -> tuple[str, str] | None:
    """The question and the item in "Rank the rooms [Attic]" or "Rank the rooms - Attic"."""
    found = _BRACKETED.fullmatch(header[:1000]) or _DASHED.fullmatch(header[:500])
    return (found[1], found[2].strip()) if found else None


def asked_choice(header: str) -> tuple[int, str] | None:
    """Which choice a header asks for. In a grid only the item counts, as in "Rooms [1st]"."""
    item = _BRACKETED.fullmatch(header[:1000])
    if not item:
        return choice_position(_LEADING_NUMBER.sub("", header)) or choice_position(header)
    if asked := choice_position(item[2]):
        return asked[0], item[1] + asked[1]
    rank = rank_in(item[2])
    return None if rank is None else (rank, item[1])


def choice_series(table: Table) -> Iterator[Candidate[Plan]]:
    """Columns headed "First choice", "Second choice", ..., in that order."""
    frame = table.frame
    found = {c: asked for c in table.free if (asked := asked_choice(frame.headers[c]))}
    one_series = len({position for position, _ in found.values()}) == len(found)
    series = defaultdict(list)
    for column, (_, rest) in sorted(found.items(), key=lambda entry: entry[1][0]):
        series["" if one_series else rest].append(column)
    runs = [run for run in series.values() if len(run) > 1]
    for [column] in (run for run in series.values() if len(run) == 1):
        for run in runs:  # a first choice is often worded a little differently from the others
            missing = found[column][0] not in (found[other][0] for other in run)
            if missing and frame.overlap(column, run):
                run.append(column)
                run.sort(key=lambda other: found[other][0])
                break
    for columns in runs or series.values():
        filled = [column for column in columns if frame.contents[column].filled]
        listed = not repeating(frame, columns) and all(
            frame.names_places(column, table.known) for column in filled
        )
        if table.options.layout or listed or not against_places(frame, filled, asked=True):
            plan = Plan("choices", columns)
            yield table.candidate(plan).clue(PROOF, "the headers number the choices")


def grids(table: Table) -> Iterator[Candidate[Plan]]:
    """Columns headed by one question, each with its own item."""
    frame = table.frame
    free = [column for column in table.free if not asked_choice(frame.headers[column])]
    asking = defaultdict(list)
    for column in free:
        header = frame.headers[column]
        if (item := grid_item(header)) and not knows(table.known, header):
            asking[item[0]].append(column)
    graded = {c for c in free if frame.contents[c].graded > at.MOST and "?" not in frame.headers[c]}
    for question, columns in asking.items():
        asks = _is_question(question, frame.headers[columns[0]])
        if len(columns) > 1 and (asks or graded <= set(columns)):
            found = table.candidate(Plan("matrix", columns))
            yield found.clue(PROOF, "the headers ask one question about each place")


def _is_question(words: str, header: str) -> bool:
    """Whether shared `words` ask something. In "Lab [east]" they are part of a place's name."""
    return (
        asks_for_order(words)
        or words.endswith("?")
        or (header[-1] == "]" and len(words.split()) > 2)
    )


def rated_with_text(table: Table) -> Iterator[Candidate[Plan]]:
    """Moodle's ratingallocate: "Judo" has the rating, "Judo - Text" and the like describe it."""
    frame = table.frame
    headers = set(frame.headers)
    columns = [c for c in frame.columns if f"{frame.headers[c]} - Text" in headers]
    rated = (frame.contents[c].numbers == 1 or not frame.contents[c].filled for c in columns)
    if len(columns) > 1 and all(rated):
        found = table.candidate(Plan("matrix", columns, "scores"))
        yield found.clue(2 * PROOF, "each place has a rating and its text, as in Moodle")


def lists(table: Table) -> Iterator[Candidate[Plan]]:
    """A column with a whole ranking in each cell."""
    frame = table.frame
    for column in table.free:
        header, sample = frame.headers[column], frame.contents[column].sample
        if not (asked_choice(header) or _CODE.fullmatch(header)) and _holds_lists(table, column):
            ranking = asks_for_order(header) or all(cell.endswith(";") for cell in sample)
            found = table.candidate(Plan("choices", [column]))
            found.clue(2 * STRONG, "each cell lists several places")
            yield found.clue(SIGN, "it is a ranking question", ranking)


def column_mark(table: Table, column: int) -> str | None:
    """What separates the places in a column's cells. "7,8" is a list only if more says so."""
    content, header = table.frame.contents[column], table.frame.headers[column]
    mark = list_mark(content.sample, table.known)
    if mark and (content.graded <= at.MOST or mark == ","):
        return mark
    if not content.numbers or choice_position(header) or knows(table.known, header):
        return None
    alone = table.known is not None and len(table.free) == 1
    if alone or hints_at_choice(header) or asks_for_order(header):
        return list_mark(content.sample, table.known, numbers=True)
    return None


def _holds_lists(table: Table, column: int) -> bool:
    frame, known = table.frame, table.known
    content = frame.contents[column]
    paired = frame.roles[column] == Role.PLACE and frame.having(Role.SCORE, Role.RANK)
    mark = None if paired else column_mark(table, column)
    if mark is None:
        return False
    names = [name for cell in content.sample for name in listed_in(cell, mark, known).names]
    if len(names) < len(content.sample) * at.NAMES_PER_LIST:
        return False
    others = (frame.contents[other] for other in table.free if other != column)
    if known:
        whole = any(known.share(other.sample) for other in others if not other.graded)
        return not whole and (known.share(names) > at.MOST or known.numbering(names) is not None)
    if any(not set(content.sample).isdisjoint(other.sample) for other in others):
        return False
    recur = len(set(names)) <= len(names) * at.RECURRING
    ranking = asks_for_order(frame.headers[column]) or all(c.endswith(";") for c in content.sample)
    return recur or ranking or (len(table.free) == 1 and hints_at_choice(frame.headers[column]))


def coded_block(frame: Frame, free: list[int]) -> list[int]:
    """Of a survey's columns with codes for headers ("Q3_1"), those of the question that counts."""
    survey = any(map(is_survey_field, frame.headers))
    blocks = defaultdict(list)
    for column in free:
        if (code := _CODE.fullmatch(frame.headers[column])) and (survey or code[2]):
            blocks[code[1]].append(column)
    usable = [c for c in blocks.values() if len(c) > 1 and _one_answer_a_cell(frame, c)]
    if len(usable) > 1:
        answers = [Reading(frame.describe(c), {"columns": frame.spec(c)}) for c in usable]
        raise frame.body.question("which of these questions holds the preferences?", answers)
    return usable[0] if usable else free


def _one_answer_a_cell(frame: Frame, columns: list[int]) -> bool:
    """Whether a block is answered, and is not one of ticked boxes with a list in most cells."""
    cells = [text for column in columns for text in frame.contents[column].sample]
    mark = list_mark(cells, None)
    listed = sum(mark in cell for cell in cells) if mark else 0
    numeric = any(frame.contents[column].numbers for column in columns)
    return bool(cells) and not (numeric and listed > len(cells) * at.MOST)


def numbered_series(frame: Frame, columns: list[int]) -> tuple[str, list[int]]:
    """The longest run of headers such as "Project 1", "Project 2": its word, and it in order."""
    series = defaultdict(list)
    for column in columns:
        if found := _NUMBERED.fullmatch(frame.headers[column][-100:]):
            series[phrase(found[1])].append((int(found[2]), column))
    word = max(series, key=lambda stem: len(series[stem]), default="")
    run = sorted(series[word])
    counted = len(run) > 1 and [n for n, _ in run] == list(range(run[0][0], run[0][0] + len(run)))
    return word, [column for _, column in run] if counted and run[0][0] <= 1 else []
