"""Tolls on chains: the rows that limit one sequence along time, taken together.

One by one, rows of running sums are nearly parallel, and cost T² to evaluate. A chain's owner
instead charges for the distance to the nearest sequence that keeps them all, which is as well
conditioned as the limit of a single unit.
"""

from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import inlined, inner
from dermviz.engine.compiling.vectors import flushed, larger
from dermviz.engine.kernel.projections import KNOT, beyond_steps, beyond_sums

CHAIN = table_type(
    sums=bool,  # Whether it limits its sequence's running sums, or else its steps.
    powers=(np.int64, 2),
    weights=(float, 2),
    stiffness=float,
    tolerance=float,
    worst_excess=float,
)


class ChainTolls(NamedTuple):
    """A chain's sequence is, in each period, a weighted sum of two of that period's powers.

    The arrays from `lower` to `sequence` are by chain and period.
    """

    rate: float
    chains: Table
    lower: Floats
    upper: Floats
    multiplier: Floats
    toll: Floats
    sequence: Floats
    shifted: Floats
    """Room for one chain's t."""
    knots: Table


def no_chain_tolls(rate: float, chains: Table, lower: Floats, upper: Floats) -> ChainTolls:
    multiplier, toll, sequence = np.zeros((3, *lower.shape))
    shifted, knots = np.zeros(lower.shape[1]), np.zeros(2 * lower.shape[1] + 2, KNOT)
    return ChainTolls(rate, chains, lower, upper, multiplier, toll, sequence, shifted, knots)


@inner
def add_chain_tolls(tolls: ChainTolls, supply: Floats, price: Floats) -> None:
    """t = sequence + ν/c      toll = c · (t - the nearest that keeps the limits)"""
    periods, shifted = tolls.shifted.size, tolls.shifted
    width = supply.size // periods
    for k in range(tolls.chains.size):
        chain, toll, lower, upper = tolls.chains[k], tolls.toll[k], tolls.lower[k], tolls.upper[k]
        i, j, a, b = (
            chain["powers"][0],
            chain["powers"][1],
            chain["weights"][0],
            chain["weights"][1],
        )
        sums, c, worst = chain["sums"], chain["stiffness"], chain["worst_excess"]
        value, before, inverse = 0.0, 0.0, 1.0 / c
        for t in range(periods):
            now = tolls.sequence[k, t] = a * supply[t * width + i] + b * supply[t * width + j]
            shifted[t] = now + tolls.multiplier[k, t] * inverse
            value, before = value + now if sums else now - before, now
            worst = larger(worst, larger(value - upper[t], lower[t] - value))
        chain["worst_excess"] = worst
        if sums:
            beyond_sums(shifted, lower, upper, tolls.knots, toll)
        else:
            beyond_steps(shifted, lower, upper, tolls.knots, toll)
        for t in range(periods):
            toll[t] *= c
            price[t * width + i] += a * toll[t]
            price[t * width + j] += b * toll[t]


@inlined
def follow_chain_tolls(tolls: ChainTolls) -> None:
    """ν ← ν + ρ · (toll - ν)"""
    for k in range(tolls.chains.size):
        multiplier, toll = tolls.multiplier[k], tolls.toll[k]
        for t in range(toll.size):
            multiplier[t] = flushed(multiplier[t] + tolls.rate * (toll[t] - multiplier[t]))


@inner
def chains_standing(tolls: ChainTolls, best_toll: Floats, best: Floats) -> tuple[float, float]:
    """The chains' $/h of the residual, and in tolerances how far a row is outside its limits, or a
    sequence from the nearest one for which its tolls are right.

    `best_toll` and `best` are the rows' tolls and values at the optimum, by chain and period.
    """
    residual = unrest = 0.0
    for k in range(tolls.chains.size):
        sums, c = tolls.chains[k]["sums"], tolls.chains[k]["stiffness"]
        value = before = worst = 0.0
        for t in range(tolls.shifted.size):
            now = tolls.sequence[k, t]
            value, before = value + now if sums else now - before, now
            outside = larger(larger(value - tolls.upper[k, t], tolls.lower[k, t] - value), 0.0)
            residual += abs(best_toll[k, t] * (value - best[k, t])) + 0.5 * c * outside**2
            pull = abs(tolls.toll[k, t] - tolls.multiplier[k, t]) / c
            worst = larger(worst, larger(outside, pull))
        unrest = larger(unrest, worst / tolls.chains[k]["tolerance"])
    return residual, unrest
