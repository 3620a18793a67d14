"""What a solve returns."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from envyless.model.allocation import Allocation
from envyless.model.arrays import NOWHERE, Indices, Ints
from envyless.model.by_name import assignment_by_name, timetable_by_name
from envyless.model.display import Displayed
from envyless.model.goals import EfficiencyGap
from envyless.model.instance import Instance
from envyless.model.market import Market
from envyless.model.metrics import Metrics, in_user_units, totals
from envyless.model.request import Request
from envyless.model.scorecard import Scorecard
from envyless.model.verdict import BY_HAND, NO_GOAL, verdict
from envyless.model.versions import Versions, installed_versions


class HandChanges(NamedTuple):
    """How a result came from one that was solved: see `by_hand`."""

    solved: Result
    steps: tuple[dict[int, Any], ...]
    """For each change in turn, a `Step`: the new seats of one agent, or of two who swap."""


class Solution(NamedTuple):
    """A result as arrays, for the rest of the package: see `solution_of`."""

    market: Market
    request: Request
    allocation: Allocation
    prices: Ints | None = None
    settled: bool = True
    """Whether the tie-breaks are proved too, which makes the result repeatable."""
    efficiency_gap: EfficiencyGap | None = None
    """How far from the best the efficiency can be, if it is not proved."""
    borrowed: bool = False
    """Whether the allocation comes from another solve, so that its own may draw another one."""
    by_hand: HandChanges | None = None
    made_with: Versions | None = None
    """For a result that was loaded from a file; None for one that was solved here."""
    has_goal: bool = True
    """False for a serial dictatorship, of whose `request` only the seed means anything."""

    @property
    def house_of(self) -> Indices:
        """Only with one place each."""
        return self.allocation.house_of


@dataclass(frozen=True, eq=False, repr=False)
class Result(Displayed):
    """An allocation, its metrics, and how much about it is proved. Made by `solve`."""

    instance: Instance
    metrics: Metrics
    status: Literal["optimal", "feasible"]
    """"optimal": efficiency and envy are both proved. "feasible": the run was cut short."""
    bound: float
    """A proved lower bound on the envy measure; equal to it when optimal."""
    efficient: bool | None
    """Whether no allocation at all is more efficient. None: the run was cut before it knew."""
    method: str
    _solution: Solution = field(kw_only=True)

    @property
    def fairness(self) -> str:
        return self._solution.request.fairness if self._solution.has_goal else NO_GOAL

    @property
    def efficiency(self) -> str:
        return self._solution.request.efficiency if self._solution.has_goal else NO_GOAL

    @property
    def seed(self) -> int:
        return self._solution.request.seed

    @cached_property
    def assignment(self) -> dict[Any, Any]:
        """``{agent: house or None}``, in input order, pinned agents included.

        With several places each it is ``{agent: [house, ...]}``, in the order of the rounds.
        """
        return assignment_by_name(self._solution.market, self._solution.allocation)

    @cached_property
    def timetable(self) -> dict[Any, dict[Any, Any]] | None:
        """``{agent: {round: house or None}}``, or None if there are no rounds."""
        if not self._solution.market.runs.has_rounds:
            return None
        return timetable_by_name(self._solution.market, self._solution.allocation)

    @property
    def beyond_one(self) -> int:
        """How many agents envy somebody whichever one place is taken from them. 0 means EF1."""
        return self._scorecard.beyond_one

    @cached_property
    def pinned(self) -> frozenset[Any]:
        """The agents of `assignment` who were pinned, with several places each to any seat."""
        market = self._solution.market
        if market.several is not None:
            return frozenset(market.agents[seat.agent] for seat in market.several.pins)
        return frozenset(market.agents[i] for i in (market.pinned != NOWHERE).nonzero()[0])

    @cached_property
    def prices(self) -> dict[Any, float] | None:
        """``{house: price}`` that certifies the largest welfare, or None if there is none.

        Every agent has a house that maximises value minus price (having none is worth 0), and
        every house with a positive price is full, pinned agents included.
        """
        if self._solution.prices is None:
            return None
        amounts = map(self._solution.market.amount, self._solution.prices.tolist())
        return dict(zip(self.instance.houses, amounts, strict=True))

    def __repr__(self) -> str:
        m = self.metrics
        origin = f"{self.fairness}/{self.efficiency}" if self._solution.has_goal else self.method
        return (
            f"<Result {origin}, {self.status}: {m.size:,} of "
            f"{self._scorecard.people:,} placed, welfare {m.utilitarian}, "
            f"{m.envious:,} envious, total envy {m.total_envy}, max envy {m.max_envy}>"
        )

    def __str__(self) -> str:
        return f"{self!r}\n{verdict(self)}"

    @cached_property
    def _scorecard(self) -> Scorecard:
        return Scorecard(self._solution.market, self._solution.allocation, self.seed)


def solution_of(result: Result) -> Solution:
    return result._solution


def scorecard_of(result: Result) -> Scorecard:
    return result._scorecard


def goal_of(result: Result) -> Request | None:
    """What an allocation was solved for. None if for nothing, or if it was changed by hand."""
    if result.method == BY_HAND or not result._solution.has_goal:
        return None
    return result._solution.request


def is_final(result: Result) -> bool:
    """Whether more time could not change a result, not even in the welfare tie-break."""
    return result.status == "optimal" and result._solution.settled


def is_repeatable(result: Result) -> bool:
    """Whether `solve` gives this very allocation again, with the same versions and seed."""
    return is_final(result) and not result._solution.borrowed


def versions_of(result: Result) -> Versions:
    """The versions that made a result."""
    solution = result._solution
    return solution.made_with or installed_versions(solution.market, solution.request)


def can_be_drawn_here(result: Result) -> bool:
    """Whether `solve` gives this very allocation again, with the versions that are installed."""
    solution = result._solution
    is_same = versions_of(result) == installed_versions(solution.market, solution.request)
    return is_repeatable(result) and is_same


def with_solution(result: Result, **changes: Any) -> Result:
    """A copy with other fields of `Solution`, and the metrics that go with them."""
    solution = result._solution._replace(**changes)
    metrics = in_user_units(solution.market, totals(solution.market, solution.allocation))
    return replace(result, metrics=metrics, _solution=solution)
