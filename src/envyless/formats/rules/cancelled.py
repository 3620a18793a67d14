"""Places that have left the houses file since the current allocation was made.

Such a place stays in the instance with no seats, so that everybody's ranks stay as they gave them.
"""

import difflib
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from envyless.formats.catalog import Catalog, OpenCatalog, knows
from envyless.formats.draft import Draft
from envyless.formats.grids.grid import Texts
from envyless.formats.rules.places import Places
from envyless.formats.text import key, shown
from envyless.model.errors import warn

_ALIKE = 0.8  # one wrong letter in five; "Project Alpha" and "Project Gamma" are less alike
_MOST_COMPARED = 20_000
_NUMBERING = re.compile(r"[0-9]+|\b(?:\w|[ivx]+)\b")
_JOINED = re.compile(r" ?[;=|,>] ?")


def slips_for(text: str, names: Iterable[str]) -> list[str]:
    """The names of which `text` may be a misspelling. Another number makes another name.

    >>> slips_for("Atic", ["Attic", "Den"]), slips_for("Room 12", ["Room 11", "Room B"])
    (['Attic'], [])
    """
    spelt = key(text)[:200]
    matcher = difflib.SequenceMatcher(None, "", spelt)

    def alike(name: str) -> bool:
        matcher.set_seq1(name)
        if matcher.quick_ratio() < _ALIKE or _NUMBERING.sub("", name) == _NUMBERING.sub("", spelt):
            return False
        return matcher.ratio() >= _ALIKE or sorted(name) == sorted(spelt)

    return [name for name in names if alike(key(name)[:200])]


class PlaceList(OpenCatalog):
    """The places of a houses file, as the preferences and the current allocation name them.

    `held` are the places in the current allocation, or None if this is no change. `mentioned` are
    the cells of the preferences.
    """

    def __init__(self, places: Catalog, held: list[str] | None, mentioned: Texts) -> None:
        self._held = None if held is None else Catalog(held, "")
        self._mentioned, self._file = mentioned, places
        left = [name for name in held or () if places.find(name) is None and self.may_admit(name)]
        super().__init__([*places.names, *left], places.source, places.ids)
        self.listed = len(places.names)

    def may_admit(self, text: str) -> bool:
        if self._held is None:
            return False
        held = knows(self._held, text)
        if not held and any(knows(self._file, part) for part in _JOINED.split(text)):
            return False
        rivals = slips_for(text, self._file.names[:_MOST_COMPARED])
        if held and self._is_chosen(text):  # two files agree on it, so only a new name is suspect
            rivals = [r for r in rivals if not knows(self._held, r) and not self._is_chosen(r)]
        return not rivals

    def _is_chosen(self, name: str) -> bool:
        alone = re.compile(rf"(?<!\w){re.escape(key(name))}(?!\w)")
        return key(name) in self._mentioned.keys or any(map(alone.search, self._mentioned.keys))

    def unknown(self, text: str) -> str:
        return f"{super().unknown(text)} If it was cancelled, list it there with 0 seats."

    def warn_of_unheld(self) -> None:
        """Nothing but its absence shows that a place which nobody held was cancelled."""
        for name in self.names[self.listed :]:
            if not knows(self._held, name):
                warn(
                    f"{shown(name)} is not in {self.source} and nobody has it now, so it counts "
                    f"as cancelled.{self._file.nearest(name) or ' Correct it if it is misspelt.'}"
                )


def with_cancelled(places: Places, draft: Draft) -> Places:
    """`places` with a seat count and a minimum of 0 for each further house of the draft."""
    more = 0, len(draft.houses) - len(places.catalog.names)
    return replace(
        places,
        capacity=None if places.capacity is None else np.pad(places.capacity, more),
        minimum=None if places.minimum is None else np.pad(places.minimum, more),
    )
