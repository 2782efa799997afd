"""The power that sun and wind could give, and that the schedule does not use."""

import numpy as np

from dermviz.engine import DayResult, Floats, Problem


def curtailed(problem: Problem, day: DayResult) -> Floats:
    """MW by period, over the generators that have an availability."""
    unused = np.zeros(problem.periods)
    for unit, most in zip(problem.units, problem.unit_limits[1].T, strict=True):
        if unit.available and unit.role == "generator":
            unused += np.maximum(most - day.power[unit.id], 0.0)
    return unused
