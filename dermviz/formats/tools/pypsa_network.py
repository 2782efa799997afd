"""A PyPSA network: its generators, storage units, loads, lines and snapshots."""

import math
from collections import Counter
from typing import Any

import numpy as np

from dermviz.engine import Floats
from dermviz.formats.draft import Draft, valid_grid, valid_unit
from dermviz.formats.neighbours import wiring
from dermviz.model.caps import Caps
from dermviz.model.errors import InputError
from dermviz.model.grid import BASE_MVA, Grid
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.topologies import weighted_links

Fields = dict[str, Any]

# What dermviz has no place for: by component and attribute, the value that does no harm.
_LEFT_OUT: dict[str, tuple[tuple[str, str, Any], ...]] = {
    "Investment is left out, so these keep their present size": (
        *((kind, "p_nom_extendable", False) for kind in ("generators", "storage_units")),
        *((kind, "s_nom_extendable", False) for kind in ("lines", "transformers")),
    ),
    "Unit commitment is left out, so these always run": (("generators", "committable", False),),
    "Limits on total energy are left out": (
        ("generators", "e_sum_max", math.inf),
        ("generators", "e_sum_min", -math.inf),
    ),
    "Standing losses are left out": (("storage_units", "standing_loss", 0),),
    "Costs of holding energy are left out": (("storage_units", "marginal_cost_storage", 0),),
    "Quadratic costs of storage are left out": (("storage_units", "marginal_cost_quadratic", 0),),
    "The starting energy is not optimised, as it would be in a cycle": (
        ("storage_units", "cyclic_state_of_charge", False),
    ),
}
_USED_SERIES = {
    "generators": ("p_max_pu", "p_min_pu", "marginal_cost", "marginal_cost_quadratic"),
    "storage_units": ("marginal_cost",),
    "lines": (),
    "transformers": (),
}


def network_draft(network: Any, caps: Caps) -> Draft:
    reading = _Reading(network)
    periods = len(network.snapshots)
    size = len(network.generators) + len(network.storage_units)
    caps.require("the number of units", size, caps.units, "Merge or drop some.")
    caps.check_day(periods, size)
    caps.check_grid(len(network.buses), len(network.lines) + len(network.transformers))
    demands, by_bus, odd_loads = reading.loads()
    fields = [*reading.generators(), *reading.storage(), *odd_loads]
    if not fields:
        raise InputError("The network has no generators. Add some.")
    taken = Counter[str]()
    for unit in fields:
        taken[unit["id"]] += 1
        unit["id"] += f" ({taken[unit['id']]})" * (taken[unit["id"]] > 1)
    peak = float(demands[np.abs(demands).argmax()])
    data: Fields = {"demand": peak}
    if reading.is_day:
        data["day"] = {"hours": reading.hours, "profile": (demands / (peak or 1)).tolist()}
    summary = f"Read {count(len(fields), 'unit')} and {count(periods, 'snapshot')} from PyPSA."
    draft = Draft(data, summary, reading.notes)
    try:
        data["grid"] = grid = reading.grid(by_bus)
        ends = [(line.source, line.target) for line in grid.lines]
        pairs, draft.link_notes = wiring([unit["bus"] for unit in fields], ends)
        data["links"] = weighted_links([unit["id"] for unit in fields], pairs)
    except InputError as obstacle:
        draft.leave_out_grid(obstacle)
        fields = [unit | {"bus": None} for unit in fields]
    data["units"] = [valid_unit(unit, f"Unit {quoted(unit['id'])}") for unit in fields]
    reading.note_the_rest()
    return draft


class _Reading:
    def __init__(self, network: Any) -> None:
        self.network, self.notes = network, list[str]()
        weights = np.unique(network.snapshot_weightings.to_numpy(dtype=float))
        if weights.size > 1 or network.snapshots.nlevels > 1:
            raise InputError(
                "The snapshots differ in their weightings, or span investment periods. dermviz "
                "needs periods of one length: resample them."
            )
        self.hours = float(weights[0])
        self.is_day = len(network.snapshots) > 1 or len(network.storage_units) > 0

    def active(self, kind: str) -> Any:
        table = getattr(self.network, kind)
        return table[table["active"]] if "active" in table else table

    def series(self, kind: str, attribute: str, name: str) -> Floats:
        varying = getattr(self.network, f"{kind}_t")[attribute]
        if name in varying:
            return varying[name].to_numpy(dtype=float)
        return np.full(len(self.network.snapshots), getattr(self.network, kind).at[name, attribute])

    def steady(self, kind: str, attribute: str, name: str) -> float:
        values = self.series(kind, attribute, name)
        if np.ptp(values):
            self.notes.append(f"The {attribute} of {quoted(name)} varies, and its mean is used.")
            return float(values.mean())
        return float(values[0])

    def loads(self) -> tuple[Floats, dict[str, float], list[Fields]]:
        """The buses' loads keep their proportions, so one with a shape of its own is a unit."""
        by_bus: dict[str, Floats] = {}
        for name, load in self.active("loads").iterrows():
            drawn = -load["sign"] * self.series("loads", "p_set", name)
            by_bus[str(load["bus"])] = by_bus.get(str(load["bus"]), 0.0) + drawn
        total = sum(by_bus.values(), np.zeros(len(self.network.snapshots)))
        if len(self.network.buses) == 1 or all(_alike(each, total) for each in by_bus.values()):
            peak = np.abs(total).argmax()
            return total, {bus: float(each[peak]) for bus, each in by_bus.items()}, []
        largest = max(by_bus.values(), key=lambda each: np.abs(each).sum())
        alike = {bus: each for bus, each in by_bus.items() if _alike(each, largest)}
        odd = {bus: each for bus, each in by_bus.items() if bus not in alike}
        if any(each.min() < 0 for each in odd.values()):
            raise InputError("A load falls below 0 while others do not. Model that as a generator.")
        self.notes.append(
            f"The loads at {listed(odd)} have shapes of their own, and are fixed units."
        )
        units = [
            {
                "id": f"Load {bus}",
                "role": "battery",
                "bus": bus,
                "min": each.max(),
                "max": each.max(),
            }
            | {"available": (each / each.max()).tolist()}
            for bus, each in odd.items()
        ]
        total = sum(alike.values(), 0 * largest)
        return (
            total,
            {bus: float(each[np.abs(total).argmax()]) for bus, each in alike.items()},
            units,
        )

    def generators(self) -> list[Fields]:
        units = []
        for name, row in self.active("generators").iterrows():
            least, most = (
                row["p_nom"] * self.series("generators", f"p_{end}_pu", name)
                for end in ("min", "max")
            )
            if row["sign"] != 1 or (np.ptp(most) and most.min() < 0):
                raise InputError(
                    f"The generator {quoted(name)} has a sign or max below 0. Use p_min_pu instead."
                )
            unit = {"id": str(name), "bus": str(row["bus"]), "min": least.max(), "max": most.max()}
            if np.ptp(most):
                unit["available"] = (most / most.max()).tolist()
            if not np.allclose(np.minimum(least.max(), most), least):
                unit["min"] = least.min()
                self.notes.append(f"The p_min_pu of {quoted(name)} varies, and its lowest is used.")
            unit["beta"] = self.steady("generators", "marginal_cost", name)
            unit["gamma"] = self.steady("generators", "marginal_cost_quadratic", name)
            ramps = [row[f"ramp_limit_{way}"] for way in ("up", "down")]
            if self.is_day and not np.isnan(ramps).all():
                unit["ramp"] = float(np.nanmin(ramps)) * row["p_nom"] / self.hours
                if ramps[0] != ramps[1]:
                    self.notes.append(f"The tighter ramp limit of {quoted(name)} holds both ways.")
            units.append(unit)
        return units

    def storage(self) -> list[Fields]:
        units = []
        for name, row in self.active("storage_units").iterrows():
            size, capacity = row["p_nom"], row["p_nom"] * row["max_hours"]
            ways = row["efficiency_store"], row["efficiency_dispatch"]
            unit = {
                "id": str(name),
                "role": "battery",
                "bus": str(row["bus"]),
                "capacity": capacity,
            }
            unit |= {"min": -size * row["p_max_pu"], "max": -size * row["p_min_pu"]}
            # Energy is counted so that equal efficiencies each way move the same powers.
            counted = math.sqrt(ways[1] / ways[0])
            unit |= {"efficiency": math.sqrt(math.prod(ways)), "capacity": capacity * counted}
            if counted != 1:
                self.notes.append(
                    f"The energy in {quoted(name)} is counted times {counted:.4g}, "
                    "as one efficiency serves both ways."
                )
            if not row["cyclic_state_of_charge"]:
                unit["stored"] = row["state_of_charge_initial"] * counted
                if unit["stored"]:
                    self.notes.append(
                        f"{quoted(name)} must end with no less energy than it starts with."
                    )
            if cost := self.steady("storage_units", "marginal_cost", name):
                unit["curve"] = [(-1.0, cost), (0.0, 0.0), (1.0, 0.0)]
            units.append(unit)
        return units

    def grid(self, loads: dict[str, float]) -> Grid:
        self.network.calculate_dependent_values()
        lines = [
            {
                "id": str(name)
                if kind == "lines" or name not in self.network.lines.index
                else f"T {name}",
                "source": str(row["bus0"]),
                "target": str(row["bus1"]),
                "reactance": BASE_MVA * row["x_pu_eff"],
                # In dermviz a limit of 0 means none.
                "limit": max(row["s_nom"] * row["s_max_pu"], 1e-6),
                "shift": row.get("phase_shift", 0.0),
            }
            for kind in ("lines", "transformers")
            for name, row in self.active(kind).iterrows()
        ]
        buses = [
            {"id": str(bus), "load": loads.get(str(bus), 0.0)} for bus in self.network.buses.index
        ]
        return valid_grid(buses, lines)

    def note_the_rest(self) -> None:
        network = self.network
        for kind in ("links", "stores", "global_constraints"):
            if len(names := getattr(network, kind).index):
                self.notes.append(f"Its {kind.replace('_', ' ')} are left out: {listed(names)}.")
        for words, attributes in _LEFT_OUT.items():
            tables = [(self.active(kind), key, usual) for kind, key, usual in attributes]
            names = [n for t, key, usual in tables if key in t for n in t.index[t[key] != usual]]
            self.notes += [f"{words}: {listed(dict.fromkeys(names))}."] if names else []
        for kind, used in _USED_SERIES.items():
            inputs = network.components[kind].defaults.query("status.str.startswith('Input')").index
            for attribute, values in getattr(network, f"{kind}_t").items():
                if attribute in inputs and attribute not in used and len(values.columns):
                    self.notes.append(
                        f"The series {attribute} is left out: {listed(values.columns)}."
                    )


def _alike(one: Floats, other: Floats) -> bool:
    """Whether `one` is a multiple of `other`."""
    return bool(
        np.allclose(one, other * (one @ other) / (other @ other or 1), rtol=1e-9, atol=1e-9)
    )
