"""Line flows and prices by bus, in a run."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats
from dermviz.engine.rows.tolls import TOLL
from dermviz.engine.stretch_run import StretchRun
from dermviz.engine.trace import LIMIT_TOLERANCE
from dermviz.model.grid import Grid
from dermviz.model.numbers import count, significant
from dermviz.model.records import Record


@dataclass(frozen=True)
class LineResult(Record):
    """`flow` is in MW from source to target; 0 if the line is open. `toll`, in $/MWh, is positive
    at the limit in that direction and negative at the other."""

    id: str
    flow: float
    limit: float | None
    toll: float

    @property
    def loading(self) -> float | None:
        return abs(self.flow) / self.limit if self.limit else None

    @property
    def excess(self) -> float:
        return max(abs(self.flow) - self.limit, 0.0) if self.limit else 0.0

    @property
    def overloaded(self) -> bool:
        return self.excess > LIMIT_TOLERANCE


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


def grid_result(grid: Grid, stretch: StretchRun) -> GridResult:
    state = stretch.state
    flows, tolls, prices = (
        each[:, 0].tolist()
        for each in _by_line_and_bus(
            grid, stretch, state.supply[None], state.price[None], state.tolls.state[TOLL][None]
        )
    )
    lines = [
        LineResult(line.id, flow, line.limit, toll)
        for line, flow, toll in zip(grid.lines, np.nan_to_num(flows).tolist(), tolls, strict=True)
    ]
    by_bus = dict(zip((bus.id for bus in grid.buses), prices, strict=True))
    return GridResult(max((line.excess for line in lines), default=0.0), lines, by_bus)


def grid_frames(grid: Grid, stretch: StretchRun, frames: NDArray[np.intp]) -> tuple[Floats, Floats]:
    """By recorded frame: the flows, NaN on an open line, and the prices at the buses."""
    supply, tolls = stretch.supply[frames], stretch.trace.tolls[frames].astype(float)
    flows, _, prices = _by_line_and_bus(grid, stretch, supply, stretch.prices[frames], tolls)
    return flows.T, prices.T


def _by_line_and_bus(
    grid: Grid, stretch: StretchRun, supply: Floats, price: Floats, by_row: Floats
) -> tuple[Floats, Floats, Floats]:
    """Flows, tolls and prices, with a column for each row of the arguments."""
    lines = stretch.problem.market.lines
    assert lines
    flows = np.full((len(grid.lines), len(supply)), np.nan)
    flows[lines.numbers] = lines.values(supply.T) + 0.0
    tolls = np.zeros(flows.shape)
    tolls[lines.numbers[stretch.problem.rows.numbers]] = by_row.T
    return flows, tolls + 0.0, price.mean(axis=1) + lines.congestion(tolls[lines.numbers])


def overload_words(result: GridResult) -> str:
    """Empty if no line is overloaded."""
    overloaded = [line for line in result.worst_first if line.overloaded]
    if not overloaded:
        return ""
    worst, *others = overloaded
    carried = f"{significant(abs(worst.flow), 4)} MW against a limit of {worst.limit:,.10g}"
    more = f", and so {'is' if len(others) == 1 else 'are'} {count(len(others), 'other line')}"
    return f'Line "{worst.id}" is overloaded, at {carried}{more if others else ""}.'
