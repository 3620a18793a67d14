"""What a result proves, in plain words."""

from fractions import Fraction
from typing import NamedTuple

from envyless.model.goals import Criterion
from envyless.model.scaling import in_units
lazy from envyless.model.result import Result

BY_HAND = "changed by hand"
"""The `method` of a result in which somebody has moved people since it was solved."""
IN_RANDOM_ORDER = "serial dictatorship in a random order"
IN_GIVEN_ORDER = "serial dictatorship in a given order"
"""The two values of `method` for a result of `serial_dictatorship`."""
NO_GOAL = "none"
"""The `fairness` and the `efficiency` of such a result."""


def envy_of(result: Result) -> float:
    """The measure that the fairness minimises and `bound` bounds."""
    envy: float = getattr(result.metrics, result._solution.request.measure.value)
    return envy


class GapInUnits(NamedTuple):
    """An `EfficiencyGap` in the user's units."""

    figure: str
    """What is not proved: "utilitarian", "served" or "size" of `Metrics`, or "first_choices".

    With several places each it is "utilitarian", or one of `_FIGURES_WITH_SEVERAL`.
    With opinions it can be "opinions".
    """
    reached: float
    bound: float
    level: float | None = None
    """The load, rank or value that a figure of several places each is about."""
    priority_class: int | None = None
    """With a priority: the class that the figure is about, from 1 for the first."""


_FIGURES = {
    Criterion.WELFARE: ("utilitarian", "sum of values"),
    Criterion.SERVED: ("served", "number of people on their own list"),
    Criterion.PLACED: ("size", "number of people placed"),
    Criterion.RANKS: ("first_choices", "number of first choices"),
    Criterion.OPINIONS: ("opinions", "sum of the places' opinions"),
}
_FIGURES_WITH_SEVERAL = {
    Criterion.PLACED: ("with_places", "number of people with {} or more places"),
    Criterion.SERVED: ("with_listed_places", "number of people with {} or more listed places"),
    Criterion.RANKS: ("places_of_rank", "number of places that are their holder's choice {}"),
    Criterion.LEVELS: ("with_value", "number of people whose places are worth {} or more"),
}
_NOUNS = dict([*_FIGURES.values(), *_FIGURES_WITH_SEVERAL.values()])


def efficiency_gap_of(result: Result) -> GapInUnits | None:
    """How far from the best the efficiency can be. None if it is proved, or no bound is known."""
    gap, market = result._solution.efficiency_gap, result._solution.market
    if gap is None:
        return None
    number = None if gap.in_class is None or market.priority is None else gap.in_class + 1
    if market.several is not None and gap.criterion in _FIGURES_WITH_SEVERAL:
        level = market.amount(gap.level) if gap.criterion is Criterion.LEVELS else gap.level
        figure = _FIGURES_WITH_SEVERAL[gap.criterion][0]
        return GapInUnits(figure, gap.reached, gap.bound, level, number)
    if gap.criterion not in _FIGURES:
        return None
    unit = Fraction(1)
    if gap.criterion is Criterion.WELFARE:
        unit = market.unit
    elif gap.criterion is Criterion.OPINIONS and market.opinions is not None:
        unit, number = market.opinions.unit, None
    reached, bound = in_units(gap.reached, unit), in_units(gap.bound, unit)
    return GapInUnits(_FIGURES[gap.criterion][0], reached, bound, priority_class=number)


def verdict(result: Result) -> str:
    """What is proved and what is not, in plain words."""
    if not result._solution.has_goal:
        return f"Method: {result.method}. Nothing was optimised, so nothing is proved."
    if result.method == BY_HAND:
        return "Changed by hand after the search, so it may not be the best for this goal."
    fairness, envy = result._solution.request.fairness_goal, envy_of(result)
    envy_free, measure = fairness.forbids_envy, fairness.noun
    if result.status == "optimal":
        proved = f"no allocation this efficient has a lower {measure}"
        market = result._solution.market
        if market.priority is not None:
            proved = f"no allocation this efficient in order of priority has a lower {measure}"
        if market.opinions is not None:
            order = "" if market.priority is None else " in order of priority"
            proved = (
                f"no allocation this efficient{order} suits the places' opinions better, and none "
                f"that suits them as well has a lower {measure}"
            )
        if envy_free:
            proved = "no allocation without envy is more efficient"
        cut = " The last tie-break was cut short, so one as good with more welfare may exist."
        return f"Proved optimal: {proved}.{'' if result._solution.settled else cut}"
    words = ["Not proved optimal: the search was stopped first."]
    if envy_free:
        words.append("Nobody envies, but a more efficient allocation without envy may exist.")
    elif result.efficient is None:
        words.append("A more efficient allocation may exist.")
    if (short := efficiency_gap_of(result)) is not None:
        missing, noun = short.bound - short.reached, _NOUNS[short.figure].format(short.level)
        if short.priority_class is not None:
            noun += f" in class {short.priority_class:,} of the priority"
        words.append(
            f"The {noun} is {short.reached:,.12g} and cannot go above "
            f"{short.bound:,.12g}, so it is at most {missing:,.12g} "
            f"({max(missing / short.bound, 0.001):.1%}) from the best."
        )
    if 0 < result.bound < envy:  # a bound of 0 says nothing
        gap = envy - result.bound
        words.append(
            f"The {measure} is {envy:,.12g} and cannot go below {result.bound:,.12g}, "
            f"so it is at most {gap:,.12g} ({gap / envy:.0%}) from the best."
        )
    return " ".join([*words, "A longer time limit may settle it."])
