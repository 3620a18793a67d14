"""What 0, 1, 2, ... moves buy, as a coordinator reads it."""

from typing import NamedTuple

from envyless.analysis import Frontier, Point
from envyless.model.errors import count
from envyless.model.goals import ENVIOUS, UTILITARIAN
from envyless.model.instance import market_of
from envyless.model.result import scorecard_of, solution_of
from envyless.report import words
from envyless.report.result_view import ResultView
from envyless.report.view import Table, opening_of


class Gains(NamedTuple):
    """What the plot shows. Each list has an entry for each of `limits`."""

    limits: list[int]
    proved: list[bool]
    figures: dict[str, list[float]]
    impossible: int
    """No allocation has fewer moves."""


class MovesView:
    title, caption, last = "What moves buy", "The best for each number of moves", "The last row"

    def __init__(self, frontier: Frontier) -> None:
        self.frontier = frontier
        self.headline, self.notes, self.warnings = opening_of(frontier.instance)
        self.richest = ResultView(frontier.points[-1].result)
        """The allocation with the most moves allowed."""
        self._goal = solution_of(self.richest.result).request
        self._fields = ["served", ENVIOUS.metric, "size", "utilitarian"]
        if self._goal.measure.in_values:
            self._fields.append(self._goal.measure.value)

    @property
    def table(self) -> Table:
        """A row for each limit, after one for all that are impossible."""
        labels = [words.SHORT_METRICS[field] for field in self._fields]
        columns = ["Moves allowed", "Moves made", labels[0], "First choice", *labels[1:], "Proved"]
        rows = list(map(self._row, self.frontier.points))
        if impossible := self.frontier.impossible:
            limits = f"0 to {impossible[-1]:,}" if impossible[-1] else "0"
            rows.insert(0, [limits, "impossible", *[""] * (len(columns) - 3), "yes"])
        return Table(columns, rows, texts=0)

    def _row(self, point: Point) -> list[str]:
        made = scorecard_of(point.result).moves
        served, *others = (getattr(point.result.metrics, field) for field in self._fields)
        first = scorecard_of(point.result).first_choices
        amounts = point.max_moves or 0, made, served, first, *others
        return [*map(words.number, amounts), "yes" if point.proved else "no"]

    @property
    def summary(self) -> str:
        frontier, sentences = self.frontier, []
        if frontier.impossible:
            needed = count(len(frontier.impossible), "move")
            sentences.append(f"The rules cannot be kept without at least {needed}.")
        ends = {point.max_moves: point for point in (frontier.points[0], frontier.points[-1])}
        for limit, point in ends.items():
            of = point.result.metrics
            sentences.append(
                f"With {count(limit, 'move') if limit else 'no move'}, "
                f"{words.people(of.served, 'has', 'have')} a place from their list, the sum of "
                f"values is {words.number(of.utilitarian)}, and "
                f"{count(of.envious, 'is', 'are')} envious."
            )
        if frontier.complete:
            limit = market_of(frontier.instance).max_moves
            if limit is None:
                sentences.append("More moves buy nothing.")
            elif limit not in ends:
                sentences.append(f"More moves, up to the limit of {limit:,}, buy nothing.")
        return " ".join(sentences)

    @property
    def remarks(self) -> list[str]:
        goal, market = self._goal, market_of(self.frontier.instance)
        asked = {
            "fairness": None if goal.fairness_goal is ENVIOUS else goal.fairness,
            "efficiency": None if goal.efficiency_goal is UTILITARIAN else goal.efficiency,
            "seed": goal.seed
            if market_of(self.frontier.instance).has_lottery
            else goal.seed or None,
            "max_moves": "K",
        }
        remarks = [
            f"Goal: {words.goal(goal, market)}.",
            "A move is somebody who has a place ending up in another, or in none."
            if market.several is None
            else "A move is somebody giving up one or more of the places that they have.",
        ]
        if not self.frontier.complete:
            remarks.append(
                "The search was stopped first: rows may be missing, and those not proved may "
                "improve. A longer time limit finds more."
            )
        return [*remarks, f"To get one of them, solve with {words.setting(asked)}"]

    @property
    def picture(self) -> tuple[str, Gains, str]:
        """A function of `plots`, its data, and the picture in words."""
        points = self.frontier.points
        figures = {
            words.SHORT_METRICS[field]: [getattr(point.result.metrics, field) for point in points]
            for field in ("served", "utilitarian", self._goal.measure.value)
        }
        limits, proved = [p.max_moves or 0 for p in points], [p.proved for p in points]
        gains = Gains(limits, proved, figures, len(self.frontier.impossible))
        return "gains", gains, f"Against the number of moves allowed: {', '.join(figures)}"
