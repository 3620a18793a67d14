"""The values of reading options, from Python objects or a flag's text to one checked form.

Each function takes the option's keyword, for its errors, and the value as it was given.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from envyless.formats.errors import as_flag_value
from envyless.formats.numerals import exact
from envyless.formats.text import clean, key, letters, shown
from envyless.model.errors import InputError
from envyless.model.request import one_of
from envyless.model.rules.arguments import whole_number
from envyless.model.run_arguments import MOST_ROUNDS

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_WORD = re.compile(r"\s*(.+?)\s*=\s*([^,=]+?)\s*(?:,|$)")
_SPAN = re.compile(r"([0-9]{1,9}) ?(?:[:-] ?([0-9]{1,9}))?")

type Spans = tuple[tuple[int, int], ...]
"""Row numbers, as the first and the last of each run. A table without a header has none."""


class Scores(NamedTuple):
    """Either what the ranks are worth, or the score of each word by its `key`."""

    scale: list[int | Decimal] | None
    words: dict[str, int | Decimal | None]


class Priority(NamedTuple):
    """A column, and its order: that of the `values` or, without any, that of its numbers."""

    column: str
    high_first: bool = False
    values: tuple[str, ...] = ()


def unchanged(name: str, value: object) -> object:
    return value


def text(name: str, value: object) -> str:
    return as_flag_value(value)


def choice_among(choices: tuple[str, ...]) -> Callable[[str, object], str]:
    def chosen(name: str, value: object) -> str:
        one_of(name, as_flag_value(value), choices)
        return as_flag_value(value)

    return chosen


def switch(name: str, value: object) -> bool:
    """An on/off option, which a form or a script may hand over as text."""
    if not isinstance(value, str):
        return bool(value)
    one_of(name, value.lower() or "false", ("true", "false"))
    return value.lower() == "true"


def whole(name: str, value: object) -> int:
    typed = exact(value.strip()) if isinstance(value, str) else None
    return whole_number(typed if isinstance(typed, int) else value, name)


def spans(name: str, value: object) -> Spans:
    """Row numbers such as 3, "4:6" or "2:10,12". Row 0 is no row."""
    if not isinstance(value, Iterable):
        value = whole(name, value)
    runs = []
    for part in as_flag_value(value).split(","):
        found = _SPAN.fullmatch(part.strip())
        if not found:
            raise InputError(f"{name}: {shown(part)} is no row number. Write it as in 3 or 4:6.")
        ends = int(found[1]), int(found[2] or found[1])
        if any(ends):
            runs.append((min(ends), max(ends)))
    return tuple(runs)


def wanted(name: str, value: object) -> int | str:
    """A number of places, "any", or the name of a column."""
    if isinstance(value, str) and not re.fullmatch(r"[-+]?[0-9.,]+", value.strip()):
        return "any" if value.strip().lower() == "any" else clean(value)
    return positive(name, value)


def positive(name: str, value: object) -> int:
    if not (number := whole(name, value)):
        raise InputError(f"{name}: with 0, nobody gets a place. Give 1 or more.")
    return number


def priority(name: str, value: object) -> Priority | str:
    """A column with its order, or "lottery".

    >>> priority("priority", "Mean: last year:high"), priority("priority", "Year=9, 8").values
    (Priority(column='Mean: last year', high_first=True, values=()), ('9', '8'))
    """
    typed = clean(as_flag_value(value))
    if typed.lower() == "lottery":
        return "lottery"
    column, _, direction = map(str.strip, typed.rpartition(":"))
    if column and direction.lower() in ("high", "low"):
        return Priority(column, direction.lower() == "high")
    column, _, listed = map(str.strip, typed.rpartition("="))
    values = tuple(map(str.strip, listed.split(",")))
    if not column or not all(values):
        raise InputError(
            f"{name}: {shown(typed)} does not say who goes first. Write it as in Grade:high, "
            "Grade:low, Year=9,8,7 or lottery."
        )
    if len(set(map(key, values))) < len(values):
        raise InputError(f"{name}: {shown(listed)} has a value twice. List each once.")
    return Priority(column, values=values)


def round_names(name: str, value: object) -> tuple[str, ...]:
    """The names in a list. A single number counts the rounds, which are then "1", "2", ..."""
    typed = as_flag_value(value)
    names = list(map(clean, typed.split(",")))
    is_count = re.fullmatch(r"[-+]?[0-9.]+", typed.strip())
    size = whole(name, typed) if is_count else len(names)
    if not 1 <= size <= MOST_ROUNDS:
        raise InputError(f"{name}: there would be {size:,}. Give 1 to {MOST_ROUNDS:,}.")
    if is_count:
        return tuple(str(number + 1) for number in range(size))
    if not all(names) or len(set(map(key, names))) < size:
        raise InputError(
            f"{name}: {shown(typed)} has a name that is empty or comes twice. Give the number of "
            "rounds, or their names as in Mon,Tue,Wed."
        )
    return tuple(names)


def answers(name: str, value: object) -> frozenset[str]:
    """The words of ``--assume``, which answer the questions of `doubts.settle`."""
    return frozenset(filter(None, map(str.strip, as_flag_value(value).split(","))))


def blank_words(name: str, value: object) -> frozenset[str]:
    """The `key` of each word in a list, and of the whole list, since a word may have a comma."""
    typed = as_flag_value(value)
    return frozenset(key(clean(word)) for word in (typed, *typed.split(",")))


def decimal_mark(name: str, value: object) -> str:
    return _MARKS[choice_among(tuple(_MARKS))(name, value)]


def separator(name: str, value: object) -> str:
    typed = as_flag_value(value)
    if typed == r"\t":
        return "\t"
    if len(typed) > 1 or typed in '"\r\n':
        one_of(name, typed, tuple(SEPARATORS))
    return SEPARATORS.get(typed, typed)


def encoding(name: str, value: object) -> str:
    typed = as_flag_value(value)
    try:
        "a".encode(typed)
    except LookupError, ValueError:
        raise InputError(
            f"{name}: {shown(typed)} is not known. Use a name such as utf-8 or cp1252."
        ) from None
    return typed


def scores(name: str, value: object) -> Scores:
    """A scale for ranks ("100,60,30") or scores for words ("yes=2,maybe=1")."""
    typed = as_flag_value(value)
    if isinstance(value, Mapping):
        pairs = [(str(word), str(score)) for word, score in value.items()]
    elif "=" not in typed:
        return Scores([_score(part.strip()) for part in typed.split(",")], {})
    elif rest := _WORD.sub("", typed).strip():
        raise InputError(f"{name}: {shown(rest)} has no score. Write it as in yes=2,maybe=1.")
    else:
        pairs = _WORD.findall(typed)
    words = {
        key(clean(word)): None if score.lower() == "forbidden" else _score(score)
        for word, score in pairs
    }
    return Scores(None, words)


def _score(typed: str) -> int | Decimal:
    score = exact(typed)
    if score is None:
        raise InputError(
            f"scores: {shown(typed)} is not a number of 0 or more. Give a scale for ranks, such as "
            "100,60,30, or a score for each word, such as yes=2,maybe=1,no=0."
        )
    return score


def as_rows(numbers: list[int]) -> str:
    """Row numbers as an option gives them.

    >>> as_rows([2, 4, 5, 6])
    '2,4:6'
    """
    return _format_spans(numbers, str)


def as_columns(numbers: list[int]) -> str:
    """Column numbers, in their order. "$B" is a letter even if some column is headed "B".

    >>> as_columns([2, 6, 5, 4])
    '$B,$F:$D'
    """
    return _format_spans(numbers, lambda number: f"${letters(number)}")


def _format_spans(numbers: list[int], spelt: Callable[[int], str]) -> str:
    """Numbers with commas between them, and each run upwards or downwards as its two ends."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and abs(number - runs[-1][-1]) == 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ",".join(":".join(dict.fromkeys(map(spelt, (run[0], run[-1])))) for run in runs)
