"""What bundles of runs are worth to agents, and the envy between them."""

from typing import NamedTuple

from envyless.kernels.jit import kernel, step
from envyless.model.arrays import Ints


class Values(NamedTuple):
    """What the agents think of the runs. Party p is the agents ``first[p]:first[p + 1]``."""

    by_agent: Ints
    """Value times load, at ``agent * runs + run``."""
    by_run: Ints
    """Value times load, at ``run * agents + agent``."""
    load: Ints
    wanted: Ints
    least_wanted: int
    first: Ints
    table: Ints
    """Scratch space for the knapsack, longer than any bundle's load."""


class Bundles(NamedTuple):
    """Bundle b is the first ``length[b]`` of the runs from ``run[b * width]`` on."""

    run: Ints
    length: Ints
    load: Ints
    width: int


@step
def worth(values: Values, agent: int, bundles: Bundles, bundle: int) -> int:
    """The most that an agent values a part of a bundle whose load it wants."""
    row, start = agent * len(values.load), bundle * bundles.width
    wanted, best = values.wanted[agent], values.table
    if bundles.load[bundle] <= wanted:
        total = 0
        for slot in range(start, start + bundles.length[bundle]):
            total += values.by_agent[row + bundles.run[slot]]
        return total
    for load in range(wanted + 1):
        best[load] = 0
    for slot in range(start, start + bundles.length[bundle]):
        run = bundles.run[slot]
        for load in range(wanted, values.load[run] - 1, -1):
            best[load] = max(best[load], best[load - values.load[run]] + values.by_agent[row + run])
    return best[wanted]  # type: ignore[no-any-return]


@step
def worth_to_all(values: Values, bundles: Bundles, bundle: int, worths: Ints) -> None:
    """Set `worths` to what one bundle is worth to each agent."""
    agents, start = len(values.wanted), bundle * bundles.width
    for agent in range(agents):
        worths[agent] = 0
    for slot in range(start, start + bundles.length[bundle]):
        column = values.by_run[bundles.run[slot] * agents : (bundles.run[slot] + 1) * agents]
        for agent in range(agents):
            worths[agent] += column[agent]
    if bundles.load[bundle] > values.least_wanted:
        for agent in range(agents):
            if worths[agent] and bundles.load[bundle] > values.wanted[agent]:
                worths[agent] = worth(values, agent, bundles, bundle)


@kernel
def worth_of_each(values: Values, agent: int, bundles: Bundles, worths: Ints) -> None:
    """Set `worths` to what each bundle is worth to one agent."""
    for bundle in range(len(bundles.length)):
        worths[bundle] = worth(values, agent, bundles, bundle)


@kernel
def measure_envy(values: Values, bundles: Bundles, own: Ints, envy: Ints, worths: Ints) -> None:
    """Set each agent's `own` value and its `envy`, given each party's bundle. O(n^2 k)."""
    for party in range(len(bundles.length)):
        for agent in range(values.first[party], values.first[party + 1]):
            own[agent], envy[agent] = worth(values, agent, bundles, party), 0
    for party in range(len(bundles.length)):
        size = values.first[party + 1] - values.first[party]
        worth_to_all(values, bundles, party, worths)
        for agent in range(len(own)):
            envy[agent] += size * max(worths[agent] - own[agent], 0)
