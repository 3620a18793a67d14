"""Rules for changing an allocation: nobody is worse off, and few move."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows, values_held
from envyless.model.errors import count, quote
from envyless.model.rules.base import ExactModel, FlowModel, Naming, Renumbering, Rule
from envyless.model.rules.quota import IMPOSSIBLE


@dataclass(frozen=True, eq=False)
class NoWorse(Rule):
    """Agent ``holders[k]`` stays, or moves to a listed house worth at least ``values[k]``."""

    holders: Indices
    values: Ints
    houses: Indices
    """Per holder: the house that it holds. NOWHERE lets it move to any house of enough value."""
    others_lapsed: bool = False
    """Whether others have lost their house because it is cancelled or forbidden to them."""

    blocks_upgrades = False

    @property
    def _is_confined(self) -> Flags:
        """Per holder: whether its value alone would let it move to a house that it did not list."""
        is_confined: Flags = (self.values == 0) & (self.houses != NOWHERE)
        return is_confined

    def _worse_off(self, house_of: Indices, values: Rows) -> Indices:
        house, value = house_of[self.holders], values_held(values, house_of)[self.holders]
        is_displaced = self._is_confined & (value == 0) & (house != self.houses)
        worse: Indices = self.holders[(value < self.values) | (house == NOWHERE) | is_displaced]
        return worse

    def select_holders(self, indices: list[int]) -> NoWorse:
        """Return the rule for ``holders[indices]`` alone."""
        return NoWorse(self.holders[indices], self.values[indices], self.houses[indices])

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        return not len(self._worse_off(house_of, values))

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        house_of = allocation.house_of
        is_listed = values_held(values, house_of) > 0
        for i in self._worse_off(house_of, values):
            now = "has no place"
            if house_of[i] != NOWHERE:
                why = "like less" if is_listed[i] else "did not list"
                now = f"is {verb} {names.places(house_of[i : i + 1])}, which they {why}"
            yield f"{quote(names.agents[i])} may not end up worse off than before, but {now}."

    def describe(self, names: Naming) -> str:
        if 0 < len(self.holders) <= _NAMED:
            return f"The change leaves {names.people(self.holders)} no worse off."
        return self.describe_unnamed(names)

    def describe_unnamed(self, names: Naming) -> str:
        who = "whose place is still open to them" if self.others_lapsed else "who has a place"
        other = "one" if NOWHERE in self.houses else "one from their list"
        return f"Everybody {who} keeps it, or gets {other} that they like at least as much."

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        if (new.pinned[self._worse_off(new.pinned, values)] != NOWHERE).any():
            yield IMPOSSIBLE
        if len(order := _unpinned_in_order(new, self.holders)):
            houses = np.append(new.house, np.int32(NOWHERE))[self.houses[order]]
            yield NoWorse(new.agent[self.holders[order]], self.values[order], houses)

    def sort_key(self) -> tuple[Any, ...]:
        return ()

    def constrain(self, model: ExactModel) -> None:
        model.guarantee(self.holders, self.values)
        if (is_confined := self._is_confined).any():
            model.confine(self.holders[is_confined], self.houses[is_confined])

    def carry(self, network: FlowModel) -> bool:
        network.confine(self.holders[self._is_confined], self.houses[self._is_confined])
        return network.guarantee(self.holders, self.values)

    @property
    def needs_anybody(self) -> bool:
        return bool(((self.values == 0) & ~self._is_confined).any())


@dataclass(frozen=True, eq=False)
class MoveLimit(Rule):
    """At most `most` of the pairs ``(holders[k], houses[k])`` are broken up."""

    holders: Indices
    houses: Indices
    most: int
    others_lapsed: bool = False
    """Whether others have lost their house because it is cancelled or forbidden to them."""

    def _movers(self, house_of: Indices) -> Indices:
        movers: Indices = self.holders[house_of[self.holders] != self.houses]
        return movers

    def obeyed(self, house_of: Indices, occupancy: Ints, values: Rows) -> bool:
        return len(self._movers(house_of)) <= self.most

    def violations(
        self, names: Naming, allocation: Allocation, values: Rows, verb: str
    ) -> Iterator[str]:
        if len(movers := self._movers(allocation.house_of)) > self.most:
            moving = count(len(movers), "does", "do")
            yield f"{self.describe(names)[:-1]}, but {moving}: {names.people(movers)}."

    def describe(self, names: Naming) -> str:
        return describe_move_limit(self.most, self.others_lapsed)

    def renumbered(self, new: Renumbering, values: Rows) -> Iterator[Rule]:
        left = self.most - int(np.count_nonzero(new.pinned[self._movers(new.pinned)] != NOWHERE))
        if left < 0:
            yield IMPOSSIBLE
        elif left < len(order := _unpinned_in_order(new, self.holders)):
            yield MoveLimit(new.agent[self.holders[order]], new.house[self.houses[order]], left)

    def sort_key(self) -> tuple[Any, ...]:
        return ()

    def constrain(self, model: ExactModel) -> None:
        model.keep(self.holders, self.houses, len(self.holders) - self.most)


def describe_move_limit(most: int, others_lapsed: bool) -> str:
    who = f"At most {count(most, 'person', 'people')}" if most else "Nobody"
    if others_lapsed:
        return f"{who} may move from a place that is still open to them."
    return f"{who} may move."


_NAMED = 6  # as many holders as a sentence lists by name


def _unpinned_in_order(new: Renumbering, holders: Indices) -> Ints:
    """Where in `holders` the agents are that remain, in their new order."""
    order = np.argsort(new.agent[holders])
    return order[new.agent[holders[order]] >= 0]
