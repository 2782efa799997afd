"""The Day view, and the calls that make and extend a day. `assets/js/panels/day.js` drives it."""

from typing import Any, Literal

from dash import html
from pydantic import Field

from dermviz.accounts.fuels import TYPICAL_CO2, fuel_of, without_co2
from dermviz.figures.day_charts import day_figures, day_frames
from dermviz.figures.look import Look
from dermviz.model.caps import PAGE
from dermviz.model.fields import Count, Name, Number, Positive
from dermviz.report.day_tables import day_words, fuels_table
from dermviz.run import Run
from dermviz.studies import planning
from dermviz.web.calls import Answer, ScenarioRequest, drawable
from dermviz.web.panels import batteries, commit
from dermviz.web.widgets import (
    Input,
    aria,
    button,
    chart,
    checkbox,
    data,
    hint,
    labelled,
    row,
    select,
    sheet,
    slot,
    text_input,
    text_table,
)

_KINDS = {"solar": "Solar", "wind": "Wind", "storage": "Storage", "grid": "Grid connection"}
_PRICE = "What more demand would cost. Wide lines are the tariffs of up to two units."
_ADDING = "Unlike + Battery on the canvas, these come linked, and sized for this day."


def setting() -> html.Div:
    return html.Div(
        [
            button("Plan a whole day", "add-day"),
            hint("The demand follows a profile, and the units agree on a schedule for all of it."),
        ],
        id="day-setting",
        className="control",
    )


def period_picker() -> html.Div:
    slider = Input(id="period", type="range", min=0, max=1, step=1, **aria(label="Period shown"))
    return row(html.Span("Period"), slider, html.Span(id="period-name"), id="periods", hidden=True)


def layout() -> list[Any]:
    supply = (
        "Who supplies each period. Charging and selling are below the axis, and dotted lines are "
        "the central optimum. Click a period to see it on the canvas and in the other views."
    )
    adding = [
        button(f"+ {title}", "add-to-day", **data(kind=kind)) for kind, title in _KINDS.items()
    ]
    lengths = select({}, id="day-length", **aria(label="Periods of the day"))
    start = labelled(
        "from",
        text_input(id="day-start", placeholder="00:00"),
        title="The clock time of the first period. Profiles and tariffs move with it.",
    )
    shaping = row(
        html.H2("Profile of"),
        select({}, id="profile-of", **aria(label="Whose profile")),
        checkbox("reshape by touch", id="profile-touch"),
        html.Span(id="profile-reading", className="hint"),
    )
    editor = html.Div(
        id="profile",
        tabIndex=0,
        role="application",
        **aria(label="Profile. Left and right choose a period, up and down change its value."),
    )
    return [
        row(*adding, id="day-tools"),
        row(hint(_ADDING), lengths, start, id="day-adding"),
        chart("schedule", "Schedule", supply),
        commit.layout(),
        html.Div(
            [
                chart("day-price", "Price", _PRICE),
                chart("stored", "Stored", "The energy in each battery. Dashes mark it full."),
            ],
            id="day-pair",
        ),
        batteries.layout(),
        html.P(slot("day_words"), className="result"),
        shaping,
        editor,
        hint("Drag over it to reshape it, paste a column of numbers, or drop a file of loads."),
        sheet("fuels", "By fuel", html.Div(id="fuels", className="result")),
        row(button("Remove the day", "remove-day", style="quiet")),
    ]


def view(run: Run, look: Look) -> Answer:
    if not run.scenario.day:
        return {}
    figures, readings = day_figures(run, look)
    return {
        "figures": figures,
        "day_frames": day_frames(run.whole, readings),
        "slots": {"day_words": " ".join(day_words(run))},
        "children": {
            "batteries": batteries.view(run),
            "fuels": _fuels(run),
        },
    }


def _fuels(run: Run) -> list[Any]:
    if not (table := fuels_table(run)).rows:
        return []
    shown = [text_table(table, table.title), *map(hint, table.notes)]
    if unrated := without_co2(run.scenario.units):
        fuels = dict.fromkeys(map(fuel_of, unrated))
        rates = ", ".join(f"{fuel} {TYPICAL_CO2[fuel]:g}" for fuel in fuels)
        offer = button("Use typical CO₂ rates", "typical-co2")
        shown.append(row(offer, hint(f"Rough figures, in t/MWh: {rates}.")))
    return shown


class DayRequest(ScenarioRequest):
    change: Literal["start", "periods", "co2"] | planning.Kind
    position: tuple[Number, Number] = (0, 0)
    bus: Name | None = None
    hours: Positive = Field(1.0, ge=1 / 60, le=24)
    periods: Count = Field(24, ge=1, le=PAGE.periods)


def change_day(request: DayRequest) -> Answer:
    if request.change == "start":
        changed = planning.as_a_day(request.scenario, PAGE)
    elif request.change == "periods":
        changed = planning.with_periods(request.scenario, request.hours, request.periods)
    elif request.change == "co2":
        changed = planning.with_typical_co2(request.scenario)
    else:
        changed = planning.with_new_unit(
            request.scenario, request.change, request.position, request.bus
        )
    changed.check_size(PAGE)
    return {"scenario": drawable(changed)}
