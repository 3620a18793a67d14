"""What counts as efficient enough: a list of stages, each with its weights and its floor."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, assert_never

import numpy as np

from envyless.model.arrays import NOWHERE, Indices, Ints, Rows, distinct, values_held
from envyless.model.goals import Criterion
from envyless.solver.core.problem import Problem
from envyless.solver.core.tiers import tier_values

_OUTWEIGHS = 8  # in a blend, a unit of one stage is worth this many largest gains of the next
_LARGEST_TOTAL = 2**50
_LARGEST_JOINT_STAGE = 2**14  # small classes share a stage while its total stays below this


@dataclass(frozen=True, eq=False)
class Weights:
    """What placing an agent *gains*: nothing below the value `level`, else 1 or the value."""

    level: int | Ints = 1
    """One for all agents, or one for each."""
    by_value: bool = False
    house: Indices | None = None
    """If given, an agent gains in its one of these houses alone."""
    scores: Rows | None = None
    """If given, an agent gains its entry here for its house, and nothing without one."""
    factor: Ints | None = None
    """If given, each agent's gain is multiplied by its one of these."""

    @property
    def counts_unlisted(self) -> bool:
        return isinstance(self.level, int) and self.level == 0

    @property
    def counts_agents(self) -> bool:
        """Whether no agent gains more than 1."""
        return not self.by_value and self.scores is None and self.factor is None

    def of_fillers(self, agents: Ints) -> Ints:
        """What each of these agents gains in a house that is not on its row."""
        gain = np.full(len(agents), int(self.counts_unlisted))
        return gain if self.factor is None else gain * self.factor[agents]

    def of(self, rows: Rows) -> Ints:
        """The gain of each entry."""
        gain = self._before_factor(rows)
        return gain if self.factor is None else gain * self.factor.repeat(rows.lengths)

    @cached_property
    def _scored_pairs(self) -> tuple[Ints, Ints]:
        """The pairs of `scores` in order, and their scores. One more ends every search."""
        assert self.scores is not None
        pairs = np.append(self.scores.owners() << 32 | self.scores.house, 2**62)
        order = np.argsort(pairs)
        return pairs[order], np.append(self.scores.value, 0)[order]

    def _before_factor(self, rows: Rows) -> Ints:
        if self.scores is not None:
            (pairs, scores), asked = self._scored_pairs, rows.owners() << 32 | rows.house
            nearest = pairs.searchsorted(asked)
            return np.where(pairs[nearest] == asked, scores[nearest], 0)
        if self.by_value:
            return rows.value
        if self.house is not None:
            return np.equal(rows.house, self.house.repeat(rows.lengths)).astype(np.int64)
        level = self.level if isinstance(self.level, int) else self.level.repeat(rows.lengths)
        return (rows.value >= level).astype(np.int64)

    def total(self, problem: Problem, house_of: Indices, value: Ints | None = None) -> int:
        """The gain of an allocation, in which the agents have this `value`."""
        value = values_held(problem.rows, house_of) if value is None else value
        own = Rows(np.arange(len(value) + 1), house_of, value)
        return int(self.of(own)[house_of != NOWHERE].sum())


WELFARE, SERVED, PLACED = Weights(by_value=True), Weights(), Weights(level=0)
NOTHING = Weights(level=2**62)


def stays(problem: Problem) -> Weights:
    return Weights(house=np.full(problem.agents, NOWHERE) if problem.held is None else problem.held)


def opinions(problem: Problem) -> Weights:
    return Weights(scores=problem.opinions)


def strict_factors(largest: Sequence[int], limit: int) -> list[int]:
    """Factors by which each of some sums outweighs all later ones, given how large each can be.

    They are for as many of the sums as keep the total below `limit`, and at least for the first.

    >>> strict_factors([2, 4, 1, 9], 100)
    [10, 2, 1]
    """
    spans = [largest[0] + 1]
    for most in largest[1:]:
        if spans[-1] * (most + 1) > limit:
            break
        spans.append(spans[-1] * (most + 1))
    return [spans[-1] // span for span in spans]


def by_class(problem: Problem, weights: Weights) -> list[Weights]:
    """A stage as one for each class, in order. Consecutive small classes share one, exactly."""
    if problem.class_of is None or weights.scores is not None or not problem.agents:
        return [weights]
    best = problem.rows.reduce(np.maximum, weights.of(problem.rows))
    best = np.maximum(best, weights.counts_unlisted)
    _, first, size = np.unique(problem.class_of, return_index=True, return_counts=True)
    largest, stages, done = np.add.reduceat(best, first).tolist(), [], 0
    while done < len(largest):
        factors = np.array(strict_factors(largest[done:], _LARGEST_JOINT_STAGE))
        own = factors.repeat(size[done : done + len(factors)])
        factor = np.zeros(problem.agents, np.int64)
        factor[first[done] : first[done] + len(own)] = own
        stages.append(replace(weights, factor=factor))
        done += len(factors)
    return stages


def blend(problem: Problem, stages: Sequence[Weights]) -> list[tuple[Weights, int]]:
    """The stages, each with a factor by which it nearly always outweighs the next.

    The last ones are left out if the numbers would get too large.
    """
    blended = [(stages[0], 1)]
    largest = int(stages[0].of(problem.rows).max(initial=1))
    for weights in stages[1:]:
        factor = _OUTWEIGHS * int(weights.of(problem.rows).max(initial=1))
        largest *= factor
        if largest * problem.agents > _LARGEST_TOTAL:
            break
        blended = [(earlier, own * factor) for earlier, own in blended] + [(weights, 1)]
    return blended


class Stage(NamedTuple):
    """An allocation must gain at least `floor` by these weights."""

    weights: Weights
    floor: int = 0


class EfficiencyTarget(NamedTuple):
    """Stages in order of importance. An allocation meets it if it reaches every floor."""

    stages: tuple[Stage, ...]
    least_value: int = 1
    """The stages leave nobody with a positive value below this."""

    @property
    def weights(self) -> Weights:
        return self.stages[-1].weights

    @property
    def floor(self) -> int:
        return self.stages[-1].floor

    def with_floor(self, floor: int) -> EfficiencyTarget:
        return self._replace(stages=(*self.stages[:-1], Stage(self.weights, floor)))

    def floor_of(self, weights: Weights) -> int | None:
        """The floor of the stage with these weights, if there is one."""
        return next((stage.floor for stage in self.stages if stage.weights is weights), None)

    @property
    def counts_all_welfare(self) -> bool:
        """Whether the welfare is among its stages, as one or class by class."""
        return any(weights.by_value for weights, _ in self.stages)

    def lowered(self, weights: Weights, floor: int) -> EfficiencyTarget:
        """The target with a lower floor for one stage, which then is the least important."""
        if floor == self.floor_of(weights):
            return self
        others = tuple(stage for stage in self.stages if stage.weights is not weights)
        return self._replace(stages=others).then(weights, floor)

    def then(self, weights: Weights, floor: int = 0) -> EfficiencyTarget:
        return self._replace(stages=(*self.stages, Stage(weights, floor)))

    def gain(self, problem: Problem, house_of: Indices) -> int:
        """By the weights of the last stage."""
        return self.weights.total(problem, house_of)

    def surplus(self, problem: Problem, house_of: Indices) -> int:
        """How far the gain is above the floor, in the first stage in which they differ."""
        return next(filter(None, self._surpluses(problem, house_of)), 0)

    def met(self, problem: Problem, house_of: Indices) -> bool:
        return all(surplus >= 0 for surplus in self._surpluses(problem, house_of))

    def _surpluses(self, problem: Problem, house_of: Indices) -> Iterator[int]:
        value = values_held(problem.rows, house_of)
        return (weights.total(problem, house_of, value) - floor for weights, floor in self.stages)

    def any_seat_counts(self, problem: Problem) -> bool:
        """Whether any agent may take any seat, so that enough seats are all that it takes."""
        restricted = problem.only_listed or len(problem.forbidden.house) or problem.has_rules
        return len(self.stages) == 1 and self.weights is PLACED and not restricted

    def needs_zero_value_arcs(self, problem: Problem) -> bool:
        """Whether it matters who is placed in which house of value 0."""
        useful = self._counts_unlisted or problem.needs_anybody
        return useful and not problem.only_listed and not self.any_seat_counts(problem)

    @property
    def _counts_unlisted(self) -> bool:
        return any(weights.counts_unlisted for weights, _ in self.stages)


def most(*weights: Weights) -> EfficiencyTarget:
    """Stages to be maximised in this order, whose floors are not known yet."""
    return EfficiencyTarget(tuple(map(Stage, weights)))


def at_level(level: int, served: int) -> EfficiencyTarget:
    """The egalitarian target: all who can be served have at least the value `level`."""
    return EfficiencyTarget((Stage(Weights(level), served),), level)


def weights_of(problem: Problem, criterion: Criterion, value: Ints) -> Iterator[Weights]:
    """The stages by which an allocation with these values is compared on one criterion."""
    match criterion:
        case Criterion.WELFARE:
            yield WELFARE
        case Criterion.PLACED:
            yield PLACED
        case Criterion.SERVED:
            yield SERVED
        case Criterion.STAYS:
            yield stays(problem)
        case Criterion.OPINIONS:
            yield opinions(problem)
        case Criterion.LOWEST:
            yield Weights(min(value[value > 0].tolist(), default=1))
        case Criterion.LEVELS:
            yield from map(Weights, distinct(value[value > 0]).tolist() or [1])
        case Criterion.RANKS:
            tiers = tier_values(problem)
            for rank in range(int(tiers.lengths.max(initial=1))):
                level = np.append(tiers.value, 1)[
                    tiers.start[:-1] + np.minimum(rank, tiers.lengths)
                ]
                yield Weights(np.where(rank < tiers.lengths, level, 1))
        case _:
            assert_never(criterion)


def before_placing(criteria: tuple[Criterion, ...]) -> tuple[Criterion, ...]:
    """A goal's criteria without "the most agents placed", if that only follows its own."""
    return criteria[:1] + tuple(later for later in criteria[1:] if later is not Criterion.PLACED)


def attained(
    problem: Problem, criteria: tuple[Criterion, ...], house_of: Indices, in_classes: bool = False
) -> EfficiencyTarget:
    """The target that an allocation just meets: in total, or `in_classes` if there are any."""
    target, value = most(), values_held(problem.rows, house_of)
    if Criterion.PLACED in criteria[1:] and value[house_of != NOWHERE].all():
        criteria = before_placing(criteria)  # whoever meets those serves, and so places, as many
    for criterion in criteria:
        for weights in weights_of(problem, criterion, value):
            for part in by_class(problem, weights) if in_classes else [weights]:
                target = target.then(part, part.total(problem, house_of, value))
    if Criterion.LOWEST in criteria:  # its stage implies that of the agents served
        return at_level(int(target.weights.level), target.floor)
    return target
