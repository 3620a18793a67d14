"""Several places in one cell: "Attic; Den; Loft", "Attic > Den = Loft", "{Attic} {Den}"."""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise
from typing import NamedTuple

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_blank
from envyless.formats.numerals import plain

_MARKS = ";>|,"
_TIE = re.compile(r" ?= ?")
_BRACES = "} {"
_BRACED = re.compile(r"\{.*\}")
_PROGRAM_LIST = re.compile(r"\[([^\[\]]*)\]")  # as Python and JSON write one
_QUOTED = re.compile("'([^']+)'|\"([^\"]+)\"")
_RUN_TOGETHER = (
    re.compile(r"(?:^| )[0-9]{1,2}[.):] ?(?=\D)"),  # "1. Attic 2. Den"
    re.compile(r" ?/ ?"),
    re.compile(r" - "),
    re.compile(r" "),
)
_NAME_EQUALS_NUMBER = re.compile(r"[^\W\d][^=]*= ?[0-9.]+")


class Listed(NamedTuple):
    """Places, best first, and the tier of each."""

    names: list[str]
    tiers: Sequence[int]


def list_mark(cells: list[str], known: Catalog | None, numbers: bool = False) -> str | None:
    """What separates the places in these cells, or None if each cell is one place.

    "7,8" is a decimal, unless the cells are known to list `numbers`.
    """
    cells = [cell for cell in cells if not known or known.find(cell) is None]
    if all(map(_BRACED.fullmatch, cells)) and any(_BRACES in cell for cell in cells):
        return _BRACES
    for mark in _MARKS:
        lists = [cell for cell in cells if mark in cell]
        if lists and (mark != "," or numbers or any(plain(cell) is None for cell in lists)):
            return mark
    words = [word for cell in cells for word in cell.split()]
    if known and sum(known.find(word) is not None for word in words) * 2 > len(words) > len(cells):
        return " "
    return None


def listed_in(cell: str, mark: str | None, known: Catalog | None) -> Listed:
    """The places in a cell, split at `mark` and, for ties, at "="."""
    if mark == _BRACES:
        cell = cell.removeprefix("{").removesuffix("}")
    elif mark and not knows(known, cell) and (written := _PROGRAM_LIST.fullmatch(cell)):
        quoted = [single or double for single, double in _QUOTED.findall(written[1])]
        if quoted and not _QUOTED.sub("", written[1]).strip(f"{mark} "):
            return Listed(quoted, range(len(quoted)))
        cell = written[1]
    marked = known is not None and mark is not None and known.has_sign(mark)
    if mark is None or (marked and knows(known, cell)):
        return Listed([cell], [0])
    parts = _rejoined(cell.split(mark), mark, known) if marked else cell.split(mark)
    names = list(filter(None, map(str.strip, parts)))
    if "=" not in cell:
        return Listed(names, range(len(names)))
    tied = [_tied_in(name, known) for name in names]
    return Listed(list(chain(*tied)), [tier for tier, some in enumerate(tied) for _ in some])


def _tied_in(text: str, known: Catalog | None) -> list[str]:
    """The places that "=" joins. In "Attic=5" the number is no place, unless it is a known one."""
    parts = _TIE.split(text)
    valued = _NAME_EQUALS_NUMBER.fullmatch(text) and not knows(known, parts[-1])
    return [text] if valued or knows(known, text) else parts


def _rejoined(parts: list[str], mark: str, known: Catalog | None) -> list[str]:
    """Parts put together again where the mark is inside a known name: "Hall, east"."""
    whole, start = [], 0
    while start < len(parts):
        ends = range(min(len(parts), start + 6), start, -1)
        fits = (end for end in ends if knows(known, mark.join(parts[start:end]).strip()))
        end = next(fits, start + 1)
        whole.append(mark.join(parts[start:end]))
        start = end
    return whole


def run_together(cells: list[str]) -> re.Pattern[str] | None:
    """What parts the places in cells such as "Attic/Den", whose sign could also be in a name.

    Such cells are lists if what comes first in one comes later in another.

    >>> bool(run_together(["A1 B2", "B2 C3", "C3 A1"])), run_together(["Lab 1", "Lab 2", "Den"])
    (True, None)
    """
    for sign in _RUN_TOGETHER:
        lists = [names for cell in cells if len(names := split_at(sign, cell).names) > 1]
        firsts = {names[0] for names in lists}
        later = {name for names in lists for name in names[1:]}
        if len(lists) * 2 > len(cells) and len(firsts & later) > max(1, len(firsts) / 2):
            return sign
    return None


def split_at(sign: re.Pattern[str], cell: str) -> Listed:
    """The places in a cell, best first, between the matches of `sign`."""
    names = [cell] if is_blank(cell) else list(filter(None, map(str.strip, sign.split(cell))))
    return Listed(names, range(len(names)))


def in_one_order(lists: list[list[str]]) -> bool:
    """Whether the lists never disagree on the order, as a form's ticked boxes never do."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for names in lists:
        for earlier, later in pairwise(names):
            order.add(later, earlier)
    try:
        order.prepare()
    except CycleError:
        return False
    return True
