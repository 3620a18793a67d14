"""The test of Pareto optimality, for a market without rules.

An allocation that is as good for everybody has a larger welfare exactly if it is better for
somebody. So one polynomial solve decides: the largest welfare with nobody worse off.
"""

import numpy as np

from envyless import solver
from envyless.model.arrays import NOWHERE, Indices, values_held
from envyless.model.current import with_current
from envyless.model.instance import instance_of
from envyless.model.market import Market
from envyless.model.request import Request
from envyless.model.result import solution_of
from envyless.model.rules.kinds import with_rules


def pareto_improvement(market: Market, house_of: Indices) -> Indices | None:
    """An allocation that is as good for every agent and better for one, if there is any."""
    value = values_held(market.values, house_of)
    served = np.where(value > 0, house_of, np.int32(NOWHERE))
    no_worse = with_rules(with_current(market, served), allow_worse=False)
    best = solution_of(solver.run(instance_of(no_worse), Request())).house_of
    return best if (values_held(market.values, best) > value).any() else None
