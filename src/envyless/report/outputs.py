"""The files that are made from one work. Nothing here solves."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import cached_property

from envyless.formats.exact_json import dump_object
from envyless.formats.work.envelope import SUFFIX
from envyless.formats.work.record import INHERITED_HANDOUT_SETTINGS, Work
from envyless.formats.work.saving import work_bytes
from envyless.formats.writers.output import RESULT_SUFFIXES
from envyless.formats.writers.results import result_csv, result_object
from envyless.formats.writers.tables import workbook
from envyless.model.request import one_of
from envyless.model.result import Result, can_be_drawn_here, solution_of
from envyless.report import handouts
from envyless.report.handouts import HandoutOptions
from envyless.report.result_sheets import result_sheets
from envyless.report.result_view import ResultView
lazy from envyless.analysis.context import context_of
lazy from envyless.analysis.letters import Letters
lazy from envyless.report import pages

OUTPUT_SUFFIXES = (*RESULT_SUFFIXES, SUFFIX)


class Outputs:
    """The content of each file for the result of a work. They all show the same allocation."""

    def __init__(self, work: Work, result: Result, options: HandoutOptions | None = None) -> None:
        """`result` is the work's, checked to obey its rules. `options` replace the stored ones."""
        self.options = options or stored_options(work.inputs.handouts)
        self.work = replace(work, inputs=replace(work.inputs, handouts=as_stored(self.options)))
        self.result = result

    @cached_property
    def view(self) -> ResultView:
        return ResultView(self.result)

    def allocation(self, suffix: str, publish: bool = False) -> bytes:
        """The result in the format of a file ending. With `publish`, a report is for the wall."""
        one_of("suffix", suffix, OUTPUT_SUFFIXES)
        if suffix == SUFFIX:
            return work_bytes(self.work)
        return result_bytes(self.view, suffix, self._command(publish), publish, self.options)

    def lists(self, suffix: str) -> bytes:
        return handouts.lists_bytes(self.result, suffix, self.options)

    def letters(self, suffix: str) -> bytes:
        return handouts.letters_bytes(Letters(context_of(self.result)), suffix, self.options)

    def _command(self, publish: bool) -> str:
        """The line that makes the report again, or "" if solving might give another allocation.

        A published report has none, since the names of files and columns are confidential.
        """
        if publish or not can_be_drawn_here(self.result):
            return ""
        goal = solution_of(self.result).request
        return self.work.inputs.command(goal, "report.html")


def result_bytes(
    result: Result | ResultView,
    suffix: str,
    command: str = "",
    publish: bool = False,
    options: HandoutOptions | None = None,
) -> bytes:
    """The content of a result file. A view that is at hand spares computing the notices again.

    The report ends with `command`, the line that reproduces it. With `publish` it has nobody's
    values or envy, and names people as lists with these `options` do.
    """
    one_of("suffix", suffix, RESULT_SUFFIXES)
    view = ResultView(result) if isinstance(result, Result) else result
    if suffix == ".csv":
        return result_csv(view.result)
    if suffix == ".json":
        return dump_object(result_object(view.result), indent=2)
    if suffix == ".xlsx":
        return workbook(result_sheets(view))
    return pages.report(view, command, publish, options).encode()


def as_stored(options: HandoutOptions) -> dict[str, str]:
    """The options as `Inputs.handouts` keeps them.

    The path of a translation means nothing on another computer, so it is left out.
    """
    unset = asdict(HandoutOptions())
    stored = {name: value for name, value in asdict(options).items() if value != unset[name]}
    if options.changed_only:
        stored["changed_only"] = "true"
    if not options.language.isalpha():
        del stored["language"]
    return stored


def stored_options(stored: Mapping[str, str]) -> HandoutOptions:
    """The inverse of `as_stored`. A stored language is a code, and never opens a file."""
    language = stored.get("language", "")
    return HandoutOptions(
        by=stored.get("by"),
        title=stored.get("title"),
        template=stored.get("template"),
        changed_only="changed_only" in stored,
        language=language if language.isalpha() else HandoutOptions.language,
        assume=stored.get("assume", ""),
        print_columns=stored.get("print_columns"),
    )


def inherit_options(
    options: HandoutOptions, given: Mapping[str, object], stored: Mapping[str, str]
) -> HandoutOptions:
    """Return `options` with the `stored` value of each lasting setting that is None in `given`."""
    saved = stored_options(stored)
    names = (name for name in INHERITED_HANDOUT_SETTINGS if given[name] is None)
    return replace(options, **{name: getattr(saved, name) for name in names})
