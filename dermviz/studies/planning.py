"""Ready-made parts of a day: a typical profile, and new units that take part."""

import math
from contextlib import suppress
from functools import partial
from typing import Any, Literal

import numpy as np

from dermviz.accounts.fuels import TYPICAL_CO2, fuel_of, without_co2
from dermviz.engine import Problem, Reference
from dermviz.model.caps import LOCAL, Caps
from dermviz.model.day import Day, on_periods_of, resampled
from dermviz.model.errors import InputError
from dermviz.model.numbers import rounded
from dermviz.model.scenario import Scenario
from dermviz.model.units import BY_PERIOD

Kind = Literal["solar", "wind", "storage", "grid"]

# Invented shapes for 24 hours from midnight, as shares of their peaks.
_LOAD = (
    *(0.64, 0.61, 0.60, 0.60, 0.62, 0.67, 0.75, 0.83, 0.86, 0.85, 0.83, 0.82),
    *(0.81, 0.80, 0.80, 0.82, 0.87, 0.95, 1.00, 0.99, 0.94, 0.86, 0.77, 0.69),
)
_SUN = tuple(
    round(max(math.sin((hour - 5.5) / 13 * math.pi), 0.0) ** 2, 2) * (6 <= hour <= 18)
    for hour in range(24)
)
_WIND = (
    *(0.80, 0.86, 0.90, 0.88, 0.82, 0.72, 0.60, 0.48, 0.40, 0.34, 0.30, 0.32),
    *(0.38, 0.42, 0.40, 0.33, 0.25, 0.20, 0.22, 0.30, 0.42, 0.55, 0.66, 0.74),
)
# A time-of-use tariff, and a flat price for exports, as shares of the usual price.
_TARIFF = (*[0.6] * 7, *[1.0] * 10, *[1.6] * 4, *[1.0] * 3)
_EXPORT, _USUAL_PRICE = 0.4, 100.0
# Each kind's power, as a share of the highest demand.
_SIZES = {"solar": 0.4, "wind": 0.2, "storage": 0.1, "grid": 1.2}
_STORAGE_HOURS, _EFFICIENCY = 4, 0.95
# The share of the price that wear costs at full power. Free of it, a battery might as well waste
# spare sunshine by charging and discharging at once.
_WEAR = 0.03
_NEIGHBOURS = 3


def as_a_day(scenario: Scenario, caps: Caps = LOCAL) -> Scenario:
    """24 hours whose peak is the demand. The profile is flattened if the fleet cannot follow it."""
    if any(unit.spans_periods for unit in scenario.units):
        scenario = _fit_for_tolls(scenario)
    # A start is meant for one demand.
    units = [unit.model_copy(update={"start": None}) for unit in scenario.units]
    values = (getattr(unit, name) for name in BY_PERIOD for unit in scenario.units)
    lengths = [len(each) for each in values if isinstance(each, tuple) and each]
    periods = lengths[0] if lengths else len(_LOAD)
    hours = 1.0 if periods > 96 and periods % 24 == 0 and periods != 288 else 24 / periods
    shape = np.array(resampled(_LOAD, 1.0, Day(hours=hours, profile=(1.0,) * periods)))

    def with_swing(swing: float) -> Scenario:
        day = Day(hours=hours, profile=tuple((1 - swing * (1 - shape)).round(3).tolist()))
        planned = scenario.replace(day=day, units=on_periods_of(day, units, None))
        planned.check_size(caps)
        for stretch in planned.stretches():
            Reference(Problem(stretch))
        return planned

    for swing in (1.0, 0.7, 0.4, 0.2):
        with suppress(InputError):
            return with_swing(swing)
    return with_swing(0.0)


def with_periods(scenario: Scenario, hours: float, periods: int) -> Scenario:
    """The same day in other periods. It repeats if they last longer in all."""
    before = _day_of(scenario)
    day = Day(hours=hours, start=before.start, profile=(1.0,) * periods)
    carried = partial(resampled, hours=before.hours, day=day, start_hour=before.start_hour)
    areas = {area: carried(multipliers) for area, multipliers in before.areas.items()}
    day = Day(hours=hours, start=before.start, profile=carried(before.profile), areas=areas)
    return scenario.replace(day=day, units=on_periods_of(day, scenario.units, before))


def with_new_unit(
    scenario: Scenario, kind: Kind, position: tuple[float, float], bus: str | None = None
) -> Scenario:
    """It is linked to the nearest units on the canvas, and by default put on the largest load."""
    day, taken = _day_of(scenario), {unit.id for unit in scenario.units}
    name = kind.capitalize()
    id = next(
        each
        for n in range(1, len(taken) + 2)
        if (each := f"{name} {n}".removesuffix(" 1")) not in taken
    )
    size = rounded(_SIZES[kind] * abs(scenario.demand) * max(map(abs, day.profile)) or 1.0, 2)
    unit: dict[str, Any] = {"id": id, "min": 0, "max": size, "position": position}
    if kind == "storage":
        scenario = _fit_for_tolls(scenario)
        unit |= {"role": "battery", "min": -size, "efficiency": _EFFICIENCY}
        unit["capacity"] = rounded(_STORAGE_HOURS * size)
        price = _usual_price(scenario)
        unit["gamma"] = rounded(_WEAR * price / (2 * size), 1) if price else 0.0
    elif kind == "grid":
        price = _usual_price(scenario)
        price = price if price >= 1 else _USUAL_PRICE
        bands = [rounded(share * price, 2) for share in _TARIFF]
        unit |= {"min": -size, "price": resampled(bands, 1.0, day)}
        unit["export_price"] = rounded(_EXPORT * price, 2)
    else:
        unit["fuel"] = kind
        unit["available"] = resampled(_SUN if kind == "solar" else _WIND, 1.0, day)
    if scenario.grid:
        unit["bus"] = max(scenario.grid.buses, key=lambda each: (each.id == bus, each.load)).id
    # A unit that is idle for part of the day would pass nothing on, so steady ones come first.
    nearest = sorted(
        scenario.units, key=lambda u: (bool(u.available), math.dist(u.position or (0, 0), position))
    )
    weight = float(np.median([link.weight for link in scenario.links] or [1.0]))
    neighbours = nearest[: _NEIGHBOURS if len(nearest) > 2 * _NEIGHBOURS else 2]
    links = [{"source": id, "target": other.id, "weight": weight} for other in neighbours]
    return scenario.replace(units=[*scenario.units, unit], links=[*scenario.links, *links])


def with_typical_co2(scenario: Scenario) -> Scenario:
    """Each unit that burns a fossil fuel and has no rate of emission gets its fuel's."""
    rates = {unit.id: TYPICAL_CO2[fuel_of(unit)] for unit in without_co2(scenario.units)}
    units = [dict(unit) | {"co2": rates.get(unit.id, unit.co2)} for unit in scenario.units]
    return scenario.replace(units=units)


def _usual_price(scenario: Scenario) -> float:
    """The size of the optimum's mean price, in $/MWh."""
    return abs(Reference(Problem(scenario.stretches()[0])).price)


def _day_of(scenario: Scenario) -> Day:
    if not scenario.day:
        raise InputError("This scenario has no day yet. Plan one first.")
    return scenario.day


def _fit_for_tolls(scenario: Scenario) -> Scenario:
    limits = {"kind": "hard"} if scenario.limits.soft else scenario.limits
    if (limits, "discrete") == (scenario.limits, scenario.time):
        return scenario
    return scenario.replace(limits=limits, time="discrete", step_rate="auto", steps="auto")
