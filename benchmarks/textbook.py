"""The textbook integer programme for the least envy among the largest allocations, on HiGHS.

``x[i, h]`` places agent i in house h, ``y[s]`` says that seat s is taken, and agent i's envy of a
seat is at least ``v[i, s] * y[s] - value[i]``.
"""

import multiprocessing

import numpy as np
import scipy.sparse as sp
from scipy.optimize import LinearConstraint, milp

import envyless as el
from envyless.model.instance import market_of

MOST_PAIRS = 2 * 10**7


def _pick(index, size, weight=1):
    rows = len(index)
    return sp.coo_array((np.ones(rows) * weight, (np.arange(rows), index)), (rows, size))


def _solve(values, capacity, fairness, seconds):
    n, m = values.shape
    house = np.arange(m).repeat(capacity)
    stated, by_seat = values.tocoo(), values[:, house].tocoo()
    pairs, seats = by_seat.nnz, len(house)
    value_of = sp.coo_array((stated.data, (stated.row, stated.row * m + stated.col)), (n, n * m))
    counted = fairness == "envious"
    envy = _pick(by_seat.row, n, by_seat.data) if counted else sp.eye(pairs)
    # Columns: x, y, value, envy, the largest envy. Each row of blocks comes with its limits.
    blocks = [
        ([sp.kron(sp.eye(n), np.ones((1, m))), None, None, None, sp.coo_array((n, 1))], 0, 1),
        ([sp.kron(np.ones((1, n)), sp.eye(m)), -_pick(house, m).T, None, None, None], 0, 0),
        ([None, np.ones((1, seats)), None, None, None], min(n, seats), np.inf),
        ([value_of, None, -sp.eye(n), None, None], 0, 0),
        (
            [None, -_pick(by_seat.col, seats, by_seat.data), _pick(by_seat.row, n), envy, None],
            0,
            np.inf,
        ),
    ]
    if fairness == "max-envy":
        blocks.append(([None, None, None, -_pick(by_seat.row, n).T, np.ones((n, 1))], 0, np.inf))
    rows, floors, ceilings = zip(*blocks, strict=True)
    heights = [n, m, 1, n, pairs, n][: len(rows)]
    widths = [n * m, seats, n, envy.shape[1], 1]
    binary = np.repeat([1, 1, 0, counted, 0], widths)
    found = milp(
        np.repeat([0, 0, 0, fairness != "max-envy", fairness == "max-envy"], widths),
        constraints=(
            sp.block_array(rows),
            np.repeat(floors, heights),
            np.repeat(ceilings, heights),
        ),
        integrality=binary,
        bounds=(0, np.where(binary, 1, np.inf)),
        options={"time_limit": seconds},
    )
    if found.x is None:
        return "none found"
    placed = dict(np.argwhere(found.x[: n * m].reshape(n, m) > 0.5).tolist())
    measure = getattr(
        el.evaluate(el.Instance(values, capacity), placed), fairness.replace("-", "_")
    )
    return f"{measure:g} (bound {max(found.mip_dual_bound, 0):.0f})"


def textbook(values, capacity, fairness, seconds):
    """What HiGHS reaches, in words. It may overrun its limit, so it has a process of its own."""
    if values.shape[0] * values.shape[1] > MOST_PAIRS:
        return "too large"
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        running = pool.apply_async(_solve, (sp.csr_array(values), capacity, fairness, seconds))
        running.wait(1.5 * seconds + 5)
        return running.get() if running.ready() else "none found"


def most_welfare(instance, relaxed=False):
    """The largest welfare under minimums, quotas and teams, or its linear relaxation's, with HiGHS.

    There is a variable for every pair of an agent and a house, unless it can have no use.
    """
    market = market_of(instance)
    n, m, listed = len(market.agents), len(market.houses), market.values
    values = sp.csr_array((listed.value, listed.house, listed.start), (n, m)).toarray()
    useful = (values > 0) | market.minimum.any() | any(r.needs_anybody for r in market.rules)
    for team in market.together:
        useful[team.members] = useful[team.members].any(axis=0)
    variable = np.where(useful, useful.cumsum().reshape(n, m) - 1, -1)
    rows = [(variable[i], 0, 1) for i in range(n)]
    rows += [(variable[:, h], 0, market.capacity[h]) for h in range(m)]
    for limits in (rule.limits for rule in market.rules if hasattr(rule, "limits")):
        some = variable if limits.agents is None else variable[limits.agents]
        parts = limits.houses[:, None] if limits.per_house else [limits.houses]
        rows += zip((some[:, part] for part in parts), limits.least, limits.most, strict=True)
    columns, low, high = zip(*rows, strict=True)
    columns = [each[each >= 0] for each in columns]
    start = np.cumsum([0, *map(len, columns)])
    size = useful.sum() + m  # the last variables say whether each house is open
    sums = sp.csr_array((np.ones(start[-1]), np.concatenate(columns), start), (len(rows), size))
    constraints, one = [LinearConstraint(sums, low, high)], sp.eye_array(size, format="csr")
    if market.minimum.any():
        taken, opened = sums[n : n + m], one[-m:]
        constraints.append(LinearConstraint(taken - opened * market.minimum[:, None], lb=0))
        constraints.append(LinearConstraint(taken - opened * market.capacity[:, None], ub=0))
    for team in market.together:
        first, *others = (one[variable[i][useful[i]]] for i in team.members)
        constraints += [LinearConstraint(first - other, 0, 0) for other in others]
    found = milp(
        np.r_[-values[useful], np.zeros(m)],
        constraints=constraints,
        integrality=not relaxed,
        bounds=(0, 1),
        options={"mip_rel_gap": 0},
    )
    return round(-found.fun, 6) * float(market.unit)


def on_listed_pairs(week, efficiency, seconds):
    """The allocation that the textbook model finds for a `project_week`, as ``{agent: house}``.

    It has a variable for each team or single person and each house that one of them lists, and one
    for each house being open. For "served", a person on their list outweighs all the welfare.
    """
    values = sp.csr_array(week["values"])
    n, m = values.shape
    unit_of = np.arange(n)
    for team in week["together"]:
        unit_of[team] = team[0]
    members = _pick(unit_of, n).T.tocsr()
    pairs = (members @ values).tocoo()
    unit, house, gain = pairs.row, pairs.col, pairs.data.astype(float)
    if efficiency == "served":
        on_list = (members @ (values > 0).astype(int))[unit, house]
        gain += (n * values.max() + 1) * on_list

    def in_each_house(agents):
        return _pick(house, m, np.bincount(unit_of[agents], minlength=n)[unit]).T

    taken, opened = in_each_house(np.arange(n)), sp.eye_array(m)
    blocks = [
        ([_pick(unit, n).T, None], 0, 1),
        ([taken, -week["seats"] * opened], -np.inf, 0),
        ([taken, -week["minimum"] * opened], 0, np.inf),
    ]
    limits = week["quotas"] + [(people, 1) for people in week["apart"]]
    blocks += [([in_each_house(agents), None], 0, most) for agents, most in limits]
    rows, floors, ceilings = zip(*blocks, strict=True)
    heights = [row[0].shape[0] for row in rows]
    found = milp(
        np.r_[-gain, np.zeros(m)],
        constraints=(
            sp.block_array(rows),
            np.repeat(floors, heights),
            np.repeat(ceilings, heights),
        ),
        integrality=1,
        bounds=(0, 1),
        options={"time_limit": seconds},
    )
    if found.x is None:
        return {}
    chosen = found.x[: len(unit)] > 0.5
    house_of = dict(zip(unit[chosen].tolist(), house[chosen].tolist(), strict=True))
    return {agent: house_of[own] for agent, own in enumerate(unit_of.tolist()) if own in house_of}
