"""Putting bytes on disk: checked beforehand, and whole or not at all."""

import contextlib
import csv
import io
import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from envyless.formats.sources import Source, Upload
from envyless.formats.text import printable
from envyless.model.errors import InputError

RESULT_SUFFIXES = (".csv", ".xlsx", ".json", ".html")
INSTANCE_SUFFIXES = (".json", ".csv")
_LONGEST_NAME = 255
_NOT_IN_WINDOWS_NAMES = '<>:"|?*'


def suffix_of(path: str | os.PathLike[str]) -> str:
    return os.path.splitext(path)[1].lower()


def check_output(
    path: str | os.PathLike[str],
    inputs: Iterable[Source | None] = (),
    suffixes: Sequence[str] = RESULT_SUFFIXES,
) -> None:
    """An `InputError` unless `path` ends in one of `suffixes`, can be written, and is no input."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file to write, not {type(path).__name__}.")
    try:
        problem = _problem(Path(path), inputs, suffixes)
    except (OSError, ValueError) as error:
        problem = _failure(error)
    if problem:
        raise InputError(printable(f"{os.fspath(path)}: {problem}"))


def _problem(path: Path, inputs: Iterable[Source | None], suffixes: Sequence[str]) -> str | None:
    target = Path(os.path.realpath(path))
    if target.is_dir():
        return "this is a folder. Give the name of a file in it."
    if path.suffix.lower() not in suffixes:
        return f"the ending says what to write. Use one of {', '.join(suffixes)}."
    # Windows would say so only when the file is written, after the solve.
    if len(path.name) > _LONGEST_NAME:
        return "it cannot be written, since its name is too long. Choose a shorter one."
    if sys.platform == "win32" and set(path.name) & set(_NOT_IN_WINDOWS_NAMES):
        return f"Windows allows none of {_NOT_IN_WINDOWS_NAMES} in a name. Choose another."
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}. Create it, or choose another."
    if not os.access(target.parent, os.W_OK | os.X_OK):
        return "its folder cannot be written to. Choose another."
    if not target.exists():
        return None
    on_disk = (file for file in inputs if file is not None and not isinstance(file, Upload))
    if any(os.path.exists(file) and target.samefile(file) for file in on_disk):
        return "this is one of the input files, which are never overwritten. Choose another name."
    if not target.is_file() or not os.access(target, os.W_OK):
        return "it exists and cannot be replaced. Choose another name."
    return None


def write_atomic(path: str | os.PathLike[str], data: bytes) -> None:
    """Write a file beside `path`, then rename it, so that a failure leaves `path` as it was."""
    target = Path(os.path.realpath(path))
    partial = target.parent / f".envyless-{secrets.token_hex(8)}.tmp"
    try:
        with partial.open("xb") as stream:
            if target.is_file():
                shutil.copymode(target, partial)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        raise InputError(printable(f"{os.fspath(path)}: {_failure(error)}")) from None
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _failure(error: Exception) -> str:
    cause = getattr(error, "strerror", None) or error
    return f"it cannot be written ({cause}). Close it if it is open, or choose another path."


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """CSV as Excel expects it: UTF-8 with a byte-order mark, and CRLF. Names come guarded."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig", "backslashreplace")
