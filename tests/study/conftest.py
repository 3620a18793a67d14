import shutil

import pytest

import envyless as el


@pytest.fixture(scope="session")
def small():
    """The settings of 24 trials, some of which need the exact solver."""
    return {"agents": 4, "houses": [4, 6], "densities": [0.3, 0.9], "trials": 3}


@pytest.fixture(scope="session")
def reference(small, tmp_path_factory):
    """The small experiment, run on one core and without a break. Not to be changed."""
    return el.experiment(tmp_path_factory.mktemp("reference"), jobs=1, **small)


@pytest.fixture(scope="session")
def table(reference):
    """The bytes of its trials.csv."""
    return reference.files[0].read_bytes()


@pytest.fixture
def finished(reference, tmp_path):
    """A copy of its folder."""
    return shutil.copytree(reference.files[0].parent, tmp_path / "finished")


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes longer than the small experiment does."""
    monkeypatch.setattr("envyless.study.sweep.draw", lambda *_: None)
    monkeypatch.setattr("envyless.study.sweep.png", lambda _: b"")
