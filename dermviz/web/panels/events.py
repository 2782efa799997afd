"""The timeline of events, and what each did. `assets/js/panels/events.js` draws the list."""

from typing import Any

from dash import html

from dermviz.figures.look import Look
from dermviz.figures.run_charts import power_figure
from dermviz.model.caps import PAGE
from dermviz.report.event_table import events_table
from dermviz.run import Run
from dermviz.studies.events import ASSUMPTIONS
from dermviz.studies.playing import with_event
from dermviz.web.calls import Answer, ScenarioRequest
from dermviz.web.runs import controls_of
from dermviz.web.widgets import button, chart, hint, labelled, row, select, sheet, slot, text_table

_KINDS = {
    "trip": "A unit trips",
    "return": "A unit returns",
    "demand": "Demand changes",
    "change": "A cost or limit changes",
    "cut": "A link is cut",
    "restore": "A link is restored",
    "open": "A line opens",
    "close": "A line closes",
}


def layout() -> list[Any]:
    return [
        html.H2("What if…"),
        hint("Add an event here, or right-click a unit or a link on the canvas."),
        row(
            labelled("What", select(_KINDS, id="event-kind")),
            labelled("Where", select({}, id="event-target")),
            button("Add event", "add-event", style="primary"),
        ),
        html.Div([html.Ol(id="event-list"), html.P(className="reason")], className="control"),
        sheet("impacts", "What each event did", html.Div(id="impacts", className="result")),
        chart("timeline", "Powers through the events", of_a_period=True),
        html.H3("What the model assumes"),
        html.Ul(
            [html.Li(slot("model")), html.Li(slot("events")), html.Li(ASSUMPTIONS[2])],
            className="hint",
        ),
    ]


def view(run: Run, look: Look) -> Answer:
    chart = {"figures": {"timeline": power_figure(run, look=look)}}
    if not run.finished:
        return chart | {"children": {"impacts": []}}
    run = run.whole
    controls = controls_of(run)
    if not controls.finished:
        return chart | {"children": {"impacts": []}, "measuring": controls.progress}
    found = events_table(run, controls)
    shown = [text_table(found, "What each event did"), *map(hint, found.notes)]
    return chart | {"children": {"impacts": shown if found.rows else []}}


class EventRequest(ScenarioRequest):
    event: dict[str, Any]


def place_event(request: EventRequest) -> Answer:
    scenario, settled = with_event(request.scenario, request.event)
    scenario.check_size(PAGE)
    return {"step": scenario.events[-1].step, "steps": scenario.steps, "settled": settled}
