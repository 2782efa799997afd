"""A day: periods of equal length, each with its own demand and its own limits."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator, model_validator

from dermviz.model.fields import Finite, Frozen, Name, Number, Several
from dermviz.model.units import BY_PERIOD, Unit

SHORTEST_PERIOD, LONGEST_PERIOD = 1 / 3600, 8784.0
MIDNIGHT = "00:00"
_WAYS = {"supply": 1, "either": 0, "take": -1}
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

    `start` is the clock time at which the first period begins. `areas` multiplies the loads of an
    area's buses, by period, before all loads are scaled to the demand.
    """

    hours: Finite = 1.0
    start: str = MIDNIGHT
    profile: Several[Number]
    areas: dict[Name, Several[Number]] = Field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.hours, self.start, self.profile))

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
        for area, multipliers in self.areas.items():
            if len(multipliers) != self.periods:
                raise ValueError(
                    f'the area "{area}" has {len(multipliers):,} values for {self.periods:,} '
                    "periods; give one for each period"
                )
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
    """The units with all their values by period carried over to this day's periods.

    A unit is on in a period if it was on for any part of it.
    """

    def carried(values: tuple[Any, ...]) -> tuple[Any, ...]:
        hours = before.hours if before else day.length / len(values)
        start = (before or day).start_hour
        if (len(values), hours, start) == (day.periods, day.hours, day.start_hour):
            return values
        if isinstance(values[0], bool):
            return tuple(share > 1e-9 for share in resampled(values, hours, day, start))
        if isinstance(values[0], str):
            ways = resampled([_WAYS[each] for each in values], hours, day, start)
            return tuple({1: "supply", -1: "take"}.get(int(way), "either") for way in ways)
        return resampled(values, hours, day, start)

    def changes(unit: Unit) -> dict[str, Any]:
        lists = ((name, getattr(unit, name)) for name in BY_PERIOD)
        return {name: carried(values) for name, values in lists if isinstance(values, tuple)}

    return [unit.model_copy(update=new) if (new := changes(unit)) else unit for unit in units]


def tariffs(units: Sequence[Unit], day: Day | None, carbon_price: float) -> NDArray[np.float64]:
    """By period and unit, the $/MWh added to what it takes, and to what it supplies.

    Without a day, a list of prices counts as its mean.
    """
    taking, supplying = added = np.zeros((2, day.periods if day else 1, len(units)))
    for place, unit in enumerate(units):
        price = unit.price or 0.0
        export = price if unit.export_price is None else unit.export_price
        taking[:, place], supplying[:, place] = (p if day else np.mean(p) for p in (export, price))
        supplying[:, place] += carbon_price * unit.co2
    return added


def running(units: Sequence[Unit], day: Day | None) -> NDArray[np.bool_]:
    """By period and unit, whether it is on. Without a day, a list counts as on if it ever is."""
    on = np.ones((day.periods if day else 1, len(units)), dtype=bool)
    for place, unit in enumerate(units):
        if unit.on is not True:
            on[:, place] = unit.on if day else np.any(unit.on)
    return on


def supply_limits(units: Sequence[Unit], day: Day | None) -> NDArray[np.float64]:
    """The least and the most that each unit can give to the grid, by period and unit."""
    least, most = limits = np.empty((2, day.periods if day else 1, len(units)))
    for place, unit in enumerate(units):
        least[:, place], most[:, place] = _power_limits(unit, day)
        if day and unit.available:
            most[:, place] *= unit.available
    np.minimum(least, most, out=least)
    generates = np.array([unit.sign > 0 for unit in units], dtype=bool)
    limits = np.where(generates, limits, -limits[::-1])
    for place, unit in enumerate(units):
        if unit.direction != "either" and (day or isinstance(unit.direction, str)):
            way = np.array(unit.direction)
            bounds = np.where(way == "supply", 0, -np.inf), np.where(way == "take", 0, np.inf)
            limits[:, :, place] = np.clip(limits[:, :, place], *bounds)
    return np.where(running(units, day), limits, 0.0) + 0.0


def _power_limits(unit: Unit, day: Day | None) -> tuple[float, float]:
    """A store without a limit on its power can fill, or empty, in one period."""
    whole = unit.capacity / day.hours if day and unit.capacity is not None else np.inf
    least = min(-whole * unit.efficiency, unit.max or 0.0) if unit.min is None else unit.min
    return least, max(whole / unit.efficiency, least) if unit.max is None else unit.max
