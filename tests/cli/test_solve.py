import json
import signal
from pathlib import Path

import pytest

import envyless as el
from envyless import solver


def test_what_it_shows(envyless):
    ran = envyless("solve choices.csv")
    assert (ran.code, ran.err, ran.lines[0]) == (0, "", "3 people, 3 places, 3 seats")
    assert ran.lines[1].startswith("Read choices.csv as choices")
    assert {"Ana Den 2nd 1 1", "Cleo Attic 1st 2 0", "Envious people 2"} <= set(ran.lines)
    assert any(line.startswith("2nd choice 2") for line in ran.lines)
    assert "Proved optimal" in ran.out


def test_a_gap_and_a_notice_in_plain_words(envyless):
    assert (
        "Not proved optimal" in envyless("solve choices.csv --min-welfare 0.7 --time-limit 0").out
    )
    ran = envyless("solve choices.csv --fairness envy-free")
    assert "--fairness envious --efficiency served gives 1 more" in " ".join(ran.lines)


def test_json_is_alone_on_standard_output(envyless):
    Path("choices.csv").write_text("Name,First choice,Second choice\nAna,Den,Den\nBo,Attic,Den\n")
    ran = envyless("solve choices.csv --json --seed 3 -o result.json")
    assert ran.json == json.loads(Path("result.json").read_text())
    assert (ran.json["assignment"], ran.json["seed"]) == ({"Ana": "Den", "Bo": "Attic"}, 3)
    assert ran.err.startswith("Warning: ")


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.csv", b"\xef\xbb\xbfperson"), ("a.xlsx", b"PK"), ("a.HTML", b"<!doctype")],
)
def test_output_files(envyless, name, start):
    assert envyless("solve choices.csv -o", name).lines[-1] == f"Wrote {name}"
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize("output", ["choices.csv", "./rooms.csv", "nowhere/a.csv", "a.txt", ""])
def test_a_bad_output_is_refused_before_the_solve(envyless, folder, monkeypatch, output):
    Path("rooms.csv").write_text("Room,Capacity\nAttic,1\nDen,1\nLoft,1\n")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    monkeypatch.delattr(solver, "run")
    assert envyless("solve choices.csv --houses rooms.csv -o", output).code == 2
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_long_tables_are_cut(envyless):
    Path("many.soi").write_text("# ALTERNATIVE NAME 1: Hall\n100: 1\n")
    assert (
        "... and 40 more. To get everybody, add: -o result.xlsx" in envyless("solve many.soi").lines
    )


def test_names_print_as_text(envyless):
    names = {"\x1b[31mAna": {"[bold]Den[/]": 1}, ":smile:": {"[/oops]": 1}}
    el.write(el.Instance(names), "names.json")
    ran = envyless("solve names.json")
    assert {r"\x1b[31mAna [bold]Den[/] 1st 1 0", ":smile: [/oops] 1st 1 0"} <= set(ran.lines)


def test_ctrl_c_keeps_the_best_so_far(envyless, monkeypatch):
    run = solver.run

    def interrupted(*arguments):
        signal.raise_signal(signal.SIGINT)
        return run(*arguments)

    monkeypatch.setattr(solver, "run", interrupted)
    ran = envyless("solve choices.csv --min-welfare 0.7 --json -o result.json")
    assert (ran.code, ran.json["status"], ran.json["metrics"]["size"]) == (0, "feasible", 3)
    assert ran.err.startswith("Stopped early")
    assert json.loads(Path("result.json").read_text()) == ran.json


def test_a_second_file_gets_a_hint(envyless):
    ran = envyless("solve choices.csv rooms.csv")
    assert (ran.code, "--houses FILE" in ran.err) == (2, True)
    assert "--houses" not in envyless("serve rooms.csv").err


def test_a_header_alone_is_legal_but_warned_of(envyless):
    Path("choices.csv").write_text("Name,First choice,Second choice\n")
    ran = envyless("solve choices.csv")
    assert (ran.code, ran.lines[-1]) == (0, "There is nobody to place.")
    assert ran.err.startswith("Warning: choices.csv has no answers")
    assert "worth" not in ran.out


def test_a_report_ends_with_the_line_that_makes_it(envyless, folder):
    line = "solve choices.csv --capacity 2 --efficiency served -o report.html"
    assert envyless(line).code == 0
    assert f"<code>envyless {line}</code>" in (folder / "report.html").read_text()


def test_only_a_report_can_be_published(envyless):
    ran = envyless("solve choices.csv --publish -o result.xlsx")
    assert (ran.code, "-o report.html" in ran.err) == (2, True)
