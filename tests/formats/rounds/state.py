"""An instance with several places each in plain terms. All people here are made up."""

from envyless.model.instance import market_of
from envyless.model.runs import ANY_ROUND

FORM = "Name,Choice 1,Choice 2,Choice 3\nAna,Art,Judo,Zoo\nBo,Judo,Art,Zoo\nCy,Zoo,Judo,Art\n"
PLACES = 'Place,Rounds,Seats\nArt,"1, 2",2\nJudo,"1, 2",2\nZoo,1+2,1\n'


def run_names(instance):
    """Such as "Art 1" and "Zoo 1+2"; without rounds, "Art"."""
    runs = market_of(instance).runs
    return [
        f"{instance.houses[house]} {'+'.join(runs.rounds_of(run))}".strip()
        for run, house in enumerate(runs.house)
    ]


def seats(instance):
    return dict(zip(run_names(instance), market_of(instance).capacity.tolist(), strict=True))


def minimums(instance):
    return dict(zip(run_names(instance), market_of(instance).minimum.tolist(), strict=True))


def _by_person(instance, rows):
    names, found = run_names(instance), {}
    for agent, run, value in zip(rows.owners(), rows.house, rows.value, strict=True):
        found.setdefault(instance.agents[agent], {})[names[run]] = market_of(instance).amount(value)
    return found


def values(instance):
    return _by_person(instance, market_of(instance).stated)


def bans(instance):
    barred = _by_person(instance, market_of(instance).forbidden)
    return {person: set(runs) for person, runs in barred.items()}


def _named(instance, given):
    rounds = market_of(instance).runs.rounds
    return {
        (instance.agents[i], instance.houses[h], None if k == ANY_ROUND else rounds[k])
        for i, h, k in given
    }


def pins(instance):
    return _named(instance, market_of(instance).several.pins)


def holds(instance):
    return _named(instance, market_of(instance).several.current)


def wanted(instance):
    return market_of(instance).several.wanted.tolist()


def said(instance):
    return " ".join(instance.notes)
