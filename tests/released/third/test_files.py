"""Instances, results and saved work that the release wrote still open, whole."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

import envyless as el
from envyless.cli.app import run
from envyless.formats.work.opening import open_work
from envyless.formats.work.saving import work_bytes
from envyless.model.former_holds import select_hold_rules
from envyless.model.instance import fingerprint_of
from tests.released.third.jobs import FILES, INPUTS, JOBS, PAGE_JOBS
from tests.web.page_client import rows_of

# These have holds, whose rule is stricter now. Only JSON and saved work tell which rule they obey.
CHANGES = ("tenants", "tenants-only-listed", "rounds-amended")


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load_json(path):
    return json.loads(Path(path).read_bytes())


def test_the_files_are_in_the_formats_of_the_release():
    def list_formats(suffix):
        return {load_json(FILES / f"{name}{suffix}")["format"] for name in JOBS}

    assert list_formats(".envyless") == {2}
    assert list_formats(".json") == {1, 2}
    assert list_formats(".instance.json") == {1, 2, 3}


@pytest.mark.parametrize("name", JOBS)
def test_an_instance_keeps_its_rules_and_its_optimum(name):
    path, stored = FILES / f"{name}.instance.json", load_json(FILES / f"{name}.json")
    instance = el.read(path)
    el.write(instance, "copy.json")
    assert load_json("copy.json") == load_json(path)
    result = el.solve(instance, stored["fairness"], stored["efficiency"], seed=stored["seed"])
    el.write(result, "result.json")
    assert (load_json("result.json")["fingerprint"] == stored["fingerprint"]) != (name in CHANGES)
    if name in CHANGES:
        instance = select_hold_rules(instance, stored["fingerprint"])
        assert fingerprint_of(instance) == stored["fingerprint"]
        result = el.solve(instance, stored["fairness"], stored["efficiency"], seed=stored["seed"])
    assert (result.metrics.utilitarian, result.bound) == (
        stored["metrics"]["utilitarian"],
        stored["bound"],
    )


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize("name", JOBS)
def test_a_result_passes_the_check(name, suffix):
    instance = el.read(FILES / f"{name}.instance.json")
    report = el.check(instance, FILES / f"{name}{suffix}")
    if name.startswith("tenants") and suffix != ".json":  # Ana lost a room that she had not listed
        [violation] = report.violations
        assert violation.startswith('"Ana" may not end up worse off')
        instance = el.read(FILES / f"{name}.instance.json", allow_worse=True)
        report = el.check(instance, FILES / f"{name}{suffix}")
    assert (report.violations, report.false_claims) == ((), ())
    assert asdict(report.metrics).items() >= load_json(FILES / f"{name}.json")["metrics"].items()


@pytest.mark.parametrize("name", JOBS)
def test_saved_work_keeps_its_claims(name):
    el.write(el.load(FILES / f"{name}.envyless"), "result.json")
    assert load_json("result.json").items() >= load_json(FILES / f"{name}.json").items()


@pytest.mark.parametrize("name", [*JOBS, *PAGE_JOBS])
@pytest.mark.slow
def test_saved_work_gives_every_output(name):
    path = FILES / f"{name}.envyless"
    outputs = "-o result.csv -o result.xlsx -o report.html --lists lists.html --letters letters.csv"
    assert run(["export", str(path), *outputs.split()]) == 0
    expected = rows_of(path.with_suffix(".csv").read_bytes())
    for row, expected_row in zip(rows_of(Path("result.csv").read_bytes()), expected, strict=True):
        assert row.items() >= expected_row.items()
    assert len(rows_of(Path("letters.csv").read_bytes())) == len(expected)
    assert run(["check", str(path)]) == 0


@pytest.mark.parametrize("name", [*JOBS, *PAGE_JOBS])
def test_saved_work_can_be_saved_again(name):
    path = FILES / f"{name}.envyless"
    work = open_work(path)
    for file in work.inputs.files.values():
        assert file.data == (INPUTS / file.name).read_bytes()
    stored, saved = load_json(path)["work"], json.loads(work_bytes(work))["work"]
    for member in ("files", "options", "search", "handouts", "instance", "chosen"):
        assert saved[member] == stored[member], member
    assert saved["provenance"].items() >= stored["provenance"].items()
