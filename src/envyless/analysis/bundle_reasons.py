"""With several places each: the fields of the `Reason` for each run that an agent misses."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from envyless.analysis.bundle_obstacles import NewBundles
from envyless.analysis.missed_runs import Exchange, Hindrance, MissedRun, MissedRuns
from envyless.analysis.obstacles import Constraint, Obstacle
from envyless.model.by_name import assignment_by_name, timetable_by_name
from envyless.model.rules.kinds import kind_of
from envyless.model.scorecard import Scorecard

_MEASURING = 10**8  # seats looked at to measure the exchanges, which is a few seconds
_KINDS = {
    Hindrance.FORBIDDEN: "forbidden",
    Hindrance.NO_SEATS: "no-seats",
    Hindrance.PINNED: "pinned",
    Hindrance.SAME_TIME: "same-time",
    Hindrance.LOAD: "load",
}


class RunCase(NamedTuple):
    """One missed run: the fields of its `Reason`, and what the views need besides."""

    fields: dict[str, Any]
    missed: MissedRun
    obstacle: Obstacle | None = None
    exchange: Exchange | None = None
    after: Scorecard | None = None


class BundleCase:
    """One agent's situation."""

    def __init__(self, score: Scorecard, agent: int) -> None:
        self._score, self._market, self._agent = score, score.market, agent
        self._missed = MissedRuns(score)
        seats = len(score.allocation.rows.house)
        self._to_measure = _MEASURING // max(seats * score.allocation.agents, 1)

    def cases(self) -> list[RunCase]:
        return [self._case(missed) for missed in self._missed.of(self._agent)]

    def _case(self, missed: MissedRun) -> RunCase:
        market = self._market
        fields = {
            "house": market.houses[market.runs.house[missed.run]],
            "value": market.amount(missed.value),
            "choice": missed.choice,
            "rounds": tuple(market.runs.rounds_of(missed.run)),
        }
        case = RunCase(fields, missed)
        if missed.hindrance in _KINDS:
            fields |= {"kind": _KINDS[missed.hindrance], "houses": self._houses(missed.given_up)}
            return case
        if missed.hindrance is Hindrance.RULE:
            return self._with_rule(case, missed.obstacles[0])
        if missed.hindrance is Hindrance.NONE:
            fields["kind"] = "free"
            return self._made(case, {self._agent: self._missed.bundle_with(self._agent, missed)})
        in_the_way = Counter[Obstacle]()
        for exchange in self._missed.exchanges(self._agent, missed):
            found = list(dict.fromkeys(self._missed.obstacles.against(exchange.bundles)))
            if not found:
                fields |= {"kind": "taken", "loss": market.amount(exchange.loss)}
                return self._made(case._replace(exchange=exchange), exchange.bundles)
            in_the_way.update(found)
        return self._with_rule(case, in_the_way.most_common(1)[0][0])

    def _with_rule(self, case: RunCase, obstacle: Obstacle) -> RunCase:
        rule, agents = obstacle.rule, sorted(obstacle.agents or ())
        kind = "minimum" if rule is None else kind_of(rule).reason
        if obstacle.constraint is Constraint.PIN:
            kind = "pinned"
        elif obstacle.constraint is Constraint.LIMIT:
            among = None if obstacle.agents is None else np.array(agents, np.int32)
            inside, _ = self._score.allocation.within(among, np.array(obstacle.houses, np.int32))
            agents = np.unique(inside).tolist()
            case.fields["group"] = getattr(rule, "name", None)
        elif obstacle.constraint is Constraint.OPEN:
            agents, case.fields["group"] = [], getattr(rule, "name", None)
        case.fields.update(
            kind=kind,
            agents=tuple(self._market.agents[i] for i in agents),
            houses=self._houses(obstacle.houses),
            limit=obstacle.limit,
        )
        return case._replace(obstacle=obstacle)

    def _made(self, case: RunCase, bundles: NewBundles) -> RunCase:
        """With the new places by name, and the metrics that they lead to."""
        market = self._market
        after = self._score.after({agent: sorted(runs) for agent, runs in bundles.items()})
        by_name = timetable_by_name if market.runs.has_rounds else assignment_by_name
        places = by_name(market, after.allocation)
        case.fields["moves"] = {market.agents[i]: places[market.agents[i]] for i in bundles}
        if self._to_measure < 0:
            return case
        self._to_measure -= 1
        case.fields["after"] = after.metrics
        return case._replace(after=after)

    def _houses(self, runs: tuple[int, ...]) -> tuple[Any, ...]:
        market = self._market
        return tuple(dict.fromkeys(market.houses[market.runs.house[run]] for run in runs))
