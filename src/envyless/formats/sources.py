"""Where bytes come from: a path, or a file held in memory."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from envyless.formats import limits
from envyless.formats.errors import ReadError
from envyless.model.errors import InputError, suggestion


@dataclass(frozen=True)
class Upload:
    """A file in memory. `name` is what messages call it."""

    name: str
    data: bytes = field(repr=False)

    def __str__(self) -> str:
        return self.name

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.name)[1].lower()


type Source = str | os.PathLike[str] | Upload


def load(source: Source) -> Upload:
    """The bytes of a file that is neither empty nor too large."""
    if not isinstance(source, str | os.PathLike | Upload):
        raise InputError(
            f"Expected the path of a file, not {type(source).__name__}. "
            "For data that is already in Python, use envyless.Instance."
        )
    file = source if isinstance(source, Upload) else _from_disk(Path(source))
    limits.within(len(file.data), limits.FILE_BYTES, "bytes", file.name)
    if not file.data:
        raise ReadError("the file is empty. Save or export it again.", file.name)
    return file


def _from_disk(path: Path) -> Upload:
    try:
        if path.is_dir():
            raise ReadError("this is a folder. Give one of the files in it.", str(path))
        limits.within(path.stat().st_size, limits.FILE_BYTES, "bytes", str(path))
        with path.open("rb") as stream:  # a pipe has no size, so the read is bounded too
            return Upload(path.name, stream.read(limits.FILE_BYTES + 1))
    except FileNotFoundError:
        readable = os.path.isdir(path.parent) and os.access(path.parent, os.R_OK)
        hint = suggestion(path.name, os.listdir(path.parent) if readable else [])
        raise ReadError(f"there is no such file.{hint or ' Check the path.'}", str(path)) from None
    except ReadError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ReadError(
            f"it cannot be opened ({cause}). Check the path and its permissions.", str(path)
        ) from None
