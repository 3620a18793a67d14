import json
from pathlib import Path
from typing import NamedTuple

import pytest

from envyless.cli.app import run

# The people are made up.
CHOICES = "Name,First choice,Second choice\nAna,Attic,Den\nBo,Attic,Loft\nCleo,Attic,\n"


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def lines(self):
        return [" ".join(line.split()) for line in self.out.splitlines()]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, which holds choices.csv."""
    monkeypatch.chdir(tmp_path)
    Path("choices.csv").write_text(CHOICES)
    return tmp_path


@pytest.fixture
def envyless(folder, capsys):
    """Runs a command line in this process."""
    return lambda line, *more: Ran(run([*line.split(), *more]), *capsys.readouterr())
