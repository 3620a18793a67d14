"""Files that the release wrote still open, whole."""

import csv
import json
import shutil
from dataclasses import asdict
from fractions import Fraction

import pytest

import envyless as el
from envyless.formats import read_allocation
from tests.released.markets import EXPERIMENT, FILES, MARKETS, RESULTS, TABLES


def members_of(path):
    return json.loads(path.read_text())


def contents(instance, folder):
    """Everything in an instance, rules included."""
    el.write(instance, folder / "instance.json")
    return members_of(folder / "instance.json")


@pytest.mark.parametrize("name", MARKETS)
def test_instance_json(name, tmp_path):
    stored = FILES / "instances" / f"{name}.json"
    opened, original = el.read(stored), MARKETS[name]()
    assert (list(opened.agents), opened.capacities) == (list(original.agents), original.capacities)
    assert all(opened.preferences(a) == original.preferences(a) for a in original.agents)
    # No new members either: the release would refuse them.
    assert contents(opened, tmp_path) == contents(original, tmp_path) == members_of(stored)


def test_instance_csv():
    opened, original = el.read(FILES / "instances/plain.csv"), MARKETS["plain"]()
    assert (list(opened.agents), opened.capacities) == (list(original.agents), original.capacities)
    assert all(opened.preferences(a) == original.preferences(a) for a in original.agents)


@pytest.mark.parametrize("file", [*(f"{name}.json" for name in RESULTS), *TABLES])
def test_results_keep_their_allocation_and_pass_the_check(file):
    path = FILES / "results" / file
    stored = members_of(path.with_suffix(".json"))
    market, request = RESULTS[path.stem]
    instance = el.read(FILES / "instances" / f"{market}.json")
    houses = [*map(str, instance.houses), None]
    placed = [houses[h] for h in read_allocation(path, instance).house_of]
    assert placed == [None if h is None else str(h) for h in stored["assignment"].values()]

    is_json = path.suffix == ".json"
    goal = {} if is_json else {name: value for name, value in request.items() if name != "seed"}
    found = el.check(instance, path, **goal)
    assert (found.violations, found.false_claims, found.optimal) == ((), (), True)
    assert asdict(found.metrics).items() >= stored["metrics"].items()
    assert found.certified == (True if is_json and "prices" in stored else None)


@pytest.mark.parametrize("name", RESULTS)
def test_result_json_keeps_its_claims(name):
    path = FILES / "results" / f"{name}.json"
    stored, opened = members_of(path), read_allocation(path, MARKETS[RESULTS[name][0]]())
    plain = "fairness efficiency seed min_size status bound efficient method metrics"
    for member in plain.split():
        assert getattr(opened, member) == stored[member], member
    assert opened.min_welfare == (stored["min_welfare"] and Fraction(stored["min_welfare"]))
    prices = {house: Fraction(price) for house, price in stored.get("prices", {}).items()}
    assert {str(house): price for house, price in (opened.prices or {}).items()} == prices


def table(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


@pytest.mark.parametrize(("cut", "found"), [(0, 4), (40, 3)], ids=["finished", "killed"])
def test_an_experiment_resumes(cut, found, tmp_path):
    """The last trial's market has one best outcome, so its rows do not depend on the lottery."""
    folder = shutil.copytree(FILES / "experiment", tmp_path / "experiment")
    rows = (folder / "trials.csv").read_bytes()
    (folder / "trials.csv").write_bytes(rows[: len(rows) - cut])
    reports = []
    el.experiment(folder, **EXPERIMENT, progress=lambda done, _: reports.append(done))
    assert reports == list(range(found, 5))
    for name in ("trials.csv", "summary.csv"):
        for now, then in zip(table(folder / name), table(FILES / "experiment" / name), strict=True):
            assert now.items() >= then.items()
