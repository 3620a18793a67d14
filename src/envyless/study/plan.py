"""What an experiment consists of: its checked settings, and the trials that they spell out."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Self

from envyless.model.errors import InputError, listing, quote, suggestion
from envyless.model.goals import EFFICIENCY, FAIRNESS
from envyless.model.request import Request, one_of
from envyless.study.generating import VALUATIONS
from envyless.study.options import chance, check_size, several, side, whole

PAPER_CELLS = {
    "MEC": "envious/size",
    "MTEC": "total-envy/size",
    "MEMW": "envious/utilitarian",
    "MTEMW": "total-envy/utilitarian",
}
DICTATORSHIP = "serial-dictatorship"
"""The cell that is no goal of `solve`, but the usual lottery."""
PAPER_DENSITIES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
PAPER_VALUATIONS = ("binary", "borda")

_CELLS = (*map("/".join, product(FAIRNESS, EFFICIENCY)), DICTATORSHIP)
_MOST_ROWS = 5_000_000  # they are all kept in memory


class Trial(NamedTuple):
    """One random market: `seed` gives it to `generate`, and draws the lottery of `solve`."""

    valuation: str
    agents: int
    houses: int
    density: float
    trial: int
    seed: int


@dataclass(frozen=True)
class Plan:
    """Everything that decides the rows of an experiment, and nothing else."""

    agents: int
    houses: tuple[int, ...]
    densities: tuple[float, ...]
    valuations: tuple[str, ...]
    cells: tuple[str, ...]
    trials: int
    seed: int
    time_limit: float | None

    @classmethod
    def checked(cls, **given: Any) -> Self:
        """A plan from a caller's values for its fields. `houses` may be None."""
        agents = side("agents", given["agents"])
        houses = given["houses"]
        if houses is None:
            houses = agents, round(1.6 * agents), 2 * agents
        limit = Request(time_limit=given["time_limit"]).time_limit
        plan = cls(
            agents=agents,
            houses=tuple(sorted(several("houses", houses, side))),
            densities=tuple(sorted(several("densities", given["densities"], chance))),
            valuations=several("valuations", given["valuations"], _valuation),
            cells=several("cells", given["cells"], _cell),
            trials=whole("trials", given["trials"]),
            seed=whole("seed", given["seed"], least=0),
            time_limit=None if limit is None or limit == math.inf else float(limit),
        )
        check_size(agents, plan.houses[-1] * plan.densities[-1])
        if (rows := plan.size * len(plan.cells)) > _MOST_ROWS:
            raise InputError(
                f"trials: these settings make {rows:,} rows, and the most is {_MOST_ROWS:,}. "
                "Use fewer trials, or split the settings over several folders."
            )
        return plan

    @property
    def size(self) -> int:
        """The number of trials in all."""
        return len(self.valuations) * len(self.houses) * len(self.densities) * self.trials

    def __iter__(self) -> Iterator[Trial]:
        """The trials, in the order of the finished file.

        A trial's seed depends on what the trial is and not on its place in the plan, so a larger
        plan contains the markets of a smaller one.
        """
        numbers = range(1, self.trials + 1)
        for identity in product(
            self.valuations, [self.agents], self.houses, self.densities, numbers
        ):
            text = " ".join(map(str, (self.seed, *identity)))
            digest = hashlib.sha256(text.encode()).digest()
            yield Trial(*identity, int.from_bytes(digest[:4]))


def objectives(cell: str) -> tuple[str, str]:
    """The fairness and the efficiency of a cell.

    >>> objectives("MEC"), objectives("max-envy/egalitarian")
    (('envious', 'size'), ('max-envy', 'egalitarian'))
    """
    fairness, _, efficiency = PAPER_CELLS.get(cell, cell).partition("/")
    return fairness, efficiency


def _valuation(option: str, given: Any) -> str:
    one_of(option, given, VALUATIONS)
    return str(given)


def _cell(option: str, given: object) -> str:
    """The cell's name: the paper's, if it has one."""
    for name, cell in PAPER_CELLS.items():
        if str(given).lower() in (name.lower(), cell):
            return name
    if str(given).lower() in _CELLS:
        return str(given).lower()
    raise InputError(
        f"{option}: {quote(given)} is not known. The choices are {listing(PAPER_CELLS)}, "
        f'"{DICTATORSHIP}", or a fairness and an efficiency, such as "max-envy/egalitarian".'
        + suggestion(given, [*PAPER_CELLS, *_CELLS])
    )
