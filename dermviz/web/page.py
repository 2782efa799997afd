"""The page: where each panel goes, and the calls that the server answers."""

import json

from dash import html
from dash.development.base_component import Component

from dermviz.figures.style import GRID, INK, LOG_ORIGIN, MUTED, PALETTE, hover
from dermviz.model.caps import PAGE
from dermviz.presets import DEFAULT_PRESET
from dermviz.studies.compare import MOST_VARIANTS
from dermviz.web import calls, results
from dermviz.web.panels import (
    bounds,
    charts,
    compare,
    controls,
    dispatch,
    events,
    exports,
    header,
    imports,
    inspector,
    lessons,
    network,
    outages,
    remedy,
    shapes,
    stability,
    tune,
    units,
    verdict,
)
from dermviz.web.widgets import aria, button, data

CALLS: dict[str, calls.Call] = {
    "run": results.answer,
    "open": header.open_scenario,
    "lesson": lessons.open_lesson,
    "import": imports.import_files,
    "export": exports.export,
    "reshape": shapes.reshape,
    "variants": compare.variants,
    "compare": compare.compare,
    "rival": compare.rival,
    "map": stability.map_cells,
    "fastest": stability.fastest,
    "tune": tune.tune,
    "remedy": remedy.remedy,
    "event": events.place_event,
    "outages": outages.screen_outages,
    "outage": outages.play_outage,
}

_VIEWS = {
    "run": ("Run", charts.run_layout),
    "prices": ("Prices", charts.prices_layout),
    "dispatch": ("Dispatch", dispatch.layout),
    "units": ("Units", units.layout),
    "compare": ("Compare", compare.layout),
    "map": ("Stability", stability.layout),
    "events": ("Events", events.layout),
    "outages": ("Outages", outages.layout),
}


def layout() -> html.Div:
    columns: dict[str, list[Component]] = {
        "settings": [lessons.layout(), imports.layout(), controls.layout()],
        "drawing": [network.layout(), inspector.layout(), bounds.layout()],
        "results": [verdict.layout(), _views()],
    }
    return html.Div(
        [
            header.layout(),
            html.Main(
                [html.Div(cards, className=f"column {name}") for name, cards in columns.items()]
            ),
            html.Div(id="toast", role="status"),
            html.Div(
                "No answer from the server. Your work is safe; retrying…",
                id="offline",
                role="alert",
                hidden=True,
            ),
            *calls.stores(CALLS),
        ],
        id="page",
        **data(config=_config()),
    )


def _views() -> html.Section:
    tabs = [
        button(
            title,
            "view",
            role="tab",
            id=f"tab-{name}",
            **data(view=name),
            **aria(controls=f"view-{name}"),
        )
        for name, (title, _) in _VIEWS.items()
    ]
    panes = [
        html.Div(
            build(),
            id=f"view-{name}",
            className="view",
            role="tabpanel",
            hidden=name != "run",
            **aria(labelledby=f"tab-{name}"),
        )
        for name, (_, build) in _VIEWS.items()
    ]
    return html.Section(
        [html.Div(tabs, role="tablist", **aria(label="Views")), *panes], className="card views"
    )


def _config() -> str:
    """What the browser-side code needs to know, so that it is written down only once."""
    return json.dumps(
        {
            "blank": header.blank(),
            "defaultPreset": DEFAULT_PRESET,
            "maps": controls.map_defaults(),
            "palette": PALETTE,
            "chartColours": {"--ink": INK, "--muted": MUTED, "--line": GRID},
            "unitHover": hover("%{text}"),
            "logOrigin": LOG_ORIGIN,
            "mostPins": MOST_VARIANTS,
            "mostUnits": PAGE.units,
            "mostLinks": PAGE.links,
            "mostEvents": PAGE.events,
            "fileBytes": PAGE.file_bytes,
            "linkBytes": PAGE.link_bytes,
        }
    )
