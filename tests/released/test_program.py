"""A program written against the release: its functions and its commands.

These tests pass on the release, and are not adapted to later code. They assert nothing that the
lottery decides, and no wording.
"""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import envyless as el
from envyless.cli.app import run
from tests.released.markets import MARKETS

# The people are made up. Each goal has one best allocation.
ROOMS = {"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 3, "Loft": 1}}
BEST = {"Ana": "Den", "Bo": "Attic"}
INPUTS = {
    "scores.csv": "Name,Attic,Den,Loft\nAna,3,2,0\nBo,3,0,1\n",
    "form.csv": "Name,First choice,Second choice\nAna,Attic,Den\nBo,Den,Loft\nCy,Attic,Loft\n",
    "rooms.csv": "Room,Capacity,Minimum,Group\nAttic,1,,North\nDen,3,2,North\nLoft,1,,South\n",
    "groups.csv": "Group,Capacity\nNorth,2\nSouth,1\n",
    "pinned.csv": "Person,Place\nAna,Attic\n",
    "forbidden.csv": "Person,Place\nCy,Loft\n",
}
RULED = {"Ana": "Attic", "Bo": "Loft", "Cy": None}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in INPUTS.items():
        Path(name).write_text(text)


def test_every_form_of_values():
    rows = [[3, 2, 0], [3, 0, 1]]
    for values in (rows, np.array(rows), sparse.csr_array(rows)):
        assert el.solve(el.Instance(values, [1, 1, 1])).assignment == {0: 1, 1: 0}
    ranked = el.Instance.from_rankings(
        {"Ana": ["Attic", ["Den", "Loft"]]}, [10, 4], 2, houses=["Attic", "Den", "Loft", "Shed"]
    )
    assert ranked.preferences("Ana") == {"Attic": 10, "Den": 4, "Loft": 4}
    assert (list(ranked.agents), ranked.capacities["Shed"], ranked.notes) == (["Ana"], 2, ())


def test_a_result():
    rooms = el.Instance(ROOMS)
    result = el.solve(rooms, "total-envy", "utilitarian", time_limit=None, seed=3)
    assert (result.assignment, result.pinned) == (BEST, frozenset())
    assert (result.status, result.bound, result.efficient) == ("optimal", 1, True)
    assert (result.fairness, result.efficiency, result.seed) == ("total-envy", "utilitarian", 3)
    assert result.metrics == el.evaluate(rooms, BEST) == el.Metrics(2, 5, 2, 2, 1, 1, 1)
    assert (result.instance, list(result.prices)) == (rooms, ["Attic", "Den", "Loft"])
    assert el.solve(rooms, min_welfare=0.6).assignment == {"Ana": "Den", "Bo": "Loft"}
    assert el.solve(rooms, efficiency="size", min_size=1).metrics.envious == 0


@pytest.mark.parametrize(
    ("efficiency", "metric", "best"),
    [
        ("utilitarian", "utilitarian", [(10.75, 0), (11.75, 2), (11.75, 2.75), (11.75, 1.75)]),
        ("egalitarian", "minimum", [(1.25, 0), (2, 3), (2, 4), (2, 2)]),
        ("size", "size", [(5, 0)] * 4),
    ],
)
def test_every_goal_under_every_rule(efficiency, metric, best):
    instance, found = MARKETS["all-rules"](), []
    for fairness in ("envy-free", "envious", "total-envy", "max-envy"):
        result = el.solve(instance, fairness=fairness, efficiency=efficiency)
        assert (result.status, result.pinned) == ("optimal", {"Farah"})
        found.append((getattr(result.metrics, metric), result.bound))
    assert found == best


def test_errors_and_warnings():
    with pytest.raises(el.InputError) as caught:
        el.Instance([[-1]])
    assert isinstance(caught.value, ValueError)
    assert isinstance(caught.value, el.EnvylessError)
    with pytest.raises(el.InfeasibleError):
        el.solve(el.Instance([[1], [1]]), efficiency="size", min_size=2)
    with pytest.warns(el.EnvylessWarning):
        el.Instance.from_rankings({"Ana": ["Attic", "Attic"]})


def test_analysis():
    rooms = el.Instance(ROOMS)
    comparison = el.compare(rooms, {"Ana": "Attic"}, time_limit=60, seed=1)
    goals, result, price = comparison.options[0]
    assert (goals[0], result.assignment, price) == (("envious", "utilitarian"), BEST, 0)
    assert comparison.results["envy-free", "size"].assignment == {"Ana": "Den", "Bo": "Loft"}
    assert (comparison.own.envious, comparison.lottery.envious, comparison.missing) == (1, 1, {})

    front = el.frontier(rooms, "total-envy", time_limit=60, seed=1)
    assert [point[:3] for point in front.points] == [(3, 0, True), (5, 1, True)]
    assert front.complete

    why = el.explain(result, "Ana")
    [reason] = why.reasons
    assert (why.house, why.value, why.choice, why.envied) == ("Den", 2, 2, {"Bo": 1})
    assert (reason.kind, reason.moves, reason.loss) == ("taken", {"Ana": "Attic", "Bo": "Loft"}, 2)

    found = el.check(rooms, reason.moves, "envious", "utilitarian", time_limit=60)
    assert (found.ok, found.optimal, found.optimum.assignment) == (True, False, BEST)
    assert el.check(rooms, result).certified
    assert not el.check(rooms, {"Ana": "Attic", "Bo": "Attic"})


def test_reading_and_writing(folder):
    rules = {name: f"{name}.csv" for name in ("groups", "pinned", "forbidden")}
    instance = el.read("form.csv", "rooms.csv", only_listed=True, **rules)
    result = el.solve(instance)
    assert result.assignment == RULED
    for file in ("result.csv", "result.xlsx", "result.json"):
        el.write(result, file)
        assert el.check(instance, file).metrics == result.metrics
    assert Path("result.csv").read_text("utf-8-sig").startswith("person,place,choice,value,envy")
    market = el.generate("ranked", 4, 6, choices=2, seed=1)
    assert len(market.houses) == 6
    assert list(market.preferences(market.agents[0]).values()) == [2, 1]


def test_commands(folder, capsys):
    def command(line, code=0):
        assert run([*line.split(), "--json"]) == code
        return json.loads(capsys.readouterr().out or "null")

    scores = "scores.csv --cells scores"
    result = command(f"solve {scores} --fairness max-envy --time-limit 60 --seed 2 -o result.json")
    assert result == json.loads(Path("result.json").read_text())
    assert (result["format"], result["assignment"], result["status"]) == (1, BEST, "optimal")
    names = "size utilitarian served minimum envious total_envy max_envy"
    assert [result["metrics"][name] for name in names.split()] == [2, 5, 2, 2, 1, 1, 1]
    rules = "--houses rooms.csv --groups groups.csv --pinned pinned.csv --forbidden forbidden.csv"
    assert command(f"solve form.csv {rules} --only-listed")["assignment"] == RULED

    compared = command(f"compare {scores} --allocation result.json")
    assert compared["options"][compared["goals"][0]["option"]]["result"]["assignment"] == BEST
    assert (compared["own"]["price"], compared["lottery"]["metrics"]["size"]) == (0, 2)
    assert [point["welfare"] for point in command(f"frontier {scores}")["points"]] == [3, 5]
    assert command(f"explain {scores} result.json Ana")["reasons"][0]["kind"] == "taken"
    checked = command(f"check {scores} result.json")
    assert (checked["ok"], checked["certified"], checked["optimal"]) == (True, True, True)
    assert command("generate borda --agents 3 --houses 4 --density 1 -o m.json")["values"] == 12
    small = "--agents 2 --houses 2 --densities 1 --valuations binary --cells MEC,MEMW --trials 1"
    assert command(f"experiment -o study {small} --jobs 1")["proved"] == 2

    assert command("solve missing.csv", code=2) is None
    assert command(f"solve {scores} --min-size 3", code=3) is None
    Path("barred.csv").write_text("Person,Place\nBo,Attic\n")
    assert command(f"check {scores} result.json --forbidden barred.csv", code=3)["violations"]
