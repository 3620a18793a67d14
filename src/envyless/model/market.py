"""An instance as arrays: what the rest of the package computes on."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from envyless.model.allocation import Allocation, Seating
from envyless.model.arrays import (
    NOWHERE,
    Flags,
    Indices,
    Ints,
    Rows,
    among,
    distinct,
    occupancy_of,
    rows_of_pairs,
    values_held,
)
from envyless.model.names import Names
from envyless.model.priority import Opinions, Priority
from envyless.model.rules.base import Naming, Rule
from envyless.model.rules.holds import MoveLimit, NoWorse
from envyless.model.rules.quota import EvenSizes, GroupCap, QuotaRule, Separation
from envyless.model.rules.team import Team
from envyless.model.runs import Runs, Seat, Several
from envyless.model.scaling import in_units
from envyless.model.values import Values, counted_values


@dataclass(frozen=True, eq=False)
class Market:
    """Agents and houses by input position; values in whole multiples of `unit`.

    Rows of values hold positive entries only, in no particular order. Rows, seats, minimums and
    limits are over runs, which are the houses themselves unless there are rounds.

    With one place each, an allocation is an `Indices` array `house_of`, with NOWHERE for an
    unplaced agent. With several, `several` has the pins and the holds: `pinned` is then all
    NOWHERE, since nobody is left out of the metrics, and `current` and `held` are None.
    """

    agents: Names
    houses: Names
    given: Values
    """The values as given, which say what someone's first choice was."""
    counted: Values
    """The values that count: `given` without forbidden pairs and pinned agents."""
    unit: Fraction
    capacity: Ints
    forbidden: Rows
    only_listed: bool
    pinned: Indices
    """Each agent's pinned house, or NOWHERE."""
    has_pins: bool
    minimum: Ints
    rules: tuple[Rule, ...] = ()
    """All but the seats, minimums, forbidden pairs and pins, in the order of `kinds.KINDS`."""
    current: Indices | None = None
    """Who has which house before the change, as given; None if this is no change."""
    held: Indices | None = None
    """`current` without the holds that lapse: on a house with no seats, or a forbidden pair."""
    newcomers: tuple[int, ...] = ()
    """The agents whom the current allocation does not mention, not even as unplaced."""
    gone: tuple[tuple[Any, Any], ...] = ()
    """The people in its file who are no agents now, each with the house they had, or None.

    With several places each it is a tuple of houses.
    """
    several: Several | None = None
    """None with one place each."""
    priority: Priority | None = None
    opinions: Opinions | None = None
    protects_unlisted_holds: bool = True
    """False only for a stored result of a version before 0.4: see `former_holds`."""

    @property
    def stated(self) -> Rows:
        """`given` as rows."""
        return self.given.rows

    @property
    def values(self) -> Rows:
        """`counted` as rows."""
        return self.counted.rows

    def class_of(self, seed: int | None) -> Ints:
        """Each agent's class, from 0 for the first. Without a priority, all are in class 0."""
        if self.priority is None:
            return np.zeros(len(self.agents), np.int64)
        return self.priority.class_of(self.agents, seed)

    @property
    def has_priority_or_opinions(self) -> bool:
        return self.priority is not None or self.opinions is not None

    @property
    def has_lottery(self) -> bool:
        """Whether the priority is an order that the seed draws."""
        return self.priority is not None and self.priority.is_lottery

    def without_priority(self) -> Market:
        return replace(self, priority=None)

    def without_opinions(self) -> Market:
        return replace(self, opinions=None)

    @cached_property
    def runs(self) -> Runs:
        return Runs.of_houses(len(self.houses)) if self.several is None else self.several.runs

    @cached_property
    def run_order(self) -> Ints:
        """The runs in an order that depends on the names alone, not on the input's order."""
        runs = self.runs
        if not runs.has_rounds:
            return self.houses.canonical
        first_round = runs.during[:, runs.rounds.canonical].argmax(axis=1)
        return np.lexsort((first_round, np.argsort(self.houses.canonical)[runs.house]))

    @property
    def is_change(self) -> bool:
        """Whether there is a current allocation."""
        return (self.current if self.several is None else self.several.current) is not None

    def allocation(self, seating: Seating) -> Allocation:
        if isinstance(seating, Allocation):
            return seating
        assert self.several is None, "several places each need an Allocation"
        return Allocation(seating, len(self.houses))

    def rules_of[R: Rule](self, rule_type: type[R]) -> tuple[R, ...]:
        """The rules that count as exactly this class. A separation is not among the quotas."""
        return tuple(self._by_type.get(rule_type, ()))

    @cached_property
    def _by_type(self) -> dict[type, list[Any]]:
        by_type: dict[type, list[Any]] = {}
        for rule in self.rules:
            by_type.setdefault(rule.family, []).append(rule)
        return by_type

    @property
    def groups(self) -> tuple[GroupCap, ...]:
        """A house may be in several groups, or in none."""
        return self.rules_of(GroupCap)

    @property
    def quotas(self) -> tuple[QuotaRule, ...]:
        return self.rules_of(QuotaRule)

    @property
    def apart(self) -> tuple[Separation, ...]:
        return self.rules_of(Separation)

    @property
    def together(self) -> tuple[Team, ...]:
        return self.rules_of(Team)

    @property
    def even(self) -> bool:
        return bool(self.rules_of(EvenSizes))

    @property
    def allow_worse(self) -> bool:
        return self.is_change and not self.rules_of(NoWorse)

    @property
    def max_moves(self) -> int | None:
        return next((limit.most for limit in self.rules_of(MoveLimit)), None)

    @cached_property
    def choice_of_value(self) -> dict[int, int] | None:
        """For rankings, the choice that each scaled value stands for; None for free scores.

        The values are rankings if everybody's first choice is worth the same, everybody's second
        choice too, and so on.
        """
        rows = self.stated
        scale = distinct(rows.value)[::-1]
        choice = len(scale) - np.searchsorted(scale[::-1], rows.value)
        of_tiers = distinct(rows.owners() << 32 | choice) >> 32
        tiers = np.bincount(of_tiers, minlength=len(self.agents))
        if (tiers != rows.reduce(np.maximum, choice)).any():
            return None
        return {value: k for k, value in enumerate(scale.tolist(), 1)}

    @property
    def has_rules(self) -> bool:
        """Whether there is more to it than seats, forbidden pairs and pins."""
        return bool(self.rules) or self.is_change or bool((self.minimum > 1).any())

    @property
    def names(self) -> Naming:
        return Naming(self.agents, self.houses, self.runs, self.several is not None)

    def without_rules(self) -> Market:
        """A copy with only the values, seats, forbidden pairs and pins."""
        no_minimum = np.zeros_like(self.minimum)
        return replace(self.without_current(), rules=(), minimum=no_minimum)

    def without_current(self) -> Market:
        """A copy that is no change of an earlier allocation."""
        several = self.several and replace(self.several, current=None, held=None)
        return replace(self.without(NoWorse, MoveLimit), current=None, held=None, several=several)

    def without_pins(self) -> Market:
        if self.several is not None:
            return replace(self, several=replace(self.several, pins=()))
        return self.with_exclusions(self.forbidden, np.full_like(self.pinned, NOWHERE))

    def without(self, *rule_types: type[Rule]) -> Market:
        """A copy without the rules of exactly these classes."""
        kept = tuple(rule for rule in self.rules if rule.family not in rule_types)
        return replace(self, rules=kept)

    def with_exclusions(self, forbidden: Rows, pinned: Indices) -> Market:
        """A copy with other forbidden pairs and pins, and the `values` that go with them."""
        return replace(
            self,
            counted=counted_values(self.given, forbidden, pinned),
            forbidden=forbidden,
            pinned=pinned,
            has_pins=bool((pinned != NOWHERE).any()),
        )

    def amount(self, whole: int) -> float:
        """A scaled value, welfare or envy in the user's units."""
        return in_units(whole, self.unit)

    def occupancy(self, house_of: Indices) -> Ints:
        return occupancy_of(house_of, len(self.houses))

    def unpinned(self, house_of: Indices) -> Indices:
        """The allocation without the pinned agents, which is what the metrics see."""
        if not self.has_pins:
            return house_of
        return np.where(self.pinned == NOWHERE, house_of, np.int32(NOWHERE))

    def movers(self, seating: Seating) -> Flags:
        """Which agents lose a seat that they hold before the change."""
        allocation, movers = self.allocation(seating), np.zeros(len(self.agents), bool)
        if self.held is not None:
            movers = (self.held != NOWHERE) & (allocation.house_of != self.held)
        elif self.several is not None:
            lost = [seat for seat in self.several.held or () if not allocation.has(seat, self.runs)]
            movers[[seat.agent for seat in lost]] = True
        return movers

    def values_of(self, agent: int) -> Ints:
        """The value that counts of every run, for one agent."""
        values, span = np.zeros(len(self.runs), np.int64), self.values.span(agent)
        values[self.values.house[span]] = self.values.value[span]
        return values

    @cached_property
    def held_pairs(self) -> Rows:
        """Per agent, the runs in which it keeps a hold. `only_listed` does not bar these."""
        agent = run = np.empty(0, np.int64)
        if self.protects_unlisted_holds and self.held is not None:
            agent = (self.held != NOWHERE).nonzero()[0]
            run = self.held[agent]
        elif self.protects_unlisted_holds and self.several is not None and self.several.held:
            runs = [self.runs.at(seat.house, seat.round) for seat in self.several.held]
            agent = np.repeat([seat.agent for seat in self.several.held], list(map(len, runs)))
            run = np.concatenate(runs)
        pairs = rows_of_pairs(len(self.agents), agent, run)
        return pairs.where((self.capacity[pairs.house] > 0) & ~among(pairs, self.forbidden))

    def add_held_pairs(self, rows: Rows) -> Rows:
        """Return the union of the pairs in `rows` and `held_pairs`, each with a positive value."""
        held = self.held_pairs
        if not len(held.house):
            return rows
        agent = np.concatenate((rows.owners(), held.owners()))
        return rows_of_pairs(len(self.agents), agent, np.concatenate((rows.house, held.house)))

    @cached_property
    def listed_or_held(self) -> Rows:
        """The pairs that `only_listed` allows."""
        return self.add_held_pairs(self.stated)

    def allowed_runs(self, agent: int) -> Flags:
        """Which runs have seats, and are not closed to an agent by a ban or by `only_listed`."""
        allowed: Flags = self.capacity > 0
        allowed[self.forbidden.house[self.forbidden.span(agent)]] = False
        if self.only_listed:
            rows = self.listed_or_held
            allowed &= np.isin(np.arange(len(allowed)), rows.house[rows.span(agent)])
        return allowed

    def open_runs(self, seat: Seat) -> Indices:
        """The runs in which an agent may have a pinned or held seat."""
        runs = self.runs.at(seat.house, seat.round)
        found: Indices = runs[self.allowed_runs(seat.agent)[runs]]
        return found

    def barred(self, house_of: Indices) -> Flags:
        """Which agents are in a house that `forbidden` or `only_listed` keeps them out of."""
        barred = values_held(self.forbidden, house_of) > 0
        if self.only_listed:
            barred |= (house_of != NOWHERE) & (values_held(self.listed_or_held, house_of) == 0)
        return barred

    def demand(self) -> tuple[Ints, Ints]:
        """For each house, how many agents have it as a first choice, and how many list it."""
        rows, houses = self.stated, len(self.houses)
        top = rows.value == rows.reduce(np.maximum, rows.value).repeat(rows.lengths)
        first, listed = rows.house[top], rows.house
        if self.runs.has_rounds:  # an agent counts once for a house, whichever runs it lists
            agent, house = rows.owners(), self.runs.house[rows.house]
            first = rows_of_pairs(len(self.agents), agent[top], house[top]).house
            listed = rows_of_pairs(len(self.agents), agent, house).house
        return np.bincount(first, minlength=houses), np.bincount(listed, minlength=houses)

    def choices(self, house_of: Indices) -> Ints:
        """Which of its stated tiers each agent got: 1 for the first, 0 for none of them."""
        rows, held = self.stated, values_held(self.stated, house_of)
        owner = rows.owners()
        better = ((rows.value > held[owner]) & (held[owner] > 0)).nonzero()[0]
        better = better[np.lexsort((rows.value[better], owner[better]))]
        agent, value = owner[better], rows.value[better]
        new_tier = np.ones(len(better), bool)
        new_tier[1:] = (agent[1:] != agent[:-1]) | (value[1:] != value[:-1])
        return np.bincount(agent[new_tier], minlength=len(held)) + (held > 0)

    def seat_choices(self, allocation: Allocation) -> Ints:
        """For each of the allocation's pairs, which of the agent's stated tiers it is, or 0."""
        return allocation.entries_in(self.tiers)

    @cached_property
    def tiers(self) -> Rows:
        """`stated` with each value replaced by its tier: 1 for the agent's highest, and so on."""
        rows, owner = self.stated, self.stated.owners()
        order = np.lexsort((-rows.value, owner))
        is_new = np.ones(len(order), bool)
        is_new[1:] = np.diff(rows.value[order]) != 0
        passed = is_new.cumsum()
        tier = np.empty(len(order), np.int64)
        tier[order] = passed - passed[rows.start[owner]] + 1
        return rows._replace(value=tier)


def over_own(rows: Rows, house_of: Indices) -> Ints:
    """For each entry, how much more it is worth than its agent's own house; may be negative."""
    return rows.value - values_held(rows, house_of).repeat(rows.lengths)
