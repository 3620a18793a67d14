"""The people file: a row for each person, who may or may not have answered."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from envyless.formats import limits
from envyless.formats.draft import Draft
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.layouts.people import named_columns
from envyless.formats.person_finder import id_key
from envyless.formats.rounds.rules import pairs_of
from envyless.formats.rules.attributes import Attribute, repeats_of
from envyless.formats.rules.identifying import Mention, identify
from envyless.formats.rules.roster import (
    Roster,
    holds_own_ids,
    joined,
    known_from,
    naming_columns,
)
from envyless.formats.rules.rule_file import RuleFile, is_header_word
from envyless.formats.rules.shared_columns import shared_columns
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import NAME_PARTS, PERSON_ROLES, Role, owner_of
from envyless.model.arrays import NOWHERE
from envyless.model.errors import count, listing, warn


@dataclass(eq=False)
class PeopleFile:
    """`row_of` has each listed person's row, under their name as an agent if they are one."""

    file: RuleFile
    person: list[int]
    """The columns that give the names."""
    row_of: dict[Any, int]
    repeated: dict[Any, list[int]]
    """The rows of each person who did not answer and is listed more than once."""

    def unanswered(self, draft: Draft) -> list[Any]:
        """The people in the file who are no agents."""
        agents = set(draft.agents)
        return [name for name in self.row_of if name not in agents]

    def list_non_respondents(self, draft: Draft) -> list[Any]:
        """Return the `unanswered` who still need a place: no heading, nobody gone or withdrawn."""
        has_gone = {*(name for name, _ in draft.gone), *draft.departed}
        has_digits = any(_has_digit(str(name)) for name in draft.agents)
        names = [name for name in self.unanswered(draft) if name not in has_gone]
        headings = set() if has_digits else set(filter(_is_like_heading, names))
        if len(headings) * 2 > len(self.row_of):  # then the file names people by an id
            headings = set()
        return [name for name in names if name not in headings and not self.is_withdrawn(name)]

    def list_withdrawn(self, draft: Draft) -> set[Any]:
        """Return the `unanswered` who are marked as withdrawn."""
        return set(filter(self.is_withdrawn, self.unanswered(draft)))

    def match_absent_rows(self, current: RuleFile, people: Roster, draft: Draft) -> list[Any]:
        """Return the `unanswered` who are in `current` under another name, by their own ids."""
        rows = [row for row, person in current.person_in_row.items() if person >= people.listed]
        if not rows:
            return []
        ids = set().union(*_collect_ids(current.frame, rows))
        known = {*(name for name, _ in draft.gone), *draft.departed}
        names = [name for name in self.unanswered(draft) if name not in known]
        own_ids = _collect_ids(self.file.frame, [self.row_of[name] for name in names])
        return [name for name, own in zip(names, own_ids, strict=True) if own & ids]

    def is_withdrawn(self, name: Any) -> bool:
        """Return True if the row of `name` has a word such as "withdrawn"."""
        return any(map(Word.CANCELLED.said_by, self.file.frame.body.row(self.row_of[name])))

    def attributes(self, names: list[Any]) -> list[Attribute]:
        """The columns that have a header, with a cell for each of these people."""
        frame = self.file.frame
        rows = np.array([self.row_of.get(name, NOWHERE) for name in names], np.int64)
        others = [c for c in frame.columns if c not in self.person and frame.headers[c]]
        return [
            Attribute(frame.headers[c], self.file, c, rows, repeats_of(frame, c, others))
            for c in others
        ]

    def enrol(self, names: list[Any], draft: Draft) -> None:
        """Make agents without preferences of people who did not answer."""
        for name in names:
            if name in self.repeated:
                raise _listed_twice(self.file, name, self.repeated[name], self.person[0])
        added: list[dict[int, str]] = [{} for _ in names]
        if (details := draft.details) is not None:
            body = self.file.frame.body
            source = {c: self._column_like(details.frame, c) for c in details.columns}
            added = [
                {c: body.cell(self.row_of[name], s) for c, s in source.items() if s is not None}
                for name in names
            ]
        add_agents(draft, dict(zip(names, added, strict=True)), self.file.name)

    def _column_like(self, preferences: Frame, column: int) -> int | None:
        """The column of this file that says what a column of the preferences says."""
        frame = self.file.frame
        header, role = preferences.headers[column], preferences.roles[column]
        same_header = [c for c in frame.columns if header and key(frame.headers[c]) == key(header)]
        same_role = [
            c for c in frame.having(role) if owner_of(frame.headers[c]) == owner_of(header)
        ]
        if role not in PERSON_ROLES or (role == Role.ID and owner_of(header) is None):
            same_role = []
        return next(iter(same_header + same_role), None)


def _collect_ids(frame: Frame, rows: list[int]) -> list[set[str]]:
    """Return, for each of `rows`, the `id_key` of each id or address that is its person's own."""
    columns = [c for c in frame.having(Role.ID, Role.EMAIL) if holds_own_ids(frame, c)]
    return [{id_key(frame.body.cell(row, column)) for column in columns} - {""} for row in rows]


def add_agents(draft: Draft, cells_of: dict[Any, dict[int, str]], file_name: str) -> None:
    """Add agents without preferences. Those in `draft.gone` get their holds back.

    `cells_of` has each one's name, and its cells in the columns of the preferences.
    """
    limits.within(len(draft.agents) + len(cells_of), limits.NAMES, "people", file_name)
    draft.agents = [*draft.agents, *cells_of]
    draft.without_answer += cells_of
    if draft.current is not None:
        places = {*draft.houses, None}
        for name, had in draft.gone:
            if name in cells_of and isinstance(had, list):  # seats, each perhaps {round: place}
                draft.current[name] = [s for s in had if pairs_of([s])[0][0] in places]
            elif name in cells_of and had in places:
                draft.current[name] = had
        draft.gone = [(name, place) for name, place in draft.gone if name not in cells_of]
    if (details := draft.details) is not None:
        if len(details.person) == 1:
            cells_of = {name: cells | {details.person[0]: name} for name, cells in cells_of.items()}
        draft.details = replace(details, unanswered=[*details.unanswered, *cells_of.values()])


def roster_of(draft: Draft, people_file: PeopleFile | None = None) -> Roster:
    """The agents, then those who did not answer or have gone, with all that identifies them."""
    known = known_from(draft.details)
    unanswered = [] if people_file is None else people_file.unanswered(draft)
    agents = set(draft.agents)
    others = [*unanswered, *(name for name, _ in draft.gone), *draft.departed]
    absent = [name for name in dict.fromkeys(others) if name not in agents]
    register_parts = []
    if people_file is not None:
        frame = people_file.file.frame
        naming = named_columns(frame, list(frame.having(Role.NAME, *NAME_PARTS)))
        for attribute in people_file.attributes([*draft.agents, *absent]):
            if holds_own_ids(attribute.frame, attribute.column):
                known.ids.append((attribute.header, attribute.cells))
            elif Word.CLASS.said_by(attribute.header):
                known.classes.append((attribute.header, attribute.cells))
            elif attribute.column in naming:
                register_parts.append(attribute.cells)
    return Roster(draft.agents, known, absent, register_parts)


def read_people(file: RuleFile, grid: Grid, draft: Draft, names_suffice: bool) -> PeopleFile:
    """Find each row's person. `names_suffice` says that its people may become agents."""
    people = Roster(draft.agents, known_from(draft.details))
    grid = file.table_in(grid, people.fits_in_full)
    headed = (grid.width > 1 and not names_suffice) or any(map(is_header_word, grid.row(0)))
    frame = file.split(grid, headed)
    person = naming_columns(frame, frame.columns, people)
    if people.fits_in_full(" ".join(frame.headers[column] for column in person)):
        raise frame.error("this is a person. Add a header that names the columns.", person[0])
    others = [column for column in frame.columns if column not in person]
    names = joined(frame, person)
    shared = shared_columns(file, names, others, people)
    rows = _rows_of_people(file, names, people, names_suffice)
    mentions = [Mention(names[row], row, person[0], own=True) for row in rows]
    rows_of: dict[int, list[int]] = {}
    for row, found in zip(rows, identify(file, mentions, people, shared, True), strict=True):
        rows_of.setdefault(found, []).append(row)
    answered = [found for found in rows_of if found < people.listed]
    if draft.agents and not answered and not (names_suffice and frame.roles[person[0]]):
        raise grid.error(
            "none of its people is in the preferences. Add a column with their names or ids, "
            "as they are there."
        )
    for found in answered:
        if len(rows_of[found]) > 1:
            raise _listed_twice(file, people.names[found], rows_of[found], person[0])
    _account(file, person, people, rows_of)
    row_of = {people.names[found]: rows[0] for found, rows in rows_of.items()}
    repeated = {people.names[found]: rows for found, rows in rows_of.items() if len(rows) > 1}
    return PeopleFile(file, person, row_of, repeated)


def _rows_of_people(file: RuleFile, names: list[str], people: Roster, enrols: bool) -> list[int]:
    """The rows that name somebody. If they may become agents, "Class 7b" is asked about."""
    file.warn_of_rows([row for row, name in enumerate(names) if not name], "it has no name")
    rows = [row for row, name in enumerate(names) if name]
    if not enrols or any(map(_has_digit, people.finder.plain_names)):
        return rows
    captions = [r for r in rows if not people.fits(names[r]) and _is_like_heading(names[r])]
    if not captions or len(captions) * 2 > len(rows):
        return rows
    texts = listing(names[row] for row in captions)
    answers = {"all are people": f"{texts}: people", "skip captions": f"{texts}: no people"}
    if file.ask(f"{texts} may be a heading, not a person. Which is it?", answers, captions[0]):
        return sorted(set(rows) - set(captions))
    return rows


def _is_like_heading(name: str) -> bool:
    return _has_digit(name) or is_header_word(name)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _listed_twice(file: RuleFile, name: Any, rows: list[int], column: int) -> Exception:
    where = file.frame.body.rows_named(rows)
    return file.error(f"{shown(name)} is in {where}. Keep one row.", rows[0], column)


def _account(
    file: RuleFile, person: list[int], people: Roster, rows_of: dict[int, list[int]]
) -> None:
    """Say what was read, and warn of people without a row and of columns without a header."""
    frame = file.frame
    others = [c for c in frame.columns if c not in person and frame.body.codes[:, c].any()]
    headed = [column for column in others if frame.headers[column]]
    answered = count(sum(found < people.listed for found in rows_of), "person", "people")
    subject = f"{frame.describe(headed)} for {answered}" if headed else answered
    note = f"Read {subject} from {file.title}. People: {frame.describe(person)}."
    if absent := people.names[people.listed :]:
        note += f" Not in the preferences: {listing(absent)}."
    file.notes.append(note)
    if unheaded := [column for column in others if column not in headed]:
        warn(f"{file.title}: no rule can use {frame.describe(unheaded)} without a header. Add one.")
    if missing := [people.names[i] for i in range(people.listed) if i not in rows_of]:
        warn(
            f"{file.title} has no row for {listing(missing)}, so its columns count as empty for "
            "them. Check the spelling, or add them."
        )
