"""What only a whole process shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import envyless as el
from tests.processes import press_ctrl_c, start_python

# The command, with a line of its own when the search is under way.
SAYS_WHEN_SEARCHING = """
import functools
from envyless.cli import main
from envyless.solver.core.deadline import Deadline
say_once = functools.cache(lambda: print("Searching", flush=True))
Deadline.report = lambda *_: say_once()
main()
"""


def run(*arguments, stdout=subprocess.PIPE, **environment):
    """The exit code, standard output, other messages, and the modules that were imported."""
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "envyless", *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | environment,
        encoding="utf-8",
        check=False,
    )
    modules = set(re.findall(r"^import time:.*\| +(\S+)$", done.stderr, re.MULTILINE))
    messages = re.sub(r"^(import time:|Compiling).*\n", "", done.stderr, flags=re.MULTILINE)
    return done.returncode, done.stdout, messages, modules


def test_help_loads_no_solver():
    code, out, _, modules = run("--help")
    assert (code, "solve" in out, "click" in modules) == (0, True, True)
    assert not modules & {"numba", "ortools", "scipy", "matplotlib", "rich"}
    assert "envyless.formats.reader" not in modules


def test_a_small_solve_on_an_ascii_terminal_loads_only_what_it_needs(folder):
    Path("choices.csv").write_text("Name,First choice\nZoë,Attic\nBo,Den\n")
    code, out, messages, modules = run("solve", "choices.csv", PYTHONIOENCODING="ascii")
    assert (code, messages) == (0, "")
    assert r"Zo\xeb" in out
    assert "1st choice  2  ##" in out
    assert not modules & {"ortools", "matplotlib", "jinja2", "envyless.analysis", "envyless.study"}


def test_a_closed_pipe_is_no_error_and_the_file_is_written(folder):
    reading, writing = os.pipe()
    os.close(reading)
    code, _, messages, _ = run("solve", "choices.csv", "-o", "result.csv", stdout=writing)
    os.close(writing)
    assert (code, messages, Path("result.csv").exists()) == (0, "", True)


@pytest.mark.skipif(
    not os.path.exists("/dev/full"), reason="there is no device that is always full"
)
def test_a_full_disk_is_one_error(folder):
    with open("/dev/full", "w") as full:
        code, _, messages, _ = run("solve", "choices.csv", stdout=full)
    assert (code, messages.count("\n")) == (2, 1)
    assert messages.startswith("Error: Standard output cannot be written")


def test_redirected_output_keeps_every_name(folder):
    Path("choices.csv").write_text("Name,First choice\nŁucja,Attic\n李娜,Den\n")
    with start_python("-m", "envyless", "solve", "choices.csv") as process:
        out, _ = process.communicate()
    assert ("Łucja" in out, "李娜" in out) == (True, True)


def test_ctrl_c_keeps_the_best_so_far(folder):
    el.write(el.generate("ranked", 1500, 1800), "market.json")
    line = "solve market.json --fairness total-envy --efficiency size --time-limit 3600 -o best.csv"
    with start_python("-c", SAYS_WHEN_SEARCHING, *line.split()) as process:
        try:
            assert process.stdout.readline() == "Searching\n"
            press_ctrl_c(process)
            _, messages = process.communicate(timeout=300)
        finally:
            process.kill()
    assert (process.returncode, "Stopped early" in messages) == (0, True)
    assert len(Path("best.csv").read_text().splitlines()) == 1501


def test_no_result_is_lost_while_another_program_has_the_file_open(folder):
    Path("result.csv").write_text("old")
    with open("result.csv"):
        code, _, messages, _ = run("solve", "choices.csv", "-o", "result.csv")
    kept = "result.csv"
    if sys.platform == "win32":  # where an open file cannot be replaced
        kept = "result-2.csv"
        assert (code, Path("result.csv").read_text()) == (2, "old")
        assert "Close it if it is open" in messages
        assert f"It was kept as {kept} instead" in messages
    assert "Cleo" in Path(kept).read_text()
    assert set(os.listdir()) == {"choices.csv", "result.csv", kept}


def test_help_resolves_no_lazy_import():
    script = "import sys; from envyless.cli.app import run; run(['--help']); print(*sys.modules)"
    with start_python("-c", script) as process:
        modules = process.communicate()[0].splitlines()[-1].split()
    assert "envyless.cli.targets" in modules
    layers = ("analysis", "formats.reader", "kernels", "report", "solver", "study.sweep", "web")
    assert {f"envyless.{layer}" for layer in layers} & set(modules) == set()
    assert {"fastapi", "jinja2", "rich", "scipy"} & set(modules) == set()
