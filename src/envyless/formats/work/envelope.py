"""The file around saved work: plain JSON with a kind, a format and a checksum.

Opening it runs nothing, and nothing in it is larger than the file.
"""

import hashlib
import json
from typing import Any

from envyless.formats.sources import Upload
from envyless.formats.text import printable
from envyless.model.errors import InputError

SUFFIX = ".envyless"
FORMAT = 2
_KIND = "envyless work"


class DamagedError(Exception):
    """A member is not what the format has in its place."""


def is_work(file: Upload) -> bool:
    """Whether a file begins as saved work does."""
    return f'"kind": "{_KIND}"'.encode() in file.data[:100]


def wrap(work: dict[str, Any]) -> bytes:
    members = {"kind": _KIND, "format": FORMAT, "sha256": digest(work), "work": work}
    return json.dumps(members).encode() + b"\n"


def unwrap(file: Upload) -> tuple[int, dict[str, Any]]:
    """The format and the member "work" of a file whose checksum is right."""
    name = printable(file.name)
    try:
        members = json.loads(file.data)
    except ValueError, RecursionError:
        members = {"kind": _KIND} if _KIND.encode() in file.data[:100] else None
    if not isinstance(members, dict) or members.get("kind") != _KIND:
        raise InputError(
            f"{name} is not saved work. Give a file from “Save the work”, or one that solve wrote "
            f"under a name such as spring{SUFFIX}."
        )
    version, work = members.get("format"), members.get("work")
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"{name} was saved by a newer envyless, in format {version}; this one reads format "
            f"{FORMAT}. Upgrade envyless."
        )
    expect(version in range(1, FORMAT + 1) and members.get("sha256") == digest(work))
    return typed(version, int), typed(work, dict)


def digest(work: object) -> str:
    """A checksum. It shows damage, not forgery: anybody can compute it."""
    text = json.dumps(work, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def typed[T](value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise DamagedError
    return value


def texts(value: object) -> list[str]:
    """The value, checked to be a list of texts."""
    items = typed(value, list)
    expect(set(map(type, items)) <= {str})
    return items


def expect(condition: bool) -> None:
    if not condition:
        raise DamagedError
