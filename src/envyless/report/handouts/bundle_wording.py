"""With several places each: an `Outcome` as a timetable and in sentences."""

from collections.abc import Iterable, Iterator
from itertools import accumulate

from envyless.analysis.letters import Given, Missed, Outcome, Why
from envyless.formats.text import printable
from envyless.model.arrays import NOWHERE
from envyless.model.bundle_changes import Place, places_of_runs, places_of_seats
from envyless.model.market import Market
from envyless.model.runs import Seat
from envyless.report.handouts.language import Language
from envyless.report.handouts.wording import Wording

_MOST_LINES = 17  # of the timetable, and of questions and answers in full, to fit on one sheet
_USUAL_ROWS = 4  # of a list of places without rounds
_MOST_CLASHES_NAMED = 3  # for one place; more share a line


class BundleWording(Wording):
    def __init__(self, language: Language, market: Market) -> None:
        super().__init__(language, market)
        assert market.several is not None
        self._current: dict[int, list[Seat]] = {}
        self._rows = len(market.runs.rounds) or _USUAL_ROWS
        self._when: dict[tuple[int, ...], str] = {}
        for seat in market.several.current or ():
            self._current.setdefault(seat.agent, []).append(seat)
            self._held.update(market.runs.at(seat.house, seat.round).tolist())

    def timetable(self, outcome: Outcome) -> Iterator[tuple[str, str, int]]:
        """For each round, or else each place: the round, the place with its choice, and the run."""
        runs = self._market.runs
        if not runs.has_rounds or not outcome.given:
            for own in outcome.given:
                yield "", self._with_choice(own, outcome), own.run
            return
        for name, is_on in zip(map(printable, self._names.rounds), runs.during.T, strict=True):
            given = next((own for own in outcome.given if is_on[own.run]), None)
            if given is None:
                yield name, self.place(NOWHERE), NOWHERE
            else:
                yield name, self._with_choice(given, outcome), given.run

    def places_before(self, outcome: Outcome) -> str:
        if outcome.changes is None:
            return self.place(NOWHERE)
        return self._listed(places_of_seats(self._market, self._current[outcome.changes.agent]))

    def _with_choice(self, given: Given, outcome: Outcome) -> str:
        say, place = self._language.say, self._places[given.run]
        if outcome.by_organisers:
            return place
        if given.is_pinned:
            return say("{place}, where the organisers placed you", place=place)
        if outcome.silent:
            return place
        if not given.choice:
            return say("{place}, which is none of your choices", place=place)
        nth = self._language.ordinal(given.choice)
        return say("{place}, your {nth} choice", place=place, nth=nth)

    def _subject(self, outcome: Outcome) -> str:
        say, changes = self._language.say, outcome.changes
        is_same = changes is None or not (changes.lost or changes.gained)
        if self._market.runs.has_rounds:
            return say("Your timetable") if is_same else say("Your timetable has changed")
        return say("Your places") if is_same else say("Your places have changed")

    def _now(self, outcome: Outcome) -> str:
        language = self._language
        if not outcome.given:
            return super()._now(outcome) if outcome.missing else language.say("You have no place.")
        places = language.say_count(
            "You have a place in {places}.",
            "You have places in {places}.",
            len(outcome.given),
            places=self.places(own.run for own in outcome.given),
        )
        if not outcome.missing:
            return places
        sorry = language.say_count(
            "We are sorry that you are {number} place short.",
            "We are sorry that you are {number} places short.",
            outcome.missing,
        )
        return f"{places} {sorry}"

    def _before(self, outcome: Outcome) -> str:
        say, market, changes = self._language.say, self._market, outcome.changes
        if changes is None:
            return ""
        sentences = [
            say("Before, you had {place}, which was cancelled.", place=self._listed([place]))
            for place in dict.fromkeys(places_of_seats(market, changes.cancelled))
        ]
        if left := places_of_seats(market, [*changes.left, *changes.barred]):
            sentences.append(say("You no longer have {places}.", places=self._listed(left)))
        if gained := places_of_runs(market, changes.gained):
            sentences.append(say("New for you: {places}.", places=self._listed(gained)))
        return " ".join(sentences) or say("You keep what you had before.")

    def _listed(self, places: Iterable[Place]) -> str:
        """Places with their rounds, as a phrase."""
        names, phrases = self._names, []
        for house, rounds in dict.fromkeys(places):
            phrases.append(names.with_note(str(house), names.of_rounds(rounds) if rounds else ""))
        return printable(self._language.all_of(phrases))

    def _by_organisers(self, outcome: Outcome) -> str:
        return self._language.say("This was decided by the organisers.")

    def _number_in_full(self, by_house: list[list[Missed]]) -> int:
        first, room = by_house[: super()._number_in_full(by_house)], _MOST_LINES - self._rows
        answers = ({(m.why, m.number, m.others, m.by_priority) for m in _folded(r)} for r in first)
        lines = (1 + len(distinct) for distinct in answers)
        return max(sum(total <= room for total in accumulate(lines)), 1)

    def _answer_in_full(self, runs: list[Missed]) -> str:
        """A line for each answer, which starts with the rounds for which it holds."""
        if not self._market.runs.has_rounds:
            return self._answer_for_one(runs[0])
        alike: dict[str, tuple[int, ...]] = {}
        for missed in _folded(runs):
            answer = self._answer_for_one(missed)
            alike[answer] = (*alike.get(answer, ()), missed.run)
        say, lines = self._language.say, []
        for answer, same in alike.items():
            if same not in self._when:
                self._when[same] = printable(self._names.when(same))
            lines.append(say("{column}: {value}", column=self._when[same], value=answer))
        return "\n".join(lines)

    def _short_answer(self, runs: list[Missed]) -> str:
        say, reasons = self._language.say, {missed.why for missed in runs}
        if reasons == {Why.SAME_TIME}:
            return self._answer(runs[0]._replace(others=()))
        if reasons == {Why.SAME_TIME, Why.FULL}:
            return say("Whenever there is room, you have something else.")
        answers = set(map(self._answer, runs))
        return answers.pop() if len(answers) == 1 else self._answer_in_full(runs)

    def _answer(self, missed: Missed) -> str:
        say, say_count, number = self._language.say, self._language.say_count, missed.number
        match missed.why:
            case Why.ABSENT:
                return say("You are not taking part at that time.")
            case Why.SAME_TIME if not missed.others:
                return say("You have something else at that time.")
            case Why.SAME_TIME:
                return say("You have {places} at that time.", places=self.places(missed.others))
            case Why.HAS_ALREADY:
                return say("You already have it at another time.")
            case Why.INSTEAD:
                places = self.places(missed.others)
                return say("You would have to give up {places} for it.", places=places)
            case Why.PINNED:
                return say(
                    "You would have to give up {places}, where the organisers placed you.",
                    places=self.places(missed.others),
                )
            case Why.TOO_LONG:
                return say("That would be more than you are to get in all.")
            case Why.OWN_LIMIT:
                return say_count(
                    "You can have {number} place of this kind, and you have {places}.",
                    "You can have {number} places of this kind, and you have {places}.",
                    number,
                    places=self.places(missed.others),
                )
            case Why.SHARED_LIMIT:
                return say_count(
                    "Several places share a limit of {number} seat, which has been reached.",
                    "Several places share a limit of {number} seats, which has been reached.",
                    number,
                )
            case Why.QUOTA:
                return say_count(
                    "The limit of {number} seat for this group has been reached: {group}.",
                    "The limit of {number} seats for this group has been reached: {group}.",
                    number,
                    group=self._group(missed),
                )
            case Why.TOO_FEW_LEFT:
                return say_count(
                    "You would leave {place}, which needs {number} person and has just that many.",
                    "You would leave {place}, which needs {number} people and has just that many.",
                    number,
                    place=self.places(missed.others),
                )
        return super()._answer(missed)


def _folded(runs: list[Missed]) -> list[Missed]:
    """The missed runs of one place. If it clashes with many others, those are not named."""
    if len({m.others for m in runs if m.why is Why.SAME_TIME}) <= _MOST_CLASHES_NAMED:
        return runs
    return [m._replace(others=()) if m.why is Why.SAME_TIME else m for m in runs]
