"""With several places each: every sentence of a letter, tested against the oracle."""

import re
from dataclasses import replace

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis.context import AllocationContext
from envyless.analysis.letters import Letters
from envyless.model.instance import instance_of, market_of
from envyless.model.provenance import InputColumn, Provenance
from envyless.model.request import Request
from envyless.model.rules.selection import Condition
from envyless.model.scorecard import Scorecard
from envyless.report.letters_view import LettersView
from tests.oracle_several import Case, Quota, Run, subsets
from tests.profiles import scale_examples
from tests.report.handouts.test_reasons import ENVY, FREE, PEOPLE, N
from tests.several import as_allocation
from tests.strategies_several import cases

NO_RULES = {"groups": [], "together": [], "apart": [], "quotas": [], "even": False}
PLACES = r"(\d(?:, \d| and \d)*)"


def numbers(text):
    return [int(n) for n in re.findall(r"\d+", text)]


class Wish:
    """One agent's wish for a run, and what each answer claims about it."""

    def __init__(self, case, allocation, agent, run):
        self.case, self.allocation, self.agent, self.r = case, allocation, agent, run
        self.run, self.own = case.runs[run], allocation[agent]
        self.free = self.run.seats - self.held(run)
        fitting = [kept for kept in subsets(self.own) if case.is_bundle(agent, kept | {run})]
        self.kept = [kept for kept in fitting if not any(kept < more for more in fitting)]
        """Each way to give up no more than is needed."""
        self.afters = [
            (*allocation[:agent], kept | {run}, *allocation[agent + 1 :]) for kept in fitting
        ]

    def held(self, run):
        return sum(run in bundle for bundle in self.allocation)

    def runs_of(self, houses):
        found = {r for r in self.own if self.case.runs[r].house in houses}
        assert len(found) == len(houses) > 0
        return found

    def breaks(self, **rule):
        runs = [run._replace(minimum=0) for run in self.case.runs]
        case = replace(self.case, **NO_RULES | {"runs": runs, "max_moves": None} | rule)
        return any(not case._fit_together(after) for after in self.afters)

    def exceeds(self, most, quotas):
        return any(self.breaks(quotas=[q._replace(least=0)]) for q in quotas if [q.most] == most)

    def full(self, seats, listed=None):
        listing = sum(self.case.stated(i, self.r) > 0 for i in self.case.agents)
        return seats == [self.run.seats] and not self.free and listed in (None, [listing])

    def cancelled(self):
        seats = (self.case.seats(places) for places in self.case.current.values())
        return not self.run.seats and any(self.r in seat for own in seats for seat in own)

    def absent(self):
        every = list(enumerate(self.case.runs))
        return any(
            all(self.case.is_forbidden(self.agent, r) for r, run in every if t in run.rounds)
            for t in self.run.rounds
        )

    def same_time(self, houses):
        clashing = {r for r in self.own if set(self.case.runs[r].rounds) & set(self.run.rounds)}
        return self.runs_of(houses) == clashing and self.gains_nothing()

    def gains_nothing(self):
        """Some way to take the run brings no more value, or leaves a gap."""
        case = replace(self.case, forbidden=[])
        return any(
            case.bundle_value(self.agent, kept | {self.r})
            <= case.bundle_value(self.agent, self.own)
            or case.load(kept | {self.r}) < case.load(self.own)
            for kept in (after[self.agent] - {self.r} for after in self.afters)
        )

    def instead(self, houses):
        return self.case.is_bundle(self.agent, self.own - self.runs_of(houses) | {self.r}) and (
            self.own not in self.kept and self.gains_nothing()
        )

    def pinned(self, houses):
        pins = self.case.seats(self.case.pinned[self.agent])
        is_pinned = all(any(r in seat for seat in pins) for r in self.runs_of(houses))
        return is_pinned and not any(all(s & a[self.agent] for s in pins) for a in self.afters)

    def own_limit(self, most, houses):
        quotas = [q for q in self.case.quotas if q.per == "person"]
        return [len(self.runs_of(houses))] == most and self.exceeds(most, quotas)

    def limit(self, most):
        quotas = [q for q in self.case.quotas if q.agents is None and q.per != "person"]
        quotas += [Quota(None, houses, 0, cap) for houses, cap in self.case.groups]
        return self.exceeds(most, quotas)

    def quota(self, most, name):
        quota = self.case.quotas[name[0]]
        is_inside = self.run.house in (quota.houses or [self.run.house])
        is_reached = most == [quota.most] == [0] or self.exceeds(most, [quota])
        return self.agent in quota.agents and is_inside and is_reached

    def own_minimum(self, house, least):
        [run] = self.runs_of(house)
        return [self.case.runs[run].minimum] == least == [self.held(run)]

    def private(self):
        case = self.case
        rules = {"apart": case.apart, "quotas": case.quotas, "groups": case.groups}
        return case.is_forbidden(self.agent, self.r) or self.breaks(**rules)

    def could_have(self):
        return any(self.case.obeys(after) for after in self.afters)

    def wanted_by_others(self):
        others = (i for i in self.case.agents if i != self.agent)
        return self.could_have() and any(
            self.case.value(i, self.r) and self.r not in self.allocation[i] for i in others
        )


ANY_SEATS = {
    "No seats are on offer there": lambda wish: not wish.run.seats,
    "It was cancelled": Wish.cancelled,
    f"(?:It has|All) {N} seat(?:, which is|s are) taken(?:. {N} people asked for it)?": Wish.full,
    f"This group cannot take part: Class = {N}": lambda wish, name: wish.quota([0], name),
    "You are not taking part at that time": Wish.absent,
    f"You have {PLACES} at that time": Wish.same_time,
    "You already have it at another time": lambda wish: wish.runs_of([wish.run.house]),
    f"You would have to give up {PLACES} for it": Wish.instead,
    f"You would have to give up {PLACES}, where the organisers placed you": Wish.pinned,
    "That would be more than you are to get in all": lambda wish: not wish.afters,
}
WITH_A_FREE_SEAT = {
    "This was not possible for organisational reasons": Wish.private,
    f"The limit of {N} {PEOPLE} has been reached": Wish.limit,
    f"Several places share a limit of {N} seats?, which has been reached": Wish.limit,
    f"The limit of {N} seats? for this group has been reached: Class = {N}": Wish.quota,
    f"You can have {N} places? of this kind, and you have {PLACES}": Wish.own_limit,
    f"Nobody has a place there, and at least {N} people are needed to open it": (
        lambda wish, least: [wish.run.minimum] == least and not wish.held(wish.r)
    ),
    f"You would leave {N}, which needs {N} people and has just that many": Wish.own_minimum,
    "Without you where you are, a minimum number would not be met": (
        lambda wish: wish.breaks(quotas=[q._replace(most=None) for q in wish.case.quotas])
    ),
    "The places are filled evenly, and your move would upset that": (
        lambda wish: wish.case.even and wish.breaks(even=True)
    ),
    "We had to limit how many people change their place": (
        lambda wish: wish.breaks(max_moves=wish.case.max_moves)
    ),
    "You stay together, so you could not go there on your own": (
        lambda wish: wish.breaks(together=wish.case.together)
    ),
    ENVY: Wish.wanted_by_others,
    FREE: Wish.could_have,
}
CLAIMS = ANY_SEATS | WITH_A_FREE_SEAT


def claim_in(answer, wish):
    """The pattern that the answer has, if it is true."""
    [(pattern, found)] = [(p, found) for p in CLAIMS if (found := re.fullmatch(p + r"\.", answer))]
    assert CLAIMS[pattern](wish, *(numbers(text) for text in found.groups() if text)), answer
    assert pattern in ANY_SEATS or wish.free > 0
    return pattern


def letters_for(case, allocation, goal, by_hand):
    """Quota 0 is that of class 0, but quota 1 chooses people in secret."""
    conditions = tuple((0, Condition("Class", "=", ("0",))) for q in case.quotas[:1] if q.agents)
    column = InputColumn("Class", [""] * len(allocation), "", conditions)
    market = market_of(case.instance())
    instance = instance_of(market, Provenance(person_columns=(column,)))
    score = Scorecard(market, as_allocation(case, market, allocation))
    return LettersView(Letters(AllocationContext(instance, score, goal, frozenset(by_hand))))


def choice_of(case, agent, run):
    tiers = sorted({case.stated(agent, r) for r in range(len(case.runs))} - {0}, reverse=True)
    return tiers.index(case.stated(agent, run)) + 1 if case.stated(agent, run) else 0


def check_timetable(case, own, agent, letter):
    rows = [row for row in letter.timetable if row.place != "(no place)"]
    run_of = {case.runs[r].house: r for r in own}
    shown = [(*numbers(row.when), numbers(row.place)[0]) for row in rows]
    runs = [case.runs[r] for r in own]
    expected = [(t, run.house) for run in runs for t in run.rounds] or [(r.house,) for r in runs]
    assert sorted(shown) == sorted(expected)
    pins = case.seats(case.pinned.get(agent, []))
    for row in rows:
        house, *choice = numbers(row.place)
        assert choice in ([], [choice_of(case, agent, run_of[house])])
        assert "none of" not in row.place or not case.stated(agent, run_of[house])
        assert "organisers" not in row.place or any(run_of[house] in seat for seat in pins)


def check_outcome(case, own, agent, text):
    def houses_after(words):
        found = re.findall(rf"{words} ([^.]*)\.", re.sub(r" \([^)]*\)", "", text))
        return set(numbers(" ".join(found)))

    before = (case.current or {}).get(agent, [])
    seats = before.items() if isinstance(before, dict) else [(None, house) for house in before]
    runs = [case.runs[r] for r in own]
    had = [(h, [r for r in runs if r.house == h and t in (None, *r.rounds)]) for t, h in seats]
    assert houses_after("You have (?:a place|places) in") == {run.house for run in runs}
    lost = houses_after("You no longer have") | houses_after("Before, you had")
    assert lost == {house for house, kept in had if not kept}
    new = {run.house for run in runs if not any(run in kept for _, kept in had)}
    assert houses_after("New for you:") == (new if had else set())
    assert ("You keep" in text) == (bool(had) and not lost and not new)
    assert sum(houses_after("that you are")) <= case.wanted[agent] - case.load(own)


def verified(case, allocation, goal=None, by_hand=()):
    """The patterns of all the answers, after testing every letter."""
    patterns = []
    for agent, letter in enumerate(letters_for(case, allocation, goal, by_hand)):
        own = allocation[agent]
        outcome, *why = (text for text, field in letter.paragraphs if field in ("outcome", "why"))
        check_outcome(case, own, agent, outcome)
        check_timetable(case, own, agent, letter)
        if "This was decided by the organisers." in why:
            assert len(why) == 1
            assert agent in by_hand or len(case.seats(case.pinned[agent])) >= len(own)
            continue
        assert agent not in by_hand
        answered = set()
        for question, *lines in (text.split("\n") for text in why if ", your " in text):
            house, choice = numbers(question)
            for line in lines:
                when, answer = line.split(": ", 1) if case.rounds else ("", line)
                runs = set().union(*case.seats(dict.fromkeys(numbers(when), house)))
                for r in runs or [house]:
                    assert choice_of(case, agent, r) == choice
                    patterns.append(claim_in(answer, Wish(case, allocation, agent, r)))
                    answered.add(r)
        worst = min((case.stated(agent, r) for r in own), default=0)
        houses = {case.runs[r].house for r in own}
        better = {
            r
            for r, run in enumerate(case.runs)
            if case.stated(agent, r) > worst and run.house not in houses
        }
        wishes = {(run.house, case.stated(agent, r)) for r, run in enumerate(case.runs)}
        if len(wishes) > len(dict(wishes)):  # choices for each round are compared within it
            at = {t: case.stated(agent, r) for r in own for t in case.runs[r].rounds}
            better = {
                r
                for r in better
                if any(case.stated(agent, r) > at.get(t, 0) for t in case.runs[r].rounds)
            }
        is_folded = any("?\n" in text and ", your " not in text for text in why)
        assert is_folded or better <= answered
        assert not answered & own
    return patterns


@scale_examples(150)
@given(cases(), st.sampled_from([None, Request(min_welfare=0.5)]), st.data())
def test_every_sentence_is_true_of_any_valid_allocation(case, goal, data):
    assume(case.allocations)
    for _ in range(3):
        allocation = data.draw(st.sampled_from(case.allocations))
        verified(case, allocation, goal, data.draw(st.sampled_from([(), (), (), (0,)])))


ONE_ROUND = [Run(0, (0,), 2), Run(1, (0,), 2)]
BOTH_IN_1 = ({1}, {1})


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        ({}, "Please ask us"),
        ({"forbidden": [(0, 0)]}, "organisational"),
        ({"groups": [((0,), 0)]}, "organisational"),
        ({"together": [(0, 1)]}, "stay together"),
        ({"quotas": [Quota((0,), (0,), 0, 0)]}, "cannot take part"),
        ({"quotas": [Quota(None, (1,), 2)]}, "minimum number"),
        ({"runs": [Run(0, (0,), 2, 2), ONE_ROUND[1]]}, "needed to open"),
        ({"runs": [ONE_ROUND[0], Run(1, (0,), 2, 2)]}, "You would leave"),
        ({"runs": [Run(0, (0,), 0), ONE_ROUND[1]], "current": {0: [0]}}, "cancelled"),
        ({"current": {0: [1]}, "max_moves": 0}, "change their place"),
        ({"rounds": 2, "runs": [Run(0, (0, 1), 2), ONE_ROUND[1]]}, "more than you are to get"),
        ({"rounds": 2, "wanted": [2, 2], "pinned": {0: [1]}}, "organisers placed you"),
    ],
)
def test_each_rule_has_its_answer(rules, said):
    case = replace(Case([[2, 1], [2, 1]], ONE_ROUND, [1, 1], 1), **rules)
    assert said in verified(case, tuple(map(frozenset, BOTH_IN_1)))[0]


def test_a_place_that_overlaps_on_the_clock_is_at_that_time(tmp_path):
    (tmp_path / "people.csv").write_text(
        "Name,1st choice,2nd choice,3rd choice\nAna,Go,Dice,Quiz\n"
    )
    (tmp_path / "games.csv").write_text(
        "Game,Seats,Start,End\nGo,1,10:00,12:00\nDice,1,11:00,13:00\nQuiz,1,14:00,15:00\n"
    )
    result = el.solve(el.read(tmp_path / "people.csv", tmp_path / "games.csv", wanted=2))
    text = LettersView(el.explain(result)).letter(0).text
    assert "Why not Dice, your 2nd choice?\nYou have Go at that time." in text
    files = tmp_path / "people.csv", tmp_path / "games.csv"
    result = el.solve(el.read(*files, wanted="any", only_listed=True))
    assert "short" not in LettersView(el.explain(result)).letter(0).text


def test_with_choices_for_each_round_only_a_better_one_of_that_round_is_asked_about():
    runs = [Run(h, (t,), 1, 0, ((0, 3 - h % 3),)) for t in (0, 1) for h in range(3 * t, 3 * t + 3)]
    case = Case([[0] * 6], [*runs, Run(0, (1,), 1)], [2], 2)
    text = letters_for(case, ({0, 5},), None, ()).letter(0).text
    assert re.findall(r"Why not (\d)", text) == ["3", "4"]
