"""An integer linear programme, built a block of variables or constraints at a time."""

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
lazy from scipy.sparse import csr_array

from envyless.model.arrays import Ints

UNBOUNDED = 2**62

Terms = tuple[ArrayLike, ArrayLike, ArrayLike]
"""(constraints within a block, variables, coefficients), broadcast together."""


class LinearModel:
    """Variables within bounds, and constraints ``floor <= matrix @ x <= ceiling``."""

    def __init__(self) -> None:
        self.low = self.high = self.floor = self.ceiling = np.empty(0, np.int64)
        self._terms: list[tuple[Any, ...]] = []
        self._matrix: list[Any] = []
        """The matrix, once it is built. Copies share this list until they are added to."""

    def copy(self) -> LinearModel:
        """One whose limits can be changed, and that can be added to."""
        other = copy.copy(self)
        other.low, other.high = self.low.copy(), self.high.copy()
        other.floor, other.ceiling = self.floor.copy(), self.ceiling.copy()
        other._terms = self._terms.copy()
        return other

    def variables(self, high: Ints, low: ArrayLike = 0) -> Ints:
        first, self._matrix = len(self.high), []
        self.low = np.concatenate((self.low, np.broadcast_to(low, len(high))))
        self.high = np.concatenate((self.high, high))
        return np.arange(first, len(self.high))

    def shared_variables(self, high: Ints, key: Ints) -> Ints:
        """A variable for each item. Items of one `key` share theirs, with their lowest `high`."""
        _, first, which = np.unique(key, return_index=True, return_inverse=True)
        position = first.argsort().argsort()[which]  # the variables keep the order of the items
        lowest = np.full(len(first), UNBOUNDED)
        np.minimum.at(lowest, position, high)
        return self.variables(lowest)[position]

    def constrain(
        self,
        count: int,
        *terms: Terms,
        floor: ArrayLike = -UNBOUNDED,
        ceiling: ArrayLike = UNBOUNDED,
    ) -> None:
        self._matrix = []
        for row, variable, coefficient in terms:
            row = np.add(row, len(self.floor))
            self._terms.append(tuple(np.broadcast_arrays(row, variable, coefficient)))
        self.floor = np.concatenate((self.floor, np.broadcast_to(floor, count)))
        self.ceiling = np.concatenate((self.ceiling, np.broadcast_to(ceiling, count)))

    def matrix(self) -> Any:
        """The constraints as a SciPy ``csr_array``, which must not be changed."""
        if self._matrix:
            return self._matrix[0]
        parts: Any = map(np.concatenate, zip(*self._terms, strict=True))
        row, variable, coefficient = parts
        shape = (len(self.floor), len(self.high))
        matrix = csr_array((coefficient, (row, variable)), shape=shape, dtype=np.int64)
        matrix.eliminate_zeros()
        self._matrix.append(matrix)
        return matrix

    def objective(self, variables: Ints, coefficients: ArrayLike) -> Ints:
        """One coefficient for every variable so far."""
        dense = np.zeros(len(self.high), np.int64)
        np.add.at(dense, variables, coefficients)
        return dense
