"""Optima on real data, computed independently (expected.json beside the data)."""

import json

import pytest

import envyless as el
from envyless.model.metrics import profile
from envyless.model.result import solution_of

GLASGOW = [f"glasgow/00038-0000000{year}.soi" for year in (1, 2, 4, 7)]
PREFLIB = [
    f"preflib/{name}" for name in ("00039-00000001.cat", "00039-00000003.cat", "00009-00000001.soc")
]
WPI = [f"wpi/{years}_student_preference.csv" for years in ("2017-2018", "2019-2020")]


def load(data, name):
    houses = data / name.replace("student_preference", "project_capacity") if name in WPI else None
    expected = json.loads((data / "expected.json").read_text())[name]
    return el.read(data / name, houses), expected


def envy(result):
    return getattr(result.metrics, result.fairness.replace("-", "_"))


@pytest.mark.parametrize("name", GLASGOW + PREFLIB + WPI)
def test_least_envy(data, name):
    instance, expected = load(data, name)
    assert el.solve(instance).metrics.utilitarian == expected["max_utilitarian"]
    for cell, least in expected["least"].items():
        fairness, efficiency = cell.split("/")
        searched = name == WPI[1] and efficiency != "utilitarian"
        result = el.solve(instance, fairness, efficiency, time_limit=0 if searched else 600)
        known = least if isinstance(least, dict) else {"at_least": least, "at_most": least}
        assert known["at_least"] <= envy(result) <= known["at_most"], cell
        assert result.status == "optimal" or searched, cell
        if efficiency == "egalitarian":
            level = {"served": result.metrics.served, "minimum": result.metrics.minimum}
            assert level == expected["max_egalitarian"]


@pytest.mark.parametrize("name", GLASGOW + WPI)
def test_envy_free(data, name):
    instance, expected = load(data, name)
    measures = {
        "size": ["size"],
        "utilitarian": ["utilitarian"],
        "egalitarian": ["served", "minimum"],
    }
    for efficiency, names in measures.items():
        metrics = el.solve(instance, "envy-free", efficiency).metrics
        assert metrics.envious == 0
        assert [getattr(metrics, n) for n in names] == [expected["envy-free"][n] for n in names]


@pytest.mark.parametrize("name", GLASGOW[2:])
def test_supervisors_limits(data, name):
    houses, groups = (data / name.replace(".soi", f"-{kind}.csv") for kind in ("houses", "groups"))
    result = el.solve(el.read(data / name, houses, groups=groups, only_listed=True))
    found = {"max_utilitarian": result.metrics.utilitarian, "envious/utilitarian": envy(result)}
    assert found == load(data, name)[1]["with_groups_only_listed"]
    assert result.status == "optimal"


@pytest.mark.parametrize("name", [*GLASGOW, WPI[1]])
def test_the_complete_order_of_objectives(data, name):
    instance, goals = load(data, name)[0], json.loads((data / "expected-goals.json").read_text())
    for cell, expected in goals[name].items():
        result = el.solve(instance, *cell.split("/"))
        for metric in ("served", "utilitarian", "envious", "total-envy"):
            assert getattr(result.metrics, metric.replace("-", "_")) == expected[metric], cell
        if result.efficiency in ("rank-maximal", "leximin"):
            found = profile(solution_of(result).market, solution_of(result).house_of)
            assert found + [0] * (len(expected["profile"]) - len(found)) == expected["profile"]


def test_everybody_on_their_own_list_under_supervisors_limits(data):
    name = GLASGOW[3]
    houses, groups = (data / name.replace(".soi", f"-{kind}.csv") for kind in ("houses", "groups"))
    result = el.solve(el.read(data / name, houses, groups=groups), efficiency="served")
    assert (result.metrics.served, result.metrics.utilitarian, envy(result)) == (51, 195, 22)
    assert result.status == "optimal"
