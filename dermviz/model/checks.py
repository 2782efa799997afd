"""Checks that span several parts of a scenario. Each message states the fix."""

import math
from collections.abc import Sequence

from dermviz.model.day import Day, supply_limits
from dermviz.model.errors import InputError, suggestion
from dermviz.model.fields import LARGEST_NUMBER
from dermviz.model.grid import Grid
from dermviz.model.numbers import count
from dermviz.model.timeline import Stretch
from dermviz.model.units import Link, Unit

# Limits that add up to the demand on paper can miss it in their last binary digit.
SUM_ROUNDING = 1e-12


def check_ids(units: Sequence[Unit]) -> None:
    seen: dict[str, int] = {}
    for number, unit in enumerate(units, start=1):
        if (first := seen.setdefault(unit.id, number)) != number:
            raise InputError(
                f'The id "{unit.id}" is repeated (units {first} and {number}). '
                "Give each unit its own."
            )


def check_links(units: Sequence[Unit], links: Sequence[Link]) -> None:
    ids = {unit.id for unit in units}
    seen = set()
    for link in links:
        for end in (link.source, link.target):
            if end not in ids:
                hint = suggestion(end, ids) or " Add the unit or remove the link."
                raise InputError(f'Link {link.label}: there is no unit "{end}".{hint}')
        if link.source == link.target:
            raise InputError(f"Link {link.label} joins a unit to itself. Remove it.")
        if (ends := link.ends) in seen:
            raise InputError(f"Link {link.label} is listed twice. Links are two-way: keep one.")
        seen.add(ends)


def check_buses(units: Sequence[Unit], grid: Grid) -> None:
    buses = {bus.id for bus in grid.buses}
    for unit in units:
        if unit.bus and unit.bus not in buses:
            hint = suggestion(unit.bus, buses) or " Add the bus, or move the unit."
            raise InputError(f'Unit "{unit.id}": there is no bus "{unit.bus}".{hint}')


def shortfall(demand: float, low: float, high: float) -> float:
    """MW of demand above the range (positive) or below it (negative); 0 where it can be met."""
    nearest = min(max(demand, low), high)
    return 0.0 if abs(demand - nearest) <= SUM_ROUNDING * max(abs(demand), 1) else demand - nearest


def check_demand(stretch: Stretch) -> None:
    place = stretch.place
    if not stretch.units:
        raise InputError(
            f"{place}no unit is left for the {stretch.demand:,.10g} MW of demand. "
            "Keep at least one running."
        )
    units, day = list(stretch.units.values()), stretch.day
    if not day:
        lows, highs = zip(*(unit.supply_range for unit in units), strict=True)
        _check_range(f"{place}{'the' if place else 'The'}", stretch.demand, lows, highs)
        return
    for period, (least, most) in enumerate(zip(*supply_limits(units, day).tolist(), strict=True)):
        when = f"{place}{'in' if place else 'In'} {day.name_of(period)} the"
        _check_range(when, stretch.demand * day.profile[period], least, most)


def _check_range(the: str, demand: float, lows: Sequence[float], highs: Sequence[float]) -> None:
    low, high = math.fsum(lows) + 0.0, math.fsum(highs) + 0.0
    if missing := shortfall(demand, low, high):
        gap, remedy = (
            ("a shortfall", "Lower the demand or add capacity")
            if missing > 0
            else ("a surplus", "Raise the demand or lower a minimum")
        )
        raise InputError(
            f"{the} demand of {demand:.10g} MW is outside "
            f"the fleet's range of {low:.10g} to {high:.10g} MW, "
            f"{gap} of {abs(missing):.6g} MW. {remedy}."
        )


def check_periods(units: Sequence[Unit], day: Day) -> None:
    for unit in units:
        if unit.available is not None and len(unit.available) != day.periods:
            raise InputError(
                f'Unit "{unit.id}": available has {count(len(unit.available), "value")}, and the '
                f"day has {count(day.periods, 'period')}. Give one for each period."
            )


def check_bounded(stretch: Stretch) -> None:
    """Refuse a fleet in which one unit could sell to another at a profit without end."""
    sellers, buyers = [], []
    for unit in stretch.units.values():
        stores = stretch.day and unit.capacity is not None
        if (unit.min is None or unit.max is None) and not stores:
            prices = [unit.sign * slope for slope in unit.slopes or [unit.beta]]
            # A gamma too small to stop the trade short of the largest power is as good as none.
            rise = 2 * unit.gamma * LARGEST_NUMBER
            low, high = unit.supply_range
            if high == math.inf:
                sellers.append((max(prices) + rise, unit.id))
            if low == -math.inf:
                buyers.append((min(prices) - rise, unit.id))
    if sellers and buyers and min(sellers)[0] < max(buyers)[0]:
        (cheap, seller), (dear, buyer) = min(sellers), max(buyers)
        when = f" from step {stretch.start}" if stretch.events else ""
        raise InputError(
            f'The cost has no minimum{when}: "{seller}" can supply without limit at {cheap:g} '
            f'$/MWh, and "{buyer}" can take it without limit at {dear:g} $/MWh. '
            "Give them a min and a max, or a larger gamma."
        )
