"""Each closed line's flow stays within its rating and its limits on angle."""

from dermviz.engine.arrays import Floats, Places
from dermviz.engine.constraints.kinds import SharedRows
from dermviz.engine.problem.problem import Problem


class LineLimits(SharedRows):
    noun, breaks, broken = "line", "overloads", "overloaded"
    advice = "Raise a limit, lower the demand, or do not enforce the lines."

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        assert problem.lines
        self.lines = lines = problem.lines
        self.names, self.keys = lines.names, lines.numbers
        self.lower, self.upper, self.tolerance = lines.lower, lines.upper, lines.tolerance

    @staticmethod
    def applies(problem: Problem) -> bool:
        return bool((grid := problem.stretch.grid) and grid.enforce)

    def values(self, supply: Floats) -> Floats:
        return self.lines.flows(supply)

    def matrix(self, rows: Places) -> Floats:
        return self.lines.ptdfs(rows)
