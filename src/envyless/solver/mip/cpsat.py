"""CP-SAT on a linear model, with one worker, so that a finished run is the same every time."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from envyless.model.arrays import Ints, common_divisor
from envyless.solver.core.deadline import Deadline
from envyless.solver.mip.builder import UNBOUNDED, LinearModel
from envyless.solver.mip.ortools_import import load_cp_model
from envyless.solver.mip.reduction import Reduced, reduced, split

_FLOAT_SAFE = 1 - 2.0**-50  # CP-SAT reports bounds as floats
_ROWS_BETWEEN_LOOKS = 1024  # at the clock, while a model is handed over


class CpSat:
    """An `ExactSolver`."""

    def __init__(
        self,
        deadline: Deadline,
        has_sums: bool,
        probing: bool = False,
        cuts: bool = False,
        work: float = math.inf,
    ) -> None:
        """`has_sums`: the constraints are about sums, even if there is no objective.

        `cuts` pay where teams make knapsacks of the houses. `work` limits a run in CP-SAT's
        deterministic time, so that it stops at the same point on every machine.
        """
        self.probing, self.cuts, self.work = probing, cuts, work
        self.deadline, self.has_sums = deadline, has_sums
        self.interrupted = False
        self._solver: Any = None

    def interrupt(self) -> None:
        if solver := self._solver:
            self.interrupted = True
            solver.stop_search()

    def minimise(
        self,
        linear: LinearModel,
        objective: Ints,
        ceiling: int | None,
        found: Callable[[Ints], None],
        bounded: Callable[[int], None] = lambda _: None,
    ) -> bool:
        cp_model, self.interrupted = load_cp_model(), False
        if (small := reduced(linear, objective)) is None:
            return True
        offset, costs = int(objective @ small.fixed), objective[small.variables]
        unit, model = common_divisor(costs), cp_model.CpModel()
        if not self._load(model.proto, small):
            return False
        used = costs.nonzero()[0]
        terms = _moderated(model.proto, used, costs[used] // unit)
        if len(used):
            _fill(model.proto.objective, *terms, ())
        if ceiling is not None:
            _fill(
                model.proto.constraints.add().linear,
                *terms,
                (-UNBOUNDED, (ceiling - offset) // unit),
            )

        class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc,name-defined]
            def on_solution_callback(self) -> None:
                assert small is not None
                found(small.expanded(np.array(list(self.response_proto.solution), np.int64)))

        solver = cp_model.CpSolver()
        self._tune(solver.parameters, has_objective=bool(len(used)))
        solver.best_bound_callback = lambda bound: bounded(
            offset + unit * math.ceil(bound * _FLOAT_SAFE if bound > 0 else bound / _FLOAT_SAFE)
        )
        self._solver = solver
        status = solver.solve(model, Listener())
        self._solver = None
        return status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)

    def _tune(self, settings: Any, has_objective: bool) -> None:
        settings.num_workers, settings.catch_sigint_signal = 1, False
        settings.absolute_gap_limit = 0
        # Proofs about sums need the full relaxation; the rest are faster without.
        settings.linearization_level = 2 if self.has_sums or has_objective else 1
        # On these models repeated presolve costs more than it saves; cuts and probing mostly.
        settings.add_lp_constraints_lazily, settings.cut_level = False, int(self.cuts)
        settings.max_presolve_iterations, settings.use_sat_inprocessing = 1, False
        settings.cp_model_probing_level = 2 if self.probing else 0
        settings.symmetry_level = 0
        # OR-Tools 9.15 adds coefficients in 32 bits here, and then proves false bounds
        # (google/or-tools#5293).
        settings.presolve_inclusion_work_limit = 0
        settings.max_deterministic_time = self.work
        settings.max_time_in_seconds = self.deadline.remaining

    def _load(self, proto: Any, small: Reduced) -> bool:
        for domain in zip(small.low.tolist(), small.high.tolist(), strict=True):
            proto.variables.add().domain.extend(domain)
        matrix = small.matrix
        start, variable, coefficient = (
            a.tolist() for a in (matrix.indptr, matrix.indices, matrix.data)
        )
        limits = zip(small.floor.tolist(), small.ceiling.tolist(), strict=True)
        for row, (floor, ceiling) in enumerate(limits):
            if row % _ROWS_BETWEEN_LOOKS == 0 and not self.deadline.remaining:
                return False
            span = slice(start[row], start[row + 1])
            terms = variable[span], coefficient[span]
            if max(map(abs, terms[1]), default=1) > 1:
                unit = math.gcd(*terms[1])
                terms = _moderated(proto, matrix.indices[span], matrix.data[span] // unit)
                floor, ceiling = -(-floor // unit), ceiling // unit
                if floor > ceiling:
                    terms, floor, ceiling = ([], []), 1, 1
            _fill(proto.constraints.add().linear, *terms, (floor, ceiling))
        return True


def _moderated(proto: Any, variables: Ints, coefficients: Ints) -> tuple[list[int], list[int]]:
    """The terms of a sum. If its coefficients `split`, each part gets a new variable."""
    if len(variables) <= 2 or (parts := split(coefficients)) is None:
        return variables.tolist(), coefficients.tolist()
    sums, highest = [], np.array([max(proto.variables[v].domain) for v in variables.tolist()])
    for part in parts[1:]:
        used = part.nonzero()[0]
        inner, weights = _moderated(proto, variables[used], part[used])
        sums.append(len(proto.variables))
        ends = (int(end(part, 0) @ highest) for end in (np.minimum, np.maximum))
        proto.variables.add().domain.extend(tuple(ends))
        _fill(proto.constraints.add().linear, [*inner, sums[-1]], [*weights, -1], (0, 0))
    return sums, [parts[0], 1]


def _fill(
    sum_: Any, variables: list[int], coefficients: list[int], domain: tuple[int, ...]
) -> None:
    sum_.vars.extend(variables)
    sum_.coeffs.extend(coefficients)
    sum_.domain.extend(domain)
