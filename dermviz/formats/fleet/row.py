"""One row of a table as a unit's fields, once it is settled what each column holds."""

from typing import Any

from dermviz.formats.fleet.layout import IN_THE_MODEL, NUMERIC, TARIFF, UnitTable, is_heat_curve
from dermviz.formats.fleet.quantities import (
    fuel_factor,
    heat_in,
    measure_of,
    price_factor,
    price_of_heat,
    share,
    times,
)
from dermviz.formats.tables import measures
from dermviz.formats.tables.curves import read_curve, read_formula
from dermviz.formats.tables.fields import POWERS
from dermviz.formats.tables.numbers import Numbers
from dermviz.formats.tables.sheet import Row
from dermviz.model.errors import InputError
from dermviz.model.names import quoted

Fields = dict[str, Any]


def unit_fields(
    table: UnitTable, row: Row, numbers: Numbers, degree: dict[str, int], scales: dict[str, int]
) -> Fields:
    values: dict[str, float | None] = {}
    for field in table.columns.keys() & {*NUMERIC} - {"fuel_efficiency"}:
        place, scale = table.place(row, field), scales.get(field, 0)
        value = numbers.read(table.cell(row, field), place, scale, field in POWERS)
        values[field] = value and times(value, table.factors.get(field, 1.0))
    unit = _costs(table, row, numbers, degree, values) | _limits(table, row, numbers, values)
    if values.get("x") is not None or values.get("y") is not None:
        unit["position"] = (values.get("x"), values.get("y"))
    return unit


def _costs(
    table: UnitTable, row: Row, numbers: Numbers, degree: dict[str, int], values: dict[str, Any]
) -> Fields:
    def with_fuel(field: str, amount: float) -> float:
        if (factor := fuel_factor(table, field)) is None or not amount:
            return amount
        if values.get("fuel_price") is None:
            raise InputError(f"{table.place(row, 'fuel_price')} is blank. Give the fuel's price.")
        return times(times(amount, values["fuel_price"]), factor)

    unit: Fields = {
        measures.TERMS[power]: with_fuel(field, values[field])
        for field, power in degree.items()
        if values[field] is not None
    }
    if values.get("fuel_price") and values.get("heat_rate", 0) is None:
        raise InputError(f"{table.place(row, 'heat_rate')} is blank. Give one, or 0 for no fuel.")
    parts = [with_fuel("heat_rate", values["heat_rate"])] if values.get("heat_rate") else []
    if "fuel_efficiency" in table.columns and (
        used := share(table, "fuel_efficiency", row, numbers)
    ):
        parts.append(with_fuel("fuel_efficiency", 1 / used))
    if (variable := values.get("variable_cost")) is not None:
        parts.append(times(variable, price_factor(table, "variable_cost")))
    if parts or 0 in (values.get("heat_rate"), values.get("fuel_price")):
        unit["beta"] = float(f"{unit.get('beta', 0.0) + sum(parts):.15g}")
    if "curve" in table.columns:
        unit |= _curve(table, row, numbers, values.get("fuel_price"), unit.get("beta", 0.0))
    for field in (name for name in TARIFF if values.get(name) is not None):
        unit[IN_THE_MODEL[field]] = times(values[field], price_factor(table, field))
    if "export_price" in unit and "price" not in unit and unit.get("beta"):
        # Beside a selling price, the linear cost is what buying costs.
        unit["price"] = unit.pop("beta")
    if not unit.get("curve") and not unit.keys() & {*measures.TERMS, "price", "export_price"}:
        raise InputError(f"{table.sheet.place(row)} has no cost. Give one, or 0 if it is free.")
    for field in () if unit.get("curve") else degree:
        if values[field] is None and (cell := table.cell(row, field)) not in ("", "-"):
            raise InputError(
                f"{table.place(row, field)}: {quoted(cell)} is no cost. Give a number."
            )
    if values.get("cubic"):
        raise InputError(
            f"{table.place(row, 'cubic')}: the cost is cubic, and dermviz takes costs up to "
            "quadratic. Fit a quadratic or give a curve."
        )
    return unit


def _curve(
    table: UnitTable, row: Row, numbers: Numbers, fuel_price: float | None, beta: float
) -> Fields:
    """A formula or points. One of heat is multiplied by the fuel's price, and takes in the VOM."""
    cell, place = table.cell(row, "curve"), table.place(row, "curve")
    formula = read_formula(cell)
    points = None if formula else read_curve(cell, numbers, place)
    price = table.factors.get("curve", 1.0)
    of_heat = is_heat_curve(table.titles[table.columns["curve"]]) and "curve" not in table.factors
    if (formula or points) and (of_heat or "fuel_price" in table.told):
        if fuel_price is None:
            raise InputError(f"{place} is a curve of heat. Give a fuel price beside it.")
        price *= times(fuel_price, price_of_heat(table, heat_in(measure_of(table, "curve"))))
    added = beta if "variable_cost" in table.columns else 0.0
    if formula:
        terms = {measures.TERMS[power]: times(size, price) for power, size in formula.items()}
        return terms | ({"beta": terms.get("beta", 0.0) + added} if added else {})
    if points and (price != 1 or added) and all(None not in point for point in points):
        costs = [[mw, times(cost or 0.0, price) + added * (mw or 0.0)] for mw, cost in points]
        return {"curve": costs, "beta": beta - added}
    return {"curve": points}


def _limits(table: UnitTable, row: Row, numbers: Numbers, values: dict[str, Any]) -> Fields:
    unit, rating = {field: values.get(field) for field in POWERS}, values.get("max")
    if "min" not in table.columns and "max" in table.columns:
        unit["min"] = 0.0
    for limit in ("min", "max"):
        field = f"{limit}_share"
        if field in table.columns and (part := share(table, field, row, numbers)) is not None:
            if abs(part) > 1 or rating is None:
                raise InputError(
                    f"{table.place(row, field)}: {part:g} is no share of a capacity. Give one from "
                    "0 to 1 beside a capacity, or write (%) in the header."
                )
            unit[limit] = times(rating, part)
    return unit
