"""What makes bundles valid, whatever the rules: seats, bans, pins, rounds and `wanted`."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.by_name import no_such_run, seat_in_words
from envyless.model.errors import count, quote
from envyless.model.market import Market
from envyless.model.metrics import loads


def missed_pins(market: Market, allocation: Allocation) -> Iterator[str]:
    assert market.several is not None
    for seat in market.several.pins:
        if not allocation.has(seat, market.runs):
            person = quote(market.agents[seat.agent])
            yield f"{person} is pinned to {seat_in_words(market, seat)} but is not there."


def excesses(market: Market, allocation: Allocation, verb: str) -> Iterator[str]:
    """Too many in a run, agents in runs that they may not have, and sets that are no bundle."""
    names, (agent, run) = market.names, allocation.pairs
    for r in (allocation.occupancy > market.capacity).nonzero()[0]:
        yield (
            f"{names.place(r)} has {count(market.capacity[r], 'seat')}, but has "
            f"{names.people(agent[run == r])} {verb} it."
        )
    forbidden = allocation.entries_in(market.forbidden) > 0
    barred = forbidden
    if market.only_listed:
        barred = forbidden | (allocation.entries_in(market.listed_or_held) == 0)
    for k in barred.nonzero()[0]:
        why = "is forbidden" if forbidden[k] else "they did not list; only listed places count"
        yield f"{quote(names.agents[agent[k]])} is {verb} {names.run(run[k])}, which {why}."
    yield from _clashes(market, allocation, verb)


def _clashes(market: Market, allocation: Allocation, verb: str) -> Iterator[str]:
    assert market.several is not None
    names, runs, (agent, run) = market.names, market.runs, allocation.pairs
    keys, times = np.unique(agent << 32 | runs.house[run], return_counts=True)
    for key in keys[times > 1].tolist():
        person, place = names.agents[key >> 32], names.houses[key & 0xFFFFFFFF]
        yield f"{quote(person)} is {verb} {quote(place)} more than once."
    for name, during in zip(runs.rounds.all, runs.during.T, strict=True):
        for i in (allocation.per_agent(during[run]) > 1).nonzero()[0]:
            both = names.places(run[(agent == i) & during[run]])
            yield f"{quote(names.agents[i])} is {verb} {both} at once, in round {quote(name)}."
    load, wanted = loads(market, allocation), market.several.wanted
    for i in (load > wanted).nonzero()[0]:
        has = count(load[i], "place")
        if runs.has_rounds:
            has = f"places for {count(load[i], 'round')}"
        yield f"{quote(names.agents[i])} is {verb} {has}, but is to get at most {wanted[i]}."


def contradictions(market: Market) -> Iterator[str]:
    """The conflicts of the pins that show without solving, each with its way out."""
    assert market.several is not None
    certain: list[list[int]] = [[] for _ in market.agents.all]
    pins = np.zeros(len(market.agents), np.int64)
    for seat in market.several.pins:
        person, runs = quote(market.agents[seat.agent]), market.runs.at(seat.house, seat.round)
        pins[seat.agent] += 1
        if not len(runs):
            yield f"pinned, person {person}: {no_such_run(market, seat)}. Correct the pin."
        elif len(runs) == 1:
            certain[seat.agent].append(int(runs[0]))
        elif not len(market.open_runs(seat)):
            yield (
                f"{person} is pinned to {seat_in_words(market, seat)}, but may not have it in any "
                "round in which it has seats. Remove the pin or relax that rule."
            )
    if not pins.any():
        return
    seats = Allocation.of_bundles(certain, len(market.runs))
    caps = (g.violations(market.names, seats, market.values, "pinned to") for g in market.groups)
    for excess in chain(excesses(market, seats, "pinned to"), *caps):
        yield f"{excess} Remove a pin or relax that rule."
    for i in (pins > market.several.wanted).nonzero()[0]:
        yield (
            f"{quote(market.agents[i])} is pinned to {count(pins[i], 'place')}, but is to get at "
            f"most {market.several.wanted[i]}. Remove a pin or raise that number."
        )
