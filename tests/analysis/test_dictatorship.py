import json
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el

WISHES = {"Ana": ["Attic", "Den"], "Bo": ["Attic"], "Cy": ["Attic", "Den", "Loft"], "Di": ["Den"]}


@given(st.lists(st.permutations(range(4)), min_size=1, max_size=6), st.randoms())
def test_each_takes_the_best_house_that_is_left(lists, rng):
    order, seats = rng.sample(range(len(lists)), len(lists)), {0: 1, 1: 2, 2: 1, 3: 1}
    result = el.serial_dictatorship(el.Instance.from_rankings(lists, capacities=seats), order)
    for agent in order:
        best = next((house for house in lists[agent] if seats[house]), None)
        assert result.assignment[agent] == best
        if best is not None:
            seats[best] -= 1


def test_the_random_order_depends_on_neither_answers_nor_rows():
    def winner(values, seed):
        result = el.serial_dictatorship(el.Instance(values), seed=seed)
        return next(name for name, house in result.assignment.items() if house)

    one = {name: {"Attic": 1} for name in "ABC"}
    other = {name: {"Attic": value} for name, value in zip("CAB", (9, 2, 5), strict=True)}
    winners = [winner(one, seed) for seed in range(60)]
    assert winners == [winner(other, seed) for seed in range(60)]
    assert min(Counter(winners)[name] for name in "ABC") >= 10


def test_it_obeys_the_rules():
    rules = {"together": [("Ana", "Di")], "pinned": {"Bo": "Attic"}, "capacities": {"Den": 2}}
    result = el.serial_dictatorship(el.Instance.from_rankings(WISHES, **rules), ["Di", "Cy", "Ana"])
    assert result.assignment == {"Ana": "Den", "Bo": "Attic", "Cy": "Loft", "Di": "Den"}


@pytest.mark.parametrize("seed", range(4))
def test_a_random_order_goes_class_by_class(seed):
    lists = [[0, 1, 2, 3]] * 4
    drawn = el.serial_dictatorship(el.Instance.from_rankings(lists, priority=[[3], [1]]), seed=seed)
    assert (drawn.assignment[3], drawn.assignment[1]) == (0, 1)
    lottery = el.Instance.from_rankings(lists, priority="lottery")
    solved = el.solve(lottery, seed=seed)
    assert el.serial_dictatorship(lottery, seed=seed).assignment == solved.assignment


def test_an_order_that_breaks_a_rule_is_an_error():
    quotas = {"two": el.Quota(houses=[0], least=2), "one": el.Quota([0], [1], least=1)}
    instance = el.Instance([[1, 0], [1, 0]], 2, quotas=quotas)
    with pytest.raises(el.InfeasibleError, match="Choosing in turn breaks a rule"):
        el.serial_dictatorship(instance)


@pytest.mark.parametrize(
    ("order", "message"),
    [
        (["Ana", "Bo"], 'leaves out "Cy"'),
        (["Ana", "Ana"], "twice"),
        (["Anna"], 'Did you mean "Ana"'),
        (set(WISHES), "not set"),
    ],
)
def test_a_bad_order(order, message):
    with pytest.raises(el.InputError, match=message):
        el.serial_dictatorship(el.Instance.from_rankings(WISHES), order)


def test_an_order_must_not_go_against_the_priority():
    instance = el.Instance([[1], [1], [1]], priority=[[2]])
    assert el.serial_dictatorship(instance, [2, 1, 0]).assignment[2] == 0
    with pytest.raises(el.InputError, match="higher priority"):
        el.serial_dictatorship(instance, [1, 2, 0])


def test_several_places_each_are_refused():
    with pytest.raises(el.InputError, match="one place each"):
        el.serial_dictatorship(el.Instance([[1, 2]], wanted=2))


@pytest.mark.parametrize(("order", "draw"), [(None, "same"), (list(WISHES), "unknown")])
def test_outputs_claim_no_goal_and_can_be_checked(tmp_path, order, draw):
    instance = el.Instance.from_rankings(WISHES)
    result = el.serial_dictatorship(instance, order, seed=7)
    for suffix in ("csv", "xlsx", "json", "html", "envyless"):
        el.write(result, tmp_path / f"result.{suffix}")
    el.write(el.explain(result), tmp_path / "letters.csv")
    stated = json.loads((tmp_path / "result.json").read_text())
    claims = [stated[name] for name in ("fairness", "efficiency", "status", "bound", "efficient")]
    assert claims == ["none", "none", "feasible", 0, None]
    report = (tmp_path / "result.html").read_text()
    assert "Nothing was optimised" in report
    assert "time limit" not in report
    loaded = el.load(tmp_path / "result.envyless")
    assert (loaded.assignment, loaded.seed, str(loaded)) == (result.assignment, 7, str(result))
    for allocation in (result, loaded, tmp_path / "result.json"):
        found = el.check(instance, allocation)
        assert (found.ok, found.draw) == (True, draw)


def test_check_rejects_what_the_seed_does_not_draw(tmp_path):
    instance, path = el.Instance([[1], [1]]), tmp_path / "result.json"
    el.write(el.serial_dictatorship(instance), path)
    stated = json.loads(path.read_text())
    stated["assignment"] = dict(zip("10", stated["assignment"].values(), strict=True))
    path.write_text(json.dumps(stated))
    found = el.check(instance, path)
    assert (found.ok, found.draw) == (False, "differs")
