"""The reductions of docs/methods.md, on instances small enough to solve."""

import numpy as np
import pytest

import envyless as el

HEXAGON = [[1, 1, 0], [0, 1, 1], [1, 0, 1]]
SQUARE_WITH_A_TAIL = [[1, 1, 0], [1, 1, 1], [0, 0, 1]]


def from_biclique(graph, k):
    """The market, and the total envy that it can reach exactly if the graph has a K(k, k)."""
    houses = len(graph[0])
    likers = houses + k + 1
    padding = np.eye(houses, dtype=int).repeat(likers - np.sum(graph, axis=0), axis=0)
    liked = np.vstack((graph, padding))
    return np.hstack((liked, np.zeros((len(liked), len(liked) - k), int))), k * (likers - k)


@pytest.mark.parametrize(("graph", "has_one"), [(SQUARE_WITH_A_TAIL, True), (HEXAGON, False)])
def test_least_total_envy_among_complete_allocations_decides_balanced_biclique(graph, has_one):
    values, threshold = from_biclique(graph, 2)
    result = el.solve(el.Instance(values), "total-envy", "size", time_limit=None)
    assert (result.metrics.size, result.status) == (len(values), "optimal")
    assert result.metrics.total_envy == threshold + (not has_one)


@pytest.mark.parametrize(
    ("triples", "has_one"),
    [([(0, 1, 2), (2, 3, 4), (3, 4, 5)], True), ([(0, 1, 2), (2, 3, 4), (0, 4, 5)], False)],
)
def test_the_largest_welfare_under_minimums_decides_exact_cover(triples, has_one):
    values = [[int(element in triple) for triple in triples] for element in range(6)]
    instance = el.Instance(values, 3, minimums=[3, 3, 3])
    assert (el.solve(instance).metrics.utilitarian == 6) is has_one


@pytest.mark.parametrize(("edges", "most"), [([(0, 1), (1, 2)], 2), ([(0, 1), (1, 2), (0, 2)], 1)])
def test_overlapping_caps_and_separations_find_a_largest_independent_set(edges, most):
    capped = el.Instance(np.eye(3, dtype=int), groups={edge: (edge, 1) for edge in edges})
    separated = el.Instance([[1]] * 3, 3, apart=edges)
    assert el.solve(capped).metrics.utilitarian == el.solve(separated).metrics.utilitarian == most
