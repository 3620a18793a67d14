"""The files of teams and of separations: a row of names for each set, or people and labels."""

from typing import Any, NamedTuple

import numpy as np

from envyless.formats.catalog import Catalog
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Grid
from envyless.formats.rules.identifying import Mention, identify
from envyless.formats.rules.labels import is_nobody, sets_by_label
from envyless.formats.rules.placement_tables import share_of_places
from envyless.formats.rules.roster import Roster, joined, naming_columns, split_name_columns
from envyless.formats.rules.rule_file import (
    RuleFile,
    describes,
    gaps_below_labels,
    is_header_word,
    without_number,
)
from envyless.formats.rules.shared_columns import shared_columns
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import PERSON_ROLES, Role, role_of
from envyless.model.errors import count, listing, warn

_NOUNS = {"together": "team", "apart": "separation"}
_NAMES_COMPARED = 9


class Columns(NamedTuple):
    """`person` together give one name. Each of `people` gives one or more."""

    person: list[int]
    people: list[int]
    labels: list[int]


def read_sets(file: RuleFile, grid: Grid, people: Roster, houses: Catalog) -> list[list[Any]]:
    """Sets of two or more people. Those who take no part are left out."""
    noun = _NOUNS[file.option]
    grid = file.table_in(grid, lambda cell: any(map(people.fits_in_full, people.names_in(cell))))
    file.split(grid, _is_header(grid, people))
    columns = _choose_columns(file, people)
    if _has_a_column_for_each_set(file, columns):
        file.split(grid.flipped(), False)
        columns = Columns([], list(file.frame.columns[1:]), [])
        used = list(file.frame.columns)
    else:
        used = [*columns.person, *columns.people, *columns.labels, *_set_names(file.frame)]
    if file.frame.body.height and not (columns.person or columns.people):
        raise grid.error(
            f"it names nobody who is in the preferences. Give each {noun} a row of names."
        )
    file.account_for_columns(used, lambda column: _could_count(file.frame, column, houses))
    _ask_about_names_written_once(file, columns)
    rows = _people_by_row(file, columns, people)
    row_sets = [[row] for row in range(len(rows))]
    if columns.labels:
        row_sets = _rows_by_label(file, columns.labels, rows)
    sets = [list(dict.fromkeys(i for row in found for i in rows[row])) for found in row_sets]
    if rows and all(len(members) < 2 for members in sets):
        raise grid.error(
            f"no {noun} has two people. Give each a row of names, or give a column of people and "
            'one headed "Team", with the same label for those of one set.'
        )
    _warn_of_rows_without_effect(file, row_sets, sets, rows, columns.labels, people)
    sets = _as_pairs_if_meant(file, columns, [members for members in sets if len(members) > 1])
    each = f"label in {file.frame.describe(columns.labels)}" if columns.labels else None
    file.notes.append(
        f"Read {count(len(sets), noun)} from {grid.title}: one for each "
        f"{each or file.frame.body.line}."
    )
    return [people.present(members) for members in sets]


def _set_names(frame: Frame) -> list[int]:
    """The first column of a table without a header, if each row has its own text there."""
    return [0] if not frame.headed and frame.contents[0].distinct == frame.body.height else []


def _is_header(grid: Grid, people: Roster) -> bool:
    """Whether the first row has no name in it, nor anything like one."""
    first = [name for cell in grid.row(0) for name in people.names_in(cell)]
    if any(map(people.fits_in_full, [*first, " ".join(first[:2]), " ".join(first[1:3])])):
        return False
    if any(is_header_word(text) and not people.fits(text) for text in grid.row(0)):
        return not (any(map(people.fits, first)) and _comes_again(grid))
    if any(map(people.fits, first)):
        return False
    if grid.height == 1 or any(map(people.nearest, first[:_NAMES_COMPARED])):
        return False
    warn(f"{grid.title}: {shown(', '.join(first))} names nobody, so it was taken for a header.")
    return True


def _comes_again(grid: Grid) -> bool:
    """Whether each header word of the first row is a label, as "Team 1" is above "Team 2"."""
    return all(
        without_number(text) in map(without_number, grid.column(column)[1:])
        for column, text in enumerate(grid.row(0))
        if is_header_word(text)
    )


def _choose_columns(file: RuleFile, people: Roster) -> Columns:
    frame = file.frame
    identity = frame.having(*PERSON_ROLES) if frame.headed else []
    roles = [frame.roles[column] for column in identity]
    if len(identity) > 1 and len(set(roles)) == len(roles):
        person = naming_columns(frame, identity, people)
    else:
        identity = person = split_name_columns(frame, frame.columns, people)
    rest = [column for column in frame.columns if column not in identity]
    named = [column for column in rest if _names_people(file, column, people)]
    if len(named) > 1:  # so that a misspelt name, alone in its column, is an error and no remark
        more = [c for c in rest if c > named[0] and _is_nearly_people(frame, c, people)]
        named = sorted({*named, *more})
    _refuse_bare_numbers(frame, named)
    rest = [c for c in rest if c not in named and frame.roles[c] not in PERSON_ROLES]
    named = file.without_contrary(named)
    one_each = len(named) + bool(person) < 2 and all(
        len(people.names_in(cell)) < 2 for c in named for cell in frame.contents[c].sample
    )
    return Columns(person, named, file.without_contrary(_label_columns(frame, rest, one_each)))


def _names_people(file: RuleFile, column: int, people: Roster) -> bool:
    """Whether a column has people. Names are no labels, even under the header "Team"."""
    frame = file.frame
    header, content = frame.headers[column], frame.contents[column]
    if Word.PARTNER.said_by(header) or Word.MEMBERS.said_by(header):
        return True
    if role_of(without_number(header)) == Role.NAME:
        return True
    names = [name for cell in content.sample for name in people.names_in(cell)]
    known = sum(map(people.fits, names))
    if Word.TEAM.said_by(without_number(header)):
        in_full = any(people.fits_in_full(name) and not name.isdecimal() for name in names)
        if content.numbers == 1 or (known * 2 <= len(names) and not in_full):
            return False
        is_list = header != without_number(header) or len(names) > len(content.sample)
        if is_list and known * 2 > len(names):
            return True
        where = frame.describe([column])
        answers = {
            "names are labels": f"the names in {where} are only labels",
            "names are people": f"the people in {where} belong to the set too",
        }
        problem = f"{where} has people's names. Do those people belong to the set?"
        return frame.body.width == 1 or file.ask(problem, answers, column=column) == 1
    if describes(header):
        return False
    if content.numbers == 1 or not any(map(people.fits_in_full, names)):
        return known > 0 and known * 2 >= len(names)  # one first name among labels is chance
    return True


def _is_nearly_people(frame: Frame, column: int, people: Roster) -> bool:
    sample = frame.contents[column].sample[:_NAMES_COMPARED]
    return not frame.headers[column] and any(map(people.nearest, sample))


def _refuse_bare_numbers(frame: Frame, named: list[int]) -> None:
    """Where people are numbers, a column of team numbers looks like one of people."""
    contents = [frame.contents[column] for column in named]
    if frame.headed or len(named) != 2 or any(content.numbers < 1 for content in contents):
        return
    if sum(content.distinct < content.filled for content in contents) == 1:
        raise frame.body.error(
            "it is not clear whether the numbers that come again are people or labels. Add a "
            'header: "Person, Team", or "Person 1, Person 2".'
        )


def _label_columns(frame: Frame, rest: list[int], one_person_each: bool) -> list[int]:
    """The columns headed as labels or, if no row is a set by itself, the only column left."""
    stems = {column: without_number(frame.headers[column]).casefold() for column in rest}
    labels = [column for column in rest if Word.TEAM.said_by(stems[column])]
    if one_person_each and not labels:
        labels = [c for c in rest if frame.contents[c].filled]
        labels = [c for c in labels if not Word.REMARK.said_by(frame.headers[c])]
        labels = [c for c in labels if not describes(frame.headers[c])] or labels
    if len(labels) > 1 and (len({stems[column] for column in labels}) > 1 or not frame.headed):
        raise frame.body.error(
            f"it is not clear which of {frame.describe(labels)} has the labels. Write "
            '"Team" over that column alone.'
        )
    return labels


def _has_a_column_for_each_set(file: RuleFile, columns: Columns) -> bool:
    """Asks, if the headers above the people could be the names of sets."""
    headers = [without_number(file.frame.headers[column]) for column in columns.people]
    of_people = (Word.PARTNER, Word.MEMBERS, Word.WISH, Word.WHO, Word.APART, Word.TOGETHER)
    if columns.person or columns.labels or len(headers) < 2 or not all(headers):
        return False
    if any(role_of(h) in PERSON_ROLES or any(w.said_by(h) for w in of_people) for h in headers):
        return False
    noun, first = _NOUNS[file.option], file.frame.describe(columns.people[:1])
    answers = {
        "by row": f"each row is a {noun}",
        "by column": f"each column, such as {first}, is a {noun}",
    }
    return file.ask(f"is each row a {noun}, or each column?", answers) == 1


def _could_count(frame: Frame, column: int, houses: Catalog) -> str | None:
    """What an unused column holds that might be part of the rule."""
    content = frame.contents[column]
    if content.numbers == 1 or frame.roles[column] in PERSON_ROLES:
        return None
    if share_of_places(frame, column, houses) >= 0.5:
        return "places"
    if not frame.headers[column] and column > 0:
        return f"texts that name nobody, such as {listing(content.sample[:1])}"
    return None


def _ask_about_names_written_once(file: RuleFile, columns: Columns) -> None:
    """Under "Name, Apart from", a row without a name may go on about the person above it."""
    own = columns.person or columns.people[:1]
    others = [column for column in columns.people if column not in own]
    if columns.labels or not others or not file.frame.body.height:
        return
    codes = file.frame.body.codes
    named = np.asarray(codes[:, own].any(axis=1))
    rows = (~named & codes[:, others].any(axis=1)).nonzero()[0].tolist()
    if named[0]:
        for column in own:
            file.fill_down(column, rows)


def _people_by_row(file: RuleFile, columns: Columns, people: Roster) -> list[list[int]]:
    frame = file.frame
    own = columns.person or columns.people[:1]
    names = joined(frame, own) if own else []
    mentions = []
    for row, cell in enumerate(names):
        listed = people.names_in(cell)
        mentions += [Mention(name, row, own[0], len(listed) == 1) for name in listed]
    for column in columns.people:
        if column not in own:
            for row, cell in enumerate(frame.body.column(column)):
                listed = [n for n in people.names_in(cell) if people.fits(n) or not is_nobody(n)]
                mentions += [Mention(name, row, column) for name in listed]
    rest = [c for c in frame.columns if c not in (*own, *columns.people, *columns.labels)]
    shared = shared_columns(file, names, rest, people)
    rows: list[list[int]] = [[] for _ in range(frame.body.height)]
    for mention, person in zip(mentions, identify(file, mentions, people, shared), strict=True):
        rows[mention.row or 0].append(person)
    return rows


def _rows_by_label(file: RuleFile, columns: list[int], rows: list[list[int]]) -> list[list[int]]:
    """The rows of each set. A row without a label is a set by itself."""
    if len(columns) == 1:
        gaps = gaps_below_labels(file.frame.body.column(columns[0]), strict=False)
        file.fill_down(columns[0], [row for row in gaps if rows[row]])
    cells = list(zip(*map(file.frame.body.column, columns), strict=True))
    labelled = sets_by_label(file, cells, columns[0])
    taken = {row for found in labelled for row in found}
    return sorted(labelled + [[row] for row in range(len(rows)) if row not in taken])


def _warn_of_rows_without_effect(
    file: RuleFile,
    row_sets: list[list[int]],
    sets: list[list[int]],
    rows: list[list[int]],
    labels: list[int],
    people: Roster,
) -> None:
    """Warn of people who are alone in their set. A row without a label says so on purpose."""
    body = file.frame.body
    counting = {r for found, s in zip(row_sets, sets, strict=True) if len(s) > 1 for r in found}
    meant = set() if labels else set(range(len(rows)))
    meant |= {r for c in labels for r, cell in enumerate(body.column(c)) if not is_nobody(cell)}
    alone = [row for row in sorted(meant - counting) if rows[row]]
    names = listing(dict.fromkeys(people.names[rows[row][0]] for row in alone))
    file.warn_of_rows(alone, f"nobody else is in a {_NOUNS[file.option]} with {names}")
    file.warn_of_rows([row for row, named in enumerate(rows) if not named], "nobody is named")


def _as_pairs_if_meant(file: RuleFile, columns: Columns, sets: list[list[int]]) -> list[list[int]]:
    """Under "Name, Apart from", the others in a row may be free to share a place. Asks."""
    says_from = any(Word.APART.said_by(file.frame.headers[c]) for c in columns.people)
    has_subject = bool(columns.person) or len(columns.people) > 1
    if file.option != "apart" or columns.labels or not (says_from and has_subject):
        return sets
    if all(len(members) == 2 for members in sets):
        return sets
    answers = {
        "whole row": "no two people of a row share a place",
        "from first": "the first person of a row is apart from each of the others",
    }
    if file.ask("must the others in a row be apart from each other too?", answers) == 0:
        return sets
    return [[first, other] for first, *others in sets for other in others]
