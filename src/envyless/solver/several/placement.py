"""The integer programme whose solutions are the valid allocations, and the stages as its sums."""

from functools import cached_property

import numpy as np

from envyless.kernels.jit import Floats
from envyless.model.arrays import Flags, Ints
from envyless.model.goals import Criterion
from envyless.solver.mip.builder import LinearModel
from envyless.solver.several.problem import OpenLimit, Problem
from envyless.solver.several.stages import LOAD, STAYS, WELFARE, Stage

Sum = tuple[Ints, Ints]
"""Variables and their coefficients."""


class Placement:
    """Variable k says whether ``party[k]`` has ``run[k]``. All other variables come after these.

    `linear` may be replaced by a copy with narrower bounds.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.linear = problem, LinearModel()
        self.party, self.run = problem.allowed.nonzero()
        self.pairs = self.linear.variables(np.ones(len(self.run), np.int64))
        self.variable = np.full(problem.allowed.shape, -1)
        self.variable[self.party, self.run] = self.pairs
        self._amounts: dict[Criterion, Ints] = {}
        self._sums: dict[Stage, Sum] = {}
        self.option_values: tuple[Ints, Ints, Ints] | None = None
        """Agents, variables of their options, and the most that those are worth to them."""

        seated = self.run, self.pairs, problem.size[self.party]
        self.linear.constrain(problem.runs, seated, ceiling=problem.seats)
        self._at_most_one(self.party << 32 | problem.house[self.run], self.pairs)
        pair, round_ = problem.during[self.run].nonzero()
        self._at_most_one(self.party[pair] << 32 | round_, pair)
        self.amounts(LOAD)  # whose bounds are the parties' room
        if (problem.minimum > 1).any():
            filled = np.arange(problem.runs), self.open_sections, -problem.minimum
            self.linear.constrain(problem.runs, seated, filled, floor=0)
        terms = problem.limits.matrix[:, problem.allowed.ravel()].tocoo()
        _, least, most = problem.limits
        limited = terms.row.astype(np.int64), terms.col.astype(np.int64), terms.data
        self.linear.constrain(len(least), limited, floor=least, ceiling=most)
        for runs, seats, _ in problem.evened:
            self._fill_evenly(runs, seats)
        self._limit_open_runs()
        if problem.least_stays:
            self.require(STAYS, problem.least_stays)

    def taken(self, solution: Ints | Floats) -> Flags:
        """The pairs that a solution, or an array of bounds, has at 1."""
        taken = np.zeros_like(self.problem.allowed)
        taken[self.party, self.run] = solution[: len(self.pairs)] > 0.5
        return taken

    @cached_property
    def open_sections(self) -> Ints:
        """A variable for each run: at least the sections that it uses, so 1 if it is open."""
        return self._sections_for(self.pairs)

    def _sections_for(self, pairs: Ints) -> Ints:
        """A variable for each run: at least the sections that some of the pairs use."""
        problem = self.problem
        sections = self.linear.variables(problem.sections_for(problem.seats))
        seated = self.run[pairs], pairs, problem.size[self.party[pairs]]
        opened = np.arange(problem.runs), sections, -problem.section
        self.linear.constrain(problem.runs, seated, opened, ceiling=0)
        return sections

    def _limit_open_runs(self) -> None:
        """Limits that count the same parties share their variables for the open sections."""
        problem, linear = self.problem, self.linear
        alike: dict[bytes, list[OpenLimit]] = {}
        for limit in problem.opened:
            alike.setdefault(limit.parties.tobytes(), []).append(limit)
        for limits in alike.values():
            parties, weight = limits[0].parties, np.array([limit.weight for limit in limits])
            runs = np.flatnonzero(weight.any(axis=0))
            pairs = self.pairs[parties[self.party] & np.isin(self.run, runs)]
            sections = self.open_sections if parties.all() else self._sections_for(pairs)
            least, most = ([limit.least for limit in limits], [limit.most for limit in limits])
            row, run = weight.nonzero()
            counted = row, sections[run], weight[row, run]
            linear.constrain(len(limits), counted, floor=least, ceiling=most)
            # Otherwise the relaxation opens just a sliver of a run for the few who list it.
            listed = pairs[problem.party_value[self.party[pairs], self.run[pairs]] > 0]
            row = np.arange(len(listed))
            opens = (row, listed, 1), (row, sections[self.run[listed]], -1)
            linear.constrain(len(listed), *opens, ceiling=0)
            if any(least):
                used = (self.run[pairs], pairs, 1), (runs, sections[runs], -1)
                linear.constrain(problem.runs, *used, floor=0)

    def amounts(self, stage: Stage) -> Ints:
        """A variable for each agent: the amount that its runs add up to in a stage."""
        problem = self.problem
        if stage.criterion is Criterion.LEVELS:
            stage = WELFARE
        if stage.criterion not in self._amounts:
            agent, run = problem.allowed[problem.party].nonzero()
            amount = stage.amounts(problem, agent, run)
            agent, run, amount = agent[amount > 0], run[amount > 0], amount[amount > 0]
            table = np.zeros(problem.value.shape, np.int64)
            table[agent, run] = amount
            highest = np.sort(table, axis=1)[:, -problem.width :].sum(axis=1)
            if stage.criterion in (Criterion.PLACED, Criterion.SERVED):
                highest = np.minimum(highest, problem.room[problem.party])
            totals = self._amounts[stage.criterion] = self.linear.variables(highest)
            parts = agent, self.variable[problem.party[agent], run], amount
            whole = np.arange(problem.agents), totals, -1
            self.linear.constrain(problem.agents, parts, whole, floor=0, ceiling=0)
        return self._amounts[stage.criterion]

    def highest(self, stage: Stage) -> int:
        """A bound on a stage that takes no solving."""
        if stage.criterion is Criterion.STAYS:
            return int(np.count_nonzero(self.problem.holds))
        if self._is_by_agent(stage):
            amounts = self.amounts(stage)[stage.members(self.problem)]
            return int(np.minimum(self.linear.high[amounts], stage.level).sum())
        variables, coefficients = self.sum_of(stage)
        return int(self.linear.high[variables] @ coefficients)

    def sum_of(self, stage: Stage) -> Sum:
        """A sum that is at most the stage's total, and that can always be as much."""
        if stage not in self._sums:
            if self._is_by_agent(stage):
                self._sums[stage] = self._capped(stage)
            elif stage.criterion is Criterion.STAYS:
                self._sums[stage] = self._staying()
            else:
                party, members = self.problem.party, stage.members(self.problem)
                member, run = self.problem.allowed[party[members]].nonzero()
                agent = members[member]
                amount = stage.amounts(self.problem, agent, run)
                self._sums[stage] = self.variable[party[agent], run][amount > 0], amount[amount > 0]
        return self._sums[stage]

    def cost_of(self, stage: Stage) -> Ints:
        """The objective whose minimum is the stage's maximum."""
        variables, coefficients = self.sum_of(stage)
        return self.linear.objective(variables, -coefficients)

    def require(self, stage: Stage, least: int) -> None:
        """Leave only the allocations whose total in a stage is at least this."""
        if self._is_by_agent(stage) and least == self.highest(stage):
            amounts, low = self.amounts(stage)[stage.members(self.problem)], self.linear.low
            each = np.minimum(self.linear.high[amounts], stage.level)
            low[amounts] = np.maximum(low[amounts], each)
        else:
            variables, coefficients = self.sum_of(stage)
            self.linear.constrain(1, (0, variables, coefficients), floor=least)

    @staticmethod
    def _is_by_agent(stage: Stage) -> bool:
        """Whether a stage is a sum over `amounts`. A small class often gets the most of those."""
        is_class_welfare = stage.criterion is Criterion.WELFARE and stage.in_class is not None
        return stage.is_capped or is_class_welfare

    def _capped(self, stage: Stage) -> Sum:
        counted, members = self.amounts(stage).copy(), stage.members(self.problem)
        above = members[self.linear.high[counted[members]] > stage.level]
        low = np.minimum(self.linear.low[counted[above]], stage.level)
        capped = self.linear.variables(np.full(len(above), stage.level), low)
        row = np.arange(len(above))
        self.linear.constrain(len(above), (row, capped, 1), (row, counted[above], -1), ceiling=0)
        counted[above] = capped
        if stage.criterion is Criterion.LEVELS and self.option_values is not None:
            # A mix of a good and a poor set must not count as a fair one.
            is_member = np.isin(self.option_values[0], members)
            agent, option, value = (column[is_member] for column in self.option_values)
            agents, row = np.unique(agent, return_inverse=True)
            mixed = row, option, -np.minimum(value, stage.level)
            own = np.arange(len(agents)), counted[agents], 1
            self.linear.constrain(len(agents), own, mixed, ceiling=0)
        return counted[members], np.ones(len(members), np.int64)

    def _staying(self) -> Sum:
        """A holder stays only if it keeps a run in each house in which it has a hold."""
        problem = self.problem
        agent, run = (problem.held & problem.allowed[problem.party]).nonzero()
        keys, row = np.unique(agent << 32 | problem.house[run], return_inverse=True)
        can_stay = np.bincount(keys >> 32, minlength=problem.agents) == problem.holds
        stays = self.linear.variables((can_stay & (problem.holds > 0)).astype(np.int64))
        kept = row, self.variable[problem.party[agent], run], 1
        self.linear.constrain(
            len(keys), kept, (np.arange(len(keys)), stays[keys >> 32], -1), floor=0
        )
        return stays, np.ones(len(stays), np.int64)

    def _at_most_one(self, keys: Ints, variables: Ints) -> None:
        """Of the variables with one key, at most one is 1."""
        _, group, members = np.unique(keys, return_inverse=True, return_counts=True)
        is_shared = members[group] > 1
        row = (members > 1).cumsum()[group[is_shared]] - 1
        self.linear.constrain(int((members > 1).sum()), (row, variables[is_shared], 1), ceiling=1)

    def _fill_evenly(self, runs: Ints, seats: Ints) -> None:
        """No run of one size is a whole seat above a share that another is a whole seat below."""
        sizes, size = np.unique(seats, return_inverse=True)
        possible = np.minimum(sizes, self.problem.agents)
        fewest, most = self.linear.variables(possible), self.linear.variables(possible)
        party, row = self.problem.allowed[:, runs].nonzero()
        seated = row, self.variable[party, runs[row]], self.problem.size[party]
        each = np.arange(len(runs))
        self.linear.constrain(len(runs), seated, (each, fewest[size], -1), floor=0)
        self.linear.constrain(len(runs), seated, (each, most[size], -1), ceiling=0)
        full, empty = np.indices((len(sizes), len(sizes))).reshape(2, -1)
        row = np.arange(len(full))
        terms = (row, most[full], sizes[empty]), (row, fewest[empty], -sizes[full])
        self.linear.constrain(len(row), *terms, ceiling=sizes[full] + sizes[empty] - 1)
