"""What the cells of a matrix or of pairs mean: scores, ranks, costs, ticks or words."""

import math
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from envyless.formats.cell_words import CONFLICTS, CROSSES, LABELLED_NUMBER, TICKS, is_blank, rating
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.direction import direction
from envyless.formats.detect.evidence import because
from envyless.formats.draft import Draft
from envyless.formats.errors import AmbiguousError, ReadError, Reading, as_flag_value
from envyless.formats.grids.grid import Grid, first_seen
from envyless.formats.layouts.scales import set_ranks, values_of_costs
from envyless.formats.numerals import TWO_WAYS, number, plain
from envyless.formats.options import Options
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import rank_in
from envyless.model.arrays import Ints
from envyless.model.errors import InputError, listing, warn
from envyless.model.rules.arguments import IndexPairs

_FLOAT_DIGITS = 15
_MOST_WORDS = 12
_MOST_EXACT = 200_000


class Cells(NamedTuple):
    """Where in `grid` each entry of a draft is."""

    grid: Grid
    row: Ints
    column: Ints


class Spellings:
    """The distinct cells, each with its number; `of_entry` says which one each entry has."""

    def __init__(self, cells: Cells, decimal: str | None) -> None:
        self.cells = cells
        codes, self.of_entry = first_seen(cells.grid.codes[cells.row, cells.column])
        self.texts = cells.grid.texts.of(codes)
        self.numbers = cells.grid.texts.numbers[codes]
        self.decimal = decimal or self._decimal_mark()
        if self.decimal:
            self.numbers = np.array([number(text, self.decimal) for text in self.texts])

    def unread(self) -> list[int]:
        return list(map(int, np.isnan(self.numbers).nonzero()[0]))

    def error(
        self,
        problem: str,
        index: int,
        readings: Sequence[Reading] = (),
        kind: type[ReadError] | None = None,
    ) -> ReadError:
        """An error at the first cell with this spelling. With answers it is a question."""
        entry = (self.of_entry == index).argmax()
        grid, row, column = self.cells.grid, self.cells.row[entry], self.cells.column[entry]
        kind = kind or (AmbiguousError if readings else ReadError)
        return grid.error(problem, row, column, readings, kind)

    def values(self) -> NDArray[Any]:
        """Each entry's number: a float, unless that would lose digits."""
        few = self.texts if len(self.of_entry) <= _MOST_EXACT else []
        long = [index for index, text in enumerate(few) if len(text) > _FLOAT_DIGITS]
        if not long:
            return self.numbers[self.of_entry]
        exact = self.numbers.astype(object)
        for index in long:
            if exact[index] and number(self.texts[index], self.decimal) == exact[index]:
                exact[index] = Decimal(plain(self.texts[index], self.decimal) or 0)
        return exact[self.of_entry]

    def _decimal_mark(self) -> str | None:
        """The mark that settles numbers such as "1,234", if there are any."""
        doubtful = [i for i, t in enumerate(self.texts) if len(t) < 8 and TWO_WAYS.fullmatch(t)]
        if not doubtful:
            return None
        if self.cells.grid.separator != ";" and "," not in "".join(self.texts):
            return None
        fits = {tuple(mark for mark in ".," if plain(text, mark)) for text in self.texts}
        if ((".",) in fits) != ((",",) in fits):
            return "." if (".",) in fits else ","
        if self.cells.grid.separator != ";" and not any("," in self.texts[i] for i in doubtful):
            return "."
        text = self.texts[doubtful[0]]
        raise self.error(
            f"does the mark in {shown(text)} set off decimals or thousands?",
            doubtful[0],
            [
                Reading(f"it is {plain(text, mark)}", {"decimal": name})
                for name, mark in (("point", "."), ("comma", ","))
            ],
        )


def set_values(draft: Draft, cells: Cells, hint: str | None, options: Options) -> list[str]:
    """Fill in `draft.raw`, and say how. `hint` is "scores" or "ranks" if a header says so."""
    spellings = Spellings(cells, options.decimal)
    if options.scale and options.cells in ("scores", "costs"):
        raise InputError(
            "--scores with a list of numbers is a scale for ranks, not for "
            f"--cells {options.cells}."
        )
    notes, barred, kind = _read_words(spellings, options)
    if unread := spellings.unread():
        raise _unknown_words(spellings, unread[0], options)
    if (spellings.numbers < 0).any() and options.cells != "costs":
        raise _below_zero(spellings, options)
    forbidden = np.isin(spellings.of_entry, barred)
    draft.forbidden.append(IndexPairs(draft.agent[forbidden], draft.house[forbidden]))
    numbers = spellings.numbers[spellings.of_entry]
    if options.cells == "costs" and (kind in (None, "labels") or options.words):
        return [*notes, _set_costs(draft, spellings, barred, options)]
    settled = options.cells or ("ranks" if options.scale else None)
    if kind in ("scores", "ranks") and settled not in (None, kind):
        raise spellings.error(
            f"the words in the cells are {kind}, not {settled}. Leave that option out.", 0
        )
    meaning, why = settled, ""
    if meaning is None and kind != "labels":
        meaning = kind
    if meaning is None:
        found = direction(cells.grid, draft, numbers, hint, labelled=kind == "labels")
        meaning, why = found.value, found.why
    said = because(f"The cells are {meaning}", why)
    if meaning != "ranks":
        draft.raw = spellings.values()
        return [*notes, f"{said} Higher is better, and an empty cell is 0."]
    zeros = np.bincount(draft.agent[numbers == 0], minlength=len(draft.agents))
    if len(zeros) > 1 and (zeros == 1).all() and 0 in map(number, spellings.texts):
        warn(
            "Everybody gave one place the rank 0, which is read as not ranked. "
            "If 0 is the first choice, add 1 to every rank."
        )
    ranked = numbers > 0
    draft.agent, draft.house, draft.raw = draft.agent[ranked], draft.house[ranked], numbers[ranked]
    worth = set_ranks(draft, cells.grid, options)
    return [*notes, f"{said} Lower is better, and 0 or an empty cell is not ranked.", worth]


def _set_costs(draft: Draft, spellings: Spellings, barred: list[int], options: Options) -> str:
    """Fill in `draft.raw` from the costs in the cells, and say how."""
    costs: list[Decimal | None] = []
    for index, text in enumerate(spellings.texts):
        if index in barred or (is_blank(text) and key(text) not in options.words):
            costs.append(None)
        else:
            costs.append(Decimal(repr(float(spellings.numbers[index]))))
    values, note = values_of_costs(costs)
    draft.raw = values[spellings.of_entry]
    return note


def _scores_answer(label: str, scores: Mapping[str, object], options: Options) -> Reading:
    """The answer that adds `scores` to those that were given."""
    given = {word: "forbidden" if s is None else s for word, s in options.words.items()}
    return Reading(label, {"scores": as_flag_value({**given, **scores})})


def _answers_for_mark(mark: str, options: Options) -> list[Reading]:
    """The two things that one mark among the numbers, such as -1 or "B", usually stands for."""
    if options.scale:
        return []
    return [
        _scores_answer("they must not get such a place", {mark: "forbidden"}, options),
        _scores_answer("they do not want it", {mark: "0"}, options),
    ]


def _below_zero(spellings: Spellings, options: Options) -> ReadError:
    below = (spellings.numbers < 0).nonzero()[0].tolist()
    texts = [spellings.texts[index] for index in below]
    answers = _answers_for_mark(texts[0], options) if len(texts) == 1 else []
    problem = (
        f"{texts[0]} is below 0. Use 0 for a place that is not wanted, or list the pair in a "
        "--forbidden file."
    )
    return spellings.error(problem, below[0], answers, ReadError)


def _read_words(spellings: Spellings, options: Options) -> tuple[list[str], list[int], str | None]:
    """Give numbers to the words that have one.

    Returns the notes, the spellings that forbid a place, and what the words show the cells to be:
    "scores", "ranks", "labels" (as in "5 (best)") or None.
    """
    numbers, texts = spellings.numbers, spellings.texts
    notes, barred, kind = [], [], None
    mapped = {
        i: options.words[key(t)]
        for i, t in enumerate(texts if options.words else [])
        if key(t) in options.words
    }
    for index, score in mapped.items():
        numbers[index] = float(score or 0)
        if score is None:
            barred.append(index)
        elif score:
            kind = "scores"
    if mapped:
        said = (
            f"{shown(texts[i])} as {'forbidden' if s is None else s}" for i, s in mapped.items()
        )
        notes.append(f"Read {', '.join(said)}.")
    if blanks := [i for i in spellings.unread() if is_blank(texts[i])]:
        numbers[blanks] = 0
        notes.append(f"Read {listing(texts[i] for i in blanks)} as empty.")
    words = {i: texts[i].casefold() for i in spellings.unread()[:5000]}
    ticks = {word for word in words.values() if word in TICKS}
    if words and not mapped and set(words.values()) <= ticks | CROSSES:
        if not (numbers > 1).any() and ("x" not in ticks or len(ticks) == 1):
            numbers[list(words)] = [word in ticks for word in words.values()]
            notes.append(
                f"Read {', '.join(f'{shown(texts[i])} as {numbers[i]:.0f}' for i in words)}."
            )
            kind = "scores"
        return notes, barred, kind
    for index in words:
        if kind != "scores" and (rank := rank_in(texts[index])):
            numbers[index], kind = rank, "ranks"
        elif labelled := LABELLED_NUMBER.fullmatch(texts[index]):
            numbers[index], kind = int(labelled[1]), kind or "labels"
    return notes, barred, kind


def _unknown_words(spellings: Spellings, index: int, options: Options) -> ReadError:
    text = spellings.texts[index]
    words = list(dict.fromkeys(key(spellings.texts[i]) for i in spellings.unread()))
    if options.words:
        return spellings.error(
            f"{shown(text)} has no score. Correct it, or add it to --scores.", index
        )
    uses = np.isin(spellings.of_entry, spellings.unread()).sum()
    if len(words) == 1 and uses >= at.PATTERN_ROWS and (spellings.numbers > 1).any():
        question = f"{shown(text)} is not a number. What does it mean?"
        return spellings.error(question, index, _answers_for_mark(text, options))
    if len(words) > _MOST_WORDS or (spellings.numbers > 1).any() or not math.isnan(number(text)):
        return spellings.error(
            f"{shown(text)} is not a number. Correct it, or leave the cell empty. A word can be "
            f"given a score with --scores {shown(text + '=0', 40)}.",
            index,
        )
    level = {word: n for word in words if (n := rating(word)) is not None}
    if len(level) < len(words) or "x" in words:
        template = ",".join(f"{word[:40]}=N" for word in words)
        return spellings.error(
            f"{shown(text)} is not a number. Correct it, or give each word a score, higher for "
            f'better, with --scores "{template}".',
            index,
        )
    steps = sorted({0, *level.values()})
    scores = {
        word: "forbidden" if word in CONFLICTS else steps.index(level[word])
        for word in sorted(level, key=lambda word: -level[word])
    }
    return spellings.error(
        f"how much is each of {listing(words)} worth?",
        index,
        [_scores_answer("even steps; change the numbers to suit", scores, options)],
    )
