"""Charts of one run: powers, prices and the residual. Of a day, they show one period."""

import math
from typing import Any

import numpy as np

from dermviz.engine import Floats
from dermviz.figures.limit_lines import all_limits, passed_limits
from dermviz.figures.look import OWN_COLOURS_UP_TO, STATE_COLOURS, Axes, Look, Quantity, value_range
from dermviz.figures.series import joined, residuals, unit_lines
from dermviz.figures.style import (
    GRID,
    INK,
    MUTED,
    Figure,
    StepAxis,
    axis,
    encoded,
    figure,
    line,
    literal,
    log_axis,
)
from dermviz.model.scale import scale_of
from dermviz.run import Run, during

# With more units than this, their names are left out of the legend.
_NAMED_UP_TO = 12
_TOLERANCE_LABEL = "tolerance"
_PLAIN = Look()


def power_figure(run: Run, log_steps: bool = False, look: Look = _PLAIN) -> Figure:
    run = during(run)
    clock, colours = _clock(run, look, log_steps), look.colours(run)
    (steps, powers), scale = unit_lines(run, "power"), scale_of(run.scenario)
    average = scale.factor * np.concatenate(
        [stretch.total_supply / stretch.supply.shape[1] for stretch in run.stretches]
    )
    traces = [
        *_unit_traces(run, clock.at(steps), scale.factor * powers, colours),
        line(clock.at(joined(run, "steps")), average, "average", {"color": INK, "width": 2.5}),
        *_optimum_marks(run, clock, colours),
        *passed_limits(run, clock, colours),
    ]
    extras: dict[str, Any] = _event_marks(run, clock) | {"meta": {"limits": all_limits(run, clock)}}
    values = _value_axis(run, look, "power", scale.power, scale.factor)
    return figure(traces, clock.layout(), values, **extras)


def price_figure(run: Run, log_steps: bool = False, look: Look = _PLAIN) -> Figure:
    run = during(run)
    clock = _clock(run, look, log_steps)
    steps, prices = unit_lines(run, "price")
    best = [stretch.best_price for stretch in run.stretches]
    traces = [
        *_unit_traces(run, clock.at(steps), prices, look.colours(run)),
        _level_per_stretch(run, clock, best, "optimum", INK),
    ]
    values = _value_axis(run, look, "price", "$/MWh")
    return figure(traces, clock.layout(), values, **_event_marks(run, clock))


def residual_figure(run: Run, look: Look = _PLAIN) -> Figure:
    """Steps stay linear if they can, so that a steady rate of convergence is a straight line."""
    clock = _clock(run, look, bool(look.axes and look.axes.log_steps))
    tolerances = [stretch.goal.cost_tolerance for stretch in run.stretches]
    traces = [
        line(
            clock.at(joined(run, "steps")), residuals(run), "residual", {"color": INK, "width": 2}
        ),
        _level_per_stretch(run, clock, tolerances, _TOLERANCE_LABEL, MUTED),
    ]
    label = {
        "text": _TOLERANCE_LABEL,
        "xref": "paper",
        "x": 0.02,
        "y": math.log10(tolerances[0]),
        "xanchor": "left",
        "yanchor": "top",
        "showarrow": False,
        "font": {"size": 11, "color": MUTED},
    }
    extras = {"shapes": _event_marks(run, clock)["shapes"], "annotations": [label]}
    return figure(traces, clock.layout(), residual_axis(look.axes), showlegend=False, **extras)


def residual_axis(axes: Axes | None) -> Figure:
    if axes is None:
        return log_axis("residual ($/h)")
    low, high = np.log10(np.maximum(axes.residual, 1e-300)).tolist()
    return log_axis("residual ($/h)", range=[low - 0.5, high + 0.5])


def _clock(run: Run, look: Look, log_steps: bool) -> StepAxis:
    return StepAxis(
        run.scenario, max(run.steps, look.axes.last_step if look.axes else 0), log_steps
    )


def _value_axis(run: Run, look: Look, quantity: Quantity, unit: str, factor: int = 1) -> Figure:
    title = f"{quantity} ({unit})"
    if run.status == "diverged":
        title += ", runs off the scale"
    elif not look.axes:
        return axis(title)
    low, high = getattr(look.axes, quantity) if look.axes else value_range(run, quantity)
    return axis(title, range=(factor * low, factor * high))


def _unit_traces(run: Run, x: Floats, values: Floats, colours: list[str]) -> list[Figure]:
    """Each trace lists its units in `meta`; their lines follow one another, split by a NaN."""
    units = run.scenario.units
    merged = len(units) > OWN_COLOURS_UP_TO
    groups: dict[tuple[str, str, int], list[int]] = {}
    for index, unit in enumerate(units):
        groups.setdefault((colours[index], unit.role, 0 if merged else index), []).append(index)
    width = 1.8 if len(units) <= _NAMED_UP_TO else 1.2 if len(units) <= 100 else 0.7
    x = np.append(x, np.nan)
    rows = np.column_stack([values.T, np.full(len(units), np.nan)])
    states, traces = {ink: state for state, ink in STATE_COLOURS.items()}, []
    for (ink, role, index), members in groups.items():
        style = {"color": ink, "width": width, "dash": _dash(role)}
        name = states.pop(ink, "") if merged else units[index].label
        trace = line(np.tile(x, len(members)), rows[members].ravel(), name, style)
        ids = [units[member].id for member in members]
        trace["meta"] = {"units": ids, "labels": [literal(units[each].label) for each in members]}
        trace["showlegend"] = bool(name) if merged else len(units) <= _NAMED_UP_TO
        if merged:
            trace |= {"hoverinfo": "skip", "hovertemplate": "", "legendgroup": ink}
        traces.append(trace)
    return traces


def _dash(role: str) -> str:
    return "solid" if role == "generator" else "6px,4px"


def _optimum_marks(run: Run, clock: StepAxis, by_unit: list[str]) -> list[Figure]:
    x, y, colours, names = [], [], [], []
    many, scale = len(run.scenario.units) > 100, scale_of(run.scenario)
    # With hundreds of units, marks for every stretch would hide the lines.
    for stretch in run.stretches[-1:] if many else run.stretches:
        y.append(scale.factor * stretch.fleet.sign * stretch.best_supply)
        x.append(np.full(len(stretch.problem.ids), clock.at(stretch.step)))
        colours += [by_unit[index] for index in stretch.problem.members.tolist()]
        names += [literal(unit.label) for unit in stretch.problem.units]
    shape = {"symbol": "diamond-open", "size": 5 if many else 9, "line": {"width": 1.5}}
    shared = {"type": "scatter", "mode": "markers", "name": "optimum", "legendgroup": "optimum"}
    marks = {
        "x": encoded(np.concatenate(x)),
        "y": encoded(np.concatenate(y)),
        "marker": shape | {"color": colours},
        "text": names,
        "hovertemplate": "%{text}<br>optimum %{y} " + f"{scale.power}<extra></extra>",
        "showlegend": False,
    }
    legend_key = {"x": [None], "y": [None], "marker": shape | {"color": INK, "size": 9}}
    return [shared | marks, shared | legend_key]


def _level_per_stretch(
    run: Run, clock: StepAxis, levels: list[float], name: str, ink: str
) -> Figure:
    ends = [(each.first_step, max(each.step, 1)) for each in run.stretches]
    style = {"color": ink, "width": 1.5, "dash": "dot"}
    return line(clock.at(np.ravel(ends)), np.repeat(levels, 2), name, style)


def _event_marks(run: Run, clock: StepAxis) -> dict[str, list[dict[str, Any]]]:
    shapes, annotations = [], []
    for number, stretch in enumerate(run.stretches[1:], start=1):
        x = float(clock.at(stretch.first_step))
        style = {"color": MUTED, "width": 1, "dash": "dash"}
        shapes.append(
            {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": style}
        )
        label = stretch.problem.stretch.label
        short = len(run.stretches) <= 3 and len(label) <= 32
        annotations.append(
            {
                "x": math.log10(x) if clock.log else x,
                "y": 1,
                "yref": "paper",
                "xanchor": "right" if stretch.first_step > 0.6 * run.steps else "left",
                "yanchor": "top",
                "yshift": -14 * ((number - 1) % 2),
                "showarrow": False,
                "text": literal(label) if short else str(number),
                "hovertext": literal(label),
                "font": {"size": 11, "color": INK},
                "bgcolor": GRID,
            }
        )
    return {"shapes": shapes, "annotations": annotations}
