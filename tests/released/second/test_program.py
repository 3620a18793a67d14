"""A program written against the release's functions and commands. Each request has one answer."""

from pathlib import Path

import pytest

import envyless as el
from tests.released.second import jobs, json_keys, works
from tests.released.second.jobs import CHANGE, FILES, SCHOOL, command, command_words, read, stored
from tests.web.page_client import rows_of

VALUES = {
    "Ana": {"Attic": 97, "Den": 61, "Loft": 20},
    "Bo": {"Attic": 89, "Den": 40, "Loft": 3},
    "Cy": {"Attic": 83, "Den": 70, "Loft": 11},
    "Di": {"Attic": 30, "Den": 92, "Loft": 47},
    "Ed": {"Attic": 14, "Den": 78, "Loft": 9},
}
SEATS = {"Attic": 2, "Den": 3, "Loft": 2}
BEST = {"Ana": "Attic", "Bo": "Attic", "Cy": "Den", "Di": "Den", "Ed": "Den"}
CURRENT = {"Ana": "Den", "Bo": "Loft", "Cy": "Attic", "Di": "Attic"}
# The keywords of `Instance` that say the same as the files of `jobs.INSTANCES`.
RULES = {
    "teams": {"together": [("Ana", "Cy")]},
    "separations": {"apart": [("Di", "Ed")]},
    "quotas": {
        "quotas": {
            "few of 7a": el.Quota(["Ana", "Bo", "Ed"], ["Attic"], 0, 1),
            "some of 7b": el.Quota(agents=["Cy", "Di"], houses=["Loft"], least=1),
        }
    },
    "must-open": {"quotas": {"open": el.Quota(houses=["Loft"], least=1)}},
    "even": {"even": True},
    "current": {"current": CURRENT},
    "max-moves": {"current": CURRENT, "max_moves": 1},
    "allow-worse": {"current": CURRENT, "allow_worse": True},
}


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def best_under(name):
    return stored("behaviours.json")[name]["assignment"]


@pytest.mark.parametrize("name", RULES)
def test_rules_as_arguments(name):
    result = el.solve(el.Instance(VALUES, SEATS, **RULES[name]))
    assert (result.assignment, result.status) == (best_under(name), "optimal")


@pytest.mark.parametrize("name", jobs.INSTANCES)
def test_rules_as_files(name):
    job = jobs.INSTANCES[name]
    assert el.solve(read(job)).assignment == best_under(name)
    assert command("solve", *command_words(job))["assignment"] == best_under(name)


@pytest.mark.parametrize("name", ["untidy", "sheets", "partners"])
def test_options_of_reading(name):
    job = works.CHOSEN[name]
    then = rows_of((FILES / "work" / f"{name}.csv").read_bytes())
    places = {row["person"]: row["place"] or None for row in then}
    assert el.solve(read(job)).assignment == places
    assert command("solve", *command_words(job))["assignment"] == places


def test_rankings_take_rules_under_every_efficiency():
    rankings = {"Ana": ["Attic", "Den"], "Bo": ["Attic"], "Cy": ["Attic", "Loft"]}
    instance = el.Instance.from_rankings(rankings, [2, 1], 2, apart=[("Ana", "Bo", "Cy")])
    for efficiency in ("served", "rank-maximal", "leximin"):
        result = el.solve(instance, efficiency=efficiency)
        assert result.assignment == {"Ana": "Den", "Bo": "Attic", "Cy": "Loft"}


def test_rules_that_conflict():
    quotas = {"full": el.Quota(houses=["Den"], least=3)}
    with pytest.raises(el.InfeasibleError):
        el.solve(
            el.Instance(VALUES, SEATS, apart=[("Ana", "Bo"), ("Cy", "Di", "Ed")], quotas=quotas)
        )


def test_the_frontier_of_a_change():
    front = el.frontier(read(CHANGE), "envious", efficiency="utilitarian")
    found = [(point.max_moves, point.welfare, point.proved) for point in front.points]
    assert found == [(0, 255, True), (1, 317, True), (2, 403, True)]
    assert (front.complete, front.impossible) == (True, ())
    assert front.points[1].result.assignment == best_under("max-moves")
    welfare, _envy, _proved, _min_welfare, result = front.points[0]
    assert welfare == result.metrics.utilitarian

    printed = command("frontier", *command_words(CHANGE), "--efficiency", "utilitarian")
    assert [(p["max_moves"], p["welfare"], p["proved"]) for p in printed["points"]] == found

    parted = el.Instance(VALUES, SEATS, current=CURRENT, apart=[("Cy", "Di")])
    assert el.frontier(parted).impossible == (0,)


def test_letters():
    result = el.solve(read(SCHOOL))
    letters = el.explain(result)
    assert all(person in str(letters) for person in BEST)
    el.write(result, "result.json")
    for suffix in ("csv", "xlsx", "html"):
        el.write(letters, f"library.{suffix}")
        words = [*command_words(SCHOOL), "result.json", "--all", "-o", f"command.{suffix}"]
        texts = command("explain", *words)["letters"]
    assert "Attic" in texts["Cy"]
    assert "Ana" not in texts["Cy"]
    for writer in ("library", "command"):
        rows = rows_of(Path(f"{writer}.csv").read_bytes())
        assert {row["person"]: row["place"] for row in rows} == BEST
        assert [row["choice"] for row in rows] == ["1", "1", "2", "1", "1"]
        assert all(row["place"] in row["letter"] for row in rows)
        assert Path(f"{writer}.xlsx").read_bytes().startswith(b"PK")
        assert "Cy" in Path(f"{writer}.html").read_text()


def test_a_published_report_leaves_out_the_carried_columns():
    words = command_words(jobs.RESULTS["namesakes"])
    command("solve", *words, "-o", "private.html")
    command("solve", *words, "-o", "public.html", "--publish")
    assert "zoe@example.org" in Path("private.html").read_text()
    assert "zoe@example.org" not in Path("public.html").read_text()
    assert "Zoë Lang" in Path("public.html").read_text()


def test_every_kind_of_change():
    changes = command("solve", *command_words(jobs.RESULTS["changes"]))["changes"]
    for kind, then in stored("results/changes.json")["changes"].items():
        [row], [old_row] = changes[kind], then
        assert row.items() >= old_row.items()


@pytest.mark.parametrize("form", json_keys.COMMANDS)
def test_positional_forms_and_json_keys(form):
    assert set(json_keys.json_keys(form)) >= set(stored("keys.json")[form])
