import math

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from dermviz.engine.problem.spectrum import algebraic_connectivity, largest_eigenvalue


def laplacian(graph):
    return sparse.csr_array(nx.laplacian_matrix(graph), dtype=float)


def wave(k, size):
    return 4 * math.sin(math.pi * k / (2 * size)) ** 2


@pytest.mark.parametrize("size", [10, 202, 10_000])
def test_rings_paths_and_stars_match_their_closed_forms(size):
    for graph, expected in (
        (nx.cycle_graph(size), (wave(2, size), 4)),
        (nx.path_graph(size), (wave(1, size), wave(size - 1, size))),
        (nx.star_graph(size - 1), (1, size)),
    ):
        matrix = laplacian(graph)
        found = algebraic_connectivity(matrix), largest_eigenvalue(matrix)
        assert found == pytest.approx(expected, rel=1e-8, abs=0)


GRAPHS = {
    "complete": lambda: nx.complete_graph(210),
    "grid": lambda: nx.grid_2d_graph(10, 30),
    "expander": lambda: nx.random_regular_graph(4, 300, seed=0),
    "lollipop": lambda: nx.lollipop_graph(40, 260),
    "tree": lambda: nx.balanced_tree(2, 7),
}


@pytest.mark.parametrize("decades", [0, 2])
@pytest.mark.parametrize("name", GRAPHS)
def test_sparse_methods_match_dense_ones(name, decades):
    graph, rng = GRAPHS[name](), np.random.default_rng(0)
    weights = {edge: 10 ** rng.uniform(-decades, decades) for edge in graph.edges}
    nx.set_edge_attributes(graph, weights, "weight")
    matrix, root = laplacian(graph), rng.choice([0, 0.3, 1], len(graph))
    values = np.linalg.eigvalsh(matrix.toarray())
    scaled = np.linalg.eigvalsh(root[:, None] * matrix.toarray() * root)
    assert algebraic_connectivity(matrix) == pytest.approx(values[1])
    assert largest_eigenvalue(matrix) == pytest.approx(values[-1])
    assert largest_eigenvalue(matrix, root**2) == pytest.approx(scaled[-1])


@pytest.mark.parametrize("graph", [nx.empty_graph(300), nx.path_graph(300), nx.star_graph(299)])
def test_no_links_or_no_curvature_gives_zero(graph):
    assert largest_eigenvalue(laplacian(graph), np.full(300, float(not graph.edges))) == 0


@pytest.mark.parametrize("shape", ["ring", "hubs", "cliques"])
@pytest.mark.parametrize("weight", [1e-16, 1e-300])
def test_one_very_weak_link_gives_next_to_no_connectivity_and_never_less(shape, weight):
    half = {
        "ring": nx.cycle_graph(150),
        "hubs": nx.barabasi_albert_graph(150, 2, seed=1),
        "cliques": nx.complete_graph(128),
    }[shape]
    graph = nx.disjoint_union(half, half)
    graph.add_edge(0, len(half), weight=weight)
    assert 0 <= algebraic_connectivity(laplacian(graph)) < 1e-11
