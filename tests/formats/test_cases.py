"""Made-up files, each after one kind of export, are read rightly at once or after two questions.

`cases/cases.json` gives each one's arguments and its right reading: the numbers of `people` and
`places`, the largest `sum` of values, the places `taken`, and a pattern that the output `says`.
"""

import json
import re
import shlex
from pathlib import Path

import pytest

import envyless as el
from envyless.formats import AmbiguousError, ReadError
from envyless.formats.errors import with_answer
from envyless.model.instance import provenance_of
from envyless.model.notes import facts

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "cases.json").read_text())
ANSWER = re.compile(r"^ +(--.+?)(?:  +#.*)?$", re.MULTILINE)

pytestmark = pytest.mark.filterwarnings("ignore::envyless.EnvylessWarning")


@pytest.fixture(autouse=True)
def in_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


def keywords(arguments):
    """The keywords of `read` that command-line arguments stand for."""
    found = {}
    for argument in arguments:
        if argument.startswith("--"):
            flag, _, value = argument[2:].partition("=")
            name = flag.replace("-", "_")
            found[name] = value or True
        else:
            found[name] = argument
    return found


def instances(source, options, questions=2):
    """The instance at the end of every way through the answers, as they are printed."""
    try:
        yield el.read(source, **options)
    except ReadError as error:
        for answer in ANSWER.findall(str(error)) if questions else ():
            answered = with_answer(options, keywords(shlex.split(answer)))
            yield from instances(source, answered, questions - 1)


def is_right(case, instance):
    sizes = {"people": len(instance.agents), "places": len(instance.houses)}
    if any(case.get(name, size) != size for name, size in sizes.items()):
        return False
    result = el.solve(instance)
    found = {
        "sum": result.metrics.utilitarian,
        "taken": sorted(filter(None, result.assignment.values())),
    }
    lines = [f"{person} {place}" for person, place in result.assignment.items()]
    said_in_parts = [*instance.notes, *provenance_of(instance).warnings]
    said = "\n".join([*lines, *said_in_parts])
    assert not re.search(r"--[a-z]", " ".join(facts(said_in_parts))), "a document would name a flag"
    agrees = all(case.get(name, value) == value for name, value in found.items())
    return agrees and bool(re.search(case.get("says", ""), said, re.IGNORECASE))


@pytest.mark.parametrize("case", CASES, ids=lambda case: " ".join(case["args"]))
def test_read_rightly_at_once_or_by_some_answer(case):
    source, *arguments = case["args"]
    assert any(is_right(case, found) for found in instances(source, keywords(arguments)))


@pytest.mark.parametrize("name", ["sections.txt", "row-per-day.csv"])
def test_other_shapes_are_not_read_in_silence(name):
    with pytest.raises(ReadError):
        el.read(name)


def test_a_constant_column_leads_to_a_short_question():
    with pytest.raises(AmbiguousError) as caught:
        el.read("constant-first-column.csv")
    assert len(caught.value.readings) <= 4
    assert "Moos Ulla" in [found.agents[0] for found in instances("constant-first-column.csv", {})]


@pytest.mark.parametrize(
    ("arguments", "first", "people", "places"),
    [
        ("anonymous-form.xlsx", "1", 3, 3),
        ("baltic-code-page.csv", "Eglë Petraitytë", 3, 3),
        ("ban-mark-in-matrix.csv", "Ulla", 4, 6),
        ("first-last.csv", "Row 2", 4, 3),
        ("headerless-first-row-lost.csv --layout choices --columns 2:5", "2", 5, 6),
        ("hidden-column.xlsx", "Ulla", 3, 4),
        ("last-answer-unfinished.csv --keep-last", "Veit", 3, 3),
        ("padded-ids.xlsx", "7", 3, 3),
        ("places-in-first-row.csv", "Kites", 5, 4),
        ("preview-row.csv", "test", 4, 3),
        ("score-in-cell.csv", "Ulla", 5, 5),
        ("two-numbered-blocks.csv", "Ulla", 4, 8),
    ],
)
def test_as_written_asks_nothing_and_corrects_nothing(arguments, first, people, places):
    source, *options = arguments.split()
    instance = el.read(source, assume="as-written", **keywords(options))
    assert instance.agents[0] == first
    assert (len(instance.agents), len(instance.houses)) == (people, places)
