"""Where trials run: in this process, on this machine's cores, or on a Dask cluster."""

import os
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import cache, partial
from importlib.util import find_spec
from itertools import islice
from typing import Any
from warnings import catch_warnings, filterwarnings
lazy import _winapi

lazy import joblib
lazy from distributed import KilledWorker, as_completed

from envyless.model.errors import InputError, quote, warn
from envyless.study.options import whole
from envyless.study.plan import Plan, Trial
from envyless.study.trials import Finished, load_solver, run_trial

Runner = Callable[[Sequence[Trial], Plan], Generator[Finished]]
"""Runs trials, and yields them as they finish. Closing the generator calls off the rest."""

_IN_FLIGHT = 2_000  # tasks that the scheduler holds at once


@contextmanager
def workers(jobs: int | None, scheduler: str | None) -> Iterator[Runner]:
    """A runner on `jobs` processes (None: one per core), or on the cluster at `scheduler`."""
    if scheduler is None:
        yield partial(_on_cores, None if jobs is None else whole("jobs", jobs))
    elif jobs is not None:
        raise InputError("jobs: a cluster uses all its workers. Leave out jobs, or the scheduler.")
    else:
        with _connect(scheduler) as client:
            yield partial(_on_cluster, client)


def _on_cores(jobs: int | None, trials: Sequence[Trial], plan: Plan) -> Generator[Finished]:
    load_solver()  # compiles here and once, so that every worker finds the kernels in the cache
    processes = min(jobs or joblib.cpu_count(), len(trials))
    # No batches: a trial may take a thousand times as long as the one before.
    parallel = joblib.Parallel(processes, "loky", return_as="generator_unordered", batch_size=1)
    finished = parallel(joblib.delayed(_run_for)(os.getpid(), trial, plan) for trial in trials)
    try:
        while one := next(finished, None):  # `yield from` would close it before the filter is set
            yield one
    finally:
        with catch_warnings():  # calling off the rest is meant
            filterwarnings("ignore", module="joblib")
            finished.close()


def _run_for(parent: int, trial: Trial, plan: Plan) -> Finished:
    if os.getpid() != parent:
        _end_with(parent)
    return run_trial(trial, plan)


@cache
def _end_with(parent: int) -> None:
    """Left alone, the workers of a killed run would idle for minutes, holding its pipes open."""

    def watch() -> None:
        if sys.platform == "win32":  # where a process keeps its parent's id for ever
            handle = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent)
            _winapi.WaitForSingleObject(handle, _winapi.INFINITE)
        else:
            while os.getppid() == parent:
                time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _connect(scheduler: str) -> Any:
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(
            f"scheduler: {quote(scheduler)} is not an address. Use the form tcp://HOST:PORT."
        )
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'scheduler: this needs Dask, the extra "cluster". Run: pip install "dask[distributed]"'
        ) from None
    try:
        return Client(scheduler, set_as_default=False)
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise InputError(
            f"scheduler: no Dask scheduler answers at {quote(scheduler)} ({error}). "
            "Check that it is running, and that the address has the form tcp://HOST:PORT."
        ) from None


def _on_cluster(client: Any, trials: Sequence[Trial], plan: Plan) -> Generator[Finished]:
    try:
        _prepare_cluster(client)
        yield from _stream(client, iter(trials), plan)
    except (CancelledError, KilledWorker, OSError) as error:
        raise InputError(
            f"scheduler: the cluster stopped working ({error}). Finished trials are kept: "
            "restart it and run again."
        ) from None


def _prepare_cluster(client: Any) -> None:
    """Compile on one worker of each machine, whose other workers then share its cache."""
    if not client.nthreads():
        warn("The cluster has no workers yet. Waiting for the first.")
        client.wait_for_workers(1)
    # A task that names this package could not even be unpacked where it is missing.
    installed = {client.scheduler.address: client.run_on_scheduler(find_spec, "envyless")}
    for address, found in (installed | client.run(find_spec, "envyless")).items():
        if found is None:
            raise InputError(
                f"scheduler: the process at {address} has no envyless. "
                "Install the same version on the scheduler and on every worker."
            )
    by_machine = {address.rpartition(":")[0]: address for address in client.nthreads()}
    client.gather(
        [client.submit(load_solver, workers=[w], pure=False) for w in by_machine.values()]
    )


def _stream(client: Any, waiting: Iterator[Trial], plan: Plan) -> Iterator[Finished]:
    job = partial(run_trial, plan=plan)
    running = as_completed(loop=client.loop, with_results=True)
    running.update(client.map(job, list(islice(waiting, _IN_FLIGHT)), pure=False))
    for batch in running.batches():
        if more := list(islice(waiting, len(batch))):
            running.update(client.map(job, more, pure=False))
        for _, finished in batch:
            if isinstance(finished, BaseException):  # how a cancelled task is reported
                raise finished
            yield finished
