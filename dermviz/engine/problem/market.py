"""One stretch's fleet and its central optimum."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, fleet_of, unit_costs
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.trace import LIMIT_TOLERANCE
from dermviz.engine.tuning import Scales, scales_of
from dermviz.model.scenario import Scenario
from dermviz.model.timeline import Stretch


@dataclass(frozen=True)
class Optimum:
    """The cheapest dispatch within hard limits: MW by unit id, $/h and $/MWh."""

    power: dict[str, float]
    cost: float
    price: float


class Market:
    """One stretch's fleet and its hard-limit optimum."""

    def __init__(self, stretch: Stretch) -> None:
        self.demand = stretch.demand
        self.ids = [unit.id for unit in stretch.units.values()]
        self.members = np.array(list(stretch.units))
        self.fleet: Fleet = fleet_of(list(stretch.units.values()))
        self.curve = SupplyCurve(self.fleet)
        self.clearing: Clearing = self.curve.clear(stretch.demand)
        self.supply = self.clearing.supply()
        self.cost = math.fsum(unit_costs(self.fleet, self.supply).tolist())

    @cached_property
    def scales(self) -> Scales:
        return scales_of(self.curve, self.supply, self.clearing.price)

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


def optimum(scenario: Scenario) -> Optimum:
    """The exact optimum under hard limits, computed centrally, after all events."""
    return Market(scenario.stretches()[-1]).optimum(scenario)
