"""The table of reading options: a field of `Options` for each.

The command's flags, the page's fields and the saved work are all made from `READING_OPTIONS`.
`reading.read` has a keyword for each.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from enum import Enum, auto
from typing import Any, NamedTuple, Self

from envyless.formats import option_values as values
from envyless.formats.errors import as_flag_value, flags
from envyless.formats.option_values import Priority, Scores, Spans
from envyless.formats.sources import Source
from envyless.model.errors import InputError

LAYOUTS = ("matrix", "choices", "pairs")
CELLS = ("scores", "ranks", "costs")


class Kind(Enum):
    FILE = auto()
    SWITCH = auto()
    TEXT = auto()
    WORDS = auto()
    """Text that can be given several times. Each adds to the earlier ones."""


class Topic(Enum):
    """What an option is about. The page has a section for each."""

    FILES = auto()
    RULES = auto()
    CHANGE = auto()
    TABLES = auto()


class ReadingOption(NamedTuple):
    kind: Kind
    topic: Topic
    label: str
    """The name of its field on the page."""
    help: str
    placeholder: str | None = None
    """What stands for its value in the command's help."""
    choices: tuple[str, ...] = ()
    parse: Callable[[str, Any], object] = values.text
    """Takes the keyword and the value as it was given, and returns the field's value."""


def _file(label: str, text: str) -> Any:
    option = ReadingOption(Kind.FILE, Topic.FILES, label, text, "FILE", parse=values.unchanged)
    return field(default=None, metadata={"option": option})


def _switch(label: str, text: str, topic: Topic = Topic.TABLES) -> Any:
    option = ReadingOption(Kind.SWITCH, topic, label, text, parse=values.switch)
    return field(default=False, metadata={"option": option})


def _text(
    label: str,
    placeholder: str,
    text: str,
    parse: Callable[[str, Any], object] = values.text,
    topic: Topic = Topic.TABLES,
) -> Any:
    option = ReadingOption(Kind.TEXT, topic, label, text, placeholder, parse=parse)
    return field(default=None, metadata={"option": option})


def _choice(
    label: str,
    choices: tuple[str, ...],
    text: str,
    parse: Callable[[str, Any], object] | None = None,
) -> Any:
    parse = parse or values.choice_among(choices)
    option = ReadingOption(Kind.TEXT, Topic.TABLES, label, text, "|".join(choices), choices, parse)
    return field(default=None, metadata={"option": option})


def _words(label: str, text: str) -> Any:
    option = ReadingOption(Kind.WORDS, Topic.TABLES, label, text, "WORD", parse=values.answers)
    return field(default=frozenset(), metadata={"option": option})


@dataclass(frozen=True)
class Options:
    """The keywords of `read`, checked. None and False leave the matter to the files' content."""

    houses: Source | None = _file(
        "Places", "Each place and its seats; if needed, its minimum and its group."
    )
    capacity: int | None = _text(
        "Seats per place",
        "N",
        "The seats of each place whose seats no file gives. The default is 1.",
        values.whole,
        Topic.RULES,
    )
    rounds: tuple[str, ...] | None = _text(
        "Rounds",
        "N|NAMES",
        "Give each person a place in every round: their number, or names such as Mon,Tue.",
        values.round_names,
        Topic.RULES,
    )
    wanted: int | str | None = _text(
        "Places for each person",
        "K|COLUMN|any",
        "How many places each person gets; any is all that they listed. The default is 1, or one "
        "in every round.",
        values.wanted,
        Topic.RULES,
    )
    rooms: int | None = _text(
        "Rooms",
        "N",
        "At most this many places are open; with rounds, in each round.",
        values.positive,
        Topic.RULES,
    )
    priority: Priority | str | None = _text(
        "Priority",
        "ORDER",
        "Who goes first: COLUMN:high, COLUMN:low, COLUMN=A,B,C or lottery.",
        values.priority,
        Topic.RULES,
    )
    opinions: Source | None = _file(
        "Opinions", "How the places or supervisors rank or score people. It settles ties."
    )
    groups: Source | None = _file(
        "Group caps", "The most and fewest people that each supervisor or building takes."
    )
    pinned: Source | None = _file(
        "Pinned people", "A row for each person whose place is fixed: person, place."
    )
    forbidden: Source | None = _file(
        "Forbidden pairs", "A row for each place that somebody must not get: person, place."
    )
    only_listed: bool = _switch(
        "Only listed places",
        "Leave people without a place rather than give them one that they did not list.",
        Topic.RULES,
    )
    together: Source | None = _file(
        "Teams", "A row of names for each team that shares a place; or people and labels."
    )
    together_column: str | None = _text(
        "Team column", "COLUMNS", "The column with team names, partners, sizes or members; or none."
    )
    apart: Source | None = _file(
        "Separations", "A row of names for people who must not share a place; or people and labels."
    )
    quotas: Source | None = _file("Quotas", "A row for each rule: who, where, least, most.")
    people: Source | None = _file(
        "About the people", "A row for each person, with columns such as Class."
    )
    everybody: bool = _switch(
        "Everybody gets a place",
        "Everybody must get a place, also those in --people who did not answer.",
        Topic.RULES,
    )
    even: bool = _switch(
        "Even sizes", "Fill every place to the same share of its seats.", Topic.RULES
    )
    current: Source | None = _file(
        "Published allocation",
        "The allocation to change: saved work, a result, or a table of people and places.",
    )
    max_moves: int | None = _text(
        "Most people who may move",
        "K",
        "A limit on how many people of --current move. The default is no limit.",
        values.whole,
        Topic.CHANGE,
    )
    allow_worse: bool = _switch(
        "Allow moves down",
        "People of --current may get a place that they like less, or none.",
        Topic.CHANGE,
    )
    layout: str | None = _choice(
        "Layout",
        LAYOUTS,
        "A column per place (matrix), a column per choice, or a row per person and place (pairs).",
    )
    cells: str | None = _choice(
        "Numbers", CELLS, "Scores: higher is better. Ranks: 1 is best. Costs: lower is better."
    )
    scores: Scores | None = _text(
        "Points",
        "LIST",
        "What ranks are worth (100,60,30), or words (yes=2,maybe=1).",
        values.scores,
    )
    sheet: str | None = _text("Sheet", "NAME", "The sheet with the preferences.")
    header: Spans | None = _text(
        "Header row",
        "ROWS",
        "The number of the header row, or 0 for none. Several, such as 4:6, are joined.",
        values.spans,
    )
    person: str | None = _text(
        "Name columns",
        "COLUMNS",
        "The columns that name a person, by header or letter, such as B or B,C; or none.",
    )
    columns: str | None = _text(
        "Preference columns",
        "COLUMNS",
        "The columns of preferences, such as D:H. B+C is one place in two columns.",
    )
    rows: Spans | None = _text(
        "Rows of people", "ROWS", "The rows that hold people, such as 2:40.", values.spans
    )
    blank: frozenset[str] | None = _text(
        "Empty answers",
        "WORDS",
        "Words that stand for an empty cell, such as nothing.",
        values.blank_words,
    )
    transpose: bool = _switch("People in columns", "Each person has a column, not a row.")
    keep_last: bool = _switch(
        "Keep last answers",
        "Of several answers by one person, keep the latest by the timestamp, or else the lowest.",
    )
    houses_sheet: str | None = _text(
        "Sheet of places", "NAME", "The sheet with the places, if it is not found without help."
    )
    groups_sheet: str | None = _text(
        "Sheet of group caps", "NAME", "The sheet with the caps, if it is not found without help."
    )
    capacity_column: str | None = _text(
        "Seats column", "COLUMN", "The column of seats in the file of places."
    )
    encoding: str | None = _text(
        "Encoding",
        "NAME",
        "For a text file whose accents come out wrong, such as latin2.",
        values.encoding,
    )
    separator: str | None = _text(
        "Separator",
        "SIGN",
        "Between cells: comma, semicolon, tab, space or a sign.",
        values.separator,
    )
    decimal: str | None = _choice(
        "Decimal mark",
        ("point", "comma"),
        "The decimal mark, for a number such as 1,234.",
        values.decimal_mark,
    )
    carry: str | None = _text(
        "Columns to copy",
        "COLUMNS",
        "Columns of the preferences that end each row of the result, such as Class,Phone.",
    )
    assume: frozenset[str] = _words("Answers given", "Your answers to questions about the files.")

    @property
    def scale(self) -> list[int | Decimal] | None:
        """What the ranks are worth, if `scores` says that."""
        return None if self.scores is None else self.scores.scale

    @property
    def words(self) -> dict[str, int | Decimal | None]:
        """The score of each word, by its `key`. None forbids the pair."""
        return {} if self.scores is None else self.scores.words

    @classmethod
    def parse(cls, **given: Any) -> Self:
        """Checked options from the keywords of `read`."""
        return cls().updated(given)

    def updated(self, given: Mapping[str, object]) -> Self:
        """These options with some keywords of `read` added or changed."""
        found: dict[str, Any] = {}
        for name, value in _filled(given).items():
            option = READING_OPTIONS[name]
            found[name] = option.parse(name, value)
            if option.kind is Kind.WORDS:
                found[name] |= getattr(self, name)
        return replace(self, **found)

    def refuse(self, kind: str, allowed: set[str]) -> None:
        """An error if an option about tables is set, but is not `allowed` for this kind of file."""
        unset = Options()
        for name in options_about(Topic.TABLES):
            if name not in allowed and getattr(self, name) != getattr(unset, name):
                [flag] = flags({name: True})
                raise InputError(f"{flag} does not apply to {kind}. Leave it out.")


READING_OPTIONS: dict[str, ReadingOption] = {
    declared.name: declared.metadata["option"] for declared in fields(Options)
}


def options_about(topic: Topic) -> dict[str, ReadingOption]:
    return {name: option for name, option in READING_OPTIONS.items() if option.topic is topic}


def as_typed(given: Mapping[str, object]) -> dict[str, str | bool]:
    """The keywords of `read` that are set and name no file, each as it would be typed."""
    typed: dict[str, str | bool] = {}
    for name, value in _filled(given).items():
        kind = READING_OPTIONS[name].kind
        if kind is Kind.SWITCH:
            if values.switch(name, value):
                typed[name] = True
        elif kind is not Kind.FILE and (text := as_flag_value(value)):
            typed[name] = text
    return typed


def _filled(given: Mapping[str, object]) -> dict[str, object]:
    """The keywords without those that were left empty. An empty path is an error later."""
    return {
        name: value
        for name, value in given.items()
        if value is not None
        and not (isinstance(value, str) and not value and READING_OPTIONS[name].kind != Kind.FILE)
    }


RULE_KEYWORDS = tuple(
    keyword
    for keyword in (*options_about(Topic.FILES), *options_about(Topic.RULES), "together_column")
    if keyword not in ("houses", "capacity", "current")
)
"""The options that give rules, apart from the places, their seats and the current allocation."""
