"""Units' limits on the chart of powers."""

from typing import Any

import numpy as np

from dermviz.engine import SUPPLY_HIGH, SUPPLY_LOW, Floats, StretchResult
from dermviz.figures.series import by_unit
from dermviz.figures.style import MUTED, Figure, StepAxis, encoded, line, literal
from dermviz.model.scale import scale_of
from dermviz.run import Run

_NAME = "limit passed"
_STYLE = {"width": 1.2, "dash": "2px,3px"}


def passed_limits(run: Run, clock: StepAxis, colours: list[str]) -> list[Figure]:
    """A dotted line in the unit's colour along each limit that was passed, and a key to them."""
    points: dict[str, list[tuple[float, float, str]]] = {}
    scale = scale_of(run.scenario)
    for stretch in run.stretches:
        problem, (start, end) = stretch.problem, _span(stretch, clock)
        for place, side, limit in _passed(stretch):
            label, level = f"{literal(problem.units[place].label)}: {side}", scale.factor * limit
            points.setdefault(colours[problem.members[place]], []).extend(
                [(start, level, label), (end, level, label), (np.nan, np.nan, "")]
            )
    hover = "%{text} %{y} " + f"{scale.power}<extra></extra>"
    shared: dict[str, Any] = {"legendgroup": _NAME, "hovertemplate": hover}
    traces = []
    for ink, each in points.items():
        x, y, text = zip(*each, strict=True)
        style = _STYLE | {"color": ink}
        traces.append(line(x, y, _NAME, style, text=list(text), showlegend=False, **shared))
    key = line([np.nan], [np.nan], _NAME, _STYLE | {"color": MUTED}, **shared)
    return [*traces, key] if traces else []


def all_limits(run: Run, clock: StepAxis) -> dict[str, Any]:
    """By stretch and unit, NaN for none: the page draws those of the selected unit."""
    sides = [[by_unit(run, each, side) for side in _min_and_max(each)] for each in run.stretches]
    scale = scale_of(run.scenario)
    least, most = scale.factor * np.where(np.isfinite(sides), sides, np.nan).swapaxes(0, 1)
    return {
        "measure": scale.power,
        "units": [unit.id for unit in run.scenario.units],
        "spans": [_span(stretch, clock) for stretch in run.stretches],
        "min": encoded(least),
        "max": encoded(most),
    }


def _span(stretch: StretchResult, clock: StepAxis) -> list[float]:
    return clock.at([stretch.first_step, max(stretch.step, 1)]).tolist()


def _min_and_max(stretch: StretchResult) -> Floats:
    fleet = stretch.fleet
    return np.sort([fleet.sign * fleet.low, fleet.sign * fleet.high], axis=0) + 0.0


def _passed(stretch: StretchResult) -> list[tuple[int, str, float]]:
    fleet, found = stretch.fleet, []
    for place in np.flatnonzero(stretch.passed_limits).tolist():
        seen, sign = stretch.extremes[:, :, place], float(fleet.sign[place])
        for way, limit, farthest in (
            (-1, fleet.low[place], seen[:, SUPPLY_LOW].min()),
            (1, fleet.high[place], seen[:, SUPPLY_HIGH].max()),
        ):
            if way * (farthest - limit) > 0:
                found.append((place, "max" if way == sign else "min", sign * limit + 0.0))
    return found
