"""Steps 3 and 4: the options, and one of them in full."""

from collections.abc import Mapping

from fastapi import APIRouter, Response
from fastapi.responses import JSONResponse

from envyless.analysis import explain
from envyless.formats.text import clean
from envyless.formats.work.amendment import amend_inputs
from envyless.formats.work.record import Inputs
from envyless.model.errors import InputError
from envyless.model.instance import Instance
from envyless.report.explanation_view import ExplanationView
from envyless.web.downloads import (
    WORK_NAME,
    OutOfDateError,
    TheChoice,
    TheOutputs,
    TheSearch,
    download,
    saved,
    suffix_of,
)
from envyless.web.forms import Submitted
from envyless.web.hand import Choice
from envyless.web.inputs import with_file
from envyless.web.lookup import person_called, place_called
from envyless.web.reading import attempt
from envyless.web.rendering import go_to, page
from envyless.web.rule_routes import where_to_change
from envyless.web.search import Search
from envyless.web.store import TheStore, TheWorkspace
from envyless.web.workspace import Workspace

router = APIRouter(prefix="/work/{workspace_id}/{search_id}")

_MOST_ROWS = 5_000


@router.get("")
def options(workspace: TheWorkspace, search: TheSearch) -> Response:
    if not workspace.is_current(search):
        cards = {card.letter: card for card in search.cards.values()}.values()
        return page("outdated.html", workspace=workspace, choice=None, cards=list(cards))
    status = search.status  # first, so that the page is never older than the status that it shows
    template = "choose.html" if status["done"] else "waiting.html"
    conflict = [
        (rule.sentence, where_to_change(rule, workspace, search.instance))
        for rule in search.conflict
    ]
    return page(template, workspace=workspace, search=search, status=status, conflict=conflict)


@router.get("/progress")
def progress(search: TheSearch) -> Response:
    return JSONResponse(search.status)


@router.post("/stop")
def stop(workspace: TheWorkspace, search: TheSearch) -> Response:
    search.stop()
    return go_to(f"{workspace.url}/{search.id}")


@router.get("/{letter}")
def option(
    workspace: TheWorkspace, search: TheSearch, choice: TheChoice, person: str = ""
) -> Response:
    with workspace.lock:
        if not workspace.is_current(choice):
            return outdated_page(workspace, choice, 200)
        workspace.look_at(choice)
    return _chosen_page(workspace, search, choice, clean(person))


@router.post("/{letter}/move")
def move(
    workspace: TheWorkspace, search: TheSearch, choice: TheChoice, form: Submitted
) -> Response:
    try:
        changed = _changed(choice, _instance_for(workspace, choice), form.fields)
    except InputError as error:
        return _chosen_page(workspace, search, choice, "", form.fields, str(error))
    with workspace.lock:
        workspace.keep(changed)
    return go_to(f"{workspace.url_of(changed)}#hand")


def _changed(choice: Choice, instance: Instance, fields: Mapping[str, str]) -> Choice:
    """`action` is "move", "swap", "undo", "undo-all", or "remove" to leave somebody unplaced."""
    action, place, partner = (fields.get(name, "") for name in ("action", "place", "partner"))
    if action == "undo":
        return choice.undone(1)
    if action == "undo-all":
        return choice.undone(len(choice.steps))
    agent = choice.agent(person_called(instance, fields.get("who", "")))
    instead = place_called(instance, fields["instead"]) if fields.get("instead") else ""
    mover = choice.mover(fields.get("round", ""), instead)
    if action == "remove":
        return choice.then(mover.remove(agent))
    if action == "swap" or (partner and not place):  # Enter presses "Move"
        other = choice.agent(person_called(instance, partner))
        taken = place_called(instance, place) if instead else ""
        return choice.then(mover.swap(agent, other, taken))
    return choice.then(mover.move(agent, place_called(instance, place)))


@router.post("/{letter}/amend")
def amend(store: TheStore, workspace: TheWorkspace, choice: TheChoice) -> Response:
    """New work with today's files and rules, and this allocation as the published one."""
    work = workspace.work_with(choice)
    inputs = amend_inputs(work, work.result or choice.view.result, "published.csv", Inputs()).inputs
    inputs = with_file(inputs, "current", inputs.files["current"])
    return go_to(store.add(Workspace(attempt(inputs))).url)


@router.get("/{letter}/allocation.{kind}")
def allocation(choice: TheChoice, outputs: TheOutputs, kind: str) -> Response:
    suffix = suffix_of(kind)
    return download("allocation", choice, suffix, outputs.allocation(suffix))


@router.get(f"/{{letter}}/{WORK_NAME}")
def save(workspace: TheWorkspace, choice: TheChoice) -> Response:
    return saved(workspace.work_with(choice))


def outdated_page(workspace: Workspace, choice: Choice, code: int) -> Response:
    people = choice.view.people(_MOST_ROWS)
    return page("outdated.html", code, workspace=workspace, choice=choice, people=people)


def _instance_for(workspace: Workspace, choice: Choice) -> Instance:
    """Today's instance, which has the newest ids and addresses of the option's people."""
    found = workspace.attempt
    if found.instance is None or not workspace.is_current(choice):
        raise OutOfDateError(choice)
    return found.instance


def _chosen_page(
    workspace: Workspace,
    search: Search,
    choice: Choice,
    person: str,
    typed: dict[str, str] | None = None,
    problem: str = "",
) -> Response:
    return page(
        "chosen.html",
        workspace=workspace,
        search=search,
        choice=choice,
        people=choice.view.people(_MOST_ROWS),
        command=workspace.inputs.command(choice.request),
        person=person,
        found=_explained(workspace, choice, person) if person else None,
        typed=typed or {},
        problem=problem,
    )


def _explained(workspace: Workspace, choice: Choice, typed: str) -> ExplanationView | str:
    """The explanation for the person that is typed, or the reason why there is none."""
    try:
        choice.require_valid()
        agent = choice.agent(person_called(_instance_for(workspace, choice), typed))
        return ExplanationView(explain(choice.view.result, choice.market.agents[agent]))
    except InputError as error:
        return str(error)
