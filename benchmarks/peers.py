"""Other solvers on the plain problem. Each builds its own input and returns the most welfare."""

import numpy as np
import scipy.sparse as sp


def or_tools(values, capacity):
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    edges, (n, m) = sp.coo_array(values), values.shape
    flow = SimpleMinCostFlow()
    flow.add_arcs_with_capacity_and_unit_cost(
        np.r_[edges.row, np.arange(n + m)],
        np.r_[n + edges.col, np.full(n + m, n + m)],
        np.r_[np.ones(edges.nnz + n, int), np.full(m, capacity)],
        np.r_[-edges.data, np.zeros(n + m, int)],
    )
    flow.set_nodes_supplies(np.arange(n + m + 1), np.r_[np.ones(n, int), np.zeros(m, int), -n])
    flow.solve()
    return -flow.optimal_cost()


def lemon(values, capacity):
    """LEMON's network simplex. It wants the arcs in order of their tails, and no negative cost."""
    from pylmcf.pylmcf_cpp import lmcf

    rows, (n, m) = sp.csr_array(values), values.shape
    ends, lengths, top = rows.indptr[1:], np.diff(rows.indptr), int(rows.data.max())
    tail = np.r_[np.arange(n).repeat(lengths + 1), n + np.arange(m)]
    head = np.r_[np.insert(n + rows.indices.astype(np.int64), ends, n + m), np.full(m, n + m)]
    cost = np.r_[top - np.insert(rows.data, ends, 0), np.zeros(m, np.int64)]
    limit = np.r_[np.ones(rows.nnz + n, np.int64), np.full(m, capacity)]
    supply = np.r_[np.ones(n, np.int64), np.zeros(m, np.int64), -n]
    return n * top - int(lmcf(supply, tail, head, limit, cost) @ cost)


def scipy_sparse(values, capacity):
    """It wants a full matching without zero weights: all gain 1, and each a column of its own."""
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    seats = sp.hstack([values] * capacity, format="csr")
    seats.data += 1
    graph = sp.hstack([seats, sp.eye_array(values.shape[0], dtype=int)], format="csr")
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    return graph[min_weight_full_bipartite_matching(graph, maximize=True)].sum() - values.shape[0]


def scipy_dense(values, capacity):
    from scipy.optimize import linear_sum_assignment

    seats = values.repeat(capacity, axis=1) if capacity > 1 else values
    return seats[linear_sum_assignment(seats, maximize=True)].sum()


def lapjv(values, capacity):
    import lap

    assert capacity == 1
    return -round(lap.lapjv(-values.astype(float))[0])


def networkx(values, capacity):
    import networkx as nx

    edges, (n, m) = sp.coo_array(values), values.shape
    graph = nx.DiGraph()
    graph.add_nodes_from(range(n), demand=-1)
    graph.add_node("end", demand=n)
    listed = zip(edges.row.tolist(), (n + edges.col).tolist(), (-edges.data).tolist(), strict=True)
    graph.add_weighted_edges_from(listed)
    graph.add_edges_from((agent, "end") for agent in range(n))
    graph.add_edges_from(((n + house, "end") for house in range(m)), capacity=capacity)
    return -nx.network_simplex(graph)[0]


NAMES = {
    lemon: "LEMON",
    or_tools: "OR-Tools",
    scipy_sparse: "SciPy sparse",
    scipy_dense: "SciPy",
    lapjv: "lapjv",
    networkx: "NetworkX",
}
