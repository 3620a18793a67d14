import sys

import pytest

from envyless.model import libraries

DLL = OSError("Could not find module 'abseil_dll.dll' (or one of its dependencies).")


@pytest.mark.parametrize(
    ("platform", "has_runtime", "error", "start"),
    [
        ("win32", False, DLL, "This computer lacks MSVCP140.dll. Install the Microsoft Visual C++"),
        ("win32", True, DLL, "Windows refuses it (Could not find module 'abseil_dll.dll'"),
        ("win32", False, ModuleNotFoundError("No module named 'x'"), "It is not installed"),
        ("darwin", False, ImportError("no symbol\nin x"), "The system refuses it (no symbol)."),
    ],
)
def test_the_cause_is_the_true_one(monkeypatch, platform, has_runtime, error, start):
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(libraries, "_has_cpp_runtime", lambda: has_runtime)
    assert libraries.load_failure(error).startswith(start)
