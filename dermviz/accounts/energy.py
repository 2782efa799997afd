"""What a day's schedule supplies, curtails and emits, fuel by fuel, and what each area draws."""

from typing import NamedTuple

import numpy as np

from dermviz.accounts.curtailment import curtailed_by_unit
from dermviz.accounts.fuels import by_fuel
from dermviz.engine import Floats, StretchResult, day_at

# A share of the highest demand.
_ROUNDING = 1e-6


class FuelTotals(NamedTuple):
    """MWh and tonnes of CO₂ over the whole day."""

    fuel: str
    supplied: float
    taken: float
    """Charged or exported."""
    curtailed: float
    emitted: float


def emissions(stretch: StretchResult) -> Floats:
    """The final t/h, by period and by unit of `stretch.problem`, without the solver's rounding."""
    problem, supply = stretch.problem, stretch.record.supply[-1]
    idle = np.abs(supply) < _ROUNDING * np.abs(problem.demands).max()
    return problem.emissions_of(np.where(idle, 0.0, supply))


def total_emissions(stretch: StretchResult) -> float:
    """Tonnes over the whole day, or without one in an hour."""
    return stretch.problem.hours * float(emissions(stretch).sum())


def fuel_totals(stretch: StretchResult) -> list[FuelTotals]:
    """Of the stretch's final schedule, in the order of a stack."""
    problem, day = stretch.problem, day_at(stretch, -1)
    unused = curtailed_by_unit(problem, day)
    emitted = dict(zip(problem.ids, emissions(stretch).T, strict=True))
    totals = []
    for fuel, units in by_fuel(problem.units).items():
        supply = np.array([unit.sign * np.array(day.power[unit.id]) for unit in units])
        rates = (
            np.maximum(supply, 0.0),
            np.maximum(-supply, 0.0),
            [unused[unit.id] for unit in units if unit.id in unused],
            [emitted[unit.id] for unit in units],
        )
        totals.append(FuelTotals(fuel, *(problem.hours * float(np.sum(each)) for each in rates)))
    return totals


def area_loads(stretch: StretchResult) -> dict[str, Floats]:
    """MW by period for each of the grid's areas; empty unless the day has loads by area."""
    grid, day, lines = stretch.scenario.grid, stretch.scenario.day, stretch.problem.lines
    if not (grid and lines and day and day.areas):
        return {}
    areas = np.array([bus.area or "" for bus in grid.buses])
    named = filter(None, dict.fromkeys(areas.tolist()))
    return {area: lines.loads[:, areas == area].sum(axis=1) for area in named}


def tariff_prices(stretch: StretchResult) -> dict[tuple[str, str], Floats]:
    """By unit id and "buying" or "selling", the $/MWh in each period, without carbon. Only a unit
    that can take power has a selling price."""
    found = {}
    for unit in stretch.problem.units:
        selling = unit.price if unit.export_price is None else unit.export_price
        for way, price in (("buying", unit.price), ("selling", selling)):
            if price is not None and (way == "buying" or unit.supply_range[0] < 0):
                found[unit.id, way] = np.broadcast_to(price, stretch.problem.periods) + 0.0
    return found
