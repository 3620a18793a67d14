"""Passes over many rows: in blocks that fit the processor's cache, and on several threads.

The blocks depend on the size of the input alone, so no result depends on the number of threads.
Each pass starts and ends its own threads. Nothing is shared between passes, which makes them safe
to run from any thread, and after a fork. NumPy and the kernels release the interpreter's lock.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from threading import Thread

BLOCK = 1 << 17
"""The entries of a block, on average. A smaller input is one block."""
_BLOCKS_PER_THREAD = 2  # with fewer, starting a thread takes longer than it saves
_MOST_THREADS = 4  # more would wait for the memory


def in_blocks[T](job: Callable[[int, int], T], rows: int, entries: int) -> list[T]:
    """The results of ``job(first, stop)`` for consecutive blocks of `rows` rows, in order.

    There is always at least one block. A job may write only to what belongs to its own rows.
    """
    blocks = min(rows, entries // BLOCK)
    if blocks <= 1:
        return [job(0, rows)]
    waiting = list(range(blocks))[::-1]
    results: dict[int, T] = {}
    failures: list[BaseException] = []

    def work() -> None:
        try:
            while not failures and (block := _take(waiting)) is not None:
                results[block] = job(rows * block // blocks, rows * (block + 1) // blocks)
        except BaseException as failure:
            failures.append(failure)

    helpers = []
    with suppress(RuntimeError):  # if the system refuses a thread, the others do its work
        for _ in range(min(thread_count(), blocks // _BLOCKS_PER_THREAD) - 1):
            helper = Thread(target=work, name="envyless", daemon=True)
            helper.start()
            helpers.append(helper)
    work()
    for helper in helpers:
        helper.join()
    if failures:
        raise failures[0]
    return [results[block] for block in range(blocks)]


def thread_count() -> int:
    """The cores that this process may use, but no more than OMP_NUM_THREADS.

    joblib and Dask set that variable for their workers, so that these do not compete for cores.
    """
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    limit = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores, _MOST_THREADS, int(limit) if limit.isdecimal() else cores))


def _take(waiting: list[int]) -> int | None:
    try:
        return waiting.pop()
    except IndexError:
        return None
