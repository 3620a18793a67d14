"""Turning the user's numbers into int64, once, so that all later arithmetic is exact."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.model.arrays import Ints
from envyless.model.errors import InputError, warn

SUM_LIMIT = 2**58
"""No welfare or total envy exceeds this, which leaves the methods room for a few multiples."""

_FLOAT_EXACT = 2**53
_EXACT_POWERS = 22  # 10.0**22 is the last power of ten that a float holds exactly
_ROUNDED_DIGITS = 12
_ONE = Fraction(1)


def to_integers(raw: NDArray[Any], terms: int) -> tuple[Ints, Fraction]:
    """Numbers, none negative, as whole multiples of a unit, such that a sum of `terms` fits."""
    limit = SUM_LIMIT // max(terms, 1)
    if not len(raw):
        return np.empty(0, np.int64), _ONE
    if raw.dtype.kind == "f":
        return _from_floats(raw, limit)
    if raw.dtype.kind != "O" and int(raw.max()) <= limit:
        return raw.astype(np.int64, copy=False), _ONE
    return _from_exact(raw, limit)


def as_fraction(number: Any) -> Fraction:
    """A number as it was typed: the float 0.1 is one tenth."""
    number = number.item() if isinstance(number, np.integer | np.bool_) else number
    return Fraction(str(number)) if isinstance(number, float | np.floating) else Fraction(number)


def in_units(whole: int, unit: Fraction) -> float:
    """A scaled amount in the user's units: an int where the unit is whole, else a float."""
    scaled = int(whole) * unit.numerator
    return scaled if unit.denominator == 1 else scaled / unit.denominator


def _from_exact(raw: NDArray[Any], limit: int) -> tuple[Ints, Fraction]:
    """Big integers, decimals and fractions, over their greatest common divisor."""
    numbers = [as_fraction(number) for number in raw.tolist()]
    unit = Fraction(
        math.gcd(*(number.numerator for number in numbers)),
        math.lcm(*(number.denominator for number in numbers)),
    )
    if max(numbers) / unit <= limit:
        return np.array([int(number / unit) for number in numbers], np.int64), unit
    whole = all(isinstance(number, int) for number in raw.tolist())
    if not whole and max(numbers) < 1e308:
        return _rounded(raw.astype(np.float64), limit)
    raise InputError(
        f"The value {Decimal(int(max(numbers))):.3e} is too large for exact sums in a market of "
        f"this size, where the most is {limit:,}. Divide all values by a common factor."
    )


def _from_floats(raw: NDArray[Any], limit: int) -> tuple[Ints, Fraction]:
    """The fewest decimal places that give every float back, if they fit."""
    wide = raw.astype(np.float64, copy=False)
    largest = float(wide.max())
    for places in range(_EXACT_POWERS + 1):
        power = 10.0**places
        if largest * power > min(limit, _FLOAT_EXACT if places == 0 else 10**15):
            break
        if all(  # the sample rejects most candidates without a pass over everything
            ((np.rint(wide[part] * power) / power).astype(raw.dtype) == raw[part]).all()
            for part in (slice(64), slice(None))
        ):
            return np.rint(wide * power).astype(np.int64), Fraction(1, 10**places)
    return _rounded(wide, limit)


def _rounded(raw: NDArray[np.float64], limit: int) -> tuple[Ints, Fraction]:
    most = min(limit, 10**_ROUNDED_DIGITS)
    exponent = math.ceil(math.log10(max(raw.max(), 5e-324)) - math.log10(most) + 1e-9)
    half = exponent // 2  # two steps, since 10.0**-exponent itself may overflow
    whole = np.rint(raw * 10.0**-half * 10.0 ** (half - exponent)).astype(np.int64)
    warn(
        f"The values have more digits than exact sums can hold, so they were rounded to multiples "
        f"of 1e{exponent} (a positive value stays positive). Round them yourself to choose how."
    )
    return np.maximum(whole, raw > 0), Fraction(10) ** exponent
