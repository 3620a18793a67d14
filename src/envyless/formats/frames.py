"""A DataFrame as a file in memory, so that it is read, reported and saved like any other table."""

import csv
import io

from envyless.formats.sources import Upload
from envyless.model.errors import InputError
from envyless.model.frames import DataFrame, rows_of


def csv_of_frame(frame: DataFrame, name: str) -> Upload:
    """The frame as CSV. Its index comes first, unless it has no name and holds whole numbers."""
    if frame.columns.nlevels > 1:
        raise InputError(
            "The DataFrame has several levels of columns. Give each column a single name."
        )
    header, rows, index = list(frame.columns), rows_of(frame), frame.index
    if index.names != [None] or index.dtype.kind not in "iu":
        header = [*index.names, *header]
        rows = [[*own, *row] for own, row in zip(rows_of(index.to_frame()), rows, strict=True)]
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return Upload(name, text.getvalue().encode("utf-8-sig", "replace"))
