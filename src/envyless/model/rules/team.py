"""Teams: agents who share one house, or all have none."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows
from envyless.model.rules.base import ExactModel, Naming, Renumbering, Rule
from envyless.model.rules.quota import IMPOSSIBLE, QuotaRule, in_all


@dataclass(frozen=True, eq=False)
class Team(Rule):
    members: Indices
    """Two or more, in order. Nobody is in two teams."""

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        return len(set(house_of[self.members].tolist())) == 1

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        seats = allocation.runs_of(self.members)
        runs = sorted(set(seats.tolist()))
        if len(seats) == len(runs) * len(self.members):
            return
        split = f"The team of {names.people(self.members)} is split"
        if allocation.is_several:
            partly = next(run for run in runs if (seats == run).sum() < len(self.members))
            yield f"{split}: only some of it is {verb} {names.run(partly)}."
        else:
            none = " and partly without a place" if len(seats) < len(self.members) else ""
            yield f"{split}: it is {verb} {names.places(np.array(runs))}{none}."

    def describe(self, names: Naming) -> str:
        return f"The team of {names.people(self.members)} stays together."

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        free, pins = new.agents(self.members), np.setdiff1d(new.pinned[self.members], NOWHERE)
        if not len(pins):
            yield Team(free)
        elif len(pins) > 1:
            yield IMPOSSIBLE
        elif len(free):  # the others follow the pinned members
            yield QuotaRule(None, in_all(free, new.house[pins], len(free), len(free)))

    def sort_key(self) -> tuple[Any, ...]:
        return tuple(self.members.tolist())

    def constrain(self, model: ExactModel) -> None:
        model.tie(self.members)
