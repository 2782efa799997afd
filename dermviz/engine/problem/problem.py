"""What one stretch asks for: a supply from each unit in each period, which meets its demand."""

import math
from functools import cached_property

import numpy as np

from dermviz.engine.arrays import Floats, Mask, Places, column
from dermviz.engine.problem.fleet import Fleet, fleet_at, fleet_of, share, unit_costs, with_tariffs
from dermviz.engine.problem.lines import Lines
from dermviz.engine.problem.network import Network, network_of
from dermviz.engine.problem.spectrum import Spectrum, spectrum_of
from dermviz.model.day import running, supply_limits, tariffs
from dermviz.model.timeline import Stretch


class Problem:
    """The unknowns are its powers: `width` in the first period, then as many in the next, and on.

    Without a day there is one period of an hour, and a power for each unit. In a day, a store that
    loses energy is `split` in two powers: it charges, and it discharges.
    """

    def __init__(self, stretch: Stretch, limits: Floats | None = None) -> None:
        """`limits` are narrower `unit_limits` than the stretch's own."""
        self.stretch, self.day, self.units = stretch, stretch.day, list(stretch.units.values())
        self.ids = [unit.id for unit in self.units]
        self.members = np.array(list(stretch.units))
        """Each unit's place in the scenario. A tripped unit is no member."""
        day, size = self.day, len(self.units)
        self.periods, self.hours = (day.periods, day.hours) if day else (1, 1.0)
        self.demands = stretch.demand * np.array(day.profile if day else [1.0])
        self.stores = self.split = np.zeros(size, dtype=bool)
        if day:
            self.stores = np.array([unit.capacity is not None for unit in self.units])
            self.split = np.array([unit.efficiency < 1 for unit in self.units])
        self.owner = np.repeat(np.arange(size), 1 + self.split)
        self.first = self.owner.searchsorted(np.arange(size))
        """Each unit's first power in a period. `owner` gives each power's unit."""
        self.width, self.size = self.owner.size, self.owner.size * self.periods
        self.unit_fleet = self.fleet = fleet_of(self.units)
        """`unit_fleet` is by unit, as given. `fleet` is by power, with tariffs and schedules."""
        self.on = running(self.units, day)
        self.unit_limits = np.array([[self.fleet.low], [self.fleet.high]])
        """The least and the most MW, by period and unit."""
        self.tariffs = np.zeros((2, self.periods, size))
        """The $/MWh on what each unit takes and supplies, with carbon, by period and unit."""
        priced = stretch.carbon_price or any(unit.has_tariff for unit in self.units)
        if priced:
            self.tariffs = tariffs(self.units, day, stretch.carbon_price)
        if day or priced or any(unit.is_scheduled for unit in self.units):
            self.unit_limits = supply_limits(self.units, day) if limits is None else limits
            self.fleet = self._all_powers()

    def _all_powers(self) -> Fleet:
        """A unit's cost at rest is counted once while it is on, and a start in its period."""
        low, high = (self.by_power(each).ravel() for each in self.unit_limits)
        fleet = fleet_at(self.unit_fleet, np.tile(self.owner, self.periods))
        counted = self.on[:, self.owner] & ~self._discharges
        starts = np.diff(1 * counted, axis=0, prepend=1) > 0
        start_costs = starts * column(self.units, "start_cost")[self.owner] / self.hours
        alpha = fleet.alpha - unit_costs(fleet, np.zeros(self.size)) * ~counted.ravel()
        fleet = fleet._replace(low=low, high=high, alpha=alpha + start_costs.ravel())
        return with_tariffs(fleet, *self.tariffs[:, :, self.owner].reshape(2, -1))

    @property
    def concave(self) -> Mask:
        """By period and unit: it would earn more for taking power than it asks for supplying it,
        and may do either. No convex method can choose between the two."""
        (low, high), (taking, supplying) = self.unit_limits, self.tariffs
        return (taking > supplying) & (low < 0) & (high > 0)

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
        buses = [self.units[n].bus for n in self.owner.tolist()]
        return Lines(self.stretch, buses, self.demands) if self.stretch.grid else None

    def span(self, period: int) -> slice:
        """Where a period's powers stand among all."""
        return slice(period * self.width, (period + 1) * self.width)

    def fleet_in(self, period: int) -> Fleet:
        """The fleet of one period's powers."""
        places = np.arange(self.width) + period * self.width
        return self.fleet if self.periods == 1 else fleet_at(self.fleet, places)

    def units_in(self, period: int) -> Fleet:
        """The fleet of the units, with their limits and tariffs in one period."""
        low, high = self.unit_limits[:, period]
        return with_tariffs(self.unit_fleet._replace(low=low, high=high), *self.tariffs[:, period])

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
        return math.fsum(costs.tolist()) / (costs.size // self.width)

    def emissions_of(self, supply: Floats) -> Floats:
        """t/h by period and unit, from all powers in MW."""
        return self.by_unit(np.maximum(supply, 0.0)) * column(self.units, "co2")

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
