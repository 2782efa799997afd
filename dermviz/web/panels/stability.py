"""The stability map, and the search for the fastest step rate."""

from dataclasses import asdict
from typing import Any

from dash import html
from pydantic import Field

from dermviz.engine.problem import Plan, prepare
from dermviz.figures.stability_chart import stability_figure
from dermviz.model.caps import PAGE
from dermviz.model.fields import Count, Positive
from dermviz.studies.fastest import Search, search_fastest, summary
from dermviz.studies.stability import Cell, Grid, cells, grid
from dermviz.studies.trials import discrete_plan
from dermviz.web import cache
from dermviz.web.calls import SLICE_SECONDS, Answer, ScenarioRequest
from dermviz.web.widgets import button, chart, progress, row, slot


def layout() -> list[Any]:
    note = [
        "Every cell is a real run; click one to load it. The lines are the two bounds. ",
        slot("map_note"),
    ]
    return [
        row(button("Find the fastest step rate", "fastest", style="primary"), progress("fastest")),
        html.P(id="fastest-summary", role="status"),
        progress("map"),
        html.Div(chart("map", "Stability map", note), id="map", className="stack result"),
    ]


class MapRequest(ScenarioRequest):
    """`cells` are those that the browser has so far. `rate` and `delay` are marked on the map."""

    cells: list[Cell] = Field([], max_length=PAGE.sweep_cells)
    rate: Positive | None = None
    delay: Count = 0


def map_cells(request: MapRequest) -> Answer:
    scenario = request.scenario

    def set_up() -> tuple[Plan, Grid]:
        plan = discrete_plan(scenario)
        return plan, grid(scenario, plan, caps=PAGE)

    plan, axes = cache.remembered(f"map-{scenario.digest()}", set_up)
    found = request.cells[: axes.size]
    found += cells(scenario, axes, len(found), SLICE_SECONDS, plan)
    discrete = " The map is for discrete time." if scenario.time == "continuous" else ""
    note = f"Delays are {scenario.delay.kind}. Unfinished: no verdict by step {axes.horizon:,}."
    return {
        "finished": len(found) == axes.size,
        "progress": len(found) / axes.size,
        "axes": {"rates": axes.rates, "delays": axes.delays},
        "cells": [asdict(cell) for cell in found],
        "figures": {"map": stability_figure(axes, found, request.rate, request.delay)},
        "slots": {"map_note": note + discrete},
    }


class FastestRequest(ScenarioRequest):
    search: Search | None = None


def fastest(request: FastestRequest) -> Answer:
    scenario = request.scenario
    plan = cache.remembered(f"plan-{scenario.digest()}", lambda: prepare(scenario))
    search = search_fastest(scenario, request.search, SLICE_SECONDS, plan)
    standing = {"finished": search.done, "progress": search.progress, "search": search.model_dump()}
    return standing | {"summary": summary(scenario, search)} if search.done else standing
