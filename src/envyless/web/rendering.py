"""Templates as responses. The report's macros and styles are at hand in them."""

import os
from typing import Any
from urllib.parse import quote

from fastapi.responses import HTMLResponse, RedirectResponse, Response
from jinja2 import PackageLoader

from envyless.formats.text import letters
from envyless.report.pages import environment
from envyless.web import cards, fields, inputs

_MEDIA = {
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".csv": "text/csv",
    ".html": "text/html",
}
_TEMPLATES = environment(PackageLoader("envyless.web"))
_TEMPLATES.globals |= {"fields": fields, "segments": cards.segments, "workspace": None}
_TEMPLATES.filters["in_page_words"] = fields.in_page_words
_TEMPLATES.filters["column_letters"] = letters
_TEMPLATES.filters["settings_text"] = inputs.settings_text


def page(template: str, code: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(_TEMPLATES.get_template(template).render(values), code)


def attachment(name: str, data: bytes) -> Response:
    """A download. The name may be the user's."""
    escaped = quote(name, safe="", errors="replace")
    called = f'filename="{name}"' if escaped == name else f"filename*=UTF-8''{escaped}"
    media = _MEDIA.get(os.path.splitext(name)[1], "application/octet-stream")
    return Response(data, 200, {"Content-Disposition": f"attachment; {called}"}, media)


def go_to(url: str) -> RedirectResponse:
    """The answer to a form, so that reloading the page does not send the form again."""
    return RedirectResponse(url, 303)
