"""From bytes to text."""

import codecs
import re

lazy from charset_normalizer import from_bytes

from envyless.formats.errors import AmbiguousError, ReadError, Reading
from envyless.formats.grids.alphabets import likelier_code_pages
from envyless.formats.sources import Upload
from envyless.formats.text import printable, shown
from envyless.model.errors import warn
from envyless.model.notes import Note

_MARKS = (  # UTF-32 first: its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_ALPHABETS = ["cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"]
# The two-byte codes of each East Asian encoding that everyday text keeps to: its syllables, and
# its first level of characters. Korean comes first, since its codes are everyday Chinese too.
_EVERYDAY = {
    "cp949": ((0xB0A1, 0xC8FE),),
    "cp932": ((0x8140, 0x815B), (0x829F, 0x8396), (0x889F, 0x9872)),
    "gb18030": ((0xA1A1, 0xA1BF), (0xA3A1, 0xA3BF), (0xB0A1, 0xD7F9)),
    "euc_jp": ((0xA1A1, 0xA1BC), (0xA4A1, 0xA5F6), (0xB0A1, 0xCFD3)),
    "big5": ((0xA140, 0xA17E), (0xA440, 0xC67E)),
}
_EAST_ASIAN = 0.7
"""Text is in such an encoding if this share of its other-than-ASCII signs are everyday ones."""
_USUAL_FINALS = (0, 1, 4, 8, 16, 17, 21)  # none, k, n, l, m, p, ng
_RARE = 0.5
_FEW_SIGNS = 5  # so few Chinese characters may all have the codes of Korean syllables by chance
_HIGH_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]*")
_PUNCTUATION = "\u00a0\u2018\u2019\u201c\u201d\u2013\u2014\u2026\u20ac\u00b0\u00ab\u00bb"
_SAMPLE = 1 << 18
_EXAMPLES = 4
_SAVE_AGAIN = 'Save it as "CSV UTF-8" or as an Excel workbook (.xlsx).'


def decode(file: Upload, encoding: str | None = None, may_ask: bool = False) -> str:
    """The text of a file, with "\\n" for line ends.

    A byte-order mark decides, and then valid UTF-8. Only a file with neither is read in
    `encoding`, so that one option serves a mix of files. A guess comes with a warning or, if it is
    doubtful and we `may_ask`, is a question.
    """
    marked = next((name for mark, name in _MARKS if file.data.startswith(mark)), None)
    if wide := marked or _unmarked_utf16(file.data):
        text = _strictly(file, wide)
    else:
        try:
            text = file.data.decode()
        except UnicodeDecodeError:
            text = _strictly(file, encoding) if encoding else _guessed(file, may_ask)
    text = text.rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise ReadError(f"this is neither text nor a workbook. {_SAVE_AGAIN}", file.name)
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) * 8 <= len(data[:4096]) or min(even, odd) * 8 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(file: Upload, encoding: str) -> str:
    try:
        return file.data.decode(encoding)
    except UnicodeError as error:
        row = file.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ReadError(
            f"this is not valid {encoding} text. {_SAVE_AGAIN}", file.name, row=row
        ) from None


def _guessed(file: Upload, may_ask: bool) -> str:
    if b"\x00" in file.data or file.data.startswith(b"%PDF"):
        raise ReadError(f"this is neither text nor a workbook. {_SAVE_AGAIN}", file.name)
    first = re.search(rb"[\x80-\xff]", file.data)
    begin = max(0, first.start() - 30) if first else 0
    words = _HIGH_WORD.findall(file.data[begin : begin + _SAMPLE])
    if sum(map(_is_utf8, words)) * 2 >= len(words):  # UTF-8 with a part in something else
        return _strictly(file, "utf-8")
    encoding = _east_asian(file.data) or _alphabet(words)
    text = _strictly(file, encoding)
    if may_ask and (rivals := likelier_code_pages(b" ".join(words), encoding)):
        examples = b", ".join(list(dict.fromkeys(words))[:_EXAMPLES])
        readings = [
            Reading(shown(examples.decode(name, "replace")), {"encoding": name})
            for name in (encoding, *rivals)
        ]
        question = "the file does not say how its letters are encoded. Which spelling is right?"
        raise AmbiguousError(question, file.name, readings=readings)
    warn(_note_on_guess(file, encoding, text))
    return text


def _note_on_guess(file: Upload, encoding: str, text: str) -> Note:
    """The page says nothing if Western and Central European code pages agree, as on German."""
    found = re.search(r"\w{0,30}[^\x00-\x7f]\w*", text)
    name, example = printable(file.name), shown(found[0] if found else "")
    plain = (
        f"Check the letters of {name}, as in {example}. If they look wrong, save the file as an "
        "Excel workbook, and drop that in."
    )
    if encoding == "cp1252" and text == file.data.decode("cp1250", "replace"):
        plain = ""
    return Note(
        f"{name} is not UTF-8 and was read as {encoding}, which gives {example}.",
        "If that is wrong, add --encoding with the right name, such as cp1250.",
        plain=plain,
    )


def _alphabet(words: list[bytes]) -> str:
    """The code page with one byte a letter in which `words` look most like words."""
    encoding = min(_LATIN, key=lambda name: sum(_oddness(w.decode(name, "replace")) for w in words))
    if sum(bool(re.search(rb"[\x80-\xff]{3}", word)) for word in words) * 3 > len(words):
        best = from_bytes(b" ".join(words), cp_isolation=_OTHER_ALPHABETS).best()
        return best.encoding if best else encoding
    return encoding


def _east_asian(data: bytes) -> str | None:
    """The encoding that gives the most everyday characters, if any gives mostly such."""
    lines = [line for line in data[: _SAMPLE * 16].splitlines()[:5000] if not line.isascii()]
    shares = {name: _everyday_share(b"\n".join(lines), name) for name in _EVERYDAY}
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] >= _EAST_ASIAN else None


def _everyday_share(sample: bytes, encoding: str) -> float:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeError:
        return 0
    # An accent and the letter after it pass for one character, but one that stands among letters.
    runs = re.findall(r"[^\x00-\x7f]{2,}|(?<![A-Za-z])[^\x00-\x7f](?![A-Za-z])", text)
    signs, everyday = "".join(runs), 0.0
    doubtful = encoding == "cp949" and len(set(signs)) < _FEW_SIGNS
    for sign in signs:
        code = sign.encode(encoding, "replace")
        usual = any(low <= int.from_bytes(code) <= high for low, high in _EVERYDAY[encoding])
        if usual and (encoding in ("cp932", "big5") or code[-1] > 0xA0):
            everyday += _RARE if doubtful and _is_rare_syllable(sign) else 1
    return everyday / max(sum(not sign.isascii() for sign in text), 1)


def _is_rare_syllable(sign: str) -> bool:
    """Whether a Hangul syllable ends in a consonant that names and nouns hardly ever end in."""
    return (ord(sign) - 0xAC00) % 28 not in _USUAL_FINALS


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _oddness(word: str) -> int:
    """How unlike a word this is: symbols among its letters, or capitals after small letters."""
    odd = 10 * word.count("\ufffd")
    for before, character in zip(" " + word, word, strict=False):
        if not character.isascii() and character not in _PUNCTUATION:
            odd += not character.isalpha() or (character.isupper() and before.islower())
    return odd
