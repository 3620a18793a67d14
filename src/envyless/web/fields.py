"""The controls of the page, each named after the keyword of `read` that it sets."""

import re
from typing import Literal, NamedTuple

from envyless.formats.options import READING_OPTIONS, Kind, Topic, options_about

_FLAG = re.compile(r"--([a-z]+)")


class Field(NamedTuple):
    label: str
    hint: str
    kind: Literal["text", "switch", "choice"] = "text"
    choices: tuple[str, ...] = ()


def _fields_about(topic: Topic) -> dict[str, Field]:
    found = {}
    for name, option in options_about(topic).items():
        hint = _FLAG.sub(lambda flag: f"“{READING_OPTIONS[flag[1]].label}”", option.help)
        if option.kind is Kind.SWITCH:
            found[name] = Field(option.label, hint, "switch")
        elif option.choices:
            found[name] = Field(option.label, hint, "choice", option.choices)
        else:
            found[name] = Field(option.label, hint)
    return found


FILES = {
    "source": Field("Preferences", "What each person wants, such as the export of a form."),
    **_fields_about(Topic.FILES),
}
RULES = _fields_about(Topic.RULES)
CHANGE = _fields_about(Topic.CHANGE)
READING = _fields_about(Topic.TABLES)
SEARCH = {
    "time_limit": Field("Time limit", "In seconds, for all options together. 60 if left empty."),
    "seed": Field(
        "Lottery number",
        "The same number, the same draw. If empty: 0, or a fresh one for a lottery priority.",
    ),
}
OPTIONS = RULES | CHANGE | READING
NO_HEADER = Field("No header", "The first row is already a person.", "switch")
LAST_IS_BEST = Field(
    "The last is best", "Of the marked columns of choices, the last is the first choice.", "switch"
)
OWN_PRIORITY = Field("Another priority", "A column and its values in order, as in Grade=A,B,C.")
SAVED = Field("Saved work", "A file from “Save the work”.")

_LABELS = {name: field.label for name, field in (FILES | OPTIONS | SEARCH).items()}
_LABELS |= {"template": "Text of the letters", "by": "Also a list for each"}
_LABELS |= {"print_columns": "Columns of the places to print"}
_LABELS |= {"changed_only": "Letters only to those whose place changed"}
# Text in double quotes is the user's. A keyword opens a message, as in "seed: ...".
_MENTION = re.compile(r'"[^"]*"|(?<!\S)--([a-z-]+)|^([a-z_]+)(?=: )')


def in_page_words(message: str) -> str:
    """A message of the library, with the labels of the page in place of flags and keywords.

    >>> in_page_words('Add seats for "--capacity" with --capacity.')
    'Add seats for "--capacity" with “Seats per place”.'
    """

    def label(found: re.Match[str]) -> str:
        name = (found[1] or found[2] or "").replace("-", "_")
        return f"“{_LABELS[name]}”" if name in _LABELS else found[0]

    return _MENTION.sub(label, message)
