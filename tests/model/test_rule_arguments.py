import numpy as np
import pytest

import envyless as el
from envyless.model.instance import market_of

VALUES = {name: {"Attic": 2, "Den": 1} for name in ("Ana", "Bo", "Cy", "Dev", "Eli")}


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"together": ["Ana", "Bo"]}, "together: 'Ana' is not allowed. Give a list of people."),
        ({"together": 3}, "Give a list of sets of people."),
        ({"apart": [("Ana", "Boo")]}, 'apart: there is no person "Boo". Did you mean "Bo"?'),
        ({"quotas": [el.Quota()]}, "quotas cannot be list. Give {name: Quota}."),
        ({"quotas": {"Q": (None, None, 0, 1)}}, "Give Quota(agents, houses, least, most)."),
        ({"quotas": {"Q": el.Quota(houses="Den")}}, "Give a list of places."),
        ({"quotas": {"Q": el.Quota(houses=["Loft"])}}, '"Q": there is no place "Loft"'),
        ({"quotas": {"Q": el.Quota(most=0.6)}}, '"Q", most: 0.6 is not allowed'),
        ({"quotas": {"Q": el.Quota(least=-1)}}, '"Q", least: -1 is not allowed'),
        ({"quotas": {"Q": el.Quota(least=2, most=1)}}, "least is 2, but most is only 1"),
        ({"even": "no"}, "even: 'no' is not allowed. Use True or False."),
        ({"current": [("Ana", "Den")]}, "current cannot be list"),
        ({"current": {"Ivo": "Den"}}, 'current: there is no person "Ivo"'),
        ({"current": {"Ana": "Loft"}}, 'current: there is no place "Loft"'),
        ({"current": {}, "max_moves": True}, "max_moves: True is not allowed"),
        ({"max_moves": 0}, "max_moves is about changing an allocation"),
        ({"allow_worse": True}, "allow_worse is about changing an allocation"),
    ],
)
def test_bad_rules(rules, message):
    with pytest.raises(el.InputError) as caught:
        el.Instance(VALUES, **rules)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("together", "teams"),
    [
        ([(4, 3), (1, 0)], [[0, 1], [3, 4]]),
        ([(0, 1), (2, 3), (3, 1)], [[0, 1, 2, 3]]),
        ([(0, 1), (3, 4), (0, 1, 2, 3, 4)], [[0, 1, 2, 3, 4]]),
        ([(0, 0), (1,), ()], []),
        (np.array([[0, 1], [1, 0]]), [[0, 1]]),
    ],
)
def test_teams_that_overlap_merge(together, teams):
    market = market_of(el.Instance(np.ones((5, 1)), together=together))
    assert [team.members.tolist() for team in market.together] == teams


def test_a_hold_lapses_without_seats_or_on_a_forbidden_pair():
    current = {"Ana": "Attic", "Bo": "Den", "Cy": "Den", "Dev": None}
    instance = el.Instance(VALUES, [0, 1], forbidden=[("Bo", "Den")], current=current, max_moves=0)
    market = market_of(instance)
    assert (market.held.tolist(), market.newcomers) == ([-1, -1, 1, -1, -1], (4,))
    assert el.solve(instance).assignment == dict.fromkeys(VALUES) | {"Cy": "Den"}
