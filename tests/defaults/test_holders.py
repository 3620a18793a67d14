"""A holder stays, or moves to a place that they listed and value at least as much."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model.instance import market_of
from tests import strategies_several
from tests.defaults.helpers import load_uploads, write_files
from tests.oracle import CELLS
from tests.profiles import scale_examples
from tests.solver.checks import check_optimal, instance_of
from tests.solver.several import test_exhaustive as several
from tests.strategies import add_holds, random_case

TENANTS = "solve form.csv --houses rooms.csv --current tenants.csv"


@pytest.mark.parametrize(("flag", "place_of_cy"), [("", "Basement"), ("--only-listed", None)])
def test_a_tenant_keeps_an_unlisted_room(flag, place_of_cy, copy_case, run_command):
    copy_case("tenant-evicted")
    assignment = run_command(f"{TENANTS} {flag} --json").json["assignment"]
    assert assignment == {"Ana": "Garden", "Bo": "Penthouse", "Cy": place_of_cy}


def test_a_tenant_moves_to_the_room_that_she_listed(copy_case, run_command):
    copy_case("tenant-evicted")
    write_files(tenants="Name,Room\nAna,Garden\n", form="Name,Choice 1\nAna,Penthouse\nCy,Garden\n")
    assert run_command(f"{TENANTS} --json").json["assignment"] == {
        "Ana": "Penthouse",
        "Cy": "Garden",
    }


def test_a_move_to_an_unlisted_room_is_down_and_needs_allow_worse(copy_case, run_command):
    copy_case("tenant-evicted")
    assert "Ana moves Garden Basement down" in run_command(f"{TENANTS} --allow-worse").lines
    assert "1 person ends up worse off than now." in run_command(TENANTS).out
    instance = el.read("form.csv", "rooms.csv", current="tenants.csv")
    report = el.check(instance, {"Ana": "Basement", "Bo": "Penthouse", "Cy": "Garden"})
    assert report.violations == (
        '"Ana" may not end up worse off than before, but is placed in "Basement", which they did '
        "not list.",
    )


@pytest.mark.parametrize("rules", [False, "all"])
@scale_examples(60)
@given(rng=st.randoms(use_true_random=True))
def test_unlisted_holds_against_exhaustive_search(rules, rng):
    case = random_case(rng, rules)
    add_holds(rng, case, rng.choice([None, None, 1]))
    for agent, house in case.current.items():
        if house is not None and rng.random() < 0.7:
            case.values[agent][house] = 0
    case.only_listed, case.allow_worse = rng.random() < 0.5, rng.random() < 0.15
    instance = instance_of(case)
    for fairness, efficiency in CELLS:
        check_optimal(case, instance, fairness, efficiency)


@scale_examples(100)
@given(
    case=strategies_several.cases(always=("current",)),
    rng=st.randoms(use_true_random=True),
    fairness=st.sampled_from(list(several.MEASURES)),
    goal=several.GOALS,
)
def test_unlisted_holds_of_several_places_against_exhaustive_search(case, rng, fairness, goal):
    values = [[value * (rng.random() < 0.5) for value in row] for row in case.values]
    case = replace(
        case, values=values, pinned={}, allow_worse=False, only_listed=rng.random() < 0.5
    )
    several.check(case, fairness, *goal)


@pytest.mark.parametrize("people", ["", "--people residents.csv"])
def test_a_tenant_who_did_not_answer_is_a_question(people, copy_case, run_command):
    copy_case("silent-tenant")
    solve = f"{TENANTS} {people}"
    assert '"Ana" has a place now, but did not answer. Do they stay?' in run_command(solve, 2).err
    staying = run_command(f"{solve} --assume current-silent-stay --json").json
    assert staying["assignment"] == {"Cy": "Basement", "Ana": "Garden"}
    gone = run_command(f"{solve} --assume current-silent-gone --json").json
    assert gone["assignment"] == {"Cy": "Garden"}


def test_with_everybody_a_tenant_who_did_not_answer_stays(copy_case, run_command):
    copy_case("silent-tenant")
    result = run_command(f"{TENANTS} --people residents.csv --everybody --json").json
    assert result["assignment"] == {"Cy": "Basement", "Ana": "Garden"}


def test_the_page_asks_about_a_tenant_who_did_not_answer(copy_case, user):
    copy_case("silent-tenant")
    user.upload(**load_uploads(source="form.csv", houses="rooms.csv", current="tenants.csv"))
    assert "did not answer. Do they stay?" in user.sees


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".envyless"])
def test_somebody_missing_from_our_own_result_has_gone(suffix, copy_case, run_command):
    copy_case("silent-tenant")
    write_files(before="Name,1st choice,2nd choice\nAna,Garden,\nCy,Garden,Basement\n")
    run_command(f"solve before.csv --houses rooms.csv -o result{suffix}")
    result = run_command(f"solve form.csv --houses rooms.csv --current result{suffix} --json").json
    assert result["assignment"] == {"Cy": "Garden"}


def test_after_a_cancellation_allow_worse_is_offered_with_its_price(copy_case, run_command):
    copy_case("cancel-no-hint")
    solve = "solve form.csv --houses workshops.csv --current before.csv --efficiency served"
    summary = run_command(solve).out
    assert "No allocation gives more" not in summary
    assert (
        "--allow-worse gives 1 more a place from their list. 1 person ends up worse off than now. "
        "The sum of values stays 2; first choices go from 1 to 0."
    ) in summary
    relaxed = run_command(f"{solve} --allow-worse --json").json
    assert relaxed["assignment"] == {"Ana": "Dance", "Bo": "Chess"}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".json", ".envyless"])
def test_a_tenant_who_stayed_without_answering_is_not_taken_as_gone(suffix, copy_case, run_command):
    copy_case("silent-tenant")
    run_command(f"{TENANTS} --assume current-silent-stay -o result{suffix}")
    amend = f"solve form.csv --houses rooms.csv --current result{suffix} --json"
    if suffix != ".envyless":
        assert "Do they stay?" in run_command(amend, 2).err
        amend += " --assume current-silent-stay"
    assert run_command(amend).json["assignment"] == {"Cy": "Basement", "Ana": "Garden"}
    write_files(residents="Name,Status\nAna,withdrawn\nCy,\n")
    assert run_command(f"{amend} --people residents.csv").json["assignment"] == {"Cy": "Garden"}


def test_nobody_is_called_no_worse_off_after_losing_a_run():
    values, current = {"Ana": {"Art": 3, "Judo": 1}}, {"Ana": ["Art", "Judo"]}
    for seats, expected in ((0, "those that they have and can keep"), (1, '"Ana" no worse off')):
        instance = el.Instance(values, {"Art": seats}, wanted=2, current=current)
        market = market_of(instance)
        [rule] = market.rules
        assert expected in rule.describe(market.names)
