"""Counting the people of a very long text file before its grid takes the memory."""

from array import array
from contextlib import suppress
from itertools import islice

import numpy as np

from envyless.formats import limits
from envyless.formats.detect import thresholds as at
from envyless.formats.detect.orientation import upright
from envyless.formats.detect.people import person_columns
from envyless.formats.errors import ReadError
from envyless.formats.grids.delimited import split
from envyless.formats.grids.grid import text_grid
from envyless.formats.options import Options
from envyless.model.errors import silenced


def refuse_too_many_people(file: str, text: str, options: Options) -> None:
    """The first rows show who names a person. The rest are streamed, and only hashes are kept."""
    if options.transpose or options.rows or text.count("\n") < limits.NAMES:
        return
    end = 0
    for _ in range(at.ROWS_SAMPLED):
        end = text.find("\n", end) + 1 or len(text)
    start, columns = 1, [0]
    with silenced(), suppress(ReadError):  # the full reading will ask, or say what is wrong
        frame = upright(text_grid(file, text[:end], options.separator), None, options, [])
        start = int(frame.head.row_numbers[0]) if frame.headed else 0
        columns = (frame.body.column_numbers[person_columns(frame, None, options)] - 1).tolist()
    rows = islice(split(text, file, options.separator)[0], start, None)
    if columns:
        low, high = min(columns), max(columns) + 1
        names = filter(None, ("".join(row[low:high]) for row in rows))
        hashes = np.sort(np.asarray(array("q", map(hash, names))))
        people = int(np.count_nonzero(np.diff(hashes))) + 1
    else:
        people = sum(map(any, rows))
    limits.within(people, limits.NAMES, "people", file)
