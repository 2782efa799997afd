"""The rows that a run has to watch, each with its stiffness."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from dermviz.engine.arrays import Fleet, Floats
from dermviz.engine.dispatch import Clearing
from dermviz.engine.prices import Barrier, stiffness_of
from dermviz.engine.rows import tolls
from dermviz.engine.rows.central import Congested
from dermviz.engine.rows.chains import Chains
from dermviz.engine.rows.source import RowSource

_THETA, _MOST_THETA = 2.0, 20.0
# Up to this many rows that bind in one period do well with the usual θ.
_FEW_BINDING = 6
# Rows that are worked on together, which bounds the memory.
_BLOCK = 256
# Stands in for an absent limit, where sums must stay finite.
_FAR = 1e12


class Rows(NamedTuple):
    numbers: NDArray[np.intp]
    """Their places in the source."""
    matrix: Floats
    limits: Floats
    """As `Tolls.limits`."""


NO_ROWS = Rows(np.zeros(0, np.intp), np.zeros((0, 0)), np.zeros((tolls.BEST_VALUE + 1, 0)))


def theta_for(periods: Sequence[Clearing]) -> float:
    """The tolls add at most θμ to μ, so firmer rows cost step rate.

    Many weak rows that bind at once swing against each other, and a day waits for its worst period.
    """
    if len(periods) == 1:
        return _THETA
    binding = [int(np.count_nonzero(each.tolls)) for each in periods if isinstance(each, Congested)]
    return min(_THETA * max(max(binding, default=0) - _FEW_BINDING + 1, 1), _MOST_THETA)


def breakable(source: RowSource, fleet: Fleet, demand: float) -> tuple[NDArray[np.intp], Floats]:
    """The rows that some balanced dispatch within the units' limits breaks, and their matrix."""
    limited = np.flatnonzero(np.isfinite(source.lower) | np.isfinite(source.upper))
    matrix = source.matrix(limited)
    offset = source.values(np.zeros(fleet.low.size))[limited]
    broken = np.zeros(limited.size, dtype=bool)
    for first in range(0, limited.size, _BLOCK):
        block = slice(first, first + _BLOCK)
        for way, limit in ((1, source.upper), (-1, source.lower)):
            room = way * (limit[limited[block]] - offset[block])
            broken[block] |= _highest(way * matrix[block], fleet, demand) > room
    return limited[broken], matrix[broken]


def _highest(matrix: Floats, fleet: Fleet, demand: float) -> Floats:
    """The most that each row can be: the demand goes first to the units that raise it most."""
    low, high = np.maximum(fleet.low, -_FAR), np.minimum(fleet.high, _FAR)
    order = np.argsort(-matrix, axis=1)
    room = (high - low)[order]
    taken = np.clip(demand - low.sum() - (np.cumsum(room, axis=1) - room), 0, room)
    return (np.take_along_axis(matrix, order, axis=1) * (low[order] + taken)).sum(axis=1)


def rows_of(
    source: RowSource,
    numbers: NDArray[np.intp],
    matrix: Floats,
    laplacian: sparse.csr_array,
    theta_mu: float,
    best: Clearing,
) -> Rows:
    """With g = Dᵀa for a row a, the stiffness is c_r = θμ / (|g_r| · Σ_s |g_r · g_s| / |g_s|).

    `best` serves only to measure the residual.
    """
    pulls = matrix @ laplacian
    sizes = np.sqrt(np.maximum(np.einsum("ij,ij->i", matrix, pulls), 0.0))
    # No exchange moves a row with g = 0, so its stiffness has no effect.
    inverse = np.divide(1.0, sizes, out=np.zeros_like(sizes), where=sizes > 1e-9 * sizes.max())
    overlap = np.concatenate(
        [np.abs(pulls[n : n + _BLOCK] @ matrix.T) @ inverse for n in range(0, sizes.size, _BLOCK)]
    )
    limits = np.zeros((tolls.BEST_VALUE + 1, numbers.size))
    limits[tolls.STIFFNESS] = np.divide(
        theta_mu * inverse, overlap, out=np.ones_like(sizes), where=inverse > 0
    )
    limits[tolls.OFFSET] = source.values(np.zeros(matrix.shape[1]))[numbers]
    limits[tolls.LOWER], limits[tolls.UPPER] = source.lower[numbers], source.upper[numbers]
    # Supplies change by sums of 0, so only half the spread of a row's entries counts.
    limits[tolls.REACH] = np.maximum(np.ptp(matrix, axis=1) / 2, 1e-12)
    if isinstance(best, Congested):
        limits[tolls.BEST_TOLL] = best.tolls[numbers]
        limits[tolls.BEST_VALUE] = source.values(best.solution)[numbers]
    return Rows(numbers, np.ascontiguousarray(matrix), limits)


def stiffened(chains: Chains, fleet: Fleet, barrier: Barrier) -> Chains:
    """Each chain adds its unit's own stiffness to the curvature of its powers, at most."""
    if not chains.kind.size:
        return chains
    own = stiffness_of(fleet, barrier)[chains.columns[:, 0]]
    return chains._replace(stiffness=own / _per_stiffness(chains).max(axis=1))


def _per_stiffness(chains: Chains) -> Floats:
    """c·aaᵀ is at most c · diag(|a_i| · Σ|a|)."""
    sizes = np.abs(chains.weights)
    return sizes * sizes.sum(axis=1, keepdims=True)


def chain_curvature(chains: Chains, size: int) -> Floats | float:
    """What the chains add at most to the curvature of each of `size` powers."""
    if not chains.kind.size:
        return 0.0
    periods, added = chains.limits.shape[2], _per_stiffness(chains) * chains.stiffness[:, None]
    return np.tile(np.bincount(chains.columns.ravel(), added.ravel(), size // periods), periods)
