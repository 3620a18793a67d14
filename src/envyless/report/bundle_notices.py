"""The notices of a result with several places each, but for that about moves."""

from collections.abc import Iterator

from envyless.analysis.alternatives import Alternatives
from envyless.model.attendance import Shortage, shortages
from envyless.model.errors import count, listing, quote
from envyless.model.goals import MOST_SERVED
from envyless.model.market import Market
from envyless.model.result import scorecard_of
from envyless.model.scorecard import Scorecard
from envyless.report.notices import Notice, Setting, advise_on_holds, switch_to
from envyless.report.words import number, people, percent, setting

_MOST_ROUNDS = 6  # as many as one notice goes through


def bundle_notices(others: Alternatives, advises: bool) -> Iterator[Notice]:
    score, market = scorecard_of(others.result), others.market
    short = shortages(market)
    if short:
        sentences = [shortage_in_words(market, shortage) for shortage in short[:_MOST_ROUNDS]]
        if len(short) > _MOST_ROUNDS:
            sentences.append("Later rounds lack seats too.")
        add = Setting(
            "Add seats, in the --houses file or with --capacity.", "More seats are needed."
        )
        yield Notice("seats", " ".join(sentences), [add] if advises else [])
    if score.missing_load.any():
        yield Notice("unplaced", _gaps(score), _advice_on_gaps(others) if advises else [])
    if len(off_list := score.unlisted_load.nonzero()[0]):
        names = listing(market.agents[i] for i in off_list)
        fact = f"{people(len(off_list), 'has', 'have')} a place that they did not list: {names}."
        yield Notice("unlisted", fact, _advice_on_unlisted(others) if advises else [])
    if advises:
        yield from _about_envy(others)


def shortage_in_words(market: Market, shortage: Shortage) -> str:
    seats, missing = count(shortage.seats, "seat"), shortage.needed - shortage.seats
    lacks = f"{count(missing, 'is', 'are')} missing"
    if shortage.round is None:
        places = count(shortage.needed, "place")
        return f"In all, the people are to get {places}, but they can have only {seats}: {lacks}."
    name = quote(market.runs.rounds[shortage.round])
    return f"Round {name} has {seats} for {people(shortage.needed)}: {lacks}."


def _gaps(score: Scorecard) -> str:
    market, short = score.market, score.missing_load.nonzero()[0]
    names = listing(market.agents[i] for i in short)
    what = "a gap in their timetable" if market.runs.has_rounds else "too few places"
    fact = f"{people(len(short), 'has', 'have')} {what}: {names}."
    if none := [market.agents[i] for i in short if not score.allocation.placed[i]]:
        fact += f" {people(len(none), 'has', 'have')} no place at all: {listing(none)}."
    return fact


def _advice_on_gaps(others: Alternatives) -> list[str | Setting]:
    if others.market.only_listed:
        return ["Only listed places are given.", *advise_on_holds(others)]
    if others.result.efficient:
        return ["Within the seats and rules, none can have more unless somebody else has less."]
    return []


def _advice_on_unlisted(others: Alternatives) -> list[str | Setting]:
    score, market = scorecard_of(others.result), others.market
    off_list = score.unlisted_load.nonzero()[0].tolist()
    if not any(_lacks_a_listed_house(score, agent) for agent in off_list):
        return ["They have every place that they listed and may have."]
    advice: list[str | Setting] = []
    if others.request.efficiency_goal is not MOST_SERVED:
        effect = "puts places from people's own lists first, so the sum of values may be lower."
        advice = [switch_to(others, MOST_SERVED), effect]
    elif others.result.efficient:
        advice = advise_on_holds(others) or [
            "With timetables this full, none can have more from their list unless somebody else "
            "has less."
        ]
    if not market.rules and not (market.several and market.several.pins):  # those may need them
        advice += [
            Setting("--only-listed", "Allowing only listed places"),
            "leaves gaps rather than giving places that are not listed.",
        ]
    return advice


def _lacks_a_listed_house(score: Scorecard, agent: int) -> bool:
    house, rows = score.market.runs.house, score.market.values
    own = house[list(score.allocation.bundles[agent])]
    return not set(house[rows.house[rows.span(agent)]].tolist()) <= set(own.tolist())


def _about_envy(others: Alternatives) -> Iterator[Notice]:
    """Free scores can make the last percent of the welfare cost most of the envy."""
    if (fairer := others.far_fairer) is None:
        return
    old, new, request = others.result.metrics, fairer.metrics, others.relaxed_request
    share = float(request.min_welfare or 1)
    goal = {"fairness": request.fairness, "efficiency": request.efficiency, "min_welfare": share}
    typed = {name: new for name, new in goal.items() if new != getattr(others.request, name)}
    plain = f"Asking for the least total envy at {percent(share)} of the sum of values"
    floor = Setting(setting(typed), plain, goal)
    effect = (
        f"leaves far less. In a quick trial, the sum of values went from {number(old.utilitarian)} "
        f"to {number(new.utilitarian)}, total envy from {number(old.total_envy)} to "
        f"{number(new.total_envy)}, and envious people from {old.envious:,} to {new.envious:,}."
    )
    yield Notice("envy", "The last bit of the sum of values comes with much envy.", [floor, effect])
