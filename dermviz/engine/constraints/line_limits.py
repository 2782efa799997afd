"""Each closed line's flow stays within its rating and its limits on angle."""

import numpy as np

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.constraints.kinds import SharedRows
from dermviz.engine.problem.problem import Problem
from dermviz.engine.problem.tolerances import tolerance_for


class LineLimits(SharedRows):
    noun, breaks, broken = "line", "overloads", "overloaded"
    advice = "Raise a limit, lower the demand, or do not enforce the lines."

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert problem.lines
        self.lines = lines = problem.lines
        self.names, self.keys = lines.names, lines.numbers
        self.lower, self.upper = lines.lower, lines.upper
        sizes = np.maximum(np.abs(lines.lower), np.abs(lines.upper))
        self.tolerance = np.array([tolerance_for(size) for size in sizes.tolist()])

    @staticmethod
    def applies(problem: Problem) -> bool:
        return bool((grid := problem.stretch.grid) and grid.enforce)

    def values(self, supply: Floats) -> Floats:
        return self.lines.flows(supply)

    def matrix(self, rows: Places) -> Floats:
        return self.lines.ptdfs(rows)
