"""What a table's blank or missing cells were taken to mean, and its likely slips."""

from dermviz.formats.fleet.layout import UnitTable
from dermviz.formats.tables.fields import COSTS
from dermviz.formats.tables.numbers import is_absent
from dermviz.formats.tables.sheet import Row
from dermviz.model.names import listed
from dermviz.model.units import Unit


def hints(table: UnitTable, rows: list[Row], fleet: list[Unit]) -> list[str]:
    notes = []
    if "id" not in table.columns:
        notes.append("There is no id column, so the units are named U1, U2 and so on.")
    if "max" not in table.columns:
        notes.append("There is no max column, so no unit has an upper limit.")
    elif not table.columns.keys() & {"min", "min_share"}:
        notes.append("There is no min column, so every minimum is 0 MW.")
    if not table.columns.keys() & {"gamma", "a", "c", "curve"}:
        notes.append("There is no column for a quadratic term (gamma), so the costs are linear.")
    if not table.columns.keys() & {"beta", "b", "curve", "fuel_price", "variable_cost"}:
        notes.append("There is no column for a linear term (beta), so it is 0.")
    pairs = list(zip(rows, fleet, strict=True))
    for fields, meaning in (
        (("min", "max"), "limit means no limit"),
        (COSTS, "coefficient means 0"),
    ):
        present = [field for field in fields if field in table.columns]
        if blank := [
            unit.id
            for row, unit in pairs
            if any(is_absent(table.cell(row, f)) for f in present)
            and not (unit.curve and fields is COSTS)
        ]:
            notes.append(f"A blank {meaning}: {listed(blank)}.")
    if idle := [u.id for u in fleet if u.role == "battery" and u.beta > 0]:
        notes.append(
            f"A battery's power is what it absorbs, and it charges only if beta is negative. "
            f"Beta is positive for {listed(idle)}."
        )
    return notes
