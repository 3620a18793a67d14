"""Default settings must not leak, lose or misplace. All people in `cases` are made up."""

import shlex
import shutil
from pathlib import Path

import pytest

from envyless.cli.app import run
from tests.cli.conftest import Ran
from tests.web.conftest import client, user  # noqa: F401

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def in_empty_directory(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def copy_case(tmp_path):
    """Return a function that copies the files of a case to the working directory."""
    return lambda name: shutil.copytree(CASES / name, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def run_command(capsys):
    """Return a function that runs a command line in this process, and checks its exit code."""

    def run_line(line, expected_code=0):
        outcome = Ran(run(shlex.split(line)), *capsys.readouterr())
        assert outcome.code == expected_code, outcome.err
        return outcome

    return run_line
