"""Whether an allocation is the one that its seed draws."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from envyless.analysis.dictatorship import serial_dictatorship
from envyless.formats.allocations import ClaimedAllocation
from envyless.model.arrays import Ints
from envyless.model.errors import EnvylessError
from envyless.model.instance import Instance, fingerprint_of, market_of
from envyless.model.request import Request
from envyless.model.result import Result, is_repeatable, solution_of
from envyless.model.verdict import BY_HAND, IN_GIVEN_ORDER, IN_RANDOM_ORDER
from envyless.model.versions import installed_versions


class Draw(Enum):
    """What became of the attempt to repeat a draw."""

    SAME = "same"
    DIFFERS = "differs"
    CHANGED_BY_HAND = "changed by hand"
    GIVEN_ORDER = "given order"
    NO_SEED = "no seed"
    OTHER_GOAL = "other goal"
    OTHER_PROBLEM = "other problem"
    OTHER_VERSION = "other version"
    NOT_REPEATABLE = "not repeatable"
    OUT_OF_TIME = "out of time"

    @property
    def word(self) -> str:
        """The value of `Check.draw`."""
        if self in (Draw.DIFFERS, Draw.CHANGED_BY_HAND):
            return "differs"
        return "same" if self is Draw.SAME else "unknown"


class Redraw(NamedTuple):
    outcome: Draw
    elsewhere: Ints | None = None
    """If it differs: the agents to whom the draw gives other seats."""


def redraw(
    instance: Instance,
    given: ClaimedAllocation,
    goal: Request,
    optimum: Result | None,
    seed_was_asked: bool,
) -> Redraw:
    """Compare an allocation with `optimum`, which was solved for `goal` and its seed.

    A table states no seed and no version. The caller vouches for both by asking for a seed.
    """
    if given.method == BY_HAND:
        return Redraw(Draw.CHANGED_BY_HAND)
    if given.method == IN_GIVEN_ORDER:
        return Redraw(Draw.GIVEN_ORDER)
    if given.method == IN_RANDOM_ORDER and given.seed is not None:
        return _redraw_dictatorship(instance, given, goal.seed)
    if given.goal is None or given.seed is None:
        if not seed_was_asked:
            return Redraw(Draw.NO_SEED)
    elif obstacle := _obstacle(instance, given, goal):
        return Redraw(obstacle)
    if optimum is None or not is_repeatable(optimum):
        return Redraw(Draw.OUT_OF_TIME)
    return _compared(optimum, given)


def _redraw_dictatorship(instance: Instance, given: ClaimedAllocation, seed: int) -> Redraw:
    if given.seed != seed:
        return Redraw(Draw.OTHER_GOAL)
    if obstacle := _other_setting(instance, given, Request()):
        return Redraw(obstacle)
    try:
        return _compared(serial_dictatorship(instance, seed=seed), given)
    except EnvylessError:  # the seed draws nothing, so it did not draw this
        return Redraw(Draw.DIFFERS, np.arange(len(instance.agents)))


def _compared(drawn: Result, given: ClaimedAllocation) -> Redraw:
    elsewhere = solution_of(drawn).allocation.differs_from(given.allocation).nonzero()[0]
    return Redraw(Draw.DIFFERS, elsewhere) if len(elsewhere) else Redraw(Draw.SAME)


def _obstacle(instance: Instance, given: ClaimedAllocation, goal: Request) -> Draw | None:
    """Why the draw of a result need not come out the same here, if there is a reason."""
    if not given.is_for(goal):
        return Draw.OTHER_GOAL
    if obstacle := _other_setting(instance, given, goal):
        return obstacle
    return None if given.repeatable else Draw.NOT_REPEATABLE


def _other_setting(instance: Instance, given: ClaimedAllocation, goal: Request) -> Draw | None:
    """Whether a result is of another problem or another version, and which."""
    if given.fingerprint not in (None, fingerprint_of(instance)):
        return Draw.OTHER_PROBLEM
    if given.versions != installed_versions(market_of(instance), goal):
        return Draw.OTHER_VERSION
    return None
