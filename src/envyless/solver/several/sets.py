"""The sets of pools that each party can still have, and a variable for each of them.

Near the optimum most parties have only a few. Choosing among those is the tightest linear
description of a party's bundles, and it makes a bundle's worth to anybody a constant.
"""

from typing import Any, NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.reduction import activities
from envyless.solver.several.budget import Budget
from envyless.solver.several.placement import Placement

_MOST_PARTIAL = 3000  # bundles of one party that are being extended
_MOST_SETS = 200  # of one party
_MOST_UNLISTED = 600  # undecided pairs in all, for the sets to include unlisted pools


class Sets(NamedTuple):
    """An *option* is a set that a party can have. A party with too many has none."""

    pools: Flags
    """For each distinct set and each pool, whether the set has it."""
    party: Ints
    """The party of each option, in order."""
    set: Ints
    """The set of each option."""
    has_options: Flags
    is_whole: Flags
    """For each party, whether it has options that also say which unlisted pools it has."""


def possible_sets(
    placement: Placement, linear: LinearModel, budget: Budget, with_unlisted: bool
) -> Sets | None:
    """The sets that the bounds and each party's own constraints leave. None if time runs out."""
    problem, pairs = placement.problem, len(placement.pairs)
    free = (linear.low < linear.high)[:pairs].nonzero()[0]
    terms, floor, ceiling, owner = _own_constraints(placement, linear, free)
    each = np.arange(problem.parties + 1)
    first_row, first_free = owner.searchsorted(each), placement.party[free].searchsorted(each)
    certain = placement.taken(linear.low)
    is_unlisted = problem.party_value[placement.party[free], placement.run[free]] == 0
    are_few = np.count_nonzero(is_unlisted) <= _MOST_UNLISTED
    numbers: dict[frozenset[int], int] = {}
    options: list[tuple[int, int]] = []
    is_whole = np.zeros(problem.parties, bool)
    for party in range(problem.parties):
        if budget.is_spent():
            return None
        rows, own = slice(*first_row[party : party + 2]), slice(*first_free[party : party + 2])
        runs, is_listed = placement.run[free[own]], problem.party_value[party] > 0
        table = terms[rows, own].toarray() if len(runs) else np.zeros((0, 0), np.int64)
        scopes = [is_listed]
        if with_unlisted and (are_few or is_listed[runs].all()):
            scopes.insert(0, np.ones_like(is_listed))
        for scope in scopes:
            chosen = _solutions(table, floor[rows], ceiling[rows], scope[runs].nonzero()[0])
            if chosen is None:
                continue
            always = frozenset(problem.pool[certain[party] & scope].tolist())
            found = dict.fromkeys(always.union(problem.pool[runs[row]].tolist()) for row in chosen)
            if 0 < len(found) <= _MOST_SETS:
                options += [(party, numbers.setdefault(pools, len(numbers))) for pools in found]
                is_whole[party] = scope.all()
                break
    has = np.zeros((len(numbers), problem.pool.max() + 1), bool)
    for members, number in numbers.items():
        has[number, list(members)] = True
    party_of, set_of = np.array(options, np.int64).reshape(-1, 2).T
    has_options = np.bincount(party_of, minlength=problem.parties) > 0
    return Sets(has, party_of, set_of, has_options, is_whole)


def add_options(placement: Placement, linear: LinearModel, sets: Sets) -> Ints:
    """A variable for each option, tied to the pairs. `linear` is the one that gave the sets."""
    problem = placement.problem
    option = linear.variables(np.ones(len(sets.party), np.int64))
    parties, row = np.unique(sets.party, return_inverse=True)
    linear.constrain(len(parties), (row, option, 1), floor=1, ceiling=1)

    party, run = placement.party, placement.run
    is_covered = sets.is_whole[party] | (problem.party_value[party, run] > 0)
    is_covered &= sets.has_options[party] & (linear.high[placement.pairs] > 0)
    keys = party[is_covered] << 32 | problem.pool[run[is_covered]]
    keys, row = np.unique(keys, return_inverse=True)
    which, pool = sets.pools[sets.set].nonzero()
    in_set = keys.searchsorted(sets.party[which] << 32 | pool), option[which], -1
    linear.constrain(len(keys), (row, placement.pairs[is_covered], 1), in_set, floor=0, ceiling=0)
    return option


def _own_constraints(
    placement: Placement, linear: LinearModel, free: Ints
) -> tuple[Any, Ints, Ints, Ints]:
    """The constraints whose `free` pairs are all of one party, on those pairs, in order of party.

    Returns their terms, floors, ceilings and parties. Other variables may be anywhere in range.
    """
    matrix, low, high = linear.matrix(), linear.low.copy(), linear.high.copy()
    low[free] = high[free] = 0
    least, most = activities(matrix, low, high)
    terms = matrix[:, free].tocsr()
    terms.sort_indices()
    rows = np.diff(terms.indptr).nonzero()[0]
    party = placement.party[free][terms.indices]
    owner = party[terms.indptr[rows]]
    is_own = owner == party[terms.indptr[rows + 1] - 1]
    order = np.argsort(owner[is_own], kind="stable")
    rows, owner = rows[is_own][order], owner[is_own][order]
    return terms[rows], (linear.floor - most)[rows], (linear.ceiling - least)[rows], owner


def _solutions(terms: Ints, floor: Ints, ceiling: Ints, columns: Ints) -> Flags | None:
    """The flags x on some columns that ``floor <= terms @ x <= ceiling`` does not plainly rule out.

    They are returned as rows, with False in the other columns. None if there are too many.
    """
    rest_least, rest_most = np.minimum(terms, 0).sum(axis=1), np.maximum(terms, 0).sum(axis=1)
    chosen, sums = np.zeros((1, terms.shape[1]), bool), np.zeros((1, len(terms)), np.int64)
    for k in columns.tolist():
        rest_least -= np.minimum(terms[:, k], 0)
        rest_most -= np.maximum(terms[:, k], 0)
        chosen, sums = np.concatenate((chosen, chosen)), np.concatenate((sums, sums + terms[:, k]))
        chosen[len(chosen) // 2 :, k] = True
        is_possible = np.all((sums + rest_least <= ceiling) & (sums + rest_most >= floor), axis=1)
        chosen, sums = chosen[is_possible], sums[is_possible]
        if len(chosen) > _MOST_PARTIAL:
            return None
    return chosen
