"""How much work each attempt of the local search and of CP-SAT gets. None of it is clock time."""

import numpy as np

from envyless.solver.mip.builder import LinearModel
from envyless.solver.several.problem import Problem

_GROWTH = 3.0
_ANNEALING_PER_PAIR, _MOST_ANNEALING = 3 * 10**4, 5 * 10**8  # at the first attempt
_PROVING = 1.0  # in CP-SAT's deterministic seconds
_MOST_VARIABLES = 250_000  # CP-SAT takes some 5 kB for each
_LAST_ATTEMPT = 15  # later ones get no more


def annealing_work(problem: Problem, attempt: int) -> float:
    pairs = int(np.count_nonzero(problem.allowed)) + 1
    return min(_ANNEALING_PER_PAIR * pairs, _MOST_ANNEALING) * _GROWTH ** min(
        attempt, _LAST_ATTEMPT
    )


def proving_work(attempt: int) -> float:
    return _PROVING * _GROWTH ** min(attempt, _LAST_ATTEMPT)


def fits_exact_solver(linear: LinearModel) -> bool:
    return int(np.count_nonzero(linear.low < linear.high)) <= _MOST_VARIABLES
