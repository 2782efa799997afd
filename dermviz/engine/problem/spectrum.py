"""Islands and extreme eigenvalues of a network's weighted Laplacian."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee
from scipy.sparse.linalg import LinearOperator, eigsh, splu

from dermviz.engine.arrays import Floats
from dermviz.engine.problem.network import Network

_DENSE_UP_TO = 200
_REMEMBERED_UP_TO = 500
_WIDEST_BAND = 24
_RELATIVE_ERROR = 1e-9
_MOST_LANCZOS_STEPS = 2**12
# Well-connected networks give λ2 within this many steps; the others are cheap to factorise.
_LANCZOS_STEPS_FOR_LAMBDA_2 = 2**10


def laplacian(network: Network, size: int) -> sparse.csr_array:
    ends = np.concatenate([network.source, network.target])
    weights = np.tile(network.weight, 2)
    diagonal = np.arange(size)
    rows = np.concatenate([ends, diagonal])
    columns = np.concatenate([network.target, network.source, diagonal])
    values = np.concatenate([-weights, np.bincount(ends, weights, size)])
    return sparse.csr_array((values, (rows, columns)), shape=(size, size))


class Spectrum:
    """What follows from a network alone. Each part is worked out when it is first asked for."""

    def __init__(self, network: Network, size: int) -> None:
        self.laplacian = laplacian(network, size)

    @cached_property
    def island_labels(self) -> NDArray[np.int32]:
        return island_labels(self.laplacian)

    @cached_property
    def islands(self) -> int:
        return int(self.island_labels.max()) + 1

    @property
    def cut_off(self) -> NDArray[np.intp]:
        """The units outside the largest island."""
        return np.flatnonzero(self.island_labels != np.bincount(self.island_labels).argmax())

    @cached_property
    def lambda_2(self) -> float:
        connected = self.island_labels.size > 1 and not self.island_labels.any()
        return algebraic_connectivity(self.laplacian) if connected else 0.0

    @cached_property
    def lambda_n(self) -> float:
        return largest_eigenvalue(self.laplacian)


def spectrum_of(network: Network, size: int) -> Spectrum:
    """Most changes leave the network as it is, so the spectra of small ones are remembered."""
    if size + network.weight.size > _REMEMBERED_UP_TO:
        return Spectrum(network, size)
    return _remembered(size, *(part.tobytes() for part in network[:3]))


@lru_cache(maxsize=256)
def _remembered(size: int, source: bytes, target: bytes, weight: bytes) -> Spectrum:
    sources, targets = (np.frombuffer(ends, np.uint32) for ends in (source, target))
    return Spectrum(Network(sources, targets, np.frombuffer(weight), sources), size)


def island_labels(matrix: sparse.csr_array) -> NDArray[np.int32]:
    """For each unit, the number of the connected part that it is in."""
    return connected_components(matrix, directed=False)[1]


def largest_eigenvalue(matrix: sparse.csr_array, curvature: Floats | None = None) -> float:
    """λn of L, or with curvatures c the μ of C^½ L C^½."""
    root = np.ones(matrix.shape[0]) if curvature is None else np.sqrt(curvature)
    if root.size <= _DENSE_UP_TO:
        return max(float(np.linalg.eigvalsh(root[:, None] * matrix.toarray() * root)[-1]), 0.0)
    scaling = sparse.diags_array(root)
    scaled = sparse.csr_array(scaling @ matrix @ scaling)
    band = _narrow_band(scaled)
    return _lanczos(scaled, _MOST_LANCZOS_STEPS)[0] if band is None else _top_of_band(band)


def algebraic_connectivity(matrix: sparse.csr_array) -> float:
    """λ2 of a connected network of at least two units."""
    size = matrix.shape[0]
    if size <= _DENSE_UP_TO:
        return max(float(np.linalg.eigvalsh(matrix.toarray())[1]), 0.0)
    if _narrow_band(matrix) is None:
        value, settled = _lanczos(matrix, _LANCZOS_STEPS_FOR_LAMBDA_2, smallest=True)
        if settled:
            return max(value, 0.0)
    # With one unit grounded L can be inverted, and 1/λ2 is the inverse's top eigenvalue.
    try:
        factors = splu(
            sparse.csc_array(matrix[1:, 1:]),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError:
        # A link so weak that rounding loses it leaves λ2 at 0 to that precision.
        return 0.0

    def solve(vector: Floats) -> Floats:
        solution = np.concatenate([[0.0], factors.solve(vector[1:] - vector.mean())])
        return solution - solution.mean()

    inverse = LinearOperator((size, size), matvec=solve, dtype=float)
    top = eigsh(inverse, k=1, v0=_start(size), tol=_RELATIVE_ERROR, return_eigenvectors=False)
    return max(float(1 / top[0]), 0.0)


def _narrow_band(matrix: sparse.csr_array) -> Floats | None:
    """The lower diagonals of a long, thin network with its units put in order; else None."""
    place = np.argsort(reverse_cuthill_mckee(matrix, symmetric_mode=True))
    entries = matrix.tocoo()
    row, column = place[entries.row], place[entries.col]
    width, lower = (row - column).max(initial=0), row >= column
    if width > _WIDEST_BAND:
        return None
    band = np.zeros((width + 1, place.size))
    band[(row - column)[lower], column[lower]] = entries.data[lower]
    return band


def _top_of_band(band: Floats) -> float:
    """Bisect on the fact that s·I - M has a Cholesky factor just when s exceeds M's eigenvalues.

    The top of a ring's or a path's spectrum is too tightly packed for Lanczos to be quick.
    """
    low = float(band[0].max())
    high = 2 * low
    while high - low > 1e-13 * high:
        middle = (low + high) / 2
        shifted = -band
        shifted[0] += middle
        failed = linalg.lapack.dpbtrf(shifted, lower=True)[1]
        low, high = (middle, high) if failed else (low, middle)
    return high


def _start(size: int) -> Floats:
    return np.random.default_rng(0).standard_normal(size)


def _lanczos(
    matrix: sparse.csr_array, most_steps: int, *, smallest: bool = False
) -> tuple[float, bool]:
    """The largest eigenvalue, or the smallest past the constant vector's, and if it has settled.

    ARPACK restarts and waits for an eigenvector, which takes minutes where eigenvalues are
    tightly packed. The plain recurrence finds the value alone in a fraction of that.
    """
    vector, previous = _start(matrix.shape[0]), np.zeros(matrix.shape[0])
    if smallest:
        vector -= vector.mean()
    vector /= np.linalg.norm(vector)
    diagonal: list[float] = []
    beside: list[float] = []
    estimate, norm = np.inf, 0.0
    for step in range(1, most_steps + 1):
        image = matrix @ vector - norm * previous
        diagonal.append(image @ vector)
        image -= diagonal[-1] * vector
        if smallest:
            image -= image.mean()
        norm = float(np.linalg.norm(image))
        exhausted = norm <= 1e-12 * abs(diagonal[0])
        if exhausted or (step >= 32 and step & (step - 1) == 0):
            index = 0 if smallest else step - 1
            earlier, (estimate,) = estimate, linalg.eigvalsh_tridiagonal(
                diagonal, beside, select="i", select_range=(index, index)
            )  # fmt: skip
            if exhausted or abs(estimate - earlier) <= _RELATIVE_ERROR * estimate:
                return float(estimate), True
        beside.append(norm)
        previous, vector = vector, image / norm
    return float(estimate), False
