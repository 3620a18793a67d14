"""Lists of a person and a place: pins, forbidden pairs and allocations."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_blank
from envyless.formats.errors import ReadError
from envyless.formats.grids.grid import Grid
from envyless.formats.layouts.people import missing_name
from envyless.formats.rules.identifying import Mention, identify
from envyless.formats.rules.placement_tables import (
    SEVERAL_EACH,
    Columns,
    choose_columns,
    is_result,
    place_column,
    placement_frame,
    share_of_people,
    share_of_places,
)
from envyless.formats.rules.roster import Roster, joined, places_in_cell
from envyless.formats.rules.rule_file import RuleFile, gaps_below_labels
from envyless.formats.rules.shared_columns import shared_columns
from envyless.formats.rules.words import Word
from envyless.formats.text import clean, key, printable, shown, whole_ids
from envyless.formats.vocabulary import PERSON_ROLES, Role
from envyless.formats.writers.results import BY_HAND_HEADER, NO_ANSWER_HEADER
from envyless.model.arrays import NOWHERE, Ints
from envyless.model.errors import silenced
from envyless.model.rules.arguments import IndexPairs


class Placement(NamedTuple):
    """A person in a row of a table, and the houses that the row gives them."""

    person: int
    houses: tuple[int, ...]
    row: int
    column: int | None


class Assignment(NamedTuple):
    """``{person: place or None}`` from a JSON file."""

    file: str
    places: dict[str, Any]
    is_result: bool = False
    """Whether envyless wrote the file."""
    marks: Mapping[str, Sequence[str]] = frozendict()
    """The people whom a table of the result would mark, by the header of the mark."""

    @property
    def title(self) -> str:
        return printable(self.file)


type Listing = Grid | Assignment


def assignment_in(members: dict[str, Any], file: str) -> Assignment:
    """The assignment of a result in JSON, or a whole object of people and their places."""
    places = members.get("assignment", None if "format" in members else members)
    if "format" in members and isinstance(members.get("timetable"), dict):
        places = members["timetable"]
    if not isinstance(places, dict):
        raise ReadError(
            'it has no "assignment" of one place to each person. '
            "Give a result that envyless solve wrote.",
            file,
        )
    marks = {
        header: list(map(str, names))
        for header in (BY_HAND_HEADER, NO_ANSWER_HEADER)
        if "format" in members and isinstance(names := members.get(header.replace(" ", "_")), list)
    }
    return Assignment(file, places, "format" in members, marks)


def one_place_each(
    file: RuleFile, source: Listing, people: Roster, houses: Catalog, seats: Ints | None
) -> dict[int, int]:
    """``{person: house or NOWHERE}``, by position. `seats` are those of the houses, if known."""
    if isinstance(source, Assignment):
        return _from_json(file, source, people, houses)
    placements = _read_table(file, source, people, houses, seats)
    file.person_in_row = {placement.row: placement.person for placement in placements}
    house_of: dict[int, int] = {}
    for person, found, row, column in placements:
        if person in house_of or len(found) > 1:
            rows = sorted({other.row for other in placements if other.person == person})
            name, where = shown(people.names[person]), file.frame.body.rows_named(rows)
            raise file.error(
                f"{name} is in {where}, but can have one place. Keep one.", row, column
            )
        house_of[person] = found[0] if found else NOWHERE
    if file.option == "pinned" and not is_result(file.frame.headers):
        file.warn_of_rows(sorted({p.row for p in placements if not p.houses}), "no place is given")
    return house_of


def forbidden_pairs(file: RuleFile, grid: Grid, people: Roster, houses: Catalog) -> IndexPairs:
    """Each person of a row with each of its places."""
    placements = _read_table(file, grid, people, houses, None)
    file.warn_of_rows(sorted({p.row for p in placements if not p.houses}), "no place is given")
    agent = [placement.person for placement in placements for _ in placement.houses]
    house = [house for placement in placements for house in placement.houses]
    return IndexPairs(np.array(agent, np.int64), np.array(house, np.int64))


def _from_json(
    file: RuleFile, source: Assignment, people: Roster, houses: Catalog
) -> dict[int, int]:
    places = [place for place in source.places.values() if place is not None]
    if any(isinstance(place, dict | list) for place in places):
        raise ReadError(
            f'it has no "assignment" of one place to each person: {SEVERAL_EACH}', source.file
        )
    found = iter(json_positions(places, houses, source.file).tolist())
    house = [NOWHERE if place is None else next(found) for place in source.places.values()]
    names = list(source.places)
    people.know_exactly(names)
    mentions = [Mention(name) for name in names]
    who = identify(file, mentions, people, with_strangers=file.option == "current")
    return dict(zip(who, house, strict=True))


def json_positions(given: Iterable[Any], catalog: Catalog, file: str) -> Ints:
    """JSON keeps a name as it is, with any stray spaces, so the exact one comes first."""
    exact = {str(name): position for position, name in enumerate(catalog.names)}
    positions = []
    for text in map(str, given):
        found = exact[text] if text in exact else catalog.find(clean(text))
        if found is None and (found := catalog.admit(text)) is None:
            raise ReadError(catalog.unknown(text), file)
        positions.append(found)
    return np.array(positions, np.int64)


def places_in(source: Listing, houses: Catalog) -> list[str]:
    """The places in an allocation, as far as they show before the people are known."""
    if isinstance(source, Assignment):
        texts = [clean(str(place)) for place in source.places.values() if place is not None]
    else:
        with silenced():
            frame = placement_frame(RuleFile("", source.file, None, []), source, Roster([]), houses)
        if not frame.headed and frame.body.height > 1:
            top, rest = frame.body.row(0), frame.body.take(slice(1, None))
            if not any(houses.share(rest.column(column)) for column in frame.columns):
                # There may be a column for each place, with its people below it.
                return list(filter(None, top)) if houses.share(top) > 0.5 else []
        column = 1 if is_result(frame.headers) else place_column(frame, frame.columns, houses)
        sure = frame.contents[column].numbers < 1 and share_of_places(frame, column, houses)
        if not (sure or frame.roles[column] == Role.PLACE):
            return []
        texts = [text for text in frame.body.column(column) if not is_blank(text)]
    return list({key(text): text for text in whole_ids(texts)}.values())


def _read_table(
    file: RuleFile, grid: Grid, people: Roster, houses: Catalog, seats: Ints | None
) -> list[Placement]:
    placement_frame(file, grid, people, houses)
    columns = choose_columns(file, people, houses, several=file.option == "forbidden")
    return placements_in(file, columns, people, houses, seats, fills_down=True)


def placements_in(
    file: RuleFile,
    columns: Columns,
    people: Roster,
    houses: Catalog,
    seats: Ints | None,
    fills_down: bool,
) -> list[Placement]:
    """The placements in these columns. With `fills_down`, an empty cell may repeat one above."""
    literal = is_result(file.frame.headers)
    used = [*columns.person, *columns.more_people, *columns.places]
    rest = [column for column in file.frame.columns if column not in used]
    if not literal:
        shared = shared_columns(file, joined(file.frame, columns.person), rest, people)
        used += [found.column for found in shared if found.role is not None]
        file.account_for_columns(used, lambda column: _could_count(file, column, people, houses))
        if fills_down:
            _ask_about_gaps(file, columns, houses, seats)
    names = joined(file.frame, columns.person)
    shared = shared_columns(file, names, rest, people)
    mentions = _mentions(file, names, columns, people, literal)
    mentioned = {mention.row for mention in mentions}
    for row, name in enumerate(names):  # an id alone says who is meant
        if row not in mentioned and any(s.role and s.by_row[row] for s in shared):
            mentions.append(Mention(name, row, columns.person[0], own=True))
            mentioned.add(row)
    who = identify(file, mentions, people, shared, with_strangers=file.option == "current")
    houses_of = houses_by_row(file, columns.places, houses, literal)
    lists_places = bool(columns.more_people) or len(mentions) > len(mentioned)
    nameless = [row for row, found in enumerate(houses_of) if found and row not in mentioned]
    if nameless and not lists_places and columns.places[0] > columns.person[0]:
        raise missing_name(file.frame, nameless[0], columns.person)
    if file.option in ("pinned", "forbidden"):
        file.warn_of_rows(nameless, "nobody is named")
    empty = [row for row, found in enumerate(houses_of) if not found and row not in mentioned]
    file.warn_of_rows(empty, "no person and no place is given")
    column_of = {(p, m.row or 0): m.column for p, m in zip(who, mentions, strict=True)}
    return [Placement(p, houses_of[row], row, column) for (p, row), column in column_of.items()]


def _could_count(file: RuleFile, column: int, people: Roster, houses: Catalog) -> str | None:
    """What an unused column holds that might be part of the rule."""
    frame = file.frame
    header, content = frame.headers[column], frame.contents[column]
    settled = Word.PARTNER.said_by(header) and file.option != "forbidden"
    if content.numbers == 1 or frame.roles[column] in PERSON_ROLES or settled:
        return None
    if share_of_people(content.sample, people) >= 0.5:
        return "people"
    if not header and any(map(houses.nearest, content.sample[:9])) and file.option == "forbidden":
        return "names that are nearly places"
    return None


def _ask_about_gaps(file: RuleFile, columns: Columns, houses: Catalog, seats: Ints | None) -> None:
    """Ask whether a place, or a person with several forbidden places, goes on down its column."""
    if not columns.places:
        return
    body, place, person = file.frame.body, columns.places[0], columns.person[0]
    places, names = body.column(place), joined(file.frame, columns.person)
    leads = place < person
    gaps = [row for row in gaps_below_labels(places, strict=not leads) if names[row]]
    if gaps and (_fit_in(places, gaps, houses, seats) or (leads and len(gaps) > 1)):
        file.fill_down(place, gaps)
    if file.option == "forbidden" and len(columns.person) == 1 and not columns.more_people:
        file.fill_down(person, [row for row in gaps_below_labels(names, False) if places[row]])


def _fit_in(places: list[str], gaps: list[int], houses: Catalog, seats: Ints | None) -> bool:
    """Whether some place has seats for the people in the `gaps` below it."""
    if seats is None:
        return True
    below: Counter[int | None] = Counter()
    above, is_gap = None, set(gaps)
    for row, text in enumerate(places):
        if text:
            above = houses.find(text)
        elif row in is_gap:
            below[above] += 1
    return any(h is None or h >= len(seats) or more < seats[h] for h, more in below.items())


def _mentions(
    file: RuleFile, names: list[str], columns: Columns, people: Roster, literal: bool
) -> list[Mention]:
    """Every name in the table. In a result, each cell is one name."""

    @cache
    def names_in(cell: str) -> list[str]:
        if literal:
            return [cell] if cell else []
        return people.names_in(cell, with_strangers=file.option == "current")

    mentions = []
    further = [(column, file.frame.body.column(column)) for column in columns.more_people]
    for row, cell in enumerate(names):
        listed = names_in(cell)
        alone = len(listed) == 1 and not further
        mentions += [Mention(name, row, columns.person[0], alone) for name in listed]
        for column, cells in further:
            mentions += [Mention(name, row, column) for name in names_in(cells[row])]
    return mentions


def houses_by_row(
    file: RuleFile, columns: list[int], houses: Catalog, literal: bool
) -> list[tuple[int, ...]]:
    """The houses that each row has in these columns. A `literal` cell is one name."""
    body = file.frame.body
    in_cell: dict[str, tuple[int, ...]] = {"": ()}

    def position(name: str, row: int, column: int) -> int:
        found = houses.find(name) if knows(houses, name) else houses.admit(name)
        if found is None:
            raise body.error(houses.unknown(name), row, column)
        return found

    rows: list[tuple[int, ...]] = [()] * body.height
    for column in columns:
        for row, cell in enumerate(body.column(column)):
            if cell not in in_cell:
                names = [cell] if literal else _places_listed(cell, houses)
                in_cell[cell] = tuple(position(name, row, column) for name in names)
            rows[row] += in_cell[cell]
    return rows


def _places_listed(cell: str, houses: Catalog) -> list[str]:
    """The places in a cell. "Art and Craft" is one place, perhaps cancelled, unless Art is one."""
    names = places_in_cell(cell, houses)
    if len(names) > 1 and not any(knows(houses, name) for name in names):
        return [cell]
    return names
