"""The rules that are entered on the page. They are kept as the files that `read` takes."""

import csv
import io
import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, zip_longest
from typing import NamedTuple

from envyless import formats
from envyless.formats import ReadError, Upload
from envyless.formats.rules.labels import is_nobody
from envyless.formats.text import clean, key, shown, unguard
from envyless.formats.work.record import Inputs
from envyless.formats.writers.tables import table_csv
from envyless.model.errors import InputError, listing, quote, silenced
from envyless.model.instance import Instance
from envyless.web.inputs import with_file
from envyless.web.lookup import person_called, place_called

NAME_FIELDS = 4
_ROWS_SAMPLED, _MOST_VALUES = 300, 12  # a column with more values is no class, year or gender


class Entry(NamedTuple):
    """One rule."""

    cells: tuple[str, ...]
    """The people of a team or a separation, or the cells of a row."""
    label: str = ""
    """The name of a team or a separation."""

    @property
    def token(self) -> str:
        """What a form calls it. By its position, a double click would remove two rules."""
        return json.dumps(self.cells)


class RuleTable(NamedTuple):
    """`role` is the keyword of `read`. A file of sets has a row for each person, with a label."""

    role: str
    noun: str
    header: tuple[str, ...]
    label: str = ""
    """For a file of sets: how the labels begin that the user does not give."""
    optional: tuple[str, ...] = ()
    """Further columns. A file has those that some rule fills."""

    def entries(self, inputs: Inputs) -> list[Entry] | None:
        """None if the user's own file holds these rules, in a form that the page does not edit."""
        if self.role not in inputs.files:
            return []
        try:
            text = inputs.files[self.role].data.decode("utf-8-sig")
            header, *rows = filter(any, csv.reader(io.StringIO(text, newline="")))
        except ValueError, csv.Error:
            return None
        header = list(map(key, header))
        if header != [*self.header, *(name for name in self.optional if name in header)]:
            return None
        if any(len(row) != len(header) for row in rows):
            return None
        cells = [tuple(map(unguard, row)) for row in rows]
        if not self.label:
            by_name = (dict(zip(header, row, strict=True)) for row in cells)
            full = ([row.get(name, "") for name in self._widest_header] for row in by_name)
            return [Entry(self._trimmed(row)) for row in full]
        sets: dict[str, list[str]] = {}
        for person, label in cells:
            sets.setdefault(label, []).append(person)
        if any(map(is_nobody, sets)):
            return None
        return [Entry(tuple(people), label) for label, people in sets.items()]

    def with_entries(self, inputs: Inputs, entries: list[Entry]) -> Inputs:
        if not entries:
            return with_file(inputs, self.role, None)
        name = inputs.files[self.role].name if self.role in inputs.files else f"{self.role}.csv"
        return with_file(inputs, self.role, Upload(name, self._file(entries)))

    def _file(self, entries: list[Entry]) -> bytes:
        rows = [row for entry in entries for row in self._rows(entry)]
        columns = zip_longest(self._widest_header, *rows, fillvalue="")
        kept = [column for column in columns if column[0] in self.header or any(column[1:])]
        return table_csv(zip(*kept, strict=True))

    @property
    def _widest_header(self) -> tuple[str, ...]:
        return (*self.header, *self.optional)

    def _trimmed(self, cells: Sequence[str]) -> tuple[str, ...]:
        """The cells without the empty optional ones at their end."""
        width = len(cells)
        while width > len(self.header) and not cells[width - 1]:
            width -= 1
        return tuple(cells[:width])

    def _rows(self, entry: Entry) -> list[tuple[str, ...]]:
        return [(person, entry.label) for person in entry.cells] if self.label else [entry.cells]

    def entry_at(self, inputs: Inputs, error: Exception | None) -> Entry | None:
        """The rule that an error points at, if it is in a file that the page wrote."""
        file, entries = inputs.files.get(self.role), self.entries(inputs)
        if not (isinstance(error, ReadError) and file and entries and error.file == file.name):
            return None
        if file.data != self._file(entries):
            return None
        by_row = dict(enumerate((entry for entry in entries for _ in self._rows(entry)), 2))
        return by_row.get(error.row or 0)

    @property
    def field_names(self) -> tuple[str, ...]:
        if self.label:
            return (*(f"person-{k}" for k in range(NAME_FIELDS)), "label")
        return self._widest_header

    def fields_of(self, entry: Entry) -> dict[str, str]:
        """The form as it is filled in to edit a rule."""
        texts = list(entry.cells)
        if self.label:
            first, rest = texts[: NAME_FIELDS - 1], "; ".join(texts[NAME_FIELDS - 1 :])
            texts = [*first, *[""] * (NAME_FIELDS - 1 - len(first)), rest, entry.label]
        return dict(zip_longest(self.field_names, texts, fillvalue="")) | {"replaces": entry.token}

    def typed(self, fields: Mapping[str, str], instance: Instance) -> Entry:
        """The rule in the page's form, with each name spelt as in the preferences."""
        texts = [clean(fields.get(name, "")) for name in self.field_names]
        if self.label:
            *cells, label = texts
            known = set(map(str, instance.agents))
            names = [n for cell in cells for n in ([cell] if cell in known else cell.split(";"))]
            people = dict.fromkeys(person_called(instance, n) for n in names if n.strip())
            if len(people) < 2:
                raise InputError("This rule takes at least two people. Add a name.")
            return Entry(tuple(people), label)
        if "place" in self.header:
            person, place, when = person_called(instance, texts[0]), texts[1], texts[2]
            is_absence = self.role == "forbidden" and when and not place
            place = "" if is_absence else place_called(instance, place)
            return Entry(self._trimmed([person, place, when]))
        if not any(texts[2:4]):
            raise InputError("A quota needs a number. Fill in “At least”, “At most” or both.")
        return Entry(self._trimmed(texts))

    def with_entry(
        self, entries: list[Entry], new: Entry, replaces: str, is_several: bool
    ) -> list[Entry]:
        """The rules with a new one, in place of the one with the token `replaces` or its own."""
        replaced = [entry for entry in entries if entry.token in (replaces, new.token)]
        others = [entry for entry in entries if entry not in replaced]
        if self.label:
            new = new._replace(label=self._free_label(new.label, replaced, others))
        if self.role == "pinned" and not is_several:
            for person, place, *_ in (other.cells for other in others):
                if person == new.cells[0]:
                    raise InputError(
                        f"{quote(person)} is pinned to {quote(place)} already. Edit that pin."
                    )
        position = entries.index(replaced[0]) if replaced else len(others)
        return [*others[:position], new, *others[position:]]

    def _free_label(self, typed: str, replaced: list[Entry], others: list[Entry]) -> str:
        taken = {key(other.label) for other in others}
        if not typed:
            numbered = (f"{self.label} {k}" for k in count(1))
            return (
                replaced[0].label if replaced else next(n for n in numbered if key(n) not in taken)
            )
        if key(typed) in taken:
            raise InputError(f"Another {self.noun} is called {shown(typed)}. Give another name.")
        if is_nobody(typed):
            raise InputError(f"{shown(typed)} would mean no {self.noun}. Give another name.")
        return typed

    def said(self, entry: Entry) -> str:
        if self.label:
            return f"{entry.label}: {listing(entry.cells, len(entry.cells))}"
        if "place" in self.header:
            person, place, *rounds = map(quote, entry.cells)
            when = f" in round {rounds[0]}" if rounds else ""
            if when and not entry.cells[1]:
                return f"{person} absent{when}"
            return f"{person} {'in' if self.role == 'pinned' else 'not in'} {place}{when}"
        who, where, least, most, per, counted, *_ = (*entry.cells, "", "")
        limits = [f"{word} {n}" for word, n in (("at least", least), ("at most", most)) if n]
        if per:
            limits.append(f"per {per}")
        if counted:
            limits.append(f"counting {counted}")
        return f"{who or 'Everybody'} in {where or 'all places together'}: {', '.join(limits)}"


TABLES = {
    table.role: table
    for table in (
        RuleTable("together", "team", ("person", "team"), "Team"),
        RuleTable("apart", "separation", ("person", "set"), "Set"),
        RuleTable("quotas", "quota", ("who", "where", "least", "most"), optional=("per", "count")),
        RuleTable("pinned", "pin", ("person", "place"), optional=("round",)),
        RuleTable("forbidden", "forbidden pair", ("person", "place"), optional=("round",)),
    )
}


def rule_at(inputs: Inputs, error: Exception | None) -> tuple[RuleTable, Entry] | None:
    """The rule of the page's forms that an error points at, if it points at one."""
    for table in TABLES.values():
        if entry := table.entry_at(inputs, error):
            return table, entry
    return None


def with_places_renamed(inputs: Inputs, new_name: Mapping[str, str]) -> Inputs:
    """The inputs with the rules of the page's forms following their places to new names."""
    for table in TABLES.values():
        entries = table.entries(inputs)
        if table.label or not entries:
            continue
        renamed = [
            Entry((who, new_name.get(place, place), *limits))
            for who, place, *limits in (entry.cells for entry in entries)
        ]
        if renamed != entries:
            inputs = table.with_entries(inputs, renamed)
    return inputs


def likely_selections(inputs: Inputs, instance: Instance) -> Iterator[str]:
    """Suggestions for the "who" of a quota, from the columns that have a few repeated values."""
    places = {key(str(house)) for house in instance.houses}
    for role in filter(inputs.files.__contains__, ("people", "source")):
        with suppress(InputError), silenced():
            cells = formats.preview(inputs.files[role], height=_ROWS_SAMPLED)
            for header, *column in zip(*cells.rows, strict=True):
                values = sorted(set(column) - {""})
                few = 1 < len(values) <= min(_MOST_VALUES, len(column) - 1)
                if header and few and places.isdisjoint(map(key, [header, *values])):
                    yield f"each {header}"
                    yield from (f"{header}={value}" for value in values)
