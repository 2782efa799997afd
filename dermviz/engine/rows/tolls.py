"""Tolls in the kernel. A row's owner measures it, and announces its toll to all units."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats
from dermviz.engine.compiled import inlined, inner, summing
from dermviz.engine.prices import clip

# Rows of Tolls.limits. A row of the matrix spans one period's powers, from number FIRST on.
FIRST, OFFSET, LOWER, UPPER, STIFFNESS, REACH, BEST_TOLL, BEST_VALUE = range(8)
# Rows of Tolls.state.
MULTIPLIER, TOLL, VALUE, WAKE = range(4)
# Entries of Tolls.totals.
AWAKE, NEXT_WAKE, WORST_EXCESS = range(3)

# In $/MWh. A multiplier that has decayed to this is let go, so that its row can sleep.
_NEGLIGIBLE = 1e-12


class Tolls(NamedTuple):
    """Most rows are far from their limits. Such a row sleeps until the units have travelled far
    enough to have used up its slack: REACH is the most that a MW of travel moves it.
    """

    matrix: Floats
    limits: Floats
    state: Floats
    awake: NDArray[np.int64]
    """The first AWAKE entries are the rows that are looked at in every step."""
    totals: Floats


def no_tolls_yet(matrix: Floats, limits: Floats) -> Tolls:
    rows = len(matrix)
    return Tolls(matrix, limits, np.zeros((4, rows)), np.zeros(rows, dtype=np.int64), np.zeros(3))


@summing
def _dot(row: Floats, supply: Floats) -> float:
    total = 0.0
    for i in range(row.size):
        total += row[i] * supply[i]
    return total


@inlined
def _wake(tolls: Tolls, travel: float) -> None:
    count, soonest = int(tolls.totals[AWAKE]), np.inf
    for r in range(tolls.awake.size):
        if tolls.state[WAKE, r] <= travel:
            tolls.state[WAKE, r], tolls.awake[count] = np.inf, r
            count += 1
        soonest = min(soonest, tolls.state[WAKE, r])
    tolls.totals[AWAKE], tolls.totals[NEXT_WAKE] = count, soonest


@inner
def add_tolls(tolls: Tolls | None, supply: Floats, travel: float, price: Floats) -> None:
    """t = A·x + b + ν/c      toll = c · (t - clip(t, lower, upper))      price += Aᵀ·toll"""
    if tolls is None:
        return
    limits, state, totals = tolls.limits, tolls.state, tolls.totals
    if travel >= totals[NEXT_WAKE]:
        _wake(tolls, travel)
    kept = 0
    for k in range(int(totals[AWAKE])):
        r = tolls.awake[k]
        row, c, multiplier = tolls.matrix[r], limits[STIFFNESS, r], state[MULTIPLIER, r]
        value = state[VALUE, r] = _dot(row, supply[int(limits[FIRST, r]) :]) + limits[OFFSET, r]
        below, above = limits[LOWER, r] - value, limits[UPPER, r] - value
        toll = state[TOLL, r] = multiplier - clip(multiplier, c * below, c * above)
        slack = min(above, -below)
        totals[WORST_EXCESS] = max(totals[WORST_EXCESS], -slack)
        if toll != 0.0:
            prices = price[int(limits[FIRST, r]) :]
            for i in range(row.size):
                prices[i] += toll * row[i]
        if toll != 0.0 or multiplier != 0.0:
            tolls.awake[kept] = r
            kept += 1
        else:
            state[WAKE, r] = travel + slack / limits[REACH, r]
            totals[NEXT_WAKE] = min(totals[NEXT_WAKE], state[WAKE, r])
    totals[AWAKE] = kept


@inlined
def follow_tolls(tolls: Tolls | None, rate: float) -> None:
    """ν ← ν + ρ · (toll - ν)"""
    if tolls is None:
        return
    state = tolls.state
    for k in range(int(tolls.totals[AWAKE])):
        r = tolls.awake[k]
        multiplier = state[MULTIPLIER, r] + rate * (state[TOLL, r] - state[MULTIPLIER, r])
        state[MULTIPLIER, r] = multiplier if abs(multiplier) > _NEGLIGIBLE else 0.0


@inlined
def unrest(tolls: Tolls | None) -> float:
    """The furthest that a row is outside its limits, or short of one for which it charges."""
    if tolls is None:
        return 0.0
    worst = 0.0
    for k in range(int(tolls.totals[AWAKE])):
        r = tolls.awake[k]
        pull = tolls.state[TOLL, r] - tolls.state[MULTIPLIER, r]
        worst = max(worst, abs(pull) / tolls.limits[STIFFNESS, r])
    return worst


@inner
def rows_residual(tolls: Tolls | None, supply: Floats) -> float:
    """The rows' part of the cost above the optimum. A broken row is a cost, never a saving."""
    if tolls is None:
        return 0.0
    limits, total = tolls.limits, 0.0
    for r in range(tolls.awake.size):
        if limits[BEST_TOLL, r] != 0.0:
            value = _dot(tolls.matrix[r], supply[int(limits[FIRST, r]) :]) + limits[OFFSET, r]
            total += abs(limits[BEST_TOLL, r] * (value - limits[BEST_VALUE, r]))
    for k in range(int(tolls.totals[AWAKE])):
        r = tolls.awake[k]
        value = tolls.state[VALUE, r]
        outside = value - clip(value, limits[LOWER, r], limits[UPPER, r])
        total += 0.5 * limits[STIFFNESS, r] * outside**2
    return total


@inlined
def record_tolls(tolls: Tolls | None, frame: NDArray[np.float32]) -> None:
    if tolls is not None:
        for r in range(tolls.awake.size):
            frame[r] = tolls.state[TOLL, r]
