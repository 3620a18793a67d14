"""No output destroys an input, or other saved work."""

from pathlib import Path

import pytest

import envyless as el

SOLVE = "solve form.csv --houses places.csv --forbidden forbidden.csv"


@pytest.fixture(autouse=True)
def save_week(copy_case, run_command):
    copy_case("amend-drops-rules")
    run_command(f"{SOLVE} -o week.envyless")


def read_directory():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize(
    "line",
    [
        "export week.envyless -o form.csv",
        "export week.envyless -o result.csv --letters places.csv",
        "export week.envyless -o renamed.csv",
        "explain week.envyless --all -o form.csv",
        "solve form.csv --current week.envyless -o forbidden.csv",
        "solve form.csv --current week.envyless --unset forbidden -o forbidden.csv",
    ],
)
def test_a_file_that_the_work_was_made_from_is_not_replaced(line, run_command):
    Path("renamed.csv").write_bytes(Path("form.csv").read_bytes())
    Path("form.csv").write_text(Path("form.csv").read_text() + "Eli Fox,7b,Art,Judo\n")
    before = read_directory()
    assert "the work was made from this file" in run_command(line, 2).err
    assert read_directory() == before


def test_the_library_does_not_replace_an_input():
    before, result = read_directory(), el.load("week.envyless")
    for thing in (result, el.explain(result)):
        with pytest.raises(el.InputError, match="the work was made from this file"):
            el.write(thing, "form.csv")
    assert read_directory() == before


def test_other_saved_work_is_kept_under_a_free_name(run_command):
    first = Path("week.envyless").read_bytes()
    warning = run_command("solve form.csv --houses places.csv -o week.envyless").err
    assert "kept as week-replaced-1.envyless" in warning
    second = Path("week.envyless").read_bytes()
    with pytest.warns(el.EnvylessWarning, match="kept as week-replaced-2.envyless"):
        el.write(el.solve(el.read("form.csv", capacity=3)), "week.envyless")
    assert [Path(f"week-replaced-{k}.envyless").read_bytes() for k in (1, 2)] == [first, second]


def test_the_same_work_is_not_kept_twice(run_command):
    before = read_directory().keys()
    assert run_command(f"{SOLVE} -o week.envyless").err == ""
    assert read_directory().keys() == before


def test_the_files_behind_earlier_amendments_are_not_replaced(run_command):
    Path("later.csv").write_text(Path("form.csv").read_text() + "Eli Fox,7b,Art,Judo\n")
    run_command("solve later.csv --current week.envyless -o second.envyless")
    run_command("solve later.csv --current second.envyless -o third.envyless")
    assert "made from this file" in run_command("export third.envyless -o form.csv", 2).err
