"""The runs that each row of a places file offers, from its columns about the rounds."""

from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from envyless.formats.cell_words import CROSSES, TICKS, is_blank
from envyless.formats.doubts import Assumption, settle
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options
from envyless.formats.rounds.clock import TIMES_UNUSED, Clock, clock_in, has_ends, intervals
from envyless.formats.rounds.names import (
    Rounds,
    Span,
    as_rounds,
    heads_rounds,
    labels_in_cells,
)
from envyless.formats.rules.words import Word
from envyless.formats.text import letters, shown
from envyless.formats.vocabulary import Role, describes_a_place
from envyless.model.errors import InputError


class Offering(NamedTuple):
    """A run that a row offers. Seats and a minimum of None are those of the row."""

    rounds: tuple[int, ...]
    seats: int | None = None
    minimum: int | None = None


@dataclass(eq=False)
class Schedule:
    """What a places file says about time. With rounds it has `offerings`, and else a `clock`."""

    columns: list[int] = field(default_factory=list)
    """The columns that it accounts for."""
    offerings: list[list[Offering]] | None = None
    """The runs of each row."""
    details: dict[str, dict[int, int]] = field(default_factory=dict)
    """Columns that describe runs, such as "Room Mon": ``{"Room": {round: column}}``."""
    clock: Clock | None = None
    account: str = ""

    @property
    def gives_seats(self) -> bool:
        """Whether every run has seats of its own."""
        runs = [run for row in self.offerings or () for run in row]
        return bool(runs) and all(run.seats is not None for run in runs)


def is_column_of_rounds(frame: Frame, column: int, given: bool) -> bool:
    counts_seats = frame.roles[column] == Role.CAPACITY and frame.contents[column].numbers == 1
    is_list = any("," in cell for cell in frame.contents[column].sample)
    return heads_rounds(frame.headers[column], given) and (is_list or not counts_seats)


def columns_of_rounds(frame: Frame, free: list[int], given: bool) -> list[int]:
    """The columns that are headed as rounds, without those that the others make needless.

    A "Day" that is the same for all places, or for all of each round, only describes them.
    """
    headed = [column for column in free if is_column_of_rounds(frame, column, given)]
    needed: list[int] = []
    for column in sorted(headed, key=lambda column: -frame.contents[column].distinct):
        before = len(set(cells_of(frame, needed))) or 1
        if frame.contents[column].filled and len(set(cells_of(frame, [*needed, column]))) > before:
            needed.append(column)
    return sorted(needed)


def cells_of(frame: Frame, columns: list[int]) -> list[str]:
    """Each row's cells in these columns, joined as in "Mon 2"."""
    rows = zip(*map(frame.body.column, columns), strict=True)
    return [" ".join(filter(None, row)) for row in rows]


@dataclass(eq=False)
class RoundsReader:
    """Reads the columns of `free` that are about the `rounds`, and takes them out of `free`."""

    frame: Frame
    free: list[int]
    rounds: Rounds
    options: Options
    found: Schedule = field(default_factory=Schedule)

    def in_every_round(self) -> list[list[Offering]]:
        return [[Offering((k,)) for k in range(len(self.rounds))]] * self.frame.body.height

    def use(self, columns: list[int], purpose: str) -> None:
        self.free = [column for column in self.free if column not in columns]
        self.found.columns += columns
        self.found.account += f" {purpose}: {self.frame.describe(columns)}."

    def ask(
        self, problem: str, answers: dict[str, str], column: int, row: int | None = None
    ) -> str:
        locate = partial(self.frame.body.error, row=row, column=column)
        return settle(self.options, problem, locate, [Assumption(*a) for a in answers.items()])

    def _columns_of_rounds(self) -> list[int]:
        """The column that has each row's rounds, or the two that do together, as day and period."""
        frame = self.frame
        filled = [column for column in self.free if frame.contents[column].filled]
        together = columns_of_rounds(frame, filled, given=True)
        headed = [c for c in filled if is_column_of_rounds(frame, c, given=True)]
        for columns in (together, *([column] for column in headed)):
            if any(map(self.rounds.fits, filter(None, cells_of(frame, columns)))):
                self._ask_about_unused([c for c in together if c not in columns], together)
                return columns
        for column in filled:
            if self._looks_like_rounds(column) and self._is_said_to_give_rounds(column):
                return [column]
        self._ask_about_unused(together, together)
        return []

    def _looks_like_rounds(self, column: int) -> bool:
        """Whether every cell names rounds, under a header that does not explain small numbers."""
        frame, sample = self.frame, self.frame.contents[column].sample
        is_explained = frame.roles[column] not in (None, Role.TIME) or describes_a_place(
            frame.headers[column]
        )
        if all(map(str.isdecimal, sample)) and (is_explained or len(sample) == 1):
            return False
        return all(map(self.rounds.fits, sample)) and not all(map(Word.ALL.said_by, sample))

    def _is_said_to_give_rounds(self, column: int) -> bool:
        frame = self.frame
        is_clock = clock_in(frame, [column]) is not None
        word = "rounds-in-" + letters(int(frame.body.column_numbers[column]))
        problem = f"does {frame.describe([column])} give the rounds in which each place runs?"
        return is_clock or self.ask(problem, {f"no-{word}": "no", word: "yes"}, column) == word

    def _ask_about_unused(self, unused: list[int], together: list[int]) -> None:
        """Ask about columns that are headed as rounds, and have others than those of --rounds."""
        if not unused:
            return
        example = self.frame.contents[unused[0]].sample[0]
        settle(
            self.options,
            self.rounds.unknown(example),
            partial(self.frame.body.error, column=unused[0]),
            [Assumption(TIMES_UNUSED, f"{self.frame.describe(unused)} sets no rule")],
            as_rounds(labels_in_cells(cells_of(self.frame, together)), "these are the rounds"),
        )

    def from_one_column(self) -> list[list[Offering]] | None:
        if not (columns := self._columns_of_rounds()):
            return None
        clock, column = clock_in(self.frame, self.free), columns[-1]
        self.use(columns, "Rounds")
        cells = self._filled_in(cells_of(self.frame, columns), column)
        rows = [self._offerings_in(cell, row, column) for row, cell in enumerate(cells)]
        if clock is not None and clock.start == column and has_ends(self.frame, clock):
            return self._until_their_ends(rows, clock)
        return rows

    def _filled_in(self, cells: list[str], column: int) -> list[str]:
        """The cells with each empty one as the user says. One that stays empty is every round."""
        if all(cells):
            return cells
        answers = {
            "empty-is-every-round": "in every round",
            "empty-is-no-round": "not at all",
            "empty-is-as-above": "as the place above it does",
        }
        problem = "this cell is empty. When does such a place run?"
        answer = self.ask(problem, answers, column, cells.index(""))
        if answer == "empty-is-no-round":
            return [cell or "none" for cell in cells]
        if answer == "empty-is-as-above":
            for row in range(1, len(cells)):
                cells[row] = cells[row] or cells[row - 1]
        return cells

    def _offerings_in(self, cell: str, row: int, column: int) -> list[Offering]:
        if not cell:
            return self.in_every_round()[row]
        if not self.rounds.fits(cell) and (is_blank(cell) or Word.CANCELLED.said_by(cell)):
            return []
        try:
            spans = self.rounds.spans_in(cell)
        except InputError as error:
            raise self.frame.body.error(str(error), row, column) from None
        runs = []
        for span in spans:
            if self._is_one_run(span, row, column):
                runs.append(span.rounds)
            else:
                runs += [(k,) for k in span.rounds]
        return list(map(Offering, dict.fromkeys(runs)))

    def _is_one_run(self, span: Span, row: int, column: int) -> bool:
        if span.joined is not None:
            return span.joined
        answers = {
            "range-repeats": "it runs anew in each of these rounds",
            "range-lasts": "it is one long run, which takes all of these rounds",
        }
        problem = f"what does {shown(self.frame.body.cell(row, column))} mean for such a place?"
        return self.ask(problem, answers, column, row) == "range-lasts"

    def _until_their_ends(self, rows: list[list[Offering]], clock: Clock) -> list[list[Offering]]:
        """Where the rounds are starting times, a run takes each one that begins before it ends."""
        times = intervals(self.frame, clock)
        both = [(own, when) for own, when in zip(rows, times, strict=True) if when]
        begins = {own[0].rounds[0]: when[0][0] for own, when in both if own}
        self.use([c for c in clock.columns if c in self.free], "Lasts until")
        return [
            [Offering(tuple(k for k in sorted(begins) if a <= begins[k] < b)) for a, b in when]
            for when in times
        ]

    def ask_about_clock(self) -> None:
        """Times that are not the rounds would be dropped, so they are a question."""
        clock = clock_in(self.frame, self.free, by_header=True)
        if clock is not None and self.frame.contents[clock.start].distinct > 1:
            problem = (
                f"{self.frame.describe(clock.columns)} would set no rule, since those times are "
                "not the rounds. Give the starting times as --rounds, or give --wanted in its "
                "place."
            )
            self.ask(problem, {TIMES_UNUSED: "the times set no rule"}, clock.start)


def is_yes(cell: str) -> bool:
    return cell in TICKS or cell == "1"


def is_no(cell: str) -> bool:
    return cell in CROSSES or cell == "0" or is_blank(cell) or Word.CANCELLED.said_by(cell)


def are_marks(cells: list[str]) -> bool:
    return all(is_yes(cell) or is_no(cell) for cell in set(cells))
