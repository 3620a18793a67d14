"""The market as the methods see it: without pins, in the lottery's order, with sorted rows.

Every method is deterministic, and sees agents and houses only in an order drawn from the seed,
their names and the values. That makes results independent of the input's order and fair to equal
agents.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from envyless.kernels.rows import arranged
from envyless.model.arrays import Flags, Indices, Ints, Rows, no_rows, occupancy_of
from envyless.model.goals import Criterion, Efficiency
from envyless.model.metrics import Totals, totals_of
from envyless.model.rules.base import Limits, Rule
from envyless.model.rules.open_quota import OpenQuota
from envyless.model.rules.quota import QuotaRule
from envyless.model.rules.team import Team
from envyless.model.values import Values


@dataclass(frozen=True, eq=False)
class Problem:
    rows: Rows
    """Best first. Houses that nobody can have are on no row. Entries of value 0 exist only for a
    house that the agent holds, that has an opinion of it, or that is on a teammate's row."""
    capacity: Ints
    """The seats that pins, quotas and the number of agents leave."""
    forbidden: Rows
    only_listed: bool
    rules: tuple[Rule, ...]
    """What pins leave of them, unless they cannot bind or the other fields say it all."""
    minimum: Ints
    """What pins leave of each minimum; 0 where it cannot bind."""
    required: Ints
    """`minimum` where a pin or a quota keeps the house from being empty, else 0."""
    held: Indices | None
    agent_at: Ints
    house_at: Ints
    """The input positions of the agents and of the houses."""
    stated: Values
    """The market's, by input position."""
    class_of: Ints | None = None
    """With a priority: each agent's class. The agents are then in the order of their classes."""
    opinions: Rows | None = None

    @property
    def has_priority_or_opinions(self) -> bool:
        return self.class_of is not None or self.opinions is not None

    def stages_of(self, efficiency: Efficiency) -> tuple[Criterion, ...]:
        """What the goal maximises here: its own stages, and then the opinions."""
        if self.opinions is None:
            return efficiency.stages
        return *efficiency.stages, Criterion.OPINIONS

    @property
    def agents(self) -> int:
        return len(self.agent_at)

    @property
    def houses(self) -> int:
        return len(self.house_at)

    @cached_property
    def has_rules(self) -> bool:
        """Whether there is more to it than seats and forbidden pairs."""
        return bool(self.rules or np.count_nonzero(self.minimum)) or self.held is not None

    @cached_property
    def blocks_upgrades(self) -> bool:
        """Whether a rule can keep an agent from a free seat that it prefers to its own."""
        return bool(np.count_nonzero(self.minimum)) or any(r.blocks_upgrades for r in self.rules)

    @cached_property
    def needs_anybody(self) -> bool:
        """Whether a rule can take agents in houses that they did not list."""
        return bool(np.count_nonzero(self.minimum)) or any(r.needs_anybody for r in self.rules)

    @property
    def may_close(self) -> Flags:
        """Per house: whether it is either empty or at its minimum, which a flow cannot say."""
        return (self.minimum > self.required) & (self.capacity > 0)

    @cached_property
    def quotas(self) -> list[QuotaRule]:
        return [rule for rule in self.rules if isinstance(rule, QuotaRule)]

    @cached_property
    def open_quotas(self) -> list[OpenQuota]:
        return [rule for rule in self.rules if isinstance(rule, OpenQuota)]

    @cached_property
    def teams(self) -> list[Indices]:
        return [rule.members for rule in self.rules if isinstance(rule, Team)]

    @cached_property
    def category(self) -> Ints:
        """Per agent: a number shared by those who count towards the same quotas; 0 for none."""
        limits = [rule.limits for rule in self.quotas] + [rule.limits for rule in self.open_quotas]
        return categories(self.agents, limits)

    @cached_property
    def leader(self) -> Ints:
        """Per agent: the first member of its team, or itself if it is in none."""
        leader = np.arange(self.agents)
        for team in self.teams:
            leader[team] = team[0]
        return leader

    @cached_property
    def team_led_by(self) -> dict[int, list[int]]:
        return {team[0]: team for team in map(np.ndarray.tolist, self.teams)}

    @cached_property
    def listless(self) -> Flags:
        """Per agent: whether it stated no positive value at all."""
        listless: Flags = self.stated.has_none[self.agent_at]
        return listless

    def barred_from(self, unit: list[int]) -> frozenset[int]:
        """The houses that are forbidden to any of these agents."""
        forbidden = self.forbidden
        if not len(forbidden.house):
            return frozenset()
        return frozenset(h for i in unit for h in forbidden.house[forbidden.span(i)].tolist())

    def kind_of(self, unit: list[int]) -> Hashable:
        """Equal for two agents or teams that no quota and no forbidden pair tells apart."""
        return tuple(sorted(self.category[unit].tolist())), self.barred_from(unit)

    def occupancy(self, house_of: Indices) -> Ints:
        return occupancy_of(house_of, self.houses)

    def totals(self, house_of: Indices) -> Totals:
        return totals_of(self.rows, self.houses, house_of)

    def obeys(self, house_of: Indices) -> bool:
        """Whether an allocation of allowed pairs keeps the capacities and the rules."""
        occupancy = self.occupancy(house_of)
        least = np.where(occupancy > 0, self.minimum, self.required)
        within = bool(((occupancy >= least) & (occupancy <= self.capacity)).all())
        if not within or (house_of != house_of[self.leader]).any():
            return False
        return all(rule.obeyed(house_of, occupancy, self.rows) for rule in self._besides_teams)

    @cached_property
    def _besides_teams(self) -> list[Rule]:
        return [rule for rule in self.rules if not isinstance(rule, Team)]

    def without_rules(self) -> Problem:
        none = np.zeros_like(self.minimum)
        return replace(self, rules=(), minimum=none, required=none, held=None)

    def among(self, agents: Flags) -> Problem:
        """A problem of these agents alone, with their forbidden pairs but no values or rules."""
        order, same = agents.nonzero()[0], np.arange(self.houses, dtype=np.int32)
        return replace(
            self.without_rules(),
            rows=no_rows(len(order)),
            forbidden=arranged(self.forbidden, order, same),
            agent_at=self.agent_at[order],
            class_of=None,
            opinions=None,
        )


def categories(agents: int, quotas: Iterable[Limits]) -> Ints:
    """Per agent: a number shared by those who count towards the same quotas; 0 for none."""
    category, fresh = np.zeros(agents, np.int64), 1
    for limits in quotas:
        if limits.agents is not None:
            before, part = np.unique(category[limits.agents], return_inverse=True)
            category[limits.agents], fresh = fresh + part, fresh + len(before)
    return np.unique(np.append(category, 0), return_inverse=True)[1][:-1]
