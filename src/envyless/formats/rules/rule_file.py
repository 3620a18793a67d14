"""What every reader of rules shares, so that nothing in a file is dropped in silence.

Each filled row and column takes effect or is accounted for. If another likely reading would change
the rule, that is a question. If nothing else can be meant, it is a warning. Titles, totals and
columns that only describe the rule get a note.
"""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from envyless.formats.cell_words import CROSSES, TICKS, is_total
from envyless.formats.doubts import AS_WRITTEN, Assumption, settle
from envyless.formats.errors import ReadError
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import below, split, title_rows
from envyless.formats.options import Options
from envyless.formats.rules.words import Word
from envyless.formats.text import key, letters, printable, shown
from envyless.formats.vocabulary import Role, choice_position, role_of
from envyless.model.errors import listing, warn

_TOP_ROWS = 20
_WORD = re.compile(r"[^\W_]+")
_RULE_WORDS = {  # for each option: the word that confirms its rule, and the one that says otherwise
    "together": (Word.TOGETHER, Word.APART),
    "apart": (Word.APART, Word.TOGETHER),
    "pinned": (Word.ALLOWED, Word.FORBIDDEN),
    "forbidden": (Word.FORBIDDEN, Word.ALLOWED),
}
_LONGEST_RULE_WORD = 2  # words in a cell; more are a remark


@dataclass(eq=False)
class RuleFile:
    """A file that is given to an `option`. Its `frame` is there once it has been read as a table.

    Without `options` nobody can answer a question, so each is a warning and gets its first answer.
    """

    option: str
    name: str
    options: Options | None
    notes: list[str]
    _frame: Frame | None = None
    settled: set[int] = field(default_factory=set)
    """The columns that an answer has accounted for, whether they are used or not."""
    person_in_row: dict[int, int] = field(default_factory=dict)
    """For a table with one place for each person, once it has been read: whom each row is about."""

    @property
    def frame(self) -> Frame:
        assert self._frame is not None
        return self._frame

    @frame.setter
    def frame(self, frame: Frame) -> None:
        self._frame = frame

    @property
    def title(self) -> str:
        return printable(self.name) if self._frame is None else self.frame.body.title

    def error(self, problem: str, row: int | None = None, column: int | None = None) -> ReadError:
        if self._frame is None:
            return ReadError(problem, self.name)
        return self.frame.body.error(problem, row, column)

    def ask(
        self,
        problem: str,
        answers: Mapping[str, str],
        row: int | None = None,
        column: int | None = None,
    ) -> int:
        """The position of the answer that was given. If none was, the question is raised.

        `answers` are ``{name: label}``, and the first takes the file as it is written. The name
        follows the option in the word of ``--assume``.
        """
        labels = list(answers.values())
        if self.options is None:
            warn(f"{self.error(problem, row, column)} Read as: {labels[0]}.")
            return 0
        words = ["-".join([self.option, *_WORD.findall(name.casefold())]) for name in answers]
        assumptions = list(map(Assumption, words, labels, strict=True))
        word = settle(
            self.options, problem, lambda text: self.error(text, row, column), assumptions
        )
        self.notes.append(f"Assumed for {self.title}: {labels[words.index(word)]}.")
        return words.index(word)

    def is_taken_literally(self, consequence: str) -> bool:
        """Whether ``--assume as-written`` overrules what a column likely means. Warns if so.

        Work that was saved under the literal reading opens with that option.
        """
        if self.options is None or AS_WRITTEN not in self.options.assume:
            return False
        warn(f"{self.title}: {consequence}.", f"If that is wrong, leave out --assume {AS_WRITTEN}.")
        return True

    def letter(self, column: int) -> str:
        """A column in the name of an answer, which then settles nothing about other columns."""
        return letters(int(self.frame.body.column_numbers[column]))

    def warn_of_rows(self, rows: Sequence[int], why: str) -> None:
        """Say that some rows have no effect."""
        if len(rows):
            warn(f"{self.title}: no rule comes from {self.frame.body.rows_named(rows)}: {why}.")

    def table_in(self, grid: Grid, is_name: Callable[[str], bool]) -> Grid:
        """The grid without its titles and its total. A row with a name in it is neither."""
        named = (r for r in range(min(grid.height, _TOP_ROWS)) if any(map(is_name, grid.row(r))))
        first_named = next(named, grid.height)
        top = min(title_rows(grid), first_named)
        if 0 < top == first_named and any(map(is_header_word, grid.row(top - 1))):
            top -= 1
        while top + 1 < first_named < grid.height and _is_caption(grid, top):
            top += 1
        grid = below(grid, top, self.notes)
        last = next(filter(None, grid.row(-1)))
        if grid.height > 2 and is_total(last) and not is_name(last):
            self.notes.append(f"Skipped {grid.rows_named([-1])} of {grid.title} as a total.")
            return grid.take(slice(-1))
        return grid

    def split(self, grid: Grid, headed: bool) -> Frame:
        """Set `frame`. A header that comes again, as it does on each printed page, is skipped."""
        self.frame = split(grid, headed)
        if headed:
            repeats = (self.frame.body.codes == grid.codes[0]).all(axis=1)
            self.frame = self.frame.take(~repeats)
        return self.frame

    def fill_down(self, column: int, rows: Sequence[int]) -> None:
        """Ask whether the empty cells in these `rows` repeat the nearest filled cell above them."""
        if not rows:
            return
        body = self.frame.body
        codes = body.codes.copy()
        above = np.maximum.accumulate(np.where(codes[:, column] > 0, np.arange(body.height), 0))
        codes[rows, column] = codes[above[rows], column]
        example, letter = shown(body.texts[codes[rows[0], column]]), self.letter(column)
        where = self.frame.describe([column])
        answers = {
            f"empty {letter}": f"the empty cells of {where} are meant to be empty",
            f"fill {letter}": f"an empty cell of {where} repeats the one above it",
        }
        problem = (
            f"{where} is empty in {body.rows_named(rows)}. Does {example} go on down to this cell?"
        )
        if self.ask(problem, answers, rows[0], column):
            self.frame = replace(self.frame, body=replace(body, codes=codes))

    def uses_too(self, column: int, problem: str, effect: str | None) -> bool:
        """Ask about a column that is not used. `effect` is what using it would do, if it can be."""
        self.settled.add(column)
        where, letter = self.frame.describe([column]), self.letter(column)
        answers = {f"ignore {letter}": f"{where} is only a remark"}
        if effect is not None:
            answers[f"use {letter}"] = effect
        return self.ask(problem, answers, column=column) == 1

    def contradicts(self, text: str) -> bool:
        """Whether a header or cell says the opposite of this file's rule, as "Apart from" may."""
        if self.option not in _RULE_WORDS:
            return False
        confirming, opposite = _RULE_WORDS[self.option]
        if confirming in (Word.APART, Word.FORBIDDEN) and confirming.said_by(text):
            return False  # "not allowed" has both words, and the negative one counts
        return opposite.said_by(text)

    def without_contrary(self, columns: list[int]) -> list[int]:
        """The columns that count, after a question on each whose header says the opposite."""
        kept = []
        for column in columns:
            where, letter = self.frame.describe([column]), self.letter(column)
            answers = {
                f"use {letter}": f"{where} is a rule of --{self.option} all the same",
                f"ignore {letter}": f"leave {where} out",
            }
            problem = f"{where} seems to say the opposite of --{self.option}. Does it count?"
            contrary = self.contradicts(self.frame.headers[column])
            if not contrary or self.ask(problem, answers, column=column) == 0:
                kept.append(column)
            else:
                self.settled.add(column)
        return kept

    def account_for_columns(
        self, used: Collection[int], could_count: Callable[[int], str | None]
    ) -> None:
        """Note, warn of or ask about every filled column that is not `used`. Call it before rows.

        `could_count` says what a column holds that might be part of the rule, such as "places".
        A column of yes and no may take rows out of the `frame`.
        """
        frame = self.frame
        described, unknown = [], []
        for column in frame.columns:
            if column in used or column in self.settled or not frame.body.codes[:, column].any():
                continue
            if self._ask_about_switch(column):
                continue
            if describes(frame.headers[column]):
                described.append(column)
            elif what := could_count(column):
                problem = (
                    f"{frame.describe([column])} has {what}, and it is not clear what they mean. "
                    'If they are only a remark, head the column "remark".'
                )
                self.uses_too(column, problem, None)
            elif frame.roles[column] is not None:
                described.append(column)
            else:
                unknown.append(column)
        if described:
            self.notes.append(f"Ignored in {self.title}: {frame.describe(described)}.")
        if unknown:
            warn(
                f"{self.title}: no rule comes from {frame.describe(unknown)}. If that is right, "
                'write "remark" at the top.'
            )

    def is_yes_or_no(self, column: int) -> bool:
        return {key(cell) for cell in self.frame.body.column(column) if cell} <= TICKS | CROSSES

    def _ask_about_switch(self, column: int) -> bool:
        """Whether a column says which rows count, in which case the user has been asked."""
        frame = self.frame
        header, cells = frame.headers[column], frame.body.column(column)
        short = {cell for cell in set(cells) if len(cell.split()) <= _LONGEST_RULE_WORD}
        off = {cell for cell in short if self.contradicts(cell) or Word.CANCELLED.said_by(cell)}
        if self.is_yes_or_no(column) and Word.CANCELLED.said_by(header):
            off = {cell for cell in cells if key(cell) in TICKS}
        elif self.is_yes_or_no(column) and not describes(header):
            off = {cell for cell in cells if key(cell) not in TICKS}
        if not off:
            return False
        skipped = np.array([cell in off for cell in cells])
        where, rows = frame.describe([column]), frame.body.rows_named(skipped.nonzero()[0])
        said = listing(sorted(off - {""})) or "nothing"
        problem = f"{where} says {said} in {rows}. Does every row count?"
        if self.uses_too(column, problem, f"leave out {rows}"):
            self.frame = frame.take(~skipped)
        return True


def describes(header: str) -> bool:
    """Whether a header announces something that is no rule, such as a reason or a class."""
    if Word.REMARK.said_by(header) or Word.CLASS.said_by(header) or choice_position(header):
        return True
    if Word.PARTNER.said_by(header) or Word.MEMBERS.said_by(header):
        return False
    return role_of(header) in (Role.OTHER, Role.TIME, Role.GROUP, Role.SCORE, Role.RANK)


def is_header_word(text: str) -> bool:
    """Whether a cell is a word that heads columns of rules, also with a number: "Person 2"."""
    words = (Word.TEAM, Word.PARTNER, Word.MEMBERS, Word.REMARK, Word.PLACE, Word.CLASS)
    stem = without_number(text)
    return bool(role_of(text) or role_of(stem)) or any(word.said_by(stem) for word in words)


def without_number(header: str) -> str:
    """A header without the number or letter that counts it off.

    >>> without_number("Person 2"), without_number("pupil b"), without_number("Name")
    ('Person', 'pupil', 'Name')
    """
    stem = header.rstrip("0123456789 #_-")
    if stem[-2:-1] == " ":
        stem = stem[:-2]
    return stem or header


def gaps_below_labels(cells: Sequence[str], strict: bool) -> list[int]:
    """The empty cells that may repeat a label above them, as cells that were merged once do.

    They are those below a label that is written once. If `strict`, there are none unless the whole
    column looks like that. It then starts with a label, no label comes twice, at least every other
    label has an empty cell below it, and the empty cells are not just the end of a list.

    >>> gaps_below_labels(["Reds", "", "Blues", "Blues"], False)
    [1]
    >>> gaps_below_labels(["Reds", "Reds", ""], False), gaps_below_labels(["", "Reds", ""], True)
    ([], [])
    """
    labels = [key(cell) for cell in cells]
    uses = Counter(filter(None, labels))
    if strict:
        followed = sum(bool(label) and not after for label, after in pairwise(labels))
        if not uses or not labels[0] or max(uses.values()) > 1 or followed * 2 < len(uses):
            return []
        if len(uses) > 1 and all(labels[: len(uses)]):
            return []
    gaps, above = [], ""
    for row, label in enumerate(labels):
        if not label and uses[above] == 1:
            gaps.append(row)
        above = label or above
    return gaps


def _is_caption(grid: Grid, row: int) -> bool:
    """Whether a row is one cell above a header, and so a title however narrow the table is."""
    return np.count_nonzero(grid.codes[row]) == 1 and any(map(is_header_word, grid.row(row + 1)))
