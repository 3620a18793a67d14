"""The column "per" of a quotas file: a rule may hold for each person, or in each round."""

import math
import re
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from envyless.formats.cell_words import is_blank
from envyless.formats.doubts import FORMAT_1
from envyless.formats.draft import Draft
from envyless.formats.options import Options
from envyless.formats.rounds.names import heads_rounds
from envyless.formats.rules.amounts import Amount
from envyless.formats.rules.rule_file import RuleFile
from envyless.formats.rules.selections import Selection
from envyless.formats.rules.words import Word
from envyless.formats.text import shown
from envyless.formats.vocabulary import Role, phrase, role_of
from envyless.model.errors import InputError

PERSON, ROUND = "person", "round"
_PER_HEADER = re.compile(rf"\b(?:{Word.EACH.value}|par|por) (\w+)")


def scope_named(unit: str) -> str | None:
    """PERSON for a word such as "pupil", ROUND for one such as "period", and else None."""
    if heads_rounds(unit, given=False):
        return ROUND
    return PERSON if role_of(unit) == Role.NAME else None


def scope_in(cell: str, limit_headers: list[str], draft: Draft) -> str | None:
    """What a row holds for, by its cell under "per" or by a header such as "Most per round"."""
    if is_blank(cell) or Word.ALL.said_by(cell) or phrase(cell) == "total":
        units = (found[1] for h in limit_headers if (found := _PER_HEADER.search(phrase(h))))
        possible = {PERSON} if draft.has_several else set()
        if draft.rounds is not None:
            possible.add(ROUND)
        return next((scope for scope in map(scope_named, units) if scope in possible), None)
    scope = scope_named(Word.EACH.after(cell) or cell)
    if scope is None:
        raise InputError(f'{shown(cell)} is not known here. Write "person", "round" or nothing.')
    if scope == ROUND and draft.rounds is None:
        raise InputError("a limit for each round needs rounds. Add --rounds, or empty this cell.")
    if not draft.has_several:
        raise InputError(
            "a limit for each person needs several places each. Add --wanted or --rounds, or "
            "empty this cell."
        )
    return scope


def ask_about_runs(file: RuleFile, inside: Selection, draft: Draft, row: int) -> str | None:
    """The scope of a limit on single places that run more than once, if the file gives none."""
    runs = Counter(run.house for run in draft.runs or () if run.seats != 0)
    single = [part.names[0] for part in inside.parts if part.names and len(part.names) == 1]
    repeated = [house for house in single if runs[house] > 1]
    if not repeated:
        return None
    answers = {"all runs together": "all rounds together", "per round": "each round by itself"}
    problem = (
        f"{shown(repeated[0])} runs more than once. What does such a limit count? "
        'To say it for each row, add a column "per".'
    )
    return ROUND if file.ask(problem, answers, row) else None


class SeatCounter:
    """Turns the least and the most of a row into numbers of seats."""

    def __init__(self, draft: Draft, options: Options | None) -> None:
        is_format_1 = options is not None and FORMAT_1 in options.assume
        self._round_most: Callable[[Fraction], int] = math.floor if is_format_1 else _round_most
        self._in_all = draft.seats()
        self._by_round = list(map(draft.seats, draft.rounds or ()))

    def of(
        self, houses: list[Any] | None, least: Amount | None, most: Amount | None, scope: str | None
    ) -> tuple[int, int | None]:
        """The bounds in some houses. A share must come to the same number in every round."""
        if scope == PERSON and any(amount and amount.is_share for amount in (least, most)):
            raise InputError("a limit for each person is a number of places, not a share.")
        tables = self._by_round if scope == ROUND else [self._in_all]
        rooms = [sum(seats[h] for h in (seats if houses is None else houses)) for seats in tables]
        if scope == ROUND and least and least.value and not all(rooms):
            raise InputError("its least cannot hold in a round in which its places do not run.")
        found = {
            (
                least.of(room, math.ceil) if least else 0,
                most.of(room, self._round_most) if most else None,
            )
            for room in [room for room in rooms if room] or [0]
        }
        if len(found) > 1:
            raise InputError(
                "the seats differ from round to round, so this share is no one limit. "
                "Write a number of people."
            )
        return found.pop()


def _round_most(seats: Fraction) -> int:
    """Round an upper limit down, but not to 0: only a share of 0% closes a place."""
    return max(math.floor(seats), int(seats > 0))
