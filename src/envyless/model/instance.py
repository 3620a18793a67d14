"""The instance: who values what, and the rules."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from envyless.model.arrays import Ints
from envyless.model.current import with_current, with_held_seats
from envyless.model.errors import InputError, count, listing, warn
from envyless.model.fingerprint import fingerprint
from envyless.model.frames import DataFrame
from envyless.model.market import Market
from envyless.model.names import Names
from envyless.model.priority_arguments import with_opinions, with_priority
from envyless.model.provenance import Provenance
from envyless.model.rankings import rankings_table
from envyless.model.rules import arguments, seat_arguments
from envyless.model.rules.kinds import with_rules
from envyless.model.rules.quota import Quota
from envyless.model.run_arguments import as_runs, market_of_runs
from envyless.model.runs import Run
from envyless.model.table import DenseTable, Table, as_table
from envyless.model.validity import contradictions
from envyless.model.values import counted_values


class Instance:
    """A house allocation problem, checked once and never changed.

    Args:
        values: What each agent would get from each house, 0 or more: nested lists, a NumPy array,
            a SciPy sparse array, a DataFrame, or ``{agent: {house: value}}``. Unnamed agents and
            houses are 0, 1, ...
        capacities: Seats per house: one number, a sequence, or ``{house: seats}``. The default
            is 1. With a mapping for `values`, it may name houses that nobody lists.
        forbidden: ``(agent, house)`` pairs that are never assigned and count as value 0.
        only_listed: Forbid every pair of value 0, except a hold in `current`.
        pinned: ``{agent: house}``. These agents and their seats are in no metric.
        groups: ``{name: (houses, cap)}``: the houses hold at most `cap` agents together.
        minimums: ``{house: least}``: the house is empty or holds at least that many.
        together: Teams of agents. Each shares one house, or all of it is unplaced. Teams that
            overlap merge. Members keep their own values and envy.
        apart: Sets of agents, no two of whom share a house.
        quotas: ``{name: Quota}``.
        even: Each house holds its share of the agents, by its seats, rounded down or up.
        current: ``{agent: house or None}``: who holds what before a change. A holder who ends
            anywhere else has *moved*; among equally good allocations the fewest move. A hold on
            a house with no seats, or on a forbidden pair, lapses.
        max_moves: With `current`: at most this many holders move.
        allow_worse: With `current`: lift the rule that each holder stays, or moves to a house
            that it listed and values at least as much.
        wanted: Several places each: the most places, or rounds, that an agent gets. One number, a
            sequence, or ``{agent: k}``. The default is every round, or 1 without rounds.
        rounds: Several places each: the names of the time slots, or their number. Nobody gets two
            runs in one round, or one house twice.
        runs: With `rounds`: the `Run`s that there are. By default every house runs in every round.
        priority: Classes of agents, first class first; those left out form a last class. Every
            stage of the efficiency is taken class by class. With "lottery", everybody has a class
            of their own, in an order drawn from the seed and the names alone.
        opinions: ``{house: {agent: score}}``, 0 if missing. The largest sum of scores decides
            between allocations that are equally efficient, before the envy does.

    With several places each, `forbidden` also takes ``(agent, house, round)`` and, for an absence,
    ``(agent, None, round)``. `pinned` and `current` are ``{agent: [house, ...]}`` or
    ``{agent: {round: house}}``, and a pinned seat counts in every metric.

    >>> Instance({"Ana": {"Attic": 2, "Den": 1}, "Bo": {"Attic": 3}}, {"Attic": 1, "Den": 2})
    <Instance: 2 agents, 2 houses, 3 seats>
    """

    def __init__(
        self,
        values: Any,
        capacities: int | Sequence[int] | Mapping[Any, int] | np.ndarray | None = None,
        *,
        forbidden: Iterable[Any] = (),
        only_listed: bool = False,
        pinned: Mapping[Any, Any] | None = None,
        groups: Mapping[Any, tuple[Iterable[Any], int]] | None = None,
        minimums: Mapping[Any, int] | np.ndarray | None = None,
        together: Iterable[Iterable[Any]] = (),
        apart: Iterable[Iterable[Any]] = (),
        quotas: Mapping[Any, Quota] | None = None,
        even: bool = False,
        current: Mapping[Any, Any] | None = None,
        max_moves: int | None = None,
        allow_worse: bool = False,
        wanted: int | Sequence[int] | Mapping[Any, int] | np.ndarray | None = None,
        rounds: int | Iterable[Hashable] | None = None,
        runs: Iterable[Run] | None = None,
        priority: Iterable[Iterable[Any]] | str | None = None,
        opinions: Mapping[Any, Mapping[Any, Any]] | None = None,
    ) -> None:
        self._provenance = Provenance()
        runs = as_runs(runs)
        table = as_table(values, _named(capacities, runs))
        if isinstance(values, Mapping):
            _warn_of_misspelling(table.sparse(), capacities, runs)
        capacity = arguments.per_name(capacities, table.houses, 1, "capacities")
        minimum = arguments.per_name(minimums, table.houses, 0, "minimums")
        only_listed = arguments.switch(only_listed, "only_listed")
        if wanted is None and rounds is None and runs is None:
            market = _with_one_place(table, capacity, minimum, forbidden, only_listed, pinned)
        else:
            market = market_of_runs(table.sparse(), capacity, minimum, wanted, rounds, runs)
            market = _with_bans_and_pins(market, forbidden, only_listed, pinned)
        if current is not None:
            market = as_change_of(market, current)
        market = with_opinions(with_priority(market, priority), opinions)
        self._market = with_rules(
            market,
            groups=groups,
            quotas=quotas,
            apart=apart,
            together=together,
            even=even,
            allow_worse=allow_worse,
            max_moves=max_moves,
        )
        for message in contradictions(self._market):
            raise InputError(message)

    @classmethod
    def from_rankings(
        cls,
        rankings: Mapping[Any, Sequence[Any]] | Sequence[Sequence[Any]] | DataFrame,
        scores: Sequence[float] | None = None,
        capacities: int | Sequence[int] | Mapping[Any, int] | None = None,
        *,
        houses: Iterable[Hashable] | None = None,
        **other_rules: Any,
    ) -> Self:
        """An instance from ranked lists, best first; an inner list is a tie.

        A DataFrame has the agents as its index and a column for each choice, the first on the left.
        Its cells are houses, and empty ones are skipped.

        With K the most tiers on any list, a first choice is worth K, a second K - 1, and an
        unlisted house 0. `scores` replaces that scale. `houses` names all houses, so that unlisted
        ones exist and misspelt ones are errors. The other keywords are those of `Instance`.

        >>> Instance.from_rankings({"Ana": ["Attic", ["Loft", "Den"]]}).preferences("Ana")
        {'Attic': 2, 'Loft': 1, 'Den': 1}
        """
        known = None if houses is None else Names(houses, "place")
        runs = as_runs(other_rules.pop("runs", None))
        table = rankings_table(rankings, scores, known, _named(capacities, runs))
        if known is None:
            _warn_of_misspelling(table, capacities, runs)
        return cls(table, capacities, runs=runs, **other_rules)

    @property
    def agents(self) -> Sequence[Any]:
        """The agents' names, in input order."""
        return self._market.agents.all

    @property
    def houses(self) -> Sequence[Any]:
        """The houses' names, in input order."""
        return self._market.houses.all

    @property
    def capacities(self) -> dict[Any, int]:
        """``{house: seats}``. A `Run` may have seats of its own."""
        several = self._market.several
        capacity = self._market.capacity if several is None else several.house_capacity
        return dict(zip(self.houses, capacity.tolist(), strict=True))

    @property
    def notes(self) -> tuple[str, ...]:
        """How `read` understood the files, a sentence each. Empty for other instances."""
        return self._provenance.notes

    def preferences(self, agent: Hashable) -> dict[Any, float]:
        """The positive values that one agent stated, best first. A `Run` may replace some."""
        market = self._market
        stated = market.stated if market.several is None else market.several.house_values
        span = stated.span(market.agents.find(agent, "preferences"))
        house, value = stated.house[span], stated.value[span]
        best_first = np.argsort(-value, kind="stable")
        return {self.houses[house[e]]: market.amount(value[e]) for e in best_first}

    def to_numpy(self) -> np.ndarray:
        """The stated values as a new array, with a row for each agent and a column for each house.

        It holds integers if all values are whole, and else floats. Forbidden pairs keep their
        values, and those of a `Run` are not in it.

        >>> Instance({"Ana": {"Attic": 2, "Den": 1}, "Bo": {"Den": 3}}).to_numpy().tolist()
        [[2, 1], [0, 3]]
        """
        market = self._market
        stated = market.stated if market.several is None else market.several.house_values
        distinct, which = np.unique(stated.value, return_inverse=True)
        amounts = np.array([0, *map(market.amount, distinct.tolist())])
        values = np.zeros((len(market.agents), len(market.houses)), amounts.dtype)
        values[stated.owners(), stated.house] = amounts[1:][which]
        return values

    @cached_property
    def _fingerprint(self) -> str:
        return fingerprint(self._market)

    def __repr__(self) -> str:
        agents, houses = count(len(self.agents), "agent"), count(len(self.houses), "house")
        if rounds := len(self._market.runs.rounds):
            houses += f", {count(rounds, 'round')}"
        return f"<Instance: {agents}, {houses}, {count(int(self._market.capacity.sum()), 'seat')}>"


def market_of(instance: object) -> Market:
    """The arrays behind an `Instance`, for the rest of the package. Anything else is an error."""
    if not isinstance(instance, Instance):
        raise InputError(
            f"Expected an Instance, not {type(instance).__name__}. "
            "Build one with envyless.Instance(values) or envyless.read(path)."
        )
    return instance._market


def fingerprint_of(instance: Instance) -> str:
    """A hash of the names, values, seats and rules, which the order of rows does not change."""
    return instance._fingerprint


def provenance_of(instance: Instance) -> Provenance:
    """What the files said about an `Instance`, for the rest of the package."""
    return instance._provenance


def instance_of(market: Market, provenance: Provenance | None = None) -> Instance:
    """The instance of arrays that are checked already."""
    instance = Instance.__new__(Instance)
    instance._market = market
    instance._provenance = provenance or Provenance()
    return instance


def as_change_of(market: Market, current: Any) -> Market:
    """The market with the argument `current`, as yet without rules for the change."""
    if market.several is None:
        holds = arguments.current_houses(current, market.agents, market.houses)
        market = with_current(market, holds)
    else:
        seats = seat_arguments.seats_by_name(current, market.names, "current")
        market = with_held_seats(market, seats)
    new = tuple(i for i, agent in enumerate(market.agents.all) if agent not in current)
    return replace(market, newcomers=new)


def _with_one_place(
    table: Table | DenseTable,
    capacity: Ints,
    minimum: Ints,
    forbidden: Any,
    only_listed: bool,
    pinned: Any,
) -> Market:
    agents, houses = table.agents, table.houses
    fullest = min(len(agents), int(capacity.max(initial=1)))
    given, unit = table.scaled(fullest)
    barred = arguments.forbidden_rows(forbidden, agents, houses)
    pins = arguments.pinned_houses(pinned, agents, houses)
    return Market(
        agents=agents,
        houses=houses,
        given=given,
        counted=counted_values(given, barred, pins),
        unit=unit,
        capacity=capacity,
        forbidden=barred,
        only_listed=only_listed,
        pinned=pins,
        has_pins=bool(pinned),
        minimum=minimum,
    )


def _with_bans_and_pins(market: Market, forbidden: Any, only_listed: bool, pinned: Any) -> Market:
    """A market with several places each, with these arguments."""
    assert market.several is not None
    barred = seat_arguments.forbidden_runs(forbidden, market.names)
    pins = seat_arguments.seats_by_name(pinned, market.names, "pinned")
    ruled = replace(market, only_listed=only_listed, several=replace(market.several, pins=pins))
    return ruled.with_exclusions(barred, market.pinned)


def _named(capacities: object, runs: list[Run] | None) -> Iterable[Hashable]:
    with_seats = capacities if isinstance(capacities, Mapping) else ()
    return [*with_seats, *(run.house for run in runs or ())]


def _warn_of_misspelling(table: Table, capacities: object, runs: list[Run] | None) -> None:
    """One house without seats or runs, and another that nobody lists, may be one spelt twice."""
    if runs is not None:
        keyword, named, effect = "runs", dict.fromkeys(run.house for run in runs), "never given"
    elif isinstance(capacities, Mapping):
        keyword, named, effect = "capacities", dict.fromkeys(capacities), "1 seat each"
    else:
        return
    listed = np.bincount(table.house, minlength=len(table.houses)) > 0
    missing = [name for name in table.houses.all if name not in named]
    unlisted = [name for name in named if not listed[table.houses.position[name]]]
    if missing and unlisted:
        warn(
            f"{keyword} leaves out {listing(missing)} ({effect}) but names "
            f"{listing(unlisted)}, which nobody lists. Check the spelling."
        )
