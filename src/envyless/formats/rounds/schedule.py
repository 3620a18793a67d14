"""When the places of a places file run. Without --rounds, rounds and times are a question."""

from functools import partial

from envyless.formats.doubts import Assumption, settle
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options
from envyless.formats.rounds.clock import TIMES_UNUSED, Clock, clock_in, has_ends
from envyless.formats.rounds.lengths import lengths_in, long_runs
from envyless.formats.rounds.names import (
    Rounds,
    as_rounds,
    label_in,
    labels_in_cells,
)
from envyless.formats.rounds.offerings import (
    RoundsReader,
    Schedule,
    cells_of,
    columns_of_rounds,
)
from envyless.formats.rounds.round_columns import from_families, take_families
from envyless.formats.rules.limit_headers import bound_in, limits_runs
from envyless.formats.text import key, shown


def read_schedule(frame: Frame, name: int, options: Options) -> Schedule:
    """The schedule of a places file whose names are in the column `name`.

    Without ``--rounds``, a column of rounds or times that would not be used is a question.
    """
    free = [c for c in frame.columns if c != name and frame.headers[c]]
    free = [c for c in free if not limits_runs(frame.headers[c]) and not bound_in(frame.headers[c])]
    if options.capacity_column:
        chosen = frame.find(options.capacity_column, "capacity-column")[:1]
        free = [column for column in free if column not in chosen]
    if options.rounds is not None:
        return _with_rounds(RoundsReader(frame, free, Rounds(options.rounds), options))
    free = [column for column in free if frame.contents[column].filled]
    clock = clock_in(frame, free, by_header=options.wanted is not None)
    if TIMES_UNUSED in options.assume:
        return Schedule()
    if options.wanted is not None and clock is not None and has_ends(frame, clock):
        _refuse_repeats(frame, name, clock)
        return Schedule(clock.columns, clock=clock)
    if options.capacity_column:  # the user has chosen one of the columns for each round
        free = [column for column in free if label_in(frame.headers[column]) is None]
    _ask_about_times(frame, free, clock, options)
    return Schedule()


def _refuse_repeats(frame: Frame, name: int, clock: Clock) -> None:
    row_of: dict[str, int] = {}
    for row, text in enumerate(frame.body.column(name)):
        if text and row_of.setdefault(key(text), row) != row:
            starts = labels_in_cells(frame.body.column(clock.start))
            raise frame.body.error(
                f"{shown(text)} has several times. Give each of them a name of its own, or give "
                "the starting times as --rounds.",
                row,
                name,
                as_rounds(starts, "the starting times are rounds"),
            )


def _with_rounds(reader: RoundsReader) -> Schedule:
    lengths = lengths_in(reader)
    families = take_families(reader)
    rows = from_families(reader, families, reader.from_one_column())
    if rows is None:
        reader.ask_about_clock()
        reader.found.account += " Every place runs in every round."
        rows = reader.in_every_round()
    if lengths is not None:
        rows = [long_runs(reader, row, own, *lengths) for row, own in enumerate(rows)]
    reader.found.offerings = rows
    return reader.found


def _ask_about_times(frame: Frame, free: list[int], clock: Clock | None, options: Options) -> None:
    labels = {c: found.text for c in free if (found := label_in(frame.headers[c]))}
    columns, names = list(labels), labels_in_cells(list(labels.values()))
    if len(names) < 2:
        columns = columns_of_rounds(frame, free, given=options.wanted is not None)
        columns = columns or ([clock.start] if clock else [])
        names = labels_in_cells(cells_of(frame, columns))
    readings = as_rounds(names, "people get a place in each of these rounds")
    if clock is not None and has_ends(frame, clock):
        columns = clock.columns
        readings.append(Reading("people get any places that do not overlap", {"wanted": "any"}))
    elif len(names) < 2:
        return
    if all(len(set(frame.body.column(column))) == 1 for column in columns) and not labels:
        return
    unused = "no: each person gets one place"
    if options.wanted is not None:
        unused = "no: any places go together"
    settle(
        options,
        f"{frame.describe(columns)} may say when each place runs. Does that matter for the "
        "allocation? If so, give --rounds, or --wanted for times with a start and an end.",
        partial(frame.body.error, column=columns[0]),
        [Assumption(TIMES_UNUSED, unused)],
        readings,
    )
