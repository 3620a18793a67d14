"""The groups file: the most and the fewest people that a supervisor or a building takes."""

import re
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_blank
from envyless.formats.detect import thresholds as at
from envyless.formats.draft import Draft
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.likeness import (
    are_initials,
    may_be_one_person,
    numbering_and_letters,
    words_of,
)
from envyless.formats.options import Options
from envyless.formats.rules.labels import one_spelling
from envyless.formats.rules.open_limits import add_open_limits, limits_in, open_limit_column
from envyless.formats.rules.places import (
    Places,
    distinct_names,
    listing_frame,
    name_column,
    whole_numbers,
)
from envyless.formats.rules.rule_file import RuleFile, gaps_below_labels
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role, hints_at_choice, names_people
from envyless.model.arrays import Ints
from envyless.model.errors import count, listing, warn
from envyless.model.rules.quota import Quota

_UNCAPPED = -1
_SEVERAL = re.compile(r" ?(?:[;,&/|+]|\b(?:and|und|et)\b) ?", re.IGNORECASE)
_MOST_COMPARED = 100_000  # pairs of a group without a row and a row of the groups file


class GroupTables(NamedTuple):
    """The houses file and the groups file. Quotas and opinions may use groups without a cap."""

    places: Places
    rows: Places
    """The places as the file has them, where one may have a row for each run."""
    caps: Grid | None
    for_rules: bool
    notes_before: int
    """Where in the notes those on the places and groups belong."""


class _Limits(NamedTuple):
    """The rows of a groups file. A cap may be _UNCAPPED."""

    catalog: Catalog
    caps: Ints
    minimums: Ints
    most_open: dict[str, int]
    has_caps: bool
    account: str


def read_groups(draft: Draft, options: Options) -> tuple[list[int], list[str]]:
    """Set the groups of the places and their limits. Returns the columns used, and notes."""
    if (tables := draft.group_tables) is None:
        return [], []
    places, own_notes = tables.places, list[str]()
    file = RuleFile("houses", places.frame.body.file, options, own_notes, places.frame)
    headed = [column for column in places.others if places.frame.roles[column] == Role.GROUP]
    if tables.caps is not None:
        caps_file = RuleFile("groups", tables.caps.file, options, own_notes)
        limits = _read_limits(caps_file, tables.caps, places, _has_single_seats(draft))
        columns = _group_columns(file, places, headed, limits.catalog)
        draft.group_houses = _houses_by_group(file, places, columns, limits.catalog)
        own_notes.insert(0, limits.account)
        _add_limits(draft, limits, own_notes)
    elif tables.for_rules:
        columns = headed
        draft.group_houses = _houses_by_group(file, places, columns, None)
    else:
        columns = []
        draft.group_houses = _as_written(places.frame, places, headed, Catalog([], ""))
        if headed:
            warn(
                f"{file.title}: {places.frame.describe(headed)} sets no limit, as no caps were "
                "given.",
                "To limit each group, list the groups with their caps in a --groups file.",
            )
    _ask_about_wishes_for_groups(draft, options, own_notes)
    return columns, own_notes


def _ask_about_wishes_for_groups(draft: Draft, options: Options, notes: list[str]) -> None:
    """Ask about an unread column of the preferences that is full of groups, such as supervisors."""
    names = [name for name in draft.group_houses if len(name) > 1 and not name.isdecimal()]
    if draft.details is None or not names:
        return
    frame, groups = draft.details.frame, Catalog(names, "the list of groups")
    file = RuleFile("preferences", frame.body.file, options, notes, frame)
    carried = frame.find(options.carry, "carry") if options.carry else []
    for column in draft.details.columns:
        header, sample = frame.headers[column], frame.contents[column].sample
        may_serve_a_rule = bool(options.quotas or options.together_column)
        if column in (*carried, *draft.details.person):
            continue
        if may_serve_a_rule and not hints_at_choice(header):
            continue
        if groups.share(sample) > at.RECURRING:
            problem = (
                f"{frame.describe([column])} names groups of places, such as {shown(sample[0])}, "
                "but only wishes for places count. Can the column be left unread?"
            )
            file.uses_too(column, problem, None)


def roles_said(frame: Frame, roles: dict[str, list[int]]) -> str:
    return "".join(f" {role}: {frame.describe(found)}." for role, found in roles.items() if found)


def _has_single_seats(draft: Draft) -> bool:
    """Whether a cap on people is also one on open places."""
    return draft.rounds is None and max(draft.seats().values(), default=0) <= 1


def _read_limits(file: RuleFile, grid: Grid, places: Places, single_seats: bool) -> _Limits:
    mentioned = places.frame.body.texts
    file.frame = table = listing_frame(grid, mentioned, file.notes)
    name = (table.having(Role.GROUP) or [name_column(table, mentioned, [])])[0]
    least = [column for column in table.having(Role.MINIMUM) if column != name][:1]
    opened = open_limit_column(file, single_seats)
    cap = _cap_column(table, [name, *opened], needed=not least and not opened)

    def could_count(column: int) -> str | None:
        is_unknown = table.roles[column] is None
        return "numbers" if is_unknown and table.contents[column].numbers >= 0.5 else None

    used = [name, *cap, *least, *opened]
    if unused := [c for c in table.having(Role.CAPACITY, Role.MINIMUM) if c not in used]:
        warn(f"{file.title}: {table.describe(unused)} sets no limit. Only people are counted.")
    file.account_for_columns(used + unused, could_count)
    body = file.frame.body
    catalog = Catalog(distinct_names(file.frame, name, "group"), grid.title)
    caps, minimums = np.full(body.height, _UNCAPPED), np.zeros(body.height, np.int64)
    if cap:
        caps = whole_numbers(body, cap[0], "people", _UNCAPPED)
    if least:
        minimums = whole_numbers(body, least[0], "people", 0)
    above_cap = (caps != _UNCAPPED) & (minimums > caps)
    if above_cap.any():
        row = int(above_cap.argmax())
        problem = f"the minimum is {minimums[row]}, but the cap is only {caps[row]}. Change one."
        raise body.error(problem, row, least[0])
    account = f"Read {count(body.height, 'group')} from {grid.title}."
    roles = {"Names": [name], "Caps": cap, "Minimums": least, "Most open places": opened}
    most_open = limits_in(body, opened, catalog.names)
    return _Limits(
        catalog, caps, minimums, most_open, bool(cap), account + roles_said(table, roles)
    )


def _cap_column(frame: Frame, taken: list[int], needed: bool) -> list[int]:
    found = [column for column in frame.having(Role.CAPACITY) if column not in taken]
    found = [column for column in found if names_people(frame.headers[column])] or found
    if needed and not found:
        unknown = [column for column in frame.having(None) if column not in taken]
        found = [column for column in unknown if frame.contents[column].numbers >= 0.5]
    if len(found) > 1 or (needed and not found):
        raise frame.body.error(
            "it is not clear which column gives the most people for each group. Give the table a "
            'header, with "capacity" over that column alone.'
        )
    return found


def _group_columns(
    file: RuleFile, places: Places, headed: list[int], catalog: Catalog
) -> list[int]:
    """The columns of the houses file that name groups of the groups file."""
    frame = places.frame

    def names_groups(column: int) -> bool:
        names = (name for text in frame.contents[column].sample for name in _split(text, catalog))
        return any(knows(catalog, name) for name in names)

    columns = list(filter(names_groups, headed)) or headed[:1]
    for column in places.others:  # such as "Co-supervisor" beside "Supervisor"
        is_words = frame.contents[column].numbers < 1
        if column not in headed and not columns and names_groups(column):
            columns.append(column)
        elif column not in headed and columns and is_words and names_groups(column):
            where = frame.describe([column])
            problem = f"{where} names groups too. Does a place count towards their limits?"
            if file.uses_too(column, problem, f"a place is also in the groups of {where}"):
                columns.append(column)
    if not columns:
        raise frame.body.error(
            f"no column says which group of {catalog.source} a place is in. Add one, headed "
            '"group".'
        )
    return columns


def _split(text: str, catalog: Catalog) -> list[str]:
    """The groups in a cell. Only a semicolon parts two groups that the catalog does not know."""
    if knows(catalog, text):
        return [text]
    parts = [part for part in _SEVERAL.split(text) if part]
    if not any(knows(catalog, part) for part in parts):
        parts = [part.strip() for part in text.split(";")]
    return [part for part in parts if knows(catalog, part) or not is_blank(part)]


def _as_written(
    frame: Frame, places: Places, columns: list[int], catalog: Catalog
) -> dict[Any, list[Any]]:
    """The places of each group, under the group's name in the catalog if it is there."""
    spelling: dict[str, str] = {}
    houses: dict[Any, list[Any]] = defaultdict(list)
    for column in columns:
        for place, text in zip(places.catalog.names, frame.body.column(column), strict=True):
            for name in _split(text, catalog):
                if (row := catalog.find(name)) is not None:
                    houses[catalog.names[row]].append(place)
                else:
                    houses[spelling.setdefault(key(name), name)].append(place)
    return dict(houses)


def _houses_by_group(
    file: RuleFile, places: Places, columns: list[int], catalog: Catalog | None
) -> dict[Any, list[Any]]:
    """The places of each group, after the questions on empty cells and on spellings."""
    if columns:
        cells = file.frame.body.column(columns[0])
        file.fill_down(columns[0], gaps_below_labels(cells, strict=columns[0] > 0))
    houses = _as_written(file.frame, places, columns, catalog or Catalog([], ""))
    if catalog is not None:
        meant = _rows_meant(file, list(houses), catalog, columns[0])
    else:
        spelling = {key(name): name for name in houses}
        counts_as = one_spelling(file, list(houses), file.frame.describe(columns))
        meant = {name: spelling[counts_as[key(name)]] for name in houses}
    merged: dict[Any, list[Any]] = defaultdict(list)
    for name, members in houses.items():
        merged[meant.get(name, name)] += members
    return {name: list(dict.fromkeys(members)) for name, members in merged.items()}


def _rows_meant(file: RuleFile, groups: list[str], catalog: Catalog, column: int) -> dict[str, str]:
    """For groups that have no row in the groups file, the row that the user says is theirs."""
    rows = sorted(catalog.names, key=set(groups).__contains__)  # those without places first
    unknown = [name for name in groups if not knows(catalog, name)]
    meant = {}
    for name in unknown[: _MOST_COMPARED // max(len(rows), 1)]:
        alike = [row for row in rows if _may_be_one_group(name, row, row not in groups)]
        if alike:
            meant[name] = alike[0]
    if unknown and len(unknown) == len(groups) and not meant:
        raise file.error(catalog.unknown(unknown[0]), column=column)
    unmatched = [name for name in unknown if name not in meant]
    spare = [row for row in rows if row not in groups and row not in meant.values()]
    if len(unmatched) == len(spare) == 1:  # a nickname, or a name that has changed
        meant[unmatched[0]] = spare[0]
    if not meant:
        return {}
    pairs = "; ".join(f"{shown(name)} and {shown(row)}" for name, row in meant.items())
    answers = {
        "groups differ": f"these are different groups: {pairs}",
        "groups same": f"these are the same groups: {pairs}",
    }
    problem = (
        f"{catalog.source} has no row for {listing(meant)}. Did you mean {listing(meant.values())}?"
    )
    return meant if file.ask(problem, answers, column=column) else {}


def _may_be_one_group(name: str, row: str, row_is_unused: bool) -> bool:
    """Whether a row may mean this group. For an unused row, a surname or initials are enough."""
    if numbering_and_letters(name)[1] == numbering_and_letters(row)[1]:  # "Block A", "Block B"
        return words_of(name) == words_of(row) or (row_is_unused and may_be_one_person(name, row))
    if may_be_one_person(name, row):
        return True
    same_surname = words_of(name)[-1:] == words_of(row)[-1:] and name[-1:].isalpha()
    return row_is_unused and (same_surname or are_initials(row, name) or are_initials(name, row))


def _add_limits(draft: Draft, limits: _Limits, notes: list[str]) -> None:
    """Add the caps and minimums, and warn of rows without places and groups without a row."""
    catalog, houses = limits.catalog, draft.group_houses
    rows = list(zip(catalog.names, limits.caps.tolist(), limits.minimums.tolist(), strict=True))
    draft.groups = {g: (houses[g], cap) for g, cap, _ in rows if g in houses and cap != _UNCAPPED}
    if limits.has_caps and (uncapped := [g for g, c, _ in rows if g in houses and c == _UNCAPPED]):
        notes.append(f"No cap is given for {listing(uncapped)}, so there is none.")
    wanted = {group: least for group, _, least in rows if least}
    for group, least in wanted.items():
        draft.quotas[f"Minimum of group {group}"] = Quota(None, houses.get(group, []), least)
    if wanted:
        notes.append(f"These groups must get at least their minimum: {listing(wanted, 12)}.")
    add_open_limits(draft, limits.most_open, notes)
    if without_places := [group for group in catalog.names if group not in houses]:
        warn(f"{catalog.source}: no place belongs to {listing(without_places)}, so no cap applies.")
    if without_row := [group for group in houses if not knows(catalog, group)]:
        warn(f"{catalog.source} has no row for {listing(without_row)}, so they have no cap.")
