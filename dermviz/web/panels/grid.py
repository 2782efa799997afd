"""The Grid view. `assets/js/grid` draws the lines and buses, and edits them."""

from functools import lru_cache
from typing import Any

import numpy as np
from dash import html

from dermviz.engine import grid_frames
from dermviz.figures.series import chosen_frames
from dermviz.figures.style import encoded
from dermviz.model.layout import arrange
from dermviz.model.topologies import Pair
from dermviz.report.grid_tables import grid_words, line_state, open_lines
from dermviz.run import Run
from dermviz.web.calls import Answer
from dermviz.web.widgets import (
    aria,
    button,
    checkbox,
    column,
    enlarge,
    grid,
    hint,
    labelled,
    number_column,
    row,
    select,
    sheet,
    slot,
    typed_column,
)

# Buses and lines, times frames.
_VALUES = 200_000
_FEWEST_FRAMES, _MOST_FRAMES = 20, 400


def setting() -> html.Div:
    """Among the settings: a way to a first grid, or whether the run respects it."""
    return html.Div(
        [
            button("Add a grid", "add-grid"),
            checkbox("Respect the line limits", id="enforce"),
            hint(
                "A grid is the lines that carry the power. If their limits are not respected, "
                "flows are shown but do not steer the run."
            ),
            html.P(className="reason"),
        ],
        id="grid-setting",
        className="control",
    )


def layout() -> list[Any]:
    heading = row(
        html.H2(["Power lines", slot("period")]),
        html.Span(id="grid-step", className="hint"),
        html.Span(className="gap"),
        button("Fit", "fit-grid", "Show the whole grid", "quiet", **aria(label="Fit the grid")),
        enlarge("Power lines"),
    )
    drawing = html.Div(
        [html.Canvas(id="grid-canvas"), html.P(id="grid-reading")],
        id="grid-stage",
        role="img",
        **aria(label="The grid. The tables below hold its numbers."),
    )
    tools = row(
        button("+ Bus", "add-bus", "With a line to the selected bus"),
        button("+ Line", "add-line", "Then type its two ends"),
        button("Remove", "remove-from-grid", "Remove the selected bus or line"),
        labelled("Put", select({}, id="placed-unit", **aria(label="Unit to place"))),
        labelled("on", select({}, id="placed-bus", **aria(label="Its bus"))),
        id="grid-tools",
    )
    return [
        html.Div(
            [html.Div(heading, className="heading"), drawing, html.P(id="grid-key")],
            id="grid-picture",
            className="enlargeable result",
        ),
        html.P(slot("grid_words"), className="result"),
        tools,
        sheet("lines", "Lines", _table("lines", _line_columns()), _LINES_NOTE, of_a_period=True),
        sheet(
            "buses", "Prices by bus", _table("buses", _bus_columns()), _BUSES_NOTE, of_a_period=True
        ),
        row(button("Remove the grid", "remove-grid", style="quiet")),
    ]


_LINES_NOTE = (
    "At the end of the run, worst first. Type in a cell to change a limit, an end, a reactance "
    "(per unit on 100 MVA), a shift or an angle limit. Loading is against the tighter limit. A "
    "full line's toll is announced to all units by a monitor, not passed between neighbours."
)
_BUSES_NOTE = (
    "A bus's price is the energy price that the units agree on, plus its share of the tolls. "
    "Type in a cell to change a load, or the base load that a day or an event scales; the demand "
    "follows. In a day, the buses of an area can have a profile of their own, on the Day tab."
)


def _line_columns() -> list[dict[str, Any]]:
    return [
        column("id", "Line", pinned="left", editable=True),
        number_column("loading", "Loading (%)", 1, 72),
        number_column("flow", "Flow (MW)", 2, 72),
        typed_column("limit", "Limit (MW)", 66),
        column("state", "State", 98, cellClassRules={"alarming": "params.value == 'overloaded'"}),
        number_column("toll", "Toll ($/MWh)", 2, 84),
        column("source", "From", 66, editable=True),
        column("target", "To", 66, editable=True),
        typed_column("reactance", "Reactance", 88),
        typed_column("shift", "Shift (°)", 62),
        typed_column("min_angle", "Min angle (°)", 72),
        typed_column("max_angle", "Max angle (°)", 72),
    ]


def _bus_columns() -> list[dict[str, Any]]:
    return [
        column("id", "Bus", pinned="left", editable=True),
        column("name", "Name", 90, editable=True),
        number_column("price", "Price ($/MWh)", 2, 72),
        number_column("energy", "Energy ($/MWh)", 2, 72),
        number_column("congestion", "Congestion ($/MWh)", 2, 92),
        typed_column("load", "Load (MW)", 72),
        number_column("load_shown", "Load (MW)", 2, 72),
        typed_column("base_load", "Base load (MW)", 80),
        column("area", "Area", 66, editable=True),
        column("units", "Units", 110, tooltipField="units"),
    ]


def _table(name: str, columns: list[dict[str, Any]]) -> html.Div:
    return grid(
        name,
        columns,
        readOnlyEdit=True,
        stopEditingWhenCellsLoseFocus=True,
        getRowId={"function": "params.data.row"},
        rowSelection={"mode": "singleRow", "checkboxes": False},
    )


def view(run: Run) -> Answer:
    drawn, result = run.scenario.grid, run.grid
    if not drawn or not result:
        return {}
    wanted = _VALUES // (len(drawn.buses) + len(drawn.lines))
    moments: list[tuple[int, int]] = []
    flows: list[np.ndarray] = []
    prices: list[np.ndarray] = []
    for number, stretch in enumerate(run.stretches):
        frames = chosen_frames(run, stretch, min(max(wanted, _FEWEST_FRAMES), _MOST_FRAMES))
        moments += [(step, number) for step in stretch.steps[frames].tolist()]
        for found, values in zip((flows, prices), grid_frames(stretch, frames), strict=True):
            found.append(values)
    place, opened = {bus.id: number for number, bus in enumerate(drawn.buses)}, open_lines(run)
    ends = tuple((place[line.source], place[line.target]) for line in drawn.lines)
    return {
        "slots": {"grid_words": " ".join(grid_words(run))},
        "grid": {
            "places": _places(len(place), ends),
            "moments": moments,
            "flows": encoded(np.concatenate(flows)),
            "prices": encoded(np.concatenate(prices)),
            "energy": run.price,
            "final_prices": list(result.prices.values()),
            "lines": [(e.flow, e.toll, line_state(e, e.id in opened)) for e in result.lines],
        },
    }


@lru_cache(maxsize=8)
def _places(buses: int, ends: tuple[Pair, ...]) -> list[tuple[float, float]]:
    return arrange(buses, sorted({(min(pair), max(pair)) for pair in ends}))
