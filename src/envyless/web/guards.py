"""Keeping other sites out of a server that has no login.

Any page in the user's browser can send requests to 127.0.0.1. The Host header shows a site that
has pointed its own name here, and the Origin header shows a form that another site submitted.
"""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LOCAL = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with "no-referrer", our own forms would have no Origin
    "X-Content-Type-Options": "nosniff",
}


class LocalOnly:
    """Refuses what does not come from our own pages, and restricts what those pages may do."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        answer = self._app
        if scope["type"] == "http" and (cause := _refusal(scope["method"], Headers(scope=scope))):
            answer = PlainTextResponse(
                f"{cause} Open the address that envyless serve printed.", 403
            )
        await answer(scope, receive, send_with_headers)


def _refusal(method: str, headers: Headers) -> str | None:
    host, origin = headers.get("host", ""), headers.get("origin")
    if not _LOCAL.fullmatch(host):
        return "envyless answers only as 127.0.0.1 or localhost."
    if origin != f"http://{host}" and (origin is not None or method not in ("GET", "HEAD")):
        return "This request did not come from a page of envyless."
    return None
