"""The text of a letter, with fields in braces. Filling it in replaces them, and runs nothing."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from envyless.formats.text import clean, key, printable, shown
from envyless.model.errors import InputError, suggestion

_TOKEN = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[{}]")
_SUBJECT = re.compile(r"(?:subject|betreff|objet|asunto|onderwerp|betreft) ?: ?", re.IGNORECASE)


class Field(NamedTuple):
    name: str


class Paragraph(NamedTuple):
    text: str
    field: str = ""
    """The field that it comes from, if that stands alone in a paragraph of the template."""


_Pieces = list[str | Field]


class Template:
    """Paragraphs are parted by empty lines. A first line "Subject: ..." gives the subject.

    >>> template = Template("Subject: {{{room}}}\\n\\nGo to {Room}.", ["Room"])
    >>> template.subject({"Room": "B2"}.get), template.paragraphs({"Room": "B2"}.get)[0].text
    ('{B2}', 'Go to B2.')
    """

    def __init__(self, text: str, known: Sequence[str]) -> None:
        self._known = known
        self._subject: _Pieces = []
        self._paragraphs: list[_Pieces] = []
        self.fields: set[str] = set()
        """The fields that the template uses."""
        starts_paragraph = True
        for number, line in enumerate(map(clean, text.splitlines()), 1):
            label = _SUBJECT.match(line)
            if not line:
                starts_paragraph = True
            elif label and not self._subject and not self._paragraphs:
                self._subject = list(self._pieces(line[label.end() :], number))
            elif starts_paragraph:
                self._paragraphs.append(list(self._pieces(line, number)))
                starts_paragraph = False
            else:
                self._paragraphs[-1] += ["\n", *self._pieces(line, number)]
        if not self._paragraphs:
            raise InputError("--template has no text. Write the letter in it, or leave it out.")

    def subject(self, value_of: Callable[[str], str]) -> str:
        """Empty if the template gives none."""
        return " ".join(_filled(self._subject, value_of).split())

    def paragraphs(self, value_of: Callable[[str], str]) -> list[Paragraph]:
        """A field may bring several paragraphs. One that ends up empty is left out."""
        found = []
        for pieces in self._paragraphs:
            alone = pieces[0].name if len(pieces) == 1 and isinstance(pieces[0], Field) else ""
            texts = (text.strip() for text in _filled(pieces, value_of).split("\n\n"))
            found += [Paragraph(text, alone) for text in texts if text]
        return found

    def _pieces(self, line: str, number: int) -> Iterator[str | Field]:
        done = 0
        for token in _TOKEN.finditer(line):
            if token.start() > done:
                yield printable(line[done : token.start()])
            done = token.end()
            if token[0] in ("{{", "}}"):
                yield token[0][0]
            elif token[1] is None:
                raise InputError(
                    f'--template, line {number}: a "{token[0]}" has no partner. Write a field as '
                    f'{{person}}, or write "{token[0]}{token[0]}" to print the brace itself.'
                )
            else:
                yield self._field(token[1].strip(), number)
        if line[done:]:
            yield printable(line[done:])

    def _field(self, typed: str, number: int) -> Field:
        """The field with this very name, or else the first that differs from it only in case."""
        alike = (name for name in self._known if key(name) == key(typed))
        name = typed if typed in self._known else next(alike, None)
        if name is None:
            fields = ", ".join(f"{{{printable(name)}}}" for name in self._known)
            raise InputError(
                f"--template, line {number}: there is no field {shown(typed)}."
                f"{suggestion(typed, self._known)} The fields are {fields}."
            )
        self.fields.add(name)
        return Field(name)


def _filled(pieces: _Pieces, value_of: Callable[[str], str]) -> str:
    return "".join(piece if isinstance(piece, str) else value_of(piece.name) for piece in pieces)
