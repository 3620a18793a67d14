"""Instances and results that the release wrote still open, whole."""

from dataclasses import asdict

import pytest

import envyless as el
from tests.released.second import jobs
from tests.released.second.jobs import FILES, RESULTS, command, command_words, read, stored

every_result = pytest.mark.parametrize(
    "path",
    [FILES / "results" / f"{name}{suffix}" for name in RESULTS for suffix in jobs.RESULT_SUFFIXES],
    ids=lambda path: path.name,
)


def members_of(path):
    """The JSON of the result that `path` holds in any format."""
    return stored(f"results/{path.stem}.json")


def places_in(path):
    """In the order of the people, since the names that tell namesakes apart are ours to word."""
    return list(members_of(path)["assignment"].values())


@pytest.mark.parametrize("name", jobs.INSTANCES)
def test_an_instance_keeps_its_rules(name, tmp_path):
    path, copy = FILES / "instances" / f"{name}.json", tmp_path / "copy.json"
    el.write(el.read(path), copy)
    assert jobs.behaviour(path) == stored("behaviours.json")[name]
    if copy.read_bytes() != path.read_bytes():
        assert jobs.behaviour(copy) == stored("behaviours.json")[name]


@every_result
def test_a_result_passes_the_check(path):
    found = el.check(read(RESULTS[path.stem]), path, "envious", "utilitarian")
    assert (found.violations, found.false_claims, found.optimal) == ((), (), True)
    assert asdict(found.metrics).items() >= members_of(path)["metrics"].items()


@every_result
def test_a_result_is_explained(path):
    job = RESULTS[path.stem]
    people = read(job).agents
    files = [*command_words(job), path]
    assert list(command("explain", *files, "--all")["letters"]) == list(people)
    assert command("explain", *files, people[1])["house"] == places_in(path)[1]


@every_result
def test_a_result_serves_as_the_current_allocation(path):
    job = RESULTS[path.stem] | {"current": path, "max_moves": "0"}
    result = command("solve", *command_words(job))
    assert list(result["assignment"].values()) == places_in(path)
    assert not any(result["changes"].values())


@every_result
def test_a_result_serves_as_pins(path):
    job = RESULTS[path.stem] | {"pinned": path}
    result = command("solve", *command_words(job))
    assert list(result["assignment"].values()) == places_in(path)
    assert result["pinned"] == [person for person, place in result["assignment"].items() if place]
