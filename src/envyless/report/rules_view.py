"""The rules in force, a sentence each."""

from collections.abc import Iterator

import numpy as np

from envyless.model.arrays import NOWHERE, Ints
from envyless.model.bundle_changes import places_of_runs
from envyless.model.errors import count, listing, quote
from envyless.model.market import Market
from envyless.model.rules.base import Naming, Rule
from envyless.model.rules.kinds import kind_of
from envyless.model.rules.quota import QuotaRule, people_in_words
from envyless.report.words import people

_MOST_OF_A_KIND = 20  # more would push the result off the report's first pages
_EXAMPLES = 3


def rules_in_force(market: Market, names: bool = True, most: int = _MOST_OF_A_KIND) -> list[str]:
    """Over `most` of a kind are counted, with examples.

    Without `names`, nobody is named, and neither a priority nor opinions are mentioned.
    """
    kinds: dict[type, list[Rule]] = {}
    to_open = []
    for rule in market.rules:
        if type(rule) is QuotaRule and rule.opens_house:
            to_open.append(rule.limits.houses[0])
        else:
            kinds.setdefault(rule.family, []).append(rule)
    sentences = list(_of_arrays(market, names))
    if names:
        sentences[:0] = _of_priority_and_opinions(market)
    if to_open:
        places = market.names.places(np.array(to_open))
        sentences.append(f"{places[0].upper()}{places[1:]} must open.")
    for rules in kinds.values():
        counted, sets = kind_of(rules[0]).counted, _alike(rules, market.names)
        number = sum(rule.number_of_parts if isinstance(rule, QuotaRule) else 1 for rule in rules)
        if counted is None:
            sentences += [rule.describe_unnamed(market.names) for rule in rules]
        elif not names:
            sentences.append(f"{count(number, *counted)}.")
        elif len(sets) > most:
            examples = " ".join(_describe(alike, market.names) for alike in sets[:_EXAMPLES])
            sentences.append(f"{count(number, *counted)}. For example: {examples}")
        else:
            sentences += [_describe(alike, market.names) for alike in sets]
    return sentences


def _alike(rules: list[Rule], names: Naming) -> list[list[Rule]]:
    """The quotas for the same people in each of several places make one set; others are alone."""
    sets: dict[object, list[Rule]] = {}
    for rule in rules:
        key: object = id(rule)
        if type(rule) is QuotaRule and (naming := rule.in_each_naming(names)):
            agents = rule.limits.agents
            key = naming.who, None if agents is None else agents.tobytes()
        sets.setdefault(key, []).append(rule)
    return list(sets.values())


def _describe(rules: list[Rule], names: Naming) -> str:
    """A set of `_alike` in one sentence."""
    quotas = [rule for rule in rules if isinstance(rule, QuotaRule)]
    number = sum(quota.number_of_parts for quota in quotas)
    if number <= 1:
        return rules[0].describe(names)
    places: dict[str, list[str]] = {}
    namings = list(filter(None, (quota.in_each_naming(names) for quota in quotas)))
    for quota, naming in zip(quotas, namings, strict=True):
        for label, part in zip(naming.labels, quota.parts(), strict=True):
            amount = people_in_words(int(part.limits.least[0]), int(part.limits.most[0]))
            places.setdefault(amount, []).append(label)
    phrases = []
    for amount, labels in places.items():
        each = "each of " if len(labels) > 1 else ""
        phrases.append(f"{amount} in {each}{listing(labels)}")
    if len(phrases) > _EXAMPLES:
        phrases[_EXAMPLES:] = ["and other numbers elsewhere"]
    return f"The {number:,} quotas for {quote(namings[0].who)} want {'; '.join(phrases)}."


def _of_priority_and_opinions(market: Market) -> Iterator[str]:
    if market.priority is not None:
        stated = market.priority.stated
        if stated is None:
            yield "A lottery, drawn from the seed and the names, gives the order of priority."
        else:
            classes = count(int(stated.max(initial=0)) + 1, "priority class", "priority classes")
            yield f"People are in {classes}. Each step of the goal serves earlier classes first."
    if market.opinions is not None:
        places = count(len(np.unique(market.opinions.by_house.house)), "place")
        yield (
            f"The opinions of {places} decide only between allocations that meet the goal equally "
            "well for the people."
        )


def _of_arrays(market: Market, names: bool) -> Iterator[str]:
    """The rules that are no `Rule` objects."""
    if market.only_listed:
        yield "Nobody gets a place that they did not list."
    if (pinned := market.pinned != NOWHERE).any():
        who = f": {market.names.people(pinned)}" if names else ""
        yield f"{people(int(pinned.sum()), 'has a place', 'have places')} fixed beforehand{who}."
    if market.several is not None and market.several.pins:
        agents = np.unique([seat.agent for seat in market.several.pins])
        who = f": {market.names.people(agents)}" if names else ""
        yield f"{people(len(agents), 'has', 'have')} one or more places fixed beforehand{who}."
    if market.runs.has_rounds and len(market.forbidden.house):
        barred = people(int(np.count_nonzero(market.forbidden.lengths)), "is", "are")
        yield f"{barred} absent in some round, or may not have some place."
    elif pairs := len(market.forbidden.house):
        verb = "is" if pairs == 1 else "are"
        yield f"{count(pairs, 'pair')} of a person and a place {verb} forbidden."
    for least in np.unique(market.minimum[market.minimum > 1]).tolist():
        houses = (market.minimum == least).nonzero()[0]
        where = _each_of(market, houses)
        yield f"Either nobody or at least {people(least)} are in {where}."


def _each_of(market: Market, runs: Ints) -> str:
    """Some runs: by their houses if those have no others, and else one by one."""
    names = market.names
    if len(runs) == 1:
        return names.run(runs[0]) if market.runs.has_rounds else names.places(runs)
    if not market.runs.has_rounds:
        return f"each of {names.places(runs)}"
    if len(market.runs.of(market.runs.house[runs])) == len(runs):
        return f"each round of {names.places(runs)}"
    return f"each of {listing(map(str, places_of_runs(market, runs.tolist())))}"
