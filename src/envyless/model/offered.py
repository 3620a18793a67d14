"""Which goals an instance has. Whatever offers a goal or refuses one asks here."""

from envyless.model.errors import InputError
from envyless.model.goals import EFFICIENCY, ENVY_FREE, LEAST_ENVY, MOST_SERVED
from envyless.model.market import Market
from envyless.model.request import Request

type Goal = tuple[str, str]
"""(fairness, efficiency)."""

_EFFICIENCIES = sorted(EFFICIENCY, key=lambda name: EFFICIENCY[name].wastes_seats)
GOALS: tuple[Goal, ...] = (
    *((fairness, efficiency) for efficiency in _EFFICIENCIES for fairness in LEAST_ENVY),
    *((ENVY_FREE.name, efficiency) for efficiency in _EFFICIENCIES),
)
"""Every goal, in the order in which they are shown. The default is first."""
_ONLY_WITH_ONE_PLACE = {
    "size": "every goal fills the timetables first",
    "egalitarian": 'the worst-off are served by "leximin"',
    "pareto": "it is NP-hard even to tell whether an allocation is Pareto optimal",
}


def refusal(market: Market, request: Request) -> str | None:
    """Why the market does not have the goal of `request`, in a sentence. None if it has."""
    if market.has_priority_or_opinions and (cause := _refusal_with_priority(market, request)):
        return cause
    if market.several is not None:
        return _refusal_with_several(request)
    if market.has_rules and not request.efficiency_goal.stages:
        return (
            f'The efficiency "{request.efficiency}" allows only seats, forbidden pairs and pins, '
            "since other rules can keep a wanted seat empty."
        )
    return None


def _refusal_with_priority(market: Market, request: Request) -> str | None:
    given = "opinions" if market.priority is None else "a priority"
    if request.fairness_goal.forbids_envy:
        return (
            f'"{request.fairness}" does not go with {given}: whoever loses a contested place '
            "envies, so the place would stay empty."
        )
    if request.efficiency in _ONLY_WITH_ONE_PLACE:
        return (
            f'"{request.efficiency}" does not go with {given}, '
            "since it leaves open who should get the better places."
        )
    if request.min_welfare is not None:
        return (
            f"min_welfare does not go with {given}: it would give up, for less envy, "
            "what has to be settled before the envy."
        )
    return None


def _refusal_with_several(request: Request) -> str | None:
    if request.fairness_goal.forbids_envy:
        return (
            f'"{request.fairness}" is for one place each: with several, timetables '
            "are filled first, which seldom leaves an allocation without envy."
        )
    if cause := _ONLY_WITH_ONE_PLACE.get(request.efficiency):
        return f'"{request.efficiency}" is for one place each: with several, {cause}.'
    return None


def goals_of(market: Market) -> tuple[Goal, ...]:
    """The goals that the market can be solved for."""
    return tuple(goal for goal in GOALS if refusal(market, Request(*goal)) is None)


def require_offered(market: Market, request: Request) -> None:
    """An `InputError` unless the market has the goal of `request`."""
    cause = refusal(market, request)
    if cause is None:
        return
    if market.several is None and not market.has_priority_or_opinions:
        raise InputError(f'{cause} Use "{MOST_SERVED.name}": its results are Pareto optimal too.')
    if request.fairness_goal.forbids_envy:
        raise InputError(f'{cause} Use "envious", which leaves no envy where that costs nothing.')
    if request.min_welfare is not None:
        raise InputError(f"{cause} Leave min_welfare out.")
    raise InputError(f'{cause} Use "utilitarian", "served", "rank-maximal" or "leximin".')
