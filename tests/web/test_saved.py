import builtins
import json
import tempfile
from pathlib import Path

import pytest

from envyless import solver
from envyless.formats.work.envelope import digest
from envyless.web import forms
from tests.web.helpers import BARGAIN

# Written by the first version of the format. Change the code to suit it, never the reverse.
FORMAT_1 = (Path(__file__).parent / "files" / "format-1.envyless").read_bytes()


def open_work(user, data):
    page = user.send("/open", {"work": ("mine.envyless", data)})
    user.url = "/".join(page.url.path.split("/")[:3])
    return page


def edited(path, value):
    """The stored file with one member of its work replaced, and a checksum that fits."""
    members = json.loads(FORMAT_1)
    *parents, last = path.split("/")
    part = members["work"]
    for name in parents:
        part = part[name]
    part[last] = value
    return json.dumps(members | {"sha256": digest(members["work"])}).encode()


def test_the_stored_file_opens_whole_without_the_solver_or_the_disk(user, monkeypatch):
    real_open = builtins.open

    def only_reading(file, mode="r", *more, **named):
        assert not set(mode) & set("wax+")
        return real_open(file, mode, *more, **named)

    monkeypatch.setattr(builtins, "open", only_reading)
    monkeypatch.setattr(solver, "run", None)
    for name in ("TemporaryFile", "NamedTemporaryFile", "mkstemp", "mkdtemp"):
        monkeypatch.setattr(tempfile, name, None)
    code = open_work(user, FORMAT_1).url.params["hand"]
    assert "Option A, changed by hand" in user.sees
    inputs = user.workspace.attempt.inputs
    assert (inputs.options, inputs.search) == ({"cells": "ranks", "even": True}, {"seed": "7"})
    assert list(inputs.files) == ["source", "houses", "apart"]
    rows = user.open("/A/allocation.csv", hand=code).text.splitlines()[1:]
    assert [row.split(",")[:2] for row in rows] == [
        ["Ana", "Den"],
        ["Jörg", "Attic"],
        ["Cleo", "Loft"],
    ]
    user.open("/A")
    assert "Option A: Everybody on their own list" in user.sees
    assert "Proved optimal" in user.sees


@pytest.mark.parametrize("letter", "AB")
def test_opened_work_gives_the_same_downloads_and_saves_as_the_same_file(user, letter):
    user.upload(("Wünsche.csv", BARGAIN))
    user.search(seed="3", capacity="1")
    names = "work.envyless", "allocation.csv", "allocation.html", "letters.csv", "lists.html"
    before = [user.open(f"/{letter}/{name}").content for name in names]
    open_work(user, before[0])
    assert [user.open(f"/{letter}/{name}").content for name in names] == before
    assert user.client.get(f"{user.url}/work.envyless").content == before[0]
    user.open("")
    assert "Saved work holds the option that you chose" in user.sees
    assert len(user.search(seed="3", capacity="1").menu.cards) > 1


def test_an_allocation_is_not_saved_with_files_that_changed_after_it(user):
    user.upload()
    user.search()
    user.open("/A")
    user.change(capacity="2")
    open_work(user, user.client.get(f"{user.url}/work.envyless").content)
    assert "3 places, 6 seats" in user.sees
    assert user.workspace.search is None


def test_work_with_an_open_question_can_be_saved(user):
    user.upload("Name,Attic,Den\nAna,1,2\nBo,2,1\n")
    open_work(user, user.client.get(f"{user.url}/work.envyless").content)
    assert "Are the numbers ranks or scores?" in user.sees


BAD = {
    "the file is empty": [b""],
    "is not saved work": [b"Name,Choice\n", b"PK\x03\x04\xff", b"[" * 10**5, b'{"format": 1}'],
    "saved by a newer envyless": [FORMAT_1.replace(b'"format": 1', b'"format": 3', 1)],
    "is damaged": [
        FORMAT_1[:-200],
        FORMAT_1.replace(b'"ranks"', b'"scores"'),
        FORMAT_1.replace(b'"format": 1', b'"format": "x"', 1),
        edited("files", {}),
        edited("files/source/base64", "é"),
        edited("files/other", {"name": "a", "base64": ""}),
        edited("options/pinned", "pins.csv"),
        edited("options/cells", ["ranks"]),
        edited("search/fairness", "1"),
        edited("chosen", 3),
        edited("chosen/letter", "../A"),
        edited("chosen/by_hand", [{"Nobody": "Den"}]),
        edited("chosen/by_hand", [{"Ana": []}]),
        edited("chosen/by_hand", [{}]),
        edited("chosen/result/bound", None),
    ],
    "does not fit the files": [
        edited("options/cells", "scores"),
        edited("search/seed", "x"),
        edited("chosen/result/assignment/Ana", "Shed"),
        edited("chosen/result/assignment/Ana", "Loft"),
        edited("chosen/result/fairness", "none"),
    ],
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_file_gets_one_error_and_opens_nothing(user, message):
    for data in BAD[message]:
        assert open_work(user, data).status_code == 400, data[-600:]
        assert message in user.sees, data[-600:]
    assert not user.store._workspaces


def test_the_size_limits(user, monkeypatch):
    user.upload()
    monkeypatch.setattr(forms, "MOST_SAVED_BYTES", 100)
    assert "too much for one file" in user.client.get(f"{user.url}/work.envyless").text
    monkeypatch.setattr(forms, "MOST_SAVED_BYTES", 5000)
    assert open_work(user, FORMAT_1 + b" " * 20_000).status_code == 413
    assert "which saved work never has" in user.sees
    monkeypatch.setattr(forms, "MOST_BYTES", 50)
    assert open_work(user, FORMAT_1).status_code == 413
