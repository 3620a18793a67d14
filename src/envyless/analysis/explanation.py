"""`explain`: what one agent got, whom it envies, and why not each house that it likes better."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, overload

import numpy as np

from envyless import solver
from envyless.analysis.bundle_reasons import BundleCase, RunCase
from envyless.analysis.context import AllocationContext, context_of
from envyless.analysis.exchanges import Exchanges
from envyless.analysis.letters import Letters
from envyless.analysis.obstacles import Constraint, Obstacle
from envyless.model.arrays import NOWHERE, values_held
from envyless.model.bundle_envy import envied_by
from envyless.model.by_name import assignment_by_name
from envyless.model.display import Displayed
from envyless.model.errors import InputError, quote
from envyless.model.instance import market_of
from envyless.model.metrics import Metrics
from envyless.model.result import Result
from envyless.model.rules.kinds import kind_of

_MEASURING = 3 * 10**8  # preferences looked at to measure the exchanges, which is a few seconds

type Kind = Literal[
    "pinned", "forbidden", "no-seats", "closed", "taken", "free",
    "group", "minimum", "quota", "apart", "even", "team", "current", "moves", "same-time", "load",
]  # fmt: skip


class Reason(NamedTuple):
    """Why the agent is not in one house that it values above its own.

    ========== ==================================================================================
    kind       meaning
    ========== ==================================================================================
    pinned     The agent is pinned to its own house.
    forbidden  The pair is forbidden.
    no-seats   The house has no seats, or only those of the pinned `agents`.
    closed     `agents` outnumber the `limit` seats of `houses`, which they all like best among
               the houses not closed earlier. No envy-free allocation uses any of them.
    group      The group `group` is at its cap of `limit`, with `agents`.
    minimum    Moving would leave `houses[0]` under its minimum of `limit`.
    quota      The quota `group` is at its `limit`, with `agents` in `houses`. If it counts open
               places, `houses` are the open ones, and there are no `agents`.
    apart      `agents` are in `houses[0]`, and must be kept apart from somebody who would enter.
    even       Even sizes keep `houses[0]` at `limit`.
    team       `agents` are a team, of which one would leave.
    current    Somebody would end up worse off than in the current allocation.
    moves      More than `limit` holders would move.
    taken      It is full. `moves` is the exchange in which an occupant loses least: `loss`.
    free       It has a free seat, and `moves` obeys the rules.
    same-time  The agent has `houses` at that time, which are worth at least as much to it.
    load       Within `wanted` it would take the place of `houses`, which are worth at least as
               much. Without `houses`, it is longer than `wanted` by itself.
    ========== ==================================================================================

    A rule is the reason if it bars the move to a free seat, or if the house is full and every
    exchange with one occupant breaks some rule, most often this one.

    With several places each there is a reason for each run, with its `rounds`. `moves` has the new
    timetables, or lists. "pinned" means that the agent, or else `agents`, would lose the pinned
    `houses`. Of the exchanges, only the simplest are tried.
    """

    house: Any
    value: float
    choice: int
    kind: Kind
    agents: tuple[Any, ...] = ()
    houses: tuple[Any, ...] = ()
    group: Any = None
    limit: int | None = None
    moves: dict[Any, Any] | None = None
    loss: float | None = None
    after: Metrics | None = None
    """The metrics once `moves` are made. In a very large market, for the best houses only."""
    rounds: tuple[Any, ...] = ()


class ExplanationDetails(NamedTuple):
    """What the views need of an explanation besides its public fields: see `details_of`."""

    context: AllocationContext
    obstacles: dict[int, Obstacle]
    """By house: the rule that its reason is about."""
    runs: Sequence[RunCase] = ()
    """With several places each, in place of `obstacles`: what is behind each reason."""


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Displayed):
    """What `explain` returns. It prints as sentences.

    With several places each, `house` is a list, `value` is that of the bundle, and `choice` is the
    best among its runs.
    """

    agent: Any
    house: Any
    value: float
    """What the agent stated for its house."""
    choice: int | None
    """1 for a first choice; None for a house that it did not list, or none."""
    pinned: bool
    envy: float
    envied: dict[Any, float]
    """``{agent: by how much}``, the most envied first."""
    reasons: tuple[Reason, ...]
    """The best house first."""
    _details: ExplanationDetails = field(kw_only=True)

    def __repr__(self) -> str:
        return f"<Explanation: {quote(self.agent)} in {quote(self.house)}, envy {self.envy}>"


def details_of(explanation: Explanation) -> ExplanationDetails:
    return explanation._details


@overload
def explain(result: Result) -> Letters: ...
@overload
def explain(result: Result, agent: Hashable) -> Explanation: ...
def explain(result: Result, agent: Hashable = ...) -> Explanation | Letters:
    """What `agent` got, whom it envies and by how much, and why not each house it likes better.

    Without an agent: a letter for each, which names nobody else. `write` puts them in a file.

    >>> from envyless import Instance, solve
    >>> result = solve(Instance({"Ana": {"Attic": 3, "Den": 2}, "Bo": {"Attic": 3}}))
    >>> [reason] = explain(result, "Ana").reasons
    >>> reason.house, reason.kind, reason.moves, reason.loss
    ('Attic', 'taken', {'Ana': 'Attic', 'Bo': 'Den'}, 3)
    """
    if not isinstance(result, Result):
        raise InputError(
            f"Expected a Result, not {type(result).__name__}. "
            "The call is explain(solve(instance), person)."
        )
    if agent is ...:
        return Letters(context_of(result))
    position = market_of(result.instance).agents.find(agent, "explain")
    return explain_allocation(context_of(result), position)


def explain_allocation(context: AllocationContext, agent: int) -> Explanation:
    """`explain` for any valid allocation, and an agent by position."""
    if context.score.market.several is not None:
        return _explain_bundle(context, agent)
    market, house_of = context.score.market, context.score.allocation.house_of
    span = market.stated.span(agent)
    houses, values = market.stated.house[span].tolist(), market.stated.value[span].tolist()
    own = int(values_held(market.stated, house_of)[agent])
    choice = {value: k for k, value in enumerate(sorted(set(values), reverse=True), 1)}
    better = sorted((-v, h) for h, v in zip(houses, values, strict=True) if v > own)
    case = _Case(context, agent)
    reasons, envied, envy = [], {}, 0
    for minus_value, house in better:
        value = -minus_value
        found = case.why_not(house)
        reasons.append(Reason(market.houses[house], market.amount(value), choice[value], **found))
        if found["kind"] not in ("pinned", "forbidden"):
            for other in case.exchanges.occupants(house):
                envied[market.agents[other]] = market.amount(value - own)
                envy += value - own
    return Explanation(
        agent=market.agents[agent],
        house=case.name_of(house_of[agent]),
        value=market.amount(own),
        choice=choice.get(own),
        pinned=bool(market.pinned[agent] != NOWHERE),
        envy=market.amount(envy),
        envied=envied,
        reasons=tuple(reasons),
        _details=ExplanationDetails(context, case.obstacles),
    )


def _explain_bundle(context: AllocationContext, agent: int) -> Explanation:
    score, market = context.score, context.score.market
    assert market.several is not None
    runs, person = BundleCase(score, agent).cases(), market.agents[agent]
    envied = envied_by(market.values, market.several, score.allocation, agent)
    return Explanation(
        agent=person,
        house=assignment_by_name(market, score.allocation)[person],
        value=market.amount(score.outcome.value[agent]),
        choice=int(score.choice[agent]) or None,
        pinned=any(seat.agent == agent for seat in market.several.pins),
        envy=market.amount(sum(envied.values())),
        envied={market.agents[other]: market.amount(gain) for other, gain in envied.items()},
        reasons=tuple(Reason(**run.fields) for run in runs),
        _details=ExplanationDetails(context, {}, runs),
    )


class _Case:
    """One agent's situation. `why_not` gives the fields of a `Reason` from `kind` on."""

    def __init__(self, context: AllocationContext, agent: int) -> None:
        self.instance, self.score, self.agent = context.instance, context.score, agent
        self.market, house_of = self.score.market, self.score.allocation.house_of
        self.house_of = house_of
        self.exchanges = Exchanges(self.market, house_of, agent)
        self.obstacles: dict[int, Obstacle] = {}
        self.seats = self.market.capacity - self.market.occupancy(self.market.pinned)
        self.to_measure = _MEASURING // (len(self.market.values.house) + len(house_of))

    def name_of(self, house: int) -> Any:
        return None if house == NOWHERE else self.market.houses[house]

    def why_not(self, house: int) -> dict[str, Any]:
        market, agent, exchanges = self.market, self.agent, self.exchanges
        if market.pinned[agent] != NOWHERE:
            return {"kind": "pinned"}
        if house in market.forbidden.house[market.forbidden.span(agent)]:
            return {"kind": "forbidden"}
        if not self.seats[house]:
            return {"kind": "no-seats", "agents": self._inside([house])}
        if house in self._closed:
            return self._closed[house]
        if exchanges.has_room[house]:
            for obstacle in exchanges.obstacles.against(agent, house):
                return self._rule(house, obstacle)
            return {"kind": "free", **self._made({agent: house})}
        if isinstance(cheapest := exchanges.cheapest(house), Obstacle):
            return self._rule(house, cheapest)
        made = self._made({agent: house, cheapest.agent: cheapest.house})
        return {"kind": "taken", "loss": market.amount(cheapest.loss), **made}

    @cached_property
    def _closed(self) -> dict[int, dict[str, Any]]:
        """The houses that stay empty to avoid envy, if the allocation has none."""
        market, closed = self.market, dict[int, dict[str, Any]]()
        if not (self.score.totals.envious or market.has_priority_or_opinions):
            for agents, houses in solver.closed_sets(self.instance):
                fields = {
                    "kind": "closed",
                    "agents": tuple(market.agents[i] for i in agents),
                    "houses": tuple(market.houses[h] for h in houses),
                    "limit": int(self.seats[houses].sum()),
                }
                closed |= dict.fromkeys(houses, fields)
        return closed

    def _rule(self, house: int, obstacle: Obstacle) -> dict[str, Any]:
        self.obstacles[house] = obstacle
        rule, among = obstacle.rule, obstacle.agents
        fields: dict[str, Any] = {
            "kind": "minimum" if rule is None else kind_of(rule).reason,
            "houses": tuple(map(self.name_of, obstacle.houses)),
            "limit": obstacle.limit,
        }
        if obstacle.constraint is Constraint.LIMIT:
            fields["group"] = getattr(rule, "name", None)
            fields["agents"] = self._inside(obstacle.houses, among)
        elif obstacle.constraint is Constraint.OPEN:
            fields["group"] = getattr(rule, "name", None)
        elif obstacle.constraint is Constraint.TIE:
            fields["agents"] = tuple(self.market.agents[i] for i in sorted(among or ()))
        return fields

    def _inside(
        self, houses: Sequence[int], among: frozenset[int] | None = None
    ) -> tuple[Any, ...]:
        """The names of the agents in these houses; of all, or only of those `among` some."""
        inside = np.isin(self.house_of, houses).nonzero()[0].tolist()
        return tuple(self.market.agents[i] for i in inside if among is None or i in among)

    def _made(self, moves: dict[int, int]) -> dict[str, Any]:
        """The moves by name, with the metrics that they lead to."""
        market, after = self.market, None
        if self.to_measure >= 0:
            self.to_measure -= 1
            after = self.score.after(moves).metrics
        named = {market.agents[i]: self.name_of(house) for i, house in moves.items()}
        return {"moves": named, "after": after}
