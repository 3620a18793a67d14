"""Who gets a place that they did not list, and which."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from tests.oracle import CELLS
from tests.profiles import scale_examples
from tests.solver.checks import check_optimal, instance_of
from tests.strategies import cases

LEFT_OUT = {"Ana": {"Canoe": 2, "Art": 1}, "Bo": {"Band": 2}, "Cy": {"Band": 2}}
BARS = {
    "quota": {"quotas": {"too young": el.Quota(["Ana"], ["Canoe"], most=0)}},
    "forbidden": {"forbidden": [("Ana", "Canoe")]},
}


@pytest.mark.parametrize("bar", BARS)
@pytest.mark.parametrize("efficiency", ["served", "rank-maximal", "leximin"])
def test_nobody_goes_without_a_place_to_spare_the_envy_of_somebody_barred(efficiency, bar):
    result = el.solve(el.Instance(LEFT_OUT, **BARS[bar]), efficiency=efficiency)
    assert sorted(result.assignment.values()) == ["Art", "Band", "Canoe"]
    assert (result.status, result.efficient) == ("optimal", True)


def test_min_welfare_places_as_many():
    instance = el.Instance(LEFT_OUT, **BARS["quota"])
    assert el.solve(instance, efficiency="served", min_welfare=0.5).metrics.size == 3


def test_the_papers_goal_keeps_the_envied_seat_empty():
    assert el.solve(el.Instance(LEFT_OUT, **BARS["quota"])).metrics.size == 2


RULES = {
    "none": {},
    "forbidden": {"forbidden": [(0, 1), (9, 2)]},
    "apart": {"apart": [[0, 2], [8, 9]]},
    "team": {"together": [[0, 1]]},
    "quota": {"quotas": {"few": el.Quota(range(0, 12, 2), [1], most=2)}},
}


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("efficiency", ["utilitarian", "served", "size"])
def test_those_who_listed_nothing_are_the_last_to_get_a_seat(efficiency, rule):
    instance = el.Instance([[1, 0, 0]] * 6 + [[0, 0, 0]] * 6, [2, 3, 2], **RULES[rule])
    for seed in range(3):
        result = el.solve(instance, efficiency=efficiency, seed=seed)
        assert None not in [result.assignment[agent] for agent in range(6)]
        assert result.metrics.size == 7


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("efficiency", ["utilitarian", "served", "size"])
def test_those_who_listed_nothing_are_spread(efficiency, rule):
    lists = [[1, 0, 0], [1, 0, 0], [0, 1, 0], [0, 1, 0], [0, 0, 1], [0, 0, 1]]
    instance = el.Instance(lists + [[0, 0, 0]] * 6, 10, **RULES[rule])
    for seed in range(3):
        result = el.solve(instance, efficiency=efficiency, seed=seed)
        assert Counter(result.assignment[agent] for agent in range(6, 12)) == {0: 2, 1: 2, 2: 2}


@pytest.mark.parametrize("rules", [False, "all"])
@scale_examples(60)
@given(data=st.data(), cell=st.sampled_from(CELLS))
def test_no_exchange_is_left_that_would_seat_somebody_with_a_list(rules, data, cell):
    case = data.draw(cases(rules, houses=3))
    case.values[:2] = [[0] * len(case.capacities) for _ in case.values[:2]]
    instance = instance_of(case)
    check_optimal(case, instance, *cell)
    if case.optimum(*cell) is None or (cell[1] == "pareto" and case.refuses_pareto):
        return
    allocation = list(el.solve(instance, *cell).assignment.values())
    waiting = [i for i, house in enumerate(allocation) if house is None and any(case.values[i])]
    seated = [i for i, house in enumerate(allocation[:2]) if house is not None]
    for lister, other in ((i, j) for i in waiting for j in seated):
        exchanged = allocation.copy()
        exchanged[lister], exchanged[other] = allocation[other], None
        assert not case.obeys(exchanged) or case.moves(exchanged) > case.moves(allocation)


def test_a_holder_without_a_list_is_not_moved_to_make_room():
    values = [[1, 0, 0], [1, 0, 0], [1, 0, 0], [0, 0, 0], [0, 1, 1], [1, 1, 0], [1, 0, 0]]
    current = {0: None, 1: None, 2: None, 3: 0, 4: 2, 5: None, 6: 1}
    instance = el.Instance(values, [3, 2, 3], current=current)
    assert el.solve(instance, "envious", "served").assignment[3] == 0
    with pytest.raises(el.InfeasibleError, match="leaves person 3 no worse off"):
        el.solve(instance, "envy-free", "served")


@pytest.mark.parametrize("only_listed", [False, True])
def test_of_two_holders_of_one_seat_the_one_with_a_list_stays(only_listed):
    values, current = {"Ana": {}, "Bo": {"Attic": 1}}, {"Ana": "Den", "Bo": "Den"}
    rules = {"current": current, "allow_worse": True, "max_moves": 1, "only_listed": only_listed}
    instance = el.Instance(values, {"Attic": 0, "Den": 1}, **rules)
    for seed in range(6):
        assert el.solve(instance, seed=seed).assignment == {"Ana": None, "Bo": "Den"}
