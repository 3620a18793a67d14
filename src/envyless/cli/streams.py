"""Writing to standard output and standard error, whatever is at the other end."""

import contextlib
import errno
import io
import json
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO

from envyless.model.errors import InputError
lazy from envyless.formats import printable
lazy from envyless.report.screen import Screen


def prepare_streams() -> None:
    """Characters that the terminal's encoding lacks are spelt out, and a missing stream is mute."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """Write to standard output. A reader that has left, such as ``head``, is no error."""
    try:
        _write(sys.stdout, text)
    except OSError as error:
        closed_on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if isinstance(error, BrokenPipeError) or closed_on_windows:
            return
        raise InputError(
            f"Standard output cannot be written ({error.strerror}). Send it somewhere else."
        ) from None


@contextlib.contextmanager
def showing(*written: str | None) -> Iterator[Screen]:
    """A screen that goes to standard output, ending with the files that were `written`."""
    screen = Screen()
    yield screen
    if any(written):
        screen.line()
    for path in filter(None, written):
        screen.line(f"Wrote {path}")
    say(screen.text())


def say_json(members: dict[str, Any]) -> None:
    """Write one object, in ASCII so that no encoding can spoil it."""
    say(json.dumps(members, indent=2, allow_nan=False) + "\n")


def tell(message: str) -> None:
    """Write a message to standard error, with control characters spelt out."""
    status("\n".join(map(printable, message.split("\n"))) + "\n")


def status(text: str) -> None:
    """Write to standard error as it is."""
    with contextlib.suppress(OSError):
        _write(sys.stderr, text)


def _write(stream: TextIO, text: str) -> None:
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        # What is left in the buffer would fail again, and loudly, when the interpreter ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
