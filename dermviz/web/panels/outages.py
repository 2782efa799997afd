"""Outage screening: every unit, link and line lost in turn."""

from typing import Any

from dash import html
from pydantic import Field

from dermviz.model.caps import PAGE
from dermviz.model.fields import Count, Name
from dermviz.model.numbers import count
from dermviz.model.scenario import Scenario
from dermviz.report.outage_rows import line_row, loss_row
from dermviz.studies.outages import (
    LineOutage,
    LinkOutage,
    Screening,
    UnitOutage,
    screen,
    with_outage,
)
from dermviz.studies.redispatch import redispatch_costs
from dermviz.web.calls import SLICE_SECONDS, Answer, ScenarioRequest, drawable
from dermviz.web.runs import snapshot_of
from dermviz.web.widgets import column, grid, hint, number_column, progress, sheet, slot

_DEMAND_UNMET = "Cannot be played: no dispatch meets the demand"
_LINES_UNMET = "Cannot be played: no dispatch keeps the line limits"
_SPLITS = "Cannot be played: a run needs the grid in one piece"
_NO_FLOWS = "Cannot be played: the reactances that are left cancel"


def layout() -> list[Any]:
    columns = [
        column("lost", "Lost", 80, pinned="left", wrapText=True, autoHeight=True),
        number_column("power", "Power lost (MW)", 2, 72),
        _verdict_column("outcome", "Demand", 150),
        number_column("cost", "Cost ($/h)", 2, 92),
        number_column("extra_cost", "Change ($/h)", 2, 82),
        number_column("price", "Price ($/MWh)", 2, 70),
        number_column("island_cost", "Islands add ($/h)", 2, 78),
    ]
    note = (
        "Each unit and each communication link is lost in turn, before any events; worst first. "
        "Costs and prices are solved centrally. "
        "Units on different islands cannot exchange messages, though power still flows. "
        "Click a row to play it."
    )
    table = _playable("outages", columns, alarming="!params.data.feasible")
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
        _verdict_column("overloads", "Overloads", 200),
        number_column("redispatch", "Re-dispatch ($/h)", 2, 96),
    ]
    note = (
        "Each line is lost in turn while the optimal dispatch is held. Click a row to play it. "
        "Where the lines are respected, the run then moves to the cheapest dispatch that keeps "
        "them. Re-dispatch is the change in cost, solved centrally."
    )
    table = _playable("line-outages", columns, alarming="params.data.overloading")
    return sheet("line-outages", "Line outages (N-1)", table, note)


def _verdict_column(field: str, title: str, width: int) -> dict[str, Any]:
    """Words on an outage, and after them the `obstacle` that keeps it from being played."""
    words = "params.value + (params.data.obstacle ? '. ' + params.data.obstacle : '')"
    formatter = {"function": words}
    return column(field, title, width, wrapText=True, autoHeight=True, valueFormatter=formatter)


def _playable(name: str, columns: list[dict[str, Any]], alarming: str) -> html.Div:
    rules = {"alarming": alarming, "playable": "!params.data.obstacle"}
    return grid(name, columns, rowClassRules=rules)


class ScreenRequest(ScenarioRequest):
    """The cases from number `start` on. Once all have their rows, the cost of re-dispatch without
    each of the `pending` lines follows."""

    start: Count = 0
    pending: list[Name] = Field([], max_length=PAGE.lines)


def screen_outages(request: ScreenRequest) -> Answer:
    scenario, pending = request.scenario, request.pending
    peak = snapshot_of(scenario)
    found = screen(scenario, request.start, SLICE_SECONDS, peak)
    costs = {}
    if scenario.enforces_lines:
        pending = pending + [each.id for each in found.lines if each.worst_loading is not None]
    if pending and request.start >= found.total:
        costs = redispatch_costs(peak, pending, SLICE_SECONDS)
        pending = [line for line in pending if line not in costs]
    return {
        "finished": found.done == found.total and not pending,
        "progress": (found.done - len(pending)) / found.total,
        "next": found.done,
        "screened": found.done == found.total,
        "note": found.note,
        "rows": [_loss(each, found) for each in found.units]
        + [_loss(each, found) for each in found.links],
        "line_rows": list(map(_line, found.lines)),
        "pending": pending,
        "redispatched": [
            {"lost": line, "redispatch": cost, "obstacle": _LINES_UNMET if cost is None else ""}
            for line, cost in costs.items()
        ],
    }


def _loss(outage: UnitOutage | LinkOutage, of: Screening) -> dict[str, Any]:
    row, split = loss_row(outage, of), outage.islands > 1
    if isinstance(outage, UnitOutage):
        obstacle = "" if outage.feasible else _LINES_UNMET if outage.overload else _DEMAND_UNMET
        which = {"outage": {"unit": outage.id}, "feasible": outage.feasible, "obstacle": obstacle}
    else:
        ends = [outage.source, outage.target]
        which = {"outage": {"link": ends}, "feasible": True, "lost": f"link {row.lost}"}
    outcome = row.demand + f"; {count(row.islands, 'communication island')}" * split
    return row._asdict() | which | _standing(outage) | {"outcome": outcome}


def _line(outage: LineOutage) -> dict[str, Any]:
    has_flows = outage.worst_loading is not None
    which = {
        "outage": {"line": outage.id},
        "overloading": outage.overloaded > 0,
        "obstacle": "" if has_flows else _SPLITS if outage.islands > 1 else _NO_FLOWS,
    }
    return line_row(outage)._asdict() | which | _standing(outage)


def _standing(outage: UnitOutage | LinkOutage | LineOutage) -> dict[str, Any]:
    return {"splits": outage.islands > 1, "severity": list(map(float, outage.severity))}


class PlayRequest(ScenarioRequest):
    unit: Name | None = None
    link: tuple[Name, Name] | None = None
    line: Name | None = None


def play_outage(request: PlayRequest) -> Answer:
    peak = snapshot_of(request.scenario)
    played = with_outage(peak, unit=request.unit, link=request.link, line=request.line)
    played.check_size(PAGE)
    return {"scenario": drawable(played), "notice": _replaced_words(request.scenario)}


def _replaced_words(scenario: Scenario) -> str:
    """What playing an outage takes out of the user's scenario; empty if nothing."""
    gone = ["the other periods"] * bool(scenario.day) + ["your events"] * bool(scenario.events)
    gone += ["the set number of steps"] * (scenario.steps != "auto")
    if not gone:
        return ""
    return f"This is played as it was screened, without {' or '.join(gone)}. Undo goes back."
