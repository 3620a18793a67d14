"""One function in two forms that give the same results: plain Python, and machine code.

The plain form gets its arrays as memoryviews. Their items are Python's own numbers, which are
faster than NumPy's and do not overflow at 32 bits, where Numba computes with 64. So a routine may
only index, slice and loop over its arrays, and take their length. A number that is meant to wrap
around at 64 bits goes through `signed` or `unsigned`. The plain form works without Numba.
"""

from collections.abc import Callable
from functools import cache, cached_property
from types import FunctionType, LazyImportType
from typing import Any, get_type_hints

import numpy as np
from numpy.typing import NDArray
lazy import numba

from envyless.model.arrays import Flags, Indices, Ints

type Floats = NDArray[np.float64]

_SCALARS = {int: np.int64, float: np.float64, bool: np.bool_}
_ITEMS: dict[Any, Any] = {Ints: np.int64, Indices: np.int32, Flags: np.bool_, Floats: np.float64}

# Kernels never allocate, so they can do without Numba's reference counting, which would otherwise
# touch every array of a NamedTuple at every call.
_OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_rewrites": True,
    "error_model": "numpy",
}


class Primitive:
    """An operation for routines to call, whose two forms are written separately."""

    def __init__(self, plain: Callable[..., Any], make_for_numba: Callable[[], Any]) -> None:
        self.plain, self._make_for_numba = plain, make_for_numba

    @cached_property
    def for_numba(self) -> Any:
        return self._make_for_numba()


signed: Any = Primitive(lambda number: (number + 2**63) % 2**64 - 2**63, lambda: np.int64)
"""The last 64 bits of a number, in two's complement."""
unsigned: Any = Primitive(lambda number: number % 2**64, lambda: np.uint64)
"""The last 64 bits of a number. Numba needs both sides of an operator to be unsigned.

As an index, it spares the test for a negative one, which counts in the innermost loops.
"""


class Routine:
    """A function with annotated arguments. It calls others by their names in its own module."""

    def __init__(self, function: Any, **options: bool) -> None:
        self.function, self._options = function, _OPTIONS | options
        self.name = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"

    @cached_property
    def plain(self) -> Callable[..., Any]:
        return self._linked({name: callee.plain for name, callee in self._callees().items()})

    @cached_property
    def for_numba(self) -> Any:
        """Numba's dispatcher, which has no machine code before `compile`."""
        callees = {name: callee.for_numba for name, callee in self._callees().items()}
        return numba.njit(**self._options)(self._linked(callees))

    @cached_property
    def signature(self) -> tuple[Any, ...]:
        return tuple(map(_numba_type, self._argument_hints))

    def compile(self) -> None:
        """Compile what it calls, and then itself, each for its annotated types alone.

        Left to itself, Numba would compile a callee again for every integer width and every
        constant that it is called with.
        """
        if self.for_numba.overloads:
            return
        for callee in self._callees().values():
            if isinstance(callee, Routine):
                callee.compile()
        self.for_numba.compile(self.signature)
        self.for_numba.disable_compile()

    def run_plain(self, *arguments: Any) -> Any:
        pairs = zip(self._argument_hints, arguments, strict=True)
        return self.plain(*(_plain_value(hint, value) for hint, value in pairs))

    @cached_property
    def _argument_hints(self) -> list[Any]:
        return [hint for name, hint in get_type_hints(self.function).items() if name != "return"]

    def _resolve_globals(self) -> dict[str, Any]:
        """Return the globals that the function names, with lazy imports resolved.

        Numba and `_callees` read `__globals__` directly, and would see only the proxy objects.
        """
        namespace = self.function.__globals__
        return {
            name: value.resolve() if isinstance(value := namespace[name], LazyImportType) else value
            for name in self.function.__code__.co_names
            if name in namespace
        }

    def _callees(self) -> dict[str, Routine | Primitive]:
        named = self._resolve_globals()
        return {name: one for name, one in named.items() if isinstance(one, Routine | Primitive)}

    def _linked(self, callees: dict[str, Any]) -> FunctionType:
        """A copy of the function, in which these names stand for one form of what it calls."""
        namespace = self.function.__globals__ | self._resolve_globals() | callees
        return FunctionType(self.function.__code__, namespace)


def longest_array(arguments: tuple[Any, ...]) -> int:
    """The length of the longest array among the arguments and their fields."""
    longest = 0
    for value in arguments:
        if isinstance(value, tuple):
            longest = max(longest, longest_array(value))
        elif isinstance(value, np.ndarray):
            longest = max(longest, value.size)
    return longest


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return numba.from_dtype(_SCALARS[hint])
    if hint in _ITEMS:
        return numba.from_dtype(_ITEMS[hint])[::1]
    fields = [_numba_type(field) for field in _fields(hint)]
    return numba.types.BaseTuple.from_types(fields, hint)


def _plain_value(hint: Any, value: Any) -> Any:
    if hint in _SCALARS:
        return hint(value)
    if hint in _ITEMS:
        if value.dtype != _ITEMS[hint] or value.ndim != 1 or not value.flags.c_contiguous:
            raise TypeError(f"A kernel got an array of {value.dtype} for a contiguous {hint}.")
        return value.view(_ITEMS[hint]).data
    return hint(*map(_plain_value, _fields(hint), value, strict=True))


@cache
def _fields(named_tuple: Any) -> list[Any]:
    return list(get_type_hints(named_tuple).values())
