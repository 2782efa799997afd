"""What one stretch asks for: a supply from each unit in each period, which meets its demand."""

import math
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Floats, Mask, Places
from dermviz.engine.problem.fleet import Fleet, fleet_at, fleet_of, share, unit_costs
from dermviz.engine.problem.lines import Lines
from dermviz.engine.problem.network import Network, network_of
from dermviz.engine.problem.spectrum import Spectrum, spectrum_of
from dermviz.model.day import supply_limits
from dermviz.model.timeline import Stretch


class Problem:
    """The unknowns are its powers: `width` in the first period, then as many in the next, and on.

    Without a day there is one period of an hour, and a power for each unit. In a day, a store that
    loses energy is `split` in two powers: it charges, and it discharges.
    """

    def __init__(self, stretch: Stretch) -> None:
        self.stretch, self.day, self.units = stretch, stretch.day, list(stretch.units.values())
        self.ids = [unit.id for unit in self.units]
        self.members = np.array(list(stretch.units))
        """Each unit's place in the scenario. A tripped unit is no member."""
        day, size = self.day, len(self.units)
        self.periods, self.hours = (day.periods, day.hours) if day else (1, 1.0)
        self.demands = stretch.demand * np.array(day.profile if day else [1.0])
        self.unit_fleet = self.fleet = fleet_of(self.units)
        """`unit_fleet` is by unit, as given; `fleet` is by power."""
        self.unit_limits = np.array([[self.fleet.low], [self.fleet.high]])
        """The least and the most MW, by period and unit."""
        self.stores = self.split = np.zeros(size, dtype=bool)
        self.owner = self.first = np.arange(size)
        """The unit of each power of a period, and each unit's first power."""
        if day:
            self.stores = np.array([unit.capacity is not None for unit in self.units])
            self.split = np.array([unit.efficiency < 1 for unit in self.units])
            self.owner = np.repeat(self.owner, 1 + self.split)
            self.first = self.owner.searchsorted(self.first)
            self.unit_limits = supply_limits(self.units, day)
            low, high = (self.by_power(each).ravel() for each in self.unit_limits)
            tiled = fleet_at(self.unit_fleet, np.tile(self.owner, self.periods))
            self.fleet = tiled._replace(low=low, high=high)
        self.width, self.size = self.owner.size, self.owner.size * self.periods

    @property
    def demand(self) -> float:
        """MW, as the mean over the periods."""
        return float(self.demands.sum()) / self.periods

    @property
    def peak(self) -> int:
        """The period of highest demand."""
        return int(self.demands.argmax())

    @cached_property
    def keys(self) -> Places:
        """What tells a power from all others, in every stretch."""
        of_one = 2 * self.members[self.owner] + self._discharges
        return (of_one * self.periods + np.arange(self.periods)[:, None]).ravel()

    @property
    def _discharges(self) -> Mask:
        return np.arange(self.owner.size) != self.first[self.owner]

    @cached_property
    def network(self) -> Network:
        """The links between units, as drawn."""
        return network_of(self.stretch)

    @cached_property
    def spectrum(self) -> Spectrum:
        return spectrum_of(self.network, len(self.units))

    @cached_property
    def lines(self) -> Lines | None:
        grid, opened = self.stretch.grid, self.stretch.open_lines
        return Lines(grid, opened, [self.units[n].bus for n in self.owner]) if grid else None

    def span(self, period: int) -> slice:
        """Where a period's powers stand among all."""
        return slice(period * self.width, (period + 1) * self.width)

    def fleet_in(self, period: int) -> Fleet:
        """The fleet of one period's powers."""
        places = np.arange(self.width) + period * self.width
        return self.fleet if self.periods == 1 else fleet_at(self.fleet, places)

    def units_in(self, period: int) -> Fleet:
        """The fleet of the units, with their limits in one period."""
        low, high = self.unit_limits[:, period]
        return self.unit_fleet._replace(low=low, high=high)

    def by_period(self, values: Floats) -> Floats:
        """From [..., power] to [..., period, power of a period]."""
        return values.reshape(*values.shape[:-1], -1, self.width)

    def by_unit(self, supply: Floats) -> Floats:
        """From [..., power] to each unit's sum, as [..., period, unit]."""
        supply = self.by_period(supply)
        return np.add.reduceat(supply, self.first, axis=-1) if self.split.any() else supply

    def mean_by_unit(self, price: Floats) -> Floats:
        return self.by_unit(price) / (1 + self.split)

    def by_power(self, supply: Floats) -> Floats:
        """From [..., unit] to [..., power of a period]."""
        whole = supply[..., self.owner]
        part = np.where(self._discharges, np.maximum(whole, 0.0), np.minimum(whole, 0.0))
        return np.where(self.split[self.owner], part, whole)

    def cost_of(self, supply: Floats, period: int | None = None) -> float:
        """$/h: the mean over all periods, or that of one. `supply` holds all powers."""
        costs = unit_costs(self.fleet, supply)
        costs = costs if period is None else costs[self.span(period)]
        return math.fsum(costs.tolist()) / (costs.size // self.width) - self._counted_twice

    @cached_property
    def _counted_twice(self) -> float:
        """The $/h at rest of the units with two powers, which each of the two includes."""
        return float(unit_costs(self.unit_fleet, np.zeros(self.split.size)) @ self.split)

    def balanced(self, supply: Floats, limits: tuple[Floats, Floats] | None = None) -> Floats:
        """The supplies once governors have met each period's demand, within these limits."""
        low, high = limits or (self.fleet.low, self.fleet.high)
        by_period = zip(*map(self.by_period, (supply, low, high)), self.demands, strict=True)
        return np.concatenate([share(*period) for period in by_period])

    def without(self, place: int) -> "Problem":
        """The same with one unit fewer. Its links are left out too."""
        fewer = Problem(self.stretch.without(self.ids[place]))
        # The grid is the same, and factorising it takes longer than all the rest.
        fewer.lines = self.lines and self.lines.seen_from(np.flatnonzero(self.owner != place))
        return fewer
