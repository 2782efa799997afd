"""The canvas with its tools and its player. `assets/js/canvas` draws and edits it."""

import dash_cytoscape
from dash import html

from dermviz.web.panels import day, shapes
from dermviz.web.widgets import (
    Input,
    aria,
    button,
    data,
    enlarge,
    row,
    select,
    text_input,
)

# In steps a second.
_SPEEDS = {"whole": "Whole run", "10": "10 steps/s", "3": "3 steps/s", "1": "1 step/s"}


def layout() -> html.Section:
    tools = row(
        button("+ Generator", "add-generator", "Or double-click empty space"),
        button("+ Battery", "add-battery", "Adds a battery for you to link"),
        button("Link", "link-mode", "Tap two units to link them", **aria(pressed="false")),
        button("Delete", "delete", "Delete the selection (Del)"),
        shapes.layout(),
        id="drawing-tools",
    )
    canvas = dash_cytoscape.Cytoscape(
        id="network",
        elements=[],
        style={"width": "100%", "height": "100%"},
    )
    corner = [
        text_input(
            id="find", list="unit-names", placeholder="Find a unit", **aria(label="Find a unit")
        ),
        html.Datalist(id="unit-names"),
        html.Span(className="gap"),
        button("Fit", "fit", "Show the whole network", "quiet"),
        enlarge("Network"),
    ]
    stage = html.Div(
        [
            html.Canvas(id="network-overlay"),
            canvas,
            html.Div("+", id="link-handle", title="Drag to another unit to link them", hidden=True),
            html.P("Double-click anywhere to add a generator.", id="canvas-empty", hidden=True),
            html.Div(corner, id="canvas-tools"),
            html.P(id="canvas-hint"),
            html.Div(id="context-menu", className="popover", hidden=True),
        ],
        id="stage",
        tabIndex=0,
        role="application",
        **aria(
            label="Network. Arrow keys select a unit, Shift and an arrow moves it, "
            "Enter edits it, Delete removes it, plus and minus zoom."
        ),
    )
    facts = html.Div(["Communication: ", html.Span(id="network-facts")], id="facts")
    return html.Section(
        [tools, stage, html.P(id="canvas-key"), _player(), day.period_picker(), facts],
        className="card network enlargeable",
        **aria(label="Network"),
    )


def _player() -> html.Div:
    return row(
        button("‹", "step", "One step back", **data(by="-1") | aria(label="One step back")),
        button("Play", "play", "Play the run"),
        button("›", "step", "One step on", **data(by="1") | aria(label="One step on")),
        Input(id="scrubber", type="range", min=0, max=1, step=1, **aria(label="Step shown")),
        html.Span(id="playhead"),
        select(_SPEEDS, id="speed", **aria(label="Speed of playback")),
        id="player",
    )
