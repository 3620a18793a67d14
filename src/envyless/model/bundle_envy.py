"""Envy between bundles, from the definitions.

``worth(i, B)`` is the most that agent i values a part of bundle B whose load is at most
``wanted[i]``. Agent i envies j by ``worth(i, bundle of j) - worth(i, own bundle)``, if that is
positive. Everybody is compared with every distinct bundle, a block of agents at a time.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import Flags, Ints, Rows
from envyless.model.runs import Several

_BLOCK = 1 << 19  # values that are gathered at once


class _Comparison(NamedTuple):
    """What a block of agents thinks of every distinct bundle."""

    agents: slice
    values: Ints
    """``values[k, bundle, agent]``: value times load of the bundle's k-th run."""
    loads: Ints
    """``loads[k, bundle]``. A bundle with fewer runs is padded with zeros, here and in `values`."""
    worth: Ints
    """``worth[bundle, agent]``."""
    own: Ints
    """Each agent's worth of its own bundle."""
    holders: Ints
    """How many agents have each bundle."""


def bundle_values(values: Rows, several: Several, allocation: Allocation) -> Ints:
    """Each agent's sum of value times load."""
    return allocation.per_agent(
        allocation.entries_in(values) * several.runs.load[allocation.rows.house]
    )


def bundle_envy(values: Rows, several: Several, allocation: Allocation) -> Ints:
    """Each agent's envy, summed over all other agents."""
    envy = np.zeros(allocation.agents, np.int64)
    for block in _comparisons(values, several, allocation):
        envy[block.agents] = block.holders @ np.maximum(block.worth - block.own, 0)
    return envy


def envied_by(values: Rows, several: Several, allocation: Allocation, agent: int) -> dict[int, int]:
    """By how much one agent envies each whom it envies, the most envied first."""
    value, span = np.zeros(allocation.runs + 1, np.int64), values.span(agent)
    value[values.house[span]] = values.value[span]
    bundles = _padded(allocation).T
    loads = np.append(several.runs.load, 0)[bundles]
    worth = worths(value[bundles] * loads, loads, np.full(allocation.agents, several.wanted[agent]))
    gains = enumerate((worth - worth[agent]).tolist())
    return dict(sorted(((i, gain) for i, gain in gains if gain > 0), key=lambda pair: -pair[1]))


def envies_beyond_one(values: Rows, several: Several, allocation: Allocation) -> Flags:
    """Which agents envy some bundle whichever one run is taken out of it."""
    beyond = np.zeros(allocation.agents, bool)
    for block in _comparisons(values, several, allocation):
        bundle, agent = (block.worth > block.own).nonzero()
        left = _least_without_one(
            block.values[:, bundle, agent],
            block.loads[:, bundle],
            several.wanted[block.agents][agent],
        )
        beyond[block.agents][agent[left > block.own[agent]]] = True
    return beyond


def worths(values: Ints, loads: Ints, wanted: Ints) -> Ints:
    """For each column of items, the most value in a part whose load is at most its `wanted`."""
    worth: Ints = values.sum(axis=0)
    over = ((loads * (values > 0)).sum(axis=0) > wanted).nonzero()[0]
    if len(over):
        worth[over] = _knapsacks(values[:, over], loads[:, over], wanted[over])
    return worth


def _knapsacks(values: Ints, loads: Ints, wanted: Ints) -> Ints:
    columns = np.arange(len(wanted))
    if loads.max() == 1:
        best_first = -np.sort(-values, axis=0)
        taken: Ints = (best_first * (np.arange(len(values))[:, None] < wanted)).sum(axis=0)
        return taken
    room = np.arange(wanted.max() + 1)[:, None]
    best = np.zeros((len(room), len(wanted)), np.int64)  # by the load that is allowed
    for value, load in zip(values, loads, strict=True):
        with_item = best[np.maximum(room - load, 0), columns] + value
        best = np.where(room >= load, np.maximum(best, with_item), best)
    found: Ints = best[wanted, columns]
    return found


def _least_without_one(values: Ints, loads: Ints, wanted: Ints) -> Ints:
    """For each column of items, the least that it is worth once one item is taken out."""
    if loads.max(initial=0) <= 1:  # then it is best to take out the most valued one
        choices = [values.argmax(axis=0)]
    else:
        choices = [np.full(len(wanted), k) for k in range(len(values))]
    items = np.arange(len(values))[:, None]
    left = [worths(np.where(items == out, 0, values), loads, wanted) for out in choices]
    least: Ints = np.min(left, axis=0)
    return least


def _padded(allocation: Allocation) -> Ints:
    """A row of runs for each agent, filled up with the first number that is no run."""
    rows, owner = allocation.rows, allocation.rows.owners()
    padded = np.full((allocation.agents, rows.lengths.max(initial=0)), allocation.runs)
    padded[owner, np.arange(len(owner)) - rows.start[owner]] = rows.house
    return padded


def _comparisons(values: Rows, several: Several, allocation: Allocation) -> Iterator[_Comparison]:
    rows, runs = allocation.rows, allocation.runs
    if not len(rows.house):
        return
    padded = _padded(allocation)
    bundles, bundle_of, holders = np.unique(padded, axis=0, return_inverse=True, return_counts=True)
    load = np.append(several.runs.load, 0)
    loads, valuer = load[bundles.T], values.owners()
    step = max(1, _BLOCK // max(bundles.size, runs))
    for first in range(0, allocation.agents, step):
        agents = slice(first, min(first + step, allocation.agents))
        entries = slice(values.start[agents.start], values.start[agents.stop])
        wanted = several.wanted[agents]
        table = np.zeros((runs + 1, len(wanted)), np.int64)
        run = values.house[entries]
        table[run, valuer[entries] - first] = values.value[entries] * load[run]
        gathered = table[bundles.T]
        worth = gathered.sum(axis=0)
        bundle, agent = ((loads.sum(axis=0)[:, None] > wanted) & (worth > 0)).nonzero()
        worth[bundle, agent] = worths(gathered[:, bundle, agent], loads[:, bundle], wanted[agent])
        own = worth[bundle_of.ravel()[agents], np.arange(len(wanted))]
        yield _Comparison(agents, gathered, loads, worth, own, holders)
