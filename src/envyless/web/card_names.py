"""The letters of the cards. Within one piece of work, a letter always means the same allocation."""

import threading
from collections.abc import Hashable, Mapping
from itertools import product
from string import ascii_uppercase

from envyless.model.bundle_changes import places_of_runs
from envyless.model.result import Result, scorecard_of

LETTERS = [*ascii_uppercase, *map("".join, product(ascii_uppercase, repeat=2))]


class CardNames:
    def __init__(self) -> None:
        self._letter_of: dict[Hashable, str] = {}
        self._lock = threading.Lock()  # a stopped search may still publish beside the next one

    def reserve(self, result: Result, letter: str) -> None:
        """Record the letter that saved work has for its allocation."""
        self._letter_of[_identity(result)] = letter

    def letters(self, results: Mapping[int, Result]) -> dict[int, str]:
        """A letter for each result, by its position in a menu.

        An allocation that was shown before keeps its letter. A new one gets the letter of its
        position if that is unused, and otherwise the first unused one.
        """
        identities = {position: _identity(result) for position, result in results.items()}
        with self._lock:
            known = self._letter_of
            if len(known) + len(results) > len(LETTERS):
                known.clear()  # the cards of the first letters are long forgotten by now
            for position, identity in identities.items():
                if LETTERS[position] not in known.values():
                    known.setdefault(identity, LETTERS[position])
            for identity in identities.values():
                if identity not in known:
                    used = set(known.values())
                    known[identity] = next(letter for letter in LETTERS if letter not in used)
            return {position: known[identity] for position, identity in identities.items()}


def _identity(result: Result) -> Hashable:
    """A hash of who gets what. The pairs themselves would take too much memory to keep."""
    market, (agents, runs) = scorecard_of(result).market, scorecard_of(result).allocation.pairs
    people = list(map(str, market.agents.all))
    places = list(map(str, places_of_runs(market, range(len(market.runs)))))
    seats = zip(agents.tolist(), runs.tolist(), strict=True)
    return hash((frozenset(people), frozenset((people[i], places[run]) for i, run in seats)))
