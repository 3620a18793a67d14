"""What a block of cells looks like: scores, ranks, or the names of places."""

import math

import numpy as np
from numpy.typing import NDArray

from envyless.formats.cell_words import is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, Clue
from envyless.formats.grids.frame import Frame
from envyless.formats.vocabulary import hints_at_choice, role_of
from envyless.model.arrays import Indices

Values = NDArray[np.float64]


def values_of(frame: Frame, columns: list[int]) -> Values:
    """A sample of the rows as numbers, with NaN for any other cell."""
    return frame.body.texts.numbers[frame.body.codes[: at.ROWS_SAMPLED, columns]]


def _stated(frame: Frame, columns: list[int]) -> Indices:
    """A sample of the rows' codes, without blanks, zeros and what may only pad short lists."""
    cells = frame.body.codes[: at.ROWS_SAMPLED, columns]
    codes = np.unique(cells)
    words = codes[np.isnan(frame.body.texts.numbers[codes])]
    blanks = words[[is_blank(text) for text in frame.body.texts.of(words)]]
    cells = np.where(np.isin(cells, blanks) | (frame.body.texts.numbers[cells] == 0), 0, cells)
    values = frame.body.texts.numbers[cells]
    if len(np.unique(cells[values < 0])) == 1 and _ends_rows(values < 0, values > 0):
        cells = np.where(values < 0, 0, cells)
    row, column = cells.nonzero()
    flat = cells[row, column]
    same_row = row[1:] == row[:-1]
    inner = flat[:-1][same_row & (flat[1:] != flat[:-1])]
    closing = np.setdiff1d(flat[1:][same_row & (flat[1:] == flat[:-1])], inner)
    padded = len(closing) == 1 and len(inner) and len(cells) > 1
    return np.where(cells == closing[0], 0, cells) if padded else cells


def repeating(frame: Frame, columns: list[int]) -> bool:
    """Whether most rows say the same thing twice, as ratings do and lists of places do not."""
    cells = np.sort(_stated(frame, columns), axis=1)
    twice = ((cells[:, 1:] == cells[:, :-1]) & (cells[:, 1:] > 0)).any(axis=1)
    several = int((np.count_nonzero(cells, axis=1) > 1).sum())
    return bool(twice.sum() > max(several, 1) * at.MOST)


def against_places(frame: Frame, columns: list[int], asked: bool) -> list[Clue]:
    """The clues that cells with numbers only are not the numbers of places.

    If the headers have `asked` for choices, decimals are only a doubt: rooms have such names.
    """
    contents = [frame.contents[column] for column in columns]
    if not columns or any(content.filled and content.numbers < 1 for content in contents):
        return []
    every = values_of(frame, columns)
    cells = _stated(frame, columns)
    values = frame.body.texts.numbers[cells[cells > 0]]
    fractions = (values % 1 > 0).any()
    like_rooms = fractions and (values % at.SCORE_STEP).any() and (asked or values.min() >= 1)
    recur = len(np.unique(values)) <= len(values) * at.RECURRING
    gaps = _gaps(np.isfinite(every)).sum() > len(every) * at.MOST
    # "Choice 1" may name a place, but "First choice" cannot.
    ordinal = asked and not frame.headers[columns[0]][-1:].isdigit()
    clues = [
        (PROOF, "people give one number several times", repeating(frame, columns)),
        (PROOF, "all are 0 or 1", len(columns) > 2 and np.nanmax(every, initial=0) <= 1),
        (PROOF, "some are below 0", (values < 0).any()),
        (SIGN if asked else PROOF, "some are fractions", fractions and not like_rooms),
        (SIGN, "some are fractions, and few come again", like_rooms and not recur),
        (SIGN, "most rows have gaps", gaps and not asked),
    ]
    found = [Clue(-SIGN if ordinal else -weight, why) for weight, why, holds in clues if holds]
    return found[:1]


def _gaps(stated: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Which rows go on after an empty cell."""
    return np.asarray((stated[:, 1:] & ~stated[:, :-1]).any(axis=1))


def _ends_rows(padding: NDArray[np.bool_], stated: NDArray[np.bool_]) -> bool:
    return not (np.logical_or.accumulate(padding, axis=1) & stated).any()


def like_place_numbers(frame: Frame, columns: list[int], word: str) -> bool:
    """Whether the rows could list places by number. `word` is what numbered headers share."""
    values = values_of(frame, columns)
    stated = values > 0
    used, times = np.unique(values[stated], return_counts=True)
    gaps = _gaps(stated)
    round_numbers = not (used % at.ROUND_SCORE).any()
    if not 1 < len(columns) < len(used) or gaps.mean() > at.SLIPS or round_numbers:
        return False
    ties = np.count_nonzero(np.diff(np.sort(np.where(stated, values, np.nan), axis=1)) == 0)
    if ties < len(values) * at.SLIPS:
        worded = len(word) > 2  # "Toive 1", but not "h1"
        dense = len(values) > at.FEW_ROWS and len(used) >= at.DENSE * (used[-1] - used[0] + 1)
        if dense and (worded or (len(values) >= at.MANY_ROWS and not ties)):
            return True
        if worded and len(values) >= at.PATTERN_ROWS and role_of(word) is None:
            return True
        if any(hints_at_choice(frame.headers[column]) for column in columns):
            return True
    # Scores would agree within a row about as often as between rows; places never do.
    lengths = stated.sum(axis=1)
    within = (lengths * (lengths - 1)).sum() / 2
    between = math.comb(lengths.sum(), 2) - within
    expected = ((times * (times - 1)).sum() / 2 - ties) * within / max(between, 1)
    budget = len(set(np.nansum(values, axis=1))) == 1
    return bool(expected >= at.EXPECTED_TIES + at.EXPECTED_TIES_PER_TIE * ties and not budget)


def strict_rankings(values: Values) -> NDArray[np.bool_]:
    """Which rows hold 1, 2, 3, ... once each, in any order, and else only zeros and gaps."""
    ranks = np.sort(np.where(values == 0, np.nan, values), axis=1)
    fits = (ranks == np.arange(1, values.shape[1] + 1)) | np.isnan(ranks)
    return np.asarray(fits.all(axis=1))


def are_rankings(values: Values) -> bool:
    """Whether all rows are strict rankings, and enough are long enough to rule out chance."""
    long = np.count_nonzero((values > 0).sum(axis=1) > 1)
    return bool(long >= at.PATTERN_ROWS and strict_rankings(values).all())


def is_sum(total: Values, parts: Values) -> bool:
    """Whether `total` is the sum of the rows of `parts`, and hardly by chance."""
    given = np.isfinite(total)
    total, parts = total[given], np.nan_to_num(parts[:, given])
    with np.errstate(over="ignore", invalid="ignore"):
        if not parts.size or not np.allclose(total, parts.sum(axis=0), rtol=1e-3, atol=0):
            return False
    sums = np.count_nonzero(np.count_nonzero(parts, axis=0) > 1)
    return bool(sums >= at.SUMS or (sums > 1 and total.max() > parts.max()))
