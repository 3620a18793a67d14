"""`wanted`, `rounds` and `runs`: from the user's arguments to the arrays of a market, checked."""

from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from envyless.model.arrays import NOWHERE, Ints, Rows, no_rows, starts
from envyless.model.errors import InputError, count, quote
from envyless.model.market import Market
from envyless.model.names import Names
from envyless.model.rules.arguments import items_of, mapping_of, per_name, whole_number
from envyless.model.rules.seat_arguments import find_round
from envyless.model.runs import Run, Runs, Several
from envyless.model.scaling import as_fraction, to_integers
from envyless.model.table import Table, is_value, number_array
from envyless.model.values import Values

MOST_ROUNDS = 1000


class _CheckedRun(NamedTuple):
    rounds: list[int]
    house: int
    seats: int
    minimum: int
    values: dict[int, Any]


def as_runs(runs: Any) -> list[Run] | None:
    """The argument `runs` as a list, since it is read twice."""
    if runs is None:
        return None
    found = list(items_of(runs, "runs", "Run(house, rounds)"))
    for run in found:
        if not isinstance(run, Run) or not isinstance(run.house, Hashable):
            raise InputError(f"runs: {run!r} is not allowed. Give Run(house, rounds).")
    return found


def market_of_runs(
    table: Table, capacity: Ints, minimum: Ints, wanted: Any, rounds: Any, runs: list[Run] | None
) -> Market:
    """The market with several places each, as yet without any rule but seats and minimums."""
    agents, houses = table.agents, table.houses
    if rounds is None and runs is not None:
        raise InputError("runs needs rounds. Give the names of the rounds, or their number.")
    if rounds is None:
        arrays, replaced = Runs.of_houses(len(houses)), []
        seats, least = capacity, minimum
    else:
        round_names = _round_names(rounds)
        if runs is None:
            runs = [Run(house, [name]) for name in round_names.all for house in houses.all]
        checked = [_checked(run, table, round_names, capacity, minimum) for run in runs]
        checked.sort(key=lambda run: (run.rounds[0], run.house))
        arrays = _arrays(checked, houses, round_names)
        seats = np.array([run.seats for run in checked], np.int64)
        least = np.array([run.minimum for run in checked], np.int64)
        replaced = [(i, r, v) for r, run in enumerate(checked) for i, v in run.values.items()]
    fullest = min(len(agents), int(seats.max(initial=1)))
    by_house, stated, unit = _scaled(table, arrays, replaced, fullest)
    values = Values(stated, len(seats))
    return Market(
        agents=agents,
        houses=houses,
        given=values,
        counted=values,
        unit=unit,
        capacity=seats,
        forbidden=no_rows(len(agents)),
        only_listed=False,
        pinned=np.full(len(agents), NOWHERE, np.int32),
        has_pins=False,
        minimum=least,
        several=Several(arrays, _wanted(wanted, agents, arrays), by_house, capacity),
    )


def _round_names(rounds: Any) -> Names:
    if isinstance(rounds, str | Mapping | set | frozenset):
        raise InputError(
            f"rounds: {rounds!r} is not allowed. Give a list of their names in order, "
            "or their number."
        )
    if isinstance(rounds, Iterable):
        given = list(rounds)
        if not all(isinstance(name, Hashable) and name is not None for name in given):
            raise InputError(f"rounds: {given!r} is not a list of names. Use text or numbers.")
        names = Names(given, "round")
    else:
        names = Names(whole_number(rounds, "rounds"), "round")
    if not 1 <= len(names) <= MOST_ROUNDS:
        raise InputError(
            f"rounds: there are {len(names):,}. Give 1 to {MOST_ROUNDS:,}, or leave rounds out."
        )
    return names


def _checked(run: Run, table: Table, rounds: Names, capacity: Ints, minimum: Ints) -> _CheckedRun:
    house = table.houses.find(run.house, "runs")
    where = f"runs, place {quote(run.house)}"
    is_name = isinstance(run.rounds, Hashable) and run.rounds in rounds.position
    is_one = is_name or isinstance(run.rounds, str) or not isinstance(run.rounds, Iterable)
    named = [run.rounds] if is_one else list(run.rounds)
    if not named:
        raise InputError(f"{where}: a run has no round. Give it one, or leave the run out.")
    values = {}
    for person, value in mapping_of(run.values, f"{where}, values", "{person: value}").items():
        if not is_value(value):
            raise InputError(
                f"{where}, person {quote(person)}: {quote(value)} is not allowed. "
                "Use a finite number, 0 (not wanted) or more."
            )
        values[table.agents.find(person, where)] = value
    seats = capacity[house] if run.seats is None else run.seats
    least = minimum[house] if run.minimum is None else run.minimum
    return _CheckedRun(
        sorted({find_round(name, rounds, where) for name in named}),
        house,
        whole_number(seats, f"{where}, seats"),
        whole_number(least, f"{where}, minimum"),
        values,
    )


def _arrays(runs: list[_CheckedRun], houses: Names, rounds: Names) -> Runs:
    during = np.zeros((len(runs), len(rounds)), bool)
    taken = set()
    for position, run in enumerate(runs):
        during[position, run.rounds] = True
        for round_ in run.rounds:
            if (run.house, round_) in taken:
                raise InputError(
                    f"runs: {quote(houses[run.house])} runs twice in round "
                    f"{quote(rounds[round_])}. Give one run with the seats of both."
                )
            taken.add((run.house, round_))
    return Runs(len(houses), np.array([run.house for run in runs], np.int32), rounds, during)


def _scaled(
    table: Table, runs: Runs, replaced: list[tuple[int, int, Any]], fullest: int
) -> tuple[Rows, Rows, Fraction]:
    """The values over houses and over runs, and their unit. `replaced` has (agent, run, value)."""
    raw, positive = table.raw, [entry for entry in replaced if entry[2] > 0]
    if positive:
        own = [value for _, _, value in positive]
        if table.unit != 1 or Fraction in map(type, own):
            exact = [as_fraction(value) / table.unit for value in own]
            own = [value.numerator if value.denominator == 1 else value for value in exact]
        raw = number_array([*(raw if raw.dtype == np.float32 else raw.tolist()), *own])
    value, unit = to_integers(raw, len(raw) * fullest * max(len(runs.rounds), 1))
    by_house = Rows(table.start, table.house, value[: len(table.raw)])
    stated = runs.spread(by_house)
    if replaced:
        gone = np.array([agent << 32 | run for agent, run, _ in replaced], np.int64)
        new = np.array([agent << 32 | run for agent, run, _ in positive], np.int64)
        keys = stated.owners() << 32 | stated.house
        kept = ~np.isin(keys, gone)
        keys = np.concatenate([keys[kept], new])
        values = np.concatenate([stated.value[kept], value[len(table.raw) :]])
        order = np.argsort(keys)
        start = starts(np.bincount(keys >> 32, minlength=len(table.agents)))
        stated = Rows(start, (keys[order] & 0xFFFFFFFF).astype(np.int32), values[order])
    return by_house, stated, unit * table.unit


def _wanted(given: Any, agents: Names, runs: Runs) -> Ints:
    """Whoever is not mentioned wants every round, or one place if there are no rounds."""
    wanted = per_name(given, agents, max(len(runs.rounds), 1), "wanted")
    most, noun = (len(runs.rounds), "round") if runs.has_rounds else (runs.houses, "place")
    for agent in (wanted > max(most, 1)).nonzero()[0]:
        who = "everybody" if (wanted == wanted[agent]).all() else quote(agents[agent])
        raise InputError(
            f"wanted: {who} is to get {wanted[agent]:,} places, but there "
            f"{'is' if most == 1 else 'are'} only {count(most, noun)}. Use at most {most:,}."
        )
    return wanted
