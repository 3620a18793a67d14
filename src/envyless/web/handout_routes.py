"""The lists and the letters of an option: their settings, a preview, and the downloads."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from fastapi import APIRouter, Response

from envyless.analysis.context import context_of
from envyless.analysis.letters import Letters
from envyless.formats import AmbiguousError
from envyless.formats.text import clean, key
from envyless.model.errors import InputError, recorded, silenced
from envyless.model.instance import Instance, market_of
from envyless.model.provenance import InputColumn
from envyless.model.result import Result
from envyless.report.handouts import HandoutOptions, check_handouts
from envyless.report.handouts.columns import has_address, is_class, is_year, person_columns
from envyless.report.handouts.confidentiality import (
    is_class_or_year,
    is_printed_by_default,
    list_descriptive_columns,
)
from envyless.report.handouts.fields import default_text, field_names
from envyless.report.handouts.language import language_of
from envyless.report.handouts.list_files import layout_of
from envyless.report.handouts.lists import ListPage, Lists
from envyless.report.handouts.options import LANGUAGES, join_headers, split_headers
from envyless.report.letters_view import Letter, LettersView
from envyless.report.outputs import Outputs, as_stored
from envyless.report.pages import asset
from envyless.web.downloads import TheChoice, TheOutputs, download, suffix_of
from envyless.web.forms import Submitted
from envyless.web.hand import Choice
from envyless.web.rendering import go_to, page
from envyless.web.store import TheWorkspace
from envyless.web.workspace import Workspace

router = APIRouter()

_OPTION = "/work/{workspace_id}/{search_id}/{letter}"
_LETTERS_TO_CHOOSE_FROM = 200


@dataclass
class Preview:
    """The first list of each kind and one letter, or what keeps them from being made."""

    problem: str = ""
    question: AmbiguousError | None = None
    """The question about addresses, also once it is answered, so that the answer can change."""
    lists: Lists | None = None
    pages: list[ListPage] = field(default_factory=list)
    letters: LettersView | None = None
    letter: Letter | None = None
    warnings: list[str] = field(default_factory=list)


class ColumnChoice(NamedTuple):
    """A column that the coordinator can choose to print."""

    header: str
    values: list[str]
    """Its distinct cells."""
    is_default: bool
    is_ticked: bool


@router.get("/handout.css")
def style() -> Response:
    return Response(asset("handout.css"), media_type="text/css")


@router.get(f"{_OPTION}/handouts")
def settings(workspace: TheWorkspace, choice: TheChoice, outputs: TheOutputs) -> Response:
    return _page(workspace, choice, outputs.result, outputs.options)


@router.post(f"{_OPTION}/handouts")
def change(
    workspace: TheWorkspace, choice: TheChoice, outputs: TheOutputs, form: Submitted
) -> Response:
    """Settings that do not work are shown again as they were typed, and are not kept."""
    options = _options_in(form.fields)
    try:
        check_handouts(outputs.result.instance, options, lists=False, letters=True)
    except InputError:
        return _page(workspace, choice, outputs.result, options, 400)
    with workspace.lock:
        workspace.set_handouts(as_stored(options))
    return go_to(f"{workspace.url}/{choice.card.path}/handouts{choice.query()}")


@router.get(f"{_OPTION}/lists.{{kind}}")
def lists(workspace: TheWorkspace, choice: TheChoice, outputs: TheOutputs, kind: str) -> Response:
    suffix = suffix_of(kind)
    if not _can_be_made(outputs, lists=True):
        return _page(workspace, choice, outputs.result, outputs.options, 400)
    return download("lists", choice, suffix, outputs.lists(suffix))


@router.get(f"{_OPTION}/letters.{{kind}}")
def letters(workspace: TheWorkspace, choice: TheChoice, outputs: TheOutputs, kind: str) -> Response:
    suffix = suffix_of(kind)
    if not _can_be_made(outputs, lists=False):
        return _page(workspace, choice, outputs.result, outputs.options, 400)
    with silenced():  # the preview has shown the warnings
        return download("letters", choice, suffix, outputs.letters(suffix))


def _can_be_made(outputs: Outputs, lists: bool) -> bool:
    """Whether the kept settings suit the files, which may have changed since."""
    try:
        check_handouts(outputs.result.instance, outputs.options, lists, letters=not lists)
    except InputError:
        return False
    return True


def _options_in(fields: dict[str, str]) -> HandoutOptions:
    """A text that is still the default is not kept, so that it follows the language."""
    language = fields.get("language", "en")
    if language not in LANGUAGES:  # anything else could be taken for the path of a file
        raise InputError("There is no such language. Go back, and choose one from the list.")
    text = "\n".join(fields.get("template", "").splitlines()).strip()
    defaults = {default_text(language_of(code)) for code in LANGUAGES}
    ticked = [header for name, header in fields.items() if name.startswith("print-")]
    return HandoutOptions(
        by=fields.get("by") or None,
        title=clean(fields.get("title", "")) or None,
        template=text if text and text not in defaults else None,
        changed_only="changed_only" in fields,
        language=language,
        assume=fields.get("assume", ""),
        print_columns=join_headers(ticked) or None,
    )


def _preview(result: Result, options: HandoutOptions) -> Preview:
    preview = Preview()
    try:
        with silenced(), recorded() as preview.warnings:
            preview.letters = LettersView(Letters(context_of(result)), options)
            preview.letters.warn_of_gaps()
    except InputError as error:
        return Preview(problem=str(error))
    first = islice(preview.letters, _LETTERS_TO_CHOOSE_FROM)
    preview.letter = max(first, key=lambda letter: len(letter.paragraphs), default=None)
    try:
        check_handouts(result.instance, replace(options, assume=""), lists=True, letters=False)
    except AmbiguousError as question:
        preview.question = question
    try:
        preview.lists = Lists(result, options)
    except AmbiguousError:
        return preview
    by_columns: dict[tuple[str, ...], ListPage] = {}
    for list_page in preview.lists:
        by_columns.setdefault(tuple(list_page.columns), list_page)
    preview.pages = list(by_columns.values())
    return preview


def _page(
    workspace: Workspace, choice: Choice, result: Result, options: HandoutOptions, code: int = 200
) -> Response:
    instance = result.instance
    if options.language not in LANGUAGES:  # saved work may name one that only a later version has
        options = replace(options, language="en")
    return page(
        "handouts.html",
        code,
        workspace=workspace,
        choice=choice,
        options=options,
        text=options.template or default_text(language_of(options.language)),
        languages=LANGUAGES,
        groupings=_list_groupings(instance, options),
        place_columns=_list_column_choices(list_descriptive_columns(instance), options),
        person_columns=_list_column_choices(person_columns(instance), options, of_places=False),
        field_names=field_names(instance),
        is_amendment=market_of(instance).is_change,
        preview=_preview(result, options),
        layout_of=layout_of,
    )


def _list_groupings(instance: Instance, options: HandoutOptions) -> list[str]:
    """Return the headers to offer for `by`: the class, the year, and the columns chosen before."""
    chosen = {*map(key, split_headers(options.print_columns or "")), key(options.by or "")}
    return [
        header
        for header, cells, role, _ in person_columns(instance)
        if any(cells) and not has_address(cells)
        if is_class(header) or (is_year(header) and not role) or key(header) in chosen
    ]


def _list_column_choices(
    columns: list[InputColumn], options: HandoutOptions, of_places: bool = True
) -> list[ColumnChoice]:
    """Return a checkbox for each of `columns` that is neither empty, a name nor the seats."""
    ticked = set(map(key, split_headers(options.print_columns or "")))
    return [
        ColumnChoice(
            column.header,
            [cell for cell in dict.fromkeys(column.cells) if cell],
            is_default=is_printed_by_default(column) if of_places else is_class_or_year(column),
            is_ticked=key(column.header) in ticked,
        )
        for column in columns
        if any(column.cells)
        if column.role in ("", "condition", "priority") or key(column.header) in ticked
    ]
