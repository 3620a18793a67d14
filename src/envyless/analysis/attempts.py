"""Choosing among several results for the same agents and values."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace

from envyless.model.goals import Criterion
from envyless.model.result import Result, is_final, scorecard_of, solution_of, with_solution
from envyless.model.scorecard import Scorecard
from envyless.model.verdict import envy_of

_STAGES = (
    Criterion.PLACED,
    Criterion.SERVED,
    Criterion.WELFARE,
    Criterion.RANKS,
    Criterion.LEVELS,
    Criterion.OPINIONS,
)


def best_attempt(attempts: Iterable[Result]) -> Result:
    """Of several solves of one problem, the one that proved the most."""
    return max(attempts, key=lambda one: (is_final(one), one.status == "optimal", one.bound))


def improved(attempt: Result, pool: Iterable[Result]) -> Result:
    """The attempt, or if it was cut short, the same with the pool's best allocation for its goal.

    Every allocation of the pool must obey the rules of the attempt.
    """
    if is_final(attempt):
        return attempt
    goal = solution_of(attempt).request
    donor = max([attempt, *pool], key=lambda result: scorecard_of(result).merit(goal))
    if donor is attempt:
        return attempt
    allocation = solution_of(donor).allocation
    result = with_solution(
        attempt, allocation=allocation, prices=None, settled=False, borrowed=True
    )
    efficiencies = {scorecard_of(one).efficiency(goal.efficiency_goal) for one in (donor, attempt)}
    if len(efficiencies) > 1:
        result = with_solution(result, efficiency_gap=None)
        return replace(result, status="feasible", efficient=None)
    if result.efficient and envy_of(result) == result.bound:
        return replace(result, status="optimal")
    return result


def grouped_by_outcome[K](results: Mapping[K, Result]) -> list[list[K]]:
    """The keys of the results, in groups that are equal in all that any goal looks at."""
    groups: dict[Hashable, list[K]] = {}
    for key, result in results.items():
        groups.setdefault(scorecard_of(result).signature, []).append(key)
    return list(groups.values())


def beats(one: Scorecard, other: Scorecard) -> bool:
    """`Scorecard.beats`, unless a priority or the opinions can prefer `other` under some goal."""
    if not one.beats(other):
        return False
    if not one.market.has_priority_or_opinions:
        return True
    return all(one.in_order(criterion) >= other.in_order(criterion) for criterion in _STAGES)


def beaten(results: Sequence[Result]) -> dict[int, int]:
    """By position: for each result that another beats, one that beats it and is not beaten."""
    scores = list(map(scorecard_of, results))
    best = [k for k, one in enumerate(scores) if not any(beats(other, one) for other in scores)]
    return {
        k: next(winner for winner in best if beats(scores[winner], one))
        for k, one in enumerate(scores)
        if k not in best
    }


def losers_last(size: int, losers: dict[int, int]) -> tuple[list[int], tuple[int, ...]]:
    """An order of positions with the `beaten` ones last, and where each one's winner then is."""
    order = sorted(range(size), key=lambda position: position in losers)
    return order, tuple(order.index(winner) for winner in losers.values())
