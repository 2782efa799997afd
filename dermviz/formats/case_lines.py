"""The buses and branches of a MATPOWER case, as a scenario's grid."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from dermviz.engine.grid.physics import BASE_MVA, DCGrid
from dermviz.formats.draft import valid_grid
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import Grid
from dermviz.model.numbers import significant

# Columns, counted from 0.
BUS_I, PD, GS = 0, 2, 4
F_BUS, T_BUS, BR_X, RATE_A, TAP, SHIFT = 0, 1, 3, 5, 8, 9
LINE_COLUMNS = (BR_X, RATE_A, TAP, SHIFT)


def bus_id(number: float) -> str:
    return f"{number:.15g}"


def grid_of(case: Mapping[str, Any], bus: np.ndarray, branch: np.ndarray, caps: Caps) -> Grid:
    """For the buses and branches in service. Raises `InputError` with what is in the way."""
    caps.check_grid(len(bus), len(branch), remedy="")
    base = np.ravel(case.get("baseMVA", ()))
    if base.size != 1 or not 0 < base[0] < np.inf:
        raise InputError("The case has no baseMVA above 0.")
    if not np.isfinite(branch[:, (BR_X, TAP, SHIFT)]).all() or np.isnan(branch[:, RATE_A]).any():
        raise InputError("A branch's reactance, rating, tap or shift is not a plain number.")
    names = [f"{bus_id(source)}-{bus_id(target)}" for source, target in branch[:, :2].tolist()]
    totals, seen, lines = Counter(names), Counter[str](), []
    for name, row in zip(names, branch.tolist(), strict=True):
        seen[name] += 1
        # Twelve digits drop the binary noise of the product.
        reactance = float(f"{row[BR_X] * (row[TAP] or 1) * BASE_MVA / base[0]:.12g}")
        lines.append(
            {
                "id": name if totals[name] == 1 else f"{name} ({seen[name]})",
                "source": bus_id(row[F_BUS]),
                "target": bus_id(row[T_BUS]),
                "reactance": reactance,
                "limit": row[RATE_A],
                "shift": row[SHIFT],
            }
        )
    buses = [{"id": bus_id(number), "load": load} for number, load in bus[:, (BUS_I, PD)].tolist()]
    grid = valid_grid(buses, lines)
    DCGrid(grid.buses, grid.lines).flows(np.zeros(len(buses)))
    return grid


def shunt_note(bus: np.ndarray) -> list[str]:
    total = float(np.nansum(bus[:, GS])) if bus.shape[1] > GS else 0.0
    return [f"Shunts draw {significant(total, 4)} MW more, which is left out."] if total else []
