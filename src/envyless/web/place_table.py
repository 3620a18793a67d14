"""The table of places on the page, and the files of places and of groups that it makes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import count
from typing import Any, NamedTuple, Self

from envyless import formats
from envyless.formats import Upload
from envyless.formats.catalog import Catalog
from envyless.formats.rules.open_limits import OPEN_PLACES_OF
from envyless.formats.rules.selections import place_label
from envyless.formats.text import clean, key, shown
from envyless.formats.vocabulary import Role, role_of
from envyless.formats.work.record import Inputs
from envyless.formats.writers.tables import table_csv
from envyless.model.errors import InputError, silenced
from envyless.model.instance import Instance, fingerprint_of, market_of, provenance_of
from envyless.model.provenance import InputColumn, Provenance
from envyless.model.rules.quota import MUST_OPEN
from envyless.report.handouts.confidentiality import is_printed_by_default
from envyless.web.fields import READING
from envyless.web.inputs import with_file, without_options
from envyless.web.reading import NOT_READ, Attempt, attempt
from envyless.web.rule_tables import with_places_renamed
from envyless.web.understood import rounds_cell, runs_by_place

MOST_PLACES = 1_000  # a browser slows down on a form with more
_HEADER = ("place", "seats", "minimum", "must open", "group")
_ID_HEADERS = ("id", "code", "title")
_ABOUT_OLD_FILES = ("capacity", "houses_sheet", "groups_sheet", "capacity_column")
_NO_ANSWERS = Upload("no-answers.csv", b"Name,First choice\n")


class Place(NamedTuple):
    name: str = ""
    seats: str = ""
    minimum: str = ""
    must_open: str = ""
    group: str = ""
    was: str = ""
    """Its name when the table was opened. A new place has none."""
    remove: str = ""
    round: str = ""
    """With rounds, a row is a run: "2", or "1+2" for a long one."""
    round_was: str = ""


class Group(NamedTuple):
    name: str
    cap: str = ""
    minimum: str = ""
    most_open: str = ""


class PlaceTable(NamedTuple):
    """Every cell is text, as it was typed. The reader of the files checks it."""

    places: list[Place]
    groups: list[Group]
    has_new_groups: bool = False
    """Whether the form had no row yet for one of the groups."""

    @classmethod
    def found_in(cls, instance: Instance) -> Self:
        market = market_of(instance)
        least = {quota.name: str(quota.limits.least[0]) for quota in market.quotas}
        most = {quota.name: str(quota.limits.most[0]) for quota in market.quotas}
        caps = {group.name: str(group.cap) for group in market.groups}
        names = [market.houses[house] for house in market.runs.house.tolist()]
        members = {
            g.name: list(dict.fromkeys(names[run] for run in g.houses)) for g in market.groups
        }
        members |= {name: list(houses) for name, houses in provenance_of(instance).group_houses}
        groups_of: dict[object, list[str]] = {}
        for group, houses in members.items():
            for house in houses:
                groups_of.setdefault(house, []).append(str(group))
        places = []
        for run in runs_by_place(market):
            house, seats, when = names[run], int(market.capacity[run]), rounds_cell(market, run)
            must_open = place_label(house) + MUST_OPEN in least and (seats > 0 or not when)
            place = Place(
                str(house),
                str(seats),
                str(market.minimum[run] or ""),
                "yes" if must_open else "",
                "; ".join(groups_of.get(house, [])),
                was=str(house),
            )
            places.append(place._replace(round=when, round_was=when))
        groups = [
            Group(
                str(name),
                caps.get(name, ""),
                least.get(f"Minimum of group {name}", ""),
                most.get(f"{OPEN_PLACES_OF}{name}", ""),
            )
            for name in members
        ]
        return cls(places, groups)

    @classmethod
    def typed(cls, fields: Mapping[str, str]) -> Self:
        """From the page's form. The groups are those that some place is in now."""
        places = [Place(*row) for row in _rows(fields, "place", Place._fields) if any(row)]
        kept = [place for place in places if not place.remove]
        known = {key(row[0]): Group(*row) for row in _rows(fields, "group", Group._fields)}
        groups: dict[str, Group] = {}
        for name in (part.strip() for place in kept for part in place.group.split(";")):
            if name:
                groups.setdefault(key(name), known.get(key(name), Group(name)))
        in_order = {name: group for name, group in known.items() if name in groups} | groups
        return cls(places, list(in_order.values()), not groups.keys() <= known.keys())

    def with_new(self, names: Sequence[str]) -> Self:
        """The table with a row for each of these places, whose seats are still to be entered."""
        return self._replace(places=[*self.places, *map(Place, names)])

    @property
    def kept(self) -> list[Place]:
        return [place for place in self.places if not place.remove]

    @property
    def has_rounds(self) -> bool:
        return any(place.round or place.round_was for place in self.places)

    @property
    def new_names(self) -> dict[str, str]:
        """For each place that is renamed: from its old name to its new one."""
        return {p.was: p.name for p in self.kept if p.was and p.was != p.name}

    @property
    def lost_names(self) -> list[str]:
        """The old names of the places that are removed or renamed."""
        return [p.was for p in self.places if p.was and (p.remove or p.was != p.name)]

    def check(self) -> None:
        """Refuse the slips that the reader of the files would take as meant."""
        if not self.kept:
            raise InputError("The table has no places. Name at least one.")
        seen: dict[tuple[str, str], Place] = {}
        has_rounds = self.has_rounds
        for place in self.kept:
            if not place.name:
                raise InputError("A row has no name. Type one, or tick “Remove”.")
            if has_rounds and not place.round:
                raise InputError(f"A row of {shown(place.name)} has no round. Type one.")
            twin = seen.setdefault((key(place.name), key(place.round)), place)
            is_as_before = twin.name == twin.was and place.name == place.was
            if twin is not place and has_rounds:
                raise InputError(
                    f"{shown(place.name)} has two rows for round {shown(place.round)}. Remove "
                    "one, and give the other all the seats."
                )
            if twin is not place and not is_as_before:
                raise InputError(
                    f"{shown(place.name)} and {shown(twin.name)} are the same name. Remove one "
                    "row, or make the names differ."
                )
            if place.must_open and place.seats and not place.seats.strip("0"):
                raise InputError(
                    f"{shown(place.name)} must open, but has 0 seats. Give it seats, or untick "
                    "“Must open”."
                )

    def houses_file(self, instance: Instance) -> bytes:
        """The table as a file, with the other columns of the file that it replaces.

        The preferences may use its ids, and lists and letters its rooms or times.
        """
        provenance, market = provenance_of(instance), market_of(instance)
        header, rows = list(_HEADER), [list(place[: len(_HEADER)]) for place in self.kept]
        names = [str(market.houses[house]) for house in market.runs.house.tolist()]
        first_run = {name: run for run, name in reversed(list(enumerate(names)))}
        run_of = {(name, rounds_cell(market, run)): run for run, name in enumerate(names)}

        def add(title: str, cells: Sequence[str], is_id: bool) -> None:
            """`cells` are by run. A new run of a known place has only its ids."""
            header.append(title)
            for row, place in zip(rows, self.kept, strict=True):
                name = place.was if place.was in first_run else place.name
                run = first_run.get(name) if is_id else run_of.get((name, place.round_was))
                if run is not None and run < len(cells):
                    row.append(cells[run])
                else:
                    row.append(place.name if is_id else "")

        if self.has_rounds:
            header.append("round")
            for row, place in zip(rows, self.kept, strict=True):
                row.append(place.round)
        for title, ids in zip(_ID_HEADERS, provenance.house_ids, strict=False):
            if market.runs.has_rounds:
                id_of = dict(enumerate(ids))
                ids = [id_of.get(h, names[r]) for r, h in enumerate(market.runs.house.tolist())]
            add(title, ids, is_id=True)
        for column in provenance.run_columns if self.has_rounds else provenance.house_columns:
            is_kept = column.role == "condition" or _is_only_descriptive(column, provenance)
            if is_printed_by_default(column):  # lists and letters recognise it by its header
                if not _holds_groups(column, provenance):
                    is_kept = True
                elif set(filter(None, column.cells)) == _get_group_names(provenance):
                    header[_HEADER.index("group")] = column.header
            if is_kept and key(column.header) not in header:
                add(column.header, column.cells, is_id=False)
        return _without_empty_columns(header, rows)

    def applied_to(self, inputs: Inputs, instance: Instance) -> Inputs:
        caps = None
        if any(group.cap or group.minimum or group.most_open for group in self.groups):
            data = _without_empty_columns(
                ("group", "capacity", "minimum", "most open"), self.groups
            )
            caps = Upload("groups.csv", data)
        inputs = with_places_renamed(inputs, self.new_names)
        inputs = with_file(without_options(inputs, _ABOUT_OLD_FILES), "groups", caps)
        return with_file(inputs, "houses", Upload("places.csv", self.houses_file(instance)))


def _is_only_descriptive(column: InputColumn, provenance: Provenance) -> bool:
    """Whether a column of the places is neither a rule, nor their ids, nor their groups."""
    cells = set(filter(None, column.cells))
    is_ids = any(cells <= set(ids) for ids in provenance.house_ids)
    return not (column.role or is_ids or _holds_groups(column, provenance))


def _holds_groups(column: InputColumn, provenance: Provenance) -> bool:
    groups = _get_group_names(provenance)
    return role_of(column.header) == Role.GROUP or (bool(groups) and groups <= set(column.cells))


def _get_group_names(provenance: Provenance) -> set[str]:
    return {str(name) for name, _ in provenance.group_houses}


def fits_the_table(found: Attempt) -> bool:
    """Whether the table can replace the file of places. With several places each, that is tried.

    Clock times, for one, are more than it can hold.
    """
    if found.instance is None:
        return not {"rounds", "wanted"} & found.inputs.options.keys()
    if market_of(found.instance).several is None:
        return True
    table = PlaceTable.found_in(found.instance)
    again = attempt(table.applied_to(found.inputs, found.instance)).instance
    return again is not None and fingerprint_of(again) == fingerprint_of(found.instance)


def places_of(found: Attempt) -> Instance:
    """An instance with today's places. If the files cannot be read together, it has no people."""
    if found.instance is not None:
        return found.instance
    files, options = found.inputs.files, found.inputs.options
    if "houses" in files:
        given: dict[str, Any] = {
            n: options.get(n) for n in (*_ABOUT_OLD_FILES, "encoding", "assume")
        }
        with suppress(InputError), silenced():
            return formats.read(_NO_ANSWERS, files["houses"], groups=files.get("groups"), **given)
    raise InputError(NOT_READ)


def unlisted_places(found: Attempt, known: Instance) -> list[str]:
    """The places that the preferences name and `known` lacks, if that is why they are not read."""
    if found.instance is not None or not found.is_about("source"):
        return []
    given: dict[str, Any] = {
        name: value
        for name, value in found.inputs.options.items()
        if name in READING and name not in (*_ABOUT_OLD_FILES, "together_column")
    }
    catalogs = [Catalog(names, "") for names in (known.houses, *provenance_of(known).house_ids)]
    with suppress(InputError), silenced():
        named = map(str, formats.read(found.inputs.files["source"], **given).houses)
        return [name for name in named if all(c.find(name) is None for c in catalogs)]
    return []


def _rows(fields: Mapping[str, str], table: str, columns: Sequence[str]) -> list[list[str]]:
    """A field is named as in "place-3-seats"."""
    length = next(k for k in count() if f"{table}-{k}-name" not in fields)
    return [[clean(fields.get(f"{table}-{k}-{c}", "")) for c in columns] for k in range(length)]


def _without_empty_columns(header: Sequence[str], rows: Sequence[Sequence[str]]) -> bytes:
    kept = [c for c in range(len(header)) if c < 2 or any(row[c] for row in rows)]
    return table_csv([row[c] for c in kept] for row in [header, *rows])
