from itertools import product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from envyless.solver.mip.builder import UNBOUNDED, LinearModel
from envyless.solver.mip.cpsat import CpSat
from envyless.solver.mip.lp_bound import LpBound
from tests.profiles import scale_examples
from tests.solver.checks import unlimited


@scale_examples(200)
@given(seed=st.integers(0, 2**32), scale=st.sampled_from([1, 6, 10**9, 10**14]))
def test_reduced_programmes_keep_their_optimum_and_its_bound(seed, scale):
    rng = np.random.default_rng(seed)
    matrix, cost = (
        rng.integers(-2, 3, shape) * (scale + rng.integers(0, 3, shape) * (scale > 6))
        for shape in ((3, 5), 5)
    )
    high = rng.integers(0, 3, 5)
    near = matrix @ rng.integers(0, high + 1) + rng.integers(-1, 2, 3)
    floor = np.where(rng.random(3) < 0.5, near, -UNBOUNDED)
    ceiling = np.where(rng.random(3) < 0.5, near + rng.integers(0, 2, 3) * scale, UNBOUNDED)
    linear = LinearModel()
    x = linear.variables(high)
    linear.constrain(
        3, (np.arange(3).repeat(5), np.tile(x, 3), matrix.ravel()), floor=floor, ceiling=ceiling
    )
    points = np.array(list(product(*map(range, high + 1))))
    points = points[((points @ matrix.T >= floor) & (points @ matrix.T <= ceiling)).all(axis=1)]

    found = []
    assert CpSat(unlimited(), has_sums=True).minimise(linear, cost, None, found.append)
    assert bool(found) == bool(len(points))
    if found:
        assert found[-1].tolist() in points.tolist()
        least = (points @ cost).min()
        assert cost @ found[-1] == least
        relaxation = LpBound(linear, cost)
        relaxation.by_simplex(unlimited(), nearly_a_network=False)
        narrow, best = relaxation.narrowed(int(least)), points[points @ cost == least]
        assert relaxation.bound <= least
        assert ((best >= narrow.low) & (best <= narrow.high)).all()
