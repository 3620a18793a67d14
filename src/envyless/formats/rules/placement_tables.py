"""Which columns of a table of people and places hold what, whichever way the table runs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import CROSSES, TICKS
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.rules.roster import Roster, joined, naming_columns, places_in_cell
from envyless.formats.rules.rule_file import RuleFile, describes, is_header_word, without_number
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import PERSON_ROLES, Role, role_of
from envyless.formats.writers.results import RESULT_HEADER
from envyless.model.errors import warn

_ROWS_SAMPLED = 300
SEVERAL_EACH = "it gives people several places each. Add --rounds or --wanted, as when it was made."


class Columns(NamedTuple):
    """`person` together give a row's name. `more_people` and `places` each give their own."""

    person: list[int]
    more_people: list[int]
    places: list[int]


def is_result(headers: list[str]) -> bool:
    """Whether envyless wrote the table, so that each cell is a name, even "None" or "# 1"."""
    return bool(result_columns(headers))


def result_columns(headers: list[str]) -> list[int]:
    """The columns of places in a table that envyless wrote. Any other table has none."""
    if tuple(headers[: len(RESULT_HEADER)]) == RESULT_HEADER:
        return [1]
    if headers[:1] != ["person"] or "choices" not in headers:
        return []
    end = headers.index("choices")
    return list(range(1, end)) if headers[end + 1 : end + 3] == ["value", "envy"] else []


def placement_frame(file: RuleFile, grid: Grid, people: Roster, houses: Catalog) -> Frame:
    """The table without its titles. One with a column for each place is turned on its side."""
    if is_result(grid.row(0)):
        return file.split(grid, True)
    grid = file.table_in(grid, lambda text: people.fits_in_full(text) or knows(houses, text))
    if grid.width < 2 and not (grid.height > 1 and knows(houses, grid.cell(0, 0))):
        raise grid.error("it has one column. Give two: the person and the place.")
    if _has_a_column_for_each_place(grid, people, houses):
        grid = grid.flipped()
        return file.split(grid, not any(_is_name(text, people, houses) for text in grid.row(0)))
    return file.split(grid, _is_header(grid, people, houses))


def _is_name(text: str, people: Roster, houses: Catalog) -> bool:
    return knows(houses, text) or any(map(people.fits, people.names_in(text)))


def _has_a_column_for_each_place(grid: Grid, people: Roster, houses: Catalog) -> bool:
    """Whether the first row has places, with people below them. Ticks below them are an error."""
    first = grid.row(0)
    if not all(first[1:]) or not houses.share(first) or any(map(people.fits_in_full, first)):
        return False
    below = grid.take(slice(1, _ROWS_SAMPLED))
    cells = [cell for c, top in enumerate(first) if knows(houses, top) for cell in below.column(c)]
    cells = list(filter(None, cells))
    people_share = share_of_people(cells, people)
    has_ticks = cells and all(key(cell) in TICKS | CROSSES for cell in cells)
    if has_ticks or (people_share and grid.width == 1 and houses.share(cells)):
        raise grid.error("this layout cannot be read. Give each person a row, with their place.")
    return people_share > houses.share(cells)


def _is_header(grid: Grid, people: Roster, houses: Catalog) -> bool:
    """Whether the first row has a header's words, or at least nothing like a known name."""
    first = list(filter(None, grid.row(0)))
    roles = list(map(role_of, first))
    if Role.PLACE in roles and any(role in PERSON_ROLES for role in roles):
        return True
    if any(_is_name(text, people, houses) for text in first):
        return False
    if any(map(is_header_word, first)):
        return True
    if grid.height == 1 or any(people.nearest(text) or houses.nearest(text) for text in first[:9]):
        return False
    warn(f"{grid.title}: {shown(', '.join(first))} names nobody, so it was taken for a header.")
    return True


def place_column(frame: Frame, columns: Sequence[int], houses: Catalog) -> int:
    """The column that is headed as one of places, or else has the most of them."""
    headed = [column for column in columns if _is_headed_place(frame, column)]
    filled = [c for c in headed if share_of_places(frame, c, houses)]
    others = [c for c in columns if not describes(frame.headers[c])]
    return max(
        filled or headed or others or columns,
        key=lambda column: np.ceil(2 * share_of_places(frame, column, houses)),
    )


def _is_headed_place(frame: Frame, column: int) -> bool:
    header = frame.headers[column]
    is_seats = frame.roles[column] == Role.CAPACITY and frame.contents[column].numbers > 0
    return frame.roles[column] == Role.PLACE or (Word.PLACE.said_by(header) and not is_seats)


def share_of_places(frame: Frame, column: int, houses: Catalog) -> float:
    """The share of a column's distinct cells that name a place."""
    sample = frame.contents[column].sample
    naming = sum(any(knows(houses, n) for n in places_in_cell(cell, houses)) for cell in sample)
    return naming / max(len(sample), 1)


def share_of_people(cells: Sequence[str], people: Roster) -> float:
    """The share of these cells that name somebody."""
    naming = sum(any(map(people.fits, people.names_in(cell, True))) for cell in cells)
    return naming / max(len(cells), 1)


def choose_columns(file: RuleFile, people: Roster, houses: Catalog, several: bool) -> Columns:
    """The columns of people and of places. With `several`, a row may have more than one place."""
    frame = file.frame
    if is_result(frame.headers):
        if frame.headers[1] != RESULT_HEADER[1]:
            raise frame.error(SEVERAL_EACH, 1)
        return Columns([0], [], [1])
    free = [column for column in frame.columns if not _is_headed_place(frame, column)]
    if len(free) == frame.body.width:
        sure = [c for c in free if _is_surely_places(frame, c, people, houses)]
        free = [column for column in free if column not in sure[:1]]
    person = naming_columns(frame, free or [0], people)
    if len(person) == frame.body.width:
        person = person[:1]
    rest = [column for column in frame.columns if column not in person]
    place = place_column(frame, rest, houses)
    rest.remove(place)
    rivals = [column for column in rest if _has_more_places(frame, column, place, houses)]
    if several:
        places = file.without_contrary([place, *rivals])
    else:
        places = file.without_contrary([_one_of(file, [place, *rivals])])
    rest = [column for column in rest if column not in rivals]
    return Columns(person, _more_people(file, person, rest, people), places)


def _is_surely_places(frame: Frame, column: int, people: Roster, houses: Catalog) -> bool:
    return share_of_places(frame, column, houses) > share_of_people(
        frame.contents[column].sample, people
    )


def _has_more_places(frame: Frame, column: int, place: int, houses: Catalog) -> bool:
    """Whether a further column has places too, rather than a remark or a figure."""
    header, content = frame.headers[column], frame.contents[column]
    if not content.filled:
        return False
    if not header:
        return share_of_places(frame, column, houses) > 0
    same_stem = without_number(header).casefold() == without_number(frame.headers[place]).casefold()
    if same_stem or describes(header):
        return same_stem
    return content.numbers < 1 and share_of_places(frame, column, houses) > 0


def _one_of(file: RuleFile, columns: list[int]) -> int:
    """The column of places that counts, where a person can have one place."""
    if len(columns) == 1:
        return columns[0]
    frame = file.frame
    file.settled.update(columns)
    answers = {f"places in {file.letter(c)}": f"{frame.describe([c])} counts" for c in columns}
    problem = f"there are places in {frame.describe(columns)}. Which counts?"
    return columns[file.ask(problem, answers, column=columns[1])]


def _more_people(file: RuleFile, person: list[int], rest: list[int], people: Roster) -> list[int]:
    """The further columns whose people have the row's place too."""
    frame = file.frame
    own = [people.find(name) for name in joined(frame, person, slice(_ROWS_SAMPLED))]
    found: list[int] = []
    for column in rest:
        header, content = frame.headers[column], frame.contents[column]
        cells = joined(frame, [column], slice(_ROWS_SAMPLED))
        others = [cell for cell, who in zip(cells, own, strict=True) if people.find(cell) != who]
        names_others = share_of_people(others, people) > 0
        counts_off = role_of(without_number(header)) == Role.NAME or Word.MEMBERS.said_by(header)
        if content.numbers == 1 and frame.contents[person[0]].numbers < 1:
            continue
        announced = counts_off and (names_others or header != without_number(header))
        goes_on = not header and (names_others or column - 1 in found)
        if announced or goes_on:
            found.append(column)
        elif names_others and Word.PARTNER.said_by(header) and file.option == "pinned":
            problem = f"{frame.describe([column])} has people too. Are they pinned as well?"
            if file.uses_too(column, problem, "they are pinned to the row's place"):
                found.append(column)
    return found
