"""The tables and commands of the pages on files do what the pages say."""

import csv
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest

import envyless as el
from envyless.formats import flags, limits, result_object
from envyless.report.outputs import result_bytes
from tests.formats.helpers import failure, read_text, state, upload, wishes

DOCS = Path(__file__).parents[2] / "docs"
INPUTS = "".join((DOCS / page).read_text() for page in ("inputs.md", "rules.md"))
OUTPUTS = (DOCS / "outputs.md").read_text()
TABLES = dict(re.findall(r"^`([\w-]+\.csv)`\n\n((?:\|.*\n)+)", INPUTS, re.MULTILINE))
COMMANDS = re.findall(r"^envyless solve (.*)", INPUTS, re.MULTILINE)


def block(page, language):
    return re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, table in TABLES.items():
        header, _, *rows = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        with open(name, "w", newline="") as stream:
            csv.writer(stream).writerows([header, *rows])


def run(command):
    source, *parts = command.split(" --")
    options = {
        flag.replace("-", "_"): (value or [True])[0] for flag, *value in map(shlex.split, parts)
    }
    return el.read(source, **options)


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize("command", COMMANDS)
def test_every_table_says_the_same(command):
    assert wishes(run(command)) == {"Ana": {"Attic": 2, "Den": 1}, "Bo": {"Den": 2, "Loft": 1}}


@pytest.mark.usefixtures("files")
def test_the_json_is_the_instance_with_rules():
    expected = state(run(next(command for command in COMMANDS if "--pinned" in command)))
    del expected["groups"]["South"]
    assert state(read_text(block(INPUTS, "json"))) == expected


@pytest.mark.usefixtures("files")
def test_the_question_is_quoted_as_printed():
    assert f"{failure(upload(Path('ranks.csv').read_bytes(), 'ranks.csv'))}\n" == block(
        INPUTS, "text"
    )


def test_every_table_option_and_limit_is_covered():
    assert all(name in " ".join(COMMANDS) for name in TABLES)
    options = list(inspect.signature(el.read).parameters)[1:]
    assert all(f"`{flag}`" in INPUTS for flag in flags(dict.fromkeys(options, True)))
    assert all(f"| {most:,} |" in INPUTS for name, most in vars(limits).items() if name.isupper())


def test_the_sample_results():
    values = {"Ana": {"Attic": 3}, "Bo": {"Attic": 2, "Den": 1}, "Cy": {"Attic": 1}}
    result = el.solve(el.Instance(values))
    assert result_bytes(result, ".csv").decode("utf-8-sig").split() == block(OUTPUTS, "csv").split()
    shown, written = json.loads(block(OUTPUTS, "json")), result_object(result)
    assert list(shown) == list(written)
    assert (
        shown | {name: written[name] for name in ("method", "prices", "fingerprint", "version")}
        == written
    )
