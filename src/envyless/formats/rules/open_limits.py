"""Limits on how many places are open: ``--rooms``, a group's most open places, a place's runs."""

from collections.abc import Mapping, Sequence
from typing import Any

from envyless.formats.cell_words import is_blank
from envyless.formats.draft import Draft
from envyless.formats.grids.grid import Grid
from envyless.formats.rules.limit_headers import limits_open_places, limits_runs, says_open
from envyless.formats.rules.places import Places, whole_numbers
from envyless.formats.rules.row_quotas import add_quota
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.selections import place_label
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role
from envyless.model.errors import InputError, count, listing
from envyless.model.rules.quota import Quota

OPEN_PLACES_OF = "Open places of group "
"""Starts the name of the quota on the open places of a group."""
_EMPTY = -1


def add_rooms(draft: Draft, rooms: int | None, notes: list[str]) -> None:
    if rooms is None:
        return
    if draft.rounds is None:
        add_quota(draft, "Rooms", Quota(most=rooms, count="open"))
        notes.append(f"At most {count(rooms, 'place')} may open.")
    else:
        add_quota(draft, "Rooms", Quota(most=rooms, per="round", count="open"))
        notes.append(f"In each round, at most {count(rooms, 'place')} may run.")


def open_limit_column(file: RuleFile, single_seats: bool) -> list[int]:
    """The column of a groups file that gives the most open places, if there is one.

    "Max projects" with no cap beside it may be the cap. With `single_seats`, that is the same.
    """
    frame = file.frame
    found = [column for column in frame.columns if limits_open_places(frame.headers[column])][:1]
    if not found:
        return []
    where = frame.describe(found)
    has_cap = any(column not in found for column in frame.having(Role.CAPACITY))
    if has_cap or says_open(frame.headers[found[0]]):
        return [] if file.is_taken_literally(f"{where} does not limit open places") else found
    if single_seats:
        return []
    answers = {"count people": "the people in its places", "count open": "its open places"}
    problem = f"what does {where} count for each group?"
    return found if file.ask(problem, answers, column=found[0]) else []


def limits_in(body: Grid, columns: list[int], names: Sequence[Any]) -> dict[Any, int]:
    """The filled cells of a column, if there is one, by the name of their row."""
    limits: dict[Any, int] = {}
    for column in columns:
        for row, most in enumerate(whole_numbers(body, column, "places or runs", _EMPTY).tolist()):
            if most != _EMPTY and limits.setdefault(names[row], most) != most:
                problem = f"another row has {limits[names[row]]} for {shown(names[row])}."
                raise body.error(f"{problem} Make them agree.", row, column)
    return limits


def add_open_limits(draft: Draft, most_open: Mapping[Any, int], notes: list[str]) -> None:
    """Let each of these groups open at most so many of its places."""
    limits = {g: most for g, most in most_open.items() if g in draft.group_houses}
    for group, most in limits.items():
        quota = Quota(None, draft.group_houses[group], most=most, count="open")
        add_quota(draft, f"{OPEN_PLACES_OF}{group}", quota)
    for most, groups in _by_limit(limits).items():
        amount = count(most, "open place")
        if draft.rounds is not None:
            amount = f"{count(most, 'run')} of its places, over all rounds"
        notes.append(f"{_each_of(groups)} has at most {amount}.")


def read_most_runs(file: RuleFile, rows: Places, columns: list[int], draft: Draft) -> list[int]:
    """Add the limits of the column, among `columns`, that says how often a place may run."""
    frame = rows.frame
    found = [column for column in columns if limits_runs(frame.headers[column])][:1]
    if not found or draft.rounds is None:
        return []
    limits = limits_in(frame.body, found, rows.catalog.names)
    for place, most in limits.items():
        quota = Quota(None, [place], most=most, count="open")
        add_quota(draft, f"Runs of {place_label(place)}", quota)
    for most, places in _by_limit(limits).items():
        file.notes.append(f"{_each_of(places)} runs at most {count(most, 'time')}.")
    return found


def counts_open_places(cell: str) -> bool:
    """Whether a quota's cell under "count" says open places, and not people."""
    if Word.OPEN.said_by(cell):
        return True
    if is_blank(cell) or Word.SEATS.said_by(cell):
        return False
    raise InputError(f'{shown(cell)} is not known here. Write "people", "open" or nothing.')


def _by_limit(limits: Mapping[Any, int]) -> dict[int, list[Any]]:
    names: dict[int, list[Any]] = {most: [] for most in sorted(limits.values())}
    for name, most in limits.items():
        names[most].append(name)
    return names


def _each_of(names: list[Any]) -> str:
    return listing(names) if len(names) == 1 else f"Each of {listing(names, 12)}"
