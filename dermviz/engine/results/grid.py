"""Line flows and prices by bus, in a run."""

from dataclasses import InitVar, dataclass

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.constraints.line_limits import LineLimits
from dermviz.engine.problem.tolerances import tolerance_for
from dermviz.engine.results.stretch import StretchResult
from dermviz.model.grid import Line
from dermviz.model.records import Record


@dataclass(frozen=True)
class LineResult(Record):
    """`flow` is in MW from source to target; 0 if the line is open. `limit` is the most MW in the
    flow's direction, by the rating or the angle limit. `toll`, in $/MWh, is positive at the limit
    from source to target and negative at the other."""

    id: str
    flow: float
    limit: float | None
    toll: float
    allowed: InitVar[tuple[float, float] | None] = None
    """The least and the most MW from source to target, where that is not ±`limit`."""

    def __post_init__(self, allowed: tuple[float, float] | None) -> None:
        # No field, as the JSON gives only the limit that the flow is heading for.
        most = np.inf if self.limit is None else self.limit
        vars(self)["allowed"] = allowed or (-most, most)

    @property
    def loading(self) -> float | None:
        return abs(self.flow) / self.limit if self.limit and self.limit > 0 else None

    @property
    def excess(self) -> float:
        lower, upper = vars(self)["allowed"]
        return max(self.flow - upper, lower - self.flow, 0.0)

    @property
    def overloaded(self) -> bool:
        return self.excess > tolerance_for(max(map(abs, vars(self)["allowed"])))


@dataclass(frozen=True)
class GridResult(Record):
    """At the end of a run. `overload` is the most MW above a limit, and `prices` are by bus."""

    overload: float
    lines: list[LineResult]
    prices: dict[str, float]

    @property
    def worst_first(self) -> list[LineResult]:
        """By loading, and then the lines without a limit by flow."""
        return sorted(self.lines, key=lambda line: (-(line.loading or 0), -abs(line.flow)))


def overloads(stretch: StretchResult, frame: int = -1, tolerances: float = 0.0) -> Floats:
    """By period, the most MW that a line is past its limit in this frame, enforced or not. Lines
    within so many tolerances of their limits count as 0."""
    if not (lines := stretch.problem.lines):
        return np.zeros(stretch.problem.periods)
    flows = lines.flows(stretch.problem.by_period(stretch.record.supply[frame]))
    excess = np.maximum(flows - lines.upper, lines.lower - flows)
    return excess.max(axis=1, initial=0.0, where=excess > tolerances * lines.tolerance)


def grid_result(stretch: StretchResult) -> GridResult:
    """Of the stretch's period. Without one: of the peak, with the worst overload of any period."""
    grid, period = stretch.scenario.grid, stretch.period
    shown = stretch.problem.peak if period is None else period
    assert grid
    by_row = stretch.row_record.tolls[shown][None]
    found = _by_line_and_bus(stretch, shown, np.array([-1]), by_row)
    flows, tolls, prices = (each[0].tolist() for each in found)
    lines = list(map(_line_result, grid.lines, flows, tolls))
    overload = max((line.excess for line in lines), default=0.0)
    if period is None and stretch.problem.periods > 1:
        overload = float(overloads(stretch).max())
    return GridResult(
        overload, lines, dict(zip((bus.id for bus in grid.buses), prices, strict=True))
    )


def _line_result(line: Line, flow: float, toll: float) -> LineResult:
    if np.isnan(flow):
        return LineResult(line.id, 0.0, line.limit, toll)
    lower, upper = line.flow_limits
    most = upper if flow >= 0 else -lower
    return LineResult(line.id, flow, most + 0.0 if most < np.inf else None, toll, (lower, upper))


def grid_frames(stretch: StretchResult, frames: Places) -> tuple[Floats, Floats]:
    """By recorded frame: the flows in MW, NaN on an open line, and the prices at the buses."""
    period = stretch.problem.peak if stretch.period is None else stretch.period
    flows, _, prices = _by_line_and_bus(stretch, period, frames, stretch.tolls_in(period, frames))
    return flows, prices


def _by_line_and_bus(
    stretch: StretchResult, period: int, frames: Places, by_row: Floats
) -> tuple[Floats, Floats, Floats]:
    """Flows, tolls and prices by frame, from the tolls by frame and row."""
    grid, lines, span = stretch.scenario.grid, stretch.problem.lines, stretch.problem.span(period)
    assert grid and lines
    flows = np.full((frames.size, len(grid.lines)), np.nan)
    flows[:, lines.numbers] = lines.flows(stretch.record.supply[frames, span], period) + 0.0
    tolls = np.zeros(flows.shape)
    if own := stretch.setup.rows.span_of(LineLimits):
        tolls[:, lines.numbers] = by_row[:, own] + 0.0
    energy = stretch.problem.mean_by_unit(stretch.record.price[frames, span]).mean(axis=2)
    return flows, tolls, energy + lines.congestion(tolls[:, lines.numbers])
