"""Keeping an output from destroying an input, or other saved work."""

import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from envyless.formats.text import printable
from envyless.model.errors import InputError, warn
from envyless.model.instance import Instance, provenance_of


def require_no_input(paths: Iterable[str | os.PathLike[str]], instance: Instance) -> None:
    """Raise InputError if one of `paths` exists, and is a file that `instance` was made from.

    Saved work knows only names and content. Either identifies a file: it may have been renamed, or
    replaced by a newer export.
    """
    provenance = provenance_of(instance)
    inputs = [*provenance.files.values(), *provenance.inheritance.files]
    for path in filter(os.path.isfile, paths):
        names = {Path(path).name.casefold(), Path(os.path.realpath(path)).name.casefold()}
        for name, data in inputs:
            if name.casefold() in names or (data and _has_content(Path(path), data)):
                raise InputError(
                    f"{printable(os.fspath(path))}: the work was made from this file, which is "
                    "never overwritten. Choose another name."
                )


def back_up_other_work(path: str | os.PathLike[str], data: bytes) -> None:
    """Copy the file at `path` to a free name and warn, unless it is missing or equals `data`."""
    existing = Path(path)
    if not existing.is_file() or _has_content(existing, data) or _has_content(existing, b""):
        return
    backup = find_free_path(existing.with_stem(f"{existing.stem}-replaced"), first_number=1)
    try:
        shutil.copy2(existing, backup)
    except OSError as error:
        raise InputError(
            f"{printable(os.fspath(path))}: it holds other work, which cannot be kept as "
            f"{printable(backup.name)} ({error.strerror}). Choose another name."
        ) from None
    warn(printable(f"{os.fspath(path)} held other work. That is kept as {backup}."))


def find_free_path(path: Path, reserved: Iterable[str] = (), first_number: int = 2) -> Path:
    """Return `path` with the first suffix "-N", from `first_number`, that is not in use."""
    taken = set(map(os.path.realpath, reserved))
    candidates = (path.with_stem(f"{path.stem}-{number}") for number in count(first_number))
    return next(
        p for p in candidates if not os.path.lexists(p) and os.path.realpath(p) not in taken
    )


def _has_content(path: Path, data: bytes) -> bool:
    with suppress(OSError):
        return path.stat().st_size == len(data) and path.read_bytes() == data
    return False
