"""The people whom a rule may name, and the cells and columns that name them."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_blank
from envyless.formats.details import Details
from envyless.formats.grids.frame import Frame
from envyless.formats.layouts.people import named_columns
from envyless.formats.person_finder import Fit, Match, PersonFinder
from envyless.formats.rules.words import Word
from envyless.formats.vocabulary import NAME_PARTS, Owner, Role, owner_of

_BETWEEN_NAMES = [  # the surest first
    re.compile(mark, re.IGNORECASE)
    for mark in (r" ?[;|] ?", r",? (?:and|und|et|&) ", r" ?[,&+/] ?")
]
_ROWS_SAMPLED = 300
_COLUMNS_TRIED = 40


class Known(NamedTuple):
    """What is known of some people besides their names: columns with a cell for each."""

    ids: list[tuple[str, list[str]]]
    """Ids and addresses, each column with its header."""
    name_parts: list[list[str]]
    classes: list[tuple[str, list[str]]]


def known_from(details: Details | None) -> Known:
    """What the table of preferences says about who each agent is."""
    if details is None:
        return Known([], [], [])
    frame, headers = details.frame, details.headers
    ids = [(h, details.cells(c)) for h, c in headers.items() if holds_own_ids(frame, c)]
    classes = [(h, details.cells(c)) for h, c in headers.items() if Word.CLASS.said_by(h)]
    names = [c for c in details.columns if frame.roles[c] in (Role.NAME, *NAME_PARTS)]
    parts = named_columns(frame, [c for c in names if c in details.person] or names)
    if details.rows_are_teams:
        parts = []
    return Known(ids, list(map(details.cells, parts)), classes)


def holds_own_ids(frame: Frame, column: int) -> bool:
    """Whether a column has each person's id or address.

    One that just numbers the rows has not: 3 is somebody else once a row is removed.
    """
    if frame.roles[column] not in (Role.ID, Role.EMAIL):
        return False
    owner = owner_of(frame.headers[column])
    return owner == Owner.PERSON or (owner is None and not frame.counts_rows(column))


class Roster(Catalog):
    """The agents, at the first `listed` positions, and after them people who take no part.

    Those have gone, or did not answer. A rule may name them, and holds for the others.
    """

    def __init__(
        self,
        agents: Sequence[Any],
        known: Known | None = None,
        absent: Sequence[Any] = (),
        register_parts: Sequence[list[str]] = (),
    ) -> None:
        super().__init__([*agents, *absent], "the list of people")
        self.names: list[Any] = [*agents, *absent]
        self.listed = len(agents)
        self._known, self._size = known or Known([], [], []), len(self.names)
        self._register_parts = register_parts
        self._matches: dict[str, Match] = {}
        self.left_out: dict[Any, None] = {}
        """The absent people whom a rule has named."""

    @cached_property
    def known(self) -> Known:
        """The columns, with empty cells for the absent people that they do not reach."""

        def padded(column: list[str]) -> list[str]:
            return column + [""] * (self._size - len(column))

        ids, name_parts, classes = self._known
        return Known(
            [(header, padded(column)) for header, column in ids],
            list(map(padded, name_parts)),
            [(header, padded(column)) for header, column in classes],
        )

    @cached_property
    def finder(self) -> PersonFinder:
        ids, name_parts, classes = self.known
        names = self.names[: self._size]
        id_cells, class_cells = [c for _, c in ids], [c for _, c in classes]
        return PersonFinder(names, id_cells, name_parts, class_cells, self._register_parts)

    def match(self, text: str) -> Match:
        if text not in self._matches:
            self._matches[text] = self.finder.match(text)
        return self._matches[text]

    def know_exactly(self, texts: Sequence[str]) -> None:
        """Let these texts find the names that equal them, even names with stray spaces."""
        position = {str(name): k for k, name in enumerate(self.names)}
        self._matches |= {t: Match([position[t]], Fit.EXACT) for t in texts if t in position}

    def find(self, text: str) -> int | None:
        people = self.match(text).people
        return people[0] if len(people) == 1 else None

    def unknown(self, text: str) -> str:
        return self.finder.why_not_found(text)

    def fits(self, text: str) -> bool:
        """Whether a text names anybody, even if it does not say which of several."""
        return self.match(text).fit > Fit.NONE

    def fits_in_full(self, text: str) -> bool:
        """Whether a text is somebody's whole name, id or address."""
        return self.match(text).fit > Fit.SHORTENED

    def is_name_of_agent(self, text: str) -> bool:
        """Whether a text is spelt as the preferences spell somebody."""
        return super().find(text) is not None

    def add_absent(self, name: str) -> int:
        """A position for somebody whom a file lists and who is none of the agents."""
        self.names.append(name)
        return len(self.names) - 1

    def present(self, positions: Sequence[int]) -> list[Any]:
        """The names of the agents among `positions`. The others are recorded as `left_out`."""
        self.left_out |= {self.names[p]: None for p in positions if p >= self.listed}
        return [self.names[p] for p in positions if p < self.listed]

    def names_in(self, cell: str, with_strangers: bool = False) -> list[str]:
        """The names in a cell that may list several.

        `with_strangers` says that a name may be unknown. "Okafor, Rosa" is then one such name,
        even if some other Rosa is known.

        >>> Roster(["Wei Li", "Rosa Kim"]).names_in("Li, Wei; Okafor, Rosa", with_strangers=True)
        ['Li, Wei', 'Okafor, Rosa']
        """

        def are_names(parts: list[str]) -> bool:
            if not with_strangers or any(map(self.fits_in_full, parts)):
                return True
            return all(map(self.fits, parts)) or all(" " in part for part in parts)

        names = split_names(cell, self.fits, are_names)
        words = cell.split()
        if names == [cell] and not self.fits(cell) and all(map(self.fits_in_full, words)):
            return words
        return names


def split_names(
    cell: str, is_name: Callable[[str], bool], are_names: Callable[[list[str]], bool] | None = None
) -> list[str]:
    """The names in a cell. A known name stays whole, and so does "Li, Wei" between semicolons.

    `are_names` may refuse a split at commas.

    >>> split_names("Li, Wei; Ana and Bo", lambda text: False)
    ['Li, Wei', 'Ana', 'Bo']
    """
    if is_name(cell):
        return [cell]
    names = [cell]
    *sure_marks, comma = _BETWEEN_NAMES
    for mark in sure_marks:
        names = [part for name in names for part in ([name] if is_name(name) else mark.split(name))]
    between_semicolons = sure_marks[0].search(cell) is not None
    found: list[str] = []
    for name in names:
        parts = comma.split(name)
        whole = is_name(name) or (between_semicolons and not all(map(is_name, parts)))
        found += [name] if whole or (are_names and not are_names(parts)) else parts
    return [name for name in found if is_name(name) or not is_blank(name)]


def places_in_cell(cell: str, places: Catalog) -> list[str]:
    """The places in a cell that may list several."""
    names = split_names(cell, lambda text: knows(places, text))
    if names == [cell] and not knows(places, cell) and places.share(cell.split()) == 1:
        return cell.split()
    return names


def joined(frame: Frame, columns: Sequence[int], rows: slice = slice(None)) -> list[str]:
    """Each row's cells in these columns, as one name."""
    body = frame.body.take(rows)
    if len(columns) == 1:
        return body.column(columns[0])
    return [" ".join(filter(None, row)) for row in zip(*map(body.column, columns), strict=True)]


def split_name_columns(frame: Frame, columns: Sequence[int], people: Roster) -> list[int]:
    """Neighbouring columns that give full names only when joined, whatever their headers say."""
    runs = [list(columns[k : k + 2]) for k in range(min(len(columns) - 1, _COLUMNS_TRIED))]
    if frame.body.separator == " ":  # a name has as many cells as it has words
        runs.append(list(columns))

    def found(run: list[int]) -> int:
        return sum(map(people.fits_in_full, joined(frame, run, slice(_ROWS_SAMPLED))))

    best = max(runs, key=found, default=[])
    rows = min(frame.body.height, _ROWS_SAMPLED)
    if best and found(best) > max(found([column]) for column in best):
        return best if frame.headed or found(best) * 2 >= rows else []
    return []


def naming_columns(frame: Frame, columns: Sequence[int], people: Roster) -> list[int]:
    """The column, or the several parts of a name, that best says whom each row is about.

    A name wins over an id, unless the preferences call people by their ids.
    """

    def found(choice: list[int], test: Callable[[str], bool]) -> int:
        cells = set(joined(frame, choice, slice(_ROWS_SAMPLED)))
        return sum(any(map(test, people.names_in(cell, with_strangers=True))) for cell in cells)

    by_header = named_columns(frame, list(columns))
    choices = [by_header, split_name_columns(frame, columns, people), *([c] for c in columns)]
    choices = [choice for choice in choices if choice]
    most = max(found(choice, people.fits) for choice in choices)

    def merit(choice: list[int]) -> tuple[bool, bool, bool, bool, int]:
        finds = found(choice, people.fits)
        roles = {frame.roles[column] for column in choice}
        is_personal = choice == by_header or roles <= {Role.NAME, Role.ID, Role.EMAIL, *NAME_PARTS}
        return (
            finds * 2 >= most,
            is_personal,
            found(choice, people.is_name_of_agent) * 2 > most,
            found(choice, people.fits_in_full) * 2 > most
            and roles.isdisjoint({Role.ID, Role.EMAIL}),
            0 if choice == by_header else finds - most,
        )

    return max(choices, key=merit)
