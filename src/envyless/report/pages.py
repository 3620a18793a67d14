"""Views as HTML: a whole report that needs no network, or a fragment for a notebook.

`templates/parts.html` has a macro for each part, for other pages to use with `environment`.
"""

import base64
import hashlib
from functools import cache
from importlib import resources
from typing import Any

from jinja2 import BaseLoader, ChoiceLoader, Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from envyless.formats import printable
from envyless.model.instance import Instance, market_of
from envyless.model.notes import facts
from envyless.report import words
from envyless.report.comparison_view import ComparisonView
from envyless.report.frontier_view import FrontierView
from envyless.report.handouts.options import HandoutOptions
from envyless.report.letters_view import LettersView
from envyless.report.moves_view import MovesView
from envyless.report.result_view import ResultView
from envyless.report.trade_off import around
from envyless.report.view import today
lazy from envyless.report import plots
lazy from envyless.report.handouts.published import PublishedView

MOST_ROWS = 20_000
"""A browser slows down on longer tables."""
MOST_PLACES = 64
"""With more, the picture of demand would not fit a printed page."""

View = ResultView | ComparisonView | FrontierView | MovesView
_KINDS = {
    ResultView: "result",
    ComparisonView: "comparison",
    FrontierView: "frontier",
    MovesView: "frontier",
}


def report(
    view: View, command: str = "", publish: bool = False, options: HandoutOptions | None = None
) -> str:
    """One self-contained, printable page, which ends with the `command` that reproduces it.

    With `publish`, a result's page says who got what, but nobody's values, choice or envy.
    """
    script = asset("search.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = _ours().get_template("published.html" if publish else f"{_KINDS[type(view)]}.html")
    published = None
    if publish:
        assert isinstance(view, ResultView)
        published = PublishedView(view, options or HandoutOptions())
    return page.render(
        view=view,
        published=published,
        script=script,
        script_hash=digest,
        around=around,
        market=market_of(_instance_of(view)),
        command=command,
    )


def _instance_of(view: View) -> Instance:
    if isinstance(view, ResultView):
        return view.result.instance
    return (view.comparison if isinstance(view, ComparisonView) else view.frontier).instance


def render(template: str, **values: Any) -> str:
    """One of the package's templates, filled in."""
    return _ours().get_template(template).render(**values)


def letters(view: LettersView) -> str:
    """One file, which prints as a page for each person."""
    return _ours().get_template("letters.html").render(view=view)


def fragment(view: View) -> str:
    """The heart of the report, with its styles kept to itself and no script."""
    return _ours().get_template("notebook.html").render(view=view, kind=_KINDS[type(view)])


def environment(*loaders: BaseLoader) -> Environment:
    """Jinja2 with escaping on, and with these templates behind those of `loaders`."""
    made = Environment(
        loader=ChoiceLoader([*loaders, PackageLoader("envyless.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda shown: printable(shown) if type(shown) is str else shown,
    )
    made.globals |= {"asset": asset, "plot": _plot, "words": words, "today": today}
    made.filters["facts"] = facts
    made.globals |= {"most_rows": MOST_ROWS, "most_places": MOST_PLACES}
    return made


@cache
def asset(name: str) -> Markup:
    """The text of a style sheet or a script among the templates."""
    return Markup((resources.files("envyless.report") / "templates" / name).read_text())


@cache
def _ours() -> Environment:
    return environment()


def _plot(name: str, data: Any, narrow: bool = False) -> str:
    """A function of `plots` as an address for an image, which cannot run or fetch anything."""
    picture = getattr(plots, name)(data, narrow=narrow)
    return "data:image/svg+xml;base64," + base64.b64encode(picture).decode()
