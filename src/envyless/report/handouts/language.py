"""The language of lists and letters: its catalogue, plurals, ordinals, dates and alphabet.

The messages in the code are the English ones. A message is a whole sentence or label, with fields
such as ``{place}``. Filling them in is a plain replacement, so a catalogue can run nothing.
"""

import datetime
import gettext
import io
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from importlib import resources
from pathlib import Path

from babel import Locale
from babel.core import UnknownLocaleError
from babel.dates import format_date
from babel.lists import format_list
from babel.messages.catalog import Catalog, Message
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import format_decimal

from envyless.formats.text import shown
from envyless.model.errors import InputError, count, warn
from envyless.report.handouts.alphabet import Alphabet
from envyless.report.handouts.options import LANGUAGES

FIELD = re.compile(r"\{(\w+)\}")
_Key = tuple[str | None, str]
"""The context of a message, and its English text in the singular."""


class Language:
    """`catalogues` are asked in order. A message that none has stays English."""

    def __init__(self, locale: Locale, catalogues: Sequence[Catalog] = ()) -> None:
        self.locale = locale
        self._forms: dict[_Key, tuple[Sequence[str], Callable[[int], int]]] = {}
        for catalogue in reversed(catalogues):
            plural = gettext.c2py(catalogue.plural_expr)
            for message in _translated(catalogue):
                self._forms[key_of(message)] = forms_of(message.string), plural

    @property
    def tag(self) -> str:
        """The language as HTML names it."""
        return str(self.locale).replace("_", "-")

    @property
    def direction(self) -> str:
        return self.locale.text_direction

    def say(self, message: str, /, **fields: str) -> str:
        return _filled(self._text(None, message), fields)

    def say_as(self, context: str, message: str, /, **fields: str) -> str:
        """A message whose English text does not tell a translator enough."""
        return _filled(self._text(context, message), fields)

    def say_count(self, one: str, many: str, number: int, /, **fields: str) -> str:
        """The form of a message that suits `number`, which is its field ``{number}``."""
        if (None, one) in self._forms:
            forms, plural = self._forms[None, one]
            text = forms[min(plural(number), len(forms) - 1)]
        else:
            text = one if number == 1 else many
        digits = str(number) if number < 1000 else format_decimal(number, locale=self.locale)
        return _filled(text, {"number": digits, **fields})

    def ordinal(self, number: int) -> str:
        """The ordinal that goes with "choice", by the plural categories of Unicode's CLDR."""
        digits = str(number)
        match self.locale.ordinal_form(number):
            case "one":
                return self.say_as("ordinal: one", "{number}st", number=digits)
            case "two":
                return self.say_as("ordinal: two", "{number}nd", number=digits)
            case "few":
                return self.say_as("ordinal: few", "{number}rd", number=digits)
            case "many":
                return self.say_as("ordinal: many", "{number}th", number=digits)
            case _:
                return self.say_as("ordinal: other", "{number}th", number=digits)

    def all_of(self, items: Sequence[str]) -> str:
        return format_list(items, "standard", self.locale)

    def any_of(self, items: Sequence[str]) -> str:
        return format_list(items, "or", self.locale)

    def today(self) -> str:
        return format_date(datetime.date.today(), "long", self.locale)

    @cached_property
    def alphabet(self) -> Alphabet:
        # Translators: the letters in order. Any other letter counts as the one without its accent.
        letters = self.say_as("alphabet", "a b c d e f g h i j k l m n o p q r s t u v w x y z")
        # Translators: words that start a family name, and that do not count in sorting when they
        # are written with a small letter, such as "van der". Write "-" for none.
        particles = self.say_as("particles of names", "-")
        return Alphabet(letters.split(), particles.split())

    def _text(self, context: str | None, message: str) -> str:
        found = self._forms.get((context, message))
        return message if found is None else found[0][0]


def language_of(name: str) -> Language:
    """The language with this code, or that of the .po file with this path."""
    if name.lower().endswith(".po"):
        return _own_language(name)
    if name.lower() not in LANGUAGES:
        raise InputError(
            f"--language: {shown(name)} is not built in. Choose one of {', '.join(LANGUAGES)}, or "
            "give your own translation as a .po file."
        )
    return _built_in(name.lower())


@cache
def shipped_catalogue(file: str) -> Catalog:
    """A catalogue of the package, such as "de.po", or the template, "envyless.pot"."""
    data = (resources.files("envyless.report.handouts") / "locale" / file).read_bytes()
    return read_po(io.BytesIO(data))


def key_of(message: Message) -> _Key:
    return message.context, forms_of(message.id)[0]


def forms_of(text: str | Sequence[str] | None) -> Sequence[str]:
    """The singular and the plurals of a message's id or translation."""
    if text is None or isinstance(text, str):
        return [text or ""]
    return text


@cache
def _built_in(code: str) -> Language:
    if code == "en":
        return Language(Locale("en", "GB"))
    return Language(Locale(code), [shipped_catalogue(f"{code}.po")])


def _own_language(path: str) -> Language:
    """Messages that the file lacks come from the built-in catalogue of its language, if any."""
    catalogue, locale = _read_catalogue(path)
    english = {key_of(m): forms_of(m.id) for m in shipped_catalogue("envyless.pot") if m.id}
    translated = {key_of(message): message for message in _translated(catalogue)}
    if translated.keys().isdisjoint(english):
        raise InputError(
            f"--language: {path} translates none of the messages. Start from envyless.pot, and "
            "fill in each msgstr."
        )
    for key in translated.keys() & english.keys():
        _check_fields(path, translated[key], english[key])
    catalogues = [catalogue]
    missing = [text for context, text in english if (context, text) not in translated]
    if locale.language not in LANGUAGES:
        if missing:
            warn(
                f"{path} lacks {count(len(missing), 'message')}, such as {shown(missing[0])}. "
                "English is used for what it lacks."
            )
    elif locale.language != "en":
        catalogues.append(shipped_catalogue(f"{locale.language}.po"))
    return Language(locale, catalogues)


def _read_catalogue(path: str) -> tuple[Catalog, Locale]:
    try:
        text = Path(path).read_text("utf-8-sig")
        catalogue = read_po(io.StringIO(text), abort_invalid=True)
        plural = gettext.c2py(catalogue.plural_expr)
        for number in range(200):  # a rule that divides by zero fails here, and not in a letter
            plural(number)
    except OSError as error:
        raise InputError(f"--language: {path} cannot be opened: {error.strerror}.") from error
    except (PoFileError, ValueError, LookupError, ArithmeticError, UnknownLocaleError) as error:
        raise InputError(
            f"--language: {path} is not a gettext catalogue in UTF-8: {shown(error, 120)}. "
            "Correct it, or start again from envyless.pot."
        ) from error
    if catalogue.locale is None:
        raise InputError(
            f"--language: {path} does not name a known language, which dates and ordinals need. "
            'Give its header a line such as "Language: it\\n".'
        )
    return catalogue, catalogue.locale


def _check_fields(path: str, message: Message, english: Sequence[str]) -> None:
    known = set(FIELD.findall(" ".join(english)))
    used = set(FIELD.findall(" ".join(forms_of(message.string))))
    if used != known:
        fields = ", ".join(f"{{{name}}}" for name in sorted(known)) or "none"
        raise InputError(
            f"--language: {path}, line {message.lineno}: the translation of {shown(english[0])} "
            f"must have the same fields as the English text: {fields}."
        )


def _translated(catalogue: Catalog) -> Iterable[Message]:
    return (m for m in catalogue if m.id and not m.fuzzy and all(forms_of(m.string)))


def _filled(text: str, fields: dict[str, str]) -> str:
    if not fields:
        return text
    return FIELD.sub(lambda found: fields[found[1]], text)
