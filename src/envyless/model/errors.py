"""Errors and warnings, and the wording that their messages share."""

import difflib
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from envyless.model.notes import Note

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_silent = ContextVar("silent", default=False)
_records: ContextVar[tuple[list[str], ...]] = ContextVar("records", default=())


class EnvylessError(Exception):
    """The base of every error that envyless raises on purpose."""


class InputError(EnvylessError, ValueError):
    """The data or an option is wrong. The message gives the place, the cause and the way out."""


class InfeasibleError(EnvylessError):
    """The input is well formed, but no allocation meets what was asked."""


class OutOfTimeError(InfeasibleError):
    """None that meets it was found within the time limit, but there may be one."""


class EnvylessWarning(UserWarning):
    """The input was usable, after an adjustment that the user should know about."""


def warn(message: str, hint: str = "") -> None:
    """Issue an `EnvylessWarning` that points at the nearest caller outside the package.

    A `hint` names options. It follows the message, but is left out of documents: see `Note`.
    """
    if hint:
        message = Note(message, hint)
    for record in _records.get():
        record.append(message)
    if _silent.get():
        return
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, EnvylessWarning, stacklevel=level)


@contextmanager
def silenced() -> Iterator[None]:
    """While this lasts, this thread issues no warning, and no outer `recorded` hears of one."""
    silent, records = _silent.set(True), _records.set(())
    try:
        yield
    finally:
        _silent.reset(silent)
        _records.reset(records)


@contextmanager
def recorded() -> Iterator[list[str]]:
    """A list that gets the message of every `warn` in this thread while this lasts."""
    record: list[str] = []
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)


def quote(name: object) -> str:
    """A name as messages show it: text in double quotes, anything else as it prints."""
    return f'"{name}"' if isinstance(name, str) else str(name)


def listing(names: Iterable[object], most: int = 6) -> str:
    """Names as a phrase, cut after `most`.

    >>> listing(["a", "b", "c"], most=2)
    '"a", "b" and 1 more'
    """
    every = list(names)
    shown = [quote(name) for name in every[:most]]
    if len(every) > most:
        shown.append(f"{len(every) - most:,} more")
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def count(number: int, one: str, many: str = "") -> str:
    """A number with its noun: "1 seat", "3 seats", "2 people"."""
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def suggestion(name: object, known: Iterable[object]) -> str:
    """' Did you mean "X"?' for the known name nearest to `name`, or "" if none is near."""
    by_text = {str(candidate).casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(str(name).casefold(), by_text, n=1)
    return f" Did you mean {quote(by_text[nearest[0]])}?" if nearest else ""
