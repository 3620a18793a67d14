"""Passes in blocks, on any number of threads."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import envyless as el
from envyless.model import blocks
from envyless.model.blocks import BLOCK, in_blocks, thread_count
from envyless.study.markets import dense, ranked


def use_threads(monkeypatch, count):
    monkeypatch.setattr(blocks, "thread_count", lambda: count)


@pytest.mark.parametrize("threads", [1, 2, 7])
@pytest.mark.parametrize(("rows", "size"), [(0, 0), (3, 100), (1000, 1), (1001, 20)])
def test_the_blocks_cover_the_rows_in_order(monkeypatch, threads, rows, size):
    use_threads(monkeypatch, threads)
    found = in_blocks(range, rows, size * BLOCK)
    assert [row for block in found for row in block] == list(range(rows))
    assert len(found) == max(min(rows, size), 1)


def test_large_passes_use_a_second_thread(monkeypatch):
    use_threads(monkeypatch, 2)
    both = threading.Barrier(2, timeout=30)
    assert sorted(in_blocks(lambda *_: both.wait(), 4, 4 * BLOCK)) == [0, 0, 1, 1]


def test_small_problems_start_no_thread(monkeypatch):
    monkeypatch.setattr(blocks, "Thread", None)
    for values in (ranked(3000, 3000, 10), dense(300, 300)):
        assert el.solve(el.Instance(values)).status == "optimal"


def test_a_failure_in_a_helper_is_raised_by_the_caller(monkeypatch):
    failed = threading.Event()

    def fail_in_a_helper(*_):
        if threading.current_thread().name == "envyless":
            failed.set()
            raise MemoryError
        failed.wait(30)

    use_threads(monkeypatch, 2)
    with pytest.raises(MemoryError):
        in_blocks(fail_in_a_helper, 4, 4 * BLOCK)
    assert "envyless" not in {thread.name for thread in threading.enumerate()}


def test_the_work_is_done_if_the_system_refuses_threads(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    use_threads(monkeypatch, 4)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert in_blocks(range, 8, 8 * BLOCK) == [range(k, k + 1) for k in range(8)]


@pytest.mark.parametrize(("limit", "most"), [("1", 1), ("0", 1), ("2", 2), ("", 4), ("4,2", 4)])
def test_the_environment_limits_the_threads(monkeypatch, limit, most):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert thread_count() == most


@pytest.mark.parametrize("efficiency", ["utilitarian", "served"])
@pytest.mark.parametrize(
    "values", [ranked(3000, 3000, 10), dense(300, 300)], ids=["lists", "dense"]
)
def test_neither_blocks_nor_threads_change_a_result(monkeypatch, values, efficiency):
    def solved(instance=None):
        result = el.solve(instance or el.Instance(values), efficiency=efficiency)
        return result.assignment, result.metrics

    expected = solved()
    monkeypatch.setattr(blocks, "BLOCK", 500)
    for threads in (1, 2, 5):
        use_threads(monkeypatch, threads)
        assert solved() == expected
    with ThreadPoolExecutor(4) as pool:  # as the page solves one instance for several goals
        assert list(pool.map(solved, [el.Instance(values)] * 4)) == [expected] * 4
