"""What a MATPOWER case may say of its units and buses beside their powers and costs."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from dermviz.model.fields import LARGEST_NUMBER
from dermviz.model.names import printable
from dermviz.model.omissions import LeftOut

BUS_AREA, STARTUP, SHUTDOWN = 6, 1, 2
_LONGEST_NAME = 120
# MATPOWER has no place for these, so cases add fields of their own, such as MinUp or min_up_time.
_MINIMUM_TIME = re.compile(r"(?:gen_?)?min_?(up|down)(?:_?time)?", re.IGNORECASE)

Fields = dict[str, Any]


def is_read(key: str) -> bool:
    return key in ("gen_name", "genfuel", "bus_name") or bool(_MINIMUM_TIME.fullmatch(key))


def unit_extras(case: Mapping[str, Any], costs: np.ndarray, notes: list[str]) -> list[Fields]:
    """The name, fuel, start cost and minimum times in each row of `costs`, one for each unit."""
    rows = len(costs)
    names, fuels = (_texts(case, key, rows, notes) for key in ("gen_name", "genfuel"))
    # RTS-GMLC gives a name, a type and a fuel in each row of gen_name.
    columns = {"name": names[:1], "fuel": fuels[:1] or names[2:3]}
    amounts = {"start_cost": ("The start-up costs", costs[:, STARTUP : STARTUP + 1])}
    for key in case:
        if found := _MINIMUM_TIME.fullmatch(key):
            amounts[f"min_{found[1].lower()}"] = (f"The hours in {key}", np.asarray(case[key]))
    for field, (what, values) in amounts.items():
        plain = values.dtype.kind in "fiu" and ((values >= 0) & (values < LARGEST_NUMBER)).all()
        if plain and values.size == rows:
            columns[field] = [values.astype(float).ravel().tolist()]
        else:
            notes.append(LeftOut(f"{what} are left out: each unit needs a number of 0 or more."))
    if costs[:, SHUTDOWN : SHUTDOWN + 1].any():
        notes.append(LeftOut("Shut-down costs are left out."))
    return [{key: found[0][row] for key, found in columns.items() if found} for row in range(rows)]


def bus_extras(case: Mapping[str, Any], bus: np.ndarray, notes: list[str]) -> list[Fields]:
    """The name of each bus, and its area if there are several."""
    names, *_ = _texts(case, "bus_name", len(bus), notes) or [[None] * len(bus)]
    numbers = bus[:, BUS_AREA : BUS_AREA + 1].ravel()
    several = np.isfinite(numbers).all() and np.unique(numbers).size > 1
    areas = [f"{number:.15g}" for number in numbers.tolist()] if several else [None] * len(bus)
    return [{"name": name, "area": area} for name, area in zip(names, areas, strict=True)]


def _texts(case: Mapping[str, Any], key: str, rows: int, notes: list[str]) -> list[list[Any]]:
    """The columns of a cell array that has this many rows, with None for a blank."""
    if key not in case:
        return []
    cells = np.asarray(case[key], dtype=object)
    cells = cells.reshape(rows, 1) if cells.size == rows else cells
    if cells.ndim != 2 or len(cells) != rows or not isinstance(cells.flat[0], str):
        notes.append(f"The case's {key} is left out, as it is not {rows:,} rows of plain text.")
        return []
    return [
        [printable(str(cell))[:_LONGEST_NAME].strip() or None for cell in column]
        for column in cells.T[:3]
    ]
