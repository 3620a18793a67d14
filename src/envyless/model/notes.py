"""A note or a warning about the files that keeps its parts, so that nothing has to parse it."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self


class Offer(NamedTuple):
    """Options of `read` that the user may want to add."""

    aim: str
    """What they would do, to follow "To": "keep teams together"."""
    options: Mapping[str, str | bool]


class Note(str):
    """As text it is the `fact`, followed by the `hint` for somebody who types commands.

    A document shows the fact alone. The page shows the `offer`, if there is one, as a button.
    `plain`, unless it is None, is the page's wording of the whole note; "" leaves it out there.
    """

    fact: str
    hint: str
    offer: Offer | None
    plain: str | None

    def __new__(
        cls, fact: str, hint: str = "", offer: Offer | None = None, plain: str | None = None
    ) -> Self:
        note = super().__new__(cls, f"{fact} {hint}".strip())
        note.fact, note.hint, note.offer, note.plain = fact, hint, offer, plain
        return note

    def __getnewargs__(self) -> tuple[str, str, Offer | None, str | None]:  # type: ignore[override]
        return self.fact, self.hint, self.offer, self.plain


def as_note(text: str) -> Note:
    return text if isinstance(text, Note) else Note(text)


def facts(notes: Iterable[str]) -> list[str]:
    """The notes for a document, whose reader types no commands.

    >>> facts(["It is read.", Note("It is full.", "Add --allow-worse."), Note("", "Try --even.")])
    ['It is read.', 'It is full.']
    """
    return [fact for note in notes if (fact := as_note(note).fact)]
