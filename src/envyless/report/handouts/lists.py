"""What is on each page of the lists. `list_files.py` lays the pages out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import NOWHERE
from envyless.model.attendance import absences
from envyless.model.provenance import InputColumn
from envyless.model.result import Result, scorecard_of
from envyless.report.handouts.confidentiality import is_room, select_place_details
from envyless.report.handouts.language import language_of
from envyless.report.handouts.names import People
from envyless.report.handouts.options import HandoutOptions
from envyless.report.handouts.timetables import RunNames, list_own_runs, runs_for_the_wall

_MOST_DIRECTIONS = 3  # columns of the places beside each person on the page of a class
_LONGEST_DIRECTION = 40  # characters; a longer cell is a description
_NOTHING = "\N{EN DASH}"


class ListPage(NamedTuple):
    heading: str
    details: list[tuple[str, str]]
    """What the places file says of the place: a header and a cell each."""
    size: str
    """The number of people, in words."""
    columns: list[str]
    rows: list[list[str]]
    tick: str
    """The header of an empty column to tick. There is no such column if it is empty."""
    has_timetables: bool = False
    """Whether the columns after the name are a person's rounds, or several places."""


class Lists:
    """A page for each run that has anybody, one for each class, and those of the unplaced."""

    def __init__(self, result: Result, options: HandoutOptions) -> None:
        self.language = language_of(options.language)
        self.title = options.title or self.language.say("Allocation of places")
        self.date = self.language.today()
        people = People(result.instance, options)
        self._names = [people.beside_class(*named) for named in enumerate(people.for_the_wall())]
        self._grouping = people.grouping
        self._order = people.in_order(self.language.alphabet)
        self._score = scorecard_of(result)
        self._market = self._score.market
        self._runs_of = runs_for_the_wall(result)
        self._run_names = RunNames(self.language, self._market)
        self._details = select_place_details(result.instance, options)

    def __iter__(self) -> Iterator[ListPage]:
        occupants = defaultdict(list)
        for agent in self._order:
            for run in list_own_runs(self._runs_of[agent]):
                occupants[run].append(agent)
        alphabet, names = self.language.alphabet, self._run_names
        by_time = sorted(occupants) if self._market.runs.has_rounds else occupants
        for run in sorted(by_time, key=lambda run: alphabet.key(names.places[run])):
            details = [(c.header, c.cells[run]) for c in self._details if c.cells[run]]
            yield self._roll(names.of_run(run), details, occupants[run], ticked=True)
        if self._grouping is not None:
            yield from self._class_pages(self._grouping)
        for when, agents in self._unplaced():
            if agents:
                heading = names.with_note(self.language.say("Without a place"), when)
                yield self._roll(heading, [], agents, ticked=False)

    def _unplaced(self) -> Iterator[tuple[str, list[int]]]:
        """For each round, those who have nothing in it and are to get more. Else, all unplaced."""
        market, score = self._market, self._score
        if market.several is None or not market.runs.has_rounds:
            yield "", [agent for agent in self._order if not list_own_runs(self._runs_of[agent])]
            return
        is_due = ~absences(market) & (score.load < market.several.wanted)[:, None]
        non_respondent_count = len(self._runs_of) - len(is_due)
        is_due = np.pad(is_due, ((0, non_respondent_count), (0, 0)), constant_values=True)
        for k, name in enumerate(self._run_names.rounds):
            yield name, [i for i in self._order if is_due[i, k] and self._runs_of[i][k] == NOWHERE]

    def _roll(
        self, heading: str, details: list[tuple[str, str]], agents: Sequence[int], ticked: bool
    ) -> ListPage:
        beside = [] if self._grouping is None else [self._grouping]
        return ListPage(
            heading,
            details,
            self._size(agents),
            [self.language.say("Name"), *(column.header for column in beside)],
            [[self._names[i], *(column.cells[i] for column in beside)] for i in agents],
            self.language.say("Present") if ticked else "",
        )

    def _class_pages(self, grouping: InputColumn) -> Iterator[ListPage]:
        language, members = self.language, defaultdict(list)
        for agent in self._order:
            members[grouping.cells[agent]].append(agent)
        short = [c for c in self._details if max(map(len, c.cells)) <= _LONGEST_DIRECTION]
        if self._market.several is None:
            directions, destination = short[:_MOST_DIRECTIONS], self._destination
            columns = [language.say("Place"), *(c.header for c in directions)]
            tick = language.say("Present")
        else:  # a column for each round leaves space for the room alone
            directions, destination = [c for c in short if is_room(c.header)][:1], self._timetable
            columns, tick = self._run_names.rounds or self._numbered_places(), ""
        columns = [language.say("Name"), *columns]
        for value in sorted(members, key=lambda value: (not value, language.alphabet.key(value))):
            if value:
                heading = language.say("{column}: {value}", column=grouping.header, value=value)
            else:
                heading = language.say("{column}: not given", column=grouping.header)
            rows = [[self._names[i], *destination(i, directions)] for i in members[value]]
            is_several = self._market.several is not None
            yield ListPage(heading, [], self._size(rows), columns, rows, tick, is_several)

    def _destination(self, agent: int, directions: Sequence[InputColumn]) -> list[str]:
        [house] = self._runs_of[agent]
        if house == NOWHERE:
            return [self.language.say("(no place)"), *("" for _ in directions)]
        return [self._run_names.places[house], *(column.cells[house] for column in directions)]

    def _timetable(self, agent: int, directions: Sequence[InputColumn]) -> list[str]:
        names, cells = self._run_names, []
        for run in self._runs_of[agent]:
            if run == NOWHERE:
                cells.append(_NOTHING)
            else:
                room = directions[0].cells[run] if directions else ""
                cells.append(names.with_note(names.places[run], room))
        return cells

    def _numbered_places(self) -> list[str]:
        numbers = range(1, len(self._runs_of[0]) + 1) if self._runs_of else ()
        return [self.language.say("Place {number}", number=str(k)) for k in numbers]

    def _size(self, people: Sequence[object]) -> str:
        return self.language.say_count("{number} person", "{number} people", len(people))
