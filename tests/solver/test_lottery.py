"""Ties go by a lottery that nobody can steer."""

import random

import pytest

import envyless as el
from envyless.study.markets import ranked
from tests.oracle import CELLS


def named(n, m, shuffler, rules):
    """One market, with its rows, columns and rules in the order that `shuffler` draws."""

    def shuffled(items):
        items = list(items)
        return shuffler.sample(items, len(items))

    matrix = ranked(n, m, 4, seed=1).toarray()
    values = {
        f"p{i}": {f"h{h}": int(matrix[i, h]) for h in shuffled(range(m))}
        for i in shuffled(range(n))
    }
    forbidden = shuffled((f"p{i}", f"h{i * 7 % m}") for i in range(0, n, 3))
    if not rules:
        return el.Instance(values)
    groups = {
        g: (shuffled(f"h{h}" for h in range(g, g + 4)), 5) for g in shuffled(range(0, m - 3, 3))
    }
    minimums = {f"h{h}": 2 for h in shuffled(range(0, m, 2))}
    return el.Instance(
        values, 2, forbidden=forbidden, groups=groups, minimums=minimums, pinned={"p1": "h1"}
    )


@pytest.mark.parametrize(
    ("n", "m", "rules"), [(8, 10, False), (30, 36, False), (40, 25, False), (20, 14, True)]
)
@pytest.mark.slow
def test_the_order_of_rows_and_columns_does_not_matter(n, m, rules):
    one, other = (named(n, m, random.Random(order), rules) for order in (1, 2))
    assert one.agents != other.agents
    for cell in (cell for cell in CELLS if not (rules and "pareto" in cell)):
        results = [el.solve(instance, *cell, seed=5, time_limit=None) for instance in (one, other)]
        assert results[0].assignment == results[1].assignment, cell


@pytest.mark.parametrize(("fairness", "efficiency"), CELLS[7::3])
@pytest.mark.slow
def test_identical_agents_win_equally_often(fairness, efficiency):
    wishes = {"Attic": 5, "Den": 2, "Loft": 1}
    instance = el.Instance({"Ana": wishes, "Bo": wishes, "Cy": {"Loft": 3, "Shed": 3}})
    draws = 200
    results = [
        el.solve(instance, fairness, efficiency, seed=seed).assignment for seed in range(draws)
    ]
    wins = sum(wishes.get(got["Ana"], 0) > wishes.get(got["Bo"], 0) for got in results)
    assert abs(wins - draws / 2) < 25  # 3.5 standard deviations


def test_any_whole_number_is_a_seed():
    instance = el.Instance([[1]] * 50)
    winners = {
        tuple(el.solve(instance, seed=seed).assignment.values()) for seed in (-1, 0, 1, 10**30)
    }
    assert len(winners) > 1


def winner_among_equals(names, value=1, outsider=1):
    values = {name: {"Attic": value} for name in names} | {"zz": {"Den": outsider}}
    assignment = el.solve(el.Instance(values)).assignment
    return [assignment[name] for name in names].index("Attic")


def test_no_place_in_the_alphabet_wins_at_a_known_seed():
    winners = {winner_among_equals([f"{i:02}-{year}" for i in range(100)]) for year in range(30)}
    assert len(winners) > 15


def test_anybodys_values_change_the_draw_but_their_unit_does_not():
    names = [f"p{i}" for i in range(100)]
    assert len({winner_among_equals(names, outsider=value) for value in range(1, 31)}) > 15
    assert len({winner_among_equals(names, 2 * unit, 3 * unit) for unit in (1, 7, 0.5)}) == 1
