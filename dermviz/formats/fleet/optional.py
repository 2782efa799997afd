"""The columns of a table of units that change no plain run. One that does not fit is left out,
and not refused, unless the user chose it."""

import re
from typing import Any

from dermviz.formats.draft import valid_unit
from dermviz.formats.fleet.layout import IN_THE_MODEL, OPTIONAL, UnitTable
from dermviz.formats.fleet.quantities import RELATIVE, measure_of, over, share, times
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import money, watts
from dermviz.formats.tables.numbers import Numbers, is_absent, is_number
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.units import Unit

_OF_A_BATTERY = ("capacity", "stored", "efficiency")
_TONNES = {"t": 1.0, "tonne": 1.0, "ton": 1.0, "kg": 1e-3, "g": 1e-6, "lb": 4.5359237e-4}
_HOURS = {"": 1.0, "h": 1.0, "hr": 1.0, "hour": 1.0, "min": 1 / 60, "minute": 1 / 60, "day": 24.0}
_PER_HOUR = {"min": 60, "minute": 60, "s": 3600, "sec": 3600}
# No fuel emits this many tonnes for a MWh, so a larger number is in some other unit.
_MOST_CO2 = 3


def with_optional_fields(
    table: UnitTable, rows: list[Row], fleet: list[Unit], numbers: Numbers
) -> list[Unit]:
    """A column that does not fit is taken out of `table`."""
    for field in [name for name in OPTIONAL if name in table.columns]:
        name = IN_THE_MODEL.get(field, field)
        try:
            changed = [
                unit if (value := _value(table, field, row, unit, numbers)) is None
                else valid_unit(dict(unit) | {name: value}, table.place(row, field))
                for row, unit in zip(rows, fleet, strict=True)
            ]  # fmt: skip
        except InputError:
            if field in table.told:
                raise
            changed = fleet
        if changed == fleet and field not in table.told:
            table.unused.append(table.columns.pop(field))
        fleet = changed
    return fleet


def _value(table: UnitTable, field: str, row: Row, unit: Unit, numbers: Numbers) -> Any:
    cell, place = table.cell(row, field), table.place(row, field)
    if field == "fuel" and is_number(cell):
        raise InputError(f"{place}: {quoted(cell)} is no fuel. Give its name, such as gas.")
    if field == "bus":
        return table.sheet.name(cell) or None
    if field in ("display_name", "fuel"):
        return None if is_absent(cell) else " ".join(table.sheet.name(cell).split())
    if field in _OF_A_BATTERY and unit.role != "battery":
        return None
    if field == "efficiency":
        return share(table, field, row, numbers)
    if (value := numbers.read(cell, place)) is None:
        return None
    value = times(value, table.factors.get(field, 1.0))
    if (factor := _factor(table, field, unit, value)) is None:
        raise InputError(f"{place}: its unit is not understood. Put one in the header.")
    # Grid data writes "no limit" as a ramp of 0.
    return times(value, factor) or None if "ramp" in field else times(value, factor)


def _factor(table: UnitTable, field: str, unit: Unit, value: float) -> float | None:
    """What turns the value into the model's unit; None if that is in doubt."""
    measure = measure_of(table, field)
    top, bottom = (re.sub(r"co2\w*|[ _.]|(?<=[a-z]{2})s\b", "", side) for side in over(measure))
    if field in ("min_up", "min_down"):
        return _HOURS.get(top)
    if field == "co2":
        if not measure:
            return 1.0 if value <= _MOST_CO2 else None
        energy = watts(bottom)
        return _TONNES[top] / 10.0**energy if top in _TONNES and energy is not None else None
    if field == "start_cost":
        if re.search("btu|[kmg]j", measure):
            return None
        size = 1.0 if watts(bottom) is None else (unit.max or 0.0) / 10.0 ** (watts(bottom) or 0)
        return 10.0 ** money(measure) * size
    power = 10.0 ** (watts(over(measure)[0]) or 0)
    if field in _OF_A_BATTERY:
        return power
    if RELATIVE.search(measure) or (not measure and "ramplimit" in parts(table.headers[field])[0]):
        power = (unit.max or 0.0) / (100 if "%" in top else 1)
    return power * _PER_HOUR.get(bottom, 1)
