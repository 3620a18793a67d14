"""The uploads and results that the server remembers: in memory, few, and under secret ids."""

import threading
from typing import Annotated

from fastapi import Depends, HTTPException, Request

from envyless.web.workspace import Workspace

MOST_WORKSPACES = 10


class Store:
    """One workspace too many pushes out the one that was used least recently."""

    def __init__(self) -> None:
        self._workspaces: dict[str, Workspace] = {}
        self._lock = threading.Lock()

    def add(self, workspace: Workspace) -> Workspace:
        with self._lock:
            self._workspaces[workspace.id] = workspace
            if len(self._workspaces) > MOST_WORKSPACES:
                self._workspaces.pop(next(iter(self._workspaces))).stop()
        return workspace

    def find(self, workspace_id: str) -> Workspace | None:
        return self._workspaces.get(workspace_id)

    def get(self, workspace_id: str) -> Workspace:
        with self._lock:
            if workspace := self._workspaces.pop(workspace_id, None):
                self._workspaces[workspace_id] = workspace
                return workspace
        raise HTTPException(
            404,
            f"These files are no longer here. envyless remembers the last {MOST_WORKSPACES} sets "
            "of files, and only while it runs. Start again to upload them.",
        )

    def forget(self, workspace: Workspace) -> None:
        with self._lock:
            self._workspaces.pop(workspace.id, None)
        workspace.stop()

    def clear(self) -> None:
        for workspace in list(self._workspaces.values()):
            self.forget(workspace)


def _store(request: Request) -> Store:
    store: Store = request.app.state.store
    return store


TheStore = Annotated[Store, Depends(_store)]


def _workspace(store: TheStore, workspace_id: str) -> Workspace:
    return store.get(workspace_id)


TheWorkspace = Annotated[Workspace, Depends(_workspace)]
