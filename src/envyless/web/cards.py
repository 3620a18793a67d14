"""One option as its card shows it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, assert_never

from envyless.analysis.missed_runs import MissedRuns
from envyless.analysis.obstacles import takeable_seats
from envyless.analysis.shortlist import Figure, Trade, trades
from envyless.model.errors import count
from envyless.model.market import Market
from envyless.model.result import Result, can_be_drawn_here, solution_of
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.bundle_tables import other_bars
from envyless.report.result_view import ResultView

_CHOICES_APART = 5  # the fifth and all later choices share a colour


class Segment(NamedTuple):
    """A part of the bar. `start` and `width` are percentages, and `kind` picks the colour."""

    kind: str
    label: str
    people: int
    start: float
    width: float


def segments(score: Scorecard) -> Iterator[Segment]:
    """The bar of an allocation: everybody by their choice, or with several each, every place."""
    counts = [*score.profile[: _CHOICES_APART - 1], sum(score.profile[_CHOICES_APART - 1 :])]
    parts = []
    for choice, people in enumerate(counts, 1):
        label = words.ordinal(choice)
        if choice == _CHOICES_APART < len(score.profile):
            label += " or later"
        parts.append((f"choice-{choice}", label, people))
    if score.market.several is None:
        parts += [
            ("off", "Not listed", score.off_list),
            ("none", "No place", score.unplaced),
            ("pinned", "Pinned", score.pinned),
        ]
    else:
        unlisted, empty = other_bars(score)
        parts += [("off", unlisted.label, unlisted.people), ("none", empty.label, empty.people)]
    start, whole = 0.0, sum(people for _, _, people in parts)
    for kind, label, people in parts:
        if people:
            width = 100 * people / whole
            yield Segment(kind, label, people, round(start, 2), round(width, 2))
            start += width


@dataclass(eq=False)
class Card:
    letter: str
    """Its name, from `CardNames`."""
    title: str
    text: str
    view: ResultView
    also: list[str] = field(default_factory=list)
    """The titles of the other named goals that have the same figures."""
    path: str = ""
    """Its address under that of the work."""

    @property
    def result(self) -> Result:
        return self.view.result

    @property
    def score(self) -> Scorecard:
        return self.view.score

    @property
    def repeatable(self) -> bool:
        return can_be_drawn_here(self.result)

    @cached_property
    def harms(self) -> list[str]:
        """What its coordinator would have to explain to somebody."""
        score, found = self.score, []
        if score.unplaced:
            found.append(f"{words.people(score.unplaced, 'gets', 'get')} no place.")
        if self.view.non_respondents:
            found.append(words.describe_non_respondents(len(self.view.non_respondents)))
        if score.market.several is not None:
            short = int(((score.missing_load > 0) & score.allocation.placed).sum())
            if short and score.market.runs.has_rounds:
                found.append(f"{words.people(short, 'has', 'have')} a gap in their timetable.")
            elif short:
                found.append(f"{words.people(short, 'gets', 'get')} too few places.")
        if off_list := self._off_list:
            found.append(f"{words.people(off_list, 'gets', 'get')} a place that they did not list.")
        if self.view.priority is not None and self.view.priority.overruled_count:
            found.append(self.view.priority.overruling)
        if free := self._free_places:
            places = count(free, "place keeps", "places keep")
            found.append(f"{places} a seat free that somebody would rather have.")
        return found

    @property
    def _off_list(self) -> int:
        """How many people have a place that they did not list."""
        if self.score.market.several is None:
            return self.score.off_list
        return int((self.score.unlisted_load > 0).sum())

    @property
    def _free_places(self) -> int:
        """How many places have a free seat that somebody would take, and could by the rules."""
        score = self.score
        if score.market.several is None:
            return len(takeable_seats(score.market, score.allocation.house_of))
        if not solution_of(self.result).request.has_floor:  # no other goal leaves one on purpose
            return 0
        return len(set(score.market.runs.house[MissedRuns(score).takeable()].tolist()))

    def against(self, other: Card) -> str:
        """Its gains on another card, and then its losses. It is empty if the figures are equal."""
        gains, losses = list[str](), list[str]()
        for trade in trades(self.score, other.score):
            side = gains if trade.is_gain else losses
            side.append(_phrase(trade, self.score.market))
        return "; but ".join(", ".join(side) for side in (gains, losses) if side)


def _phrase(trade: Trade, market: Market) -> str:
    gap = abs(trade.ours - trade.theirs)
    counted = f"{gap:,} {'more' if trade.ours > trade.theirs else 'fewer'}"
    match trade.figure:
        case Figure.WORST_OFF:
            return f"{counted} {'gets' if gap == 1 else 'get'} {words.worth(market, trade.level)}"
        case Figure.PRIORITY:
            return f"{'better' if trade.is_gain else 'worse'} values in order of priority"
        case Figure.PLACED:
            return f"{counted} placed"
        case Figure.FIRST_CHOICES:
            return f"{counted} first {'choice' if gap == 1 else 'choices'}"
        case Figure.MOVES:
            return f"{counted} {'move' if gap == 1 else 'moves'}"
        case Figure.ENVIOUS:
            return f"{counted} envious"
        case Figure.WELFARE:
            return f"{_relative(trade, market)} in the sum of values"
        case Figure.TOTAL_ENVY:
            return f"{_relative(trade, market)} total envy"
    assert_never(trade.figure)


def _relative(trade: Trade, market: Market) -> str:
    """A difference of two amounts as "3% more" or "3% less"."""
    if not trade.theirs:
        return f"{words.number(market.amount(trade.ours))} more"
    share = words.percent(abs(trade.ours / trade.theirs - 1))
    return f"{share} {'more' if trade.ours > trade.theirs else 'less'}"
