"""The names of agents or of houses, and their positions."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Any, SupportsIndex

import numpy as np

from envyless.model.arrays import Ints
from envyless.model.errors import InputError, quote, suggestion


class Names:
    """Distinct names in input order. `noun` is "person" or "place", for messages."""

    def __init__(self, names: int | Iterable[Hashable], noun: str) -> None:
        self.noun = noun
        self.all: Sequence[Any]
        if isinstance(names, int):
            self.all = range(names)
            return
        self.all = tuple(name.item() if isinstance(name, np.generic) else name for name in names)
        if len(set(self.all)) < len(self.all):
            twice = Counter(self.all).most_common(1)[0][0]
            raise InputError(f"The {noun} {quote(twice)} appears twice. Give each its own name.")
        if noun == "place" and None in self.all:
            raise InputError("None cannot name a place: it stands for having none. Rename it.")

    def __len__(self) -> int:
        return len(self.all)

    def __getitem__(self, position: SupportsIndex) -> Any:
        return self.all[position.__index__()]

    @cached_property
    def position(self) -> dict[Hashable, int]:
        return {name: index for index, name in enumerate(self.all)}

    def find(self, name: object, where: str) -> int:
        """The position of `name`; `where` says who asked, for the error if there is none."""
        if isinstance(name, Hashable) and name in self.position:
            return self.position[name]
        hint = suggestion(name, self.all) or " Check the spelling, or add it."
        raise InputError(f"{where}: there is no {self.noun} {quote(name)}.{hint}")

    @cached_property
    def canonical(self) -> Ints:
        """The positions in an order that depends on the names alone, not on the input's order."""
        if isinstance(self.all, range):
            return np.arange(len(self.all))
        plain = {type(name) for name in self.all} in ({str}, {int})
        keys = self.all if plain else [(type(name).__name__, repr(name)) for name in self.all]
        return np.array(sorted(range(len(keys)), key=keys.__getitem__), np.int64)

    @cached_property
    def canonical_text(self) -> str:
        """All names as one text, whatever their order. Default names give just their number."""
        if isinstance(self.all, range):
            return str(len(self))
        ordered = list(map(self.all.__getitem__, self.canonical.tolist()))
        return str(len(self) if ordered == list(range(len(self))) else list(map(str, ordered)))
