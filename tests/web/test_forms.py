import tempfile

import pytest

from envyless.web import forms
from tests.web.helpers import CHOICES, ROOMS, words_of


def test_a_large_upload_never_touches_the_disk(user, monkeypatch):
    for name in ("TemporaryFile", "NamedTemporaryFile", "SpooledTemporaryFile", "mkstemp"):
        monkeypatch.setattr(tempfile, name, None)
    text = CHOICES + f"{' ' * 50_000}\n" * 60
    user.upload(text)
    assert "3 people" in user.sees
    assert user.workspace.attempt.inputs.files["source"].data == text.encode()


def test_too_large_an_upload_is_refused(user, monkeypatch):
    monkeypatch.setattr(forms, "MOST_BYTES", 1000)
    assert user.upload(CHOICES * 20).status_code == 413
    assert "the most that this page takes" in user.sees


def test_the_cap_is_on_all_files_together_and_a_refusal_loses_nothing(user, monkeypatch):
    monkeypatch.setattr(forms, "MOST_BYTES", 1000)
    user.upload(CHOICES + "\n" * 500)
    assert user.change({"houses": ROOMS + "\n" * 500}).status_code == 413
    assert list(user.workspace.attempt.inputs.files) == ["source"]


@pytest.mark.parametrize(
    "kind", ["text/plain", "multipart/form-data", "multipart/form-data; boundary=b"]
)
def test_a_garbled_form_is_one_error(client, kind):
    response = client.post("/upload", content=b"\xff nonsense", headers={"Content-Type": kind})
    assert response.status_code == 400
    assert "send it again" in words_of(response)


def test_a_form_without_preferences_is_one_error(user):
    assert user.send("/upload", {"houses": ROOMS}).status_code == 400
    assert "No file of preferences" in user.sees


def test_a_file_name_keeps_its_letters_and_loses_its_folder(user):
    user.upload(("../Wünsche 希望.csv", CHOICES))
    assert "Read Wünsche 希望.csv as" in user.sees
