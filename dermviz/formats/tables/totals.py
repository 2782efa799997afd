"""Tells rows of totals and averages from units, some of which may be called Total."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, field

from dermviz.formats.fleet.layout import FUEL, UnitTable
from dermviz.formats.tables.delimited import is_comment
from dermviz.formats.tables.fields import COSTS
from dermviz.formats.tables.numbers import Numbers, is_absent, is_number
from dermviz.formats.tables.sheet import Row
from dermviz.model.names import listed

_TOTAL = re.compile(r"\b(?:(?:sub)?tota(?:l[se]?|al)|sum|summ[ae]|som?me|gesamt|overall)\b|^[σ∑]")
_AVERAGE = re.compile(r"(?:weighted )?(?:average|avg|mean|median)\W*")
# Totals are often printed with fewer digits.
_ROUNDING = 1e-3

_Values = dict[str, float]


@dataclass
class _Sum:
    rows: int = 0
    values: _Values = field(default_factory=lambda: defaultdict(float))

    def add(self, row: _Values) -> None:
        self.rows += 1
        for name, value in row.items():
            self.values[name] += value

    def equals(self, row: _Values, times: int = 1) -> bool:
        pairs = ((times * value, self.values[name]) for name, value in row.items())
        alike = all(math.isclose(*pair, rel_tol=_ROUNDING) for pair in pairs)
        return bool(row) and self.rows > times and alike


def without_totals(table: UnitTable, numbers: Numbers, notes: list[str]) -> list[Row]:
    """The rows that are units. One with a role always is."""
    values = [_values(table, row, numbers) for row in table.rows]
    whole, so_far, section = _Sum(), _Sum(), _Sum()
    for own in values:
        whole.add(own)
    units, skipped, doubtful = [], [], []
    for row, own in zip(table.rows, values, strict=True):
        label = _label(table, row)
        named = bool(_TOTAL.search(label.lower()))
        if named or not label:
            # A row called Total often averages the costs, so its limits decide.
            limits: _Values = {name: own[name] for name in ("min", "max") if named and name in own}
            evidence = limits or own
            adds_up = so_far.equals(evidence) or section.equals(evidence)
        else:
            evidence = own if len(own) > 3 and row in (table.rows[0], table.rows[-1]) else {}
            adds_up = False
        # A row that is the sum of all the others is half of the whole.
        adds_up = adds_up or whole.equals(evidence, times=2)
        costless = all(is_absent(table.cell(row, name)) for name in (*COSTS, *FUEL, "curve"))
        role = str(table.cell(row, "role")).lower()
        has_role = role != "" and not _TOTAL.match(role)
        if (
            not has_role
            and row.number not in table.kept
            and (adds_up or (named and costless) or _AVERAGE.fullmatch(label.lower()))
        ):
            skipped.append(f"row {row.number}" + f": {label}" * bool(label))
            section = _Sum()
            continue
        units.append(row)
        so_far.add(own)
        section.add(own)
        if (
            (named and not has_role) or is_comment(table.sheet, row)
        ) and row.number not in table.kept:
            doubtful.append(f"row {row.number}: {label}")
    if skipped:
        notes.append(f"Skipped as totals or averages: {listed(skipped)}.")
    if doubtful:
        notes.append(f"Read as units, so remove any that is not one: {listed(doubtful)}.")
    return units


def _label(table: UnitTable, row: Row) -> str:
    """The row's name; its number where the table names no row."""
    first = row.filled[0]
    if table.cell(row, "id") == "" and not is_number(first):
        return str(first)[:80]
    return str(table.cell(row, "id"))[:80] if "id" in table.columns else str(row.number)


def _values(table: UnitTable, row: Row, numbers: Numbers) -> _Values:
    """The costs and limits that are numbers other than 0."""
    return {
        name: value
        for name in (*COSTS, "min", "max")
        if is_number(cell := table.cell(row, name))
        and (value := numbers.read(cell, table.place(row, name), is_power=True))
        and math.isfinite(value)
    }
