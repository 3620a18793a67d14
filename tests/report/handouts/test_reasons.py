"""Each sentence of a letter is parsed, and tested against the definitions in the oracle."""

import random
import re
from collections import Counter
from dataclasses import replace
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis.letters import Letters
from envyless.model.instance import instance_of, market_of
from envyless.model.provenance import InputColumn, Provenance
from envyless.model.request import Request
from envyless.model.rules.selection import Condition
from envyless.report.letters_view import LettersView
from tests.analysis.helpers import as_positions, context
from tests.oracle import CELLS, Case
from tests.profiles import scale_examples
from tests.strategies import cases, random_case

NO_RULES = {
    "groups": {},
    "minimums": {},
    "together": [],
    "apart": [],
    "quotas": {},
    "even": False,
    "max_moves": None,
}


class Move:
    """One agent's move to a better house, and what each answer claims about it."""

    def __init__(self, case, allocation, agent, house):
        self.case, self.allocation, self.agent, self.house = case, allocation, agent, house
        self.after = (*allocation[:agent], house, *allocation[agent + 1 :])
        self.seats = case.capacities[house]
        self.free = self.seats - allocation.count(house)

    def breaks(self, **rule):
        return not replace(self.case, **NO_RULES | rule).obeys(self.after)

    def counted(self, allocation, quota):
        return sum(
            (quota.agents is None or i in quota.agents)
            and (quota.houses is None or h in quota.houses)
            for i, h in enumerate(allocation)
            if h is not None
        )

    def exceeds(self, most, quotas):
        return any(q.most == most and self.counted(self.after, q) > most for q in quotas)

    def full(self, seats, listed=None):
        listing = sum(values[self.house] > 0 for values in self.case.values)
        return (seats, self.free) == (self.seats, 0) and listed in (None, listing)

    def private(self):
        case = self.case
        if (self.agent, self.house) in case.forbidden:
            return True
        parted = not all(case._apart(self.after, people) for people in case.apart)
        return parted or self.breaks(quotas=case.quotas) or self.breaks(groups=case.groups)

    def limit(self, most, one=True):
        groups = [el.Quota(None, houses, 0, cap) for houses, cap in self.case.groups.values()]
        limits = groups + [q for q in self.case.quotas.values() if not q.agents]
        fitting = [q for q in limits if (len(q.houses or self.case.capacities) == 1) == one]
        return self.exceeds(most, fitting)

    def quota(self, most, name):
        quota = self.case.quotas[f"q{name}"]
        return (
            self.agent in quota.agents
            and self.house in (quota.houses or [self.house])
            and self.exceeds(most, [quota])
        )

    def unopened(self, least):
        return self.case.minimums[self.house] == least > 1 and self.free == self.seats

    def own_minimum(self, least):
        own = self.allocation[self.agent]
        return self.case.minimums[own] == least == self.allocation.count(own) > 1

    def needed(self):
        return any(self.counted(self.after, q) < q.least for q in self.case.quotas.values())

    def moves(self):
        return self.breaks(max_moves=self.case.max_moves)

    def wanted_by_others(self):
        value = self.case.value
        unpinned = [i for i in range(len(self.after)) if i not in self.case.pinned]
        envious = any(value(i, self.house) > value(i, self.after[i]) for i in unpinned)
        return self.case.obeys(self.after) and envious


N, PEOPLE = r"(\d+)", "(?:person|people)"
ENVY = (
    "There is still room, but others would like it too. We left it free so as not to favour anybody"
)
FREE = "There is still room. Please ask us about it"
CLOSED = {
    "No seats are on offer there": lambda move: move.seats == 0,
    "It was cancelled": lambda move: move.seats == 0 and move.house in move.case.current.values(),
    f"(?:It has|All) {N} seat(?:, which is|s are) taken(?:. {N} people asked for it)?": (Move.full),
    f"This group cannot take part: Class = {N}": lambda move, name: move.quota(0, name),
}
WITH_A_FREE_SEAT = {
    "This was not possible for organisational reasons": Move.private,
    f"The limit of {N} {PEOPLE} has been reached": Move.limit,
    f"Several places share a limit of {N} {PEOPLE}, which has been reached": partial(
        Move.limit, one=False
    ),
    f"The limit of {N} {PEOPLE} from this group has been reached: Class = {N}": Move.quota,
    f"Nobody has a place there, and at least {N} people are needed to open it": Move.unopened,
    f"Your own place needs at least {N} people, and has just that many": Move.own_minimum,
    "Without you where you are, a minimum number would not be met": Move.needed,
    "The places are filled evenly, and your move would upset that": (
        lambda move: move.case.even and move.breaks(even=True)
    ),
    "We had to limit how many people change their place": Move.moves,
    "You stay together, so you could not go there on your own": (
        lambda move: move.breaks(together=move.case.together)
    ),
    ENVY: Move.wanted_by_others,
    FREE: lambda move: move.case.obeys(move.after),
}
CLAIMS = CLOSED | WITH_A_FREE_SEAT


def claim_in(answer, move):
    """The pattern that the answer has, if it is true."""
    [(pattern, found)] = [(p, found) for p in CLAIMS if (found := re.fullmatch(p + r"\.", answer))]
    assert CLAIMS[pattern](move, *(int(n) for n in found.groups() if n)), answer
    assert pattern in CLOSED or move.free > 0
    return pattern


def outcome_of(case, allocation, agent, by_organisers):
    house, before = allocation[agent], (case.current or {}).get(agent)
    if house is None:
        said = "We are sorry that we could not give you a place."
    elif by_organisers or not any(case.values[agent]):
        said = f"Your place is {house}."
    elif choice := case.choice(agent, house):
        said = f"Your place is {house}, your {('1st', '2nd', '3rd', '4th')[choice - 1]} choice."
    else:
        said = f"Your place is {house}. We are sorry that it is none of your choices."
    if before is None:
        return said
    if before == house:
        return f"{said} It is the place that you had before."
    if case.capacities[before]:
        return f"{said} Before, you had {before}."
    return f"{said} Before, you had {before}, which was cancelled."


def remarks_for(case, allocation, agent, by_organisers, better):
    if by_organisers and allocation[agent] is None:
        return ["This was decided by the organisers."]
    if by_organisers:
        return ["The organisers placed you there."]
    if not any(case.values[agent]):
        return ["We had no answer from you about your choices."]
    if better and any(agent in team and len(set(team)) > 1 for team in case.together):
        return ["Your team stays together, so we looked for a place for all of you."]
    return []


def letters_for(case, allocation, goal, by_hand):
    """The quota "q0" is that of class 0, and so on, but "q1" chooses people in secret."""
    conditions = tuple(
        (name, Condition("Class", "=", (name[1:],)))
        for name, quota in case.quotas.items()
        if quota.agents and name != "q1"
    )
    column = InputColumn("Class", [""] * len(allocation), "", conditions)
    instance = instance_of(market_of(case.instance()), Provenance(person_columns=(column,)))
    made = context(instance, as_positions(allocation), goal)
    return LettersView(Letters(made._replace(placed_by_hand=frozenset(by_hand))))


def verified(case, allocation, goal, by_hand=()):
    """The patterns of all the answers, after testing every letter."""
    case = replace(case, quotas={f"q{k}": quota for k, quota in enumerate(case.quotas.values())})
    patterns = []
    for agent, letter in enumerate(letters_for(case, allocation, goal, by_hand)):
        by_organisers = agent in case.pinned or agent in by_hand
        stated, own = case.values[agent], allocation[agent]
        better = [h for h, v in enumerate(stated) if v > (0 if own is None else stated[own])]
        better = [] if by_organisers else sorted(better, key=lambda h: -stated[h])
        remarks = remarks_for(case, allocation, agent, by_organisers, better)
        outcome, *why = (text for text, field in letter.paragraphs if field in ("outcome", "why"))
        assert outcome == outcome_of(case, allocation, agent, by_organisers)
        assert why[: len(remarks)] == remarks
        for house, paragraph in zip(better, why[len(remarks) :], strict=True):
            question, answer = paragraph.split("\n")
            assert re.fullmatch(
                rf"Why not {house}, your {case.choice(agent, house)}.. choice\?", question
            )
            patterns.append(claim_in(answer, Move(case, allocation, agent, house)))
    if ENVY in patterns:
        assert goal.fairness == "envy-free" or goal.efficiency in ("size", "egalitarian")
    return patterns


@scale_examples(150)
@given(cases(rules="all"), st.sampled_from([None, *CELLS]), st.randoms(use_true_random=True))
def test_every_sentence_is_true_of_any_valid_allocation(case, cell, rng):
    for allocation in rng.sample(list(case.scores), min(4, len(case.scores))):
        by_hand = [agent for agent in range(len(allocation)) if rng.random() < 0.1]
        verified(case, allocation, cell and Request(*cell), by_hand)


def test_every_kind_of_answer_is_met_and_true():
    rng, seen = random.Random(0), Counter()
    for _ in range(500):
        case = random_case(rng, "all", agents=4, houses=3)
        for allocation in rng.sample(list(case.scores), min(2, len(case.scores))):
            seen.update(verified(case, allocation, Request("envy-free")))
    quota = {"q": el.Quota([0, 1, 2], [0], most=2)}
    seen.update(verified(Case([[1]] * 3, [3], quotas=quota), (0, 0, None), None))
    seen.update(verified(Case([[1, 2], [1, 0]], [2, 1], minimums={0: 2}), (0, 0), None))
    assert set(seen) == set(CLAIMS)


@pytest.mark.parametrize(("fairness", "efficiency"), CELLS)
def test_no_goal_leaves_a_seat_free_without_a_reason(fairness, efficiency):
    rng = random.Random(fairness + efficiency)
    for _ in range(5):
        case = random_case(rng)
        allocation = tuple(el.solve(case.instance(), fairness, efficiency).assignment.values())
        assert FREE not in verified(case, allocation, Request(fairness, efficiency))


@pytest.mark.parametrize(("seats", "said"), [(2, "organisational reasons"), (1, "which is taken")])
def test_a_separation_and_a_ban_read_alike_and_only_if_nothing_else_is_true(seats, said):
    values = {"Ana": {"Attic": 2}, "Bo": {"Attic": 1}}
    rules = (
        {"apart": [("Ana", "Bo")]},
        {"forbidden": [("Bo", "Attic")]},
        {"quotas": {"Ana or Bo": el.Quota(["Ana", "Bo"], ["Attic"], most=1)}},
        {"quotas": {"Not Bo": el.Quota(["Bo"], ["Attic"], most=0)}},
    )
    results = (el.solve(el.Instance(values, seats, **rule)) for rule in rules)
    [text] = {LettersView(el.explain(result)).letter(1).text for result in results}
    assert said in text


def test_a_long_list_is_folded():
    """Places 0 to 9 are full, 10 and 11 are free, and 12 and 13 have no seats."""
    case = Case([[14 - h for h in range(14)], *[[0] * 14] * 10], [1] * 12 + [0] * 2)
    letter = letters_for(case, (None, *range(10)), None, ()).letter(0)
    why = [text for text, field in letter.paragraphs if field == "why"]
    assert why[4].startswith("Why not 4, your 5th choice?")
    assert why[5:] == [
        "What about 5 further choices?\nAll seats are taken.",
        f"Why not 10 or 11?\n{FREE}.",
        "Why not 12 or 13?\nNo seats are on offer there.",
    ]
