"""The top bar: presets, files, undo, the share link and the theme."""

from typing import Any

from dash import html
from pydantic import BaseModel

from dermviz.model.caps import PAGE
from dermviz.model.scenario import Scenario
from dermviz.presets import PRESETS, load_preset
from dermviz.web.calls import Answer, drawable
from dermviz.web.panels import exports, imports
from dermviz.web.widgets import aria, button, menu, row

_BLANK = "blank"


def layout() -> html.Header:
    options = [
        html.Option("Pick an example…", value="", disabled=True),
        *(html.Option(title, value=name) for name, title in PRESETS.items()),
        html.Option("Blank canvas", value=_BLANK),
    ]
    return html.Header(
        [
            html.H1("dermviz"),
            html.Select(options, id="preset", disable_n_clicks=True, **aria(label="Example")),
            button("Lessons", "lessons", "A guided tour of the algorithm", "primary"),
            imports.picker(),
            button("", "return", id="return", hidden=True),
            menu("Kept work", [], id="kept", hidden=True),
            html.Span(className="gap"),
            row(
                button("Undo", "undo", "Undo (Ctrl+Z)"),
                button("Redo", "redo", "Redo (Ctrl+Shift+Z)"),
                button("Copy link", "share", "The link holds the whole scenario"),
                exports.layout(),
                button("◐", "theme", "Light or dark", **aria(label="Light or dark")),
            ),
        ]
    )


def blank() -> dict[str, Any]:
    """A canvas with no units yet, and a demand that the first new generator can meet."""
    least = {"demand": 0, "units": [{}], "links": [], "limits": {"kind": "hard"}}
    settings = Scenario.from_data(least).to_data()
    return settings | {"name": "My network", "demand": 150, "units": []}


class OpenRequest(BaseModel):
    preset: str | None = None
    scenario: Any = None


def open_scenario(request: OpenRequest) -> Answer:
    """A preset, or a scenario from a link, with every default and position filled in."""
    if request.preset == _BLANK:
        return {"scenario": blank()}
    if request.preset:
        return {"scenario": drawable(load_preset(request.preset))}
    return {"scenario": drawable(Scenario.from_data(request.scenario, PAGE))}
