"""Part of step 2: marking the table of preferences, and the table of places."""

from fastapi import APIRouter, Response

from envyless.formats import ReadError
from envyless.formats.text import shown
from envyless.formats.work.record import Inputs
from envyless.model.errors import EnvylessError, InputError, listing
from envyless.model.instance import Instance, market_of
from envyless.web import marks
from envyless.web.forms import Submitted
from envyless.web.place_table import (
    MOST_PLACES,
    PlaceTable,
    fits_the_table,
    places_of,
    unlisted_places,
)
from envyless.web.reading import Attempt, attempt
from envyless.web.rendering import attachment, go_to, page
from envyless.web.rule_tables import rule_at
from envyless.web.store import TheWorkspace
from envyless.web.workspace import Workspace

router = APIRouter(prefix="/work/{workspace_id}")


@router.get("/mark")
def preview(workspace: TheWorkspace, sheet: str = "", people: str = "") -> Response:
    """`people` is "rows" or "columns". Without it, the table is shown as it is read."""
    found = workspace.attempt
    if not found.is_table:
        return go_to(workspace.url)
    is_turned = people == "columns" if people else "transpose" in found.inputs.options
    cells = marks.preview_of(found, sheet, is_turned)
    return page(
        "mark.html",
        workspace=workspace,
        inputs=found.inputs,
        cells=cells,
        is_turned=is_turned,
        ticked=marks.ticked(found.inputs, cells, is_turned),
        most_columns=marks.COLUMNS_SHOWN,
    )


@router.post("/mark")
def mark(workspace: TheWorkspace, form: Submitted) -> Response:
    with workspace.lock:
        workspace.set_inputs(marks.marked(workspace.inputs, form.fields))
    return go_to(workspace.url)


@router.get("/places")
def places(workspace: TheWorkspace) -> Response:
    if not fits_the_table(workspace.attempt):
        return _use_a_file(workspace)
    known = places_of(workspace.attempt)
    table = PlaceTable.found_in(known).with_new(unlisted_places(workspace.attempt, known))
    return _places_page(workspace, table)


@router.get("/places.csv")
def places_file(workspace: TheWorkspace) -> Response:
    if not fits_the_table(workspace.attempt):
        return _use_a_file(workspace)
    known = places_of(workspace.attempt)
    return attachment("places.csv", PlaceTable.found_in(known).houses_file(known))


@router.post("/places")
def change_places(workspace: TheWorkspace, form: Submitted) -> Response:
    """A group that is new brings the page back, with a row for its limits."""
    table = PlaceTable.typed(form.fields)
    with workspace.lock:
        if not fits_the_table(workspace.attempt):
            return _use_a_file(workspace)
        try:
            table.check()
            known = places_of(workspace.attempt)
            if table.has_rounds != market_of(known).runs.has_rounds:
                table = PlaceTable.found_in(known)
                raise InputError("The rounds have changed since. This is the table as it is now.")
            inputs = table.applied_to(workspace.inputs, known)
            workspace.attempt = _accepted(workspace.attempt, inputs, table)
        except EnvylessError as error:
            return _places_page(workspace, table, str(error))
    if form.fields.get("action") == "download":
        return attachment("places.csv", inputs.files["houses"].data)
    if workspace.attempt.instance is not None and table.has_new_groups:
        return go_to(f"{workspace.url}/places#groups")
    return go_to(workspace.url)


def _accepted(before: Attempt, inputs: Inputs, table: PlaceTable) -> Attempt:
    """The reading of the table's files. If the table keeps them from being read, it is an error."""
    found = attempt(inputs)
    if found.instance is None and not found.is_question:
        if problem := _problem_in_table(found, table):
            raise InputError(problem)
        if before.instance is not None:
            raise InputError(_problem_elsewhere(found, table))
    if before.instance is None or found.instance is None:
        return found
    if _wishes(found.instance, {}) != _wishes(before.instance, table.new_names):
        raise InputError(
            "With this, the preferences would stand for other places than they do now. Make the "
            "change in your own file instead."
        )
    return found


def _wishes(instance: Instance, new_names: dict[str, str]) -> set[tuple[int, str, int]]:
    market = market_of(instance)
    rows = market.stated if market.several is None else market.several.house_values
    names = [new_names.get(name, name) for name in map(str, instance.houses)]
    places = map(names.__getitem__, rows.house.tolist())
    return set(zip(rows.owners().tolist(), places, rows.value.tolist(), strict=True))


def _problem_in_table(found: Attempt, table: PlaceTable) -> str:
    """An error in a file that the table made, with the name of its row. "" for any other error."""
    for role, rows in (("houses", table.kept), ("groups", table.groups)):
        if (
            isinstance(found.error, ReadError)
            and role in found.inputs.files
            and found.is_about(role)
        ):
            row = (found.error.row or 0) - 2  # under the header, and counted from 0
            name = f"{shown(rows[row].name)}: " if 0 <= row < len(rows) else ""
            return name + found.problem
    return ""


def _problem_elsewhere(found: Attempt, table: PlaceTable) -> str:
    """An error that the table causes in the preferences or in a rule."""
    if rule := rule_at(found.inputs, found.error):
        kind, entry = rule
        return f"This does not fit the {kind.noun} “{kind.said(entry)}”. Change that rule first."
    if table.lost_names and isinstance(found.error, ReadError) and found.is_about("source"):
        return (
            f"A place that is in the preferences cannot be removed or renamed here, and this "
            f"changes {listing(table.lost_names)}. To cancel a place, give it 0 seats."
        )
    is_in_a_row = isinstance(found.error, ReadError) and found.error.row
    return str(found.error) if is_in_a_row else found.problem


def _use_a_file(workspace: Workspace) -> Response:
    return page("places.html", workspace=workspace, table=None, problem="")


def _places_page(workspace: Workspace, table: PlaceTable, problem: str = "") -> Response:
    values = {"workspace": workspace, "table": table, "most": MOST_PLACES, "problem": problem}
    return page("places.html", 200, **values)
