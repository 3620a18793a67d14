"""Rounds as headers and cells name them: "2", "Round 2", "Mon", "Monday morning"."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from envyless.formats.errors import Reading
from envyless.formats.rules.words import Word
from envyless.formats.text import clean, key, shown
from envyless.formats.vocabulary import phrase
from envyless.model.errors import InputError, listing

_SURE = "round|period|day|runde|ronde|ronda|periode|periodo|tag|dag|jour|dia"
_LIKELY = f"{_SURE}|slot|timeslot|session|block|blok|bloque|creneau|sesion|shift|schiene"
_POSSIBLE = f"{_LIKELY}|week|woche|semaine|semana|term|semester|trimester|rotation|r"
_TIMES = (
    "monday mon montag mo maandag lundi lunes",
    "tuesday tue tues dienstag di dinsdag mardi martes",
    "wednesday wed mittwoch mi woensdag mercredi miercoles",
    "thursday thu thur thurs donnerstag do donderdag jeudi jueves",
    "friday fri freitag fr vrijdag vendredi viernes",
    "saturday sat samstag sa zaterdag samedi sabado",
    "sunday sun sonntag so zondag dimanche domingo",
    "morning am vormittag ochtend matin manana",
    "afternoon pm nachmittag middag tarde",
    "evening abend avond soir",
)
_TIME_OF = {word: words.split()[0] for words in _TIMES for word in words.split()}
_ORDINALS = {
    word: str(position)
    for words in (
        "first second third fourth fifth sixth",
        "erste zweite dritte vierte funfte",
        "erster zweiter dritter vierter funfter",
        "eerste tweede derde vierde vijfde",
    )
    for position, word in enumerate(words.split(), 1)
}
_SUFFIXES = ("st", "nd", "rd", "th")
_WEEKDAYS = [words.split()[0] for words in _TIMES[:7]]
_TOKEN = re.compile(r"[A-Z]+(?![^\W\d_A-Z])|[^\W\d_][^\W\d_A-Z]*|\d+")
_COUNTER = re.compile(r"[0-9]{1,3}|[a-h]")
_BETWEEN = re.compile(r" ?(?:[,;/|&]|\b(?:and|or|und|oder|en|of|et|ou|y)\b) ?", re.IGNORECASE)
_RANGE = re.compile(r" ?[-\u2013\u2014] ?| (?:to|bis|tot) ")
_EVERY = re.compile(rf"(?:all|every|each|any|both|alle|beide|jede)(?: (?:{_POSSIBLE})[sn]?)?")
_WHOLE_DAY = re.compile(r"(?:all|whole|full) day|ganztag\w*|hele dag|journee")
_LONGEST = 300
MOST_OFFERED = 14
"""More values than this are not offered as the names of rounds."""


class Label(NamedTuple):
    """The part of a header that names a round, and the rest of the header."""

    text: str
    rest: str


class Span(NamedTuple):
    """Some rounds of a cell. They are `joined` in "1+2", and not in "1"; "1-2" leaves it open."""

    rounds: tuple[int, ...]
    joined: bool | None


class Rounds:
    """The rounds of ``--rounds``, which are found by position from the ways to write them."""

    def __init__(self, given: Sequence[Any]) -> None:
        self.names = list(given)
        names = [clean(str(name)) for name in given]
        self._exact = {key(name): k for k, name in enumerate(names)}
        cores = list(map(_core, names))
        self._by_core = {core: k for k, core in enumerate(cores) if cores.count(core) == 1}
        worded = [name for name in names if len(name) > 1 and not name.isdecimal()]
        self._worded = sorted((_words(name) for name in worded), key=len, reverse=True)

    def __len__(self) -> int:
        return len(self.names)

    def find(self, text: str) -> int | None:
        """The position of the round that a whole cell or label names.

        >>> Rounds(["1", "2"]).find("Round 2"), Rounds(["Mon", "Tue"]).find("Tuesday")
        (1, 1)
        """
        found = self._exact.get(key(text))
        if found is None and (core := _core(text)):
            return self._by_core.get(core)
        return found

    def unknown(self, text: str) -> str:
        return (
            f"{shown(text)} is no round. The rounds are {listing(self.names, 12)}. Correct it, "
            "or name every round in --rounds."
        )

    def label_in(self, header: str) -> Label | None:
        """The part of a header that names one of these rounds, or that looks like another one."""
        usual = label_in(header, _POSSIBLE)
        if usual is not None and self.find(usual.text) is not None:
            return usual
        tokens = list(_TOKEN.finditer(header[:_LONGEST]))
        words = [phrase(token[0]) for token in tokens]
        for name in filter(None, self._worded):
            for start in range(len(words)):
                if words[start : start + len(name)] == name:
                    return cut(header, tokens[start].start(), tokens[start + len(name) - 1].end())
        return label_in(header)

    def spans_in(self, cell: str) -> list[Span]:
        """The rounds of a cell such as "1, 3", "1+2", "Mon-Wed" or "all"."""
        if (found := self.find(cell)) is not None:
            return [Span((found,), False)]
        if _WHOLE_DAY.fullmatch(phrase(cell)):
            return [Span(tuple(range(len(self))), True)]
        if _EVERY.fullmatch(phrase(cell)) or Word.ALL.said_by(cell):
            return [Span((k,), False) for k in range(len(self))]
        parts = [part for part in _BETWEEN.split(cell) if part]
        if parts == [cell] and all(self.find(word) is not None for word in cell.split()):
            parts = cell.split()
        return list(map(self._span, parts or [cell]))

    def in_cell(self, cell: str) -> list[int]:
        """Every round that a cell names, however they are joined."""
        return sorted({k for span in self.spans_in(cell) for k in span.rounds})

    def fits(self, cell: str) -> bool:
        try:
            return bool(self.spans_in(cell))
        except InputError:
            return False

    def _span(self, text: str) -> Span:
        if (found := self.find(text)) is not None:
            return Span((found,), False)
        ends = [self.find(end) for end in _RANGE.split(text)]
        if len(ends) == 2 and ends[0] is not None and ends[1] is not None and ends[0] < ends[1]:
            return Span(tuple(range(ends[0], ends[1] + 1)), None)
        rounds = set()
        for part in map(str.strip, text.split("+")):
            if (found := self.find(part)) is None:
                raise InputError(self.unknown(part or text))
            rounds.add(found)
        return Span(tuple(sorted(rounds)), True)


def label_in(header: str, nouns: str = _LIKELY) -> Label | None:
    """The part of a header that names a round by its words alone.

    >>> label_in("Round 2: first choice"), label_in("SeatsMonAM"), label_in("Choice 2")
    (Label(text='Round 2', rest='first choice'), Label(text='MonAM', rest='Seats'), None)
    """
    tokens = list(_TOKEN.finditer(header[:_LONGEST]))
    words = [phrase(token[0]) for token in tokens]

    def ordinal_at(k: int) -> int:
        """How many words from the k-th on are "first", "1st" or "1."; 0 for anything else."""
        if not words[k].isdecimal():
            return int(words[k] in _ORDINALS)
        if "".join(words[k + 1 : k + 2]) in _SUFFIXES and tokens[k + 1].start() == tokens[k].end():
            return 2
        return int(header[tokens[k].end() : tokens[k].end() + 2] == ". ")

    def length_at(k: int, goes_on: bool) -> int:
        """How many words from the k-th on are one part of a label."""
        word, after = words[k], "".join(words[k + 1 : k + 2])
        if length := ordinal_at(k):
            noun = k + length
            is_noun = noun < len(words) and re.fullmatch(nouns, words[noun])
            is_counted = noun + 1 < len(words) and words[noun + 1].isdecimal()
            if is_noun and (not is_counted or ordinal_at(noun + 1)):  # not "4. Round 1"
                return length + 1
        has_suffix = "".join(words[k + 2 : k + 3]) in _SUFFIXES and ordinal_at(k + 1) == 2
        if re.fullmatch(nouns, word) and _COUNTER.fullmatch(after) and not has_suffix:
            return 2
        is_clear = len(word) > 2 or goes_on or len(words) == 1  # "do" and "am" are words too
        return 1 if word in _TIME_OF and is_clear else 0

    for start in range(len(words)):
        end = start
        while end < len(words) and (length := length_at(end, end > start)):
            end += length
        if end > start:
            return cut(header, tokens[start].start(), tokens[end - 1].end())
    return None


def cut(header: str, start: int, end: int) -> Label:
    rest = f"{header[:start]} {header[end:]}".replace("( )", "").replace("[ ]", "")
    return Label(header[start:end], " ".join(rest.split()).strip(" _:.,-\u2013"))


def is_surely_a_round(label: str) -> bool:
    """Whether a label can hardly be anything else. "Slot 2" may be a second choice."""
    return label_in(label, _SURE) is not None


def heads_rounds(header: str, given: bool) -> bool:
    """Whether a header announces a column of rounds. More words do once rounds are `given`."""
    nouns = "|".join(noun for noun in _LIKELY.split("|") if noun not in ("block", "blok", "tag"))
    if given:  # a block may be a building, and a date or a term may only describe a place
        nouns = f"{_POSSIBLE.removesuffix('|r')}|date|datum"
    pattern = (
        rf"(?:(?:offered|available|runs|absent) (?:in |on )?|time |week ?)?(?:{nouns})(?:s|n|e|en)?"
        r"(?: (?:offered|available|name|number|no|nr|id))?|when|wochentag"
        r"|(?:offered|runs) (?:in|on)"
    )
    return bool(re.fullmatch(pattern, phrase(re.sub(r"\(.*\)", "", header))))


def weekday_in(word: str) -> int | None:
    """The day of the week that a word names, from 0 for Monday."""
    day = _TIME_OF.get(phrase(word))
    return _WEEKDAYS.index(day) if day in _WEEKDAYS else None


def labels_in_cells(cells: Sequence[str]) -> list[str]:
    """The rounds that a column names, in their natural order or else as they first come."""
    labels: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        if _EVERY.fullmatch(phrase(cell)) or _WHOLE_DAY.fullmatch(phrase(cell)):
            continue
        whole_date = re.fullmatch(r"[0-9]+/[0-9]+/[0-9]{2,4}", cell)
        for part in [cell] if whole_date else _BETWEEN.split(cell.replace("+", ",")):
            ends = _RANGE.split(part)
            is_range = len(ends) == 2 and all(len(_core(end).split()) == 1 for end in ends)
            for label in filter(None, ends if is_range else [part]):
                labels.setdefault(_core(label), label)
    labels.pop("", None)
    order = {core: _natural_order(core) for core in labels}
    if all(order.values()):
        return [labels[core] for core in sorted(labels, key=order.__getitem__)]
    return list(labels.values())


def as_rounds(labels: Sequence[str], label: str) -> list[Reading]:
    """The answer that makes these labels the rounds, if they can be given as ``--rounds``."""
    if not 1 < len(labels) <= MOST_OFFERED or any("," in name for name in labels):
        return []
    is_plain = all(name.isdecimal() or "round" in phrase(name).split() for name in labels)
    counts = is_plain and list(map(_core, labels)) == [str(k + 1) for k in range(len(labels))]
    return [Reading(label, {"rounds": str(len(labels)) if counts else ",".join(labels)})]


def _natural_order(core: str) -> list[int]:
    """Where a label of numbers and weekdays belongs. It is empty for any other label."""
    times = [words.split()[0] for words in _TIMES]
    order = []
    for word in core.split():
        if not (word in times or (word.isascii() and word.isdecimal() and len(word) < 9)):
            return []
        order.append(times.index(word) if word in times else int(word))
    return order


def _words(text: str) -> list[str]:
    return [phrase(token) for token in _TOKEN.findall(text[:_LONGEST])]


def _core(text: str) -> str:
    """What the spellings of one round have in common: "Day 01" and "1", "Mon" and "Monday"."""
    words = _words(
        re.sub(r"(?<=[0-9]:[0-9]{2}):00$", "", key(text) if text[:1].isdigit() else text)
    )
    kept = [word for word in words if not re.fullmatch(_POSSIBLE, word)] or words
    if len(kept) == 2 and kept[0].isdecimal() and kept[1] in _SUFFIXES:
        kept.pop()
    kept = [_ORDINALS.get(word, word) for word in kept]
    return " ".join(_TIME_OF.get(word, word.lstrip("0") or "0") for word in kept)
