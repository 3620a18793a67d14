"""What explanations and letters are about."""

from typing import NamedTuple

from envyless.model.by_hand import placed_by_hand
from envyless.model.instance import Instance
from envyless.model.request import Request
from envyless.model.result import Result, goal_of, scorecard_of
from envyless.model.scorecard import Scorecard


class AllocationContext(NamedTuple):
    """A valid allocation, with its instance."""

    instance: Instance
    score: Scorecard
    goal: Request | None
    """What it was solved for. None if that is not known, or if it was changed by hand since."""
    placed_by_hand: frozenset[int] = frozenset()
    """The agents who are where the coordinator put them."""


def context_of(result: Result) -> AllocationContext:
    by_hand = frozenset(placed_by_hand(result))
    return AllocationContext(result.instance, scorecard_of(result), goal_of(result), by_hand)


def knows_classes(score: Scorecard) -> bool:
    """Whether there is a priority whose classes are known. Those of a lottery need its seed."""
    priority = score.market.priority
    return priority is not None and not (priority.is_lottery and score.seed is None)
