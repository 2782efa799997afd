"""The page: where each panel goes, and the calls that the server answers."""

import json

from dash import html
from dash.development.base_component import Component

from dermviz.figures.look import OWN_COLOURS_UP_TO, STATE_COLOURS
from dermviz.figures.style import GRID, INK, LOG_ORIGIN, MUTED, PALETTE, hover
from dermviz.model.caps import PAGE
from dermviz.presets import DEFAULT_PRESET
from dermviz.studies.compare import MOST_VARIANTS
from dermviz.web import calls, closeup, results
from dermviz.web.panels import (
    batteries,
    bounds,
    charts,
    commit,
    compare,
    controls,
    day,
    dispatch,
    events,
    exports,
    grid,
    header,
    imports,
    inspector,
    lessons,
    network,
    outages,
    preview,
    remedy,
    shapes,
    stability,
    tune,
    units,
    verdict,
)
from dermviz.web.panels import help as help_panel
from dermviz.web.widgets import aria, button, data

CALLS: dict[str, calls.Call] = {
    "run": results.answer,
    "closeup": closeup.steps_around,
    "open": header.open_scenario,
    "lesson": lessons.open_lesson,
    "import": imports.import_files,
    "export": exports.export,
    "reshape": shapes.reshape,
    "day": day.change_day,
    "savings": batteries.work_out_savings,
    "variants": compare.variants,
    "compare": compare.compare,
    "rival": compare.rival,
    "map": stability.map_cells,
    "fastest": stability.fastest,
    "tune": tune.tune,
    "commit": commit.next_round,
    "remedy": remedy.remedy,
    "event": events.place_event,
    "outages": outages.screen_outages,
    "outage": outages.play_outage,
}

# The views, by the question that they answer.
_VIEWS = {
    "What happens?": {
        "run": ("Run", charts.run_layout),
        "prices": ("Prices", charts.prices_layout),
    },
    "Who supplies?": {
        "day": ("Day", day.layout),
        "dispatch": ("Dispatch", dispatch.layout),
        "units": ("Units", units.layout),
        "grid": ("Grid", grid.layout),
    },
    "How fast?": {"compare": ("Compare", compare.layout), "map": ("Stability", stability.layout)},
    "What if?": {"events": ("Events", events.layout), "outages": ("Outages", outages.layout)},
}


def layout() -> html.Div:
    columns: dict[str, list[Component]] = {
        "settings": [inspector.layout(), lessons.layout(), imports.layout(), controls.layout()],
        "drawing": [network.layout(), bounds.layout()],
        "results": [verdict.layout(), _views()],
    }
    return html.Div(
        [
            header.layout(),
            help_panel.introduction(),
            html.Main(
                [html.Div(cards, className=f"column {name}") for name, cards in columns.items()]
            ),
            help_panel.layout(),
            preview.layout(),
            html.Div(id="toast", role="status"),
            html.Div(
                "The server is busy. Waiting for a turn…", id="busy", role="status", hidden=True
            ),
            html.Div(
                "No answer from the server. Your work is safe; retrying…",
                id="offline",
                role="alert",
                hidden=True,
            ),
        ],
        id="page",
        **data(config=_config()),
    )


def _tab(name: str, title: str) -> html.Button:
    which = data(view=name) | aria(controls=f"view-{name}")
    return button(title, "view", role="tab", id=f"tab-{name}", **which)


def _views() -> html.Section:
    groups = [
        html.Div([_tab(name, title) for name, (title, _) in views.items()], **data(question=asked))
        for asked, views in _VIEWS.items()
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
        for views in _VIEWS.values()
        for name, (_, build) in views.items()
    ]
    return html.Section(
        [html.Div(groups, role="tablist", **aria(label="Views")), *panes], className="card views"
    )


def _config() -> str:
    """What the browser-side code needs to know, so that it is written down only once."""
    return json.dumps(
        {
            "blank": header.blank(),
            "defaultPreset": DEFAULT_PRESET,
            "maps": controls.map_defaults(),
            "meanings": preview.MEANINGS,
            "palette": PALETTE,
            "ownColoursUpTo": OWN_COLOURS_UP_TO,
            "stateColours": STATE_COLOURS,
            "chartColours": {"--ink": INK, "--muted": MUTED, "--line": GRID},
            "unitHover": hover("%{text}"),
            "logOrigin": LOG_ORIGIN,
            "mostPins": MOST_VARIANTS,
            "mostUnits": PAGE.units,
            "mostLinks": PAGE.links,
            "mostLines": PAGE.lines,
            "mostBuses": PAGE.buses,
            "mostPeriods": PAGE.periods,
            "mostEvents": PAGE.events,
            "fileBytes": PAGE.file_bytes,
            "linkBytes": PAGE.link_bytes,
        }
    )
