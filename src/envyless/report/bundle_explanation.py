"""With several places each: one person's timetable and its reasons, in sentences."""

from itertools import groupby

import numpy as np

from envyless.analysis.bundle_reasons import RunCase
from envyless.analysis.explanation import Explanation, details_of
from envyless.analysis.missed_runs import Hindrance
from envyless.analysis.obstacles import Constraint
from envyless.model.attendance import absences, times
from envyless.model.bundle_changes import places_of_runs
from envyless.model.errors import count, listing, quote
from envyless.report import words
from envyless.report.differences import effect
from envyless.report.view import Table


class BundleWording:
    """The parts of an `ExplanationView`."""

    def __init__(self, explanation: Explanation) -> None:
        self._explanation, self._who = explanation, quote(explanation.agent)
        details = details_of(explanation)
        self._score, self._goal = details.context.score, details.context.goal
        self._market, self._cases = self._score.market, details.runs
        self._agent = self._market.agents.position[explanation.agent]

    def outcome(self) -> str:
        score, names = self._score, self._market.names
        span = score.allocation.rows.span(self._agent)
        seats = zip(
            score.allocation.rows.house[span], score.seat_choice[span].tolist(), strict=True
        )
        places = [f"{names.run(run)} ({_which(choice)})" for run, choice in seats]
        if not places:
            return f"{self._who} has no place."
        sentence = f"{self._who} has {'; '.join(places)}."
        if self._market.choice_of_value is None:
            sentence += f" Together that is worth {words.number(self._explanation.value)} to them."
        if missing := int(score.missing_load[self._agent]):
            sentence += f" That is {count(missing, 'place')} short."
        return sentence

    def envy(self) -> str:
        if envied := len(self._explanation.envied):
            noun = "a timetable" if self._market.runs.has_rounds else "places"
            return (
                f"{words.people(envied, 'has', 'have')} {noun} that {self._who} would rather have."
            )
        if not self._market.stated.lengths[self._agent]:
            return "They gave no preferences, so they envy nobody."
        return "They envy nobody."

    def envied(self) -> Table:
        market, bundles = self._market, self._score.allocation.bundles
        rows = [
            (
                str(other),
                str(places_of_runs(market, bundles[market.agents.position[other]])),
                words.number(amount),
            )
            for other, amount in self._explanation.envied.items()
        ]
        return Table(("Envied", "Places", "By"), rows, texts=2)

    def reasons(self) -> list[tuple[str, str]]:
        """A question for each house, whose answer goes through its runs."""
        found = []
        for _, alike in groupby(self._cases, lambda c: (c.fields["house"], c.missed.choice)):
            cases = list(alike)
            which = _which(cases[0].missed.choice)
            if self._market.choice_of_value is None:
                which += f", value {words.number(cases[0].fields['value'])}"
            rounds: dict[str, list[object]] = {}
            for case in cases:
                rounds.setdefault(self._answer(case), []).extend(case.fields["rounds"])
            answer = " ".join(f"{_in_rounds(names)}{text}" for text, names in rounds.items())
            found.append((f"Why not {quote(cases[0].fields['house'])} ({which})?", answer))
        return found

    def answers(self) -> list[str]:
        """The answer for each `Reason`."""
        return list(map(self._answer, self._cases))

    def _answer(self, case: RunCase) -> str:
        who, missed = self._who, case.missed
        own = self._market.names.places(np.array(missed.given_up, np.int32))
        match missed.hindrance:
            case Hindrance.FORBIDDEN:
                return self._forbidden(case)
            case Hindrance.NO_SEATS:
                return "It has no seats."
            case Hindrance.PINNED:
                return f"It would take the place of {own}, to which {who} is pinned."
            case Hindrance.SAME_TIME:
                return self._same_time(case)
            case Hindrance.LOAD if missed.given_up:
                return f"It would take the place of {own}, and is worth no more to {who}."
            case Hindrance.LOAD:
                return f"It is more than {who} is to get."
        if case.obstacle is not None:
            return self._rule(case)
        if case.exchange is not None:
            return f"{self._taken(case)} {self._effect(case, 'With that exchange')}".strip()
        condition = f"If {who} took it"
        if missed.given_up:
            condition += f" in place of {own}"
        return f"It has a free seat. {self._effect(case, condition)}".strip()

    def _forbidden(self, case: RunCase) -> str:
        rounds = self._market.runs.during[case.missed.run]
        if absences(self._market)[self._agent, rounds].any():
            return f"{self._who} is absent then, or may have no place at that time."
        return f"It is forbidden to {self._who}."

    def _same_time(self, case: RunCase) -> str:
        names, during = self._market.names, times(self._market)
        given_up = np.array(case.missed.given_up, np.int32)
        is_then = (during[given_up] & during[case.missed.run]).any(axis=1)
        has = f"{self._who} has {names.places(given_up[is_then])} at that time"
        if not is_then.all():
            has += f", and would give up {names.places(given_up[~is_then])} too"
        return f"{has}, which is worth no less."

    def _rule(self, case: RunCase) -> str:
        obstacle, names = case.obstacle, self._market.names
        assert obstacle is not None
        if obstacle.constraint is Constraint.PIN:
            sentence = f"{listing(case.fields['agents'])} is pinned to it."
        elif obstacle.rule is None:
            sentence = (
                f"{names.place(obstacle.houses[0])} must be empty or hold at least "
                f"{obstacle.limit}, and it would hold fewer."
            )
        else:
            sentence = obstacle.rule.describe(names)
            if obstacle.constraint is Constraint.OPEN and obstacle.houses:
                open_now = places_of_runs(self._market, obstacle.houses)
                sentence += f" Open now: {listing(map(str, open_now))}."
        if case.missed.hindrance is Hindrance.FULL:
            return f"It is full, and the simplest exchanges break a rule. {sentence}"
        return f"It has a free seat, but {self._who} would break a rule by taking it. {sentence}"

    def _taken(self, case: RunCase) -> str:
        market, exchange = self._market, case.exchange
        assert exchange is not None
        way = "be left with a place fewer"
        if exchange.instead is not None:
            way = f"move to {market.names.run(exchange.instead)}"
        cost = "lose nothing"
        if exchange.loss:
            amount = words.number(market.amount(abs(exchange.loss)))
            cost = f"{'lose' if exchange.loss > 0 else 'gain'} {amount}"
        worth = market.values_of(self._agent) * market.runs.load
        gain = worth[case.missed.run] - worth[list(case.missed.given_up)].sum()
        return (
            f"It is full. To make room, {quote(market.agents[exchange.agent])} would {way} and "
            f"{cost}, while {self._who} would gain {words.number(market.amount(gain))}."
        )

    def _effect(self, case: RunCase, condition: str) -> str:
        return "" if case.after is None else effect(self._score, case.after, self._goal, condition)


def _which(choice: int) -> str:
    return f"{words.ordinal(choice)} choice" if choice else "not listed"


def _in_rounds(names: list[object]) -> str:
    if not names:
        return ""
    return f"{'Round' if len(names) == 1 else 'Rounds'} {listing(names, len(names))}: "
