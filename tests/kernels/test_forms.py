"""The plain and the compiled form of every kernel do exactly the same."""

import math
import random
from contextlib import suppress

import numpy as np
import pytest

import envyless as el
from envyless.kernels import jit, lottery
from envyless.kernels.assignment import Guess, assign
from envyless.kernels.levelling import levelling
from envyless.kernels.routine import Routine
from envyless.model.arrays import Rows
from envyless.model.goals import LEAST_ENVY
from envyless.model.values import Values
from tests.kernels.test_kernels import market
from tests.oracle import EFFICIENCY, FAIRNESS
from tests.strategies import keep_small_matrices_dense, random_case

SEEDS = 0, 1, 2**31, 2**63 - 1, 2**63, 2**64 - 1


@pytest.fixture(scope="module", autouse=True)
def compiled():
    jit.compile_all()


def short_school():
    """Several places each, with what makes the kernels branch: a team, a minimum, a long run."""
    runs = [el.Run(house, round_, 3, 2 * (house == 1)) for house in range(4) for round_ in (0, 1)]
    return el.Instance(
        np.random.default_rng(1).integers(0, 6, (9, 5)),
        rounds=2,
        runs=[*runs, el.Run(4, (0, 1), 2)],
        wanted={8: 1},
        together=[(0, 1)],
        apart=[(2, 3)],
    )


def arrays_in(values):
    for value in values:
        if isinstance(value, tuple):
            yield from arrays_in(value)
        elif isinstance(value, np.ndarray):
            yield value


@pytest.fixture
def compared(monkeypatch):
    """The names of the kernels that were called. Each call runs both forms from the same state."""
    names = set()

    def both(kernel, *arguments):
        arrays = list(arrays_in(arguments))
        before = [array.copy() for array in arrays]
        returned = kernel.run_plain(*arguments)
        after = [array.tobytes() for array in arrays]
        for array, old in zip(arrays, before, strict=True):
            array[:] = old
        assert kernel.machine_code(*arguments) == returned, kernel.name
        assert [array.tobytes() for array in arrays] == after, kernel.name
        names.add(kernel.name)
        return returned

    monkeypatch.setattr(jit.Kernel, "__call__", both)
    return names


@pytest.fixture
def short_searches(monkeypatch):
    """Even the smallest problems are annealed and relaxed, for a moment and in one thread."""

    def in_turn(self, jobs, tick):
        jobs[0]()
        if jobs[-1].__name__ == "from_relaxation":
            jobs[-1]()

    monkeypatch.setattr("envyless.solver.core.presolve.TINY", -1)
    monkeypatch.setattr("envyless.solver.several.work._ANNEALING_PER_PAIR", 3000)
    monkeypatch.setattr("envyless.solver.search.portfolio._OPENING_MOST", 20_000)
    monkeypatch.setattr("envyless.solver.core.deadline.Deadline.side_by_side", in_turn)


def test_every_kernel_leaves_the_same_bytes_in_both_forms(compared, short_searches, monkeypatch):
    rng, timetables = random.Random(0), short_school()
    for number in range(150):
        case = random_case(rng, rules=number % 3 == 0, agents=8, houses=6, large=number % 2)
        goal = rng.choice(FAIRNESS), rng.choice(EFFICIENCY)
        with suppress(el.InputError, el.InfeasibleError):
            el.solve(case.instance(), *goal, seed=rng.choice(SEEDS))
    for fairness, efficiency in zip(LEAST_ENVY, ("served", "rank-maximal", "leximin"), strict=True):
        el.solve(timetables, fairness, efficiency)
    for seed in range(12):  # large enough for the radix sort, push-relabel and prefetching
        _, rows, capacity = market(generator := np.random.default_rng(seed))
        assign(rows, capacity, guess=Guess(generator.integers(0, 10, len(capacity))))
    agents = np.arange(len(rows.lengths))
    levelling(rows, agents, agents % 2 == 0, capacity > 0)
    keep_small_matrices_dense(monkeypatch)
    for efficiency in ("utilitarian", "leximin"):
        scores = np.random.default_rng(0).integers(1, 100, (30, 30))
        el.solve(el.Instance(scores), efficiency=efficiency)
    assert compared >= {kernel.name for part in jit.PARTS.values() for kernel in part.kernels()}


@pytest.mark.parametrize("seed", SEEDS)
def test_hashes_and_random_numbers_wrap_around_alike(compared, seed, monkeypatch):
    lottery.shuffle(np.arange(100), lottery.stream(seed))
    houses = np.array([0, 1, 2], np.int32)
    rows = Rows(np.array([0, 3]), houses, np.array([2**63 - 1, 2**32, 1 + seed % 2**62]))
    ranks = np.array([0], np.int32), np.array([2**31 - 2, 2**31 - 3, 0], np.int32)
    of_rows = lottery.fingerprint(Values(rows, 3), *ranks)
    keep_small_matrices_dense(monkeypatch)
    assert lottery.fingerprint(Values(rows, 3), *ranks) == of_rows
    assert compared == {"lottery.shuffle", "lottery._hash_rows", "lottery._hash_matrix"}


@pytest.mark.parametrize("efficiency", EFFICIENCY)
def test_the_allocation_does_not_depend_on_the_form(monkeypatch, efficiency):
    instance = el.generate("ranked", 14, 16, seed=3)

    def allocations():
        return [el.solve(instance, one, efficiency, seed=7).assignment for one in FAIRNESS]

    monkeypatch.setattr("envyless.solver.search.portfolio._OPENING_MOST", 100_000)
    from_machine_code = allocations()
    monkeypatch.setattr(jit.Kernel, "__call__", jit.Kernel.run_plain)
    assert allocations() == from_machine_code


def test_an_array_of_another_type_is_refused_by_both():
    for form in (lottery.shuffle.run_plain, lottery.shuffle.machine_code):
        with pytest.raises(TypeError):
            form(np.arange(3, dtype=np.int32), lottery.stream(0))


def test_a_routine_finds_lazily_imported_callees_and_constants():
    namespace = {"__name__": "lazy_example"}
    source = """
lazy from math import tau
lazy from envyless.kernels.routine import signed

def count_turns(number: int) -> float:
    return signed(number) * tau
"""
    exec(source, namespace)
    routine = Routine(namespace["count_turns"])
    assert routine.run_plain(2**64 - 1) == -math.tau
    routine.compile()
    assert routine.for_numba(-1) == -math.tau
