"""The steps of changes by hand: what a form means by them, and how they are written."""

import re
from collections.abc import Hashable, Iterable, Sequence

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE
from envyless.model.errors import InputError, listing, quote
from envyless.model.market import Market
from envyless.model.runs import ANY_ROUND

type Step = dict[int, int | list[int]]
"""The new seats of one agent, or of two who swap: a house, or with several places each the runs."""

_MOVE = re.compile(r"([0-9]{1,9})\.(-1|[0-9]{1,9}(?:\.[0-9]{1,9})*)")
_DAMAGED = "This address is damaged. Go back, and use the page's links."


def runs_in(seats: int | Sequence[int]) -> list[int]:
    """One agent's part of a step as a list, which is empty for no place."""
    return [run for run in ([seats] if isinstance(seats, int) else seats) if run != NOWHERE]


def step_of(market: Market, bundles: dict[int, Iterable[int]]) -> Step:
    """The step that gives some agents these runs."""
    if market.several is None:
        return {agent: next(iter(runs), NOWHERE) for agent, runs in bundles.items()}
    return {agent: sorted(runs) for agent, runs in bundles.items()}


def code_of(steps: Sequence[Step]) -> str:
    """Steps as text for an address.

    >>> code_of([{0: 2, 1: -1}, {3: [4, 5]}])
    '0.2~1.-1_3.4.5'
    """

    def move(agent: int, seats: int | list[int]) -> str:
        return ".".join(map(str, [agent, *(runs_in(seats) or [NOWHERE])]))

    return "_".join("~".join(move(*item) for item in step.items()) for step in steps)


def steps_in(code: str, market: Market) -> list[Step]:
    """The inverse of `code_of`."""
    steps = []
    for text in filter(None, code.split("_")):
        bundles: dict[int, Iterable[int]] = {}
        for move in map(_MOVE.fullmatch, text.split("~")):
            if move is None or int(move[1]) >= len(market.agents):
                raise InputError(_DAMAGED)
            runs = runs_in([int(run) for run in move[2].split(".")])
            if any(run >= len(market.runs) for run in runs) or not _is_one_at_a_time(market, runs):
                raise InputError(_DAMAGED)
            bundles[int(move[1])] = runs
        steps.append(step_of(market, bundles))
    return steps


def _is_one_at_a_time(market: Market, runs: list[int]) -> bool:
    """Whether a row of a result can hold these runs."""
    if market.several is None:
        return len(runs) <= 1
    return len(set(runs)) == len(runs) and not (market.runs.during[runs].sum(axis=0) > 1).any()


class Mover:
    """The steps that the page's form asks for. Places and rounds are spelt as in the instance.

    With rounds, a step is about the round `when`. With several places each and no rounds, it is
    about the place `instead`, which the person gives up. With one place each, it is about that one.
    """

    def __init__(self, market: Market, allocation: Allocation, when: str, instead: str) -> None:
        self._market, self._bundles, self._instead = market, allocation.bundles, instead
        self._round = ANY_ROUND
        if market.runs.has_rounds:
            if when not in map(str, market.runs.rounds.all):
                raise InputError("Choose the round of the change.")
            self._round = position_of(market.runs.rounds.all, when)

    def move(self, agent: int, place: str) -> Step:
        """A long run takes the place of all that the agent has in its rounds."""
        run, during = self._run_of(place), self._market.runs.during
        if run in self._bundles[agent]:
            raise self._no_change(agent, self._market.names.run(run))
        clashing = {own for own in self._bundles[agent] if (during[own] & during[run]).any()}
        kept = set(self._bundles[agent]) - clashing - self._given_up(agent)
        return step_of(self._market, {agent: kept | {run}})

    def remove(self, agent: int) -> Step:
        if self._is_about_a_place and not self._instead:
            raise InputError("Name the place that they give up.")
        if not (given_up := self._given_up(agent)):
            raise self._no_change(agent, "no place")
        return step_of(self._market, {agent: set(self._bundles[agent]) - given_up})

    def swap(self, one: int, other: int, place: str) -> Step:
        """Without rounds, `one` gets `place` from `other`. A long run is swapped for its length."""
        ours, theirs = set(self._bundles[one]), set(self._bundles[other])
        if self._is_about_a_place:
            if not place or not self._instead:
                raise InputError("For a swap, name the place that they give up and the new one.")
            given, taken = self._given_up(one), {self._own_run(other, place)}
            for agent, both in ((one, taken & ours), (other, given & theirs)):
                if both:
                    raise self._no_change(agent, self._market.names.run(min(both)))
        elif self._market.runs.has_rounds:
            swapped = self._overlapping(ours | theirs)
            given, taken = ours & swapped, theirs & swapped
        else:
            given, taken = ours, theirs
        if given == taken:
            raise self._no_change(one, self._market.names.run(min(given)) if given else "no place")
        return step_of(self._market, {one: ours - given | taken, other: theirs - taken | given})

    @property
    def _is_about_a_place(self) -> bool:
        return self._market.several is not None and not self._market.runs.has_rounds

    def _given_up(self, agent: int) -> set[int]:
        if self._is_about_a_place:
            return {self._own_run(agent, self._instead)} if self._instead else set()
        if self._market.runs.has_rounds:
            is_on = self._market.runs.during[:, self._round]
            return {run for run in self._bundles[agent] if is_on[run]}
        return set(self._bundles[agent])

    def _overlapping(self, runs: set[int]) -> set[int]:
        """The `runs` that are in the round, and all that overlap them, however indirectly."""
        during, found = self._market.runs.during, set[int]()
        more = {run for run in runs if during[run, self._round]}
        while more:
            found |= more
            more = {run for run in runs - found if (during[run] & during[list(found)]).any()}
        return found

    def _run_of(self, place: str) -> int:
        runs, house = self._market.runs, position_of(self._market.houses.all, place)
        if len(found := runs.at(house, self._round)):
            return int(found[0])
        problem = f"{quote(place)} does not run in round {quote(runs.rounds[self._round])}."
        if rounds := [name for run in runs.by_house[house] for name in runs.rounds_of(run)]:
            problem += f" It runs in {listing(rounds)}."
        raise InputError(problem)

    def _own_run(self, agent: int, place: str) -> int:
        if (run := self._run_of(place)) not in self._bundles[agent]:
            raise InputError(f"{quote(self._market.agents[agent])} does not have {quote(place)}.")
        return run

    def _no_change(self, agent: int, place: str) -> InputError:
        person = quote(self._market.agents[agent])
        return InputError(f"That changes nothing: {person} has {place} already.")


def position_of(names: Sequence[Hashable], name: str) -> int:
    return list(map(str, names)).index(name)
