"""Outage screening: every unit and link lost in turn."""

from typing import Any

from dash import html

from dermviz.model.fields import Count, Name
from dermviz.model.numbers import count
from dermviz.report.outage_rows import line_row, loss_row
from dermviz.studies.outages import LineOutage, LinkOutage, UnitOutage, screen, with_outage
from dermviz.web.calls import SLICE_SECONDS, Answer, ScenarioRequest, drawable
from dermviz.web.widgets import column, grid, hint, number_column, progress, sheet, slot


def layout() -> list[Any]:
    columns = [
        column("lost", "Lost", 80, pinned="left", wrapText=True, autoHeight=True),
        number_column("power", "Power lost (MW)", 2, 72),
        column("outcome", "Demand", 124, wrapText=True, autoHeight=True),
        number_column("cost", "Cost ($/h)", 2, 92),
        number_column("extra_cost", "Change ($/h)", 2, 82),
        number_column("price", "Price ($/MWh)", 2, 70),
        number_column("island_cost", "Islands add ($/h)", 2, 78),
    ]
    note = (
        "Each unit and each communication link is lost in turn, before any events; worst first. "
        "Units on different islands cannot exchange messages, though power still flows. "
        "Click a row to play it."
    )
    rules = {"alarming": "!params.data.feasible"}
    table = grid("outages", columns, rowClass="playable", rowClassRules=rules)
    screening = [
        html.P(id="outage-summary"),
        sheet("outages", "Outage screening (N-1)", table, note),
        html.Div(
            [html.P(id="line-outage-summary"), _lines()], id="line-screening", className="stack"
        ),
    ]
    return [
        progress("outages"),
        html.Div(screening, id="screening", className="stack result"),
        hint(slot("model")),
    ]


def _lines() -> html.Div:
    columns = [
        column("lost", "Line lost", pinned="left"),
        number_column("carried", "Carried (MW)", 2, 76),
        number_column("loading", "Worst loading (%)", 1, 86),
        column("overloads", "Overloads", 240, wrapText=True, autoHeight=True),
    ]
    rules = {"alarming": "params.data.overloading"}
    note = "Each line is lost in turn while the optimal dispatch is held. Click a row to play it."
    table = grid("line-outages", columns, rowClass="playable", rowClassRules=rules)
    return sheet("line-outages", "Line outages (N-1)", table, note)


class ScreenRequest(ScenarioRequest):
    start: Count = 0


def screen_outages(request: ScreenRequest) -> Answer:
    found = screen(request.scenario, request.start, SLICE_SECONDS)
    return {
        "finished": found.done == found.total,
        "progress": found.done / found.total,
        "next": found.done,
        "note": found.note,
        "rows": [*map(_loss, found.units), *map(_loss, found.links)],
        "line_rows": list(map(_line, found.lines)),
    }


def _loss(outage: UnitOutage | LinkOutage) -> dict[str, Any]:
    row, split = loss_row(outage), outage.islands > 1
    if isinstance(outage, UnitOutage):
        which = {"outage": {"unit": outage.id}, "feasible": outage.feasible}
    else:
        ends = [outage.source, outage.target]
        which = {"outage": {"link": ends}, "feasible": True, "lost": f"link {row.lost}"}
    outcome = row.demand + f"; {count(row.islands, 'communication island')}" * split
    return row._asdict() | which | _standing(outage) | {"outcome": outcome}


def _line(outage: LineOutage) -> dict[str, Any]:
    which = {"outage": {"line": outage.id}, "overloading": outage.overloaded > 0}
    return line_row(outage)._asdict() | which | _standing(outage)


def _standing(outage: UnitOutage | LinkOutage | LineOutage) -> dict[str, Any]:
    return {"splits": outage.islands > 1, "severity": list(map(float, outage.severity))}


class PlayRequest(ScenarioRequest):
    unit: Name | None = None
    link: tuple[Name, Name] | None = None
    line: Name | None = None


def play_outage(request: PlayRequest) -> Answer:
    played = with_outage(request.scenario, unit=request.unit, link=request.link, line=request.line)
    return {"scenario": drawable(played)}
