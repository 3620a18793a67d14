"""What the readers gather on the way to an `Instance`."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from envyless.formats.details import Details
from envyless.formats.rounds.run_values import with_values_of_runs
from envyless.model.arrays import Ints, starts
from envyless.model.errors import InputError, listing, warn
from envyless.model.instance import Instance, instance_of, market_of
from envyless.model.names import Names
from envyless.model.rankings import tier_values
from envyless.model.rules.arguments import IndexPairs
from envyless.model.rules.selection import Condition
from envyless.model.runs import Run
from envyless.model.table import Table
lazy from envyless.formats.rules.groups import GroupTables

# An alias is evaluated on demand. The dataclass would resolve the lazy import, which is circular.
type OptionalGroupTables = GroupTables | None


@dataclass(eq=False)
class Draft:
    """Names, one entry ``(agent[e], house[e], raw[e])`` per stated value, and the rules so far."""

    agents: list[Any]
    houses: list[Any]
    agent: NDArray[Any]
    house: NDArray[Any]
    raw: NDArray[Any]
    unit: Fraction = Fraction(1)
    capacity: Ints | None = None
    minimum: Ints | None = None
    forbidden: list[IndexPairs] = field(default_factory=list)
    pinned: dict[Any, Any] = field(default_factory=dict)
    groups: dict[Any, tuple[list[Any], int]] = field(default_factory=dict)
    group_houses: dict[Any, list[Any]] = field(default_factory=dict)
    """The houses of every group, whether or not it has a cap."""
    group_tables: OptionalGroupTables = None
    """The tables that give the groups, until they are read with the other rules."""
    only_listed: bool = False
    together: list[list[Any]] = field(default_factory=list)
    apart: list[list[Any]] = field(default_factory=list)
    quotas: dict[Any, Any] = field(default_factory=dict)
    """A `Quota` or a `QuotaInEach`, by name."""
    quota_conditions: dict[str, tuple[Condition, ...]] = field(default_factory=dict)
    """How the quotas of a file chose their agents, by their names."""
    partner_headers: list[str] = field(default_factory=list)
    """The columns in which people named those whom they are kept together with."""
    even: bool = False
    current: dict[Any, Any] | None = None
    gone: list[tuple[Any, Any]] = field(default_factory=list)
    """Who is in the current allocation but no agent now, and the house that they had."""
    without_answer: list[Any] = field(default_factory=list)
    """The agents who were added although they are not in the preferences."""
    departed: list[Any] = field(default_factory=list)
    """Who had gone before the current allocation was made."""
    given_pins: list[tuple[Any, Any]] = field(default_factory=list)
    """With several places each: the (agent, house) pins of `by_hand` that other files give."""
    by_hand: list[Any] = field(default_factory=list)
    """The agents whom the coordinator put in their place in the current allocation."""
    max_moves: int | None = None
    allow_worse: bool = False
    wanted: Any = None
    rounds: list[Any] | None = None
    runs: list[Run] | None = None
    """`wanted`, `rounds` and `runs` are the arguments of `Instance`."""
    priority: list[list[Any]] | str | None = None
    opinions: dict[Any, dict[Any, Any]] | None = None
    """`priority` and `opinions` are the arguments of `Instance`."""
    priority_header: str | None = None
    priority_labels: list[str] = field(default_factory=list)
    """The column that gave the priority, and what each class has in common there."""
    rule_headers: list[str] = field(default_factory=list)
    """The columns of the houses file that say whom a place is for, or how often it runs."""
    bans: list[tuple[Any, ...]] = field(default_factory=list)
    """More entries of `forbidden`, by name, which may have a round."""
    round: Ints | None = None
    """The round of each entry, if the values were stated round by round."""
    details: Details | None = None
    """The other columns of a table of preferences. PrefLib and JSON have none."""
    left_out: int = 0
    """How many rows with answers were not read, because an option said so."""

    @property
    def has_several(self) -> bool:
        """Whether people may get several places each."""
        return self.wanted is not None or self.rounds is not None

    def set_ranks(self, scale: list[int | Decimal] | None) -> str:
        """Turn `raw` from ranks (lower is better) into values, and say what they are worth.

        A repeated house counts at its best rank, equal ranks tie, and gaps close up.
        """
        moves = np.diff(self.agent)
        in_order = ((moves > 0) | ((moves == 0) & (np.diff(self.raw) >= 0))).all()
        order = np.arange(len(self.agent)) if in_order else np.lexsort((self.raw, self.agent))
        pair = self.agent[order].astype(np.int64) << 32 | self.house[order]
        first = np.full(len(order), np.diff(np.sort(pair)).all())
        if not first.all():
            first[np.unique(pair, return_index=True)[1]] = True
            who = listing(self.agents[i] for i in np.unique(pair[~first] >> 32))
            warn(f"{who} listed a place more than once. It counts where it came first.")
        kept = order[first]
        self.agent, self.house, rank = self.agent[kept], self.house[kept], self.raw[kept]
        new_agent = np.diff(self.agent, prepend=-1) != 0
        step = np.cumsum(np.diff(rank, prepend=0) != 0)
        tier = step - np.maximum.accumulate(np.where(new_agent, step, 0))
        self.raw = tier_values(tier, scale)
        if not len(tier):
            return "No place is ranked."
        tiers = int(tier.max()) + 1
        worth = [str(value) for value in (scale or range(tiers, 0, -1))[:tiers]]
        steps = ", ".join(worth if tiers <= 6 else [*worth[:3], "...", worth[-1]])
        return (
            f"From the first choice down, places are worth {steps}; an unlisted place is worth 0."
        )

    def seats(self, round_: Any = None) -> dict[Any, int]:
        """The seats of each house in one round, or else in all its runs together."""
        each = [1] * len(self.houses) if self.capacity is None else self.capacity.tolist()
        usual = dict(zip(self.houses, each, strict=True))
        if self.rounds is None:
            return usual
        runs = self.runs
        if runs is None:
            runs = [Run(house, [name]) for house in self.houses for name in self.rounds]
        seats = dict.fromkeys(self.houses, 0)
        for run in runs:
            if round_ is None or round_ in run.rounds:
                seats[run.house] += usual[run.house] if run.seats is None else run.seats
        return seats

    def cancel(self, houses: list[Any]) -> None:
        """Keep these houses without seats, whether or not anybody lists them."""
        cancelled, known = set(houses), set(self.houses)
        self.houses = [*self.houses, *(name for name in houses if name not in known)]
        runs = np.array([name not in cancelled for name in self.houses], bool)
        if self.capacity is not None:
            self.capacity = np.resize(self.capacity, len(runs)) * runs
        if self.minimum is not None:
            self.minimum = np.resize(self.minimum, len(runs)) * runs

    def _at_fault(self, error: InputError) -> list[str]:
        """The fields of the rules that conflict: those without which `error` would not arise."""
        ample = max(len(self.agents), 0 if self.minimum is None else self.minimum.max(initial=0))
        lifted: dict[str, Any] = {
            "pinned": {},
            "forbidden": [],
            "bans": [],
            "groups": {},
            "minimum": None,
            "capacity": np.full(len(self.houses), ample, np.int64),
        }

        def remains(rule: str) -> bool:
            changes = {rule: lifted[rule]}
            if self.runs is not None and rule == "capacity":
                changes["runs"] = [replace(run, seats=None) for run in self.runs]
            try:
                replace(self, **changes).instance()
            except InputError as other:
                return str(other) == str(error)
            return False

        return [rule for rule in lifted if not remains(rule)]

    def instance(self) -> Instance:
        if self.round is not None:
            return with_values_of_runs(self).instance()
        order = np.argsort(self.agent, kind="stable")
        table = Table(
            Names(self.agents, "person"),
            Names(self.houses, "place"),
            starts(np.bincount(self.agent, minlength=len(self.agents))),
            self.house[order].astype(np.int32),
            self.raw[order],
            self.unit,
        )
        barred = [np.concatenate(side) for side in zip(*self.forbidden, strict=True)]
        forbidden: Iterable[Any] = IndexPairs(*barred) if barred else ()
        if self.bans:
            pairs = zip(*barred, strict=True)
            forbidden = [*((self.agents[i], self.houses[h]) for i, h in pairs), *self.bans]
        instance = Instance(
            table,
            self.capacity,
            forbidden=forbidden,
            only_listed=self.only_listed,
            pinned=self.pinned,
            groups=self.groups,
            minimums=self.minimum,
            together=self.together,
            apart=self.apart,
            quotas=self.quotas,
            even=self.even,
            current=self.current,
            max_moves=self.max_moves,
            allow_worse=self.allow_worse,
            wanted=self.wanted,
            rounds=self.rounds,
            runs=self.runs,
            priority=self.priority,
            opinions=self.opinions,
        )
        return instance_of(replace(market_of(instance), gone=tuple(self.gone)))
