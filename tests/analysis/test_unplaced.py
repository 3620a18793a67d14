"""What keeps people out, against the definitions: a party is put in each house in turn."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.analysis.unplaced import Barrier, exclusions
from envyless.model.result import scorecard_of
from envyless.report.unplaced_view import exclusion_sentences
from tests.analysis.helpers import as_positions, context, feasible_cases
from tests.profiles import scale_examples


def with_party_in(allocation, party, house):
    return tuple(house if agent in party else own for agent, own in enumerate(allocation))


@scale_examples(100)
@given(feasible_cases(agents=4), st.randoms(use_true_random=False))
def test_every_cause_is_true(drawn, rng):
    case, instance = drawn
    for allocation in rng.choices(list(case.scores), k=6):
        score = context(instance, as_positions(allocation)).score
        found = exclusions(score)
        named = sorted(agent for one in found for party in one.parties for agent in party)
        assert named == [agent for agent, house in enumerate(allocation) if house is None]
        assert len(exclusion_sentences(score)) == len(found)
        for exclusion in found:
            houses = sorted(house for cause in exclusion.causes for house in cause.houses)
            assert houses == [house for house, seats in enumerate(case.capacities) if seats]
            for party in exclusion.parties:
                for cause in exclusion.causes:
                    for house in cause.houses:
                        check_cause(case, allocation, party, cause.barrier, house)


def check_cause(case, allocation, party, barrier, house):
    after = with_party_in(allocation, party, house)
    assert (after in case.scores) == (barrier is Barrier.NONE)
    if barrier in (Barrier.NOT_LISTED, Barrier.FORBIDDEN, Barrier.TOO_SMALL, Barrier.OVER_LIMIT):
        assert all(other[party[0]] != house for other in case.scores)
    elif barrier is Barrier.FULL:
        assert after.count(house) > case.capacities[house]
    elif barrier is Barrier.MINIMUM:
        assert after.count(house) < case.minimums[house]


def market(people, places, seats, **rules):
    values = {f"P{i}": {f"H{h}": 1 for h in range(places)} for i in range(people)}
    return el.Instance(values, seats, **rules)


FIVE, NINE = [f"P{i}" for i in range(5)], [f"P{i}" for i in range(9)]
QUOTAS = {f"7a in H{h}": el.Quota(FIVE, [f"H{h}"], most=4) for h in range(2)}


@pytest.mark.parametrize(
    ("instance", "sentence"),
    [
        (market(5, 2, 9, together=[FIVE], quotas=QUOTAS), "5 of them count towards a limit of"),
        (market(9, 8, 1, apart=[NINE]), "That is 9 people apart over 8 places."),
        (market(2, 2, 2, forbidden=[("P0", "H0"), ("P0", "H1")]), "barred from every place."),
        (market(5, 2, 4, together=[FIVE]), "A team of 5 needs more seats than there are in any"),
        (market(1, 2, 3, minimums={"H0": 2, "H1": 2}), "the minimum would not be reached"),
    ],
)
def test_the_words(instance, sentence):
    [line] = exclusion_sentences(scorecard_of(el.solve(instance, efficiency="served")))
    assert sentence in line
