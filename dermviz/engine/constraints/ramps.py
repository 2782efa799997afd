"""A unit's power changes by at most its ramp from one period to the next."""

import numpy as np

from dermviz.engine.arrays import column
from dermviz.engine.constraints.kinds import Chains
from dermviz.engine.problem.problem import Problem
from dermviz.engine.problem.tolerances import tolerance_for


class Ramps(Chains):
    """A value is the change in MW. A unit whose range is too narrow to break its ramp has none."""

    noun, unit, advice, sums = "ramping", "MW/h", "Allow a faster ramp", False
    cause = "the ramp limit of {}"

    def __init__(self, problem: Problem) -> None:
        ramps, hours, (low, high) = (
            column(problem.units, "ramp"),
            problem.hours,
            problem.unit_limits,
        )
        widest = np.maximum(high[1:] - low[:-1], high[:-1] - low[1:]).max(axis=0, initial=0.0)
        owners = np.flatnonzero(widest > ramps * hours)
        super().__init__(problem, owners)
        self.per_value = 1 / hours
        self.upper = np.tile(ramps[owners] * hours, (problem.periods, 1))
        self.upper[0] = np.inf
        self.lower = -self.upper
        self.tolerance = np.array([tolerance_for(ramp) for ramp in ramps[owners]]) * min(hours, 1)

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.periods > 1 and any(unit.ramp is not None for unit in problem.units)
