"""Which sheet of a workbook holds what."""

import re
from collections.abc import Callable

import numpy as np

from envyless.formats.errors import AmbiguousError, ReadError, Reading
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import title_rows
from envyless.formats.text import clean, key, shown
from envyless.formats.vocabulary import Role, choice_position, phrase, role_of
from envyless.model.errors import listing, suggestion

LIST_NAMES = {
    "pinned": re.compile(r"\b(?:pin|fixed|pre ?assigned)"),
    "forbidden": re.compile(r"\b(?:forbid|conflict|exclu|veto)"),
    "allocation": re.compile(r"\b(?:allocat|assign|result)"),
}
# A sheet with one of these names may hold preferences too, unless an option asks for it.
_RULE_SHEETS = {
    "current": re.compile(r"\b(?:current|aktuell|huidig|actuel|actual)"),
    "together": re.compile(r"\b(?:together|team|zusammen|samen|ensemble|equip|juntos)"),
    "apart": re.compile(r"\b(?:apart|separ|getrennt|gescheiden)"),
    "quotas": re.compile(r"\b(?:quot|cuota|rule)"),
    "opinions": re.compile(r"\b(?:opinion|meinung|mening|avis)"),
    "people": re.compile(r"\b(?:people|person|student|pupil|schuler|leerling|eleve|alumn)"),
}
_FEW_COLUMNS = 3


def named_sheet(grids: list[Grid], name: str, option: str) -> Grid:
    """The sheet with this name, or else with this number among the visible ones."""
    flag = "--" + option.replace("_", "-")
    if grids[0].sheet is None:
        raise ReadError(
            f"this is a text file, which has no sheets. Leave {flag} out.", grids[0].file
        )
    by_name = {key(clean(grid.sheet or "")): grid for grid in grids}
    by_number = {str(number): grid for number, grid in enumerate(visible(grids), 1)}
    if found := (by_number | by_name).get(key(clean(name))):
        return found
    names = [grid.sheet for grid in grids]
    hint = suggestion(name, names) or f" Give {flag} one of {listing(names, 20)}."
    raise ReadError(f"there is no sheet {shown(name)} with anything on it.{hint}", grids[0].file)


def visible(grids: list[Grid]) -> list[Grid]:
    return [grid for grid in grids if not grid.hidden] or grids


def the_sheet(
    grids: list[Grid], name: str | None, option: str, what: str, *tests: Callable[[Grid], bool]
) -> Grid:
    """The sheet that is named, or the only one left by the `tests` that some sheet passes."""
    if name is not None:
        return named_sheet(grids, name, option)
    likely = visible(grids)
    for test in tests:
        if len(likely) > 1:
            likely = [grid for grid in likely if test(grid)] or likely
    if len(likely) == 1:
        return likely[0]
    readings = [
        Reading(
            f"{shown(grid.sheet)}, with {shown(', '.join(filter(None, grid.row(0))), 40)} on top",
            {option: grid.sheet or ""},
        )
        for grid in likely
    ]
    names = listing((grid.sheet for grid in likely), 20)
    question = f"which of the sheets {names} holds the {what}?"
    raise AmbiguousError(question, grids[0].file, readings=readings)


def list_sheet(grids: list[Grid], kind: str) -> Grid:
    """The only sheet, or the one whose name says that it lists the pairs of this `kind`."""
    every = visible(grids)
    kinds = (kind, "allocation") if kind in ("pinned", "current") else (kind,)
    titles = [phrase(grid.sheet or "") for grid in every]
    tests = [test for k in kinds for test in (k.__eq__, (LIST_NAMES | _RULE_SHEETS)[k].search)]
    found = ([g for g, title in zip(every, titles, strict=True) if test(title)] for test in tests)
    named = next(filter(None, found), [])
    if len(named or every) > 1:
        raise ReadError(
            f"it has the sheets {listing((grid.sheet for grid in every), 20)}. "
            f'Call the one to read "{kind}", or save it on its own.',
            grids[0].file,
        )
    return (named or every)[0]


def is_table(grid: Grid) -> bool:
    return int((np.count_nonzero(grid.codes[:100], axis=1) > 1).sum()) > 1


def holds_preferences(grid: Grid) -> bool:
    listed = any(pattern.search(phrase(grid.sheet or "")) for pattern in LIST_NAMES.values())
    return not (holds_places(grid) or holds_groups(grid) or (listed and grid.width <= _FEW_COLUMNS))


def holds_places(grid: Grid) -> bool:
    """Whether a sheet's headers, or else its name, say that it lists the places."""
    headers = grid.row(title_rows(grid))
    roles = list(map(role_of, headers))
    answers = any(map(choice_position, headers)) or Role.SCORE in roles or Role.RANK in roles
    if answers or holds_groups(grid):
        return False
    if Role.CAPACITY in roles:
        return int(np.isfinite(grid.texts.numbers[grid.codes[-1]]).sum()) <= _FEW_COLUMNS + 1
    named = role_of(grid.sheet or "") in (Role.PLACE, Role.CAPACITY)
    return named and grid.width <= _FEW_COLUMNS and roles[0] != Role.NAME


def holds_groups(grid: Grid) -> bool:
    roles = list(map(role_of, grid.row(title_rows(grid))))
    if Role.PLACE in roles:
        return False
    if role_of(grid.sheet or "") == Role.GROUP:
        return Role.CAPACITY in roles or grid.width == 2
    return roles[0] == Role.GROUP and Role.CAPACITY in roles
