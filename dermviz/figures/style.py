"""Colours, axes and encoding that all charts share."""

import base64
import html
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from dermviz.accounts.fuels import GRID_CONNECTION, STORAGE, UNKNOWN, VARYING
from dermviz.engine import Floats
from dermviz.model.scenario import Scenario

Figure = dict[str, Any]

# The first six are Okabe and Ito's colour-blind-safe set; the rest are from Paul Tol's schemes.
PALETTE = (
    *("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"),
    *("#999933", "#aa4499", "#44aa99", "#8c8c8c"),
)
FUEL_COLOURS = {
    "nuclear": "#c2508f",
    "geothermal": "#b5651d",
    "lignite": "#8a6248",
    "coal": "#5b5552",
    "biomass": "#4c8c2b",
    "hydro": "#2a6fc4",
    "gas": "#e8743b",
    "oil": "#a8322d",
    GRID_CONNECTION: "#7c8ea3",
    VARYING: "#9bc53d",
    "wind": "#5fc0d8",
    "solar": "#f2c318",
    STORAGE: "#8a63d2",
    UNKNOWN: "#8c8c8c",
}
# The page swaps these three for its dark theme's.
INK, MUTED, GRID = "#1c2430", "#596575", "#e6e9ee"

# A logarithmic axis has no 0, so the start is drawn at this step and labelled 0.
LOG_ORIGIN = 0.5

_DIGITS = ",.6~g"
_FLOAT32_MAX = 3e38
_TIME_UNITS = ((3600.0, "h"), (60.0, "min"), (1.0, "s"))


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def shade(ink: str, number: int) -> str:
    """The colour itself for number 0, and after it lighter and darker ones in turn."""
    towards, share = 255 * (number % 2), min(0.3 * ((number + 1) // 2), 0.6)
    parts = (round(part + share * (towards - part)) for part in bytes.fromhex(ink[1:]))
    return "#" + bytes(parts).hex()


def encoded(values: ArrayLike) -> dict[str, str]:
    """Numbers in the binary form that plotly.js reads."""
    single = np.minimum(np.maximum(values, -_FLOAT32_MAX, dtype=float), _FLOAT32_MAX).astype("<f4")
    return {"dtype": "f4", "bdata": base64.b64encode(single.tobytes()).decode()}


def literal(text: str) -> str:
    """A user's text, kept from being read as Plotly's markup, templates or formulas."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {
        "title": {"text": title, "standoff": 6, "font": {"size": 12, "color": MUTED}},
        "gridcolor": GRID,
        "linecolor": GRID,
        "zeroline": False,
        "automargin": True,
        "exponentformat": "power",
        "minexponent": 5,
        "separatethousands": True,
        "hoverformat": _DIGITS,
        **options,
    }


def log_axis(title: str, **options: Any) -> dict[str, Any]:
    return axis(title, **{"type": "log", "minexponent": 3, "minorloglabels": "none"} | options)


def hover(name: str) -> str:
    return name + "<br>%{y} at %{x}<extra></extra>"


def line(x: ArrayLike, y: ArrayLike, name: str, style: dict[str, Any], **options: Any) -> Figure:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": encoded(x),
        "y": encoded(y),
        "name": literal(name),
        "line": style,
        "hovertemplate": hover("%{fullData.name}"),
        **options,
    }


def figure(traces: list[Figure], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    return {
        "data": traces,
        "layout": {
            "xaxis": x,
            "yaxis": y,
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 62, "r": 14, "t": 8, "b": 40},
            "hovermode": "closest",
            "showlegend": True,
            "legend": {
                "orientation": "h",
                "x": 0,
                # Hung from the top: one that stands on the plot slips into it after a resize.
                "yref": "container",
                "y": 1,
                "yanchor": "top",
                "maxheight": 0.4,
                "traceorder": "normal",
                "font": {"size": 11},
            },
            **layout,
        },
    }


class StepAxis:
    """Steps, or clock time where the scenario says how long a step takes."""

    def __init__(self, scenario: Scenario, last_step: int, log: bool = False) -> None:
        self.log, self.last_step = log, max(last_step, 1)
        self.scale, self.title = 1.0, "step" if scenario.time == "discrete" else "time t"
        if seconds := scenario.step_seconds:
            length, unit = next(
                (pair for pair in _TIME_UNITS if seconds * last_step >= 3 * pair[0]),
                _TIME_UNITS[-1],
            )
            self.scale, self.title = seconds / length, f"time ({unit})"

    def at(self, steps: ArrayLike) -> Floats:
        """Where these steps lie on the axis."""
        return np.maximum(np.asarray(steps, dtype=float), self.origin) * self.scale

    @property
    def origin(self) -> float:
        return LOG_ORIGIN if self.log else 0.0

    def layout(self) -> dict[str, Any]:
        start, end = self.at([0, self.last_step]).tolist()
        if not self.log:
            return axis(self.title, range=[0, 1.03 * end])
        powers = range(math.ceil(math.log10(self.scale)), math.floor(math.log10(1.2 * end)) + 1)
        return log_axis(
            f"{self.title}, logarithmic",
            range=[math.log10(start), math.log10(1.2 * end)],
            tickvals=[start, *(10.0**power for power in powers)],
            tickformat=_DIGITS,
            labelalias={f"{start:,.6g}": "0"},
        )
