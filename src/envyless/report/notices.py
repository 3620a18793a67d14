"""What a coordinator may not expect in a result, and the setting that avoids it.

Advice is computed for the instance at hand: a setting is named only if it does what is said, and
never without what it costs.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from envyless.model.errors import count, listing
from envyless.model.goals import MOST_SERVED, SIZE, UTILITARIAN, Criterion, Efficiency
from envyless.model.instance import provenance_of
from envyless.model.market import over_own
from envyless.model.offered import refusal
from envyless.model.result import Result, goal_of, is_final, scorecard_of
from envyless.model.rules.kinds import KINDS
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from envyless.report.words import goal_name, number, people, percent, priority_class, setting
lazy from envyless.analysis.alternatives import Alternatives, count_listed
lazy from envyless.analysis.obstacles import takeable_seats
lazy from envyless.report.bundle_notices import bundle_notices
lazy from envyless.report.unplaced_view import exclusion_sentences

_SIZE_IGNORES_LISTS = "But that goal ignores people's lists"


class Setting(NamedTuple):
    """A part of some advice that has two forms."""

    typed: str
    """With the flags of the command."""
    plain: str
    """For a reader who types no commands."""
    goal: dict[str, Any] | None = None
    """The keywords of `solve`, if the setting is a goal."""


class Notice(NamedTuple):
    kind: str
    """"unplaced", "unlisted", "empty", "moves" or "unanswered".

    With several places each, also "seats" or "envy".
    """
    fact: str
    parts: Sequence[str | Setting]
    """The advice, to be joined by spaces."""
    details: Sequence[str] = ()
    """Sentences about single people, which may tell of confidential rules."""

    @property
    def advice(self) -> str:
        return " ".join(part if isinstance(part, str) else part.typed for part in self.parts)

    @property
    def plain(self) -> str:
        """The advice without flags."""
        return " ".join(part if isinstance(part, str) else part.plain for part in self.parts)

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `solve` for the goal that the advice names, if it names one."""
        goals = (part.goal for part in self.parts if isinstance(part, Setting) and part.goal)
        return next(goals, {})

    def naming(self, name: str) -> str:
        """`plain`, with `name` for the goal of `options`."""
        parts = [name if isinstance(part, Setting) and part.goal else part for part in self.parts]
        return self._replace(parts=parts).plain


def notices(result: Result) -> list[Notice]:
    """Without a goal, as after a change by hand, they have facts only: no setting applies."""
    return [*_about_allocation(result), *_about_non_respondents(result)]


def _about_non_respondents(result: Result) -> Iterator[Notice]:
    if names := provenance_of(result.instance).register.non_respondents:
        fact = f"{people(len(names))} did not answer: {listing(names)}."
        everybody = Setting("--everybody", "“Everybody gets a place”")
        yield Notice("unanswered", fact, [everybody, "gives them a place too."])


def _about_allocation(result: Result) -> list[Notice]:
    score = scorecard_of(result)
    market, allocation = score.market, score.allocation
    if market.several is not None:
        return _with_several_places(result)
    wanted = market.values.house[over_own(market.values, allocation.house_of) > 0]
    is_free = allocation.occupancy < market.capacity
    if not (score.off_list or score.unplaced or score.moves or is_free[wanted].any()):
        return []
    others, advises = Alternatives(result), goal_of(result) is not None
    found = []
    if score.unplaced:
        names = listing(market.agents[i] for i in allocation.unplaced)
        fact = f"{people(score.unplaced, 'has', 'have')} no place: {names}."
        is_full = not is_free.any()
        advice = _advice_on_unplaced(others, is_full) if advises else []
        details = [] if is_full and not market.has_rules else exclusion_sentences(score)
        found.append(Notice("unplaced", fact, advice, details))
    if score.off_list:
        names = listing(market.agents[i] for i in score.is_off_list.nonzero()[0])
        fact = f"{people(score.off_list, 'has', 'have')} a place that they did not list: {names}."
        found.append(Notice("unlisted", fact, _advice_on_unlisted(others) if advises else []))
    found += _about_free_seats(others, advises)
    if score.moves and advises:
        found += _about_moves(others)
    return found


def _with_several_places(result: Result) -> list[Notice]:
    others, advises = Alternatives(result), goal_of(result) is not None
    found = list(bundle_notices(others, advises))
    if scorecard_of(result).moves and advises:
        found += _about_moves(others)
    return found


def _advice_on_unplaced(others: Alternatives, is_full: bool) -> list[str | Setting]:
    market, score = others.market, scorecard_of(others.result)
    if is_full:
        cause = "Every seat is taken." if market.capacity.any() else "There are no seats."
        add = Setting(
            "Add seats, in the --houses file or with --capacity.", "More seats are needed."
        )
        return [cause, add]
    if not score.off_list and (served := others.more_served[0]):  # else the next notice says it
        return _for_most_served(others, served)
    size = score.metrics.size
    most, proved = others.most_placed()
    if most > size:
        return _for_more_placed(others, most - size, proved)
    if not proved:  # so no rule can be blamed
        if refusal(market, others.goal(SIZE)) is not None:
            return []
        caveat = f"{_SIZE_IGNORES_LISTS}, so it can take many people off theirs."
        return [switch_to(others, SIZE), "may place more.", caveat]
    advice: list[str | Setting] = ["The rules allow no more."]
    if not score.off_list and (with_worse := advise_on_holds(others)):
        return advice + with_worse
    for kind in KINDS:
        if kind.keyword == "pinned" or not kind.in_force(market):
            continue  # without the pins, more agents would count
        if others.most_placed(kind.lifted(market))[0] > size:
            lifted = Setting(f"{kind.flag_noun or kind.noun}.", f"{kind.noun}.")
            return [*advice, "More can be placed without", lifted]
    return advice


def _for_more_placed(others: Alternatives, more: int, proved: bool) -> list[str | Setting]:
    """The goal `served` if it places them all; else `size`, with its price."""
    result, served = others.result, others.served
    gain = f"places {more:,} more." if proved else f"places at least {more:,} more."
    if served and served.efficient and served.metrics.size >= result.metrics.size + more:
        return [switch_to(others, MOST_SERVED), gain, _cost(result, served)]
    if refusal(others.market, others.goal(SIZE)) is not None:
        amount = f"{more:,}" if proved else f"At least {more:,}"
        return [f"{amount} more could be placed if nothing else counted, not even people's lists."]
    sized = others.sized
    if sized is not None and is_final(sized):
        return [switch_to(others, SIZE), gain, f"{_SIZE_IGNORES_LISTS}.", _cost(result, sized)]
    price = f"{_SIZE_IGNORES_LISTS}, so it can take many people off theirs."
    if sized is not None and (lost := result.metrics.served - sized.metrics.served) > 0:
        price += f" In a quick trial, {lost:,} fewer had a place from their list."
    return [switch_to(others, SIZE), gain, price]


def _advice_on_unlisted(others: Alternatives) -> list[str | Setting]:
    market, score = others.market, scorecard_of(others.result)
    served, proved = others.more_served
    advice: list[str | Setting]
    if served:
        advice = _for_most_served(others, served)
    elif proved:
        none = "No" if others.serves_most_without_rules else "Within the rules, no"
        advice = advise_on_holds(others) or [
            f"{none} allocation gives more people a place from their list."
        ]
    elif _is_best_for_served(others):
        advice = advise_on_holds(others) or [
            "Within the rules and the priority, no more can have a place from their list."
        ]
    else:
        advice = [switch_to(others, MOST_SERVED), "may give more people a place from their list."]
    pinned_off_list = (~score.counted & (score.choice == 0)).any()
    is_ruled_out = pinned_off_list or any(rule.needs_anybody for rule in market.rules)
    if not is_ruled_out and not market.only_listed:
        advice += [  # it would contradict such a pin or rule
            Setting("--only-listed", "Allowing only listed places"),
            "leaves people without a place rather than off their list.",
        ]
    return advice


def advise_on_holds(others: Alternatives) -> list[str | Setting]:
    """Return what --allow-worse gives and costs, or [] if it gives no more listed places."""
    if (relaxed := others.with_worse_allowed) is None:
        return []
    old, new = scorecard_of(others.result), scorecard_of(relaxed)
    switch: list[str | Setting] = [Setting("--allow-worse", "Allowing moves down")]
    if others.request.efficiency_goal is not MOST_SERVED or others.request.has_floor:
        goal = switch_to(others, MOST_SERVED)._replace(goal=None)  # no card has that outcome
        switch = [goal, Setting("with --allow-worse", "with moves down allowed")]
    amount = f"{'' if relaxed.efficient else 'at least '}{count_listed(new) - count_listed(old):,}"
    gain = f"gives {amount} more a place from their list."
    if old.market.several is not None:
        gain = f"gives {amount} more places from people's lists."
    loser_count = sum(1 for _ in violations(old.market, new.allocation))  # one for each holder
    price = f"{people(loser_count, 'ends', 'end')} up worse off than now."
    return [*switch, gain, price, _cost(others.result, relaxed, with_served=False)]


def _is_best_for_served(others: Alternatives) -> bool:
    """Whether the result has as many on their list as a proved one of the goal `served`."""
    if others.request.efficiency_goal is MOST_SERVED and others.result.efficient:
        return True
    return others.served is not None and bool(others.served.efficient)


def _for_most_served(others: Alternatives, served: Result) -> list[str | Setting]:
    """What the most people on their own list gives, and as far as it is proved, what it costs."""
    more, switch = (
        served.metrics.served - others.result.metrics.served,
        switch_to(others, MOST_SERVED),
    )
    if not served.efficient:
        return [switch, f"gives at least {more:,} more a place from their list."]
    gain = f"gives {more:,} more a place from their list."
    return [switch, gain, _cost(others.result, served, with_served=False)]


def _cost(result: Result, other: Result, with_served: bool = True) -> str:
    """How the figures would change. Those that a tie-break settles are given if it is final."""
    old, new = scorecard_of(result), scorecard_of(other)
    before, after = old.metrics.utilitarian, new.metrics.utilitarian
    cost = f"The sum of values stays {number(before)}"
    if after != before:
        cost = f"The sum of values goes from {number(before)} to {number(after)}"
    if after < before:
        cost += f" ({percent(1 - after / before)} less)"
    figures = {"people on their own list": (old.on_list, new.on_list)} if with_served else {}
    if is_final(other):
        figures["first choices"] = old.first_choices, new.first_choices
        figures["envious people"] = old.metrics.envious, new.metrics.envious
    changes = [f"{name} go from {a:,} to {b:,}" for name, (a, b) in figures.items() if a != b]
    return "; ".join([cost, *changes, *_cost_for_a_class(old, new)]) + "."


def _cost_for_a_class(old: Scorecard, new: Scorecard) -> Iterator[str]:
    """With a priority, what the earliest class that loses anything loses."""
    if old.market.priority is None:
        return
    [before], [after] = old.by_class(Criterion.WELFARE), new.by_class(Criterion.WELFARE)
    for position in (after < before).nonzero()[0][:1].tolist():
        was, becomes = (number(old.market.amount(sums[position])) for sums in (before, after))
        yield f"for {priority_class(old, position)}, the sum goes from {was} to {becomes}"


def _about_free_seats(others: Alternatives, advises: bool) -> list[Notice]:
    result, market, request = others.result, others.market, others.request
    if not (houses := takeable_seats(market, scorecard_of(result).allocation.house_of)):
        return []
    fact = (
        f"{count(len(houses), 'place has', 'places have')} a free seat that somebody would rather "
        f"have: {listing(market.houses[h] for h in houses)}."
    )
    if not advises:
        return [Notice("empty", fact, [])]
    goal = UTILITARIAN if request.efficiency_goal.wastes_seats else request.efficiency_goal
    effect = "leaves no such seat free."
    if market.has_rules:
        effect = "leaves no such seat free, unless a rule keeps people from it."
    advice: list[str | Setting] = [switch_to(others, goal), effect]
    if is_final(result) and request.fairness_goal.forbids_envy:
        advice.insert(0, "Using it would cause envy.")
    return [Notice("empty", fact, advice)]


def _about_moves(others: Alternatives) -> list[Notice]:
    """How few moves would do, unless the coordinator has set a limit on them already."""
    if others.market.max_moves is not None or (fewer := others.fewer_moves) is None:
        return []
    made, needed = scorecard_of(others.result).moves, scorecard_of(fewer).moves
    enough = f"{count(needed, 'move')} would do" if needed else "nobody has to"
    fact = f"{people(made, 'moves', 'move')} from a place that is still open to them, but {enough}."
    limit = Setting(f"--max-moves {needed}", f"A limit of {count(needed, 'move')}")
    filled = "as many people a place" if others.market.several is None else "people as many places"
    advice: list[str | Setting] = [limit, f"gives {filled}."]
    if fewer.efficient:
        advice.append(_cost(others.result, fewer))
    else:
        advice.append("Fewer wishes may be met.")
    return [Notice("moves", fact, advice)]


def switch_to(others: Alternatives, efficiency: Efficiency) -> Setting:
    """The change to the nearest goal that puts `efficiency` first, as the subject of a sentence."""
    request, goal = others.request, others.goal(efficiency)
    options = {"fairness": goal.fairness, "efficiency": goal.efficiency}
    called = f"The goal “{goal_name(goal.fairness, goal.efficiency)}”"
    changed = setting({name: new for name, new in options.items() if new != getattr(request, name)})
    if not request.has_floor:
        if changed:
            return Setting(changed, called, options)
        return Setting("A longer --time-limit", "A longer time limit")
    dropped = setting({str(request.efficiency_goal.floor): True})
    if changed:
        return Setting(f"{changed}, without {dropped},", called, options)
    return Setting(f"{setting({'efficiency': efficiency.name})} without {dropped}", called, options)
