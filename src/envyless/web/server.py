"""Listening on this computer's own address, until Ctrl-C."""

import errno
import logging
import socket
from collections.abc import Callable
from types import FrameType

import uvicorn

from envyless.formats.work.record import Work
from envyless.model.errors import InputError
from envyless.web.app import create_app
from envyless.web.workspace import Workspace

HOST, USUAL_PORT = "127.0.0.1", 8765
_SECONDS_TO_FINISH = 3


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        """End in good order, however often it is asked. A request that is cut off is no error."""
        self.should_exit = True
        logging.getLogger("uvicorn.error").disabled = True


def listen(port: int | None) -> socket.socket:
    """A listening socket. Without a `port`: the usual one, or else any that is free."""
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        cause = "another program uses it" if error.errno == errno.EADDRINUSE else error.strerror
        raise InputError(
            f"Port {port} cannot be opened: {cause}. Give another --port, or leave it out."
        ) from None


def run(listener: socket.socket, announce: Callable[[str], None], work: Work | None = None) -> None:
    """Serve the pages. Once they answer, `announce` gets the address of the first, or of `work`."""
    workspace = None if work is None else Workspace.opened(work)
    path = "" if workspace is None else workspace.chosen_url or workspace.url
    address = f"http://{HOST}:{listener.getsockname()[1]}/"
    config = uvicorn.Config(
        create_app(lambda: announce(address + path.removeprefix("/")), workspace),
        log_level="error",
        access_log=False,  # addresses hold the ids of workspaces, and people's names
        proxy_headers=False,
        server_header=False,
        ws="none",
        timeout_graceful_shutdown=_SECONDS_TO_FINISH,
    )
    _Server(config).run([listener])
