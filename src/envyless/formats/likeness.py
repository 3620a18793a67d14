"""Whether two texts may be two spellings of one name or label."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from envyless.formats.text import key

_STROKED = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "'": None})
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[0-9]+|[^\s0-9_.,;:()\[\]<>/|&\"!?-]+|-$")
_NUMBERING = re.compile(r"[0-9]+|[ivx]{1,4}|.")
_TITLES = frozenset({"dr", "prof", "professor", "mr", "mrs", "ms", "miss", "herr", "frau", "mme"})
_LONGEST = 200
_SHORTEST_MISSPELT = 3  # "UK" and "US" differ in one letter too


@lru_cache(maxsize=1 << 16)
def words_of(text: str) -> tuple[str, ...]:
    """The words and numbers of a text, in lower case and without accents or punctuation.

    >>> words_of("O'Brien, Zoë (7a)"), words_of("C++")
    (('obrien', 'zoe', '7', 'a'), ('c++',))
    """
    return tuple(_words(text[:_LONGEST]))


def vocabulary_of(texts: Iterable[str]) -> set[str]:
    """Every word in some spelling of these texts, found much faster than text by text."""
    joined = " ".join(texts)
    if joined.isascii():
        return set(_words(joined))
    return {*_words(joined), *_words(key(joined).translate(_UMLAUTS))}


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFD", key(text).translate(_STROKED))
    return _WORD.findall(_ACCENT.sub("", letters))


def spellings_of(text: str) -> set[tuple[str, ...]]:
    """The words of a text as a keyboard without accents writes them: "Muller" and "Mueller"."""
    if text.isascii():
        return {words_of(text)}
    return {words_of(text), words_of(key(text).translate(_UMLAUTS))}


def one_slip_apart(first: str, second: str) -> bool:
    """Whether adding, dropping or changing one letter, or swapping two, turns one into the other.

    >>> one_slip_apart("reds", "red"), one_slip_apart("team", "taem"), one_slip_apart("uk", "us")
    (True, True, False)
    """
    short, long = sorted((first, second), key=len)
    if short == long or len(long) - len(short) > 1 or len(long) < _SHORTEST_MISSPELT:
        return False
    at = next((k for k, letter in enumerate(short) if letter != long[k]), len(short))
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    swapped = short[at : at + 2] == long[at : at + 2][::-1] and short[at + 2 :] == long[at + 2 :]
    return swapped or short[at + 1 :] == long[at + 1 :]


def is_misspelling(first: str, second: str) -> bool:
    """Whether two texts differ in one slip at most, apart from spaces, accents and punctuation.

    Another number or single letter makes another name.

    >>> is_misspelling("Taem 1", "team-1"), is_misspelling("Team 1", "Team 2")
    (True, False)
    >>> is_misspelling("7 a", "7A"), is_misspelling("7a", "7b"), is_misspelling("C", "C++")
    (True, False, False)
    """
    numbering, letters = numbering_and_letters(first)
    other_numbering, other_letters = numbering_and_letters(second)
    if numbering != other_numbering or not (numbering or letters):
        return False
    if letters == other_letters:
        return True
    return (letters + other_letters).isalpha() and one_slip_apart(letters, other_letters)


@lru_cache(maxsize=1 << 16)
def numbering_and_letters(text: str) -> tuple[tuple[str, ...], str]:
    """The numbers and single letters of a text, and its other words joined."""
    words = words_of(text)
    numbering = tuple(word.lstrip("0") for word in words if _NUMBERING.fullmatch(word))
    return numbering, "".join(word for word in words if not _NUMBERING.fullmatch(word))


def may_be_one_person(first: str, second: str) -> bool:
    """Whether one name may be the other, misspelt or shortened.

    >>> [may_be_one_person("Dr Maria Lopez", name) for name in ("Lopez", "M. Lopes", "Dr Chen")]
    [True, True, False]
    """
    short, long = sorted((_without_titles(first), _without_titles(second)), key=_fullness)
    if _numbers(short) != _numbers(long):
        return False
    if is_misspelling(first, second):
        return True
    if not any(len(word) > 1 and not word.isdecimal() for word in short):
        return False
    unmatched = list(long)
    slips = 0
    for word in sorted(short, key=len, reverse=True):
        same = [other for other in unmatched if word in (other, other[0])]
        misspelt = [other for other in unmatched if one_slip_apart(word, other)]
        if not (same or misspelt):
            return False
        slips += not same
        unmatched.remove((same or misspelt)[0])
    return slips == 0 or (slips == 1 and len(short) > 1)


def are_initials(letters: str, name: str) -> bool:
    """Whether `letters` are the initials of a name of several words.

    >>> are_initials("M.L.", "Dr Maria Lopez"), are_initials("L", "Dr Lopez")
    (True, False)
    """
    words = _without_titles(name)
    return len(words) > 1 and "".join(words_of(letters)) == "".join(word[0] for word in words)


def _without_titles(name: str) -> list[str]:
    return [word for word in words_of(name) if word not in _TITLES]


def _fullness(words: list[str]) -> tuple[int, int]:
    return len(words), sum(map(len, words))


def _numbers(words: list[str]) -> list[str]:
    return [word for word in words if word.isdecimal()]
