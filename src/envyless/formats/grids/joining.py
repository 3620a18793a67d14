"""Several rows of a header as one."""

from dataclasses import replace

import numpy as np

from envyless.formats.grids.grid import Grid, Texts
from envyless.formats.vocabulary import PERSON_ROLES, role_of

_FILLERS = ("?", "Response", "Open-Ended Response")  # from SurveyMonkey's second row


def is_filler(text: str) -> bool:
    """Whether a survey tool wrote this into a header row where it had nothing to say."""
    return text in _FILLERS or text.startswith('{"ImportId"')


def joined(rows: Grid) -> Grid:
    """One header for each column. A caption also covers the empty cells to its right.

    Below an empty corner, as in a poll, the parts are joined by spaces: "May Mon 5 09:00".
    Otherwise the last is an item of a question, and is written as forms do: "Rooms [Attic]".
    """
    lines = [
        ["" if is_filler(text) or text == "-" else text for text in rows.row(r)]
        for r in range(rows.height)
    ]
    numbers = [text for text in lines[-1] if text.isdecimal()]
    positions = numbers == [str(n) for n in range(1, len(numbers) + 1)]
    headers: list[str] = []
    covering = [""] * rows.height
    for cells in zip(*lines, strict=True):
        start = next((row for row, text in enumerate(cells) if text), None)
        covering = [""] * rows.height if start is None else [*covering[:start], *cells[start:]]
        parts = list(dict.fromkeys(filter(None, covering)))
        if len(parts) < 2 or not lines[0][0]:
            headers.append(" ".join(parts))
        elif role_of(parts[-1]) or (positions and parts[-1] in numbers):
            headers.append(parts[-1])
        elif role_of(parts[0]) in PERSON_ROLES:
            headers.append(_under_name(parts[0], parts[-1], own=start == 0))
        else:
            headers.append(f"{' '.join(parts[:-1])} [{parts[-1]}]")
    codes = np.where(list(map(bool, headers)), np.arange(1, len(headers) + 1), 0).astype(np.int32)
    return replace(rows.take(slice(1)), texts=Texts(["", *headers]), codes=codes[None])


def _under_name(caption: str, item: str, own: bool) -> str:
    """The header for "First" under "Name". Other items have nothing to do with such a caption."""
    if role_of(f"{item} {caption}") in PERSON_ROLES:
        return f"{item} {caption}"
    return caption if own else item
