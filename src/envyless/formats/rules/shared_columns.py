"""The columns of ids, addresses and classes that a rule file shares with the preferences."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from envyless.formats.person_finder import id_key
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.words import Word
from envyless.formats.vocabulary import Owner, Role, owner_of

_MAY_HOLD_IDS = (Role.ID, Role.EMAIL, Role.NAME, None)


class SharedColumn(NamedTuple):
    """A column of the file that the preferences have too. Both sides hold the cells' `id_key`."""

    column: int
    by_row: list[str]
    by_person: list[str]
    people_with: dict[str, list[int]]
    role: Role | None
    """ID or EMAIL; None for a class."""


def shared_columns(
    file: RuleFile, names: Sequence[str], columns: Sequence[int], people: Roster
) -> list[SharedColumn]:
    """The `columns` that hold the same ids, addresses or classes as the preferences.

    `names` has each row's name. Two columns hold the same thing if they mostly agree on the people
    whom the names find. So a school address is not compared with a private one.
    """
    frame, known = file.frame, people.known
    if not (known.ids or known.classes):
        return []
    named = [people.find(name) for name in names]
    shared = []
    for column in columns:
        header, role = frame.headers[column], frame.roles[column]
        is_class = Word.CLASS.said_by(header)
        if not is_class and (owner_of(header) == Owner.OTHER or role not in _MAY_HOLD_IDS):
            continue
        by_row = list(map(id_key, frame.body.column(column)))
        for other_header, cells in known.classes if is_class else known.ids:
            by_person = list(map(id_key, cells))
            both = [(c, by_person[p]) for c, p in zip(by_row, named, strict=True) if p is not None]
            agree = [ours == theirs for ours, theirs in both if ours and theirs]
            if agree:
                is_shared = sum(agree) * 2 >= len(agree)
            else:
                is_shared = not set(filter(None, by_row)).isdisjoint(by_person)
            if is_shared or owner_of(header) == owner_of(other_header) == Owner.PERSON:
                people_with = defaultdict(list)
                for person, cell in enumerate(by_person):
                    if cell:
                        people_with[cell].append(person)
                kind = Role.EMAIL if any("@" in cell for cell in by_row) else Role.ID
                shared.append(
                    SharedColumn(column, by_row, by_person, people_with, None if is_class else kind)
                )
                break
    return sorted(shared, key=lambda found: [Role.ID, Role.EMAIL, None].index(found.role))
