"""Opening files, and the account of what was read."""

import math
from contextlib import suppress
from functools import partial
from typing import Any

from dash import html
from pydantic import Base64Bytes, BaseModel, Field

from dermviz.formats.asking.choices import choices_of
from dermviz.formats.imported import DemandNeeded, IsProfile, Quadratic
from dermviz.formats.profiles.reading import days_in, read_profile
from dermviz.formats.profiles.series import PEAK, DayNeeded
from dermviz.formats.reading import Upload, examined_table, is_profile, read
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.fields import Several
from dermviz.model.numbers import rounded, significant
from dermviz.model.scenario import Scenario
from dermviz.web.calls import Answer, drawable
from dermviz.web.panels import preview
from dermviz.web.widgets import Input, aria, button, data, labelled, row, select, text_input

_USUAL_LOADING = 0.6


def picker() -> html.Label:
    return html.Label(
        ["Open file", Input(type="file", multiple=True, className="spoken")],
        id="upload",
        className="button",
        title="A scenario, a MATPOWER case, units, a network or a load profile. Or drop it here.",
    )


def left_out() -> html.Details:
    """For beside the verdict. `assets/js/panels/left_out.js` fills it."""
    return html.Details([html.Summary(), html.Ul()], id="left-out", hidden=True)


def layout() -> html.Section:
    return html.Section(
        [
            row(
                html.H2(id="import-title"),
                html.Span(className="gap"),
                button("✕", "close-import", "Close", "quiet", **aria(label="Close the import")),
            ),
            html.Div(id="import-account", role="status"),
            labelled("Day", select({}, id="import-day")),
            row(
                labelled(
                    html.Span("Demand (MW)", id="import-demand-title"),
                    text_input(id="import-demand"),
                ),
                button("Load", "import-again", style="primary"),
                id="import-asks-demand",
            ),
            button(
                "Download a template",
                "export",
                style="quiet",
                id="import-template",
                **data(kind="template.xlsx"),
            ),
        ],
        id="import",
        className="card guide",
        hidden=True,
        **aria(label="Import"),
    )


class File(BaseModel):
    name: str = Field(max_length=300)
    content: Base64Bytes


class ImportRequest(BaseModel):
    files: Several[File]
    demand: Any = None
    quadratic: Quadratic | None = None
    current: Any = None
    day: str | None = Field(None, max_length=40)
    columns: Several[str] = ()
    """As for `--column`."""
    preview: bool = False
    """Whether a table of units is to be shown before it is opened."""


def import_files(request: ImportRequest) -> Answer:
    base = None
    with suppress(InputError):
        base = Scenario.from_data(request.current, PAGE)
    uploads = [Upload(file.name, file.content) for file in request.files]
    choices = choices_of(request.columns)
    if request.preview and (found := examined_table(uploads, request.quadratic, choices, PAGE)):
        try:
            answer = _previewed(request, uploads, base)
        except InputError as error:
            answer = {"error": str(error)}
        return answer | {"table": preview.view(found)}
    return _read(request, uploads, base)


def _read(request: ImportRequest, uploads: list[Upload], base: Scenario | None) -> Answer:
    try:
        return _opened(request, uploads, base)
    except IsProfile:
        return _with_profile(request, uploads, base)


def _previewed(request: ImportRequest, uploads: list[Upload], base: Scenario | None) -> Answer:
    """A table without a demand gets one well inside its range, so that one click opens it."""
    if "needs_demand" not in (answer := _read(request, uploads, base)):
        return answer
    low, high = answer["range"]
    low = low if math.isfinite(low) else min(high, 0.0)
    middle = low + _USUAL_LOADING * (high - low) if math.isfinite(high) else 2 * max(low, 0) + 100
    short = (math.copysign(rounded(abs(middle), digits), middle) for digits in (2, 4, 8))
    demand = next((each for each in short if low <= each <= high), middle)
    return _read(request.model_copy(update={"demand": demand}), uploads, base)


def _opened(request: ImportRequest, uploads: list[Upload], base: Scenario | None) -> Answer:
    try:
        imported = read(
            uploads,
            demand=request.demand,
            quadratic=request.quadratic,
            base=base,
            caps=PAGE,
            choices=choices_of(request.columns),
        )
    except DemandNeeded as needed:
        span = f"{significant(needed.low, 8)} to {significant(needed.high, 8)} MW"
        return {
            "needs_demand": f"The table has no demand. These units can supply {span}.",
            "range": (needed.low, needed.high),
        }
    return {
        "scenario": drawable(imported.scenario),
        "summary": imported.summary,
        "assumptions": imported.assumptions,
        "quadratic": imported.quadratic,
    }


def _with_profile(request: ImportRequest, uploads: list[Upload], base: Scenario | None) -> Answer:
    """For the units that come with it, or else for the present ones. A demand sets its peak."""
    profile, *more = [upload for upload in uploads if is_profile(upload, PAGE)]
    if more:
        raise InputError("These are two profiles. Put their columns into one table.")
    answer: Answer = {"assumptions": (), "same_units": True}
    if others := [upload for upload in uploads if upload is not profile]:
        if "scenario" not in (answer := _opened(request, others, base)):
            return answer
        base = Scenario.from_data(answer["scenario"], PAGE)
    if not base:
        raise InputError(
            "This is a profile. It needs units that work: open or mend a scenario first."
        )
    reading = partial(
        read_profile, profile, base, peak=None if others else request.demand, caps=PAGE
    )
    try:
        try:
            found = reading(day=request.day)
        except DayNeeded:
            found = reading(day=PEAK)
    except InputError as error:
        return {"error": str(error), "profile": True, "days": days_in(profile, base, PAGE)}
    return answer | {
        "scenario": drawable(found.scenario),
        "summary": " ".join(filter(None, (answer.get("summary"), found.summary))),
        "assumptions": [*answer["assumptions"], *found.assumptions],
        "profile": True,
        "days": found.days,
        "day": found.chosen,
    }
