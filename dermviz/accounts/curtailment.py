"""The power that sun and wind could give, and that the schedule does not use."""

import numpy as np

from dermviz.engine import DayResult, Floats, Problem


def curtailed_by_unit(problem: Problem, day: DayResult) -> dict[str, Floats]:
    """MW by period, for each generator that has an availability. One that is off has none."""
    return {
        unit.id: np.maximum(most - np.maximum(day.power[unit.id], 0.0), 0.0)
        for unit, most in zip(problem.units, problem.unit_limits[1].T, strict=True)
        if unit.available and unit.role == "generator"
    }


def curtailed(problem: Problem, day: DayResult) -> Floats:
    """MW by period, of all units together."""
    return sum(curtailed_by_unit(problem, day).values(), np.zeros(problem.periods))
