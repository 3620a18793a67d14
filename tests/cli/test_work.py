"""One solve, and everything else from its saved work. The people are made up."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest

import envyless as el
from envyless import formats, solver
from envyless.model.by_hand import changed_by_hand
from envyless.model.result import solution_of

FORM = """\
First name,Last name,Email,Class,First choice,Second choice
Rosa,Okafor,rosa@example.org,5a,Chess,Art
Tina,Smith,tina@example.org,5a,Chess,Art
Finn,Roth,finn@example.org,5b,Chess,Judo
Lena,Kern,lena@example.org,5b,Art,Judo
"""
PLACES = "Project,Seats,Room\nChess,1,101\nArt,2,102\nJudo,2,Gym\n"
SOLVE = "solve form.csv --houses places.csv"


@pytest.fixture(autouse=True)
def files(folder):
    Path("form.csv").write_text(FORM)
    Path("places.csv").write_text(PLACES)


def places_in(path):
    rows = csv.DictReader(Path(path).read_text("utf-8-sig").splitlines())
    return {row["person"]: row["place"] or None for row in rows}


def test_every_output_comes_from_one_solve_and_export_repeats_it(envyless, monkeypatch):
    outputs = "-o {0}.csv -o {0}.json --lists {0}-l.html --letters {0}-m.csv"
    ran = envyless(
        f"{SOLVE} -o w.envyless -o a.html --title Spring --by Class {outputs.format('a')}"
    )
    assert (ran.code, sum(line.startswith("Wrote") for line in ran.lines)) == (0, 6)
    Path("form.csv").unlink()
    assert envyless("export w.envyless -o b.html").code == 0  # its plot solves other goals
    monkeypatch.setattr(solver, "run", None)
    assert envyless(f"export w.envyless {outputs.format('b')}").code == 0
    for ending in (".csv", ".json", ".html", "-l.html", "-m.csv"):
        assert Path(f"a{ending}").read_bytes() == Path(f"b{ending}").read_bytes(), ending
    assert "Spring" in Path("b-l.html").read_text()
    assert envyless("export w.envyless").lines == ran.lines[:-7]
    assert envyless("export w.envyless --json").json["assignment"] == places_in("a.csv")
    assert el.load("w.envyless").assignment == places_in("a.csv")


@pytest.mark.parametrize("typed", ["Okafor, Rosa", "ROSA@example.org", "rosa"])
def test_explain_finds_a_person_in_saved_work(envyless, typed):
    envyless(f"{SOLVE} -o w.envyless")
    assert envyless("explain w.envyless --json", typed).json["agent"] == "Rosa Okafor"
    assert envyless("explain w.envyless", "Ina Smith").code == 2


def test_letters_on_the_terminal_keep_the_saved_language(envyless):
    envyless(f"{SOLVE} -o w.envyless --language de")
    assert "Dein Platz" in envyless("explain w.envyless --all").out
    assert "Your place" in envyless("explain w.envyless --all --json --language en").out


def test_an_output_that_cannot_be_written_is_kept_under_another_name(envyless, monkeypatch):
    write = formats.write_atomic

    def held_open(path, data):
        if str(path) == "a.xlsx":
            raise el.InputError("a.xlsx: it cannot be written.")
        write(path, data)

    monkeypatch.setattr("envyless.cli.targets.write_atomic", held_open)
    ran = envyless(f"{SOLVE} -o a.xlsx -o a-2.xlsx -o a.csv")
    assert (ran.code, "4 of 4 people got a place" in ran.out) == (2, True)
    assert "kept as a-3.xlsx" in ran.err
    rows = list(openpyxl.load_workbook("a-3.xlsx")["Allocation"].values)[1:]
    assert {row[0]: row[1] for row in rows} == places_in("a.csv")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{SOLVE} -o a.html --lists ./A.html", "given for two outputs"),
        (f"{SOLVE} --title Spring -o a.csv", "are for lists and letters"),
        (f"{SOLVE} --lists a.csv", "Use one of .html, .xlsx"),
        (f"{SOLVE} --apart a.csv --apart b.csv", "--apart takes one file"),
        ("solve w.envyless", "this is saved work"),
        ("export form.csv", "is not saved work"),
        ("export w.envyless -o w.envyless", "one of the input files"),
        ("check w.envyless --capacity 2", "--capacity does not apply to saved work"),
        ("explain x.envyless Rosa", "there is no such file"),
        ("check form.csv", "Missing argument 'ALLOCATION'"),
        ("explain w.envyless a.csv Rosa", "Give only the PERSON"),
    ],
)
def test_errors_come_before_anything_is_written(envyless, folder, line, message):
    envyless(f"{SOLVE} -o w.envyless")
    before = sorted(folder.iterdir())
    ran = envyless(line)
    assert (ran.code, message in ran.err) == (2, True), ran.err
    assert sorted(folder.iterdir()) == before


def swap_the_twins(members):
    """Rosa and Tina want the same, so swapping them changes no figure."""
    places = members["assignment"]
    places["Rosa Okafor"], places["Tina Smith"] = places["Tina Smith"], places["Rosa Okafor"]


@pytest.mark.parametrize(
    ("changes", "swapped", "draw", "code"),
    [
        ({}, False, "same", 0),
        ({}, True, "differs", 1),
        ({"version": "0.0.1"}, True, "unknown", 0),
        ({"fingerprint": "0"}, True, "unknown", 0),
        ({"repeatable": False}, True, "unknown", 0),
        ({"status": "feasible"}, True, "unknown", 0),
    ],
)
def test_check_repeats_the_draw(envyless, changes, swapped, draw, code):
    members = envyless(f"{SOLVE} --seed 7 -o w.envyless --json").json | changes
    if swapped:
        swap_the_twins(members)
    Path("a.json").write_text(json.dumps(members))
    ran = envyless("check w.envyless a.json --json")
    assert (ran.json["draw"], ran.json["ok"], ran.code) == (draw, not code, code)


def test_a_table_is_drawn_again_only_with_a_seed(envyless):
    envyless(f"{SOLVE} --seed 7 -o a.csv")
    check = "check form.csv a.csv --houses places.csv"
    assert envyless(f"{check} --json").json["draw"] == "unknown"
    assert envyless(f"{check} --json --seed 7").json["draw"] == "same"
    members = {"assignment": places_in("a.csv")}
    swap_the_twins(members)
    Path("a.csv").write_text("".join(f"{p},{h}\n" for p, h in members["assignment"].items()))
    ran = envyless(f"{check} --seed 7")
    assert (ran.code, '"Rosa Okafor" and "Tina Smith" differently' in ran.out) == (1, True)


@pytest.fixture
def by_hand():
    """Saved work in which Lena was moved from her first choice to her second."""
    result = el.solve(el.read("form.csv", "places.csv"))
    assert result.assignment["Lena Kern"] == "Art"
    el.write(changed_by_hand(result, [{3: 2}]), "w.envyless")


def test_changes_by_hand_differ_from_the_draw_but_pass(envyless, by_hand):
    ran = envyless("check w.envyless --json")
    assert (ran.code, ran.json["draw"]) == (0, "differs")
    assert solution_of(el.load("w.envyless")).by_hand.steps == ({3: 2},)


def test_amendments_leave_people_where_they_were_put(envyless, by_hand):
    first = envyless(f"{SOLVE} --current w.envyless -o x.envyless --json").json
    second = envyless(f"{SOLVE} --current x.envyless --json").json
    assert first["assignment"]["Lena Kern"] == second["assignment"]["Lena Kern"] == "Judo"
    assert first["metrics"]["size"] == 4
    freed = envyless(f"{SOLVE} --current x.envyless --assume by-hand-may-move --json").json
    assert freed["assignment"]["Lena Kern"] == "Art"


def test_a_change_by_hand_yields_to_a_new_rule_with_a_warning(envyless, by_hand):
    Path("bans.csv").write_text("Lena Kern,Judo\n")
    ran = envyless(f"{SOLVE} --current w.envyless --forbidden bans.csv --json")
    assert ran.json["assignment"]["Lena Kern"] == "Art"
    assert 'by hand for "Lena Kern" no longer fits' in ran.err


def test_a_newcomer_with_a_pupils_name_does_not_take_her_seat(envyless):
    before = envyless(f"{SOLVE} -o w.envyless --json").json["assignment"]
    header, rows = FORM.split("\n", 1)
    Path("form.csv").write_text(f"{header}\nLena,Kern,other@example.org,6a,Art,Judo\n{rows}")
    after = envyless(f"{SOLVE} --current w.envyless --max-moves 0 --json").json["assignment"]
    newcomer, *_, pupil = after.values()
    assert (before["Lena Kern"], pupil, newcomer) == ("Art", "Art", "Judo")
