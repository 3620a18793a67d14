"""Faces of the flow problem: for rules, and for placements at value 0.

Each objective is one minimum-cost flow, by successive shortest paths: O(n E log n).
"""

from dataclasses import dataclass

import numpy as np

from envyless.kernels.flow import rebalance, set_arcs
from envyless.kernels.sweep import Circulation, least_in_order
from envyless.model.arrays import NOWHERE, Flags, Indices, Ints, Rows
from envyless.solver.core.answer import NoAllocation
from envyless.solver.core.target import Weights
from envyless.solver.faces.network import Network


@dataclass
class FlowFace:
    """The flows in which each arc a carries from ``least[a]`` to ``most[a]``."""

    network: Network
    least: Ints
    most: Ints
    house_of: Indices
    gain: int = 0
    """What they gain in the last objective."""
    carried: Ints | None = None
    """The flow of `house_of`."""

    @property
    def entry(self) -> Ints:
        return np.arange(len(self.rows.house))

    @property
    def rows(self) -> Rows:
        return self.network.rows

    @property
    def undecided(self) -> Flags:
        return (self.least < self.most)[self.network.entries]

    def maximise(self, gain: Ints) -> FlowFace:
        return self._gaining(self.network.on_entries(gain))

    def best_for(self, weights: Weights, floor: int | None = None) -> FlowFace:
        """With a `floor`, the limits hold every flow that gains that much, not just the best."""
        return self._gaining(self.network.gains(weights), floor)

    def fewest_in_order(self, key: Ints) -> FlowFace:
        network = self.network
        assert self.carried is not None
        flow = Circulation(network.tail, network.head, self.least, self.most, self.carried)
        least, most, carried = least_in_order(flow, key)[2:]  # the entries are the first arcs
        return FlowFace(network, least, most, network.allocation(carried), carried=carried)

    def _gaining(self, gain: Ints, floor: int | None = None) -> FlowFace:
        """Each unit by which an arc leaves the best flow loses the arc's reduced cost."""
        network, least, most = self.network, self.least, self.most
        flow, arcs = network.new_flow(least)
        cost = network.losses(gain)
        if (least > most).any():
            raise NoAllocation
        set_arcs(flow, arcs, most - least, cost)
        if not rebalance(flow):
            raise NoAllocation
        carried = least + flow.residual[flow.mate[arcs]]
        best = int(gain @ carried)
        if floor is not None and best < floor:
            raise NoAllocation
        reduced = abs(cost + flow.potential[network.tail] - flow.potential[network.head])
        leeway = (0 if floor is None else best - floor) // np.maximum(reduced, 1)
        least = np.where(reduced, np.maximum(least, carried - leeway), least)
        most = np.where(reduced, np.minimum(most, carried + leeway), most)
        return FlowFace(network, least, most, network.allocation(carried), best, carried)


def all_flows(network: Network, seats: Ints, quota: Ints | None = None) -> FlowFace:
    """The flows with `quota` to `seats` agents in each house. No quota means those required."""
    most = network.limits(seats, network.problem.required if quota is None else quota)
    least = np.zeros_like(most)
    least[network.floors] = most[network.floors]
    return FlowFace(network, least, most, np.full(network.problem.agents, NOWHERE, np.int32))
