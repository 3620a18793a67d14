"""The part of the exact model that says who is where: the rules and the efficiency target.

``take[e]`` agents are placed by entry e, and ``reach[t]`` get tier t of their row or a better one.
``seats[h]`` seats of house h are taken, and ``opened[h]`` says whether any is. Identical agents
form one *kind* and share their variables, which then count them. The members of a team share
their variables too, so a team is placed as one.
"""

from functools import cached_property

import numpy as np

from envyless.kernels.jit import Floats
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows, ranges, starts
from envyless.model.goals import Measure
from envyless.model.rules.base import Limits
from envyless.solver.core.answer import MostGain, Objective
from envyless.solver.core.deadline import Deadline
from envyless.solver.core.hubs import NO_HUBS, hubs_of
from envyless.solver.core.pooling import counts_fillers, filler_categories, reseated
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.target import WELFARE, Weights, opinions
from envyless.solver.core.tiers import opens_tier
from envyless.solver.faces.carried import Carried
from envyless.solver.mip.builder import LinearModel
from envyless.solver.mip.lp_bound import LpBound
from envyless.solver.polynomial.separable import pad_to_size

_PROMISING = 0.3  # the share of the entries, by their reduced costs


def _kinds(presolved: Presolved, objective: Objective) -> Ints:
    """For each agent, the first agent that is just like it."""
    problem, rows, forbidden = presolved.problem, presolved.rows, presolved.problem.forbidden
    # Total envy is the product of two counts, which is linear only if one of them is 0 or 1.
    shared = (presolved.most > 1) & ~presolved.harmless & (objective is Measure.SUM)
    alone = rows.reduce(np.add, shared.take(rows.house)) > 0
    for team in problem.teams:
        alone[team] = True
    held = np.zeros(problem.agents, int) if problem.held is None else problem.held
    traits = presolved.anchored, presolved.must_place, presolved.may_fill, problem.category, held
    # Agents with the same row may differ in what they stated for houses that nobody can have.
    levels = [w.level for w, _ in presolved.target.stages if not isinstance(w.level, int)]
    if problem.class_of is not None:  # agents of one class have the same factors
        levels.append(problem.class_of)
    trait = np.column_stack((*traits, *levels, Carried(problem).guaranteed))
    scores = np.zeros_like(rows.value) if problem.opinions is None else opinions(problem).of(rows)
    first: dict[object, int] = {}
    like = np.arange(presolved.problem.agents)
    for agent in (~alone).nonzero()[0].tolist():
        span, barred = rows.span(agent), forbidden.house[forbidden.span(agent)]
        parts = rows.house[span], rows.value[span], presolved.usable[span], scores[span], barred
        key = tuple(part.tobytes() for part in (*parts, trait[agent]))
        like[agent] = first.setdefault(key, agent)
    return like


def _entries_of(rows: Rows, agents: Indices) -> tuple[Indices, Ints]:
    """The houses and the values on the rows of these agents."""
    first, lengths = rows.start[agents], rows.start[agents + 1] - rows.start[agents]
    entries = ranges(first, lengths)
    return rows.house[entries], rows.value[entries]


class Placement:
    """The allocations that keep the rules and meet the target. It is an `ExactModel`."""

    def __init__(
        self,
        presolved: Presolved,
        objective: Objective,
        deadline: Deadline,
        last_is_open: bool = False,
    ) -> None:
        """`last_is_open`: the target's last stage is still to be maximised, so its floor is low."""
        self.presolved, self.linear = presolved, LinearModel()
        self.like = _kinds(presolved, objective)
        self.many = np.bincount(self.like, minlength=presolved.problem.agents)
        kept = (self.many > 0).repeat(presolved.rows.lengths)
        self.rows = rows = presolved.rows.where(kept)
        self.owner = rows.owners()
        opens = opens_tier(rows)
        self.tier, self.tier_owner = opens.cumsum() - 1, self.owner[opens]
        self.tier_value = rows.value[opens]
        self.is_last = np.diff(self.tier_owner, append=-1) != 0
        self.next_value = np.where(self.is_last, 0, np.roll(self.tier_value, -1))
        self._place(presolved.usable[kept], with_tiers=objective is not MostGain.ANY_ENVY)
        for rule in presolved.problem.rules:
            rule.constrain(self)
        self.promising = presolved.usable[kept]
        """Per entry: whether the relaxation of the efficiency, if there was one, rates it well."""
        self._meet_target(deadline, last_is_open)

    def _meet_target(self, deadline: Deadline, last_is_open: bool) -> None:
        """Where the flow could not narrow the problem to a stage, the linear relaxation does."""
        problem, stages = self.presolved.problem, self.presolved.target.stages
        by_flow = not (Carried(problem).left_out or problem.may_close.any())
        for number, (weights, floor) in enumerate(stages, 1):
            gain = self.gains(weights)
            is_settled = floor and not (last_is_open and number == len(stages))
            narrows = is_settled and (number == 1 or not weights.counts_unlisted)
            if narrows and not (by_flow or self.presolved.is_tiny) and deadline.remaining:
                relaxation = LpBound(self.linear, -gain)
                # The welfare's relaxation narrows far more, so in a large model it alone is solved.
                welfare_follows = any(later.weights.by_value for later in stages[number:])
                relaxation.by_simplex(deadline, not welfare_follows, self.tie_break(weights))
                self.linear = relaxation.narrowed(-floor)
                if relaxation.at_vertex and len(self.take):
                    regret = abs(relaxation.reduced_costs[self.take])
                    is_used = relaxation.point[self.take] > 0
                    self.promising = is_used | (regret <= np.quantile(regret, _PROMISING))
            self.linear.constrain(1, (0, gain.nonzero()[0], gain[gain.nonzero()]), floor=floor)

    def tie_break(self, weights: Weights) -> Floats:
        """For `LpBound.by_simplex`: few fillers, and much welfare unless `weights` count that."""
        rows, agents = self.presolved.rows, self.presolved.problem.agents
        costs: Floats = self.linear.objective(self.enter, 1) / max(agents, 1)
        if not weights.by_value:
            costs -= self.gains(WELFARE) / max(int(rows.reduce(np.maximum, rows.value).sum()), 1)
        return costs

    def _add_ways_in(self, usable: Flags) -> None:
        """The variables `take`, `enter` and `link`, which a team's members share."""
        presolved, linear, rows, many = self.presolved, self.linear, self.rows, self.many
        problem, leader, hubs = presolved.problem, presolved.problem.leader, NO_HUBS
        if presolved.target.needs_zero_value_arcs(problem):
            category = filler_categories(problem, presolved.pooled_below)
            hubs = hubs_of(problem, category, problem.teams)
        first = many[hubs.agent] > 0
        self.hubs = hubs = hubs._replace(agent=hubs.agent[first], door=hubs.door[first])
        size = np.bincount(leader, minlength=problem.agents)[leader]

        pair = leader[self.owner] * problem.houses + rows.house
        _, which, members = np.unique(pair, return_inverse=True, return_counts=True)
        is_possible = usable & (members[which] == size[self.owner])
        high = np.minimum(many[self.owner], presolved.most[rows.house]) * is_possible
        self.take = linear.shared_variables(high, pair)
        # Negative keys are for the doors and links that belong to no team.
        door = np.where(size[hubs.agent] > 1, leader[hubs.agent], -1 - np.arange(len(hubs.agent)))
        self.enter = linear.shared_variables((many * presolved.may_fill)[hubs.agent], door)
        link, counted = -1 - np.arange(len(hubs.tail)), hubs.member >= 0
        link[counted] = leader[hubs.member[counted]] * problem.houses + hubs.head[counted]
        self.link = linear.shared_variables(np.full(len(link), problem.agents), link)

    def _place(self, usable: Flags, with_tiers: bool) -> None:
        """Only envy needs the variables `reach`."""
        self._add_ways_in(usable)
        presolved, linear, rows, many = self.presolved, self.linear, self.rows, self.many
        problem, target, most, hubs = presolved.problem, presolved.target, presolved.most, self.hubs
        self.reach = self.take[:0]
        if with_tiers:
            everybody = many[self.tier_owner]
            bound = self.is_last & presolved.anchored[self.tier_owner]
            self.reach = linear.variables(everybody, low=everybody * bound)
        self.seats = linear.variables(most, low=presolved.least)
        self.opened = self.seats.copy()
        large = (most > 1).nonzero()[0]
        self.opened[large] = linear.variables(np.ones_like(large))

        listed = self.owner, self.take, 1
        if with_tiers:
            tiers, later = np.arange(len(self.reach)), (~self.is_last).nonzero()[0] + 1
            sums = (tiers, self.reach, -1), (self.tier, self.take, 1)
            linear.constrain(
                len(tiers), *sums, (later, self.reach[later - 1], 1), floor=0, ceiling=0
            )
            listed = self.tier_owner[self.is_last], self.reach[self.is_last], 1
        if hubs.size or presolved.must_place.any() or not with_tiers:
            placed = many * presolved.must_place
            linear.constrain(
                len(many), listed, (hubs.agent, self.enter, 1), floor=placed, ceiling=many
            )
        # Seats are exactly the agents who arrive, unless fillers come later or nobody minds them.
        slack = np.where(presolved.harmless | target.any_seat_counts(problem), most, 0)
        linear.constrain(
            problem.houses + hubs.size,
            (rows.house, self.take, 1),
            (hubs.door, self.enter, 1),
            (hubs.head, self.link, 1),
            (hubs.tail, self.link, -1),
            (np.arange(problem.houses), self.seats, -1),
            floor=np.concatenate((-slack, np.zeros(hubs.size, np.int64))),
            ceiling=0,
        )
        each = np.arange(len(large))
        seats, opened = (each, self.seats[large], 1), self.opened[large]
        linear.constrain(len(large), seats, (each, opened, -most[large]), ceiling=0)
        least = np.maximum(problem.minimum[large], 1)
        linear.constrain(len(large), seats, (each, opened, -least), floor=0)
        # These say nothing new in integers, but keep the relaxation from half opening a house.
        entry = (problem.may_close[rows.house] & usable).nonzero()[0]
        entry = entry[problem.leader[self.owner[entry]] == self.owner[entry]]
        each, take = np.arange(len(entry)), self.take[entry]
        within = (each, self.opened[rows.house[entry]], -linear.high[take])
        linear.constrain(len(each), (each, take, 1), within, ceiling=0)

    def gains(self, weights: Weights) -> Ints:
        """What each variable gains."""
        problem, target = self.presolved.problem, self.presolved.target
        if weights.counts_unlisted and weights.factor is not None:
            fillers = self.linear.objective(self.enter, weights.of_fillers(self.hubs.agent))
            return fillers + self.linear.objective(self.take, weights.of(self.rows))
        if weights.counts_unlisted and (target.any_seat_counts(problem) or self.hubs.size):
            return self.linear.objective(self.seats, 1)
        return self.linear.objective(self.take, weights.of(self.rows))

    @cached_property
    def _arrivals(self) -> tuple[Rows, Rows]:
        """Per agent, the variables that count its kind in a house: by entries, and by links.

        The variables stand in the rows' `value`.
        """
        hubs = self.hubs
        links = (hubs.member >= 0).nonzero()[0]
        links = links[np.argsort(hubs.member[links], kind="stable")]
        start = starts(np.bincount(hubs.member[links], minlength=len(self.many)))
        by_links = Rows(start, hubs.head[links].astype(np.int32), self.link[links])
        return self.rows._replace(value=self.take), by_links

    def limit(self, limits: Limits) -> None:
        agents, houses, least, most = limits
        house, variable = houses, self.seats[houses]
        if agents is not None:
            by_entries, by_links = self._arrivals
            ways = [by_entries]
            if counts_fillers(limits, self.presolved.pooled_below):
                ways.append(by_links)
            parts = zip(*(_entries_of(rows, agents) for rows in ways), strict=True)
            house, variable = map(np.concatenate, parts)
        row_of = np.full(len(self.seats), -1)
        row_of[houses] = np.arange(len(houses)) if limits.per_house else 0
        row, variable = row_of[house][row_of[house] >= 0], variable[row_of[house] >= 0]
        possible = np.bincount(row, self.linear.high[variable], len(most))
        binds = (least > 0) | (possible > most)
        terms = (binds.cumsum() - 1)[row[binds[row]]], variable[binds[row]], 1
        self.linear.constrain(int(binds.sum()), terms, floor=least[binds], ceiling=most[binds])

    def limit_open(self, limits: Limits) -> None:
        agents, houses, least, most = limits
        linear, opened = self.linear, self.opened[houses]
        if agents is None:
            house, variable = self.rows.house, self.take
        else:
            parts = zip(*(_entries_of(rows, agents) for rows in self._arrivals), strict=True)
            house, variable = map(np.concatenate, parts)
            opened = linear.variables(np.ones(len(houses), np.int64))
        row_of = np.full(len(self.seats), -1)
        row_of[houses] = np.arange(len(houses))
        row, variable = row_of[house][row_of[house] >= 0], variable[row_of[house] >= 0]
        # A row for each way in keeps the relaxation from half opening a house.
        each = np.arange(len(row))
        within = (each, opened[row], -linear.high[variable])
        linear.constrain(len(each), (each, variable, 1), within, ceiling=0)
        if agents is not None:
            is_open = (np.arange(len(houses)), opened, -1)
            linear.constrain(len(houses), (row, variable, 1), is_open, floor=0)
        linear.constrain(1, (0, opened, 1), floor=least, ceiling=most)

    def guarantee(self, agents: Indices, values: Ints) -> None:
        least = np.full(len(self.many), -1)
        least[agents] = values
        self.linear.high[self.take[self.rows.value < least[self.owner]]] = 0
        self.linear.high[self.enter[least[self.hubs.agent] > 0]] = 0
        ways = (self.owner, self.take, 1), (self.hubs.agent, self.enter, 1)
        self.linear.constrain(len(least), *ways, floor=self.many * (least >= 0))

    def confine(self, agents: Indices, houses: Indices) -> None:
        confined_to = np.full(len(self.many), NOWHERE)
        confined_to[agents] = houses
        own = confined_to[self.owner]
        is_barred = (own != NOWHERE) & (self.rows.value == 0) & (self.rows.house != own)
        self.linear.high[self.take[is_barred]] = 0
        self.linear.high[self.enter[confined_to[self.hubs.agent] != NOWHERE]] = 0

    def tie(self, agents: Indices) -> None:
        """Nothing is left to add, since the members of a team share their variables."""

    def keep(self, agents: Indices, houses: Indices, least: int) -> None:
        held = np.full(len(self.many), NOWHERE)
        held[agents] = houses
        self.linear.constrain(
            1, (0, self.take[self.rows.house == held[self.owner]], 1), floor=least
        )

    def keep_outside(
        self, linear: LinearModel, house_of: Indices, free: Flags, entries: Flags
    ) -> None:
        """Limit a model to the allocations that differ from this one in the `free` houses alone.

        Agents who move there must use one of these `entries`.
        """
        houses = len(self.seats)
        pairs = np.sort((self.like * houses + house_of)[house_of != NOWHERE])
        own = self.owner * houses + self.rows.house
        taken = pairs.searchsorted(own, "right") - pairs.searchsorted(own)
        for variables, amount, kept in (
            (self.take, taken, ~free[self.rows.house] | (~entries & (taken == 0))),
            (self.seats, self.presolved.problem.occupancy(house_of), ~free),
        ):
            amount = np.clip(amount, linear.low[variables], linear.high[variables])
            linear.low[variables[kept]] = linear.high[variables[kept]] = amount[kept]

    def allocation(self, solution: Ints) -> Indices:
        """The allocation that values of the variables stand for.

        If fillers are pooled, it may break a rule.
        """
        problem, hubs = self.presolved.problem, self.hubs
        entered = np.arange(len(hubs.door)).repeat(solution[self.enter])
        taken = np.arange(len(self.take)).repeat(solution[self.take])
        ends = hubs.lead(hubs.door[entered], solution[self.link], problem.houses)
        house = np.concatenate((self.rows.house[taken], ends))
        kind = np.concatenate((self.owner[taken], hubs.agent[entered]))
        order = np.argsort(kind, kind="stable")
        kind, members = kind[order], np.argsort(self.like, kind="stable")
        nth = np.arange(len(kind)) - kind.searchsorted(kind)
        house_of = np.full(problem.agents, NOWHERE, np.int32)
        agent = members[starts(self.many)[kind] + nth]
        house_of[agent] = house[order]
        if self.presolved.pooled_below and not problem.obeys(house_of):
            return reseated(problem, house_of, agent[order >= len(taken)])
        return pad_to_size(problem, self.presolved.target, house_of, solution[self.seats])
