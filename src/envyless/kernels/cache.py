"""Keeping machine code between runs, so that it is never used once it is stale or damaged.

Numba's own cache looks only at a kernel's own file, although the machine code contains steps,
constants and tuple layouts from other files. It also trusts whatever it finds on the disk. This
one keeps Numba's choice of folder and its serialisation, and replaces its files.

A kernel has one file, ``module.function.SOURCES.MACHINE.nbc``, which is a checksum followed by the
machine code. The checksum also covers all that the code depends on, so one comparison finds both
stale and damaged files. Machines that share a folder keep their own files.
"""

import contextlib
import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, serialize

_PACKAGE = Path(__file__).parents[1]
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_NAME_DIGITS = 12  # short, since Windows limits the length of a path


def sources() -> list[Path]:
    """The files that machine code is made from. Kernels use no others."""
    of_model = [_PACKAGE / "model" / name for name in ("arrays.py", "blocks.py", "values.py")]
    return [*of_model, *sorted(_PACKAGE.glob("kernels/**/[!.]*.py"))]


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:_NAME_DIGITS]


def _sources_on_disk() -> str:
    return _digest(*(hashlib.sha256(path.read_bytes()).digest() for path in sources()))


try:
    _SOURCES_AT_START: str | None = _sources_on_disk()
except OSError:
    _SOURCES_AT_START = None


class _TestedFolder:
    """Replaces a locator's test of its folder.

    Numba makes a temporary file. On Windows, `tempfile` takes a refusal for a name in use, and
    tries two thousand million others (numba/numba#8755).
    """

    get_cache_path: Callable[[], str]

    def ensure_cache_path(self) -> None:
        folder = Path(self.get_cache_path())
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f"probe.{os.urandom(4).hex()}"
        probe.touch()
        probe.unlink()


class _Storage(caching.CompileResultCacheImpl):  # type: ignore[misc]
    _locator_classes = tuple(
        type(locator.__name__, (_TestedFolder, locator), {})
        for locator in caching.CompileResultCacheImpl._locator_classes
    )


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """One kernel's cache. Once it is made, no failure of it stops a run.

    Making it raises RuntimeError if no folder is writable, or without the sources.
    """

    _impl_class = _Storage
    _has_complained = False

    def __init__(self, function: Callable[..., Any]) -> None:
        if _SOURCES_AT_START is None:
            raise RuntimeError("The sources cannot be read.")
        super().__init__(function)
        self._sources = _SOURCES_AT_START
        self._stem = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    def load_into(self, dispatcher: Any, signature: Any) -> None:
        """Give a dispatcher its machine code if that is here, and never compile."""
        context = dispatcher.targetctx
        if (compiled := self.load_overload(signature, context)) is not None:
            context.insert_user_function(compiled.entry_point, compiled.fndesc, [compiled.library])
            dispatcher.add_overload(compiled)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled kernel, or None, which makes Numba compile it."""
        try:
            stored = self._path(context.codegen()).read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == self._checksum(signature, code):
                context.refresh()
                return self._impl.rebuild(context, pickle.loads(code))
        except Exception:
            logging.getLogger("envyless").debug("%s is not cached.", self._stem, exc_info=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            # After an upgrade during this run, the code may be a mixture of both versions.
            if _sources_on_disk() == self._sources and self._impl.check_cachable(compiled):
                code = serialize.dumps(self._impl.reduce(compiled))
                self._remove_outdated()
                _write(self._path(compiled.codegen), self._checksum(signature, code) + code)
        except Exception as error:
            if not KernelCache._has_complained:
                KernelCache._has_complained = True
                logging.getLogger("envyless").warning(
                    "The compiled solver cannot be kept in %s (%s), so the next run will compile "
                    "it again. Put that right, or set NUMBA_CACHE_DIR to another folder.",
                    self.cache_path,
                    getattr(error, "strerror", None) or error,
                )

    def _path(self, codegen: Any) -> Path:
        machine = _digest(sys.implementation.cache_tag, codegen.magic_tuple())
        return Path(self.cache_path, f"{self._stem}.{self._sources}.{machine}.nbc")

    def _checksum(self, signature: Any, code: bytes) -> bytes:
        compiler = numba.__version__, llvmlite.__version__, np.__version__, numba.config.BOUNDSCHECK
        origin = _digest(self._stem, self._sources, str(signature), compiler)
        return hashlib.sha256(origin.encode() + code).digest()

    def _remove_outdated(self) -> None:
        """Remove what other sources left. Numba gives each folder of sources a folder to itself."""
        for path in Path(self.cache_path).glob("*.nb[ci]*"):
            if self._sources not in path.name:
                with contextlib.suppress(OSError):
                    path.unlink()


def _write(path: Path, data: bytes) -> None:
    """Write whole or not at all, since other processes may be reading."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.{os.urandom(4).hex()}")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
