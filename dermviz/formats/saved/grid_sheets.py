"""The sheets of a saved workbook that hold its grid."""

from collections.abc import Iterable
from typing import Any

from dermviz.formats.tables.headers import Headers
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Sheet
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.scenario import Scenario
from dermviz.model.units import Unit

BUSES, LINES, PLACES = "Buses", "Lines", "Unit buses"
_ANGLES = ("min_angle", "max_angle")
_COLUMNS = {
    BUSES: ("id", "load"),
    LINES: ("id", "source", "target", "reactance", "limit", "shift", *_ANGLES),
    PLACES: ("unit", "bus"),
}
_OPTIONAL = ("limit", "shift", *_ANGLES)
_NUMBERS = ("load", "reactance", *_OPTIONAL)


def grid_rows(scenario: Scenario) -> dict[str, list[list[Any]]]:
    sheets: dict[str, list[list[Any]]] = {}
    if grid := scenario.grid:
        for title, parts in ((BUSES, grid.buses), (LINES, grid.lines)):
            names = [
                name for name in _COLUMNS[title] if scenario.version > 2 or name not in _ANGLES
            ]
            sheets[title] = [names, *([getattr(part, name) for name in names] for part in parts)]
    if placed := [[unit.id, unit.bus] for unit in scenario.units if unit.bus]:
        sheets[PLACES] = [list(_COLUMNS[PLACES]), *placed]
    return sheets


def take_grid_sheets(unused: list[Sheet]) -> dict[str, list[dict[str, Any]]]:
    """The rows of each such sheet, by its title. They are taken out of `unused`."""
    found = {}
    for title in _COLUMNS:
        for sheet in [each for each in unused if each.title.lower() == title.lower()][:1]:
            found[title] = named_rows(sheet, _COLUMNS[title], _NUMBERS, _OPTIONAL)
            unused.remove(sheet)
    return found


def add_grid(data: dict[str, Any], sheets: dict[str, list[dict[str, Any]]]) -> None:
    """Complete a scenario's data, which has its units and its settings."""
    if sheets.keys() & {BUSES, LINES} or "grid" in data:
        parts = {"buses": sheets.get(BUSES, []), "lines": sheets.get(LINES, [])}
        data["grid"] = data.get("grid", {}) | parts
    buses = {row.get("unit"): row.get("bus") for row in sheets.get(PLACES, [])}
    units: list[Unit] = data["units"]
    check_named(PLACES, buses, units)
    if buses:
        data["units"] = [unit.model_copy(update={"bus": buses.get(unit.id)}) for unit in units]


def check_named(title: str, names: Iterable[Any], units: list[Unit]) -> None:
    for stranger in {*names} - {unit.id for unit in units}:
        raise InputError(
            f'Sheet "{title}" names {quoted(stranger)}, which is no unit. '
            "Rename it there too, or remove it."
        )


def named_rows(
    sheet: Sheet, names: tuple[str, ...], of_numbers: tuple[str, ...], optional: tuple[str, ...]
) -> list[dict[str, Any]]:
    """Each row's filled cells, by the name of their column."""
    headers = Headers(**{name: name.replace("_", "") for name in names})
    header = headers.find(sheet, *(name for name in names if name not in optional))
    if header is None:
        raise InputError(f'Sheet "{sheet.title}" needs the header {", ".join(names)}. Restore it.')
    columns = {name: found[0] for name, found in headers.fields(header.cells).items()}
    rows = [row for row in sheet.rows if row.number > header.number]
    numeric = [column for name, column in columns.items() if name in of_numbers]
    numbers = Numbers((row.cell(column) for row in rows for column in numeric), "")
    return [
        {
            name: numbers.read(cell, f"{sheet.place(row)}, {name}")
            if name in of_numbers
            else sheet.name(cell)
            for name, column in columns.items()
            if (cell := row.cell(column)) != ""
        }
        for row in rows
    ]
