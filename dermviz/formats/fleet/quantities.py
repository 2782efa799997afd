"""Units of fuel, shares, ramps and energy in a table of units, and what makes a unit unreadable."""

import re
from decimal import Decimal

from dermviz.formats.fleet.layout import TARIFF, UnitTable
from dermviz.formats.tables.fields import COSTS, POWERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import money, unknown_text, watts
from dermviz.formats.tables.numbers import Numbers, is_number
from dermviz.formats.tables.sheet import Row

_BTU = 1.05505585262e-6
# In GJ. Power engineers write MBtu for a million Btu too.
_HEAT = {"mmbtu": 1e6 * _BTU, "mbtu": 1e6 * _BTU, "kbtu": 1e3 * _BTU, "btu": _BTU, "gj": 1.0}
_HEAT |= {"mj": 1e-3, "kj": 1e-6, "kcal": 4.1868e-6, "gcal": 4.1868, "therm": 1e5 * _BTU}
_HEAT |= {"mwh": 3.6, "kwh": 3.6e-3}
_A_HEAT = re.compile("|".join(_HEAT))
_PER = re.compile(r"/|(?<![a-z])per(?![a-z])")
RELATIVE = re.compile(r"%|percent|(?<![a-z])p\.? ?u(?![a-z])|per.?unit")
# Heat rates above this are per kWh, in one of several units.
_LARGEST_HEAT_RATE = 100


def measure_of(table: UnitTable, field: str) -> str:
    return parts(table.headers[field])[1] if field in table.headers else ""


def times(value: float, factor: float) -> float:
    """As exact as if the product had been typed."""
    return value if factor == 1 else float(f"{Decimal(repr(value)) * Decimal(repr(factor)):.15g}")


def heat_in(text: str) -> float | None:
    return _HEAT[found[0]] if (found := _A_HEAT.search(text)) else None


def over(measure: str) -> tuple[str, str]:
    top, *bottom = _PER.split(measure, maxsplit=1)
    return top, "".join(bottom)


def _in_heat(measure: str) -> bool:
    top = over(measure)[0]
    return bool(heat_in(top)) and watts(top) is None


def price_of_heat(table: UnitTable, heat: float | None) -> float:
    """What turns the fuel price into $ for this many GJ. Without two units, they are the same."""
    measure = measure_of(table, "fuel_price")
    priced = heat_in(over(measure)[1])
    return 10.0 ** money(measure) * (heat / priced if heat and priced else 1.0)


def fuel_factor(table: UnitTable, field: str) -> float | None:
    """What turns this column, times the fuel price, into $ per MW(h); None if it is money."""
    top, bottom = over(measure_of(table, field))
    if field == "fuel_efficiency":
        return price_of_heat(table, _HEAT["mwh"])
    if field == "heat_rate":
        return price_of_heat(table, heat_in(top)) / 10.0 ** (watts(bottom) or 0)
    in_heat = _in_heat(measure_of(table, field))
    untold = (
        not table.columns.keys() & {"heat_rate", "fuel_efficiency"} and "fuel_price" in table.told
    )
    return price_of_heat(table, heat_in(top)) if in_heat or untold else None


def share(table: UnitTable, field: str, row: Row, numbers: Numbers) -> float | None:
    cell = table.cell(row, field)
    marked = isinstance(cell, str) and cell.endswith("%")
    percent = marked or re.search("%|percent", measure_of(table, field))
    value = numbers.read(
        cell[:-1].strip() if marked else cell, table.place(row, field), -2 * bool(percent)
    )
    return None if value is None else times(value, table.factors.get(field, 1.0))


def price_factor(table: UnitTable, field: str) -> float:
    """What turns a price into $/MWh. A tariff without a unit has that of the prices beside it."""
    beside = (*TARIFF, "beta") if field in TARIFF and field not in table.told else ()
    measure = next(filter(None, (measure_of(table, each) for each in (field, *beside))), "")
    return 10.0 ** (money(measure) - (watts(measure) or 0))


def misread(table: UnitTable, field: str) -> str:
    """Why the column's unit is in doubt, to follow its name; empty if it is not."""
    measure = measure_of(table, field)
    if field in ("min_share", "max_share"):
        doubt = "is a share, and no column gives the capacity, so it must be converted to MW or kW"
        return "" if "max" in table.columns else doubt
    if field == "capacity" and not table.columns.keys() & {"max", "role"}:
        return "is an energy. As a limit on power, it must be converted to MW or kW"
    if field == "fuel_price" and measure and not heat_in(over(measure)[1]):
        return "must be converted to a price for heat"
    if field == "heat_rate":
        if measure:
            return "" if heat_in(over(measure)[0]) else f'has the unknown unit "{measure[:40]}"'
        cells = [str(cell) for row in table.rows if is_number(cell := table.cell(row, field))]
        digits = max(
            (len(re.sub(r"[.,][0-9]{1,2}$|\.[0-9]*$", "", each)) for each in cells), default=0
        )
        large = digits >= len(str(_LARGEST_HEAT_RATE)) and field not in table.factors
        return "gives no unit" if large else ""
    if field not in (*POWERS, *COSTS, *TARIFF, "variable_cost") or field in table.factors:
        return ""
    if field in COSTS and _in_heat(measure):
        if "fuel_price" not in table.columns:
            return "is in units of heat, and must be converted to money with a fuel price"
        measure = _A_HEAT.sub("$", measure, count=1)
    return unknown_text(measure, is_cost=field not in POWERS)
