from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def solved(envyless):
    envyless("solve choices.csv -o result.json")


def test_explain(envyless):
    ran = envyless("explain choices.csv result.json ana")
    assert ran.lines[0] == '"Ana" has "Den", their 2nd choice.'
    found = envyless("explain choices.csv result.json Ana --json").json
    [reason] = found["reasons"]
    assert (found["envied"], reason["moves"]) == ({"Cleo": 1}, {"Ana": "Attic", "Cleo": "Den"})
    assert reason["text"] in ran.lines


def test_explain_refuses_a_stranger_and_other_rules(envyless):
    ran = envyless("explain choices.csv result.json Anna")
    assert (ran.code, 'Did you mean "Ana"?' in ran.err) == (2, True)
    ran = envyless("explain choices.csv result.json Ana --capacity 0")
    assert (ran.code, "breaks a rule" in ran.err) == (2, True)


def test_check_accepts_a_result(envyless):
    ran = envyless("check choices.csv result.json")
    assert (ran.code, ran.lines[-2][:16]) == (0, "Its prices prove")


def test_check_measures_against_the_goal_given(envyless):
    found = envyless("check choices.csv result.json --min-size 2 --json").json
    assert (found["ok"], found["optimal"], found["optimum"]["min_size"]) == (True, False, 2)


def test_check_rejects_with_code_3(envyless):
    Path("own.csv").write_text("Name,Room\nAna,Attic\nBo,Attic\n")
    ran = envyless("check choices.csv own.csv")
    assert (ran.code, ran.lines[-1]) == (
        3,
        '"Attic" has 1 seat, but has "Ana" and "Bo" placed in it.',
    )
    assert envyless("check choices.csv own.csv --json").json["ok"] is False


def test_check_shows_the_optimum_only_beside_a_worse_allocation(envyless):
    assert "Envious people 2" in envyless("check choices.csv result.json").lines
    ran = envyless("check choices.csv result.json --fairness envy-free")
    assert "Envious people 2 0" in ran.lines
    assert "Optimum" in ran.out


@pytest.mark.parametrize("name", ["half.csv", "half.xlsx"])
def test_check_says_when_it_assumed_the_goal(envyless, name):
    envyless("solve choices.csv --min-welfare 0.5 -o", name)
    assert "The default goal was assumed" in envyless("check choices.csv", name).out
    assert "It is optimal" in envyless("check choices.csv --min-welfare 0.5", name).out
    assert "assumed" not in envyless("check choices.csv --efficiency utilitarian", name).out


def test_letters_to_all(envyless, folder):
    envyless("solve choices.csv -o result.json")
    letters = envyless("explain choices.csv result.json --all --json").json["letters"]
    assert list(letters) == ["Ana", "Bo", "Cleo"]
    assert "Your place is" in letters["Ana"]
    assert letters["Bo"].split("\n")[0] in envyless("explain choices.csv result.json --all").out
    for name in ("letters.xlsx", "letters.csv", "letters.html"):
        assert "3 letters" in envyless(f"explain choices.csv result.json --all -o {name}").out
        assert (folder / name).stat().st_size


def test_letters_are_asked_for_clearly_and_overwrite_no_input(envyless):
    envyless("solve choices.csv -o result.csv")
    for rest, message in (
        ("", "either a PERSON, or --all"),
        ("Ana --all", "either a PERSON, or --all"),
        ("Ana -o letters.csv", "Give --all"),
        ("--all -o result.csv", "one of the input files"),
        ("--all -o letters.pdf", ".xlsx, .csv, .html"),
    ):
        ran = envyless(f"explain choices.csv result.csv {rest}")
        assert (ran.code, message in ran.err) == (2, True)
