"""Charts of a day: the schedule, the prices and the stored energy, each beside the optimum."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dermviz.accounts.curtailment import curtailed
from dermviz.accounts.energy import tariff_prices
from dermviz.engine import (
    DayResult,
    Floats,
    StretchResult,
    day_at,
    optimal_day,
)
from dermviz.figures.bands import Band, bands_of
from dermviz.figures.look import OWN_COLOURS_UP_TO, Look
from dermviz.figures.series import chosen_frames
from dermviz.figures.style import GRID, INK, MUTED, Figure, axis, colour, encoded, figure, line
from dermviz.model.day import Day
from dermviz.model.scale import scale_of
from dermviz.model.units import Unit
from dermviz.run import Run, day_of

_OPTIMUM = {"color": INK, "width": 1, "dash": "2px,3px"}
_HOVER = "%{fullData.name}: %{y}<extra></extra>"
_TARIFF_INKS = tuple(map(colour, (5, 2, 3, 1)))
_PLAIN = Look()
# Points of all traces, times frames.
_PLAYED_VALUES = 40_000
_FEWEST_FRAMES, _MOST_FRAMES = 12, 48
# A share of the highest demand or price, or of a capacity.
_ROUNDING = 1e-6


class Drafts(NamedTuple):
    """Several states of a day's schedule. Each array has a row for each state, and a column for
    each period; `stored` has one more, for the start. Sizes are in the scenario's `Scale`."""

    prices: Floats
    power: dict[str, Floats]
    stored: dict[str, Floats]
    curtailed: Floats


Reading = Callable[[Drafts], Floats]


class DayFigures(NamedTuple):
    figures: dict[str, Figure]
    readings: dict[str, Reading]
    """By a trace's `uid`, its y for any states of the run, so that playback can redraw it."""


def day_figures(run: Run, look: Look = _PLAIN) -> DayFigures:
    drawing = _Drawing(run)
    units, problem = run.scenario.units, drawing.problem
    inks = look.colours(run) if len(units) <= OWN_COLOURS_UP_TO else None
    bands = bands_of(units, inks, drawing.best.power)
    figures = {"schedule": _schedule(drawing, bands), "day-price": _prices(drawing)}
    if problem.stores.any():
        figures["stored"] = _stored(drawing, bands)
    return DayFigures(figures, drawing.readings)


def day_frames(run: Run, readings: dict[str, Reading]) -> dict[str, Any]:
    """For playback: the step and the stretch of each frame, and each trace's y in all of them."""
    scenario = run.scenario
    wanted = _PLAYED_VALUES // (max(len(readings), len(scenario.units)) * scenario.periods)
    moments, drafts = [], []
    for number, stretch in enumerate(run.stretches):
        frames = chosen_frames(run, stretch, min(max(wanted, _FEWEST_FRAMES), _MOST_FRAMES))
        moments += [(step, number) for step in stretch.steps[frames].tolist()]
        days = [day_at(stretch, frame) for frame in frames.tolist()]
        drafts.append(_drafts(stretch, days))
    y = {uid: encoded(np.vstack([read(each) for each in drafts])) for uid, read in readings.items()}
    return {"moments": moments, "y": y}


def _drafts(stretch: StretchResult, days: list[DayResult]) -> Drafts:
    units, factor = stretch.scenario.units, scale_of(stretch.scenario).factor
    peak = float(np.abs(stretch.problem.demands).max())

    def stored(unit: Unit) -> Floats:
        levels = [[unit.stored_at_start, *day.stored[unit.id]] for day in days]
        return factor * _cleared(levels, unit.capacity or 0)

    return Drafts(
        prices=_cleared([day.prices for day in days], np.abs(stretch.reference.prices).max()),
        power={u.id: factor * _cleared([day.power[u.id] for day in days], peak) for u in units},
        stored={unit.id: stored(unit) for unit in units if unit.capacity is not None},
        curtailed=factor * _cleared([curtailed(stretch.problem, day) for day in days], peak),
    )


def _cleared(values: ArrayLike, scale: float) -> Floats:
    """With 0 for what is only rounding, which the pointer would show with all its digits."""
    values = np.asarray(values, dtype=float)
    return np.where(np.abs(values) < _ROUNDING * scale, 0.0, values)


class _Drawing:
    def __init__(self, run: Run) -> None:
        self.problem, self.readings = run.last.problem, dict[str, Reading]()
        self.last, self.scale = run.last, scale_of(run.scenario)
        self.now = _drafts(run.last, [day_at(run.last, -1)])
        self.best = _drafts(run.last, [optimal_day(run.last)])
        day = self.day = day_of(run)
        self.edges: Floats = day.start_hour + np.linspace(0, day.length, day.periods + 1)
        # A point in the middle of each period, so that the pointer finds the period that it is in.
        middles = self.edges[1:] - day.hours / 2
        self.middles = np.concatenate([self.edges[:1], middles, self.edges[-1:]])
        self.period = self.problem.peak if run.period is None else run.period

    def moving(self, x: Floats, read: Reading, name: str, style: Figure, **more: Any) -> Figure:
        uid = f"moving{len(self.readings)}"
        self.readings[uid] = read
        return line(x, read(self.now), name, style, uid=uid, hovertemplate=_HOVER, **more)

    def optimum(self, x: Floats, lines: list[Floats], shape: str = "hvh") -> Figure:
        ends = np.full((len(lines), 1), np.nan)
        x, y = (
            np.tile(np.append(x, np.nan), len(lines)),
            np.hstack([np.vstack(lines), ends]).ravel(),
        )
        return line(
            x, y, "optimum", _OPTIMUM | {"shape": shape}, hoverinfo="skip", hovertemplate=""
        )

    def figure(self, traces: list[Figure], title: str, extent: list[Floats], **more: Any) -> Figure:
        low, high = min(map(np.min, extent)), max(map(np.max, extent))
        margin = 0.06 * (high - low or abs(high) or 1.0)
        start, end = self.edges[self.period : self.period + 2].tolist()
        band = {"type": "rect", "x0": start, "x1": end, "yref": "paper", "y0": 0, "y1": 1}
        band |= {"line": {"color": MUTED, "width": 1}, "fillcolor": "rgba(128,128,128,0.13)"}
        # The pointer shows what the axis can resolve, and not what a run has still to settle.
        decimals = int(np.clip(3 - np.floor(np.log10(max(abs(low), abs(high), margin))), 0, 12))
        span = [float(low - margin), float(high + margin)]
        values = axis(title, range=span, hoverformat=f",.{decimals}~f")
        clock = _clock(self.day)
        more |= {"shapes": [band], "margin": {"l": 62, "r": 18, "t": 6, "b": 22}}
        return figure(
            traces, clock, values, hovermode="x unified", hoverlabel={"bgcolor": GRID}, **more
        )


def _clock(day: Day) -> Figure:
    """In hours from the midnight before the first period, as the periods are named."""
    ticks = {"dtick": 6 if day.length <= 30 else 24} if 12 <= day.length <= 240 else {}
    hours = [day.start_hour, day.start_hour + day.length]
    clock = axis("", range=hours, ticksuffix=" h", showspikes=False, **ticks)
    return clock | {"title": None, "automargin": False}


def _padded(values: Floats) -> Floats:
    """With the first and the last period's value repeated, for the two ends of the axis."""
    return np.concatenate([values[..., :1], values, values[..., -1:]], axis=-1)


def _supplied(units: list[Unit], way: int, drafts: Drafts) -> Floats:
    supply = np.array([unit.sign * drafts.power[unit.id] for unit in units])
    return _padded(way * np.maximum(way * supply, 0.0).sum(axis=0)) + 0.0


def _taking(band: Band) -> str:
    return "selling" if all(u.has_tariff and u.sign > 0 for u in band.units) else "taking in"


def _unused(drafts: Drafts) -> Floats:
    return _padded(drafts.curtailed)


def _schedule(drawing: _Drawing, bands: list[Band]) -> Figure:
    problem, x, traces, outlines, extent = drawing.problem, drawing.middles, [], [], []
    for way, stack in ((1, "supply"), (-1, "charging")):
        reads = []
        for band in bands:
            if way < 0 and all(unit.supply_range[0] >= 0 for unit in band.units):
                continue
            reads.append(read := partial(_supplied, band.units, way))
            name = band.name if way > 0 else f"{band.name}, {_taking(band)}"
            style = {"width": 0, "color": band.ink, "shape": "hvh"}
            shown = {"legendgroup": band.name, "showlegend": way > 0, "fillcolor": band.ink}
            traces.append(drawing.moving(x, read, name, style, stackgroup=stack, **shown))
        now, best = ([read(each) for read in reads] for each in (drawing.now, drawing.best))
        outlines += list(np.cumsum(best, axis=0)) if reads else []
        if way > 0 and any(unit.available for unit in problem.units):
            hatched = {"shape": "/", "size": 6, "fgcolor": MUTED, "bgcolor": "rgba(0,0,0,0)"}
            style = {"width": 0, "color": MUTED, "shape": "hvh"}
            more = {"stackgroup": stack, "fillpattern": hatched}
            traces.append(drawing.moving(x, _unused, "curtailed", style, **more))
            now.append(_unused(drawing.now))
        extent.append(np.sum(now, axis=0))
    style = {"color": INK, "width": 2.5, "shape": "hvh"}
    traces.append(drawing.optimum(x, outlines))
    demands = drawing.scale.factor * _padded(problem.demands)
    traces.append(line(x, demands, "demand", style, hovertemplate=_HOVER))
    return drawing.figure(
        traces, f"supply ({drawing.scale.power})", [*extent, *outlines, np.zeros(1)]
    )


def _prices(drawing: _Drawing) -> Figure:
    style, x = {"color": colour(0), "width": 2.5, "shape": "hvh"}, drawing.middles
    price = drawing.moving(x, lambda drafts: _padded(drafts.prices), "price", style)
    both = [_padded(each.prices) for each in (drawing.now, drawing.best)]
    level = np.abs(both[1]).max()
    # So that a price that is flat does not show its rounding as a swing.
    extent = [*both, both[1].mean() + np.array([-0.05, 0.05]) * level]
    tariffs = []
    for (name, prices), ink in zip(_tariffs(drawing.last), _TARIFF_INKS, strict=False):
        wide = {"color": ink, "width": 5, "shape": "hvh"}
        tariffs.append(line(x, _padded(prices), name, wide, opacity=0.5, hovertemplate=_HOVER))
        extent.append(prices)
    hidden = {"showlegend": False}
    traces = [*tariffs, price | hidden, drawing.optimum(x, both[1:]) | hidden]
    return drawing.figure(traces, "price ($/MWh)", extent, showlegend=bool(tariffs))


def _tariffs(stretch: StretchResult) -> list[tuple[str, Floats]]:
    """Names and prices: those of the grid connections, or without one those of all units."""
    units = {unit.id: unit for unit in stretch.problem.units}
    prices = tariff_prices(stretch)
    shown = {id for id, way in prices if way == "selling"} or {id for id, _ in prices}
    if len(shown) > len(_TARIFF_INKS) // 2:
        return []
    return [
        (way if len(shown) == 1 else f"{units[id].label}, {way}", values)
        for (id, way), values in prices.items()
        if id in shown
    ]


def _energy(stores: list[Unit], drafts: Drafts) -> Floats:
    return np.sum([drafts.stored[unit.id] for unit in stores], axis=0)


def _stored(drawing: _Drawing, bands: list[Band]) -> Figure:
    x, traces, outlines, extent = drawing.edges, [], [], [np.zeros(1)]
    for name, ink, units in bands:
        if stores := [unit for unit in units if unit.capacity is not None]:
            read = partial(_energy, stores)
            full = np.full(2, drawing.scale.factor * sum(u.capacity or 0.0 for u in stores))
            traces.append(drawing.moving(x, read, name, {"color": ink, "width": 2.5}))
            faint = {"color": ink, "width": 1, "dash": "dash"}
            traces.append(
                line(x[[0, -1]], full, f"{name}, full", faint, hoverinfo="skip", hovertemplate="")
            )
            outlines.append(read(drawing.best))
            extent += [full, read(drawing.now)]
    traces.append(drawing.optimum(x, outlines, "linear"))
    return drawing.figure(traces, f"stored ({drawing.scale.energy})", extent, showlegend=False)
