"""How results and analyses show themselves in `print` and in a notebook."""

import html
from typing import Any

from envyless.analysis import Check, Comparison, Explanation, Frontier
from envyless.analysis.letters import Letters
from envyless.model.result import Result
from envyless.report import terminal
from envyless.report.check_view import CheckView
from envyless.report.comparison_view import ComparisonView
from envyless.report.explanation_view import ExplanationView
from envyless.report.frontier_view import frontier_view
from envyless.report.letters_view import LettersView
from envyless.report.result_view import ResultView
from envyless.report.screen import Screen
lazy from envyless.report import pages

_VIEWS: dict[type, tuple[Any, Any]] = {
    Result: (ResultView, terminal.result),
    Comparison: (ComparisonView, terminal.comparison),
    Frontier: (frontier_view, terminal.frontier),
    Explanation: (ExplanationView, terminal.explanation),
    Letters: (LettersView, terminal.letters),
    Check: (CheckView, terminal.check),
}


def as_text(thing: object) -> str:
    view, show = _VIEWS[type(thing)]
    screen = Screen(plain=True)
    show(screen, view(thing))
    return screen.text().rstrip()


def as_html(thing: object) -> str:
    if isinstance(thing, Explanation | Letters | Check):
        return f'<pre style="white-space: pre-wrap">{html.escape(as_text(thing))}</pre>'
    return pages.fragment(_VIEWS[type(thing)][0](thing))
