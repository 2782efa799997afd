"""Outage screening: every unit and link lost in turn."""

from typing import Any

from dash import html

from dermviz.model.fields import Count, Name
from dermviz.model.numbers import count, significant
from dermviz.report.grid_tables import overloads_of
from dermviz.studies.outages import LineOutage, LinkOutage, UnitOutage, screen, with_outage
from dermviz.web.calls import SLICE_SECONDS, Answer, ScenarioRequest, drawable
from dermviz.web.widgets import column, grid, hint, number_column, progress, sheet, slot


def layout() -> list[Any]:
    columns = [
        column("lost", "Lost", 80, pinned="left", wrapText=True, autoHeight=True),
        number_column("power", "Power lost (MW)", 2, 72),
        column("outcome", "Demand met?", 124, wrapText=True, autoHeight=True),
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
        "rows": [*map(_unit_row, found.units), *map(_link_row, found.links)],
        "line_rows": list(map(_line_row, found.lines)),
    }


def _unit_row(outage: UnitOutage) -> dict[str, Any]:
    side = "short" if outage.shortfall > 0 else "too much"
    missing = f"No: {significant(abs(outage.shortfall))} MW {side}"
    if outage.overload:
        missing = f"No: lines {significant(outage.overload)} MW over"
    return _shared(outage, "Yes" if outage.feasible else missing) | {
        "lost": outage.id,
        "power": outage.power,
        "outage": {"unit": outage.id},
        "feasible": outage.feasible,
        "cost": outage.cost,
        "extra_cost": outage.extra_cost,
        "price": outage.price,
    }


def _link_row(outage: LinkOutage) -> dict[str, Any]:
    return _shared(outage, "Yes") | {
        "lost": f"link {outage.source} – {outage.target}",
        "outage": {"link": [outage.source, outage.target]},
        "feasible": True,
    }


def _line_row(outage: LineOutage) -> dict[str, Any]:
    return {
        "lost": outage.id,
        "outage": {"line": outage.id},
        "carried": abs(outage.flow),
        "loading": None if outage.worst_loading is None else 100 * outage.worst_loading,
        "overloads": overloads_of(outage),
        "overloading": outage.overloaded > 0,
        "splits": outage.islands > 1,
        "severity": list(map(float, outage.severity)),
    }


def _shared(outage: UnitOutage | LinkOutage, met: str) -> dict[str, Any]:
    split = outage.islands > 1
    return {
        "outcome": f"{met}; {count(outage.islands, 'communication island')}" if split else met,
        "splits": split,
        "island_cost": outage.island_cost if split else None,
        "severity": list(outage.severity),
    }


class PlayRequest(ScenarioRequest):
    unit: Name | None = None
    link: tuple[Name, Name] | None = None
    line: Name | None = None


def play_outage(request: PlayRequest) -> Answer:
    played = with_outage(request.scenario, unit=request.unit, link=request.link, line=request.line)
    return {"scenario": drawable(played)}
