"""What the trade-off plot shows: allocations by their envy and their sum of values."""

from typing import Literal, NamedTuple

from envyless.analysis.lottery import lottery
from envyless.analysis.trade_off_ends import ends
from envyless.model.goals import FAIRNESS
from envyless.model.instance import market_of
from envyless.model.market import Market
from envyless.model.metrics import Metrics
from envyless.model.result import Result, solution_of
from envyless.report import words


class Mark(NamedTuple):
    label: str
    envy: float
    welfare: float
    kind: Literal["proved", "unproved", "lottery", "own"]


class TradeOff(NamedTuple):
    measure: str
    """The name of the envy axis."""
    marks: list[Mark]
    front: bool = False
    """Whether the proved and unproved marks are a Pareto front, in order."""

    @property
    def picture(self) -> tuple[str, TradeOff, str]:
        """A function of `plots`, its data, and the picture in words."""
        return "trade_off", self, f"The sum of values of each allocation, against: {self.measure}"


class Marker:
    """Makes marks for one measure of envy."""

    def __init__(self, fairness: str) -> None:
        self._field = FAIRNESS[fairness].metric
        self.measure = words.METRICS[self._field]

    def solved(self, label: str, metrics: Metrics, proved: bool) -> Mark:
        return Mark(label, *self._at(metrics), "proved" if proved else "unproved")

    def own(self, label: str, metrics: Metrics | None) -> list[Mark]:
        return [Mark(label, *self._at(metrics), "own")] if metrics else []

    def lottery(self, metrics: Metrics | None, market: Market) -> list[Mark]:
        label = f"Usual {words.baseline(market)}"
        return [Mark(label, *self._at(metrics), "lottery")] if metrics else []

    def lottery_for(self, result: Result) -> list[Mark]:
        market = market_of(result.instance)
        drawn = lottery(market, result.seed)
        return self.lottery(drawn.metrics if drawn else None, market)

    def _at(self, metrics: Metrics) -> tuple[float, float]:
        return getattr(metrics, self._field), metrics.utilitarian


def around(result: Result) -> TradeOff:
    """One result, between the two ends of the trade-off and beside the usual lottery."""
    marker = Marker(solution_of(result).request.fairness)
    marks = marker.own("This allocation", result.metrics)
    for end in ends(result):
        label = "No envy" if FAIRNESS[end.fairness].forbids_envy else "Largest sum of values"
        if market_of(result.instance).priority is not None:
            label += ", without priority"
        marks.append(marker.solved(label, end.metrics, end.status == "optimal"))
    return TradeOff(marker.measure, marks + marker.lottery_for(result))
