import json
import subprocess
import sys

import pytest

import envyless as el
from envyless.cli.app import run

pytestmark = pytest.mark.usefixtures("no_figures")

SMALL = "--agents 4 --houses 4,6 --densities 0.3 --densities 0.9 --trials 3 --jobs 1"


@pytest.fixture
def envyless(capsys, tmp_path, monkeypatch):
    """Runs a command line in an empty folder: its exit code, output and messages."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (run(line.split()), *capsys.readouterr())


def test_a_generated_market_is_solved_as_it_is(envyless):
    made = envyless("generate ranked --agents 6 --houses 7 --choices 3 --seed 2 -o m.csv")
    assert made == (0, "Wrote m.csv: 6 agents, 7 houses, 18 values above 0.\n", "")
    code, out, _ = envyless("solve m.csv --json")
    expected = el.solve(el.generate("ranked", 6, 7, choices=3, seed=2)).metrics
    assert (code, json.loads(out)["metrics"]["utilitarian"]) == (0, expected.utilitarian)


def test_generate_as_json(envyless):
    _, out, _ = envyless("generate binary --agents 3 --density 1 -o m.json --json")
    sizes = {"agents": 3, "houses": 3, "values": 9}
    assert json.loads(out) == {"format": 1, "kind": "binary", "seed": 0, **sizes, "file": "m.json"}


def test_experiment_as_json_keeps_progress_off_the_output(envyless, reference, table, tmp_path):
    code, out, err = envyless(f"experiment -o out {SMALL} --json")
    answer = json.loads(out)
    assert (code, answer["rows"], answer["proved"]) == (0, 96, 96)
    assert answer["summary"] == reference.summary
    assert (tmp_path / answer["files"][0]).read_bytes() == table
    assert err.splitlines()[9:] == ["24 of 24 trials done."]


def test_resuming_says_what_it_found(envyless, finished, table):
    (finished / "trials.csv").write_bytes(table[:-1])
    code, out, err = envyless(f"experiment -o finished {SMALL}")
    assert (code, err) == (0, "Resuming: 23 of 24 trials found.\n24 of 24 trials done.\n")
    assert out.startswith("96 allocations, 96 of them proved optimal.")


def test_ctrl_c_says_how_to_carry_on(envyless, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("envyless.study.workers.run_trial", interrupted)
    code, out, err = envyless(f"experiment -o out {SMALL}")
    assert (code, out) == (130, "")
    assert "The same command carries on" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("generate borde --agents 5 -o m.csv", 'Did you mean "borda"?'),
        ("generate borda --agents 5 -o m.txt", "Use one of .json, .csv."),
        ("generate borda --agents 5 --density 2 -o m.csv", "--density: 2.0 is not a chance."),
        ("generate ranked --agents 5 --choices 9 -o m.csv", "--choices: nobody can rank 9"),
        ("experiment -o out --houses 5,x", "'x' is not a valid integer"),
        ("experiment -o out --cells MEC,MTWMW", 'Did you mean "MTEMW"?'),
        ("experiment -o out --time-limit -1", "--time-limit: -1.0 is not allowed."),
    ],
)
def test_bad_input_gets_one_error_and_writes_nothing(envyless, line, message, tmp_path):
    code, out, err = envyless(line)
    assert (code, out, err.count("Error: ")) == (2, "", 1)
    assert message in err
    assert not any(tmp_path.iterdir())


def test_help_and_generate_load_no_solver_plots_or_workers(tmp_path):
    script = """
import sys
from envyless.cli.app import run
for line in "--help", "experiment --help", "generate borda --agents 3 -o m.csv":
    assert run(line.split()) == 0
print(sys.modules.keys() & {"numba", "ortools", "matplotlib", "joblib", "dask", "distributed"})
"""
    out = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert out.splitlines()[-1] == "set()"
