"""The "who" and the "where" of a quota: from a cell to the people or places that it means."""

from collections import defaultdict
from itertools import product
from typing import Any, NamedTuple

from envyless.formats.catalog import Catalog, knows
from envyless.formats.cell_words import is_blank
from envyless.formats.draft import Draft
from envyless.formats.rules.attributes import Attribute
from envyless.formats.rules.conditions import (
    Condition,
    condition_in,
    no_such_column,
    split_conditions,
)
from envyless.formats.rules.roster import Roster, places_in_cell
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import Role, role_of
from envyless.model.errors import InputError, listing
from envyless.model.rules import selection

_MIXED = "mixed"  # the test of conditions that are joined by "or", and cannot be stated as one


class Part(NamedTuple):
    """People or places, and what a quota's name calls them. No `names` stands for all."""

    label: str
    names: list[Any] | None
    conditions: tuple[selection.Condition, ...] = ()
    """The conditions that chose the people, if they were chosen by their columns."""


class Selection(NamedTuple):
    """One part, or one for each class, place or group. `words` say it in a sentence."""

    words: str
    parts: list[Part]
    is_each_place: bool = False


def who(
    cell: str, people: Roster, attributes: list[Attribute], file: RuleFile, row: int
) -> Selection:
    """Everybody, some names, or conditions such as "Year=9 and each Class".

    `row` is the rule's row in `file`, for the question if it selects nobody.
    """
    if _is_all(cell) and not people.fits_in_full(cell):
        return Selection("", [Part("Everybody", None)])
    names = people.names_in(cell)
    found = [position for position in map(people.find, names) if position is not None]
    if names and len(found) == len(names) and not _may_be_a_value(cell, people, attributes):
        return Selection(f"of {listing(names)}", [Part(cell, people.present(found))])
    conditions = []
    for text in split_conditions(cell, attributes):
        if (condition := condition_in(text, attributes)) is None:
            raise InputError(_no_condition(text, people, attributes))
        conditions.append(condition)
    parts = _parts(conditions, people)
    if not parts:
        conditions = _ask_about_nobody(cell, conditions, people, file, row)
        parts = _parts(conditions, people)
    for text, _, attribute, parts_of, *_ in conditions:
        if empty := [agent for agent, value in enumerate(attribute.cells) if is_blank(value)]:
            effect = "includes them" if parts_of[empty[0]] else "leaves them out"
            without = listing(people.names[agent] for agent in empty)
            file.notes.append(f"{attribute.header} is empty for {without}: {shown(text)} {effect}.")
    words = " and ".join(condition.words for condition in conditions)
    return Selection(words, parts or [Part(cell, [])])


def _may_be_a_value(cell: str, people: Roster, attributes: list[Attribute]) -> bool:
    """Whether a first name, such as "Jade", is also what several people have in some column."""
    if people.fits_in_full(cell):
        return False
    return any(list(map(key, found.cells)).count(key(cell)) > 1 for found in attributes)


def _parts(conditions: list[Condition], people: Roster) -> list[Part]:
    """The people who meet all conditions, split by the values of each "each"."""
    members: dict[tuple[str, ...], list[Any]] = defaultdict(list)
    for agent in range(people.listed):
        for labels in product(*(condition.parts[agent] for condition in conditions)):
            members[labels].append(people.names[agent])
    parts = []
    for labels in sorted(members, key=" and ".join):
        as_data = tuple(map(Condition.as_data, conditions, labels, strict=True))
        if any(condition.test == _MIXED for condition in conditions):
            as_data = ()
        parts.append(Part(" and ".join(labels), members[labels], as_data))
    return parts


def _ask_about_nobody(
    cell: str, conditions: list[Condition], people: Roster, file: RuleFile, row: int
) -> list[Condition]:
    """The conditions that are meant. "Class=7a and Class=7b" usually means either class."""
    by_column: dict[Attribute, list[Condition]] = defaultdict(list)
    for condition in conditions:
        by_column[condition.attribute].append(condition)
    either = list(map(_any_of, by_column.values()))
    answers = {f"nobody is {cell}": f"{shown(cell)} selects nobody"}
    if _parts(either, people):
        meant = " and ".join(condition.text for condition in either)
        answers[f"either {cell}"] = f"{shown(cell)} means {shown(meant)}"
    problem = f"{shown(cell)} selects nobody, so this rule is about nobody. Is that meant?"
    return either if file.ask(problem, answers, row) else conditions


def _any_of(conditions: list[Condition]) -> Condition:
    """One condition that is met where one of these is. They are about the same column."""
    if len(conditions) == 1:
        return conditions[0]
    text = " or ".join(condition.text for condition in conditions)
    by_agent = zip(*(condition.parts for condition in conditions), strict=True)
    parts = [[text] if any(found) else [] for found in by_agent]
    test = "=" if all(condition.test == "=" for condition in conditions) else _MIXED
    values = tuple(value for condition in conditions for value in condition.values)
    return Condition(text, f"with {text}", conditions[0].attribute, parts, test, values)


def _is_all(cell: str) -> bool:
    return not cell.strip("*-\u2013\u2014") or Word.ALL.said_by(cell)


def _no_condition(text: str, people: Roster, attributes: list[Attribute]) -> str:
    if header := Word.EACH.after(text):
        return no_such_column(header, attributes)
    meant = [f"{a.header}={text}" for a in attributes if key(text) in map(key, a.cells)]
    meant += [f"each {a.header}" for a in attributes if key(text) == key(a.header)]
    names = people.names_in(text)
    unknown = [name for name in names if people.find(name) is None]
    if unknown and any(map(people.fits, names)):
        return people.unknown(unknown[0])
    hint = f" Did you mean {shown(meant[0])}?" if meant else people.nearest(text)
    return (
        f'{shown(text)} does not say who.{hint} Write it as in "Class=7a" or "each Class", '
        "list names, or leave it empty for everybody."
    )


def ask_about_any(file: RuleFile, cell: str, inside: Selection, row: int) -> None:
    """Ask about a "where" such as "any", which people also write for each place."""
    if Word.ANYWHERE.said_by(cell) and inside.parts[0].names is None:
        problem = (
            f"{shown(cell)} counts all places together. For a limit on each place, write "
            '"each" instead.'
        )
        file.ask(problem, {"any is all": f"{shown(cell)} means all places together"}, row)


def where(cell: str, draft: Draft, places: Catalog) -> Selection:
    """All places, each place, each group, or a list of places and groups taken together."""
    groups = Catalog(list(draft.group_houses), "the list of groups")
    if not (knows(places, cell) or knows(groups, cell)):
        if _is_all(cell):
            return Selection("in all places together", [Part("all places", None)])
        if (unit := Word.EACH.after(cell)) is not None:
            return _each(unit, draft)
    both = Catalog([*places.names, *(g for g in groups.names if not knows(places, str(g)))], "")
    labels, houses = [], []
    for name in places_in_cell(cell, both):
        first, _, rest = name.partition(" ")
        group = groups.find(rest if role_of(first) == Role.GROUP and knows(groups, rest) else name)
        if (house := places.find(name)) is not None:
            labels.append(place_label(places.names[house]))
            houses.append(places.names[house])
        elif group is not None:
            labels.append(f"group {groups.names[group]}")
            houses += draft.group_houses[groups.names[group]]
        else:
            hint = both.nearest(name) or ' Name a place or a group, or write "each".'
            raise InputError(f"{shown(name)} is no place or group.{hint}")
    label = " and ".join(labels)
    words = f"in {label} together" if len(labels) > 1 else f"in {label}"
    return Selection(words, [Part(label, list(dict.fromkeys(houses)))])


def _each(unit: str, draft: Draft) -> Selection:
    """Each place or group that has seats, so that a cancelled one makes no "least" impossible."""
    seats = draft.seats()
    if role_of(unit) == Role.GROUP:
        if not draft.group_houses:
            raise InputError('there are no groups. Give the places file a column headed "group".')
        noun, parts = "group", [Part(f"group {g}", h) for g, h in draft.group_houses.items()]
    elif not unit or role_of(unit) == Role.PLACE or Word.PLACE.said_by(unit):
        noun, parts = "place", [Part(place_label(house), [house]) for house in draft.houses]
    else:
        raise InputError(f'{shown(unit)} is not known here. Write "each place" or "each group".')
    parts = [part for part in parts if any(seats[house] for house in part.names or ())]
    return Selection(f"in each {noun}", parts, is_each_place=noun == "place")


def place_label(name: object) -> str:
    """A place in the name of a quota, where a bare number would not read as a name."""
    return f"place {name}" if str(name).isdecimal() else str(name)
