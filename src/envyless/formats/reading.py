"""`read`: from files to an `Instance`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from envyless.formats.errors import ReadError, flags
from envyless.formats.frames import csv_of_frame
from envyless.formats.options import Topic, as_typed, options_about
from envyless.formats.reader import read_files
from envyless.formats.shell import shell_line
from envyless.formats.sources import Source, Upload, load
from envyless.formats.text import printable
from envyless.formats.work.amendment import amend_inputs, parse_unset
from envyless.formats.work.envelope import SUFFIX, is_work
from envyless.formats.work.opening import open_work
from envyless.formats.work.record import Inputs
from envyless.formats.writers.results import current_csv
from envyless.model.errors import InputError, warn
from envyless.model.frames import DataFrame
from envyless.model.instance import Instance, instance_of, market_of, provenance_of
from envyless.model.notes import Note
from envyless.model.provenance import Inheritance, InputFile

type Columns = str | int | Sequence[str | int]


def read(
    source: Source | DataFrame,
    houses: Source | DataFrame | None = None,
    *,
    capacity: int | str | None = None,
    rounds: int | str | Sequence[str] | None = None,
    wanted: int | str | None = None,
    rooms: int | str | None = None,
    priority: str | None = None,
    opinions: Source | DataFrame | None = None,
    groups: Source | DataFrame | None = None,
    pinned: Source | DataFrame | None = None,
    forbidden: Source | DataFrame | None = None,
    only_listed: bool = False,
    together: Source | DataFrame | None = None,
    together_column: Columns | None = None,
    apart: Source | DataFrame | None = None,
    quotas: Source | DataFrame | None = None,
    people: Source | DataFrame | None = None,
    everybody: bool = False,
    even: bool = False,
    current: Source | DataFrame | None = None,
    max_moves: int | str | None = None,
    allow_worse: bool = False,
    layout: str | None = None,
    cells: str | None = None,
    sheet: str | int | None = None,
    header: int | str | Sequence[int] | None = None,
    person: Columns | None = None,
    columns: Columns | None = None,
    rows: str | Sequence[int] | None = None,
    blank: str | Sequence[str] | None = None,
    transpose: bool = False,
    scores: str | Sequence[float] | Mapping[str, float | Literal["forbidden"]] | None = None,
    keep_last: bool = False,
    houses_sheet: str | int | None = None,
    groups_sheet: str | int | None = None,
    capacity_column: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    carry: Columns | None = None,
    assume: str | Sequence[str] | None = None,
    unset: str | Sequence[str] | None = None,
) -> Instance:
    """An instance from a spreadsheet, a text table, a PrefLib file or an instance in JSON.

    The layout is found from the content, and `Instance.notes` says how the files were read.
    Where they could mean two things, the `InputError` gives the options for each reading.

    A DataFrame may stand for any of the files. It is read like the CSV file of its columns, with
    its index in front unless that only numbers the rows.

    Args:
        source: The preferences.
        houses: The places, with optional columns for seats, a minimum, a group and "must open".
        capacity: Seats for every place whose seats no file gives. The default is 1.
        rounds: Give each person a place in every round: their number, or their names.
        wanted: How many places each person gets: a number, the header of a column, or "any".
        rooms: At most this many places are open; with rounds, in each round.
        priority: Who goes first: "Grade:high", "Grade:low", "Year=9,8,7" or "lottery".
        opinions: How the places or their groups rank or score people, in any layout.
        groups: Each group's cap, minimum and most open places.
        pinned: People and the places that they already have.
        forbidden: People and places that they must not get.
        only_listed: Never give anybody a place that they did not list.
        together: Teams, each of which shares one place: rows of names, or people and labels.
        together_column: Columns with team labels, partner wishes, or a team's size or members.
        apart: Sets of people, no two of whom share a place, in the forms of `together`.
        quotas: A row for each rule, under the headers who, where, least and most.
        people: A row for each person, with columns that `quotas` and `together_column` use.
        everybody: Everybody must get a place, also those in `people` who did not answer.
        even: Fill every place to the same share of its seats.
        current: The allocation to change: saved work, a result, or a table of people and places.
            Saved work also gives its places, rules and reading options, unless a keyword replaces
            them, and the default goal of `solve`.
        max_moves: With `current`: at most this many people move.
        allow_worse: With `current`: people may move down their list, or lose their place.
        layout: "matrix", "choices" or "pairs".
        cells: "scores" (higher is better), "ranks" (1 is best) or "costs" (lower is better).
        sheet: The sheet with the preferences.
        header: The number of the header row, or 0 for none. Several rows, "4:6", are joined.
        person: The columns that name a person, by header, letter or number; or "none".
        columns: The columns of preferences, such as "D:H". For pairs: the place, then the value.
            "B+C" is one place whose name is spread over two columns.
        rows: The numbers of the rows that hold people, such as "2:40".
        blank: Words that stand for an empty cell, such as "nothing"; or "none".
        transpose: Each person has a column, not a row.
        scores: What ranks are worth, ``[100, 60, 30]``, or words, ``{"yes": 2, "maybe": 1}``.
        keep_last: Of several answers by one person, keep the latest by the timestamp. Without a
            timestamp, keep the one furthest down.
        houses_sheet: The sheet with the places, in `houses` or else in `source`.
        groups_sheet: The sheet with the caps, in `groups` or else beside the places.
        capacity_column: The column of seats in the houses file.
        encoding: For text files that are not Unicode, such as "cp1252".
        separator: Between the cells of `source`: "comma", "semicolon", "tab", "space" or a sign.
        decimal: The decimal mark: "point" or "comma".
        carry: Columns of the preferences to copy to the end of each row of the outputs.
        assume: Answers to questions about the files, in the words that the questions offer.
        unset: With saved work as `current`: the keywords that are not inherited, or "all".
    """
    given: dict[str, Any] = dict(locals())
    dropped = parse_unset(given.pop("unset"))
    loaded: dict[str, Upload] = {}  # by path, since a pipe cannot be read a second time
    for role in ("source", *options_about(Topic.FILES)):
        if isinstance(given[role], str | os.PathLike):
            if (path := os.fspath(given[role])) not in loaded:
                loaded[path] = load(path)
            given[role] = loaded[path]
        elif isinstance(given[role], DataFrame):
            given[role] = csv_of_frame(given[role], f"{role}.csv")
        if given[role] is not None or role == "source":
            given[role] = _as_table(load(given[role]), role)
    if given["current"] is not None and is_work(given["current"]):
        return _read_amendment(given, dropped)
    if dropped:
        raise InputError(
            "unset: only an amendment of saved work inherits options. Give --current a .envyless "
            "file, or leave this out."
        )
    return read_files(**given)


def _read_amendment(given: dict[str, Any], unset: set[str]) -> Instance:
    """Read the keywords `given`, with what they inherit from the saved work in "current"."""
    name, work = given["current"].name, open_work(given["current"])
    files = {role: file for role, file in given.items() if isinstance(file, Upload)}
    own = Inputs(files, as_typed({k: v for k, v in given.items() if k not in files}))
    result = work.valid_result(name)
    inputs, losses = amend_inputs(work, result, name, own, unset)
    for loss in losses:
        warn(loss)
    try:
        instance = read_files(**inputs.keywords)
    except ReadError as error:
        for role, file in inputs.files.items():
            if file.name == error.file and role not in own.files and not error.readings:
                error.problem += printable(
                    f" This is the copy in {name}: give a corrected --{role}, or --unset {role}."
                )
        raise
    has_seats = not {"houses", "capacity"}.isdisjoint({*inputs.keywords, *unset})
    if not has_seats and _has_shared_places(result.instance) and not _has_shared_places(instance):
        raise InputError(
            f"The seats of {printable(name)} stood in its preferences, and the new ones have none. "
            "Give them with --houses or --capacity."
        )
    request = inputs.goal | ({"seed": inputs.request().seed} if "seed" in inputs.search else {})
    earlier = {file.name: file for file in provenance_of(result.instance).inheritance.files}
    earlier |= {file.name: InputFile(file.name, file.data) for file in work.inputs.files.values()}
    tables = tuple(file for file in earlier.values() if not file.name.lower().endswith(SUFFIX))
    provenance, note = provenance_of(instance), _describe_inheritance(name, inputs, own)
    provenance = replace(
        provenance,
        notes=(*note, *provenance.notes),
        warnings=(*losses, *provenance.warnings),
        inheritance=Inheritance(request, inputs.handouts, tables),
    )
    return instance_of(market_of(instance), provenance)


def _has_shared_places(instance: Instance) -> bool:
    return bool((market_of(instance).capacity > 1).any())


def _describe_inheritance(name: str, inputs: Inputs, own: Inputs) -> list[Note]:
    """Return a note on the keywords of `inputs` that are not among the user's `own`, if any."""
    inherited = {k: v for k, v in inputs.keywords.items() if k not in own.keywords}
    inherited |= {k: v for k, v in inputs.handouts.items() if k in ("by", "print_columns")}
    if not inherited:
        return []
    fact = printable(f"Taken from {name}, as saved there: {shell_line(flags(inherited))}.")
    return [Note(fact, "Give an option to replace one, or drop one with --unset OPTION.")]


def _as_table(file: Upload, role: str) -> Upload:
    """A file as it is, or for pins, the allocation in saved work as a table of that name."""
    if not is_work(file) or role == "current":
        return file
    if role != "pinned":
        raise ReadError(
            "this is saved work, which has been read and solved already. Give it to export, "
            "explain, check or serve, or change its allocation with --current. In Python, use "
            "envyless.load.",
            file.name,
        )
    return Upload(file.name, current_csv(open_work(file).valid_result(file.name)))
