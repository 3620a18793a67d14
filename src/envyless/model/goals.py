"""The goals: one record for each efficiency and each fairness, and the order of objectives."""

from enum import Enum, auto
from typing import NamedTuple


class Criterion(Enum):
    """One thing that is maximised."""

    WELFARE = auto()
    PLACED = auto()
    SERVED = auto()
    """The agents with a positive value."""
    LOWEST = auto()
    """The lowest value among the served."""
    RANKS = auto()
    """The agents in their first tier, then those in their second, and so on."""
    LEVELS = auto()
    """The agents' values in rising order, with 0 for the unplaced, lexicographically."""
    STAYS = auto()
    """The holders who keep their houses."""
    OPINIONS = auto()
    """The sum, over the seats that are taken, of the house's opinion of the agent."""


class Measure(Enum):
    """How the agents' envy becomes one number. The value is the field of `Metrics`."""

    COUNT = "envious"
    SUM = "total_envy"
    MAX = "max_envy"

    @property
    def in_values(self) -> bool:
        """Whether it is in the units of the values, and not a number of agents."""
        return self is not Measure.COUNT


class Efficiency(NamedTuple):
    name: str
    stages: tuple[Criterion, ...]
    """What it maximises, the most important first. With none, any Pareto optimum will do."""
    metrics: tuple[str, ...]
    """The fields of `Metrics` that it maximises, if `Metrics` has them."""
    wastes_seats: bool
    """Whether an optimum can leave a seat empty that somebody prefers to their own."""
    floor: str | None
    """The keyword of `solve` that lowers one stage, the welfare or the size, to a floor.

    Every other stage must still reach what it has in an optimum without the floor.
    """
    phrase: str
    meaning: str = ""
    """More words, where the phrase does not say it all."""


class EfficiencyGap(NamedTuple):
    """How far from the best an efficiency can be that is not proved, in scaled integers.

    It is about the first criterion that is not proved. The earlier ones are at their best.
    """

    criterion: Criterion
    reached: int
    """What the allocation has: the welfare, or a number of agents."""
    bound: int
    """No allocation that is as good in the earlier criteria has more."""
    level: int = 1
    """With several places each: the load or the value that these agents reach, or the tier."""
    in_class: int | None = None
    """With a priority: the class that the figures are about, from 0 for the first."""


class Fairness(NamedTuple):
    name: str
    measure: Measure
    phrase: str
    noun: str
    """The measure, to follow "the" or "a lower"."""
    forbids_envy: bool = False
    """Then it comes before the efficiency, not after."""

    @property
    def metric(self) -> str:
        return self.measure.value


UTILITARIAN = Efficiency(
    "utilitarian",
    (Criterion.WELFARE,),
    ("utilitarian",),
    wastes_seats=False,
    floor="min_welfare",
    phrase="largest sum of values",
)
EGALITARIAN = Efficiency(
    "egalitarian",
    (Criterion.SERVED, Criterion.LOWEST),
    ("served", "minimum"),
    wastes_seats=True,
    floor=None,
    phrase="best for the worst-off",
    meaning="most people in a place they listed, with the lowest value among them as high as "
    "can be",
)
SIZE = Efficiency(
    "size",
    (Criterion.PLACED,),
    ("size",),
    wastes_seats=True,
    floor="min_size",
    phrase="most people placed",
)
MOST_SERVED = Efficiency(
    "served",
    (Criterion.SERVED, Criterion.WELFARE, Criterion.PLACED),
    ("served", "utilitarian", "size"),
    wastes_seats=False,
    floor="min_welfare",
    phrase="most people on their own list",
    meaning="and with that, the largest sum of values",
)
RANK_MAXIMAL = Efficiency(
    "rank-maximal",
    (Criterion.RANKS, Criterion.PLACED),
    (),
    wastes_seats=False,
    floor=None,
    phrase="most first choices",
    meaning="and with that, the most second choices, and so on",
)
LEXIMIN = Efficiency(
    "leximin",
    (Criterion.LEVELS, Criterion.PLACED),
    (),
    wastes_seats=False,
    floor=None,
    phrase="fewest poor places",
    meaning="as few people as can be with the lowest value, then with the next lowest, and so on",
)
PARETO = Efficiency(
    "pareto",
    (),
    (),
    wastes_seats=False,
    floor=None,
    phrase="nothing wasted",
    meaning="nobody can get a better place unless somebody else gets a worse one",
)
EFFICIENCY = {
    goal.name: goal
    for goal in (UTILITARIAN, EGALITARIAN, SIZE, MOST_SERVED, RANK_MAXIMAL, LEXIMIN, PARETO)
}

ENVY_FREE = Fairness("envy-free", Measure.COUNT, "no envy", "number of envious people", True)
ENVIOUS = Fairness("envious", Measure.COUNT, "fewest envious people", "number of envious people")
TOTAL_ENVY = Fairness("total-envy", Measure.SUM, "least total envy", "total envy")
MAX_ENVY = Fairness(
    "max-envy", Measure.MAX, "least envy for the most envious", "largest envy of one person"
)
FAIRNESS = {goal.name: goal for goal in (ENVY_FREE, ENVIOUS, TOTAL_ENVY, MAX_ENVY)}
LEAST_ENVY = tuple(name for name, goal in FAIRNESS.items() if not goal.forbids_envy)
"""The names of those that minimise a measure."""


TIE_BREAKS = (Criterion.WELFARE, Criterion.STAYS)
"""What follows the efficiency and the named measure. Leftover agents then take leftover seats."""
LAST_MEASURES = (Measure.SUM, Measure.COUNT)
"""What follows that, before the lottery. In hard problems, only on the seats that are taken."""


def objectives(stages: tuple[Criterion, ...], measure: Measure) -> tuple[Criterion | Measure, ...]:
    """The complete order of objectives, each once. Envy-freeness comes before all of them."""
    return tuple(dict.fromkeys((*stages, measure, *TIE_BREAKS, *LAST_MEASURES)))
