"""A PyPSA network: its generators, storage units, loads, lines and snapshots."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from dermviz.engine import Floats
from dermviz.formats.draft import Draft, valid_grid, valid_unit
from dermviz.formats.neighbours import link_neighbours
from dermviz.formats.profiles.stamps import HOUR, Stamp, stamp_of
from dermviz.formats.tools.cycles import start_at_best_level
from dermviz.formats.tools.pypsa_folder import Files, Folder
from dermviz.model.caps import Caps
from dermviz.model.day import clock_time
from dermviz.model.errors import InputError
from dermviz.model.fields import LARGEST_NUMBER
from dermviz.model.grid import BASE_MVA
from dermviz.model.names import listed, quoted
from dermviz.model.numbers import count
from dermviz.model.omissions import LeftOut

Fields = dict[str, Any]


# A size may be infinite, and a load 0 throughout.
@np.errstate(invalid="ignore", divide="ignore")
def network_draft(files: Files, caps: Caps, notes: list[str]) -> Draft:
    folder = Folder(files, caps)
    if "scenario" in folder.table("buses"):
        raise InputError(
            "The network has several scenarios. Export one, from n.get_scenario(NAME)."
        )
    units = len(folder.names("generators")) + len(folder.names("storage_units"))
    caps.check_day(folder.periods, units)
    others = sum(len(folder.names(kind)) for kind in ("loads", "lines", "transformers"))
    caps.require("snapshots × (loads + lines)", folder.periods * others, caps.day_on_grid)
    reading = _Reading(folder := folder.with_standard_types())
    demands, by_bus, odd_loads = reading.loads()
    fields = [*reading.generators(), *reading.storage(), *odd_loads]
    caps.require("the number of units", len(fields), caps.units, "Merge or drop some.")
    if not fields:
        raise InputError("The network has no generators. Add some.")
    taken = Counter[str]()
    for unit in fields:
        taken[unit["id"]] += 1
        unit["id"] += f" ({taken[unit['id']]})" * (taken[unit["id"]] > 1)
    peak = float(demands[np.abs(demands).argmax()])
    data: Fields = {"demand": peak}
    if reading.is_day:
        times = folder.table("snapshots").get("snapshot") or folder.names("snapshots") or [""]
        start = clock_time(((stamp_of(times[0]) or Stamp()).seconds or 0) / HOUR)
        profile = (demands / (peak or 1)).tolist()
        data["day"] = {"hours": reading.hours, "start": start, "profile": profile}
    summary = (
        f"Read {count(len(fields), 'unit')} and {count(folder.periods, 'snapshot')} from PyPSA."
    )
    draft, lines = Draft(data, summary, notes), list(reading.lines())
    try:
        caps.check_grid(len(folder.names("buses")), len(lines), remedy="")
        buses = [{"id": bus, "load": by_bus.get(bus, 0.0)} for bus in folder.names("buses")]
        data["grid"] = valid_grid(buses, lines, {unit["bus"] for unit in fields}, notes)
    except InputError as obstacle:
        draft.leave_out_grid(obstacle)
        fields = [unit | {"bus": None} for unit in fields]
    data["units"] = [valid_unit(unit, f"Unit {quoted(unit['id'])}") for unit in fields]
    if "grid" in data:
        link_neighbours(draft)
    if cyclic := [unit["id"] for unit in reading.cyclic]:
        if not cyclic[1:] and start_at_best_level(draft, cyclic[0], caps):
            reading.changed["The cycle starts at its best level, found centrally"] = cyclic
        else:
            reading.left_out["The cycle starts half full, not at its best level"] = cyclic
    for kind, found in ((str, reading.changed), (LeftOut, reading.left_out)):
        notes += [kind(f"{text}: {listed(names)}.") for text, names in found.items()]
    notes += folder.left_out()
    return draft


class _Reading:
    def __init__(self, folder: Folder) -> None:
        self.folder = folder
        self.changed: dict[str, list[str]] = defaultdict(list)
        self.left_out: dict[str, list[str]] = defaultdict(list)
        """Both hold the names of components, by what was done. Only this changes the answer."""
        self.cyclic: list[Fields] = []
        snapshots = folder.table("snapshots")
        weighted = snapshots.keys() & {"objective", "stores", "generators", "weightings"}
        weights = {w for each in weighted for w in folder.numbers("snapshots", each, 1.0).tolist()}
        if len(weights) > 1 or "period" in snapshots or not folder.periods:
            raise InputError(
                "The snapshots differ in their weightings, or span investment periods. dermviz "
                "needs periods of one length: resample them."
            )
        self.hours = max(weights, default=1.0)
        self.is_day = folder.periods > 1 or bool(folder.names("storage_units"))

    def _steady(self, values: Floats, attribute: str, name: str) -> float:
        if np.ptp(values):
            self.left_out[f"The {attribute} varies, and its mean is used"].append(name)
            return float(values.mean())
        return float(values[0])

    def loads(self) -> tuple[Floats, dict[str, float], list[Fields]]:
        """The buses' loads keep their proportions, so one with a shape of its own is a unit."""
        folder, nothing = self.folder, np.zeros(self.folder.periods)
        drawn = -folder.numbers("loads", "sign", -1)[:, None] * folder.series("loads", "p_set", 0)
        buses, by_bus = folder.texts("loads", "bus"), dict[str, Floats]()
        for at, _ in folder.active("loads"):
            by_bus[buses[at]] = by_bus.get(buses[at], nothing) + drawn[at]
        largest = max(by_bus.values(), key=lambda each: np.abs(each).sum(), default=nothing)
        odd = {bus: by_bus.pop(bus) for bus in list(by_bus) if not _alike(by_bus[bus], largest)}
        if any(each.min() < 0 for each in odd.values()):
            raise InputError("A load falls below 0 while others do not. Model that as a generator.")
        units = []
        for bus, each in odd.items():
            self.changed["Loads with shapes of their own are fixed units, at"].append(bus)
            unit = {"id": f"Load {bus}", "role": "battery", "bus": bus}
            units.append(unit | self._limits(each, each, bus))
        total = sum(by_bus.values(), nothing)
        return (
            total,
            {bus: float(each[np.abs(total).argmax()]) for bus, each in by_bus.items()},
            units,
        )

    def _limits(self, least: Floats, most: Floats, name: str) -> Fields:
        """From MW by period. A unit has one min, which gives way where less is available."""
        limits: Fields = {"min": least.max(), "max": most.max()}
        if most.min() < most.max():
            if most.min() < 0 or most.max() == math.inf:
                self.left_out["The upper limit varies, and its highest is used"].append(name)
            else:
                limits["available"] = (most / most.max()).tolist()
        if not np.allclose(np.minimum(least.max(), most), least):
            limits["min"] = least.min()
            self.left_out["The p_min_pu or p_set varies, and its lowest is used"].append(name)
        return limits

    def generators(self) -> Iterator[Fields]:
        folder, kind = self.folder, "generators"
        size, sign = folder.numbers(kind, "p_nom", 0), folder.numbers(kind, "sign", 1)
        fixed = folder.series(kind, "p_set", math.nan)
        before = folder.numbers(kind, "p_init", math.nan)
        shares = folder.series(kind, "p_min_pu", 0), folder.series(kind, "p_max_pu", 1)
        lows, highs = (
            np.where(np.isnan(fixed), np.where(s, s * size[:, None], 0), fixed) for s in shares
        )
        ups, downs = (
            size * folder.numbers(kind, f"ramp_limit_{way}", math.nan) for way in ("up", "down")
        )
        buses, costs, commitments = (
            folder.texts(kind, "bus"),
            self._costs(sign),
            self._commitments(),
        )
        for at, name in folder.active(kind):
            # A sign of 0.001 means that the unit is counted in kW, and one below 0 that it draws.
            scale, least, most = abs(sign[at]), lows[at], highs[at]
            most[0] = np.fmin(most[0], before[at] + ups[at])
            if (start := before[at] - downs[at]) > least[0] and self.is_day:
                self.left_out["The ramp down from p_init is left out"].append(name)
            elif start > least[0]:
                least[0] = start
            role = "generator" if sign[at] > 0 else "battery"
            unit: Fields = {"id": name, "bus": buses[at], "role": role}
            unit |= self._limits(scale * least, scale * most, name)
            unit |= costs[at] | commitments.get(at, {})
            if self.is_day:
                unit |= self._ramps(scale * ups[at], scale * downs[at], unit)
            must_run = unit["min"] > 0 and unit["max"] < math.inf
            if at in commitments and "available" in unit:
                self.left_out["Commit keeps units on whose upper limit varies"].append(name)
            elif commitments and at not in commitments and self.is_day and must_run:
                # So that Commit keeps it on, as PyPSA does.
                unit.setdefault("available", [1.0] * folder.periods)
            yield unit

    def _ramps(self, up: float, down: float, unit: Fields) -> Fields:
        """From MW for each snapshot, with NaN for no limit."""
        if up < math.inf and not down < math.inf:
            # A ramp holds both ways unless there is one down, so this one can never bind.
            down = min(unit["max"] - min(unit["min"], 0), LARGEST_NUMBER * self.hours)
        ramps = {"ramp": up} | ({"ramp_down": down} if down != up else {})
        return {field: mw / self.hours for field, mw in ramps.items() if mw < math.inf}

    def _costs(self, sign: Floats) -> dict[int, Fields]:
        """With the fuel, by the place of each generator. PyPSA counts CO₂ for each MWh of fuel."""
        folder, kind, found = self.folder, "generators", {}
        emitted = folder.numbers("carriers", "co2_emissions", 0).tolist()
        by_carrier = dict(zip(folder.names("carriers"), emitted, strict=True))
        carriers, efficiency = folder.texts(kind, "carrier"), folder.series(kind, "efficiency", 1)
        linear = folder.series(kind, "marginal_cost", 0)
        quadratic = folder.series(kind, "marginal_cost_quadratic", 0)
        for at, name in folder.active(kind):
            scale, co2 = abs(sign[at]) or 1, by_carrier.get(carriers[at], 0.0)
            gamma = self._steady(quadratic[at], "marginal_cost_quadratic", name) / scale**2
            unit = found[at] = {"gamma": gamma, "fuel": carriers[at] or None}
            if np.ptp(linear[at]):
                unit["price"] = (linear[at] / (sign[at] or 1)).tolist()
            else:
                unit["beta"] = linear[at, 0] / scale
            if co2 < 0:
                self.left_out["Negative emissions are left out"].append(name)
            elif co2 and (used := self._steady(efficiency[at], "efficiency", name)) > 0:
                unit["co2"] = co2 / used / scale
        return found

    def _commitments(self) -> dict[int, Fields]:
        """By the place of each committable generator. PyPSA counts its times in snapshots."""
        folder, kind, found = self.folder, "generators", {}
        keys = ("start_up_cost", "min_up_time", "min_down_time")
        start, up, down = (folder.numbers(kind, key, 0) for key in keys)
        committable, standing = (
            folder.texts(kind, "committable"),
            folder.series(kind, "stand_by_cost", 0),
        )
        for at, name in folder.active(kind):
            if committable[at].lower() == "true":
                found[at] = {
                    "start_cost": start[at],
                    "alpha": self._steady(standing[at], "stand_by_cost", name),
                    "min_up": up[at] * self.hours,
                    "min_down": down[at] * self.hours,
                }
                self.changed["These stay on until Commit (--commit) chooses"].append(name)
                if up[at] > 1:
                    self.left_out["The time on before the first snapshot is left out"].append(name)
        return found

    def storage(self) -> Iterator[Fields]:
        folder, kind = self.folder, "storage_units"
        size, hours = folder.numbers(kind, "p_nom", 0), folder.numbers(kind, "max_hours", 1)
        initial = folder.numbers(kind, "state_of_charge_initial", 0)
        buses, cyclic = folder.texts(kind, "bus"), folder.texts(kind, "cyclic_state_of_charge")
        usual = {"p_min_pu": -1, "p_max_pu": 1, "efficiency_store": 1, "efficiency_dispatch": 1}
        series = {key: folder.series(kind, key, default) for key, default in usual.items()}
        costs, carriers = folder.series(kind, "marginal_cost", 0), folder.texts(kind, "carrier")
        for at, name in folder.active(kind):
            low, high, into, out = (self._steady(v[at], key, name) for key, v in series.items())
            unit: Fields = {
                "id": name,
                "role": "battery",
                "bus": buses[at],
                "fuel": carriers[at] or None,
            }
            unit |= {
                "min": -size[at] * high if out else 0.0,
                "max": -size[at] * low if into else 0.0,
            }
            # Energy is counted so that equal efficiencies each way move the same powers.
            both_ways = into > 0 and out > 0
            counted = math.sqrt(out / into) if both_ways else out or 1 / (into or 1)
            unit["efficiency"] = math.sqrt(into * out) if both_ways else 1.0
            unit["capacity"] = size[at] * hours[at] * counted
            if counted != 1:
                self.changed["Energy is scaled so that one efficiency serves both ways"].append(
                    name
                )
            if cyclic[at].lower() == "true":
                self.cyclic.append(unit)
            else:
                unit["stored"] = initial[at] * counted
            if unit.get("stored"):
                self.left_out["These end with no less energy than they start with"].append(name)
            # Only what it gives out costs money.
            if np.ptp(costs[at]):
                unit |= {"price": costs[at].tolist(), "export_price": 0.0}
            elif cost := costs[at, 0]:
                unit["curve"] = [(-1.0, cost), (0.0, 0.0), (1.0, 0.0)]
            yield unit

    def lines(self) -> Iterator[Fields]:
        folder = self.folder
        kv = dict(zip(folder.names("buses"), folder.numbers("buses", "v_nom", 1), strict=True))
        direct = {
            bus for bus, c in zip(kv, folder.texts("buses", "carrier"), strict=False) if c == "DC"
        }
        of_lines = {*folder.names("lines")}
        for kind in ("lines", "transformers"):
            sources, targets = folder.texts(kind, "bus0"), folder.texts(kind, "bus1")
            usual = {"x": 0, "r": 0, "s_nom": 0, "tap_ratio": 1, "v_ang_max": 360}
            x, r, rating, tap, angle = (
                folder.numbers(kind, key, value) for key, value in usual.items()
            )
            usable, shift = (
                folder.series(kind, "s_max_pu", 1),
                folder.series(kind, "phase_shift", 0),
            )
            for at, name in folder.active(kind):
                base = kv.get(sources[at], 1.0) ** 2 if kind == "lines" else rating[at] / tap[at]
                # Between DC buses, flows follow the resistances.
                impedance, widest = (r[at], 360) if sources[at] in direct else (x[at], angle[at])
                yield {
                    "id": f"T {name}" if kind != "lines" and name in of_lines else name,
                    "source": sources[at],
                    "target": targets[at],
                    "reactance": float(BASE_MVA * impedance / base),
                    # In dermviz a limit of 0 means none.
                    "limit": max(
                        float(rating[at] * self._steady(usable[at], "s_max_pu", name)), 1e-6
                    ),
                    "shift": self._steady(shift[at], "phase_shift", name),
                    "min_angle": -float(widest),
                    "max_angle": float(widest),
                }


def _alike(one: Floats, other: Floats) -> bool:
    """Whether `one` is a multiple of `other`."""
    return bool(
        np.allclose(one, other * (one @ other) / (other @ other or 1), rtol=1e-9, atol=1e-9)
    )
