"""Simulated annealing over ejection chains, for the stages of the efficiency or for the envy."""

import math
from typing import NamedTuple

from envyless.kernels.bundles import Bundles, Values, worth, worth_to_all
from envyless.kernels.chains import BREACH, CHANGED, WORK, Options, Seating, try_chain, undo_chain
from envyless.kernels.jit import Floats, kernel, step
from envyless.kernels.lottery import draw
from envyless.model.arrays import Flags, Indices, Ints

LOAD, LISTED, VALUE, TIER, STAYS = range(5)
"""What a stage adds up."""
NO_MEASURE, COUNT, SUM, MAX = range(-1, 3)
"""The measures of envy, which index `Envy.most` and `Envy.measures`."""
TEMPERATURE, PENALTY, PRICE, REACH, COST, BEST_COST = range(6)
"""The entries of `Walk.dials`."""
_ADAPTION = 1e-4  # by how much one chain changes the penalty and the price
_COOLING = 0.02  # by how much one accepted step uphill lowers the temperature


class Stages(NamedTuple):
    kind: Ints
    level: Ints
    floor: Ints
    weight: Floats
    priced: int
    """The stage whose floor may be crossed at a price, or -1."""
    tier: Indices
    held: Flags
    held_count: Ints
    total: Ints
    new_total: Ints


class Envy(NamedTuple):
    is_tracked: bool
    minimised: int
    scale: float
    """A typical envious agent's envy, or for MAX the largest."""
    most: Ints
    measures: Ints
    own: Ints
    envy: Ints
    new_envy: Ints
    old_worths: Ints
    new_worths: Ints


class Walk(NamedTuple):
    may_break_rules: bool
    fills: bool
    """Whether chains begin with parties that have room left."""
    evenness: float
    """The weight of the sum, over the runs, of occupancy squared by seats."""
    good_enough: float
    """The cost at which the walk ends."""
    dials: Floats
    best: Bundles


@step
def _gain(
    values: Values, stages: Stages, stage: int, agent: int, bundles: Bundles, bundle: int
) -> int:
    """What an agent adds to a stage if it has this bundle."""
    kind, level, amount = stages.kind[stage], stages.level[stage], 0
    for slot in range(bundle * bundles.width, bundle * bundles.width + bundles.length[bundle]):
        run = bundles.run[slot]
        pair = agent * len(values.load) + run
        if kind == VALUE:
            amount += values.by_agent[pair]
        elif kind == STAYS:
            amount += stages.held[pair]
        elif kind == TIER:
            amount += values.load[run] if stages.tier[pair] == level else 0
        elif kind == LOAD or values.by_agent[pair]:
            amount += values.load[run]
    if kind == STAYS:
        return 1 if 0 < amount == stages.held_count[agent] else 0
    return amount if kind == TIER else min(amount, level)


@step
def _keeps_floors(values: Values, stages: Stages, now: Seating) -> bool:
    """Set `new_total`, and say whether the chain keeps each floor that has no price."""
    for stage in range(len(stages.kind)):
        total = stages.total[stage]
        for number in range(now.counts[CHANGED]):
            party = now.changed[number]
            for agent in range(values.first[party], values.first[party + 1]):
                total += _gain(values, stages, stage, agent, now.bundles, party)
                total -= _gain(values, stages, stage, agent, now.before, number)
        now.counts[WORK] += 10 * now.counts[CHANGED]
        stages.new_total[stage] = total
        if total < min(stages.floor[stage], stages.total[stage]) and stage != stages.priced:
            return False
    return True


@step
def _unevenness(options: Options, now: Seating) -> float:
    total = 0.0
    for run in range(len(options.seats)):
        total += now.occupancy[run] * now.occupancy[run] / max(options.seats[run], 1)
    now.counts[WORK] += len(options.seats)
    return total


@step
def _update_envy(values: Values, envy: Envy, now: Seating) -> None:
    """Set `new_envy` to each agent's envy after the chain."""
    agents, parties = len(envy.own), len(now.bundles.length)
    for agent in range(agents):
        envy.new_envy[agent] = envy.envy[agent]
    for number in range(now.counts[CHANGED]):
        party = now.changed[number]
        size = values.first[party + 1] - values.first[party]
        worth_to_all(values, now.before, number, envy.old_worths)
        worth_to_all(values, now.bundles, party, envy.new_worths)
        for agent in range(agents):
            own = envy.own[agent]
            rise = max(envy.new_worths[agent], own) - max(envy.old_worths[agent], own)
            envy.new_envy[agent] += size * rise
    for number in range(now.counts[CHANGED]):
        party = now.changed[number]
        for agent in range(values.first[party], values.first[party + 1]):
            own = worth(values, agent, now.bundles, party)
            if own != envy.own[agent]:  # else the update above is right
                total = 0
                for other in range(parties):
                    size = values.first[other + 1] - values.first[other]
                    total += size * max(worth(values, agent, now.bundles, other) - own, 0)
                envy.new_envy[agent] = total
                now.counts[WORK] += parties * now.bundles.width
    now.counts[WORK] += agents * (2 + now.counts[CHANGED] * now.bundles.width // 2)


@step
def _strain(envy: Envy, amount: int) -> float:
    """What one agent's envy adds to the energy. It has a slope where the measure has none."""
    if envy.minimised == COUNT:
        return 0.3 + 0.7 * amount / (amount + envy.scale) if amount else 0.0
    if envy.minimised == MAX:
        share = amount / envy.scale
        return share * share * share
    return amount / envy.scale if envy.minimised == SUM else 0.0


@step
def _envy_rise(values: Values, envy: Envy, now: Seating) -> float:
    """By how much the chain raises the energy of the envy: infinite if a measure is too high."""
    _update_envy(values, envy, now)
    count, total, largest, rise = 0, 0, 0, 0.0
    for amount in envy.new_envy:
        count, total, largest = count + (amount > 0), total + amount, max(largest, amount)
    if count > envy.most[COUNT] or total > envy.most[SUM] or largest > envy.most[MAX]:
        return math.inf
    envy.measures[COUNT], envy.measures[SUM], envy.measures[MAX] = count, total, largest
    for agent in range(len(envy.own)):
        if envy.new_envy[agent] != envy.envy[agent]:
            rise += _strain(envy, envy.new_envy[agent]) - _strain(envy, envy.envy[agent])
    return rise


@step
def _commit(values: Values, stages: Stages, envy: Envy, now: Seating) -> None:
    for stage in range(len(stages.kind)):
        stages.total[stage] = stages.new_total[stage]
    if envy.is_tracked:
        for agent in range(len(envy.own)):
            envy.envy[agent] = envy.new_envy[agent]
        for number in range(now.counts[CHANGED]):
            party = now.changed[number]
            for agent in range(values.first[party], values.first[party + 1]):
                envy.own[agent] = worth(values, agent, now.bundles, party)


@step
def _keep_if_best(stages: Stages, envy: Envy, walk: Walk, now: Seating) -> None:
    cost = walk.dials[COST]
    if envy.minimised != NO_MEASURE:  # the total envy settles ties
        cost = envy.measures[envy.minimised] + envy.measures[SUM] / (1.0 + envy.measures[SUM]) / 2
    if now.counts[BREACH] or cost >= walk.dials[BEST_COST]:
        return
    for stage in range(len(stages.kind)):
        if stages.total[stage] < stages.floor[stage]:
            return
    walk.dials[BEST_COST] = cost
    for slot in range(len(now.bundles.run)):
        walk.best.run[slot] = now.bundles.run[slot]
    for party in range(len(now.bundles.length)):
        walk.best.length[party] = now.bundles.length[party]
    now.counts[WORK] += len(now.bundles.run) // 8


@kernel
def keep_start(stages: Stages, envy: Envy, walk: Walk, now: Seating) -> None:
    """Take the allocation that a walk starts from as its best, if it is valid."""
    _keep_if_best(stages, envy, walk, now)


@step
def _first_party(options: Options, walk: Walk, now: Seating) -> int:
    movable = len(options.movable)
    party = options.movable[draw(now.random, movable)]
    for _ in range(movable if walk.fills and draw(now.random, 4) else 0):
        if now.bundles.load[party] < options.room[party]:
            break
        party = options.movable[draw(now.random, movable)]
        now.counts[WORK] += 4
    return party  # type: ignore[no-any-return]


@step
def _adapt(dials: Floats, dial: int, is_too_low: bool) -> None:
    factor = 1 + _ADAPTION if is_too_low else 1 - _ADAPTION
    dials[dial] = min(max(dials[dial] * factor, 1e-24), 1e24)


@kernel
def anneal(
    values: Values,
    options: Options,
    stages: Stages,
    envy: Envy,
    walk: Walk,
    now: Seating,
    work: int,
    acceptance: float,
) -> None:
    """Try chains until the count of work reaches `work`, and keep the best allocation in `walk`.

    The temperature follows the share `acceptance` of the steps uphill that are to be taken, so it
    needs no scale. The penalty for broken rules, and the price of the priced stage, rise while
    the allocation falls short and sink while it does not.
    """
    dials, priced = walk.dials, stages.priced
    unevenness = _unevenness(options, now)
    while now.counts[WORK] < work and dials[BEST_COST] > walk.good_enough:
        breach = now.counts[BREACH]
        _adapt(dials, PENALTY, breach > 0)
        if priced >= 0:
            _adapt(dials, PRICE, stages.total[priced] < stages.floor[priced])
        is_whole = try_chain(values, options, now, _first_party(options, walk, now))
        is_allowed = is_whole and (walk.may_break_rules or now.counts[BREACH] <= breach)
        if not (is_allowed and _keeps_floors(values, stages, now)):
            undo_chain(values, options, now)
            continue

        new_unevenness = _unevenness(options, now) if walk.evenness else unevenness
        cost = walk.evenness * (new_unevenness - unevenness)
        for stage in range(len(stages.kind)):
            cost -= stages.weight[stage] * (stages.new_total[stage] - stages.total[stage])
        rise = cost + dials[PENALTY] * (now.counts[BREACH] - breach)
        if priced >= 0:
            rise -= dials[PRICE] * (stages.new_total[priced] - stages.total[priced])
        tolerance = -dials[TEMPERATURE] * math.log((1 + draw(now.random, 2**30)) / 2**30)
        # The envy takes long to work out, so not where no recent fall in it would be enough.
        if envy.is_tracked and rise <= tolerance + dials[REACH]:
            envy_rise = _envy_rise(values, envy, now)
            dials[REACH] = max(dials[REACH] * 0.99, -envy_rise)
            rise += envy_rise

        is_accepted = rise <= tolerance
        if 1e-9 < rise < math.inf:
            dials[TEMPERATURE] *= 1 + _COOLING * (acceptance - is_accepted)
        if is_accepted:
            _commit(values, stages, envy, now)
            dials[COST], unevenness = dials[COST] + cost, new_unevenness
            _keep_if_best(stages, envy, walk, now)
        else:
            undo_chain(values, options, now)
