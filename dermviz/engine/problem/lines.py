"""The lines, which carry power, as seen from the units: each flow is linear in the supplies."""

import copy
from collections.abc import Sequence

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.problem.physics import DCGrid, scaled
from dermviz.engine.problem.tolerances import tolerance_for
from dermviz.model.timeline import Stretch

# In place of a bus, for a unit that injects in proportion to the loads.
_EVERYWHERE = -1
# Lines whose PTDFs are worked out together, which bounds the memory for them.
_AT_ONCE = 256


class Lines:
    """The closed lines. `numbers` are their places in the scenario's list, and `lower` and `upper`
    the MW that their ratings and angle limits allow. `buses` names the bus of each power."""

    def __init__(self, stretch: Stretch, buses: Sequence[str | None], demands: Floats) -> None:
        grid, opened, areas = stretch.grid, stretch.open_lines, stretch.day and stretch.day.areas
        assert grid
        numbers = [n for n, line in enumerate(grid.lines) if line.id not in opened]
        closed = [grid.lines[number] for number in numbers]
        self.numbers, self.names = np.array(numbers, np.intp), [line.id for line in closed]
        self.lower, self.upper = np.reshape([line.flow_limits for line in closed], (-1, 2)).T
        sizes = np.maximum(np.abs(self.lower), np.abs(self.upper))
        self.tolerance = np.array([tolerance_for(size) for size in sizes.tolist()])
        self.physics = physics = DCGrid(grid.buses, closed)
        self._buses = np.array([physics.place[b] if b else _EVERYWHERE for b in buses], np.intp)
        given, same = np.tile(physics.given_loads, (demands.size, 1)), (1.0,) * demands.size
        if areas:
            given *= np.transpose([areas.get(bus.area or "", same) for bus in grid.buses])
        self.loads = np.array(list(map(scaled, given, demands.tolist())))
        """MW by period and bus."""

    def flows(self, supply: Floats, period: int | None = None) -> Floats:
        """MW by period and line, from MW by period and power; or by case, in the one `period`.

        The loads take up any imbalance, which makes these A·x + b for any x.
        """
        by_bus = np.zeros((self.loads.shape[1] + 1, len(supply)))
        np.add.at(by_bus, self._buses, supply.T)
        injection = by_bus[:-1] - (self.loads if period is None else self.loads[[period]]).T
        spare = np.outer(self.physics.shares, injection.sum(axis=0))
        return self.physics.flows(injection - spare).T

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
