"""A store holds from 0 to its capacity, and ends no lower than it began."""

import numpy as np

from dermviz.engine.arrays import Floats, column
from dermviz.engine.constraints.kinds import Chains
from dermviz.engine.problem.problem import Problem
from dermviz.engine.problem.tolerances import tolerance_for


class StoredEnergy(Chains):
    """A value is the energy gained since the start, divided by a period's length: it is in MW."""

    noun, unit, advice, sums = "stored energy", "MWh", "Store more energy", True
    cause = (
        "the stored energy of {} (a battery must stay within its capacity, and end as it began or "
        "above)"
    )

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, np.flatnonzero(problem.stores))
        self.per_value = hours = problem.hours
        capacity, efficiency = column(self.units, "capacity"), column(self.units, "efficiency")
        self._at_start = column(self.units, "stored_at_start")
        self.weights = self.weights * np.column_stack([-efficiency, -1 / efficiency])
        self.lower = np.tile(-self._at_start / hours, (problem.periods, 1))
        self.lower[-1] = 0.0
        self.upper = (capacity - self._at_start) / hours
        self.tolerance = np.array([tolerance_for(size) for size in capacity]) / max(hours, 1)

    @staticmethod
    def applies(problem: Problem) -> bool:
        return bool(problem.stores.any())

    def stored(self, supply: Floats) -> Floats:
        """MWh after each period, by period and store, from MW by period and power."""
        return self._at_start + self.per_value * self.values(supply)
