"""A stretch's lines as seen from its units: each flow is a row, linear in the supplies."""

import copy
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from dermviz.engine.arrays import Floats
from dermviz.engine.grid.physics import DCGrid
from dermviz.model.grid import Grid
from dermviz.model.timeline import Stretch

# In place of a bus, for a unit that injects in proportion to the loads.
_EVERYWHERE = -1
# Lines whose PTDFs are worked out together, which bounds the memory for them.
_BLOCK = 256


class Lines:
    """`numbers` are the places of the closed lines in the scenario's list."""

    def __init__(self, grid: Grid, stretch: Stretch) -> None:
        self.numbers = np.array(
            [n for n, line in enumerate(grid.lines) if line.id not in stretch.open_lines], np.intp
        )
        closed = [grid.lines[number] for number in self.numbers.tolist()]
        self.names: Sequence[str] = [line.id for line in closed]
        self.physics = physics = DCGrid(grid.buses, closed)
        self.lower, self.upper = -physics.limit, physics.limit
        self.buses = np.array(
            [physics.place[u.bus] if u.bus else _EVERYWHERE for u in stretch.units.values()],
            np.intp,
        )
        self.loads = physics.loads(stretch.demand)

    def generation(self, supply: Floats) -> Floats:
        """By bus. `supply` has a row for each unit, and may have a column for each case."""
        by_bus = np.zeros((self.loads.size + 1, *supply.shape[1:]))
        np.add.at(by_bus, self.buses, supply)
        return by_bus[:-1] + np.multiply.outer(self.physics.shares, by_bus[_EVERYWHERE])

    def values(self, supply: Floats) -> Floats:
        """The flows. The loads take up any imbalance, which makes these A·x + b for any x."""
        injection = (self.generation(supply).T - self.loads).T
        spare = np.multiply.outer(self.physics.shares, injection.sum(axis=0))
        return self.physics.flows(injection - spare)

    def matrix(self, rows: NDArray[np.integer]) -> Floats:
        """These rows of A: a line's PTDF at each unit's bus."""
        matrix, placed = np.empty((rows.size, self.buses.size)), self.buses != _EVERYWHERE
        # It takes one solve for each row or for each column, whichever are fewer.
        for first in range(0, min(matrix.shape), _BLOCK):
            block = slice(first, first + _BLOCK)
            if rows.size <= placed.size:
                matrix[block] = self.physics.ptdfs(rows[block])[:, self.buses]
            else:
                matrix[:, block] = self.physics.ptdfs_at(self.buses[block])[rows]
        matrix[:, ~placed] = 0.0
        return matrix

    def congestion(self, tolls: Floats) -> Floats:
        """What the lines' tolls add to the energy price at each bus."""
        return 0.0 - self.physics.sensitivity(tolls)

    def without_units(self, kept: NDArray[np.bool_]) -> "Lines":
        fewer = copy.copy(self)
        fewer.buses = self.buses[kept]
        return fewer

    def serving(self, demand: float, units: NDArray[np.intp]) -> "Lines":
        """At another demand, and for these units, each as often as it is listed."""
        other = copy.copy(self)
        other.buses, other.loads = self.buses[units], self.physics.loads(demand)
        return other
