"""What a method is asked to optimise, and what it hands back."""

from enum import Enum, auto
from typing import NamedTuple

from envyless.model.arrays import Indices, Ints
from envyless.model.goals import EfficiencyGap, Measure
from envyless.solver.core.target import EfficiencyTarget


class MostGain(Enum):
    """Maximise the last stage of the target, with any envy or with none."""

    ANY_ENVY = auto()
    NO_ENVY = auto()


type Objective = Measure | MostGain


class NoAllocation(Exception):
    """A flow has shown that none lies within the limits that it was given."""


class BestEfficiency(NamedTuple):
    """The most efficient allocation found, and the target that it attains."""

    target: EfficiencyTarget
    house_of: Indices | None = None
    proved: bool = True
    repeatable: bool = True
    maximal: bool = True
    """False once the target has been lowered to a floor, or if it is not proved."""
    gap: EfficiencyGap | None = None
    borrowed: bool = False
    """Whether the search took up an allocation that another solve had found."""


class Answer(NamedTuple):
    """An allocation of a `Problem`, before leftover agents take leftover seats."""

    house_of: Indices
    method: str
    efficient: bool | None = True
    proved: bool = True
    bound: int | None = None
    """A lower bound on the envy measure; None if the allocation's own is one."""
    settled: bool = True
    """Whether the welfare tie-break is proved."""
    prices: Ints | None = None
    spare: Ints | None = None
    """Per house, the empty seats that nobody prefers to their own, if the method knows them."""
    gap: EfficiencyGap | None = None
    borrowed: bool = False
    """Whether the search took up an allocation that another solve had found."""
