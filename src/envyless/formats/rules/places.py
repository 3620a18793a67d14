"""The houses file: the places, with their seats, minimums and groups."""

from dataclasses import dataclass, replace

import numpy as np

from envyless.formats import limits
from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import CROSSES, TICKS, is_blank, is_total
from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame, content_of
from envyless.formats.grids.grid import Grid, Texts
from envyless.formats.grids.headers import below, split, title_rows
from envyless.formats.numerals import TWO_WAYS
from envyless.formats.options import Options
from envyless.formats.rounds.clock import TIMES_UNUSED
from envyless.formats.rounds.names import heads_rounds
from envyless.formats.rounds.offerings import Schedule
from envyless.formats.rounds.schedule import read_schedule
from envyless.formats.rules.limit_headers import bound_in, limits_runs
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown, whole_ids
from envyless.formats.vocabulary import Role, names_people, role_of
from envyless.model.arrays import Ints
from envyless.model.errors import count, warn
from envyless.model.rules.arguments import MOST_SEATS

_AMOUNTS = (Role.CAPACITY, Role.MINIMUM)
_NAMING = (Role.PLACE, Role.NAME, Role.ID)


@dataclass(frozen=True, eq=False)
class Places:
    """A houses file, read. `others` are the columns that may still turn out to be groups."""

    frame: Frame
    catalog: Catalog
    capacity: Ints | None
    minimum: Ints | None
    must_open: list[str]
    others: list[int]
    account: str
    schedule: Schedule
    """With rounds a place may have several rows, and `catalog` then has its name for each."""


def listing_frame(grid: Grid, mentioned: Texts, notes: list[str]) -> Frame:
    """A list of names with numbers, turned upright. `mentioned` has the names as used elsewhere."""
    grid = below(grid, title_rows(grid), notes)
    if grid.height == 2 and _runs_across(grid, mentioned):
        grid = grid.flipped()
    frame = split(grid, _is_header(grid, mentioned))
    body = frame.body
    if body.height > 1 and _ends_in_total(body, mentioned):
        notes.append(f"Skipped {body.rows_named([-1])} of {grid.title}, which is a total.")
        return replace(frame, body=body.take(slice(-1)))
    return frame


@np.errstate(over="ignore")
def _ends_in_total(body: Grid, mentioned: Texts) -> bool:
    """Whether the last row is called a total, or adds up and has no name."""
    values = body.texts.numbers[body.codes]
    figures = np.isfinite(values[-1])
    adds_up = figures.any() and (np.nansum(values[:-1], axis=0) == values[-1])[figures].all()
    label = next(filter(None, body.texts.of(body.codes[-1, ~figures])), "")
    if not label:
        return bool(adds_up and not body.codes[-1, 0])
    used = key(label) in mentioned.keys
    if adds_up and not used and not is_total(label) and body.height > 3:
        warn(
            f"{body.title}: the last row, {shown(label)}, is the sum of the others. "
            "If it is a total, remove it."
        )
    return is_total(label) and (bool(adds_up) or not used)


def _runs_across(grid: Grid, mentioned: Texts) -> bool:
    """Whether two rows are names with their numbers below them."""
    numeric = np.isfinite(grid.texts.numbers[grid.codes])
    names = grid.row(0)[1:]
    used = any(key(name) in mentioned.keys and not role_of(name) for name in names)
    return bool(used and numeric[1, 1:].all() and not numeric[0].any())


def _is_header(grid: Grid, mentioned: Texts) -> bool:
    first, rest = grid.row(0), grid.take(slice(1, None))
    roles = list(map(role_of, first))
    numeric = np.isfinite(grid.texts.numbers[grid.codes[0]])
    if numeric.any():  # unless the numbers are those of rounds
        numbers = grid.texts.numbers[grid.codes[0]][numeric].tolist()
        counts_off = len(numbers) > 1 and numbers == list(range(1, len(numbers) + 1))
        return counts_off and roles[0] in _NAMING and key(first[0]) not in mentioned.keys
    if any(role in _AMOUNTS for role in roles[1:]) or roles[0] in _NAMING:
        return True
    if any(
        key(text) in mentioned.keys
        for text, role in zip(first, roles, strict=True)
        if text and not role
    ):
        return False
    over_numbers = any(text and content_of(rest, c).numbers > 0.5 for c, text in enumerate(first))
    return (over_numbers and grid.width > 1) or any(roles)


def read_places(grid: Grid, mentioned: Texts, options: Options, notes: list[str]) -> Places:
    frame = _without_side_notes(listing_frame(grid, mentioned, notes), notes)
    limits.within(frame.body.height, limits.NAMES, "places", grid.file)
    given = (
        frame.find(options.capacity_column, "capacity-column")[:1]
        if options.capacity_column
        else []
    )
    opening = []
    if frame.body.width > 1:
        opening = [c for c in frame.columns if Word.MUST_OPEN.said_by(frame.headers[c])][:1]
    name = _column_of_runs(frame, mentioned, given + opening)
    schedule = read_schedule(frame, name, options)
    if options.rounds is None:
        if TIMES_UNUSED not in options.assume:
            name = name_column(frame, mentioned, given + opening + schedule.columns)
        names = distinct_names(frame, name, "place")
    else:
        names = _names_of_runs(frame, name)
    taken = [name, *opening, *schedule.columns]
    uncounted = [] if AS_WRITTEN in options.assume else _other_limits(frame, options)
    least = [c for c in frame.having(Role.MINIMUM) if c not in taken + given + uncounted][:1]
    seats = given
    if not given and not schedule.gives_seats:
        seats = _capacity_column(frame, taken + least + uncounted, options)
    used = [*taken, *seats, *least]
    total = count(len(set(names)), "place")
    said = [f"Read {total} from {grid.title}. Names: {frame.describe([name])}."]
    said += [
        f"{what}: {frame.describe(c)}." for what, c in (("Seats", seats), ("Minimums", least)) if c
    ]
    capacity = whole_numbers(frame.body, seats[0], "seats", options.capacity) if seats else None
    if capacity is None and schedule.gives_seats:
        largest = [
            max((run.seats or 0 for run in row), default=0) for row in schedule.offerings or ()
        ]
        capacity = np.array(largest, np.int64)
    minimum = whole_numbers(frame.body, least[0], "people", 0) if least else None
    if capacity is not None and minimum is not None:
        minimum[capacity == 0] = 0  # a cancelled place keeps its row as it was
    return Places(
        frame,
        Catalog(names, grid.title, [frame.body.column(c) for c in _id_columns(frame, used)]),
        capacity,
        minimum,
        [names[row] for column in opening for row in _ticked(frame.body, column)],
        [column for column in frame.columns if column not in used],
        " ".join(said) + schedule.account,
        schedule,
    )


def _other_limits(frame: Frame, options: Options) -> list[int]:
    """The columns such as "Minimum age" and "Maximum runs", whose numbers are no seats."""
    return [
        column
        for column, header in enumerate(frame.headers)
        if bound_in(header) or (limits_runs(header) and options.rounds is not None)
    ]


def _column_of_runs(frame: Frame, mentioned: Texts, taken: list[int]) -> int:
    """The column of names, if a place may have a row for each of its runs."""
    name = name_column(frame, mentioned, taken, may_repeat=True)
    repeats = frame.contents[name].distinct < frame.body.height
    if repeats and heads_rounds(frame.headers[name], given=False):
        return name_column(frame, mentioned, [*taken, name], may_repeat=True)
    return name


def _names_of_runs(frame: Frame, column: int) -> list[str]:
    """The place of each row, in the spelling of its first row."""
    names, spelling = whole_ids(frame.body.column(column)), dict[str, str]()
    if "" in names:
        problem = "this place has no name. Fill it in, or remove the row."
        raise frame.body.error(problem, names.index(""), column)
    return [spelling.setdefault(key(name), name) for name in names]


def _without_side_notes(frame: Frame, notes: list[str]) -> Frame:
    """The table without the rows whose only cells are to the right of its last header."""
    headed = [column for column in frame.columns if frame.headers[column]]
    if not headed:
        return frame
    beside = np.asarray(~frame.body.codes[:, : headed[-1] + 1].any(axis=1))
    if not beside.any() or beside.all():
        return frame
    rows = frame.body.rows_named(beside.nonzero()[0])
    notes.append(f"Skipped {rows} of {frame.body.title}: only notes beside the table.")
    return frame.take(~beside)


def _ticked(body: Grid, column: int) -> list[int]:
    """The rows in which a column of yes and no says yes."""
    cells = list(map(key, body.column(column)))
    for row, cell in enumerate(cells):
        if not (cell in TICKS or cell in CROSSES or cell in ("0", "1") or is_blank(cell)):
            problem = f"{shown(body.cell(row, column))} is neither yes nor no. Write one of them."
            raise body.error(problem, row, column)
    return [row for row, cell in enumerate(cells) if cell in TICKS or cell == "1"]


def _id_columns(frame: Frame, used: list[int]) -> list[int]:
    """The further columns by which preferences may refer to a place: its id, code or title."""
    naming = [
        c for c in frame.columns if frame.roles[c] in _NAMING or (c == 0 and not frame.roles[c])
    ]
    return [c for c in naming if c not in used and frame.contents[c].distinct == frame.body.height]


def name_column(frame: Frame, mentioned: Texts, taken: list[int], may_repeat: bool = False) -> int:
    """The column whose cells are used elsewhere; else the one whose header or look says so."""
    amounts = frame.having(*_AMOUNTS)
    if 0 in amounts and frame.contents[0].filled and not frame.contents[0].numbers:
        amounts.remove(0)  # a corner such as "Seats" says what the whole table holds
    columns = [c for c in frame.columns if c not in taken and c not in amounts]
    columns = [c for c in columns if frame.contents[c].filled] or columns or [0]
    if len(columns) == 1:
        return columns[0]

    def merit(column: int) -> tuple[bool, ...]:
        content, role = frame.contents[column], frame.roles[column]
        distinct = may_repeat or content.distinct * 4 >= frame.body.height * 3
        hits = sum(key(text) in mentioned.keys for text in content.sample)
        used = distinct and role != Role.GROUP and hits * 3 >= len(content.sample)
        worded, named = content.numbers < 1, role in _NAMING
        # Small numbers turn up among any preferences, so being used proves less of them.
        return used and worded, used and (named or column == 0), named, distinct, worded

    return max(columns, key=merit)


def _capacity_column(frame: Frame, taken: list[int], options: Options) -> list[int]:
    free = [column for column in frame.columns if column not in taken]
    named = [column for column in free if frame.roles[column] == Role.CAPACITY]
    named = [c for c in named if frame.contents[c].numbers > 0] or named
    named = [column for column in named if names_people(frame.headers[column])] or named
    numeric = [c for c in free if frame.contents[c].numbers >= 0.5 and not frame.roles[c]]
    if len(named) == 1 or (not named and not frame.headed and len(numeric) == 1):
        return named or numeric
    if not named and (not numeric or (options.capacity is not None and frame.headed)):
        return []
    readings = [
        Reading(frame.describe([column]), {"capacity_column": frame.spec([column])})
        for column in named or numeric
    ]
    if frame.headed and not named:
        readings.append(Reading("none: every place has one seat", {"capacity": "1"}))
    raise frame.body.question("which column gives the number of seats?", readings)


def distinct_names(frame: Frame, column: int, noun: str) -> list[str]:
    body = frame.body
    names = whole_ids(body.column(column))
    row_of: dict[str, int] = {}
    for row, name in enumerate(names):
        if not name:
            raise body.error(
                f"this {noun} has no name. Fill it in, or remove the row.", row, column
            )
        if row_of.setdefault(name, row) != row:
            rows = body.rows_named([row_of[name], row])
            raise body.error(f"{shown(name)} is in {rows}. Give each {noun} one row.", row, column)
    return names


def whole_numbers(grid: Grid, column: int, what: str, default: int | None) -> Ints:
    """A column of counts. An empty cell is `default`, or an error if there is none."""
    codes = grid.codes[:, column]
    numbers = grid.texts.numbers[codes]
    for code in np.unique(codes):
        if TWO_WAYS.fullmatch(text := grid.texts[code]):  # 1.200 is no count, but 1.000 may be 1
            numbers[codes == code] = np.nan if text.endswith("000") else int(text[:-4] + text[-3:])
    good = (numbers >= 0) & (numbers <= MOST_SEATS) & (numbers % 1 == 0)
    if default is not None:
        good |= codes == 0
        numbers[codes == 0] = default
    if not good.all():
        row = int(good.argmin())
        text = grid.cell(row, column)
        problem = (
            f"{shown(text)} is not a number of {what}"
            if text
            else f"the number of {what} is missing"
        )
        raise grid.error(
            f"{problem}. Write a whole number in plain digits, such as 0, 3 or 1000.", row, column
        )
    return numbers.astype(np.int64)
