"""Choices that each carry their own number: "Attic: 9; Den: 5", "Attic=9" or "Attic (9)"."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.doubts import Assumption, settle
from envyless.formats.grids.grid import Grid, Texts, numbered
from envyless.formats.layouts.cells import Cells
from envyless.formats.options import Options
from envyless.formats.text import shown
from envyless.model.arrays import Ints

_VALUED = re.compile(r"(.*?\S) ?(?:[:=] ?([0-9]+(?:\.[0-9]+)?)|\(([0-9]+(?:\.[0-9]+)?)\))")
_TIME_OF_DAY = re.compile(r"\b[0-9]{1,2}:[0-5][0-9]$")


class ValuedChoices(NamedTuple):
    """For each distinct choice, the place that it names and the number beside that."""

    names: list[str]
    values: list[str]


def names_and_values(
    texts: list[str],
    agent: Ints,
    spelling: Ints,
    known: Catalog | None,
    options: Options,
    body: Grid,
) -> ValuedChoices | None:
    """The choices taken apart, if each ends in a number and the user says that it is a value.

    Entry e is the choice ``texts[spelling[e]]`` of ``agent[e]``.
    """
    found = ValuedChoices([], [])
    for text in texts:
        parts = None if _TIME_OF_DAY.search(text) else _VALUED.fullmatch(text[:300])
        if parts is None and not is_blank(text):
            return None
        found.names.append(parts[1] if parts else "")
        found.values.append((parts[2] or parts[3]) if parts else "0")
    place = numbered(found.names)
    stated = place[spelling] >= 0
    pairs = agent[stated].astype(np.int64) << 32 | place[spelling][stated]
    one_value_each = len(np.unique(place[place >= 0])) == np.count_nonzero(place >= 0)
    if one_value_each or len(np.unique(pairs)) < len(pairs):
        return None  # "Attic (12)" gives the seats, or somebody lists "Room: 1" and "Room: 2"
    if known and known.share(texts) > at.MOST:
        return None
    example = shown(texts[int((place >= 0).argmax())], 30)
    value = Assumption("number-is-value", "it says how much the place is wanted")
    answer = settle(
        options,
        f"what does the number in {example} mean?",
        body.error,
        [Assumption("number-in-name", "it is part of the place's name"), value],
    )
    return found if answer == value.word else None


def value_cells(
    body: Grid, choices: ValuedChoices, spelling: Ints, row: Ints, column: Ints
) -> Cells:
    """The numbers as cells of their own. An error in one points at its `row` and `column`."""
    entries = np.arange(len(spelling))
    # The grid has a row for each entry. Its columns share one array, and differ only in number.
    codes = np.broadcast_to(spelling.astype(np.int32)[:, None] + 1, (len(entries), body.width))
    grid = replace(
        body,
        texts=Texts(["", *choices.values]),
        codes=codes,
        row_numbers=body.row_numbers[row],
        lengths=None,
    )
    return Cells(grid, entries, column)
