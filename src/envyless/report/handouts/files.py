"""The entry points. The imports are lazy, since every `solve` loads this module."""

from envyless.formats.writers.tables import Sheet, table_csv, workbook
from envyless.model.errors import silenced
from envyless.model.instance import Instance
from envyless.model.request import one_of
from envyless.model.result import Result
from envyless.report.handouts.options import LETTER_SUFFIXES, LIST_SUFFIXES, HandoutOptions
lazy from envyless.analysis.letters import Letters
lazy from envyless.report import pages
lazy from envyless.report.handouts.confidentiality import find_chosen_columns
lazy from envyless.report.handouts.fields import template_of
lazy from envyless.report.handouts.language import language_of
lazy from envyless.report.handouts.list_files import lists_html, lists_workbook
lazy from envyless.report.handouts.lists import Lists
lazy from envyless.report.handouts.names import People
lazy from envyless.report.letters_view import LettersView, require_current

_DEFAULTS = HandoutOptions()


def check_handouts(instance: Instance, options: HandoutOptions, lists: bool, letters: bool) -> None:
    """Raise every `InputError` that can be known before solving.

    `lists` stands for all that goes on a wall, so also for a published report.
    """
    if not lists and not letters:
        return
    with silenced():  # the warnings come when the files are written
        language = language_of(options.language)
    people = People(instance, options)
    find_chosen_columns(instance, options)
    if lists:
        people.for_the_wall()
    if letters:
        template_of(instance, options.template, language)
    if letters and options.changed_only:
        require_current(instance)


def lists_bytes(result: Result, suffix: str, options: HandoutOptions = _DEFAULTS) -> bytes:
    """The content of a file of lists: .html to print, or .xlsx to edit."""
    one_of("suffix", suffix, LIST_SUFFIXES)
    lists = Lists(result, options)
    return lists_workbook(lists) if suffix == ".xlsx" else lists_html(lists)


def letters_bytes(letters: Letters, suffix: str, options: HandoutOptions = _DEFAULTS) -> bytes:
    """The content of a file of letters: .html to print, or .xlsx and .csv for a mail merge."""
    one_of("suffix", suffix, LETTER_SUFFIXES)
    view = LettersView(letters, options)
    view.warn_of_gaps()
    if suffix == ".csv":
        return table_csv(view.rows())
    if suffix == ".xlsx":
        return workbook([Sheet("Letters", view.rows(), wrapped=True)])
    return pages.letters(view).encode()
