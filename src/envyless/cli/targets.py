"""The files that ``solve`` and ``export`` write, all from one result."""

import functools
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import click

from envyless.cli import options
from envyless.cli.handout_options import handout_paths, with_handout_options
from envyless.cli.streams import say_json, showing, tell
from envyless.model.errors import InputError
from envyless.model.instance import Instance
lazy from envyless.formats import check_output, result_object, write_atomic
lazy from envyless.formats.writers.output import suffix_of
lazy from envyless.formats.writers.protection import (
    back_up_other_work,
    find_free_path,
    require_no_input,
)
lazy from envyless.report import terminal
lazy from envyless.report.handouts import (
    LETTER_SUFFIXES,
    LIST_SUFFIXES,
    HandoutOptions,
    check_handouts,
)
lazy from envyless.report.outputs import OUTPUT_SUFFIXES, Outputs, inherit_options

NOT_ALL_WRITTEN = 2


class Targets(NamedTuple):
    """The paths of ``-o``, ``--lists`` and ``--letters``, and what is asked of their content."""

    results: tuple[str, ...]
    lists: tuple[str, ...]
    letters: tuple[str, ...]
    publish: bool
    handouts: "HandoutOptions"  # noqa: UP037 (unquoted, the class would resolve the lazy import)

    @property
    def paths(self) -> list[str]:
        return [*self.results, *self.lists, *self.letters]

    def has(self, suffix: str) -> bool:
        """Whether ``-o`` names a file with this ending."""
        return any(path.lower().endswith(suffix) for path in self.results)

    def check_paths(self, inputs: Iterable[str]) -> None:
        """Raise the errors that show without reading anything. `inputs` must not be replaced."""
        if self.publish and not self.has(".html"):
            raise InputError("--publish is for the report. Give -o report.html, or leave it out.")
        has_use = self.lists or self.letters or self.has(".envyless")
        if self.handouts != HandoutOptions() and not has_use:
            raise InputError(
                "--by, --title, --template, --print-columns, --changed-only and --language are for "
                "lists and letters. Add --lists FILE or --letters FILE, or leave them out."
            )
        protected = [*inputs, *handout_paths()]
        for paths, suffixes in (
            (self.results, OUTPUT_SUFFIXES),
            (self.lists, LIST_SUFFIXES),
            (self.letters, LETTER_SUFFIXES),
        ):
            for path in paths:
                check_output(path, protected, suffixes)
        # Letter case is ignored, as the file systems of Windows and macOS ignore it.
        resolved = [os.path.realpath(path).casefold() for path in self.paths]
        for position, path in enumerate(self.paths):
            if resolved[position] in resolved[:position]:
                raise InputError(f"{path} is given for two outputs. Give each its own name.")

    def check_content(self, instance: Instance) -> None:
        """Raise the errors that show once `instance` is known, without solving."""
        require_no_input(self.paths, instance)
        on_a_wall = bool(self.lists) or self.publish
        check_handouts(instance, self.handouts, lists=on_a_wall, letters=bool(self.letters))

    def write(self, outputs: Outputs) -> tuple[list[str], list[str]]:
        """Write every file that can be written. Returns their paths, and a message for each other.

        The saved work comes first, since all the others can be made from it.
        """
        allocation = functools.partial(outputs.allocation, publish=self.publish)
        jobs: list[tuple[str, Callable[[str], bytes]]] = [
            *((path, allocation) for path in self.results),
            *((path, outputs.lists) for path in self.lists),
            *((path, outputs.letters) for path in self.letters),
        ]
        written, failures = [], []
        for path, content in sorted(jobs, key=lambda job: suffix_of(job[0]) != ".envyless"):
            try:
                _write_or_keep(path, content(suffix_of(path)), self.paths)
                written.append(path)
            except InputError as error:
                failures.append(str(error))
        return written, failures


def _write_or_keep(path: str, data: bytes, taken: list[str]) -> None:
    """Write a file. If that fails, keep the data under a free name, which the error then gives."""
    try:
        if suffix_of(path) == ".envyless":
            back_up_other_work(path, data)
        write_atomic(path, data)
    except InputError as error:
        for folder in (Path(path).parent, Path(tempfile.gettempdir())):
            other = find_free_path(folder / Path(path).name, taken)
            try:
                write_atomic(other, data)
            except InputError:
                continue
            raise InputError(f"{error}\nIt was kept as {other} instead.") from None
        raise


def deliver(outputs: Outputs, targets: Targets, as_json: bool, show_result: bool) -> int:
    """Write the files, print the result, and return the exit code."""
    written, failures = targets.write(outputs)
    if as_json:
        say_json(result_object(outputs.result))
    else:
        with showing(*written) as screen:
            if show_result or failures:
                terminal.result(screen, outputs.view, all_written=bool(written))
            else:
                screen.line(outputs.view.summary, "bold")
    for failure in failures:
        tell(f"Error: {failure}")
    return NOT_ALL_WRITTEN if failures else 0


def with_stored(given: HandoutOptions, stored: Mapping[str, str]) -> HandoutOptions:
    """The options of the running command, with those of saved work where none was typed.

    A switch cannot be turned off, so ``--changed-only`` is never taken over.
    """
    return inherit_options(given, click.get_current_context().params, stored)


def with_targets(command: options.Command) -> options.Command:
    """Add the options of all outputs, which the command receives as `targets`."""

    @functools.wraps(command)
    def gathered(
        output: tuple[str, ...],
        lists: tuple[str, ...],
        letters: tuple[str, ...],
        publish: bool,
        handouts: HandoutOptions,
        **others: Any,
    ) -> Any:
        return command(targets=Targets(output, lists, letters, publish, handouts), **others)

    return options.together(
        click.option(
            "-o",
            "--output",
            metavar="FILE",
            multiple=True,
            help="Write the result: .csv, .xlsx, .json, .html for a report, or .envyless to keep "
            "the whole work. It can be given again.",
        ),
        click.option(
            "--publish",
            is_flag=True,
            help="Leave each person's values and envy out of the .html report.",
        ),
        click.option(
            "--lists",
            metavar="FILE",
            multiple=True,
            help="Write lists for the wall: .html to print, or .xlsx to edit.",
        ),
        click.option(
            "--letters",
            metavar="FILE",
            multiple=True,
            help="Write a letter to each: .html to print, or .xlsx or .csv for a mail merge.",
        ),
        with_handout_options,
    )(gathered)
