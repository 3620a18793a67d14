"""Beyond the reach of exhaustive search: against SciPy, and by certificates."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import envyless as el
from envyless.model.goals import EFFICIENCY
from envyless.model.metrics import efficiency_of
from envyless.model.result import solution_of
from envyless.study.markets import dense, ranked


def real_valued(n, m):
    values = ranked(n, m, 6, skew=0.4).toarray()
    return np.where(values, np.random.default_rng(0).integers(1, 10**6, values.shape), 0)


MARKETS = {
    "ranked": lambda: (ranked(2000, 2000, 10).toarray(), 1),
    "few seats": lambda: (ranked(1500, 60, 5).toarray(), 20),
    "uneven seats": lambda: (ranked(600, 150, 5).toarray(), np.arange(150) % 7),
    "dense": lambda: (dense(400, 400), 1),
    "dense, many houses": lambda: (dense(200, 500), 1),
    "dense, many agents": lambda: (dense(500, 100), 2),
    "no ties": lambda: (real_valued(800, 800), 1),
    "binary": lambda: (np.minimum(ranked(2000, 2000, 3, skew=0.2).toarray(), 1), 1),
}


def by_seat(values, capacity):
    """A column per seat, and every agent's envy in each seat and in none, were all taken."""
    seats = values.repeat(np.broadcast_to(capacity, values.shape[1]), axis=1)
    envy = np.zeros_like(seats)
    for agent, row in enumerate(seats):
        levels, where = np.unique(row, return_inverse=True)
        envy[agent] = np.maximum(row - levels[:, None], 0).sum(axis=1)[where]
    return seats, envy, seats.sum(axis=1)


def best(gain):
    return gain[linear_sum_assignment(gain, maximize=True)].sum()


@pytest.mark.parametrize("name", MARKETS)
@pytest.mark.slow
def test_welfare_and_envy_agree_with_scipy(name):
    values, capacity = MARKETS[name]()
    instance = el.Instance(values, capacity)
    seats, envy, unhoused = by_seat(values, capacity)
    welfare, scale = best(seats), len(values) + 1
    fewest = el.solve(instance, "envious").metrics
    assert fewest.utilitarian == welfare
    content = best(seats * scale + ((envy == 0) & (seats > 0))) - welfare * scale
    assert fewest.envious == np.count_nonzero(unhoused) - content

    largest = el.solve(instance, "max-envy").metrics
    assert largest.utilitarian == welfare
    if largest.max_envy:
        above = unhoused[:, None] >= largest.max_envy
        spared = best(seats * scale + (above & (envy < largest.max_envy))) - welfare * scale
        assert spared < above.sum()

    least = el.solve(instance, "total-envy").metrics
    assert least.utilitarian == welfare
    if welfare * int(unhoused.sum()) < 2**52:  # SciPy works in floats
        scale = unhoused.sum() + 1
        relief = best(seats * scale + unhoused[:, None] - envy) - welfare * scale
        assert least.total_envy == unhoused.sum() - relief


@pytest.mark.parametrize("name", MARKETS)
def test_prices_certify_the_welfare(name):
    values, capacity = MARKETS[name]()
    result = el.solve(el.Instance(values, capacity))
    price = np.array(list(result.prices.values()))
    utility = np.maximum((values - price).max(axis=1), 0)
    assert price.min() >= 0
    assert utility.sum() + (price * capacity).sum() == result.metrics.utilitarian


@pytest.mark.parametrize("name", MARKETS)
@pytest.mark.slow
def test_the_egalitarian_level_agrees_with_scipy(name):
    values, capacity = MARKETS[name]()
    seats = by_seat(values, capacity)[0]
    metrics = el.solve(
        el.Instance(values, capacity), "envious", "egalitarian", time_limit=0
    ).metrics
    assert metrics.served == best(seats > 0) == best(seats >= metrics.minimum)
    assert best(seats > metrics.minimum) < metrics.served


@pytest.mark.parametrize("name", MARKETS)
def test_served_agrees_with_scipy(name):
    values, capacity = MARKETS[name]()
    seats = by_seat(values, capacity)[0]
    metrics = el.solve(el.Instance(values, capacity), efficiency="served").metrics
    scale = int(seats.max(axis=1).sum()) + 1
    assert (metrics.served, metrics.utilitarian) == divmod(best(seats + scale * (seats > 0)), scale)


@pytest.mark.parametrize("efficiency", ["utilitarian", "served", "rank-maximal", "leximin"])
@pytest.mark.parametrize("name", MARKETS)
@pytest.mark.slow
def test_assignments_and_flows_agree_on_every_objective(name, efficiency):
    """A current allocation without holders changes nothing, but is solved by the other kernel."""
    values, capacity = MARKETS[name]()
    figures = []
    for current in (None, {}):
        result = el.solve(el.Instance(values, capacity, current=current), "envious", efficiency)
        found, metrics = solution_of(result), result.metrics
        reached = efficiency_of(found.market, found.house_of, EFFICIENCY[efficiency])
        figures.append((reached, metrics.envious, metrics.utilitarian, metrics.total_envy))
    assert figures[0] == figures[1]


@pytest.mark.parametrize("current", [None, {}], ids=["assignments", "flows"])
@pytest.mark.parametrize("priority", [None, [range(50), range(50, 200)]], ids=["equal", "classes"])
@pytest.mark.parametrize(("houses", "seats", "top"), [(300, 1, 4), (300, 1, 60), (40, 7, 200)])
def test_the_sweep_and_the_stages_agree_on_leximin(
    houses, seats, top, priority, current, monkeypatch
):
    values = ranked(300, houses, 6, skew=0.5)
    values.data = np.random.default_rng(top).integers(1, top, values.nnz)
    instance, figures = el.Instance(values, seats, priority=priority, current=current), []
    for few in (-1, 10**9):
        monkeypatch.setattr("envyless.solver.faces.criteria._FEW_KEYS", few)
        result = el.solve(instance, "envious", "leximin")
        found, metrics = solution_of(result), result.metrics
        reached = efficiency_of(found.market, found.house_of, EFFICIENCY["leximin"])
        figures.append((reached, metrics.envious, metrics.total_envy))
    assert figures[0] == figures[1]


@pytest.mark.parametrize("density", [0, 0.02, 0.9])
def test_total_envy_with_every_seat_taken_agrees_with_scipy(density):
    values = ranked(300, 100, 5).toarray()
    barred = np.random.default_rng(0).random(values.shape) < density
    instance = el.Instance(values, 2, forbidden=np.argwhere(barred))
    _, envy, unhoused = by_seat(values * ~barred, 2)
    relief = np.where(barred.repeat(2, axis=1), -(10**9), unhoused[:, None] - envy)
    result = el.solve(instance, "total-envy", "size", time_limit=0)
    assert (result.metrics.size, result.status) == (200, "optimal")
    assert result.metrics.total_envy == unhoused.sum() - best(relief)


def test_a_long_chain_closes_house_after_house_without_recursion():
    n = 20_000
    lists = {agent: [max(agent - 1, 0), max(agent, 1)] for agent in range(n)}
    result = el.solve(el.Instance.from_rankings(lists), "envy-free")
    assert {a: h for a, h in result.assignment.items() if h is not None} == {n - 1: n - 1}


def test_a_billion_seats_cost_no_memory():
    result = el.solve(el.Instance(ranked(1000, 1000, 3), 10**9), "total-envy", "size")
    assert (result.metrics.utilitarian, result.metrics.total_envy) == (3000, 0)


@pytest.mark.parametrize("fairness", ["envious", "total-envy", "max-envy"])
def test_values_at_the_limit_stay_exact(fairness):
    """Scaling up and adding 1 to a first choice must not be lost in floats or overflow."""
    small = np.array([[5, 4, 1, 0], [5, 4, 0, 1], [5, 1, 4, 0]])
    big = small * 2**52 + (small == 5)
    for efficiency in ("utilitarian", "egalitarian", "size"):
        result = el.solve(el.Instance(big), fairness, efficiency)
        same = el.solve(el.Instance(small * 100 + (small == 5)), fairness, efficiency)
        assert result.status == "optimal"
        assert divmod(result.metrics.utilitarian, 2**52) == divmod(same.metrics.utilitarian, 100)
