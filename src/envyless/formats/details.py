"""What a table of preferences says about each person besides their preferences."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from envyless.formats.grids.frame import Frame
from envyless.formats.text import letters
from envyless.formats.vocabulary import Role
from envyless.model.arrays import Ints


@dataclass(frozen=True, eq=False)
class Details:
    """The `columns` of `frame` that hold no preferences. No text is copied until it is asked for.

    Row r of the frame is about agent ``agent_of[r]``, or about nobody if that is negative. Every
    agent who answered has a row, and in pairs may have several. `person` are the columns that give
    the names.
    """

    frame: Frame
    agent_of: Ints
    columns: list[int]
    person: list[int]
    rows_are_teams: bool = False
    """Whether a row stands for several agents, so that its name and id are not each one's own."""
    unanswered: list[dict[int, str]] = field(default_factory=list)
    """``{column: cell}`` for each agent who did not answer. They come after the others."""

    @cached_property
    def headers(self) -> dict[str, int]:
        """Each column by its header. One whose header is empty or taken is called "column D"."""
        found: dict[str, int] = {}
        for column in self.columns:
            header = self.frame.headers[column]
            if not header or header in found:
                header = f"column {letters(int(self.frame.body.column_numbers[column]))}"
            found[header] = column
        return found

    @property
    def identifiers(self) -> list[str]:
        """The headers of the columns that hold ids or e-mail addresses."""
        identifying = self.frame.having(Role.ID, Role.EMAIL)
        return [header for header, column in self.headers.items() if column in identifying]

    @cached_property
    def texts(self) -> dict[str, list[str]]:
        """``{header: cells}``, with one cell for each agent, in order."""
        return {header: self.cells(column) for header, column in self.headers.items()}

    def cells(self, column: int) -> list[str]:
        """Each agent's cell in a column of the frame."""
        body = self.frame.body
        answered = body.texts.of(body.codes[self.rows(column), column])
        return answered + [cells.get(column, "") for cells in self.unanswered]

    def rows(self, column: int) -> Ints:
        """The row of each agent who answered: of several, the first where `column` is filled."""
        empty = self.frame.body.codes[:, column] == 0
        order = np.lexsort((empty, self.agent_of))
        first = np.diff(self.agent_of[order], prepend=-1) > 0
        return order[first]
