"""Numbers as they are written in cells."""

import math
import re
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

_PLAIN = re.compile(r"[+-]?(?:[0-9]{1,60}\.?[0-9]{0,60}|\.[0-9]{1,60})(?:[eE][+-]?[0-9]{1,3})?")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[, '\u2019][0-9]{3})+(?:\.[0-9]+)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}(?:[. '\u2019][0-9]{3})+(?:,[0-9]+)?"),
}
_WIDE_DIGITS = {0xFF0C + n: 0x2C + n for n in range(14)} | {0x2212: 0x2D}
TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
"""A number whose mark may set off decimals or thousands."""


def plain(text: str, decimal: str | None = None) -> str | None:
    """A number in Python's spelling, or None. With no `decimal` mark given, either will do.

    >>> plain("1,5"), plain("1,234.5"), plain("1.234", ","), plain("n/a")
    ('1.5', '1234.5', '1234', None)
    """
    if decimal != "," and _PLAIN.fullmatch(text):
        return text
    if text[:1].isalpha():
        return None
    text = text.translate(_WIDE_DIGITS)
    for mark in decimal or ",.":
        other = "." if mark == "," else ","
        digits = re.sub(f"[{other} '\u2019]", "", text) if _GROUPED[mark].fullmatch(text) else text
        spelt = digits.replace(",", ".")
        if other not in digits and _PLAIN.fullmatch(spelt):
            return spelt
    return None


def number(text: str, decimal: str | None = None) -> float:
    """The finite number that a cell holds, or NaN."""
    spelt = plain(text, decimal)
    found = math.nan if spelt is None else float(spelt)
    return found if math.isfinite(found) else math.nan


def numbers(texts: list[str]) -> NDArray[np.float64]:
    """`number` for many cells, with short cuts for words and for plain digits."""
    found = []
    for text in texts:
        if text[:1].isalpha():
            found.append(math.nan)
        elif len(text) < 60 and text.replace(".", "", 1).isdecimal():
            found.append(float(text))
        else:
            found.append(number(text))
    return np.array(found, np.float64)


def exact(text: str) -> int | Decimal | None:
    """The number of 0 or more that an option holds, without rounding, or None."""
    if not number(text, ".") >= 0:
        return None
    found = Decimal(plain(text, ".") or 0)
    return int(found) if found == int(found) else found
