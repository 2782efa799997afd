"""From one period in which a unit is on to the next, its power changes by at most its ramp."""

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
        ramp, hours, (low, high) = column(problem.units, "ramp"), problem.hours, problem.unit_limits
        falling = column(problem.units, "ramp_down")
        ramps = np.fmin([ramp, np.where(np.isnan(falling), ramp, falling)], np.inf)
        # A battery's supply falls as its power rises.
        up, down = np.where(problem.unit_fleet.sign > 0, ramps, ramps[::-1]) * hours
        binds = problem.on[1:] & problem.on[:-1]
        breaks = binds & ((high[1:] - low[:-1] > up) | (high[:-1] - low[1:] > down))
        owners = np.flatnonzero(breaks.any(axis=0))
        super().__init__(problem, owners)
        self.per_value, binds = 1 / hours, np.vstack([np.zeros_like(binds[0]), binds])[:, owners]
        self.lower, self.upper = (
            np.where(binds, -down[owners], -np.inf),
            np.where(binds, up[owners], np.inf),
        )
        tolerances = [tolerance_for(size) for size in ramps.min(axis=0)[owners]]
        self.tolerance = np.array(tolerances) * min(hours, 1)

    @staticmethod
    def applies(problem: Problem) -> bool:
        return problem.periods > 1 and any(unit.has_ramp for unit in problem.units)
