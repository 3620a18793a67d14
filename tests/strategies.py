"""Hypothesis strategies for whole instances, small enough for exhaustive search."""

from hypothesis import strategies as st

import envyless as el
from tests.oracle import Case

SCALES = [[0, 1], [0, 0, 1, 2, 3], [1, 2, 3], [0, 0.1, 0.2, 0.3, 1.5], [0, 0, 1, 4, 9, 20, 100]]


@st.composite
def cases(draw, rules=False, agents=5, houses=4, large=False):
    """Ties, decimals, capacities and forbidden pairs; with `rules`, pins, groups and minimums.

    `rules="all"` mixes in the other rules, and `rules="holds"` only a current allocation.
    """
    return random_case(draw(st.randoms(use_true_random=True)), rules, agents, houses, large)


def random_case(rng, rules=False, agents=5, houses=4, large=False):
    n = rng.choice([rng.randint(0, agents), agents - 1, agents])
    m = rng.choice([rng.randint(0, houses), houses - 1, houses])
    scale, seats = rng.choice(SCALES), rng.choice([[1], [1, 1, 2], [0, 1, 2, 3]])
    if large:
        scale = large_scale(rng, n * m * min(n, 3))
    values = []
    for _ in range(n):  # shared tastes make for contested houses and identical agents
        like = rng.choice(values) if values and rng.random() < 0.6 else None
        values.append(
            [like[h] if like and rng.random() < 0.8 else rng.choice(scale) for h in range(m)]
        )
    case = Case(values, rng.choices(seats, k=m), only_listed=rng.random() < 0.2)
    density = rng.choice([0, 0, 0.15, 0.5])
    case.forbidden = [(i, h) for i in range(n) for h in range(m) if rng.random() < density]
    if rules == "holds":
        add_holds(rng, case, None)
    elif rules and n and m:
        for name in range(rng.choice([0, 1, 2])):
            case.groups[name] = (rng.sample(range(m), rng.randint(1, m)), rng.randint(0, 3))
        if rng.random() < 0.6:
            case.minimums = {h: rng.randint(0, case.capacities[h]) for h in range(m)}
        for agent in rng.sample(range(n), min(n, rng.choice([0, 0, 1, 2]))):
            case.pinned[agent] = rng.randrange(m)
        if rules == "all":
            add_other_rules(rng, case)
    return case


def with_priorities(rng, case, open_quotas=False):
    """The case with a priority, opinions or both, and if asked with quotas on open places."""
    n, m = len(case.values), len(case.capacities)
    kind = rng.choice(["classes", "classes", "each", "lottery", "none"])
    if kind == "lottery" or not n:
        case.priority, case.seed = "lottery", rng.randrange(100)
    elif kind == "each":
        case.priority = [[i] for i in rng.sample(range(n), n)]
    elif kind == "classes":
        class_of = [0, *rng.choices(range(3), k=n - 1)]
        rng.shuffle(class_of)
        case.priority = [[i for i in range(n) if class_of[i] == c] for c in range(2)]
    if kind == "none" or rng.random() < 0.4:
        scale = rng.choice([[0, 1], [0, 0, 1, 2, 3], [0, 0, 0.5, 1.25], [0, 1, 10**12]])
        case.opinions = {h: {i: rng.choice(scale) for i in range(n)} for h in range(m)}
    if open_quotas:
        add_open_quotas(rng, case)
    return case


def add_open_quotas(rng, case):
    n, m = len(case.values), len(case.capacities)
    for k in range(rng.choice([1, 1, 2]) if n and m else 0):
        who = rng.choice([None, None, rng.sample(range(n), rng.randint(1, n))])
        where = rng.choice([None, rng.sample(range(m), rng.randint(1, m))])
        least = rng.choice([0, 0, 0, 1, 2])
        most = rng.choice([None, least, least + 1, least + 1, least + 2])
        case.quotas[f"open {k}"] = el.Quota(who, where, least, most, count="open")


def large_scale(rng, terms):
    """Values up to the documented limit, nearly equal ones, or shares to twelve digits."""
    limit = 2**58 // max(terms, 1)
    top = min(rng.choice([10**9, 2**31, 2**32, 10**12, 10**15, limit]), limit)
    kind = rng.randrange(4)
    if kind == 0:
        return [0, *(top - rng.randint(0, 5) for _ in range(5))]
    if kind == 1:
        return [0, *(top // 4 * rng.randint(1, 3) + rng.randint(0, 3) for _ in range(6))]
    if kind == 2:
        return [0, 1, top, *(rng.randint(1, top) for _ in range(6))]
    whole = rng.choice([3, 7, 29, 58])
    return [0, *(round(rng.randint(1, whole) / whole, 12) for _ in range(6))]


def add_other_rules(rng, case):
    n, m = len(case.values), len(case.capacities)

    def some(count, least=1):
        return rng.sample(range(count), rng.randint(least, min(count, least + 1)))

    for old in (case.groups, case.minimums, case.pinned):  # else few cases have any allocation
        if rng.random() < 0.5:
            old.clear()
    if n > 1:
        case.together = [some(n, 2) for _ in range(rng.choice([0, 0, 1, 2]))]
        case.apart = [some(n, 2) for _ in range(rng.choice([0, 0, 1, 2]))]
    for name in range(rng.choice([0, 1, 1, 2, 3])):
        who, where = (
            rng.choice([None, some(n), some(n, min(n, 2))]),
            rng.choice([None, some(m), some(m)]),
        )
        least = rng.choice([0, 0, 0, 1, 1, 2])
        case.quotas[name] = el.Quota(who, where, least, rng.choice([None, least, least + 1]))
    case.even = rng.random() < 0.15
    if rng.random() < 0.35:
        add_holds(rng, case, rng.choice([None, 0, 1, 2]))


def add_holds(rng, case, max_moves):
    """Mostly within the seats, as after a few changes to the data."""
    seats = [
        h for h, seats in enumerate(case.capacities) for _ in range(seats + (rng.random() < 0.2))
    ]
    seats += [None] * len(case.values)
    case.current = dict(enumerate(rng.sample(seats, len(case.values))))
    case.max_moves, case.allow_worse = max_moves, rng.random() < 0.5


def keep_small_matrices_dense(monkeypatch, few=1):
    """Take the way of large dense markets, from each agent's `few` best houses, at any size."""
    monkeypatch.setattr("envyless.model.values._FEWEST_COLUMNS", few)
    monkeypatch.setattr("envyless.model.values._FEWEST_CELLS", 1)
    monkeypatch.setattr("envyless.solver.polynomial.dense._FEW", few)
    monkeypatch.setattr("envyless.solver.polynomial.dense._LARGEST_SHARE", 1)
