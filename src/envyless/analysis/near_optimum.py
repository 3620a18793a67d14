"""With several places each and free scores, the last percent of the welfare can cost most envy."""

from dataclasses import replace

from envyless.model.goals import TOTAL_ENVY
from envyless.model.market import Market
from envyless.model.offered import refusal
from envyless.model.request import Request
from envyless.model.scorecard import Scorecard

_NEARLY_ALL = 0.99
_FAR_LESS = 2


def is_worth_a_trial(market: Market) -> bool:
    is_offered = refusal(market, relaxed(Request())) is None
    return is_offered and market.several is not None and market.choice_of_value is None


def relaxed(goal: Request) -> Request:
    """The least total envy at nearly all of the welfare.

    The fewest envious would not do: that heaps the envy on those who are left with it.
    """
    return replace(goal, fairness=TOTAL_ENVY.name, min_welfare=_NEARLY_ALL)


def is_far_fairer(found: Scorecard, strict: Scorecard, goal: Request) -> bool:
    """Whether `found` is as efficient as the `relaxed` goal demands, with far less envy.

    That is at most half the total envy of `strict`, and no more by the measure of `goal`.
    """
    *first, welfare = found.efficiency(goal.efficiency_goal)
    *strict_first, best = strict.efficiency(goal.efficiency_goal)
    ours, theirs = found.totals, strict.totals
    return (
        first >= strict_first
        and welfare >= relaxed(goal).welfare_floor(best)
        and theirs.total_envy >= max(_FAR_LESS * ours.total_envy, 1)
        and ours.envy(goal.measure) <= theirs.envy(goal.measure)
    )
