"""Finding a known name from the way it is spelt in another file."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from envyless.formats.text import clean, key, printable, shown
from envyless.model.errors import suggestion

_NUMBERING = re.compile(r"^[0-9]{1,3}(?:[.):]| -) +")
_LEADING_ZEROS = re.compile(r"^0+(?=[0-9]+$)")
_NO_SECONDS = re.compile(r"(?<=[0-9]:[0-9]{2}):00$")  # a workbook adds them to every time
_WHOLE = re.compile("[0-9]{1,9}")
_MOST_COMPARED = 20_000
_SEVERAL = -1


class Catalog:
    """The people, places or groups that `source` names."""

    def __init__(self, names: Sequence[Any], source: str, ids: Sequence[list[str]] = ()) -> None:
        """`ids` are further columns with something that stands for each name."""
        self.names, self.source, self.ids = names, source, ids
        self.listed = len(names)
        """How many of the names are in the source. An `OpenCatalog` has others after them."""
        self._texts = [clean(str(name)) for name in names]

    def find(self, text: str) -> int | None:
        """The position of the one name that a cell stands for.

        An exact match wins; then one that ignores case; then one where only one side has a
        number in front ("1. Attic") or zeros in front ("007").
        """
        found = self._exact.get(text)
        if found is None:
            spelt = key(text)
            found = self._keyed.get(spelt)
            if found is None and spelt:
                found = self._keyed.get(_bare(spelt), self._bared.get(spelt))
        return None if found == _SEVERAL else found

    def admit(self, text: str) -> int | None:
        """A position for a name that `find` does not know, if such a name is no error."""
        return None

    def share(self, texts: Sequence[str]) -> float:
        """The share of `texts` that are names in this catalog, from 0 to 1."""
        return sum(self.find(text) is not None for text in texts) / max(len(texts), 1)

    def numbering(self, texts: Sequence[str]) -> Numbering | None:
        """How `texts` stand for these names, if they are not the names themselves."""
        texts = texts[:_MOST_COMPARED]
        unknown = [text for text in texts if self.find(text) is None]
        for column in self._id_columns:
            if column.share([text for text in unknown if text != "0"]) > 0.5:
                return Numbering(column, "by their ids in", certain=True)
        if self.ids or not texts or not all(_WHOLE.fullmatch(key(text)) for text in texts):
            return None
        if any(text.isdecimal() for text in self._texts[:_MOST_COMPARED]):
            return None
        if self._own_numbers.share([text for text in texts if text != "0"]) == 1:
            return Numbering(self._own_numbers, "by the numbers in their names in", certain=True)
        numbers = {int(key(text)) for text in texts}
        first = int(0 not in numbers)
        if max(numbers) >= self.listed + first:
            return None
        rows = Catalog([str(n + first) for n in range(self.listed)], self.source)
        return Numbering(rows, f"by their order, counted from {first}, in", certain=False)

    @cached_property
    def _id_columns(self) -> list[Catalog]:
        return [Catalog(column, self.source) for column in self.ids]

    @cached_property
    def _own_numbers(self) -> Catalog:
        found = (re.findall("[0-9]+", text) for text in self._texts)
        return Catalog([own[0] if len(own) == 1 else "" for own in found], self.source)

    def has_sign(self, sign: str) -> bool:
        """Whether some name has this character in it."""
        return sign in self._signs

    def nearest(self, text: str) -> str:
        """A question that offers the nearest name, or "" if none is near."""
        return suggestion(text[:200], self._texts[:_MOST_COMPARED])

    def unknown(self, text: str) -> str:
        """The message for a cell that `find` does not know."""
        if self._keyed.get(key(text)) == _SEVERAL:
            return f"{shown(text)} fits several names in {self.source}. Make those names differ."
        hint = self.nearest(text)
        return f"{shown(text)} is not in {self.source}.{hint or ' Correct it, or add it there.'}"

    def respellings(self, texts: Sequence[str]) -> list[str]:
        """A note on the texts that differ from their names in more than case, or no note."""
        loose = [
            f"{shown(text)} as {shown(self.names[found])}"
            for text in texts
            if text not in self._exact
            and key(text) not in self._keyed
            and (found := self.find(text)) is not None
        ]
        if not loose:
            return []
        examples = loose if len(loose) <= 3 else [*loose[:3], "and so on"]
        return [f"To match {printable(self.source)}, read {', '.join(examples)}."]

    @cached_property
    def _signs(self) -> frozenset[str]:
        return frozenset("".join(self._texts))

    @cached_property
    def _exact(self) -> dict[str, int]:
        return self._index(str)

    @cached_property
    def _keyed(self) -> dict[str, int]:
        return self._index(key)

    @cached_property
    def _bared(self) -> dict[str, int]:
        return self._index(lambda text: _bare(key(text)))

    def _index(self, spelling: Callable[[str], str]) -> dict[str, int]:
        spelt = list(map(spelling, self._texts))
        index = dict(zip(spelt, range(len(spelt)), strict=True))
        if len(index) < len(spelt):
            index |= {text: _SEVERAL for text, uses in Counter(spelt).items() if uses > 1}
        return index


class OpenCatalog(Catalog):
    """A catalog that takes in unknown names. They get the next positions in `names`."""

    def __init__(self, names: Sequence[Any], source: str, ids: Sequence[list[str]] = ()) -> None:
        super().__init__(names, source, ids)
        self.names: list[Any] = list(names)
        self._admitted: dict[str, int] = {}

    def may_admit(self, text: str) -> bool:
        return True

    def admit(self, text: str) -> int | None:
        if (spelt := key(text)) not in self._admitted:
            if spelt in self._keyed or not self.may_admit(text):
                return None
            self._admitted[spelt] = len(self.names)
            self.names.append(text)
        return self._admitted[spelt]


class Numbering(NamedTuple):
    """`labels` finds a place's position from what stands for it. `how` goes before the source."""

    labels: Catalog
    how: str
    certain: bool


def knows(catalog: Catalog | None, text: str) -> bool:
    return catalog is not None and catalog.find(text) is not None


def _bare(spelt: str) -> str:
    return _NO_SECONDS.sub("", _LEADING_ZEROS.sub("", _NUMBERING.sub("", spelt)))
