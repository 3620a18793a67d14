"""Which form of a kernel runs: the machine code if there is any, and else whichever is quicker.

Compiling takes far longer than a small problem does in plain Python. So a kernel that is not in the
cache runs plain, until it is given large arrays or the plain calls have taken a few seconds. Then
its whole *part* is compiled and kept: the polynomial methods, the search, or the search for several
places each. Without Numba, every kernel runs plain.
"""

import functools
import importlib
import logging
import pkgutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, cast

lazy import numba
lazy from numba.core.compiler_lock import global_compiler_lock

from envyless.kernels.routine import Floats, Routine, longest_array
from envyless.kernels.waiting import clock, report_compiling
from envyless.model.libraries import load_failure
lazy from envyless.kernels.cache import KernelCache

__all__ = ["PARTS", "Floats", "Kernel", "can_compile", "compile_all", "kernel", "step"]


_PLAIN_ITEMS = 20_000  # in any array of a plain call, which then takes a few seconds at worst
_PLAIN_SECONDS = 3.0  # of processor time, for all plain calls of a part
_SECONDS_BETWEEN_REPORTS = 0.2
_PART_OF_MODULE = {
    **dict.fromkeys(("flow", "halpern", "search"), "search"),
    **dict.fromkeys(("bundle_search", "bundles", "chains"), "several"),
}

_CACHED = "Compiling part of the envyless solver. This is done once and takes 10 to 20 s."
_UNCACHED = (
    "Compiling the envyless solver, which takes 10 to 20 s. There is no writable folder to keep "
    "the result in; set NUMBA_CACHE_DIR to one, and later runs will start at once."
)


class Kernel(Routine):
    """A routine that Python calls, with arguments by position and of the annotated types."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self.part = PARTS[_PART_OF_MODULE.get(self.name.partition(".")[0], "polynomial")]
        self.part.members.append(self)
        self.machine_code: Callable[..., Any] | None = None
        self._has_looked_in_cache = False

    def __call__(self, *arguments: Any) -> Any:
        if self.machine_code is None:
            with clock.stopped():
                if not self._has_looked_in_cache and can_compile():
                    self.load()
                if self.machine_code is None and self.part.may_run_plain(arguments):
                    return self._run_plain_and_count(arguments)
                if self.machine_code is None:
                    self.part.compile()
        return (self.machine_code or self.run_plain)(*arguments)

    @functools.cached_property
    def cache(self) -> KernelCache | None:
        """None if no folder is writable."""
        try:
            return KernelCache(self.function)
        except RuntimeError, OSError:
            return None

    def load(self) -> bool:
        """Take the machine code from the cache, if it is there. Is there machine code now?"""
        with _compiler_lock():
            if self.machine_code is None and self.cache is not None:
                self.cache.load_into(self.for_numba, self.signature)
                self._use_any_machine_code()
            self._has_looked_in_cache = True
        return self.machine_code is not None

    def compile(self) -> None:
        with _compiler_lock():
            if self.cache is not None:
                self.for_numba._cache = self.cache  # where ``cache=True`` puts Numba's own
            super().compile()
            self._use_any_machine_code()

    def _use_any_machine_code(self) -> None:
        if self.for_numba.overloads:
            self.for_numba.disable_compile()
            self.machine_code = self.for_numba

    def _run_plain_and_count(self, arguments: tuple[Any, ...]) -> Any:
        began = time.thread_time()
        returned = self.run_plain(*arguments)
        self.part.plain_seconds += time.thread_time() - began
        return returned


class Part:
    """Kernels that are compiled together."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.members: list[Kernel] = []
        """The kernels whose modules have been imported."""
        self.plain_seconds = 0.0
        self._compiling = threading.Lock()

    def kernels(self) -> list[Kernel]:
        """All of its kernels."""
        for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
            if module.name not in ("__main__", "cache"):
                importlib.import_module(f"{__package__}.{module.name}")
        return self.members

    def may_run_plain(self, arguments: tuple[Any, ...]) -> bool:
        return self.plain_seconds < _PLAIN_SECONDS and longest_array(arguments) <= _PLAIN_ITEMS

    def compile(self) -> None:
        """Give each kernel its machine code, or wait for the thread that is doing so."""
        if failure := _numba_failure():
            _warn_once(f"Numba cannot be loaded, so large problems are very slow. {failure}")
        if not can_compile():
            return
        kernels, has_reported = self.kernels(), False

        def report() -> None:
            nonlocal has_reported
            has_reported = True
            report_compiling(sum(one.machine_code is not None for one in kernels), len(kernels))

        while not self._compiling.acquire(timeout=_SECONDS_BETWEEN_REPORTS):
            report()
        try:
            for one in kernels:
                if not one.load():
                    _warn_once(_UNCACHED if one.cache is None else _CACHED)
                    report()
                    one.compile()
        finally:
            self._compiling.release()
        if has_reported:
            report()

    def compile_in_another_process(self) -> None:
        """Fill the cache and load from it. A thread that compiled would slow down all others.

        If this fails, `compile` does the work when it is needed. If this process ends first, the
        other one ends at its next line of output.
        """
        if not can_compile():
            return
        kernels = self.kernels()
        with self._compiling, suppress(OSError):
            missing = {one.name: one for one in kernels if one.cache and not one.load()}
            if not missing:
                return
            with subprocess.Popen(
                [sys.executable, "-P", "-m", str(__package__), self.name],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            ) as compiler:
                for line in compiler.stdout or ():
                    if compiled := missing.get(line.decode(errors="replace").strip()):
                        compiled.load()


PARTS = {name: Part(name) for name in ("polynomial", "search", "several")}


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Mark a function that Python calls."""
    return cast(Function, Kernel(function))


def step[Function: Callable[..., Any]](function: Function) -> Function:
    """Mark a function that only kernels call."""
    return cast(Function, Routine(function, no_cpython_wrapper=True, forceinline=True))


def compile_all(in_another_process: bool = False) -> None:
    """Compile or load every kernel, whether or not that would pay."""
    for part in PARTS.values():
        if in_another_process:
            part.compile_in_another_process()
        else:
            part.compile()


def can_compile() -> bool:
    """Whether Numba can be loaded, and is not turned off by NUMBA_DISABLE_JIT."""
    if _numba_failure():
        return False
    return not numba.config.DISABLE_JIT


@functools.cache
def _numba_failure() -> str | None:
    try:
        importlib.import_module("numba")
    except (ImportError, OSError) as error:
        return load_failure(error)
    return None


def _compiler_lock() -> Any:
    return global_compiler_lock


@functools.cache
def _warn_once(notice: str) -> None:
    logging.getLogger("envyless").warning(notice)
