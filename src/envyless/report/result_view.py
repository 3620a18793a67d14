"""One allocation, as a coordinator reads it."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.formats.writers.tables import carried_cells, with_carried
from envyless.model.bundle_changes import places_of_runs
from envyless.model.bundle_envy import envied_by
from envyless.model.changes import changes
from envyless.model.errors import count
from envyless.model.instance import provenance_of
from envyless.model.result import Result, scorecard_of, solution_of
from envyless.model.verdict import verdict
from envyless.report import bundle_tables, words
from envyless.report.changes_view import ChangesView
from envyless.report.notices import Notice, notices
from envyless.report.priority_view import PriorityView
from envyless.report.rules_view import rules_in_force
from envyless.report.view import NO_PLACE, Bar, Table, opening_of

_MOST_CHOICES = 10  # later choices share one bar
_MOST_IN_GRAPH = 40


class Demand(NamedTuple):
    """How much one place is wanted. People who tie places for first count for each of them."""

    place: str
    seats: int
    taken: int
    first: int
    listed: int


class Roll(NamedTuple):
    """The people of one place, to print and hand over."""

    place: str
    filled: str
    people: Table


class ResultView:
    """The tables and sentences about one result. Each is computed when it is first asked for."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self.score = scorecard_of(result)
        self.headline, self.notes, self.warnings = opening_of(result.instance)
        self.goal = words.goal(solution_of(result).request, self.score.market)
        self.has_goal = solution_of(result).has_goal
        if not self.has_goal:
            self.goal = "None, since people choose in turn"
        self.proved = result.status == "optimal"
        self.verdict = verdict(result)
        self.provenance = provenance_of(result.instance)
        self.non_respondents = self.provenance.register.non_respondents
        self.carried = [column for column in self.provenance.carried if column.asked]
        self._market, self._is_several = self.score.market, self.score.market.several is not None

    @cached_property
    def changes(self) -> ChangesView | None:
        """None if there is no current allocation."""
        found = changes(self._market, self.score.allocation)
        return None if found is None else ChangesView(found, self._is_several)

    @cached_property
    def priority(self) -> PriorityView | None:
        """None if there is no priority, or nobody to whom it applies."""
        if self._market.priority is None or not self.score.people:
            return None
        return PriorityView(self.result)

    def rules(self, names: bool = True) -> list[str]:
        return rules_in_force(self._market, names)

    @property
    def summary(self) -> str:
        """The outcome in a few sentences. The people counted include the non-respondents."""
        score, metrics, silent_count = self.score, self.result.metrics, len(self.non_respondents)
        if not score.people:
            sentences = ["Everybody is pinned." if score.pinned else "There is nobody to place."]
        elif self._is_several:
            sentences = [bundle_tables.summary(score, silent_count)]
        else:
            first = f"{score.first_choices:,}" if score.first_choices else "nobody"
            envious = words.people(metrics.envious, "envies", "envy")
            sentences = [
                f"{metrics.size:,} of {words.people(score.people + silent_count)} got a place, and "
                f"{first} got their first choice.",
                f"{envious} somebody else." if metrics.envious else "Nobody envies anybody.",
            ]
            if score.pinned:
                pinned = words.people(score.pinned)
                sentences.append(f"The figures leave out {pinned} with a pinned place.")
        if silent_count:
            sentences.append(words.describe_non_respondents(silent_count))
        return " ".join(sentences)

    @property
    def metrics(self) -> Table:
        return Table(("Measure", "Amount"), words.figures(self.score))

    @cached_property
    def notices(self) -> list[Notice]:
        return notices(self.result)

    @cached_property
    def choices(self) -> list[Bar]:
        """How many got their 1st, 2nd, ... choice, an unlisted place, or none.

        With several places each, the bars count places, and a long one for each of its rounds.
        """
        score = self.score
        counts = list(score.profile[:_MOST_CHOICES]) or [0]
        bars = [Bar(f"{words.ordinal(k)} choice", n, True) for k, n in enumerate(counts, 1)]
        if score.lowest_choice > _MOST_CHOICES:
            later = sum(score.profile[_MOST_CHOICES - 1 :])
            bars[-1] = Bar(f"{words.ordinal(_MOST_CHOICES)} or later", later, True)
        rest = Bar("Not listed", score.off_list, False), Bar("No place", score.unplaced, False)
        if self._is_several:
            rest = bundle_tables.other_bars(score)
        return bars + [bar for bar in rest if bar.people]

    @property
    def choices_caption(self) -> str:
        """What the bars of `choices` count, unless that is people."""
        if not self._is_several:
            return ""
        if (self._market.runs.load > 1).any():
            return "Places by choice. A long one counts once for each of its rounds."
        return "Places by choice."

    def people(self, most: int | None = None) -> Table:
        """Who gets what, in input order."""
        if self._is_several:
            return bundle_tables.people(self.score, self.carried, most)
        market, score, rows = self._market, self.score, []
        for i in range(len(market.agents))[:most]:
            which = ""
            if score.choice[i]:
                which = words.ordinal(int(score.choice[i]))
            elif score.allocation.placed[i]:
                which = "not listed"
            amounts = [words.number(market.amount(column[i])) for column in score.outcome]
            if not score.counted[i]:
                which, amounts = f"{which}, pinned", ["", ""]
            person, place = str(market.agents[i]), self._place(i) or NO_PLACE
            rows.append((person, place, which, *amounts, *carried_cells(self.carried, i)))
        columns = with_carried(("Person", "Place", "Choice", "Value", "Envy"), self.carried)
        return Table(columns, rows, 3, len(market.agents) - len(rows), len(self.carried))

    def rolls(self) -> list[Roll]:
        """A list for each place that has anybody, and one of the people without a place."""
        market, carried = self._market, self.carried
        columns, rolls = with_carried(["Person"], carried), []
        allocation = self.score.allocation
        for house, agents in enumerate([*allocation.occupants, allocation.unplaced]):
            rows = [(str(market.agents[i]), *carried_cells(carried, i)) for i in agents]
            if house == len(market.runs):
                rows += [(name, *carried_cells(carried, None)) for name in self.non_respondents]
            if not rows:
                continue
            place, filled = "Without a place", words.people(len(rows))
            if house < len(market.runs):
                place = self.run_names[house]
                filled += f", {count(int(market.capacity[house]), 'seat')}"
            rolls.append(Roll(place, filled, Table(columns, rows, len(columns))))
        return rolls

    @cached_property
    def run_names(self) -> list[str]:
        """The house of each run, with its rounds if there are any."""
        return list(map(str, places_of_runs(self._market, range(len(self._market.runs)))))

    @cached_property
    def demand(self) -> list[Demand]:
        """Every place, those with the most first choices first. Its runs are taken together."""
        market = self._market
        seats = map(market.runs.per_house, (market.capacity, self.score.allocation.occupancy))
        columns = *seats, *market.demand()
        places = map(
            Demand, map(str, market.houses.all), *(c.tolist() for c in columns), strict=True
        )
        return sorted(places, key=lambda place: (-place.first, -place.listed))

    def places(self, most: int | None = None) -> Table:
        rows = [(place.place, *map(words.number, place[1:])) for place in self.demand[:most]]
        columns = "Place", "Seats", "Taken", "First choice of", "Listed by"
        return Table(columns, rows, 1, len(self.demand) - len(rows))

    def envy_graph(self) -> list[tuple[str, str]] | None:
        """Who envies whom, each with their place; None if that involves too many people to draw."""
        market, arrows, involved = self._market, [], set()
        for i in self.score.outcome.envy.nonzero()[0].tolist():
            envied = self._envied_by(i)
            involved |= {i, *envied}
            if len(involved) > _MOST_IN_GRAPH:
                return None
            arrows += [(i, j) for j in envied]
        label = {i: f"{market.agents[i]} ({self._place(i) or 'no place'})" for i in involved}
        return [(label[i], label[j]) for i, j in arrows]

    def _envied_by(self, agent: int) -> list[int]:
        score, rows = self.score, self._market.values
        if self._market.several is not None:
            return list(envied_by(rows, self._market.several, score.allocation, agent))
        span = rows.span(agent)
        better = rows.house[span][rows.value[span] > score.outcome.value[agent]]
        envied = np.isin(score.allocation.house_of, better) & score.counted
        return list(envied.nonzero()[0].tolist())

    def _place(self, agent: int) -> str:
        market, rows = self._market, self.score.allocation.rows
        houses = market.runs.house[rows.house[rows.span(agent)]]
        return ", ".join(str(market.houses[house]) for house in houses)
