"""The table of rule kinds is complete, and a rule's words are true beside its allocation."""

import inspect

import pytest
from hypothesis import given

import envyless as el
from envyless.model.instance import market_of
from envyless.model.rules.kinds import KINDS
from envyless.report.rules_view import rules_in_force
from tests.analysis.helpers import feasible_cases
from tests.profiles import scale_examples


def test_every_keyword_of_an_instance_has_a_kind():
    parameters = inspect.signature(el.Instance).parameters.values()
    keywords = {one.name for one in parameters if one.kind is one.KEYWORD_ONLY}
    no_rules = {"wanted", "rounds", "runs", "priority", "opinions"}
    assert {kind.keyword for kind in KINDS} == keywords - no_rules


@scale_examples(40)
@given(feasible_cases(agents=4))
def test_lifting_a_kind_removes_it_and_leaves_the_others(drawn):
    market = market_of(drawn[1])
    before = {kind.keyword for kind in KINDS if kind.in_force(market)}
    for lifted in KINDS:
        after = {kind.keyword for kind in KINDS if kind.in_force(lifted.lifted(market))}
        gone = {lifted.keyword}
        if lifted.keyword == "current":
            gone |= {"allow_worse", "max_moves"}
        assert after == before - gone


@pytest.mark.parametrize("names", [True, False])
def test_the_promises_of_a_change_leave_out_those_whose_place_was_cancelled(names):
    wishes = {"Ana": ["Attic", "Den"], "Bo": ["Loft"]}
    current = {"Ana": "Attic", "Bo": "Loft"}
    instance = el.Instance.from_rankings(wishes, None, {"Attic": 0}, current=current, max_moves=0)
    assert el.solve(instance).assignment["Ana"] == "Den"
    assert rules_in_force(market_of(instance), names) == [
        "Everybody whose place is still open to them keeps it, or gets one from their list that "
        "they like at least as much.",
        "Nobody may move from a place that is still open to them.",
    ]
