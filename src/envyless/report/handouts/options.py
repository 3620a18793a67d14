"""What a coordinator can choose about the lists and the letters."""

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass

LANGUAGES = {
    "en": "English",
    "de": "German",
    "fr": "French",
    "es": "Spanish",
    "nl": "Dutch",
}
"""The languages that are built in, by their codes."""
LIST_SUFFIXES = (".html", ".xlsx")
LETTER_SUFFIXES = (".xlsx", ".csv", ".html")


@dataclass(frozen=True)
class HandoutOptions:
    """The options as they were given. `check_handouts` tests them against an instance."""

    by: str | None = None
    """A column of the people, such as "Class". The lists get a page for each of its values."""
    title: str | None = None
    """The name of the event. It heads the lists, and is in the subject of the letters."""
    template: str | None = None
    """The text of a letter, with fields such as ``{person}``. It is never the path of a file."""
    changed_only: bool = False
    """Whether to write only to those whose place differs from the current allocation."""
    language: str = "en"
    """The code of a language that is built in, or the path of a .po file."""
    assume: str = ""
    """Answers to questions, joined by commas. They add to those that the files were read with."""
    print_columns: str | None = None
    """Further columns to print, as `join_headers` gives them. See `confidentiality`."""


def join_headers(headers: Iterable[str]) -> str:
    """Return `headers` as one line of CSV, so a header with a comma is in double quotes."""
    line = io.StringIO()
    csv.writer(line).writerow(headers)
    return line.getvalue().removesuffix("\r\n")


def split_headers(text: str) -> list[str]:
    """The inverse of `join_headers`.

    >>> split_headers('Fee, "Bring, if you can"')
    ['Fee', 'Bring, if you can']
    """
    rows = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
    return [header.strip() for row in rows for header in row if header.strip()]
