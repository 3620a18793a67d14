"""Impossible rules are answered with a small set that conflicts. All people are made up."""

from dataclasses import replace

import pytest
from hypothesis import assume, given

import envyless as el
from envyless.model.rules.conflict import ConflictError
from tests.profiles import scale_examples
from tests.solver.checks import instance_of
from tests.strategies import cases

WISHES = {name: ["Attic", "Den", "Loft"] for name in ("Ana", "Bo", "Cy", "Di")}


def message(fairness="envious", seats=2, **rules):
    with pytest.raises(el.InfeasibleError) as error:
        el.solve(el.Instance.from_rankings(WISHES, capacities=seats, **rules), fairness)
    return str(error.value).splitlines()


def test_only_the_rules_at_fault_are_named():
    quotas = {"Ana is placed": el.Quota(["Ana"], least=1), "Quiet": el.Quota(None, ["Den"], most=1)}
    sets = [("Ana", "Bo"), ("Cy", "Di")]
    assert message(together=sets, apart=sets, quotas=quotas)[1:-1] == [
        '  The quota "Ana is placed" wants at least 1 of "Ana" placed.',
        '  No two of "Ana" and "Bo" share a place.',
        '  The team of "Ana" and "Bo" stays together.',
    ]


def test_pins_take_part_in_conflicts():
    lines = message(together=[("Ana", "Bo")], pinned={"Ana": "Den", "Bo": "Loft", "Cy": "Den"})
    assert [line for line in lines if "pinned" in line] == [
        '  "Ana" is pinned to "Den".',
        '  "Bo" is pinned to "Loft".',
    ]


def rules_at_fault(**rules):
    with pytest.raises(ConflictError) as error:
        el.solve(el.Instance.from_rankings(WISHES, capacities=5, **rules))
    return error.value.rules


def test_the_error_carries_each_rule_with_its_person_and_place():
    forbidden = [("Cy", "Den"), ("Bo", "Attic"), ("Bo", "Den"), ("Di", "Loft")]
    assert rules_at_fault(together=[("Ana", "Bo")], pinned={"Ana": "Den"}, forbidden=forbidden) == (
        ("together", 'The team of "Ana" and "Bo" stays together.', None, None),
        ("pinned", '"Ana" is pinned to "Den".', "Ana", "Den"),
        ("forbidden", '"Bo" may not have "Den".', "Bo", "Den"),
    )


def test_a_pin_that_opens_a_place_in_vain_is_carried_too():
    assert rules_at_fault(pinned={"Ana": "Den"}, minimums={"Den": 5}) == (
        ("minimums", '"Den" is empty or holds at least 5.', None, "Den"),
        ("pinned", '"Ana" is pinned to "Den".', "Ana", "Den"),
    )


def test_more_holders_than_seats_names_the_way_out():
    lines = message(seats=1, current={"Ana": "Attic", "Bo": "Attic", "Cy": "Den"})
    assert '"Attic" now has 1 seat, but 2 people hold it' in lines[1]
    assert lines[2] == '  The change leaves "Ana" and "Bo" no worse off.'
    assert "--allow-worse" in lines[-1]


def test_many_rules_of_one_kind_do_not_hide_another_kind():
    opened = {house: el.Quota(houses=[house], least=1) for house in range(10)}
    with pytest.raises(el.InfeasibleError) as error:
        el.solve(el.Instance([[1] * 10] * 29, 5, minimums=[3] * 10, quotas=opened))
    assert str(error.value).count("And 5 more of that kind") == 2
    assert "Place 0 is empty or holds at least 3" in str(error.value)
    assert "seats" not in str(error.value)


def test_a_rule_that_only_envy_can_meet():
    lines = message("envy-free", quotas={"Open": el.Quota(houses=["Attic"], least=1)})
    assert lines[0] == "No allocation without envy keeps this rule:"


@scale_examples(40)
@given(case=cases(rules="all", agents=4, houses=3))
def test_the_quotas_that_go_unnamed_are_not_needed_for_the_conflict(case):
    assume(not case.scores and case.quotas)
    with pytest.raises(el.InfeasibleError) as error:
        el.solve(instance_of(case))
    named = {k: quota for k, quota in case.quotas.items() if f"The quota {k} " in str(error.value)}
    assert not replace(case, quotas=named).scores
