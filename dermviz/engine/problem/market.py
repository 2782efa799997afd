"""One stretch's fleet and its central optimum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from dermviz.engine.arrays import Fleet, Floats, Network, fleet_of, unit_costs
from dermviz.engine.dispatch import Clearing, SupplyCurve
from dermviz.engine.grid.lines import Lines
from dermviz.engine.headroom import share
from dermviz.engine.rows.central import EASE_THE_LINES, Unmeetable, clear_within
from dermviz.engine.rows.chains import Chains, no_chains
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


class Period(NamedTuple):
    """One balance of supply and demand. `span` is where its powers stand among the market's."""

    span: slice
    fleet: Fleet
    lines: Lines | None
    clearing: Clearing


class Market:
    """One stretch's fleet and its hard-limit optimum, within the lines if they are enforced.

    `ids` and `members` are by unit; `fleet`, `supply`, `owner` and `keys` are by power, of which a
    unit has several in a day. `free` is the clearing that ignores the lines.
    """

    def __init__(self, stretch: Stretch) -> None:
        self._describe(stretch)
        self.fleet: Fleet = fleet_of(list(stretch.units.values()))
        self.sign = self.fleet.sign
        self.curve = SupplyCurve(self.fleet)
        self.free: Clearing = self.curve.clear(stretch.demand)
        self.clearing = self.within_lines() if self.enforced else self.free
        self.periods = [Period(slice(None), self.fleet, self.lines, self.clearing)]
        self.supply = self.clearing.supply()
        self.cost = self.cost_of(self.supply)

    def _describe(self, stretch: Stretch, lines: Lines | None = None) -> None:
        self.demand = stretch.demand
        self.ids = [unit.id for unit in stretch.units.values()]
        self.members = np.array(list(stretch.units))
        self.owner = np.arange(self.members.size)
        self.keys = self.members
        """What tells a power from all others, in every stretch."""
        self.lines = lines or (Lines(stretch.grid, stretch) if stretch.grid else None)
        self.enforced = self.lines if stretch.grid and stretch.grid.enforce else None
        self.chains: Chains = no_chains()
        self.chain_keys = np.zeros(0, np.intp)
        self._place = stretch.place

    @property
    def demands(self) -> Floats:
        return np.array([period.clearing.demand for period in self.periods], dtype=float)

    def cost_of(self, supply: Floats) -> float:
        return math.fsum(unit_costs(self.fleet, supply).tolist())

    def by_unit(self, values: Floats) -> Floats:
        """By period, the sum over each unit's powers."""
        return values[None]

    def links_in_a_period(self, network: Network) -> Network:
        return network

    def given_start(self, supply: Floats) -> Floats:
        """By power, from each unit's own start. NaN stands for none."""
        return supply

    def balanced(self, supply: Floats) -> Floats:
        """The supplies once governors have made each period meet its demand."""
        return np.concatenate(
            [
                share(supply[span], fleet.low, fleet.high, clearing.demand)
                for span, fleet, _, clearing in self.periods
            ]
        )

    def within_lines(self) -> Clearing:
        """Raises `InputError`, naming the lines and the MW, if their limits cannot be met."""
        assert self.lines
        return cleared_within(self.curve, self.free, self.lines, self._place)

    def ignoring_lines(self) -> Clearing:
        return self.free

    @cached_property
    def scales(self) -> Scales:
        supply = self.supply if self.clearing is self.free else self.free.supply()
        return scales_of(self.curve, supply, self.free.price, len(self.periods))

    @cached_property
    def limit_tolerance(self) -> Floats:
        """The MW by which each unit may miss a limit: less for a small one."""
        limits = np.abs([self.fleet.low, self.fleet.high])
        size = np.where(np.isfinite(limits), limits, 0.0).max(axis=0)
        return np.minimum(LIMIT_TOLERANCE, 1e-3 * np.where(size > 0, size, self.scales.range))

    def power_by_id(self, scenario: Scenario, supply: Floats) -> dict[str, float]:
        """Supplies as the user's powers, over a day their means, with 0 for a tripped unit."""
        power = np.zeros(len(scenario.units))
        power[self.members] = self.sign * self.by_unit(supply).mean(axis=0) + 0.0
        return dict(zip((unit.id for unit in scenario.units), power.tolist(), strict=True))

    def optimum(self, scenario: Scenario, supply: Floats | None = None) -> Optimum:
        """`supply` chooses among equally cheap dispatches."""
        power = self.power_by_id(scenario, self.supply if supply is None else supply)
        return Optimum(power, self.cost, self.clearing.price + 0.0)


def cleared_within(curve: SupplyCurve, free: Clearing, lines: Lines, place: str) -> Clearing:
    try:
        return clear_within(curve, free, lines)
    except Unmeetable as unmet:
        raise InputError(place + _unmet(lines.names, unmet.excess)) from None


def _unmet(names: Sequence[str], excess: Floats) -> str:
    broken = np.argsort(-excess, kind="stable")[: np.count_nonzero(excess)].tolist()
    named = [
        f'"{names[line]}" by {significant(excess[line], 4)} MW' for line in broken[:_MOST_NAMED]
    ]
    if rest := broken[_MOST_NAMED:]:
        named.append(f"{len(rest):,} more by {significant(excess[rest].sum(), 4)} MW in all")
    return (
        f"No dispatch keeps the line limits. The one that breaks them least overloads "
        f"{count(len(broken), 'line')}: {', '.join(named)}. {EASE_THE_LINES}"
    )
