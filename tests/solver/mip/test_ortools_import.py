"""Without OR-Tools, every goal works on HiGHS, after one notice."""

import builtins
import json
import random

import pytest

from envyless.cli.app import run
from envyless.model import versions
from envyless.solver.mip import ortools_import
from envyless.solver.mip.highs import Highs
from envyless.solver.mip.ortools_import import load_cp_model
from tests.oracle import CELLS
from tests.processes import start_python
from tests.solver.checks import check_optimal
from tests.strategies import random_case
from tests.web.helpers import EXAMPLES

WITHOUT_ORTOOLS = "import sys, envyless.cli; sys.modules['ortools'] = None; envyless.cli.main()"
EXAMPLE = str(EXAMPLES / "choices.csv"), "--houses", str(EXAMPLES / "rooms.csv")


@pytest.fixture
def break_ortools(monkeypatch):
    def with_error(error):
        def load(name, *rest, real=builtins.__import__, **keywords):
            if name.startswith("ortools"):
                raise error
            return real(name, *rest, **keywords)

        monkeypatch.setattr(builtins, "__import__", load)

    monkeypatch.setattr("envyless.model.versions._not_loaded", set())
    ortools_import._import_once.cache_clear()
    yield with_error
    ortools_import._import_once.cache_clear()


def test_it_is_the_module():
    assert load_cp_model().__name__ == "ortools.sat.python.cp_model"


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (ImportError("libortools.so: undefined symbol"), "(libortools.so: undefined symbol)"),
        (ModuleNotFoundError("No module named 'ortools'"), "(No module named 'ortools')"),
        (OSError("abseil_dll.dll was not found"), "(abseil_dll.dll was not found)"),
    ],
)
def test_one_notice_names_the_cause(error, cause, break_ortools, caplog):
    break_ortools(error)
    assert (load_cp_model(), load_cp_model()) == (None, None)
    (notice,) = caplog.messages
    assert cause in notice


def test_a_missing_package_has_one_version_before_and_after_its_import_fails(monkeypatch):
    """Otherwise `check` could never repeat a draw on a system without OR-Tools."""
    monkeypatch.setattr(versions, "_not_loaded", set())
    before = versions._solver_version("no-such-solver")
    versions.record_not_loaded("no-such-solver")
    assert before == versions._solver_version("no-such-solver") == "no-such-solver not loaded"


@pytest.mark.slow
def test_every_goal_agrees_with_the_exhaustive_search(break_ortools, monkeypatch, caplog):
    break_ortools(OSError("abseil_dll.dll was not found"))
    runs, minimise = [], Highs.minimise
    monkeypatch.setattr(Highs, "minimise", lambda *given: runs.append(1) or minimise(*given))
    for seed in range(200):  # most cases this small need no general solver
        case = random_case(random.Random(seed), [False, True, "holds", "all"][seed % 4])
        if case.scores and len(runs) <= 100:
            for cell in CELLS:
                check_optimal(case, case.instance(), *cell)
    assert len(runs) > 100
    assert sum("OR-Tools" in message for message in caplog.messages) == 1


def without_ortools(*arguments):
    with start_python("-c", WITHOUT_ORTOOLS, *arguments) as process:
        out, messages = process.communicate()
    assert (process.returncode, messages.count("OR-Tools cannot be loaded")) == (0, 1), messages
    return out


def test_the_comparison_of_the_example_is_the_same(capsys):
    assert run(["compare", *EXAMPLE]) == 0
    expected = capsys.readouterr().out
    assert without_ortools("compare", *EXAMPLE).split("\n\n")[1] == expected.split("\n\n")[1]


def test_a_draw_on_highs_is_not_held_to_that_of_ortools(tmp_path, capsys):
    out = without_ortools("solve", *EXAMPLE, "--efficiency", "size", "--json")
    assert json.loads(out)["solvers"].startswith("ortools not loaded")
    (tmp_path / "result.json").write_text(out)
    assert run(["check", EXAMPLE[0], str(tmp_path / "result.json"), *EXAMPLE[1:], "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["draw"] == "unknown"
