"""Whom each place is for, from the houses file: a column "Who", "Year" or "Min year".

Each test that a place sets becomes a quota of 0 for the people who fail it.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, partial
from math import isnan
from typing import Any, NamedTuple

from envyless.formats import limits
from envyless.formats.cell_words import is_blank
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.numerals import number
from envyless.formats.rules.attributes import Attribute, attribute_named
from envyless.formats.rules.conditions import ORDERS, condition_in, split_conditions
from envyless.formats.rules.limit_headers import Bound, bound_in
from envyless.formats.rules.places import Places
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.row_quotas import add_quota
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.selections import place_label
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.formats.vocabulary import PERSON_ROLES, phrase
from envyless.model.errors import InputError, count, listing, warn
from envyless.model.rules.quota import Quota, name_of_part
from envyless.model.rules.selection import OPPOSITE, Condition

_NUMBER = "([0-9]{1,6}(?:[.][0-9]+)?)"
_RANGE = re.compile(rf"{_NUMBER}\.? ?(?:[-\u2013\u2014]|to|bis|tot|t/m|à|a) ?{_NUMBER}\.?")
_ONE_SIDED = {
    ">=": re.compile(rf"{_NUMBER} ?(?:\+|and (?:up|above|over))|(?:>=|≥|from|ab) ?{_NUMBER}"),
    "<=": re.compile(rf"{_NUMBER} and (?:below|under)|(?:<=|≤|up to|bis) ?{_NUMBER}"),
    ">": re.compile(rf"(?:>|over|above) ?{_NUMBER}"),
    "<": re.compile(rf"(?:<|under|below) ?{_NUMBER}"),
}
_LIST = re.compile(r" ?[,;|/&] ?| (?:or|and|oder|und|of|en|ou|et|o|y) ", re.IGNORECASE)
_ONE_NUMBER = re.compile(r"(?:[^\W\d]{4,} ?|yr? ?)?([0-9]{1,6})\D*", re.IGNORECASE)  # but not "Q1"
_ONE_BY_ONE = 12  # sentences; more get a summary


class Test(NamedTuple):
    """Something that a place asks of people."""

    words: str
    """It follows "people": "with Year 7 and up"."""
    passes: Sequence[bool]
    opposite: Condition | None
    """What those who fail have in common. A list of names has no such condition."""
    attribute: Attribute | None


CellReader = Callable[[str], list[Test]]


def read_eligibility(
    file: RuleFile,
    rows: Places,
    columns: list[int],
    draft: Draft,
    people: Roster,
    attributes: list[Attribute],
) -> list[int]:
    """Add the rules of those `columns` that say whom places are for. Returns the ones used."""
    used = []
    tests_of: dict[Any, list[Test]] = {}
    for column in columns:
        cells, where = file.frame.body.column(column), file.frame.describe([column])
        if all(map(_is_open_to_all, cells)):
            continue
        reader = _reader_of(file, column, people, attributes)
        if reader is None:
            continue
        if column not in file.settled and file.is_taken_literally(f"{where} keeps nobody out"):
            file.settled.add(column)
        elif (found := _tests_by_place(file, rows, column, cache(reader))) is not None:
            used.append(column)
            for place, tests in found.items():
                tests_of.setdefault(place, []).extend(tests)
    _add_quotas(file, tests_of, draft)
    _say_back(file, tests_of, draft)
    return used


def _is_open_to_all(cell: str) -> bool:
    return is_blank(cell) or cell == "*" or Word.ALL.said_by(cell)


def _reader_of(
    file: RuleFile, column: int, people: Roster, attributes: list[Attribute]
) -> CellReader | None:
    """What reads the cells of a column, if it is about who may have a place. Asks if in doubt."""
    header, where = file.frame.headers[column], file.frame.describe([column])
    cells = [c for c in dict.fromkeys(file.frame.body.column(column)) if not _is_open_to_all(c)]
    if Word.OPEN_TO.said_by(header):
        reader = partial(_selected, people=people, attributes=attributes)
        if any(re.search(rf"[<>=≠≤≥]| (?:{Word.HAS.value}|lacks) ", cell) for cell in cells):
            return reader
        if not any(people.fits(name) for cell in cells for name in people.names_in(cell)):
            return None
        problem = f"{where} names people. Is each such place only for them?"
        return reader if file.uses_too(column, problem, "only they may have the place") else None
    headers = "|".join(filter(None, (re.escape(phrase(a.header)) for a in attributes)))
    bound = bound_in(header) or (bound_in(header, headers) if headers else None)
    attribute, is_certain = _column_about(bound.subject if bound else header, attributes)
    if attribute is None or attribute.frame.roles[attribute.column] in PERSON_ROLES:
        return None
    has_ranges = any(map(_comparisons_in, cells))
    if bound is None and not has_ranges and not Word.ELIGIBILITY.said_by(header):
        return None
    if not is_certain or not (has_ranges or bound_in(header)):
        about = shown(attribute.header)
        problem = f"{where} may say which {about} a person needs for each place. Does it?"
        if not file.uses_too(column, problem, f"a place is only for people with that {about}"):
            return None
    if bound is not None:
        return partial(_bounded, bound=bound, attribute=attribute)
    return partial(_among, attribute=attribute)


def _column_about(subject: str, attributes: list[Attribute]) -> tuple[Attribute | None, bool]:
    """The people's column that is meant, and whether it has that very header, or its singular."""
    words = phrase(subject)
    spellings = [words, *(words.removesuffix(ending) for ending in ("s", "es", "n", "e"))]
    for spelling in filter(None, spellings):
        for attribute in attributes:
            if phrase(attribute.header) == spelling:
                return attribute, True
    if not Word.ELIGIBILITY.said_by(subject):
        return None, False
    inside = re.compile(rf"\b(?:{'|'.join(map(re.escape, spellings))})\b")
    alike = [a.header for a in attributes if inside.search(phrase(a.header))]
    return (attribute_named(alike[0], attributes) if alike else None), False


def _tests_by_place(
    file: RuleFile, rows: Places, column: int, reader: CellReader
) -> dict[Any, list[Test]] | None:
    """The tests of each place; or None if a cell is unclear, and the user gives the column up."""
    cell_of: dict[Any, str] = {}
    found = {}
    for row, cell in enumerate(rows.frame.body.column(column)):
        place = rows.catalog.names[row]
        try:
            if cell and key(cell_of.setdefault(place, cell)) != key(cell):
                raise InputError(
                    f"the rows of {shown(place)} differ in whom it is for. Make them agree, or "
                    "give each a name of its own."
                )
            if not _is_open_to_all(cell):
                found[place] = reader(cell)
        except ReadError:
            raise
        except InputError as error:
            answer = f"{file.frame.describe([column])} is only a remark, in every row"
            file.ask(str(error), {f"ignore {file.letter(column)}": answer}, row, column)
            file.settled.add(column)
            return None
    return found


def _selected(cell: str, people: Roster, attributes: list[Attribute]) -> list[Test]:
    """The tests in a cell under "Who": names, or conditions as in a quota."""
    names = people.names_in(cell)
    found = [position for position in map(people.find, names) if position is not None]
    if names and len(found) == len(names):
        passes = [agent in found for agent in range(people.listed)]
        return [Test(f"called {listing(names)}", passes, None, None)]
    tests = []
    for text in split_conditions(cell, attributes):
        condition = condition_in(text, attributes)
        if condition is None or not condition.test:
            raise InputError(
                f'{shown(text)} does not say whom the place is for. Write it as in "Year>=7" or '
                '"Class=7a or 7b", list names, or leave it empty for everybody.'
            )
        attribute, passes = condition.attribute, list(map(bool, condition.parts))
        opposite = Condition(attribute.header, OPPOSITE[condition.test], condition.values)
        tests.append(Test(condition.words, passes, opposite, attribute))
    return tests


def _bounded(cell: str, bound: Bound, attribute: Attribute) -> list[Test]:
    if isnan(number(cell)):
        raise InputError(f"{shown(cell)} is no number. Write one, or leave it empty for no limit.")
    if not number(cell) and not bound.is_lower:
        raise InputError("with a highest of 0, a place is for nobody. Leave it empty for no limit.")
    if not number(cell):
        return []
    return [_compared(attribute, ">=" if bound.is_lower else "<=", cell)]


def _comparisons_in(cell: str) -> list[tuple[str, str]]:
    """The signs and numbers of a range, or nothing if the cell is none.

    >>> _comparisons_in("7-9"), _comparisons_in("7+"), _comparisons_in("7a")
    ([('>=', '7'), ('<=', '9')], [('>=', '7')], [])
    """
    if found := _RANGE.fullmatch(cell.casefold()):
        return [(">=", found[1]), ("<=", found[2])]
    for sign, pattern in _ONE_SIDED.items():
        if found := pattern.fullmatch(cell.casefold()):
            return [(sign, next(filter(None, found.groups())))]
    return []


def _among(cell: str, attribute: Attribute) -> list[Test]:
    """The tests in a cell under the name of a column of the people: a range, or some values."""
    attribute.ask_about_gaps()
    header, held = attribute.header, list(map(key, attribute.cells))
    if key(cell) not in held and (comparisons := _comparisons_in(cell)):
        if number(comparisons[0][1]) > number(comparisons[-1][1]):
            raise InputError(f"{shown(cell)} runs backwards. Write the lower number first.")
        tests = [_compared(attribute, sign, value) for sign, value in comparisons]
        if len(tests) == 1:
            return tests
        words = f"with {header} {comparisons[0][1]} to {comparisons[1][1]}"
        return [test._replace(words=words) for test in tests]
    values = [cell] if key(cell) in held else list(filter(None, _LIST.split(cell)))
    if values and not any(isnan(number(value)) for value in values):
        allowed = set(map(number, values))
        passes = [own in allowed for own in _numbers(attribute)]
        opposite = Condition(header, "!=", tuple(values))
        return [Test(f"with {header} {' or '.join(values)}", passes, opposite, attribute)]
    if re.match("[0-9]{4}-[0-9]{2}-", cell):
        raise InputError(
            f'{shown(cell)} is a date. If a spreadsheet made it of a range, write "7 to 9".'
        )
    condition = condition_in(f"{header}={' or '.join(values)}", [attribute])
    if condition is None:
        raise InputError(f'{shown(cell)} is no range and no list. Write it as in "7-9" or "7, 9".')
    opposite = Condition(header, "!=", condition.values)
    return [Test(condition.words, list(map(bool, condition.parts)), opposite, attribute)]


def _compared(attribute: Attribute, sign: str, value: str) -> Test:
    attribute.ask_about_gaps()
    header, limit = attribute.header, number(value)
    words = {
        ">=": f"{value} and up",
        "<=": f"{value} and below",
        ">": f"above {value}",
        "<": f"below {value}",
    }
    passes = [ORDERS[sign](own, limit) for own in _numbers(attribute)]
    opposite = Condition(header, OPPOSITE[sign], (value,))
    return Test(f"with {header} {words[sign]}", passes, opposite, attribute)


def _numbers(attribute: Attribute) -> list[float]:
    """Each agent's number, or NaN for an empty cell. "7a" and "Year 7" are 7."""
    found = {}
    for cell in dict.fromkeys(attribute.cells):
        found[cell] = number(cell)
        if isnan(found[cell]) and not is_blank(cell):
            inside = _ONE_NUMBER.fullmatch(cell)
            if inside is None:
                raise InputError(
                    f"this limit is a number, but somebody's {shown(attribute.header)} is "
                    f"{shown(cell)}. Give everybody a number there."
                )
            found[cell] = float(inside[1])
    return [found[cell] for cell in attribute.cells]


def _add_quotas(file: RuleFile, tests_of: dict[Any, list[Test]], draft: Draft) -> None:
    quotas = len(draft.quotas) + sum(map(len, tests_of.values()))
    limits.within(quotas, limits.QUOTAS, "quotas", file.name)
    for place, tests in tests_of.items():
        for _, passes, opposite, _ in tests:
            barred = [name for name, passed in zip(draft.agents, passes, strict=True) if not passed]
            if not barred:
                continue
            who = "People not named" if opposite is None else _label(opposite)
            name = name_of_part(who, place_label(place))
            name = add_quota(draft, name, Quota(barred, [place], most=0))
            if opposite is not None:
                draft.quota_conditions[name] = (opposite,)


def _label(condition: Condition) -> str:
    column, test, values = condition
    sign = f" {test} " if test[0].isalpha() else test
    return f"{column}{sign}{', '.join(values)}"


def _say_back(file: RuleFile, tests_of: dict[Any, list[Test]], draft: Draft) -> None:
    """A sentence for each set of places that ask the same, and warnings of likely slips."""
    places_for: dict[str, list[Any]] = {}
    for_nobody, unknown = [], dict[str, dict[Any, None]]()
    for place, tests in tests_of.items():
        if not tests:
            continue
        words = " and ".join(dict.fromkeys(test.words for test in tests))
        places_for.setdefault(words, []).append(place)
        if draft.agents and not any(map(all, zip(*(test.passes for test in tests), strict=True))):
            for_nobody.append(place)
        for _, passes, _, attribute in tests:
            if attribute is not None and attribute.frame.contents[attribute.column].filled:
                failing = zip(draft.agents, attribute.cells, passes, strict=True)
                empty = {name: None for name, cell, passed in failing if not passed and not cell}
                unknown.setdefault(attribute.header, {}).update(empty)
    for words, places in list(places_for.items())[:_ONE_BY_ONE]:
        verb = "is" if len(places) == 1 else "are"
        file.notes.append(f"{listing(places, 12)} {verb} only for people {words}.")
    if rest := [place for own in list(places_for.values())[_ONE_BY_ONE:] for place in own]:
        file.notes.append(f"The same way, the file limits {count(len(rest), 'more place')}.")
    if for_nobody:
        warn(f"{file.title}: nobody is among those who may have {listing(for_nobody)}.")
    for header, names in unknown.items():
        if names:
            warn(
                f"{shown(header)} is empty for {listing(names)}, so they cannot have a place "
                "that asks for it."
            )
