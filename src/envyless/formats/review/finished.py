"""What a check is given, and what it finds."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.detect.plan import Plan
from envyless.formats.detect.questions import asked_choice, numbered_series
from envyless.formats.doubts import Assumption
from envyless.formats.draft import Draft
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.people import People
from envyless.formats.options import Options
from envyless.formats.text import key, keys
from envyless.formats.vocabulary import hints_at_choice


class Doubt(NamedTuple):
    """A question about a reading, at a `row` and a `column` of the table's body.

    `keep` is the answer that accepts the reading. Under each of the `others` the doubt is gone.
    """

    question: str
    keep: Assumption
    others: Sequence[Reading]
    row: int | None = None
    column: int | None = None


@dataclass(frozen=True, eq=False)
class FinishedReading:
    """A table of preferences, how it was read, and what came of it.

    `unused` are the filled columns that took no effect. `known` are the places of a places file.
    """

    people: People
    plan: Plan
    draft: Draft
    unused: list[int]
    known: Catalog | None
    options: Options

    @property
    def frame(self) -> Frame:
        return self.people.frame

    @cached_property
    def place_keys(self) -> frozenset[str]:
        """The `key` of each place. A `Catalog` of very many places would take long to build."""
        return frozenset(keys(self.draft.houses))

    def share_of_places(self, texts: list[str]) -> float:
        """The share of `texts` that name a place."""
        if self.known:
            return self.known.share(texts)
        return sum(key(text) in self.place_keys for text in texts) / max(len(texts), 1)

    @cached_property
    def headers_ask_for_choices(self) -> bool:
        """Whether the headers of the preferences are numbered, or have a word such as "choice"."""
        headers = [self.frame.headers[column] for column in self.plan.columns]
        if any(asked_choice(header) or hints_at_choice(header) for header in headers):
            return True
        return bool(numbered_series(self.frame, self.plan.columns)[1])

    def cells_in(self, columns: list[int]) -> int:
        """How many cells of these columns are filled."""
        return sum(self.frame.contents[column].filled for column in columns)

    def with_columns(self, layout: str, columns: list[int], label: str) -> Reading:
        """The answer that takes the preferences from these columns."""
        return Reading(label, {"layout": layout, "columns": self.frame.spec(columns)})

    def without_rows(self, rows: np.ndarray) -> list[Reading]:
        """The answer that leaves out these rows. There is none if nobody would be left."""
        if len(rows) == self.frame.body.height:
            return []
        return [self.people.without(rows, f"leave out {self.frame.body.rows_named(rows)}")]
