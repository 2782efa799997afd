"""Charts of the merit order, of several runs, and of the race with the rival method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Self

import numpy as np

from dermviz.engine import Floats, Ramps, StretchResult
from dermviz.figures.look import Axes
from dermviz.figures.run_charts import residual_axis
from dermviz.figures.series import excesses, joined, residuals
from dermviz.figures.style import INK, MUTED, Figure, axis, colour, figure, line, log_axis
from dermviz.model.numbers import fixed
from dermviz.model.scale import MEGA, Scale, scale_of
from dermviz.run import Run
from dermviz.studies.compare import Summary, summarise
from dermviz.studies.merit import merit_order
from dermviz.studies.rival import Race

_DASHES = ("solid", "8px,4px", "2px,3px", "10px,3px,2px,3px", "14px,5px", "4px,4px")
_SMALLEST_GAP = 1e-12


def merit_figure(stretch: StretchResult) -> Figure:
    order, scale = merit_order(stretch), scale_of(stretch.scenario)
    supply, demand = scale.factor * order.supply, scale.factor * order.demand
    price = order.clearing_price
    curve = line(supply, order.price, "supply curve", {"color": colour(0), "width": 2.5})
    curve["hovertemplate"] = "%{x} " + scale.power + " at %{y} $/MWh<extra></extra>"
    rows = stretch.setup.rows
    aside = [f"{each.noun}s" for each in rows.shared]
    aside += ["ramps" for each in rows.chains if isinstance(each, Ramps) and each.names]
    curve["name"] += ", storage held" * bool(stretch.problem.stores.any())
    if aside:
        curve["name"] += f", without {' or '.join(aside)}"
    point = {
        "type": "scatter",
        "mode": "markers",
        "x": [demand],
        "y": [price],
        "name": f"{scale.exactly(order.demand, 1)} at {fixed(price)} $/MWh",
        "marker": {"color": INK, "size": 10},
        "hoverinfo": "skip",
    }
    guide = {"type": "line", "line": {"color": MUTED, "width": 1, "dash": "dot"}}
    guides = [
        guide | {"x0": demand, "x1": demand, "yref": "paper", "y0": 0, "y1": 1},
        guide | {"y0": price, "y1": price, "xref": "paper", "x0": 0, "x1": 1},
    ]
    across = axis(f"net supply ({scale.power})")
    return figure([curve, point], across, axis("price ($/MWh)"), shapes=guides)


@dataclass(frozen=True)
class Outline:
    """All that a comparison needs of a run, at a small share of its memory."""

    summary: Summary
    steps: Floats
    residuals: Floats
    excess: Floats
    """By frame, the furthest that any unit was outside its limits since the frame before."""

    @classmethod
    def of(cls, run: Run) -> Self:
        return cls(summarise(run), joined(run, "steps"), residuals(run), excesses(run))


def comparison_figure(
    labels: Sequence[str],
    runs: Sequence[Outline],
    log_steps: bool,
    present: int | None = None,
    axes: Axes | None = None,
) -> Figure:
    """The run numbered `present` stands out, and is shown whole."""
    traces = _run_lines(labels, runs, "residuals", present)
    return figure(traces, _shared_steps(runs, log_steps, present, axes), residual_axis(axes))


def excess_figure(
    labels: Sequence[str],
    runs: Sequence[Outline],
    log_steps: bool,
    present: int | None = None,
    axes: Axes | None = None,
    scale: Scale = MEGA,
) -> Figure:
    scaled = [replace(run, excess=scale.factor * run.excess) for run in runs]
    traces = _run_lines(labels, scaled, "excess", present)
    steps = _shared_steps(runs, log_steps, present, axes)
    return figure(traces, steps, axis(f"outside a limit ({scale.power})"))


def _run_lines(
    labels: Sequence[str], runs: Sequence[Outline], what: str, present: int | None
) -> list[Figure]:
    traces = []
    for n, (label, run, dash) in enumerate(zip(labels, runs, cycle(_DASHES), strict=False)):
        style = {"color": colour(n), "width": 1.5, "dash": dash}
        if n == present:
            style |= {"width": 4, "dash": "solid"}
        traces.append(line(run.steps, getattr(run, what), label, style, zorder=int(n == present)))
    return traces


def _shared_steps(
    runs: Sequence[Outline], log_steps: bool, present: int | None, axes: Axes | None
) -> Figure:
    longest = max(*(run.steps[-1] for run in runs), axes.last_step if axes else 1)
    if log_steps:
        return log_axis("step, logarithmic", dtick=1, range=[0, math.log10(1.2 * longest)])
    # A run that has stopped improving, or that all but has, would squeeze the others.
    usual = np.median([run.steps[-1] for run in runs])
    moving = [
        run.steps[-1]
        for run in runs
        if run.summary.status not in ("stalled", "oscillating") and run.steps[-1] <= 10 * usual
    ]
    whole = [run.steps[-1] for n, run in enumerate(runs) if n == present]
    shown = longest if axes else max([min(1.5 * max(moving, default=longest), longest), *whole])
    return axis("step", range=[0, 1.02 * max(shown, 1)])


def race_figures(race: Race, scale: Scale = MEGA) -> tuple[Figure, Figure]:
    """Supply less demand, and the cost's distance from the optimum."""
    entrants = [
        (race.ours, "this paper's method", {"color": colour(0), "width": 2.5}),
        (race.rival, "Tracking-ADMM", {"color": colour(5), "width": 2, "dash": _DASHES[1]}),
    ]
    imbalance = [
        line(t.steps, scale.factor * t.imbalance, name, style) for t, name, style in entrants
    ]
    gap = [
        line(t.steps, np.maximum(t.gap, _SMALLEST_GAP), name, style) for t, name, style in entrants
    ]
    steps = axis("step", rangemode="tozero")
    return (
        figure(imbalance, steps, axis(f"supply − demand ({scale.power})")),
        figure(gap, steps, log_axis("cost gap ($/h)")),
    )
