import subprocess
import sys

import pandas as pd
import pytest

import envyless as el
from envyless.study import workers

KILLED_AFTER_SEVEN = """
import os, sys
import envyless as el

def progress(done, total):
    if done == 7:
        os.kill(os.getpid(), 9)  # SIGKILL, or on Windows the exit code of TerminateProcess

el.experiment(sys.argv[1], jobs=2, progress=progress, **{settings})
"""


@pytest.fixture
def ran(monkeypatch):
    """The trials that this process runs."""
    trials, run_trial = [], workers.run_trial

    def noted(trial, plan):
        trials.append(trial)
        return run_trial(trial, plan)

    monkeypatch.setattr(workers, "run_trial", noted)
    return trials


def test_the_files_hold_what_is_returned(reference):
    trials, summary, *figures, _ = reference.files
    assert set(reference.files) == set(trials.parent.iterdir())
    assert pd.read_csv(trials).to_dict("records") == reference.rows
    pd.testing.assert_frame_equal(pd.read_csv(summary), pd.DataFrame(reference.summary))
    assert (len(reference.rows), len(reference.summary)) == (96, 32)
    assert [figure.read_bytes()[:4] for figure in figures] == [b"\x89PNG"] * 3


@pytest.mark.usefixtures("no_figures")
@pytest.mark.slow
def test_a_killed_run_resumes_without_losing_or_repeating_a_trial(small, table, tmp_path, ran):
    script = KILLED_AFTER_SEVEN.format(settings=small)
    # This returns once the pipes are closed, so not before the workers have ended too.
    killed = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True)
    assert abs(killed.returncode) == 9
    with (tmp_path / "trials.csv").open("ab") as stream:  # as if the kill came in mid-write
        stream.write(b"".join(table.splitlines(keepends=True)[-4:])[:-1])
    seen = []
    el.experiment(tmp_path, jobs=1, progress=lambda *counts: seen.append(counts), **small)
    assert seen == [(done, 24) for done in range(7, 25)]
    assert len(ran) == len(set(ran)) == 17
    assert (tmp_path / "trials.csv").read_bytes() == table


@pytest.mark.usefixtures("no_figures")
def test_a_finished_experiment_is_only_summed_up_again(finished, small, reference, ran):
    (finished / "summary.csv").unlink()
    assert el.experiment(finished, jobs=1, **small).rows == reference.rows
    assert (finished / "summary.csv").read_bytes() == reference.files[1].read_bytes()
    assert ran == []


@pytest.mark.usefixtures("no_figures")
def test_solves_that_the_time_limit_cut_are_marked(tmp_path):
    hard = {"agents": 30, "houses": 40, "densities": 0.5, "valuations": "borda", "trials": 1}
    with pytest.warns(el.EnvylessWarning, match="cut 1 of 2 solves"):
        study = el.experiment(tmp_path, cells=["MEC", "MEMW"], time_limit=0, **hard)
    cut, polynomial = study.rows
    assert (cut["status"], cut["settled"]) == ("feasible", 0)
    assert cut["bound"] < cut["envious"]
    assert (polynomial["status"], polynomial["settled"]) == ("optimal", 1)
    assert [point["proved"] for point in study.summary] == [0, 1]
