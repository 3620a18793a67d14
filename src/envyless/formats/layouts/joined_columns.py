"""A place whose name is spread over several columns, as in ``--columns Site+Ward,Rank``."""

from dataclasses import replace

import numpy as np

from envyless.formats.cell_words import is_blank
from envyless.formats.grids.frame import Frame
from envyless.formats.grids.grid import Texts
from envyless.formats.options import Options


def with_joined_columns(frame: Frame, options: Options) -> tuple[Frame, Options, list[list[int]]]:
    """The table with each "B+C" of --columns written into B, and options that name B alone.

    The third value has the columns of each join. A header with a plus sign in it is no join.
    """
    spec = options.columns
    if spec is None or "+" not in spec or frame.column_called(spec) is not None:
        return frame, options, []
    joins, parts = [], []
    for part in spec.split(","):
        ends = [frame.column_called(end) for end in part.split(":")]
        if "+" not in part or None not in ends:
            parts.append(part)
            continue
        joins.append([column for name in part.split("+") for column in frame.find(name, "columns")])
        frame = _joined(frame, joins[-1])
        parts.append(frame.spec(joins[-1][:1]))
    return frame, replace(options, columns=",".join(parts)), joins


def _joined(frame: Frame, columns: list[int]) -> Frame:
    """The table with the cells of `columns` joined by spaces in the first of them."""
    body = frame.body
    combinations, of_row = np.unique(body.codes[:, columns], axis=0, return_inverse=True)
    code_of = {text: code for code, text in enumerate(body.texts.all)}
    joined = []
    for combination in combinations:
        name = " ".join(text for text in body.texts.of(combination) if not is_blank(text))
        joined.append(code_of.setdefault(name, len(code_of)))
    codes = body.codes.copy()
    codes[:, columns[0]] = np.array(joined, np.int32)[of_row.ravel()]
    return replace(frame, body=replace(body, texts=Texts(list(code_of)), codes=codes))
