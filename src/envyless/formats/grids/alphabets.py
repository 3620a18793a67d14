"""Whether the letters of a text that was decoded by a guess belong to any one language."""

import re

# The letters beyond A to Z in each language of a code page.
_ALPHABETS = {
    "cp1252": (
        "äöüßé",  # German, Finnish
        "àâçéèêëîïôùûüÿœ",  # French
        "áéíóúüñ",  # Spanish
        "áàâãçéêíóôõú",  # Portuguese
        "àçèéíïòóúüìù",  # Catalan, Italian
        "áéèëïóöü",  # Dutch
        "åäöæøéü",  # Swedish, Danish, Norwegian
        "áðéíóúýþæö",  # Icelandic
    ),
    "cp1250": (
        "ąćęłńóśźż",  # Polish
        "áäčďéěíĺľňóôŕřšťúůýž",  # Czech, Slovak
        "áéíóöőúüű",  # Hungarian
        "čćđšž",  # Croatian, Slovene
        "ăâîşţ",  # Romanian
    ),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),  # Lithuanian, Latvian, Estonian
    "cp1254": ("âçğ\u0131\u0130îöşûü",),  # Turkish
}


def likelier_code_pages(sample: bytes, guess: str) -> list[str]:
    """The code pages in which all letters are of one language, if in the `guess` they are not."""
    if guess not in _ALPHABETS or _is_one_language(sample, guess):
        return []
    return [name for name in _ALPHABETS if _is_one_language(sample, name)]


def _is_one_language(sample: bytes, encoding: str) -> bool:
    text = sample.decode(encoding, "replace")
    letters = set(re.findall(r"[^\W\d\x00-\x7fªº]|\ufffd", text))
    return any(letters <= set(alphabet + alphabet.upper()) for alphabet in _ALPHABETS[encoding])
