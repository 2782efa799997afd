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
from dermviz.web.calls import Answer
from dermviz.web.runs import preparation_of, progress_of, run_of
from dermviz.web.widgets import button, data, hint, menu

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
    if (progress := progress_of(scenario)) is not None:
        return _under_way(progress)
    if not (studies := preparation_of(scenario)).finished:
        return _under_way(studies.progress)
    return _file(name, report.render_file(run_of(scenario), studies.findings))


def _under_way(progress: float) -> Answer:
    return {"finished": False, "progress": progress}


def _file(name: str, content: bytes) -> Answer:
    return {"finished": True, "name": name, "content": base64.b64encode(content).decode()}
