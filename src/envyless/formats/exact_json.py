"""JSON that loses nothing: what instance files and result files share."""

import json
import math
import re
from fractions import Fraction
from typing import Any

from envyless.formats.errors import ReadError
from envyless.formats.sources import Upload
from envyless.formats.text import shown
from envyless.model.scaling import as_fraction

FORMAT = 1


def is_json(file: Upload, text: str) -> bool:
    return file.suffix == ".json" or bool(re.match(r'\s*\{\s*"', text))


def load_object(file: str, text: str, newest: int = FORMAT) -> dict[str, Any]:
    """The object in a JSON file, if it is not of a later format."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for name, value in pairs:
            if name in members:
                raise ReadError(f"{shown(name)} is given twice. Remove one.", file)
            members[name] = value
        return members

    try:
        found = json.loads(text, object_pairs_hook=distinct)
    except ReadError:
        raise
    except (ValueError, RecursionError) as error:
        raise ReadError(
            f"this is not valid JSON ({getattr(error, 'msg', 'too deep or too long')}). "
            "Correct it, or write the file again.",
            file,
            row=getattr(error, "lineno", None),
        ) from None
    if not isinstance(found, dict):
        raise ReadError("expected a JSON object, {...}, as envyless writes it.", file)
    version = found.get("format", FORMAT)
    if not any(version in (known, str(known)) for known in range(FORMAT, newest + 1)):
        raise ReadError(
            f"its format is {shown(version)}, and this version of envyless reads format {newest}. "
            "Upgrade envyless.",
            file,
        )
    return found


def dump_object(members: dict[str, Any], indent: int | None = None) -> bytes:
    text = json.dumps(members, ensure_ascii=False, indent=indent) + "\n"
    return text.encode(errors="backslashreplace")  # a lone surrogate becomes its JSON escape


def to_number(amount: Fraction) -> int | float | str:
    """A JSON number if one is exactly `amount`, else text such as "1/3"."""
    if amount.denominator == 1:
        return amount.numerator
    exact = abs(amount) < 1e300 and as_fraction(float(amount)) == amount
    return float(amount) if exact else str(amount)


def from_number(given: object, where: str, file: str) -> Fraction:
    """The inverse of `to_number`."""
    ratio = isinstance(given, str) and re.fullmatch(r"-?[0-9]{1,999}/[1-9][0-9]{0,999}", given)
    if ratio or type(given) is int or (isinstance(given, float) and math.isfinite(given)):
        return as_fraction(given)
    raise ReadError(f'{where}: {shown(given)} is not a number. Use one such as 0.5 or "1/3".', file)
