"""The matrices of a MATPOWER case, as a scenario."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any

import numpy as np

from dermviz.formats.case_extras import Fields, bus_extras, is_read, unit_extras
from dermviz.formats.case_lines import BUS_I, BUS_TYPE, F_BUS, GS, PD, T_BUS, bus_id, grid_of
from dermviz.formats.draft import Draft, valid_unit
from dermviz.formats.gencost import cost_fields, without_rounding_dents
from dermviz.formats.imported import Imported
from dermviz.formats.neighbours import wiring
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed, numbered
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut
from dermviz.model.topologies import weighted_links
from dermviz.model.units import Unit

# The columns that dermviz uses, counted from 0.
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
BR_STATUS = 10
USED_COLUMNS = {
    "bus": (BUS_I, BUS_TYPE, PD, GS),
    "gen": (GEN_BUS, GEN_STATUS, PMAX, PMIN),
    "branch": (F_BUS, T_BUS, BR_STATUS),
}
# The fields that are read, that only describe, or that hold the results of an earlier solution.
_ACCOUNTED_FOR = {*USED_COLUMNS, "gencost", "baseMVA", "dcline", "dclinecost", "storage", "version"}
_ACCOUNTED_FOR |= {"areas", "gentype", "f", "et", "success", "iterations", "order", "om"}
_ACCOUNTED_FOR |= {"x", "mu", "raw", "var", "nle", "nli", "lin", "qdc", "nlc", "cost"}
_ISOLATED = 4


def import_case(
    case: Mapping[str, Any], name: str, caps: Caps = LOCAL, demand: float | None = None
) -> Imported:
    """Generators in service become units, and the load on buses not isolated is the demand.

    Those buses and the branches in service become the grid, if it can be used.
    """
    return case_draft(case, caps).finish(name, demand, caps)


def case_draft(case: Mapping[str, Any], caps: Caps, names: Sequence[str] = ()) -> Draft:
    """`names` are by row of gen. Without them, units are named by their buses."""
    if not any(np.size(case.get(key, ())) for key in (*USED_COLUMNS, "gencost")):
        raise InputError(
            "This is MATLAB data, but not a MATPOWER case: it has no bus or gen matrix. Save a "
            "plain matrix of units as a table with a header, such as CSV."
        )
    bus, gen, branch = (_matrix(case, key) for key in USED_COLUMNS)
    _check_buses(bus, gen, branch)
    live = bus[:, BUS_TYPE] != _ISOLATED
    # At the DC model's voltage of 1 per unit, a shunt's conductance is a load of so many MW.
    shunts = math.fsum(bus[live, GS])
    for row in np.flatnonzero(bus[:, GS]):
        bus[row, PD] = float(f"{bus[row, PD] + bus[row, GS]:.12g}")
    connected = np.isin(gen[:, GEN_BUS], bus[live, BUS_I])
    running = (gen[:, GEN_STATUS] > 0) & connected
    if not running.any():
        raise InputError("No generator is in service. Set a status (gen column 8) to 1.")
    caps.require("the number of units", int(running.sum()), caps.units, "Merge or drop some.")
    costs, notes = _costs(case, len(gen)), list[str]()
    extras, rows = unit_extras(case, costs[: len(gen)], notes), np.flatnonzero(running).tolist()
    ids = [names[row] for row in rows] if names else _ids(gen[running])
    units = _units(gen, costs, dict(zip(rows, ids, strict=True)), extras, notes)

    in_service = branch[branch[:, BR_STATUS] > 0]
    lines = in_service[np.isin(in_service[:, [F_BUS, T_BUS]], bus[live, BUS_I]).all(axis=1)]
    # A line from a bus to itself, as beside a closed switch, carries nothing.
    lines = lines[lines[:, F_BUS] != lines[:, T_BUS]]
    pairs, how = wiring(gen[running, GEN_BUS].tolist(), lines[:, [F_BUS, T_BUS]].tolist())
    caps.require("the number of links", len(pairs), caps.links, "Use a smaller grid.")
    links = weighted_links([unit.id for unit in units], pairs)

    # Twelve digits drop the binary noise of a long sum.
    load = float(f"{math.fsum(bus[live, PD]):.12g}")
    summary = f"Read {count(len(units), 'unit')} and {load:,.10g} MW of load"
    summary += f" from a {len(bus):,}-bus grid."
    notes = _left_out(case, bus[~live], int((~running).sum())) + notes
    notes += [f"The load includes {shunts:,.6g} MW drawn by shunts."] if shunts else []
    data: dict[str, Any] = {"demand": load, "units": units, "links": links}
    draft = Draft(data, summary, notes, link_notes=how)
    stopped = np.flatnonzero(connected & ~running)[: caps.units].tolist()
    draft.spare = _spare(gen, costs, stopped, extras, {*ids})
    of_buses = list(compress(bus_extras(case, bus, notes), live))
    try:
        places = {unit.bus for unit in units}
        data["grid"], of_grid = grid_of(case, bus[live], of_buses, lines, places, caps)
        notes += of_grid
    except InputError as obstacle:
        draft.leave_out_grid(obstacle)
        data["units"] = [unit.model_copy(update={"bus": None}) for unit in units]
    return draft


def _spare(
    gen: np.ndarray, costs: np.ndarray, rows: list[int], extras: list[Fields], taken: set[str]
) -> list[Unit]:
    """The units out of service that a profile could bring in. A name serves as the id."""
    spare, ids = [], _ids(gen)
    for row in rows:
        if (id := extras[row].get("name") or ids[row]) not in taken:
            taken.add(id)
            # A row that is switched off need not make sense.
            with suppress(InputError):
                spare += _units(gen, costs, {row: id}, extras, [])
    return spare


def _matrix(case: Mapping[str, Any], key: str) -> np.ndarray:
    columns = USED_COLUMNS[key]
    matrix = np.atleast_2d(np.array(case.get(key, ()), dtype=float))
    if matrix.size == 0:
        if key == "branch":
            return np.empty((0, max(columns) + 1))
        raise InputError(f"The case has no {key} matrix. Add mpc.{key}.")
    if key == "bus" and PD < matrix.shape[1] <= GS:
        matrix = np.pad(matrix, ((0, 0), (0, GS)))
    if matrix.shape[1] <= max(columns):
        raise InputError(
            f"The {key} matrix has {count(matrix.shape[1], 'column')}. "
            f"It needs at least {max(columns) + 1}, in MATPOWER's order."
        )
    for column in columns:
        may_be_infinite = key == "gen" and column in (PMIN, PMAX)
        values = matrix[:, column]
        bad = np.isnan(values) if may_be_infinite else ~(np.abs(values) < 1e15)
        if bad.any():
            raise InputError(
                f"Row {bad.argmax() + 1} of {key} has {values[bad][0]:g} in column {column + 1}. "
                "Give a finite number of ordinary size."
            )
    return matrix


def _check_buses(bus: np.ndarray, gen: np.ndarray, branch: np.ndarray) -> None:
    numbers, counts = np.unique(bus[:, BUS_I], return_counts=True)
    if counts.max() > 1:
        raise InputError(f"Bus {numbers[counts.argmax()]:.15g} is listed twice. Keep one row.")
    for key, named in (("gen", gen[:, [GEN_BUS]]), ("branch", branch[:, [F_BUS, T_BUS]])):
        for row, column in np.argwhere(~np.isin(named, numbers))[:1]:
            raise InputError(
                f"Row {row + 1} of {key} names bus {named[row, column]:.15g}, which is not in the "
                "bus matrix. Add the bus or correct the number."
            )


def _costs(case: Mapping[str, Any], generators: int) -> np.ndarray:
    costs = np.atleast_2d(np.asarray(case.get("gencost", ()), dtype=float))
    if costs.size == 0:
        raise InputError(
            "The case has no generator costs (gencost), so there is nothing to minimise: it is a "
            "power-flow case. Add mpc.gencost, with one row for each generator."
        )
    if len(costs) not in (generators, 2 * generators):
        raise InputError(
            f"gencost has {count(len(costs), 'row')} for {count(generators, 'generator')}. "
            "Give one row for each, or two with reactive power."
        )
    return costs


def _units(
    gen: np.ndarray, costs: np.ndarray, ids: dict[int, str], extras: list[Fields], notes: list[str]
) -> list[Unit]:
    """Those in the rows that `ids` names."""
    units, straightened, extended = [], [], []
    for row, id in ids.items():
        low, high = gen[row, [PMIN, PMAX]].tolist()
        cost = cost_fields(costs[row].tolist(), f'Row {row + 1} of gencost (unit "{id}")')
        if len({*cost.get("curve", ())}) == 1 and low == high == cost["curve"][0][0]:
            cost = {"alpha": cost["curve"][0][1]}
        if curve := cost.get("curve"):
            cost["curve"] = without_rounding_dents(curve)
            if cost["curve"] != curve:
                straightened.append(id)
            if low < curve[0][0] or high > curve[-1][0]:
                extended.append(id)
        fields = {"id": id, "min": low, "max": high, "bus": bus_id(gen[row, GEN_BUS])}
        units.append(
            valid_unit(
                fields | cost | extras[row], f'Row {row + 1} of gen and gencost (unit "{id}")'
            )
        )
    loads = [unit.id for unit in units if (unit.min or 0) < 0 == unit.max]
    notes += [
        note.format(listed(names))
        for names, note in (
            (loads, "Dispatchable loads are units with negative power: {}."),
            (straightened, "Cost curves that were non-convex only by rounding are evened out: {}."),
            (extended, "Cost curves that end before a limit continue along their end segment: {}."),
        )
        if names
    ]
    if len(costs) > len(gen):
        notes.append("The costs of reactive power are left out.")
    return units


def _ids(gen: np.ndarray) -> list[str]:
    """G (L for a dispatchable load) and the bus; units that share a bus are numbered, as G7-2."""
    stems = [
        f"{'L' if low < 0 == high else 'G'}{bus:.15g}"
        for bus, low, high in gen[:, [GEN_BUS, PMIN, PMAX]].tolist()
    ]
    return numbered(stems, "{}-{}")


def _left_out(case: Mapping[str, Any], isolated: np.ndarray, stopped: int) -> list[str]:
    notes = []
    if np.size(case.get("dcline", ())):
        notes.append("DC lines are left out.")
    if np.size(case.get("storage", ())):
        notes.append("The storage units (mpc.storage) are left out. Add them as batteries.")
    others = dict.fromkeys(key.partition(".")[0] for key in case if key[:2] != "__")
    if extras := [k for k in others if not (k in _ACCOUNTED_FOR or is_read(k) or "name" in k)]:
        notes.append(f"Other fields of the case are left out: {listed(extras, most=20)}.")
    if len(isolated):
        notes.append(
            f"Left out as isolated: {len(isolated):,} of the buses, "
            f"with {isolated[:, PD].sum():,.10g} MW of load."
        )
    # What holds for every case, or is switched off in it, need not stay in view.
    usual = ["Losses, reactive power and ramps are left out."]
    if stopped:
        usual.append(f"Left out as out of service or isolated: {count(stopped, 'generator')}.")
    return [*usual, *map(LeftOut, notes)]
