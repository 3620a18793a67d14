"""Every figure of one allocation that anything shows or compares."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np

from envyless.model.allocation import Seating, Step
from envyless.model.arrays import NOWHERE, Flags, Ints
from envyless.model.attendance import loads_due
from envyless.model.bundle_envy import envies_beyond_one
from envyless.model.goals import Criterion, Efficiency
from envyless.model.market import Market
from envyless.model.metrics import (
    Metrics,
    Outcome,
    Totals,
    attained,
    attained_in_order,
    by_class,
    in_user_units,
    loads,
    outcome,
    profile,
    stages_of,
    summed,
)
from envyless.model.request import Request


class Scorecard:
    """The figures come from the allocation and the definitions, each when it is first asked for.

    As in `Metrics`, pinned agents are in no count or sum. Arrays have an entry for every agent.
    Values are scaled integers, except in `metrics`. The allocation need not obey the rules.
    The `seed` is needed for the classes of ``priority="lottery"``, and for nothing else.
    """

    def __init__(self, market: Market, seating: Seating, seed: int | None = None) -> None:
        self.market, self.seed = market, seed
        self.allocation = market.allocation(seating)
        self._attained: dict[Criterion, list[int]] = {}
        self._in_order: dict[Criterion, list[int]] = {}

    def after(self, step: Step) -> Scorecard:
        """The scorecard once some agents have other seats."""
        return Scorecard(self.market, self.allocation.after(step), self.seed)

    @cached_property
    def totals(self) -> Totals:
        return summed(self.outcome, int(np.count_nonzero(self.counted & self.allocation.placed)))

    @cached_property
    def metrics(self) -> Metrics:
        return in_user_units(self.market, self.totals)

    @cached_property
    def outcome(self) -> Outcome:
        """Each agent's value and envy. Both are 0 for a pinned agent."""
        return outcome(self.market, self.allocation)

    @cached_property
    def choice(self) -> Ints:
        """Which of its stated tiers each agent got, pinned or not: 1 for the first, 0 for none.

        With several places each it is the best among the agent's runs.
        """
        if self.market.several is None:
            return self.market.choices(self.allocation.house_of)
        listed = self.allocation.rows._replace(value=self.seat_choice).where(self.seat_choice > 0)
        return listed.reduce(np.minimum, listed.value)

    @cached_property
    def seat_choice(self) -> Ints:
        """For each of the allocation's pairs, which of the agent's tiers it is, or 0 for none."""
        return self.market.seat_choices(self.allocation)

    @cached_property
    def load(self) -> Ints:
        """How many rounds each agent has filled, or how many places if there are no rounds."""
        return loads(self.market, self.allocation)

    @cached_property
    def listed_load(self) -> Ints:
        """The part of each agent's `load` that has a value for it."""
        return loads(self.market, self.allocation, only_listed=True)

    @property
    def listed_places(self) -> int:
        return int(self.listed_load.sum())

    @cached_property
    def unlisted_load(self) -> Ints:
        unlisted: Ints = self.load - self.listed_load
        return unlisted

    @cached_property
    def missing_load(self) -> Ints:
        """With several places each, how far each agent is from a full timetable."""
        return (loads_due(self.market) - self.load).clip(min=0)

    @cached_property
    def complete(self) -> int:
        """With several places each, how many agents have a place, and lack none."""
        return int(np.count_nonzero(self.allocation.placed & (self.missing_load == 0)))

    @cached_property
    def beyond_one(self) -> int:
        """How many agents envy some bundle whichever one run is taken out of it."""
        if self.market.several is None:
            return 0
        beyond = envies_beyond_one(self.market.values, self.market.several, self.allocation)
        return int(np.count_nonzero(beyond))

    @cached_property
    def counted(self) -> Flags:
        """Which agents are in the figures, because they are not pinned."""
        counted: Flags = self.market.pinned == NOWHERE
        return counted

    @cached_property
    def people(self) -> int:
        """How many agents are in the figures."""
        return int(np.count_nonzero(self.counted))

    @property
    def pinned(self) -> int:
        return len(self.counted) - self.people

    @cached_property
    def profile(self) -> tuple[int, ...]:
        """How many agents have a first choice, a second, and so on to the last that anybody has.

        With several places each it is the load, so that an agent counts once for each round.
        """
        if self.market.several is not None:
            return tuple(profile(self.market, self.allocation))
        return tuple(np.bincount(self.choice[self.counted])[1:].tolist())

    @property
    def first_choices(self) -> int:
        """How many agents have a first choice."""
        return int(np.count_nonzero(self.choice[self.counted] == 1))

    @property
    def lowest_choice(self) -> int:
        """The furthest down their list that anybody is placed; 0 if nobody is on their list."""
        return len(self.profile)

    @property
    def on_list(self) -> int:
        """How many agents have a house that they listed."""
        return int(np.count_nonzero(self.choice[self.counted]))

    @cached_property
    def is_off_list(self) -> Flags:
        """Which agents are placed, other than by a pin, but in no house that they listed."""
        off_list: Flags = self.counted & self.allocation.placed & (self.choice == 0)
        return off_list

    @property
    def off_list(self) -> int:
        return int(np.count_nonzero(self.is_off_list))

    @property
    def unplaced(self) -> int:
        return self.people - self.on_list - self.off_list

    @cached_property
    def without_list(self) -> int:
        """How many agents listed nothing."""
        return int(np.count_nonzero(self.counted & (self.market.stated.lengths == 0)))

    @cached_property
    def levels(self) -> Ints:
        """The agents' values, the lowest first. Having no house is worth 0."""
        return np.sort(self.outcome.value[self.counted])

    @cached_property
    def moves(self) -> int:
        """How many holders end in another house or in none, by a pin too."""
        return int(np.count_nonzero(self.market.movers(self.allocation)))

    def attained(self, criterion: Criterion) -> list[int]:
        """How far the allocation meets a criterion, whatever the classes. Larger is better."""
        if criterion not in self._attained:
            self._attained[criterion] = attained(self.market, self.allocation, criterion)
        return self._attained[criterion]

    @cached_property
    def class_of(self) -> Ints:
        """Each agent's class, from 0 for the first. Without a priority, all are in class 0."""
        return self.market.class_of(self.seed)

    def by_class(self, criterion: Criterion) -> Ints:
        """WELFARE, PLACED, SERVED or RANKS: a row for each level, a column for each class."""
        return by_class(self.market, self.allocation, criterion, self.class_of)

    def in_order(self, criterion: Criterion) -> list[int]:
        """`attained` as a goal compares it: with each of its numbers taken class by class."""
        if criterion not in self._in_order:
            found = attained_in_order(self.market, self.allocation, criterion, self.class_of)
            self._in_order[criterion] = found
        return self._in_order[criterion]

    def efficiency(self, goal: Efficiency) -> tuple[int, ...]:
        """What `goal` maximises. It is empty for Pareto optimality, which is no ranking."""
        stages = stages_of(self.market, goal)
        return tuple(amount for criterion in stages for amount in self.in_order(criterion))

    def merit(self, goal: Request) -> tuple[object, ...]:
        """A key that is larger for an allocation that better meets a goal without a floor."""
        is_allowed = not (goal.fairness_goal.forbids_envy and self.totals.envious)
        efficiency, envy = self.efficiency(goal.efficiency_goal), self.totals.envy(goal.measure)
        return is_allowed, efficiency, -envy, self.totals.utilitarian, -self.moves

    @cached_property
    def signature(self) -> Hashable:
        """Equal for two allocations if they are equal in all that any goal looks at."""
        figures = self.totals, self.profile, self.levels.tobytes(), self.moves, self._filled
        if not self.market.has_priority_or_opinions:
            return figures
        return figures, *(tuple(self.in_order(criterion)) for criterion in Criterion)

    @cached_property
    def _filled(self) -> tuple[int, ...]:
        """With several places each: the agents who reach each load, and each listed load."""
        if self.market.several is None:
            return ()
        return *self.attained(Criterion.PLACED), *self.attained(Criterion.SERVED)

    def beats(self, other: Scorecard) -> bool:
        """Whether it is as good in every column of a comparison's table, and better in one."""
        ours, theirs = self._columns, other._columns
        return ours != theirs and all(a >= b for a, b in zip(ours, theirs, strict=True))

    @cached_property
    def _columns(self) -> tuple[int, ...]:
        """The figures of a comparison's table, each with the sign that makes larger better."""
        of = self.totals
        gains = of.served, self.first_choices, of.size, of.utilitarian, of.minimum
        return *gains, *self._filled, -of.envious, -of.total_envy, -of.max_envy, -self.moves
