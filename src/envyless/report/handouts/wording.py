"""An `Outcome` in sentences. They speak to the person, and name nothing but places."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from envyless.analysis.letters import Missed, Outcome, Why
from envyless.formats.text import printable
from envyless.model.arrays import NOWHERE
from envyless.model.market import Market
from envyless.model.rules.selection import Condition
from envyless.report.handouts.language import Language
from envyless.report.handouts.timetables import RunNames

_MOST_IN_FULL = 5  # places with a paragraph each; later ones share them, to fit on one sheet
_MOST_NAMED = 4  # places in a shared paragraph; more are counted
_SIGNS = {
    "<=": "≤",
    ">=": "≥",
    "!=": "≠",
    "has": "=",
    "lacks": "≠",
    "has all": "=",
    "lacks some": "≠",
}


class Wording:
    def __init__(self, language: Language, market: Market) -> None:
        self._language, self._market = language, market
        self._names = RunNames(language, market)
        self._places = list(map(printable, self._names.places))
        self._listed_by: list[int] = market.demand()[1].tolist()
        self._held = set() if market.current is None else set(market.current.tolist())

    def place(self, house: int) -> str:
        return self._language.say("(no place)") if house == NOWHERE else self._places[house]

    def places(self, runs: Iterable[int]) -> str:
        """The houses of some runs, as a phrase."""
        return self._language.all_of([self._places[run] for run in runs]) or self.place(NOWHERE)

    def places_before(self, outcome: Outcome) -> str:
        return self.place(outcome.before)

    def subject(self, outcome: Outcome, title: str | None) -> str:
        say = self._language.say
        subject = self._subject(outcome) if outcome.given else say("Allocation of places")
        return say("{title}: {subject}", title=title, subject=subject) if title else subject

    def _subject(self, outcome: Outcome) -> str:
        if outcome.before in (NOWHERE, outcome.given[0].run):
            return self._language.say("Your place")
        return self._language.say("Your place has changed")

    def greeting(self, name: str) -> str:
        if any(map(str.isalpha, name)):
            return self._language.say("Dear {person},", person=name)
        return self._language.say("Hello,")

    def result(self, outcome: Outcome) -> str:
        """The place, and after a change the old one."""
        return " ".join(filter(None, [self._now(outcome), self._before(outcome)]))

    def reasons(self, outcome: Outcome, asked_for_partner: bool) -> Iterator[str]:
        """Paragraphs. One about a missed place has a question, and the answer on the next line."""
        say = self._language.say
        if outcome.by_organisers:
            yield self._by_organisers(outcome)
        elif outcome.silent:
            yield say("We had no answer from you about your choices.")
        if outcome.in_team and outcome.missed and asked_for_partner:
            yield say("You asked to be with a friend, so we looked for a place for you together.")
        elif outcome.in_team and outcome.missed:
            yield say("Your team stays together, so we looked for a place for all of you.")
        house = self._market.runs.house
        by_house = [
            list(runs) for _, runs in groupby(outcome.missed, lambda m: (house[m.run], m.choice))
        ]
        in_full = self._number_in_full(by_house)
        for runs in by_house[:in_full]:
            place, nth = self._places[runs[0].run], self._language.ordinal(runs[0].choice)
            question = say("Why not {place}, your {nth} choice?", place=place, nth=nth)
            yield f"{question}\n{self._answer_in_full(runs)}"
        alike: dict[str, list[str]] = {}
        for runs in by_house[in_full:]:
            alike.setdefault(self._short_answer(runs), []).append(self._places[runs[0].run])
        for answer, places in alike.items():
            yield f"{self._shared_question(list(dict.fromkeys(places)))}\n{answer}"

    def _by_organisers(self, outcome: Outcome) -> str:
        if outcome.given:
            return self._language.say("The organisers placed you there.")
        return self._language.say("This was decided by the organisers.")

    def _number_in_full(self, by_house: list[list[Missed]]) -> int:
        """How many of the missed places get a paragraph of their own."""
        return _MOST_IN_FULL

    def _answer_in_full(self, runs: list[Missed]) -> str:
        """The answer for the missed runs of one place."""
        return self._answer_for_one(runs[0])

    def _short_answer(self, runs: list[Missed]) -> str:
        """An answer for the missed runs of one place, which other places can share."""
        return self._answer(runs[0])

    def _shared_question(self, places: list[str]) -> str:
        language = self._language
        if len(places) <= _MOST_NAMED:
            return language.say("Why not {places}?", places=language.any_of(places))
        return language.say_count(
            "What about {number} further choice?",
            "What about {number} further choices?",
            len(places),
        )

    def _now(self, outcome: Outcome) -> str:
        say = self._language.say
        if not outcome.given:
            return say("We are sorry that we could not give you a place.")
        place, choice = self.place(outcome.given[0].run), outcome.given[0].choice
        if outcome.by_organisers or outcome.silent:
            return say("Your place is {place}.", place=place)
        if not choice:
            return say(
                "Your place is {place}. We are sorry that it is none of your choices.", place=place
            )
        nth = self._language.ordinal(choice)
        return say("Your place is {place}, your {nth} choice.", place=place, nth=nth)

    def _before(self, outcome: Outcome) -> str:
        say, place = self._language.say, self.place(outcome.before)
        if outcome.before == NOWHERE:
            return ""
        if outcome.given and outcome.before == outcome.given[0].run:
            return say("It is the place that you had before.")
        if self._market.capacity[outcome.before]:
            return say("Before, you had {place}.", place=place)
        return say("Before, you had {place}, which was cancelled.", place=place)

    def _answer_for_one(self, missed: Missed) -> str:
        """The answer with what can be said only of a single place."""
        language, runs = self._language, self._market.runs
        listed_by = self._listed_by[runs.house[missed.run]]
        if missed.why is Why.NO_SEATS and missed.run in self._held:
            return language.say("It was cancelled.")
        if missed.why is Why.NOT_ELIGIBLE and len(missed.conditions) == 1:
            return self._requirement(missed) or self._answer(missed)
        if missed.why is not Why.FULL:
            return self._answer(missed)
        full = language.say_count(
            "It has {number} seat, which is taken.",
            "All {number} seats are taken.",
            missed.number,
        )
        if missed.by_priority:
            full += f" {self._by_priority(missed.number)}"
        if listed_by <= missed.number or runs.has_rounds:  # people ask for a place, not for a run
            return full
        demand = language.say_count(
            "{number} person asked for it.", "{number} people asked for it.", listed_by
        )
        return f"{full} {demand}"

    def _by_priority(self, seats: int) -> str:
        say_count, priority = self._language.say_count, self._market.priority
        if priority is not None and priority.is_lottery:
            return say_count(
                "It went to somebody who was drawn before you in the lottery.",
                "They went to people who were drawn before you in the lottery.",
                seats,
            )
        return say_count(
            "It went to somebody with a higher priority.",
            "They went to people with a higher priority.",
            seats,
        )

    def _requirement(self, missed: Missed) -> str:
        """Whom a place is for, given the one condition that closes it; or "" if no words fit."""
        say, (column, test, values) = self._language.say, missed.conditions[0]
        joined = self._language.all_of if test == "lacks some" else self._language.any_of
        fields = {
            "place": self._places[missed.run],
            "column": printable(column),
            "value": printable(joined(values)),
        }
        match test:
            case "<":
                return say("{place} is for {column} {value} and up.", **fields)
            case "<=":
                return say("{place} is only for {column} above {value}.", **fields)
            case ">":
                return say("{place} is for {column} {value} and below.", **fields)
            case ">=":
                return say("{place} is only for {column} below {value}.", **fields)
            case "!=":
                return say("{place} is only for this group: {column} = {value}.", **fields)
            case "lacks" | "lacks some":
                return say("{place} requires {value} ({column}).", **fields)
        return ""

    def _answer(self, missed: Missed) -> str:
        """An answer that fits one place, or each of several."""
        say, say_count, number = self._language.say, self._language.say_count, missed.number
        match missed.why:
            case Why.NO_SEATS:
                return say("No seats are on offer there.")
            case Why.NOT_ELIGIBLE:
                return say("This group cannot take part: {group}.", group=self._group(missed))
            case Why.FULL:
                return say("All seats are taken.")
            case Why.LIMIT:
                return say_count(
                    "The limit of {number} person has been reached.",
                    "The limit of {number} people has been reached.",
                    number,
                )
            case Why.SHARED_LIMIT:
                return say_count(
                    "Several places share a limit of {number} person, which has been reached.",
                    "Several places share a limit of {number} people, which has been reached.",
                    number,
                )
            case Why.QUOTA:
                return say_count(
                    "The limit of {number} person from this group has been reached: {group}.",
                    "The limit of {number} people from this group has been reached: {group}.",
                    number,
                    group=self._group(missed),
                )
            case Why.NOT_OPENED:
                return say(
                    "Nobody has a place there. Not everything on offer can go ahead, "
                    "and the limit has been reached."
                )
            case Why.TOO_FEW_THERE:
                return say_count(
                    "Nobody has a place there, and at least {number} person is needed to open it.",
                    "Nobody has a place there, and at least {number} people are needed to open it.",
                    number,
                )
            case Why.TOO_FEW_LEFT:
                return say_count(
                    "Your own place needs at least {number} person, and has just that many.",
                    "Your own place needs at least {number} people, and has just that many.",
                    number,
                )
            case Why.NEEDED:
                return say("Without you where you are, a minimum number would not be met.")
            case Why.EVEN:
                return say("The places are filled evenly, and your move would upset that.")
            case Why.MOVES:
                return say("We had to limit how many people change their place.")
            case Why.TEAM:
                return say("You stay together, so you could not go there on your own.")
            case Why.PRIVATE:
                return say("This was not possible for organisational reasons.")
            case Why.ENVY:
                return say(
                    "There is still room, but others would like it too. "
                    "We left it free so as not to favour anybody."
                )
            case Why.FREE:
                return say("There is still room. Please ask us about it.")
        raise AssertionError(f"Only several places each have the reason {missed.why}.")

    def _group(self, missed: Missed) -> str:
        """The conditions in signs, which are the same in every language: "Year < 7, Class = 5a"."""
        return printable(", ".join(map(self._in_signs, missed.conditions)))

    def _in_signs(self, condition: Condition) -> str:
        column, test, values = condition
        joiner = " + " if test in ("has all", "lacks some") else "/"
        return f"{column} {_SIGNS.get(test, test)} {joiner.join(values)}"
