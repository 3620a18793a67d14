"""Which quotas on open places a change of seats would break."""

import copy
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from envyless.model.allocation import Allocation
from envyless.model.rules.base import Rule
from envyless.model.rules.constraints import Limited


class SeatChange(NamedTuple):
    agent: int
    run: int
    gain: int
    """1 if the agent enters the run, and -1 if it leaves."""


class Breach(NamedTuple):
    """A change would take the number of open runs past a bound of a quota."""

    rule: Rule
    bound: int
    is_too_many: bool
    open_runs: tuple[int, ...]
    """The runs that are open before the change."""
    agents: frozenset[int] | None
    """The agents who make a run count as open. None stands for all."""


class OpenLimits:
    """The runs that each of the quotas `Constraints.opened` counts as open in an allocation."""

    def __init__(self, opened: list[Limited], allocation: Allocation) -> None:
        self._opened = opened
        self._agents: list[frozenset[int] | None] = []
        self._held: list[Counter[int]] = []
        """For each quota: its open runs, each with the number of its agents there."""
        self._quotas_of: dict[int, list[int]] = defaultdict(list)
        for k, (_, (agents, runs, _, _)) in enumerate(opened):
            self._agents.append(None if agents is None else frozenset(agents.tolist()))
            self._held.append(Counter(allocation.within(agents, runs)[1].tolist()))
            for run in runs.tolist():
                self._quotas_of[run].append(k)

    def against(self, changes: Iterable[SeatChange]) -> Iterator[Breach]:
        """The bounds that would be passed if all these changes were made at once."""
        for k, gains in self._gains(changes).items():
            (rule, limits), held = self._opened[k], self._held[k]
            more = sum((held[run] + gain > 0) - (held[run] > 0) for run, gain in gains.items())
            least, most = int(limits.least[0]), int(limits.most[0])
            if more > 0 and len(held) + more > most:
                yield Breach(rule, most, True, tuple(sorted(held)), self._agents[k])
            elif more < 0 and len(held) + more < least:
                yield Breach(rule, least, False, tuple(sorted(held)), self._agents[k])

    def record(self, changes: Iterable[SeatChange]) -> None:
        """Count these changes as made."""
        for k, gains in self._gains(changes).items():
            self._held[k] += gains

    def copy(self) -> OpenLimits:
        twin = copy.copy(self)
        twin._held = [held.copy() for held in self._held]
        return twin

    def _gains(self, changes: Iterable[SeatChange]) -> dict[int, Counter[int]]:
        """By quota and run, how many more of the quota's agents there would be."""
        gains: dict[int, Counter[int]] = defaultdict(Counter)
        for agent, run, gain in changes:
            for k in self._quotas_of.get(run, ()):
                counted = self._agents[k]
                if counted is None or agent in counted:
                    gains[k][run] += gain
        return gains
