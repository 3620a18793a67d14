"""Envy between bundles as constraints on a placement.

Between parties whose sets are known it is exact: there is a variable for each option and a count
of each set's holders. Any other envy is left out until a solution shows it, and is then added as a
*comparison* of one agent with one party. So the model is always a relaxation.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from envyless.kernels.bundles import worth_of_each
from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Measure
from envyless.solver.mip.builder import LinearModel
from envyless.solver.several.placement import Placement, Sum
from envyless.solver.several.problem import Problem
from envyless.solver.several.sets import Sets, add_options

_MOST_TERMS = 2 * 10**6


class Comparison(NamedTuple):
    """An agent envies a party by at least the worth of what that has of `runs`, less its own."""

    agent: int
    party: int
    runs: tuple[int, ...] | None
    """None for all, if the agent wants as much as the party can have."""


def _is_exact(problem: Problem, sets: Sets) -> Flags:
    """Which agents' own value, and their view of the others, follow from the sets."""
    return sets.has_options[problem.party] & problem.values_pools_alike


def _best_part(problem: Problem, agent: int, bundle: Flags) -> tuple[int, ...]:
    """The runs of a bundle that an agent values most, within the load that it wants."""
    best: list[tuple[int, tuple[int, ...]]] = [(0, ())] * (problem.wanted[agent] + 1)
    for run in (bundle & (problem.value[agent] > 0)).nonzero()[0].tolist():
        for load in range(len(best) - 1, problem.load[run] - 1, -1):
            worth, part = best[load - problem.load[run]]
            best[load] = max(best[load], (worth + problem.value[agent, run], (*part, run)))
    return best[-1][1]


class _Rows:
    """Collects variables and constraints singly, to add them to a model as one block."""

    def __init__(self, linear: LinearModel) -> None:
        self.linear = linear
        self._high: list[int] = []
        self._terms: list[Ints] = []
        self._floor: list[int] = []
        self.size = 0

    def variable(self, high: int) -> int:
        self._high.append(high)
        return len(self.linear.high) + len(self._high) - 1

    def at_least(self, floor: int, *terms: tuple[ArrayLike, ArrayLike]) -> None:
        """A sum of some (variables, coefficients) is at least `floor`."""
        for variables, coefficients in terms:
            block = np.empty((3, np.size(variables)), np.int64)
            block[0], block[1], block[2] = len(self._floor), variables, coefficients
            self._terms.append(block)
            self.size += block.shape[1]
        self._floor.append(floor)

    def add_to_model(self) -> None:
        self.linear.variables(np.array(self._high, np.int64))
        if self._floor:
            row, variable, coefficient = np.concatenate(self._terms, axis=1)
            self.linear.constrain(len(self._floor), (row, variable, coefficient), floor=self._floor)


class _Outlook(NamedTuple):
    """How one agent sees the known sets."""

    worth: Ints
    """Of each set."""
    least: Ints
    most: Ints
    """For each party with options, the least and the most that its set can be worth."""
    options: Ints
    own: Ints
    """The variables of the agent's own options, and their values."""


class EnvyModel:
    """`linear` has a variable for each agent and measure that is at least the envy that it sees."""

    def __init__(
        self,
        placement: Placement,
        linear: LinearModel,
        sets: Sets,
        measures: set[Measure],
        comparisons: Iterable[Comparison],
        has_time: Callable[[], bool],
    ) -> None:
        """If the time runs out or the model grows too large, some agents' envy is left out."""
        problem = placement.problem
        self.placement, self.sets, self.linear = placement, sets, linear.copy()
        self.measures, self._possible = measures, placement.taken(linear.high)
        self._comparisons = list(comparisons)
        self._compared = np.zeros((problem.agents, problem.parties), bool)
        for agent, party, _ in self._comparisons:
            self._compared[agent, party] = True
        self.counts, self.sums = Measure.COUNT in measures, bool(measures - {Measure.COUNT})
        self._top = np.sort(problem.value, axis=1)[:, -problem.width :].sum(axis=1)
        self._envious = self.linear.variables(np.full(problem.agents, int(self.counts)))
        self._envy = self.linear.variables(self._top * problem.agents * self.sums)
        """Of the parties that an agent sees through the sets."""
        self._option = add_options(placement, self.linear, sets)
        self._holders, self._is_held = self._add_holders()

        _, one_run = np.unique(problem.pool, return_index=True)
        as_runs = np.zeros((len(sets.pools), problem.runs), bool)
        as_runs[:, one_run] = sets.pools
        values, bundles = problem.values(), problem.bundles(as_runs)
        known, first = np.unique(sets.party, return_index=True)
        self._known, rows = known, _Rows(self.linear)
        self._sees_sets = np.zeros(problem.agents, bool)
        for agent in (_is_exact(problem, sets) & (self._top > 0)).nonzero()[0].tolist():
            if rows.size > _MOST_TERMS or not has_time():
                break
            self._sees_sets[agent] = True
            worth = np.zeros(len(sets.pools), np.int64)
            worth_of_each(values, agent, bundles, worth)
            own = slice(*sets.party.searchsorted([problem.party[agent], problem.party[agent] + 1]))
            by_option = worth[sets.set]
            least, most = (end.reduceat(by_option, first) for end in (np.minimum, np.maximum))
            outlook = _Outlook(worth, least, most, self._option[own], by_option[own])
            if self.counts:
                self._count_if_envious(rows, agent, outlook)
            if self.sums:
                self._add_up_envy(rows, agent, outlook)
        rows.add_to_model()
        self.totals = self._add_comparisons()
        """The measures, as sums in `linear`."""

    def missing(self, taken: Flags) -> Iterator[Comparison]:
        """The comparisons that it takes to see all the envy in an allocation."""
        problem, sets = self.placement.problem, self.sets
        own, envy = problem.envy(taken)
        is_in_set = sets.is_whole[:, None] | (sets.has_options[:, None] & (problem.party_value > 0))
        values, bundles, parts = problem.values(), *map(problem.bundles, (taken, taken & is_in_set))
        worth, seen = np.zeros((2, problem.parties), np.int64)
        for agent in envy.nonzero()[0].tolist():
            worth_of_each(values, agent, bundles, worth)
            seen[:] = 0
            if self._sees_sets[agent]:
                worth_of_each(values, agent, parts, seen)
            if self.sums:
                seen[self._compared[agent]] = 0
            is_missed = worth > np.maximum(seen, own[agent])
            if not self.sums:
                if (seen > own[agent]).any():
                    continue
                # All that could take a missed one's place too, or they would come one at a time.
                is_unseen = ~(sets.is_whole & self._sees_sets[agent])
                could_be_envied = self._possible @ problem.value[agent] > own[agent]
                is_missed |= is_unseen & could_be_envied & (problem.room <= problem.wanted[agent])
            for party in is_missed.nonzero()[0].tolist():
                is_whole = problem.room[party] <= problem.wanted[agent]
                part = None if is_whole else _best_part(problem, agent, taken[party])
                yield Comparison(agent, party, part)

    def _add_holders(self) -> tuple[Ints, Ints]:
        """Variables for each set's holders, and for whether it has any."""
        problem, sets, linear, option = self.placement.problem, self.sets, self.linear, self._option
        each = np.arange(len(option))
        size, count = problem.size[sets.party], len(sets.pools)
        holders = is_held = np.empty(0, np.int64)
        if self.sums:
            holders = linear.variables(np.bincount(sets.set.repeat(size), minlength=count))
            terms = (sets.set, option, size), (np.arange(count), holders, -1)
            linear.constrain(count, *terms, floor=0, ceiling=0)
        if self.counts:
            is_held = linear.variables(np.ones(count, np.int64))
            linear.constrain(len(each), (each, is_held[sets.set], 1), (each, option, -1), floor=0)
        return holders, is_held

    def _count_if_envious(self, rows: _Rows, agent: int, outlook: _Outlook) -> None:
        """An agent is content only at a value of its own above which no set is held."""
        levels = np.unique(outlook.own[outlook.own >= outlook.least.max()])
        content = np.array([rows.variable(1) for _ in levels], np.int64)
        rows.at_least(1, (content, 1), (self._envious[agent], 1))
        for level, variable in zip(levels.tolist(), content.tolist(), strict=True):
            rows.at_least(0, (outlook.options[outlook.own == level], 1), (variable, -1))
        below = levels.searchsorted(outlook.worth)
        for better in below.nonzero()[0].tolist():
            rows.at_least(-1, (content[: below[better]], -1), (self._is_held[better], -1))

    def _add_up_envy(self, rows: _Rows, agent: int, outlook: _Outlook) -> None:
        """The envy at the agent's best value, and more for each step that it is below that."""
        sets, size = self.sets, self.placement.problem.size
        is_compared = self._compared[agent]
        apart = is_compared[sets.party].nonzero()[0]
        counted = np.where(is_compared, 0, size)[self._known]

        def less(amount: Ints) -> list[tuple[Ints, Ints]]:
            """Minus an amount for each holder of each set, except the compared parties."""
            back = amount[sets.set[apart]] * size[sets.party[apart]]
            return [(self._holders[amount > 0], -amount[amount > 0]), (self._option[apart], back)]

        levels = np.unique(outlook.own).tolist()
        total: list[tuple[ArrayLike, ArrayLike]] = [(self._envy[agent], 1)]
        total += less(np.maximum(outlook.worth - levels[-1], 0))
        for low, high in pairwise(levels):
            rise, least, most = (
                np.clip(worth - low, 0, high - low)
                for worth in (outlook.worth, outlook.least, outlook.most)
            )
            smallest, largest = int(least @ counted), int(most @ counted)
            is_below = outlook.options[outlook.own <= low]
            total.append((is_below, -smallest))
            if largest > smallest:  # a product of a flag and a sum, after McCormick
                more = rows.variable(largest - smallest)
                rows.at_least(-largest, (more, 1), *less(rise), (is_below, smallest - largest))
                total.append((more, -1))
        rows.at_least(0, *total)

    def _add_comparisons(self) -> dict[Measure, Sum]:
        """Returns the measures, which add these up with what is seen through the sets."""
        problem, variable = self.placement.problem, self.placement.variable
        rows, possible = _Rows(self.linear), self._possible
        envy_of: dict[tuple[int, int], int] = {}
        for agent, party, part in self._comparisons:
            value, top = problem.value[agent], int(self._top[agent])
            theirs = (possible[party] & (value > 0)).nonzero()[0] if part is None else list(part)
            ours = (possible[problem.party[agent]] & (value > 0)).nonzero()[0]
            lead = (
                (variable[problem.party[agent], ours], value[ours]),
                (variable[party, theirs], -value[theirs]),
            )
            if self.counts:
                rows.at_least(0, (self._envious[agent], top), *lead)
            if self.sums:
                if (agent, party) not in envy_of:
                    envy_of[agent, party] = rows.variable(top)
                rows.at_least(0, (envy_of[agent, party], 1), *lead)
        rows.add_to_model()

        each = np.arange(problem.agents)
        envier, envied = np.array(list(envy_of), np.int64).reshape(-1, 2).T
        terms = np.append(self._envy, np.array(list(envy_of.values()), np.int64))
        weights = np.append(np.ones_like(each), problem.size[envied])
        sums = {Measure.COUNT: (self._envious, np.ones_like(each)), Measure.SUM: (terms, weights)}
        if Measure.MAX in self.measures:
            largest = rows.linear.variables(self._top.max(keepdims=True) * problem.agents)
            own = np.append(each, envier), terms, -weights
            rows.linear.constrain(problem.agents, (each, largest, 1), own, floor=0)
            sums[Measure.MAX] = largest, np.ones(1, np.int64)
        return sums
