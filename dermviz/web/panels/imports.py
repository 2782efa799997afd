"""Opening files, and the account of what was read."""

from contextlib import suppress
from functools import partial
from typing import Any

from dash import html
from pydantic import Base64Bytes, BaseModel, Field

from dermviz.formats.asking.choices import Choices, choices_of, scope_of
from dermviz.formats.imported import DemandNeeded, Imported, IsProfile, Quadratic
from dermviz.formats.profiles.reading import Profiles
from dermviz.formats.profiles.series import PEAK, DayNeeded
from dermviz.formats.reading import Upload, as_pypsa, check_several, is_profile, read
from dermviz.model.caps import PAGE
from dermviz.model.errors import InputError
from dermviz.model.fields import Several
from dermviz.model.numbers import significant
from dermviz.model.scenario import Scenario
from dermviz.model.schedules import before_commit
from dermviz.model.units import Unit
from dermviz.web.calls import Answer, drawable
from dermviz.web.panels import preview
from dermviz.web.widgets import Input, aria, button, data, labelled, row, select, text_input


def picker() -> html.Label:
    return html.Label(
        ["Open file", Input(type="file", multiple=True, className="spoken")],
        id="upload",
        className="button",
        title="A scenario, a case, units, a network or load profiles. Or drop files or a folder.",
    )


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


# A week of a larger fleet is too much to wait for unasked, so it opens on its hardest day.
_FEW_UNITS = 50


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
    """Whether tables are to be shown before they are opened."""
    shown: str | None = None
    """The scope of the table to show. By default it is the first that leaves a question."""


def import_files(request: ImportRequest) -> Answer:
    choices, answer = choices_of(request.columns), dict[str, Any]()
    try:
        # A day whose minimums exceed its demand opens, as Commit can mend it.
        with before_commit():
            scenario = _read(request, choices, answer)
    except DemandNeeded as needed:
        span = f"{significant(needed.low, 8)} to {significant(needed.high, 8)} MW"
        return {
            "needs_demand": f"The table has no demand. These units can supply {span}.",
            "range": (needed.low, needed.high),
        }
    except InputError as error:
        scenario, answer["error"] = None, str(error)
    if scenario:
        answer["scenario"] = drawable(scenario)
    if request.preview and choices.readings:
        answer |= preview.views(list(choices.readings.values()), request.shown, scenario)
    return answer


def _read(request: ImportRequest, choices: Choices, answer: Answer) -> Scenario:
    """The scenario in the files. `answer` gains the account of it, as far as the reading gets."""
    base = None
    with suppress(InputError):
        base = Scenario.from_data(request.current, PAGE)
    uploads = [Upload(file.name, file.content) for file in request.files]
    several = uploads[1:] and not as_pypsa(uploads)
    if several and uploads[2:]:
        check_several(uploads, PAGE)
    places = [n for n, each in enumerate(uploads) if several and is_profile(each, PAGE, choices)]
    if not places:
        try:
            return _opened(request, uploads, base, choices, answer).scenario
        except IsProfile:
            places = list(range(len(uploads)))
    answer |= {"profile": True, "same_units": len(places) == len(uploads)}
    spare: tuple[Unit, ...] = ()
    # Beside a profile, the demand that is typed is its peak.
    if others := [each for n, each in enumerate(uploads) if n not in places]:
        as_they_are = request.model_copy(update={"demand": None, "preview": True})
        opened = _opened(as_they_are, others, base, choices, answer)
        base, spare = opened.scenario, opened.spare
    if not base:
        raise InputError(
            "This is a profile. It needs units that work: open or mend a scenario first."
        )
    answer["owners"] = [(unit.id, unit.label) for unit in (*base.units, *spare)]
    profiles = Profiles([uploads[n] for n in places], base, choices, PAGE, spare)
    scopes = [scope_of(each.sheet) for each in choices.readings.values() if each.kind == "profile"]
    answer |= {"day": request.day, "days": profiles.days}
    answer["profiles"] = {"files": places, "scopes": scopes}
    day = request.day or (PEAK if profiles.days[1:] and len(base.units) > _FEW_UNITS else None)
    try:
        found = profiles.applied(day, request.demand)
    except DayNeeded:
        found = profiles.applied(PEAK, request.demand)
    answer["summary"] = " ".join(filter(None, (answer.get("summary"), found.summary)))
    answer["assumptions"] = [*answer.get("assumptions", ()), *found.assumptions]
    answer["day"] = found.chosen
    return found.scenario


def _opened(
    request: ImportRequest,
    uploads: list[Upload],
    base: Scenario | None,
    choices: Choices,
    answer: Answer,
) -> Imported:
    """In a preview, a table without a demand gets a usual one, so that one click opens it."""
    reading = partial(
        read, uploads, quadratic=request.quadratic, base=base, caps=PAGE, choices=choices
    )
    try:
        imported = reading(demand=request.demand)
    except DemandNeeded as needed:
        if not request.preview or not choices.readings:
            raise
        imported = reading(demand=needed.usual)
    if not answer.get("profile"):
        choices.require_all_used()
    answer["summary"], answer["assumptions"] = imported.summary, imported.assumptions
    answer["quadratic"] = imported.quadratic
    return imported
