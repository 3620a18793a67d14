"""With several places each: what an agent may be told of its runs, and of each better one."""

from collections import Counter, defaultdict
from functools import cached_property

from envyless.analysis.context import AllocationContext
from envyless.analysis.letters import Disclosure, Given, Missed, Outcome, Outcomes, Why
from envyless.analysis.missed_runs import Hindrance, MissedRun, MissedRuns
from envyless.analysis.obstacles import Constraint
from envyless.model.arrays import NOWHERE
from envyless.model.attendance import absences
from envyless.model.bundle_changes import seat_changes


class BundleOutcomes(Outcomes):
    def __init__(self, context: AllocationContext, disclosure: Disclosure) -> None:
        super().__init__(context, disclosure)
        market, self._score = self._market, context.score
        assert market.several is not None
        self._wanted, self._runs = market.several.wanted, market.runs
        self._missed_runs = MissedRuns(context.score)
        self._is_away = absences(market) @ market.runs.during.T
        """``[agent, run]``: whether the agent is absent in a round of the run."""
        self._changes = list(seat_changes(market, context.score.allocation))
        self._holders = {seat.agent for seat in market.several.current or ()}
        self._pinned: dict[int, set[int]] = defaultdict(set)
        for seat in market.several.pins:
            self._pinned[seat.agent].update(market.runs.at(seat.house, seat.round).tolist())

    def of(self, agent: int) -> Outcome:
        given, stated = self._given(agent), self._market.stated
        is_all_pinned = bool(given) and all(own.is_pinned for own in given)
        is_fixed = is_all_pinned and self._score.load[agent] == self._wanted[agent]
        by_organisers = bool(is_fixed) or agent in self._context.placed_by_hand
        runs = [] if by_organisers else list(self._missed_runs.of(agent, ignore_bans=True))
        if runs and self._chose_by_round(agent):
            runs = [run for run in runs if not self._has_better_then(run, given)]
        return Outcome(
            given=given,
            before=NOWHERE,
            by_organisers=by_organisers,
            silent=not len(stated.house[stated.span(agent)]),
            in_team=agent in self._in_team,
            missed=[self._missed(agent, run, given) for run in runs],
            missing=int(self._score.missing_load[agent]),
            changes=self._changes[agent] if agent in self._holders else None,
        )

    def has_changed(self, agent: int) -> bool:
        return bool(self._changes[agent].lost or self._changes[agent].gained)

    def _given(self, agent: int) -> list[Given]:
        allocation = self._score.allocation
        choices = self._score.seat_choice[allocation.rows.span(agent)].tolist()
        given = [
            Given(run, choice, run in self._pinned[agent])
            for run, choice in zip(allocation.bundles[agent], choices, strict=True)
        ]
        if not self._runs.has_rounds:
            given.sort(key=lambda own: (not own.choice, own.choice))
        return given

    def _chose_by_round(self, agent: int) -> bool:
        """Whether the agent values some house differently from one of its runs to another."""
        stated, by_house = self._market.stated, self._runs.by_house
        span = stated.span(agent)
        houses, values = self._runs.house[stated.house[span]].tolist(), stated.value[span].tolist()
        alike = Counter(zip(houses, values, strict=True))
        return any(runs < len(by_house[house]) for (house, _), runs in alike.items())

    def _has_better_then(self, run: MissedRun, given: list[Given]) -> bool:
        """Whether the agent has something at least as good in each round of a run."""
        during = self._runs.during
        as_good = [own.run for own in given if 0 < own.choice <= run.choice]
        return bool(during[as_good][:, during[run.run]].any(axis=0).all())

    def _missed(self, agent: int, run: MissedRun, given: list[Given]) -> Missed:
        missed = Missed(run.run, run.choice, Why.FREE)
        if closed := self._closed(agent, missed):
            return closed
        if self._is_away[agent, run.run]:
            return missed._replace(why=Why.ABSENT)
        if run.hindrance is Hindrance.PINNED:
            return missed._replace(why=Why.PINNED, others=run.given_up)
        if run.hindrance is Hindrance.LOAD and not run.given_up:
            return missed._replace(why=Why.TOO_LONG)
        if run.hindrance in (Hindrance.SAME_TIME, Hindrance.LOAD):
            # A place that the agent likes less is a poor reason while a plainer one is true.
            lost = [own.choice for own in given if own.run in run.given_up]
            likes_less = any(not 0 < choice <= run.choice for choice in lost)
            full = self._full(agent, missed) if likes_less else None
            return full or self._in_the_way(missed, run)
        if full := self._full(agent, missed):
            return full
        load = self._runs.load
        if load[list(run.given_up)].sum() > load[run.run]:  # it would leave a gap
            return self._in_the_way(missed, run)
        # A forbidden run counts as worth nothing, and that alone can break a guarantee.
        rules = [rule for rule in run.obstacles if rule.constraint is not Constraint.GUARANTEE]
        return self._free_seat(agent, missed, rules)

    def _in_the_way(self, missed: Missed, run: MissedRun) -> Missed:
        """The reason that names what the agent would have to give up."""
        if self._runs.house[run.run] in self._runs.house[list(run.given_up)]:
            return missed._replace(why=Why.HAS_ALREADY)
        if clashing := self._missed_runs.at_same_time(run.run, run.given_up):
            return missed._replace(why=Why.SAME_TIME, others=clashing)
        return missed._replace(why=Why.INSTEAD, others=run.given_up)

    def _is_wanted_by_others(self, run: int) -> bool:
        return self._wanting[run] > 1

    @cached_property
    def _wanting(self) -> Counter[int]:
        """For each run, how many agents would gain by taking it."""
        return Counter(
            missed.run
            for agent in range(len(self._wanted))
            for missed in self._missed_runs.of(agent)
            if missed.hindrance in (Hindrance.NONE, Hindrance.RULE)
        )
