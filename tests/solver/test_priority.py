"""Priorities, opinions and quotas on open places, with one place each."""

import itertools
import random

import pytest

import envyless as el
from envyless.model.goals import LEAST_ENVY
from envyless.model.verdict import efficiency_gap_of
from envyless.study.markets import ranked
from tests.oracle import CELLS, PRIORITY_CELLS
from tests.solver.checks import check_optimal
from tests.strategies import add_open_quotas, random_case, with_priorities


def check_some_cells(rng, case, cells, number):
    try:
        instance = case.instance()
    except el.InputError:
        assert not case.scores
        return
    for cell in rng.sample(cells, number):
        check_optimal(case, instance, *cell, seed=case.seed)


@pytest.mark.parametrize("rules", [False, "holds", True, "all"])
def test_classes_and_opinions_agree_with_the_exhaustive_search(rules):
    rng = random.Random(str(rules))
    for number in range(16):
        case = random_case(rng, rules, houses=3, large=number % 4 == 0)
        with_priorities(rng, case, open_quotas=rules == "all" and number % 2)
        check_some_cells(rng, case, PRIORITY_CELLS, 3)


@pytest.mark.parametrize("rules", [False, "holds"])
def test_leximin_by_class_by_the_sweep_for_many_values(rules, monkeypatch):
    monkeypatch.setattr("envyless.solver.faces.criteria._FEW_KEYS", -1)
    rng = random.Random(str(rules))
    for number in range(60):
        case = with_priorities(rng, random_case(rng, rules, large=number % 4 == 0))
        check_some_cells(rng, case, [cell for cell in PRIORITY_CELLS if cell[1] == "leximin"], 1)


@pytest.mark.parametrize("rules", [False, "all"])
def test_open_quotas_agree_with_the_exhaustive_search(rules):
    rng = random.Random(str(rules))
    for _ in range(15):
        case = random_case(rng, rules, agents=4)
        add_open_quotas(rng, case)
        check_some_cells(rng, case, [cell for cell in CELLS if cell[1] != "pareto"], 3)


def profitable_misreports(values, seats, efficiency, seed, **rules):
    """Each agent tries every list with values up to 2, ties and omissions included."""

    def worth(agent, reported):
        instance = el.Instance(reported, seats, priority="lottery", **rules)
        house = el.solve(instance, LEAST_ENVY[seed % 3], efficiency, seed=seed).assignment[agent]
        return 0 if house is None else values[agent][house]

    for agent in range(len(values)):
        honest = worth(agent, values)
        if honest < max(values[agent]):
            for lie in itertools.product(range(3), repeat=len(seats)):
                if worth(agent, [*values[:agent], list(lie), *values[agent + 1 :]]) > honest:
                    yield agent, lie


def test_no_misreport_pays_under_the_lottery():
    rng = random.Random(0)
    for seed in range(12):
        values = [rng.choices([0, 1, 2, 3], k=3) for _ in range(4)]
        seats = rng.choice([[1, 1, 1], [1, 2, 1]])
        rules = rng.choice([{}, {"only_listed": True}, {"opinions": {0: {1: 2, 2: 1}, 1: {3: 1}}}])
        assert not list(profitable_misreports(values, seats, "utilitarian", seed, **rules))


def test_a_short_list_can_pay_if_the_goal_is_served():
    assert list(profitable_misreports([[2, 1], [2, 1]], [1, 1], "served", seed=0))


def test_a_class_each_without_ties_is_choosing_in_turn():
    values, order = ranked(60, 12, 4), random.Random(0).sample(range(60), 60)
    instance = el.Instance(values, 4, only_listed=True, priority=[[i] for i in order])
    seats, expected = [4] * 12, dict.fromkeys(range(60))
    for agent in order:
        for house in instance.preferences(agent):
            if seats[house]:
                expected[agent], seats[house] = house, seats[house] - 1
                break
    assert el.solve(instance).assignment == expected


def test_a_cut_run_serves_the_first_classes_and_words_its_gap(tmp_path):
    values, teams = ranked(60, 12, 4), [(i, i + 1) for i in range(20, 60, 2)]
    instance = el.Instance(values, 5, together=teams, priority=[[i] for i in range(60)])
    result = el.solve(instance, time_limit=0)
    assert [values[i, result.assignment[i]] for i in range(5)] == [4] * 5
    gap = efficiency_gap_of(result)
    agent = gap.priority_class - 1
    house = result.assignment[agent]
    assert gap.reached == (0 if house is None else values[agent, house]) < gap.bound <= 4
    assert f"sum of values in class {gap.priority_class} of the priority is" in str(result)
    el.write(result, tmp_path / "cut.envyless")
    assert efficiency_gap_of(el.load(tmp_path / "cut.envyless")) == gap


def test_a_conflict_names_the_quota_on_open_places():
    instance = el.Instance(
        {"Ana": {"Attic": 1}, "Bo": {"Den": 1}, "Cy": {"Loft": 1}},
        quotas={"Rooms": el.Quota(most=1, count="open"), "Two": el.Quota(least=2)},
        priority="lottery",
    )
    with pytest.raises(el.InfeasibleError, match='"Rooms" wants at most 1 open place'):
        el.solve(instance)
