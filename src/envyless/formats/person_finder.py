"""Finding a person from what somebody typed, in a file or on the page."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

from envyless.formats.catalog import Catalog
from envyless.formats.cell_words import is_blank
from envyless.formats.likeness import spellings_of, vocabulary_of, words_of
from envyless.formats.text import clean, key, shown
from envyless.model.errors import listing
from envyless.model.instance import Instance, provenance_of
from envyless.model.provenance import NAME_ROLES

type Column = Sequence[str]
"""One cell for each person, in the order of their names."""

_WITH_BRACKET = re.compile(r"(.+?) ?[(<]([^()<>]+)[)>]")
_NOT_IN_A_NAME = re.compile("[;|&/+@]")
_LONGEST = 200


class Fit(IntEnum):
    """How well a text names somebody. A higher one is surer."""

    NONE = 0
    SHORTENED = 1
    """A first name, alone or with initials or some of the other names."""
    RESPELT = 2
    """The whole name, in another order or without its accents."""
    EXACT = 3
    """The name as it is, an id or an address."""


class Match(NamedTuple):
    """The positions of the people whom a text fits best, and how well it fits them."""

    people: Sequence[int]
    fit: Fit


NO_MATCH = Match((), Fit.NONE)


class PersonFinder:
    """Finds people by full name in either order, by id or address, or by first name.

    Only whole words count, so one name is never found inside another.

    >>> finder = PersonFinder(["Rosa Okafor", "Tina Smith"], ids=[["101", "102"]])
    >>> [finder.find(typed) for typed in ("Okafor, Rosa", "102", "tina", "Ina Smith")]
    [0, 1, 1, None]

    Args:
        names: What the people are called in the instance.
        ids: Columns of ids or e-mail addresses.
        name_parts: Columns that together give each full name, the first name first.
        traits: Columns, such as the class, that may follow a name in brackets: "Finn (5a)".
        register_parts: Columns that together give each full name in the people file.
    """

    def __init__(
        self,
        names: Sequence[Any],
        ids: Sequence[Column] = (),
        name_parts: Sequence[Column] = (),
        traits: Sequence[Column] = (),
        register_parts: Sequence[Column] = (),
    ) -> None:
        self.names, self._register_parts = names, register_parts
        self._ids, self._name_parts, self._traits = ids, name_parts, traits
        self._catalog = Catalog(names, "the list of people")

    def find(self, typed: str) -> int | None:
        """The position of the one person whom a text names. None if it fits nobody, or several."""
        people = self.match(typed).people
        return people[0] if len(people) == 1 else None

    def why_not_found(self, typed: str) -> str:
        """The message for a text that `find` does not know, with its way out."""
        people = self.match(typed).people
        if not people:
            return self._catalog.unknown(clean(typed))
        fitting = listing(self.names[person] for person in people)
        return f"{shown(typed)} fits {fitting}. Write the one that is meant."

    def match(self, typed: str) -> Match:
        """Everybody whom a text may name, by the surest way that finds anybody."""
        text = clean(typed)
        if (person := self._catalog.find(text)) is not None:
            return Match([person], Fit.EXACT)
        if people := self._by_id.get(id_key(text)):
            return Match(people, Fit.EXACT)
        if len(text) > _LONGEST or is_blank(text):
            return NO_MATCH
        has_known_words = any(
            all(len(word) == 1 or word in self._vocabulary for word in words)
            for words in spellings_of(text)
        )  # most texts that name nobody end here, before any index is built
        if has_known_words:
            for index in self._by_full_name:
                people = sorted({p for words in _unordered(text) for p in index.get(words, ())})
                if people:
                    return Match(people, Fit.RESPELT)
        if parts := _WITH_BRACKET.fullmatch(text):
            return self._match_with_bracket(parts[1], parts[2])
        return self._match_shortened(text) if has_known_words else NO_MATCH

    def _match_with_bracket(self, name: str, remark: str) -> Match:
        """A name with an id, an address or a trait after it. Both must fit."""
        named = self.match(name)
        with_id = self._by_id.get(id_key(remark), ())
        if people := [person for person in named.people if person in with_id]:
            return Match(people, Fit.EXACT)
        people = [
            person
            for person in named.people
            if any(key(column[person]) == key(remark) for column in self._traits)
        ]
        return Match(people, named.fit) if people else NO_MATCH

    def _match_shortened(self, text: str) -> Match:
        if _NOT_IN_A_NAME.search(text):
            return NO_MATCH
        people = {
            person
            for typed in spellings_of(text)
            for word in typed
            for person, first_name, full_name in self._by_first_word.get(word, ())
            if _shortens(typed, first_name, full_name)
        }
        return Match(sorted(people), Fit.SHORTENED) if people else NO_MATCH

    @cached_property
    def _by_id(self) -> dict[str, list[int]]:
        people: dict[str, set[int]] = defaultdict(set)
        for column in self._ids:
            for person, cell in enumerate(column):
                people[id_key(cell)].add(person)
        return {text: sorted(found) for text, found in people.items() if text}

    @cached_property
    def plain_names(self) -> list[str]:
        """Each full name, without the id or class that tells it from a namesake's."""
        names = []
        for person, name in enumerate(self.names):
            from_parts = " ".join(filter(None, (part[person] for part in self._name_parts)))
            bracketed = _WITH_BRACKET.fullmatch(str(name)[:_LONGEST])
            names.append(from_parts or (bracketed[1] if bracketed else clean(str(name))))
        return names

    @cached_property
    def _vocabulary(self) -> set[str]:
        return vocabulary_of(chain(map(str, self.names), *self._name_parts, *self._register_parts))

    @cached_property
    def _by_full_name(self) -> list[dict[tuple[str, ...], list[int]]]:
        """Indexes by `_unordered` words: of the names as given, as plain, and in the register."""
        registered = map(" ".join, zip(*self._register_parts, strict=True))
        return [_index(map(str, self.names)), _index(self.plain_names), _index(registered)]

    @cached_property
    def _by_first_word(self) -> dict[str, list[tuple[int, tuple[str, ...], tuple[str, ...]]]]:
        """Each person with the words of their first name and of their full name."""
        index = defaultdict(list)
        for person, name in enumerate(self.plain_names):
            if any(word.isdecimal() for word in words_of(name)) or "@" in name:
                continue  # "Student 12" has no first name
            given_names = name.rpartition(",")[2].split() or [""]
            full_name = tuple(word for words in sorted(spellings_of(name)) for word in words)
            for first_name in filter(None, spellings_of(given_names[0])):
                index[first_name[0]].append((person, first_name, full_name))
        return index


def id_key(cell: str) -> str:
    """What the spellings of an id or address have in common; "" for a cell that holds none."""
    if is_blank(cell):
        return ""
    text = key(cell).removeprefix("mailto:")
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def _unordered(name: str) -> set[tuple[str, ...]]:
    """Each spelling of a name with its words sorted. Numbers keep their order: 1.2 is not 2.1."""
    if _NOT_IN_A_NAME.search(name):
        return set()
    return {
        tuple(sorted(words, key=lambda word: "" if word.isdecimal() else word))
        for words in spellings_of(name)
        if any(word.isalpha() for word in words)
    }


def _index(names: Iterable[str]) -> dict[tuple[str, ...], list[int]]:
    index = defaultdict(list)
    for person, name in enumerate(names):
        for words in _unordered(name):
            index[words].append(person)
    return index


def _shortens(typed: Sequence[str], first_name: Sequence[str], full_name: Sequence[str]) -> bool:
    """Whether the typed words are a first name, and otherwise words or initials of a full name."""
    others = [word for word in full_name if word not in first_name]
    allowed = {*first_name, *others, *(word[0] for word in others)}
    return set(first_name) <= set(typed) <= allowed


def finder_of(instance: Instance) -> PersonFinder:
    """A finder for the agents of an instance, with what its files say about who they are."""
    columns = provenance_of(instance).person_columns
    ids = [column.cells for column in columns if column.role in ("id", "email")]
    parts = {column.role: column.cells for column in reversed(columns)}
    name_parts = []
    if "given name" in parts and "family name" in parts:
        name_parts = [parts["given name"], parts["family name"]]
    elif "name" in parts:
        name_parts = [parts["name"]]
    traits = [column.cells for column in columns if not column.role]
    register_parts = [
        column.cells[: len(instance.agents)]
        for column in provenance_of(instance).register.columns
        if column.role in NAME_ROLES
    ]
    return PersonFinder(instance.agents, ids, name_parts, traits, register_parts)
