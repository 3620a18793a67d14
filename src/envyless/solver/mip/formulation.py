"""The exact model: a `Placement`, and the envy that it causes.

Whoever does not reach a tier envies the occupants of the houses in it and above it, by the gap to
the next tier.
"""

from collections.abc import Sequence
from typing import assert_never

import numpy as np

from envyless.model.arrays import Indices, Ints, ranges
from envyless.model.goals import Measure
from envyless.solver.core.answer import MostGain, Objective
from envyless.solver.core.presolve import Presolved
from envyless.solver.core.target import Weights, blend
from envyless.solver.core.tiers import opens_tier
from envyless.solver.mip.placement import Placement


def model_size(presolved: Presolved, objective: Objective) -> int:
    """About how many terms the model has, found without building it."""
    lengths = presolved.rows.lengths
    size = 3 * int(lengths.sum()) + 8 * len(presolved.problem.forbidden.house) + len(presolved.most)
    size += len(presolved.target.stages) * int(np.count_nonzero(presolved.usable))
    if isinstance(objective, Measure) and objective.in_values:
        size += int(lengths @ presolved.rows.reduce(np.add, opens_tier(presolved.rows)))
    return size


class Formulation:
    """The allocations of a placement, and their cost."""

    def __init__(
        self,
        place: Placement,
        objective: Objective,
        tolerated: int = 0,
        later: Sequence[Weights] = (),
    ) -> None:
        """The largest envy is no cost: the model allows no envy above `tolerated`.

        `later`: the stages that will be maximised after the target's last one.
        """
        self.place, self.linear = place, place.linear.copy()
        presolved = place.presolved
        if objective is not MostGain.ANY_ENVY:
            self._find_risks()
        self.envy_terms: tuple[Ints, Ints | int] = (place.take[:0], 0)
        match objective:
            case Measure.SUM:
                self._total_envy()
            case Measure.MAX:
                self._max_envy(tolerated)
            case Measure.COUNT | MostGain.NO_ENVY:
                self._envious(allowed=objective is Measure.COUNT)
            case MostGain.ANY_ENVY:
                pass
            case _:
                assert_never(objective)
        self.cost = self.linear.objective(*self.envy_terms)
        """The envy measure; minus the gain if envy is ignored or forbidden."""
        if isinstance(objective, MostGain):
            self.cost = -self.gains(presolved.target.weights)
        self.steering, self._blend = self.cost, []
        """What a search minimises: `cost`, blended with the later stages if there are any.

        An allocation that it finds is then good in all stages, whenever the run is cut.
        """
        if later:
            self._blend = blend(presolved.problem, [presolved.target.weights, *later])
            self.steering = -np.sum([factor * self.gains(w) for w, factor in self._blend], axis=0)

    @property
    def is_blended(self) -> bool:
        return len(self._blend) > 1

    def steering_of(self, house_of: Indices) -> int:
        """The value of a blended `steering` for an allocation."""
        problem = self.place.presolved.problem
        return -sum(factor * weights.total(problem, house_of) for weights, factor in self._blend)

    def _find_risks(self) -> None:
        """An entry can cause envy unless its house is harmless or its agent is sure of its tier."""
        place, rows = self.place, self.place.rows
        self.unsure = self.linear.low[place.reach] < place.many[place.tier_owner]
        is_harmless = place.presolved.harmless[rows.house]
        self.risky = (~is_harmless & self.unsure[place.tier] & (rows.value > 0)).nonzero()[0]

    def gains(self, weights: Weights) -> Ints:
        """What each variable gains."""
        gain = self.place.gains(weights)
        return np.pad(gain, (0, len(self.linear.low) - len(gain)))

    def _envious(self, allowed: bool) -> None:
        place = self.place
        envious = self.linear.variables(place.many * allowed)
        entry, each = self.risky, np.arange(len(self.risky))
        self.linear.constrain(
            len(entry),
            (each, place.reach[place.tier[entry]], 1),
            (each, envious[place.owner[entry]], 1),
            (each, place.opened[place.rows.house[entry]], -place.many[place.owner[entry]]),
            floor=0,
        )
        self.envy_terms = (envious, 1)

    def _pairs(self) -> tuple[Ints, Ints]:
        """Each risky entry, with each tier from its own down that its agent might not reach."""
        place = self.place
        last = place.is_last.nonzero()[0]
        own = place.tier[self.risky]
        count = last[last.searchsorted(own)] + 1 - own
        tier = ranges(own, count)
        return self.risky.repeat(count)[self.unsure[tier]], tier[self.unsure[tier]]

    def _total_envy(self) -> None:
        place = self.place
        entry, tier = self._pairs()
        house, many = place.rows.house[entry], place.many[place.owner[entry]]
        most = place.presolved.most[house]
        envied, each = self.linear.variables(most * many), np.arange(len(entry))
        taken, reached = (each, place.seats[house], -many), (each, place.reach[tier], most)
        self.linear.constrain(len(each), (each, envied, 1), taken, reached, floor=0)
        self.envy_terms = (envied, (place.tier_value - place.next_value)[tier])
        counts = [
            floor for weights, floor in place.presolved.target.stages if weights.counts_agents
        ]
        if not (placed := max(counts, default=0)):
            return
        # Only so many seats can be empty: whoever misses a tier envies all its seats but those.
        occupants = np.full(len(place.reach), placed - place.presolved.most.sum())
        np.add.at(occupants, tier, most)
        crowded, kept = (occupants > 0).nonzero()[0], occupants[tier] > 0
        self.linear.constrain(
            len(crowded),
            (crowded.searchsorted(tier[kept]), envied[kept], 1),
            (np.arange(len(crowded)), place.reach[crowded], occupants[crowded]),
            floor=(occupants * place.many[place.tier_owner])[crowded],
        )

    def _max_envy(self, tolerated: int) -> None:
        """Unless all of a kind reach a tier, the envy of falling short of it must be tolerable."""
        place = self.place
        entry, tier = self._pairs()
        house, loss = place.rows.house[entry], place.rows.value[entry] - place.next_value[tier]
        loss = np.minimum(loss, tolerated + 1)  # one such occupant is too many already
        excess = np.full(len(place.reach), -tolerated)
        np.add.at(excess, tier, loss * place.presolved.most[house])
        binding, kept = (excess > 0).nonzero()[0], excess[tier] > 0
        each = np.arange(len(binding))
        reached = self.linear.variables(np.ones_like(binding))
        many = place.many[place.tier_owner[binding]]
        self.linear.constrain(
            len(each), (each, place.reach[binding], 1), (each, reached, -many), floor=0
        )
        self.linear.constrain(
            len(each),
            (binding.searchsorted(tier[kept]), place.seats[house[kept]], loss[kept]),
            (each, reached, -excess[binding]),
            ceiling=tolerated,
        )
        self._thin_out(
            reached[binding.searchsorted(tier[kept])], house[kept], tolerated // loss[kept]
        )

    def _thin_out(self, reached: Ints, house: Indices, tolerable: Ints) -> None:
        """Unless a tier is `reached`, each house above it has no more than a `tolerable` number.

        That follows from the sums, but with large houses their relaxation does not see it.
        """
        most = self.place.presolved.most
        large = ((tolerable < most[house]) & (most[house] > 1)).nonzero()[0]
        if not len(large):
            return
        (house, limit), which = np.unique(
            [house[large], tolerable[large]], axis=1, return_inverse=True
        )
        thin, each = self.linear.variables(np.ones_like(limit)), np.arange(len(limit))
        seats = each, self.place.seats[house], 1
        self.linear.constrain(
            len(each), seats, (each, thin, most[house] - limit), ceiling=most[house]
        )
        each = np.arange(len(large))
        self.linear.constrain(
            len(each), (each, reached[large], 1), (each, thin[which.ravel()], 1), floor=1
        )
