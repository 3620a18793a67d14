"""Places files with a column for each round: of marks, seats, minimums or rooms."""

import re
from collections import defaultdict

from envyless.formats.cell_words import TICKS
from envyless.formats.rounds.names import (
    Label,
)
from envyless.formats.rounds.offerings import Offering, RoundsReader, are_marks, is_no
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role, phrase, role_of
from envyless.model.errors import listing, warn


def take_families(reader: RoundsReader) -> dict[str, dict[int, int]]:
    """The columns whose headers name a round, by the rest of the header and by round."""
    families: dict[str, dict[int, int]] = defaultdict(dict)
    spelling: dict[str, str] = {}
    for column in reader.free:
        header = reader.frame.headers[column]
        label = reader.rounds.label_in(header)
        numbered = re.fullmatch(r"(.*?)[ _]?([0-9]+)", header)
        if reader.rounds.find(header) is not None:
            label = Label(header, "")
        elif not label and numbered and role_of(numbered[1]) in (Role.CAPACITY, Role.MINIMUM):
            label = Label(numbered[2], numbered[1])
        if label is None:
            continue
        if (round_ := reader.rounds.find(label.text)) is None:
            raise reader.frame.error(reader.rounds.unknown(label.text), column)
        family = families[spelling.setdefault(phrase(label.rest), label.rest)]
        if family.setdefault(round_, column) != column:
            raise reader.frame.error(f"{shown(header)} is there twice. Keep one.", column)
    taken = {column for family in families.values() for column in family.values()}
    reader.free = [column for column in reader.free if column not in taken]
    return families


def from_families(
    reader: RoundsReader, families: dict[str, dict[int, int]], rows: list[list[Offering]] | None
) -> list[list[Offering]] | None:
    """`rows` as the columns for each round restrict them, and with their seats and minimums."""
    texts = {}
    for rest, family in families.items():
        columns, role = list(family.values()), role_of(rest)
        cells = [key(cell) for column in columns for cell in reader.frame.body.column(column)]
        is_negative = Word.CANCELLED.said_by(rest) or Word.FORBIDDEN.said_by(rest)
        has_counts = any(cell.isdecimal() for cell in cells) and not is_negative
        if role == Role.MINIMUM and has_counts:
            reader.use(columns, "Minimums")
            rows = _with_cells(reader, rows or reader.in_every_round(), family, "minimum")
        elif are_marks(cells) and role != Role.CAPACITY and not is_negative:
            reader.use(columns, "Runs or not")
            rows = _with_cells(reader, rows or reader.in_every_round(), family, "mark")
        elif (role == Role.CAPACITY or not rest) and has_counts:
            reader.use(columns, "Seats in each round")
            rows = _with_cells(reader, rows or reader.in_every_round(), family, "seats")
        else:
            texts[rest] = family
    for rest, family in texts.items():
        columns = list(family.values())
        has_gaps = not reader.frame.body.codes[:, columns].all()
        if rows is None and has_gaps and _filled_means_running(reader, columns):
            rows = _with_cells(reader, reader.in_every_round(), family, "filled")
        reader.found.details[rest or "Details"] = family
        reader.found.columns += columns
        if role_of(rest) not in (Role.PLACE, Role.OTHER) or Word.ELIGIBILITY.said_by(rest):
            warn(
                f"{reader.frame.body.title}: no rule comes from what "
                f"{reader.frame.describe(columns)} say.",
                "To keep people out of a place in some round, use --forbidden.",
            )
    return rows


def _filled_means_running(reader: RoundsReader, columns: list[int]) -> bool:
    answers = {"every-round": "no: all run in every round", "runs-where-filled": "yes"}
    problem = (
        f"does a place run only in the rounds where {reader.frame.describe(columns)} are filled?"
    )
    if reader.ask(problem, answers, columns[0]) == "every-round":
        return False
    reader.found.account += f" Runs where filled: {reader.frame.describe(columns)}."
    return True


def _with_cells(
    reader: RoundsReader, rows: list[list[Offering]], family: dict[int, int], kind: str
) -> list[list[Offering]]:
    """`rows` under a column for each round of this `kind`: minimum, seats, mark or filled."""
    if missing := [name for k, name in enumerate(reader.rounds.names) if k not in family]:
        raise reader.frame.error(
            f"there is no such column for the round {listing(missing)}. Add one, or correct "
            "--rounds.",
            max(family.values()),
        )
    changed = (
        [_with_cell(reader, run, row, family[run.rounds[0]], kind) for run in own]
        for row, own in enumerate(rows)
    )
    return [[run for run in own if run is not None] for own in changed]


def _with_cell(
    reader: RoundsReader, run: Offering, row: int, column: int, kind: str
) -> Offering | None:
    cell = key(reader.frame.body.cell(row, column))
    if is_no(cell):
        return run._replace(minimum=0) if kind == "minimum" else None
    if kind in ("mark", "filled") or (kind == "seats" and cell in TICKS):
        return run
    if not re.fullmatch("[0-9]{1,9}", cell):
        problem = f"{shown(cell)} is no number of people. Write a whole number, or nothing."
        raise reader.frame.body.error(problem, row, column)
    return run._replace(seats=int(cell)) if kind == "seats" else run._replace(minimum=int(cell))
