"""Where should this battery go? The buses, ranked by what it saves at each. All is central."""

import math
import time
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from itertools import count
from typing import Any

from dermviz.accounts.totals import Totals, optimal_totals
from dermviz.engine import Problem, Reference
from dermviz.model.checks import check_demand
from dermviz.model.errors import InputError
from dermviz.model.names import quoted
from dermviz.model.records import Record
from dermviz.model.scenario import Scenario
from dermviz.model.timeline import Stretch
from dermviz.run import strict_json
from dermviz.studies.whatif.outcome import CENTRAL, scenario_of, scope_notes
from dermviz.studies.whatif.paths import members, no_such

USUAL_HOURS, USUAL_EFFICIENCY = 4.0, 0.95
# Two optima that differ by less than this share are equal but for the solver's rounding.
_ROUNDING = 1e-8


@dataclass(frozen=True)
class Site(Record):
    """In $ and tonnes over the day, or without one in $/h and t/h. Savings are against the same
    system without the unit. `reason` says why a bus has no cost."""

    id: str
    cost: float | None = None
    saving: float | None = None
    emissions_saving: float | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Placement(Record):
    """`buses` begins with the best. `cost_without` is None if the unit is indispensable."""

    unit: str
    cost_without: float | None
    buses: tuple[Site, ...]
    notes: tuple[str, ...]

    def to_data(self) -> dict[str, Any]:
        """What `dermviz place --json` prints."""
        return strict_json(asdict(self))


class Placing:
    """A placement in slices. `result` ranks the buses that are done.

    Those whose prices swing most are tried first, as a battery earns from the swing.
    """

    def __init__(self, scenario: Scenario, unit: str, buses: Iterable[str] | None = None) -> None:
        self._scenario, self._unit = scenario_of(scenario), unit
        self._waiting = _candidates(self._scenario, unit, buses)
        self._stretch = self._scenario.stretches()[-1]
        if all(each.id != unit for each in self._stretch.units.values()):
            raise InputError(f"An event trips {quoted(unit)}, so it saves nothing at any bus.")
        self._found: list[Site] = []
        self._without = self._solved(self._stretch.without(unit))
        if isinstance(self._without, Totals):
            swing = {bus.id: bus.price.highest - bus.price.lowest for bus in self._without.buses}
            self._waiting.sort(key=lambda bus: -swing[bus])

    @property
    def finished(self) -> bool:
        return len(self._found) == len(self._waiting)

    @property
    def progress(self) -> float:
        return len(self._found) / len(self._waiting)

    def advance(self, seconds: float = math.inf) -> "Placing":
        """Do as many more buses as there is time for, and at least one."""
        end = time.monotonic() + seconds
        for bus in self._waiting[len(self._found) :]:
            self._found.append(self._at(bus))
            if time.monotonic() >= end:
                break
        return self

    def _solved(self, stretch: Stretch) -> Totals | str:
        try:
            check_demand(stretch)
            return optimal_totals(self._scenario, Reference(Problem(stretch)))
        except InputError as reason:
            return str(reason)

    def _at(self, bus: str) -> Site:
        units = {
            place: unit.model_copy(update={"bus": bus}) if unit.id == self._unit else unit
            for place, unit in self._stretch.units.items()
        }
        now, was = self._solved(replace(self._stretch, units=units)), self._without
        if isinstance(now, str):
            return Site(bus, reason=now)
        if isinstance(was, str):
            return Site(bus, now.cost)
        saving = 0.0 if math.isclose(was.cost, now.cost, rel_tol=_ROUNDING) else was.cost - now.cost
        return Site(bus, now.cost, saving, was.emissions - now.emissions)

    @property
    def result(self) -> Placement:
        without, notes = self._without, [CENTRAL]
        ranked = sorted(self._found, key=lambda site: math.inf if site.cost is None else site.cost)
        if isinstance(without, str):
            notes.append(f"There are no savings, as it cannot be done without. {without}")
        if not self.finished:
            notes.append(f"Only {len(ranked):,} of {len(self._waiting):,} buses have been tried.")
        notes.append("Savings are in running costs, and leave out what it costs to build.")
        if any(unit.on is not True for unit in self._scenario.units):
            notes.append("Units are on and off at the same times as without it.")
        notes += scope_notes(self._scenario)
        cost = None if isinstance(without, str) else without.cost
        return Placement(self._unit, cost, tuple(ranked), tuple(notes))


def place(scenario: Scenario, unit: str, *, buses: Iterable[str] | None = None) -> Placement:
    """Try the unit with this id at every bus, or at these, and rank them by the central optimum."""
    return Placing(scenario, unit, buses).advance().result


def with_battery(
    scenario: Scenario, power: float, capacity: float | None = None, bus: str | None = None
) -> Scenario:
    """With a new battery of `power` MW and `capacity` MWh as its last unit, linked to the first."""
    if not scenario.day:
        raise InputError("A battery saves money only over a day. Give one with --profile.")
    if not 0 < power < math.inf:
        raise InputError(f"A battery's power must be above 0 MW, not {power:g}.")
    names = (f"Battery {number}" if number > 1 else "Battery" for number in count(1))
    id = next(name for name in names if name not in members(scenario, "units"))
    battery = {"id": id, "role": "battery", "min": -power, "max": power, "bus": bus}
    battery["capacity"] = USUAL_HOURS * power if capacity is None else capacity
    link = {"source": scenario.units[0].id, "target": id}
    units = [*scenario.units, battery | {"efficiency": USUAL_EFFICIENCY}]
    return scenario.replace(units=units, links=[*scenario.links, link])


def _candidates(scenario: Scenario, unit: str, buses: Iterable[str] | None) -> list[str]:
    if unit not in members(scenario, "units"):
        raise no_such(scenario, "units", unit)
    if not scenario.grid:
        raise InputError("This scenario has no grid, so it has no buses to choose from.")
    if not scenario.enforces_lines:
        raise InputError("The line limits are ignored, so all buses are alike. Use --lines.")
    known = members(scenario, "buses")
    chosen = list(dict.fromkeys(map(str, [buses] if isinstance(buses, str) else buses or known)))
    for bus in chosen:
        if bus not in known:
            raise no_such(scenario, "buses", bus)
    return chosen
