"""Costs and limits as flat arrays, in terms of supply."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Floats, Indices, Places, Table, column, indices, table_type
from dermviz.model.units import Unit

_SEGMENT = table_type(low=float, high=float, slope=float, intercept=float)


class Fleet(NamedTuple):
    """Entry i costs γx² + βx + α in $/h, plus any curve in segments[first[i]:first[i + 1]]."""

    sign: Floats
    gamma: Floats
    beta: Floats
    alpha: Floats
    low: Floats
    high: Floats
    curved: Indices
    """The entries that have a curve."""
    first: Indices
    segments: Table


def fleet_of(units: Sequence[Unit]) -> Fleet:
    sign = column(units, "sign")
    least, most = np.fmax(column(units, "min"), -np.inf), np.fmin(column(units, "max"), np.inf)
    low, high = np.where(sign > 0, (least, most), (-most, -least))
    curves = [_segments(unit) if unit.curve else () for unit in units]
    return Fleet(
        sign=sign,
        gamma=column(units, "gamma"),
        beta=sign * column(units, "beta"),
        alpha=column(units, "alpha"),
        low=low,
        high=high,
        curved=indices([i for i, curve in enumerate(curves) if curve]),
        first=indices(list(accumulate(map(len, curves), initial=0))),
        segments=np.array([segment for curve in curves for segment in curve], _SEGMENT),
    )


def _segments(unit: Unit) -> list[tuple[float, float, float, float]]:
    points = sorted((unit.sign * power, cost) for power, cost in unit.curve or ())
    slopes = sorted(unit.sign * slope for slope in unit.slopes)
    edges = [-math.inf, *(supply for supply, _ in points[1:-1]), math.inf]
    return [
        (edges[k], edges[k + 1], slope, points[k][1] - slope * points[k][0])
        for k, slope in enumerate(slopes)
    ]


def fleet_at(fleet: Fleet, places: Places) -> Fleet:
    """The fleet of these entries, each as often as it is listed."""
    counts = np.diff(fleet.first).astype(np.intp)[places]
    first = np.append(0, np.cumsum(counts))
    segments = np.arange(first[-1]) + np.repeat(fleet.first[places] - first[:-1], counts)
    per_entry = ("sign", "gamma", "beta", "alpha", "low", "high")
    return Fleet(
        **{name: getattr(fleet, name)[places] for name in per_entry},
        curved=indices(np.flatnonzero(counts)),
        first=indices(first),
        segments=fleet.segments[segments],
    )


def with_tariffs(fleet: Fleet, taking: Floats, supplying: Floats) -> Fleet:
    """The fleet with these $/MWh added to the slope of each cost below 0, and above it."""
    bent = (fleet.low < 0) & (fleet.high > 0) & (taking != supplying)
    added = np.where(bent, 0.0, np.where(fleet.high > 0, supplying, taking))
    fleet = fleet._replace(beta=fleet.beta + added)
    if not bent.any():
        return fleet
    curves = np.split(fleet.segments, fleet.first[1:-1])
    for i in np.flatnonzero(bent).tolist():
        whole = curves[i] if curves[i].size else np.array([(-np.inf, np.inf, 0, 0)], _SEGMENT)
        below, above = whole[whole["low"] < 0], whole[whole["high"] > 0]
        below["high"][-1] = above["low"][0] = 0.0
        below["slope"] += taking[i]
        above["slope"] += supplying[i]
        curves[i] = np.append(below, above)
    counts = [curve.size for curve in curves]
    return fleet._replace(
        curved=indices(np.flatnonzero(counts)),
        first=indices(np.cumsum([0, *counts])),
        segments=np.concatenate([curve for curve in curves if curve.size]),
    )


def unit_costs(fleet: Fleet, supply: Floats) -> Floats:
    """Each entry's cost in $/h, without limit terms."""
    costs = (fleet.gamma * supply + fleet.beta) * supply + fleet.alpha
    if fleet.curved.size:
        at = np.repeat(supply, np.diff(fleet.first))
        lines = fleet.segments["slope"] * at + fleet.segments["intercept"]
        costs[fleet.curved] += np.maximum.reduceat(lines, fleet.first[fleet.curved])
    return costs


def excess(fleet: Fleet, supply: Floats) -> Floats:
    """How far each entry is outside its limits, in MW."""
    return np.maximum(np.maximum(supply - fleet.high, fleet.low - supply), 0.0)


def share(supply: Floats, low: Floats, high: Floats, demand: float) -> Floats:
    """Move the supplies in proportion to headroom, as governors do, until they meet the demand.

    Units with unlimited headroom, if there are any, share the whole change equally.
    """
    missing = demand - math.fsum(supply.tolist())
    headroom = np.maximum(high - supply if missing > 0 else supply - low, 0.0)
    unlimited = np.isinf(headroom)
    if unlimited.any():
        return supply + missing * unlimited / unlimited.sum()
    total = headroom.sum()
    return supply + headroom * max(-1.0, min(1.0, missing / total)) if total > 0 else supply.copy()
