"""The draft, as the baseline for several places each.

Pinned and held seats are given first, and then everybody picks in turn: see `solver.draft`. While
runs are under their minimum, the emptiest are closed and the same draft starts again. A draw that
still breaks a rule is dropped.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from envyless import solver
from envyless.model.allocation import Allocation
from envyless.model.market import Market
from envyless.model.validity import violations

_WORK = 3000  # agents who pick, over all drafts, which is about a second
_WORK_PER_DRAFT = 50
_FEWEST_DRAWS = 3


def drafts(
    market: Market, seed: int, attempts: int, should_stop: Callable[[], bool] | None = None
) -> Iterator[Allocation]:
    """The valid allocations among this many draws. They depend on names, not on their order.

    With `should_stop`, it ends early if that says so, or if the draws have taken long.
    """
    seeds, work = random.Random(f"{seed}/drafts"), 0
    for attempt in range(attempts):
        tries = list(_closing_short_runs(market, seeds.getrandbits(32)))
        if not any(violations(market, tries[-1])):
            yield tries[-1]
        work += len(tries) * (len(market.agents) + _WORK_PER_DRAFT)
        took_long = work > _WORK and attempt + 1 >= _FEWEST_DRAWS
        if should_stop is not None and (should_stop() or took_long):
            return


def _closing_short_runs(market: Market, seed: int) -> Iterator[Allocation]:
    """Drafts in one order, each with fewer runs, until none is short that could be closed."""
    assert market.several is not None
    claims = (*market.several.pins, *(market.several.held or ()))
    while True:
        allocation = solver.draft(market, seed)
        yield allocation
        filled = allocation.occupancy
        is_short = (filled > 0) & (filled < market.minimum)
        for seat in claims:
            runs = market.runs.at(seat.house, seat.round)
            is_short[np.intersect1d(runs, allocation.bundles[seat.agent]).astype(int)] = False
        short = market.run_order[is_short[market.run_order]].tolist()
        if not short:
            return
        short.sort(key=lambda run: filled[run] / market.minimum[run])
        is_open = ~np.isin(np.arange(len(filled)), short[: 1 + len(short) // 4])
        market = replace(
            market, capacity=market.capacity * is_open, minimum=market.minimum * is_open
        )
