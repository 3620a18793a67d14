import os
from contextlib import suppress

import pytest

from envyless import InputError
from envyless.formats import Upload, check_output, write_atomic


def make_symlink(link, target):
    with suppress(OSError):
        link.symlink_to(target)
    if os.name == "nt" and not link.is_symlink():
        pytest.skip("Windows makes symbolic links only with a privilege")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("out.txt", "Use one of .csv, .xlsx, .json"),
        ("missing/out.csv", "there is no folder"),
        ("folder.csv", "this is a folder"),
        ("in.csv", "one of the input files"),
        ("folder.csv/../in.csv", "one of the input files"),
        ("soft.csv", "one of the input files"),
        ("hard.csv", "one of the input files"),
        ("x" * 300 + ".csv", "cannot be written"),
    ],
)
def test_a_bad_path_is_refused(tmp_path, name, message):
    (source := tmp_path / "in.csv").touch()
    (tmp_path / "folder.csv").mkdir()
    if name == "soft.csv":
        make_symlink(tmp_path / name, source)
    (tmp_path / "hard.csv").hardlink_to(source)
    with pytest.raises(InputError, match=message):
        check_output(tmp_path / name, [None, Upload("in.csv", b""), tmp_path / "gone.csv", source])


def test_a_name_that_windows_forbids_is_refused_there(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    with pytest.raises(InputError, match="Windows allows none of"):
        check_output(tmp_path / "result 12:30.csv")


def test_an_unwritable_folder_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anywhere
    with pytest.raises(InputError, match="cannot be written to"):
        check_output(tmp_path / "out.csv")


def test_replacing_keeps_links_and_permissions(tmp_path):
    (target := tmp_path / "out.csv").touch(0o600)
    make_symlink(link := tmp_path / "link.csv", target)
    mode = target.stat().st_mode
    write_atomic(link, b"new")
    assert (target.read_bytes(), target.stat().st_mode) == (b"new", mode)
    assert link.is_symlink()


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.csv").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomic(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")
