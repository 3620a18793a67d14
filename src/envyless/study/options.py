"""Checks of the options that `generate` and `experiment` share."""

import numbers
from collections.abc import Callable, Iterable
from typing import Any

from envyless.formats import limits
from envyless.model.errors import InputError, quote
from envyless.model.table import is_value


def whole(option: str, given: object, least: int = 1, most: int | None = None) -> int:
    """`given` as an int; an error unless it is a whole number in the range."""
    if isinstance(given, numbers.Integral) and not isinstance(given, bool):
        number = int(given)
        if least <= number and (most is None or number <= most):
            return number
    span = f"of {least} or more" if most is None else f"from {least} to {most:,}"
    raise InputError(f"{option}: {quote(given)} is not allowed. Use a whole number {span}.")


def side(option: str, given: object) -> int:
    """A number of agents or houses."""
    return whole(option, given, most=limits.NAMES)


def chance(option: str, given: Any) -> float:
    """A density. It is rounded, so that 3 * 0.1 names the same markets as 0.3."""
    if not is_value(given) or given > 1:
        raise InputError(
            f"{option}: {quote(given)} is not a chance. Use a number from 0 to 1, such as 0.3."
        )
    return abs(round(float(given), 12))


def several[Item](option: str, given: Any, check: Callable[[str, Any], Item]) -> tuple[Item, ...]:
    """One value or many, each checked, and none twice."""
    many = isinstance(given, Iterable) and not isinstance(given, str)
    items = [check(option, item) for item in (given if many else [given])]
    if not items:
        raise InputError(f"{option}: the list is empty. Give at least one, or leave it out.")
    return tuple(dict.fromkeys(items))


def check_size(agents: int, per_agent: float) -> None:
    """An error if the market would have more values than `read` takes."""
    if agents * per_agent > limits.PREFERENCES:
        raise InputError(
            f"{agents:,} agents with {per_agent:,.0f} values each are more than the "
            f"{limits.PREFERENCES:,} values that a market may have. "
            "Use fewer agents or shorter lists."
        )
