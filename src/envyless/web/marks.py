"""Rows and columns that are marked on the preview, as options of `read`, and back."""

import re
from collections.abc import Mapping
from typing import Any

from envyless import formats
from envyless.formats import Preview
from envyless.formats.option_values import as_columns, as_rows
from envyless.formats.work.record import Inputs
from envyless.model.errors import InputError, silenced
from envyless.web.inputs import answered, without_options
from envyless.web.reading import Attempt

ROWS_SHOWN, COLUMNS_SHOWN = 25, 400
_MARKED = ("header", "person", "columns")
_FIELD = re.compile(r"(header|person|columns)-([1-9][0-9]{0,6})")


def preview_of(found: Attempt, sheet: str, is_turned: bool) -> Preview:
    """The cells of a sheet. Without a `sheet`, of the one that was read or that has the error.

    If it `is_turned`, rows and columns change places, as they do for people in columns.
    """
    inputs = found.inputs
    given: dict[str, Any] = {name: inputs.options.get(name) for name in ("encoding", "separator")}
    height, width = (COLUMNS_SHOWN, ROWS_SHOWN) if is_turned else (ROWS_SHOWN, COLUMNS_SHOWN)
    with silenced():
        source = inputs.files["source"]
        cells = formats.preview(source, sheet or found.sheet, height=height, width=width, **given)
    if not is_turned:
        return cells
    rows = list(map(list, zip(*cells.rows, strict=True)))
    return cells._replace(
        rows=rows, row_numbers=cells.column_numbers, column_numbers=cells.row_numbers
    )


def marked(inputs: Inputs, fields: Mapping[str, str]) -> Inputs:
    """The inputs with the ticks of the form, whose boxes are named as in "header-3"."""
    ticks: dict[str, list[int]] = {name: [] for name in _MARKED}
    for found in filter(None, map(_FIELD.fullmatch, fields)):
        ticks[found[1]].append(int(found[2]))
    is_reversed = "last_is_best" in fields
    if is_reversed and len(ticks["columns"]) < 2:
        raise InputError(
            "“The last is best” turns the order of the marked columns round. Go back, and mark "
            "at least two columns of choices."
        )
    answers = {name: fields.get(name, "") for name in ("sheet", "layout", "cells", "transpose")}
    answers["header"] = "0" if "no_header" in fields else as_rows(sorted(ticks["header"]))
    answers["person"] = as_columns(sorted(ticks["person"]))
    answers["columns"] = as_columns(sorted(ticks["columns"], reverse=is_reversed))
    if is_reversed:
        answers["layout"] = answers["layout"] or "choices"  # no other has an order of columns
    return answered(without_options(inputs, answers), answers)


def ticked(inputs: Inputs, cells: Preview, is_turned: bool) -> set[str]:
    """The boxes that `marked` was given. What was typed in another form ticks none."""
    if is_turned != ("transpose" in inputs.options):
        return set()
    found = set[str]()
    for name in _MARKED:
        numbers = cells.row_numbers if name == "header" else cells.column_numbers
        spelt = as_rows if name == "header" else as_columns
        number_of = {spelt([number]): number for number in numbers}
        in_order = []
        for run in str(inputs.options.get(name, "")).split(","):
            ends = [number_of.get(end, 0) for end in run.split(":")]
            if all(ends):
                found |= {f"{name}-{number}" for number in range(min(ends), max(ends) + 1)}
                in_order += ends
        if name == "columns" and in_order != sorted(in_order):
            found.add("last_is_best")
    return found
