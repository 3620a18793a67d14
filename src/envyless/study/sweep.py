"""`experiment`: solve many random markets, and keep the rows and figures in a folder."""

import os
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from envyless.formats import write_atomic
from envyless.model.errors import count, warn
from envyless.study.journal import Journal, csv_lines
from envyless.study.plan import PAPER_CELLS, PAPER_DENSITIES, PAPER_VALUATIONS, Plan
from envyless.study.summary import summarise
from envyless.study.workers import workers
lazy from envyless.study.figures import draw, png

_FIGURES = {"envious": "envious.png", "total_envy": "total-envy.png", "utilitarian": "welfare.png"}


@dataclass(frozen=True, repr=False)
class Study:
    """A finished experiment. ``pandas.DataFrame`` takes `rows` and `summary` as they are."""

    rows: list[dict[str, Any]]
    """The rows of trials.csv: one per trial and allocation."""
    summary: list[dict[str, Any]]
    """The rows of summary.csv: one per point of the figures."""
    files: list[Path]
    """All that was written."""

    def __repr__(self) -> str:
        return f"<Study: {count(len(self.rows), 'row')} in {self.files[0].parent}>"


def experiment(
    folder: str | os.PathLike[str],
    *,
    agents: int = 5,
    houses: int | Iterable[int] | None = None,
    densities: float | Iterable[float] = PAPER_DENSITIES,
    valuations: str | Iterable[str] = PAPER_VALUATIONS,
    cells: str | Iterable[str] = tuple(PAPER_CELLS),
    trials: int = 100,
    seed: int = 0,
    time_limit: float | None = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Study:
    """Compare allocations on random markets. The defaults are the study of arXiv:2407.04664.

    Writes trials.csv, summary.csv, and figures of envious agents, total envy and welfare. Called
    again with the same settings, it runs only the trials that are missing. The rows do not depend
    on `jobs`, `scheduler` or interruptions, except those that `time_limit` cut: their column
    "settled" is 0.

    Args:
        folder: A new or empty folder, or that of the experiment to resume.
        agents: Agents in each market.
        houses: Numbers of houses. The default is 1, 1.6 and 2 times `agents`.
        densities: Chances that an agent lists a house.
        valuations: Any of "binary", "borda" and "uniform": see `generate`.
        cells: The allocations: a fairness and an efficiency of `solve`, such as
            "max-envy/egalitarian", or the paper's "MEC" (envious/size), "MTEC" (total-envy/size),
            "MEMW" (envious/utilitarian) and "MTEMW" (total-envy/utilitarian); or
            "serial-dictatorship", in a random order.
        trials: Markets for each valuation, number of houses and density.
        seed: Decides all markets and lotteries.
        time_limit: Seconds for each solve, or None.
        jobs: Processes on this machine. The default is one per core.
        scheduler: The address of a Dask scheduler, to run on its workers instead.
        progress: Called with the trials finished and the trials in all: first with those found
            in `folder`, then after each one is saved.

    Raises:
        InputError: An option is not valid, the folder holds something else, or the cluster fails.
    """
    plan = Plan.checked(
        agents=agents,
        houses=houses,
        densities=densities,
        valuations=valuations,
        cells=cells,
        trials=trials,
        seed=seed,
        time_limit=time_limit,
    )
    journal = Journal(folder, plan)
    _run_missing(journal, jobs, scheduler, progress or (lambda done, total: None))
    study = _conclude(journal)
    if cut := sum(not row["settled"] for row in study.rows):
        warn(
            f"The time limit cut {cut:,} of {count(len(study.rows), 'solve')}. Their rows have "
            "settled = 0, count in the means as they are, and may differ in another run."
        )
    return study


def _run_missing(
    journal: Journal, jobs: int | None, scheduler: str | None, report: Callable[[int, int], object]
) -> None:
    plan = journal.plan
    # Round by round, so that easy and hard markets mix and the pace predicts the time left.
    missing = sorted((t for t in plan if t not in journal.done), key=lambda t: t.trial)
    with workers(jobs, scheduler) as run:
        journal.begin()
        report(len(journal.done), plan.size)
        if not missing:
            return
        with closing(run(missing, plan)) as finished:
            for trial, rows in finished:
                journal.append(trial, rows)
                report(len(journal.done), plan.size)
    journal.tidy()


def _conclude(journal: Journal) -> Study:
    rows = journal.rows
    summary = summarise(rows)
    contents = {"summary.csv": csv_lines([summary[0], *(point.values() for point in summary)])}
    for measure, name in _FIGURES.items():
        contents[name] = png(draw(summary, measure, journal.plan))
    for name, data in contents.items():
        write_atomic(journal.folder / name, data)
    made = [journal.folder / name for name in contents]
    return Study(rows, summary, [journal.table, *made, journal.settings])
