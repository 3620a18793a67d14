"""The columns of the files that describe people and places, for lists, letters and look-ups."""

import re
from collections.abc import Sequence
from typing import Any

from envyless.formats.details import Details
from envyless.formats.draft import Draft
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.people import named_columns
from envyless.formats.rules.people_file import PeopleFile
from envyless.formats.rules.places import Places
from envyless.formats.rules.roster import holds_own_ids, joined
from envyless.formats.text import key, whole_ids
from envyless.formats.vocabulary import NAME_PARTS, Role
from envyless.model.provenance import InputColumn, Register
from envyless.model.rules.selection import Condition

_NAME_ROLES = {Role.NAME: "name", Role.FIRST_NAME: "given name", Role.LAST_NAME: "family name"}
_ID_ROLES = {Role.ID: "id", Role.EMAIL: "email"}
_NOT_IN_NAMES = re.compile("[0-9@]")


def person_columns(draft: Draft, people_file: PeopleFile | None) -> tuple[InputColumn, ...]:
    """The other columns of the preferences, then those of the people file.

    Two with the same header are one column, in which the people file's filled cells count.
    """
    columns = [] if draft.details is None else _of_preferences(draft.details)
    position = {key(column.header): k for k, column in enumerate(columns)}
    for listed in [] if people_file is None else _of_people_file(people_file, draft.agents):
        if key(listed.header) not in position:
            position[key(listed.header)] = len(columns)
            columns.append(listed)
            continue
        own = columns[position[key(listed.header)]]
        cells = [ours or theirs for ours, theirs in zip(listed.cells, own.cells, strict=True)]
        columns[position[key(listed.header)]] = InputColumn(
            own.header, cells, own.role or listed.role
        )
    return _with_their_rules(columns, draft)


def _with_their_rules(columns: list[InputColumn], draft: Draft) -> tuple[InputColumn, ...]:
    """The columns with the conditions of quotas. Those of partners and priority are marked."""
    on_column: dict[str, list[tuple[str, Condition]]] = {key(c.header): [] for c in columns}
    for name, conditions in draft.quota_conditions.items():
        if all(key(condition.column) in on_column for condition in conditions):
            for condition in conditions:
                on_column[key(condition.column)].append((name, condition))
    roles = {key(column.header): column.role for column in columns if column.role}
    roles |= dict.fromkeys(map(key, draft.partner_headers), "partner")
    if draft.priority_header is not None:
        roles.setdefault(key(draft.priority_header), "priority")
    return tuple(
        column._replace(
            role=roles.get(key(column.header), column.role),
            conditions=tuple(on_column.pop(key(column.header), ())),
        )
        for column in columns
    )


def _of_preferences(details: Details) -> list[InputColumn]:
    frame = details.frame
    names = [c for c in details.columns if frame.roles[c] in (Role.NAME, *NAME_PARTS)]
    naming = named_columns(frame, [c for c in names if c in details.person] or names)
    return [
        InputColumn(
            header,
            details.cells(column),
            "" if details.rows_are_teams else _role(frame, column, naming),
        )
        for header, column in details.headers.items()
    ]


def build_register(draft: Draft, people_file: PeopleFile | None) -> Register:
    """Return the people file's columns for the agents and for those who did not answer."""
    if people_file is None:
        return Register()
    non_respondents = people_file.list_non_respondents(draft)
    people = [*draft.agents, *non_respondents]
    columns = _of_people_file(people_file, people)
    frame = people_file.file.frame
    has_name_header = any(column.role in _NAME_ROLES.values() for column in columns)
    if not has_name_header and all(frame.roles[column] is None for column in people_file.person):
        names = joined(frame, people_file.person)
        if not any(_NOT_IN_NAMES.search(name) for name in names):
            rows = map(people_file.row_of.get, people)
            columns.append(InputColumn("", ["" if r is None else names[r] for r in rows], "name"))
    return Register(tuple(map(str, non_respondents)), tuple(columns))


def _of_people_file(people_file: PeopleFile, people: list[Any]) -> list[InputColumn]:
    frame = people_file.file.frame
    rows = [people_file.row_of.get(name) for name in people]
    naming = named_columns(frame, list(frame.columns))
    columns = []
    for column in filter(frame.headers.__getitem__, frame.columns):
        by_row = frame.body.column(column)
        cells = ["" if row is None else by_row[row] for row in rows]
        columns.append(InputColumn(frame.headers[column], cells, _role(frame, column, naming)))
    return columns


def _role(frame: Frame, column: int, naming: Sequence[int]) -> str:
    """The role of an `InputColumn`. `naming` are the columns that give the person's own name."""
    role = frame.roles[column]
    if role is None:
        return ""
    if column in naming and role in _NAME_ROLES:
        return _NAME_ROLES[role]
    return _ID_ROLES[role] if holds_own_ids(frame, column) else ""


def house_columns(places: Places | None, draft: Draft) -> tuple[InputColumn, ...]:
    """The headed columns of the houses file. Cancelled places, which come last, get empty cells."""
    if places is None:
        return ()
    frame, columns = places.frame, []
    for column in filter(frame.headers.__getitem__, frame.columns):
        cells = frame.body.column(column)
        if column in places.others or whole_ids(cells) != list(places.catalog.names):
            role = "" if column in places.others else "rule"
            if frame.headers[column] in draft.rule_headers:
                role = "condition"
            padding = [""] * (len(draft.houses) - len(cells))
            columns.append(InputColumn(frame.headers[column], [*cells, *padding], role))
    return tuple(columns)
