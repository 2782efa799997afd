"""Tolls on chains: the rows that limit one sequence along time, taken together.

One by one, rows of running sums are nearly parallel, and cost T² to evaluate. A chain's owner
instead charges for the distance to the nearest sequence that keeps them all, which is as well
conditioned as the limit of a single unit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Indices
from dermviz.engine.compiled import inlined, inner
from dermviz.engine.rows.projections import beyond_steps, beyond_sums
from dermviz.engine.vectors import flushed, larger

# What a chain limits: the running sums of its sequence, or the steps from period to period.
SUMS, STEPS = range(2)
# Rows of Chains.limits[chain].
LOWER, UPPER, BEST_TOLL, BEST_VALUE = range(4)
# Rows of ChainTolls.state.
MULTIPLIER, TOLL, SEQUENCE = range(3)
_SHIFTED = 4


class Chains(NamedTuple):
    """A chain's sequence is, in each period, a weighted sum of two of that period's powers."""

    kind: NDArray[np.int64]
    columns: Indices
    weights: Floats
    stiffness: Floats
    tolerance: Floats
    limits: Floats
    """By chain, row and period."""


class ChainTolls(NamedTuple):
    chains: Chains
    state: Floats
    """By row, chain and period."""
    worst_excess: Floats
    """By chain, the furthest that a row has been outside its limits."""
    work: Floats


def no_chains(count: int = 0, periods: int = 1) -> Chains:
    return Chains(
        np.zeros(count, np.int64),
        np.zeros((count, 2), np.uint32),
        np.zeros((count, 2)),
        np.zeros(count),
        np.zeros(count),
        np.zeros((count, BEST_VALUE + 1, periods)),
    )


def no_chain_tolls_yet(chains: Chains) -> ChainTolls:
    count, _, periods = chains.limits.shape
    state = np.zeros((SEQUENCE + 1, count, periods))
    return ChainTolls(chains, state, np.zeros(count), np.zeros((_SHIFTED + 1, 2 * periods + 2)))


@inlined
def _row(
    chains: Chains, k: int, t: int, last: float, now: float, before: float
) -> tuple[float, float]:
    """A row's value, from the last row's and the sequence, and how far it is past its limits."""
    value = last + now if chains.kind[k] == SUMS else now - before
    outside = larger(value - chains.limits[k, UPPER, t], chains.limits[k, LOWER, t] - value)
    return value, larger(outside, 0.0)


@inner
def add_chain_tolls(tolls: ChainTolls | None, supply: Floats, price: Floats) -> None:
    """t = sequence + ν/c      toll = c · (t - the nearest that keeps the limits)"""
    if tolls is None:
        return
    chains, state = tolls.chains, tolls.state
    periods = state.shape[2]
    width, shifted = supply.size // periods, tolls.work[_SHIFTED, :periods]
    for k in range(chains.kind.size):
        i, j = np.int64(chains.columns[k, 0]), np.int64(chains.columns[k, 1])
        a, b, c = chains.weights[k, 0], chains.weights[k, 1], chains.stiffness[k]
        toll, limits, inverse = state[TOLL, k], chains.limits[k], 1.0 / c
        value, before, worst = 0.0, 0.0, tolls.worst_excess[k]
        for t in range(periods):
            now = state[SEQUENCE, k, t] = a * supply[t * width + i] + b * supply[t * width + j]
            shifted[t] = now + state[MULTIPLIER, k, t] * inverse
            value, outside = _row(chains, k, t, value, now, before)
            before, worst = now, larger(worst, outside)
        tolls.worst_excess[k] = worst
        if chains.kind[k] == SUMS:
            beyond_sums(shifted, limits[LOWER], limits[UPPER], tolls.work, toll)
        else:
            beyond_steps(shifted, limits[UPPER, periods - 1], tolls.work, toll)
        for t in range(periods):
            toll[t] *= c
            price[t * width + i] += a * toll[t]
            price[t * width + j] += b * toll[t]


@inlined
def follow_chain_tolls(tolls: ChainTolls | None, rate: float) -> None:
    """ν ← ν + ρ · (toll - ν)"""
    if tolls is None:
        return
    for k in range(tolls.chains.kind.size):
        multiplier, toll = tolls.state[MULTIPLIER, k], tolls.state[TOLL, k]
        for t in range(toll.size):
            multiplier[t] = flushed(multiplier[t] + rate * (toll[t] - multiplier[t]))


@inner
def chains_standing(tolls: ChainTolls | None) -> tuple[float, float]:
    """The chains' part of the residual, and their unrest in tolerances: how far a row is outside
    its limits, or a sequence from the nearest one for which its tolls are right."""
    if tolls is None:
        return 0.0, 0.0
    chains, state = tolls.chains, tolls.state
    residual = unrest = 0.0
    for k in range(chains.kind.size):
        limits, c = chains.limits[k], chains.stiffness[k]
        value = before = worst = 0.0
        for t in range(state.shape[2]):
            now = state[SEQUENCE, k, t]
            value, outside = _row(chains, k, t, value, now, before)
            before = now
            residual += abs(limits[BEST_TOLL, t] * (value - limits[BEST_VALUE, t]))
            residual += 0.5 * c * outside**2
            pull = abs(state[TOLL, k, t] - state[MULTIPLIER, k, t]) / c
            worst = larger(worst, larger(outside, pull))
        unrest = larger(unrest, worst / chains.tolerance[k])
    return residual, unrest


@inlined
def record_chain_tolls(tolls: ChainTolls | None, frame: NDArray[np.float32]) -> None:
    """At the end of the frame."""
    if tolls is not None:
        _, chains, periods = tolls.state.shape
        first = frame.size - chains * periods
        for k in range(chains):
            for t in range(periods):
                frame[first + k * periods + t] = tolls.state[TOLL, k, t]
