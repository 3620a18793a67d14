"""Groups, minimums and pins, in the situations that coordinators meet. All people are made up."""

import pytest

import envyless as el
from envyless.formats.writers.results import result_object
from tests.oracle import CELLS

FIVE = ["Ana", "Bo", "Cy", "Di", "Ed"]


def rankings(lists, **rules):
    return el.Instance.from_rankings(dict(zip(FIVE, map(list, lists), strict=False)), **rules)


def test_five_people_cannot_fill_two_seminars_with_a_minimum_of_three():
    instance = rankings(["AB", "AB", "AB", "BA", "BA"], capacities=5, minimums={"A": 3, "B": 3})
    result = el.solve(instance)
    assert set(result.assignment.values()) == {"A"}
    assert (result.metrics.utilitarian, result.metrics.envious, result.status) == (8, 0, "optimal")


def test_of_three_seminars_the_one_without_demand_stays_closed():
    lists = ["ABC", "ACB", "BAC", "BCA", "CAB"]
    result = el.solve(rankings(lists, capacities=3, minimums=dict.fromkeys("ABC", 2)))
    assert "".join(result.assignment.values()) == "AABBA"
    assert (result.metrics.envious, result.status) == (0, "optimal")


def test_a_supervisor_capped_at_one_runs_one_of_two_popular_projects():
    instance = rankings(["ABC", "BAD"], groups={"Supervisor": (["A", "B"], 1)})
    result = el.solve(instance)
    assert result.assignment in ({"Ana": "A", "Bo": "D"}, {"Ana": "C", "Bo": "B"})
    assert (result.metrics.utilitarian, result.metrics.envious, result.status) == (4, 1, "optimal")
    assert result.prices is None
    assert el.solve(instance, "envy-free").assignment == {"Ana": "C", "Bo": "D"}


@pytest.mark.parametrize(("fairness", "efficiency"), CELLS)
def test_nobody_gets_or_envies_a_favourite_without_seats(fairness, efficiency):
    instance = rankings(["AB", "AC"], capacities={"A": 0})
    result = el.solve(instance, fairness, efficiency)
    assert (result.assignment, result.metrics.envious) == ({"Ana": "B", "Bo": "C"}, 0)


@pytest.mark.parametrize("rules", [{}, {"groups": {"Wing": (["B", "C"], 1)}}])
def test_somebody_without_an_answer_never_takes_a_wanted_seat(rules):
    instance = rankings(["", "AB", "AB"], houses="ABC", **rules)
    for seed in range(20):
        result = el.solve(instance, seed=seed)
        assert result.assignment["Ana"] == (None if rules else "C")


def test_a_pinned_agent_is_marked_and_in_no_metric():
    result = el.solve(rankings(["AB", "AB", "B"], pinned={"Ana": "A"}, capacities={"B": 2}))
    assert (result.assignment, result.pinned) == ({"Ana": "A", "Bo": "B", "Cy": "B"}, {"Ana"})
    assert (result.metrics.size, result.metrics.envious) == (2, 0)


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        ({"pinned": {"Ana": "A", "Bo": "A"}}, ["Ana", "Bo", "A"]),
        ({"pinned": {"Ana": "A"}, "forbidden": [("Ana", "A")]}, ["Ana", "A"]),
        ({"pinned": {"Cy": "A"}, "only_listed": True}, ["Cy", "A"]),
        ({"minimums": {"B": 2}}, ["B"]),
        ({"pinned": {"Ana": "A", "Bo": "B"}, "groups": {"G": (["A", "B"], 1)}}, ["Ana", "Bo", "G"]),
        (
            {
                "pinned": {"Ana": "A"},
                "capacities": 3,
                "minimums": {"A": 3},
                "groups": {"G": (["A"], 2)},
            },
            ["Ana", "A", "G"],
        ),
    ],
)
def test_contradictory_rules_name_the_people_and_places(rules, named):
    with pytest.raises(el.InputError) as error:
        rankings(["AB", "AB", "B"], **rules)
    assert all(f'"{name}"' in str(error.value) for name in named)


def test_pins_whose_minimums_cannot_all_be_met_name_only_those_at_fault():
    instance = rankings(
        ["A", "B", "C", "AB", "C"],
        capacities=2,
        minimums=dict.fromkeys("ABC", 2),
        pinned={"Ana": "A", "Bo": "B", "Cy": "C"},
        only_listed=True,
    )
    with pytest.raises(el.InfeasibleError, match='Pinning "Ana" and "Bo" means that "A" and "B"'):
        el.solve(instance)


def test_a_pin_whose_minimum_is_above_the_people_left_counts_those_who_can_go():
    instance = rankings(["A", "A"], capacities=5, minimums={"A": 4}, pinned={"Ana": "A"})
    with pytest.raises(el.InfeasibleError, match="takes 3 more people, and only 1 can go there"):
        el.solve(instance)


def test_pins_with_minimums_and_forbidden_pairs():
    rules = {
        "forbidden": [(1, 3), (3, 2), (3, 3)],
        "pinned": {2: 2, 4: 0},
        "minimums": {0: 3, 2: 2},
    }
    result = el.solve(el.Instance([[1, 2, 3, 2]] * 5, [3, 0, 3, 0], **rules))
    assert sorted(result.assignment.values()) == [0, 0, 0, 2, 2]


def test_a_minimum_that_only_envy_can_meet():
    instance = rankings(["A", "A", "A"], capacities=2, minimums={"A": 2}, pinned={"Ana": "A"})
    with pytest.raises(el.InfeasibleError, match=r'"Ana".*always causes envy'):
        el.solve(instance, "envy-free")


def test_envy_free_under_rules_is_not_empty_even_without_time():
    instance = rankings(["AC", "BD", "E"], groups={"Supervisor": (["A", "B"], 1)})
    metrics = el.solve(instance, "envy-free", time_limit=0).metrics
    assert (metrics.size, metrics.utilitarian, metrics.envious) == (3, 5, 0)


def test_an_unproved_efficiency_is_reported_as_such():
    instance = rankings(["AB", "AB", "AB", "BA", "BA"], capacities=5, minimums={"A": 3, "B": 3})
    result = el.solve(instance, time_limit=0)
    assert (result.status, result.efficient) == ("feasible", None)
    assert "A more efficient allocation may exist" in str(result)
    assert "is 8 and cannot go above 10, so it is at most 2 (20.0%) from the best" in str(result)
    gap = {"figure": "utilitarian", "reached": 8, "bound": 10}
    assert result_object(result)["efficiency_gap"] == gap
    assert "efficiency_gap" not in result_object(el.solve(instance))
