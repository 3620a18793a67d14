"""The figure in which two allocations differ, for one objective, in a coordinator's words."""

from itertools import zip_longest
from typing import NamedTuple, assert_never

from envyless.analysis.context import knows_classes
from envyless.model.errors import count
from envyless.model.goals import Criterion, Measure, objectives
from envyless.model.metrics import stages_of
from envyless.model.request import Request
from envyless.model.scorecard import Scorecard
from envyless.report import words

_BY_CLASS = (
    Criterion.PLACED,
    Criterion.SERVED,
    Criterion.WELFARE,
    Criterion.RANKS,
    Criterion.LEVELS,
)


class Difference(NamedTuple):
    noun: str
    first: float
    second: float


def difference(
    objective: Criterion | Measure, first: Scorecard, second: Scorecard
) -> Difference | None:
    """The figure that decides between two allocations, or None if neither is better."""
    if isinstance(objective, Measure):
        if first.totals.envy(objective) == second.totals.envy(objective):
            return None
        return _in_metric(objective.value, first, second)
    if first.attained(objective) == second.attained(objective):
        return None
    if first.market.several is not None and objective in (Criterion.PLACED, Criterion.SERVED):
        counts = enumerate(
            zip(first.attained(objective), second.attained(objective), strict=True), 1
        )
        load, ours, theirs = next((k, a, b) for k, (a, b) in counts if a != b)
        return Difference(_with_load(objective, load), ours, theirs)
    match objective:
        case Criterion.WELFARE:
            return _in_metric("utilitarian", first, second)
        case Criterion.LOWEST:
            return _in_metric("minimum", first, second)
        case Criterion.PLACED:
            return _in_metric("size", first, second)
        case Criterion.SERVED:
            return _in_metric("served", first, second)
        case Criterion.STAYS:
            return Difference("the number of people who move", first.moves, second.moves)
        case Criterion.RANKS:
            counts = enumerate(zip_longest(first.profile, second.profile, fillvalue=0), 1)
            rank, ours, theirs = next((k, a, b) for k, (a, b) in counts if a != b)
            return Difference(f"the number of {words.ordinal(rank)} choices", ours, theirs)
        case Criterion.LEVELS:
            one, other = first.attained(objective), second.attained(objective)
            level = next(min(a, b) for a, b in zip(one, other, strict=True) if a != b)
            noun = f"the number of people who get {words.worth(first.market, level)}"
            return Difference(noun, one.count(level), other.count(level))
        case Criterion.OPINIONS:
            sums = map(words.opinions_of, (first, second))
            return Difference("the sum of the places' opinions", *sums)
    assert_never(objective)


def stage_difference(
    objective: Criterion | Measure, first: Scorecard, second: Scorecard
) -> Difference | None:
    """`difference` as a stage of a goal sees it: with a priority, in the class that decides."""
    if isinstance(objective, Measure) or objective not in _BY_CLASS or not knows_classes(first):
        return difference(objective, first, second)
    one, other = first.in_order(objective), second.in_order(objective)
    if one == other:
        return None
    market, classes = first.market, int(first.class_of.max()) + 1
    at = next(k for k, (a, b) in enumerate(zip(one, other, strict=True)) if a != b)
    if objective is Criterion.LEVELS:
        entry = min(one[at], other[at])
        value, position = divmod(entry, classes)
        noun = f"the number of people who get {words.worth(market, value)}"
        whose = words.priority_class(first, position)
        return Difference(f"{noun}, for {whose},", one.count(entry), other.count(entry))
    row, position = divmod(at, classes)
    whose = words.priority_class(first, position)
    if objective is Criterion.WELFARE:
        amounts = market.amount(one[at]), market.amount(other[at])
        return Difference(f"the sum of values for {whose}", *amounts)
    noun = words.NOUNS["size" if objective is Criterion.PLACED else "served"]
    if objective is Criterion.RANKS:
        noun = f"the number of {words.ordinal(row + 1)} choices"
    elif market.several is not None:
        noun = _with_load(objective, row + 1)
    return Difference(f"{noun}, for {whose},", one[at], other[at])


def _with_load(objective: Criterion, load: int) -> str:
    places = count(load, "place" if objective is Criterion.PLACED else "listed place")
    return f"the number of people with at least {places}"


def effect(score: Scorecard, after: Scorecard, goal: Request | None, condition: str) -> str:
    """What a change does to the measures of a goal, or of the default one, in a sentence."""
    request, changes = goal or Request(), list[str]()
    stages = stages_of(score.market, request.efficiency_goal)
    main: list[Criterion | Measure] = [*stages, Criterion.WELFARE, request.measure]
    for objective in dict.fromkeys(main + list(objectives(stages, request.measure))):
        if objective not in main and (changes or goal is None):
            break  # a tie-break matters only if all before it is equal
        compared = stage_difference if objective in stages else difference
        if found := compared(objective, score, after):
            noun, old, new = found
            changes.append(
                f"{noun} would {'rise' if new > old else 'fall'} from "
                f"{words.number(old)} to {words.number(new)}"
            )
    if changes:
        return f"{condition}, {', and '.join(changes)}."
    if goal is None:
        return f"{condition}, the sum of values and the number of envious people stay the same."
    settled_by = "the lottery" if score.market.several is None else "even sizes or the lottery"
    return f"{condition}, the goal is met just as well: {settled_by} settled a tie."


def _in_metric(metric: str, first: Scorecard, second: Scorecard) -> Difference:
    amounts = getattr(first.metrics, metric), getattr(second.metrics, metric)
    return Difference(words.NOUNS[metric], *amounts)
