"""A few options for a coordinator to choose from, and the one to suggest.

They are the outcomes of `compare`, and one more that trades a little welfare for less envy.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from enum import Enum, auto
from typing import Any, NamedTuple

from envyless.analysis.alternatives import count_listed
from envyless.analysis.attempts import beaten, beats, grouped_by_outcome, improved, losers_last
from envyless.analysis.comparison import Comparison, Option, details_of
from envyless.analysis.near_optimum import is_far_fairer, is_worth_a_trial, relaxed
from envyless.model.goals import Criterion
from envyless.model.instance import market_of
from envyless.model.market import Market
from envyless.model.offered import GOALS, Goal, refusal
from envyless.model.request import Request
from envyless.model.result import Result, is_final, scorecard_of, solution_of, with_solution
from envyless.model.scorecard import Scorecard

SERVED: Goal = ("envious", "served")
DEFAULT: Goal = GOALS[0]
BALANCED_REQUEST = Request(*SERVED, min_welfare=0.95)
BALANCED: Goal = ("envious", "balanced")
"""Stands for `balanced_request` among the goals of `compare`, which have no floor."""
LEXIMIN: Goal = ("envious", "leximin")
RANK_MAXIMAL: Goal = ("envious", "rank-maximal")
MILDER_ENVY: Goal = ("total-envy", "served")
MOST_PLACED: Goal = ("envious", "size")
NO_ENVY: Goal = ("envy-free", "utilitarian")

MAIN_GOALS = (SERVED, DEFAULT, BALANCED, LEXIMIN, RANK_MAXIMAL)
NAMED_GOALS = (*MAIN_GOALS, MILDER_ENVY, MOST_PLACED, NO_ENVY)
"""Their outcomes are listed even if another beats them on every figure."""

_FEWEST_MAIN, _MOST_MAIN = 3, 4
_FEW_MORE_OFF = 0.02
"""A main entry leaves at most this share of the people, or one, more off their list than needed."""


def balanced_request(market: Market) -> Request | None:
    """The goal that trades a little welfare for less envy, if the market has such a goal."""
    if refusal(market, BALANCED_REQUEST) is not None:
        return None
    if is_worth_a_trial(market):
        return relaxed(BALANCED_REQUEST)
    return BALANCED_REQUEST


class Entry(NamedTuple):
    """One outcome."""

    goals: list[Goal]
    """All that lead to it. The first one names it."""
    result: Result


class Shortlist:
    """An entry for each distinct outcome. The first is always that of the default goal.

    Attributes:
        results: By goal, in the order in which goals name an entry.
        comparison: The same outcomes as options, in the same order, and then those that are beaten.
        position_of: For each goal, the entry that is its outcome or differs from it only in how
            strong the envy is.
        suggested: The position of the entry to suggest.
        main: The positions of the few entries to show first, beginning with the suggested one.
    """

    def __init__(self, comparison: Comparison, balanced: Result | None = None) -> None:
        self.results = results = _results_in_order(comparison, balanced)
        groups, alike = _distinct_outcomes(results)
        losers = beaten([results[goals[0]] for goals in groups])
        losers = {k: winner for k, winner in losers.items() if groups[k][0] not in NAMED_GOALS}
        order, beaten_by = losers_last(len(groups), losers)
        outcomes = [Entry(groups[k], results[groups[k][0]]) for k in order]
        self.entries = outcomes[: len(outcomes) - len(losers)]
        self.position_of = {goal: k for k, entry in enumerate(self.entries) for goal in entry.goals}
        for goal, namer in alike.items():
            if namer in self.position_of:
                self.position_of[goal] = self.position_of[namer]

        best_welfare = max(result.metrics.utilitarian for result in results.values())
        if market_of(comparison.instance).priority is not None:  # then no goal need reach it
            best_welfare = max(best_welfare, details_of(comparison).best_welfare)
        details = details_of(comparison)._replace(best_welfare=best_welfare, beaten_by=beaten_by)
        options = tuple(
            Option(tuple(g for g in goals if g != BALANCED), result, details.price(result.metrics))
            for goals, result in outcomes
        )
        compared = {goal: result for goal, result in results.items() if goal != BALANCED}
        self.comparison = replace(comparison, results=compared, options=options, _details=details)
        self.suggested = self._suggested()
        self.main = self._main()

    def prefer_goal(self, fields: Mapping[str, Any]) -> None:
        """Suggest the outcome of the goal with these `fields` of `Request`, if it is among them."""
        request = Request(**fields)
        goal = BALANCED if request.has_floor else (request.fairness, request.efficiency)
        if fields and goal in self.position_of:
            self.suggested = self.position_of[goal]
            self.main = self._main()

    def _suggested(self) -> int:
        """The outcome of `served`, unless another beats it on every figure.

        With several places each and free scores, it is the balanced one if that has far less envy.
        """
        scores = {g: scorecard_of(r) for g, r in self.results.items() if g in self.position_of}
        best = max(scores, key=lambda goal: scores[goal].merit(Request(*SERVED)))
        for goal, score in scores.items():
            if beats(score, scores[best]):
                best = goal
        market, balanced = scores[best].market, scores.get(BALANCED)
        if balanced is None or not is_worth_a_trial(market):
            return self.position_of[best]
        if is_far_fairer(balanced, scores[best], Request(*SERVED)):
            return self.position_of[BALANCED]
        return self.position_of[best]

    def _main(self) -> list[int]:
        """The suggested entry, and the next that gain on it with hardly more people off-list."""
        main, suggested = [self.suggested], scorecard_of(self.entries[self.suggested].result)
        enough = count_listed(suggested) - max(1, _FEW_MORE_OFF * suggested.people)
        for goal in self.results:
            position = self.position_of.get(goal)
            room = _MOST_MAIN if goal in MAIN_GOALS else _FEWEST_MAIN
            if position is None or position in main or len(main) >= room:
                continue
            score = scorecard_of(self.entries[position].result)
            gains = any(trade.is_gain for trade in trades(score, suggested))
            if gains and count_listed(score) >= enough:
                main.append(position)
        return main


class Figure(Enum):
    PRIORITY = auto()
    """The sum of values of the first class in which two allocations differ in it."""
    WORST_OFF = auto()
    """The number of agents at the lowest value where two allocations differ."""
    PLACED = auto()
    FIRST_CHOICES = auto()
    MOVES = auto()
    ENVIOUS = auto()
    WELFARE = auto()
    TOTAL_ENVY = auto()


class Trade(NamedTuple):
    """A figure in which one allocation differs from another. Values are scaled."""

    figure: Figure
    ours: int
    theirs: int
    is_gain: bool
    level: int = 0
    """For `Figure.WORST_OFF`, the value that is counted."""


def trades(score: Scorecard, other: Scorecard) -> list[Trade]:
    """The figures in which `score` is better or worse than `other`, the easiest to grasp first."""
    found = _gain_for_worst_off(score, other)

    def add(figure: Figure, ours: int, theirs: int, more_is_better: bool) -> None:
        if ours != theirs:
            found.append(Trade(figure, ours, theirs, (ours > theirs) == more_is_better))

    if score.market.priority is not None:
        sums = zip(
            score.in_order(Criterion.WELFARE), other.in_order(Criterion.WELFARE), strict=True
        )
        ours, theirs = next(((a, b) for a, b in sums if a != b), (0, 0))
        add(Figure.PRIORITY, ours, theirs, True)
    add(Figure.PLACED, score.totals.size, other.totals.size, True)
    add(Figure.FIRST_CHOICES, score.first_choices, other.first_choices, True)
    add(Figure.MOVES, score.moves, other.moves, False)
    add(Figure.ENVIOUS, score.totals.envious, other.totals.envious, False)
    add(Figure.WELFARE, score.totals.utilitarian, other.totals.utilitarian, True)
    has_gain_and_loss = len({trade.is_gain for trade in found}) == 2
    if not has_gain_and_loss:  # total envy is the hardest figure to explain, so it comes last
        add(Figure.TOTAL_ENVY, score.totals.total_envy, other.totals.total_envy, False)
    return found


def _gain_for_worst_off(score: Scorecard, other: Scorecard) -> list[Trade]:
    """A trade if `score` has fewer agents than `other` at the lowest value where they differ."""
    ours, theirs = score.levels, other.levels
    differing = (ours != theirs).nonzero()[0]
    if not len(differing) or ours[differing[0]] < theirs[differing[0]]:
        return []
    level = int(theirs[differing[0]])
    counts = int((ours == level).sum()), int((theirs == level).sum())
    return [Trade(Figure.WORST_OFF, *counts, is_gain=True, level=level)]


def _distinct_outcomes(results: Mapping[Goal, Result]) -> tuple[list[list[Goal]], dict[Goal, Goal]]:
    """The goals grouped by outcome, that of the default first, and the goals that need no entry.

    An outcome needs none if an earlier one has every figure of a card in common with it. The
    mapping leads from each of its goals to the goal that names the earlier one.
    """
    groups: dict[Hashable, list[Goal]] = {}
    alike: dict[Goal, Goal] = {}
    for goals in sorted(grouped_by_outcome(results), key=lambda goals: DEFAULT not in goals):
        score = scorecard_of(results[goals[0]])
        of = score.totals
        figures = score.profile, score.moves, of.size, of.served, of.envious, of.utilitarian
        by_class = tuple(score.in_order(Criterion.WELFARE))
        first = groups.setdefault((*figures, of.minimum, by_class), goals)
        if first is not goals:
            alike |= dict.fromkeys(goals, first[0])
    return list(groups.values()), alike


def main_goals_in(results: Mapping[Goal, Result]) -> int:
    return sum(goal in results for goal in MAIN_GOALS)


def _results_in_order(comparison: Comparison, balanced: Result | None) -> dict[Goal, Result]:
    """The named goals, then those with a final result, then the rest."""
    found = dict(comparison.results)
    if balanced is not None:
        found[BALANCED] = balanced
    rest = [goal for goal in GOALS if goal in found and goal not in NAMED_GOALS]
    rest.sort(key=lambda goal: not is_final(found[goal]))
    results = {goal: found[goal] for goal in [*NAMED_GOALS, *rest] if goal in found}
    if SERVED in results:
        served = results[SERVED] = improved(results[SERVED], results.values())
        if balanced is not None and not _has_less_envy(balanced, served):
            allocation = solution_of(served).allocation
            results[BALANCED] = with_solution(balanced, allocation=allocation, borrowed=True)
    return results


def _has_less_envy(balanced: Result, served: Result) -> bool:
    """Whether `balanced` has less envy than `served` by its measure, with as many on their list."""
    ours, theirs = scorecard_of(balanced), scorecard_of(served)
    stages = [Criterion.SERVED]
    if ours.market.several is not None and not ours.market.only_listed:
        stages.append(Criterion.PLACED)
    is_as_good = all(ours.attained(stage) >= theirs.attained(stage) for stage in stages)
    measure = solution_of(balanced).request.measure
    return is_as_good and ours.totals.envy(measure) < theirs.totals.envy(measure)
