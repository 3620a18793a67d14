"""``envyless solve`` and ``envyless export``: one result, and the files that are made from it."""

from dataclasses import replace
from typing import Any

import click

from envyless.cli import options
from envyless.cli.streams import tell
from envyless.cli.targets import Targets, deliver, with_stored, with_targets
from envyless.model.defaults import build_request
from envyless.model.errors import InputError
from envyless.model.instance import Instance, provenance_of
from envyless.model.result import is_repeatable
lazy from envyless import solver
lazy from envyless.cli.progress import watching
lazy from envyless.formats.work.opening import open_work
lazy from envyless.formats.work.record import Work
lazy from envyless.report.outputs import Outputs


@click.command()
@options.file
@options.goal
@options.time_limit
@options.seed
@options.as_json
@with_targets
@options.with_inputs
def solve(inputs: options.Inputs, as_json: bool, targets: Targets, **asked: Any) -> int:
    """Find the fairest of the efficient allocations.

    FILE holds the preferences: a spreadsheet, a CSV or text table, a PrefLib file, or JSON. Keep
    the work with -o NAME.envyless: export, explain and check then use this very allocation.
    """
    asked = options.parse_goal(asked)
    targets.check_paths(inputs.paths)
    instance = inputs.read()
    targets = _inherit_handouts(targets, instance)
    with watching() as monitor:
        result = solver.run(instance, build_request(instance, **asked), monitor)
    outputs = Outputs(Work.of(result), result, targets.handouts)
    code = deliver(outputs, targets, as_json, show_result=True)
    if targets.paths and not targets.has(".envyless") and not is_repeatable(result):
        tell(
            "Warning: solving again may give another allocation, since the search was cut short. "
            "Write all files in one run, or keep the work with -o NAME.envyless and use export."
        )
    return code


@click.command()
@click.argument("work")
@options.as_json
@with_targets
@click.option("--assume", metavar="WORD", multiple=True, help="The answer to a question.")
def export(work: str, as_json: bool, targets: Targets, assume: tuple[str, ...]) -> int:
    """Show saved work, or write its files, without solving again.

    WORK is a file from solve -o NAME.envyless, or from the page. The lists and letters have the
    title, text and language that were saved with it, unless you give others.
    """
    targets.check_paths([work])
    opened = open_work(work)
    result = opened.valid_result(work)
    chosen = with_stored(targets.handouts, opened.inputs.handouts)
    answers = ",".join(filter(None, [opened.inputs.handouts.get("assume"), *assume]))
    targets = targets._replace(handouts=replace(chosen, assume=answers))
    targets.check_content(result.instance)
    outputs = Outputs(opened, result, targets.handouts)
    return deliver(outputs, targets, as_json, show_result=not targets.paths)


def _inherit_handouts(given: Targets, instance: Instance) -> Targets:
    """Return `given` with the settings that an amendment inherits, checked against `instance`."""
    inherited = provenance_of(instance).inheritance.handouts
    targets = given._replace(handouts=with_stored(given.handouts, inherited))
    try:
        targets.check_content(instance)
    except InputError as error:
        given.check_content(instance)  # raises the error again unless inheritance caused it
        raise InputError(f"{error} That option is inherited: replace it, or use --unset.") from None
    return targets
