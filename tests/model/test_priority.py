"""Priorities, opinions and quotas on open places, as the model has them."""

import json
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.formats.instance_json import instance_json, read_instance
from envyless.model.allocation import Allocation
from envyless.model.goals import EFFICIENCY
from envyless.model.instance import fingerprint_of, market_of
from envyless.model.offered import goals_of
from envyless.model.scorecard import Scorecard
from envyless.model.validity import violations
from tests import strategies_several
from tests.oracle import PRIORITY_CELLS
from tests.oracle_several import EFFICIENCIES
from tests.profiles import scale_examples
from tests.strategies import random_case, with_priorities

VALUES = {"Ana": {"Attic": 2, "Den": 1}, "Bo": {"Attic": 2}, "Cy": {"Den": 3}}


def sign(one, other):
    return (one > other) - (one < other)


def stored_again(instance):
    return read_instance("stored.json", instance_json(market_of(instance)).decode()).instance()


@pytest.mark.parametrize("seed", range(3))
def test_one_place_each_agrees_with_the_definitions(seed):
    rng = random.Random(seed)
    for _ in range(20):
        case = with_priorities(rng, random_case(rng, rules=True), open_quotas=True)
        case.groups, case.minimums, case.only_listed, case.forbidden = {}, {}, False, []
        case.capacities = [5] * len(case.capacities)
        instance, options = case.instance(), [None, *range(len(case.capacities))]
        market, drawn = market_of(instance), []
        assert fingerprint_of(stored_again(instance)) == fingerprint_of(instance)
        for _ in range(4):
            places = tuple(case.pinned.get(i, rng.choice(options)) for i in range(len(case.values)))
            house_of = np.array([-1 if h is None else h for h in places], np.int32)
            assert case.obeys(places) == (not list(violations(market, house_of)))
            drawn.append((case.score(places), Scorecard(market, house_of, case.seed)))
        for goal in EFFICIENCIES:
            truths = [truth.efficiency(goal) for truth, _ in drawn]
            ours = [score.efficiency(EFFICIENCY[goal]) for _, score in drawn]
            assert [sign(a, b) for a in ours for b in ours] == [
                sign(a, b) for a in truths for b in truths
            ]


@scale_examples(25)
@given(strategies_several.cases(rules=(), always=strategies_several.PRIORITIES), st.data())
def test_several_places_each_agree_with_the_definitions(case, data):
    instance = case.instance()
    market, scores = market_of(instance), []
    assert fingerprint_of(stored_again(instance)) == fingerprint_of(instance)
    drawn = [data.draw(st.tuples(*map(st.sampled_from, case.bundles))) for _ in range(2)]
    for bundles in drawn:
        runs = [[case.runs[r] for r in bundle] for bundle in bundles]
        at = [
            [market.runs.at(run.house, *run.rounds[:1] or [-1])[0] for run in own] for own in runs
        ]
        allocation = Allocation.of_bundles(at, len(market.runs))
        assert case.obeys(bundles) == (not list(violations(market, allocation)))
        scores.append(Scorecard(market, allocation, case.seed))
    for goal in EFFICIENCIES:
        ours = sign(*(score.efficiency(EFFICIENCY[goal]) for score in scores))
        assert ours == sign(*(case.efficiency(bundles, goal) for bundles in drawn))


def test_one_more_third_choice_outweighs_more_people_placed():
    market = market_of(el.Instance([[3, 2, 1, 0], [1, 0, 0, 0], [0, 0, 0, 0]]))
    third, filled = (Scorecard(market, np.array(h, np.int32)) for h in ([2, 0, -1], [3, 0, 1]))
    goal = EFFICIENCY["rank-maximal"]
    assert third.efficiency(goal) > filled.efficiency(goal)


def test_the_order_of_the_lottery_depends_on_the_seed_and_the_names_alone():
    def order(values, seed):
        market = market_of(el.Instance(values, priority="lottery"))
        return [market.agents[i] for i in np.argsort(market.class_of(seed))]

    others = {"Cy": {"Loft": 9}, "Dee": {}, "Bo": {}, "Ana": {"Den": 1}}
    for seed in range(20):
        assert order(VALUES, seed) == [name for name in order(others, seed) if name != "Dee"]
    assert len({tuple(order(VALUES, seed)) for seed in range(60)}) == 6


def test_each_addition_changes_the_fingerprint_and_is_stored_as_format_3():
    additions = [
        {"priority": "lottery"},
        {"priority": [["Ana"]]},
        {"priority": [["Bo", "Cy"]]},
        {"opinions": {"Den": {"Ana": 0.5}}},
        {"opinions": {"Den": {"Cy": 0.5}}},
        {"quotas": {"q": el.Quota(most=1, count="open")}},
    ]
    instances = [el.Instance(VALUES, **addition) for addition in additions]
    assert {json.loads(instance_json(market_of(one)))["format"] for one in instances} == {3}
    instances += [el.Instance(VALUES), el.Instance(VALUES, quotas={"q": el.Quota(most=1)})]
    assert len(set(map(fingerprint_of, instances))) == len(instances)
    turned = el.Instance(dict(reversed(VALUES.items())), priority=[[], ["Ana"], ["Cy", "Bo"]])
    assert fingerprint_of(turned) == fingerprint_of(instances[1])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"priority": "random"}, 'or "lottery"'),
        ({"priority": {"Ana": 1}}, "a dict is not allowed"),
        ({"priority": ["Ana", "Bo"]}, "even for a class of one"),
        ({"priority": [["Ana"], ["Bo", "Ana"]]}, "is in class 1 and in class 2"),
        ({"priority": [["Anna"]]}, "priority, class 1: there is no person"),
        ({"opinions": {"Ana": {"Den": 1}}}, "opinions: there is no place"),
        ({"opinions": {"Den": ["Ana"]}}, "cannot be list"),
        ({"opinions": {"Den": {"Ana": -1}}}, "0 or more"),
        ({"quotas": {"q": el.Quota(most=1, count="runs")}}, 'Use "people" or "open"'),
        ({"quotas": {"q": el.Quota(most=1, per="round", count="open")}}, "needs rounds"),
        ({"quotas": {"q": el.Quota(per="person", count="open")}, "wanted": 2}, "does not go"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(el.InputError, match=message):
        el.Instance(VALUES, **arguments)


@pytest.mark.parametrize("arguments", [{"priority": "lottery"}, {"opinions": {"Den": {"Cy": 1}}}])
def test_goals_that_do_not_go_with_them_are_refused(arguments):
    instance = el.Instance(VALUES, **arguments)
    assert set(goals_of(market_of(instance))) == set(PRIORITY_CELLS)
    for request in (
        {"min_welfare": 0.9},
        {"fairness": "envy-free"},
        {"efficiency": "size", "min_size": 1},
    ):
        with pytest.raises(el.InputError, match="does not go with"):
            el.solve(instance, **request)
