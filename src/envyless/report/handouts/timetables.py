"""Rounds and runs as lists and letters name them, and who has which run in which column."""

from collections.abc import Iterable, Sequence

import numpy as np

from envyless.formats.writers.bundle_rows import place_headers, seats_by_column
from envyless.model.arrays import NOWHERE
from envyless.model.instance import provenance_of
from envyless.model.market import Market
from envyless.model.result import Result, scorecard_of
from envyless.model.scorecard import Scorecard
from envyless.report.handouts.language import Language


class RunNames:
    """The names of a market's runs and rounds in one language."""

    def __init__(self, language: Language, market: Market) -> None:
        self._language, self._runs = language, market.runs
        self.places = [str(market.houses[house]) for house in market.runs.house.tolist()]
        """The name of each run's house."""
        self.rounds = [self.of_rounds([name]) for name in market.runs.rounds.all]

    def of_rounds(self, rounds: Sequence[object]) -> str:
        """Such as "Rounds 1 and 2". A round that has a name of its own is called by that alone."""
        names, language = list(map(str, rounds)), self._language
        if not all(name.isdecimal() for name in names):
            return language.all_of(names)
        return language.say_count(
            "Round {names}", "Rounds {names}", len(names), names=language.all_of(names)
        )

    def when(self, runs: Iterable[int]) -> str:
        """The rounds of some runs, in order."""
        is_on = self._runs.during[list(runs)].any(axis=0)
        return self.of_rounds([self._runs.rounds[k] for k in np.flatnonzero(is_on)])

    def of_run(self, run: int) -> str:
        """Its place, and its rounds if there are any."""
        if not self._runs.has_rounds:
            return self.places[run]
        return self.with_note(self.places[run], self.when([run]))

    def with_note(self, name: str, note: str) -> str:
        # Translators: a place with its round or its room, such as "Pottery (Round 2)".
        return self._language.say("{name} ({note})", name=name, note=note) if note else name


def runs_by_column(score: Scorecard) -> list[list[int]]:
    """Each agent's run, or NOWHERE, in each column of a result file. One place is one column."""
    if score.market.several is None:
        return [[house] for house in score.allocation.house_of.tolist()]
    runs = score.allocation.rows.house.tolist()
    return [
        [NOWHERE if seat is None else runs[seat] for seat in seats]
        for seats in seats_by_column(score)
    ]


def runs_for_the_wall(result: Result) -> list[list[int]]:
    """`runs_by_column`, and then an empty row for each non-respondent.

    Without rounds, each row is in the order of the input, which tells no wishes.
    """
    score = scorecard_of(result)
    market, rows = score.market, runs_by_column(score)
    if not market.runs.has_rounds:
        rows = [sorted(row, key=lambda run: (run == NOWHERE, run)) for row in rows]
    width = 1 if market.several is None else len(place_headers(market))
    non_respondents = provenance_of(result.instance).register.non_respondents
    return rows + [[NOWHERE] * width for _ in non_respondents]


def list_own_runs(row: Sequence[int]) -> list[int]:
    """Return the distinct runs in one row of `runs_for_the_wall`."""
    return [run for run in dict.fromkeys(row) if run != NOWHERE]
