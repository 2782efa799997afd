"""A convex quadratic programme, scaled for Clarabel, whose answer is checked before it is used."""

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from dermviz.engine.arrays import Floats

# The solver can get stuck short of the tightest tolerance, and is then asked for the next.
_TOLERANCES = (1e-11, 1e-9, 1e-8)
# In typical sizes: what an answer may miss the conditions of optimality by, and a bound by.
_CHECKED, _AT_A_BOUND = 1e-6, 1e-9
# A bound or a slope beyond this many typical sizes would drown the others in rounding.
_FAR = 1e3


class Objective(NamedTuple):
    """½ xᵀ·curvature·x + slope·x, over x between `low` and `high`."""

    curvature: Any
    slope: Floats
    low: Floats
    high: Floats
    typical_size: float
    typical_slope: float


def minimise(
    aim: Objective, matrix: Any, lower: Floats, upper: Floats
) -> tuple[Floats, Floats] | None:
    """The best x with lower ≤ matrix · x ≤ upper, and a toll for each row. None if none is found.

    People write 1e9 for "never" and "no limit". So far bounds are left out, and far slopes are
    capped. The answer stands if it touches none of these; otherwise the scale is widened.
    """
    # What cannot move has no interior, which an interior-point method needs.
    moves = aim.high > aim.low
    point = np.where(moves, 0.0, aim.low)
    base, curvature = matrix @ point, sparse.csr_array(aim.curvature)
    rows = sparse.vstack([matrix[:, moves], sparse.eye_array(int(moves.sum()))], "csr")
    low, high, slope = aim.low[moves], aim.high[moves], (aim.slope + curvature @ point)[moves]
    lower, upper = np.append(lower - base, low), np.append(upper - base, high)
    curvature, size, price = curvature[moves][:, moves], aim.typical_size, aim.typical_slope
    while True:
        near_lower = np.where((lower < -_FAR * size) & (lower < upper), -np.inf, lower)
        near_upper = np.where((upper > _FAR * size) & (lower < upper), np.inf, upper)
        capped = np.clip(slope, -_FAR * price, _FAR * price)
        found = _solve(
            curvature * (size / price), capped / price, rows, near_lower / size, near_upper / size
        )
        if found is None:
            if (near_lower == lower).all() and (near_upper == upper).all():
                return None
            size *= _FAR
            continue
        x, values = size * found[0], rows @ (size * found[0])
        x = np.where(x - low < _AT_A_BOUND * size, low, x)
        x = np.where(high - x < _AT_A_BOUND * size, high, x)
        if (np.maximum(values - upper, lower - values) > _FAR * _CHECKED * size).any():
            size *= _FAR
        elif ((slope > capped) & (x > low) | (slope < capped) & (x < high)).any():
            price *= _FAR
        else:
            point[moves] = x
            return point, price * found[1][: base.size]


def _solve(
    curvature: Any, slope: Floats, rows: Any, lower: Floats, upper: Floats
) -> tuple[Floats, Floats] | None:
    import clarabel

    equal = lower == upper
    limited = (equal, ~equal & np.isfinite(upper), ~equal & np.isfinite(lower))
    which = np.concatenate([np.flatnonzero(each) for each in limited])
    way = np.repeat([1.0, 1.0, -1.0], [each.sum() for each in limited])
    # As Clarabel takes it: matrix · x ≤ bounds, with the equalities first.
    matrix = sparse.csc_array(sparse.diags_array(way) @ rows[which])
    bounds, equalities = np.where(way > 0, upper[which], -lower[which]), int(equal.sum())
    cones = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(way.size - equalities)]
    settings, triangle = clarabel.DefaultSettings(), sparse.triu(curvature, format="csc")
    settings.verbose, settings.max_threads = False, 1
    settings.reduced_tol_gap_abs = settings.reduced_tol_gap_rel = settings.reduced_tol_feas = 1e-7
    for tolerance in _TOLERANCES:
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = tolerance
        result = clarabel.DefaultSolver(triangle, slope, matrix, bounds, cones, settings).solve()
        if "Infeasible" in str(result.status):
            break
        if str(result.status) not in ("Solved", "AlmostSolved"):
            continue
        x, duals = np.array(result.x), np.array(result.z)
        gradient, slack = curvature @ x + slope, bounds - matrix @ x
        misses = (
            max(np.abs(slack[:equalities]).max(initial=0.0), -slack.min(initial=0.0)),
            np.abs(gradient + matrix.T @ duals).max(initial=0.0) / np.abs(duals).max(initial=1.0),
            abs(duals @ slack) / max(np.abs(gradient) @ np.abs(x), 1.0),
        )
        if max(misses) <= _CHECKED:
            return x, np.bincount(which, way * duals, lower.size).astype(float)
    return None
