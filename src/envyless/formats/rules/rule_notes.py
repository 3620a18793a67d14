"""The rules of an instance said back in the notes, so that a misread file shows."""

from collections.abc import Sequence

import numpy as np

from envyless.model.errors import count, warn
from envyless.model.market import Market
from envyless.model.rules.base import Rule

_ONE_BY_ONE = 8  # more rules of one kind get a summary


def rule_notes(market: Market, quotas: int) -> list[str]:
    """Sentences for the teams, separations, sizes and holds, and for the first `quotas` quotas."""
    names = market.names

    def sentences(rules: Sequence[Rule], summary: str) -> list[str]:
        if len(rules) <= _ONE_BY_ONE:
            return [rule.describe(names) for rule in rules]
        return [f"There are {summary}. The first: {rules[0].describe(names)}"]

    def sets(members: list[int], noun: str) -> str:
        fewest, most = min(members, default=0), max(members, default=0)
        size = f"{fewest} to {most}" if fewest < most else str(most)
        return f"{count(len(members), noun)} of {size} people"

    notes = sentences(market.together, sets([len(t.members) for t in market.together], "team"))
    notes += sentences(market.apart, sets([len(s.members) for s in market.apart], "separation"))
    notes += sentences(market.quotas[:quotas], count(quotas, "quota"))
    listed = sum(map(len, (market.groups, market.quotas, market.apart, market.together)))
    return notes + [rule.describe(names) for rule in market.rules[listed:]]


def warn_of_hopeless_teams(market: Market) -> None:
    """Leaving a whole team unplaced keeps every rule, so the solver would not object."""
    names, team_of = market.names, np.full(len(market.agents), -1)
    for number, team in enumerate(market.together):
        team_of[team.members] = number
    roomiest = market.capacity.max(initial=0)
    large = [team for team in market.together if len(team.members) > roomiest]
    if large:
        members = large[0].members
        message = (
            f"The team of {names.people(members)} cannot get a place: none has "
            f"{len(members):,} seats."
        )
        if len(large) > 1:
            message += f" That is so for {count(len(large), 'team')} in all."
        warn(message)
    if not market.together:
        return
    for separation in market.apart:
        teams, sizes = np.unique(team_of[separation.members], return_counts=True)
        if len(split := teams[(sizes > 1) & (teams >= 0)]):
            both = separation.members[team_of[separation.members] == split[0]]
            warn(
                f"{names.people(both)} are to be together and also apart, so their team cannot "
                "get a place. Remove one of the two rules."
            )
