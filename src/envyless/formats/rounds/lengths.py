"""Places that last several rounds, by a column such as "Length in rounds" or "Two days"."""

import re

from envyless.formats.rounds.offerings import (
    Offering,
    RoundsReader,
    are_marks,
    is_column_of_rounds,
    is_yes,
)
from envyless.formats.text import key
from envyless.formats.vocabulary import phrase
from envyless.model.errors import count, listing

_UNIT = "(?:rounds?|periods?|slots?|sessions?|blocks?|days?|runden|tage)"
_LENGTH = re.compile(r"(?:length|duration|lasts|dauer|duur|duree|duracion)(?: .*)?")
_LENGTH_IN_ROUNDS = re.compile(rf"(?:length|duration|lasts|dauer)(?: in)? {_UNIT}|{_UNIT} long")
_HOW_MANY = re.compile(rf"(?:number|no|num) of {_UNIT}")
_DOUBLE = re.compile(rf"(?:is )?(?:(?:two|2) {_UNIT}|double(?: {_UNIT})?|zweitagig|doppel\w*)")
_WHOLE = re.compile(r"(?:is )?(?:(?:all|whole|full) day|ganztag\w*)")


def lengths_in(reader: RoundsReader) -> tuple[int, list[int]] | None:
    """The column that says how many rounds each row lasts, and those numbers."""
    for column in reader.free:
        header = phrase(reader.frame.headers[column])
        cells = list(map(key, reader.frame.body.column(column)))
        if (_DOUBLE.fullmatch(header) or _WHOLE.fullmatch(header)) and are_marks(cells):
            length = 2 if _DOUBLE.fullmatch(header) else len(reader.rounds)
            reader.use([column], f"Lasts {count(length, 'round')}")
            return column, [length if is_yes(cell) else 1 for cell in cells]
        short = {"", *(str(k + 1) for k in range(len(reader.rounds)))}
        if short.issuperset(cells) and not {"", "1"}.issuperset(cells):
            if _gives_lengths(reader, column):
                reader.use([column], "Length in rounds")
                return column, [int(cell or 1) for cell in cells]
        elif _LENGTH_IN_ROUNDS.fullmatch(header) and not short.issuperset(cells):
            row = next(row for row, cell in enumerate(cells) if cell not in short)
            problem = f"a place lasts 1 to {count(len(reader.rounds), 'round')}. Correct this."
            raise reader.frame.body.error(problem, row, column)
    return None


def _gives_lengths(reader: RoundsReader, column: int) -> bool:
    """Whether a column of small numbers says how long places last. The user may be asked."""
    header, where = phrase(reader.frame.headers[column]), reader.frame.describe([column])
    if _LENGTH_IN_ROUNDS.fullmatch(header):
        return True
    if _LENGTH.fullmatch(header) or _HOW_MANY.fullmatch(header):
        answers = {"length-unused": "no: it sets no rule"}
    elif is_column_of_rounds(reader.frame, column, given=True) and header.endswith("s"):
        answers = {"numbers-name-rounds": "no: a 2 means that it runs in round 2"}
    else:
        return False
    answers["length-in-rounds"] = "yes: a 2 means that it takes two rounds"
    problem = f"does {where} say how many rounds each place lasts?"
    return reader.ask(problem, answers, column) == "length-in-rounds"


def long_runs(
    reader: RoundsReader, row: int, runs: list[Offering], column: int, lengths: list[int]
) -> list[Offering]:
    """The runs of a row that lasts several rounds. A single round is where it starts."""
    length, rounds = lengths[row], sorted(k for run in runs for k in run.rounds)
    if length == 1 or all(len(run.rounds) == length for run in runs):
        return runs
    if len(rounds) == 1:
        rounds = list(range(rounds[0], min(rounds[0] + length, len(reader.rounds))))
    if len(rounds) % length:
        names = listing(reader.rounds.names[k] for k in rounds)
        raise reader.frame.body.error(
            f"this place lasts {length} rounds, which does not fit its rounds {names}. Say in "
            'a column "rounds" which it takes, as in 1+2.',
            row,
            column,
        )
    first = {k: run for run in runs for k in run.rounds}
    parts = [tuple(rounds[k : k + length]) for k in range(0, len(rounds), length)]
    return [first[part[0]]._replace(rounds=part) for part in parts]
