"""The sheets of a saved workbook that hold its day."""

from itertools import count, zip_longest
from typing import Any

from dermviz.formats.draft import valid_unit
from dermviz.formats.saved.grid_sheets import check_named, named_rows
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario

PROFILES, LIMITS, SCHEDULE = "Day", "Ramps and storage", "Schedule"
_FIELDS = ("ramp", "capacity", "stored", "efficiency")
_FIRST_COLUMNS = ["period", "profile"]


def day_rows(scenario: Scenario) -> dict[str, list[list[Any]]]:
    sheets: dict[str, list[list[Any]]] = {}
    varying = [unit for unit in scenario.units if unit.available]
    if scenario.day or varying:
        columns = [
            scenario.day.profile if scenario.day else (),
            *(u.available or () for u in varying),
        ]
        rows = [[period, *cells] for period, cells in zip(count(1), zip_longest(*columns))]
        sheets[PROFILES] = [_FIRST_COLUMNS + [unit.id for unit in varying], *rows]
    if limited := [unit for unit in scenario.units if unit.spans_periods]:
        given = [unit.model_dump(exclude_defaults=True) for unit in limited]
        sheets[LIMITS] = [["unit", *_FIELDS], *([u["id"], *map(u.get, _FIELDS)] for u in given)]
    return sheets


def take_day_sheets(unused: list[Sheet]) -> dict[str, Sheet]:
    """They are taken out of `unused`. So is a schedule, which is a result and is not read."""
    titles = {title.lower(): title for title in (PROFILES, LIMITS, SCHEDULE)}
    found = {titles[each.title.lower()]: each for each in unused if each.title.lower() in titles}
    for sheet in found.values():
        unused.remove(sheet)
    return found


def add_day(data: dict[str, Any], sheets: dict[str, Sheet]) -> None:
    """Complete a scenario's data, which has its units and its settings."""
    profile, available = _profiles(sheets[PROFILES]) if PROFILES in sheets else ([], {})
    if profile or "day" in data:
        data["day"] = data.get("day", {}) | {"profile": profile}
    rows = (
        named_rows(sheets[LIMITS], ("unit", *_FIELDS), _FIELDS, _FIELDS) if LIMITS in sheets else []
    )
    limits = {row.pop("unit", ""): row for row in rows}
    check_named(PROFILES, available, data["units"])
    check_named(LIMITS, limits, data["units"])
    for place, unit in enumerate(data["units"]):
        if unit.id in limits or unit.id in available:
            fields = dict(unit) | limits.get(unit.id, {}) | {"available": available.get(unit.id)}
            data["units"][place] = valid_unit(fields, f"Unit {quoted(unit.id)}")


def _profiles(sheet: Sheet) -> tuple[list[float], dict[str, list[float]]]:
    for at, header in enumerate(sheet.rows):
        names = [sheet.name(cell) for cell in header.cells]
        start = next((n for n, name in enumerate(names) if name), 0)
        if [name.lower() for name in names[start : start + 2]] == _FIRST_COLUMNS:
            rows = sheet.rows[at + 1 :]
            break
    else:
        raise InputError(f'Sheet "{sheet.title}" needs the header period, profile. Restore it.')
    numbers, columns = Numbers((cell for row in rows for cell in row.cells), ""), []
    for column, name in list(enumerate(names))[start + 1 :]:
        places = [f"{sheet.place(row)}, {quoted(name)}" for row in rows]
        values = [numbers.read(row.cell(column), p) for row, p in zip(rows, places, strict=True)]
        filled = [value for value in values if value is not None]
        if None in values[: len(filled)]:
            raise InputError(f"{places[values.index(None)]} is blank. Give each period a value.")
        columns.append((name, filled))
    return columns[0][1], {name: values for name, values in columns[1:] if name and values}
