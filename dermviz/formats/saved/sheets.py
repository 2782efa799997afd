"""The sheets of a saved workbook that hold its grid, its day and how its units are operated."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, zip_longest
from typing import Any

from dermviz.formats.draft import valid_unit
from dermviz.formats.tables.headers import TRUTHS, Headers
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario
from dermviz.model.units import BY_PERIOD, OPERATING_FIELDS

BUSES, LINES, PLACES, LIMITS = "Buses", "Lines", "Unit buses", "Ramps and storage"
OPERATION, PROFILES, SERIES, SCHEDULE = "Operation", "Day", "By period", "Schedule"
_TITLES = (BUSES, LINES, PLACES, LIMITS, OPERATION, PROFILES, SERIES, SCHEDULE)
# By sheet, the columns that it must have, and then the others.
_COLUMNS = {
    BUSES: (("id", "load"), ("name", "area")),
    LINES: (("id", "source", "target", "reactance"), ("limit", "shift", "min_angle", "max_angle")),
    PLACES: (("unit",), ("bus",)),
    LIMITS: (("unit",), ("ramp", "capacity", "stored", "efficiency")),
    OPERATION: (("unit",), OPERATING_FIELDS),
}
_OF_FORMAT_3 = ("name", "area", "min_angle", "max_angle")
_TEXTS = ("id", "source", "target", "unit", "bus", "name", "area", "fuel", "direction", "on")
_AREA = "area"

Rows = list[list[Any]]


def further_sheets(scenario: Scenario) -> dict[str, Rows]:
    """Those that the scenario needs, by title."""
    sheets: dict[str, Rows] = {}
    grid, day = scenario.grid, scenario.day
    for title, parts in ((BUSES, grid.buses), (LINES, grid.lines)) if grid else ():
        names = [
            n for n in sum(_COLUMNS[title], ()) if scenario.version > 2 or n not in _OF_FORMAT_3
        ]
        sheets[title] = [names, *([getattr(part, name) for name in names] for part in parts)]
    units = [unit.model_dump(exclude_defaults=True) for unit in scenario.units]
    available = {unit["id"]: unit.pop("available") for unit in units if "available" in unit}
    series = {
        f"{field}: {unit['id']}": unit.pop(field)
        for unit in units
        for field in BY_PERIOD
        if isinstance(unit.get(field), tuple)
    }
    for title in (PLACES, LIMITS, OPERATION):
        fields = _COLUMNS[title][1]
        if rows := [[u["id"], *map(u.get, fields)] for u in units if u.keys() & {*fields}]:
            sheets[title] = [["unit", *fields], *rows]
    if day or available:
        sheets[PROFILES] = _by_period([("profile", day.profile if day else ()), *available.items()])
    series |= {f"{_AREA}: {area}": each for area, each in day.areas.items()} if day else {}
    if series:
        sheets[SERIES] = _by_period([*series.items()])
    return sheets


def _by_period(columns: list[tuple[str, Any]]) -> Rows:
    titles, values = zip(*columns, strict=True)
    return [["period", *titles], *([n, *cells] for n, cells in zip(count(1), zip_longest(*values)))]


def take_further_sheets(unused: list[Sheet]) -> dict[str, Sheet]:
    """They are taken out of `unused`. So is a schedule, which is a result and is not read."""
    titles = {title.lower(): title for title in _TITLES}
    found = {titles[each.title.lower()]: each for each in unused if each.title.lower() in titles}
    for sheet in found.values():
        unused.remove(sheet)
    return found


def add_further_sheets(data: dict[str, Any], sheets: dict[str, Sheet]) -> None:
    """Complete a scenario's data, which has its units and its settings."""
    rows = {title: _records(sheets[title], title) if title in sheets else [] for title in _COLUMNS}
    if sheets.keys() & {BUSES, LINES} or "grid" in data:
        data["grid"] = data.get("grid", {}) | {"buses": rows[BUSES], "lines": rows[LINES]}
    ids, changes = {unit.id for unit in data["units"]}, defaultdict[str, dict[str, Any]](dict)

    def change(title: str, id: str, fields: dict[str, Any]) -> None:
        if id not in ids:
            raise InputError(
                f'Sheet "{title}" names {quoted(id)}, which is no unit. '
                "Rename it there too, or remove it."
            )
        for field in fields.keys() & changes[id].keys():
            raise InputError(f'Sheet "{title}" gives {quoted(id)} a second {field}. Keep one.')
        changes[id] |= fields

    for title in (PLACES, LIMITS, OPERATION):
        for row in rows[title]:
            change(title, row.pop("unit", ""), row)
    (_, profile), *shares = (
        _series(sheets[PROFILES], "profile") if PROFILES in sheets else [("", [])]
    )
    for id, values in (each for each in shares if each[1]):
        change(PROFILES, id, {"available": values})
    areas = {}
    for title, values in _series(sheets[SERIES]) if SERIES in sheets else ():
        field, _, owner = title.partition(": ")
        if field == _AREA:
            areas[owner] = values
        elif field not in BY_PERIOD:
            raise InputError(
                f'Sheet "{SERIES}": {quoted(title)} is no known column. Write one of '
                f'{", ".join((*BY_PERIOD, _AREA))} and then a name, as in "price: Grid".'
            )
        elif values:
            change(SERIES, owner, {field: values})
    if profile or areas or "day" in data:
        data["day"] = data.get("day", {}) | {"profile": profile, "areas": areas}
    data["units"] = [
        valid_unit(dict(u) | changes[u.id], f"Unit {quoted(u.id)}") if u.id in changes else u
        for u in data["units"]
    ]


def _value(sheet: Sheet, field: str, cell: Any, numbers: Numbers, place: str) -> Any:
    if field not in _TEXTS:
        return numbers.read(cell, place)
    text = sheet.name(cell)
    return (TRUTHS.get(text.lower(), text) if field == "on" else text) if text else None


def _records(sheet: Sheet, title: str) -> list[dict[str, Any]]:
    """Each row's filled cells, by the name of their column."""
    required, names = _COLUMNS[title][0], sum(_COLUMNS[title], ())
    headers = Headers(**{name: name.replace("_", "") for name in names})
    if not (header := headers.find(sheet, *required)):
        raise InputError(f'Sheet "{sheet.title}" needs the header {", ".join(names)}. Restore it.')
    columns, rows = headers.first(header.cells), sheet.below(header)
    numeric = [column for name, column in columns.items() if name not in _TEXTS]
    numbers = Numbers((row.cell(column) for row in rows for column in numeric), "")
    return [
        {
            name: _value(sheet, name, cell, numbers, f"{sheet.place(row)}, {name}")
            for name, column in columns.items()
            if (cell := row.cell(column)) != ""
        }
        for row in rows
    ]


def _series(sheet: Sheet, *first: str) -> Iterator[tuple[str, list[Any]]]:
    """Each column's title and values. The sheet's header begins with period, and then `first`."""
    begins = ["period", *first]
    for header in sheet.rows:
        if [sheet.name(cell).lower() for cell in header.filled[: len(begins)]] == begins:
            break
    else:
        raise InputError(f'Sheet "{sheet.title}" needs the header {", ".join(begins)}. Restore it.')
    rows = sheet.below(header)
    numbers = Numbers((cell for row in rows for cell in row.cells), "")
    for column, title in [(n, sheet.name(c)) for n, c in enumerate(header.cells) if c != ""][1:]:
        field = "" if first else title.partition(": ")[0].replace(_AREA, "")
        places = {row.number: f"{sheet.place(row)}, {quoted(title)}" for row in rows}
        values = [_value(sheet, field, r.cell(column), numbers, places[r.number]) for r in rows]
        filled = [value for value in values if value is not None]
        if None in values[: len(filled)]:
            place = places[rows[values.index(None)].number]
            raise InputError(f"{place} is blank. Give each period a value.")
        yield title, filled
