"""Conditions on a column, such as "Class=7a" or "Modules has ML", and whom they select."""

import operator
import re
from collections import Counter
from collections.abc import Callable
from math import isnan
from typing import NamedTuple

from envyless.formats.cell_words import is_blank
from envyless.formats.numerals import number
from envyless.formats.rules.attributes import Attribute, attribute_named
from envyless.formats.rules.labels import items_of, one_spelling
from envyless.formats.rules.words import Word
from envyless.formats.text import key, shown
from envyless.model.errors import InputError, listing, suggestion
from envyless.model.rules import selection

_SIGNS = "!=|<>|≠|<=|>=|≤|≥|==|=|<|>"
_LIST_WORDS = f"{Word.LACKS.value}|{Word.HAS.value}|enthält"
_COMPARISON = re.compile(rf"(.+?) ?({_SIGNS}) ?(.*)")
_MEMBERSHIP = re.compile(rf"(.+?) ({_LIST_WORDS}) (.+)", re.IGNORECASE)
_AND = r" ?[;&,] ?| (?:and|und|en|et|y) "
_OR = re.compile(r" ?[,;|/] ?| (?:or|oder|of|ou|o) ", re.IGNORECASE)
_ALL_OF = re.compile(r" ?& ?| (?:and|und|en|et|y) ", re.IGNORECASE)
_ANY_OF = re.compile(r" (?:or|oder|of|ou|o) ", re.IGNORECASE)
_LIST_MARK = re.compile("[;,|/]")  # "Biology and Biotechnology" is one subject
_ASCII_SIGNS = {"≤": "<=", "≥": ">="}
_UNEQUAL = ("!=", "<>", "≠")
ORDERS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "≤": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "≥": operator.ge,
}


class Condition(NamedTuple):
    """`parts` has, for each agent, the names of the parts that the condition puts them in.

    "each Class" has a part for each class. Any other condition has one, named by its `text`.
    """

    text: str
    words: str
    attribute: Attribute
    parts: list[list[str]]
    test: str = ""
    """As in `selection.Condition`, with its `values`. "each" has neither."""
    values: tuple[str, ...] = ()

    def as_data(self, part: str) -> selection.Condition:
        """What the people of one of its parts have in common."""
        header = self.attribute.header
        if self.test:
            return selection.Condition(header, self.test, self.values)
        return selection.Condition(header, "=", (part.removeprefix(f"{header}="),))


def split_conditions(cell: str, attributes: list[Attribute]) -> list[str]:
    """The conditions in a cell. The "and" of "Major=Art and Design" joins none."""
    headers = "|".join(re.escape(attribute.header) for attribute in attributes)
    each, negation = Word.EACH.value, Word.NOT.value
    test = rf"(?: ?(?:{_SIGNS})| (?:{_LIST_WORDS}) )"
    condition = rf"(?:{each}) (?:{headers})|(?:(?:{negation}) )?(?:{headers}){test}"
    return re.split(rf"(?:{_AND})(?={condition})", cell, flags=re.IGNORECASE)


def condition_in(text: str, attributes: list[Attribute]) -> Condition | None:
    """The condition that a text states, or None if it does not have the form of one."""
    if (header := Word.EACH.after(text)) and (attribute := attribute_named(header, attributes)):
        return Condition(text, f"of each {attribute.header}", attribute, _each_value(attribute))
    found = _MEMBERSHIP.fullmatch(text)
    if found is None or (_COMPARISON.fullmatch(text) and not _column(found[1], attributes)[0]):
        found = _COMPARISON.fullmatch(text)
    if found is None:
        return None
    header, sign, value = found.groups()
    attribute, negated = _column(header, attributes)
    if attribute is None:
        raise InputError(no_such_column(Word.NOT.after(header) or header, attributes))
    attribute.ask_about_gaps()
    if sign in ORDERS:
        meets, test, values = (
            _compares(attribute, sign, value),
            _ASCII_SIGNS.get(sign, sign),
            [value],
        )
    elif sign[0].isalpha():
        lacks = Word.LACKS.said_by(sign)
        meets, test, values = _has(attribute, value, lacks)
        negated = negated != lacks
    else:
        meets, values = _equals(attribute, sign, value)
        test, negated = "=", negated != (sign in _UNEQUAL)
    words = f"whose {text}" if sign[0].isalpha() else f"with {text}"
    parts = [[] if met == negated else [text] for met in meets]
    if negated:
        test = selection.OPPOSITE[test]
    return Condition(text, words, attribute, parts, test, tuple(values))


def _column(header: str, attributes: list[Attribute]) -> tuple[Attribute | None, bool]:
    """The column that a condition starts with, and whether "not" stands before it."""
    if attribute := attribute_named(header, attributes):
        return attribute, False
    return attribute_named(Word.NOT.after(header) or "", attributes), True


def _each_value(attribute: Attribute) -> list[list[str]]:
    attribute.ask_about_gaps()
    values = [[] if is_blank(cell) else [cell] for cell in attribute.cells]
    items = items_of(attribute.cells)
    distinct = {tuple(map(key, found)) for found in items}
    cells_with = Counter(item for found in distinct for item in set(found))
    lists = [
        found
        for cell, found in zip(attribute.cells, items, strict=True)
        if len(found) > 1
        and _LIST_MARK.search(cell)
        and any(cells_with[key(item)] > 1 for item in found)
    ]
    if lists and _means_items(attribute, lists):
        values = items
    counts_as = _one_spelling(attribute, values, None)
    spelling = {key(value): value for found in reversed(values) for value in found}
    return [
        list({f"{attribute.header}={spelling[counts_as[key(value)]]}": None for value in found})
        for found in values
    ]


def _compares(attribute: Attribute, sign: str, value: str) -> list[bool]:
    for text in (value, *(cell for cell in dict.fromkeys(attribute.cells) if not is_blank(cell))):
        if isnan(number(text)):
            raise InputError(
                f"{sign} compares numbers, and {shown(text)} is none. List the values instead, "
                f"as in {attribute.header}=a or b."
            )
    return [ORDERS[sign](number(cell), number(value)) for cell in attribute.cells]


def _equals(attribute: Attribute, sign: str, value: str) -> tuple[list[bool], list[str]]:
    """Who has one of the values, and those values. Asks if one is also part of somebody's list."""
    values = [[cell] if cell else [] for cell in attribute.cells]
    wanted = [value]
    if key(value) not in map(key, attribute.cells):
        again = re.compile(rf"^{re.escape(attribute.header)} ?{re.escape(sign)} ?", re.IGNORECASE)
        wanted = [again.sub("", text) for text in _OR.split(value)]
    items, keys = items_of(attribute.cells), set(map(key, wanted))
    in_lists = [
        found
        for cell, found in zip(attribute.cells, items, strict=True)
        if key(cell) not in keys and not keys.isdisjoint(map(key, found))
    ]
    if in_lists and _means_items(attribute, in_lists):
        values = [whole + found for whole, found in zip(values, items, strict=True)]
    return _held(attribute, values, wanted), wanted


def _has(attribute: Attribute, value: str, lacks: bool) -> tuple[list[bool], str, list[str]]:
    """Whose list has the item, one of those joined by "or", or all of those joined by "and".

    With that come the name of the test and the items.
    """
    items = items_of(attribute.cells)
    any_of, all_of = _ANY_OF.split(value), _ALL_OF.split(value)
    if any(key(value) in map(key, found) for found in items):
        any_of = all_of = [value]
    joiners = (len(any_of) > 1) + (len(all_of) > 1)
    if joiners > 1 or (joiners and lacks):
        header = attribute.header
        raise InputError(
            f"{shown(value)} could mean one of these or all of them. Write a condition for "
            f'each, as in "{header} lacks a and {header} lacks b", or a row for each.'
        )
    if len(all_of) > 1:
        held = (_held(attribute, items, [item]) for item in all_of)
        return [all(met) for met in zip(*held, strict=True)], "has all", all_of
    return _held(attribute, items, any_of), "has", any_of


def _held(attribute: Attribute, values: list[list[str]], wanted: list[str]) -> list[bool]:
    """Who has one of the `wanted` values. A value that nobody has is an error."""
    present = {key(value): value for found in values for value in found}
    for text in wanted:
        if key(text) not in present:
            hint = suggestion(text, present.values())
            if present and not hint:
                hint = f" It has {listing(present.values(), 12)}."
            raise InputError(
                f"{shown(attribute.header)} is {shown(text)} for nobody.{hint} "
                "Correct it, or remove it."
            )
    counts_as = _one_spelling(attribute, values, set(map(key, wanted)))
    keys = {counts_as[key(text)] for text in wanted}
    return [any(counts_as[key(value)] in keys for value in found) for found in values]


def _one_spelling(
    attribute: Attribute, values: list[list[str]], among: set[str] | None
) -> dict[str, str]:
    every = [value for found in values for value in found]
    return one_spelling(attribute.file, every, shown(attribute.header), among, attribute.column)


def _means_items(attribute: Attribute, lists: list[list[str]]) -> bool:
    """Ask whether a condition is about a whole cell, or about each item that the cell lists."""
    header = attribute.header
    example = shown("; ".join(lists[0]))
    answers = {
        f"{header} whole cell": f"compare the whole cell, so {example} is a value of its own",
        f"{header} each item": f'compare each item, as "{header} has ..." and "lacks" do',
    }
    problem = (
        f"{shown(header)} has lists, such as {example}. Does a quota look at the whole cell, or at "
        "each item?"
    )
    return attribute.file.ask(problem, answers, column=attribute.column) == 1


def no_such_column(header: str, attributes: list[Attribute]) -> str:
    """The message for a condition on a column that no file has."""
    headers = [attribute.header for attribute in attributes]
    hint = suggestion(header, headers)
    if headers and not hint:
        hint = f" There are {listing(headers, 12)}."
    return (
        f"no column says the {shown(header)} of each person.{hint} "
        "Give that column in the preferences, or in a --people file."
    )
