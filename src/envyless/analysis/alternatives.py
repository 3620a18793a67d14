"""What other goals and limits would give in place of one result, as far as it is found quickly."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from envyless import solver
from envyless.analysis.near_optimum import is_far_fairer, is_worth_a_trial, relaxed
from envyless.kernels.waiting import clock
from envyless.model.errors import InfeasibleError
from envyless.model.goals import ENVIOUS, MOST_SERVED, SIZE, Criterion, Efficiency
from envyless.model.instance import instance_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result, scorecard_of, solution_of
from envyless.model.rules.kinds import with_rules
from envyless.model.scorecard import Scorecard
lazy from envyless.solver.core.prepare import prepare
lazy from envyless.solver.polynomial.levels import largest_size

_SECONDS_FOR_MOVES = 1.5
_SECONDS_FOR_A_LIMIT = 0.5
_SECONDS_FOR_A_FLOOR = 2
_SECONDS_WITH_PRIORITY = 2
_SECONDS_WITH_WORSE_ALLOWED = 2
_SECONDS_WITHOUT_PRIORITY = 2


class Alternatives:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.market, self.request = solution_of(result).market, solution_of(result).request

    def goal(self, efficiency: Efficiency) -> Request:
        """The goal nearest to the result's that puts `efficiency` first, without a search."""
        request = self.request
        fairness = ENVIOUS.name if request.fairness_goal.forbids_envy else request.fairness
        return Request(fairness, efficiency.name, time_limit=0, seed=request.seed)

    @cached_property
    def served(self) -> Result | None:
        """The result for the goal `served`, if one is found.

        A strict priority takes many people off their lists, so then it is worth a short search.
        """
        request = self.goal(MOST_SERVED)
        if self.market.priority is not None:
            request = replace(request, time_limit=_SECONDS_WITH_PRIORITY)
        return _solved(self.market, request)

    @cached_property
    def sized(self) -> Result | None:
        """The result for the goal `size`, which knows no priority or opinions, if found."""
        return _solved(indifferent(self.market), self.goal(SIZE))

    @cached_property
    def without_priority(self) -> Result | None:
        """The result for the same goal if everybody were in one class, if one is found.

        A cut search that is less efficient than the result with the priority shows nothing.
        """
        request = replace(self.request, time_limit=_SECONDS_WITHOUT_PRIORITY)
        market = self.market.without_priority()
        found = _solved(market, request)
        if found is None or found.efficient:
            return found
        own = Scorecard(market, scorecard_of(self.result).allocation)
        goal = request.efficiency_goal
        return found if scorecard_of(found).efficiency(goal) >= own.efficiency(goal) else None

    @cached_property
    def more_served(self) -> tuple[Result | None, bool]:
        """The result of `served` if it serves more; and whether its number served is the most."""
        served = self.result.metrics.served
        if served == np.count_nonzero(self.market.values.lengths):
            return None, True
        if self._is_proved_most(Criterion.SERVED):
            return None, True
        if self.serves_most_without_rules:
            return None, True
        found = self.served
        if found is None:
            return None, False
        is_most = bool(found.efficient) and self._maximises_totals
        return found if found.metrics.served > served else None, is_most

    @cached_property
    def serves_most_without_rules(self) -> bool:
        """Whether no allocation would serve more agents even if every rule were lifted."""
        return self.result.metrics.served == _largest_matching(
            replace(self.market, only_listed=True)
        )

    @cached_property
    def with_worse_allowed(self) -> Result | None:
        """The result of `served` if holders may end worse off, if that gives more listed places."""
        if not self.market.is_change or self.market.allow_worse:
            return None
        request = replace(self.goal(MOST_SERVED), time_limit=_SECONDS_WITH_WORSE_ALLOWED)
        relaxed_result = _solved(with_rules(self.market, allow_worse=True), request)
        if relaxed_result is None:
            return None
        is_better = count_listed(scorecard_of(relaxed_result)) > count_listed(
            scorecard_of(self.result)
        )
        return relaxed_result if is_better else None

    @property
    def relaxed_request(self) -> Request:
        """The result's goal with nearly all of the welfare, for a quick trial."""
        return replace(relaxed(self.request), time_limit=_SECONDS_FOR_A_FLOOR)

    @cached_property
    def far_fairer(self) -> Result | None:
        """The result of `relaxed_request`, if the goal can have it and it has far less envy."""
        can_relax = self.request.efficiency_goal.floor and not self.request.has_floor
        if not (is_worth_a_trial(self.market) and can_relax and self.result.metrics.envious):
            return None
        found, strict = _solved(self.market, self.relaxed_request), scorecard_of(self.result)
        if found is not None and is_far_fairer(scorecard_of(found), strict, self.request):
            return found
        return None

    def most_placed(self, variant: Market | None = None) -> tuple[int, bool]:
        """The most agents placed, under other rules if given; and whether that is proved."""
        market = variant or self.market
        if not market.has_rules:
            return _largest_matching(market), True
        if variant is None and self._is_proved_most(Criterion.PLACED):
            return self.result.metrics.size, True
        found = self.sized if variant is None else _solved(indifferent(variant), self.goal(SIZE))
        return (found.metrics.size, bool(found.efficient)) if found else (0, False)

    @cached_property
    def fewer_moves(self) -> Result | None:
        """For the same goal, the result with the fewest moves found that places as many agents.

        The limit on moves doubles from 0 until one suffices, and is then bisected.
        """
        stop_at = clock() + _SECONDS_FOR_MOVES
        request = replace(self.request, time_limit=_SECONDS_FOR_A_LIMIT)
        best, too_few, enough = None, -1, scorecard_of(self.result).moves
        while too_few + 1 < enough and clock() < stop_at:
            limit = min(max(2 * too_few, too_few + 1), (too_few + enough) // 2)
            found = _solved(with_rules(self.market, max_moves=limit), request)
            if found is not None and _placed(found) >= _placed(self.result):
                best, enough = found, scorecard_of(found).moves
            else:
                too_few = limit
        return best

    def _is_proved_most(self, criterion: Criterion) -> bool:
        """Whether the result is proved to maximise a criterion."""
        is_first = criterion in self.request.efficiency_goal.stages[:1]
        return is_first and bool(self.result.efficient) and self._maximises_totals

    @property
    def _maximises_totals(self) -> bool:
        """Whether the most agents served class by class are also the most in all.

        Without rules they are, since the sets that can be served are those of a matroid.
        """
        return self.market.priority is None or not self.market.has_rules


def indifferent(market: Market) -> Market:
    """A copy without priority and opinions. It has the same valid allocations, and more goals."""
    if not market.has_priority_or_opinions:
        return market
    return market.without_priority().without_opinions()


def count_listed(score: Scorecard) -> int:
    """Return the agents on their own list; with several places each, their listed places."""
    return score.on_list if score.market.several is None else score.listed_places


def _placed(result: Result) -> list[int]:
    return scorecard_of(result).attained(Criterion.PLACED)


def _solved(market: Market, request: Request) -> Result | None:
    try:
        return solver.run(instance_of(market), request)
    except InfeasibleError:
        return None


def _largest_matching(market: Market) -> int:
    """The most agents placed if there are no rules, which bounds it where there are."""
    return largest_size(prepare(indifferent(market).without_rules(), seed=0))
