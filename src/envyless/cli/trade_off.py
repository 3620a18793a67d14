"""``envyless compare`` and ``envyless frontier``."""

from pathlib import Path
from typing import Any

import click

from envyless.cli import options
from envyless.cli.streams import say_json, showing
from envyless.model.defaults import build_request
from envyless.model.goals import ENVIOUS, LEAST_ENVY, UTILITARIAN
lazy from envyless import analysis, formats
lazy from envyless.cli.progress import watching
lazy from envyless.formats import write_atomic
lazy from envyless.report import objects, pages, plots, terminal
lazy from envyless.report.comparison_view import ComparisonView
lazy from envyless.report.frontier_view import FrontierView, frontier_view
lazy from envyless.report.moves_view import MovesView

_SUFFIXES = (".html", ".png", ".svg")
_shared = options.together(
    options.time_limit,
    options.seed,
    options.as_json,
    options.output(".html for a report, or .png or .svg for its plot"),
    options.with_inputs,
)


@click.command()
@options.file
@click.option("--allocation", metavar="FILE", help="Your own allocation, to show beside them.")
@_shared
def compare(
    inputs: options.Inputs,
    allocation: str | None,
    as_json: bool,
    outputs: tuple[str, ...],
    **asked: Any,
) -> None:
    """Show all goals beside the usual lottery.

    Goals with the same outcome are merged, and an option that another beats on every figure is left
    out. The time limit is for all of them together.
    """
    asked = options.parse_goal(asked)
    for output in outputs:
        formats.check_output(output, [*inputs.paths, allocation], _SUFFIXES)
    instance = inputs.read()
    with watching() as monitor:
        comparison = analysis.run_compare(
            instance, build_request(instance, **asked), allocation, monitor
        )
    view = ComparisonView(comparison)
    for output in outputs:
        _write(view, output)
    if as_json:
        say_json(objects.comparison_object(comparison))
        return
    with showing(*outputs) as screen:
        terminal.comparison(screen, view)


@click.command()
@options.file
@click.option(
    "--fairness",
    metavar="|".join(LEAST_ENVY),
    help=f"The measure of envy.  [default: {ENVIOUS.name}]",
)
@click.option(
    "--efficiency",
    metavar="GOAL",
    help=f"With --current: as for solve.  [default: {UTILITARIAN.name}]",
)
@_shared
def frontier(inputs: options.Inputs, as_json: bool, outputs: tuple[str, ...], **asked: Any) -> None:
    """Show what each step towards no envy costs, or what moves buy.

    Lists the best trades between the sum of values and envy. With --current, lists the best
    allocation with at most 0, 1, 2, ... moves. The time limit is for all of them together.
    """
    asked = options.parse_goal(asked)
    for output in outputs:
        formats.check_output(output, inputs.paths, _SUFFIXES)
    instance = inputs.read()
    with watching() as monitor:
        found = analysis.run_frontier(instance, build_request(instance, **asked), monitor)
    view = frontier_view(found)
    for output in outputs:
        _write(view, output)
    if as_json:
        say_json(objects.frontier_object(found))
        return
    with showing(*outputs) as screen:
        terminal.frontier(screen, view)


def _write(view: ComparisonView | FrontierView | MovesView, output: str) -> None:
    suffix = Path(output).suffix.lower()
    if suffix == ".html":
        write_atomic(output, pages.report(view).encode())
    else:
        name, data, _ = view.picture
        write_atomic(output, getattr(plots, name)(data, suffix=suffix))
