"""N-1 screening: every unit, link and line lost in turn, under hard limits."""

import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from dermviz.engine import Problem, Reference, SupplyCurve, Unmeetable, prepare, share
from dermviz.model.options import Limits
from dermviz.model.scale import MEGA, Scale, scale_of
from dermviz.model.scenario import Scenario
from dermviz.studies import islands
from dermviz.studies.line_outages import LineOutage, without_lines
from dermviz.studies.playing import with_outage
from dermviz.studies.snapshot import snapshot, snapshot_words

__all__ = ["LineOutage", "LinkOutage", "Screening", "UnitOutage", "ranked", "screen", "with_outage"]

# Costs that differ by less than this share are equal but for rounding.
_COST_ROUNDING = 1e-11
# The same for the optimum within lines, which a solver finds.
_SOLVER_ROUNDING = 1e-8
_LINES_AT_ONCE = 64


@dataclass(frozen=True)
class UnitOutage:
    """Costs are in $/h, and None where the rest of the fleet cannot meet the demand."""

    id: str
    feasible: bool
    shortfall: float
    """MW of demand above what the rest can supply; negative if they cannot go low enough."""
    cost: float | None
    extra_cost: float | None
    """`cost` less that of the whole fleet. It is negative if the unit costs more than it saves."""
    price: float | None
    islands: int
    island_cost: float | None
    """On top of `cost`, as each island can only re-dispatch the share that governors left it."""
    island_shortfall: float
    """On top of `shortfall`. Only a network that starts in islands can have any."""
    power: float = 0.0
    """The MW that the unit was supplying; below 0 for a battery that was charging."""
    overload: float = 0.0
    """Where lines are enforced and cannot be kept without it: the least MW above their limits."""

    @property
    def severity(self) -> tuple[float, ...]:
        extra = (self.extra_cost or 0.0) + (self.island_cost or 0.0)
        return abs(self.shortfall) + self.island_shortfall + self.overload, extra, self.islands


@dataclass(frozen=True)
class LinkOutage:
    """A cut moves no power, so it adds no cost until something else changes.

    `island_cost` and `island_shortfall` are above 0 only if the network starts in islands.
    """

    source: str
    target: str
    islands: int
    island_cost: float
    island_shortfall: float
    stranded: int
    """The units outside the largest island."""

    @property
    def severity(self) -> tuple[float, ...]:
        return self.island_shortfall, self.island_cost, self.islands, self.stranded


@dataclass(frozen=True)
class Screening:
    """The cases of one slice. `done` is the number of the next case, where to start again."""

    units: list[UnitOutage]
    links: list[LinkOutage]
    done: int
    total: int
    lines: list[LineOutage] = field(default_factory=list)
    note: str = ""
    """Which part of a day was screened."""
    scale: Scale = MEGA
    labels: dict[str, str] = field(default_factory=dict)
    """By id, the names of the units that have one."""

    def then(self, more: "Screening") -> "Screening":
        """This slice and the next as one."""
        units, links = self.units + more.units, self.links + more.links
        return replace(more, units=units, links=links, lines=self.lines + more.lines)


Outage = TypeVar("Outage", bound=UnitOutage | LinkOutage | LineOutage)


def ranked(outages: Iterable[Outage]) -> list[Outage]:
    """Worst first: by unmet demand, then extra cost, then islands."""
    return sorted(outages, key=lambda outage: outage.severity, reverse=True)


def screen(
    scenario: Scenario, start: int = 0, seconds: float = math.inf, peak: Scenario | None = None
) -> Screening:
    """The cases from number `start` on: units, links, then lines, all before any events.

    Of a day, the period of highest demand is screened. Pass its snapshot as `peak` to save solving
    the day again.
    """
    deadline = time.monotonic() + seconds
    size = len(scenario.units)
    first_line = size + len(scenario.links)
    total = first_line + (len(scenario.grid.lines) if scenario.grid else 0)
    names = {unit.id: unit.name for unit in scenario.units if unit.name}
    about = snapshot_words(scenario), scale_of(scenario), names
    if start >= total:
        return Screening([], [], total, total, [], *about)
    system = _System(peak or snapshot(scenario).scenario)
    units, links, lines, done = [], [], [], max(start, 0)
    while done < total:
        if done < size:
            units.append(system.without_unit(done))
        elif done < first_line:
            links.append(system.without_link(done - size))
        else:
            last = min(done + _LINES_AT_ONCE, total)
            lines += system.without_lines(range(done - first_line, last - first_line))
            done = last - 1
        done += 1
        if time.monotonic() >= deadline:
            break
    return Screening(units, links, done, total, lines, *about)


class _System:
    """The system once it has settled: at the optimum, or at its islands' own."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        hard = scenario.model_copy(update={"events": (), "limits": Limits(), "grid": None})
        setup = prepare(hard).setups[0]
        self.best, self.network, self.size = (
            setup.reference,
            setup.problem.network,
            setup.start.size,
        )
        self.labels = setup.problem.spectrum.island_labels
        self.settled = islands.redispatch(setup.fleet, self.labels, setup.start)
        cost = islands.fleet_cost(setup.fleet, self.settled.supply)
        self.island_cost = _difference(cost, self.best.cost)
        if scenario.grid:
            self.best = Reference(
                Problem(scenario.model_copy(update={"events": ()}).stretches()[0])
            )
        # Where a tariff is not convex, each outage chooses afresh whether to buy or to sell.
        self.problem = (
            Problem(self.best.problem.stretch) if self.best.directed else self.best.problem
        )
        if self.best.rows.shared:
            self.settled = self.settled._replace(supply=self.best.supply)

    def without_unit(self, number: int) -> UnitOutage:
        name, demand, network = self.problem.ids[number], self.problem.demand, self.network
        kept = np.arange(self.size) != number
        up = (network.source != number) & (network.target != number)
        labels = islands.labels_over(network, self.size, up)[kept]
        parts = np.unique(labels).size
        fleet = islands.subfleet(self.problem.fleet, kept)
        missing = islands.fleet_shortfall(fleet, demand)
        power = float(self.settled.supply[number]) + 0.0
        if missing or not parts:
            return UnitOutage(name, False, missing, None, None, None, parts, None, 0.0, power)
        if self.best.rows.shared or self.best.directed:
            try:
                best = Reference(self.problem.without(number))
            except Unmeetable as unmet:
                return UnitOutage(
                    name, False, 0.0, None, None, None, parts, None, 0.0, power, unmet.excess
                )
            extra = _difference(best.cost, self.best.cost, _SOLVER_ROUNDING)
            # What islands add is worked out only for convex costs, without lines.
            added = 0.0 if parts == 1 else None
            return UnitOutage(
                name, True, 0.0, best.cost, extra, best.price, parts, added, 0.0, power
            )
        clearing = SupplyCurve(fleet).clear(demand)
        cost, island_cost, island_shortfall = islands.fleet_cost(fleet, clearing.supply()), 0.0, 0.0
        if parts > 1:
            taken_up = share(self.settled.supply[kept], fleet.low, fleet.high, demand)
            supply, island_shortfall = islands.redispatch(fleet, labels, taken_up)
            island_cost = _difference(islands.fleet_cost(fleet, supply), cost)
        extra, price = _difference(cost, self.best.cost), clearing.price + 0.0
        split = parts, island_cost, island_shortfall
        return UnitOutage(name, True, 0.0, cost, extra, price, *split, power)

    def without_link(self, number: int) -> LinkOutage:
        link, labels = self.scenario.links[number], self.labels
        if number in self._spanning_links:
            labels = islands.labels_over(self.network, self.size, self.network.number != number)
        sizes = np.bincount(labels)
        return LinkOutage(
            *(link.source, link.target, sizes.size, self.island_cost, self.settled.shortfall),
            stranded=self.size - int(sizes.max()),
        )

    def without_lines(self, numbers: range) -> list[LineOutage]:
        lines = self.problem.lines
        assert lines
        return without_lines(lines, lines.flows(self.best.supply[None])[0], numbers)

    @cached_property
    def _spanning_links(self) -> set[int]:
        return islands.spanning_links(self.network, self.size)


def _difference(cost: float, other: float, rounding: float = _COST_ROUNDING) -> float:
    return 0.0 if math.isclose(cost, other, rel_tol=rounding) else cost - other
