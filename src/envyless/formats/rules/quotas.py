"""The quotas file: a row for each rule, with who, where, and the least and the most."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.draft import Draft
from envyless.formats.errors import ReadError
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import below
from envyless.formats.rounds.quota_scopes import (
    PERSON,
    ROUND,
    SeatCounter,
    ask_about_runs,
    scope_in,
)
from envyless.formats.rules.amounts import Amount, amount_reader, warn_of_whole_shares
from envyless.formats.rules.attributes import Attribute, attribute_named
from envyless.formats.rules.open_limits import counts_open_places
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.row_quotas import RowQuotas, add_quota
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.selections import Selection, ask_about_any, place_label, where, who
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role, phrase, role_of
from envyless.model.errors import InputError, count, listing
from envyless.model.rules.quota import MUST_OPEN, Quota

_COLUMNS = {
    Word.WHO: (Role.NAME,),
    Word.WHERE: (Role.PLACE, Role.GROUP),
    Word.PER: (),
    Word.COUNT: (),
    Word.LEAST: (Role.MINIMUM,),
    Word.MOST: (Role.CAPACITY,),
}
_BOUNDS = (Word.LEAST, Word.MOST)
_EXPECTED = 'Head the columns "who", "where", "least" and "most".'
_TITLE_ROWS = 20
_PER = re.compile(rf"\b(?:{Word.EACH.value}|par|por) (\w+)")


class Columns(NamedTuple):
    """Where the parts of a rule are. Each of `values` is headed like a column about people."""

    parts: dict[Word, int]
    values: list[int]


def read_quotas(
    file: RuleFile, grid: Grid, draft: Draft, people: Roster, attributes: list[Attribute]
) -> None:
    """Add a quota for each part of a row's "who" in each part of its "where"."""
    notes = file.notes
    columns = _read_table(file, grid, attributes)
    body, places = file.frame.body, Catalog(draft.houses, "the list of places")
    seats = SeatCounter(draft, file.options)
    limit_headers = [file.frame.headers[columns.parts[w]] for w in _BOUNDS if w in columns.parts]
    reader_of = {word: amount_reader(file, columns.parts.get(word)) for word in _BOUNDS}
    quotas = RowQuotas(draft, grid.file)

    def read[T](row: int, word: Word, parse: Callable[[str], T]) -> T:
        try:
            return parse(_text(file.frame, columns, row, word))
        except ReadError:
            raise
        except InputError as error:
            raise body.error(str(error), row, columns.parts.get(word)) from None

    notes.append(f"Read {count(body.height, 'rule')} from {grid.title}.")
    file.notes = remarks = list[str]()
    for row in range(body.height):
        whom = read(
            row, Word.WHO, partial(who, people=people, attributes=attributes, file=file, row=row)
        )
        inside = read(row, Word.WHERE, lambda cell: where(cell, draft, places))
        least, most = (read(row, word, reader_of[word]) for word in _BOUNDS)
        if least is None and most is None:
            raise body.error("this rule has no least and no most. Give one, or remove it.", row)
        scope = read(row, Word.PER, partial(scope_in, limit_headers=limit_headers, draft=draft))
        is_open = read(row, Word.COUNT, counts_open_places)
        if is_open and (scope == PERSON or any(a and a.is_share for a in (least, most))):
            problem = "open places are counted in whole numbers, and not for each person."
            raise body.error(f"{problem} Change this row.", row, columns.parts[Word.COUNT])
        if scope is None:
            _check_unit(file, columns, row, whom, inside)
        if any(amount and amount.value for amount in (least, most)):
            ask_about_any(file, _text(file.frame, columns, row, Word.WHERE), inside, row)
            if scope is None and Word.PER not in columns.parts and not is_open:
                scope = ask_about_runs(file, inside, draft, row)
        bounds = []
        for place, houses, _ in inside.parts:
            try:
                low, high = seats.of(houses, least, most, scope)
            except InputError as error:
                raise body.error(f"in {place}, {error}", row) from None
            if high is not None and low > high:
                raise body.error(
                    f"the least is {low} in {place}, but the most is only {high}. Change one.", row
                )
            bounds.append((low, high))
        quotas.add(whom, inside, bounds, scope, "open" if is_open else "people")
        say = _open_sentence if is_open else _sentence
        sentence = say(whom, inside, least, most, scope)
        if scope is None and draft.rounds is not None:
            sentence = f"over all rounds, {sentence}"
        notes.append(f"{body.rows_named([row]).capitalize()}: {sentence}")
    notes += dict.fromkeys(remarks)
    warn_of_whole_shares(file.frame, [columns.parts[w] for w in _BOUNDS if w in columns.parts])


def _text(frame: Frame, columns: Columns, row: int, word: Word) -> str:
    """A row's cell for a part of its rule. "7a" under "Class" adds "Class=7a" to its "who"."""
    texts = [frame.body.cell(row, columns.parts[word])] if word in columns.parts else []
    if word == Word.WHO and columns.values:
        texts = [text for text in texts if not Word.ALL.said_by(text)]
        for column in columns.values:
            header, value = frame.headers[column], frame.body.cell(row, column)
            if Word.EACH.said_by(value):
                texts.append(f"each {header}")
            elif value[:1] in ("<", ">", "=", "!"):
                texts.append(header + value)
            elif value.strip("*-") and not Word.ALL.said_by(value):
                texts.append(f"{header}={value}")
    return " and ".join(filter(None, texts))


def _check_unit(
    file: RuleFile, columns: Columns, row: int, whom: Selection, inside: Selection
) -> None:
    """Ask about a limit headed "Max per room", in a row that counts several rooms as one."""
    for column in (columns.parts[word] for word in _BOUNDS if word in columns.parts):
        header = file.frame.headers[column]
        per = _PER.search(phrase(header))
        if per is None or Word.PERCENT.said_by(header) or not file.frame.body.cell(row, column):
            continue
        if _role(per[1]) == Role.PLACE:
            lumped = any(part.names is None or len(part.names) > 1 for part in inside.parts)
        elif _role(per[1]) == Role.GROUP:
            lumped = all(part.names is None for part in inside.parts)
        else:
            lumped = all(part.names is None for part in whom.parts)
        if lumped:
            problem = (
                f"the header says {shown(header)}, but this row counts them all together. For a "
                f'limit on each, write "each {per[1]}" in it.'
            )
            file.ask(problem, {"counted together": f"{shown(header)} is for all together"}, row)


def add_must_open(draft: Draft, houses: list[str], notes: list[str]) -> None:
    for house in houses:
        add_quota(draft, place_label(house) + MUST_OPEN, Quota(None, [house], least=1))
    if houses:
        notes.append(f"These places must open, with one person or more: {listing(houses, 12)}.")


def _read_table(file: RuleFile, grid: Grid, attributes: list[Attribute]) -> Columns:
    """Set the file's frame, and find its columns. An unknown one might say who or where."""
    rows = range(min(grid.height, _TITLE_ROWS))
    top = max(rows, key=lambda row: len(_columns(grid.row(row))))
    frame = file.split(below(grid, top, file.notes), True)
    parts = _columns(frame.headers)
    if Word.COUNT in parts and not _says_what_counts(file, parts[Word.COUNT]):
        del parts[Word.COUNT]
    values: list[int] = []
    if parts.keys().isdisjoint(_BOUNDS):
        raise grid.error(f"no header says which column has the least or the most. {_EXPECTED}")
    for column in frame.columns:
        header, where = frame.headers[column], frame.describe([column])
        if column in parts.values() or Word.REMARK.said_by(header):
            continue
        if not frame.contents[column].filled or frame.roles[column] == Role.TIME:
            continue
        problem = f'it is not clear what {where} says. {_EXPECTED} Head any other "remark".'
        if _columns([header]).keys() - {Word.COUNT}:
            raise frame.error(problem, column)
        is_attribute = attribute_named(header, attributes) is not None
        if not is_attribute and (frame.roles[column] == Role.ID or file.is_yes_or_no(column)):
            continue  # it numbers the rules, or says which of them count
        effect = None
        if is_attribute:
            effect = f"each rule is about the people with that {where}"
        if file.uses_too(column, problem, effect):
            values.append(column)
    file.account_for_columns([*parts.values(), *values], lambda column: None)
    for word, other in ((Word.WHO, Word.WHERE), (Word.WHERE, Word.WHO)):
        if word in parts and other in parts:
            file.fill_down(parts[word], _continued_rows(file.frame, parts, word, other))
    return Columns(parts, values)


def _says_what_counts(file: RuleFile, column: int) -> bool:
    """Whether a column "count" is part of the rules. One with numbers is some tally."""
    content, where = file.frame.contents[column], file.frame.describe([column])
    if content.numbers:
        return False
    return not content.filled or not file.is_taken_literally(f"{where} is only a remark")


def _continued_rows(frame: Frame, parts: dict[Word, int], word: Word, other: Word) -> list[int]:
    """The rows whose empty "who" or "where" may repeat the cell above, rather than mean all.

    Such a row sets the same kind of limit as the row above, and differs in the `other` column.
    """
    cells, others = frame.body.column(parts[word]), frame.body.column(parts[other])
    bounds = frame.body.codes[:, [parts[w] for w in _BOUNDS if w in parts]] > 0
    for kind in parts.keys() & {Word.PER, Word.COUNT}:  # a limit does not go on as another kind
        bounds = np.column_stack([bounds, frame.body.codes[:, parts[kind]]])
    rows, above = [], None
    for row, cell in enumerate(cells):
        if cell:
            above = None if Word.ALL.said_by(cell) else row
        elif above is not None and others[above] and others[row] not in ("", others[above]):
            covers_all = Word.EACH.after(others[above]) is not None
            if (bounds[row] == bounds[above]).all() and not covers_all:
                rows.append(row)
    return rows


def _columns(headers: list[str]) -> dict[Word, int]:
    found: dict[Word, int] = {}
    for word, roles in _COLUMNS.items():
        by_word = [c for c, h in enumerate(headers) if word.said_by(_without_unit(h))]
        by_role = [
            c for c, h in enumerate(headers) if _role(h) in roles and not Word.REMARK.said_by(h)
        ]
        if by_word or by_role:
            found[word] = (by_word or by_role)[0]
    return found


def _without_unit(header: str) -> str:
    """A header without what follows a limit's word: "Most in percent", "Max per class"."""
    bare = _PER.sub("", phrase(re.sub(r"\(.*\)", "", header)))
    return re.sub(
        r" (?:in |en )?(?:percent\w*|pct|prozent|procent|pourcent\w*|porcentaje)$| in$", "", bare
    )


def _role(header: str) -> Role | None:
    return Role.PLACE if Word.PLACE.said_by(header) else role_of(header)


def _sentence(
    whom: Selection,
    inside: Selection,
    least: Amount | None,
    most: Amount | None,
    scope: str | None = None,
) -> str:
    """A row said back.

    >>> from fractions import Fraction
    >>> girls, each = Selection("with Gender=F", []), Selection("in each place", [])
    >>> _sentence(girls, each, None, Amount(Fraction(3, 5), True))
    'in each place, people with Gender=F take at most 60% of the seats (rounded down to 1 or more).'
    """

    def seats(amount: Amount, way: str) -> str:
        if amount.is_share:
            return f"{amount} of the seats (rounded {way})"
        return count(int(amount.value), "seat")

    bounds = [f"at least {seats(least, 'up')}"] if least else []
    bounds += [f"at most {seats(most, 'down to 1 or more')}"] if most else []
    taken = "no seat" if most and not most.value else " and ".join(bounds)
    place = f"{inside.words} and in each round" if scope == ROUND else inside.words
    verb = "each take" if scope == PERSON else "take"
    return " ".join(filter(None, [f"{place}, people", whom.words, f"{verb} {taken}."]))


def _open_sentence(
    whom: Selection, inside: Selection, least: Amount | None, most: Amount | None, scope: str | None
) -> str:
    """A row that counts open places, said back."""
    bounds = [f"at least {least}"] if least else []
    bounds += [f"at most {most}"] if most else []
    place = f"{inside.words} and in each round" if scope == ROUND else inside.words
    counted = f"places that hold people {whom.words}" if whom.words else "open places"
    return f"{place}, the number of {counted} is {' and '.join(bounds)}."
