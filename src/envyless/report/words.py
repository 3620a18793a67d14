"""The project's terms in a coordinator's words."""

from collections.abc import Mapping

from envyless.formats import flags
from envyless.formats.shell import shell_line
from envyless.model.errors import count
from envyless.model.goals import EFFICIENCY, FAIRNESS, UTILITARIAN, Criterion
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import Result
from envyless.model.scaling import in_units
from envyless.model.scorecard import Scorecard
from envyless.solver import Progress

METRICS = {
    "size": "People placed",
    "served": "People in a place they listed",
    "utilitarian": "Sum of values",
    "minimum": "Lowest value above 0",
    "envious": "Envious people",
    "total_envy": "Total envy",
    "max_envy": "Largest envy of one person",
}
SHORT_METRICS = {
    "size": "Placed",
    "served": "On own list",
    "utilitarian": "Sum of values",
    "minimum": "Lowest value above 0",
    "envious": "Envious people",
    "total_envy": "Total envy",
    "max_envy": "Largest envy",
}
LOWEST_CHOICE = "Lowest choice"
"""It stands in for the metric "minimum" where the values are rankings."""
NOUNS = {
    "size": "the number of people placed",
    "served": "the number of people in a place they listed",
    "minimum": "the lowest value above 0",
    "utilitarian": "the sum of values",
    "envious": "the number of envious people",
    "total_envy": "total envy",
    "max_envy": "the largest envy of one person",
}
"""The metrics in the middle of a sentence."""
GLOSSARY = (
    "A value says how much a person wants a place: their score for it, or points for its rank. "
    "A place they did not list, or none, is worth 0. A person envies everybody whose place they "
    "value above their own, and their envy is the sum of those differences."
)
_BUNDLE_GLOSSARY = (
    "A value says how much a person wants a place: their score for it, or points for its rank. "
    "A place they did not list is worth 0. A person's places add up, and one that lasts several "
    "rounds counts once for each, in every figure. A person envies everybody whose places together "
    "they value above their own, counting no more of them than they are to get, and their envy is "
    "the sum of those differences."
)
COMPLETE, LISTED_PLACES = "People with all their places", "Places from own list"
OPINIONS = "Sum of the places' opinions"
_STAGES = {
    "efficiency": "Raising efficiency",
    "envy": "Reducing envy",
    "welfare": "Envy is proved; raising the sum of values",
}


def glossary(market: Market) -> str:
    return GLOSSARY if market.several is None else _BUNDLE_GLOSSARY


def baseline(market: Market) -> str:
    """What the goals are compared with, to follow "the usual"."""
    return "lottery" if market.several is None else "draft"


def number(amount: float) -> str:
    """An amount without needless digits.

    >>> number(1234), number(2961.5), number(3.0)
    ('1,234', '2,961.5', '3')
    """
    return f"{amount:,}" if isinstance(amount, int) else f"{amount:,.12g}"


def mean(amount: float) -> str:
    """An average, to one decimal or three digits.

    >>> mean(1140.865), mean(35.0), mean(0.51234)
    ('1,140.9', '35', '0.512')
    """
    return number(round(amount, 1) if amount >= 1 else float(f"{amount:.3g}"))


def percent(share: float) -> str:
    """A share, never rounded to all or nothing.

    >>> percent(0.25), percent(0.0004), percent(0.9999), percent(1)
    ('25%', '<0.1%', '>99.9%', '100%')
    """
    if 0 < share < 0.001:
        return "<0.1%"
    return ">99.9%" if 0.999 < share < 1 else f"{round(share * 100, 1):g}%"


def ordinal(position: int) -> str:
    """1st, 2nd, 3rd, 4th, ..., 11th, ..., 21st."""
    last = 0 if position % 100 in (11, 12, 13) else position % 10
    return f"{position}{({1: 'st', 2: 'nd', 3: 'rd'}).get(last, 'th')}"


def worth(market: Market, value: int) -> str:
    """What somebody gets who has a scaled value: "their 4th choice" if the values are rankings."""
    if not value:
        return "no place from their list"
    if market.several is not None:
        return f"places worth {number(market.amount(value))} to them"
    if market.choice_of_value is not None:
        return f"their {ordinal(market.choice_of_value[value])} choice"
    return f"a place worth {number(market.amount(value))} to them"


def lowest(score: Scorecard) -> tuple[str, str]:
    """The label and the figure for the worst-off among those on their own list."""
    if score.market.choice_of_value is None:
        return METRICS["minimum"], number(score.metrics.minimum)
    label = LOWEST_CHOICE if score.on_list == score.people else "Lowest choice on own list"
    return label, ordinal(score.lowest_choice) if score.lowest_choice else "none"


def figures(score: Scorecard) -> list[tuple[str, str]]:
    """The label and the figure for each of the metrics."""
    rows = [
        lowest(score) if name == "minimum" else (label, number(getattr(score.metrics, name)))
        for name, label in METRICS.items()
    ]
    if score.market.several is not None:
        rows.insert(1, (COMPLETE, number(score.complete)))
        rows.append(("Envious by more than one place", number(score.beyond_one)))
    if score.market.opinions is not None:
        rows.append((OPINIONS, number(opinions_of(score))))
    return rows


def with_caveat(phrase: str, result: Result) -> str:
    """The phrase for a goal, marked if its result is not proved."""
    return phrase if result.status == "optimal" else f"{phrase} (not proved)"


def people(how_many: int, one: str = "", many: str = "") -> str:
    """A number of people, with the verb that suits it: "1 person has", "2 people have"."""
    return count(how_many, f"person {one}", f"people {many or one}").rstrip()


def sentence_case(text: str) -> str:
    return text[:1].upper() + text[1:]


def goal(request: Request, market: Market | None = None) -> str:
    """What a request asks for, in the order of its objectives, in a `market` if one is given."""
    efficiency, fairness = _efficiency(request), request.fairness_goal.phrase
    if request.fairness_goal.forbids_envy:
        return f"No envy, then {efficiency}"
    if market is None:
        return sentence_case(f"{efficiency}, then {fairness}")
    if market.several is not None and not market.only_listed:
        first = "full timetables" if market.runs.has_rounds else "all places for everybody"
        efficiency = f"{first} as far as can be, then {efficiency}"
    if market.priority is not None:
        order = "the order of a lottery" if market.priority.is_lottery else "order of priority"
        efficiency += f", in {order}"
    if market.opinions is not None:
        efficiency += ", then best opinions of the places"
    return sentence_case(f"{efficiency}, then {fairness}")


def _efficiency(request: Request) -> str:
    """The efficiency of a request, with its floor."""
    efficiency = request.efficiency_goal.phrase
    floor = None
    if (meaning := request.efficiency_goal.meaning) and not request.has_floor:
        efficiency += f" ({meaning})"
    if request.min_size is not None:
        floor = f"at least {people(request.min_size)} placed"
    elif request.min_welfare is not None:
        floor = f"at least {percent(float(request.min_welfare))} of the {UTILITARIAN.phrase}"
        if len(request.efficiency_goal.stages) > 1:
            floor = f"{efficiency}, with {floor} that allows"
    if floor and request.fairness_goal.forbids_envy:
        return f"{efficiency} ({floor})"
    return floor or efficiency


def priority_class(score: Scorecard, position: int) -> str:
    """A class, from 0 for the first, in a sentence. A class of one is named after its member."""
    market = score.market
    assert market.priority is not None
    members, name = score.class_of == position, f"priority class {position + 1:,}"
    if market.priority.is_lottery:
        name = f"drawn {ordinal(position + 1)}"
    return f"{market.names.people(members)} ({name})" if members.sum() == 1 else name


def opinions_of(score: Scorecard) -> float:
    """The sum of the places' opinions of their people, in the units of the input."""
    assert score.market.opinions is not None
    return in_units(score.attained(Criterion.OPINIONS)[0], score.market.opinions.unit)


def goal_name(fairness: str, efficiency: str) -> str:
    """A goal in few words.

    >>> goal_name("envious", "served")
    'Most people on their own list, then fewest envious people'
    """
    return sentence_case(", then ".join(goal_phrases(fairness, efficiency)))


def goal_phrases(fairness: str, efficiency: str) -> tuple[str, str]:
    """The phrases for the two parts of a goal, the more important first."""
    if FAIRNESS[fairness].forbids_envy:
        return FAIRNESS[fairness].phrase, EFFICIENCY[efficiency].phrase
    return EFFICIENCY[efficiency].phrase, FAIRNESS[fairness].phrase


def setting(options: Mapping[str, object]) -> str:
    """Keywords of `solve` or `read` as they are typed on the command line."""
    return shell_line(flags(options))


def progress_line(progress: Progress) -> str:
    """How a search is going.

    >>> progress_line(Progress("envy", 81, 76, 3.2))
    'Reducing envy: best 81, bound 76, 3 s'
    """
    known = (("best", progress.best), ("bound", progress.bound))
    amounts = [f"{name} {number(amount)}" for name, amount in known if amount is not None]
    stage = _STAGES.get(progress.stage, progress.stage)
    return f"{stage}: {', '.join([*amounts, f'{progress.seconds:.0f} s'])}"


def describe_non_respondents(person_count: int) -> str:
    verb = "has" if person_count == 1 else "have"
    return f"{people(person_count)} did not answer, and {verb} no place."
