import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import envyless
from envyless.formats import shell_line

COMMON = {
    "--cells": "--cells",
    r"C:\forms\Zoë.csv": r"C:\forms\Zoë.csv",
    "First choice": '"First choice"',
    "3,1": '"3,1"',
    "--scores=-1.5": '"--scores=-1.5"',
    "Bo's": '"Bo\'s"',
    "R&D|(new);<x>^": '"R&D|(new);<x>^"',
    "@all": '"@all"',
    "#": '"#"',
    "Rent ($)": '"Rent ($)"',
    'The "Den"': '"The ""Den"""',
}
POWERSHELL_ONLY = {
    "$HOME": "'$HOME'",
    "$(exit)": "'$(exit)'",
    "Bo`s or Bo's": "'Bo`s or Bo''s'",
    "\u201eBo\u2019s\u201c": "'\u201eBo\u2019\u2019s\u201c'",
    "My forms\\": "'My forms\\'",
}


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.delenv("MSYSTEM")
    monkeypatch.setattr(sys, "platform", "win32")


@pytest.mark.parametrize(("word", "quoted"), (COMMON | POWERSHELL_ONLY).items())
def test_a_word_for_windows(windows, word, quoted):
    assert shell_line([word]) == quoted


def test_git_bash_is_a_posix_shell(windows, monkeypatch):
    monkeypatch.setenv("MSYSTEM", "MINGW64")
    assert shell_line(["--person", "Your name"]) == "--person 'Your name'"


def test_the_shell_of_this_system_hands_the_words_on_unchanged(monkeypatch, tmp_path):
    monkeypatch.delenv("MSYSTEM")
    words = list(COMMON) if os.name == "nt" else [*COMMON, *POWERSHELL_ONLY]
    (tmp_path / "echo.py").write_text("import json, sys; print(json.dumps(sys.argv[1:]))")
    line = shell_line([sys.executable, "echo.py", *words])
    assert json.loads(subprocess.check_output(line, shell=True, cwd=tmp_path)) == words


def test_every_printed_command_is_quoted_in_one_place():
    sources = Path(envyless.__file__).parent.rglob("*.py")
    quoting = [p.name for p in sources if re.search(r"shlex\.(join|quote)", p.read_text())]
    assert quoting == ["shell.py"]
