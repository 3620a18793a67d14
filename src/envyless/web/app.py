"""The application: its routes, its guards, and the one place where errors become pages."""

import mimetypes
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.exceptions import HTTPException

from envyless.model.errors import EnvylessError
from envyless.report.pages import asset
from envyless.web import form_routes, handout_routes, input_routes, result_routes, rule_routes
from envyless.web.downloads import OutOfDateError
from envyless.web.guards import LocalOnly
from envyless.web.rendering import page
from envyless.web.store import Store
from envyless.web.workspace import Workspace


def create_app(
    on_start: Callable[[], None] | None = None, opened: Workspace | None = None
) -> FastAPI:
    store = Store()
    if opened:
        store.add(opened)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        if on_start:
            on_start()
        yield
        store.clear()

    app = FastAPI(
        lifespan=lifespan,
        openapi_url=None,
        # Environment variables could otherwise make FastAPI export traces of our requests.
        telemetry={"auto_configure": False, "tracing": False, "metrics": False, "logs": False},
    )
    app.state.store = store
    app.add_middleware(LocalOnly)
    app.add_exception_handler(HTTPException, _problem)
    app.add_exception_handler(OutOfDateError, _problem)
    app.add_exception_handler(EnvylessError, _problem)
    app.add_api_route("/report.css", lambda: Response(asset("style.css"), media_type="text/css"))
    app.add_api_route(
        "/report.js", lambda: Response(asset("search.js"), media_type="text/javascript")
    )
    # The Windows registry may call these text/plain, which the browser would refuse to use.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    for folder in ("static", "example"):
        app.mount(f"/{folder}", StaticFiles(packages=[("envyless.web", folder)]))
    # The results come last, since their routes take any word for the id of a search.
    for routes in (input_routes, form_routes, rule_routes, handout_routes, result_routes):
        app.include_router(routes.router)
    return app


def _problem(request: Request, error: Exception) -> Response:
    """The page of an error, with the way back to the work that the address belongs to."""
    workspace = request.app.state.store.find(request.path_params.get("workspace_id", ""))
    if isinstance(error, OutOfDateError):
        return result_routes.outdated_page(workspace, error.choice, 409)
    if isinstance(error, HTTPException):
        return page("problem.html", error.status_code, workspace=workspace, message=error.detail)
    return page("problem.html", 400, workspace=workspace, message=str(error))
