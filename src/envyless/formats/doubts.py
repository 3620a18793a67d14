"""Questions about a file that can be read in a way that its owner may not have meant."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from envyless.formats.errors import AmbiguousError, ReadError, Reading
from envyless.formats.options import Options

AS_WRITTEN = "as-written"
"""The word of ``--assume`` that gives every doubt its first answer."""
FORMAT_1 = "as-in-format-1"
"""The word with which the files of saved work in format 1 are read, as they were when it was saved.

The lowest of repeated answers then counts, and a share of the seats can round down to 0.
"""


class Assumption(NamedTuple):
    """An answer that is given as ``--assume WORD``. The word has no comma."""

    word: str
    label: str


def settle(
    options: Options,
    problem: str,
    locate: Callable[[str], ReadError],
    assumptions: Sequence[Assumption],
    other_readings: Sequence[Reading] = (),
) -> str:
    """The word of the assumption that the options make. If they make none, the question is asked.

    The first assumption takes the file as it is written. `locate` turns the `problem` into an
    error at its place in the file. `other_readings` are answers by other options, which must keep
    the doubt from arising.
    """
    for assumption in assumptions:
        if assumption.word in options.assume:
            return assumption.word
    if AS_WRITTEN in options.assume:
        return assumptions[0].word
    readings = [Reading(label, {"assume": word}) for word, label in assumptions]
    at = locate(problem)
    raise AmbiguousError(
        problem, at.file, at.sheet, at.row, at.column, [*readings, *other_readings]
    )
