import html
import re
import shlex
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from envyless.cli.app import run
from envyless.web.inputs import example
from tests.web.helpers import BARGAIN, CHOICES, EXAMPLES, ROOMS


def test_the_built_in_example_is_the_one_in_the_repository():
    files = example().files.values()
    assert [file.data for file in files] == [(EXAMPLES / file.name).read_bytes() for file in files]


def test_two_files_of_one_name_are_told_apart(user):
    user.upload(("export.csv", CHOICES), houses=("export.csv", ROOMS))
    assert "Read 3 places from houses-export.csv" in user.sees


@pytest.mark.parametrize(
    ("files", "fields"),
    [
        (
            {
                "source": ("choices.csv", (EXAMPLES / "choices.csv").read_text()),
                "houses": ("rooms.csv", (EXAMPLES / "rooms.csv").read_text()),
            },
            {"seed": "7"},
        ),
        ({"source": ("-it's $mine.csv", BARGAIN)}, {"time_limit": "200"}),
        (
            {
                "source": ("ranks.csv", "Name,Attic,Den,Loft\nAna,1,2,\nBo,1,2,3\nCleo,1,,2\n"),
                "pinned": ("allocation.xlsx", "Person,Place\nCleo,Attic\n"),
                "forbidden": ("not these.csv", "Person,Place\nBo,Den\n"),
            },
            {"cells": "ranks", "capacity": "2", "only_listed": "on", "scores": "9,4,1"},
        ),
    ],
)
def test_the_command_gives_the_same_allocation(user, tmp_path, monkeypatch, files, fields):
    monkeypatch.chdir(tmp_path)
    for name, text in files.values():
        Path(name).write_text(text)
    user.upload(**files)
    for letter in user.search(**fields).menu.cards:
        shown = re.search(r'<pre id="command">(.*)</pre>', user.open(f"/{letter}").text)[1]
        assert "gives exactly this allocation" in user.sees
        program, *arguments = shlex.split(html.unescape(shown))
        assert (program, run(arguments)) == ("envyless", 0)
        Path("download.xlsx").write_bytes(user.open(f"/{letter}/allocation.xlsx").content)
        ours, theirs = (
            CalamineWorkbook.from_path(path)
            .get_sheet_by_index(0, load_merged_cells=False)
            .to_python()
            for path in ("download.xlsx", arguments[-1])
        )
        assert ours == theirs
