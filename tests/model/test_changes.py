import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import envyless as el
from envyless.model.changes import Direction, Kind, changes
from envyless.model.instance import market_of
from tests.strategies import cases


@given(cases(rules="holds", agents=4, houses=3), st.randoms(use_true_random=True))
def test_changes_agree_with_the_definitions(case, rng):
    if not case.scores:
        return
    allocation = rng.choice(list(case.scores))
    house_of = np.array([-1 if h is None else h for h in allocation], np.int32)
    found = changes(market_of(case.instance()), house_of)
    differing = {i: (h, allocation[i]) for i, h in case.current.items() if h != allocation[i]}
    assert {change.person: (change.before, change.after) for change in found} == differing
    moves = [change for change in found if change.kind is Kind.MOVED]
    assert len(moves) == case.moves(allocation)
    for _, _, i, before, after, direction in moves:
        is_listed = after is not None and case.value(i, after) > 0
        gain = -1 if not is_listed else case.value(i, after) - case.value(i, before)
        assert direction is (
            Direction.UP if gain > 0 else Direction.DOWN if gain else Direction.LEVEL
        )
    for change in found:
        cancelled = change.before is not None and not case.capacities[change.before]
        assert (change.kind is Kind.CANCELLED) == cancelled
        assert (change.kind is Kind.PLACED) == (change.before is None)


def test_there_are_none_without_a_current_allocation():
    assert changes(market_of(el.Instance([[1]])), np.zeros(1, np.int32)) is None
