"""The priority classes of one allocation: the choices that each reached, and what that cost."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from envyless.model.arrays import Flags, Ints
from envyless.model.instance import provenance_of
from envyless.model.market import over_own
from envyless.model.result import Result, goal_of, is_final, scorecard_of
from envyless.model.scorecard import Scorecard
from envyless.report import words
from envyless.report.view import Table
lazy from envyless.analysis.alternatives import Alternatives
lazy from envyless.analysis.missed_runs import Hindrance, MissedRuns

_MOST_CLASSES = 12  # with a row each; that is enough for a scale of grades
_BANDS = 5
_MOST_CHOICES = 5  # later choices share the last column


class Band(NamedTuple):
    """The classes from `first` to `last`, which share a row."""

    first: int
    last: int


class PriorityView:
    """For a result with a priority. Its labels may be grades, so it is for the organisers alone."""

    def __init__(self, result: Result) -> None:
        self._result, self._score = result, scorecard_of(result)
        self._market = self._score.market

    @cached_property
    def without(self) -> Result | None:
        """The result of the same goal without the priority, if a quick solve finds one."""
        if goal_of(self._result) is None:
            return None
        return Alternatives(self._result).without_priority

    @property
    def remarks(self) -> list[str]:
        """The sentences below the table."""
        return list(filter(None, (self.draw, self.overruling, self.cost)))

    @property
    def draw(self) -> str:
        """The seed of a lottery priority. Empty for any other."""
        if not self._market.has_lottery:
            return ""
        return f"The lottery's order was drawn with the seed {self._result.seed}."

    @cached_property
    def overruled_count(self) -> int:
        """How many agents prefer to their own a run in which an agent of a later class sits."""
        score, market = self._score, self._market
        agents, runs = score.allocation.pairs
        is_counted = score.counted[agents]
        last_class = np.full(len(market.runs), -1)
        np.maximum.at(last_class, runs[is_counted], score.class_of[agents[is_counted]])
        if market.several is None:
            rows = market.values.where(over_own(market.values, score.allocation.house_of) > 0)
            is_overruled = last_class[rows.house] > score.class_of[rows.owners()]
            return len(np.unique(rows.owners()[is_overruled]))
        missed_runs, contested = MissedRuns(score), (Hindrance.FULL, Hindrance.RULE)
        return sum(
            any(m.hindrance in contested and last_class[m.run] > own for m in missed_runs.of(agent))
            for agent, own in enumerate(score.class_of.tolist())
        )

    @property
    def overruling(self) -> str:
        later = "drawn later" if self._market.has_lottery else "of a later priority class"
        who = words.people(self.overruled_count) if self.overruled_count else "Nobody"
        return f"{who} lost a place that they prefer to somebody {later}."

    @property
    def first_row(self) -> tuple[str, str]:
        """The label of the first class, or band of classes, and its choices in a phrase."""
        band = bands(self._score.class_of[self._score.counted])[0]
        choices = self._choices(self._select_members(band))
        phrases = (
            f"{label}: {words.number(amount)}" for label, amount in choices.items() if amount
        )
        return self._label(band), ", ".join(phrases)

    def _select_members(self, band: Band) -> Flags:
        class_of = self._score.class_of
        members: Flags = self._score.counted & (band.first <= class_of) & (class_of <= band.last)
        return members

    @property
    def caption(self) -> str:
        if self._market.several is None:
            return "People by priority and choice."
        return "Places by priority and choice."

    @property
    def counts(self) -> list[dict[str, str | int]]:
        """A row for each class, or for each band of classes, by column."""
        score, rows = self._score, []
        for band in bands(score.class_of[score.counted]):
            members = self._select_members(band)
            row: dict[str, str | int] = {"Priority": self._label(band)}
            row["People"] = int(members.sum())
            row |= self._choices(members)
            if self.without is not None:
                firsts = _load_by_choice(scorecard_of(self.without), members)[1]
                row["1st without priority"] = int(firsts)
            rows.append(row)
        return rows

    @property
    def table(self) -> Table:
        counts = self.counts
        rows = [
            [cell if isinstance(cell, str) else words.number(cell) for cell in row.values()]
            for row in counts
        ]
        return Table(list(counts[0]), rows)

    @property
    def cost(self) -> str:
        """The totals against those without the priority. Empty if there is nothing to compare."""
        if self.without is None:
            return ""
        ours, theirs = self._score, scorecard_of(self.without)
        figures = {
            words.NOUNS["utilitarian"]: (theirs.metrics.utilitarian, ours.metrics.utilitarian),
            words.NOUNS["size"]: (theirs.metrics.size, ours.metrics.size),
            words.NOUNS["served"]: (theirs.on_list, ours.on_list),
            "the number of people with their first choice": (
                theirs.first_choices,
                ours.first_choices,
            ),
            words.NOUNS["envious"]: (theirs.metrics.envious, ours.metrics.envious),
        }
        changes = [
            f"{noun} is {words.number(without)} rather than {words.number(now)}"
            for noun, (without, now) in figures.items()
            if without != now
        ]
        opening = "With the same goal and no priority"
        if not is_final(self.without):
            opening = "In a quick trial with the same goal and no priority"
        if not changes:
            return (
                f"{opening}, the sum of values and the numbers of first choices and of envious "
                "people are the same."
            )
        sentence = f"{opening}, {'; '.join(changes)}."
        best, reached = figures[words.NOUNS["utilitarian"]]
        if best > reached and self.without.efficient and self._result.efficient:
            sentence += f" So the priority costs {words.percent(1 - reached / best)} of the sum."
        return sentence

    def _choices(self, members: Flags) -> dict[str, int]:
        """What some agents got. A column that is empty for everybody is left out."""
        score, load = self._score, _load_by_choice(self._score, members)
        last = min(max(score.lowest_choice, 1), _MOST_CHOICES)
        row = {words.ordinal(k): int(load[k]) for k in range(1, last + 1)}
        if score.lowest_choice > last:
            del row[words.ordinal(last)]
            row[f"{words.ordinal(last)} or later"] = int(load[last:].sum())
        label, missing = "No place", (score.counted & ~score.allocation.placed).astype(np.int64)
        if self._market.several is not None:
            label, missing = "Left empty", score.missing_load
        if _load_by_choice(score, score.counted)[0]:
            row["Not listed"] = int(load[0])
        if missing.any():
            row[label] = int(missing[members].sum())
        return row

    def _label(self, band: Band) -> str:
        assert self._market.priority is not None
        labels = provenance_of(self._result.instance).priority_labels
        if self._market.priority.is_lottery:
            noun, ends = "Drawn ", [words.ordinal(k + 1) for k in dict.fromkeys(band)]
        elif labels:
            noun, ends = "", [labels[k] for k in dict.fromkeys(band)]
        else:
            noun, ends = "Class ", [str(k + 1) for k in dict.fromkeys(band)]
        return noun + " to ".join(ends)


def bands(class_of: Ints) -> list[Band]:
    """A band for each class that occurs; if they are many or tiny, a few of about equal size.

    >>> [tuple(band) for band in bands(np.array([0, 2, 2]))]
    [(0, 0), (2, 2)]
    >>> [tuple(band) for band in bands(np.arange(10))]
    [(0, 1), (2, 3), (4, 5), (6, 7), (8, 9)]
    """
    classes, sizes = np.unique(class_of, return_counts=True)
    has_one_each = len(classes) == len(class_of)
    if len(classes) <= (_BANDS if has_one_each else _MOST_CLASSES):
        return [Band(k, k) for k in classes.tolist()]
    band_of = (sizes.cumsum() - sizes) * _BANDS // len(class_of)
    parts = (classes[band_of == band].tolist() for band in np.unique(band_of))
    return [Band(part[0], part[-1]) for part in parts]


def _load_by_choice(score: Scorecard, members: Flags) -> Ints:
    """The load that some agents have in unlisted places, in first choices, and so on."""
    agent, run = score.allocation.pairs
    own = members[agent]
    choices = score.seat_choice[own].repeat(score.market.runs.load[run[own]])
    return np.bincount(choices, minlength=_MOST_CHOICES + 1)
