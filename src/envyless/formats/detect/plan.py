"""What the search for a layout starts from, and what it finds."""

from dataclasses import dataclass
from typing import NamedTuple

from envyless.formats.catalog import Catalog
from envyless.formats.detect.evidence import Candidate
from envyless.formats.errors import Reading
from envyless.formats.grids.frame import Frame
from envyless.formats.options import Options


class Plan(NamedTuple):
    """A layout and the columns of its preferences: best first, or place and then value."""

    layout: str
    columns: list[int]
    cells: str | None = None
    """What the kind of export shows the cells to be: "scores" or "ranks"."""


@dataclass(frozen=True, eq=False)
class Table:
    """A table whose people are known. `free` are the columns that may hold preferences."""

    frame: Frame
    person: list[int]
    free: list[int]
    known: Catalog | None
    options: Options

    def candidate(self, plan: Plan) -> Candidate[Plan]:
        """A plan, with the options that would choose it."""
        return Candidate(plan, [self.answer(plan, self.frame.describe(plan.columns))])

    def answer(self, plan: Plan, label: str) -> Reading:
        return Reading(label, {"layout": plan.layout, "columns": self.frame.spec(plan.columns)})
