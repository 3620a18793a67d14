"""The frontier of a change: the best allocation with at most 0, 1, 2, ... moves.

The goal is first solved under the instance's own limit on moves, if it has one. More moves than
that result makes buy nothing. Below that, the first few limits are tried in turn, and then the
middle of the widest gap, so that a run that is cut short has the whole shape.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from envyless.analysis.attempts import best_attempt, improved
from envyless.analysis.budget import Budget
from envyless.model.errors import InfeasibleError, OutOfTimeError
from envyless.model.instance import Instance, instance_of, market_of
from envyless.model.request import Request
from envyless.model.result import Result, is_final, scorecard_of, with_solution
from envyless.model.rules.kinds import with_rules

_IN_TURN = 6  # the limits below this are tried first, since they are those that get asked for
_PARTS = 10  # at first, one limit may take this part of the time


class MoveSurvey:
    """Making one runs the search. Then `results` and `impossible` hold what was found."""

    def __init__(self, instance: Instance, request: Request, budget: Budget) -> None:
        self._market, self._request, self._budget = market_of(instance), request, budget
        seconds = budget.limit / _PARTS
        self._pool = [budget.solve_first(request, 2 * seconds, "As many moves as help")]
        self._attempts: dict[int, list[Result]] = {}
        self._last = self._pool[0]
        self.impossible = 0
        """No allocation has fewer moves than this."""
        self._record(self._last, _moves(self._last))
        while True:
            self._round(seconds)
            if self.complete or budget.remaining <= 2 * seconds or not budget.remaining:
                break
            seconds *= 3
            if not is_final(self._last):
                self._try_unlimited(seconds)

    @property
    def results(self) -> dict[int, Result]:
        """The best result for each limit on moves, from the lowest limit up."""
        return {
            limit: improved(best_attempt(made), (f for f in self._pool if _moves(f) <= limit))
            for limit, made in sorted(self._attempts.items())
        }

    @property
    def complete(self) -> bool:
        return is_final(self._last) and not self._open()

    def _open(self) -> list[int]:
        """The limits that more time could tell more about."""
        return [
            limit
            for limit in range(self.impossible, _moves(self._last))
            if not any(is_final(made) for made in self._attempts.get(limit, ()))
        ]

    def _round(self, seconds: float) -> None:
        tried: set[int] = set()
        while left := set(self._open()) - tried:
            if not self._budget.remaining and (tried or self._budget.stopped):
                return
            limit = min(left)
            if limit >= self.impossible + _IN_TURN:
                known = sorted({self.impossible - 1, _moves(self._last), *tried})
                gaps = ([k for k in range(a, b) if k in left] for a, b in pairwise(known))
                widest = max(gaps, key=len)
                limit = widest[len(widest) // 2]
            tried.add(limit)
            self._try(limit, seconds)

    def _try(self, limit: int, seconds: float) -> None:
        step, variant = f"Moves: at most {limit:,}", self._variant(limit)
        try:
            found = self._budget.solve(self._request, seconds, step, variant)
        except OutOfTimeError:
            return
        except InfeasibleError:
            self.impossible = limit + 1
            return
        self._pool.append(found)
        self._record(found, limit)

    def _try_unlimited(self, seconds: float) -> None:
        with suppress(OutOfTimeError):
            found = self._budget.solve(self._request, seconds, "As many moves as help")
            self._pool.append(found)
            self._last = best_attempt([self._last, found])
            self._record(found, _moves(found))

    def _record(self, found: Result, limit: int) -> None:
        """A finished result answers every limit from the moves that it makes to its own."""
        for lower in range(_moves(found) if is_final(found) else limit, limit + 1):
            variant = self._variant(lower)
            result = with_solution(found, market=market_of(variant), borrowed=True)
            self._attempts.setdefault(lower, []).append(replace(result, instance=variant))

    def _variant(self, limit: int) -> Instance:
        return instance_of(with_rules(self._market, max_moves=limit))


def _moves(result: Result) -> int:
    return scorecard_of(result).moves
