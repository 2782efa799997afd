"""A stretch's units and links as the flat arrays that compiled code reads."""

import math
from collections.abc import Collection, Sequence
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dermviz.model.timeline import Stretch
from dermviz.model.units import Link, Unit

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

SEGMENT_LOW, SEGMENT_HIGH, SEGMENT_SLOPE, SEGMENT_INTERCEPT = range(4)


class Fleet(NamedTuple):
    """Costs and limits in terms of supply. Unit i's curve is segments[first[i]:first[i + 1]]."""

    sign: Floats
    gamma: Floats
    beta: Floats
    alpha: Floats
    low: Floats
    high: Floats
    curved: Indices
    first: Indices
    segments: Floats


class Network(NamedTuple):
    """`number` is a link's place in the scenario, which decides its draws and its turn."""

    source: Indices
    target: Indices
    weight: Floats
    number: Indices


def indices(values: Sequence[int]) -> Indices:
    # Unsigned, so that compiled code needs no check for negative indices.
    return np.array(values, dtype=np.uint32)


def _column(parts: Collection[Unit | Link], field: str) -> Floats:
    """One field of every unit or link, with NaN where it is absent."""
    return np.fromiter(map(attrgetter(field), parts), float, len(parts))


def fleet_of(units: Sequence[Unit]) -> Fleet:
    sign, gamma, beta, alpha, least, most = (
        _column(units, field) for field in ("sign", "gamma", "beta", "alpha", "min", "max")
    )
    least, most = np.fmax(least, -np.inf), np.fmin(most, np.inf)
    low, high = np.where(sign > 0, (least, most), (-most, -least))
    curves = [_segments(unit) if unit.curve else () for unit in units]
    return Fleet(
        *(sign, gamma, sign * beta, alpha, low, high),
        curved=indices([i for i, curve in enumerate(curves) if curve]),
        first=indices(list(accumulate(map(len, curves), initial=0))),
        segments=np.array([row for curve in curves for row in curve], dtype=float).reshape(-1, 4),
    )


def _segments(unit: Unit) -> list[tuple[float, float, float, float]]:
    points = sorted((unit.sign * power, cost) for power, cost in unit.curve or ())
    slopes = sorted(unit.sign * slope for slope in unit.slopes)
    edges = [-math.inf, *(supply for supply, _ in points[1:-1]), math.inf]
    return [
        (edges[k], edges[k + 1], slope, points[k][1] - slope * points[k][0])
        for k, slope in enumerate(slopes)
    ]


def fleet_at(fleet: Fleet, places: NDArray[np.intp]) -> Fleet:
    """The fleet of these units, each as often as it is listed."""
    counts = np.diff(fleet.first).astype(np.intp)[places]
    first = np.append(0, np.cumsum(counts))
    segments = np.arange(first[-1]) + np.repeat(fleet.first[places] - first[:-1], counts)
    per_unit = ("sign", "gamma", "beta", "alpha", "low", "high")
    return Fleet(
        **{name: getattr(fleet, name)[places] for name in per_unit},
        curved=np.flatnonzero(counts).astype(np.uint32),
        first=first.astype(np.uint32),
        segments=fleet.segments[segments],
    )


def network_of(stretch: Stretch) -> Network:
    place = {unit.id: index for index, unit in enumerate(stretch.units.values())}
    links = stretch.links.values()
    return Network(
        source=indices([place[link.source] for link in links]),
        target=indices([place[link.target] for link in links]),
        weight=_column(links, "weight"),
        number=indices(list(stretch.links)),
    )


def unit_costs(fleet: Fleet, supply: Floats) -> Floats:
    """Each unit's cost in $/h, without limit terms."""
    costs = (fleet.gamma * supply + fleet.beta) * supply + fleet.alpha
    if fleet.curved.size:
        at = np.repeat(supply, np.diff(fleet.first))
        lines = fleet.segments[:, SEGMENT_SLOPE] * at + fleet.segments[:, SEGMENT_INTERCEPT]
        costs[fleet.curved] = np.maximum.reduceat(lines, fleet.first[fleet.curved])
    return costs


def excess(fleet: Fleet, supply: Floats) -> Floats:
    """How far each unit is outside its limits, in MW."""
    return np.maximum(np.maximum(supply - fleet.high, fleet.low - supply), 0.0)
