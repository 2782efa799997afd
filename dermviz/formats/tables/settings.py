"""The Settings and Events sheets of a saved workbook."""

from typing import Any

from pydantic import ValidationError

from dermviz.formats.tables.curves import curve_cells, read_curve, write_curve
from dermviz.formats.tables.headers import TRUTHS, Headers, parts
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.errors import InputError, suggestion
from dermviz.model.events import CHANGEABLE, Event
from dermviz.model.fields import Frozen
from dermviz.model.maps import MAPS
from dermviz.model.messages import explain
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario

_MAP_PARAMETERS = [name for kind in MAPS.values() for name in kind.model_fields if name != "kind"]
_MEANINGS = {
    "name": "Shown above the results.",
    "description": "Free text.",
    "demand": "MW that the units supply together.",
    "step_rate": "auto, or a number above 0.",
    "steps": "auto, or a whole number.",
    "seed": "Sets the random delays and losses.",
    "momentum": "From 0 to below 1.",
    "limits.kind": "hard, exact, penalty or softplus.",
    "limits.epsilon": "Strength of the limit term; blank for automatic.",
    "limits.sigma": "Its power or sharpness; blank for automatic.",
    **{
        f"{place}.{name}": meaning
        for place in ("node_map", "link_map")
        for name, meaning in {
            "kind": f"{', '.join(MAPS)}.",
            **{
                name: f"Only for {' and '.join(k for k in MAPS if name in MAPS[k].model_fields)}."
                for name in _MAP_PARAMETERS
            },
        }.items()
    },
    "delay.kind": "varying, fixed or constant.",
    "delay.max": "The longest delay, in steps.",
    "loss": "Probability that an exchange is dropped.",
    "switching": "Each link is up one step in this many.",
    "time": "discrete or continuous.",
    "step_seconds": "Seconds that one step stands for; may be blank.",
    "grid.enforce": "yes or no: whether the run respects the limits of the lines.",
    "day.hours": "The length of each period of the day.",
    "day.start": "The clock time at which the first period begins.",
    "carbon_price": "$ per tonne of CO₂.",
    "version": "Of the file format.",
}
_EVENT_NAMES = ("kind", "unit", "source", "target", "line")
_EVENT_COLUMNS = ("step", *_EVENT_NAMES, "value", *CHANGEABLE)
_WHOLE = ("step", "steps", "seed", "delay.max", "switching", "version")

SETTING_HEADERS = Headers(setting="setting", value="value")
EVENT_HEADERS = Headers(**{name: name for name in _EVENT_COLUMNS})
EVENT_KINDS = ("trip", "return", "demand", "cut", "restore", "change", "open", "close")


class _Events(Frozen):
    events: tuple[Event, ...]


def setting_rows(scenario: Scenario) -> list[list[Any]]:
    data = scenario.to_data()
    rows: list[list[Any]] = [["setting", "value", "meaning"]]
    for key, meaning in _MEANINGS.items():
        group, _, name = key.rpartition(".")
        owner = data.get(group) if group else data
        # Older releases refuse a setting that they do not know.
        if owner is None or (key in ("day.start", "carbon_price") and name not in owner):
            continue
        value = owner.get(name)
        rows.append([key, None if value == "" else value, meaning])
    return rows


def read_settings(sheet: Sheet, header: Row) -> dict[str, Any]:
    columns = SETTING_HEADERS.first(header.cells)
    rows = [row for row in sheet.below(header) if row.cell(columns["value"]) != ""]
    numbers = Numbers((row.cell(columns["value"]) for row in rows), "")
    known = {parts(key)[0]: key for key in _MEANINGS}
    data: dict[str, Any] = {}
    for row in rows:
        typed, cell = sheet.name(row.cell(columns["setting"])), row.cell(columns["value"])
        word, measure = parts(typed[:80])
        if word not in known or measure not in ("", "mw", "$/t"):
            hint = suggestion(typed, _MEANINGS) or " Remove the row."
            raise InputError(f"{sheet.place(row)}: unknown setting {quoted(typed)}.{hint}")
        group, _, name = (key := known[word]).rpartition(".")
        owner = data.setdefault(group, {}) if group else data
        if name in owner:
            raise InputError(f"{sheet.place(row)}: {key} is set twice. Keep one.")
        if key in ("name", "description"):
            owner[name] = sheet.name(cell)
        elif key == "grid.enforce":
            owner[name] = TRUTHS.get(sheet.name(cell).lower(), cell)
        elif key == "day.start":
            # A spreadsheet turns a time that is typed into a value of its own kind.
            owner[name] = str(cell)
        elif isinstance(cell, str) and not is_number(cell):
            owner[name] = cell.lower()
        else:
            owner[name] = _number(cell, key, numbers, sheet.place(row))
    return data


def event_rows(scenario: Scenario) -> list[list[Any]]:
    # A workbook of version 1 has no column for lines.
    columns = [name for name in _EVENT_COLUMNS if name != "line" or scenario.grid]
    rows: list[list[Any]] = [columns]
    for event in scenario.to_data()["events"]:
        cells = {name: "none" if value is None else value for name, value in event.items()}
        if event.get("curve"):
            cells["curve"] = write_curve(event["curve"])
        rows.append([cells.get(name) for name in columns])
    return rows


def read_events(sheet: Sheet, header: Row) -> list[Event]:
    columns = EVENT_HEADERS.first(header.cells)
    events: list[Event] = []
    for row in sheet.below(header):
        place = sheet.place(row)
        cells = {name: row.cell(n) for name, n in columns.items() if row.cell(n) != ""}
        points = [number for point in curve_cells(cells.get("curve", "")) for number in point]
        numbers = Numbers([cells[n] for n in cells if n not in _EVENT_NAMES] + points, ",")
        fields = {
            name: sheet.name(cell) if name in _EVENT_NAMES
            else read_curve(cell, numbers, place) if name == "curve"
            else _number(cell, name, numbers, f"{place}, {name}")
            for name, cell in cells.items()
        }  # fmt: skip
        if isinstance(kind := fields.get("kind"), str):
            fields["kind"] = kind.lower()
        try:
            events += _Events.model_validate(data := {"events": [fields]}).events
        except ValidationError as error:
            raise InputError(explain(error, _Events, data).replace("Event 1", place)) from None
    return events


def _number(cell: Any, name: str, numbers: Numbers, place: str) -> float | None:
    value = numbers.read(cell, place)
    return int(value) if name in _WHOLE and value is not None and value.is_integer() else value
