"""The examples of Hosseini, Kumar and Roy (arXiv:2407.04664), and where it must not be followed."""

from itertools import combinations

import numpy as np
import pytest

import envyless as el
from tests.oracle import Case

FIRST_EXAMPLE = [[1, 1, 0, 0, 0], [0, 1, 0, 0, 0], [1, 0, 0, 0, 0], [0, 1, 0, 0, 0]]


def solve(values, *cell, **options):
    return el.solve(el.Instance(values), *cell, **options)


def test_first_example():
    free = solve(FIRST_EXAMPLE, "envy-free", "size")
    assert (free.metrics.size, free.metrics.utilitarian, free.efficient) == (3, 0, False)
    assert set(free.assignment.values()) == {2, 3, 4, None}
    assert not solve(FIRST_EXAMPLE, "envy-free", "utilitarian").efficient
    richest = solve(FIRST_EXAMPLE).metrics
    assert (richest.utilitarian, richest.envious) == (2, 2)
    complete = solve(FIRST_EXAMPLE, "envious", "size").metrics
    assert complete == el.evaluate(el.Instance(FIRST_EXAMPLE), [0, 2, 3, 4])
    assert (complete.size, complete.envious) == (4, 1)
    egalitarian = solve(FIRST_EXAMPLE, "envious", "egalitarian").metrics
    assert (egalitarian.served, egalitarian.minimum) == (2, 1)


def test_fewest_envious_is_not_least_total_envy_even_with_binary_values():
    instance = el.Instance(FIRST_EXAMPLE)
    blue, other = el.evaluate(instance, {0: 0, 1: 1}), el.evaluate(instance, {2: 0, 3: 1})
    assert (blue.envious, blue.total_envy, other.envious, other.total_envy) == (2, 2, 2, 3)
    assert el.solve(instance, "total-envy").metrics.total_envy == 2


def test_equal_welfare_and_total_envy_with_different_numbers_of_envious():
    instance = el.Instance([[5, 0, 0], [6, 5, 0], [0, 6, 5], [0, 0, 3]])
    red, green = el.evaluate(instance, [0, 1, 2, None]), el.evaluate(instance, [None, 0, 1, 2])
    assert (red.utilitarian, red.envious, red.total_envy) == (15, 3, 5)
    assert (green.utilitarian, green.envious, green.total_envy) == (15, 1, 5)
    assert el.solve(instance, "envious").metrics == green
    assert el.solve(instance, "total-envy").metrics.total_envy == 5


def test_two_complete_allocations_of_which_the_red_has_total_envy_four_not_two():
    instance = el.Instance([[1, 0], [1, 1], [0, 1]])
    assert el.evaluate(instance, [1, None, 0]).total_envy == 4
    assert el.evaluate(instance, [0, 1, None]).total_envy == 1
    assert el.solve(instance, "total-envy", "size").metrics.total_envy == 1


def test_with_weights_the_most_welfare_is_not_the_fairest_complete_allocation():
    values = [[100, 0, 0], [10, 5, 0], [0, 5, 2]]
    richest, complete = solve(values), solve(values, "envious", "size")
    assert (richest.assignment, richest.metrics.envious) == ({0: 0, 1: 1, 2: 2}, 2)
    green = el.evaluate(complete.instance, [2, 0, 1])
    assert complete.metrics.envious == green.envious == 1
    assert green.utilitarian < complete.metrics.utilitarian < richest.metrics.utilitarian


def test_envy_free_egalitarian_counts_values_below_the_threshold():
    result = solve([[2], [1]], "envy-free", "egalitarian")
    assert (result.assignment, result.efficient) == ({0: None, 1: None}, False)


def test_least_total_envy_among_complete_allocations_need_not_have_the_most_welfare():
    values = [[7, 0], [3, 5], [6, 6]]
    assert solve(values, "total-envy", "utilitarian").metrics.total_envy == 8
    assert solve(values, "total-envy", "size").metrics.total_envy == 7


def test_welfare_is_never_traded_for_envy_when_values_are_close():
    values = [[1.1, 2.0, 1.2], [2.1, 1.2, 1.1], [2.1, 2.0, 0]]
    assert {solve(values, seed=seed).metrics.utilitarian for seed in range(10)} == {5.3}


def test_a_size_below_the_seats_is_not_answered_by_the_complete_allocation():
    """With fewer houses than agents, which seats stay empty is still the hard part."""
    values = [[5, 1, 0], [5, 1, 0], [5, 0, 1], [5, 0, 0]]
    assert solve(values, "envious", "size").metrics.envious == 3
    result = solve(values, "envious", "size", min_size=2)
    best = Case(values, [1, 1, 1]).optimum("envious", "size", min_size=2)
    assert result.metrics.envious == best.envious == 1
    assert 0 not in result.assignment.values()


def test_minimax_envy_at_the_most_welfare_needs_no_search():
    values = [[5, 0, 0], [6, 5, 0], [0, 6, 5], [0, 0, 3]]
    result = solve(values, "max-envy", time_limit=0)
    assert (result.status, result.metrics.max_envy) == ("optimal", 3)


CUBIC_GRAPHS = {
    "complete": (list(combinations(range(4), 2)), 1),
    "bipartite": ([(a, b) for a in range(3) for b in range(3, 6)], 3),
    "Petersen": (
        [e for k in range(5) for e in [(k, (k + 1) % 5), (k, k + 5), (k + 5, (k + 2) % 5 + 5)]],
        4,
    ),
}


@pytest.mark.parametrize(("edges", "independence"), CUBIC_GRAPHS.values(), ids=CUBIC_GRAPHS)
@pytest.mark.parametrize(("efficiency", "beta"), [("egalitarian", 1), ("size", 0)])
def test_reduction_from_independent_set(edges, independence, efficiency, beta):
    """The largest envy is at most 1 exactly if the graph has k independent vertices."""
    vertices = 2 * len(edges) // 3
    for k in (independence, independence + 1):
        agents = vertices + 3 * len(edges)
        values = np.full((agents, vertices + agents - k), beta)
        values[range(vertices), range(vertices)] += 1
        for index, edge in enumerate(edges):
            values[vertices + 3 * index : vertices + 3 * index + 3, edge] += 1
        result = solve(values, "max-envy", efficiency)
        assert result.status == "optimal"
        assert (result.metrics.max_envy <= 1) == (k == independence)
