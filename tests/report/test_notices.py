"""Advice is followed, and has to do what it says."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless import solver
from envyless.model.errors import OutOfTimeError
from envyless.report.notices import notices
from tests.analysis.helpers import allowed, feasible_cases, floors_of
from tests.oracle import CELLS
from tests.profiles import scale_examples

LIFTED = {
    "--only-listed": {"only_listed": False},
    "the caps in --groups": {"groups": {}},
    "the minimums in --houses": {"minimums": {}},
    "the quotas": {"quotas": {}},
    "the teams": {"together": []},
    "the separations": {"apart": []},
    "--even": {"even": False},
    "--max-moves": {"max_moves": None},
    "the promise that nobody ends up worse off": {"allow_worse": True},
    "--current": {"current": None, "max_moves": None},
    "the forbidden pairs": {"forbidden": []},
}


def most(case, metric):
    return max(getattr(score, metric) for score in case.scores.values())


def moves_up(case, allocation):
    """Every allocation in which one agent takes a free seat that it prefers, legal or not."""
    return [
        (*allocation[:agent], house, *allocation[agent + 1 :])
        for agent in set(range(len(allocation))) - set(case.pinned)
        for house, seats in enumerate(case.capacities)
        if allocation.count(house) < seats
        and case.value(agent, house) > case.value(agent, allocation[agent])
    ]


def check_gain(case, result, notice):
    metric = "served" if notice.kind == "unlisted" or "more a place" in notice.advice else "size"
    now = getattr(result.metrics, metric)
    if promise := re.search(r"(at least )?(\d+) more", notice.advice):
        followed = el.solve(result.instance, **notice.options).metrics
        gain = getattr(followed, metric) - now
        assert gain >= int(promise[2]) if promise[1] else gain == int(promise[2])
        for name, field in (("sum of values", "utilitarian"), ("envious people", "envious")):
            if cost := re.search(
                rf"{name} (?:stays|go\w* from \S+ to) (\d+(\.\d+)?)", notice.advice
            ):
                assert float(cost[1]) == getattr(followed, field)
    elif re.match("Every seat|The rules allow|No allocation", notice.advice):
        assert now == most(case, metric)
    if rule := re.search(r"More can be placed without (.*)\.", notice.advice):
        assert most(replace(case, **LIFTED[rule[1]]), "size") > now


@scale_examples(80)
@given(feasible_cases(agents=4), st.sampled_from(CELLS), st.booleans())
def test_advice_is_true(drawn, goal, with_floor):
    case, instance = drawn
    goal = allowed(case, goal)
    floors = floors_of(goal[1], 1, 0.5) if with_floor else {}
    if case.optimum(*goal, **floors) is None:
        return
    result = el.solve(instance, *goal, **floors)
    allocation = tuple(result.assignment.values())
    found = {notice.kind: notice for notice in notices(result)}
    assert ("unplaced" in found) == (None in allocation)
    assert ("unlisted" in found) == (result.metrics.served < result.metrics.size)
    assert not any("--" in notice.plain for notice in found.values())
    takeable = list(filter(case.obeys, moves_up(case, allocation)))
    houses = {next(b for a, b in zip(allocation, up, strict=True) if a != b) for up in takeable}
    assert (int(found["empty"].fact.split()[0]) if "empty" in found else 0) == len(houses)
    if notice := found.get("moves"):
        limit = int(re.match(r"--max-moves (\d+)", notice.advice)[1])
        followed = el.solve(replace(case, max_moves=limit).instance(), *goal, **floors)
        assert followed.metrics.size >= result.metrics.size
    for kind in found.keys() - {"empty", "moves"}:
        check_gain(case, result, found[kind])
    if result.metrics.served < most(case, "served") and not case.refuses_pareto:
        [gain] = (one.advice for one in found.values() if "more a place from" in one.advice)
        assert "The sum of values" in gain
    for notice in found.values():
        if notice.options.get("efficiency") == "size":
            assert "ignores people's lists" in notice.advice
    if notice := found.get("empty"):
        followed = el.solve(instance, **notice.options)
        assert not any(map(case.obeys, moves_up(case, tuple(followed.assignment.values()))))
        if "would cause envy" in notice.advice:
            assert all(case.score(other).envious for other in takeable)


@pytest.mark.parametrize(
    ("instance", "goal", "advice"),
    [
        (el.Instance([[1], [1]]), {}, "Every seat is taken. Add seats"),
        (el.Instance([[1], [1]], 0), {}, "There are no seats. Add seats"),
        (
            el.Instance([[1], [1]]),
            {"fairness": "envy-free"},
            "--fairness envious --efficiency served gives 1 more a place from their list. The sum "
            "of values goes from 0 to 1; first choices go from 0 to 1; envious people go from 0 to",
        ),
        (
            el.Instance([[1], [1]]),
            {"efficiency": "size", "min_size": 0},
            "--efficiency served, without --min-size, gives 1 more",
        ),
        (
            el.Instance([[1, 0], [1, 0]], only_listed=True),
            {},
            "The rules allow no more. More can be placed without --only-listed.",
        ),
        (
            el.Instance([[9, 1], [1, 0]]),
            {},
            "--efficiency served gives 1 more a place from their list. The sum of values goes "
            "from 9 to 2 (77.8% less).",
        ),
    ],
)
def test_wording(instance, goal, advice):
    assert notices(el.solve(instance, **goal))[0].advice.startswith(advice)


def test_the_plain_form_names_the_goal_or_what_the_caller_calls_it():
    [notice] = notices(el.solve(el.Instance([[9, 1], [1, 0]])))
    assert notice.plain.startswith("The goal “Most people on their own list, then fewest envious")
    assert notice.naming("Option B").startswith("Option B gives 1 more")


def test_advice_when_other_goals_find_nothing_in_time(monkeypatch):
    def none_in_time(*_):
        raise OutOfTimeError

    result = el.solve(el.Instance([[9, 1], [1, 0], [0, 0]], [1, 2], apart=[(0, 1, 2)]))
    monkeypatch.setattr(solver, "run", none_in_time)
    unplaced, unlisted = notices(result)
    assert unplaced.advice.startswith("--efficiency size may place more. But that goal ignores")
    assert unlisted.advice.startswith("--efficiency served may give more people")


def test_the_most_placed_is_advised_only_with_its_price():
    """The third person may only have house 0, which the first one lists."""
    instance = el.Instance([[2, 0, 0], [0, 1, 0], [0, 0, 0]], forbidden=[(2, 1), (2, 2)])
    [notice] = notices(el.solve(instance, efficiency="served"))
    assert notice.details == ["2: They are barred from places 1 and 2. No seat is free in place 0."]
    assert notice.advice.startswith("--efficiency size places 1 more. But that goal ignores")
    assert "people on their own list go from 2 to 1" in notice.advice


def test_a_change_says_how_few_moves_would_do():
    wishes = {"Ana": ["Den", "Attic"], "Bo": ["Attic", "Den"], "Cy": ["Loft", "Hut"]}
    current = {"Ana": "Attic", "Bo": "Den", "Cy": "Loft"}
    instance = el.Instance.from_rankings(wishes, capacities={"Loft": 0}, current=current)
    [notice] = notices(el.solve(instance))
    assert (
        notice.fact == "2 people move from a place that is still open to them, but nobody has to."
    )
    assert notice.advice.startswith("--max-moves 0 gives as many people a place. The sum of values")


def test_moves_that_a_smaller_place_forces_are_counted():
    wishes = {name: ["Den", "Attic"] for name in ("Ana", "Bo", "Cy")}
    current, seats = dict.fromkeys(wishes, "Attic"), {"Attic": 2, "Den": 3}
    [notice] = notices(el.solve(el.Instance.from_rankings(wishes, None, seats, current=current)))
    assert notice.fact.endswith("but 1 move would do.")
