"""One trial, from its seed to its rows. This is all that a worker runs."""

import functools
from dataclasses import asdict
from typing import Any

from envyless.analysis.dictatorship import serial_dictatorship
from envyless.model.instance import Instance
from envyless.model.result import solution_of
from envyless.solver import load_kernels, solve
from envyless.study.generating import generate
from envyless.study.plan import DICTATORSHIP, Plan, Trial, objectives

Row = dict[str, Any]
Finished = tuple[Trial, list[Row]]

OUTCOME = {
    "status": str,
    "bound": int,
    "settled": int,
    "size": int,
    "utilitarian": int,
    "served": int,
    "minimum": int,
    "envious": int,
    "total_envy": int,
    "max_envy": int,
}
"""The columns that a solve fills, and their types: the markets have whole values."""
COLUMNS = (*Trial._fields, "allocation", *OUTCOME)


def run_trial(trial: Trial, plan: Plan) -> Finished:
    """A row for each cell of the plan, all on the same market."""
    load_solver()
    market = generate(
        trial.valuation, trial.agents, trial.houses, density=trial.density, seed=trial.seed
    )
    rows = []
    for cell in plan.cells:
        if cell == DICTATORSHIP:
            result = serial_dictatorship(market, seed=trial.seed)
        else:
            result = solve(market, *objectives(cell), time_limit=plan.time_limit, seed=trial.seed)
        proof = {
            "status": result.status,
            "bound": result.bound,
            "settled": solution_of(result).settled,
        }
        rows.append(row(trial, cell, proof | asdict(result.metrics)))
    return trial, rows


def row(trial: Trial, cell: str, outcome: dict[str, Any]) -> Row:
    """A row from values or from their text."""
    typed = {column: kind(outcome[column]) for column, kind in OUTCOME.items()}
    return {**trial._asdict(), "allocation": cell, **typed}


@functools.cache
def load_solver() -> None:
    """Compile or load all that a solve may need, so that none of it counts against a time limit."""
    load_kernels()
    solve(Instance([[3, 2, 1, 0]] * 3), "total-envy", "size")  # a hard one, which loads CP-SAT
