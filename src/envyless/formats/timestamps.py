"""Dates and times in cells."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache

lazy from babel.dates import get_month_names

from envyless.formats.text import key

TIMESTAMP = re.compile(
    r"([0-9]{1,4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,4})"
    r"(?:,?[ T]([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,]([0-9]{1,6}))?)? ?(?:([ap])\.? ?m\.?)?)?"
    r" ?(?:gmt|utc|z)?(?:([+-])([0-9]{1,2}):?([0-9]{2})?)?",
    re.IGNORECASE,
)
"""A date in digits, with an optional time of day and offset from UTC."""
_WITH_MONTH_NAME = re.compile(
    r"(?:[^\W\d]+\.?,? )??"  # a weekday
    r"(?:(?P<day>[0-9]{1,2})(?:\.|st|nd|rd|th|er)?[ -](?:de )?(?P<month>[^\W\d]+)\.?"
    r"|(?P<month_first>[^\W\d]+)\.? (?P<day_second>[0-9]{1,2})(?:st|nd|rd|th)?)"
    r",?[ -](?:de )?(?P<year>[0-9]{4}),?(?: (?:at|um|om|à|a las)\b)?(?P<time>.*)"
)
_LOCALES = ("en", "de", "fr", "es", "nl")


def parse_timestamp(cell: str, day_first: bool) -> datetime | None:
    """Return the moment in `cell` in UTC, or None if it has none. No offset counts as UTC.

    `day_first` applies to a date in digits that does not start with a four-digit year.

    >>> str(parse_timestamp("9/1/2025 1:05:00 PM", False)), parse_timestamp("9/30/2025", True)
    ('2025-09-01 13:05:00+00:00', None)
    >>> str(parse_timestamp("Monday, 12 May 2025, 8:14 AM GMT+2", True))
    '2025-05-12 06:14:00+00:00'
    """
    match = TIMESTAMP.fullmatch(cell) or TIMESTAMP.fullmatch(_replace_month_name(cell))
    if match is None:
        return None
    first, second, third, hour, minute, seconds = (int(part or 0) for part in match.groups()[:6])
    if len(match[1]) == 4:
        year, month, day = first, second, third
    elif len(match[3]) == 4 or (len(match[3]) == 2 and match[4]):
        year = third if len(match[3]) == 4 else 2000 + third
        day, month = (first, second) if day_first else (second, first)
    else:
        return None
    if match[8]:
        hour = hour % 12 + (12 if match[8].casefold() == "p" else 0)
    microseconds = int((match[7] or "").ljust(6, "0"))
    offset = timedelta(hours=int(match[10] or 0), minutes=int(match[11] or 0))
    with suppress(ValueError, OverflowError):
        moment = datetime(year, month, day, hour, minute, seconds, microseconds, UTC)
        return moment + offset if match[9] == "-" else moment - offset
    return None


def _replace_month_name(cell: str) -> str:
    """Return "12 May 2025 08:14" as "2025-5-12 08:14", and any other `cell` as ""."""
    match = _WITH_MONTH_NAME.fullmatch(cell)
    if match is None:
        return ""
    month = _load_month_numbers().get(key(match["month"] or match["month_first"]))
    if month is None:
        return ""
    return f"{match['year']}-{month}-{match['day'] or match['day_second']}{match['time']}"


@cache
def _load_month_numbers() -> dict[str, int]:
    """Return the number of each month by the `key` of its full and its short name."""
    return {
        key(name.removesuffix(".")): number
        for locale in _LOCALES
        for width in ("wide", "abbreviated")
        for number, name in get_month_names(width, locale=locale).items()
    }
