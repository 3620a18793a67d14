"""The measures of an allocation, computed from the allocation and the definitions alone."""

from dataclasses import dataclass
from typing import NamedTuple, assert_never

import numpy as np

from envyless.model.allocation import Allocation, Seating
from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, occupancy_of, values_held
from envyless.model.blocks import in_blocks
from envyless.model.bundle_envy import bundle_envy, bundle_values
from envyless.model.goals import Criterion, Efficiency, Measure
from envyless.model.market import Market
from envyless.model.values import Matrix

_SUMS = (Criterion.WELFARE, Criterion.PLACED, Criterion.SERVED)


@dataclass(frozen=True)
class Metrics:
    """Efficiency and envy of one allocation, in the user's units. Pinned agents do not count.

    With several places each, an agent's value is that of its bundle, `size` and `served` count the
    agents with at least one place, or one listed place, and pinned seats count like any other.
    """

    size: int
    """Agents placed."""
    utilitarian: float
    """The sum of the agents' values for their own houses."""
    served: int
    """Agents with a positive value."""
    minimum: float
    """The lowest value among the served; 0 if there are none."""
    envious: int
    """Agents who prefer somebody else's house to their own."""
    total_envy: float
    """The sum of the agents' envy."""
    max_envy: float
    """The largest envy of one agent."""


class Outcome(NamedTuple):
    """Each agent's value and envy, scaled."""

    value: Ints
    envy: Ints


class Totals(NamedTuple):
    """`Metrics` in scaled integers, for exact comparisons."""

    size: int
    utilitarian: int
    served: int
    minimum: int
    envious: int
    total_envy: int
    max_envy: int

    def envy(self, measure: Measure) -> int:
        return int(getattr(self, measure.value))


def outcome_of(values: Rows, houses: int, house_of: Indices) -> Outcome:
    """Values and envy: envy(i) sums, over placed agents, what i would gain by their house."""
    occupancy = occupancy_of(house_of, houses)

    def of_block(first: int, stop: int) -> Outcome:
        rows = values.block(first, stop)
        value = values_held(rows, house_of[first:stop])
        gain = value.repeat(rows.lengths)
        np.maximum(np.subtract(rows.value, gain, out=gain), 0, out=gain)
        gain *= occupancy.take(rows.house)
        return Outcome(value, rows.reduce(np.add, gain))

    return _joined(in_blocks(of_block, len(house_of), len(values.house)))


def _outcome_of_matrix(matrix: Matrix, house_of: Indices) -> Outcome:
    occupancy = occupancy_of(house_of, matrix.shape[1])
    own = matrix[np.arange(len(matrix)), house_of] * (house_of != NOWHERE)

    def of_block(first: int, stop: int) -> Outcome:
        value = own[first:stop].astype(np.int64)
        at_least_own = np.maximum(matrix[first:stop], own[first:stop, None])
        envy = np.einsum("ih,h->i", at_least_own, occupancy) - value * occupancy.sum()
        return Outcome(value, envy)

    return _joined(in_blocks(of_block, len(matrix), matrix.size))


def _joined(blocks: list[Outcome]) -> Outcome:
    if len(blocks) == 1:
        return blocks[0]
    return Outcome(*map(np.concatenate, zip(*blocks, strict=True)))


def measured(envy: Ints, measure: Measure) -> int:
    """The agents' envy as one number."""
    match measure:
        case Measure.COUNT:
            return int(np.count_nonzero(envy))
        case Measure.SUM:
            return int(envy.sum())
        case Measure.MAX:
            return int(envy.max(initial=0))
    assert_never(measure)


def totals_of(values: Rows, houses: int, house_of: Indices) -> Totals:
    placed = int(np.count_nonzero(house_of != NOWHERE))
    return summed(outcome_of(values, houses, house_of), placed)


def summed(found: Outcome, placed: int) -> Totals:
    value, envy = found
    served = value[value > 0]
    return Totals(
        size=placed,
        utilitarian=int(served.sum()),
        served=len(served),
        minimum=int(served.min()) if len(served) else 0,
        envious=measured(envy, Measure.COUNT),
        total_envy=measured(envy, Measure.SUM),
        max_envy=measured(envy, Measure.MAX),
    )


def outcome(market: Market, seating: Seating) -> Outcome:
    """Each agent's scaled value and envy. With one place each, both are 0 for a pinned agent."""
    allocation = market.allocation(seating)
    if market.several is None:
        house_of = market.unpinned(allocation.house_of)
        if market.counted.is_dense:
            return _outcome_of_matrix(market.counted.matrix, house_of)
        return outcome_of(market.values, len(market.houses), house_of)
    return Outcome(
        bundle_values(market.values, market.several, allocation),
        bundle_envy(market.values, market.several, allocation),
    )


def totals(market: Market, seating: Seating) -> Totals:
    allocation = market.allocation(seating)
    if market.several is None:
        placed = market.unpinned(allocation.house_of) != NOWHERE
    else:
        placed = allocation.placed
    return summed(outcome(market, allocation), int(np.count_nonzero(placed)))


def stages_of(market: Market, goal: Efficiency) -> tuple[Criterion, ...]:
    """What `goal` maximises in this market, the most important first.

    With several places each, full and even timetables come first, unless only listed places count.
    The opinions come last.
    """
    stages = goal.stages
    if market.several is not None:
        own = tuple(stage for stage in stages if stage is not Criterion.PLACED)
        stages = own if market.only_listed else (Criterion.PLACED, *own)
    return stages if market.opinions is None else (*stages, Criterion.OPINIONS)


def efficiency_of(
    market: Market, seating: Seating, goal: Efficiency, seed: int | None = None
) -> tuple[int, ...]:
    """What `goal` maximises, as a tuple that is larger for a more efficient allocation.

    It is empty for Pareto optimality, which is no ranking: see `analysis.dominance`.
    """
    class_of, stages = market.class_of(seed), stages_of(market, goal)
    return tuple(n for stage in stages for n in attained_in_order(market, seating, stage, class_of))


def attained_in_order(
    market: Market, seating: Seating, criterion: Criterion, class_of: Ints
) -> list[int]:
    """`attained`, with each of its numbers taken class by class. A larger list is better.

    Its length depends on the market alone. With C classes, LEVELS has value x C + class for each
    agent, sorted: a low value is worse in an earlier class. STAYS and OPINIONS know no classes.
    """
    if criterion is Criterion.LEVELS and market.priority is not None:
        counted, classes = market.pinned == NOWHERE, int(class_of.max(initial=0)) + 1
        value = _own_values(market, market.allocation(seating))[counted].tolist()
        return sorted(
            v * classes + c for v, c in zip(value, class_of[counted].tolist(), strict=True)
        )
    if criterion is Criterion.RANKS or (market.priority is not None and criterion in _SUMS):
        amounts: list[int] = by_class(market, seating, criterion, class_of).ravel().tolist()
        return amounts
    return attained(market, seating, criterion)


def by_class(market: Market, seating: Seating, criterion: Criterion, class_of: Ints) -> Ints:
    """WELFARE, PLACED, SERVED or RANKS as a table with a column for each class.

    It has a row for each number of `attained`; for RANKS, one for each tier that anybody stated.
    """
    allocation, classes = market.allocation(seating), int(class_of.max(initial=0)) + 1
    counted = market.pinned == NOWHERE
    if criterion is Criterion.RANKS:
        agent, run = allocation.pairs
        table = np.zeros((int(market.tiers.value.max(initial=0)) + 1, classes), np.int64)
        cells = market.seat_choices(allocation), class_of[agent]
        np.add.at(table, cells, market.runs.load[run] * counted[agent])
        return table[1:]
    if criterion is Criterion.WELFARE:
        amounts = [_own_values(market, allocation)]
    else:
        assert criterion in _SUMS
        load = loads(market, allocation, only_listed=criterion is Criterion.SERVED) * counted
        most = 1 if market.several is None else int(market.several.wanted.max(initial=0))
        amounts = [(load >= level).astype(np.int64) for level in range(1, most + 1)]
    table = np.zeros((len(amounts), classes), np.int64)
    for row, amount in zip(table, amounts, strict=True):
        np.add.at(row, class_of, amount)
    return table


def _own_values(market: Market, allocation: Allocation) -> Ints:
    if market.several is None:
        return values_held(market.values, allocation.house_of)
    return bundle_values(market.values, market.several, allocation)


def sum_of_opinions(market: Market, allocation: Allocation) -> int:
    """In multiples of the opinions' unit. A seat counts once, however long its run."""
    if market.opinions is None:
        return 0
    counted = market.pinned[allocation.pairs[0]] == NOWHERE
    return int(allocation.entries_in(market.opinions.by_run)[counted].sum())


def attained(market: Market, seating: Seating, criterion: Criterion) -> list[int]:
    """How far an allocation meets one criterion, in scaled values, whatever the classes.

    With several places each, PLACED and SERVED have a number for each load: the agents with a load,
    or a listed load, of at least 1, of at least 2, and so on.
    """
    allocation = market.allocation(seating)
    if market.several is not None:
        return _attained_by_bundles(market, allocation, criterion)
    house_of = allocation.house_of
    own = market.unpinned(house_of)
    value = values_held(market.values, own)
    match criterion:
        case Criterion.WELFARE:
            return [int(value.sum())]
        case Criterion.PLACED:
            return [int(np.count_nonzero(own != NOWHERE))]
        case Criterion.SERVED:
            return [int(np.count_nonzero(value))]
        case Criterion.LOWEST:
            return [min(value[value > 0].tolist(), default=0)]
        case Criterion.RANKS:
            return profile(market, house_of)
        case Criterion.LEVELS:
            return sorted(value.tolist())
        case Criterion.STAYS:
            return [-int(np.count_nonzero(market.movers(house_of)))]
        case Criterion.OPINIONS:
            return [sum_of_opinions(market, allocation)]
    assert_never(criterion)


def _attained_by_bundles(market: Market, allocation: Allocation, criterion: Criterion) -> list[int]:
    assert market.several is not None
    value = bundle_values(market.values, market.several, allocation)
    match criterion:
        case Criterion.WELFARE:
            return [int(value.sum())]
        case Criterion.PLACED | Criterion.SERVED:
            load = loads(market, allocation, only_listed=criterion is Criterion.SERVED)
            levels = range(1, int(market.several.wanted.max(initial=0)) + 1)
            return [int(np.count_nonzero(load >= level)) for level in levels]
        case Criterion.LOWEST:
            return [min(value[value > 0].tolist(), default=0)]
        case Criterion.RANKS:
            return profile(market, allocation)
        case Criterion.LEVELS:
            return sorted(value.tolist())
        case Criterion.STAYS:
            return [-int(np.count_nonzero(market.movers(allocation)))]
        case Criterion.OPINIONS:
            return [sum_of_opinions(market, allocation)]
    assert_never(criterion)


def loads(market: Market, allocation: Allocation, *, only_listed: bool = False) -> Ints:
    """Each agent's load: of all its runs, or only of those that have a value for it."""
    load = market.runs.load[allocation.rows.house]
    if only_listed:
        load = np.where(allocation.entries_in(market.values) > 0, load, 0)
    return allocation.per_agent(load)


def profile(market: Market, seating: Seating) -> list[int]:
    """How much load is in first choices, in second ones, and so on to the last that anybody has.

    With one place each, that is a number of agents.
    """
    allocation = market.allocation(seating)
    if market.several is None:
        choices = market.choices(market.unpinned(allocation.house_of))
    else:
        choices = market.seat_choices(allocation).repeat(market.runs.load[allocation.rows.house])
    counts: list[int] = np.bincount(choices)[1:].tolist()
    return counts


def in_user_units(market: Market, scaled: Totals) -> Metrics:
    return Metrics(
        size=scaled.size,
        utilitarian=market.amount(scaled.utilitarian),
        served=scaled.served,
        minimum=market.amount(scaled.minimum),
        envious=scaled.envious,
        total_envy=market.amount(scaled.total_envy),
        max_envy=market.amount(scaled.max_envy),
    )
