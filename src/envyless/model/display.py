"""How results and analyses show themselves in `print` and in a notebook.

The words are made by `report`, a higher layer. The package's `__init__`, which is above all layers,
hands its functions in, so that nothing here imports upwards.
"""

from collections.abc import Callable
from typing import ClassVar


class Displayed:
    _as_text: ClassVar[Callable[[object], str]] = repr
    _as_html: ClassVar[Callable[[object], str]] = repr

    def __str__(self) -> str:
        return Displayed._as_text(self)

    def _repr_html_(self) -> str:
        return Displayed._as_html(self)


def display_with(as_text: Callable[[object], str], as_html: Callable[[object], str]) -> None:
    Displayed._as_text, Displayed._as_html = as_text, as_html
