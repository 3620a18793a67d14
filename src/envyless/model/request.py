"""What a solve is asked for, checked."""

import math
import numbers
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction

from envyless.model.errors import InputError, listing, quote, suggestion
from envyless.model.goals import (
    EFFICIENCY,
    ENVIOUS,
    FAIRNESS,
    UTILITARIAN,
    Criterion,
    Efficiency,
    Fairness,
    Measure,
)
from envyless.model.rules.arguments import whole_number
from envyless.model.scaling import as_fraction
from envyless.model.table import is_value


@dataclass(frozen=True)
class Request:
    """The arguments of `solve`. A `time_limit` of None means no limit."""

    fairness: str = ENVIOUS.name
    efficiency: str = UTILITARIAN.name
    min_size: int | None = None
    min_welfare: float | Fraction | None = None
    time_limit: float | None = 60
    seed: int = 0

    def __post_init__(self) -> None:
        if isinstance(self.fairness, str) and self.fairness in EFFICIENCY:
            raise InputError(
                f'fairness: "{self.fairness}" is not a fairness. Give it as the efficiency.'
            )
        one_of("fairness", self.fairness, FAIRNESS)
        one_of("efficiency", self.efficiency, EFFICIENCY)
        if self.min_size is not None:
            object.__setattr__(self, "min_size", whole_number(self.min_size, "min_size"))
            self._needs("min_size")
        if self.min_welfare is not None:
            if isinstance(self.min_welfare, bool) or not is_value(self.min_welfare):
                raise InputError(
                    f"min_welfare: {quote(self.min_welfare)} is not a share. "
                    "Use a number from 0 to 1, such as 0.95."
                )
            if self.min_welfare > 1:
                raise InputError(
                    f"min_welfare: {self.min_welfare} is more than all of the best welfare. "
                    "Use a share from 0 to 1, such as 0.95 for 95%."
                )
            self._needs("min_welfare")
        if self.time_limit not in (None, math.inf) and not is_value(self.time_limit):
            raise InputError(
                f"time_limit: {quote(self.time_limit)} is not allowed. Use 0 or more seconds."
            )
        if not isinstance(self.seed, numbers.Integral):
            raise InputError(f"seed: {quote(self.seed)} is not allowed. Use a whole number.")
        object.__setattr__(self, "seed", int(self.seed))

    @property
    def fairness_goal(self) -> Fairness:
        return FAIRNESS[self.fairness]

    @property
    def efficiency_goal(self) -> Efficiency:
        return EFFICIENCY[self.efficiency]

    @property
    def measure(self) -> Measure:
        return self.fairness_goal.measure

    @property
    def has_floor(self) -> bool:
        return self.min_size is not None or self.min_welfare is not None

    @property
    def lowered_stage(self) -> Criterion | None:
        """The stage of the efficiency that has a floor in place of its maximum, if one has."""
        if self.min_size is not None:
            return Criterion.PLACED
        return None if self.min_welfare is None else Criterion.WELFARE

    def welfare_floor(self, best: int) -> int:
        """The least scaled welfare that is accepted when `best` is the largest."""
        return best if self.min_welfare is None else math.ceil(as_fraction(self.min_welfare) * best)

    def _needs(self, option: str) -> None:
        if self.efficiency_goal.floor != option:
            suited = " or ".join(quote(g.name) for g in EFFICIENCY.values() if g.floor == option)
            raise InputError(
                f'{option} goes with efficiency {suited}, not "{self.efficiency}". '
                f"Change the efficiency, or leave {option} out."
            )


def one_of(option: str, given: object, allowed: Collection[str]) -> None:
    """An error unless `given` is one of the `allowed` words."""
    if not isinstance(given, str) or given not in allowed:
        raise InputError(
            f"{option}: {quote(given)} is not known. The choices are "
            f"{listing(allowed, most=len(allowed))}.{suggestion(given, allowed)}"
        )
