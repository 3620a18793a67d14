"""``--opinions``: what places, or their supervisors, think of people.

The file is a table of preferences with the parts swapped, so the reader of preferences reads it.
Its options are given as words of ``--assume``, such as ``opinions-cells=ranks``, since the flags
themselves are about the preferences.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.doubts import AS_WRITTEN
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError, Reading
from envyless.formats.grids.grid import Grid
from envyless.formats.layouts.tables import ACCOUNT_NOTES, read_table
from envyless.formats.options import Options
from envyless.formats.rules.groups import roles_said
from envyless.formats.rules.opinion_shapes import shape_of
from envyless.formats.rules.roster import Roster
from envyless.formats.text import shown
from envyless.model.errors import count, listing, recorded, silenced, warn
from envyless.model.notes import facts

ANSWER_PREFIX = "opinions-"
_TABLE_OPTIONS = (
    *("layout", "cells", "scores", "header", "person", "columns"),
    *("rows", "blank", "transpose", "keep_last", "decimal"),
)
_SWAPPED = 'Here the places choose, so the words "person" and "place" are swapped'
_OWN_OPTIONS = f'An option for this file is written as in --assume "{ANSWER_PREFIX}scores=a=2;b=1"'


def read_opinions(
    grid: Grid, draft: Draft, people: Roster, options: Options, notes: list[str]
) -> None:
    """Set `draft.opinions`. What a group thinks holds for each of its places."""
    places = Catalog(draft.houses, "the list of places")
    groups = Catalog(list(draft.group_houses), "the list of groups")
    given = _options_in(options.assume)
    try:
        shape = shape_of(grid, places, groups, people, given)
        with silenced(), recorded() as warnings:
            said = list[str]()
            table = read_table(grid, people, Options.parse(**(shape | given)), said)
    except ReadError as error:
        readings = [Reading(label, _as_assumed(own)) for label, own in error.readings]
        problem = f"{error.problem} ({_SWAPPED if readings else _OWN_OPTIONS}.)"
        place = error.file, error.sheet, error.row, error.column
        raise type(error)(problem, *place, readings) from None
    if any(len(agents) for agents, _ in table.forbidden):
        raise grid.error("an opinion cannot forbid a place. List such pairs in --forbidden.")
    opinions = _by_place(grid, table, draft, places, groups, people)
    draft.opinions = opinions
    number = sum(map(len, opinions.values()))
    notes.append(
        f"Read {count(number, 'opinion')} for {count(len(opinions), 'place')} from {grid.title}. "
        + _columns_said(table)
    )
    notes.append(f"{grid.title}: {' '.join(facts(said[ACCOUNT_NOTES:]))} ({_SWAPPED}.)")
    for warning in facts(warnings):
        warn(f"{warning} ({grid.title}. {_SWAPPED}.)")
    if table.capacity is not None or table.minimum is not None:
        warn(f"{grid.title}: its seats and minimums are not used. Give them in the places file.")
    if not number:
        warn(f"{grid.title} has no opinion of anybody who takes part.")


def _columns_said(table: Draft) -> str:
    assert table.details is not None
    frame, chooser, others = table.details.frame, table.details.person, table.details.columns
    roles = {
        "Whose": chooser,
        "Opinions": [column for column in frame.columns if column not in others],
        "Ignored": [column for column in others if column not in chooser],
    }
    return roles_said(frame, roles).strip()


def _options_in(assumed: frozenset[str]) -> dict[str, Any]:
    """The options for this file, from the words of ``--assume``.

    >>> _options_in(frozenset({"opinions-columns=B;D", "opinions-keep-last", "houses-fill-b"}))
    {'columns': 'B,D', 'keep_last': True, 'assume': []}
    """
    found: dict[str, Any] = {}
    answers = [AS_WRITTEN] if AS_WRITTEN in assumed else []
    for word in sorted(word for word in assumed if word.startswith(ANSWER_PREFIX)):
        name, has_value, value = word.removeprefix(ANSWER_PREFIX).partition("=")
        if name.replace("-", "_") in _TABLE_OPTIONS:
            found[name.replace("-", "_")] = value.replace(";", ",") if has_value else True
        else:
            answers.append(name)
    return found | {"assume": answers}


def _as_assumed(options: Mapping[str, str | bool]) -> dict[str, str | bool]:
    """The inverse of `_options_in`."""
    words = []
    for name, value in options.items():
        if name == "assume":
            words += str(value).split(",")
        elif isinstance(value, str):
            words.append(f"{name.replace('_', '-')}={value.replace(',', ';')}")
        elif value:
            words.append(name.replace("_", "-"))
    return {"assume": ",".join(ANSWER_PREFIX + word for word in words)}


def _by_place(
    grid: Grid, table: Draft, draft: Draft, places: Catalog, groups: Catalog, people: Roster
) -> dict[Any, dict[Any, Fraction]]:
    """The scores of each place. Its own row counts instead of that of its group."""
    scores: list[dict[Any, Fraction]] = [{} for _ in table.agents]
    absent: dict[Any, None] = {}
    for row, person, raw in zip(table.agent, table.house, np.asarray(table.raw), strict=True):
        if person >= people.listed:
            absent[people.names[person]] = None
        elif raw:
            scores[row][people.names[person]] = Fraction(raw) * table.unit
    if absent:
        warn(
            f"{grid.title}: the opinions of {listing(absent, 12)} do not count: they take no part."
        )
    own: dict[Any, dict[Any, Fraction]] = {}
    inherited: dict[Any, dict[Any, Fraction]] = {}
    for name, row_scores in zip(table.agents, scores, strict=True):
        if (house := places.find(name)) is not None:
            found, houses = own, [places.names[house]]
        elif (group := groups.find(name)) is not None:
            found, houses = inherited, draft.group_houses[groups.names[group]]
        else:
            hint = places.nearest(name) or groups.nearest(name) or " Correct it, or remove it."
            raise grid.error(f"{shown(name)} is no place or group.{hint}")
        for place in houses if row_scores else ():
            if found.setdefault(place, row_scores) != row_scores:
                raise grid.error(
                    f"{shown(place)} has opinions from {shown(name)}, and others from another row. "
                    "Give it one row under its own name, and none for its second group."
                )
    if both := [place for place in own if place in inherited]:
        warn(f"{grid.title}: the own opinions of {listing(both)} count, not those of the group.")
    return inherited | own
