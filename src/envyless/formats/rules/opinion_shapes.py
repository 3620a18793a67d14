"""Where a table of opinions has the places, and where the people.

The names in its cells tell. The reader of preferences would take a column "Student" to choose.
"""

from collections.abc import Mapping
from typing import Any

from envyless.formats.catalog import Catalog, knows
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import below, split, title_rows
from envyless.formats.rules.roster import Roster, split_name_columns
from envyless.formats.text import letters
from envyless.formats.vocabulary import PERSON_ROLES, Role, choice_position

_SAMPLE = 200


def shape_of(
    grid: Grid, places: Catalog, groups: Catalog, people: Roster, given: Mapping[str, Any]
) -> dict[str, Any]:
    """Options for the reader of preferences, as far as those that are `given` leave them open."""
    if "transpose" in given:
        return {}
    table = below(grid, title_rows(grid), [])
    frame = split(table, True)
    if "person" in given:
        return _as_pairs(frame, frame.find(given["person"], "person")[0], people, given)

    def choosers_in(cells: list[str]) -> tuple[bool, int]:
        """Whether words name places or groups, as numbers may by chance; and how many cells do."""
        found = [c for c in set(cells[:_SAMPLE]) if knows(places, c) or knows(groups, c)]
        return not all(cell.isdecimal() for cell in found), len(found)

    def merit(column: int) -> tuple[bool, bool, bool, bool, int]:
        cells = frame.body.column(column) if column else table.column(0)  # it may have no header
        (has_words, found), role = choosers_in(cells), frame.roles[column]
        if role in PERSON_ROLES and not has_words:
            found = 0
        has_places = (has_words or role == Role.PLACE) and frame.names_places(column, places)
        headed = bool(found) and role in (Role.PLACE, Role.GROUP)
        return has_places, has_words, headed, bool(found) and column == 0, found

    top, side = table.row(0), max(frame.columns[:_SAMPLE], key=merit)
    if len(top) > 1 and choosers_in(top) == (True, len(top)):  # a list of people under each place
        first = str(table.row_numbers[0])
        return {"transpose": True, "header": "0", "person": first, "layout": "choices"}
    has_places, has_words, headed, _, down = merit(side)
    words_on_top, across = choosers_in(top[1:])
    if not down and not across:
        raise grid.error(
            "no column and no header names the places or their groups. Give each place a row, "
            "with its name and then the people whom it prefers, the best first."
        )
    by_rows = {"person": _address(frame, [side])}
    if across and frame.names_places(0, people) and not (has_places or has_words or headed):
        if words_on_top or frame.roles[0] in PERSON_ROLES or not people.share(top[1:]):
            return {"transpose": True}
        readings = [Reading("a place", dict(by_rows)), Reading("a person", {"transpose": True})]
        raise table.question("whom does each row of the opinions stand for?", readings)
    return by_rows | _as_pairs(frame, side, people, given)


def _as_pairs(frame: Frame, side: int, people: Roster, given: Mapping[str, Any]) -> dict[str, Any]:
    """The options for a row for each place and person, if just one name is in each row."""
    others = [c for c in frame.columns if c != side and frame.contents[c].filled]
    is_ranking = any(choice_position(frame.headers[column]) for column in others)
    if is_ranking or given.get("layout") not in (None, "pairs"):
        return {}
    values = [column for column in others if frame.roles[column] in (Role.SCORE, Role.RANK)]
    named = [c for c in others if c not in values and frame.names_places(c, people)]
    named = [column for column in named if frame.roles[column] in PERSON_ROLES] or named
    whole = split_name_columns(frame, others, people)
    if whole and set(named) <= set(whole):
        named = whole
    elif len(named) > 1 and values:  # such as a name and an id
        named = named[:1]
    elif len(named) != 1:
        return {}
    rest = [column for column in others if column not in named]
    graded = [c for c in rest if frame.contents[c].graded > 0.5]
    graded = [c for c in graded if frame.roles[c] in (None, Role.OTHER)]
    values = values or graded or [column for column in rest if frame.roles[column] is None]
    has_lists = not whole and any(
        len(people.names_in(c)) > 1 for c in frame.contents[named[0]].sample
    )
    if has_lists or (
        not values and not whole and people.share(frame.contents[named[0]].sample) < 1
    ):
        return {}
    name = _address(frame, named, "+")
    if len(values) > 1 and "columns" not in given:
        readings = [
            Reading(frame.describe([c]), {"columns": f"{name},{_address(frame, [c])}"})
            for c in values
        ]
        raise frame.body.question("which column holds the opinions?", readings)
    return {"layout": "pairs", "columns": ",".join([name, *(_address(frame, [c]) for c in values)])}


def _address(frame: Frame, columns: list[int], joiner: str = ",") -> str:
    numbers = frame.body.column_numbers
    return joiner.join(f"${letters(int(numbers[column]))}" for column in columns)
