"""Hypothesis strategies for cases with several places each, small enough for the oracle."""

import math
from dataclasses import replace

from hypothesis import strategies as st

import envyless as el
from tests.oracle_several import Case, Quota, Run, subsets

MOST_COMBINATIONS = 3000
RULES = (
    "forbidden",
    "only_listed",
    "pinned",
    "minimums",
    "groups",
    "together",
    "apart",
    "quotas",
    "even",
    "current",
)
PRIORITIES = ("priority", "opinions", "open")
"""More names for `cases`, which are not drawn unless they are asked for."""
_SCALES = ((0, 1), (0, 1, 2, 3), (0, 1, 2, 3), (0, 0, 1, 2, 5, 9), (0, 1, 10**9, 10**9 + 1))


def some(items, least=0):
    return st.lists(st.sampled_from(items), min_size=least, max_size=len(items), unique=True)


@st.composite
def cases(draw, rules=RULES, always=()):
    """Random mixes of rounds, long runs, values per run, `wanted` and up to three of the `rules`.

    The rules in `always` come on top. `Case.instance` works, but there may be no allocation.
    """
    agents, houses = draw(st.integers(2, 4)), draw(st.integers(2, 4))
    rounds = draw(st.sampled_from((0, 1, 2, 2, 3)))
    value = st.sampled_from(draw(st.sampled_from(_SCALES)))
    values = [[draw(value) for _ in range(houses)] for _ in range(agents)]
    runs = draw(_runs(agents, houses, rounds, value))
    most = rounds or min(houses, 3)
    wanted = [most] * agents
    if draw(st.booleans()):
        wanted = [draw(st.sampled_from((*range(most, -1, -1), 1))) for _ in range(agents)]
    case = Case(values, runs, wanted, rounds)
    while math.prod(map(len, case.bundles)) > MOST_COMBINATIONS:
        left = len(case.values) - 1
        runs = [r._replace(values=tuple(v for v in r.values if v[0] < left)) for r in case.runs]
        case = Case(values[:left], runs, wanted[:left], rounds)
    for rule in draw(st.lists(st.sampled_from(rules), max_size=3, unique=True)) if rules else ():
        case = replace(case, **_RULES[rule](draw, case))
    for rule in always:
        case = replace(case, **_RULES[rule](draw, case))
    try:
        case.instance()
    except el.InputError:
        assert not case.allocations, "the instance was refused, but it has an allocation"
        return replace(case, pinned={})
    return case


@st.composite
def _runs(draw, agents, houses, rounds, value):
    seats = st.sampled_from((1, 2, 1, 2, 3, 0))
    if not rounds:
        return [Run(house, (), draw(seats)) for house in range(houses)]
    has_long_runs, has_own_values = draw(st.booleans()), draw(st.booleans())
    runs = []
    for house in range(houses):
        free = [t for t in range(rounds) if draw(st.integers(0, 3)) < 3]
        while free and len(runs) < 8:
            taken = draw(some(free, 1)) if has_long_runs else free[:1]
            free = [t for t in free if t not in taken]
            own = draw(some(range(agents))) if has_own_values else []
            values = tuple((agent, draw(value)) for agent in own)
            runs.append(Run(house, tuple(sorted(taken)), draw(seats), 0, values))
    return runs


def any_sets(case):
    """A set of runs for each agent, which need not obey any rule."""
    every = subsets(range(len(case.runs)))
    return st.tuples(
        *(st.sampled_from(own or every) | st.sampled_from(every) for own in case.bundles)
    )


def _houses(case):
    return range(len(case.values[0]))


def _places(draw, case, agent, most):
    """A bundle, as a list of houses or as a timetable."""
    every = subsets(range(len(case.runs)))
    bundle = draw(
        st.sampled_from([b for b in every if len(b) <= most and case.is_bundle(agent, b)])
    )
    if case.rounds and draw(st.booleans()):
        return case.by_name([bundle])[0]
    return [case.runs[r].house for r in sorted(bundle)]


def _forbidden(draw, case):
    agent, house = st.sampled_from(case.agents), st.sampled_from(_houses(case))
    ban = st.tuples(agent, house)
    if case.rounds:
        ban |= st.tuples(agent, house | st.none(), st.integers(0, case.rounds - 1))
    return {"forbidden": draw(st.lists(ban, min_size=1, max_size=3))}


def _pinned(draw, case):
    return {"pinned": {i: _places(draw, case, i, 2) for i in draw(some(case.agents, 1))[:2]}}


def _minimums(draw, case):
    return {"runs": [r._replace(minimum=draw(st.integers(0, r.seats))) for r in case.runs]}


def _groups(draw, case):
    group = st.tuples(some(_houses(case), 1), st.integers(0, 4))
    return {"groups": draw(st.lists(group, min_size=1, max_size=2))}


def _quotas(draw, case):
    quotas = []
    for _ in range(draw(st.integers(1, 2))):
        agents = draw(st.none() | some(case.agents, 1).map(tuple))
        houses = draw(some(_houses(case), 1).map(tuple) | st.none())
        least = draw(st.sampled_from((0, 0, 1, 2)))
        most = draw(st.integers(least, least + 2) | st.none())
        per = draw(st.sampled_from(("person", None, "round") if case.rounds else ("person", None)))
        quotas.append(Quota(agents, houses, least, most, per))
    return {"quotas": quotas}


def _open_quotas(draw, case):
    quotas = list(case.quotas)
    for _ in range(draw(st.integers(1, 2))):
        agents = draw(st.none() | some(case.agents, 1).map(tuple))
        houses = draw(st.none() | some(_houses(case), 1).map(tuple))
        least = draw(st.sampled_from((0, 0, 0, 1, 2)))
        most = draw(st.sampled_from((least + 1, least + 2, least, None)))
        per = draw(st.sampled_from((None, "round"))) if case.rounds else None
        quotas.append(Quota(agents, houses, least, most, per, "open"))
    return {"quotas": quotas}


def _priority(draw, case):
    kind = draw(st.sampled_from(("classes", "each", "lottery")))
    if kind == "lottery":
        return {"priority": "lottery", "seed": draw(st.integers(0, 99))}
    order = draw(st.permutations(case.agents))
    if kind == "each":
        return {"priority": [[i] for i in order]}
    return {"priority": [order[: draw(st.integers(1, len(order)))]]}


def _opinions(draw, case):
    score = st.sampled_from(draw(st.sampled_from(((0, 1, 2), (0, 0, 0.5, 1.25), (0, 1, 10**9)))))
    return {"opinions": {h: {i: draw(score) for i in case.agents} for h in _houses(case)}}


def _current(draw, case):
    unlimited = replace(case, wanted=[3] * len(case.agents))  # so some hold more than they want
    return {
        "current": {i: _places(draw, unlimited, i, 3) for i in draw(some(case.agents, 1))},
        "max_moves": draw(st.none() | st.integers(0, 2)),
        "allow_worse": draw(st.booleans()),
    }


def _sets(case):
    return st.lists(some(case.agents, 2), min_size=1, max_size=2)


_RULES = {
    "forbidden": _forbidden,
    "only_listed": lambda draw, case: {"only_listed": True},
    "pinned": _pinned,
    "minimums": _minimums,
    "groups": _groups,
    "together": lambda draw, case: {"together": draw(_sets(case))},
    "apart": lambda draw, case: {"apart": draw(_sets(case))},
    "quotas": _quotas,
    "even": lambda draw, case: {"even": True},
    "current": _current,
    "priority": _priority,
    "opinions": _opinions,
    "open": _open_quotas,
}
