"""N-1 of lines: each is lost in turn while the dispatch is held."""

from dataclasses import dataclass

import numpy as np

from dermviz.engine import LIMIT_TOLERANCE, Floats, Lines

_MOST_LISTED = 5


@dataclass(frozen=True)
class Overload:
    id: str
    flow: float
    limit: float


@dataclass(frozen=True)
class LineOutage:
    id: str
    islands: int
    """The parts that the grid is left in."""
    worst_loading: float | None
    """The largest flow ÷ limit that is left; None where the grid splits."""
    flow: float
    """The MW that the line carried."""
    overloaded: int = 0
    overloads: tuple[Overload, ...] = ()
    """The worst few of the `overloaded` lines."""

    @property
    def severity(self) -> tuple[float, ...]:
        return self.overloaded > 0, self.islands, self.worst_loading or 0.0, abs(self.flow)


def without_lines(lines: Lines, flows: Floats, numbers: range) -> list[LineOutage]:
    physics = lines.physics
    meshed = np.array([n for n in numbers if not physics.bridges[n]], dtype=np.intp)
    after = dict(zip(meshed.tolist(), physics.flows_without(flows, meshed).T, strict=True))
    return [_outage(lines, number, float(flows[number]), after.get(number)) for number in numbers]


def _outage(lines: Lines, number: int, carried: float, flows: Floats | None) -> LineOutage:
    name = lines.names[number]
    if flows is None:
        return LineOutage(name, 2, None, carried)
    if not np.isfinite(flows).all():
        # The reactances that are left cancel, so there are no flows to speak of.
        return LineOutage(name, 1, None, carried)
    limit = np.where(flows >= 0, lines.upper, -lines.lower)
    loading = np.abs(flows) / np.maximum(limit, LIMIT_TOLERANCE * (limit <= 0))
    # As `tolerance_for`, for all lines at once.
    tolerance = np.where(limit > 0, np.minimum(LIMIT_TOLERANCE, 1e-3 * limit), LIMIT_TOLERANCE)
    over = np.flatnonzero(np.maximum(flows - lines.upper, lines.lower - flows) > tolerance)
    worst = over[np.argsort(-loading[over], kind="stable")[:_MOST_LISTED]].tolist()
    listed = tuple(Overload(lines.names[n], float(flows[n]), float(limit[n])) for n in worst)
    return LineOutage(name, 1, float(loading.max()), carried, over.size, listed)
