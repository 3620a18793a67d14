import os
from pathlib import Path

import pytest

from tests.profiles import register_profiles

# Tests expect commands quoted for a POSIX shell. On Windows, this says that Git Bash is in use.
os.environ["MSYSTEM"] = "MINGW64"

# Child processes inherit what `filterwarnings` in pyproject.toml sets for this one.
os.environ["PYTHONWARNINGS"] = "error::DeprecationWarning,error::FutureWarning"

pytest.register_assert_rewrite("tests.solver.checks")

register_profiles()


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def data():
    """The folder of public data beside the checkout. It is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public data (../shared/data) is not here")
    return folder
