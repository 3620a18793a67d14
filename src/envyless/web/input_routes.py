"""Steps 1 and 2: the files, and how they are read.

Routes are plain functions, which FastAPI runs in threads, so a slow one holds up no other.
"""

from fastapi import APIRouter, HTTPException, Response

from envyless.formats.work import opening
from envyless.formats.work.record import Inputs
from envyless.formats.work.replaced_files import carried_over
from envyless.web.downloads import WORK_NAME, saved
from envyless.web.forms import Submitted, SubmittedWork, within_size
from envyless.web.inputs import answered, changed, example, inherit_saved_work, unanswered
from envyless.web.priorities import priorities_of
from envyless.web.reading import attempt
from envyless.web.rendering import attachment, go_to, page
from envyless.web.rule_tables import rule_at
from envyless.web.search import warm_up
from envyless.web.store import TheStore, TheWorkspace
from envyless.web.understood import Understood
from envyless.web.workspace import Workspace

router = APIRouter()


@router.get("/")
def start() -> Response:
    return page("start.html")


@router.post("/upload")
def upload(store: TheStore, form: Submitted) -> Response:
    inputs, losses = inherit_saved_work(changed(Inputs(), form), [])
    workspace = Workspace(attempt(inputs))
    workspace.attempt.losses = losses
    return go_to(store.add(workspace).url)


@router.post("/try")
def try_example(store: TheStore) -> Response:
    return go_to(store.add(Workspace(attempt(example()))).url)


@router.post("/open")
def open_work(store: TheStore, file: SubmittedWork) -> Response:
    work = opening.open_work(file)
    within_size(sum(len(held.data) for held in work.inputs.files.values()))
    workspace = store.add(Workspace.opened(work))
    return go_to(workspace.chosen_url or workspace.url)


@router.get(f"/work/{{workspace_id}}/{WORK_NAME}")
def save(workspace: TheWorkspace) -> Response:
    return saved(workspace.work)


@router.get("/work/{workspace_id}/files")
def files(workspace: TheWorkspace) -> Response:
    return page("files.html", workspace=workspace, inputs=workspace.inputs)


@router.get("/work/{workspace_id}/files/{role}")
def file(workspace: TheWorkspace, role: str) -> Response:
    if (held := workspace.inputs.files.get(role)) is None:
        raise HTTPException(404, "There is no such file. Go back and reload the page.")
    return attachment(held.name, held.data)


@router.get("/work/{workspace_id}")
def check(workspace: TheWorkspace) -> Response:
    warm_up()
    found = workspace.attempt
    understood = None if found.instance is None else Understood(found.instance)
    rule = rule_at(found.inputs, found.error)
    return page(
        "check.html",
        workspace=workspace,
        attempt=found,
        understood=understood,
        rule=rule,
        priorities=priorities_of(found),
    )


@router.post("/work/{workspace_id}")
def change(workspace: TheWorkspace, form: Submitted) -> Response:
    """Apply the settings. Search too, if that is asked and they bring up nothing new to read."""
    action = form.fields.get("action")
    with workspace.lock:
        seen = workspace.attempt
        inputs, losses = carried_over(seen.inputs, seen.sheet, changed(seen.inputs, form))
        inputs, losses = inherit_saved_work(inputs, losses)
        workspace.set_inputs(unanswered(inputs) if action == "unanswer" else inputs)
        found = workspace.attempt
        found.losses = losses
        has_news = losses or found.error or set(found.warnings) - set(seen.warnings)
        if action != "search" or has_news:
            return go_to(workspace.url)
        return go_to(workspace.find_options())


@router.post("/work/{workspace_id}/search")
def search_again(workspace: TheWorkspace) -> Response:
    with workspace.lock:
        return go_to(workspace.url if workspace.attempt.error else workspace.find_options())


@router.post("/work/{workspace_id}/answer")
def answer(workspace: TheWorkspace, form: Submitted) -> Response:
    with workspace.lock:
        workspace.set_inputs(answered(workspace.inputs, form.fields))
    return go_to(workspace.url)


@router.post("/work/{workspace_id}/forget")
def forget(store: TheStore, workspace: TheWorkspace) -> Response:
    store.forget(workspace)
    return go_to("/")
