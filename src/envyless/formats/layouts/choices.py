"""The choices layout: the cells name places, best first."""

from collections import Counter, defaultdict
from functools import partial
from itertools import chain, count

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.padding import fills_lists, padding
from envyless.formats.doubts import Assumption, settle
from envyless.formats.draft import Draft
from envyless.formats.errors import AmbiguousError, ReadError, Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import first_seen
from envyless.formats.layouts.cells import set_values
from envyless.formats.layouts.lists import (
    Listed,
    in_one_order,
    list_mark,
    listed_in,
    run_together,
    split_at,
)
from envyless.formats.layouts.spelling import places_named
from envyless.formats.layouts.valued_choices import names_and_values, value_cells
from envyless.formats.options import Options
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import asks_for_order, choice_position
from envyless.model.arrays import NOWHERE, Ints, starts
from envyless.model.errors import InputError, listing

_CELLS_LOOKED_AT = 2000
_JOINERS = frozenset(";=|,")


def read_choices(
    frame: Frame,
    agents: list[str],
    columns: list[int],
    known: Catalog | None,
    options: Options,
    notes: list[str],
) -> Draft:
    if options.words:
        raise InputError("--scores for choices is a scale such as 100,60,30, without words.")
    body = frame.body
    agent, position = body.codes[:, columns].nonzero()
    codes, cell_of = first_seen(body.codes[:, columns][agent, position])
    texts = body.texts.of(codes)
    lists = (
        _ranked_lists(frame, columns[0], texts, known, options)
        if len(columns) == 1
        else _ties(texts, known)
    )
    rank, spelling_of = position, cell_of
    if lists is not None:  # one entry for each name in a cell
        texts, spelling_of, tier_of, source = _unfolded(lists, cell_of)
        agent, position = agent[source], position[source]
        rank = position + tier_of

    def ask(
        problem: str, spelling: int, answers: list[Reading], kind: type[ReadError] = AmbiguousError
    ) -> ReadError:
        entry = (spelling_of == spelling).argmax()
        return body.error(problem, agent[entry], columns[position[entry]], answers, kind)

    def error(problem: str, spelling: int) -> ReadError:
        text, answers = texts[spelling], []
        slip = known is not None and known.nearest(text)
        if not slip and fills_lists(spelling, agent, spelling_of):
            answers.append(Reading(f"{shown(text)} is an empty answer", {"blank": text}))
        return ask(problem, spelling, answers, ReadError)

    valued = names_and_values(texts, agent, spelling_of, known, options, body)
    if valued is not None:
        texts = valued.names
    elif options.cells == "costs":
        raise InputError("--cells costs needs numbers, but these cells name places. Leave it out.")
    uses = np.bincount(spelling_of, minlength=len(texts))
    padded = None
    if options.blank is not None:  # whole cells are erased already, but not parts of lists
        padded = np.array([is_blank(text) or key(text) in options.blank for text in texts], bool)
    elif len(columns) > 1 and not (known and known.share(texts[:_CELLS_LOOKED_AT])):
        padded = padding(texts, agent, spelling_of, ask)
    houses, house_of = places_named(texts, uses, known, error, notes, padded)
    house = house_of[spelling_of]
    listed = house != NOWHERE
    draft = Draft(agents, houses, agent[listed], house[listed], rank[listed])
    if valued is not None:
        where = agent[listed], np.array(columns)[position[listed]]
        cells = value_cells(body, valued, spelling_of[listed], *where)
        notes += set_values(draft, cells, None, options)
    elif options.cells == "scores":
        draft.raw = np.zeros_like(draft.raw)
        draft.set_ranks(options.scale)
        notes.append(
            "The order does not count: every listed place is worth the same, and others 0."
        )
    else:
        notes += ["The first place listed is the best.", draft.set_ranks(options.scale)]
    return draft


def _unfolded(lists: list[Listed], cell_of: Ints) -> tuple[list[str], Ints, Ints, Ints]:
    """The distinct names; then for each name in each cell: which it is, its tier, and the cell."""
    index: defaultdict[str, int] = defaultdict(count().__next__)
    names = chain.from_iterable(listed.names for listed in lists)
    spelling = np.fromiter(map(index.__getitem__, names), np.int64)
    tier = np.fromiter(chain.from_iterable(listed.tiers for listed in lists), np.int64)
    sizes = np.array([len(listed.names) for listed in lists], np.int64)
    source = np.arange(len(cell_of)).repeat(sizes[cell_of])
    inside = np.arange(len(source)) - starts(sizes[cell_of])[source]
    entry = starts(sizes)[cell_of[source]] + inside
    return list(index), spelling[entry], tier[entry], source


def _ranked_lists(
    frame: Frame, column: int, cells: list[str], known: Catalog | None, options: Options
) -> list[Listed] | None:
    """The tiers in each cell of a column that holds whole rankings; None if it holds one place."""
    numbers = not choice_position(frame.headers[column])
    mark = list_mark(cells[:_CELLS_LOOKED_AT], known, numbers)
    if mark is None:
        return _lists_without_mark(frame, column, cells, known, options)
    lists = [listed_in(cell, mark, known) for cell in cells]
    ranked = options.cells or options.scale or mark == ">" or asks_for_order(frame.headers[column])
    sample = [listed.names for listed in lists[:_CELLS_LOOKED_AT]]
    if not known:
        _ask_about_repeats(frame, column, sample, options)
    if not ranked and not options.layout and len(sample) > 1 and in_one_order(sample):
        raise frame.body.question(
            "everybody lists places in the same order, as ticked boxes are. Is it a ranking?",
            [
                Reading("yes: the first is the best", {"layout": "choices", "cells": "ranks"}),
                Reading("no: all are equally good", {"layout": "choices", "cells": "scores"}),
            ],
            column=column,
        )
    return lists


def _ask_about_repeats(frame: Frame, column: int, lists: list[list[str]], options: Options) -> None:
    """Ask if most lists repeat several items, as "6,d,6,a,4,a" does with parts of names."""
    stated = [[name for name in names if not is_blank(name)] for names in lists]
    repeating = [names for names in stated if sum(n > 1 for n in Counter(names).values()) > 1]
    if len(repeating) >= at.PATTERN_ROWS and len(repeating) > len(lists) * at.MOST:
        settle(
            options,
            "most people would have listed the same places several times. Is each item of a list "
            "a place? If a place's name takes two items, join them in the file.",
            partial(frame.body.error, column=column),
            [Assumption("repeated-choices", "yes")],
        )


def _lists_without_mark(
    frame: Frame, column: int, cells: list[str], known: Catalog | None, options: Options
) -> list[Listed] | None:
    """The lists in cells such as "Attic/Den", if the user says that they are lists."""
    sample = cells[:_CELLS_LOOKED_AT]
    sign = run_together(sample)
    if sign is None or (known and known.share(sample)):
        return None
    example = next(cell for cell in sample if len(split_at(sign, cell).names) > 1)
    several = Assumption("lists-in-cells", f"several: {listing(split_at(sign, example).names)}")
    answer = settle(
        options,
        f"is {shown(example)} one place or several?",
        partial(frame.body.error, column=column),
        [Assumption("one-place-a-cell", "one"), several],
    )
    return [split_at(sign, cell) for cell in cells] if answer == several.word else None


def _ties(cells: list[str], known: Catalog | None) -> list[Listed] | None:
    """Each cell as one tier, if some cell joins places that are known or named on their own."""
    marked = [cell for cell in cells if not _JOINERS.isdisjoint(cell)]
    if not marked:
        return None
    places = known or Catalog(cells, "")
    tied = {}
    for cell in marked:
        names = listed_in(cell, list_mark([cell], known) or ";", known).names
        if names != [cell] and all(places.find(name) is not None for name in names):
            tied[cell] = Listed(names, [0] * len(names))
    return [tied.get(cell) or Listed([cell], [0]) for cell in cells] if tied else None
