"""An amendment inherits from saved work, and keeps the changes by hand."""

from pathlib import Path

import pytest

import envyless as el
from envyless.model.by_hand import changed_by_hand
from tests.defaults.helpers import load_uploads, write_files
from tests.web.page_client import below, rows_of

AMEND = "solve form.csv --current week.envyless --json"
SAVED = {"Ana Berg": "Judo", "Bo Chen": "Art", "Cy Diaz": "Art", "Di Evans": "Chess"}


@pytest.fixture(autouse=True)
def save_week(copy_case, run_command):
    copy_case("amend-drops-rules")
    run_command(
        "solve form.csv --houses places.csv --forbidden forbidden.csv --apart apart.csv "
        "--efficiency served --fairness max-envy --scores 10,7 --title Week -o week.envyless"
    )


def append_text(path, text):
    Path(path).write_text(Path(path).read_text() + text)


@pytest.mark.parametrize("houses", ["", "--houses places.csv"])
def test_places_rules_goal_and_reading_options_are_inherited(houses, run_command):
    for name in ("forbidden.csv", "apart.csv"):
        Path(name).unlink()
    result = run_command(f"{AMEND} {houses}").json
    assert result["assignment"] == SAVED
    assert (result["fairness"], result["efficiency"]) == ("max-envy", "served")
    assert result["metrics"]["utilitarian"] == 34


def test_the_library_inherits_the_same():
    result = el.solve(el.read("form.csv", current="week.envyless"))
    assert result.assignment == SAVED
    assert (result.fairness, result.efficiency) == ("max-envy", "served")
    assert el.solve(result.instance, "envious").fairness == "envious"


def test_the_page_inherits_the_same(user):
    user.upload(**load_uploads(source="form.csv", current="week.envyless"))
    assert {"houses", "forbidden", "apart"} < user.workspace.inputs.files.keys()
    user.send(user.url, action="search", shown="")
    assert user.workspace.inputs.options["scores"] == "10,7"


def test_a_given_option_replaces_only_its_own(run_command):
    write_files(other="Name,Place\nCy Diaz,Art\n")
    result = run_command(f"{AMEND} --forbidden other.csv --efficiency utilitarian").json
    assert list(result["assignment"].values()) == ["Art", "Judo", "Chess", "Chess"]
    assert (result["fairness"], result["efficiency"]) == ("max-envy", "utilitarian")


def test_unset_drops_an_option(run_command):
    result = run_command(f"{AMEND} --unset forbidden --unset scores,fairness").json
    assert list(result["assignment"].values()) == ["Art", "Judo", "Art", "Chess"]
    assert (result["fairness"], result["efficiency"]) == ("envious", "served")
    assert result["metrics"]["utilitarian"] == 8


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{AMEND} --unset forbiden", 'Did you mean "forbidden"'),
        ("solve form.csv --unset forbidden", "only an amendment of saved work inherits"),
    ],
)
def test_a_bad_unset_is_refused(line, message, run_command):
    assert message in run_command(line, 2).err


def test_a_second_amendment_inherits_from_the_first(run_command):
    """Bo leaves, though a rule names him. The limit on moves is not inherited."""
    Path("form.csv").write_text(Path("form.csv").read_text().replace("Bo Chen,7a,Judo,Art\n", ""))
    run_command(f"{AMEND} --max-moves 0 -o second.envyless")
    append_text("form.csv", "Eli Fox,7b,Judo,Art\n")
    result = run_command("solve form.csv --current second.envyless --json --lists l.html").json
    assert list(result["assignment"].values()) == ["Judo", "Art", "Chess", "Judo"]
    assert "<title>Week</title>" in Path("l.html").read_text()
    result = run_command("solve form.csv --current second.envyless --unset forbidden --json").json
    assert result["assignment"]["Ana Berg"] == "Art"


def test_reading_options_follow_the_headers_of_a_new_export(run_command):
    write_files(old="Who,x,y\nAna,Art,Judo\nBo,Art,Chess\n")
    write_files(new="Time,Who,y,x\n1,Ana,Judo,Art\n2,Bo,Chess,Art\n")
    run_command("solve old.csv --person A --columns B,C --layout choices -o w.envyless")
    with pytest.warns(el.EnvylessWarning, match='not among --columns: "Time"'):
        instance = el.read("new.csv", current="w.envyless")
    assert instance.preferences("Ana") == {"Art": 2, "Judo": 1}


@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".json", ".envyless"])
def test_a_change_by_hand_is_kept_and_can_be_changed_again(suffix):
    solved = el.solve(el.read("form.csv", "places.csv"))
    el.write(changed_by_hand(solved, [{0: 2}]), f"changed{suffix}")  # Ana from Art to Chess
    amended = el.solve(el.read("form.csv", "places.csv", current=f"changed{suffix}"))
    assert amended.assignment["Ana Berg"] == "Chess"
    el.write(changed_by_hand(amended, [{0: 1}]), f"again{suffix}")
    amended = el.solve(el.read("form.csv", "places.csv", current=f"again{suffix}"))
    assert amended.assignment["Ana Berg"] == "Judo"


def test_on_the_page_a_change_by_hand_can_be_changed_in_an_amendment(user):
    def move_ana(option, place):
        page = user.send(below(option, "move"), action="move", who="Ana Berg", place=place)
        return page.url.raw_path.decode()

    user.upload(**load_uploads(source="form.csv", houses="places.csv"))
    user.search()
    changed = move_ana(f"{user.workspace.search_url}/A", "Chess")
    user.url = user.send(below(changed, "amend")).url.path
    user.search()
    changed = move_ana(f"{user.workspace.search_url}/A", "Judo")
    assert rows_of(user.visit(below(changed, "allocation.csv")).content)[0]["place"] == "Judo"


@pytest.mark.parametrize("renamed_files", [("form.csv", "places.csv"), ("places.csv",)])
def test_a_place_that_may_be_renamed_is_a_question(renamed_files, run_command):
    for path in map(Path, renamed_files):
        path.write_text(path.read_text().replace("Art", "Painting"))
    amend = f"{AMEND} --houses places.csv"
    assert '"Art" went, and "Painting" came' in run_command(amend, 2).err
    changes = run_command(f"{amend} --assume current-places-replaced").json["changes"]
    assert [change["person"] for change in changes["cancelled"]] == ["Bo Chen", "Cy Diaz"]


def test_a_removed_place_beside_an_empty_one_is_no_question(run_command):
    append_text("places.csv", "Choir,2\n")
    run_command(f"{AMEND} --houses places.csv -o second.envyless")
    write_files(places="Place,Seats\nJudo,2\nChess,2\nChoir,2\n")
    result = run_command("solve form.csv --houses places.csv --current second.envyless --json").json
    assert len(result["changes"]["cancelled"]) == 2


def test_a_workbook_asks_for_the_rules_that_it_was_solved_with(run_command):
    run_command("export week.envyless -o week.xlsx")
    amend = "solve form.csv --houses places.csv --current week.xlsx --apart apart.csv --json"
    assert "it was solved with --forbidden, which" in run_command(amend, 2).err
    assert run_command(f"{amend} --forbidden forbidden.csv").json["assignment"] == SAVED
    dropped = run_command(f"{amend} --assume current-rules-dropped").json
    assert dropped["assignment"]["Ana Berg"] == "Art"


def test_an_error_in_an_inherited_file_says_so(run_command):
    write_files(quotas="Who,Where,Most\nClass=7b,Judo,0\n")
    run_command(f"{AMEND} --quotas quotas.csv -o second.envyless")
    Path("form.csv").write_text(Path("form.csv").read_text().replace("7b", "7a"))
    error = run_command("solve form.csv --current second.envyless", 2).err
    assert "the copy in second.envyless: give a corrected --quotas, or --unset quotas" in error


def test_an_error_in_an_inherited_setting_says_so(run_command):
    run_command(f"{AMEND} --by Class -o second.envyless")
    Path("form.csv").write_text(Path("form.csv").read_text().replace("Class", "Form"))
    amend = "solve form.csv --current second.envyless --lists l.html"
    assert "That option is inherited" in run_command(amend, 2).err
    run_command(f"{amend} --unset by")


def test_the_library_uses_and_keeps_the_settings_of_lists():
    el.write(el.solve(el.read("form.csv", current="week.envyless")), "second.envyless")
    el.write(el.load("second.envyless"), "saved.html", lists=True)
    el.write(el.load("second.envyless"), "given.html", lists=True, title="Day")
    assert "<title>Week</title>" in Path("saved.html").read_text()
    assert "<title>Day</title>" in Path("given.html").read_text()
