"""Tables that are refused as preferences: our own results, and lists of places."""

from envyless.formats.errors import ReadError
from envyless.formats.grids.grid import Grid
from envyless.formats.grids.headers import title_rows
from envyless.formats.options import Options
from envyless.formats.text import key
from envyless.formats.vocabulary import Role, role_of

_RESULT_HEADERS = frozenset({"person", "place", "choice", "value", "envy"})
_ABOUT_PLACES = (Role.CAPACITY, Role.MINIMUM, Role.GROUP, Role.OTHER)


def refuse_result(grids: list[Grid], options: Options) -> None:
    """Our own result looks like pairs, but has only the place that each person got.

    `grids` is the table that is to be read, or else a whole workbook.
    """
    ours = len(grids) == 1 or (not options.sheet and any(g.sheet == "Summary" for g in grids))
    if ours and not options.columns and _RESULT_HEADERS.issubset(map(key, grids[0].row(0))):
        raise ReadError(
            "this is a result of envyless, not people's preferences. Give the file that it was "
            "made from. To check a result, run: envyless check PREFERENCES RESULT",
            grids[0].file,
        )


def refuse_places(grid: Grid, options: Options, with_houses: bool) -> None:
    """Names with their seats are no preferences, unless an option says how to read them so."""
    if options.layout or options.person or options.columns or options.transpose or not grid.height:
        return
    headers = grid.row(title_rows(grid))
    if "\\" in headers[0]:  # the corner of a matrix, whose places may have any name
        return
    roles = list(map(role_of, headers))
    others = [role for role in roles if role not in _ABOUT_PLACES]
    if Role.CAPACITY in roles[1:] and (len(others) == 1 or set(others) == {Role.PLACE}):
        swapped = " Are the two files swapped?" if with_houses else ""
        raise ReadError(
            f"this looks like a list of places, not of people's preferences.{swapped} "
            "Give the preferences first, and this file as --houses.",
            grid.file,
            grid.sheet,
        )
