"""The matrices of a MATPOWER case, as a scenario."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dermviz.formats.case_lines import bus_id, grid_of
from dermviz.formats.draft import Draft, valid_unit
from dermviz.formats.gencost import cost_fields, without_rounding_dents
from dermviz.formats.imported import Imported
from dermviz.formats.neighbours import wiring
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.errors import InputError
from dermviz.model.names import listed
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut
from dermviz.model.topologies import weighted_links
from dermviz.model.units import Unit

# The columns that dermviz uses, counted from 0.
BUS_I, BUS_TYPE, PD, GS = 0, 1, 2, 4
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
F_BUS, T_BUS, BR_STATUS = 0, 1, 10
USED_COLUMNS = {
    "bus": (BUS_I, BUS_TYPE, PD, GS),
    "gen": (GEN_BUS, GEN_STATUS, PMAX, PMIN),
    "branch": (F_BUS, T_BUS, BR_STATUS),
}
# The fields that are read, that only describe, or that hold the results of an earlier solution.
_ACCOUNTED_FOR = {*USED_COLUMNS, "gencost", "baseMVA", "dcline", "dclinecost", "storage", "version"}
_ACCOUNTED_FOR |= {"areas", "gentype", "genfuel", "f", "et", "success", "iterations", "order", "om"}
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
    running = (gen[:, GEN_STATUS] > 0) & np.isin(gen[:, GEN_BUS], bus[live, BUS_I])
    if not running.any():
        raise InputError("No generator is in service. Set a status (gen column 8) to 1.")
    caps.require("the number of units", int(running.sum()), caps.units, "Merge or drop some.")
    units, notes = _units(gen, _costs(case, len(gen)), running, names)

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
    places = [bus_id(number) for number in gen[running, GEN_BUS].tolist()]
    try:
        data["grid"], of_grid = grid_of(case, bus[live], lines, {*places}, caps)
    except InputError as obstacle:
        draft.leave_out_grid(obstacle)
        return draft
    draft.notes += of_grid
    placed = zip(units, places, strict=True)
    data["units"] = [unit.model_copy(update={"bus": at}) for unit, at in placed]
    return draft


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
    gen: np.ndarray, costs: np.ndarray, running: np.ndarray, names: Sequence[str]
) -> tuple[list[Unit], list[str]]:
    units, straightened, extended = [], [], []
    rows = np.flatnonzero(running).tolist()
    ids = [names[row] for row in rows] if names else _ids(gen[running])
    for row, id in zip(rows, ids, strict=True):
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
        fields = {"id": id, "min": low, "max": high, **cost}
        units.append(valid_unit(fields, f'Row {row + 1} of gen and gencost (unit "{id}")'))
    loads = [unit.id for unit in units if (unit.min or 0) < 0 == unit.max]
    notes = [
        note.format(listed(ids))
        for ids, note in (
            (loads, "Dispatchable loads are units with negative power: {}."),
            (straightened, "Cost curves that were non-convex only by rounding are evened out: {}."),
            (extended, "Cost curves that end before a limit continue along their end segment: {}."),
        )
        if ids
    ]
    if len(costs) > len(gen):
        notes.append("The costs of reactive power are left out.")
    return units, notes


def _ids(gen: np.ndarray) -> list[str]:
    """G (L for a dispatchable load) and the bus; units that share a bus are numbered, as G7-2."""
    stems = [
        f"{'L' if low < 0 == high else 'G'}{bus:.15g}"
        for bus, low, high in gen[:, [GEN_BUS, PMIN, PMAX]].tolist()
    ]
    totals, seen, ids = Counter(stems), Counter[str](), []
    for stem in stems:
        seen[stem] += 1
        ids.append(stem if totals[stem] == 1 else f"{stem}-{seen[stem]}")
    return ids


def _left_out(case: Mapping[str, Any], isolated: np.ndarray, stopped: int) -> list[str]:
    notes = []
    if np.size(case.get("dcline", ())):
        notes.append("DC lines are left out.")
    if np.size(case.get("storage", ())):
        notes.append("The storage units (mpc.storage) are left out. Add them as batteries.")
    others = dict.fromkeys(key.partition(".")[0] for key in case if key[:2] != "__")
    if extras := [key for key in others if key not in _ACCOUNTED_FOR and "name" not in key]:
        notes.append(f"Other fields of the case are left out: {listed(extras, most=20)}.")
    if len(isolated):
        notes.append(
            f"Left out as isolated: {len(isolated):,} of the buses, "
            f"with {isolated[:, PD].sum():,.10g} MW of load."
        )
    # What holds for every case, or is switched off in it, need not stay in view.
    usual = ["Losses, reactive power and start-up costs are left out."]
    if stopped:
        usual.append(f"Left out as out of service or isolated: {count(stopped, 'generator')}.")
    return [*usual, *map(LeftOut, notes)]
