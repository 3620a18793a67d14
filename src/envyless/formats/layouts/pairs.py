"""The pairs layout: a row for each person and place, with a score or a rank."""

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.detect import thresholds as at
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid, first_seen
from envyless.formats.layouts.answer_order import sort_by_time
from envyless.formats.layouts.cells import Cells, set_values
from envyless.formats.layouts.people import KEEP_LAST, NOBODY, People
from envyless.formats.layouts.spelling import blanks_among, places_named
from envyless.formats.options import Options
from envyless.formats.rules.places import whole_numbers
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role, is_about_party
from envyless.model.arrays import NOWHERE, Ints

_BEST_RANK = "best-rank"
_HINTS: dict[Role | None, str] = {Role.SCORE: "scores", Role.RANK: "ranks"}


def capacity_columns(frame: Frame, person: list[int], columns: list[int]) -> list[int]:
    """The column of seats, if there is one. A row with a place and seats needs no person."""
    found = [c for c in frame.having(Role.CAPACITY) if c not in person + columns]
    found = [c for c in found if frame.contents[c].numbers == 1]
    return [c for c in found if not _is_size_of_party(frame, c, columns[0])][:1]


def _is_size_of_party(frame: Frame, column: int, place: int) -> bool:
    """Under "Size", the seats are the same in all rows of a place, and a party's size is not."""
    if not is_about_party(frame.headers[column]):
        return False
    cells = frame.body.codes[:, [place, column]]
    pairs = np.unique(cells[cells.all(axis=1)], axis=0)
    return len(np.unique(pairs[:, 0])) < len(pairs)


def read_pairs(
    frame: Frame,
    people: People,
    columns: list[int],
    known: Catalog | None,
    options: Options,
    notes: list[str],
) -> Draft:
    body, person = frame.body, people.columns
    if not person or len(columns) > 2:
        raise body.error(
            "pairs need a column of people, one of places and one of scores or ranks. Name them "
            "as in --person A --columns B,C, or --columns B+C,D for a place in two columns."
        )
    agents, agent = people.names, people.of_row
    codes, spelling_of = first_seen(body.codes[:, columns[0]])

    def error(problem: str, spelling: int) -> ReadError:
        return body.error(problem, int((spelling_of == spelling).argmax()), columns[0])

    uses = np.bincount(spelling_of, minlength=len(codes))
    texts = body.texts.of(codes)
    blank = np.array(blanks_among(texts), bool)
    if seats := capacity_columns(frame, person, columns):  # what has seats is a place
        blank[spelling_of[body.codes[:, [columns[0], seats[0]]].all(axis=1)]] = False
    houses, house_of = places_named(texts, uses, known, error, notes, blank)
    house = house_of[spelling_of]
    valued = body.codes[:, columns[-1]] != 0
    if len(rows := ((agent == NOBODY) & valued).nonzero()[0]):
        raise people.no_name(rows)
    if len(rows := ((body.codes[:, columns[0]] == 0) & valued).nonzero()[0]):
        problem = "there is a value but no place. Fill it in, or remove the row."
        answer = people.without(rows, f"leave out {body.rows_named(rows)}")
        raise body.error(problem, rows[0], columns[0], [answer])
    every = ((agent != NOBODY) & (house != NOWHERE) & valued).nonzero()[0]
    rows = _last_of_each(people, every, agent[every] << 32 | house[every], columns, options, notes)
    draft = Draft(agents, houses, agent[rows], house[rows], rows, left_out=len(every) - len(rows))
    if len(columns) == 2:
        cells = Cells(body, rows, np.full(len(rows), columns[1]))
        notes += set_values(draft, cells, _HINTS.get(frame.roles[columns[1]]), options)
    else:
        notes += _set_by_order(draft, frame, options)
    if seats:
        _set_seats(draft, frame, house, seats[0])
        notes.append(f"The seats are from {frame.describe(seats)}.")
    return draft


def _last_of_each(
    people: People, rows: Ints, pair: Ints, columns: list[int], options: Options, notes: list[str]
) -> Ints:
    """`rows` with one for each pair."""
    order = pair.argsort(kind="stable")
    again = (np.diff(pair[order]) == 0).nonzero()[0]
    if not len(again):
        return rows
    body = people.frame.body
    has_ranks = people.frame.roles[columns[-1]] == Role.RANK and options.cells in (None, "ranks")
    ranks = body.texts.numbers[body.codes[rows, columns[-1]]]
    has_ranks = has_ranks and bool((ranks > 0).all())
    if has_ranks and _BEST_RANK in options.assume and not options.keep_last:
        repeats = np.sort(np.lexsort((-ranks, pair))[again])
        notes.append(f"Skipped {body.rows_named(rows[repeats])}: another row ranks it no lower.")
        return np.delete(rows, repeats)
    if not options.keep_last:
        both = rows[order[again[0] : again[0] + 2]]
        parts = [
            people.with_place_in(column, columns)
            for column in people.frame.having(None, Role.PLACE, Role.TIME)
            if column not in people.columns + columns and _could_name_places(body, column, both)
        ]
        if has_ranks and parts:  # the place was listed in two lists, as for two starting times
            parts.append(Reading("the best rank counts", {"assume": _BEST_RANK}))
        raise body.error(
            f"{shown(people.names[people.of_row[both[0]]])} answered for the same place more than "
            f"once, in {body.rows_named(both)}. Remove all but one, or say which counts.",
            both[1],
            people.columns[0],
            [KEEP_LAST, *parts, *people.as_namesakes(both, columns)],
        )
    order = sort_by_time(people.frame, rows, pair, columns, options)
    notes.append(f"Skipped {body.rows_named(np.sort(rows[order[again]]))}: answered again later.")
    return np.delete(rows, order[again])


def _could_name_places(body: Grid, column: int, rows: Ints) -> bool:
    """Whether a column is full, has cells that come again, and differs between two `rows`."""
    cells = body.codes[:, column]
    recur = len(np.unique(cells)) <= body.height * at.RECURRING
    return bool(cells.all() and recur and cells[rows[0]] != cells[rows[1]])


def _set_by_order(draft: Draft, frame: Frame, options: Options) -> list[str]:
    """Pairs with no value: each person's rows are a ranking, or are all equally good."""
    if options.cells == "costs":
        raise frame.body.error("--cells costs needs a column of costs. Name it in --columns.")
    if options.cells == "ranks" or (options.scale and not options.cells):
        return ["Each person's first row is their best.", draft.set_ranks(options.scale)]
    if options.cells is None and np.bincount(draft.agent).max(initial=0) > 1:
        raise frame.body.question(
            "there is no score or rank. Are each person's rows in order of preference?",
            [
                Reading("yes: the first row is the best", {"layout": "pairs", "cells": "ranks"}),
                Reading("no: all are equally good", {"layout": "pairs", "cells": "scores"}),
            ],
        )
    draft.raw = np.ones_like(draft.raw)
    return ["Every listed place is worth 1, and others 0."]


def _set_seats(draft: Draft, frame: Frame, house: Ints, column: int) -> None:
    rows = ((frame.body.codes[:, column] != 0) & (house != NOWHERE)).nonzero()[0]
    seats = whole_numbers(frame.body.take(rows), column, "seats", None)
    draft.capacity = np.ones(len(draft.houses), np.int64)
    draft.capacity[house[rows]] = seats
    if len(disagreeing := rows[draft.capacity[house[rows]] != seats]):
        row = disagreeing[0]
        raise frame.body.error(
            f"another row gives {shown(draft.houses[house[row]])} "
            f"{draft.capacity[house[row]]} seats. Make them agree.",
            row,
            column,
        )
