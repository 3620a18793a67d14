"""The least and the most of a quota: a number of people, or a share of the seats."""

import re
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from envyless.formats.grids.frame import Frame
from envyless.formats.numerals import TWO_WAYS, plain
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import phrase
from envyless.model.errors import InputError, warn
from envyless.model.rules.arguments import MOST_SEATS

_PERCENT = re.compile(r"(.*?) ?(?:%|per ?cent)")


class Amount(NamedTuple):
    """A number of people, or a share of the seats."""

    value: Fraction
    is_share: bool

    def of(self, seats: int, rounded: Callable[[Fraction], int]) -> int:
        return min(rounded(self.value * seats if self.is_share else self.value), MOST_SEATS)

    def __str__(self) -> str:
        return f"{float(self.value * 100):g}%" if self.is_share else f"{int(self.value):,}"


def amount_reader(file: RuleFile, column: int | None) -> Callable[[str], Amount | None]:
    """What reads the cells of a column. Under a header such as "Max %", 50 is 50%."""
    frame = file.frame
    if column is None or not _is_percent_header(frame.headers[column]):
        return amount_in
    numbers = frame.body.texts.numbers[frame.body.codes[:, column]]
    whole_percents = bool((numbers > 1).any())
    as_people = f"the numbers in {frame.describe([column])} count people, not percent"
    if whole_percents and file.is_taken_literally(as_people):
        return amount_in

    def amount(cell: str) -> Amount | None:
        digits = plain(cell)
        if digits is None:
            return amount_in(cell)
        if Fraction(digits) > 1 or (whole_percents and Fraction(digits) == 1):
            return amount_in(f"{cell}%")
        return amount_in("100%" if Fraction(digits) == 1 else cell)

    return amount


def _is_percent_header(header: str) -> bool:
    """Whether a header says that its numbers are percentages. "Max (people or %)" does not."""
    either = re.search(r"/|\b(?:or|oder|of|ou|o) ?%|% ?(?:or|oder|ou)\b", header, re.IGNORECASE)
    return not either and ("%" in header or Word.PERCENT.said_by(phrase(header)))


def amount_in(cell: str) -> Amount | None:
    """The limit in a cell. A number below 1 is a share, since a workbook holds 60% as 0.6."""
    if not cell.strip("-\u2013\u2014") or cell.casefold() in ("n/a", "no limit"):
        return None
    percent = _PERCENT.fullmatch(cell)
    digits = plain(percent[1] if percent else cell)
    value = Fraction(digits or -1)  # what is no number is refused with the negative ones
    if percent:
        value /= 100
    share = bool(percent) or 0 < value < 1
    counts = value % 1 == 0 and value <= MOST_SEATS and not TWO_WAYS.fullmatch(cell)
    if value < 0 or not (value <= 1 if share else counts):
        raise InputError(
            f"{shown(cell)} is no number of people and no share of the seats. Write a whole number "
            "in plain digits, such as 4, or a share such as 60%. An empty cell is no limit."
        )
    return Amount(value, share)


def warn_of_whole_shares(frame: Frame, columns: list[int]) -> None:
    """A workbook holds 100% as 1, which is also one person."""
    for column in columns:
        values = frame.body.texts.numbers[frame.body.codes[:, column]]
        has_shares = ((values > 0) & (values < 1)).any()
        rows = (values == 1).nonzero()[0]
        if has_shares and len(rows) and not _is_percent_header(frame.headers[column]):
            warn(
                f"{frame.body.title}: the 1 in {frame.body.rows_named(rows)} counts as one person. "
                "If it means 100%, give the number of seats instead."
            )
