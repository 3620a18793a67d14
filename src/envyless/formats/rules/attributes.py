"""What is known about each person: the other columns of the preferences, and a people file."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options
from envyless.formats.rules.rule_file import RuleFile, gaps_below_labels
from envyless.formats.text import key, letters
from envyless.model.arrays import Ints


@dataclass(eq=False)
class Attribute:
    """A column of a table, and each agent's row in it, or NOWHERE."""

    header: str
    file: RuleFile
    column: int
    rows: Ints
    repeats: list[int] = field(default_factory=list)
    """Further columns with the same header. Their cells are added to a list."""
    further_cells: list[str] = field(default_factory=list)
    """The cells of the agents after those that `rows` covers."""
    _cells: list[str] | None = None
    _checked: bool = False

    @property
    def frame(self) -> Frame:
        return self.file.frame

    @property
    def cells(self) -> list[str]:
        """Each agent's cell."""
        if self._cells is None:
            body = self.frame.body
            columns = [
                body.texts.of(np.append(body.codes[:, column], 0)[self.rows])
                for column in (self.column, *self.repeats)
            ]
            self._cells = ["; ".join(filter(None, row)) for row in zip(*columns, strict=True)]
            self._cells += self.further_cells
        return self._cells

    def ask_about_gaps(self) -> None:
        """Before a rule uses the column: ask whether a value written once goes on below."""
        if self._checked:
            return
        cells, leads = self.frame.body.column(self.column), self.column == 0
        if leads or len(set(cells) - {""}) > 1:
            self.file.fill_down(self.column, gaps_below_labels(cells, strict=not leads))
        self._cells, self._checked = None, True

    def error(self, problem: str, agent: int) -> ReadError:
        has_row = agent < len(self.rows) and self.rows[agent] >= 0
        return self.file.error(problem, int(self.rows[agent]) if has_row else None, self.column)


def own_attributes(
    draft: Draft, options: Options, notes: list[str], wanted: Callable[[str], bool] | None = None
) -> list[Attribute]:
    """The columns of the preferences that hold no preferences, or those with a `wanted` header."""
    if (details := draft.details) is None:
        return []
    file = RuleFile("preferences", details.frame.body.file, options, notes, details.frame)
    return [
        Attribute(
            header,
            file,
            column,
            details.rows(column),
            repeats_of(details.frame, column, details.columns),
            [cells.get(column, "") for cells in details.unanswered],
        )
        for header, column in details.headers.items()
        if wanted is None or wanted(header)
    ]


def repeats_of(frame: Frame, column: int, among: list[int]) -> list[int]:
    """The later columns that have the same header as `column`."""
    header = frame.headers[column]
    return [c for c in among if header and c > column and frame.headers[c] == header]


def attribute_named(header: str, attributes: list[Attribute]) -> Attribute | None:
    return next((found for found in attributes if key(found.header) == key(header)), None)


def attribute_called(spec: str, draft: Draft, attributes: list[Attribute]) -> Attribute | None:
    """The column with this header in either file, or else with this letter in the preferences."""
    if found := attribute_named(spec, attributes):
        return found
    for attribute in attributes:
        is_own = draft.details is not None and attribute.frame is draft.details.frame
        number = int(attribute.frame.body.column_numbers[attribute.column])
        if is_own and letters(number) == spec.upper().removeprefix("$"):
            return attribute
    return None
