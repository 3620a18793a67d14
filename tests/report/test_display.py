"""The views of whole analyses, as `print` and a notebook show them."""

import json

import pytest
from hypothesis import given

import envyless as el
from envyless.report import objects
from tests.analysis.helpers import feasible_cases
from tests.profiles import scale_examples

ROOMS = el.Instance({"<b>Ana": {"Attic": 3, "Den": 1}, "Bo": {"Attic": 3, "Loft": 1}})


def test_a_comparison_prints_as_a_table_with_its_key():
    lines = [
        " ".join(line.split()) for line in str(el.compare(ROOMS, {"Bo": "Attic"})).splitlines()
    ]
    assert "A 2 1 1 2 4 0% 2nd 2 2" in lines
    assert "B 2 0 0 2 2 50% 2nd 0 0" in lines
    assert "Yours 1 1 1 1 3 25% 1st 3 3" in lines
    assert "A Largest sum of values, then fewest envious people." in lines
    assert any(line.startswith("Also: most people on their own list;") for line in lines)
    assert "Also: most people placed; no envy." in lines
    assert any("No envy at all, option B, gives up 50% of the sum" in line for line in lines)


def test_a_frontier_says_what_it_costs_and_whether_it_is_whole():
    text = str(el.frontier(ROOMS))
    assert "4, comes with 1 envious person. Giving up 50% of it leaves no envy." in text
    assert "The list is complete" in text
    assert "points may be missing" in str(el.frontier(ROOMS, "total-envy", time_limit=0))


def test_a_check_says_how_far_from_the_best():
    text = str(el.check(ROOMS, {"Bo": "Attic"}))
    assert "the sum of values is 3, which is 25% short of the 4 that is possible." in text


@pytest.mark.parametrize(
    ("make", "part"),
    [
        (el.solve, "<td>&lt;b&gt;Ana</td>"),
        (el.compare, "<td>Lottery</td>"),
        (el.frontier, "data:image/svg+xml"),
        (lambda instance: el.explain(el.solve(instance), "<b>Ana"), "&lt;b&gt;Ana"),
    ],
)
def test_notebooks_get_escaped_html(make, part):
    html = make(ROOMS)._repr_html_()
    assert part in html
    assert "<b>" not in html
    assert "<script" not in html


@scale_examples(12)
@given(feasible_cases(agents=3, houses=3))
def test_every_small_case_prints_and_is_json(drawn):
    instance = drawn[1]
    result = el.solve(instance)
    things = [
        (el.compare(instance, result, time_limit=0), objects.comparison_object),
        (el.frontier(instance, time_limit=0), objects.frontier_object),
        (el.check(instance, result), objects.check_object),
        *((el.explain(result, agent), objects.explanation_object) for agent in instance.agents),
    ]
    for thing, as_object in things:
        assert "None" not in str(thing)
        assert json.loads(json.dumps(as_object(thing), allow_nan=False))["format"] == 1


def test_a_comparison_says_in_one_line_which_rule_forces_envy():
    instance = el.Instance([[1], [1]], quotas={"used": el.Quota(least=1)})
    assert 'keeps this rule: The quota "used" wants' in str(el.compare(instance))
