"""Helpers for several places each: a made-up project day, and results that were not solved."""

import envyless as el
from envyless.model.allocation import Allocation
from envyless.model.evaluate import allocation_of
from envyless.model.instance import market_of
from envyless.model.request import Request
from envyless.model.result import Solution
from envyless.model.runs import ANY_ROUND
from envyless.model.scorecard import Scorecard

DAY = {
    "values": {
        "Ana": {"Trip": 3, "Clay": 2, "Judo": 1},
        "Bo": {"Clay": 3, "Drama": 2, "Judo": 1},
        "Cy": {"Judo": 3, "Clay": 2, "Drama": 1},
        "Di": {"Judo": 3, "Trip": 2, "Clay": 1},
    },
    "rounds": ["am", "pm"],
    "runs": [
        el.Run("Trip", ["am", "pm"], 1),
        el.Run("Clay", "am", 2),
        el.Run("Clay", "pm", 1),
        el.Run("Drama", "am", 1),
        el.Run("Drama", "pm", 0),
        el.Run("Judo", "pm", 1),
    ],
}
DAY_TIMETABLE = {
    "Ana": {"am": "Trip", "pm": "Trip"},
    "Bo": {"am": "Drama", "pm": "Clay"},
    "Cy": {"am": "Clay", "pm": "Judo"},
    "Di": {"am": "Clay", "pm": None},
}


def project_day(**rules):
    """Four pupils and two rounds. The afternoon has a seat too few."""
    return el.Instance(**DAY, **rules)


def result_of(instance, assignment, **goal):
    """A result with this allocation, which claims nothing."""
    market = market_of(instance)
    solution = Solution(market, Request(**goal), allocation_of(market, assignment))
    metrics = Scorecard(market, solution.allocation).metrics
    return el.Result(instance, metrics, "feasible", 0, None, "given", _solution=solution)


def as_allocation(case, market, sets):
    """The package's allocation for a set of the case's runs for each agent."""
    position = [
        int(market.runs.at(run.house, run.rounds[0] if run.rounds else ANY_ROUND)[0])
        for run in case.runs
    ]
    return Allocation.of_bundles([[position[r] for r in runs] for runs in sets], len(position))
