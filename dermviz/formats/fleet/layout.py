"""What each column and row of a table is taken for."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from dermviz.formats.asking.reading import IGNORE, Choice
from dermviz.formats.tables.fields import COSTS, POWERS
from dermviz.formats.tables.headers import parts
from dermviz.formats.tables.measures import without_factor
from dermviz.formats.tables.sheet import Row, Sheet
from dermviz.model.names import quoted

FUEL = ("heat_rate", "fuel_efficiency", "fuel_price", "variable_cost")
TARIFF = ("buy_price", "sell_price")
NUMERIC = (*COSTS, *POWERS, *FUEL, *TARIFF, "cubic", "x", "y")
OPTIONAL = (
    *("bus", "ramp", "ramp_down", "capacity", "stored", "efficiency"),
    *("display_name", "fuel", "co2", "start_cost", "min_up", "min_down"),
)
IN_THE_MODEL = {"display_name": "name", "buy_price": "price", "sell_price": "export_price"}
"""To a table, a name is an id and a price is a linear cost, so these fields have other names."""

Guess = Callable[[list[str]], dict[str, list[int]]]


@dataclass
class UnitTable:
    """`headers` are the titles of the fields' columns, with the user's units and no factors."""

    sheet: Sheet
    header: Row
    titles: list[str]
    above: list[Row]
    body: list[Row]
    columns: dict[str, int] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    factors: dict[str, float] = field(default_factory=dict)
    told: set[str] = field(default_factory=set)
    """The fields whose columns the user chose."""
    rivals: dict[str, list[int]] = field(default_factory=dict)
    unused: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    kept: set[int] = field(default_factory=set)
    """The numbers of the rows that the user says are units."""
    odd_rows: list[Row] = field(default_factory=list)
    demand: Row | None = None
    notes: list[str] = field(default_factory=list)

    def cell(self, row: Row, field: str) -> Any:
        return row.cell(self.columns.get(field))

    def place(self, row: Row, field: str) -> str:
        title = self.titles[self.columns[field]] or f"#{self.columns[field] + 1}"
        return f"{self.sheet.place(row)}, column {quoted(title)}"


def is_heat_curve(title: str) -> bool:
    return bool(re.search("heat|btu|gj|input.?output", title[:200].lower()))


def assign(table: UnitTable, chosen: list[Choice], guess: Guess) -> None:
    """The user's choices first, and then what the other columns' titles suggest."""
    bare, factors = zip(*map(without_factor, table.titles), strict=True)
    taken = {choice.column for choice in chosen}
    table.told = told = {choice.field for choice in chosen} - {IGNORE}
    guessed = guess([title * (n not in taken) for n, title in enumerate(bare)])
    # Once the user has named a cost term, the other two follow from what is left.
    for known, missing, letters in (("gamma", "alpha", "ca"), ("alpha", "gamma", "ac")):
        for name in (*letters, known) if known in told and missing not in {*told, *guessed} else ():
            if name in guessed:
                guessed.setdefault(missing, guessed.pop(name))
    superseded = {"b"} if "beta" in told else set()
    superseded |= {"a", "c"} if told & {"gamma", "alpha"} else set()
    fuelled = {*told, *guessed} & {"heat_rate", "fuel_efficiency"} and "fuel_price" in {
        *told,
        *guessed,
    }
    # Beside a heat rate, a variable cost is what comes on top of the fuel.
    if fuelled and [parts(bare[n])[0] for n in guessed.get("beta", ())] == ["variablecost"]:
        guessed.setdefault("variable_cost", guessed.pop("beta"))
    in_heat = any("btu" in bare[n].lower() for f in COSTS for n in guessed.get(f, ()))
    in_heat |= "curve" in {*told, *guessed} and any(map(is_heat_curve, table.titles))
    if not (fuelled or in_heat) or ("beta" in told and not told & {*FUEL}):
        superseded |= {*FUEL}
    for name, candidates in guessed.items():
        if name not in told | superseded and not (candidates[1:] and name in OPTIONAL):
            table.columns[name] = candidates[0]
            if candidates[1:] and name not in ("id", "role", "status"):
                table.rivals[name] = candidates
    table.headers = {name: bare[column] for name, column in table.columns.items()}
    table.factors = {name: factors[n] for name, n in table.columns.items() if factors[n] != 1}
    for name, column, unit, factor, _ in chosen:
        if name != IGNORE:
            table.columns[name] = column
            table.headers[name] = f"{name} ({unit})" if unit else bare[column]
            if factor or factors[column] != 1:
                table.factors[name] = factor or factors[column]
    contested = {column for rivals in table.rivals.values() for column in rivals}
    table.unused = [
        n for n, title in enumerate(table.titles) if title and n not in taken | contested
    ]
