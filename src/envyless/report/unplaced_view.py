"""Why people have no place, in sentences for the coordinator. They name confidential rules."""

from typing import assert_never

import numpy as np

from envyless.analysis.unplaced import Barrier, Cause, Exclusion, exclusions
from envyless.model.errors import count, listing
from envyless.model.market import Market
from envyless.model.rules.quota import Separation
from envyless.model.scorecard import Scorecard

_MOST_CAUSES = 5
_EVERYWHERE = "every place"


def exclusion_sentences(score: Scorecard) -> list[str]:
    """A line for each set of people who have no place for the same causes. It names them all."""
    market, lines = score.market, []
    for exclusion in exclusions(score):
        names = [[market.agents[i] for i in party] for party in exclusion.parties]
        if len(names[0]) == 1:
            who = listing((name for [name] in names), most=len(names))
        else:
            teams = (f"team of {listing(team, most=len(team))}" for team in names)
            who = "The " + "; the ".join(teams)
        lines.append(f"{who}: {_causes(market, exclusion)}")
    return lines


def why_unplaced(score: Scorecard, agent: int) -> str:
    """What keeps one agent without a place out of every place."""
    [own] = (one for one in exclusions(score) if any(agent in party for party in one.parties))
    return _causes(score.market, own)


def _causes(market: Market, exclusion: Exclusion) -> str:
    causes, size = exclusion.causes, len(exclusion.parties[0])
    if not causes:
        return "No place has any seats."
    if len(causes) == 1:
        return _cause(market, causes[0], size, _EVERYWHERE)
    sentences = [
        _cause(market, cause, size, market.names.places(np.array(cause.houses)))
        for cause in causes[:_MOST_CAUSES]
    ]
    if rest := sum(len(cause.houses) for cause in causes[_MOST_CAUSES:]):
        sentences.append(f"For {count(rest, 'more place')} there are other reasons.")
    return " ".join(sentences)


def _cause(market: Market, cause: Cause, size: int, where: str) -> str:
    rule = "" if cause.rule is None else cause.rule.describe(market.names)
    anywhere = "any place" if where == _EVERYWHERE else where
    match cause.barrier:
        case Barrier.NOT_LISTED:
            missed = "they did not list" if size == 1 else "they did not all list"
            what = "any place with seats" if where == _EVERYWHERE else where
            return f"Only listed places are given, and {missed} {what}."
        case Barrier.FORBIDDEN:
            return f"{'They are' if size == 1 else 'One of them is'} barred from {where}."
        case Barrier.TOO_SMALL:
            return f"A team of {size} needs more seats than there are in {anywhere}."
        case Barrier.OVER_LIMIT if size == 1 or cause.limit == 0:
            return f"A rule bars them from {where}. {rule}"
        case Barrier.OVER_LIMIT:
            return (
                f"{cause.counted} of them count towards a limit of at most {cause.limit} in "
                f"{where}. {rule}"
            )
        case Barrier.LIMIT_REACHED if isinstance(cause.rule, Separation):
            apart, places = len(cause.rule.members), int(np.count_nonzero(market.capacity))
            sentence = f"Somebody whom they must be kept apart from is in {where}. {rule}"
            if apart > places:
                sentence += f" That is {apart} people apart over {count(places, 'place')}."
            return sentence
        case Barrier.LIMIT_REACHED:
            return f"A limit leaves no room for them in {anywhere}. {rule}"
        case Barrier.NOT_OPENED:
            return f"A limit on open places keeps them out of {where}. {rule}"
        case Barrier.FULL if size == 1:
            return f"No seat is free in {anywhere}."
        case Barrier.FULL:
            return f"A team of {size} needs more seats than are free in {anywhere}."
        case Barrier.MINIMUM:
            return f"With them alone, the minimum would not be reached in {anywhere}."
        case Barrier.NONE:
            return f"There is room for them in {where}, and no rule keeps them out."
    assert_never(cause.barrier)
