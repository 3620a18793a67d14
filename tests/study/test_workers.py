import socket
import sys

import dask
import pytest
from distributed import Client, LocalCluster

import envyless as el
from envyless.study import workers

pytestmark = pytest.mark.usefixtures("no_figures")

LOCAL = {"host": "127.0.0.1", "scheduler_port": 0, "dashboard_address": None}
IN_PROCESS = LOCAL | {"processes": False, "protocol": "tcp://", "threads_per_worker": 1}


def stop_after(trials, stop):
    return lambda done, total: done == trials and stop()


def interrupt():
    raise KeyboardInterrupt


@pytest.mark.filterwarnings("error")
@pytest.mark.slow
def test_two_processes_give_the_same_rows_across_an_interruption(small, table, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        el.experiment(tmp_path, jobs=2, progress=stop_after(5, interrupt), **small)
    assert len((tmp_path / "trials.csv").read_bytes().splitlines()) == 1 + 5 * 4
    el.experiment(tmp_path, jobs=2, **small)
    assert (tmp_path / "trials.csv").read_bytes() == table


@pytest.mark.slow
def test_a_cluster_of_two_workers_gives_the_same_rows(small, table, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_IN_FLIGHT", 8)
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOCAL) as cluster:
        el.experiment(tmp_path, scheduler=cluster.scheduler_address, **small)
        with Client(cluster) as client:
            executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert (tmp_path / "trials.csv").read_bytes() == table
    assert len(executed) == 2
    assert sum(executed.values()) >= 24


def test_trials_outlast_a_cluster_that_goes_away(small, table, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_IN_FLIGHT", 2)
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "1s"}),
        LocalCluster(n_workers=1, **IN_PROCESS) as cluster,
        pytest.raises(el.InputError, match="the cluster stopped working"),
    ):
        el.experiment(
            tmp_path,
            scheduler=cluster.scheduler_address,
            progress=stop_after(3, cluster.close),
            **small,
        )
    seen = []
    el.experiment(tmp_path, jobs=1, progress=lambda done, _: seen.append(done), **small)
    assert seen[0] >= 3
    assert (tmp_path / "trials.csv").read_bytes() == table


def test_a_cluster_without_workers_is_waited_for(small, table, tmp_path, monkeypatch):
    with LocalCluster(n_workers=0, **IN_PROCESS) as cluster:
        monkeypatch.setattr(workers, "warn", lambda _: cluster.scale(1))
        el.experiment(tmp_path, scheduler=cluster.scheduler_address, **small)
    assert (tmp_path / "trials.csv").read_bytes() == table


def test_a_cluster_without_the_package_is_named(small, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "find_spec", {}.get)
    with (
        LocalCluster(n_workers=1, **IN_PROCESS) as cluster,
        pytest.raises(el.InputError, match=r"at tcp://127\.0\.0\.1:\d+ has no envyless"),
    ):
        el.experiment(tmp_path, scheduler=cluster.scheduler_address, **small)


@pytest.fixture
def silent():
    """The address of a port that the test holds, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{held.getsockname()[1]}"


def test_a_scheduler_that_does_not_answer(silent, tmp_path):
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}),
        pytest.raises(el.InputError, match="no Dask scheduler answers"),
    ):
        el.experiment(tmp_path / "out", scheduler=silent)
    assert not (tmp_path / "out").exists()


def test_without_dask_the_error_says_how_to_install_it(silent, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(el.InputError, match=r'pip install "dask\[distributed\]"'):
        el.experiment(tmp_path, scheduler=silent)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"jobs": 0}, "jobs: 0 is not allowed"),
        ({"scheduler": ""}, 'scheduler: "" is not an address'),
        ({"scheduler": "", "jobs": 2}, "a cluster uses all its workers"),
    ],
)
def test_bad_options_write_nothing(given, message, tmp_path):
    with pytest.raises(el.InputError, match=message):
        el.experiment(tmp_path / "out", **given)
    assert not (tmp_path / "out").exists()
