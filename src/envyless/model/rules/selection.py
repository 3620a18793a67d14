"""How a quota chose its agents, as plain values. A letter can then say why it applies."""

from typing import NamedTuple

OPPOSITE = {
    "<": ">=",
    "<=": ">",
    ">": "<=",
    ">=": "<",
    "=": "!=",
    "!=": "=",
    "has": "lacks",
    "lacks": "has",
    "has all": "lacks some",
    "lacks some": "has all",
}
"""Every test that a condition can make, with the test that holds exactly where it does not."""


class Condition(NamedTuple):
    """A test of each person's cell in one column. A quota counts those who pass all of its own.

    "=" and "has" hold for any of the `values`, and "!=" and "lacks" for none of them. A comparison
    has one value, a number as it was typed.
    """

    column: str
    test: str
    values: tuple[str, ...]
