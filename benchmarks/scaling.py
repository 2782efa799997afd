"""How time and memory grow with the network, and how fast and right its eigenvalues are."""

import math
import tracemalloc
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh

import dermviz
from benchmarks.steps import two_hop_ring
from benchmarks.timing import best_seconds, met, print_table
from dermviz.engine.problem import spectrum
from dermviz.warm_up import warm_up

SIZES, STEPS = (1_000, 2_000, 5_000, 10_000), 2_000
# Growth counts as linear while the cost per link stays within this factor of the first size's.
LINEAR_WITHIN = 1.5
SIDE = 100
UNITS = SIDE * SIDE
MOST_SECONDS, MOST_ERROR = 2.0, 1e-6


def _growth() -> Iterator[tuple[object, ...]]:
    first = None
    for size in SIZES:
        scenario = two_hop_ring(size, steps=STEPS)
        seconds = best_seconds(partial(dermviz.simulate, scenario))
        tracemalloc.start()
        dermviz.simulate(scenario)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        per_link = np.array([seconds, peak]) / len(scenario.links)
        first = per_link if first is None else first
        ratios = per_link / first
        yield (
            *(f"{size:,}", f"{len(scenario.links):,}", f"{seconds * 1e3:.1f}", f"{peak / 1e6:.1f}"),
            *(f"{ratio:.2f}" for ratio in ratios),
            met(ratios.max() <= LINEAR_WITHIN),
        )


def _path_value(k: int, size: int) -> float:
    return 4 * math.sin(math.pi * k / (2 * size)) ** 2


def _networks() -> Iterator[tuple[str, nx.Graph, tuple[float, float] | None]]:
    """Each with its λ2 and λn where they have a closed form."""
    yield "ring", nx.cycle_graph(UNITS), (_path_value(2, UNITS), 4.0)
    yield "path", nx.path_graph(UNITS), (_path_value(1, UNITS), _path_value(UNITS - 1, UNITS))
    yield "star", nx.star_graph(UNITS - 1), (1.0, UNITS)
    grid = nx.grid_2d_graph(SIDE, SIDE)
    yield "grid", grid, (_path_value(1, SIDE), 2 * _path_value(SIDE - 1, SIDE))
    random = nx.random_regular_graph(4, UNITS, seed=0)
    yield "random, degree 4", random, None
    rng = np.random.default_rng(0)
    for name, graph in (("grid", grid), ("random", random)):
        weights = {edge: 10 ** rng.uniform(-3, 3) for edge in graph.edges}
        nx.set_edge_attributes(graph, weights, "weight")
        yield f"{name}, weights 0.001 to 1,000", graph, None


def _extremes(matrix: sparse.csr_array) -> tuple[float, float]:
    return spectrum.algebraic_connectivity(matrix), spectrum.largest_eigenvalue(matrix)


def _by_arpack(matrix: sparse.csr_array) -> tuple[float, float]:
    lowest = eigsh(sparse.csc_array(matrix), k=2, sigma=-1e-4, return_eigenvectors=False)
    return max(lowest), eigsh(matrix, k=1, which="LA", return_eigenvectors=False)[0]


def _eigenvalues() -> Iterator[tuple[object, ...]]:
    for name, graph, known in _networks():
        matrix = sparse.csr_array(nx.laplacian_matrix(graph), dtype=float)
        seconds = best_seconds(partial(_extremes, matrix), repeats=2)
        error = np.abs(np.divide(_extremes(matrix), known or _by_arpack(matrix)) - 1).max()
        cells = f"{seconds:.2f}", f"{error:.0e}", "closed form" if known else "ARPACK"
        yield name, *cells, met(seconds < MOST_SECONDS and error < MOST_ERROR)


def main() -> None:
    warm_up()
    header = ("units", "links", "ms", "peak MB", "time per link", "memory per link", "linear")
    print_table(f"{STEPS:,} steps on a two-hop ring, set-up included", header, _growth())
    columns = ("network", "seconds", "relative error", "against", f"under {MOST_SECONDS:g} s")
    print_table(f"λ2 and λn of {UNITS:,} units", columns, _eigenvalues())


if __name__ == "__main__":
    main()
