"""The powers that a day's run agrees on: those of the first period, then of the second, and on."""

from collections.abc import Sequence

import numpy as np

from dermviz.engine.arrays import Floats, Network, fleet_at, fleet_of, unit_costs
from dermviz.model.day import Day, supply_limits
from dermviz.model.units import Unit


class Powers:
    """A store that loses energy has two powers in each period: it charges, and it discharges.

    `owner` gives the unit for each of a period's `width` powers, and `first` the reverse.
    """

    def __init__(self, units: Sequence[Unit], day: Day) -> None:
        self.units, self.day = units, day
        self.split = np.array([unit.efficiency < 1 for unit in units], dtype=bool)
        self.stores = np.array([unit.capacity is not None for unit in units], dtype=bool)
        self.owner = np.repeat(np.arange(len(units)), 1 + self.split)
        self.first = self.owner.searchsorted(np.arange(len(units)))
        self.width = self.owner.size
        self.second = np.arange(self.width) != self.first[self.owner]
        self.of_units, self.unit_limits = fleet_of(units), supply_limits(units, day)
        low, high = (self.parted(each).ravel() for each in self.unit_limits)
        tiled = fleet_at(self.of_units, np.tile(self.owner, day.periods))
        self.fleet = tiled._replace(low=low, high=high)
        self.counted_twice = float(unit_costs(self.of_units, np.zeros(len(units))) @ self.split)
        """The $/h at rest of the units with two powers, which each of the two includes."""

    def parted(self, supply: Floats) -> Floats:
        """From a column for each unit to one for each power."""
        whole = supply[..., self.owner]
        part = np.where(self.second, np.maximum(whole, 0.0), np.minimum(whole, 0.0))
        return np.where(self.split[self.owner], part, whole)

    def by_unit(self, values: Floats) -> Floats:
        """From all the day's powers to each unit's sum, by period."""
        return np.add.reduceat(values.reshape(-1, self.width), self.first, axis=1)

    def prices_by_unit(self, price: Floats) -> Floats:
        return self.by_unit(price) / (1 + self.split)

    def filling(self, place: int) -> tuple[list[int], list[float]]:
        """A store's two columns, and the MW that a MW of supply from each adds to its energy."""
        first, efficiency = int(self.first[place]), self.units[place].efficiency
        if self.split[place]:
            return [first, first + 1], [-efficiency, -1 / efficiency]
        return [first, first], [-1.0, 0.0]

    def stored(self, place: int, supply: Floats) -> Floats:
        """MWh after each period."""
        columns, weights = self.filling(place)
        inflow = supply.reshape(-1, self.width)[:, columns] @ weights
        return self.units[place].stored_at_start + self.day.hours * np.cumsum(inflow)

    def links(self, network: Network) -> Network:
        """One period's links. Two powers share their unit's, so that together they move as it
        would. The copies of a link follow one another, and keep its number and so its draws."""
        if not self.split.any():
            return network
        ways = 1 + self.split[network.target]
        copies = (1 + self.split[network.source]) * ways
        link = np.repeat(np.arange(copies.size), copies)
        at_source, at_target = np.divmod(np.arange(link.size) - link.searchsorted(link), ways[link])
        return Network(
            (self.first[network.source[link]] + at_source).astype(np.uint32),
            (self.first[network.target[link]] + at_target).astype(np.uint32),
            (network.weight / copies)[link],
            network.number[link],
        )
