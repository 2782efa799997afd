"""The buses and branches of a MATPOWER case, as a scenario's grid."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from dermviz.engine import DCGrid
from dermviz.formats.draft import valid_grid
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import BASE_MVA, Grid
from dermviz.model.names import listed, numbered
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut

# Columns, counted from 0.
BUS_I, BUS_TYPE, PD, GS = 0, 1, 2, 4
F_BUS, T_BUS, BR_X, RATE_A, TAP, SHIFT, ANGMIN, ANGMAX = 0, 1, 3, 5, 8, 9, 11, 12
LINE_COLUMNS = (BR_X, RATE_A, TAP, SHIFT, ANGMIN, ANGMAX)
_REFERENCE = 3


def bus_id(number: float) -> str:
    return f"{number:.15g}"


def grid_of(
    case: Mapping[str, Any],
    bus: np.ndarray,
    extras: list[dict[str, Any]],
    branch: np.ndarray,
    occupied: set[Any],
    caps: Caps,
) -> tuple[Grid, list[str]]:
    """For the buses and branches in service, with notices. Raises `InputError` if there is none."""
    caps.check_grid(len(bus), len(branch), remedy="")
    base = np.ravel(case.get("baseMVA", ()))
    if base.size != 1 or not 0 < base[0] < np.inf:
        raise InputError("The case has no baseMVA above 0.")
    branch = np.pad(branch, ((0, 0), (0, max(ANGMAX + 1 - branch.shape[1], 0))))
    if np.isinf(branch[:, (BR_X, TAP, SHIFT)]).any() or np.isnan(branch[:, LINE_COLUMNS]).any():
        raise InputError("A branch's reactance, rating, tap or angle is not a plain number.")
    names = [f"{bus_id(source)}-{bus_id(target)}" for source, target in branch[:, :2].tolist()]
    lines = []
    for name, row in zip(numbered(names), branch.tolist(), strict=True):
        # Twelve digits drop the binary noise of the product.
        reactance = float(f"{row[BR_X] * (row[TAP] or 1) * BASE_MVA / base[0]:.12g}")
        lines.append(
            {
                "id": name,
                "source": bus_id(row[F_BUS]),
                "target": bus_id(row[T_BUS]),
                "reactance": reactance,
                "limit": row[RATE_A],
                "shift": row[SHIFT],
                "min_angle": row[ANGMIN],
                "max_angle": row[ANGMAX],
            }
        )
    buses = [
        {"id": bus_id(number), "load": load, **extra}
        for (number, load), extra in zip(bus[:, (BUS_I, PD)].tolist(), extras, strict=True)
    ]
    notes: list[str] = []
    grid = valid_grid(buses, lines, occupied, notes)
    DCGrid(grid.buses, grid.lines).flows(np.zeros(len(grid.buses)))
    grid = without_idle_angle_limits(grid, notes)
    if len(references := bus[bus[:, BUS_TYPE] == _REFERENCE, BUS_I]) > 1:
        held = (
            f"Several buses are references: {listed(map(bus_id, references))}. An optimal power "
            "flow holds each at its given angle, which restricts the flows between them. That is "
            "left out, so the cost here may be lower."
        )
        notes.append(LeftOut(held))
    return grid, notes


def without_idle_angle_limits(grid: Grid, notes: list[str]) -> Grid:
    """If every rating is tighter than its line's angle limits, older releases can read the grid."""
    limited = [line for line in grid.lines if line.has_angle_limit]
    if not limited or any(
        not line.limit or line.flow_limits != (-line.limit, line.limit) for line in limited
    ):
        return grid
    free = {"min_angle": None, "max_angle": None}
    lines = tuple(line.model_copy(update=free) for line in grid.lines)
    note = LeftOut(
        f"The angle limits of {count(len(limited), 'line')} are left out, as the ratings are "
        "tighter. They will not hold if you raise a rating or a reactance."
    )
    notes.append(note)
    return grid.model_copy(update={"lines": lines})
