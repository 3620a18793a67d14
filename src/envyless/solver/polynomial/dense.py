"""The default goal on a dense matrix, of which only a few cells in each row are ever sorted.

The largest welfare is found among each row's best few cells at guessed prices. One pass over the
matrix then finds the cells that reach the duals. If none exceeds them, the duals are optimal for
the whole matrix, and those cells are all that any optimal allocation can use. Otherwise they are
added, and the assignment is repaired.
"""

from dataclasses import replace

import numpy as np

from envyless.kernels.assignment import assign, column_reduction, reduced_bids
from envyless.kernels.matrix import best_cells, cells_reaching, matrix_envy_costs
from envyless.kernels.rows import arranged
from envyless.model.arrays import Ints, Rows, distinct
from envyless.model.goals import UTILITARIAN
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.values import Matrix
from envyless.solver.core.answer import Answer
from envyless.solver.core.prepare import prepare
from envyless.solver.core.problem import Problem
from envyless.solver.faces.assignments import AssignmentFace, face_of
from envyless.solver.faces.face import Face
from envyless.solver.polynomial.separable import at_max_welfare

_FEW = 16  # on random scores, that many nearly always hold an optimal allocation
_MOST_ROUNDS = 6
_LARGEST_SHARE = 1 / 3  # of the cells; beyond it, they may as well all be sorted


def on_matrix(market: Market, request: Request) -> tuple[Problem, Answer] | None:
    """The answer, and the problem with only the entries that an efficient allocation can use.

    None for other goals and for rules, and if the best few cells are not nearly enough.
    """
    is_plain = not (market.has_rules or market.has_priority_or_opinions)
    is_default = request.efficiency_goal is UTILITARIAN and request.min_welfare in (None, 1)
    if not (is_plain and is_default) or request.fairness_goal.forbids_envy:
        return None
    dense = _Dense(market.counted.matrix, prepare(market, request.seed, with_rows=False))
    if (face := dense.max_welfare_face()) is None:
        return None
    problem = replace(dense.problem, rows=face.optimum.rows)
    return problem, at_max_welfare(problem, face, request.measure, dense.envy_costs)


class _Dense:
    """A matrix in input order, seen from a problem in the lottery's order."""

    def __init__(self, matrix: Matrix, problem: Problem) -> None:
        self.matrix, self.problem = matrix, problem
        self.house_of_column = np.argsort(problem.house_at).astype(np.int32)
        self.seats = problem.capacity[self.house_of_column]
        self.bid = matrix.max(axis=0).astype(np.int64)
        """Per column: its seats, and its highest value."""

    def max_welfare_face(self) -> AssignmentFace | None:
        problem, matrix = self.problem, self.matrix
        price = reduced_bids(self.bid * (self.seats > 0), self.seats, problem.agents)
        cells, guess = best_cells(matrix, self._by_column(price[problem.house_at]), _FEW), None
        for _ in range(_MOST_ROUNDS):
            if len(cells) > _LARGEST_SHARE * matrix.size:
                break
            rows = self._rows(cells)
            guess = guess or column_reduction(rows, problem.capacity)
            house_of, duals = assign(rows, problem.capacity, guess=guess)
            utility = np.zeros(len(matrix), np.int64)
            utility[problem.agent_at] = duals.utility
            reaching = cells_reaching(matrix, self._by_column(duals.price), utility)
            if len(reaching) > _LARGEST_SHARE * matrix.size:
                break
            rows = self._rows(reaching)
            if (rows.value == duals.utility[rows.owners()] + duals.price[rows.house]).all():
                return face_of(rows, None, rows.value, problem.capacity, house_of, duals)
            cells = distinct(np.concatenate((cells, reaching)))
            guess = guess._replace(prices=duals.price, house_of=house_of)
        return None

    def envy_costs(self, face: Face, agents: Ints) -> tuple[Ints, Ints]:
        largest, row_of = int(self.bid.max()), self.problem.agent_at
        return matrix_envy_costs(self.matrix, largest, row_of, self.seats, face.rows, agents)

    def _by_column(self, price: Ints) -> Ints:
        """The prices of the columns. One without seats costs all that anybody would give."""
        return np.where(self.seats > 0, price[self.house_of_column], self.bid)

    def _rows(self, cells: Ints) -> Rows:
        """The problem's rows with only these cells, where they have a value and a seat."""
        value = self.matrix.take(cells).astype(np.int64)
        first_cells = np.arange(len(self.matrix) + 1) * len(self.seats)
        start = cells.searchsorted(first_cells)
        column = cells - first_cells[:-1].repeat(np.diff(start))
        rows = Rows(start, column.astype(np.int32), value)
        if not (is_usable := (value > 0) & (self.seats > 0).take(column)).all():
            rows = rows.where(is_usable)
        return arranged(rows, self.problem.agent_at, self.house_of_column)
