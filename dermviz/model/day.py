"""A day: periods of equal length, each with its own demand and its own limits."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import field_validator, model_validator

from dermviz.model.fields import Finite, Frozen, Number, Several
from dermviz.model.units import Unit

SHORTEST_PERIOD, LONGEST_PERIOD = 1 / 3600, 8784.0
MIDNIGHT = "00:00"
_CLOCK_TIME = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])(?::([0-5][0-9]))?")


def clock_time(hour: float) -> str:
    """Hours after midnight as HH:MM, or as HH:MM:SS where the seconds matter."""
    minutes, seconds = divmod(round(hour * 3600) % 86_400, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def _hour_of(time: Any) -> float:
    if not (found := isinstance(time, str) and _CLOCK_TIME.fullmatch(time.strip())):
        raise ValueError('must be a clock time from "00:00" to "23:59", such as "06:00"')
    return sum(int(part) / 60**place for place, part in enumerate(found.groups("0")))


class Day(Frozen):
    """The demand of period t is the scenario's times `profile[t]`. Each lasts `hours`.

    `start` is the clock time at which the first period begins.
    """

    hours: Finite = 1.0
    start: str = MIDNIGHT
    profile: Several[Number]

    @property
    def start_hour(self) -> float:
        """`start`, in hours after midnight."""
        return _hour_of(self.start)

    @property
    def periods(self) -> int:
        return len(self.profile)

    @property
    def length(self) -> float:
        """In hours."""
        return self.periods * self.hours

    @property
    def noun(self) -> str:
        """What all the periods together are called, as in "the day" or "the 48 hours"."""
        # A change of the clocks makes a day or a week an hour longer or shorter.
        for name, hours in (("day", 24), ("week", 168)):
            if abs(self.length - hours) <= 1 + 1e-9:
                return name
        return "hour" if self.length == 1 else f"{round(self.length, 2):,g} hours"

    def clock(self, hours: float) -> str:
        """The clock time, such as "18:00", this many hours after the first period begins."""
        return clock_time(self.start_hour + hours)

    def name_of(self, period: int) -> str:
        """Users count periods from 1, and hours from the midnight before the first."""
        start = self.start_hour + period * self.hours
        return f"period {period + 1} (hour {round(start, 2):g} to {round(start + self.hours, 2):g})"

    @field_validator("start", mode="before")
    @classmethod
    def _spell_in_full(cls, start: Any) -> str:
        return clock_time(_hour_of(start))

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


def resampled(
    values: Sequence[float], hours: float, day: Day, start_hour: float = 0.0
) -> tuple[float, ...]:
    """Values for periods of `hours` from `start_hour`, as means over the day's periods at the
    same clock times. They repeat where the day reaches beyond them."""
    edges, sums = hours * np.arange(len(values) + 1), hours * np.append(0.0, np.cumsum(values))
    times = day.start_hour - start_hour + day.hours * np.arange(day.periods + 1)
    rounds, rest = np.divmod(times, edges[-1])
    means = np.diff(rounds * sums[-1] + np.interp(rest, edges, sums)) / day.hours
    return tuple(
        float(f"{mean:.10g}") for mean in np.clip(means, min(values), max(values)).tolist()
    )


def on_periods_of(day: Day, units: Sequence[Unit], before: Day | None) -> list[Unit]:
    """The units with their availability carried over to this day's periods."""

    def carried(shares: Sequence[float]) -> Sequence[float]:
        hours = before.hours if before else day.length / len(shares)
        start = (before or day).start_hour
        same = (len(shares), hours, start) == (day.periods, day.hours, day.start_hour)
        return shares if same else resampled(shares, hours, day, start)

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
