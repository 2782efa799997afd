"""Downloads. Each is made from the scenario that the browser sends, so none can expire."""

import base64
import re
from collections.abc import Callable
from typing import Any

from dash import html
from pydantic import BaseModel

from dermviz import report
from dermviz.formats.results import (
    bus_prices_csv,
    dispatch_csv,
    flows_csv,
    python_snippet,
    schedule_csv,
    schedule_workbook,
    trajectories_csv,
)
from dermviz.formats.writing import template, write_scenario
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.scenario import Scenario
from dermviz.run import Run
from dermviz.studies.outages import screen
from dermviz.studies.snapshot import snapshot
from dermviz.web.calls import SLICE_SECONDS, Answer
from dermviz.web.runs import controls_of, run_of, savings_of, savings_so_far
from dermviz.web.widgets import button, data, hint, menu

# The report says so if its screening of outages was cut short.
_SCREENING_SECONDS = 10

_TITLES = {
    "report": "Report (HTML, prints well)",
    "scenario.json": "Scenario (JSON)",
    "scenario.xlsx": "Scenario (Excel)",
    "schedule.csv": "Schedule (CSV)",
    "schedule.xlsx": "Schedule with its scenario (Excel)",
    "dispatch": "Dispatch (CSV)",
    "trajectories": "Trajectories (CSV)",
    "flows": "Line flows (CSV)",
    "prices": "Prices by bus (CSV)",
    "python": "Python that repeats this run",
    "template.xlsx": "Template for your units (Excel)",
    "template.csv": "Template for your units (CSV)",
}


_OF_SCENARIO: dict[str, tuple[str, Callable[[Scenario], bytes]]] = {
    "scenario.json": (".json", lambda scenario: write_scenario(scenario, ".json")),
    "scenario.xlsx": (".xlsx", lambda scenario: write_scenario(scenario, ".xlsx")),
    "python": (".py", lambda scenario: python_snippet(scenario).encode()),
}
_OF_RUN: dict[str, tuple[str, Callable[[Run], bytes]]] = {
    "schedule.csv": ("-schedule.csv", schedule_csv),
    "schedule.xlsx": ("-schedule.xlsx", schedule_workbook),
    "dispatch": ("-dispatch.csv", dispatch_csv),
    "trajectories": ("-trajectories.csv", trajectories_csv),
    "flows": ("-flows.csv", flows_csv),
    "prices": ("-prices.csv", bus_prices_csv),
}


def layout() -> html.Details:
    choices = [button(title, "export", **data(kind=kind)) for kind, title in _TITLES.items()]
    return menu(
        "Export", [*choices, hint("Each chart has its own PNG and SVG buttons.")], id="exports"
    )


class ExportRequest(BaseModel):
    kind: str
    scenario: Any = None


def export(request: ExportRequest) -> Answer:
    if request.kind not in _TITLES:
        raise InputError(f"There is no such download. Choose one of {', '.join(_TITLES)}.")
    if request.kind.startswith("template"):
        return _file(f"dermviz-{request.kind}", template(request.kind.removeprefix("template")))
    scenario = Scenario.from_data(request.scenario, PAGE)
    stem = re.sub(r"\W+", "-", scenario.name).strip("-")[:60] or "scenario"
    if request.kind in _OF_SCENARIO:
        ending, write = _OF_SCENARIO[request.kind]
        return _file(stem + ending, write(scenario))
    if request.kind == "report":
        return _report(scenario, f"{stem}-report.html")
    if not (run := run_of(scenario)).finished:
        return _under_way(run.steps / run.step_cap)
    ending, describe = _OF_RUN[request.kind]
    return _file(stem + ending, describe(run))


def _report(scenario: Scenario, name: str) -> Answer:
    if waiting := _run_under_way(scenario) or _savings_under_way(scenario):
        return waiting
    run, savings = run_of(scenario), savings_so_far(scenario)
    peak = snapshot(scenario, run.stretches[0].reference).scenario if scenario.day else None
    screening = screen(scenario, seconds=_SCREENING_SECONDS, peak=peak)
    saved = savings.found if savings else None
    return _file(name, report.render_file(run, screening, controls_of(run), saved))


def _run_under_way(scenario: Scenario) -> Answer | None:
    if not (run := run_of(scenario)).finished:
        return _under_way(run.steps / run.step_cap)
    return None if (controls := controls_of(run)).finished else _under_way(controls.progress)


def _savings_under_way(scenario: Scenario) -> Answer | None:
    """These are solved before the run is loaded, as a large day has no room for both at once."""
    if not scenario.day or all(unit.capacity is None for unit in scenario.units):
        return None
    savings = savings_so_far(scenario)
    if savings and (savings.finished or savings.seconds >= report.SAVINGS_SECONDS):
        return None
    savings = savings_of(scenario)
    was_quick = savings.finished and savings.seconds < SLICE_SECONDS
    return None if was_quick else _under_way(savings.progress)


def _under_way(progress: float) -> Answer:
    return {"finished": False, "progress": progress}


def _file(name: str, content: bytes) -> Answer:
    return {"finished": True, "name": name, "content": base64.b64encode(content).decode()}
