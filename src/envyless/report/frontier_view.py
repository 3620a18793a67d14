"""The front of welfare against envy, as a coordinator reads it."""

from envyless.analysis import Frontier, Point
from envyless.model.errors import count
from envyless.model.goals import ENVIOUS, FAIRNESS
from envyless.model.instance import market_of
from envyless.model.result import scorecard_of
from envyless.report import words
from envyless.report.moves_view import MovesView
from envyless.report.result_view import ResultView
from envyless.report.trade_off import Marker, TradeOff
from envyless.report.view import Table, opening_of

_LITTLE = 0.1  # the summary names the fairest point that gives up no more than this share


def frontier_view(frontier: Frontier) -> FrontierView | MovesView:
    is_change = market_of(frontier.instance).is_change
    return MovesView(frontier) if is_change else FrontierView(frontier)


class FrontierView:
    title, caption, last = "What fairness costs", "The best trades", "The largest sum of values"

    def __init__(self, frontier: Frontier) -> None:
        self.frontier = frontier
        self.headline, self.notes, self.warnings = opening_of(frontier.instance)
        self.richest = ResultView(frontier.points[-1].result)
        """The allocation with the largest sum of values."""
        self._field = FAIRNESS[frontier.fairness].metric

    @property
    def table(self) -> Table:
        """A row for each point, from the least envy up."""
        rows = [
            (
                words.number(point.envy),
                words.number(point.welfare),
                words.percent(self._given_up(point)),
                words.number(point.result.metrics.size),
                words.number(scorecard_of(point.result).first_choices),
                "yes" if point.proved else "no",
                f"{point.min_welfare:.15g}",
            )
            for point in self.frontier.points
        ]
        columns = (
            "Sum of values",
            "Given up",
            "Placed",
            "First choice",
            "Proved",
            "Value for --min-welfare",
        )
        return Table((words.SHORT_METRICS[self._field], *columns), rows, texts=0)

    @property
    def summary(self) -> str:
        points, complete = self.frontier.points, self.frontier.complete
        least, most = points[0], points[-1]
        top = (
            f"The largest sum of values{'' if most.result.efficient else ' found'}, "
            f"{words.number(most.welfare)}, comes with {self._envy(most)}."
        )
        if len(points) == 1:
            return f"{top} There is nothing to trade." if complete else top
        sentences = [top]
        if cheap := next((p for p in points[1:-1] if self._given_up(p) <= _LITTLE), None):
            sentences.append(self._bargain(cheap))
        return " ".join([*sentences, self._bargain(least)])

    @property
    def remarks(self) -> list[str]:
        market, seed = market_of(self.frontier.instance), self.richest.result.seed
        shown_seed = seed if seed or market.has_lottery else None
        asked = {"fairness": self.frontier.fairness, "seed": shown_seed, "min_welfare": "SHARE"}
        rival = "allocation"
        if market.several is not None and not market.only_listed:
            rival = "allocation that gives people as many places"
        return [
            f"The list is complete: every other {rival} is matched or beaten by one of these."
            if self.frontier.complete
            else "The search was stopped first: points may be missing, and those not proved may "
            "improve. A longer time limit finds more.",
            f"To get one of them, solve with {words.setting(asked)}",
        ]

    @property
    def picture(self) -> tuple[str, TradeOff, str]:
        return self.trade_off().picture

    def trade_off(self) -> TradeOff:
        marker, points = Marker(self.frontier.fairness), self.frontier.points
        marks = [marker.solved("", point.result.metrics, point.proved) for point in points]
        marks[0] = marks[0]._replace(label="Least envy" if points[0].envy else "No envy")
        marks[-1] = marks[-1]._replace(label="Largest sum of values")
        return TradeOff(marker.measure, marks + marker.lottery_for(points[-1].result), front=True)

    def _given_up(self, point: Point) -> float:
        best = self.frontier.points[-1].welfare
        return 1 - point.welfare / best if best else 0

    def _bargain(self, point: Point) -> str:
        return f"Giving up {words.percent(self._given_up(point))} of it leaves {self._envy(point)}."

    def _envy(self, point: Point) -> str:
        if not point.envy:
            return "no envy"
        if self._field == ENVIOUS.metric:
            return count(int(point.envy), "envious person", "envious people")
        return f"a {words.SHORT_METRICS[self._field].lower()} of {words.number(point.envy)}"
