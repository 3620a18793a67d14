"""Tables of people and places with several places each: pins, bans and allocations.

A place may have a round: that of its column ("round 2"), or that in a column of rounds in its row.
"""

from collections import defaultdict
from dataclasses import replace
from typing import Any, NamedTuple

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import CROSSES, TICKS, is_blank
from envyless.formats.errors import ReadError
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.rounds.names import Rounds, heads_rounds
from envyless.formats.rules.identifying import Mention, identify
from envyless.formats.rules.placement_tables import (
    Columns,
    choose_columns,
    is_result,
    placement_frame,
    result_columns,
    share_of_places,
)
from envyless.formats.rules.placements import (
    Assignment,
    Listing,
    houses_by_row,
    json_positions,
    placements_in,
    places_in,
)
from envyless.formats.rules.roster import Roster, naming_columns, places_in_cell
from envyless.formats.rules.rule_file import RuleFile, describes, gaps_below_labels
from envyless.formats.rules.words import Word
from envyless.formats.text import clean, key, shown
from envyless.formats.vocabulary import Role, role_of
from envyless.model.arrays import NOWHERE
from envyless.model.errors import InputError, silenced
from envyless.model.runs import ANY_ROUND


class Entry(NamedTuple):
    """A house and a round by position, and where a table has them. An absence is NOWHERE."""

    house: int
    round: int
    row: int | None = None
    column: int | None = None


def read_entries(
    file: RuleFile, source: Listing, people: Roster, houses: Catalog, rounds: Rounds | None
) -> dict[int, list[Entry]]:
    """The entries of each person who is named, by position. Only bans have absences."""
    if isinstance(source, Assignment):
        return _from_json(file, source, people, houses, rounds)
    placement_frame(file, source, people, houses)
    round_of = _columns_by_round(file, houses, rounds)
    away = _take_absences(file, houses, rounds, round_of) if file.option == "forbidden" else {}
    in_row = {} if round_of else _take_column_of_rounds(file, houses, rounds)
    has_rounds = bool(in_row or away)
    columns = _columns(file, people, houses, round_of, has_rounds)
    fills_down = not round_of and not (has_rounds and file.option == "forbidden")
    placements = placements_in(file, columns, people, houses, None, fills_down)
    file.person_in_row = {placement.row: placement.person for placement in placements}
    body, literal = file.frame.body, is_result(file.frame.headers)
    by_column = {c: houses_by_row(file, [c], houses, literal) for c in columns.places}
    entries: dict[int, list[Entry]] = defaultdict(list)
    without_effect = []
    for person, _, row, _ in placements:
        number = int(body.row_numbers[row])
        own = [
            Entry(house, round_, row, column)
            for column, found in by_column.items()
            for house in found[row]
            for round_ in _rounds_of(column, round_of, in_row.get(number))
        ]
        if file.option == "forbidden":
            absent = away.get(number, [])
            if not own:
                absent = absent + in_row.get(number, [])
            own += [Entry(NOWHERE, round_, row) for round_ in absent]
        if not own:
            without_effect.append(row)
        entries[person] += own
    if file.option in ("pinned", "forbidden") and not literal and not round_of:
        file.warn_of_rows(sorted(set(without_effect)), "no place is given")
    return entries


def _rounds_of(column: int, round_of: dict[int, int], in_row: list[int] | None) -> list[int]:
    if column in round_of:
        return [round_of[column]]
    return in_row or [ANY_ROUND]


def _columns_by_round(file: RuleFile, houses: Catalog, rounds: Rounds | None) -> dict[int, int]:
    """The round of each column of places whose header names one."""
    frame, round_of = file.frame, {}
    literal = is_result(frame.headers)
    for column in result_columns(frame.headers) if literal else frame.columns:
        header = frame.headers[column]
        if literal and not header.lower().startswith("round"):
            continue
        if rounds is None:
            if literal:
                raise frame.error("this allocation has rounds. Give them with --rounds.", column)
            continue
        name = header[len("round ") :] if literal and header.startswith("round ") else header
        found = rounds.find(name)
        if found is None and (label := rounds.label_in(header)) is not None:
            is_about_places = role_of(label.rest) in (None, Role.PLACE) and not describes(
                label.rest
            )
            if not is_about_places or (label.rest and not share_of_places(frame, column, houses)):
                continue
            name, found = label.text, rounds.find(label.text)
        elif found is None and not literal:
            continue
        if found is None:
            raise frame.error(rounds.unknown(name), column)
        round_of[column] = found
    return round_of


def _take_column_of_rounds(
    file: RuleFile, houses: Catalog, rounds: Rounds | None
) -> dict[int, list[int]]:
    """The rounds of each row by its number, from a column that is then emptied."""
    frame = file.frame
    if rounds is None or is_result(frame.headers):
        return {}
    headed = [c for c in frame.columns if heads_rounds(frame.headers[c], given=True)]
    for column in headed or frame.columns[1:]:
        content = frame.contents[column]
        if not content.filled:
            continue
        fits = all(map(rounds.fits, content.sample))
        if share_of_places(frame, column, houses) and not (headed and fits):
            continue
        may_be_figures = frame.headed and content.numbers and frame.roles[column] != Role.TIME
        if not headed and (not fits or may_be_figures):
            continue
        return _take_rounds(file, column, rounds)
    return {}


def _take_rounds(file: RuleFile, column: int, rounds: Rounds) -> dict[int, list[int]]:
    if column == 0:  # a list by round may name each round once
        file.fill_down(column, gaps_below_labels(file.frame.body.column(column), strict=False))
    body, in_row = file.frame.body, {}
    for row, cell in enumerate(body.column(column)):
        try:
            in_row[int(body.row_numbers[row])] = _rounds_in(cell, rounds, file.option)
        except InputError as error:
            raise body.error(str(error), row, column) from None
    _erase(file, slice(None), column)
    return in_row


def _rounds_in(cell: str, rounds: Rounds, option: str) -> list[int]:
    """No round means any round. A pin with "any" or "all" leaves the round open too."""
    if is_blank(cell) and not rounds.fits(cell):
        return []
    if option != "forbidden" and rounds.find(cell) is None and Word.ALL.said_by(cell):
        return []
    return rounds.in_cell(cell)


def _take_absences(
    file: RuleFile, houses: Catalog, rounds: Rounds | None, round_of: dict[int, int]
) -> dict[int, list[int]]:
    """The rounds in which each row's person is away, by the row's number. The cells are emptied.

    They are in a column "absent", or marked in the columns of the rounds.
    """
    frame, away = file.frame, defaultdict[int, list[int]](list)
    if rounds is None:
        return away
    for column in frame.columns:
        if Word.ABSENT.said_by(frame.headers[column]):
            away.update(_take_rounds(file, column, rounds))
    for column in round_of or [c for c in frame.columns if Word.PLACE.said_by(frame.headers[c])]:
        marked = []
        for row, cell in enumerate(frame.body.column(column)):
            if knows(houses, cell):
                continue
            is_tick = key(cell) in TICKS | {"1"} and column in round_of
            if is_tick or cell == "*" or Word.ABSENT.said_by(cell) or Word.ALL.said_by(cell):
                marked.append(row)
                if column in round_of:
                    away[int(frame.body.row_numbers[row])].append(round_of[column])
            elif key(cell) in CROSSES and column in round_of:
                problem = f'{shown(cell)} can be read both ways. Write "absent", or nothing.'
                raise frame.body.error(problem, row, column)
        _erase(file, marked, column)
    return away


def _erase(file: RuleFile, rows: list[int] | slice, column: int) -> None:
    codes = file.frame.body.codes.copy()
    codes[rows, column] = 0
    file.frame = Frame(file.frame.head, replace(file.frame.body, codes=codes))


def _columns(
    file: RuleFile, people: Roster, houses: Catalog, round_of: dict[int, int], has_rounds: bool
) -> Columns:
    frame = file.frame
    if is_result(frame.headers):
        return Columns([0], [], result_columns(frame.headers))
    if not round_of and not has_rounds:
        return choose_columns(file, people, houses, several=True)
    rest = [c for c in frame.columns if c not in round_of and frame.contents[c].filled]
    with_places = [c for c in rest if share_of_places(frame, c, houses)]
    if not round_of and (with_places or any(frame.roles[c] == Role.PLACE for c in rest)):
        return choose_columns(file, people, houses, several=True)
    person = naming_columns(frame, rest or [0], people)
    further = [c for c in with_places if c not in person and not describes(frame.headers[c])]
    further = [column for column in further if frame.contents[column].numbers < 1]
    return Columns(person, [], [*round_of, *further])


def _from_json(
    file: RuleFile, source: Assignment, people: Roster, houses: Catalog, rounds: Rounds | None
) -> dict[int, list[Entry]]:
    names = list(source.places)
    people.know_exactly(names)
    who = identify(file, list(map(Mention, names)), people, with_strangers=file.option == "current")
    position = _json_positions(source, houses)
    entries: dict[int, list[Entry]] = {}
    for person, places in zip(who, source.places.values(), strict=True):
        entries[person] = []
        for name, place in _pairs(places):
            round_ = ANY_ROUND if name is None else None
            if name is not None and rounds is None:
                raise ReadError("this allocation has rounds. Give them with --rounds.", source.file)
            if name is not None and rounds is not None and (round_ := rounds.find(name)) is None:
                raise ReadError(rounds.unknown(name), source.file)
            entries[person].append(
                Entry(position[str(place)], ANY_ROUND if round_ is None else round_)
            )
    return entries


def _json_positions(source: Assignment, houses: Catalog) -> dict[str, int]:
    names = list({str(p): None for places in source.places.values() for _, p in _pairs(places)})
    return dict(zip(names, json_positions(names, houses, source.file).tolist(), strict=True))


def _pairs(places: Any) -> list[tuple[str | None, Any]]:
    """The round, if any, and the place of each seat in ``{round: place}``, a list or one name."""
    if isinstance(places, dict):
        return [(name, place) for name, place in places.items() if place is not None]
    listed = places if isinstance(places, list) else [places]
    return [(None, place) for place in listed if place is not None]


def places_held(source: Listing, houses: Catalog) -> list[str]:
    """The places in an allocation, as far as they show before the people are known."""
    if isinstance(source, Assignment):
        texts = [clean(str(p)) for places in source.places.values() for _, p in _pairs(places)]
    else:
        texts = _places_in_table(source, houses)
    return list({key(text): text for text in texts}.values())


def _places_in_table(grid: Grid, houses: Catalog) -> list[str]:
    with silenced():
        frame = placement_frame(RuleFile("", grid.file, None, []), grid, Roster([]), houses)
    if is_result(frame.headers):
        return [
            text for c in result_columns(frame.headers) for text in frame.body.column(c) if text
        ]
    worded = [c for c in frame.columns if frame.contents[c].numbers < 1]
    columns = [c for c in worded if share_of_places(frame, c, houses) >= 0.5]
    if not frame.headed and not columns:
        return places_in(grid, houses)
    cells = {cell: None for column in columns for cell in frame.body.column(column)}
    return [name for cell in cells for name in places_in_cell(cell, houses)]


def by_name(entries: list[Entry], houses: Catalog, rounds: Rounds | None) -> list[Any]:
    """One person's entries as `Instance` takes them: a place, or ``{round: place}``."""
    places: list[Any] = []
    for house, round_ in dict.fromkeys(entry[:2] for entry in entries):
        if rounds is None or round_ == ANY_ROUND:
            places.append(houses.names[house])
        else:
            places.append({rounds.names[round_]: houses.names[house]})
    return places
