"""Rules and changes, from their files to what the command does."""

import pytest


def test_an_impossible_set_of_rules_exits_with_3_and_names_them(envyless, folder):
    (folder / "people.csv").write_text("Name,Gender\nAna,F\nBo,M\nCleo,F\n")
    rules = "who,where,least,most\nGender=F,Attic,2,\nGender=M,Loft,,1\n"
    (folder / "quotas.csv").write_text(rules)
    (folder / "apart.csv").write_text("Ana,Cleo\n")
    files = "--people people.csv --quotas quotas.csv --apart apart.csv"
    ran = envyless(f"solve choices.csv --capacity 2 {files}")
    assert ran.code == 3
    assert '"Gender=F in Attic"' in ran.err
    assert 'No two of "Ana" and "Cleo"' in ran.err
    assert "Gender=M" not in ran.err


def test_too_many_holders_need_allow_worse(envyless, folder):
    (folder / "now.csv").write_text("Ana,Attic\nBo,Attic\n")
    ran = envyless("solve choices.csv --current now.csv")
    assert (ran.code, "--allow-worse" in ran.out + ran.err) == (3, True)
    assert envyless("solve choices.csv --current now.csv --allow-worse --max-moves 1").code == 0


@pytest.mark.parametrize("file", ["old.json", "old.csv", "old.xlsx"])
def test_a_result_is_the_next_current_allocation(envyless, file):
    before = envyless(f"solve choices.csv --even --json -o {file}").json
    after = envyless(f"solve choices.csv --even --json --seed 5 --current {file}").json
    assert (after["assignment"], after["changes"]["moves"]) == (before["assignment"], [])
