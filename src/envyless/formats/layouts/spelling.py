"""From places as people wrote them in cells to positions in one list of places."""

import difflib
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import is_blank
from envyless.formats.errors import ReadError
from envyless.formats.grids.grid import numbered
from envyless.formats.numerals import number, numbers
from envyless.formats.text import key, shown, whole_ids
from envyless.model.arrays import NOWHERE, Ints
from envyless.model.errors import listing, warn

_MOST_COMPARED = 400
_VARIANT = re.compile(r"[0-9]+|\b(?:\w|[ivx]+)\b")


def places_named(
    texts: list[str],
    uses: NDArray[np.int64],
    known: Catalog | None,
    error: Callable[[str, int], ReadError],
    notes: list[str],
    padded: NDArray[np.bool_] | None = None,
) -> tuple[list[str], Ints]:
    """The places, and the one that each of `texts` names: NOWHERE for a cell such as "none".

    Without `known` places, spellings that differ in case are one place, under the most used.
    `error` makes the error for a problem with one of `texts`. `padded` says which stand for an
    empty cell, if more is known of that than their words show.
    """
    house_of = np.full(len(texts), NOWHERE, np.int64)
    blank = blanks_among(texts) if padded is None else padded.tolist()
    if known:
        stated = [text for text, empty in zip(texts, blank, strict=True) if not empty]
        labels = by_number(known, stated, notes) or known
        for index, text in enumerate(texts):
            found = known.find(text)
            found = labels.find(text) if found is None and not blank[index] else found
            named = found is None and not blank[index] and not number(text) <= 0
            if (found := known.admit(text) if named else found) is not None:
                house_of[index] = found
            elif named:
                raise error(known.unknown(text), index)
        notes += known.respellings(texts)
        names: list[str] = list(known.names)
    else:
        house_of = numbered(["" if empty else t for t, empty in zip(texts, blank, strict=True)])
        names = [""] * (int(house_of.max(initial=NOWHERE)) + 2)
        most_used_last = np.lexsort((-np.arange(len(texts)), uses))
        for house, index in zip(
            house_of[most_used_last].tolist(), most_used_last.tolist(), strict=True
        ):
            names[house] = texts[index]
        names = whole_ids(names[:-1])
        _warn_of_slips(names, np.bincount(house_of + 1, uses, len(names) + 1)[1:])
    if blanks := [texts[i] for i in (house_of == NOWHERE).nonzero()[0] if texts[i]]:
        notes.append(f"Read {listing(blanks)} as empty.")
    return names, house_of


def blanks_among(texts: list[str]) -> list[bool]:
    """Which texts stand for an empty cell. "0" does if no place is a whole number."""
    blank = list(map(is_blank, texts))
    if "0" in texts:
        names = [t for t, empty in zip(texts, blank, strict=True) if not empty and t != "0"]
        blank[texts.index("0")] = bool(names) and not (numbers(names) % 1 == 0).any()
    return blank


def by_number(known: Catalog, texts: list[str], notes: list[str]) -> Catalog | None:
    """What finds the places, if `texts` give their ids or numbers rather than their names."""
    numbering = known.numbering(texts)
    if numbering is None:
        return None
    labels, how, certain = numbering
    matches = ((text, n) for text in texts if (n := labels.find(text)) is not None)
    text, found = next(matches, ("", NOWHERE))
    if not text:
        return None
    said = f"Places are given {how} {known.source}: {shown(text)} is {shown(known.names[found])}."
    if certain:
        notes.append(said)
    else:
        warn(f"{said} If that is wrong, add a column of ids to that file.")
    return labels


def _warn_of_slips(names: list[str], uses: NDArray[np.generic]) -> None:
    """A place that one person lists, spelt nearly like another, may be a slip of the pen."""
    if len(names) > _MOST_COMPARED:
        return
    common = {key(name): name for name, n in zip(names, uses.tolist(), strict=True) if n > 1}
    for name in (name for name, n in zip(names, uses.tolist(), strict=True) if n == 1):
        for near in difflib.get_close_matches(key(name)[:200], common, n=1, cutoff=0.85):
            if _VARIANT.sub("", near) != _VARIANT.sub("", key(name)):
                warn(
                    f"{shown(name)} is listed once and looks like {shown(common[near])}. They "
                    "count as two places.",
                    "Correct it, or name the places in a --houses file.",
                )
