"""What fills up short lists of choices, and so is no place: 0, -1, or a word of the form's own."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, STRONG, Candidate, decide
from envyless.formats.errors import ReadError, Reading
from envyless.formats.layouts.spelling import blanks_among
from envyless.formats.numerals import numbers
from envyless.formats.text import shown
from envyless.model.arrays import Ints
from envyless.model.errors import warn


class _Lists(NamedTuple):
    """For each text, where it stands in the lists."""

    followed: NDArray[np.bool_]  # by another text, in some list
    following: NDArray[np.bool_]
    doubled: NDArray[np.bool_]  # in a list that starts with another
    last: NDArray[np.bool_]  # more than now and then
    common: NDArray[np.bool_]


def padding(
    texts: list[str],
    agent: Ints,
    spelling: Ints,
    ask: Callable[[str, int, list[Reading]], ReadError],
) -> NDArray[np.bool_]:
    """Which of `texts` are padding. Entry e, in the lists' order, is ``texts[spelling[e]]``."""
    values = numbers(texts)
    padded: NDArray[np.bool_] = np.array(blanks_among(texts), bool) | (values < 0)
    real = ~padded & (values != 0)
    if padded.any():
        stated = ~padded[spelling]
        agent, spelling = agent[stated], spelling[stated]
    seen, lengths = _positions(len(texts), agent, spelling), np.bincount(agent)
    suspects = seen.following & ~seen.followed & (seen.common | seen.doubled | (values == 0))
    for index in suspects.nonzero()[0].tolist():
        ended = lengths[np.unique(agent[spelling == index])]
        places = int((~padded).sum())
        partial_lists = ended.min() < places
        filler = Candidate(True, [Reading("it is an empty answer", {"blank": texts[index]})])
        place = Candidate(False, [Reading("it is a place", {"blank": "none"})])
        place.clue(SIGN, "a place may be a last choice")
        if values[index] == 0:
            apart = not (values[real] < at.FIRST_PLACE_NUMBER).any()
            filler.clue(PROOF, "it fills several cells of one list", seen.doubled[index])
            filler.clue(STRONG, "the places have far higher numbers", apart)
            filler.clue(SIGN, "it ends several lists", len(ended) > 1 and partial_lists)
        else:
            # Where people agree on an order, one place is never first, but others are never last.
            mixed = seen.last[seen.common].all()
            unlikely = np.log(places) - np.log(ended).sum() < np.log(at.PADDING_CHANCE)
            doubled = seen.doubled[index] and len(ended) > 1
            # A word is never dropped unasked, so the clues for that count as one.
            filler.clue(SIGN, "it fills lists", doubled or (mixed and unlikely and partial_lists))
        question = f"{shown(texts[index])} only ever ends a list. Is it a place?"
        padded[index] = decide([filler, place], partial(ask, question, index)).value
        odd = values[index] == 0 or (len(ended) >= at.FEW_ROWS and partial_lists)
        if odd and not padded[index]:
            warn(
                f"{shown(texts[index])} only ever ends a list, and was read as a place.",
                "If it stands for an empty answer, give it to --blank.",
            )
    return padded


def fills_lists(index: int, agent: Ints, spelling: Ints) -> bool:
    """Whether a text is used more than once, and only ever ends lists."""
    seen = _positions(int(spelling.max()) + 1, agent, spelling)
    return bool(
        seen.following[index] and not seen.followed[index] and (spelling == index).sum() > 1
    )


def _positions(size: int, agent: Ints, spelling: Ints) -> _Lists:
    same_list, same_text = agent[1:] == agent[:-1], spelling[1:] == spelling[:-1]
    followed, following, doubled = np.zeros((3, size), bool)
    followed[spelling[:-1][same_list & ~same_text]] = True
    following[spelling[1:][same_list & ~same_text]] = True
    again = (same_list & same_text).nonzero()[0]
    top = spelling[agent.searchsorted(agent[again])]
    doubled[spelling[again][spelling[again] != top]] = True
    uses = np.bincount(spelling, minlength=size)
    ends = spelling[1:][same_list & (np.diff(agent, append=-1) != 0)[1:]]
    last = np.bincount(ends, minlength=size) > uses * at.SLIPS
    common = uses >= max(2, (int((~same_list).sum()) + 1) * at.PADDING_ROWS)
    return _Lists(followed, following, doubled, last, common)
