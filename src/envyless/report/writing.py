"""`write`: a result, its lists, letters or an instance to a file."""

import os
from collections.abc import Sequence

from envyless.formats.instance_json import instance_json
from envyless.formats.work.envelope import SUFFIX
from envyless.formats.work.record import Work
from envyless.formats.writers.instance_csv import instance_csv
from envyless.formats.writers.output import (
    INSTANCE_SUFFIXES,
    check_output,
    suffix_of,
    write_atomic,
)
from envyless.formats.writers.protection import back_up_other_work, require_no_input
from envyless.model.errors import InputError
from envyless.model.instance import Instance, market_of, provenance_of
from envyless.model.result import Result
from envyless.report import handouts
from envyless.report.handouts import LETTER_SUFFIXES, LIST_SUFFIXES, HandoutOptions
from envyless.report.handouts.options import join_headers
from envyless.report.outputs import OUTPUT_SUFFIXES, Outputs, inherit_options, result_bytes
lazy from envyless.analysis.letters import Letters, context_of_letters

Path = str | os.PathLike[str]


def write(
    thing: Result | Instance | Letters,
    path: Path,
    *,
    lists: bool = False,
    by: str | None = None,
    title: str | None = None,
    template: str | None = None,
    changed_only: bool = False,
    language: Path | None = None,
    assume: str = "",
    print_columns: str | Sequence[str] | None = None,
) -> None:
    """Write a result, its lists, its letters or an instance. The ending of `path` picks the format.

    The file is written whole or not at all. A file that `thing` was read from is never replaced,
    and other saved work at `path` is kept under a free name, with a warning. For a result that was
    loaded from saved work or amends it, that work's settings of lists and letters are the defaults.

    Args:
        thing: A result goes to .csv, .xlsx, .json or .html, or with everything that led to it to
            .envyless, which `load` opens. The letters of ``explain(result)`` go to .html, .xlsx or
            .csv. An instance goes to .json, or to .csv if that loses nothing; `read` opens both.
        path: The file to write.
        lists: Write a result as lists for the wall, to .html or .xlsx.
        by: For lists: a column of the people, such as "Class", each of whose values gets a page.
        title: For lists and letters: the name of the event.
        template: For letters: their text, with fields such as ``{person}`` and ``{place}``.
        changed_only: For letters: only to those whose place differs from the current allocation.
        language: For lists and letters: "en", "de", "fr", "es", "nl", or the path of a .po file.
        assume: For lists: the answer to a question about them, in the words that it offers.
        print_columns: For lists and letters: the headers of further columns of the places to print.
            Letters may also quote conditions on these columns of the people. By default, only a
            room, a leader and a time are printed.
    """
    if print_columns is not None and not isinstance(print_columns, str):
        print_columns = join_headers(print_columns)
    code = None if language is None else os.fspath(language)
    options = HandoutOptions(
        by, title, template, changed_only, code or "en", assume, print_columns or None
    )
    is_for_handouts = lists or isinstance(thing, Letters) or suffix_of(path) == SUFFIX
    if is_for_handouts and isinstance(thing, Result | Letters):
        given = {
            "by": by,
            "title": title,
            "template": template,
            "language": code,
            "print_columns": print_columns,
        }
        options = inherit_options(
            options, given, provenance_of(_get_instance(thing)).inheritance.handouts
        )
    if isinstance(thing, Result):
        data = _lists(thing, path, options) if lists else _result(thing, path, options)
    elif lists:
        raise InputError(f"lists: they are made from a Result, not from {type(thing).__name__}.")
    elif isinstance(thing, Instance):
        _refuse_options(options)
        check_output(path, (), INSTANCE_SUFFIXES)
        data = (instance_json if suffix_of(path) == ".json" else instance_csv)(market_of(thing))
    else:
        data = _letters(thing, path, options)
    require_no_input([path], _get_instance(thing))
    if suffix_of(path) == SUFFIX:
        back_up_other_work(path, data)
    write_atomic(path, data)


def _get_instance(thing: Result | Instance | Letters) -> Instance:
    if isinstance(thing, Instance):
        return thing
    return thing.instance if isinstance(thing, Result) else context_of_letters(thing).instance


def _result(result: Result, path: Path, options: HandoutOptions) -> bytes:
    check_output(path, (), OUTPUT_SUFFIXES)
    if suffix_of(path) == SUFFIX:
        return Outputs(Work.of(result), result, options).allocation(SUFFIX)
    _refuse_options(options)
    return result_bytes(result, suffix_of(path))


def _lists(result: Result, path: Path, options: HandoutOptions) -> bytes:
    check_output(path, (), LIST_SUFFIXES)
    handouts.check_handouts(result.instance, options, lists=True, letters=False)
    return handouts.lists_bytes(result, suffix_of(path), options)


def _letters(letters: object, path: Path, options: HandoutOptions) -> bytes:
    if not isinstance(letters, Letters):
        raise InputError(
            f"Expected a Result, an Instance or letters, not {type(letters).__name__}. "
            "The call is write(result, path), or write(explain(result), path)."
        )
    check_output(path, (), LETTER_SUFFIXES)
    return handouts.letters_bytes(letters, suffix_of(path), options)


def _refuse_options(options: HandoutOptions) -> None:
    if options != HandoutOptions():
        raise InputError(
            "by, title, template, changed_only, language, assume and print_columns are for lists "
            "and letters. The call is write(result, path, lists=True), or "
            "write(explain(result), path)."
        )
