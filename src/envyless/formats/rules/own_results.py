"""What a result that envyless wrote says besides its allocation, when it is the current one."""

import json
from collections.abc import Sequence, Set
from typing import Any

from envyless.formats.errors import flags
from envyless.formats.grids.grid import Grid
from envyless.formats.options import RULE_KEYWORDS, Options
from envyless.formats.rules.placement_tables import is_result
from envyless.formats.rules.placements import Assignment, Listing
from envyless.formats.rules.roster import Roster
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.text import key
from envyless.formats.writers.results import EMPTY_PLACES_HEADER, RULE_OPTIONS_LABEL
from envyless.model.errors import listing


def is_own_result(file: RuleFile, source: Listing) -> bool:
    """Return True if envyless wrote `source`, which `file` has read."""
    return source.is_result if isinstance(source, Assignment) else is_result(file.frame.headers)


def find_marked_people(file: RuleFile, source: Listing, people: Roster, header: str) -> list[int]:
    """Return the index in `people` of everybody whom a result marks under `header`."""
    if isinstance(source, Assignment):
        index_of = {str(name): index for index, name in enumerate(people.names)}
        indices = (index_of.get(n, people.find(n)) for n in source.marks.get(header, ()))
        return [index for index in indices if index is not None]
    marks = _get_cells(file, source, header)
    return [person for row, person in file.person_in_row.items() if marks and marks[row]]


def ask_about_renamed_places(
    file: RuleFile, source: Listing, held: Set[Any], cancelled: Sequence[Any], places: Sequence[Any]
) -> None:
    """Ask if a `held` place is among the `cancelled`, and `places` has one that saved work lacks.

    A renamed place would lose its holders, and the inherited rules about it.
    """
    missing = [name for name in cancelled if name in held]
    if not missing:
        return
    for cell in filter(None, _get_cells(file, source, EMPTY_PLACES_HEADER)):
        try:
            known = {key(str(name)) for name in (*held, *json.loads(cell))}
        except json.JSONDecodeError, TypeError:
            continue
        if added := [name for name in places if key(str(name)) not in known]:
            file.ask(
                f"{listing(missing)} went, and {listing(added)} came. If a place was only "
                "renamed, give it its old name, by which the allocation and the rules know it.",
                {"places replaced": f"cancelled: {listing(missing)}"},
            )


def ask_about_dropped_rules(file: RuleFile, sheets: Sequence[Grid], options: Options) -> None:
    """Ask if a result's workbook was solved with options for rules that `options` lacks."""
    used = _read_rule_keywords(sheets[-1])
    if lacking := [name for name in RULE_KEYWORDS if name in used and not getattr(options, name)]:
        names = ", ".join(flags(dict.fromkeys(lacking, True)))
        file.ask(
            f"it was solved with {names}, which a workbook does not hold. Give that again, "
            "or give the saved work as --current.",
            {"rules dropped": f"go on without {names}"},
        )


def _read_rule_keywords(sheet: Grid) -> list[str]:
    """Return the keywords of the options for rules that `sheet` lists, if it is a summary."""
    if sheet.sheet != "Summary" or sheet.width < 2:
        return []
    value_by_label = dict(zip(sheet.column(0), sheet.column(1), strict=True))
    return value_by_label.get(RULE_OPTIONS_LABEL, "").replace("-", "_").split(", ")


def _get_cells(file: RuleFile, source: Listing, header: str) -> list[str]:
    """Return the cells under `header` in a table of a result, or [] if there is no such column."""
    if isinstance(source, Assignment) or not is_own_result(file, source):
        return []
    headers = file.frame.headers
    return file.frame.body.column(headers.index(header)) if header in headers else []
