"""Text as people type it: tidied for reading, made harmless for showing."""

import re
import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"))
# Turkish has an i with a dot and one without, whose capitals and small letters cross ours.
_LOOKALIKES = str.maketrans("\u2018\u2019\u201c\u201d\u2013\u2014\u0130\u0131", "''\"\"--ii")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_FORMULA = re.compile(r"'*\s*[=+\-@]")
_WHOLE = re.compile(r"([0-9]+)[.,]00?")
_ENDS_ODDLY = re.compile(r"[.,]0{0,2}\0")
_FRACTIONAL = re.compile(r"[0-9]+[.,]0*[1-9][0-9]*")


def clean(text: str) -> str:
    """A cell without stray spaces and invisible marks, in Unicode normal form C."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def key(text: str) -> str:
    """What the spellings of one cleaned name have in common.

    >>> key("ATTIC") == key("Attic"), key("1.0") == key("1"), key("007") == key("7")
    (True, True, False)
    """
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES).replace("i\u0307", "i")
    if text.endswith("0") and (whole := _WHOLE.fullmatch(text)):
        return whole[1]
    return text.casefold().removesuffix(".") or text


def keys(texts: list[str]) -> list[str]:
    """`key` for many texts, at once if they differ from their keys only in case."""
    joined = "\0".join([*texts, ""])
    simple = joined.isascii() and not _ENDS_ODDLY.search(joined)
    found = joined.lower().split("\0")[:-1] if simple else []
    return found if len(found) == len(texts) else list(map(key, texts))


def whole_ids(names: list[str]) -> list[str]:
    """Names with "1.0" as "1", unless a name like "1.1" shows that the decimals mean something."""
    if not any(map(_WHOLE.fullmatch, names)) or any(map(_FRACTIONAL.fullmatch, names)):
        return names
    return [whole[1] if (whole := _WHOLE.fullmatch(name)) else name for name in names]


def printable(text: object) -> str:
    r"""Text with terminal escapes, line breaks and other control characters spelt out.

    >>> print(printable("\x1b[31mAna"))
    \x1b[31mAna
    """
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def guard(name: str) -> str:
    """A name for a CSV file, behind an apostrophe if a spreadsheet would run it as a formula."""
    return f"'{name}" if _FORMULA.match(name) else name


def unguard(text: str) -> str:
    """The inverse of `guard`."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def shown(text: object, most: int = 60) -> str:
    """A cell as messages quote it."""
    whole = printable(text)
    return f'"{whole}"' if len(whole) <= most else f'"{whole[: most - 3]}..."'


def letters(column: int) -> str:
    """The spreadsheet name of a column, counted from 1: "A", ..., "Z", "AA"."""
    rest, last = divmod(column - 1, 26)
    return (letters(rest) if rest else "") + chr(ord("A") + last)
