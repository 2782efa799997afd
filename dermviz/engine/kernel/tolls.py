"""The joint tolls of shared rows, which a monitor sets for all rows of a period together.

Each watched row is one-sided, a·x ≤ u. With the compliance H of those rows, in each step:

    toll = the λ ≥ 0 that minimises ½ (λ - ν)ᵀ H (λ - ν) - λᵀ (A·x - u)
    p += Aᵀ·toll      ν ← ν + ρ · (toll - ν)
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats, Table, table_type
from dermviz.engine.compiling.decorators import inlined, inner
from dermviz.engine.compiling.vectors import add_multiple, dot, flushed

WATCHED = table_type(
    limit=np.int64,  # Which row, and which side of it.
    entries=np.int64,  # Its a, as a row of SharedTolls.matrix.
    column=np.int64,  # Where the record keeps its toll.
    bound=float,
    tolerance=float,
    excess=float,  # a·x - u
    worst_excess=float,
    charging=bool,
)

# In tolerances: a row that charges nothing may be this far over, or rounding would flip it.
_ROUNDING = 1e-7


class SharedTolls(NamedTuple):
    """The arrays after `used` are by period and watched row, of which the first so many count."""

    rate: float
    matrix: Floats
    used: NDArray[np.int64]
    watched: Table
    multiplier: Floats
    toll: Floats
    compliance: Floats
    """H: how far each row gives way to each toll."""
    factor: Floats
    """The Cholesky factor of H over the rows that charge. They seldom change, so it is kept."""
    pull: Floats
    """Room for H·ν + A·x - u."""


def no_shared_tolls(rate: float, matrix: Floats, periods: int, room: int) -> SharedTolls:
    """With room for so many watched rows in each period."""
    multiplier, toll, pull = np.zeros((3, periods, room))
    compliance, factor = np.zeros((2, periods, room, room))
    count, watched = np.zeros(periods, np.int64), np.zeros((periods, room), WATCHED)
    return SharedTolls(rate, matrix, count, watched, multiplier, toll, compliance, factor, pull)


@inner
def add_shared_tolls(tolls: SharedTolls, supply: Floats, price: Floats) -> None:
    width = tolls.matrix.shape[1]
    for period in range(tolls.used.size):
        count, first = tolls.used[period], period * width
        rows, toll, pull = tolls.watched[period, :count], tolls.toll[period], tolls.pull[period]
        compliance, multiplier = tolls.compliance[period], tolls.multiplier[period, :count]
        for r in range(count):
            row = rows[r]
            row["excess"] = dot(tolls.matrix[row["entries"]], supply[first:]) - row["bound"]
            row["worst_excess"] = max(row["worst_excess"], row["excess"])
            pull[r] = dot(multiplier, compliance[r]) + row["excess"]
        _minimise(rows, compliance, tolls.factor[period], pull, toll[:count])
        for r in range(count):
            if toll[r] > 0.0:
                add_multiple(price[first:], toll[r], tolls.matrix[rows[r]["entries"]])


@inlined
def _minimise(rows: Table, compliance: Floats, factor: Floats, pull: Floats, toll: Floats) -> None:
    """Solve H·λ = pull over the rows that charged last, and change the first row for which that is
    wrong, until there is none. This is Murty's rule, which ends as H is positive definite."""
    for _ in range(10 * rows.size):
        for r in range(rows.size):
            # A pivot of 0 marks a row whose part of the factor is out of date.
            if factor[r, r] == 0.0:
                _factorise(rows, compliance, factor, r)
            toll[r] = (pull[r] - dot(toll[:r], factor[r])) / factor[r, r] * rows[r]["charging"]
        for r in range(rows.size - 1, -1, -1):
            toll[r] /= factor[r, r]
            add_multiple(toll, -toll[r], factor[r, :r])
        wrong = 0
        while wrong < rows.size and _is_right(rows, compliance, pull, toll, wrong):
            wrong += 1
        if wrong == rows.size:
            return
        rows[wrong]["charging"] = not rows[wrong]["charging"]
        for r in range(wrong, rows.size):
            factor[r, r] = 0.0
    for r in range(rows.size):
        toll[r] = max(toll[r], 0.0)


@inlined
def _is_right(rows: Table, compliance: Floats, pull: Floats, toll: Floats, r: int) -> bool:
    if rows[r]["charging"]:
        return toll[r] >= 0.0
    return pull[r] - dot(toll, compliance[r]) <= _ROUNDING * rows[r]["tolerance"]


@inlined
def _factorise(rows: Table, compliance: Floats, factor: Floats, r: int) -> None:
    """Row r of the factor. A row that does not charge counts as one of the identity."""
    charging = rows[r]["charging"]
    for s in range(r):
        rest = compliance[r, s] - dot(factor[r, :s], factor[s])
        factor[r, s] = rest / factor[s, s] if charging and rows[s]["charging"] else 0.0
    factor[r, r] = np.sqrt(compliance[r, r] - dot(factor[r, :r], factor[r])) if charging else 1.0


@inlined
def follow_shared_tolls(tolls: SharedTolls) -> None:
    for period in range(tolls.used.size):
        multiplier, toll = tolls.multiplier[period], tolls.toll[period]
        for r in range(tolls.used[period]):
            multiplier[r] = flushed(multiplier[r] + tolls.rate * (toll[r] - multiplier[r]))


@inner
def shared_standing(tolls: SharedTolls) -> tuple[float, float]:
    """The $/h that broken rows add to the residual, and in tolerances the furthest that a row is
    past its limit, or short of one for which it charges."""
    residual = unrest = 0.0
    for period in range(tolls.used.size):
        for r in range(tolls.used[period]):
            row = tolls.watched[period, r]
            over = max(row["excess"], 0.0)
            residual += 0.5 * over**2 / tolls.compliance[period, r, r]
            unrest = max(
                unrest, (abs(row["excess"]) if row["charging"] else over) / row["tolerance"]
            )
    return residual, unrest
