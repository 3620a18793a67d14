"""Alphabetical order, as a language has it."""

import re
import unicodedata
from collections.abc import Sequence

_WITHOUT_STROKE = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "\u0131": "i", "æ": "ae", "œ": "oe"}
)
_PIECES = re.compile(r"[0-9]{1,18}|.", re.DOTALL)
_GAP, _NUMBER, _LETTER, _OTHER = range(4)

SortKey = tuple[tuple[int, int], ...]


class Alphabet:
    """Case, apostrophes and the accents that make no letter of their own do not count.

    A space or a hyphen comes before a number, and that before a letter. Numbers go by their value.

    >>> english = Alphabet(list("abcdefghijklmnopqrstuvwxyz"), [])
    >>> sorted(["Zoe", "Émile", "10a", "eva", "9b"], key=english.key)
    ['9b', '10a', 'Émile', 'eva', 'Zoe']
    """

    def __init__(self, letters: Sequence[str], particles: Sequence[str]) -> None:
        self._rank = {letter.casefold(): k for k, letter in enumerate(letters)}
        self._particles = set(particles)

    def key(self, text: str) -> SortKey:
        weights = []
        for piece in _PIECES.findall(unicodedata.normalize("NFC", text.casefold())):
            if piece in self._rank:
                weights.append((_LETTER, self._rank[piece]))
            elif piece.isdecimal():
                weights.append((_NUMBER, int(piece)))
            elif piece in " -":
                weights.append((_GAP, 0))
            else:
                weights += self._foreign(piece)
        return tuple(weights)

    def family_key(self, name: str) -> SortKey:
        """The key of a family name, in which "van der Berg" may count as "Berg"."""
        words = name.split()
        while len(words) > 1 and words[0] in self._particles:
            del words[0]
        return self.key(" ".join(words))

    def _foreign(self, character: str) -> list[tuple[int, int]]:
        """The weights of a character that the alphabet lacks: those of its base letters."""
        bases = unicodedata.normalize("NFKD", character).translate(_WITHOUT_STROKE)
        return [
            (_LETTER, self._rank[base]) if base in self._rank else (_OTHER, ord(base))
            for base in bases
            if base.isalnum()
        ]
