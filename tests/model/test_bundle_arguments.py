"""The arguments for several places each: their forms, and the error for each fault."""

import pytest

import envyless as el
from envyless.model.instance import market_of
from envyless.model.offered import goals_of
from tests.several import DAY, DAY_TIMETABLE, project_day, result_of

VALUES = DAY["values"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"wanted": 5}, "everybody is to get 5 places, but there are only 4 places"),
        (
            {"rounds": 2, "wanted": {"Bo": 3}},
            '"Bo" is to get 3 places, but there are only 2 rounds',
        ),
        ({"wanted": [1, 2]}, "there are 4 people but 2 numbers"),
        ({"wanted": 1.5}, "whole number"),
        ({"rounds": 0}, "Give 1 to 1,000"),
        ({"rounds": "am,pm"}, "a list of their names"),
        ({"rounds": ["am", "am"]}, '"am" appears twice'),
        ({"runs": [el.Run("Clay", "am")]}, "runs needs rounds"),
        ({"rounds": 2, "runs": [("Clay", 0)]}, r"Give Run\(house, rounds\)"),
        ({"rounds": 2, "runs": [el.Run("Clay", 2)]}, "no round 2. The rounds are 0 and 1"),
        ({"rounds": 2, "runs": [el.Run("Clay", [])]}, "has no round"),
        ({"rounds": 2, "runs": [el.Run("Clay", 0), el.Run("Clay", [0, 1])]}, "twice in round 0"),
        ({"rounds": 2, "runs": [el.Run("Clay", 0, 1, 2)]}, "in round 0 has a minimum of 2"),
        ({"rounds": 2, "runs": [el.Run("Clay", 0, values={"Bo": -1})]}, "-1 is not allowed"),
        ({"rounds": 2, "runs": [el.Run("Clay", 0, values={"Boo": 1})]}, 'Did you mean "Bo"'),
        ({"wanted": 2, "forbidden": [("Bo", None, 0)]}, "there are no rounds"),
        ({"wanted": 2, "pinned": {"Bo": ["Clay", "Clay"]}}, "there twice"),
        ({"wanted": 1, "pinned": {"Bo": ["Clay", "Judo"]}}, "at most 1"),
        ({"quotas": {"q": el.Quota(per="person")}}, "is for several places each"),
        ({"wanted": 2, "quotas": {"q": el.Quota(per="round")}}, "needs rounds"),
        ({"wanted": 2, "quotas": {"q": el.Quota(per="day")}}, "is not known"),
    ],
)
def test_a_fault_is_named(arguments, message):
    with pytest.raises(el.InputError, match=message):
        el.Instance(VALUES, **arguments)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"pinned": {"Bo": {"am": "Judo"}}}, '"Judo" does not run in round "am"'),
        ({"pinned": {"Bo": ["Trip", "Judo"]}}, 'at once, in round "pm"'),
        ({"pinned": {"Bo": ["Judo"], "Cy": ["Judo"]}}, "has 1 seat"),
        ({"pinned": {"Bo": ["Clay"]}, "forbidden": [("Bo", "Clay")]}, "may not have it"),
    ],
)
def test_pins_that_cannot_hold_are_refused(rules, message):
    with pytest.raises(el.InputError, match=message):
        project_day(**rules)


def test_a_house_in_the_runs_that_nobody_lists_may_be_misspelt():
    with pytest.warns(el.EnvylessWarning, match='runs leaves out "Clay" .* names "Klay"'):
        el.Instance.from_rankings({"Ana": ["Clay"]}, rounds=1, runs=iter([el.Run("Klay", 0)]))


@pytest.mark.parametrize(
    "goal",
    [{"fairness": "envy-free"}, *({"efficiency": e} for e in ("pareto", "egalitarian", "size"))],
)
def test_goals_for_one_place_are_refused_with_a_way_out(goal):
    assert len(goals_of(market_of(project_day()))) == 12
    with pytest.raises(el.InputError, match=r"is for one place each: .* Use "):
        el.solve(project_day(), **goal)


def test_what_a_result_gives_can_be_pinned_held_and_evaluated():
    result = result_of(project_day(), DAY_TIMETABLE)
    assert result.timetable == DAY_TIMETABLE
    assert result.assignment["Bo"] == ["Drama", "Clay"]
    for given in (result.timetable, result.assignment):
        for rules in ({}, {"pinned": given}, {"current": given, "max_moves": 0}):
            assert el.evaluate(project_day(**rules), given) == result.metrics


def test_one_place_each_has_no_timetable():
    result = el.solve(el.Instance([[2, 1], [2, 1]]))
    assert (result.timetable, result.beyond_one) == (None, 0)
