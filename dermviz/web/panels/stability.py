"""The stability map, and the search for the fastest step rate."""

import time
from dataclasses import asdict
from typing import Any

from dash import html
from pydantic import Field

from dermviz.engine import Plan, prepare
from dermviz.figures.stability_chart import stability_figure
from dermviz.model.caps import PAGE
from dermviz.model.fields import Count, Positive
from dermviz.model.numbers import count
from dermviz.model.scenario import Scenario
from dermviz.studies.fastest import Search, search_fastest, summary
from dermviz.studies.stability import Cell, Grid, cells, followed_up, grid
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
    """`cells` are those that the browser has so far, of which the first `followed` have had all
    their steps. `rate` and `delay` are marked on the map."""

    cells: list[Cell] = Field([], max_length=PAGE.sweep_cells)
    followed: Count = 0
    rate: Positive | None = None
    delay: Count = 0


def map_cells(request: MapRequest) -> Answer:
    scenario = request.scenario

    def set_up() -> tuple[Plan, Grid]:
        plan = discrete_plan(scenario)
        return plan, grid(scenario, plan, caps=PAGE)

    plan, axes = cache.remembered(f"map-{scenario.digest()}", set_up)
    found = request.cells[: axes.size]
    followed, deadline = min(request.followed, len(found)), time.monotonic() + SLICE_SECONDS
    found += cells(scenario, axes, len(found), SLICE_SECONDS, plan, at_a_glance=True)
    while followed < len(found) == axes.size and time.monotonic() < deadline:
        found[followed] = followed_up(scenario, axes, found[followed], plan)
        followed += 1
    return {
        "finished": followed == axes.size,
        "progress": (len(found) + followed) / (2 * axes.size),
        "axes": {"rates": axes.rates, "delays": axes.delays},
        "cells": [asdict(cell) for cell in found],
        "followed": followed,
        "figures": {"map": stability_figure(axes, found, request.rate, request.delay)},
        "slots": {"map_note": _note(scenario, axes, found, followed == axes.size)},
    }


def _note(scenario: Scenario, axes: Grid, found: list[Cell], finished: bool) -> str:
    notes = [f"Delays are {scenario.delay.kind}."]
    if scenario.steps != "auto":
        notes.append(f"A run has the {count(scenario.steps, 'step')} that are set.")
    if not finished:
        notes.append("The slow runs get more steps once all have been tried.")
    elif unfinished := sum(cell.status == "unfinished" for cell in found):
        notes.append(f"{count(unfinished, 'run')} had no verdict by step {axes.horizon:,}.")
    if scenario.time == "continuous":
        notes.append("The map is for discrete time.")
    return " ".join(notes)


class FastestRequest(ScenarioRequest):
    search: Search | None = None


def fastest(request: FastestRequest) -> Answer:
    scenario = request.scenario
    plan = cache.remembered(f"plan-{scenario.digest()}", lambda: prepare(scenario))
    search = search_fastest(scenario, request.search, SLICE_SECONDS, plan)
    standing = {"finished": search.done, "progress": search.progress, "search": search.model_dump()}
    return standing | {"summary": summary(scenario, search)} if search.done else standing
