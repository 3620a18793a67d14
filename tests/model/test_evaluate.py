import pytest
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.study.markets import dense
from tests.oracle import Case
from tests.solver.checks import instance_of
from tests.strategies import cases


@given(case=cases(rules="all"), rng=st.randoms(use_true_random=True))
def test_any_allocation_gets_the_metrics_of_the_definitions_or_an_error(case, rng):
    instance = instance_of(case)
    options = [None, *range(len(case.capacities))]
    anything = [tuple(rng.choices(options, k=len(case.values))) for _ in range(10)]
    for allocation in anything + rng.sample(list(case.scores), min(len(case.scores), 10)):
        if case.obeys(allocation):
            found = vars(el.evaluate(instance, allocation))
            assert tuple(found.values()) == tuple(map(float, case.score(allocation)[:7]))
        else:
            with pytest.raises(el.InputError, match="breaks a rule"):
                el.evaluate(instance, allocation)


def test_a_market_of_many_blocks():
    case = Case(dense(400, 400).tolist(), [1] * 400)
    allocation = [house if house % 5 else None for house in range(400)]
    assert (
        tuple(vars(el.evaluate(case.instance(), allocation)).values()) == case.score(allocation)[:7]
    )


def test_a_result_is_an_assignment():
    result = el.solve(el.Instance([[2, 1], [2, 0]]))
    assert el.evaluate(result.instance, result) == result.metrics


def test_numbered_people_and_places_read_as_such():
    with pytest.raises(el.InputError, match="Place 0 has 1 seat, but has people 0 and 1 placed"):
        el.evaluate(el.Instance([[1], [1]]), [0, 0])


def test_agents_left_out_are_unplaced_or_at_their_pin():
    instance = el.Instance([[2, 1], [2, 1], [2, 1]], pinned={0: 0})
    metrics = el.evaluate(instance, {1: 1})
    assert (metrics.size, metrics.total_envy) == (1, 1)


@pytest.mark.parametrize(
    ("assignment", "message"),
    [({3: 0}, "no person 3"), ({0: "x"}, 'no place "x"'), ([0, 0], "one place per")],
)
def test_unknown_names(assignment, message):
    with pytest.raises(el.InputError, match=message):
        el.evaluate(el.Instance([[1]]), assignment)
