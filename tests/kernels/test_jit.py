"""Compiling and caching, in a copy of the package whose kernels are four small ones."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import envyless

pytestmark = pytest.mark.slow

PACKAGE = Path(envyless.__file__).parent
STEP = """
from envyless.kernels.jit import step
@step
def scaled(number: int) -> int:
    return 10 * number
"""
KERNELS = """
from envyless.kernels.jit import kernel
from envyless.kernels.probe_step import scaled
from envyless.model.arrays import NOWHERE, Ints
@kernel
def first(number: int) -> int:
    return scaled(number)
@kernel
def second(number: int) -> int:
    return number + NOWHERE
@kernel
def third(number: int) -> int:
    return number
@kernel
def fourth(numbers: Ints) -> int:
    return len(numbers)
"""
USE = """
from envyless.kernels.probe import first, second
print(first(2), second(2))
"""
COMPILE = """
from envyless.kernels.jit import compile_all
compile_all()
"""
# As on Windows, a folder looks writable, and `tempfile` takes a refusal for a name in use.
NOWHERE_TO_WRITE = """
import os, tempfile
def refuse(*_, **__):
    raise PermissionError
os.open, tempfile.TemporaryFile = refuse, lambda **_: exit("This would hang.")
"""
IS_COMPILED = "from envyless.kernels.probe import *; print(second.machine_code is not None)\n"
# As on a full disk, a file can be made but not filled.
NO_ROOM = """
import errno, pathlib
def fill_in_part(path, data, write=pathlib.Path.write_bytes):
    write(path, data[:2000])
    raise OSError(errno.ENOSPC, "No space left on device")
pathlib.Path.write_bytes = fill_in_part
"""


class Copy:
    def __init__(self, root):
        self.root, self.package = root, root / "envyless"

    def run(self, before="", script=COMPILE + USE, **environment):
        """What the script prints, and the messages."""
        places = {"PYTHONPATH": str(self.root), "NUMBA_CACHE_DIR": str(self.root / "cache")}
        done = subprocess.run(
            [sys.executable, "-B", "-c", before + script],
            env=os.environ | places | environment,
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), done.stderr

    def edit(self, file, old, new):
        text = (self.package / file).read_text()
        assert old in text
        (self.package / file).write_text(text.replace(old, new))

    @property
    def stored(self):
        return sorted(path for path in (self.root / "cache").rglob("*") if path.is_file())


@pytest.fixture
def copy(tmp_path):
    made = Copy(tmp_path)
    for layer in ("kernels", "model"):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(PACKAGE / layer, made.package / layer, ignore=ignored)
    for path in (made.package / "kernels").glob("*.py"):
        if path.stem not in ("__init__", "__main__", "cache", "jit", "routine", "waiting"):
            path.unlink()
    (made.package / "__init__.py").touch()
    (made.package / "kernels/probe_step.py").write_text(STEP)
    (made.package / "kernels/probe.py").write_text(KERNELS)
    return made


def test_small_work_is_not_compiled_but_uses_what_is(copy):
    assert copy.run(script=USE + IS_COMPILED) == ("20 1\nFalse", "")
    assert copy.stored == []
    copy.run()
    assert copy.run(script=USE + IS_COMPILED) == ("20 1\nTrue", "")


@pytest.mark.parametrize(
    "work",
    ["fourth(numpy.arange(10**5))", "jit._PLAIN_SECONDS = 0.01\nfor _ in range(10**5): third(1)"],
    ids=["large", "long"],
)
def test_much_work_is_compiled_with_progress_and_outside_the_time_limit(copy, work):
    script = f"""
import numpy, time
from envyless.kernels import jit, waiting
from envyless.kernels.probe import *
heard = []
def hear(done, total):
    heard.append((done, total, waiting.clock()))
with waiting.on_compiling(hear):
    exec({work!r})
print([one[:2] for one in heard], len({{one[2] for one in heard}}))
"""
    answer, messages = copy.run(script=script + IS_COMPILED)
    assert answer == "[(0, 4), (1, 4), (2, 4), (3, 4), (4, 4)] 1\nTrue"
    assert (messages.count("Compiling"), len(copy.stored)) == (1, 4)


def test_another_process_compiles_for_this_one(copy):
    script = """
from envyless.kernels import jit
jit.Kernel.compile = None
jit.compile_all(in_another_process=True)
"""
    assert copy.run(script=script + IS_COMPILED + USE) == ("True\n20 1", "")


def test_nothing_is_compiled_if_numba_is_told_not_to(copy):
    script = COMPILE + IS_COMPILED + "import numpy; print(fourth(numpy.arange(10**5)))"
    assert copy.run(script=script, NUMBA_DISABLE_JIT="1") == ("False\n100000", "")


def test_without_numba_only_large_work_gets_a_notice(copy):
    block = "import sys; sys.modules['numba'] = None"
    assert copy.run(block, USE) == ("20 1", "")
    large = "import numpy; print(fourth(numpy.arange(10**5)), fourth(numpy.arange(10**6)))"
    answer, messages = copy.run(block, USE + IS_COMPILED + large)
    assert (answer, messages.count("\n")) == ("20 1\nFalse\n100000 1000000", 1)
    assert messages.startswith("Numba cannot be loaded")


def test_a_change_in_another_file_replaces_the_machine_code(copy):
    answer, messages = copy.run()
    assert (answer, messages.count("Compiling")) == ("20 1", 1)
    files = len(copy.stored)
    copy.stored[0].with_name("heap.settle-40.py311.nbi").touch()  # as the first release left it
    copy.edit("kernels/probe_step.py", "10 *", "30 *")
    assert copy.run()[0] == "60 1"
    copy.edit("model/arrays.py", "NOWHERE = -1", "NOWHERE = -2")
    assert copy.run()[0] == "60 0"
    assert len(copy.stored) == files


def test_damaged_files_are_replaced(copy):
    def flip_a_bit(data):
        at = data.find(b"\x7fELF") + 100  # within the machine code, so it still unpickles
        return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]

    harms = {
        "first": lambda _: b"",
        "second": flip_a_bit,
        "third": lambda data: data[:-50],
        "fourth": lambda _: b"junk" * 99,
    }
    copy.run()
    harmed = {path: harms[path.name.split(".")[1]](path.read_bytes()) for path in copy.stored}
    assert len(harmed) == len(harms)
    for path, data in harmed.items():
        path.write_bytes(data)
    answer, messages = copy.run()
    assert (answer, messages.count("\n")) == ("20 1", 1)
    assert all(path.read_bytes() != data for path, data in harmed.items())
    assert copy.run() == ("20 1", "")


@pytest.mark.parametrize("obstacle", [NOWHERE_TO_WRITE, NO_ROOM], ids=["read-only", "full"])
def test_kernels_work_where_nothing_can_be_kept(copy, obstacle):
    answer, messages = copy.run(obstacle)
    assert (answer, messages.count("NUMBA_CACHE_DIR"), copy.stored) == ("20 1", 1, [])


def test_nothing_is_kept_from_a_run_during_which_the_sources_changed(copy):
    upgrade = f"""
import envyless.kernels.jit, envyless.kernels.cache, pathlib
pathlib.Path({str(copy.package / "kernels/probe_step.py")!r}).write_text({STEP!r} + "# newer")
"""
    assert (copy.run(upgrade)[0], copy.stored) == ("20 1", [])


def test_the_cache_watches_every_file_that_kernels_are_made_from():
    from envyless.kernels.cache import sources

    def imported(path):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from (f"{prefix}{alias.name}." for alias in node.names)

    modules = tuple(
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts) + "." for path in sources()
    )
    for path in PACKAGE.rglob("*.py"):
        ours = [name for name in imported(path) if name.startswith("envyless.")]
        if path in sources():
            ours = [name for name in ours if name != "envyless.model.libraries.load_failure."]
            assert [name for name in ours if not name.startswith(modules)] == [], path
        else:
            assert not {"envyless.kernels.jit.kernel.", "envyless.kernels.jit.step."} & set(ours)
