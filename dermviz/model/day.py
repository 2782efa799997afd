"""A day: periods of equal length, each with its own demand and its own limits."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from dermviz.model.fields import Finite, Frozen, Number, Several
from dermviz.model.units import Unit

SHORTEST_PERIOD, LONGEST_PERIOD = 1 / 3600, 8784.0


class Day(Frozen):
    """The demand of period t is the scenario's times `profile[t]`. Each lasts `hours`."""

    hours: Finite = 1.0
    profile: Several[Number]

    @property
    def periods(self) -> int:
        return len(self.profile)

    @property
    def length(self) -> float:
        """In hours."""
        return self.periods * self.hours

    def name_of(self, period: int) -> str:
        """Users count periods from 1, and hours from the start of the day."""
        start, end = (f"{round(at * self.hours, 2):g}" for at in (period, period + 1))
        return f"period {period + 1} (hour {start} to {end})"

    @model_validator(mode="after")
    def _check(self) -> "Day":
        if not self.profile:
            raise ValueError("has no periods; give its profile at least one value")
        if not SHORTEST_PERIOD <= self.hours <= LONGEST_PERIOD:
            raise ValueError(
                f"hours is {self.hours:g}; a period must last from a second to a year "
                f"({LONGEST_PERIOD:,.0f} hours)"
            )
        return self


def resampled(values: Sequence[float], hours: float, day: Day) -> tuple[float, ...]:
    """Values for periods of `hours`, as means over the day's. They repeat if it is longer."""
    edges, sums = hours * np.arange(len(values) + 1), hours * np.append(0.0, np.cumsum(values))
    rounds, rest = np.divmod(day.hours * np.arange(day.periods + 1), edges[-1])
    means = np.diff(rounds * sums[-1] + np.interp(rest, edges, sums)) / day.hours
    return tuple(
        float(f"{mean:.10g}") for mean in np.clip(means, min(values), max(values)).tolist()
    )


def on_periods_of(day: Day, units: Sequence[Unit], before: Day | None) -> list[Unit]:
    """The units with their availability carried over to this day's periods."""

    def carried(shares: Sequence[float]) -> Sequence[float]:
        hours = before.hours if before else day.length / len(shares)
        same = (len(shares), hours) == (day.periods, day.hours)
        return shares if same else resampled(shares, hours, day)

    return [
        unit.model_copy(update={"available": carried(unit.available)}) if unit.available else unit
        for unit in units
    ]


def supply_limits(units: Sequence[Unit], day: Day) -> NDArray[np.float64]:
    """The least and the most that each unit can give to the grid, by period and unit."""
    least, most = limits = np.empty((2, day.periods, len(units)))
    for place, unit in enumerate(units):
        least[:, place], most[:, place] = _power_limits(unit, day.hours)
        if unit.available:
            most[:, place] *= unit.available
    np.minimum(least, most, out=least)
    generates = np.array([unit.sign > 0 for unit in units], dtype=bool)
    return np.where(generates, limits, -limits[::-1]) + 0.0


def _power_limits(unit: Unit, hours: float) -> tuple[float, float]:
    """A store without a limit on its power can fill, or empty, in one period."""
    whole = np.inf if unit.capacity is None else unit.capacity / hours
    least = min(-whole * unit.efficiency, unit.max or 0.0) if unit.min is None else unit.min
    return least, max(whole / unit.efficiency, least) if unit.max is None else unit.max
