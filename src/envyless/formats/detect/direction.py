"""Whether numbers are scores, where higher is better, or ranks."""

import numpy as np
from numpy.typing import NDArray

from envyless.formats.detect import thresholds as at
from envyless.formats.detect.evidence import PROOF, SIGN, Candidate, decide
from envyless.formats.draft import Draft
from envyless.formats.errors import Reading
from envyless.formats.grids.grid import Grid


def direction(
    grid: Grid, draft: Draft, numbers: NDArray[np.float64], hint: str | None, labelled: bool
) -> Candidate[str]:
    """What `numbers` are. `hint` is what a header says; `labelled` cells are like "5 (best)"."""
    ranks = Candidate("ranks", [Reading("ranks: 1 is the first choice", {"cells": "ranks"})])
    scores = Candidate("scores", [Reading("scores: higher is better", {"cells": "scores"})])
    ranks.clue(PROOF, "the header says so", hint == "ranks")
    scores.clue(PROOF, "the header says so", hint == "scores")
    # Any ranks could be scores too, so their look never speaks for ranks.
    if hint is None and not labelled and not _could_be_ranks(draft, numbers):
        scores.clue(SIGN, "they do not look like ranks")
    question = "are the numbers ranks or scores?"
    return decide([ranks, scores], lambda answers: grid.question(question, answers))


def _could_be_ranks(draft: Draft, numbers: NDArray[np.float64]) -> bool:
    """Whether enough people's numbers look like 1, 2, 3, ..., allowing for ties and slips."""
    stated = (numbers > 0) & (draft.agent < at.ROWS_SAMPLED)
    agent, values = draft.agent[stated], numbers[stated]
    if not len(values) or not 1 < values.max() <= np.iinfo(np.int32).max or (values % 0.5).any():
        return False
    order = agent.argsort(kind="stable")
    rows = np.split(values[order], np.diff(agent[order]).nonzero()[0] + 1)
    places, highest = len(draft.houses), values.max()
    averaged = [row.sum() * 2 == len(row) * (len(row) + 1) and row.min() >= 1 for row in rows]
    plausible = [row.min() == 1 and row.max() <= places and _few_ties(row) for row in rows]
    padded = [_ranks_and_filler(row, highest) for row in rows]
    share = np.array([averaged, plausible, padded]).any(axis=0).mean()
    usual = highest <= places and not (values % 1).any()
    return bool(share >= (at.RANKED_ROWS if usual else at.RANKED_ROWS_IF_ODD))


def _few_ties(row: NDArray[np.float64]) -> bool:
    """Whether whole numbers are a few tiers, or else differ as much as ranks do."""
    has_few_ties = bool(row.max() <= at.TIERS) or len(set(row)) > len(row) * at.MOST
    return has_few_ties and not (row % 1).any()


def _ranks_and_filler(row: NDArray[np.float64], filler: float) -> bool:
    """Whether a row is 1, 2, ... with one large number, such as 99, for every other place."""
    ranks = np.sort(row[row < filler])
    counting = len(ranks) > 1 and (ranks == np.arange(1, len(ranks) + 1)).all()
    return bool(counting and (len(row) > len(ranks) + 1 or filler >= at.RANK_FILLER))
