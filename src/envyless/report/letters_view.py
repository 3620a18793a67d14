"""The letters, each put together from its person's outcome, the wording and a template."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from envyless.analysis.bundle_letters import BundleOutcomes
from envyless.analysis.letters import HouseOutcomes, Letters, Outcome, Outcomes, context_of_letters
from envyless.formats.text import key, printable
from envyless.formats.writers.bundle_rows import UNLISTED, place_headers
from envyless.formats.writers.tables import carried_cells, with_carried
from envyless.model.arrays import NOWHERE
from envyless.model.errors import InputError, count, warn
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.provenance import NAME_ROLES, CarriedColumn
from envyless.report.handouts.bundle_wording import BundleWording
from envyless.report.handouts.columns import first_filled, is_for_parents
from envyless.report.handouts.confidentiality import build_disclosure, select_place_details
from envyless.report.handouts.fields import ColumnField, column_fields, template_of
from envyless.report.handouts.language import language_of
from envyless.report.handouts.names import People
from envyless.report.handouts.options import HandoutOptions
from envyless.report.handouts.template import Paragraph
from envyless.report.handouts.timetables import runs_by_column
from envyless.report.handouts.wording import Wording

_DEFAULTS = HandoutOptions()
_FOR_A_MERGE = (*NAME_ROLES, "id", "email")


class TimetableRow(NamedTuple):
    when: str
    """The round. It is empty if there are no rounds."""
    place: str
    details: list[str]


class Letter(NamedTuple):
    person: str
    """The agent's name, which no other has."""
    recipient: list[str]
    """The lines above the subject: the name, and the cells that help to hand the letter over."""
    subject: str
    paragraphs: list[Paragraph]
    timetable: Sequence[TimetableRow] = ()
    """With several places each: the field "details" as a table."""

    @property
    def text(self) -> str:
        return "\n\n".join(paragraph.text for paragraph in self.paragraphs)


class LettersView:
    """The letters in input order. Each is written when it is asked for."""

    def __init__(self, letters: Letters, options: HandoutOptions = _DEFAULTS) -> None:
        context = context_of_letters(letters)
        instance, self._market = context.instance, context.score.market
        self._provenance, self._options = provenance_of(instance), options
        self.language = language_of(options.language)
        self.title, self.date = printable(options.title or ""), self.language.today()
        self._people = People(instance, options)
        self._template = template_of(instance, options.template, self.language)
        self._columns = column_fields(instance)
        self._details = select_place_details(instance, options)
        disclosure = build_disclosure(instance, options)
        self._outcomes: Outcomes
        if self._market.several is None:
            self._outcomes = HouseOutcomes(context, disclosure)
            self._wording = Wording(self.language, self._market)
        else:
            self._outcomes = BundleOutcomes(context, disclosure)
            self._wording = BundleWording(self.language, self._market)
        self._score, self._runs_of = context.score, runs_by_column(context.score)
        self._agents = list(range(len(self._runs_of)))
        if options.changed_only:
            require_current(instance)
            new = set(self._market.newcomers)
            self._agents = [i for i in self._agents if self._outcomes.has_changed(i) or i in new]

    def __len__(self) -> int:
        return len(self._agents)

    def __iter__(self) -> Iterator[Letter]:
        return map(self.letter, self._agents)

    def to_hand_out(self) -> Iterator[Letter]:
        """The letters class by class, and in the order of the lists."""
        alphabet, grouping = self.language.alphabet, self._people.grouping
        wanted = set(self._agents)
        agents = [agent for agent in self._people.in_order(alphabet) if agent in wanted]
        if grouping is not None:
            agents.sort(key=lambda i: (not grouping.cells[i], alphabet.key(grouping.cells[i])))
        return map(self.letter, agents)

    def letter(self, agent: int) -> Letter:
        return self._letter(agent, self._outcomes.of(agent))

    def rows(self) -> Iterator[list[Any]]:
        """A header, then a row for each letter, for a mail merge."""
        carried, market = self._provenance.carried, self._market
        result = ["place", "choice"]
        if market.several is not None:
            result = [*place_headers(market), "choices"]
        header = with_carried(["person", *result, "letter"], carried)
        further = self._further_columns()
        own = ["subject", "before"] if market.is_change else ["subject"]
        yield with_carried(header, [CarriedColumn(name, (), False) for name in own] + further)
        for agent in self._agents:
            outcome = self._outcomes.of(agent)
            letter = self._letter(agent, outcome)
            choices = [given.choice or UNLISTED for given in outcome.given]
            choice = choices[0] if len(choices) == 1 else ", ".join(map(str, choices))
            name = self._people.get_unique_name(agent)
            row: list[Any] = [name, *map(self._name_or_empty, self._runs_of[agent])]
            row += [choice, letter.text]
            row += [*carried_cells(carried, agent), letter.subject]
            if outcome.changes is not None:
                row.append(self._wording.places_before(outcome))
            elif market.is_change:
                row.append(self._name_or_empty(outcome.before))
            yield row + carried_cells(further, agent)

    def warn_of_gaps(self) -> None:
        """Warn if there is no letter, or if the template does not suit some outcomes."""
        allocation, choices = self._score.allocation, self._score.seat_choice
        unplaced = int((~allocation.placed[self._agents]).sum())
        if self._options.changed_only and not self._agents:
            warn("Nobody's place has changed, so there are no letters.")
        if unplaced and "outcome" not in self._template.fields:
            warn(
                f"{count(unplaced, 'person has', 'people have')} no place, and the template reads "
                "the same for them. Check their letters, or use the field {outcome}."
            )
        unlisted = len(set(allocation.pairs[0][choices == 0].tolist()).intersection(self._agents))
        if unlisted and "choice" in self._template.fields:
            warn(
                f"The field {{choice}} is empty for {count(unlisted, 'person', 'people')} with a "
                "place that they did not list. Check their letters, or use the field {outcome}."
            )

    def _letter(self, agent: int, outcome: Outcome) -> Letter:
        timetable = self._timetable(outcome)

        def value_of(field: str) -> str:
            if field == "details" and timetable:
                return "\n".join(map(self._line, timetable))
            return self._value(field, agent, outcome)

        cells = [(header, cells[agent]) for header, cells, _ in self._beside_the_name]
        name = self._people.beside_class(agent, self._people.distinct_names[agent])
        return Letter(
            str(self._market.agents[agent]),
            [printable(name), *self._labelled(cells)],
            self._template.subject(value_of) or self._wording.subject(outcome, self.title),
            self._template.paragraphs(value_of),
            timetable,
        )

    def _timetable(self, outcome: Outcome) -> list[TimetableRow]:
        if not isinstance(self._wording, BundleWording):
            return []
        rows = self._wording.timetable(outcome)
        return [TimetableRow(when, place, self._details_of(run)) for when, place, run in rows]

    def _line(self, row: TimetableRow) -> str:
        line = "; ".join([row.place, *row.details])
        if not row.when:
            return line
        return self.language.say("{column}: {value}", column=row.when, value=line)

    def _details_of(self, run: int) -> list[str]:
        return self._labelled([(c.header, _cell_of(c.cells, run)) for c in self._details])

    def _value(self, field: str, agent: int, outcome: Outcome) -> str:
        wording, people = self._wording, self._people
        runs = [given.run for given in outcome.given]
        match field:
            case "person":
                return printable(people.own_names[agent] or people.distinct_names[agent])
            case "greeting":
                return wording.greeting(printable(people.name_to_greet(agent)))
            case "outcome":
                return wording.result(outcome)
            case "place":
                return wording.places(runs)
            case "choice":
                choices = (given.choice for given in outcome.given if given.choice)
                return self.language.all_of(list(map(self.language.ordinal, choices)))
            case "details":
                return "\n".join(self._details_of(runs[0])) if runs else ""
            case "why":
                return "\n\n".join(wording.reasons(outcome, bool(self._partner_wishes[agent])))
            case "before":
                return wording.places_before(outcome)
            case "title":
                return self.title
            case "date":
                return self.date
        return printable(self._cell(self._columns[field], agent, runs))

    def _cell(self, column: ColumnField, agent: int, runs: list[int]) -> str:
        if not column.of_place:
            return column.cells[agent]
        if column.position is not None:
            return _cell_of(column.cells, self._runs_of[agent][column.position])
        return "; ".join(filter(None, (column.cells[run] for run in runs)))

    def _labelled(self, cells: list[tuple[str, str]]) -> list[str]:
        say = self.language.say
        lines = (say("{column}: {value}", column=h, value=cell) for h, cell in cells if cell)
        return list(map(printable, lines))

    def _name_or_empty(self, run: int) -> str:
        return "" if run == NOWHERE else str(self._market.houses[self._market.runs.house[run]])

    @cached_property
    def _beside_the_name(self) -> list[CarriedColumn]:
        """The column that the letters are sorted by, and the carried ones."""
        columns, grouping = list(self._provenance.carried), self._people.grouping
        if grouping is not None and all(key(c.header) != key(grouping.header) for c in columns):
            columns.insert(0, CarriedColumn(grouping.header, grouping.cells, True))
        return columns

    @cached_property
    def _partner_wishes(self) -> list[str]:
        """Whom each agent asked to be with. None counts if a file of teams may be the reason."""
        files = self._provenance.files
        columns = [column for column in self._people.columns if column.role == "partner"]
        if files.get("together") not in (None, files.get("source"), files.get("people")):
            columns = []
        return first_filled(columns, len(self._people.own_names))

    def _further_columns(self) -> list[CarriedColumn]:
        """What a mail merge needs and is not carried: names, addresses, the class and the room."""
        carried = {key(column.header) for column in self._provenance.carried}
        names = list(self._market.agents.all)
        grouped_by = self._people.grouping and self._people.grouping.header
        further = [
            CarriedColumn(column.header, column.cells, False)
            for column in self._people.columns
            if column.role in _FOR_A_MERGE or column.header == grouped_by or is_for_parents(column)
            if key(column.header) not in carried and list(column.cells[: len(names)]) != names
        ]
        suffixes = [""]
        if self._market.several is not None:
            suffixes = [f" ({header})" for header in place_headers(self._market)]
        for position, suffix in enumerate(suffixes):
            for column in self._details:
                cells = [_cell_of(column.cells, runs[position]) for runs in self._runs_of]
                further.append(CarriedColumn(column.header + suffix, cells, False))
        return further


def require_current(instance: Instance) -> None:
    """Refuse --changed-only if there is no current allocation."""
    if not market_of(instance).is_change:
        raise InputError(
            "--changed-only writes to those whose place changed, but there is no current "
            "allocation. Give it with --current, or leave --changed-only out."
        )


def _cell_of(cells: Sequence[str], run: int) -> str:
    return "" if run == NOWHERE else cells[run]
