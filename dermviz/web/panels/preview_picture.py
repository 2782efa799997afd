"""What a table was read as, in a small picture. `assets/js/panels/preview_picture.js` draws it."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from dermviz.model.day import Day
from dermviz.model.layout import arrange
from dermviz.model.numbers import count, significant
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit

Picture = dict[str, Any]
Points = Sequence[tuple[float, float]]

_MOST_CURVES, _MOST_NODES = 12, 400


def picture_of(kind: str, scenario: Scenario) -> Picture | None:
    """SVG paths in a box of 100 by 100, a caption, and labels for the ends of any axes."""
    if kind == "units":
        return _costs(scenario.units)
    if kind in ("profile", "prices"):
        draw = _day if kind == "profile" else _prices
        return draw(scenario, scenario.day) if scenario.day else None
    if kind in ("buses", "lines"):
        grid = scenario.grid
        return _graph(grid.buses, grid.lines, "line", "buses") if grid else None
    return _graph(scenario.units, scenario.links, "link", "units")


def _steps(size: float, shares: Iterable[float]) -> Points:
    return [(at + end, size * share) for at, share in enumerate(shares) for end in (0, 1)]


def _ends(day: Day) -> tuple[str, str]:
    return day.start, f"{day.clock(day.length)}, {day.length:.4g} h later"


def _day(scenario: Scenario, day: Day) -> Picture:
    largest = sorted(scenario.units, key=lambda unit: -(unit.max or 0.0))
    varying = [unit for unit in largest if unit.available][:_MOST_CURVES]
    curves = [_steps(unit.max or 0.0, unit.available or ()) for unit in varying]
    caption = "Load" + ", and availability in orange" * bool(curves)
    return _chart([_steps(scenario.demand, day.profile)], curves, caption, _ends(day), "MW")


def _prices(scenario: Scenario, day: Day) -> Picture | None:
    def curves(field: str) -> list[Points]:
        lists = (getattr(unit, field) for unit in scenario.units)
        return [_steps(1, each) for each in lists if isinstance(each, tuple)][:_MOST_CURVES]

    buying, selling = curves("price"), curves("export_price")
    caption = "Prices" + ", for selling in orange" * bool(selling)
    return _chart(buying, selling, caption, _ends(day), "$/MWh") if buying or selling else None


def _costs(units: Sequence[Unit]) -> Picture | None:
    """The generators side by side, the cheapest first, each from its min to its max."""
    spans = []
    for unit in (each for each in units if each.role == "generator"):
        low = unit.min or 0.0
        high = max(low, 0.0) + 100 if unit.max is None else unit.max
        slopes = unit.slopes or [unit.beta + 2 * unit.gamma * power for power in (low, high)]
        spans.append((slopes[0], slopes[-1], high - low))
    points, reached = list[tuple[float, float]](), 0.0
    for first, last, width in sorted(spans):
        points += [(reached, first), (reached + width, last)]
        reached += width
    caption = "Marginal cost of each generator, from its min to its max"
    return _chart([points], [], caption, ("cheapest", "dearest"), "$/MWh") if reached else None


def _chart(
    main: list[Points], others: list[Points], caption: str, ends: tuple[str, str], unit: str
) -> Picture:
    every = np.array([point for curve in main + others for point in curve])
    low, high = np.minimum(every.min(axis=0), 0), every.max(axis=0)

    def path(curves: list[Points]) -> str:
        boxed = ((np.array(each) - low) / np.where(high > low, high - low, 1) for each in curves)
        return "".join("M" + "L".join(map(_point, each)) for each in boxed)

    levels = [f"{significant(float(level), 4)} {unit}" for level in (high[1], low[1])]
    return {
        "caption": caption,
        "main": path(main),
        "others": path(others),
        "labels": [*levels, *ends],
    }


def _graph(nodes: Sequence[Any], edges: Sequence[Any], noun: str, ends: str) -> Picture | None:
    if len(nodes) > _MOST_NODES:
        return None
    place = {node.id: at for at, node in enumerate(nodes)}
    pairs = sorted({(place[edge.source], place[edge.target]) for edge in edges})
    points = np.array(arrange(len(nodes), pairs), dtype=float)
    extent = np.ptp(points, axis=0)
    points = 0.5 + (points - points.min(axis=0) - extent / 2) / np.where(extent, extent, 1)
    return {
        "caption": f"{count(len(edges), noun)} between {len(nodes):,} {ends}",
        "main": "".join(f"M{_point(points[a])}L{_point(points[b])}" for a, b in pairs),
        "dots": "".join(f"M{_point(point)}h0" for point in points),
        "labels": [],
    }


def _point(point: np.ndarray) -> str:
    return f"{100 * point[0]:.2f} {100 - 100 * point[1]:.2f}"
