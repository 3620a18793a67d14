"""A grid split into its header and its body, with what each column holds."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import BROKEN_NUMBER, is_blank, is_grade
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.grid import Grid
from envyless.formats.text import clean, key, letters, shown
from envyless.formats.vocabulary import Role, choice_position, hints_at_choice, role_of
from envyless.model.errors import suggestion

_MOMENT = re.compile(
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2,4},?[ T][0-9]{1,2}[:.][0-9]{2}[^;,>|]*"
)
_ADDRESS = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")
_SAMPLE = 200
_SORT_COST = 8  # sorting a cell takes about as long as counting this many texts
_ROWS_COMPARED = 20_000


class Content(NamedTuple):
    """What a column holds below its header. Cells such as "n/a" count as empty."""

    filled: int
    distinct: int
    sample: list[str]
    """Some of its distinct cells."""
    numbers: float
    """The share of its cells that are numbers."""
    graded: float
    """The share that are numbers, ranks such as "1st" or words such as "yes"."""


@dataclass(frozen=True, eq=False)
class Frame:
    """`head` has one row, or none if the table has no header."""

    head: Grid
    body: Grid

    @property
    def headed(self) -> bool:
        return self.head.height > 0

    @property
    def columns(self) -> range:
        return range(self.body.width)

    @cached_property
    def headers(self) -> list[str]:
        return self.head.row(0) if self.headed else [""] * self.body.width

    @cached_property
    def contents(self) -> list[Content]:
        return [content_of(self.body, column) for column in self.columns]

    @cached_property
    def roles(self) -> list[Role | None]:
        """What each column is by its header or, failing that, by the look of its cells."""
        roles = [role_of(self.headers[c]) or self._role_by_look(c) for c in self.columns]
        if self.headed and not self.headers[0] and self.contents[0].numbers == 1:
            roles[0] = Role.ID  # the index that pandas and R write
        return roles

    def _role_by_look(self, column: int) -> Role | None:
        sample = self.contents[column].sample
        if sample and all(_ADDRESS.fullmatch(text[:200]) for text in sample):
            return Role.EMAIL
        if not sample or not all(_MOMENT.fullmatch(text[:200]) for text in sample):
            return None
        header = self.headers[column]
        asked = hints_at_choice(header) or choice_position(header) or header[-1:].isdigit()
        beside = (c for c in (column - 1, column + 1) if c in self.columns)
        return None if asked or any(self._both_chosen(column, c) for c in beside) else Role.TIME

    def _both_chosen(self, column: int, other: int) -> bool:
        """Whether two columns share times, and are not when a form was begun and sent."""
        if not self.overlap(column, [other]):
            return False
        rows = self.body.take(slice(_SAMPLE))
        both = [
            pair for pair in zip(rows.column(column), rows.column(other), strict=True) if all(pair)
        ]
        if any(first == second for first, second in both):
            return False
        return not self.headed or len({first < second for first, second in both}) > 1

    def counts_rows(self, column: int) -> bool:
        values = self.body.texts.numbers[self.body.codes[:, column]]
        return bool(len(values) and values[0] <= 1 and (np.diff(values) == 1).all())

    def having(self, *roles: Role | None) -> list[int]:
        return [column for column in self.columns if self.roles[column] in roles]

    def names_places(self, column: int, known: Catalog | None) -> bool:
        """Whether at least half of a column's cells are `known` places."""
        sample = self.contents[column].sample
        return known is not None and known.share(sample) >= 0.5

    def overlap(self, column: int, others: list[int]) -> bool:
        """Whether some cell of a column is also in one of the `others`."""
        cells = self.body.codes[:_ROWS_COMPARED]
        own = cells[:, column]
        return bool(np.isin(own[own > 0], cells[:, [c for c in others if c != column]]).any())

    def take(self, rows: np.ndarray) -> Self:
        if rows.dtype == bool and rows.all():
            return self  # which keeps what is known of its columns
        return replace(self, body=self.body.take(rows))

    def error(self, problem: str, column: int, readings: Iterable[Reading] = ()) -> ReadError:
        """An error at a column's header."""
        return self.head.error(problem, 0 if self.headed else None, column, readings)

    def describe(self, columns: Sequence[int]) -> str:
        """Columns for a note: their headers, or their letters where they have none."""
        names = [shown(self.headers[c], 40) if self.headers[c] else self.label(c) for c in columns]
        if len(names) > 2 and not self.headed and not self.body.transposed:
            names = [
                names[0].replace("column", "columns"),
                *(name.split()[1] for name in names[1:]),
            ]
        if len(names) > 8 and list(columns) == list(range(columns[0], columns[-1] + 1)):
            return f"{names[0]} to {names[-1]}"
        names = names if len(names) <= 12 else [*names[:10], f"{len(names) - 10:,} more"]
        return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

    def spec(self, columns: Sequence[int]) -> str:
        """Columns as an option gives them. `find` turns it back."""
        if len(columns) > 2 and list(columns) == list(range(columns[0], columns[-1] + 1)):
            return f"{self._token(columns[0])}:{self._token(columns[-1])}"
        return ",".join(map(self._token, columns))

    def find(self, spec: str, option: str) -> list[int]:
        """The columns in a list of headers, letters, numbers and ranges: "Name", "B,D:F"."""
        found: list[int] = []
        for part in [spec] if self.column_called(spec) is not None else spec.split(","):
            sides = (
                [part]
                if self.column_called(part) is not None
                else re.split(":" if ":" in part else "-", part)
            )
            ends = [end for end in map(self.column_called, sides) if end is not None]
            if len(ends) < len(sides) or len(ends) > 2:
                hint = suggestion(part, filter(None, self.headers))
                raise self.body.error(
                    f"there is no column {shown(part)} for --{option}."
                    + (hint or f" The columns are {self.describe(self.columns)}.")
                )
            step = 1 if ends[0] <= ends[-1] else -1
            found += range(ends[0], ends[-1] + step, step)
        return list(dict.fromkeys(found))

    def column_called(self, token: str) -> int | None:
        """The column with this header, or else this letter or number. "$B" is always a letter."""
        text = clean(token)
        if text and text in self.headers:
            return self.headers.index(text)
        keys = list(map(key, self.headers))
        if text and key(text) in keys:
            return keys.index(key(text))
        address = text.removeprefix("$").upper()
        numbers = self.body.column_numbers.tolist()
        return next((c for c, n in enumerate(numbers) if address in (str(n), letters(n))), None)

    def _token(self, column: int) -> str:
        header, address = self.headers[column], self.label(column).split()[-1]
        if re.fullmatch(r"[\w .#]{1,24}", header) and self.column_called(header) == column:
            return header
        return address if self.column_called(address) == column else f"${address}"

    def label(self, column: int) -> str:
        number = int(self.body.column_numbers[column])
        return f"row {number}" if self.body.transposed else f"column {letters(number)}"


def content_of(grid: Grid, column: int) -> Content:
    if grid.height * _SORT_COST > len(grid.texts.all):
        times = np.bincount(grid.codes[:, column])
        codes = times.nonzero()[0]
        times = times[codes]
    else:
        codes, times = np.unique(grid.codes[:, column], return_counts=True)
    numeric = np.isfinite(grid.texts.numbers[codes])
    words = (~numeric & (codes > 0)).nonzero()[0][:_SAMPLE]
    texts = grid.texts.of(codes[words])
    numeric[words] = [bool(BROKEN_NUMBER.fullmatch(text)) for text in texts]
    filled, graded = codes > 0, numeric.copy()
    filled[words] = [not is_blank(text) for text in texts]
    graded[words] |= np.array([is_grade(text) for text in texts], bool)
    total = int(times[filled].sum())
    return Content(
        filled=total,
        distinct=int(filled.sum()),
        sample=grid.texts.of(codes[filled][:_SAMPLE]),
        numbers=int(times[numeric].sum()) / max(total, 1),
        graded=int(times[graded].sum()) / max(total, 1),
    )
