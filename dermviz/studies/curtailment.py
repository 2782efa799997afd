"""The power that sun and wind could give, and that the schedule does not use."""

import numpy as np

from dermviz.engine.arrays import Floats
from dermviz.engine.day.results import DayResult
from dermviz.engine.problem.day_market import DayMarket


def curtailed(market: DayMarket, day: DayResult) -> Floats:
    """MW by period, over the generators that have an availability."""
    unused = np.zeros(market.day.periods)
    for unit, most in zip(market.powers.units, market.powers.unit_limits[1].T, strict=True):
        if unit.available and unit.role == "generator":
            unused += np.maximum(most - day.power[unit.id], 0.0)
    return unused
