"""The names in a report that everybody sees: as on the lists, and in their order."""

from collections import defaultdict

from envyless.formats.writers.bundle_rows import place_headers
from envyless.model.arrays import NOWHERE
from envyless.model.bundle_changes import Places
from envyless.model.changes import Kind
from envyless.report import words
from envyless.report.handouts.language import language_of
from envyless.report.handouts.names import People
from envyless.report.handouts.options import HandoutOptions
from envyless.report.handouts.timetables import RunNames, list_own_runs, runs_for_the_wall
from envyless.report.result_view import ResultView, Roll
from envyless.report.view import NO_PLACE, Table


class PublishedView:
    """Who has which place. It tells nobody's wishes, and names nobody who has gone."""

    def __init__(self, view: ResultView, options: HandoutOptions) -> None:
        self._view = view
        people = People(view.result.instance, options)
        self._runs_of = runs_for_the_wall(view.result)
        self._names = people.for_the_wall()
        self._order = people.in_order(language_of("en").alphabet)  # a report is in English

    def people(self, most: int) -> Table:
        market, runs_of = self._view.score.market, self._runs_of
        headers, nothing = ["Place"], NO_PLACE
        if market.several is not None:
            headers, nothing = list(map(words.sentence_case, place_headers(market))), ""
        places = [*RunNames(language_of("en"), market).places, nothing]  # NOWHERE is -1
        rows = [(self._names[i], *(places[run] for run in runs_of[i])) for i in self._order[:most]]
        return Table(("Person", *headers), rows, 1 + len(headers), len(runs_of) - len(rows))

    def changes(self, most: int) -> Table:
        """Who goes from where to where: not why, nor how they like it."""
        changes_of = defaultdict(list)
        for change in [] if self._view.changes is None else self._view.changes.changes:
            changes_of[change.agent].append(change)
        rows = []
        for agent in self._order:
            if own := changes_of.get(agent):
                before = ", ".join(_place(change.before) for change in own)
                if own[0].kind is Kind.NEW:
                    before = "(new)"
                rows.append((self._names[agent], before, _place(own[0].after)))
        return Table(("Person", "From", "To"), rows[:most], 3, max(len(rows) - most, 0))

    def rolls(self) -> list[Roll]:
        """A list for each run that has anybody, and one of the people without a place."""
        headings = [*self._view.run_names, "Without a place"]
        rows: list[list[list[str]]] = [[] for _ in headings]
        for agent in self._order:
            for run in list_own_runs(self._runs_of[agent]) or [NOWHERE]:
                rows[run].append([self._names[agent]])
        return [
            Roll(heading, words.people(len(names)), Table(["Person"], names))
            for heading, names in zip(headings, rows, strict=True)
            if names
        ]


def _place(house: object) -> str:
    """A house, or with several places each the `Places` that are given up or gained."""
    if isinstance(house, Places):
        return str(house) or "(nothing)"
    return NO_PLACE if house is None else str(house)
