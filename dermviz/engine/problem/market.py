"""One stretch's fleet and its central optimum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, fleet_of, unit_costs
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.grid.lines import Lines
from dermviz.engine.rows.central import Unmeetable, clear_within
from dermviz.engine.trace import LIMIT_TOLERANCE
from dermviz.engine.tuning import Scales, scales_of
from dermviz.model.errors import InputError
from dermviz.model.numbers import count, significant
from dermviz.model.scenario import Scenario
from dermviz.model.timeline import Stretch

_MOST_NAMED = 5


@dataclass(frozen=True)
class Optimum:
    """The cheapest dispatch within hard limits: MW by unit id, $/h and $/MWh."""

    power: dict[str, float]
    cost: float
    price: float


class Market:
    """One stretch's fleet and its hard-limit optimum, within the lines if they are enforced.

    `free` is the clearing that ignores the lines.
    """

    def __init__(self, stretch: Stretch) -> None:
        self.demand = stretch.demand
        self.ids = [unit.id for unit in stretch.units.values()]
        self.members = np.array(list(stretch.units))
        self.fleet: Fleet = fleet_of(list(stretch.units.values()))
        self.curve = SupplyCurve(self.fleet)
        self.lines = Lines(stretch.grid, stretch) if stretch.grid else None
        self.enforced = self.lines if stretch.grid and stretch.grid.enforce else None
        self._place = stretch.place
        self.free: Clearing = self.curve.clear(stretch.demand)
        self.clearing = self.within_lines() if self.enforced else self.free
        self.supply = self.clearing.supply()
        self.cost = self.cost_of(self.supply)

    def cost_of(self, supply: Floats) -> float:
        return math.fsum(unit_costs(self.fleet, supply).tolist())

    def within_lines(self) -> Clearing:
        """Raises `InputError`, naming the lines and the MW, if their limits cannot be met."""
        assert self.lines
        try:
            return clear_within(self.curve, self.free, self.lines)
        except Unmeetable as unmet:
            raise InputError(self._place + _unmet(self.lines.names, unmet.excess)) from None

    @cached_property
    def scales(self) -> Scales:
        return scales_of(self.curve, self.free.supply(), self.free.price)

    @cached_property
    def limit_tolerance(self) -> Floats:
        """The MW by which each unit may miss a limit: less for a small one."""
        limits = np.abs([self.fleet.low, self.fleet.high])
        size = np.where(np.isfinite(limits), limits, 0.0).max(axis=0)
        return np.minimum(LIMIT_TOLERANCE, 1e-3 * np.where(size > 0, size, self.scales.range))

    def power_by_id(self, scenario: Scenario, supply: Floats) -> dict[str, float]:
        """Supplies as the user's powers, with 0 for a tripped unit."""
        power = np.zeros(len(scenario.units))
        power[self.members] = self.fleet.sign * supply + 0.0
        return dict(zip((unit.id for unit in scenario.units), power.tolist(), strict=True))

    def optimum(self, scenario: Scenario, near: Floats | float = 0.0) -> Optimum:
        power = self.power_by_id(scenario, self.clearing.supply(near))
        return Optimum(power, self.cost, self.clearing.price + 0.0)


def _unmet(names: Sequence[str], excess: Floats) -> str:
    broken = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
    named = [
        f'"{names[line]}" by {significant(excess[line], 4)} MW' for line in broken[:_MOST_NAMED]
    ]
    if rest := broken[_MOST_NAMED:]:
        named.append(f"{len(rest):,} more by {significant(excess[rest].sum(), 4)} MW in all")
    return (
        f"No dispatch keeps the line limits. The one that breaks them least overloads "
        f"{count(len(broken), 'line')}: {', '.join(named)}. Raise a limit, lower the demand, or "
        "do not enforce the lines."
    )


def optimum(scenario: Scenario) -> Optimum:
    """The central optimum after all events, under hard limits and any enforced lines."""
    return Market(scenario.stretches()[-1]).optimum(scenario)
