"""From ranks and costs, where lower is better, to values, where higher is."""

from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from envyless.formats.detect import thresholds as at
from envyless.formats.doubts import Assumption, settle
from envyless.formats.draft import Draft
from envyless.formats.grids.grid import Grid
from envyless.formats.options import Options
from envyless.model.arrays import Ints
from envyless.model.errors import listing
from envyless.model.rankings import tier_values


def values_of_costs(costs: list[Decimal | None]) -> tuple[NDArray[np.float64], str]:
    """The value of each cost, and a note that says how it is found. None is worth 0.

    A value is a ceiling less the cost, so differences are kept. The ceiling is one step of the last
    decimal place above the highest cost, so that every listed place beats an unlisted one.

    >>> values_of_costs([Decimal("0.1"), Decimal("2.5"), None])[0].tolist()
    [2.5, 0.1, 0.0]
    """
    stated = [cost.normalize() for cost in costs if cost is not None]
    decimals = max((-int(cost.as_tuple().exponent) for cost in stated), default=0)
    ceiling = max(stated, default=Decimal(0)) + Decimal(10) ** -max(decimals, 0)
    values = np.array([0.0 if cost is None else float(ceiling - cost) for cost in costs])
    return values, (
        f"The cells are costs. Lower is better: a place is worth {ceiling:f} less its cost, and "
        "one with an empty cell is worth 0."
    )


def set_ranks(draft: Draft, grid: Grid, options: Options) -> str:
    """Turn the ranks in `draft.raw` into values, and say what they are worth.

    Where a rank is skipped, the later choices move up. If many people skip ranks, they may have
    meant to, so the user is asked.
    """
    skipping, people = _agents_who_skip_ranks(draft)
    as_given = Assumption("ranks-as-given", "no: a 4 is a fourth choice")
    enough = 1 if as_given.word in options.assume else max(2, people * at.SKIPPING_ROWS)
    if len(skipping) < enough:
        return draft.set_ranks(options.scale)
    answer = settle(
        options,
        f"{listing((draft.agents[i] for i in skipping), 3)} skip ranks, as in 1, 4, 4. Do their "
        "later choices move up?",
        grid.error,
        [Assumption("ranks-move-up", "yes: 1, 4, 4 counts as 1, 2, 2"), as_given],
    )
    if answer != as_given.word:
        return draft.set_ranks(options.scale)
    tier = draft.raw.astype(np.int64) - 1
    draft.raw = tier_values(tier, options.scale)
    return (
        f"Ranks count as given: from {draft.raw[tier.argmin()]} for rank {tier.min() + 1} down to "
        f"{draft.raw[tier.argmax()]} for rank {tier.max() + 1}. An unlisted place is worth 0."
    )


def _agents_who_skip_ranks(draft: Draft) -> tuple[Ints, int]:
    """Of the first agents: those who skip a rank, and how many rank anything.

    In 1, 1, 3 the tie explains the gap. Fractions, and a 99 for "not ranked", are no plain ranks.
    """
    nobody = np.zeros(0, np.int64)
    if not len(draft.raw) or draft.raw.max() > len(draft.houses) or (draft.raw % 1).any():
        return nobody, 0
    sampled = draft.agent < at.ROWS_SAMPLED
    order = np.lexsort((draft.raw[sampled], draft.agent[sampled]))
    agent, rank = draft.agent[sampled][order], draft.raw[sampled][order]
    position = np.arange(len(agent)) - agent.searchsorted(agent) + 1
    return np.unique(agent[rank > position]), len(np.unique(agent))
