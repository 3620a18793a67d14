import random
from collections import Counter

import pytest
from hypothesis import given

import envyless as el
from envyless.analysis.lottery import draws, lottery
from tests.analysis.helpers import as_tuple, feasible_cases
from tests.profiles import scale_examples


@scale_examples(70)
@given(feasible_cases())
def test_draws_obey_the_rules_and_waste_nothing(drawn):
    case, instance = drawn
    allocations = [as_tuple(house_of) for house_of in draws(instance._market, 0, 4)]
    assert all(map(case.obeys, allocations))
    lower_limits = [*case.minimums.values(), *(2 * quota.least for quota in case.quotas.values())]
    if (
        max(lower_limits, default=0) > 1
        or case.even
        or case.current
        or (case.together and case.pinned)
    ):
        return
    assert len(allocations) == 4
    for allocation in allocations:  # nobody could still move to a better place
        for agent in set(range(len(allocation))) - set(case.pinned):
            for house in range(len(case.capacities)):
                if case.value(agent, house) > case.value(agent, allocation[agent]):
                    assert not case.obeys((*allocation[:agent], house, *allocation[agent + 1 :]))


def test_all_orders_are_equally_likely():
    market = el.Instance([[3, 2, 1]] * 3)._market
    seen = Counter(as_tuple(house_of) for house_of in draws(market, 0, 600))
    assert len(seen) == 6
    assert all(70 < times < 130 for times in seen.values())


def test_the_mean_is_that_of_the_two_orders():
    found = lottery(el.Instance([[2, 1], [2, 0]])._market, 0)
    assert found.metrics.utilitarian == pytest.approx(2.5, abs=0.12)
    assert (found.metrics.size, found.metrics.envious, found.draws) == (2, 1, 200)


def test_the_order_of_rows_and_columns_is_of_no_account():
    rng = random.Random(1)
    values = {f"p{i}": {f"h{h}": rng.randint(0, 3) for h in range(5)} for i in range(9)}
    flipped = {name: dict(reversed(row.items())) for name, row in reversed(values.items())}
    rules = {"groups": {"g": (["h0", "h1"], 3)}, "minimums": {"h2": 2}, "pinned": {"p3": "h4"}}
    first, second = (el.Instance(v, 2, **rules)._market for v in (values, flipped))
    assert lottery(first, 5) == lottery(second, 5) != lottery(first, 6)


def test_a_place_under_its_minimum_closes_and_its_people_choose_again():
    instance = el.Instance([[2, 1]] * 3 + [[1, 2]] * 2, 5, minimums={0: 3, 1: 3})
    assert {as_tuple(house_of) for house_of in draws(instance._market, 0, 5)} == {(0,) * 5}


def test_a_place_that_a_pin_opens_is_filled_to_its_minimum():
    instance = el.Instance([[0, 1]] + [[1, 0]] * 3, 3, minimums={1: 2}, pinned={0: 1})
    occupants = [as_tuple(house_of).count(1) for house_of in draws(instance._market, 0, 5)]
    assert occupants == [2] * 5


@pytest.mark.parametrize(
    ("rules", "occupants"),
    [
        ({"even": True}, 3),
        ({"quotas": {"open": el.Quota(houses=[1], least=2)}}, 2),
        ({"quotas": {"two": el.Quota([0, 1, 2], [1], least=2)}}, 2),
        ({"apart": [(0, 1), (2, 3)]}, 2),
        ({"together": [(0, 1, 2)], "forbidden": [(0, 0)]}, 3),
        ({"current": {0: 1}, "max_moves": 0}, 1),
    ],
)
def test_every_draw_meets_a_rule_with_no_more_than_it_takes(rules, occupants):
    market = el.Instance([[2, 1]] * 6, 6, **rules)._market
    assert [as_tuple(house_of).count(1) for house_of in draws(market, 0, 5)] == [occupants] * 5


def test_there_is_no_lottery_if_no_draw_obeys_the_rules():
    instance = el.Instance(
        [[1, 2], [1, 2]],
        current={0: 0, 1: 1},
        quotas={"q": el.Quota([0], [1], 1)},
        allow_worse=True,
    )
    assert lottery(instance._market, 0) is None
    assert "No lottery is shown" in str(el.compare(instance))


def test_even_sizes_are_met_by_those_whose_lists_are_gone():
    market = el.Instance([[1] + [0] * 9] * 30 + [[0, 1] + [0] * 8] * 2, 4, even=True)._market
    assert lottery(market, 0).metrics.served == 4 + 2
