"""A whole day's totals by unit, bus or line as CSV, in the scenario's order."""

from typing import Any

from dermviz.accounts.totals import Totals
from dermviz.formats.tables.delimited import write_delimited
from dermviz.model.errors import InputError


def unit_totals_csv(totals: Totals) -> bytes:
    header = "unit,supplied (MWh),taken (MWh),revenue ($),cost ($),CO2 (t),starts"
    return _csv(totals, header, [list(unit.values()) for unit in totals.units])


def bus_totals_csv(totals: Totals) -> bytes:
    prices = "".join(f"{which} price ($/MWh)," for which in ("lowest", "mean", "highest"))
    rows = [[bus.id, *bus.price.values(), bus.load, bus.payment] for bus in _on_grid(totals).buses]
    return _csv(totals, f"bus,{prices}load (MWh),payment ($)", rows)


def line_totals_csv(totals: Totals) -> bytes:
    header = "line,at limit (h),overloaded (h),peak flow (MW),peak loading,congestion rent ($)"
    return _csv(totals, header, [list(line.values()) for line in _on_grid(totals).lines])


def _on_grid(totals: Totals) -> Totals:
    if not totals.buses:
        raise InputError("This scenario has no grid, so it has no totals by bus or line.")
    return totals


def _csv(totals: Totals, header: str, rows: list[list[Any]]) -> bytes:
    """Each row says what it covers and rests on, as a file travels without its notes."""
    ending = [totals.hours, "central optimum" if totals.central else "distributed run"]
    columns = [*header.split(","), "over (h)", "figures of"]
    return write_delimited([columns, *([*row, *ending] for row in rows)])
