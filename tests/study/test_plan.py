import inspect
import math
from dataclasses import fields

import numpy as np
import pytest

import envyless as el
from envyless.study.plan import Plan, Trial


def plan(**given):
    """The plan that `experiment` makes of these options."""
    parameters = inspect.signature(el.experiment).parameters
    return Plan.checked(**{f.name: parameters[f.name].default for f in fields(Plan)} | given)


def test_the_default_is_the_study_of_the_paper():
    study = plan()
    assert (study.agents, study.houses, study.trials) == (5, (5, 8, 10), 100)
    assert study.densities == tuple(tenths / 10 for tenths in range(1, 11))
    assert study.valuations == ("binary", "borda")
    assert study.cells == ("MEC", "MTEC", "MEMW", "MTEMW")
    assert study.size == len({trial.seed for trial in study}) == 6000


def test_the_markets_of_the_published_figures_do_not_change():
    assert next(iter(plan())) == Trial("binary", 5, 5, 0.1, 1, 910400220)


def test_the_houses_follow_the_agents():
    assert plan(agents=50).houses == (50, 80, 100)
    assert plan(agents=1).houses == (1, 2)


def test_a_larger_plan_contains_the_markets_of_a_smaller_one():
    assert set(plan(houses=8, valuations="borda", trials=2)) < set(plan(trials=3))


def test_another_seed_gives_other_markets():
    assert not set(plan(trials=1)) & set(plan(trials=1, seed=1))


def test_other_spellings_make_the_same_plan():
    assert plan() == plan(
        houses=np.array([10, 5, 8, 5]),
        densities=np.arange(1, 11) * 0.1,
        cells=["mec", "total-envy/size", "MEMW", "MTEMW", "envious/size"],
    )
    assert plan(time_limit=math.inf) == plan(time_limit=None)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"agents": [5, 6]}, r"agents: \[5, 6\] is not allowed"),
        ({"houses": []}, "houses: the list is empty"),
        ({"houses": "5,8"}, 'houses: "5,8" is not allowed'),
        ({"densities": [0.5, -0.1]}, "densities: -0.1 is not a chance"),
        ({"valuations": "ranked"}, 'valuations: "ranked" is not known'),
        ({"cells": "max-envy/sise"}, 'Did you mean "max-envy/size"'),
        ({"trials": 0}, "trials: 0 is not allowed"),
        ({"trials": 10**9}, "Use fewer trials"),
        ({"time_limit": -1}, "time_limit: -1 is not allowed"),
        ({"agents": 100_000}, "Use fewer agents"),
    ],
)
def test_bad_settings(given, message):
    with pytest.raises(el.InputError, match=message):
        plan(**given)
