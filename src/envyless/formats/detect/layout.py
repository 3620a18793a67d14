"""Which layout a table has, and which columns hold its preferences.

Each of the `FINDERS` proposes plans with their clues. They outweigh the two plans that any table
has, a plain matrix and plain choices, unless the places file speaks against them.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.detect import questions
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.columns import choice_columns, matrix_columns, with_unnumbered_choices
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate, leaders
from envyless.formats.detect.numbers import against_places, like_place_numbers, repeating
from envyless.formats.detect.pairs import pairs
from envyless.formats.detect.plan import Plan, Table
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.lists import list_mark, listed_in
from envyless.formats.options import Options
from envyless.formats.text import key
from envyless.formats.vocabulary import Role, hints_at_choice, is_about_party, role_of

FINDERS: tuple[Callable[[Table], Iterable[Candidate[Plan]]], ...] = (
    questions.choice_series,
    questions.grids,
    questions.rated_with_text,
    questions.lists,
    pairs,
)
_POSITION_WORDS = ("", "rank", "option", "q", "c", "r", "no", "nr", "column", "col", "field")
_AS_CHOICES = [Reading("the cells name places, best first", {"layout": "choices"})]
_AS_MATRIX = [
    Reading("each column is a place; 1 is best", {"layout": "matrix", "cells": "ranks"}),
    Reading("each column is a place; higher is better", {"layout": "matrix", "cells": "scores"}),
]


def plan_of(
    frame: Frame, person: list[int], known: Catalog | None, options: Options
) -> tuple[Plan, str]:
    """How the table is laid out, and why. What the content leaves open is an `AmbiguousError`."""
    given = frame.find(options.columns, "columns") if options.columns else None
    if given and options.layout:
        return Plan(options.layout, given), ""
    if frame.roles == [Role.NAME]:
        return Plan("matrix", []), ""
    free = given or _free_columns(frame, person, known)
    table = Table(frame, person, free, known, options)
    found = _wanted(table, (candidate for finder in FINDERS for candidate in finder(table)))
    for candidate in found:
        _weigh_places(table, candidate)
    if not given and not any(candidate.score > STRONG for candidate in found):
        table = replace(table, free=questions.coded_block(frame, free))
    plain = _wanted(table, _plain(table)) if free else []
    if not found and not plain:
        raise _nothing_found(frame)
    best = _decided(table, found, plain, by_layout=bool(given))
    plan = best.value
    if given:
        whole = plan.layout == "pairs" and set(given) == set(plan.columns)
        return (plan if whole else plan._replace(columns=given)), best.why
    if best in plain:
        columns = choice_columns(table) if plan.layout == "choices" else matrix_columns(table)
        plan = Plan(plan.layout, [column for column in columns if column not in person])
    if plan.layout == "choices":
        plan = Plan("choices", with_unnumbered_choices(table, plan.columns))
    return plan, "" if options.layout else best.why


def _free_columns(frame: Frame, person: list[int], known: Catalog | None) -> list[int]:
    """The columns that may hold preferences. "Team" may only if teams are the places."""
    others = [column for column in frame.columns if column not in person]
    free = [column for column in others if _is_free(frame, column, known)]
    party = [c for c in others if frame.roles[c] == Role.OTHER and is_about_party(frame.headers[c])]
    if any(frame.roles[column] != Role.CAPACITY for column in free):
        party = [column for column in party if _is_chosen(frame, person, column, known)]
    return sorted(free + party)


def _is_chosen(frame: Frame, person: list[int], column: int, known: Catalog | None) -> bool:
    """Whether a column names places, or changes from one row of a person to the next."""
    if not frame.contents[column].numbers and frame.names_places(column, known):
        return True
    cells = frame.body.codes[: at.ROWS_SAMPLED]
    if not person or not cells[:, column].all():
        return False
    people, both = (len(np.unique(cells[:, c], axis=0)) for c in (person, [*person, column]))
    return both >= len(cells) * at.NEARLY_ALL and people <= both * at.RECURRING


def _is_free(frame: Frame, column: int, known: Catalog | None) -> bool:
    """Whether a header leaves room for the column to hold preferences."""
    role, header = frame.roles[column], frame.headers[column]
    if knows(known, header):
        return True
    if role == Role.RANK:  # "Ranking" over lists of places, but not over a rank in class
        content = frame.contents[column]
        return content.numbers < 1 or any("," in text for text in content.sample)
    return role in (None, Role.PLACE, Role.CAPACITY, Role.MINIMUM) and not is_about_party(header)


def _wanted(table: Table, candidates: Iterable[Candidate[Plan]]) -> list[Candidate[Plan]]:
    return [found for found in candidates if table.options.layout in (None, found.value.layout)]


def _decided(
    table: Table, found: list[Candidate[Plan]], plain: list[Candidate[Plan]], by_layout: bool
) -> Candidate[Plan]:
    """The plan that is clearly ahead. If the columns are given, only `by_layout`."""
    close = leaders(found + plain)
    exact = {candidate.value.layout for candidate in close if candidate in found}
    close = [c for c in close if c in found or c.value.layout not in exact]
    layouts = {candidate.value.layout for candidate in close}
    if len(close) == 1 or (by_layout and len(layouts) == 1):
        return close[0]
    if any(candidate in plain for candidate in close):
        question = "do the cells name places, or say how good each is?"
    elif layouts == {"pairs"}:
        question = "which column says how much a place is wanted?"
    else:
        question = "which of these questions holds the preferences?"
    raise table.frame.body.question(question, [a for rival in close for a in rival.answers])


def _weigh_places(table: Table, candidate: Candidate[Plan]) -> None:
    """The clue of the places file: whether a plan's places are in it."""
    frame, known, (layout, columns, _) = table.frame, table.known, candidate.value
    if known is None:
        return
    if layout == "matrix":
        headers = [frame.headers[column] for column in columns]
        names = [(questions.grid_item(header) or ("", header))[1] for header in headers]
    else:
        sample = frame.contents[columns[0]].sample
        mark = list_mark(sample, known, numbers=layout == "choices" and len(columns) == 1)
        names = [name for cell in sample for name in listed_in(cell, mark, known).names]
    share = known.share(names)
    candidate.clue(SIGN, f"its places are in {known.source}", share > at.MOST)
    if names and not share:
        numbered = known.numbering(names) is not None
        candidate.clue(-SIGN if numbered else -PROOF, f"it names nothing in {known.source}")


def _plain(table: Table) -> list[Candidate[Plan]]:
    """The free columns as choices and as a matrix. Which of them count is settled afterwards."""
    frame, free, known, options = table.frame, table.free, table.known, table.options
    contents = frame.contents
    choices = Candidate(Plan("choices", free), _AS_CHOICES)
    matrix = Candidate(Plan("matrix", free), _AS_MATRIX)
    filled = [column for column in free if contents[column].filled]
    graded = [column for column in filled if contents[column].graded >= at.MOST]
    worded = [column for column in filled if contents[column].graded < at.MOST]
    numeric = [column for column in graded if contents[column].numbers == 1]
    headers = [frame.headers[column] for column in free]
    headed = known.share(headers) if known else 0
    matrix.clue(STRONG, "the headers are places", headed > at.MOST)
    choices.clue(-PROOF, "--scores gives the worth of words", options.words)
    named = [c for c in filled if contents[c].numbers < at.MOST and frame.names_places(c, known)]
    choices.clue(STRONG, "the cells name places", named)
    if len(worded) > len(graded) or (worded and questions.numbered_series(frame, worded)[1]):
        words = {key(text) for column in worded for text in contents[column].sample}
        rated = len(words) <= at.SCALE_WORDS and len(worded) > 2 and repeating(frame, worded)
        echoes = len(worded) > 1 and all(contents[c].sample == [frame.headers[c]] for c in worded)
        choices.clue(SIGN, "the cells are names")
        matrix.clue(STRONG, "the cells are a few words that people repeat", rated and not named)
        matrix.clue(PROOF, "each ticked cell repeats its header", echoes)
        matrix.clue(
            STRONG,
            "the cells were said to be scores",
            options.cells == "scores" and not named and not rated,
        )
    else:
        matrix.clue(SIGN, "the cells are numbers or ratings" if filled else "there is no answer")
        if len(numeric) > len(graded) * at.MOST and not named:
            _weigh_numbers(table, choices, matrix, numeric)
    unknown = known is not None and frame.headed and not headed
    rival = named or choices.score > STRONG or any(map(questions.asked_choice, headers))
    matrix.clue(-STRONG, "no header is a place", unknown and rival)
    return [choices, matrix]


def _weigh_numbers(
    table: Table, choices: Candidate[Plan], matrix: Candidate[Plan], numeric: list[int]
) -> None:
    """The clues for whether numbers are those of places."""
    frame, known = table.frame, table.known
    choices.clue(-PROOF, "--cells says what the numbers are", table.options.cells)
    word, series = questions.numbered_series(frame, table.free)
    asked = sum(questions.asked_choice(frame.headers[c]) is not None for c in numeric) > 1
    columns, lists = series or numeric, _like_short_lists(table)
    if not lists:
        choices.clues += against_places(frame, columns, asked)
    positions = not frame.headed or (bool(series) and word in _POSITION_WORDS)
    choices.clue(STRONG, "the headers number the choices", asked)
    choices.clue(SIGN, "the columns are only numbered", positions and not asked)
    header = frame.headers[numeric[0]]
    lone = len(table.free) == 1 and not (asked or positions or knows(known, header))
    headed = role_of(header) in (Role.PLACE, Role.RANK) or hints_at_choice(header)
    choices.clue(SIGN, "the only place would be named like a header", lone and headed and not lists)
    choices.clue(SIGN, "the decimals look like pairs of places", lists)
    if known is None:
        shared_word = word if series else ""
        like = not (positions or asked) and like_place_numbers(frame, columns, shared_word)
        choices.clue(SIGN, "the numbers are like those of places", like)
        return
    cells = [text for column in columns for text in frame.contents[column].sample]
    places = all(frame.names_places(c, known) for c in columns if frame.contents[c].filled)
    places = places or (positions and known.numbering(cells) is not None)
    choices.clue(STRONG if places else -STRONG, "the numbers are those of places")
    one_each = not frame.headed and len(table.free) == len(known.names)
    matrix.clue(STRONG, "there is a column for each place", one_each)


def _like_short_lists(table: Table) -> bool:
    """Whether the only column has cells such as "7,8", with the same numbers on both sides."""
    cells = table.frame.contents[table.free[0]].sample
    if len(table.free) > 1 or len(cells) < at.PATTERN_ROWS or not table.frame.headed:
        return False
    sides = [cell.split(",") for cell in cells if "," in cell]
    first, last = ({side[end] for side in sides} for end in (0, -1))
    return len(first & last) > len(first) * at.MOST and all(len(set(s)) > 1 for s in sides)


def _nothing_found(frame: Frame) -> ReadError:
    return frame.body.error(
        f"no preferences were found in {frame.describe(frame.columns)}. A table needs a column "
        "of names and columns of choices or scores. Say which they are with --person, --columns "
        "and --layout, or how the columns are separated with --separator."
    )
