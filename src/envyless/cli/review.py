"""``envyless explain`` and ``envyless check``: looking at an allocation that exists."""

from typing import Any

import click

from envyless.cli import options
from envyless.cli.handout_options import handout_paths, with_handout_options
from envyless.cli.streams import say_json, showing
from envyless.cli.targets import with_stored
from envyless.model.errors import InputError, count
from envyless.model.instance import Instance
from envyless.model.result import Result
lazy from envyless import analysis
lazy from envyless.analysis import explain_allocation
lazy from envyless.analysis.allocations import context_for
lazy from envyless.analysis.context import AllocationContext, context_of
lazy from envyless.analysis.letters import Letters
lazy from envyless.cli.progress import watching
lazy from envyless.formats import check_output
lazy from envyless.formats.person_finder import finder_of
lazy from envyless.formats.writers.output import suffix_of, write_atomic
lazy from envyless.formats.writers.protection import require_no_input
lazy from envyless.report import handouts, objects, terminal
lazy from envyless.report.check_view import CheckView
lazy from envyless.report.explanation_view import ExplanationView
lazy from envyless.report.handouts import LETTER_SUFFIXES, HandoutOptions
lazy from envyless.report.letters_view import LettersView

NOT_THE_DRAW, REJECTED = 1, 3


@click.command()
@options.file
@click.argument("result", required=False)
@click.argument("person_name", metavar="[PERSON]", required=False)
@click.option("--all", "to_all", is_flag=True, help="A letter for each, naming nobody else.")
@options.as_json
@options.output(".xlsx, .csv or .html, with the letters")
@with_handout_options
@options.with_inputs
def explain(
    inputs: options.Inputs,
    result: str | None,
    person_name: str | None,
    to_all: bool,
    as_json: bool,
    outputs: tuple[str, ...],
    handouts: HandoutOptions,
) -> None:
    """Say why one person got what they got, or write letters to all.

    FILE is saved work, followed by the PERSON: a name, an id or an address. Or it holds the
    preferences, followed by a RESULT in CSV, xlsx or JSON, with the same places and rules as for
    solve. The answer for one PERSON is for you: it names other people.
    """
    work = inputs.work()
    if work is not None:
        if person_name is not None:
            raise click.UsageError("Saved work holds its own result. Give only the PERSON.")
        person_name, result = result, None
    if to_all == (person_name is not None):
        raise click.UsageError("Give either a PERSON, or --all for a letter to each.")
    if outputs and not to_all:
        raise click.UsageError("-o writes the letters. Give --all in place of the PERSON.")
    for output in outputs:
        check_output(output, [*inputs.paths, result, *handout_paths()], LETTER_SUFFIXES)
    if work is not None:
        context = context_of(work.valid_result(inputs.file))
        handouts = with_stored(handouts, work.inputs.handouts)
    elif result is not None:
        context = context_for(inputs.read(), result)
    else:
        raise click.UsageError("Missing argument 'RESULT'. Only saved work holds its own.")
    if person_name is None:
        _letters(context, handouts, as_json, outputs)
    else:
        _one_person(context, person_name, as_json)


def _letters(
    context: AllocationContext, chosen: HandoutOptions, as_json: bool, outputs: tuple[str, ...]
) -> None:
    require_no_input(outputs, context.instance)
    handouts.check_handouts(context.instance, chosen, lists=False, letters=True)
    letters = Letters(context)
    for output in outputs:
        write_atomic(output, handouts.letters_bytes(letters, suffix_of(output), chosen))
    if as_json:
        say_json(objects.letters_object(LettersView(letters, chosen)))
        return
    with showing(*outputs) as screen:
        if not outputs:
            terminal.letters(screen, LettersView(letters, chosen))
        elif chosen.changed_only:
            screen.line("A letter for each person whose place changed.")
        else:
            screen.line(f"{count(len(context.instance.agents), 'letter')}, one for each person.")


def _one_person(context: AllocationContext, person_name: str, as_json: bool) -> None:
    people = finder_of(context.instance)
    if (agent := people.find(person_name)) is None:
        raise InputError(people.why_not_found(person_name))
    found = explain_allocation(context, agent)
    if as_json:
        say_json(objects.explanation_object(found))
        return
    with showing() as screen:
        terminal.explanation(screen, ExplanationView(found))


@click.command()
@options.file
@click.argument("allocation", required=False)
@options.goal
@options.time_limit
@click.option(
    "--seed", type=int, metavar="N", help="Repeat the draw of a table, which states no seed."
)
@options.as_json
@options.with_inputs
def check(inputs: options.Inputs, allocation: str | None, as_json: bool, **asked: Any) -> int:
    """Check anybody's allocation, its distance from the best, and its draw.

    FILE is saved work, or holds the preferences. ALLOCATION is a table of people and places in CSV
    or xlsx, or a result in JSON, whose figures and prices are verified too; the default is the one
    in the saved work. The default goal is the one that it states. The exit code is 3 if it breaks
    a rule or states something untrue, and 1 if it is not the one that its seed draws.
    """
    instance, checked = _to_check(inputs, allocation)
    with watching() as monitor:
        found = analysis.run_check(instance, checked, monitor, **options.chosen(asked))
    if as_json:
        say_json(objects.check_object(found))
    else:
        with showing() as screen:
            terminal.check(screen, CheckView(found))
    if found.violations or found.false_claims:
        return REJECTED
    return 0 if found.ok else NOT_THE_DRAW


def _to_check(inputs: options.Inputs, allocation: str | None) -> tuple[Instance, Result | str]:
    work = inputs.work()
    if work is None:
        if allocation is None:
            raise click.UsageError("Missing argument 'ALLOCATION'. Only saved work holds its own.")
        return inputs.read(), allocation
    result = work.chosen_result(inputs.file)
    return result.instance, allocation or result
