"""The lines, which carry power, as seen from the units: each flow is linear in the supplies."""

import copy
from collections.abc import Collection, Sequence

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.problem.physics import DCGrid
from dermviz.model.grid import Grid

# In place of a bus, for a unit that injects in proportion to the loads.
_EVERYWHERE = -1
# Lines whose PTDFs are worked out together, which bounds the memory for them.
_AT_ONCE = 256


class Lines:
    """The closed lines. `numbers` are their places in the scenario's list, and `lower` and `upper`
    the MW that their ratings and angle limits allow. `buses` names the bus of each power."""

    def __init__(self, grid: Grid, opened: Collection[str], buses: Sequence[str | None]) -> None:
        numbers = [n for n, line in enumerate(grid.lines) if line.id not in opened]
        closed = [grid.lines[number] for number in numbers]
        self.numbers, self.names = np.array(numbers, np.intp), [line.id for line in closed]
        self.lower, self.upper = np.reshape([line.flow_limits for line in closed], (-1, 2)).T
        self.physics = physics = DCGrid(grid.buses, closed)
        self._buses = np.array([physics.place[b] if b else _EVERYWHERE for b in buses], np.intp)
        self._loads = physics.loads(0.0)

    def flows(self, supply: Floats) -> Floats:
        """MW by case and line, from MW by case and power. The loads add up to the supply."""
        by_bus = np.zeros((self._loads.size + 1, len(supply)))
        np.add.at(by_bus, self._buses, supply.T)
        taken = np.outer(self.physics.shares, by_bus[:-1].sum(axis=0)) + self._loads[:, None]
        return self.physics.flows(by_bus[:-1] - taken).T

    def ptdfs(self, lines: Places) -> Floats:
        """By line and power, the MW that a MW of supply adds to each of these lines' flows."""
        matrix, placed = np.empty((lines.size, self._buses.size)), self._buses != _EVERYWHERE
        # It takes one solve for each row or for each column, whichever are fewer.
        for first in range(0, min(matrix.shape), _AT_ONCE):
            part = slice(first, first + _AT_ONCE)
            if lines.size <= placed.size:
                matrix[part] = self.physics.ptdfs(lines[part])[:, self._buses]
            else:
                matrix[:, part] = self.physics.ptdfs_at(self._buses[part])[lines]
        matrix[:, ~placed] = 0.0
        return matrix

    def congestion(self, tolls: Floats) -> Floats:
        """What tolls by case and line add to the energy price, in $/MWh by case and bus."""
        return 0.0 - self.physics.sensitivity(tolls.T).T

    def seen_from(self, powers: Places) -> "Lines":
        """The same lines for only these powers."""
        fewer = copy.copy(self)
        fewer._buses = self._buses[powers]
        return fewer
