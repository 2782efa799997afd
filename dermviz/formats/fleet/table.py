"""A table of units, read into scenario data and written from it."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from dermviz.formats.asking.choices import Choices
from dermviz.formats.asking.questions import ask_about
from dermviz.formats.draft import Draft, valid_unit
from dermviz.formats.fleet.layout import NUMERIC, UnitTable
from dermviz.formats.fleet.optional import with_optional_fields
from dermviz.formats.fleet.row import unit_fields
from dermviz.formats.imported import Quadratic
from dermviz.formats.tables import measures
from dermviz.formats.tables.columns import unit_table
from dermviz.formats.tables.curves import curve_cells, write_curve
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.hints import hints
from dermviz.formats.tables.letters import choose_quadratic
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.formats.tables.roles import in_service, roles
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.formats.tables.totals import without_totals
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut
from dermviz.model.units import Unit


class Examined(NamedTuple):
    """A table as far as it could be read. `terms` gives the cost term of each of a, b and c."""

    table: UnitTable
    terms: dict[str, str]
    units: dict[int, Unit]
    """By the number of the row."""
    taken_in: dict[str, str]
    """The unit of a column that gives none, where it is not the usual one."""


def read_units(
    sheet: Sheet,
    header: Row,
    quadratic: Quadratic | None,
    caps: Caps,
    choices: Choices | None = None,
    *,
    ask: bool = True,
) -> Draft:
    """Without `ask`, the table is one that dermviz wrote, and has only one reading."""
    table, reading = unit_table(sheet, header, choices if choices and ask else Choices())
    caps.require("the number of units", len(table.rows), caps.units, "Merge or drop some.")
    reading.examined = Examined(table, {}, {}, {})
    _check_rows(table)
    if ask:
        ask_about(table, reading)
    reading.require_answers()
    return _draft(reading.examined, quadratic)


def _check_rows(table: UnitTable) -> None:
    sheet, width = table.sheet, len(table.titles)
    if not table.rows:
        raise InputError(
            f"{sheet.place(table.header)} is a header with no units below it. Add some."
        )
    for row in table.rows:
        if (
            sheet.separator
            and row.number not in table.kept
            and any(map(is_number, row.cells[width:]))
        ):
            raise InputError(
                f"{sheet.place(row)} has {len(row.cells)} cells, and the header {width}. "
                "Put quotes round any name or number that contains the separator, or add "
                f"--column drop-rows={row.number}."
            )


def _draft(examined: Examined, quadratic: Quadratic | None) -> Draft:
    table = examined.table
    numbers = Numbers(_number_cells(table), table.sheet.separator)
    notes: list[str] = []
    rows = in_service(table, without_totals(table, numbers, notes), notes)
    degree = measures.degrees(table.headers, table.told)
    chosen = None
    if open_letters := [f for f in ("a", "c") if f in table.columns and f not in degree]:
        chosen = choose_quadratic(table, rows, numbers, degree, open_letters, quadratic, notes)
    elif degree.get("alpha") == 2 or degree.get("gamma") == 0 or (quadratic and "a" in degree):
        notes.append("The units in the headers settle which cost column is the quadratic term.")
    examined.terms.update({field: measures.TERMS[power] for field, power in degree.items()})
    scales, scale_notes = measures.scales(table.headers, degree, table.told)
    for field, tens in scales.items():
        if power := degree.get(field, -1) * bool(tens):
            watts = {-6: "W", -3: "kW", 3: "GW"}.get(-tens // power, "")
            examined.taken_in[field] = {-1: watts, 1: f"$/{watts}h", 2: f"$/{watts}²h"}[power]

    units = [
        {"role": role, **unit_fields(table, row, numbers, degree, scales)}
        for row, role in zip(rows, roles(table, rows, notes), strict=True)
    ]
    fleet = with_optional_fields(table, rows, _validated(table, rows, units), numbers)
    examined.units.update(zip((row.number for row in rows), fleet, strict=True))
    data: dict[str, Any] = {"units": fleet}
    if table.demand:
        data["demand"] = _demand(table, table.demand, numbers, scales, notes)
    batteries = sum(unit.role == "battery" for unit in fleet)
    summary = f"Read {count(len(fleet) - batteries, 'generator')}"
    summary += {0: ".", 1: " and 1 battery."}.get(batteries, f" and {batteries:,} batteries.")
    notes += [*scale_notes, *numbers.notes, *_method(table), *table.notes]
    return Draft(data, summary, notes, hints=hints(table, rows, fleet), quadratic=chosen)


def unit_rows(units: Sequence[Unit], positions: bool) -> list[list[Any]]:
    """A header and a row for each unit, with None for a blank."""
    header = ["id", "role", "gamma", "beta", "alpha", "min", "max", "start", "curve"]
    rows: list[list[Any]] = [header + ["canvas x", "canvas y"] * positions]
    for unit in units:
        row = [getattr(unit, field) for field in header[:-1]]
        row.append(write_curve(unit.curve) if unit.curve else None)
        rows.append(row + list(unit.position or (None, None)) * positions)
    return rows


def _number_cells(table: UnitTable) -> Iterable[Any]:
    for row in table.rows:
        yield from (table.cell(row, field) for field in NUMERIC if field in table.columns)
        for point in curve_cells(table.cell(row, "curve")):
            yield from point


def _method(table: UnitTable) -> list[str]:
    titles = {field: quoted(table.titles[column]) for field, column in table.columns.items()}
    notes = [f"{titles[f]} is multiplied by {factor:g}." for f, factor in table.factors.items()]
    if "heat_rate" in titles:
        variable = f" + {titles['variable_cost']}" if "variable_cost" in titles else ""
        notes.append(
            f"The cost per MWh is {titles['heat_rate']} × {titles['fuel_price']}{variable}."
        )
    if "ramp" in titles and not parts(table.headers["ramp"])[1]:
        notes.append(f"{titles['ramp']} gives no unit, and is read as a change per hour.")
    if unused := sorted(table.unused):
        note = f"Columns not used: {listed((table.titles[n] for n in unused), most=20)}."
        cells = (row.cell(n) for n in unused for row in table.rows)
        notes.append(LeftOut(note) if any(map(is_number, cells)) else note)
    return notes


def _validated(table: UnitTable, rows: list[Row], units: list[dict[str, Any]]) -> list[Unit]:
    fleet = []
    seen: dict[str, int] = {}
    for number, (row, fields) in enumerate(zip(rows, units, strict=True), start=1):
        id = fields["id"] = table.sheet.name(table.cell(row, "id")) or f"U{number}"
        place = f"{table.sheet.place(row)} (unit {quoted(id)})"
        if (first := seen.setdefault(id, row.number)) != row.number:
            raise InputError(f"{place}: the id is repeated from row {first}. Give each its own.")
        fleet.append(valid_unit(fields, place))
    return fleet


def _demand(
    table: UnitTable, row: Row, numbers: Numbers, scales: dict[str, int], notes: list[str]
) -> float | None:
    label, cell, *unit = row.filled
    own = f"{label} ({unit[0].strip('()[]')})" if unit else label
    scale = measures.scales({"max": own}, {})[0]["max"] if parts(own)[1] else scales.get("max", 0)
    demand = numbers.read(cell, table.sheet.place(row), scale, is_power=True)
    notes.append(f"{table.sheet.place(row)} gives a demand of {demand:,.10g} MW.")
    return demand
