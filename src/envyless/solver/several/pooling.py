"""Leaving the rounds out: a relaxation in which alike runs of a house pool their seats.

Every allocation has a pooled one with the same efficiency, so the pooled optimum is a bound. If a
timetable is found for that optimum, the bound is reached.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from envyless.model.arrays import Flags, Ints
from envyless.solver.mip.builder import UNBOUNDED
from envyless.solver.several.annealing import Aim, anneal
from envyless.solver.several.budget import Budget
from envyless.solver.several.draft import draft, holds_of
from envyless.solver.several.placement import Placement
from envyless.solver.several.problem import OpenLimit, PairLimits, Problem, stacked
from envyless.solver.several.stages import LOAD, STAYS, Totals
from envyless.solver.several.work import fits_exact_solver, proving_work

_WORK_PER_SEAT, _MOST_WORK = 2 * 10**5, 10**9


def pooled(problem: Problem) -> Problem | None:
    """The relaxation, whose runs are the pools. None if it would not be smaller, or be weak."""
    _, first = np.unique(problem.pool, return_index=True)
    if len(first) == problem.runs or any(not evened.fewest for evened in problem.evened):
        return None
    allowed = by_pool(problem, np.logical_or, problem.allowed)
    seats = np.where(problem.allowed.any(axis=0), problem.seats, 0)
    minimum = np.where(seats > 0, problem.minimum, problem.agents)
    return replace(
        problem,
        value=by_pool(problem, np.maximum, problem.value),
        tier=np.ascontiguousarray(problem.tier[:, first]),
        held=by_pool(problem, np.logical_or, problem.held),
        opinion=problem.opinion[:, first],
        allowed=allowed,
        pinned=by_pool(problem, np.logical_or, problem.pinned),
        house=problem.house[first],
        load=problem.load[first],
        during=by_pool(problem, np.logical_and, problem.during.T).T,
        seats=np.minimum(by_pool(problem, np.add, seats), problem.agents),
        section=by_pool(problem, np.maximum, seats),
        minimum=by_pool(problem, np.minimum, minimum),
        pool=np.arange(len(first)),
        evened=(),
        opened=tuple(_pooled_open_limits(problem)),
        limits=stacked([*_pooled_limits(problem, allowed), _round_limits(problem, allowed)]),
    )


def by_pool(problem: Problem, operation: np.ufunc, by_run: NDArray[Any]) -> NDArray[Any]:
    """`operation` folded over the runs of each pool, which are the last axis."""
    order = np.argsort(problem.pool, kind="stable")
    first = np.unique(problem.pool[order], return_index=True)[1]
    return np.ascontiguousarray(operation.reduceat(by_run[..., order], first, axis=-1))


def _pooled_limits(problem: Problem, allowed: Flags) -> list[PairLimits]:
    """What the limits say of pools.

    A pool counts towards a lower limit if any of its runs does, and towards an upper limit if all
    do that the party may have. Within a limit, the runs of a pool that count have one coefficient.
    """
    matrix, least, most = problem.limits
    terms = matrix.tocoo()
    party, run = np.divmod(terms.col.astype(np.int64), problem.runs)
    keys = terms.row.astype(np.int64) * allowed.size + party * allowed.shape[1] + problem.pool[run]
    keys, first, runs = np.unique(keys, return_index=True, return_counts=True)
    row, pair = np.divmod(keys, allowed.size)
    is_whole = runs == by_pool(problem, np.add, problem.allowed.astype(np.int64)).ravel()[pair]
    shape = len(least), allowed.size
    lower = csr_array((terms.data[first], (row, pair)), shape=shape)
    upper = csr_array((terms.data[first] * is_whole, (row, pair)), shape=shape)
    upper.eliminate_zeros()
    has_least, has_most = least > 0, upper.sum(axis=1) > most
    return [
        PairLimits(lower[has_least], least[has_least], np.full(has_least.sum(), UNBOUNDED)),
        PairLimits(upper[has_most], np.zeros(has_most.sum(), np.int64), most[has_most]),
    ]


def _pooled_open_limits(problem: Problem) -> Iterator[OpenLimit]:
    """The upper limits on open runs. A section of a pool weighs as much as its lightest run."""
    for parties, weight, _, most in problem.opened:
        is_usable = problem.allowed[parties].any(axis=0)
        lightest = by_pool(problem, np.minimum, np.where(is_usable, weight, UNBOUNDED))
        lightest[lightest == UNBOUNDED] = 0
        if lightest.any():
            yield OpenLimit(parties, lightest, 0, most)


def _round_limits(problem: Problem, allowed: Flags) -> PairLimits:
    """Hall's condition for the pools that run in only some rounds, and the seats of each round."""
    party, pool = allowed.nonzero()
    pair = party * allowed.shape[1] + pool
    load = by_pool(problem, np.maximum, problem.load)[pool]
    ever = by_pool(problem, np.logical_or, problem.during.T).T
    is_present = problem.allowed @ problem.during
    seats = np.minimum(problem.seats @ problem.during, problem.size @ is_present).sum(keepdims=True)
    whole = csr_array((load * problem.size[party], (0 * pair, pair)), shape=(1, allowed.size))
    parts = [PairLimits(whole, 0 * seats, seats)]
    for rounds in np.unique(ever, axis=0):
        inside = ~np.any(ever & ~rounds, axis=1)[pool]
        terms = load[inside], (party[inside], pair[inside])
        matrix = csr_array(terms, shape=(problem.parties, allowed.size))
        most: Ints = is_present[:, rounds].sum(axis=1)
        binds = np.minimum(matrix.sum(axis=1), problem.room) > most
        parts.append(PairLimits(matrix[binds], 0 * most[binds], most[binds]))
    if seats[0] >= problem.size @ problem.room:
        del parts[0]
    return stacked(parts)


def within_pools(problem: Problem, pools: Flags) -> Problem:
    """The problem in which each party may have only the runs of some pools."""
    return problem.restricted(pools[:, problem.pool])


def timetable(problem: Problem, pools: Flags, budget: Budget) -> Flags:
    """Runs for as much as it can of a pooled allocation. They may break a rule if it finds no way.

    This is an edge colouring with limits. A party that lacks a run takes one from another party,
    which then looks for one in turn, until such a path ends at a free seat.
    """
    chosen = _only(problem, pools)
    load = chosen.room
    start = draft(chosen, holds_of(problem))
    missing = int(load @ problem.size) - Totals(problem, start).of(LOAD)
    weights = {LOAD: 1.0}
    if problem.holds.any():
        weights[STAYS] = 0.25 / np.count_nonzero(problem.holds)
    aim = Aim(weights, good_enough=0.5 - missing, may_break_rules=True, fills=True)
    work = min(_WORK_PER_SEAT * (int(load.sum()) + 1), _MOST_WORK)
    return anneal(chosen, start, np.zeros_like(start), aim, work, budget)


def exact_timetable(problem: Problem, pools: Flags, budget: Budget) -> Flags | None:
    """Runs for all of a pooled allocation, if CP-SAT finds them with a bounded effort."""
    placement = Placement(_only(problem, pools))
    linear, found = placement.linear, list[Ints]()
    linear.low[placement.amounts(LOAD)] = placement.problem.room[problem.party]
    if fits_exact_solver(linear):
        budget.minimise(linear, np.zeros_like(linear.low), None, proving_work(0), found.append)
    return placement.taken(found[0]) if found else None


def _only(problem: Problem, pools: Flags) -> Problem:
    """The problem in which each party can have its pools, and nothing more."""
    load = pools @ by_pool(problem, np.maximum, problem.load)
    return replace(within_pools(problem, pools), room=load)
