"""One run of the search over occupancies, a slice of work at a time."""

import numpy as np

from envyless.kernels.flow import set_arcs
from envyless.kernels.heap import FAR
from envyless.kernels.jit import Floats
from envyless.kernels.lottery import stream
from envyless.kernels.search import BEST, ENVY, LACK, Aim, Landscape, Walk, anneal
from envyless.model.arrays import Indices, Ints, starts
from envyless.model.goals import Measure
from envyless.model.scaling import SUM_LIMIT
from envyless.solver.core.answer import MostGain, Objective
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.target import EfficiencyTarget
from envyless.solver.faces.network import Network
from envyless.solver.polynomial.separable import pad_to_size

# The flow's objectives in order of precedence: minimums, the first objective, the second.
_QUOTA, _FIRST, _SECOND = 2**48, 2**44, 2**30


class Annealer:
    """Lowers the envy measure, or raises the gain."""

    def __init__(self, presolved: Presolved, objective: Objective, seats: Ints, seed: int) -> None:
        self.presolved, self.network = (
            presolved,
            Network(presolved.problem, presolved.rows, presolved.target),
        )
        self.flow, self.arcs = flow, arcs = self.network.new_flow()
        gain, floor = _one_gain(self.network, presolved.target)
        flow.gain[arcs], flow.gain[flow.mate[arcs]] = gain, -gain
        self.loss = self.network.losses(gain)
        must_place = presolved.must_place | (self.network.carried.guaranteed >= 0)
        self.left_out = self.network.outside.start + must_place.nonzero()[0]
        """The arcs by which those who must be placed go without, at a penalty."""
        self.aim = aim = _aim(presolved, objective, floor)
        self.land = self._landscape(envy_matters=objective is not MostGain.ANY_ENVY)

        if aim.most_counted <= 1:  # only whether a house is empty matters
            seats = np.where(seats, presolved.most, 0)
        seats = np.where(seats, np.maximum(seats, presolved.problem.minimum), 0)
        start = presolved.most.copy()
        start[self.land.movable] = np.clip(seats, presolved.least, presolved.most)[
            self.land.movable
        ]
        self.walk = Walk(
            seats=start,
            term=np.zeros(3, np.int64),
            weight=_first_weights(presolved, aim),
            tally=np.array([FAR, start.sum()]),
            best_seats=start.copy(),
            best_residual=flow.residual.copy(),
            lottery=stream(seed),
        )
        limit = self.network.limits(start, np.where(start, presolved.problem.minimum, 0))
        limit[self.network.entries] &= presolved.usable
        limit[self.network.doors] &= presolved.may_fill[self.network.hubs.agent]
        limit[self.network.outside] = ~presolved.anchored
        precedence = _FIRST if aim.goal == ENVY else _SECOND
        weight = 0 if aim.count_seats else _per_unit(precedence, int(self.loss.max(initial=1)))
        self._weigh_gain(weight)
        set_arcs(flow, arcs, limit, self.land.base_cost[arcs])

    def tolerate(self, envy: int) -> None:
        """From now on, look for an allocation in which nobody's envy is above this."""
        if envy != self.aim.tolerated:
            self.aim, self.fresh = self.aim._replace(tolerated=envy), True
            self.walk.tally[BEST] = FAR

    def advance(self, work: int, uphill: float) -> Indices | None:
        """Search for about this much work. Returns an allocation if it is the best of the run."""
        walk, before = self.walk, self.walk.tally[BEST]
        anneal(self.land, self.aim._replace(uphill=uphill), walk, self.flow, work, self.fresh)
        self.fresh = False
        if self.aim.goal == ENVY and self.presolved.target.weights.by_value:
            # The flow trades envy for welfare at the rate that the walk has found.
            rate = walk.weight[LACK] * self.aim.envy_cost
            self._weigh_gain(min(rate, _FIRST / int(self.loss.max(initial=1))))
        if walk.tally[BEST] == before:
            return None
        house_of = self.network.allocation(walk.best_residual[self.flow.mate[self.arcs]])
        return pad_to_size(self.presolved.problem, self.presolved.target, house_of, walk.best_seats)

    def _landscape(self, envy_matters: bool) -> Landscape:
        presolved, network, rows = self.presolved, self.network, self.presolved.rows
        quota_arc = np.full(len(presolved.most), -1, np.int32)
        quota_arc[network.with_minimum] = self.arcs[network.minimums]
        listers = np.bincount(rows.house, minlength=len(presolved.most))
        worth_closing = ((listers > 0) & envy_matters) | (quota_arc >= 0)
        return Landscape(
            rows=rows,
            first_lister=starts(listers),
            lister=rows.owners()[np.argsort(rows.house, kind="stable")].astype(np.int32),
            movable=(worth_closing & (presolved.least < presolved.most))
            .nonzero()[0]
            .astype(np.int32),
            least=presolved.least,
            most=presolved.most,
            minimum=presolved.problem.minimum,
            seat_arc=self.arcs[network.seats],
            quota_arc=quota_arc,
            quota_arcs=np.concatenate(
                (self.arcs[network.floors], self.flow.mate[self.arcs[self.left_out]])
            ),
            base_cost=np.zeros(len(self.flow.cost), np.int64),
        )

    def _weigh_gain(self, rate: float) -> None:
        cost = np.rint(self.loss * rate).astype(np.int64)
        cost[self.network.floors], cost[self.left_out] = -_QUOTA, _QUOTA
        self.land.base_cost[self.arcs] = cost
        self.fresh = True


def _one_gain(network: Network, target: EfficiencyTarget) -> tuple[Ints, int]:
    """All stages as one gain and its floor. A unit of an earlier stage outweighs the last's slack.

    That is exact for two stages, unless the values are huge. Else it only guides the search.
    """
    gain, floor, agents = network.gains(target.weights), target.floor, network.problem.agents
    slack = int(network.rows.reduce(np.maximum, gain[network.entries]).sum()) - floor
    weight = min(max(slack, 0) + 1, SUM_LIMIT // (len(target.stages) * agents + 1))
    if network.problem.has_priority_or_opinions:  # then the earlier stages have large gains too
        largest = sum(int(network.gains(w).max(initial=0)) for w, _ in target.stages[:-1])
        weight = min(weight, SUM_LIMIT // (largest * agents + 1))
    for weights, least in target.stages[:-1]:
        gain, floor = gain + weight * network.gains(weights), floor + weight * least
    return gain, floor


def _aim(presolved: Presolved, objective: Objective, floor: int) -> Aim:
    for_envy = isinstance(objective, Measure)
    rows = presolved.rows
    worst = int(rows.reduce(np.add, rows.value * presolved.most[rows.house]).max(initial=1))
    most_counted = {MostGain.ANY_ENVY: 0, MostGain.NO_ENVY: 1, Measure.COUNT: 1}.get(
        objective, worst
    )
    return Aim(
        goal=ENVY if for_envy else LACK,
        floor=floor,
        count_seats=presolved.target.any_seat_counts(presolved.problem),
        tolerated=0,
        most_counted=most_counted,
        envy_cost=_per_unit(_SECOND if for_envy else _FIRST, max(most_counted, 1)),
        uphill=0.0,
    )


def _per_unit(cost: int, units: int) -> float:
    """At most `cost` for that many units. A power of two, so that ties stay ties."""
    return float(cost / 2 ** int(units).bit_length())


def _first_weights(presolved: Presolved, aim: Aim) -> Floats:
    """Weights and a temperature of about the right size. The walk soon corrects them."""
    values = presolved.rows.value
    gap = max(1.0, float(np.median(values)) / 4) if len(values) else 1.0
    envy = gap if aim.most_counted > 1 else 1.0
    gain = gap if presolved.target.weights.by_value else 1.0
    goal = envy if aim.goal == ENVY else gain
    return np.array([goal / envy, goal / gain, goal, 0.2 * goal])
