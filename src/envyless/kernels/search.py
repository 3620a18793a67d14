"""Simulated annealing over occupancies, with the flow repaired after every move.

The state is how many seats of each house may be taken. An agent's costs assume that all of them
are, so they never understate its envy. A move changes one house or two, re-prices only the agents
who list them, and lets `rebalance` mend the flow from its potentials.

Three terms are counted: ENVY, the LACK of gain below the floor, and the agents MISSING from open
houses' minimums. One is the goal. The others are penalties whose weights rise while they are
positive and fall while they are not, so the search keeps crossing the edge of what is allowed.
"""

import math
from typing import NamedTuple

from envyless.kernels import flow as flows
from envyless.kernels.flow import Flow, rebalance, set_arc
from envyless.kernels.heap import FAR
from envyless.kernels.jit import Floats, kernel, step
from envyless.kernels.lottery import draw
from envyless.model.arrays import Indices, Ints, Rows

ENVY, LACK, MISSING, HEAT = range(4)
BEST, SEATS = range(2)
_PENALTY_STEP = 1.002  # a weight doubles in about 350 moves, slowly enough for the walk to follow
_TRIES = 8  # at finding a second house that can make up for the first
_HEAT_STEP = 0.02  # the most that one move changes the temperature
_LIGHTEST, _HEAVIEST = 1e-30, 1e30  # keep the weights finite and above 0


class Landscape(NamedTuple):
    """What does not change during a run. Agent i's entries are the first arcs after `inland`."""

    rows: Rows
    first_lister: Ints
    lister: Indices
    """House h is listed by ``lister[first_lister[h]:first_lister[h + 1]]``."""
    movable: Indices
    least: Ints
    most: Ints
    minimum: Ints
    seat_arc: Indices
    quota_arc: Indices
    """Per house; -1 without a minimum."""
    quota_arcs: Indices
    """What these have left is MISSING."""
    base_cost: Ints
    """Per arc: its cost apart from envy."""


class Aim(NamedTuple):
    goal: int
    floor: int
    count_seats: bool
    """The gain is the number of seats rather than that of the flow."""
    tolerated: int
    most_counted: int
    """An agent adds its envy beyond `tolerated` to ENVY, up to `most_counted`."""
    envy_cost: float
    """What one unit of ENVY costs in the flow."""
    uphill: float
    """The share of worsening moves to accept. The temperature follows it."""


class Walk(NamedTuple):
    seats: Ints
    term: Ints
    weight: Floats
    """Of the three terms, and the temperature (HEAT)."""
    tally: Ints
    """The BEST goal seen without penalties, and the SEATS in all."""
    best_seats: Ints
    best_residual: Ints
    lottery: Ints


@step
def _reprice(land: Landscape, aim: Aim, seats: Ints, flow: Flow, agent: int) -> None:
    """Give an agent's arcs their costs under `seats`; unseat it if another is now better."""
    rows, node = land.rows, agent + 1
    above = worth = 0
    first, inland, end = flow.first[node], flow.inland[node], flow.first[node + 1]
    cheapest = FAR
    for index in range(end - first):
        arc, entry = inland + index if inland + index < end else first, rows.start[agent] + index
        envy = worth
        if entry < rows.start[agent + 1]:
            envy -= above * rows.value[entry]
            above += seats[rows.house[entry]]
            worth += seats[rows.house[entry]] * rows.value[entry]
        envy = min(max(envy - aim.tolerated, 0), aim.most_counted)
        carried = flow.residual[flow.mate[arc]]
        flow.tally[flows.ENVY] += carried * (envy - flow.envy[arc])
        flow.envy[arc], flow.envy[flow.mate[arc]] = envy, -envy
        flow.cost[arc] = land.base_cost[arc] + int(aim.envy_cost * envy)
        if carried or flow.residual[arc]:
            cheapest = min(cheapest, flow.cost[arc] - flow.potential[flow.head[arc]])
    flow.potential[node] = -cheapest
    for arc in range(first, end):
        set_arc(flow, arc, flow.residual[arc] + flow.residual[flow.mate[arc]], flow.cost[arc])
    flow.tally[flows.WORK] += 4 * (end - first)


@step
def _resize(land: Landscape, aim: Aim, walk: Walk, flow: Flow, house: int, seats: int) -> None:
    walk.tally[SEATS] += seats - walk.seats[house]
    walk.seats[house] = seats
    quota = land.minimum[house] if seats else 0
    for arc, size in ((land.seat_arc[house], seats - quota), (land.quota_arc[house], quota)):
        if arc >= 0:
            set_arc(flow, arc, size, land.base_cost[arc])
    for index in range(land.first_lister[house], land.first_lister[house + 1]):
        _reprice(land, aim, walk.seats, flow, land.lister[index])


@step
def _energy(land: Landscape, aim: Aim, walk: Walk, flow: Flow) -> float:
    term, weight = walk.term, walk.weight
    term[ENVY] = flow.tally[flows.ENVY]
    term[LACK] = max(
        aim.floor - (walk.tally[SEATS] if aim.count_seats else flow.tally[flows.GAIN]), 0
    )
    term[MISSING] = 0
    for arc in land.quota_arcs:
        term[MISSING] += flow.residual[arc]
    return float(
        weight[ENVY] * term[ENVY] + weight[LACK] * term[LACK] + weight[MISSING] * term[MISSING]
    )


@step
def _nearby(land: Landscape, aim: Aim, walk: Walk, house: int, change: int) -> int:
    """The allowed number of seats that a `change` of this house leads to."""
    seats = walk.seats[house] + change
    if aim.most_counted <= 1:  # only whether a house is empty matters
        seats = land.most[house] if change > 0 else 0
    if seats < land.minimum[house]:
        seats = land.minimum[house] if change > 0 else 0
    return int(min(max(seats, land.least[house]), land.most[house]))


@step
def _with_empty_seats(land: Landscape, walk: Walk) -> int:
    """A random house that has some, if there is one."""
    first = draw(walk.lottery, len(land.movable))
    for offset in range(len(land.movable)):
        house = land.movable[(first + offset) % len(land.movable)]
        if walk.seats[house] < land.most[house]:
            break
    return int(house)


@step
def _propose(land: Landscape, aim: Aim, walk: Walk) -> tuple[int, int, int, int]:
    """A house and its new seats, and another (or -1) that makes up for it."""
    lottery = walk.lottery
    house = land.movable[draw(lottery, len(land.movable))]
    # Envy is least when the empty seats are in few houses, so those often trade with each other.
    gather = aim.most_counted > 1 and land.most[house] > 1 and draw(lottery, 4) == 0
    house = _with_empty_seats(land, walk) if gather else house
    seats, most = walk.seats[house], land.most[house]
    size = (most, 1, 1 + draw(lottery, most))[draw(lottery, 3)]
    grow = seats == land.least[house] or (seats < most and draw(lottery, 2) == 0)
    wanted = _nearby(land, aim, walk, house, size if grow else -size)
    for _ in range(_TRIES if gather or draw(lottery, 3) == 0 else 0):
        other = land.movable[draw(lottery, len(land.movable))]
        other = _with_empty_seats(land, walk) if gather else other
        matching = _nearby(land, aim, walk, other, seats - wanted)
        if other != house and matching != walk.seats[other]:
            if gather:  # no more than the other could make up for
                wanted = _nearby(land, aim, walk, house, walk.seats[other] - matching)
            return house, wanted, other, matching
    return house, wanted, -1, 0


@kernel
def anneal(land: Landscape, aim: Aim, walk: Walk, flow: Flow, work: int, fresh: bool) -> None:
    """Make moves until `work` is done or the goal is 0. `fresh`: the costs have changed."""
    for agent in range(len(land.rows.start) - 1 if fresh else 0):
        _reprice(land, aim, walk.seats, flow, agent)
    term, weight, stop = walk.term, walk.weight, flow.tally[flows.WORK] + work
    house = other = -1
    seats = other_seats = 0
    energy, on_trial = 0.0, False
    while True:
        # Apply a move, or undo the last: either way the seats are swapped with those held here.
        for _ in range(2):
            if house >= 0:
                before = walk.seats[house]
                _resize(land, aim, walk, flow, house, seats)
                seats = before
            house, seats, other, other_seats = other, other_seats, house, seats
        rebalance(flow)
        rise = _energy(land, aim, walk, flow) - energy
        if term[ENVY] + term[LACK] + term[MISSING] == term[aim.goal] < walk.tally[BEST]:
            walk.tally[BEST] = term[aim.goal]
            for index in range(len(walk.seats)):
                walk.best_seats[index] = walk.seats[index]
            for index in range(len(flow.residual)):
                walk.best_residual[index] = flow.residual[index]
        if on_trial and rise > 0:
            taken = rise < -weight[HEAT] * math.log((1 + draw(walk.lottery, 1 << 30)) / (1 << 30))
            weight[HEAT] *= 1 + _HEAT_STEP * (min(1.0, 2 * aim.uphill) / 2 - taken)
            if not taken:
                on_trial = False
                continue
        if flow.tally[flows.WORK] >= stop or not walk.tally[BEST] or not len(land.movable):
            return
        for penalty in range(3):
            if penalty != aim.goal:
                factor = _PENALTY_STEP if term[penalty] else 1 / _PENALTY_STEP
                weight[penalty] = min(max(weight[penalty] * factor, _LIGHTEST), _HEAVIEST)
        energy, on_trial = _energy(land, aim, walk, flow), True
        house, seats, other, other_seats = _propose(land, aim, walk)
        flow.tally[flows.WORK] += 32
